"""A result as flat features in local metres. Every map format and table is written from these, so they agree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import shapely
from shapely import LineString, MultiPolygon, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from mpezone import __version__
from mpezone.arrays import FloatArray
from mpezone.errors import Note
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import Tier
from mpezone.words import comma_list
from mpezone.writers.geometry import drawn_ground_m, flat_pieces, on_wall
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.findings import wall_texts
from mpezone.writers.text.outcome import condition_texts, headline
from mpezone.writers.text.phrases import (
    DISCLAIMER,
    ENVELOPE,
    bands_text,
    governing_text,
    length_text,
    method_text,
    operators_text,
)
from mpezone.writers.text.plan import sign_location

if TYPE_CHECKING:
    from mpezone.assess.compliance.verdict import Verdict
    from mpezone.assess.result import Result
    from mpezone.zones.walls import WallZone

Value = str | float | int | bool | None

# The properties of each kind of feature, in order. Scripts rely on these names: add to them, and rename none.
FIELDS: dict[str, dict[str, type]] = {
    "building": {
        "name": str, "base_m": float, "height_m": float, "access": str, "floors": str, "material": str,
        "roof_material": str, "wall_loss_db": float, "roof_loss_db": float, "complies": bool,
    },
    "wall": {"name": str, "base_m": float, "height_m": float, "material": str, "length_m": float},
    "surface": {
        "name": str, "height_m": float, "access": str, "complies": bool, "type": str, "building": str, "base_m": float,
        "material": str,
    },
    "zone": {
        "tier": str, "surface": str, "standard": str, "area_m2": float, "z_min_m": float, "z_max_m": float,
        "model": str, "notes": str, "inside": bool, "walls": str, "conditions": str, "doubts": str,
    },
    "category_4": {"surface": str, "area_m2": float, "z_min_m": float, "z_max_m": float},
    "wall_zone": {
        "tier": str, "building": str, "facing_deg": float, "area_m2": float, "z_min_m": float, "z_max_m": float,
    },
    "clear_height": {"tier": str, "clear_height_m": float, "area_m2": float, "z_max_m": float},
    "barrier": {
        "name": str, "surface": str, "tier": str, "status": str, "length_m": float, "height_m": float, "category": int,
    },
    "sign": {
        "name": str, "surface": str, "category": int, "signal_word": str, "face": str, "location": str,
        "height_m": float,
    },
    "place": {
        "name": str, "surface": str, "height_m": float, "access_point": bool, "uncontrolled_percent": float,
        "controlled_percent": float, "category": int, "complies": bool, "field_v_m": float, "density_w_m2": float,
        "attenuation_db": float,
    },
    "antenna": {
        "name": str, "operator": str, "height_m": float, "azimuth_deg": float, "downtilt_deg": float, "bands": str,
        "status": str,
    },
}  # fmt: skip

CLEAR_HEIGHTS = Note(
    "assumption",
    "Each contour is clear from the ground up to its height, by point values with no body averaging. "
    "Outside the contours, every height is clear.",
)


@dataclass(frozen=True, eq=False)
class Feature:
    """One shape in plan, with the properties that ``FIELDS`` lists for its kind."""

    kind: str
    geometry: BaseGeometry
    properties: dict[str, Value]
    on_ground: bool = False  # it follows the terrain, where there is one
    faces: Sequence[Sequence[FloatArray]] = ()  # of a zone on a wall: flat polygons, each as its (N, 3) rings

    @property
    def label(self) -> str:
        """Its name in a list or on a drawing."""
        values = self.properties
        if self.kind == "zone":
            return f"{values['surface'] or ENVELOPE}: {values['tier']} zone"
        if self.kind == "category_4":
            return f"{values['surface']}: category 4"
        if self.kind == "wall_zone":
            return f"{values['building']}, wall facing {self.number('facing_deg'):.0f}°: {values['tier']} zone"
        if self.kind == "clear_height":
            return f"Clear of the {values['tier']} zone up to {self.height_m:.2f} m"
        return str(values["name"])

    @property
    def height_m(self) -> float:
        """Where it is drawn: on its surface, at an antenna's centre, or at the bottom of a zone with a height."""
        return self.number(next(name for name in ("height_m", "z_min_m", "clear_height_m") if name in self.properties))

    @property
    def is_prism(self) -> bool:
        """Whether it is a zone that fills a range of heights: the envelope, or one inside a building."""
        return self.kind == "zone" and (self.properties["surface"] is None or bool(self.properties["inside"]))

    def number(self, name: str) -> float:
        """Return a property that holds a number."""
        return float(self.properties[name] or 0.0)


@dataclass(frozen=True)
class Layout:
    """What a map format holds. The features are in drawing order, lowest first."""

    site: Site
    features: tuple[Feature, ...]
    notes: tuple[Note, ...]
    verdict: Verdict

    def of_kind(self, kind: str) -> list[Feature]:
        """Return the features of one kind, in drawing order."""
        return [feature for feature in self.features if feature.kind == kind]

    @property
    def common(self) -> dict[str, Value]:
        """The properties that every feature starts with, so that none is read without the outcome."""
        return {"site": self.site.name, "outcome": self.verdict.outcome}

    @property
    def remarks(self) -> list[str]:
        """All that a file says in words, a line each."""
        return verdict_remarks(self.verdict, self.notes)


def verdict_remarks(verdict: Verdict, notes: Iterable[Note]) -> list[str]:
    """Return the headline, every condition, the method, some notes and the source, as lines of text."""
    conditions = [f"Condition: {text}" for text in condition_texts(verdict)]
    return [headline(verdict), *conditions, *method_remarks(verdict.site, notes)]


def method_remarks(site: Site, notes: Iterable[Note]) -> list[str]:
    """Return the method, some notes and the source, as lines of text."""
    digest = f" Input digest (SHA-256): {site.digest}" if site.digest else ""
    return [method_text(site), *map(str, notes), DISCLAIMER, f"mpezone {__version__}.{digest}"]


def site_layout(result: Result, *, extra_layers: bool = True) -> Layout:
    """Return the site with its zones, barriers and signs.

    ``extra_layers`` adds category 4, the zones on walls and the clear heights. GeoJSON has no kinds for those.
    """
    features = [*_structures(result), *zones_of(result)]
    if extra_layers:
        features += [*_category_4(result), *_wall_zones(result), *_clear_heights(result)]
    features += [*_barriers(result), *_signs(result), *_places(result), *antenna_features(result.site)]
    return Layout(result.site, tuple(features), result.notes, result.verdict)


def slice_layout(result: Result, height_m: float, zones: dict[Tier, MultiPolygon]) -> Layout:
    """Return the site with the zones of a horizontal slice, in place of those on its surfaces."""
    name = f"Slice at {length_text(height_m, result.site.units)}"
    notes = (*result.notes, Note("assumption", f"{name}: point values at that height only, with no body averaging."))
    cuts = [
        _with(zone_feature(result.site, notes, tier, name, geometry, height_m, height_m), **caveats(result.verdict))
        for tier, geometry in zones.items()
        if not geometry.is_empty
    ]
    return _layout_of(result, cuts, notes)


def clear_heights_layout(result: Result) -> Layout:
    """Return the site with its clear-height contours, in place of its zones."""
    return _layout_of(result, _clear_heights(result), (*result.notes, CLEAR_HEIGHTS))


def zones_of(result: Result) -> list[Feature]:
    """Return a feature for each zone that is not empty."""
    verdicts, shared = {each.surface.name: each for each in result.verdict.surfaces}, caveats(result.verdict)
    features = []
    for zone in result.zones:
        feature = zone_feature(
            result.site, result.notes, zone.tier, zone.surface, zone.geometry, zone.z_min_m, zone.z_max_m
        )
        verdict = verdicts[zone.surface] if zone.surface else None
        walls = " | ".join(wall_texts(verdict)) if verdict and verdict.surface.is_inside else None
        features.append(_with(feature, walls=walls, **shared))
    return features


def caveats(verdict: Verdict) -> dict[str, Value]:
    """Return the verdict's conditions and doubts, each list as one text."""
    return {
        "conditions": " | ".join(condition_texts(verdict)),
        "doubts": " | ".join(note.text for note in verdict.doubts),
    }


def _layout_of(result: Result, subject: list[Feature], notes: tuple[Note, ...]) -> Layout:
    features = (*_structures(result), *subject, *_places(result), *antenna_features(result.site))
    return Layout(result.site, features, notes, result.verdict)


def _with(feature: Feature, **values: Value) -> Feature:
    return replace(feature, properties=feature.properties | values)


def new_feature(kind: str, geometry: BaseGeometry, *, on_ground: bool = False, **values: Value) -> Feature:
    """Make a feature with every property of its kind, in order and as plain Python values. One not given is null."""
    types = FIELDS[kind]
    given = {name: types[name](value) for name, value in values.items() if value is not None}
    return Feature(kind, geometry, {name: given.get(name) for name in types}, on_ground)


def zone_feature(
    site: Site,
    notes: tuple[Note, ...],
    tier: Tier,
    surface: str | None,
    geometry: MultiPolygon,
    z_min_m: float,
    z_max_m: float,
) -> Feature:
    """Return a zone's feature. It repeats the notes, since a GIS drops whatever stands outside the features."""
    return new_feature(
        "zone", geometry, on_ground=surface == site.surfaces[-1].name, tier=tier, surface=surface,
        standard=governing_text(site, tier), area_m2=geometry.area, z_min_m=z_min_m, z_max_m=z_max_m, model=site.model,
        notes=" | ".join(map(str, notes)), inside=any(surface == each.name for each in site.insides),
    )  # fmt: skip


def surface_feature(surface: Surface, complies: bool) -> Feature:
    """Return the feature of a surface with an outline: a plain one, a building's roof, or its inside."""
    building, base_m = (surface.building.name, surface.building.base_m) if surface.building else (None, None)
    material = surface.inside_of.material if surface.inside_of else surface.material
    return new_feature(
        "surface", surface.outline, name=surface.name, height_m=surface.height_m, access=surface.access,
        complies=complies, type=surface_type(surface), building=building, base_m=base_m, material=material,
    )  # fmt: skip


def surface_type(surface: Surface) -> str:
    """Return "ground", "surface", or for a building "roof" or "inside"."""
    if surface.building is not None:
        return "inside" if surface.is_inside else "roof"
    return "ground" if surface.outline is None else "surface"


def _structures(result: Result) -> list[Feature]:
    """Return the buildings, the walls and the surfaces."""
    site, verdicts = result.site, result.verdict.surfaces
    failing = {each.surface.building.name for each in verdicts if each.surface.building and not each.complies}
    buildings = [
        new_feature(
            "building", each.outline, name=each.name, base_m=each.base_m, height_m=each.height_m, access=each.access,
            floors="any" if each.floors_m is None else comma_list(f"{z:g}" for z in each.floors_m) or "none",
            material=each.material, roof_material=each.roof_material or each.material, wall_loss_db=each.wall_loss_db,
            roof_loss_db=each.roof_loss_db, complies=each.name not in failing,
        )
        for each in site.buildings
    ]  # fmt: skip
    walls = [
        new_feature(
            "wall", LineString(each.line_m), name=each.name, base_m=each.base_m, height_m=each.top_m,
            material=each.material, length_m=LineString(each.line_m).length,
        )
        for each in site.walls
    ]  # fmt: skip
    surfaces = [surface_feature(each.surface, each.complies) for each in verdicts if each.surface.outline is not None]
    return [*buildings, *walls, *surfaces]


def _category_4(result: Result) -> list[Feature]:
    areas = {each.surface.name: each.warning_zone for each in result.verdict.surfaces}
    return [
        new_feature(
            "category_4", areas[zone.surface], on_ground=zone.surface == result.site.surfaces[-1].name,
            surface=zone.surface, area_m2=areas[zone.surface].area, z_min_m=zone.z_min_m, z_max_m=zone.z_max_m,
        )
        for zone in result.zones
        if zone.tier == "controlled" and zone.surface and not areas[zone.surface].is_empty
    ]  # fmt: skip


def _wall_zones(result: Result) -> list[Feature]:
    """Return a feature for each tier's zone on each wall. In plan it is the stretches of wall that the zone meets."""
    return [
        _wall_zone(wall, tier, zone)
        for wall in result.wall_zones
        for tier, zone in wall.zones.items()
        if not zone.is_empty
    ]


def _wall_zone(wall: WallZone, tier: Tier, zone: MultiPolygon) -> Feature:
    line = LineString(wall.line_m)
    stretches = [substring(line, *part.bounds[::2]) for part in zone.geoms]
    feature = new_feature(
        "wall_zone", shapely.MultiLineString([each for each in stretches if each.length]), tier=tier,
        building=wall.building.name, facing_deg=wall.facing_deg, area_m2=zone.area, z_min_m=zone.bounds[1],
        z_max_m=zone.bounds[3],
    )  # fmt: skip
    faces = [
        [on_wall(wall, shapely.get_coordinates(ring)) for ring in shapely.get_rings(piece)]
        for piece in flat_pieces(wall, zone)
    ]
    return replace(feature, faces=faces)


def _clear_heights(result: Result) -> list[Feature]:
    """Return a feature for each area that is clear up to one height, and again above the envelope's top."""
    tops_m = {zone.tier: zone.z_max_m for zone in result.zones if zone.surface is None}
    return [
        new_feature(
            "clear_height", each.geometry, tier=each.tier, clear_height_m=each.height_m, area_m2=each.geometry.area,
            z_max_m=tops_m.get(each.tier, each.height_m),
        )
        for each in result.clear_heights
    ]  # fmt: skip


def _standing_on(site: Site, surface_name: str, kind: str, geometry: BaseGeometry, **values: Value) -> Feature:
    """Make the feature of something that stands on a surface. On terrain, its height is that of its first point."""
    surface = site.surface(surface_name)
    on_ground = surface.outline is None
    height_m = drawn_ground_m(site, geometry.coords[0])[0] if on_ground else surface.height_m
    return new_feature(kind, geometry, on_ground=on_ground, surface=surface_name, height_m=height_m, **values)


def _barriers(result: Result) -> list[Feature]:
    def barrier(line: LineString, surface: str, **values: Value) -> Feature:
        return _standing_on(result.site, surface, "barrier", line, length_m=line.length, **values)

    existing = [
        barrier(LineString(old.posts_m), old.surface, name=old.name, tier=old.tier, status="existing")
        for old in result.site.barriers
    ]
    planned = [
        barrier(new.line, new.surface, name=new.id, tier=new.tier, status="planned", category=new.category)
        for new in result.plan.barriers
    ]
    return [*existing, *planned]


def _signs(result: Result) -> list[Feature]:
    return [
        _standing_on(
            result.site, sign.surface, "sign", Point(sign.position_m), name=sign.id, category=sign.category,
            signal_word=CATEGORIES[sign.category].signal_word, face=sign.face.id, location=sign_location(sign),
        )
        for sign in result.plan.signs
    ]  # fmt: skip


def _places(result: Result) -> list[Feature]:
    return [
        new_feature(
            "place", Point(each.place.position_m), name=each.place.name, surface=each.place.surface,
            height_m=each.reading.height_m, access_point=each.place.access_point,
            uncontrolled_percent=each.reading.uncontrolled_percent, controlled_percent=each.reading.controlled_percent,
            category=each.category, complies=each.complies, field_v_m=each.reading.field_v_m,
            density_w_m2=each.reading.density_w_m2, attenuation_db=each.place.attenuation_db,
        )
        for each in result.verdict.places
    ]  # fmt: skip


def antenna_features(site: Site) -> list[Feature]:
    """Return a feature for every antenna, those switched off included."""
    return [
        new_feature(
            "antenna", Point(antenna.position_m), name=antenna.id, operator=operators_text(antenna) or None,
            height_m=antenna.height_m, azimuth_deg=antenna.azimuth_deg, downtilt_deg=antenna.downtilt_deg,
            bands=bands_text(antenna), status=comma_list(transmitter.status for transmitter in antenna.transmitters),
        )
        for antenna in site.antennas
    ]  # fmt: skip

"""A result as flat features in local metres. Every map format and table is written from these, so they agree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from shapely import LineString, MultiPolygon, Point
from shapely.geometry.base import BaseGeometry

from mpezone import __version__
from mpezone.errors import Note
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.writers.text.phrases import (
    DISCLAIMER,
    ENVELOPE,
    bands_text,
    governing_text,
    length_text,
    listed,
    method_text,
    operators_text,
)

if TYPE_CHECKING:
    from mpezone.assess.result import Result

Value = str | float | int | bool | None

# The properties of each kind of feature, in order. Scripts rely on these names: add to them, and rename none.
FIELDS: dict[str, dict[str, type]] = {
    "surface": {"name": str, "height_m": float, "access": str, "complies": bool},
    "zone": {
        "tier": str, "surface": str, "standard": str, "area_m2": float, "z_min_m": float, "z_max_m": float,
        "model": str, "notes": str,
    },
    "category_4": {"surface": str, "area_m2": float, "z_min_m": float, "z_max_m": float},
    "barrier": {"name": str, "surface": str, "tier": str, "status": str, "length_m": float, "height_m": float},
    "sign": {
        "name": str, "surface": str, "category": int, "signal_word": str, "face": str, "location": str,
        "height_m": float,
    },
    "place": {
        "name": str, "surface": str, "height_m": float, "access_point": bool, "uncontrolled_percent": float,
        "controlled_percent": float, "category": int, "complies": bool,
    },
    "antenna": {
        "name": str, "operator": str, "height_m": float, "azimuth_deg": float, "downtilt_deg": float, "bands": str,
        "status": str,
    },
}  # fmt: skip


@dataclass(frozen=True)
class Feature:
    """One shape, with the properties that ``FIELDS`` lists for its kind."""

    kind: str
    geometry: BaseGeometry
    properties: dict[str, Value]

    @property
    def label(self) -> str:
        """Its name in a list or on a drawing."""
        if self.kind == "zone":
            return f"{self.properties['surface'] or ENVELOPE}: {self.properties['tier']} zone"
        if self.kind == "category_4":
            return f"{self.properties['surface']}: category 4"
        return str(self.properties["name"])

    @property
    def height_m(self) -> float:
        """Where it is drawn: on its surface, at an antenna's centre, or at the bottom of the envelope."""
        return float(self.properties.get("height_m", self.properties.get("z_min_m")) or 0.0)


@dataclass(frozen=True)
class Layout:
    """What a map format holds. The features are in drawing order, lowest first."""

    site: Site
    features: tuple[Feature, ...]
    notes: tuple[Note, ...]

    def of_kind(self, kind: str) -> list[Feature]:
        """Return the features of one kind, in drawing order."""
        return [feature for feature in self.features if feature.kind == kind]

    @property
    def remarks(self) -> list[str]:
        """The method, every note and the source, as lines of text."""
        digest = f" Input digest (SHA-256): {self.site.digest}" if self.site.digest else ""
        return [method_text(self.site), *map(str, self.notes), DISCLAIMER, f"mpezone {__version__}.{digest}"]


def site_layout(result: Result, *, category_4: bool = True) -> Layout:
    """Return the site with its zones, barriers and signs. GeoJSON has no kind for ``category_4``."""
    features = [
        *_surfaces(result),
        *zones_of(result),
        *(_category_4(result) if category_4 else []),
        *_barriers(result),
        *_signs(result),
        *_places(result),
        *antenna_features(result.site),
    ]
    return Layout(result.site, tuple(features), tuple(result.notes))


def slice_layout(result: Result, height_m: float, zones: dict[Tier, MultiPolygon]) -> Layout:
    """Return the site with the zones of a horizontal slice, in place of those on its surfaces."""
    name = f"Slice at {length_text(height_m, result.site.units)}"
    notes = (*result.notes, Note("assumption", f"{name}: point values at that height only, with no body averaging."))
    cuts = [
        zone_feature(result.site, notes, tier, name, geometry, height_m, height_m)
        for tier, geometry in zones.items()
        if not geometry.is_empty
    ]
    return Layout(result.site, (*_surfaces(result), *cuts, *_places(result), *antenna_features(result.site)), notes)


def zones_of(result: Result) -> list[Feature]:
    """Return a feature for each zone that is not empty."""
    return [
        zone_feature(
            result.site, tuple(result.notes), zone.tier, zone.surface, zone.geometry, zone.z_min_m, zone.z_max_m
        )
        for zone in result.zones
    ]


def _feature(kind: str, geometry: BaseGeometry, **values: Value) -> Feature:
    """Make a feature with every property of its kind, in order and as plain Python values. One not given is null."""
    types = FIELDS[kind]
    given = {name: types[name](value) for name, value in values.items() if value is not None}
    return Feature(kind, geometry, {name: given.get(name) for name in types})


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
    return _feature(
        "zone", geometry, tier=tier, surface=surface, standard=governing_text(site, tier), area_m2=geometry.area,
        z_min_m=z_min_m, z_max_m=z_max_m, model=site.model, notes=" | ".join(map(str, notes)),
    )  # fmt: skip


def _surfaces(result: Result) -> list[Feature]:
    return [
        _feature(
            "surface", each.surface.outline, name=each.surface.name, height_m=each.surface.height_m,
            access=each.surface.access, complies=each.complies,
        )
        for each in result.verdict.surfaces
        if each.surface.outline is not None
    ]  # fmt: skip


def _category_4(result: Result) -> list[Feature]:
    return [
        _feature(
            "category_4", each.warning_zone, surface=each.surface.name, area_m2=each.warning_zone.area,
            z_min_m=each.surface.height_m, z_max_m=each.surface.height_m,
        )
        for each in result.verdict.surfaces
        if not each.warning_zone.is_empty
    ]  # fmt: skip


def _barriers(result: Result) -> list[Feature]:
    def barrier(line: LineString, name: str, surface: str, tier: Tier | None, status: str) -> Feature:
        return _feature(
            "barrier", line, name=name, surface=surface, tier=tier, status=status, length_m=line.length,
            height_m=result.site.surface(surface).height_m,
        )  # fmt: skip

    return [
        *(
            barrier(LineString(old.posts_m), old.name, old.surface, old.tier, "existing")
            for old in result.site.barriers
        ),
        *(barrier(new.line, new.id, new.surface, new.tier, "planned") for new in result.plan.barriers),
    ]


def _signs(result: Result) -> list[Feature]:
    return [
        _feature(
            "sign", Point(sign.position_m), name=sign.id, surface=sign.surface, category=sign.face.category,
            signal_word=sign.face.signal_word, face=sign.face.id, location=sign.location,
            height_m=result.site.surface(sign.surface).height_m,
        )
        for sign in result.plan.signs
    ]  # fmt: skip


def _places(result: Result) -> list[Feature]:
    return [
        _feature(
            "place", Point(each.place.position_m), name=each.place.name, surface=each.place.surface,
            height_m=result.site.surface(each.place.surface).height_m, access_point=each.place.access_point,
            uncontrolled_percent=each.reading.uncontrolled_percent, controlled_percent=each.reading.controlled_percent,
            category=each.category, complies=each.complies,
        )
        for each in result.verdict.places
    ]  # fmt: skip


def antenna_features(site: Site) -> list[Feature]:
    """Return a feature for every antenna, those switched off included."""
    return [
        _feature(
            "antenna", Point(antenna.position_m), name=antenna.id, operator=operators_text(antenna) or None,
            height_m=antenna.height_m, azimuth_deg=antenna.azimuth_deg, downtilt_deg=antenna.downtilt_deg,
            bands=bands_text(antenna), status=listed(transmitter.status for transmitter in antenna.transmitters),
        )
        for antenna in site.antennas
    ]  # fmt: skip

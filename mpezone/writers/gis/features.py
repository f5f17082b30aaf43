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
        """What to call it in a list or on a drawing."""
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
        return [feature for feature in self.features if feature.kind == kind]

    @property
    def remarks(self) -> list[str]:
        """The method, every note and the source, as lines of text."""
        digest = f" Input digest (SHA-256): {self.site.digest}" if self.site.digest else ""
        return [method_text(self.site), *map(str, self.notes), DISCLAIMER, f"mpezone {__version__}.{digest}"]


def site_layout(result: Result, *, category_4: bool = True) -> Layout:
    """Zones, barriers and signs, with the site that they belong to."""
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
    """A horizontal slice, in place of the zones on the surfaces."""
    name = f"Slice at {length_text(height_m, result.site.units)}"
    notes = (*result.notes, Note("assumption", f"{name}: point values at that height only, with no body averaging."))
    cuts = [
        zone_feature(result.site, notes, tier, name, geometry, height_m, height_m)
        for tier, geometry in zones.items()
        if not geometry.is_empty
    ]
    return Layout(result.site, (*_surfaces(result), *cuts, *_places(result), *antenna_features(result.site)), notes)


def zones_of(result: Result) -> list[Feature]:
    """The zones alone."""
    return [
        zone_feature(
            result.site, tuple(result.notes), zone.tier, zone.surface, zone.geometry, zone.z_min_m, zone.z_max_m
        )
        for zone in result.zones
    ]


def _feature(kind: str, geometry: BaseGeometry, *values: Value) -> Feature:
    fields = zip(FIELDS[kind].items(), values, strict=True)
    return Feature(kind, geometry, {name: None if value is None else cast(value) for (name, cast), value in fields})


def zone_feature(
    site: Site, notes: tuple[Note, ...], tier: Tier, surface: str | None, geometry: MultiPolygon, *heights_m: float
) -> Feature:
    """A zone between two heights. A GIS drops whatever stands outside the features, so it carries the notes."""
    text = " | ".join(map(str, notes))
    return _feature(
        "zone", geometry, tier, surface, governing_text(site, tier), geometry.area, *heights_m, site.model, text
    )


def _surfaces(result: Result) -> list[Feature]:
    judged = [(verdict.surface, verdict.complies) for verdict in result.verdict.surfaces]
    return [
        _feature("surface", surface.outline, surface.name, surface.height_m, surface.access, complies)
        for surface, complies in judged
        if surface.outline is not None
    ]


def _category_4(result: Result) -> list[Feature]:
    warned = {verdict.surface.name: verdict for verdict in result.verdict.surfaces}
    return [
        _feature("category_4", area, zone.surface, area.area, zone.z_min_m, zone.z_max_m)
        for zone in result.zones
        if zone.tier == "controlled" and zone.surface and not (area := warned[zone.surface].warning_zone).is_empty
    ]


def _barriers(result: Result) -> list[Feature]:
    rows = [
        *((old.name, old.surface, old.tier, "existing", LineString(old.posts_m)) for old in result.site.barriers),
        *((new.id, new.surface, new.tier, "planned", new.line) for new in result.plan.barriers),
    ]
    return [
        _feature("barrier", line, name, surface, tier, status, line.length, result.site.surface(surface).height_m)
        for name, surface, tier, status, line in rows
    ]


def _signs(result: Result) -> list[Feature]:
    return [
        _feature(
            "sign", Point(sign.position_m), sign.id, sign.surface, sign.face.category, sign.face.signal_word,
            sign.face.id, sign.location, result.site.surface(sign.surface).height_m,
        )
        for sign in result.plan.signs
    ]  # fmt: skip


def _places(result: Result) -> list[Feature]:
    return [
        _feature(
            "place", Point(each.place.position_m), each.place.name, each.place.surface,
            result.site.surface(each.place.surface).height_m, each.place.access_point,
            each.reading.uncontrolled_percent, each.reading.controlled_percent, each.category, each.complies,
        )
        for each in result.verdict.places
    ]  # fmt: skip


def antenna_features(site: Site) -> list[Feature]:
    """Every antenna, those switched off included."""
    return [
        _feature(
            "antenna", Point(antenna.position_m), antenna.id, operators_text(antenna) or None, antenna.height_m,
            antenna.azimuth_deg, antenna.downtilt_deg, bands_text(antenna),
            listed(transmitter.status for transmitter in antenna.transmitters),
        )
        for antenna in site.antennas
    ]  # fmt: skip

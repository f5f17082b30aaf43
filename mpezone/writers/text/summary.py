"""What ``mpezone zones`` prints: a summary to read, or the same as JSON data."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from shapely import MultiPolygon
from shapely.geometry import mapping

from mpezone.errors import Note
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import format_length, format_percent
from mpezone.writers.text.answers import answer_data
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.phrases import (
    DISCLAIMER,
    area_text,
    governing_text,
    inventory_text,
    length_text,
    method_text,
    position_text,
    printable,
    span_text,
)
from mpezone.writers.text.survey import comparison_json, comparison_table

if TYPE_CHECKING:
    from mpezone.assess.compliance.verdict import Reading
    from mpezone.assess.result import Result

_WIDTH = 110
_MOST_SURFACES = 12  # that get a line, unless more have a zone
_EXPOSURE = ["Public limit", "Occupational limit", "Category"]
_TIER_KEY = ["Zones: " + "; ".join(f"{tier} is over the {LIMIT_NAMES[tier]}" for tier in TIERS) + "."]


def zones_text(result: Result) -> str:
    """Return the verdict, every zone with its size, each surface's highest exposure, the places and the notes."""
    site, units = result.site, result.site.units
    rows, clear = [], []
    for surface in site.surfaces:
        zones = [zone for zone in result.zones if zone.surface == surface.name]
        where = f"{surface.name} ({length_text(surface.height_m, units)}, {surface.access} access)"
        rows += [[where, zone.tier, *_size(zone.geometry, units)] for zone in zones]
        clear += [] if zones else [surface.name]
    rows += [
        [f"Envelope ({span_text(zone.z_min_m, zone.z_max_m, units)} high)", zone.tier, *_size(zone.geometry, units)]
        for zone in result.zones
        if zone.surface is None
    ]
    places = [
        [each.place.name, each.place.surface, *_exposure(each.reading, each.category)] for each in result.verdict.places
    ]
    peaks = [
        [each.surface.name, *_exposure(each.peak, each.category), position_text(each.peak.position_m, units)]
        for index, each in enumerate(sorted(result.verdict.surfaces, key=lambda one: -one.peak.uncontrolled_percent))
        if each.uncontrolled_area_m2 or index < _MOST_SURFACES
    ]
    no_zone = ", ".join(clear) if len(clear) <= _MOST_SURFACES else f"{len(clear)} surfaces (--json lists them)"
    return _page(
        site,
        result.notes,
        _wrapped([result.verdict.headline]),
        _table(["Where", "Zone", "Area", "East–west", "North–south"], rows),
        _wrapped([*([f"No zone on: {no_zone}."] if clear else []), *(_TIER_KEY if rows else [])]),
        _table(["Highest on", *_EXPOSURE, f"East, north ({units})"], peaks, names=1),
        _table(["Place", "Surface", *_EXPOSURE], places),
        ["Survey, in percent of the public limit:", *_table(*comparison_table(result.survey))] if result.survey else [],
    )


def cut_text(
    site: Site, title: str, axes: Sequence[str], zones: Mapping[Tier, MultiPolygon], notes: Iterable[Note]
) -> str:
    """Return the extent of each zone in a slice or a section, along its two axes."""
    rows = [
        [tier, area_text(zone.area, site.units), *_spans(zone, site.units)]
        for tier, zone in zones.items()
        if not zone.is_empty
    ]
    table = _table(["Zone", "Area", *axes], rows, names=1)
    return _page(site, notes, [title], table or ["Nothing in it is over a limit."], _TIER_KEY if rows else [])


def brief_text(result: Result, findings: Iterable[str], file: str) -> str:
    """Return a few findings and the notes, for a command whose real output is a file."""
    return f"{_page(result.site, result.notes, _wrapped(findings))}\n\nWrote {printable(file)}"


def zones_data(result: Result) -> dict[str, Any]:
    """Return the summary as JSON data, unrounded, in metres."""
    zones = [
        {"tier": zone.tier, "surface": zone.surface, "z_min_m": zone.z_min_m, "z_max_m": zone.z_max_m}
        | {"standard": governing_text(result.site, zone.tier), **_extent(zone.geometry)}
        for zone in result.zones
    ]
    places = [
        {"name": each.place.name, "surface": each.place.surface, **_exposure_data(each.reading, each.category)}
        for each in result.verdict.places
    ]
    surfaces = [
        {"name": each.surface.name, **_exposure_data(each.peak, each.category)} for each in result.verdict.surfaces
    ]
    found = {"zones": zones, "surfaces": surfaces, "places": places, "survey": comparison_json(result.survey)}
    return answer_data(result.site, {"complies": bool(result.verdict.complies), **found}, result.notes)


def cut_data(site: Site, zones: Mapping[Tier, MultiPolygon], notes: Iterable[Note], **cut: Any) -> dict[str, Any]:
    """Return a slice or a section as JSON data, with its polygons in metres. ``cut`` says where it lies."""
    found = [
        {"tier": tier, **_extent(zone), "polygons_m": mapping(zone)["coordinates"]}
        for tier, zone in zones.items()
        if not zone.is_empty
    ]
    return answer_data(site, {**cut, "zones": found}, notes)


def _exposure(reading: Reading, category: int) -> list[str]:
    return [format_percent(reading.uncontrolled_percent), format_percent(reading.controlled_percent), str(category)]


def _exposure_data(reading: Reading, category: int) -> dict[str, Any]:
    return {
        "position_m": reading.position_m,
        "uncontrolled_percent": float(reading.uncontrolled_percent),
        "controlled_percent": float(reading.controlled_percent),
        "controlled_position_m": reading.controlled_position_m,
        "category": category,
    }


def _extent(zone: MultiPolygon) -> dict[str, Any]:
    return {"area_m2": zone.area, "bounds_m": zone.bounds, "parts": len(zone.geoms)}


def _spans(zone: MultiPolygon, units: str) -> list[str]:
    return [span_text(zone.bounds[axis], zone.bounds[axis + 2], units) for axis in (0, 1)]


def _size(zone: MultiPolygon, units: str) -> list[str]:
    west, south, east, north = zone.bounds
    return [area_text(zone.area, units), format_length(east - west, units), format_length(north - south, units)]


def _page(site: Site, notes: Iterable[Note], *blocks: list[str]) -> str:
    head = _wrapped([f"{site.name}: {inventory_text(site)}", method_text(site)])
    foot = _wrapped([*map(str, notes), DISCLAIMER])
    return "\n\n".join("\n".join(block) for block in (head, *blocks, foot) if block)


def _wrapped(paragraphs: Iterable[str]) -> list[str]:
    return [
        textwrap.fill(printable(text), _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        for text in paragraphs
    ]


def _table(header: list[str], rows: list[list[str]], *, names: int = 2) -> list[str]:
    """Lay out a table. The first ``names`` columns align to the left, and the figures after them to the right."""
    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    layout = "  ".join(f"{{:{'<' if index < names else '>'}{width}}}" for index, width in enumerate(widths))
    return [layout.format(*line) for line in lines] if rows else []

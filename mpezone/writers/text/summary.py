"""What ``mpezone zones`` prints: a summary to read, or the same as JSON data."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from shapely import MultiPolygon
from shapely.geometry import mapping

from mpezone.errors import Note
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import format_length
from mpezone.writers.text.answers import answer_data
from mpezone.writers.text.categories import CATEGORIES, LIMIT_NAMES
from mpezone.writers.text.findings import top_floor_text, wall_texts
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.outcome import condition_texts, headline, outcome_data
from mpezone.writers.text.phrases import (
    DISCLAIMER,
    access_text,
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
    from mpezone.assess.compliance.shares import Reading
    from mpezone.assess.compliance.verdict import Verdict
    from mpezone.assess.result import Result
    from mpezone.zones.site_zones import Zone

_WIDTH = 110
_MOST_SURFACES = 12  # that get a line, unless more have a zone
_EXPOSURE = ["Public limit", "Occupational limit", "Category"]
_TIER_KEY = "Zones: " + "; ".join(f"{tier} is over the {LIMIT_NAMES[tier]}" for tier in TIERS) + "."


def zones_text(result: Result) -> str:
    """Return the verdict, every zone with its size, each surface's highest exposure, the places and the notes."""
    site, verdict = result.site, result.verdict
    places = [
        [each.place.name, each.place.surface, *_exposure(site, each.reading, each.category)] for each in verdict.places
    ]
    return _page(
        site,
        [note for note in result.notes if not note.is_doubt],
        *_verdict_blocks(verdict),
        *_zone_blocks(result),
        _peak_table(verdict),
        _wrapped(top_floor_text(site, each) for each in verdict.top_floors),
        _table(["Place", "Surface", *_EXPOSURE], places),
        ["Survey, in percent of the public limit:", *_table(*comparison_table(result.survey))] if result.survey else [],
    )


def cut_text(
    verdict: Verdict, title: str, axes: Sequence[str], zones: Mapping[Tier, MultiPolygon], notes: Iterable[Note]
) -> str:
    """Return the site's verdict, and the extent of each zone in a slice or a section along its two axes."""
    site = verdict.site
    rows = [
        [tier, area_text(zone.area, site.units), *_spans(zone, site.units)]
        for tier, zone in zones.items()
        if not zone.is_empty
    ]
    return _page(
        site,
        [note for note in notes if not note.is_doubt],
        *_verdict_blocks(verdict),
        [title],
        _table(["Zone", "Area", *axes], rows, names=1) or ["Nothing in it is over a limit."],
        [_TIER_KEY] if rows else [],
    )


def brief_text(result: Result, findings: Iterable[str], file: str) -> str:
    """Return a few findings and the notes, for a command whose real output is a file."""
    return f"{_page(result.site, result.notes, _wrapped(findings))}\n\nWrote {printable(file)}"


def zones_data(result: Result) -> dict[str, Any]:
    """Return the summary as JSON data, unrounded, in metres."""
    verdict = result.verdict
    standards = {tier: governing_text(result.site, tier) for tier in {zone.tier for zone in result.zones}}
    zones = [
        {"tier": zone.tier, "surface": zone.surface, "z_min_m": zone.z_min_m, "z_max_m": zone.z_max_m}
        | {"standard": standards[zone.tier], **_extent(zone.geometry)}
        for zone in result.zones
    ]
    places = [
        {"name": each.place.name, "surface": each.place.surface, **_exposure_data(each.reading, each.category)}
        for each in verdict.places
    ]
    surfaces = [
        {"name": each.surface.name, **_exposure_data(each.peak, each.category)}
        | {"category_4_area_m2": each.warning_zone.area, "walls": wall_texts(each)}
        for each in verdict.surfaces
    ]
    found = {"zones": zones, "surfaces": surfaces, "places": places, "survey": comparison_json(result.survey)}
    content = outcome_data(verdict) | found
    return answer_data(result.site, content, result.notes)


def cut_data(verdict: Verdict, zones: Mapping[Tier, MultiPolygon], notes: Iterable[Note], **cut: Any) -> dict[str, Any]:
    """Return a slice or a section as JSON data, with its polygons in metres. ``cut`` says where it lies."""
    found = [
        {"tier": tier, **_extent(zone), "polygons_m": mapping(zone)["coordinates"]}
        for tier, zone in zones.items()
        if not zone.is_empty
    ]
    return answer_data(verdict.site, {**outcome_data(verdict), **cut, "zones": found}, notes)


def _verdict_blocks(verdict: Verdict) -> list[list[str]]:
    """Return the headline, and then the doubts and the conditions, each under its title."""
    blocks = [_wrapped([headline(verdict)])]
    lists = {"Doubts about the input:": [note.text for note in verdict.doubts], "Conditions:": condition_texts(verdict)}
    return blocks + [[title, *_wrapped(f"- {text}" for text in texts)] for title, texts in lists.items() if texts]


def _zone_blocks(result: Result) -> list[list[str]]:
    """Return the table of zones, and under it the walls that they meet, the levels that have none, and the key."""
    units, rows, walls, clear = result.site.units, [], [], []
    for each in result.verdict.surfaces:
        zones = [zone for zone in result.zones if zone.surface == each.surface.name]
        rows += [[_where(zone, each.surface, units), zone.tier, *_size(zone.geometry, units)] for zone in zones]
        if not zones:
            clear.append(each.surface.name)
        elif not each.warning_zone.is_empty:
            rows.append([rows[-1][0], "category 4", *_size(each.warning_zone, units)])
        walls += [f"{each.surface.name}: {text}" for text in wall_texts(each)]
    key = [_TIER_KEY] if result.zones else []
    if any(row[1] == "category 4" for row in rows):
        key.append(f"Category 4 is {CATEGORIES[4].label.lower()}.")
    for zone in result.zones:
        if zone.surface is None:
            where = f"Envelope ({span_text(zone.z_min_m, zone.z_max_m, units)} high)"
            rows.append([where, zone.tier, *_size(zone.geometry, units)])
    no_zone = ", ".join(clear) if len(clear) <= _MOST_SURFACES else f"{len(clear)} surfaces (--json lists them)"
    return [
        _table(["Where", "Zone", "Area", "East–west", "North–south"], rows),
        _wrapped([*walls, *([f"No zone on: {no_zone}."] if clear else []), *key]),
    ]


def _where(zone: Zone, surface: Surface, units: str) -> str:
    heights = length_text(zone.z_min_m, units)
    if zone.z_min_m != zone.z_max_m:
        heights = f"standing at {span_text(zone.z_min_m, zone.z_max_m, units)}"
    return f"{surface.name}, {heights}" if surface.is_inside else f"{surface.name} ({heights}, {access_text(surface)})"


def _peak_table(verdict: Verdict) -> list[str]:
    site = verdict.site
    rows = [
        [each.surface.name, *_exposure(site, each.peak, each.category), position_text(each.peak.position_m, site.units)]
        for index, each in enumerate(sorted(verdict.surfaces, key=lambda one: -one.peak.uncontrolled_percent))
        if each.uncontrolled_area_m2 or index < _MOST_SURFACES
    ]
    return _table(["Highest on", *_EXPOSURE, f"East, north ({site.units})"], rows, names=1)


def _exposure(site: Site, reading: Reading, category: int) -> list[str]:
    return [*(reading_text(site, reading, tier) for tier in TIERS), str(category)]


def _exposure_data(reading: Reading, category: int) -> dict[str, Any]:
    return {
        "position_m": reading.position_m,
        "uncontrolled_percent": float(reading.uncontrolled_percent),
        "controlled_percent": float(reading.controlled_percent),
        "controlled_position_m": reading.controlled_position_m,
        "category": category,
        "feet_height_m": float(reading.height_m),
        "density_w_m2": float(reading.density_w_m2),
        "field_v_m": float(reading.field_v_m),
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

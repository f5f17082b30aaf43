"""The verdict as tables for the terminal, and as JSON data."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from mpezone.assess.compliance.categories import LIMIT_NAMES, SIGNAL_WORDS, Category
from mpezone.assess.compliance.shares import Share
from mpezone.assess.compliance.verdict import PlaceVerdict, Reading, SurfaceVerdict, Verdict
from mpezone.assess.prose import coordinates, counted, joined
from mpezone.errors import Note
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_percent
from mpezone.writers.text.blocks import EXCEEDS, Block, table_block
from mpezone.writers.text.phrases import area_text, shortened

_SPOTS_IN_A_TABLE = 4
_LONGEST_HEADING = 22


def verdict_blocks(site: Site, verdict: Verdict, notes: Iterable[Note]) -> Iterator[Block]:
    """The verdict, then each surface and each named place."""
    duty = f"The duty to put it right falls on {joined(verdict.responsible, most=20)}."
    findings = [verdict.headline, *([duty] if verdict.responsible else [])]
    word = "COMPLIES" if verdict.complies else "DOES NOT COMPLY"
    if warnings := sum(note.kind == "warning" for note in notes):
        word += f", {'subject to' if verdict.complies else 'with'} {counted(warnings, 'warning')} at the end"
    yield Block(word, paragraphs=findings)
    surfaces = [
        {"Surface": each.surface.name, "Access": each.surface.access, **_exposure(site, each, each.peak)}
        for each in verdict.surfaces
    ]
    yield table_block("Highest exposure on each surface, in percent of each limit", surfaces)
    if zones := [_areas(each, site.units) for each in verdict.surfaces if each.uncontrolled_area_m2]:
        yield table_block("Area over each limit", zones)
    places = [
        {"Place": each.place.name, "Surface": each.place.surface, **_exposure(site, each, each.reading)}
        for each in verdict.places
    ]
    if places:
        yield table_block("Named places", places)


def share_blocks(site: Site, verdict: Verdict) -> Iterator[Block]:
    """Who is above 5% in each zone, and who gives how much at each peak and place."""
    duties = [
        {
            "Surface": each.surface.name,
            "Zone over the": LIMIT_NAMES[duty.tier],
            "Operator": duty.operator,
            "Most": format_percent(duty.percent),
            "At": coordinates(duty.position_m, site.units),
            "Over 5%": "yes" if duty.responsible else "no",
        }
        for each in verdict.surfaces
        for duty in each.responsibility
    ]
    if duties:
        yield table_block("The 5% rule: each operator's highest share of the limit anywhere in a zone", duties)
    spots = [(each.surface.name, each.peak) for each in verdict.surfaces]
    spots += [(each.place.name, each.reading) for each in verdict.places]
    for start in range(0, len(spots) if spots[0][1].transmitters else 0, _SPOTS_IN_A_TABLE):
        yield _shares(site, spots[start : start + _SPOTS_IN_A_TABLE])


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    """All of the verdict."""
    surfaces = [
        surface_data(each)
        | {"responsibility": [asdict(duty) for duty in each.responsibility], "responsible": each.responsible}
        for each in verdict.surfaces
    ]
    return {
        "complies": verdict.complies,
        "headline": verdict.headline,
        "category": verdict.category,
        "responsible": verdict.responsible,
        "surfaces": surfaces,
        "places": [place_data(each) for each in verdict.places],
    }


def surface_data(verdict: SurfaceVerdict) -> dict[str, Any]:
    """One surface, with its peak."""
    return {
        "name": verdict.surface.name,
        "access": verdict.surface.access,
        "height_m": verdict.surface.height_m,
        **_finding(verdict),
        "uncontrolled_area_m2": verdict.uncontrolled_area_m2,
        "controlled_area_m2": verdict.controlled_area_m2,
        "warning_area_m2": verdict.warning_zone.area,
        **asdict(verdict.peak),
    }


def place_data(verdict: PlaceVerdict) -> dict[str, Any]:
    """One named place."""
    return {
        "name": verdict.place.name,
        "surface": verdict.place.surface,
        **_finding(verdict),
        **asdict(verdict.reading),
    }


def category_text(category: Category) -> str:
    """A category with its signal word."""
    return f"{category} {SIGNAL_WORDS[category]}"


def _finding(verdict: SurfaceVerdict | PlaceVerdict) -> dict[str, Any]:
    return {"complies": verdict.complies, "summary": verdict.summary, "category": verdict.category}


def _exposure(site: Site, verdict: SurfaceVerdict | PlaceVerdict, reading: Reading) -> dict[str, str]:
    return {
        "Public": format_percent(reading.uncontrolled_percent),
        "Occupational": format_percent(reading.controlled_percent),
        "At": coordinates(reading.position_m, site.units),
        "Standard": reading.standard if len(site.standards) > 1 else "",
        "Category": category_text(verdict.category),
        "Verdict": "complies" if verdict.complies else EXCEEDS,
    }


def _areas(verdict: SurfaceVerdict, units: str) -> dict[str, str]:
    names = [*(LIMIT_NAMES[tier].capitalize() for tier in TIERS), "Ten times occupational"]
    areas_m2 = (verdict.uncontrolled_area_m2, verdict.controlled_area_m2, verdict.warning_zone.area)
    cells = {name: area_text(area, units) if area else "none" for name, area in zip(names, areas_m2, strict=True)}
    return {"Surface": verdict.surface.name, **cells}


def _shares(site: Site, spots: list[tuple[str, Reading]]) -> Block:
    def row(label: str, name: str, columns: list[dict[str, Share]]) -> list[str]:
        pairs = ((column[name].uncontrolled_percent, column[name].controlled_percent) for column in columns)
        return [
            label,
            *(" / ".join(map(format_percent, pair)) for pair in pairs),
        ]

    operators = [{share.name: share for share in reading.operators} for _, reading in spots]
    transmitters = [{share.name: share for share in reading.transmitters} for _, reading in spots]
    listed = [transmitters[0][each.id] for each in site.transmitters if each.status != "off"]
    rows = []
    for operator in dict.fromkeys(share.operator for share in listed):
        rows.append(row(operator, operator, operators))
        rows += [row(f"  {share.name}", share.name, transmitters) for share in listed if share.operator == operator]
    header = ["Source", *(shortened(name, _LONGEST_HEADING) for name, _ in spots)]
    return Block("Shares of the public / occupational limit, at a surface's highest or at a place", header, rows)

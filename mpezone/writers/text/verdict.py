"""The verdict as tables for the terminal, and as JSON data."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from mpezone.assess.compliance.findings import PlaceVerdict, SurfaceVerdict
from mpezone.assess.compliance.shares import Reading, Share
from mpezone.assess.compliance.verdict import Verdict
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_percent
from mpezone.words import coordinates_text, counted, joined
from mpezone.writers.text.answers import answer_text
from mpezone.writers.text.blocks import EXCEEDS, Block, table_block
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.findings import (
    category_text,
    place_summary,
    surface_summary,
    top_floor_text,
    wall_name,
    wall_texts,
)
from mpezone.writers.text.levels import level_text, reading_text
from mpezone.writers.text.outcome import OUTCOMES, condition_texts, duty_text, explanation, outcome_data
from mpezone.writers.text.phrases import area_text, length_text, shortened
from mpezone.zones.walls import WallZone

_SPOTS_IN_A_TABLE = 4
_LONGEST_HEADING = 22
_MOST_BUILDINGS = 12  # roofs and insides without a zone that get a line: a district has hundreds


def verdict_text(verdict: Verdict, blocks: Iterable[Block]) -> str:
    """Return a page for the terminal from blocks that include ``outcome_blocks``, which show the doubts."""
    return answer_text(verdict.site, blocks, [note for note in verdict.notes if not note.is_doubt])


def outcome_blocks(verdict: Verdict) -> Iterator[Block]:
    """Yield the outcome with its explanation, the doubts, and the conditions."""
    title = OUTCOMES[verdict.outcome].title.upper()
    if verdict.fails:
        title += ": DOES NOT COMPLY as it stands"
    if warnings := sum(note.kind == "warning" and not note.is_doubt for note in verdict.notes):
        title += f", {'subject to' if verdict.passes else 'with'} {counted(warnings, 'warning')} at the end"
    duty = duty_text(verdict)
    yield Block(title, paragraphs=[explanation(verdict), *([duty] if duty else [])])
    if verdict.doubts:
        yield Block("Doubts to settle", paragraphs=_numbered([str(note) for note in verdict.doubts]))
    yield Block("Conditions", paragraphs=_numbered(condition_texts(verdict)))


def verdict_blocks(verdict: Verdict) -> Iterator[Block]:
    """Yield the outcome, then each surface, building and named place."""
    site, shown = verdict.site, _shown_surfaces(verdict)
    yield from outcome_blocks(verdict)
    surfaces = [
        {"Surface": each.surface.name, "Access": each.surface.access, **_exposure(site, each, each.peak)}
        for each in shown
    ]
    rest = len(verdict.surfaces) - len(shown)
    remarks = [f"{rest} more roofs and insides get less, and have no zone. --json lists them."] if rest else []
    if near := [each.surface.name for each in shown if each.category < each.zone_category]:
        remarks.append(
            f"Levels are taken 0.2 m or more from an antenna's case. Closer, they pass a limit on {joined(near)}."
        )
    yield table_block("Highest exposure on each surface, in percent of each limit", surfaces, *remarks)
    if zones := [_areas(each, site.units) for each in verdict.surfaces if each.uncontrolled_area_m2]:
        yield table_block("Area over each limit", zones)
    for each in verdict.surfaces:
        if each.surface.inside_of is not None and not each.complies:
            yield Block(f"Inside {each.surface.inside_of.name}", paragraphs=[surface_summary(each), *wall_texts(each)])
    if verdict.top_floors:
        yield Block("Below the antennas", paragraphs=[top_floor_text(site, each) for each in verdict.top_floors])
    places = [
        {"Place": each.place.name, "Surface": _place_level(site, each), **_exposure(site, each, each.reading)}
        for each in verdict.places
    ]
    if places:
        yield table_block("Named places", places)


def share_blocks(verdict: Verdict) -> Iterator[Block]:
    """Yield who is above 5% in each zone, and who gives how much at each peak and place."""
    site = verdict.site
    duties = [
        {
            "Surface": each.surface.name,
            "Zone over the": LIMIT_NAMES[duty.tier],
            "Operator": duty.operator,
            "Most": level_text(site, duty.percent, duty.tier, indoors=each.surface.is_inside),
            "At": coordinates_text(duty.position_m, site.units),
            "Over 5%": "yes" if duty.responsible else "no",
        }
        for each in verdict.surfaces
        for duty in each.responsibility
    ]
    if duties:
        yield table_block("The 5% rule: each operator's highest share of the limit anywhere in a zone", duties)
    spots = [(each.surface.name, each.peak) for each in _shown_surfaces(verdict)]
    spots += [(each.place.name, each.reading) for each in verdict.places]
    if spots[0][1].transmitters:
        for start in range(0, len(spots), _SPOTS_IN_A_TABLE):
            yield _shares(site, spots[start : start + _SPOTS_IN_A_TABLE])


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    """Return all of the verdict."""
    surfaces = [
        surface_data(each)
        | {"responsibility": [asdict(duty) for duty in each.responsibility], "responsible": each.responsible}
        for each in verdict.surfaces
    ]
    top_floors = [
        {"building": each.building.name, "summary": top_floor_text(verdict.site, each), **reading_data(each.reading)}
        for each in verdict.top_floors
    ]
    return {
        **outcome_data(verdict),
        "category": verdict.category,
        "responsible": verdict.responsible,
        "surfaces": surfaces,
        "places": [place_data(each) for each in verdict.places],
        "top_floors": top_floors,
    }


def surface_data(finding: SurfaceVerdict) -> dict[str, Any]:
    """Return one surface, roof or inside, with its peak."""
    surface = finding.surface
    return {
        "name": surface.name,
        "access": surface.access,
        "height_m": surface.height_m,
        "building": None if surface.building is None else surface.building.name,
        "inside": surface.is_inside,
        "complies": finding.complies,
        "summary": surface_summary(finding),
        "category": finding.category,
        "uncontrolled_area_m2": finding.uncontrolled_area_m2,
        "controlled_area_m2": finding.controlled_area_m2,
        "warning_area_m2": finding.warning_zone.area,
        "antennas": finding.antennas,
        "walls": [_wall_data(finding, wall) for wall in finding.walls],
        **reading_data(finding.peak),
    }


def place_data(finding: PlaceVerdict) -> dict[str, Any]:
    """Return one named place."""
    return {
        "name": finding.place.name,
        "surface": finding.place.surface,
        "attenuation_db": finding.place.attenuation_db,
        "complies": finding.complies,
        "summary": place_summary(finding),
        "category": finding.category,
        **reading_data(finding.reading),
    }


def reading_data(reading: Reading) -> dict[str, Any]:
    """Return a reading with its shares."""
    return {
        "position_m": reading.position_m,
        "feet_height_m": reading.height_m,
        "uncontrolled_percent": reading.uncontrolled_percent,
        "controlled_percent": reading.controlled_percent,
        "density_w_m2": reading.density_w_m2,
        "field_v_m": reading.field_v_m,
        "standard": reading.standard,
        "transmitters": [vars(share) for share in reading.transmitters],
        "operators": [vars(share) for share in reading.operators],
        "controlled_position_m": reading.controlled_position_m,
    }


def _numbered(sentences: list[str]) -> list[str]:
    return [f"{number}. {sentence}" for number, sentence in enumerate(sentences, 1)]


def _shown_surfaces(verdict: Verdict) -> list[SurfaceVerdict]:
    """Return every plain surface and all that have a zone, and of the other roofs and insides the most exposed."""
    clear = [each for each in verdict.surfaces if each.surface.building is not None and each.zone_category == 1]
    clear.sort(key=lambda each: -each.peak.uncontrolled_percent)
    left_out = {each.surface.name for each in clear[_MOST_BUILDINGS:]}
    return [each for each in verdict.surfaces if each.surface.name not in left_out]


def _place_level(site: Site, finding: PlaceVerdict) -> str:
    place = finding.place
    return place.surface if place.height_m is None else f"feet at {length_text(place.height_m, site.units)}"


def _wall_data(finding: SurfaceVerdict, wall: WallZone) -> dict[str, Any]:
    _, low_m, _, high_m = wall.zones["uncontrolled"].bounds
    return {
        "name": wall_name(wall),
        "facing_deg": wall.facing_deg,
        "line_m": wall.line_m,
        "z_min_m": low_m,
        "z_max_m": high_m,
        **{f"{tier}_area_m2": wall.zones[tier].area for tier in TIERS},
        "antennas": finding.antennas_on(wall),
    }


def _exposure(site: Site, finding: SurfaceVerdict | PlaceVerdict, reading: Reading) -> dict[str, str]:
    return {
        "Public": reading_text(site, reading, "uncontrolled"),
        "Occupational": reading_text(site, reading, "controlled"),
        "At": coordinates_text(reading.position_m, site.units),
        "Standard": reading.standard if len(site.standards) > 1 else "",
        "Category": category_text(finding.category),
        "Verdict": "complies" if finding.complies else EXCEEDS,
    }


def _areas(finding: SurfaceVerdict, units: str) -> dict[str, str]:
    names = [*(LIMIT_NAMES[tier].capitalize() for tier in TIERS), "Ten times occupational"]
    areas_m2 = (finding.uncontrolled_area_m2, finding.controlled_area_m2, finding.warning_zone.area)
    cells = {name: area_text(area, units) if area else "none" for name, area in zip(names, areas_m2, strict=True)}
    return {"Surface": finding.surface.name, **cells}


def _shares(site: Site, spots: list[tuple[str, Reading]]) -> Block:
    def row(label: str, name: str, columns: list[dict[str, Share]]) -> list[str]:
        return [label, *(" / ".join(format_percent(each[name].percent(tier)) for tier in TIERS) for each in columns)]

    operators = [{share.name: share for share in reading.operators} for _, reading in spots]
    transmitters = [{share.name: share for share in reading.transmitters} for _, reading in spots]
    in_order = [transmitters[0][each.id] for each in site.transmitters if each.status != "off"]
    rows = []
    for operator in dict.fromkeys(share.operator for share in in_order):
        rows.append(row(operator, operator, operators))
        rows += [row(f"  {share.name}", share.name, transmitters) for share in in_order if share.operator == operator]
    header = ["Source", *(shortened(name, _LONGEST_HEADING) for name, _ in spots)]
    return Block("Shares of the public / occupational limit, at a surface's highest or at a place", header, rows)

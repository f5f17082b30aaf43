"""The finding on one surface, building or place, in words."""

from typing import Any

from mpezone.assess.compliance.categories import Category
from mpezone.assess.compliance.findings import PlaceVerdict, SurfaceVerdict, TopFloor
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.site.structures import Access
from mpezone.standards.limit import TIERS
from mpezone.units import format_length, format_number
from mpezone.words import capitalised, coordinates_text, joined, named
from mpezone.writers.text.blocks import Block, table_block
from mpezone.writers.text.categories import CATEGORIES, LIMIT_NAMES, THRESHOLD_NAMES
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.phrases import area_text, compass_point, length_text, span_text
from mpezone.zones.walls import WallZone

_EXCESSES: dict[tuple[Access, Category], str] = {
    ("public", 2): "over the public limit, where the public has access",
    ("public", 3): "over the occupational limit, where the public has access",
    ("controlled", 2): "over the public limit but within the occupational limit, which controlled access allows",
    ("controlled", 3): "over the occupational limit, which even controlled access does not allow",
    ("none", 2): "over the public limit, but nobody has access",
    ("none", 3): "over the occupational limit, but nobody has access",
}


def category_text(category: Category) -> str:
    """Return a category with its signal word, such as "3 CAUTION"."""
    return f"{category} {CATEGORIES[category].signal_word}"


def surface_summary(finding: SurfaceVerdict) -> str:
    """Return the finding on a surface or a building's inside, without its name."""
    if finding.zone_category == 1:
        return "All of it is within the public limit."
    excess = _EXCESSES[finding.surface.access, finding.zone_category]
    if finding.category < finding.zone_category:
        return f"Part of it is {excess}. That is so only within 0.2 m of an antenna's case."
    if finding.surface.is_inside and finding.feet_range_m is not None:
        heights = _heights_text(*finding.feet_range_m, finding.site.units)
        return f"Part of it is over {THRESHOLD_NAMES[finding.zone_category]}, for people whose feet are {heights}."
    return f"Part of it is {excess}."


def place_summary(finding: PlaceVerdict) -> str:
    """Return the finding at a named place, as one sentence without its name."""
    if finding.category == 1:
        return "Within the public limit."
    return f"{capitalised(_EXCESSES[finding.access, 2 if finding.category == 2 else 3])}."


def wall_name(wall: WallZone) -> str:
    """Return a wall's name by the way that it faces, such as "west wall"."""
    return f"{compass_point(wall.facing_deg)} wall"


def wall_texts(finding: SurfaceVerdict) -> list[str]:
    """Return where the zones enter a building that does not comply: which wall, how high, and from which antennas."""
    if not finding.surface.is_inside or finding.complies:
        return []
    units = finding.site.units
    if not finding.walls:
        spot = f"{coordinates_text(finding.peak.position_m, units)}, with the feet at"
        where = f"The level is highest at {spot} {length_text(finding.peak.height_m, units)}"
        return [f"No zone meets its walls. {where}{_from_antennas(finding.antennas)}."]
    texts = []
    for wall in finding.walls:
        left_m, low_m, right_m, high_m = wall.zones["uncontrolled"].bounds
        is_worse = finding.zone_category == 3 and not wall.zones["controlled"].is_empty
        worse = " Part of that is over the occupational limit." if is_worse else ""
        extent = f"{_heights_text(low_m, high_m, units)}, over a width of {format_length(right_m - left_m, units)}"
        sources = _from_antennas(finding.antennas_on(wall))
        texts.append(f"The outer face of the {wall_name(wall)} is over the public limit {extent}{sources}.{worse}")
    return texts


def top_floor_text(site: Site, floor: TopFloor) -> str:
    """Return the most that the top floor of a building with antennas gets, and which losses that assumes."""
    building, reading = floor.building, floor.reading
    stated = {"roof": building.roof_loss_db, "walls": building.wall_loss_db}
    losses = [f"{format_number(loss_db)} dB in the {part}" for part, loss_db in stated.items() if loss_db]
    assumed = f"with a loss of {joined(losses)}" if losses else "with no loss in the roof or walls"
    level = f"{reading_text(site, reading, 'uncontrolled')} of the public limit"
    feet = f"feet at {length_text(reading.height_m, site.units)}"
    return f"The top floor of {building.name} ({feet}) gets at most {level}, {assumed}."


def power_reduction_block(result: Result) -> Block | None:
    """Return the zones with and without the radios' power reductions. None if the site assumes no reduction."""
    unreduced = result.without_power_reduction
    if unreduced is None:
        return None
    units, rows = result.site.units, []
    for reduced, full in zip(result.verdict.surfaces, unreduced.verdict.surfaces, strict=True):
        for tier in TIERS:
            if full.zone(tier).area > 0:
                areas = [
                    area_text(each.zone(tier).area, units) if each.zone(tier) else "none" for each in (reduced, full)
                ]
                where = {"Surface": full.surface.name, "Area over the": LIMIT_NAMES[tier]}
                rows.append(where | {"With": areas[0], "Without": areas[1]})
    pairs = zip(result.verdict.surfaces, unreduced.verdict.surfaces, strict=True)
    names = [full.surface.name for reduced, full in pairs if reduced.complies and not full.complies]
    places = zip(result.verdict.places, unreduced.verdict.places, strict=True)
    names += [full.place.name for reduced, full in places if reduced.complies and not full.complies]
    if names:
        finding = f"Without it, {joined(names)} would no longer comply."
    elif result.verdict.passes and not unreduced.verdict.passes:
        finding = "Without it, the site would no longer pass."
    else:
        finding = "Without it, no further surface or place would fail."
    return table_block("Zones with and without the power reduction", rows, finding)


def power_reduction_data(result: Result) -> dict[str, Any] | None:
    """Return the outcome and the zones' areas if no radio enforced its power reduction. None if none is assumed."""
    if result.without_power_reduction is None:
        return None
    verdict = result.without_power_reduction.verdict
    surfaces = [
        {"name": each.surface.name, "complies": each.complies}
        | {f"{tier}_area_m2": each.zone(tier).area for tier in TIERS}
        for each in verdict.surfaces
    ]
    return {"complies": verdict.complies, "outcome": verdict.outcome, "surfaces": surfaces}


def _heights_text(low_m: float, high_m: float, units: str) -> str:
    if low_m == high_m:
        return f"{length_text(low_m, units)} above the ground"
    return f"from {span_text(low_m, high_m, units)} above the ground"


def _from_antennas(antennas: tuple[str, ...]) -> str:
    return f", mainly from {named('antenna', antennas)}" if antennas else ""

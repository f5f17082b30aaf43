"""The findings on each surface in the open, and how they depend on a power reduction."""

import math
from collections.abc import Sequence

from mpezone.assess.compliance.findings import PlaceVerdict, SurfaceVerdict
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.units import format_number
from mpezone.words import comma_list, coordinates_text
from mpezone.writers.document.content import (
    WIDTH_MM,
    Block,
    Cell,
    Heading,
    Paragraph,
    Table,
    TableRow,
    centred,
    left,
    right,
)
from mpezone.writers.plots.graded import BANDS, graded_plot
from mpezone.writers.report import titles
from mpezone.writers.report.parts import (
    BAD,
    GOOD,
    LEVEL_COLUMNS,
    category_cell,
    level_cells,
    scaled_drawing,
    worst_first,
)
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.findings import surface_summary
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.outcome import OUTCOMES
from mpezone.writers.text.phrases import area_text, length_text, position_text

_MOST_CLEAR_PLANS = 8  # of surfaces with nothing on them: a town's worth of outlines would bury the findings
_SAME_SPOT_M = 0.5
_ACCESS_WORDS = {"public": "public access", "controlled": "controlled access", "none": "no access"}


def surfaces_chapter(result: Result) -> list[Block]:
    """Return the key to the categories, and a graded plan of each surface in the open."""
    in_the_open = [each for each in result.verdict.surfaces if not each.surface.is_inside]
    drawn = drawn_surfaces(result.site, in_the_open, _MOST_CLEAR_PLANS)
    about = (
        "Each plan shows the exposure of a person who stands at each spot. A zone is an area where a limit may be "
        "exceeded. Zones and bands of colour are drawn outward, so no spot is shown too low."
    )
    if len(drawn) < len(in_the_open):
        about += f" The least exposed surfaces have no plan: they are in {titles.appendix(titles.ALL_SURFACES)}."
    key: list[TableRow] = [[category_cell(number), style.label, style.meaning] for number, style in CATEGORIES.items()]
    blocks: list[Block] = [
        Paragraph(about),
        Table([centred("Category", 19), left("Exposure", 60), left("What it means", 95)], key),
    ]
    for finding in drawn:
        surface = finding.surface
        is_level = surface.outline is not None or result.site.terrain is None
        height = length_text(surface.height_m, result.site.units) if is_level else None
        name = f"Roof of {surface.name}" if surface.building and "roof" not in surface.name.lower() else surface.name
        blocks.append(Heading(f"{name} ({comma_list([height, _ACCESS_WORDS[surface.access]])})"))
        blocks += surface_findings(result, finding)
    return blocks


def drawn_surfaces(site: Site, findings: Sequence[SurfaceVerdict], most_clear: int) -> list[SurfaceVerdict]:
    """Return those to draw, the worst first: all with a zone or a place, then the ground and the most exposed."""
    used = {place.surface for place in site.places} | {barrier.surface for barrier in site.barriers}
    clear = [each for each in findings if not each.uncontrolled_area_m2 and each.surface.name not in used]
    clear.sort(key=lambda each: (each.surface.outline is not None, -each.peak.uncontrolled_percent))
    skipped = {each.surface.name for each in clear[most_clear:]}
    return [each for each in worst_first(findings) if each.surface.name not in skipped]


def surface_findings(result: Result, finding: SurfaceVerdict) -> list[Block]:
    """Return the finding on a surface or inside a building: in words, as a plan, and for its zones and places."""
    site = result.site
    blocks: list[Block] = [Paragraph(f"{surface_summary(finding)} {_peak_text(site, finding)}")]
    places = [each for each in result.verdict.places if each.place.surface == finding.surface.name]
    if finding.peak.uncontrolled_percent > min(BANDS) or finding.uncontrolled_area_m2 or places:
        plot = graded_plot(result, finding, size_mm=(WIDTH_MM, 112 if finding.uncontrolled_area_m2 else 62))
        caption = f"Exposure on {finding.surface.name}."
        if building := finding.surface.inside_of:
            caption = f"Exposure inside {building.name}, on the worst floor for each spot."
        blocks.append(scaled_drawing(plot, caption))
    areas_m2 = {2: finding.uncontrolled_area_m2, 3: finding.controlled_area_m2, 4: finding.warning_zone.area}
    zones: list[TableRow] = [
        [category_cell(number), style.label, area_text(areas_m2[number], site.units)]
        for number, style in CATEGORIES.items()
        if areas_m2.get(number)
    ]
    if zones:
        columns = [centred("Category", 19), left("Zone, with the higher ones inside it", 125), right("Area", 30)]
        blocks.append(Table(columns, zones))
    return [*blocks, _places_table(site, places)] if places else blocks


def power_reduction_chapter(result: Result) -> list[Block]:
    """Return the zones with and without the power reductions, if the site assumes any."""
    unreduced, site = result.without_power_reduction, result.site
    if unreduced is None:
        return []
    factors = comma_list(
        f"{format_number(each.power.power_reduction)} on {each.id}"
        for each in site.transmitters
        if each.power.power_reduction < 1 and each.status != "off"
    )
    about = (
        f"The verdict takes credit for a power reduction: a factor of {factors}. It holds only while each radio limits "
        "its own time-averaged power in every direction to that share of its maximum, and it does not hold for a short "
        f"stay. Without it, the outcome would be: {OUTCOMES[unreduced.verdict.outcome].title}."
    )
    with_reduction = {each.surface.name: each for each in result.verdict.surfaces}
    ranked = worst_first(unreduced.verdict.surfaces)
    zoned = [each for each in ranked if each.uncontrolled_area_m2]
    rows = [
        [
            name,
            case,
            reading_text(site, one.peak, "uncontrolled"),
            *_areas(site, one.uncontrolled_area_m2, one.controlled_area_m2),
        ]
        for each in zoned or ranked[:1]
        for name, case, one in ((each.surface.name, "with", with_reduction[each.surface.name]), ("", "without", each))
    ]
    rows += [
        [name, case, "", *_areas(site, one.zone(None, "uncontrolled").area, one.zone(None, "controlled").area)]
        for name, case, one in (("Envelope, at all heights", "with", result), ("", "without", unreduced))
    ]
    columns = [
        left("Where", 52), left("Power reduction", 22), right("Highest, of the public limit", 34),
        right("Area over the public limit", 30), right("Area over the occupational limit", 36),
    ]  # fmt: skip
    blocks: list[Block] = [Paragraph(about), Table(columns, rows)]
    for finding in zoned:
        plot = graded_plot(unreduced, finding, size_mm=(WIDTH_MM, 85))
        blocks.append(scaled_drawing(plot, f"{finding.surface.name}, without the power reduction."))
    return blocks


def _areas(site: Site, *areas_m2: float) -> list[str]:
    return [area_text(area_m2, site.units) if area_m2 else "none" for area_m2 in areas_m2]


def _peak_text(site: Site, finding: SurfaceVerdict) -> str:
    peak = finding.peak
    public, occupational = level_cells(site, peak)
    spot, workers_spot = (coordinates_text(each, site.units) for each in (peak.position_m, peak.controlled_position_m))
    if finding.surface.is_inside:
        spot += f", on a floor at {length_text(peak.height_m, site.units)}"
    if math.dist(peak.position_m, peak.controlled_position_m) <= _SAME_SPOT_M:
        return (
            f"The highest exposure is {public} of the public limit and {occupational} of the occupational, at {spot}."
        )
    return (
        f"The highest exposure is {public} of the public limit, at {spot}, and {occupational} of the occupational, at "
        f"{workers_spot}."
    )


def _places_table(site: Site, places: Sequence[PlaceVerdict]) -> Table:
    columns = [
        left("Named place", 56), right(f"East, north ({site.units})", 28), *LEVEL_COLUMNS, centred("Category", 18),
        centred("Within its limit", 18),
    ]  # fmt: skip
    rows: list[TableRow] = []
    for each in places:
        place = each.place
        height = None if place.height_m is None else f"floor at {length_text(place.height_m, site.units)}"
        loss = f"after a loss of {format_number(place.attenuation_db)} dB" if place.attenuation_db else None
        is_within = Cell("Yes", colour=GOOD) if each.complies else Cell("No", colour=BAD)
        position = position_text(place.position_m, site.units)
        name = comma_list([place.name, height, loss])
        rows.append([name, position, *level_cells(site, each.reading), category_cell(each.category), is_within])
    return Table(columns, rows)

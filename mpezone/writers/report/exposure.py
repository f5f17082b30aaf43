"""The chapters that give the findings: a plan of each surface, sections, and who gives how much."""

import math
from string import ascii_uppercase

from reportlab.platypus import Flowable, KeepTogether

from mpezone.assess.compliance.shares import Share
from mpezone.assess.compliance.verdict import Reading, SurfaceVerdict
from mpezone.assess.result import Result
from mpezone.site.model import Antenna, Site
from mpezone.standards.limit import TIERS
from mpezone.standards.registry import criteria
from mpezone.units import format_percent
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import Cell, category_cell, figure, heading, table, text
from mpezone.writers.plots.plan import surface_plot
from mpezone.writers.plots.section import section_plot
from mpezone.writers.plots.section_cut import Section
from mpezone.writers.report.front import complies_cell, surfaces_table, worst_first
from mpezone.writers.text.categories import CATEGORIES, LIMIT_NAMES
from mpezone.writers.text.phrases import area_text, length_text, listed, operators_text, position_text
from mpezone.zones.cuts import compute_section

_MOST_SECTIONS = 6
_SAME_SECTOR_M = 3.0  # antennas this close, and of one bearing, share a section
_MOST_CLEAR_PLANS = 12  # of surfaces with nothing on them: a town's worth of outlines would bury the findings
_SPOTS_IN_A_TABLE = 6


def surfaces_chapter(result: Result) -> list[Flowable]:
    used = {place.surface for place in result.site.places} | {barrier.surface for barrier in result.site.barriers}
    used |= {sign.surface for sign in result.plan.signs}
    clear = [
        each for each in result.verdict.surfaces if not each.uncontrolled_area_m2 and each.surface.name not in used
    ]
    clear.sort(key=lambda each: (each.surface.outline is not None, -each.peak.uncontrolled_percent))
    rest = clear[_MOST_CLEAR_PLANS:]
    skipped = {each.surface.name for each in rest}
    story = [
        block
        for each in worst_first(result.verdict)
        if each.surface.name not in skipped
        for block in _surface(result, each)
    ]
    if rest:
        story += [*heading("Other surfaces"), text("These have no zone."), surfaces_table(rest, result.site.units)]
    return story


def chosen_sections(result: Result) -> dict[str, Section]:
    """Along the beams of the antennas that give most on each surface with a zone, then of the strongest.

    Each operator's strongest comes before the rest. No plane comes twice.
    """
    site = result.site
    ranked = sorted((each for each in site.antennas if _strength(site, each)), key=lambda each: -_strength(site, each))
    strongest = {operators_text(each): each.id for each in reversed(ranked)}
    leading = {each.peak.transmitters[0].name for each in result.verdict.surfaces if each.uncontrolled_area_m2}
    ranked.sort(key=lambda each: each.id not in strongest.values())
    ranked.sort(key=lambda each: not any(transmitter.id in leading for transmitter in each.transmitters))
    chosen: list[Section] = []
    for antenna in ranked:
        through_m, bearing_deg = antenna.position_m, 90.0 if antenna.azimuth_deg is None else antenna.azimuth_deg
        if len(chosen) < _MOST_SECTIONS and not any(_holds(each, antenna) for each in chosen):
            chosen.append(Section(site, through_m, bearing_deg, compute_section(site, through_m, bearing_deg)))
    return dict(zip(ascii_uppercase, chosen, strict=False))


def sections_chapter(result: Result, sections: dict[str, Section]) -> list[Flowable]:
    about = (
        "A section is a vertical cut along an antenna's beam, with every transmitter counted. It shows values at "
        "single points, not averaged over a body, so a zone may touch a surface here and yet be absent from its plan."
    )
    if len(sections) < len(result.site.antennas):
        about += " The antennas that matter most are shown; the site plan marks each cut."
    story: list[Flowable] = []
    for letter, section in sections.items():
        plot = section_plot(section, size_mm=(174, 80))
        names = listed(each.id for each in result.site.antennas if each.position_m == section.through_m)
        title = text(f"Section {letter}, through {names}", blocks.HEADING)
        caption = f"{section.title}. Scale 1:{plot.scale} in both directions."
        story.append(figure(plot.figure, caption, after=[title] if story else [text(about), title]))
    return story


def shares_chapter(result: Result) -> list[Flowable]:
    verdict = result.verdict
    spots = [(f"{each.surface.name}, highest", each.peak) for each in verdict.surfaces if each.uncontrolled_area_m2]
    if not spots:
        worst = max(verdict.surfaces, key=lambda each: each.peak.uncontrolled_percent)
        spots = [(f"{worst.surface.name}, highest", worst.peak)]
    spots += [(each.place.name, each.reading) for each in verdict.places]
    story = _responsibility(result)
    story += heading("Each operator's and transmitter's share", room_mm=50)
    story.append(text("In percent of the public limit, with percent of the occupational limit in brackets."))
    size = math.ceil(len(spots) / math.ceil(len(spots) / _SPOTS_IN_A_TABLE))
    story += [_shares(result.site, spots[start : start + size]) for start in range(0, len(spots), size)]
    return [
        *story,
        text("Every figure is rounded up, so the parts may add to a little more than the total.", blocks.SMALL),
    ]


def _surface(result: Result, verdict: SurfaceVerdict) -> list[Flowable]:
    surface, units, peak = verdict.surface, result.site.units, verdict.peak
    plot = surface_plot(result, verdict, size_mm=(174, 130 if verdict.uncontrolled_area_m2 else 62))
    title = f"{surface.name} ({length_text(surface.height_m, units)}, {surface.access} access)"
    at, workers_at = (
        f"({position_text(spot, units)}) {units}" for spot in (peak.position_m, peak.controlled_position_m)
    )
    apart = f", at {at}," if math.dist(peak.position_m, peak.controlled_position_m) > 0.5 else ""
    finding = (
        f"{verdict.summary} The highest exposure is {format_percent(peak.uncontrolled_percent)} of the public "
        f"limit{apart} and {format_percent(peak.controlled_percent)} of the occupational limit, "
        f"at {workers_at if apart else at}."
    )
    shown = "Where a person who stands here is over a limit" if verdict.uncontrolled_area_m2 else "It has no zone"
    caption = f"{shown}. Scale 1:{plot.scale} when printed at full size."
    story = [figure(plot.figure, caption, after=[text(title, blocks.HEADING), text(finding)])]
    areas_m2 = (verdict.uncontrolled_area_m2, verdict.controlled_area_m2, verdict.warning_zone.area)
    areas = [
        [category_cell(style.category), style.label, area_text(area_m2, units)]
        for style, area_m2 in zip(list(CATEGORIES.values())[1:], areas_m2, strict=True)
        if area_m2
    ]
    if areas:
        columns = [("Category", "^19"), ("Zone, with the higher ones inside it", "<125"), ("Area", ">30")]
        story.append(KeepTogether([table(columns, areas)]))
    places = [
        [
            each.place.name, position_text(each.place.position_m, units),
            format_percent(each.reading.uncontrolled_percent), format_percent(each.reading.controlled_percent),
            category_cell(each.category), complies_cell(each.complies),
        ]
        for each in result.verdict.places
        if each.place.surface == surface.name
    ]  # fmt: skip
    columns = [
        ("Named place", "<52"), (f"East, north ({units})", ">30"), ("% of public limit", ">22"),
        ("% of occupational limit", ">32"), ("Category", "^19"), ("Complies", "^19"),
    ]  # fmt: skip
    return [*story, table(columns, places)] if places else story


def _strength(site: Site, antenna: Antenna) -> float:
    """EIRP over the public limit: it ranks antennas by how far their zones reach."""
    criterion = criteria(site.standards[0], "uncontrolled")[0]
    return sum(
        each.power.peak_eirp_w(max(pattern.gain_dbi or 0.0 for pattern in each.patterns))
        / criterion.limit(each.band).density_w_m2
        for each in antenna.transmitters
        if each.status != "off"
    )


def _holds(section: Section, antenna: Antenna) -> bool:
    turn_deg = 0.0 if antenna.azimuth_deg is None else (antenna.azimuth_deg - section.bearing_deg + 90) % 180 - 90
    return abs(turn_deg) < 10 and math.dist(section.through_m, antenna.position_m) <= _SAME_SECTOR_M


def _responsibility(result: Result) -> list[Flowable]:
    rows: list[blocks.Row] = []
    for verdict in result.verdict.surfaces:
        for tier in TIERS:
            if duties := [duty for duty in verdict.responsibility if duty.tier == tier]:
                rows.append([Cell(f"{verdict.surface.name}: the zone over the {LIMIT_NAMES[tier]}")])
                rows += [
                    [
                        duty.operator, format_percent(duty.percent), position_text(duty.position_m, result.site.units),
                        Cell("Yes") if duty.responsible else "No",
                    ]
                    for duty in duties
                ]  # fmt: skip
    if not rows:
        return [text("No surface has a zone, so nobody has a duty under the 5% rule of 47 CFR 1.1307(b)(5).")]
    rule = (
        "Where an area that people can reach is over a limit, every operator whose transmitters give more than 5% of "
        "that limit there shares the duty to put it right (47 CFR 1.1307(b)(5), a United States rule). The table gives "
        "each operator's highest share anywhere in each zone."
    )
    columns = [
        ("Operator", "<70"), ("Most, in % of that limit", ">40"), (f"At east, north ({result.site.units})", ">36"),
        ("Over 5%", "^28"),
    ]  # fmt: skip
    return [text(rule), table(columns, rows)]


def _both(share: Share | Reading | None) -> str:
    if share is None:
        return "–"
    public, occupational = (
        format_percent(each)[:-1] for each in (share.uncontrolled_percent, share.controlled_percent)
    )
    return f"{public} ({occupational})"


def _shares(site: Site, spots: list[tuple[str, Reading]]) -> Flowable:
    readings = [reading for _, reading in spots]
    operators = [{share.name: share for share in reading.operators} for reading in readings]
    transmitters = [{share.name: share for share in reading.transmitters} for reading in readings]
    owners = {share.name: share.operator for reading in readings for share in reading.transmitters}
    rows: list[blocks.Row] = [[Cell("All transmitters"), *(Cell(_both(reading)) for reading in readings)]]
    for operator in dict.fromkeys(name for shares in operators for name in shares):
        rows.append(
            [
                Cell(words, fill="#f6f8fa")
                for words in (operator, *(_both(shares.get(operator)) for shares in operators))
            ]
        )
        rows += [
            [f"\u00a0\u00a0{each.id}", *(_both(shares.get(each.id)) for shares in transmitters)]
            for each in site.transmitters
            if owners.get(each.id) == operator
        ]
    return table([("Source", "<32"), *((name, ">25") for name, _ in spots)], rows)

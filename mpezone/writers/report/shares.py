"""Who gives how much: responsibility under the 5% rule, and the appendix of every transmitter's share."""

import math

from mpezone.assess.compliance.shares import Reading, Share
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_percent
from mpezone.writers.document.content import Block, Cell, Paragraph, Table, TableRow, centred, left, right
from mpezone.writers.report import titles
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.phrases import position_text

_MOST_SPOTS_IN_A_TABLE = 6
_OPERATOR_FILL = "#f6f8fa"


def responsibility_chapter(result: Result) -> list[Block]:
    """Return each operator's highest share in each zone. With no zone, nobody has a duty and there is no chapter."""
    units = result.site.units
    rows: list[TableRow] = []
    for finding in result.verdict.surfaces:
        for tier in TIERS:
            if duties := [duty for duty in finding.responsibility if duty.tier == tier]:
                rows.append([Cell(f"{finding.surface.name}: the zone over the {LIMIT_NAMES[tier]}")])
                rows += [
                    [
                        duty.operator, format_percent(duty.percent), position_text(duty.position_m, units),
                        Cell("Yes") if duty.responsible else "No",
                    ]
                    for duty in duties
                ]  # fmt: skip
    if not rows:
        return []
    rule = (
        "Where an area that people can reach is over a limit, every operator whose transmitters give more than 5% of "
        "that limit there shares the duty to put it right (47 CFR 1.1307(b)(5), a United States rule). The table gives "
        f"each operator's highest share anywhere in each zone. More is in {titles.appendix(titles.SHARES)}."
    )
    columns = [left("Operator", 70), right("Most, of that limit", 40), right(f"At east, north ({units})", 36)]
    return [Paragraph(rule), Table([*columns, centred("Over 5%", 28)], rows)]


def shares_appendix(result: Result) -> list[Block]:
    """Return every operator's and transmitter's share at the highest spot of each zone, and at each named place."""
    verdict = result.verdict
    zoned = [each for each in verdict.surfaces if each.uncontrolled_area_m2]
    shown = zoned or [max(verdict.surfaces, key=lambda each: each.peak.uncontrolled_percent)]
    spots = [(f"{each.surface.name}, highest", each.peak) for each in shown]
    spots += [(each.place.name, each.reading) for each in verdict.places]
    size = math.ceil(len(spots) / math.ceil(len(spots) / _MOST_SPOTS_IN_A_TABLE))
    return [
        Paragraph("In percent of the public limit, with percent of the occupational limit in brackets."),
        *(_shares_table(result.site, spots[start : start + size]) for start in range(0, len(spots), size)),
        Paragraph("Every figure is rounded up, so the parts may add to a little more than the total.", small=True),
    ]


def _both_limits(share: Share | Reading | None) -> str:
    if share is None:
        return "–"
    public, occupational = (format_percent(share.percent(tier)).removesuffix("%") for tier in TIERS)
    return f"{public} ({occupational})"


def _shares_table(site: Site, spots: list[tuple[str, Reading]]) -> Table:
    readings = [reading for _, reading in spots]
    operators = [{share.name: share for share in reading.operators} for reading in readings]
    transmitters = [{share.name: share for share in reading.transmitters} for reading in readings]
    owners = {share.name: share.operator for reading in readings for share in reading.transmitters}
    rows: list[TableRow] = [[Cell("All transmitters"), *(Cell(_both_limits(reading)) for reading in readings)]]
    for operator in dict.fromkeys(name for shares in operators for name in shares):
        totals = [_both_limits(shares.get(operator)) for shares in operators]
        rows.append([Cell(text, fill=_OPERATOR_FILL) for text in (operator, *totals)])
        rows += [
            [f"\u00a0\u00a0{each.id}", *(_both_limits(shares.get(each.id)) for shares in transmitters)]
            for each in site.transmitters
            if owners.get(each.id) == operator
        ]
    return Table([left("Source", 32), *(right(name, 25) for name, _ in spots)], rows)

"""The sign schedule and the faces: small in the report, and a page each for printing."""

from mpezone.assess.mitigation.plan import Plan
from mpezone.assess.result import Result
from mpezone.writers.document.content import (
    WIDTH_MM,
    Block,
    Cell,
    Document,
    Drawing,
    Heading,
    Items,
    PageBreak,
    Paragraph,
    SideBySide,
    Table,
    TableRow,
    centred,
    left,
    right,
)
from mpezone.writers.plots.fonts import Typeface
from mpezone.writers.plots.sign import sign_figure
from mpezone.writers.report.parts import site_document
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.outcome import condition_texts, headline
from mpezone.writers.text.phrases import DISCLAIMER, method_text, position_text
from mpezone.writers.text.plan import sign_location
from mpezone.writers.text.signs import sign_wording

_PREVIEW_MM, _PREVIEWS_IN_A_ROW = 54.0, 3


def signs_document(result: Result) -> Document:
    """Return a page for each face, and then the schedule, the positions and what they rest on."""
    site, plan, typeface = result.site, result.plan, Typeface(result.site.report.font)
    blocks: list[Block] = []
    for order in plan.schedule:
        blocks += [
            Drawing(sign_figure(order.face, WIDTH_MM, typeface)),
            Paragraph(f"Face {order.face.id}. Print {len(order.sign_ids)}.", small=True),
            PageBreak(),
        ]
    blocks.append(Heading(f"Signs for {site.name}", 1))
    blocks += [schedule_table(plan), positions_table(plan)] if plan.signs else [Paragraph("This site needs no signs.")]
    basis = [headline(result.verdict), *condition_texts(result.verdict), method_text(site), DISCLAIMER]
    blocks += [Heading("Basis"), Items([*basis, *map(str, result.notes)])]
    return site_document(site, "Signs", blocks, bare_pages=len(plan.schedule))


def schedule_table(plan: Plan) -> Table:
    """Return how many of each face to make."""
    rows: list[TableRow] = []
    for order in plan.schedule:
        style, line = CATEGORIES[order.face.category], sign_wording(order.face).hazard
        if order.face.category == 1:
            line += " (This sign is optional.)"
        word = Cell(style.signal_word, colour=style.text_colour, fill=style.colour)
        rows.append([order.face.id, word, line, str(len(order.sign_ids))])
    return Table([left("Face", 12), centred("Signal word", 27), left("Main line", 117), right("Number", 18)], rows)


def positions_table(plan: Plan) -> Table:
    """Return where each sign goes."""
    columns = [
        left("Sign", 12), left("Face", 28), left("Surface", 34), left("Where", 72),
        right(f"East, north ({plan.units})", 28),
    ]  # fmt: skip
    rows = [
        [
            sign.id, f"{sign.face.id} {CATEGORIES[sign.category].signal_word}", sign.surface, sign_location(sign),
            position_text(sign.position_m, plan.units),
        ]
        for sign in plan.signs
    ]  # fmt: skip
    return Table(columns, rows)


def face_previews(result: Result) -> list[Block]:
    """Return the faces at a small size, three to a row."""
    typeface = Typeface(result.site.report.font)
    faces: list[list[Block]] = [
        [
            Drawing(sign_figure(order.face, _PREVIEW_MM, typeface)),
            Paragraph(f"Face {order.face.id} × {len(order.sign_ids)}", small=True),
        ]
        for order in result.plan.schedule
    ]
    rows = [faces[start : start + _PREVIEWS_IN_A_ROW] for start in range(0, len(faces), _PREVIEWS_IN_A_ROW)]
    return [SideBySide(row, [WIDTH_MM / _PREVIEWS_IN_A_ROW] * len(row)) for row in rows]

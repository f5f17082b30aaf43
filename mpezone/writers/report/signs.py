"""The sign schedule and the faces: small in the report, and a page each for printing."""

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, KeepTogether, NextPageTemplate, PageBreak

from mpezone.assess.result import Result
from mpezone.writers.gis.features import Layout
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import Cell, heading, items, side_by_side, table, text
from mpezone.writers.pdf.document import WIDTH_MM, pdf_bytes
from mpezone.writers.pdf.sign import SignFlowable
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.phrases import position_text

_PREVIEW_MM, _PREVIEWS_IN_A_ROW = 54, 3


def signs_pdf(result: Result) -> bytes:
    return pdf_bytes(result.site, "Signs", lambda: _printable(result), bare_start=bool(result.plan.schedule))


def sign_tables(result: Result) -> list[Flowable]:
    """How many of each face to make, and where each sign goes."""
    plan, units = result.plan, result.site.units
    orders = []
    for order in plan.schedule:
        style = CATEGORIES[order.face.category]
        word = Cell(order.face.signal_word, colour=style.text_colour, fill=style.colour)
        line = order.face.hazard + (" (This sign is optional.)" if order.face.category == 1 else "")
        orders.append([order.face.id, word, line, str(len(order.sign_ids))])
    places = [
        [sign.id, sign.face.id, sign.surface, sign.location, position_text(sign.position_m, units)]
        for sign in plan.signs
    ]
    return [
        table([("Face", "<12"), ("Signal word", "^27"), ("Main line", "<117"), ("Number", ">18")], orders),
        table(
            [("Sign", "<12"), ("Face", "<12"), ("Surface", "<38"), ("Where", "<82"), (f"East, north ({units})", ">30")],
            places,
        ),
    ]


def face_previews(result: Result) -> list[Flowable]:
    faces = [
        [
            SignFlowable(order.face, _PREVIEW_MM * mm),
            text(f"Face {order.face.id} × {len(order.sign_ids)}", blocks.SMALL),
        ]
        for order in result.plan.schedule
    ]
    rows = [faces[start : start + _PREVIEWS_IN_A_ROW] for start in range(0, len(faces), _PREVIEWS_IN_A_ROW)]
    first, *rest = (side_by_side(row, [WIDTH_MM / _PREVIEWS_IN_A_ROW] * len(row)) for row in rows)
    about = text("The command mpezone signs prints these at the size of a page.")
    return [KeepTogether([text("Sign faces", blocks.HEADING), about, first]), *rest]


def _printable(result: Result) -> list[Flowable]:
    schedule = result.plan.schedule
    story: list[Flowable] = []
    for order in schedule:
        story += [
            SignFlowable(order.face, WIDTH_MM * mm),
            text(f"Face {order.face.id}. Print {len(order.sign_ids)}.", blocks.SMALL.clone("trim", spaceBefore=8)),
            NextPageTemplate("text" if order is schedule[-1] else "bare"),
            PageBreak(),
        ]
    story.append(text(f"Signs for {result.site.name}", blocks.CHAPTER))
    story += sign_tables(result) if schedule else [text("This site needs no signs.")]
    return [*story, *heading("Basis"), *items(Layout(result.site, (), result.notes).remarks)]

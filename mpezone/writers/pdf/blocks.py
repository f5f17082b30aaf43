"""Headings, paragraphs, lists and tables in the house style. Every string is set as plain text, never as markup."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from matplotlib.figure import Figure
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, Paragraph, Table

from mpezone.assess.compliance.categories import Category
from mpezone.writers.pdf.document import GREY, INK, NAVY, RULE, SHADE, WIDTH_MM
from mpezone.writers.pdf.figure import PdfFigure
from mpezone.writers.plots.fonts import BOLD, REGULAR, lettered
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.phrases import shortened

GOOD, BAD = CATEGORIES[1].colour, "#b3261e"
TABLE_PT = 7.4
_MOST_LETTERS_PER_MM = 10  # of a cell's width: about 15 lines, so that no row outgrows a page

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=8.8, leading=12.6, textColor=INK, spaceAfter=5, allowWidows=0)
SMALL = BODY.clone("small", fontSize=7.2, leading=10, textColor=GREY, spaceBefore=2, spaceAfter=7)
CHAPTER = BODY.clone("chapter", fontName=BOLD, fontSize=13, leading=17, textColor=NAVY, spaceBefore=16, spaceAfter=6)
HEADING = CHAPTER.clone("heading", fontSize=9.6, leading=13, spaceBefore=10, spaceAfter=4)
_ITEM = BODY.clone("item", leftIndent=20, spaceAfter=3, bulletFontName=REGULAR, bulletFontSize=8.8)
_ALIGNMENTS = {"<": TA_LEFT, ">": TA_RIGHT, "^": TA_CENTER}
_UNBROKEN = re.compile(r"(?<=[\d)]) (?=(m|ft|m²|ft²|W|kW|mW|MHz|dB|dBi|min)(?!\w))|(?<=\d,) (?=-?[\d.]+\))")


class Cell(NamedTuple):
    """A table cell that stands out."""

    text: str
    bold: bool = True
    colour: str | None = None
    fill: str | None = None


Row = Sequence[str | Cell | Flowable]


def category_cell(category: Category) -> Cell:
    style = CATEGORIES[category]
    return Cell(str(category), colour=style.text_colour, fill=style.colour)


def text(words: str, style: ParagraphStyle = BODY, *, bullet: str | None = None) -> Paragraph:
    """A paragraph. A number stays on one line with its unit, and so does a pair of coordinates."""
    return Paragraph(_UNBROKEN.sub("\u00a0", escape(lettered(words))), style, bulletText=bullet)


def heading(words: str, *, room_mm: float = 28) -> list[Flowable]:
    """A heading, on a new page unless ``room_mm`` is left on this one."""
    return [CondPageBreak(room_mm * mm), text(words, HEADING)]


def items(sentences: Iterable[str], *, numbered: bool = False) -> list[Flowable]:
    return [text(each, _ITEM, bullet=f"{index}." if numbered else "•") for index, each in enumerate(sentences, 1)]


def figure(drawing: Figure, caption: str, *, after: Sequence[Flowable] = ()) -> Flowable:
    """A drawing with its caption, on one page with whatever it comes ``after``."""
    return KeepTogether([*after, PdfFigure(drawing), text(caption, SMALL)])


def table(columns: Sequence[tuple[str, str]], rows: Iterable[Row], *, width_mm: float = WIDTH_MM) -> Table:
    """A table that may run over pages. A column is a title and a form: its alignment and relative width, as in ">12".

    Without titles it is a plain list of pairs. A row of one cell is a subheading across the table.
    """
    titled = any(title for title, _ in columns)
    lines: list[Row] = [*([[Cell(title) for title, _ in columns]] if titled else []), *rows]
    shares = [float(form[1:]) for _, form in columns]
    widths_mm = [width_mm * share / sum(shares) for share in shares]
    rules: list[tuple[Any, ...]] = [
        ("FONT", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2.2) for side in ("TOP", "BOTTOM")),
    ]
    if titled:
        rules += [("BACKGROUND", (0, 0), (-1, 0), SHADE), ("LINEBELOW", (0, 0), (-1, 0), 0.7, NAVY)]
        rules += [("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    cells = []
    for y, line in enumerate(lines):
        if len(line) == 1 < len(columns):
            rules += [("SPAN", (0, y), (-1, y)), ("NOSPLIT", (0, y), (-1, min(y + 1, len(lines) - 1)))]
        fills = [(x, cell.fill) for x, cell in enumerate(line) if isinstance(cell, Cell) and cell.fill]
        rules += [("BACKGROUND", (x, y), (x, y), HexColor(fill)) for x, fill in fills]
        rooms_mm = widths_mm if len(line) > 1 else [width_mm]
        row = [_cell(cell, form[0], room) for cell, (_, form), room in zip(line, columns, rooms_mm, strict=False)]
        cells.append(row + [""] * (len(columns) - len(row)))
    widths = [each * mm for each in widths_mm]
    return Table(cells, widths, style=rules, repeatRows=int(titled), spaceBefore=2, spaceAfter=6, splitInRow=150)


def pairs(rows: Iterable[tuple[str, str | None]]) -> Table:
    """Names and values. A pair with no value is left out."""
    return table([("", "<24"), ("", "<76")], [[Cell(name), value] for name, value in rows if value])


def side_by_side(blocks: Sequence[Any], widths_mm: Sequence[float]) -> Table:
    """Blocks, or lists of blocks, in one row."""
    rules = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    style = [*rules, ("VALIGN", (0, 0), (-1, -1), "TOP"), ("FONT", (0, 0), (-1, -1), REGULAR)]
    return Table([list(blocks)], [width * mm for width in widths_mm], style=style, hAlign="LEFT", spaceAfter=4)


def _cell(content: str | Cell | Flowable, alignment: str, width_mm: float) -> Flowable:
    if isinstance(content, Flowable):
        return content
    cell = content if isinstance(content, Cell) else Cell(content, bold=False)
    style = ParagraphStyle(
        "cell", fontName=BOLD if cell.bold else REGULAR, fontSize=TABLE_PT - 0.4 * cell.bold, leading=TABLE_PT * 1.3,
        alignment=_ALIGNMENTS[alignment], textColor=HexColor(cell.colour) if cell.colour else INK,
    )  # fmt: skip
    return text(shortened(cell.text, int(width_mm * _MOST_LETTERS_PER_MM)), style)

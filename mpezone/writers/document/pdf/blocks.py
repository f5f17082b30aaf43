"""A document's blocks as reportlab's flowables, in the house style."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any, assert_never

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, HRFlowable, KeepTogether, Spacer

from mpezone.writers.document.content import (
    GREY,
    INK,
    NAVY,
    RULE,
    SHADE,
    WIDTH_MM,
    Alignment,
    Banner,
    Block,
    Cell,
    Contents,
    Cover,
    Document,
    Drawing,
    Form,
    Heading,
    Items,
    PageBreak,
    Paragraph,
    Photograph,
    SideBySide,
    Table,
)
from mpezone.writers.document.pdf.figure import PdfFigure
from mpezone.writers.document.pdf.pages import PageOf
from mpezone.writers.document.pdf.text import Style, Text
from mpezone.writers.plots.fonts import REGULAR, Typeface
from mpezone.writers.plots.pictures import fitted
from mpezone.writers.text.phrases import shortened

_BODY = Style(size=8.8, leading=12.6, after=5)
_SMALL = Style(size=7.2, leading=10, colour=GREY, before=2, after=7)
_ITEM = replace(_BODY, indent=18, after=3)
_CELL = Style(size=7.4, leading=9.6)
_HEADINGS = {
    1: Style(size=13, leading=17, bold=True, colour=NAVY, before=18, after=6),
    2: Style(size=10, leading=13, bold=True, colour=NAVY, before=11, after=4),
    3: Style(size=8.8, leading=12, bold=True, colour=NAVY, before=8, after=3),
}
_ROOM_BELOW_HEADING_MM = {1: 48, 2: 30, 3: 24}  # with less left on the page, a heading starts the next
_MOST_ROWS_UNSPLIT = 8
_MOST_LETTERS_PER_MM = 10  # of a cell's width: about 15 lines, so that no row outgrows a page
_LONGEST_COVER_LINE = 160  # letters
_GUTTER_MM = 3

Rule = tuple[Any, ...]  # a command of a reportlab table style


class Story:
    """Turns one document into flowables, and numbers its figures on the way."""

    def __init__(self, document: Document) -> None:
        self._document, self._typeface = document, Typeface(document.font)
        self._figure_numbers, self._chapter_numbers = count(1), count()

    def flowables(self) -> list[Flowable]:
        """Return the whole document. A heading stays on the page of what it introduces."""
        story = self._cover(self._document.cover) if self._document.cover else []
        lead: list[Block] = []  # headings, and at most one paragraph after each
        for block in self._document.blocks:
            follows_heading = bool(lead) and isinstance(lead[-1], Heading)
            if isinstance(block, Heading) and lead and not follows_heading and block.level <= _level(lead):
                story += self._passage(lead)
                lead = []
            lead.append(block)
            if not (isinstance(block, Heading) or (isinstance(block, Paragraph) and follows_heading)):
                story += self._passage(lead)
                lead = []
        return story + self._passage(lead)

    def _passage(self, blocks: Sequence[Block]) -> list[Flowable]:
        flowables = self._column(blocks, WIDTH_MM)
        if blocks and _stays_whole(blocks[-1]):
            return [KeepTogether(flowables)]
        if blocks and isinstance(blocks[0], Heading):
            return [CondPageBreak(_ROOM_BELOW_HEADING_MM[blocks[0].level] * mm), *flowables]
        return flowables

    def _column(self, blocks: Sequence[Block], width_mm: float) -> list[Flowable]:
        return [flowable for block in blocks for flowable in self._block(block, width_mm)]

    def _block(self, block: Block, width_mm: float) -> list[Flowable]:
        match block:
            case Heading():
                heading = self._text(block.line, _HEADINGS[block.level])
                if block.level == 1:
                    heading.bookmark = f"chapter-{next(self._chapter_numbers)}"
                return [heading]
            case Paragraph():
                return [self._text(block.text, _SMALL if block.small else _BODY)]
            case Items():
                return [
                    self._text(sentence, _ITEM, f"{number}." if block.numbered else "•")
                    for number, sentence in enumerate(block.sentences, 1)
                ]
            case Banner():
                return self._banner(block)
            case Table():
                return [self._table(block, width_mm)]
            case Drawing():
                return [PdfFigure(block.figure), *self._caption(block.caption)]
            case Photograph():
                stream, (across_mm, down_mm) = fitted(block.picture, block.box_mm)
                return [
                    platypus.Image(stream, across_mm * mm, down_mm * mm, hAlign="LEFT"),
                    *self._caption(block.caption),
                ]
            case SideBySide():
                pairs = zip(block.columns, block.widths_mm, strict=True)
                return [
                    _row([self._column(blocks, each_mm - _GUTTER_MM) for blocks, each_mm in pairs], block.widths_mm)
                ]
            case Form():
                return [self._form(block)]
            case Contents():
                return [self._contents()]
            case PageBreak():
                return [platypus.PageBreakIfNotEmpty()]
            case _:
                assert_never(block)

    def _text(self, text: str, style: Style, bullet: str = "") -> Text:
        return Text(text, style, self._typeface, bullet)

    def _caption(self, caption: str | None) -> list[Flowable]:
        return [] if caption is None else [self._text(f"Figure {next(self._figure_numbers)}. {caption}", _SMALL)]

    def _cover(self, cover: Cover) -> list[Flowable]:
        name = shortened(self._document.subject, _LONGEST_COVER_LINE)
        address = shortened(cover.address or "", _LONGEST_COVER_LINE)
        page = [
            *(self._block(cover.logo, WIDTH_MM) if cover.logo else []),
            Spacer(0, (12 if cover.logo else 26) * mm),
            self._text(self._document.title, Style(size=14, leading=18, colour=GREY, after=6)),
            self._text(name, Style(size=25, leading=30, bold=True, colour=NAVY, after=4)),
            *([self._text(address, Style(size=11, leading=15, colour=GREY))] if address else []),
            HRFlowable(width="100%", thickness=1.5, color=HexColor(NAVY), spaceBefore=10, spaceAfter=14),
        ]
        for block in cover.blocks:
            page += [*self._block(block, WIDTH_MM), Spacer(0, 5 * mm)]
        return [platypus.KeepInFrame(0, 0, page, mode="shrink", fakeWidth=False), platypus.PageBreak()]

    def _banner(self, banner: Banner) -> list[Flowable]:
        bar = Style(size=13, leading=16, bold=True, colour=banner.text_colour, fill=banner.colour, padding=7)
        box = Style(size=9.4, leading=13.4, fill=SHADE, padding=7)
        paragraphs = [self._text(paragraph, box) for paragraph in banner.paragraphs]
        return [self._text(banner.title, bar), *paragraphs, Spacer(0, 7)]

    def _table(self, table: Table, width_mm: float) -> Flowable:
        widths_mm, rows = table.widths_mm(width_mm), table.cells()
        rules = _ruled_rows()
        if table.has_header:
            rules += [("LINEBELOW", (0, 0), (-1, 0), 0.7, HexColor(NAVY)), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
        grid = []
        for y, row in enumerate(rows):
            is_subheading = len(row) == 1 < len(table.columns)
            if is_subheading:
                rules += [("SPAN", (0, y), (-1, y)), ("NOSPLIT", (0, y), (-1, min(y + 1, len(rows) - 1)))]
            rules += [("BACKGROUND", (x, y), (x, y), HexColor(cell.fill)) for x, cell in enumerate(row) if cell.fill]
            texts: list[Text | str] = [
                self._cell(cell, column.alignment, width_mm if is_subheading else room_mm)
                for cell, column, room_mm in zip(row, table.columns, widths_mm, strict=False)
            ]
            grid.append(texts + [""] * (len(table.columns) - len(row)))
        widths = [each * mm for each in widths_mm]
        return platypus.Table(grid, widths, style=rules, repeatRows=int(table.has_header), spaceBefore=2, spaceAfter=7)

    def _cell(self, cell: Cell, alignment: Alignment, width_mm: float) -> Text:
        size = _CELL.size - 0.4 if cell.bold else _CELL.size  # bold letters are wider
        style = replace(_CELL, size=size, bold=cell.bold, colour=cell.colour or INK, alignment=alignment)
        return self._text(shortened(cell.text, int(width_mm * _MOST_LETTERS_PER_MM)), style)

    def _form(self, form: Form) -> Flowable:
        grid = [[self._text(label, _SMALL) for label in labels] for labels, _ in form.rows]
        rules = [*_top_aligned(), ("GRID", (0, 0), (-1, -1), 0.5, HexColor(GREY))]
        heights = [height_mm * mm for _, height_mm in form.rows]
        return platypus.Table(grid, WIDTH_MM * mm / len(grid[0]), heights, style=rules)

    def _contents(self) -> Flowable:
        rows = [
            [self._text(heading.number, _CELL), self._text(heading.text, _CELL), PageOf(f"chapter-{index}", _CELL)]
            for index, heading in enumerate(self._document.chapters)
        ]
        half = (len(rows) + 1) // 2
        first = platypus.Table(rows[:half], [8 * mm, 64 * mm, 10 * mm], style=_ruled_rows(), hAlign="LEFT")
        second = platypus.Table(rows[half:], [19 * mm, 56 * mm, 10 * mm], style=_ruled_rows(), hAlign="LEFT")
        return _row([[first], [second]], [89, 85])


def _level(lead: Sequence[Block]) -> int:
    """Return the level of the last heading among some blocks."""
    return next(block.level for block in reversed(lead) if isinstance(block, Heading))


def _stays_whole(block: Block) -> bool:
    if isinstance(block, Table):
        return len(block.rows) <= _MOST_ROWS_UNSPLIT
    return isinstance(block, Drawing | Photograph | SideBySide | Form | Contents)


def _top_aligned() -> list[Rule]:
    """The font is named though no cell uses it, or the PDF would refer to Helvetica, which is not embedded."""
    return [("FONT", (0, 0), (-1, -1), REGULAR), ("VALIGN", (0, 0), (-1, -1), "TOP")]


def _padding(across_pt: float, down_pt: float) -> list[Rule]:
    sides = {"LEFT": across_pt, "RIGHT": across_pt, "TOP": down_pt, "BOTTOM": down_pt}
    return [(f"{side}PADDING", (0, 0), (-1, -1), size_pt) for side, size_pt in sides.items()]


def _ruled_rows() -> list[Rule]:
    return [*_top_aligned(), *_padding(3, 2.2), ("LINEBELOW", (0, 0), (-1, -1), 0.3, HexColor(RULE))]


def _row(columns: Sequence[Sequence[Flowable]], widths_mm: Sequence[float]) -> Flowable:
    rules = [*_top_aligned(), *_padding(0, 0), ("RIGHTPADDING", (0, 0), (-2, -1), _GUTTER_MM * mm)]
    return platypus.Table([list(columns)], [each * mm for each in widths_mm], style=rules, hAlign="LEFT", spaceAfter=6)

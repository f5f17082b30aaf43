"""A document as an editable Word file, through python-docx: real headings, lists, tables, captions and pictures."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any, assert_never

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from mpezone.writers.archive import zip_bytes
from mpezone.writers.document.content import (
    GREY,
    INK,
    NAVY,
    PAPER_MM,
    RULE,
    SHADE,
    WIDTH_MM,
    Banner,
    Block,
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
from mpezone.writers.plots.pictures import fitted
from mpezone.writers.plots.scripts import direction_stretches
from mpezone.writers.text.phrases import printable, shortened

_FONT = "Arial"  # Word finds a font of its own for the scripts that this one lacks
_DRAWING_DPI = 220
_LONGEST_PROPERTY = 255  # letters in the file's title or author
_MOST_ROWS_UNSPLIT = 8
_GUTTER_MM = 3
_ALIGNMENTS = {"left": WD_ALIGN_PARAGRAPH.LEFT, "centre": WD_ALIGN_PARAGRAPH.CENTER, "right": WD_ALIGN_PARAGRAPH.RIGHT}
# Size, bold, colour, and the space before and after. Lengths are in points.
_PARAGRAPH_STYLES = {
    "Normal": (10, False, INK, 0, 6),
    "Title": (26, True, NAVY, 0, 8),
    "Subtitle": (14, False, GREY, 6, 8),
    "Heading 1": (15, True, NAVY, 18, 6),
    "Heading 2": (11.5, True, NAVY, 12, 4),
    "Heading 3": (10, True, NAVY, 8, 3),
    "Caption": (8, False, GREY, 2, 8),
    "Note": (8, False, GREY, 2, 8),
    "Table Text": (8, False, INK, 2, 2),
    "After Table": (3, False, INK, 0, 3),
    "Outcome": (14, True, INK, 6, 6),
    "toc 1": (9, False, INK, 0, 2),
    "Header": (8, False, GREY, 0, 0),
    "Footer": (8, False, GREY, 0, 0),
}


def docx_bytes(document: Document) -> bytes:
    """Write a document as a .docx file. It holds no date of its own, so the same document gives the same bytes."""
    writer = _Writer(document)
    if document.cover:
        writer.add_cover(document.cover)
    writer.add_blocks(writer.file, document.blocks, WIDTH_MM)
    writer.file.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as saved:
        return zip_bytes({name: saved.read(name) for name in saved.namelist()})


class _Writer:
    """Adds blocks to a parent: the file's body, or a cell of a table in it."""

    def __init__(self, document: Document) -> None:
        self.file: Any = docx.Document()
        self._document = document
        self._figure_numbers, self._chapter_numbers = count(1), count()
        self._starts_page = False
        self._set_styles()
        self._set_pages()
        self._set_properties()

    def add_cover(self, cover: Cover) -> None:
        if cover.logo:
            self._add_block(self.file, cover.logo, WIDTH_MM)
        self._add_paragraph(self.file, self._document.title, "Subtitle").paragraph_format.space_before = Mm(14)
        self._add_paragraph(self.file, self._document.subject, "Title")
        if cover.address:
            self._add_paragraph(self.file, cover.address, "Subtitle")
        self.add_blocks(self.file, cover.blocks, WIDTH_MM)
        self._starts_page = True

    def add_blocks(self, parent: Any, blocks: Sequence[Block], width_mm: float) -> None:
        for block in blocks:
            self._add_block(parent, block, width_mm)

    def _add_block(self, parent: Any, block: Block, width_mm: float) -> None:
        match block:
            case Heading():
                heading = self._add_paragraph(parent, block.line, f"Heading {block.level}")
                if block.level == 1:
                    _bookmark(heading, next(self._chapter_numbers))
            case Paragraph():
                self._add_paragraph(parent, block.text, "Note" if block.small else "Normal")
            case Items():
                self._add_items(parent, block)
            case Banner():
                self._add_banner(parent, block)
            case Table():
                self._add_table(parent, block, width_mm)
            case Drawing():
                block.figure.savefig(stream := io.BytesIO(), format="png", dpi=_DRAWING_DPI)
                self._add_picture(parent, stream, block.figure.get_figwidth() * 25.4, block.caption)
            case Photograph():
                stream, (across_mm, _) = fitted(block.picture, block.box_mm)
                self._add_picture(parent, stream, across_mm, block.caption)
            case SideBySide():
                self._add_side_by_side(parent, block)
            case Form():
                self._add_form(parent, block)
            case Contents():
                self._add_contents(parent)
            case PageBreak():
                self._starts_page = True
            case _:
                assert_never(block)

    def _add_paragraph(self, parent: Any, text: str, style: str) -> Any:
        paragraph = parent.add_paragraph()
        paragraph._p.style = self._style_ids[style]  # by id: python-docx searches every style for a name
        if self._starts_page:
            paragraph.paragraph_format.page_break_before, self._starts_page = True, False
        _add_text(paragraph, text)
        return paragraph

    def _add_items(self, parent: Any, items: Items) -> None:
        style = "List Number" if items.numbered else "List Bullet"
        list_id = self._new_list(style)
        for sentence in items.sentences:
            paragraph = self._add_paragraph(parent, sentence, style)
            paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = list_id

    def _new_list(self, style: str) -> int:
        """Return the id of a new list in a style, which counts from 1 again."""
        lists = self.file.part.numbering_part.element
        model = lists.num_having_numId(self.file.styles[style].element.pPr.numPr.numId.val)
        new = lists.add_num(model.abstractNumId.val)
        new.add_lvlOverride(ilvl=0).add_startOverride(1)
        return int(new.numId)

    def _add_banner(self, parent: Any, banner: Banner) -> None:
        bar, box = (row.cells[0] for row in self._add_grid(parent, 2, [WIDTH_MM]).rows)
        _shade(bar, banner.colour)
        _add_text(self._first_paragraph(bar, "Outcome"), banner.title, colour=banner.text_colour)
        _shade(box, SHADE)
        for text in banner.paragraphs:
            self._add_paragraph(box, text, "Normal").paragraph_format.space_before = Pt(6)
        _drop_first_paragraph(box)

    def _add_table(self, parent: Any, table: Table, width_mm: float) -> None:
        rows = table.cells()
        grid = self._add_grid(parent, len(rows), table.widths_mm(width_mm))
        grid.style = self._table_style
        if table.has_header:
            grid.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))
        for index, (grid_row, row) in enumerate(zip(grid.rows, rows, strict=True)):
            boxes = grid_row.cells
            is_subheading = len(row) == 1 < len(boxes)
            if is_subheading:
                boxes[0].merge(boxes[-1])
            leads = is_subheading or index == 0 or len(table.rows) <= _MOST_ROWS_UNSPLIT
            for box, cell, column in zip(boxes, row, table.columns, strict=False):
                paragraph = self._first_paragraph(box, "Table Text")
                paragraph.alignment = _ALIGNMENTS[column.alignment]
                paragraph.paragraph_format.keep_with_next = leads and index < len(rows) - 1
                _add_text(paragraph, cell.text, bold=cell.bold, colour=cell.colour)
                if cell.fill:
                    _shade(box, cell.fill)

    def _add_grid(self, parent: Any, rows: int, widths_mm: Sequence[float]) -> Any:
        """Add an empty table of fixed widths, none of whose rows breaks over a page."""
        grid = parent.add_table(rows, len(widths_mm))
        grid.autofit = False
        for column, width_mm in zip(grid.columns, widths_mm, strict=True):
            column.width = Mm(width_mm)
        for row in grid.rows:
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            for box, width_mm in zip(row.cells, widths_mm, strict=True):
                box.width = Mm(width_mm)
        if parent is self.file:  # Word joins two tables that have no paragraph between them
            self._add_paragraph(parent, "", "After Table")
        return grid

    def _first_paragraph(self, box: Any, style: str) -> Any:
        paragraph = box.paragraphs[0]
        paragraph._p.style = self._style_ids[style]
        return paragraph

    def _add_picture(self, parent: Any, stream: io.BytesIO, width_mm: float, caption: str | None) -> None:
        paragraph = self._add_paragraph(parent, "", "Normal")
        picture = paragraph.add_run().add_picture(stream, Mm(width_mm))
        if caption is not None:
            picture._inline.docPr.set("descr", printable(caption))
            paragraph.paragraph_format.keep_with_next = True
            below = self._add_paragraph(parent, "Figure ", "Caption")
            _add_field(below, "SEQ Figure \\* ARABIC", str(next(self._figure_numbers)))
            _add_text(below, f". {caption}")

    def _add_side_by_side(self, parent: Any, row: SideBySide) -> None:
        grid = self._add_grid(parent, 1, row.widths_mm)
        for box, blocks, width_mm in zip(grid.rows[0].cells, row.columns, row.widths_mm, strict=True):
            margins = _element("tcMar", _element("left", w=0, type="dxa"), _element("right", w=0, type="dxa"))
            box._tc.get_or_add_tcPr().append(margins)
            self.add_blocks(box, blocks, width_mm - _GUTTER_MM)
            _drop_first_paragraph(box)

    def _add_form(self, parent: Any, form: Form) -> None:
        columns = len(form.rows[0][0])
        grid = self._add_grid(parent, len(form.rows), [WIDTH_MM / columns] * columns)
        grid.style = "Table Grid"
        for row, (labels, height_mm) in zip(grid.rows, form.rows, strict=True):
            row.height = Mm(height_mm)
            for box, label in zip(row.cells, labels, strict=True):
                _add_text(self._first_paragraph(box, "Note"), label)

    def _add_contents(self, parent: Any) -> None:
        """Add a table of contents as Word's own field. Its page numbers come when the reader updates it."""
        chapters = self._document.chapters
        lines = [self._add_paragraph(parent, "", "toc 1") for _ in chapters]
        with _field(lines[0], lines[-1], 'TOC \\o "1-1" \\h'):
            for index, (line, chapter) in enumerate(zip(lines, chapters, strict=True)):
                _add_text(line, chapter.line)
                line.add_run().add_tab()
                _add_field(line, f"PAGEREF {_bookmark_name(index)} \\h", "")

    def _set_styles(self) -> None:
        styles = self.file.styles
        for name, (size_pt, bold, colour, before_pt, after_pt) in _PARAGRAPH_STYLES.items():
            if name not in styles:
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
            font, layout = styles[name].font, styles[name].paragraph_format
            styles[name].element.get_or_add_rPr()._remove_rFonts()  # or the theme's font would win
            font.name, font.size, font.bold, font.italic = _FONT, Pt(size_pt), bold, False
            font.color.rgb = RGBColor.from_string(colour[1:])
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before_pt), Pt(after_pt), 1.08
        for name in ("toc 1", "Header", "Footer"):
            stops = styles[name].paragraph_format.tab_stops
            stops.clear_all()
            leader = WD_TAB_LEADER.DOTS if name == "toc 1" else WD_TAB_LEADER.SPACES
            stops.add_tab_stop(Mm(WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, leader)
        self._table_style = styles.add_style("Report Table", WD_STYLE_TYPE.TABLE)
        rules = (_element(side, val="single", sz=4, color=RULE[1:]) for side in ("bottom", "insideH"))
        margins = (_element(side, w=60, type="dxa") for side in ("left", "right"))
        self._table_style.element.append(
            _element("tblPr", _element("tblBorders", *rules), _element("tblCellMar", *margins))
        )
        self._style_ids = {name: styles[name].style_id for name in (*_PARAGRAPH_STYLES, "List Number", "List Bullet")}

    def _set_pages(self) -> None:
        document, section = self._document, self.file.sections[0]
        width_mm, height_mm = PAPER_MM[document.paper]
        section.page_width, section.page_height = Mm(width_mm), Mm(height_mm)
        section.left_margin = section.right_margin = Mm((width_mm - WIDTH_MM) / 2)
        section.top_margin, section.bottom_margin = Mm(22), Mm(20)
        section.header_distance = section.footer_distance = Mm(11)
        section.different_first_page_header_footer = document.cover is not None
        head, foot = section.header.paragraphs[0], section.footer.paragraphs[0]
        _add_text(head, shortened(document.subject, 70))
        head.add_run(f"\t{document.title}")
        _add_text(foot, document.footer)
        foot.add_run("\tPage ")
        _add_field(foot, "PAGE", "1")
        foot.add_run(" of ")
        _add_field(foot, "NUMPAGES", "1")

    def _set_properties(self) -> None:
        """Replace what python-docx's template says of itself."""
        document, properties = self._document, self.file.core_properties
        properties._element.clear()
        properties.title = shortened(printable(f"{document.title}: {document.subject}"), _LONGEST_PROPERTY)
        properties.author = shortened(printable(document.author or ""), _LONGEST_PROPERTY)
        package = self.file.part.package
        for key in [key for key, link in package.rels.items() if link.reltype.endswith("/thumbnail")]:
            del package.rels[key]


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    """Return an element of Word's XML, for what python-docx has no call for."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def _add_text(paragraph: Any, text: str, *, bold: bool = False, colour: str | None = None) -> None:
    for stretch, right_to_left in direction_stretches(printable(text)):
        font = paragraph.add_run(stretch).font
        if right_to_left:
            font.rtl = True
        if bold:
            font.bold = True
        if colour:
            font.color.rgb = RGBColor.from_string(colour[1:])


def _shade(box: Any, colour: str) -> None:
    box._tc.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill=colour[1:]))


def _drop_first_paragraph(box: Any) -> None:
    """Remove the empty paragraph that a new cell starts with, once it holds another."""
    if len(box.paragraphs) > 1:
        box._tc.remove(box.paragraphs[0]._p)


def _bookmark_name(index: int) -> str:
    return f"_Toc{index:04}"


def _bookmark(paragraph: Any, index: int) -> None:
    paragraph.runs[0]._r.addprevious(_element("bookmarkStart", id=index, name=_bookmark_name(index)))
    paragraph._p.append(_element("bookmarkEnd", id=index))


@contextmanager
def _field(first: Any, last: Any, code: str) -> Iterator[None]:
    """Make what is added to some paragraphs the shown value of a field, which Word can compute again."""
    instruction = _element("instrText")
    instruction.text = code
    for part in (_element("fldChar", fldCharType="begin"), instruction, _element("fldChar", fldCharType="separate")):
        first.add_run()._r.append(part)
    yield
    last.add_run()._r.append(_element("fldChar", fldCharType="end"))


def _add_field(paragraph: Any, code: str, shown: str) -> None:
    with _field(paragraph, paragraph, code):
        paragraph.add_run(shown)

"""The pages of a PDF: paper, running head and foot, page numbers and bookmarks."""

import io

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from mpezone import __version__
from mpezone.writers.document.content import GREY, INK, RULE, WIDTH_MM, Document
from mpezone.writers.document.pdf.text import Style, Text, draw_line
from mpezone.writers.plots.fonts import REGULAR, Typeface
from mpezone.writers.text.phrases import printable

_TOP_MM, _BOTTOM_MM = 22, 19  # the margins above and below the text
_MARGINAL = Style(size=7, leading=9)
_NUMBER_PT = 10  # page numbers are stored at this size, and scaled where they are shown
_LAST_PAGE = "last-page"


class NumberingCanvas(Canvas):
    """A page number that is known only later is a PDF form, which is used first and defined afterwards."""

    def define_number(self, name: str, number: int, colour: str, *, from_right: bool) -> None:
        self.beginForm(name, -40, -10, 40, 20)
        self.setFont(REGULAR, _NUMBER_PT)
        self.setFillColor(HexColor(colour))
        (self.drawRightString if from_right else self.drawString)(0, 0, str(number))
        self.endForm()

    def show_number(self, name: str, x: float, y: float, size_pt: float) -> None:
        self.saveState()
        self.translate(x, y)
        self.scale(size_pt / _NUMBER_PT, size_pt / _NUMBER_PT)
        self.doForm(name)
        self.restoreState()

    def save(self) -> None:
        self.define_number(_LAST_PAGE, self.getPageNumber() - 1, GREY, from_right=False)
        super().save()


class PageOf(Flowable):
    """The number of the page that a bookmark falls on, aligned to the right, as a link to it."""

    def __init__(self, bookmark: str, style: Style) -> None:
        super().__init__()
        self._target, self._style = bookmark, style

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width, self.height = width, self._style.leading
        return self.width, self.height

    def draw(self) -> None:
        self.canv.show_number(self._target, self.width, self.height / 2 - 0.33 * self._style.size, self._style.size)
        self.canv.linkRect("", self._target, (0, 0, self.width, self.height), relative=1, thickness=0)


class Pages(BaseDocTemplate):
    """One column of text on every page."""

    def __init__(self, buffer: io.BytesIO, document: Document) -> None:
        width, height = LETTER if document.paper == "Letter" else A4
        super().__init__(
            buffer, pagesize=(width, height), title=printable(f"{document.title}: {document.subject}"),
            author=printable(document.author or ""), subject=document.title, creator=f"mpezone {__version__}",
            invariant=True, initialFontName=REGULAR, lang="en",
        )  # fmt: skip
        self._document, self._typeface = document, Typeface(document.font)
        self._left = (width - WIDTH_MM * mm) / 2
        frame = Frame(self._left, _BOTTOM_MM * mm, WIDTH_MM * mm, height - (_TOP_MM + _BOTTOM_MM) * mm, 0, 0, 0, 0)
        self.addPageTemplates([PageTemplate("page", [frame], onPage=self._draw_margins)])

    def afterFlowable(self, flowable: Flowable) -> None:
        if isinstance(flowable, Text) and flowable.bookmark:
            self.canv.bookmarkHorizontal(flowable.bookmark, 0, self.frame._y + flowable.height + 20)
            self.canv.addOutlineEntry(printable(flowable.text), flowable.bookmark)
            self.canv.define_number(flowable.bookmark, self.page, INK, from_right=True)

    def _draw_margins(self, canvas: NumberingCanvas, _: BaseDocTemplate) -> None:
        if self.page <= self._document.bare_pages:
            return
        left, right, top = self._left, self._left + WIDTH_MM * mm, self.pagesize[1] - 14 * mm
        canvas.saveState()
        canvas.setFillColor(HexColor(GREY))
        canvas.setStrokeColor(HexColor(RULE))
        canvas.setLineWidth(0.5)
        self._draw_clipped(canvas, self._document.subject, top, width_mm=105)
        canvas.line(left, top - 2 * mm, right, top - 2 * mm)
        canvas.line(left, 15 * mm, right, 15 * mm)
        self._draw_clipped(canvas, self._document.footer, 11 * mm, width_mm=145)
        canvas.setFont(REGULAR, _MARGINAL.size)
        canvas.drawRightString(right, top, self._document.title)
        canvas.drawRightString(right - 4 * mm, 11 * mm, f"Page {self.page} of ")
        canvas.show_number(_LAST_PAGE, right - 4 * mm, 11 * mm, _MARGINAL.size)
        canvas.restoreState()

    def _draw_clipped(self, canvas: Canvas, text: str, y: float, *, width_mm: float) -> None:
        """Draw as much of a text as fits on one line."""
        first, *rest = self._typeface.wrap(text[:300], width_mm * mm / _MARGINAL.size)
        draw_line(canvas, self._typeface.runs(f"{first}…" if rest else first), self._left, y, _MARGINAL)

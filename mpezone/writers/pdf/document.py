"""The page of every PDF: paper, typeface, running head, page numbers and bookmarks."""

import io
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, registerFontFamily, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from mpezone import __version__
from mpezone.site.model import Site
from mpezone.writers.plots.fonts import BOLD, REGULAR, font_path, lettered

WIDTH_MM = 174.0
NAVY, INK, GREY, RULE, SHADE = map(HexColor, ("#16324f", "#1c2733", "#5b6672", "#c9d0d7", "#eef2f6"))

_FONTS_IN_USE = threading.Lock()  # reportlab's font objects are shared, and keep state while they are embedded


def pdf_bytes(site: Site, title: str, story: Callable[[], list[Flowable]], *, bare_start: bool = False) -> bytes:
    """Lay out a story on A4, or on US Letter for a site in feet. Bare pages have no running head or foot."""
    with _FONTS_IN_USE:
        _register_fonts()
    blocks, buffer = story(), io.BytesIO()
    with _FONTS_IN_USE:
        _Document(buffer, site, title, bare_start).build(blocks, canvasmaker=_Canvas)
    return buffer.getvalue()


class PageOf(Flowable):
    """The number of the page that a bookmark falls on, aligned to the right."""

    def __init__(self, bookmark: str, size_pt: float) -> None:
        super().__init__()
        self._bookmark, self._size_pt = bookmark, size_pt

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width, self.height = width, self._size_pt * 1.3
        return self.width, self.height

    def draw(self) -> None:
        self.canv.translate(self.width, self._size_pt * 0.3)
        self.canv.scale(self._size_pt / 10, self._size_pt / 10)
        self.canv.doForm(self._bookmark)


@cache
def _register_fonts() -> None:
    for name in (REGULAR, BOLD):
        registerFont(TTFont(name, font_path(name)))
    registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)


class _Canvas(Canvas):
    """Page numbers that are known only later are forms, filled in once the last page is set."""

    def number_form(self, name: str, number: int, colour: Any, *, from_right: bool) -> None:
        self.beginForm(name, -40, -10, 40, 20)
        self.setFont(REGULAR, 10)
        self.setFillColor(colour)
        (self.drawRightString if from_right else self.drawString)(0, 0, str(number))
        self.endForm()

    def save(self) -> None:
        self.number_form("last-page", self.getPageNumber() - 1, GREY, from_right=False)
        super().save()


class _Document(BaseDocTemplate):
    def __init__(self, buffer: io.BytesIO, site: Site, title: str, bare_start: bool) -> None:
        width, height = LETTER if site.units == "ft" else A4
        super().__init__(
            buffer, pagesize=(width, height), title=f"{title}: {lettered(site.name)}", author="", subject=title,
            creator=f"mpezone {__version__}", invariant=True, initialFontName=REGULAR, lang="en",
        )  # fmt: skip
        self._site, self._heading, self._left = site, title, (width - WIDTH_MM * mm) / 2
        frame = Frame(self._left, 19 * mm, WIDTH_MM * mm, height - 41 * mm, 0, 0, 0, 0)
        templates = [PageTemplate("text", [frame], onPage=self._furnish), PageTemplate("bare", [frame])]
        self.addPageTemplates(templates[::-1] if bare_start else templates)

    def afterFlowable(self, flowable: Flowable) -> None:
        if bookmark := getattr(flowable, "bookmark", None):
            self.canv.bookmarkHorizontal(bookmark, 0, self.frame._y + flowable.height + 20)
            self.canv.addOutlineEntry(flowable.getPlainText(), bookmark)
            self.canv.number_form(bookmark, self.page, INK, from_right=True)

    def _furnish(self, canvas: Canvas, _: BaseDocTemplate) -> None:
        left, right, top = self._left, self._left + WIDTH_MM * mm, self.pagesize[1] - 14 * mm
        canvas.saveState()
        canvas.setFont(REGULAR, 7)
        canvas.setFillColor(GREY)
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        if self.page > 1:
            name = lettered(self._site.name)[:200]
            while stringWidth(name, REGULAR, 7) > 105 * mm:
                name = name[:-2] + "…"
            canvas.drawString(left, top, name)
            canvas.drawRightString(right, top, self._heading)
            canvas.line(left, top - 2 * mm, right, top - 2 * mm)
        digest = f" · inputs {self._site.digest[:12]}" if self._site.digest else ""
        canvas.line(left, 15 * mm, right, 15 * mm)
        canvas.drawString(left, 11 * mm, f"mpezone {__version__}{digest} · A prediction, not a certification")
        canvas.drawRightString(right - 4 * mm, 11 * mm, f"Page {self.page} of ")
        canvas.translate(right - 4 * mm, 11 * mm)
        canvas.scale(0.7, 0.7)
        canvas.doForm("last-page")
        canvas.restoreState()

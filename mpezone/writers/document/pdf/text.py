"""Plain text on a PDF page, in any script.

reportlab's own paragraphs read markup, use one font, and neither join letters nor run from right to left.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from matplotlib.transforms import Affine2D
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas
from reportlab.platypus import Flowable

from mpezone.writers.document.content import INK, Alignment
from mpezone.writers.document.pdf.figure import canvas_path
from mpezone.writers.plots.fonts import BOLD, REGULAR, Run, Typeface, font_path

_UNSEEN_FONT = "Unseen"  # every letter is a blank: it lies over shaped text, so that this can be searched and copied
_INVISIBLE = 3  # the PDF's text rendering mode that paints nothing
_SHARE_LEFT_OF_LINE = {"left": 0.0, "centre": 0.5, "right": 1.0}
_LEAST_LINES = 2  # of a paragraph, on either side of a page break


@dataclass(frozen=True)
class Style:
    """How a paragraph is set. Lengths are in points."""

    size: float
    leading: float
    bold: bool = False
    colour: str = INK
    alignment: Alignment = "left"
    before: float = 0.0
    after: float = 0.0
    indent: float = 0.0
    fill: str | None = None
    padding: float = 0.0  # between the text and the edge of its fill


class Text(Flowable):
    """A paragraph, which may run over pages. A ``bullet`` stands in its indent."""

    width: float

    def __init__(self, text: str, style: Style, typeface: Typeface, bullet: str = "") -> None:
        super().__init__()
        self.text, self._style, self._typeface, self._bullet = text, style, typeface, bullet
        self.spaceBefore, self.spaceAfter = style.before, style.after
        self.bookmark: str | None = None
        self._lines: Sequence[str] = ()

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        style = self._style
        if not self._lines or width != self.width:
            room_em = (width - style.indent - 2 * style.padding) / style.size
            self._lines = self._typeface.wrap(self.text, room_em, bold=style.bold)
        self.width, self.height = width, len(self._lines) * style.leading + 2 * style.padding
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        self.wrap(width, height)
        fitting = int((height - 2 * self._style.padding) / self._style.leading)
        count = min(fitting, len(self._lines) - _LEAST_LINES)
        if count < _LEAST_LINES:
            return []
        first = Text(self.text, replace(self._style, after=0), self._typeface, self._bullet)
        rest = Text(self.text, replace(self._style, before=0), self._typeface)
        first._lines, rest._lines = self._lines[:count], self._lines[count:]
        first.width = rest.width = width
        first.bookmark = self.bookmark
        return [first, rest]

    def draw(self) -> None:
        style, canvas = self._style, self.canv
        if style.fill:
            canvas.setFillColor(HexColor(style.fill))
            canvas.rect(0, 0, self.width, self.height, stroke=0, fill=1)
        canvas.setFillColor(HexColor(style.colour))
        baseline = self.height - style.padding - style.leading / 2 - 0.33 * style.size
        if self._bullet:
            draw_line(canvas, self._typeface.runs(self._bullet), 0, baseline, style)
        start = style.indent + style.padding
        for line in self._lines:
            runs = self._typeface.runs(line, bold=style.bold)
            spare = self.width - style.padding - start - style.size * sum(run.width_em for run in runs)
            draw_line(canvas, runs, start + spare * _SHARE_LEFT_OF_LINE[style.alignment], baseline, style)
            baseline -= style.leading


def draw_line(canvas: Canvas, runs: Sequence[Run], x: float, y: float, style: Style) -> None:
    """Draw one line in the canvas's fill colour, from the start of its baseline."""
    for run in runs:
        if run.outline is None:
            canvas.setFont(BOLD if style.bold else REGULAR, style.size)
            canvas.drawString(x, y, run.text)
        else:
            outline = canvas_path(canvas, run.outline, Affine2D().scale(style.size).translate(x, y))
            canvas.drawPath(outline, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
            _draw_unseen(canvas, run, x, y, style.size)
        x += run.width_em * style.size


@cache
def register_fonts() -> None:
    """Make the fonts known to reportlab, once in a process."""
    for name in (REGULAR, BOLD):
        registerFont(TTFont(name, font_path(name)))
    unseen = TTFont(_UNSEEN_FONT, font_path("DejaVuSansMono"))
    unseen.face.charToGlyph = dict.fromkeys(range(0x10000), unseen.face.charToGlyph[ord(" ")])
    unseen.face.charWidths = {}  # so that every letter has the default width
    registerFont(unseen)


def _draw_unseen(canvas: Canvas, run: Run, x: float, y: float, size: float) -> None:
    letters = run.text[::-1] if run.right_to_left else run.text  # a PDF holds text in the order in which it is seen
    canvas.saveState()
    text = canvas.beginText(x, y)
    text.setFont(_UNSEEN_FONT, size)
    text.setTextRenderMode(_INVISIBLE)
    text.setHorizScale(100 * run.width_em / stringWidth(letters, _UNSEEN_FONT, 1))
    text.textOut(letters)
    canvas.drawText(text)
    canvas.restoreState()

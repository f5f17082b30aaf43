"""One sign face, drawn at any size: the signal word in its colour, the radio-frequency symbol and the wording."""

from reportlab.lib.colors import HexColor, black, white
from reportlab.lib.enums import TA_CENTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph

from mpezone.assess.mitigation.signs import SignFace
from mpezone.writers.pdf.blocks import text
from mpezone.writers.plots.fonts import BOLD, REGULAR
from mpezone.writers.text.categories import CATEGORIES

# The face is designed on a 100 × 130 grid.
_HEIGHT, _HEADER, _MARGIN, _WORDS_TOP = 130, 21, 6, 70


class SignFlowable(Flowable):
    """A face ``width_pt`` wide."""

    def __init__(self, face: SignFace, width_pt: float) -> None:
        super().__init__()
        self._face, self.width, self.height = face, width_pt, width_pt * _HEIGHT / 100

    def draw(self) -> None:
        canvas, style = self.canv, CATEGORIES[self._face.category]
        canvas.scale(self.width / 100, self.width / 100)
        canvas.setFillColor(HexColor(style.colour))
        canvas.roundRect(2, _HEIGHT - _HEADER - 2, 96, _HEADER, 1.8, stroke=0, fill=1)
        canvas.setLineWidth(0.7)
        canvas.roundRect(0.35, 0.35, 99.3, _HEIGHT - 0.7, 3.2)
        _signal_word(canvas, self._face)
        _symbol(canvas, HexColor(CATEGORIES[3].colour) if self._face.category > 2 else white)
        _wording(canvas, self._face)


def _triangle(canvas: Canvas, x: float, y: float, side: float) -> None:
    path = canvas.beginPath()
    path.moveTo(x - side / 2, y)
    path.lineTo(x + side / 2, y)
    path.lineTo(x, y + side * 0.866)
    path.close()
    canvas.setLineJoin(1)
    canvas.drawPath(path, stroke=1, fill=1)


def _signal_word(canvas: Canvas, face: SignFace) -> None:
    """The safety alert symbol goes with CAUTION and WARNING only."""
    style, size = CATEGORIES[face.category], 12.5 if len(face.signal_word) < 9 else 11
    alert = 17 if face.category > 2 else 0
    left, base = (100 - stringWidth(face.signal_word, BOLD, size) - alert) / 2, _HEIGHT - 2 - _HEADER / 2 - size * 0.365
    canvas.setFillColor(HexColor(style.text_colour))
    canvas.setFont(BOLD, size)
    canvas.drawString(left + alert, base, face.signal_word)
    if alert:
        _triangle(canvas, left + 6.5, base - 0.6, 12.5)
        canvas.setFillColor(HexColor(style.colour))
        canvas.setFont(BOLD, 8.6)
        canvas.drawCentredString(left + 6.5, base + 0.6, "!")


def _symbol(canvas: Canvas, background: object) -> None:
    """A mast that sends waves to both sides, in a triangle."""
    x, base, side = 50, 73.5, 35
    canvas.setFillColor(background)
    canvas.setLineWidth(1.9)
    _triangle(canvas, x, base, side)
    y = base + 11.6
    canvas.setFillColor(black)
    canvas.circle(x, y, 1.5, stroke=0, fill=1)
    mast = canvas.beginPath()
    mast.moveTo(x, y)
    mast.lineTo(x - 2.4, base + 2.4)
    mast.lineTo(x + 2.4, base + 2.4)
    canvas.drawPath(mast, stroke=0, fill=1)
    canvas.setLineWidth(0.85)
    for radius in (3.0, 4.8, 6.6):
        for start_deg in (-42, 138):
            canvas.arc(x - radius, y - radius, x + radius, y + radius, start_deg, 84)


def _paragraphs(face: SignFace, size: float) -> list[Paragraph]:
    plain = ParagraphStyle("sign", fontName=REGULAR, fontSize=size, leading=size * 1.25, spaceAfter=size * 0.6)
    main = plain.clone("main", fontName=BOLD, fontSize=size * 1.35, leading=size * 1.6, alignment=TA_CENTER)
    item = plain.clone(
        "item", leftIndent=size * 1.1, bulletFontName=REGULAR, bulletFontSize=size, spaceAfter=size * 0.35
    )
    contact = plain.clone("contact", fontName=BOLD, spaceBefore=size * (0.5 if face.contact else 1.2), spaceAfter=0)
    return [
        text(face.hazard, main),
        text(face.source, plain.clone("source", alignment=TA_CENTER)),
        *(text(instruction, item, bullet="•") for instruction in face.instructions),
        text(f"Contact: {face.contact or '_' * int(125 / max(size, 3))}", contact),
    ]


def _wording(canvas: Canvas, face: SignFace) -> None:
    """Set the wording as large as fits."""
    size, width = 4.4, 100 - 2 * _MARGIN
    while True:
        paragraphs = _paragraphs(face, size)
        heights = [each.getSpaceBefore() + each.wrap(width, _HEIGHT)[1] for each in paragraphs]
        if sum(heights) + sum(each.getSpaceAfter() for each in paragraphs) <= _WORDS_TOP - _MARGIN:
            break
        size *= 0.95
    y = _WORDS_TOP - 1.0
    for paragraph, height in zip(paragraphs, heights, strict=True):
        paragraph.drawOn(canvas, _MARGIN, y - height)
        y -= height + paragraph.getSpaceAfter()

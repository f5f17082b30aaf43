"""One sign face, drawn at any size: the signal word in its colour, the radio-frequency symbol and the wording."""

import math
from typing import Literal, NamedTuple

from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle, FancyBboxPatch, Polygon

from mpezone.assess.mitigation.signs import SignFace
from mpezone.writers.plots.fonts import CAPITAL_EM, Typeface
from mpezone.writers.plots.lettering import write_line
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.phrases import shortened
from mpezone.writers.text.signs import sign_wording

# Lengths and letter sizes are in hundredths of the face's width, from its lower left corner.
_WIDTH, _HEIGHT, _HEADER, _MARGIN, _WORDS_TOP = 100, 130, 21, 6, 69
_LARGEST_WORDS = 4.4
_LONGEST_PARAGRAPH = 300  # letters: an endless name must not shrink the warning


class _Line(NamedTuple):
    text: str
    x: float
    below_top: float  # of its baseline
    size: float
    bold: bool
    align: Literal["left", "center"]


def sign_figure(face: SignFace, width_mm: float, typeface: Typeface) -> Figure:
    """Draw a face ``width_mm`` wide and 1.3 times as tall."""
    drawing = _Face(width_mm, typeface)
    drawing.header(face)
    drawing.symbol(CATEGORIES[3].colour if face.category > 2 else "white")
    drawing.wording(face)
    return drawing.figure


class _Face:
    def __init__(self, width_mm: float, typeface: Typeface) -> None:
        self.figure = Figure(figsize=(width_mm / 25.4, width_mm * _HEIGHT / _WIDTH / 25.4), facecolor="white")
        self._axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(0, _HEIGHT))
        self._axes.set_axis_off()
        self._typeface, self._unit_pt = typeface, width_mm / _WIDTH * 72 / 25.4

    def header(self, face: SignFace) -> None:
        """Draw the border and the signal word. The safety alert symbol goes with CAUTION and WARNING only."""
        style = CATEGORIES[face.category]
        word = style.signal_word
        self._rounded_box((0.35, 0.35), _WIDTH - 0.7, _HEIGHT - 0.7, 3.2, fill="none", line=0.7)
        self._rounded_box((2, _HEIGHT - _HEADER - 2), _WIDTH - 4, _HEADER, 1.8, fill=style.colour, line=0)
        size = 12.5 if len(word) < 9 else 11
        alert_width = 17 if face.category > 2 else 0
        left = (_WIDTH - size * self._typeface.width_em(word, bold=True) - alert_width) / 2
        base = _HEIGHT - 2 - _HEADER / 2 - size * CAPITAL_EM / 2
        self._write(word, (left + alert_width, base), size, colour=style.text_colour, bold=True, align="left")
        if alert_width:
            self._triangle((left + 6.5, base - 0.6), 12.5, fill=style.text_colour, line=0.7)
            self._write("!", (left + 6.5, base + 0.6), 8.6, colour=style.colour, bold=True, align="center")

    def symbol(self, background: str) -> None:
        """Draw a mast that sends waves to both sides, in a triangle."""
        x, base = _WIDTH / 2, 73.5
        tip = (x, base + 11.6)
        self._triangle((x, base), 35, fill=background, line=1.9)
        self._axes.add_patch(Circle(tip, 1.5, color="black", linewidth=0))
        self._axes.add_patch(Polygon([tip, (x - 2.4, base + 2.4), (x + 2.4, base + 2.4)], color="black", linewidth=0))
        for diameter in (6.0, 9.6, 13.2):
            for side_deg in (0, 180):
                wave = Arc(tip, diameter, diameter, angle=side_deg, theta1=-42, theta2=42)
                self._axes.add_patch(wave).set(color="black", linewidth=0.85 * self._unit_pt)

    def wording(self, face: SignFace) -> None:
        """Set the wording as large as fits."""
        size = _LARGEST_WORDS
        while (lines := self._lines(face, size))[-1].below_top > _WORDS_TOP - _MARGIN:
            size *= 0.95
        for line in lines:
            position = (line.x, _WORDS_TOP - line.below_top)
            self._write(line.text, position, line.size, colour="black", bold=line.bold, align=line.align)

    def _lines(self, face: SignFace, size: float) -> list[_Line]:
        wording, lines = sign_wording(face), list[_Line]()

        def add(text: str, gap_em: float, *, scale: float = 1.0, bold: bool = False, indent: float | None = 0) -> None:
            """Append a paragraph, a gap below the last line. With no indent, it is centred."""
            room_em = (_WIDTH - 2 * _MARGIN - (indent or 0)) / (size * scale)
            below_top = (lines[-1].below_top if lines else 0.0) + gap_em * size
            if indent:
                lines.append(_Line("•", _MARGIN, below_top + 1.22 * size, size, False, "left"))
            for part in self._typeface.wrap(shortened(text, _LONGEST_PARAGRAPH), room_em, bold=bold):
                below_top += 1.22 * size * scale
                if indent is None:
                    lines.append(_Line(part, _WIDTH / 2, below_top, size * scale, bold, "center"))
                else:
                    lines.append(_Line(part, _MARGIN + indent, below_top, size * scale, bold, "left"))

        add(wording.hazard, 0.0, scale=1.35, bold=True, indent=None)
        add(wording.source, 0.7, indent=None)
        for instruction in wording.instructions:
            add(instruction, 0.5, indent=1.1 * size)
        blank = "_" * int(125 / max(size, 3))
        add(f"Contact: {wording.contact or blank}", 0.8 if wording.contact else 1.5, bold=True)
        return lines

    def _write(
        self,
        text: str,
        position: tuple[float, float],
        size: float,
        *,
        colour: str,
        bold: bool,
        align: Literal["left", "center"],
    ) -> None:
        size_pt = size * self._unit_pt
        write_line(self._axes, self._typeface, text, position, size_pt=size_pt, colour=colour, bold=bold, align=align)

    def _rounded_box(
        self, corner: tuple[float, float], width: float, height: float, radius: float, *, fill: str, line: float
    ) -> None:
        box = FancyBboxPatch(corner, width, height, f"round,pad=0,rounding_size={radius}")
        self._axes.add_patch(box).set(facecolor=fill, edgecolor="black", linewidth=line * self._unit_pt)

    def _triangle(self, foot: tuple[float, float], side: float, *, fill: str, line: float) -> None:
        x, y = foot
        triangle = Polygon([(x - side / 2, y), (x + side / 2, y), (x, y + side * math.sqrt(3) / 2)], joinstyle="round")
        self._axes.add_patch(triangle).set(facecolor=fill, edgecolor="black", linewidth=line * self._unit_pt)

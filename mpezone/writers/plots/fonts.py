"""The lettering of drawings and PDFs: DejaVu Sans, which ships with matplotlib, and other fonts for what it lacks.

Latin, Greek, Cyrillic and the like are set letter by letter, as ordinary text. Other scripts are shaped by
matplotlib's text layout, which joins letters and writes from right to left, and are then drawn as outlines.
"""

import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from os.path import basename, join
from typing import NamedTuple

import numpy as np
from matplotlib import get_data_path
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from mpezone.writers.plots.scripts import direction_stretches, needs_shaping
from mpezone.writers.text.phrases import printable

FAMILY = "DejaVu Sans"
REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
CAPITAL_EM = 0.73  # the height of a capital letter

Font = str | bytes  # the path of a font file, or its content

_SIDE_BEARING_EM = 0.04  # left free after the ink of a shaped run
_PLACEHOLDER_FONTS = re.compile("LastResort|AdobeBlank|ColorEmoji", re.IGNORECASE)  # they draw boxes or bitmaps
# A number stays on one line with its unit, and so does a pair of coordinates.
_UNBROKEN_SPACE = re.compile(r"(?<=[\d)]) (?=(m|ft|m²|ft²|W|kW|mW|MHz|dB|dBi|min|V/m)(?!\w))|(?<=\d,) (?=-?[\d.]+\))")


class Run(NamedTuple):
    """A part of a line that is set in one way. Lengths are in ems: multiples of the font's size."""

    text: str
    width_em: float
    outline: Path | None = None  # of shaped letters, from the start of the baseline. None: ordinary text.
    right_to_left: bool = False


@dataclass(frozen=True)
class Typeface:
    """DejaVu Sans, backed by the user's own font and then by the fonts installed on this machine."""

    own_font: bytes | None = None

    def runs(self, line: str, *, bold: bool = False) -> list[Run]:
        """Split a line into runs, from left to right. A letter that no font has is replaced by its code.

        >>> [(run.text, run.right_to_left) for run in Typeface().runs("Roof גג עליון, 24 m")]
        [('Roof ', False), ('גג עליון', True), (', 24 m', False)]
        """
        line = _composed(line)
        if _ordinary_letters().issuperset(line):
            return [_ordinary_run(line, bold)]
        runs: list[Run] = []
        for stretch, right_to_left in direction_stretches(line):
            parts = [
                _ordinary_run(_coded(text), bold) if font is None else _shaped_run(text, font, right_to_left)
                for text, font in self._split_by_font(stretch, bold, right_to_left)
            ]
            runs += reversed(parts) if right_to_left else parts
        return runs

    def width_em(self, line: str, *, bold: bool = False) -> float:
        """Return the width of a line, in multiples of the font's size."""
        return sum(run.width_em for run in self.runs(line, bold=bold))

    def wrap(self, text: str, width_em: float, *, bold: bool = False) -> list[str]:
        """Break text into lines at spaces. A word that is wider than a line is broken between its letters.

        >>> Typeface().wrap("The roof is 24 m high", 7.0)
        ['The roof is', '24 m high']
        """
        text = _UNBROKEN_SPACE.sub("\u00a0", _composed(text))
        lines, used_em, space_em = [""], 0.0, self.width_em(" ", bold=bold)
        for word in filter(None, text.split(" ")):
            for piece in self._pieces(word, width_em, bold):
                piece_em = self.width_em(piece, bold=bold)
                if not lines[-1]:
                    lines[-1], used_em = piece, piece_em
                elif used_em + space_em + piece_em <= width_em:
                    lines[-1], used_em = f"{lines[-1]} {piece}", used_em + space_em + piece_em
                else:
                    lines.append(piece)
                    used_em = piece_em
        return [line.replace("\u00a0", " ") for line in lines]

    def outline(self, line: str, *, bold: bool = False) -> Path:
        """Return all of a line as one outline, in ems from the start of its baseline."""
        paths, start_em = [], 0.0
        for run in self.runs(line, bold=bold):
            path = run.outline or _outline(run.text, font_path(BOLD if bold else REGULAR))
            paths.append(path.transformed(Affine2D().translate(start_em, 0)))
            start_em += run.width_em
        return Path.make_compound_path(*paths)

    def missing_letters(self, text: str) -> set[str]:
        """Return the letters of a text that no font has."""
        unusual = set(_composed(text)) - _ordinary_letters()
        return {letter for letter in unusual if self._font_with(letter, bold=False) is None}

    def _pieces(self, word: str, width_em: float, bold: bool) -> Iterator[str]:
        if self.width_em(word, bold=bold) <= width_em:
            yield word
            return
        piece, used_em = "", 0.0
        for letter in word:
            letter_em = self.width_em(letter, bold=bold)
            is_mark = unicodedata.category(letter).startswith("M")
            if piece and used_em + letter_em > width_em and not is_mark:
                yield piece
                piece, used_em = "", 0.0
            piece, used_em = piece + letter, used_em + letter_em
        yield piece

    def _split_by_font(self, stretch: str, bold: bool, right_to_left: bool) -> Iterator[tuple[str, Font | None]]:
        """Yield the parts of a stretch, each with the font to shape it in. None is for ordinary text."""
        for is_shaped, letters in groupby(stretch, lambda letter: right_to_left or letter not in _ordinary_letters()):
            text = "".join(letters)
            if not is_shaped:
                yield text, None
            elif whole := self._font_with(text, bold):
                yield text, whole
            else:
                for font, part in groupby(text, lambda letter: self._font_with(letter, bold)):
                    yield "".join(part), font

    def _font_with(self, text: str, bold: bool) -> Font | None:
        """Return the first font that has every letter of a text."""
        for font in (self.own_font, font_path(BOLD) if bold else None, font_path(REGULAR)):
            if font and _letters_of(font).issuperset(text):
                return font
        return next((path for path in _installed_fonts() if _letters_of(path).issuperset(text)), None)


def font_path(name: str) -> str:
    """Return the file of one of the fonts that ship with matplotlib."""
    return join(get_data_path(), "fonts", "ttf", f"{name}.ttf")


def lettered(text: str) -> str:
    """Return text that DejaVu Sans alone can set. A letter that it lacks becomes its code, so names stay distinct.

    >>> lettered("Łódź Αθήνα Київ თბილისი 東")
    'Łódź Αθήνα Київ თბილისი [U+6771]'
    """
    return _coded(_composed(text))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text))


def _coded(text: str) -> str:
    known = _dejavu_letters()
    return "".join(letter if letter in known else f"[U+{ord(letter):04X}]" for letter in text)


def _open(font: Font) -> FT2Font:
    return FT2Font(io.BytesIO(font) if isinstance(font, bytes) else font)


@lru_cache(maxsize=4096)
def _letters_of(font: Font) -> frozenset[str]:
    """A file that is damaged, or holds only bitmaps, has none."""
    try:
        face = _open(font)
        return frozenset(map(chr, face.get_charmap())) if face.scalable else frozenset()
    except (OSError, RuntimeError, ValueError):
        return frozenset()


@cache
def _dejavu_letters() -> frozenset[str]:
    both = _letters_of(font_path(REGULAR)) & _letters_of(font_path(BOLD))
    return frozenset(letter for letter in both if ord(letter) <= 0xFFFF)


@cache
def _ordinary_letters() -> frozenset[str]:
    return frozenset(letter for letter in _dejavu_letters() if not needs_shaping(letter))


@cache
def _installed_fonts() -> list[str]:
    """The fonts of this machine: upright sans-serif ones first, to match the rest of the text."""

    def rank(path: str) -> tuple[bool, bool, str]:
        name = basename(path).lower()
        return bool(re.search("bold|italic|oblique|light|thin|black|mono", name)), "sans" not in name, path

    return sorted((path for path in findSystemFonts() if not _PLACEHOLDER_FONTS.search(path)), key=rank)


@cache
def _advance_em(letter: str, bold: bool) -> float:
    face = _open(font_path(BOLD if bold else REGULAR))
    return face.load_char(ord(letter), LoadFlags.NO_SCALE).horiAdvance / face.units_per_EM


def _ordinary_run(text: str, bold: bool) -> Run:
    return Run(text, sum(_advance_em(letter, bold) for letter in text))


def _shaped_run(text: str, font: Font, right_to_left: bool) -> Run:
    if text.isspace():
        return _ordinary_run(" " * len(text), bold=False)
    outline = _outline(text, font)
    ink_em = float(np.asarray(outline.vertices)[:, 0].max(initial=0))
    return Run(text, ink_em + _SIDE_BEARING_EM, outline, right_to_left)


@lru_cache(maxsize=2048)
def _outline(text: str, font: Font) -> Path:
    face = _open(font)
    face.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
    placed, shapes, _ = text_to_path.get_glyphs_with_font(face, text)
    paths = [
        Path((shapes[glyph][0] + np.array([x, y])) / text_to_path.FONT_SCALE, shapes[glyph][1])
        for glyph, x, y, _ in placed
        if len(shapes[glyph][0])
    ]
    return Path.make_compound_path(*paths)

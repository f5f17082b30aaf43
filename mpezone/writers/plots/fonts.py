"""The typeface of drawings and PDFs: DejaVu Sans, which ships with matplotlib and covers Europe's scripts."""

import unicodedata
from functools import cache
from pathlib import Path

from matplotlib import get_data_path
from matplotlib.ft2font import FT2Font

from mpezone.writers.text.phrases import printable

FAMILY = "DejaVu Sans"
REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"


def font_path(name: str) -> str:
    return str(Path(get_data_path(), "fonts", "ttf", f"{name}.ttf"))


@cache
def _letters() -> frozenset[int]:
    regular, bold = (frozenset(FT2Font(font_path(name)).get_charmap()) for name in (REGULAR, BOLD))
    return frozenset(code for code in regular & bold if code <= 0xFFFF)


def lettered(text: str) -> str:
    """Text that the typeface can set. A letter that it lacks becomes its code, so that two names stay distinct.

    >>> lettered("Łódź Αθήνα Київ თბილისი 東")
    'Łódź Αθήνα Київ თბილისი [U+6771]'
    """
    composed = unicodedata.normalize("NFC", printable(text))
    return "".join(letter if ord(letter) in _letters() else f"[U+{ord(letter):04X}]" for letter in composed)

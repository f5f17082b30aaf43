"""What the columns of a survey table hold, and the units that probes read in."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from mpezone.readers.tables.table import Row, cell_text

Quantity = Literal["e", "h", "s"]

# To V/m, A/m or W/m². No probe reads in megawatts, so letter case says nothing here.
READING_UNITS: dict[str, tuple[Quantity, float]] = {
    "v/m": ("e", 1.0),
    "mv/m": ("e", 1e-3),
    "kv/m": ("e", 1e3),
    "a/m": ("h", 1.0),
    "ma/m": ("h", 1e-3),
    "w/m2": ("s", 1.0),
    "mw/m2": ("s", 1e-3),
    "uw/m2": ("s", 1e-6),
    "mw/cm2": ("s", 10.0),
    "uw/cm2": ("s", 1e-2),
}

_READING_UNIT = re.compile(r"(?<![a-z])([mku]?[vaw]) ?(?:/|per) ?(c?m2?)(?![a-z0-9])")
_PLAIN_UNIT = re.compile(r"(?<=.) (?:in )?(m|cm|mm|km|ft|feet|in|inch|inches|meters|metres|[kmg]?hz|db|deg|°)$")
_ROLES = {
    "spot": r"(spot|location|point|name|place|site|position)( (name|id|no|number|#))?|id",
    "x": r"x|east|position x|x position",
    "y": r"y|north|position y|y position",
    "latitude": r"lat|latitude",
    "longitude": r"lon|long|lng|longitude",
    "surface": r"surface( name)?",
    "height": r"((probe|measurement|sensor) )?(height|ht|z|h)( (above|over|from) .*| agl)?",
    "frequency": r"freq|frequency|band|f",
    "correction": r"((probe|correction|calibration|cal) )+factor|correction|factor|cf",
    "unit": r"units?",
    "reading": r"((measured|raw|probe) )?(reading|field|field strength|value|level|e|e field|h field|s|power density)",
}


@dataclass(frozen=True)
class Column:
    """A column's place, its header as written, what it holds (None if unknown), and the unit its header gives."""

    index: int
    header: str
    role: str | None
    unit: str | None


def reading_unit(text: str) -> str | None:
    """The key in ``READING_UNITS`` of the one unit that the text holds.

    >>> reading_unit("S [mW/cm²]"), reading_unit("field_v_m"), reading_unit("Height (m)")
    ('mw/cm2', 'v/m', None)
    """
    text = _folded(text).replace("^", "").replace("μ", "u")
    text = re.sub(r"(?<![a-z])([mku]?[vaw])_(?:per_)?(c?m2?)$", r"\1/\2", text)
    if re.search(r"\bdb|%|/m\) ?2|squared|[x×*] ?10|\b1e-?\d", text):  # a level, a share, a square or a multiple
        return None
    units = {"/".join(parts) for parts in _READING_UNIT.findall(text)}
    return unit if len(units) == 1 and (unit := units.pop()) in READING_UNITS else None


def find_columns(header: Row, below: Row | None) -> tuple[list[Column], bool]:
    """The columns if this row is the header, or else none; and whether the row below it holds their units."""
    texts = [cell_text(cell) for cell in header.cells]
    units = [cell_text(below.cell(index)) if below else "" for index in range(len(texts))]
    units = [unit.strip("-–—") for unit in units]  # a dash stands for "no unit"
    is_unit = any(reading_unit(unit) or _PLAIN_UNIT.search(f"height {_words(unit)}") for unit in units)
    has_unit_row = is_unit and not any(re.match(r"[+−<≤ ]*[.,]?\d", unit) for unit in units)
    if has_unit_row:
        pairs = zip(texts, units, strict=True)
        texts = [
            text if _words(text).endswith(f" {_words(unit)}") else f"{text} {unit}".strip() for text, unit in pairs
        ]
    columns = [_column(index, text) for index, text in enumerate(texts)]
    return (columns if {"height", "reading"} <= {column.role for column in columns} else []), has_unit_row


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _words(text: str) -> str:
    return " ".join(re.sub(r"[()\[\]_,./:-]", " ", _folded(text)).split())


def _column(index: int, header: str) -> Column:
    if unit := reading_unit(header):
        is_limit = re.search(r"\b(limit|mpe|uncertainty)\b", _folded(header).replace("_", " "))
        return Column(index, header, None if is_limit else "reading", unit)
    words = _words(header)
    if match := _PLAIN_UNIT.search(words):
        words, unit = words[: match.start()], match[1]
    role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)
    return Column(index, header, role, unit)

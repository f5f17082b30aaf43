"""The columns of the editor's tables: how each cell is shown from a document, and written back into it.

Only the cell that was edited is written, so every key that no column shows stays as it was.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mpezone.readers.site_file.keys import POWER_KEYS, SECTIONS, TEXT_KEYS
from mpezone.web.editing.document import (
    Document,
    KeyPath,
    as_list,
    frame_of,
    length_m,
    position_m,
    units_of,
    value_at,
    value_from_text,
    with_value,
)
from mpezone.web.editing.items import standing_on
from mpezone.writers.text.phrases import unit_m

PATTERN_TYPES: tuple[str, ...] = tuple(SECTIONS["datasheet"]["type"].kind.schema["enum"])
PATTERN_TITLES = {
    "sector": "Sector panel",
    "steered": "Beam-forming radio (5G)",
    "omni": "Omnidirectional",
    "dipole": "Half-wave dipole",
    "yagi": "Yagi",
    "dish": "Dish",
    "isotropic": "Unknown: full gain in every direction",
}
# The datasheet values that a form asks for, for each type.
PATTERN_FIELDS = {
    "sector": ("gain", "h_beamwidth", "v_beamwidth"),
    "steered": ("gain", "azimuth_range", "tilt_range"),
    "omni": ("gain", "v_beamwidth"),
    "dipole": (),
    "yagi": ("gain", "h_beamwidth", "v_beamwidth"),
    "dish": ("gain", "diameter"),
    "isotropic": ("gain",),
}
POWER_KINDS = {"power": "TX power", "erp": "ERP", "eirp": "EIRP"}
_LENGTH_UNIT = re.compile("[a-zA-Z'\"′″’”]")  # a letter, or a mark for feet or inches


@dataclass(frozen=True)
class Column:
    """A key of a row, shown as it is written. ``units`` are those that the user chose to see.

    ``default`` says what an empty cell means.
    """

    title: str
    key: str
    help: str = ""
    width: int = 80
    options: Sequence[str] | None = None
    units: str = "m"
    editable: bool = True
    default: str = ""

    def show(self, document: Document, row: KeyPath) -> str:
        """Return the cell's text."""
        return _text(value_at(document, (*row, self.key)))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        """Return a copy of the document with this text in the cell. Empty text removes the key."""
        value = (text.strip() or None) if self.key in TEXT_KEYS else value_from_text(text)
        return _put(document, (*row, self.key), value)

    def answers_for(self, inner: KeyPath) -> bool:
        """Whether a fault at this path within the row is this column's."""
        return inner[:1] == (self.key,)


class Length(Column):
    """A length in the user's units. One that is typed bare is in those units, whatever the document's are."""

    def show(self, document: Document, row: KeyPath) -> str:
        return self._shown(document, value_at(document, (*row, self.key)))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        return _put(document, (*row, self.key), self._written(document, text))

    def _shown(self, document: Document, value: Any) -> str:
        metres = length_m(document, value)
        return _text(value) if metres is None else self._number(metres)

    def _number(self, metres: float) -> str:
        return f"{round(metres / unit_m(self.units), 3) + 0:.10g}"

    def _written(self, document: Document, text: str) -> str | float | None:
        bare = re.search(r"\d", text) and not _LENGTH_UNIT.search(text)
        return f"{text.strip()} {self.units}" if bare and self.units != units_of(document) else value_from_text(text)


class Offset(Length):
    """One half of a position: ``key`` is "east" or "north"."""

    def show(self, document: Document, row: KeyPath) -> str:
        return self._shown(document, self._pair(document, row)[self._axis])

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        pair, value = self._pair(document, row), self._written(document, text)
        pair[self._axis] = "" if value is None else value
        return _put(document, (*row, "position"), pair)

    def answers_for(self, inner: KeyPath) -> bool:
        return inner == ("position",)

    @property
    def _axis(self) -> int:
        return ("east", "north").index(self.key)

    def _pair(self, document: Document, row: KeyPath) -> list[Any]:
        value = value_at(document, (*row, "position"))
        if isinstance(value, dict):
            return [f"{round(each, 4)} m" for each in position_m(document, value) or ()] or ["", ""]
        return [*as_list(value), "", ""][:2]


class Degrees(Column):
    """The other form of a position: ``key`` is "lat" or "lon"."""

    def show(self, document: Document, row: KeyPath) -> str:
        return _text(self._pair(document, row).get(self.key))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        return _put(
            document, (*row, "position"), with_value(self._pair(document, row), (self.key,), value_from_text(text))
        )

    def answers_for(self, inner: KeyPath) -> bool:
        return inner == ("position", self.key)

    def _pair(self, document: Document, row: KeyPath) -> dict[str, Any]:
        value = value_at(document, (*row, "position"))
        if isinstance(value, dict):
            return value
        frame, position = frame_of(document), position_m(document, value)
        if frame is None or position is None:
            return {}
        lon, lat = frame.lonlat_from_xy(position)[0].round(8).tolist()
        return {"lat": lat, "lon": lon}


class Corners(Length):
    """An outline or a line, as "east, north; east, north; …"."""

    def show(self, document: Document, row: KeyPath) -> str:
        corners = [(each, position_m(document, each)) for each in as_list(value_at(document, (*row, self.key)))]
        return "; ".join(", ".join(map(self._number, xy)) if xy else _text(each, ", ") for each, xy in corners)

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        corners = [
            [self._written(document, each) if each.strip() else "" for each in corner.split(",")]
            for corner in text.split(";")
            if corner.strip()
        ]
        return _put(document, (*row, self.key), corners or None)


class Floors(Length):
    """Where people stand in a building: "any", "none", or heights as "0; 3; 6"."""

    def show(self, document: Document, row: KeyPath) -> str:
        return "; ".join(self._shown(document, each) for each in as_list(value_at(document, (*row, self.key))))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        floors = [self._written(document, each) for each in re.split(r";|,\s", text) if each.strip()]
        # One bare number stays one, so that the reader refuses it: it may be meant as a count of storeys.
        return _put(document, (*row, self.key), floors if len(floors) > 1 or ";" in text else value_from_text(text))


class SurfaceName(Column):
    """What stands on a surface follows it when it is renamed."""

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        earlier = self.show(document, row)
        for item in standing_on(document, earlier) if text.strip() else ():
            inside = _text(value_at(document, (*item, "surface")))[len(earlier) :]
            document = _put(document, (*item, "surface"), text.strip() + inside)
        return super().write(document, row, text)


class Owner(Column):
    """The id of a transmitter's antenna."""

    def show(self, document: Document, row: KeyPath) -> str:
        return _text(value_at(document, (*row[:2], "id")))

    def answers_for(self, inner: KeyPath) -> bool:
        return False


class Power(Column):
    """Whichever of power, ERP and EIRP a transmitter has. With ``options``, which of them it is."""

    def show(self, document: Document, row: KeyPath) -> str:
        kind = self._kind(document, row)
        return POWER_KINDS[kind] if self.options else _text(value_at(document, (*row, kind)))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        kind = self._kind(document, row)
        if not self.options:
            return _put(document, (*row, kind), text.strip())  # kept when blank, so that an ERP stays an ERP
        chosen = next((key for key, title in POWER_KINDS.items() if title == text), kind)
        return _put(_put(document, (*row, kind), None), (*row, chosen), value_at(document, (*row, kind)) or "")

    def answers_for(self, inner: KeyPath) -> bool:
        return not self.options and len(inner) == 1 and inner[0] in POWER_KEYS

    def _kind(self, document: Document, row: KeyPath) -> str:
        return next((key for key in POWER_KEYS if value_at(document, (*row, key)) is not None), "power")


class Inherited(Column):
    """A transmitter's own value, or else its antenna's."""

    def show(self, document: Document, row: KeyPath) -> str:
        return super().show(document, row) or super().show(document, row[:2])


class Span(Inherited):
    """One number, or a range written "2 to 6"."""

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        return _put(document, (*row, self.key), _span(text))


class PatternChoice(Column):
    """A pattern file or a datasheet type. An edit gives the transmitter a pattern of its own."""

    def show(self, document: Document, row: KeyPath) -> str:
        return " + ".join(_text(each.get("file", each.get("type"))) for each in _patterns(document, row))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        if text not in PATTERN_TYPES:
            return _put(document, (*row, "pattern"), (text.split(" + ") if " + " in text else text) or None)
        kept = {"gain", "electrical_tilt"} if text != "dipole" else set()
        earlier = next((each for each in _patterns(document, row) if "type" in each), {})
        return _put(document, (*row, "pattern"), {"type": text} | {k: v for k, v in earlier.items() if k in kept})

    def answers_for(self, inner: KeyPath) -> bool:
        return inner[:1] == ("pattern",)


class PatternValue(Column):
    """A datasheet value, or the gain that takes the place of a file's."""

    def show(self, document: Document, row: KeyPath) -> str:
        return " / ".join(dict.fromkeys(_text(each.get(self.key)) for each in _patterns(document, row)))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        value = _span(text) if self.key == "tilt_range" else value_from_text(text)
        patterns = [
            with_value(each, (self.key,), value) for each in _patterns(document, row) or [{"type": "isotropic"}]
        ]
        return _put(document, (*row, "pattern"), patterns if len(patterns) > 1 else patterns[0])

    def answers_for(self, inner: KeyPath) -> bool:
        return inner[:1] == ("pattern",) and self.key in inner


class DishDiameter(PatternValue, Length):
    """The one datasheet value that is a length."""

    def show(self, document: Document, row: KeyPath) -> str:
        return self._shown(document, super().show(document, row))

    def write(self, document: Document, row: KeyPath, text: str) -> Document:
        return super().write(document, row, _text(self._written(document, text)))


def _span(text: str) -> Any:
    ends = [value_from_text(end) for end in re.split(r"(?<=[\d°])\s*(?:to|–|-)\s*", text.strip())]
    return ends if len(ends) > 1 else ends[0]


def _patterns(document: Document, row: KeyPath) -> list[dict[str, Any]]:
    given = value_at(document, (*row, "pattern")) or value_at(document, (*row[:2], "pattern"))
    return [each if isinstance(each, dict) else {"file": each} for each in as_list(given)]


def _text(value: Any, between: str = " to ") -> str:
    if value is False:  # how YAML 1.1 reads "off"
        return "off"
    return between.join(map(str, as_list(value)))


def _put(document: Document, path: KeyPath, value: Any) -> Document:
    changed: Document = with_value(document, path, value)
    return changed

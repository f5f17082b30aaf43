"""One row's cells as values, with every fault and assumption kept."""

import math
import re
from collections.abc import Callable
from typing import Any, TypeVar

from mpezone.errors import InputError
from mpezone.readers.inventory.layout import Layout
from mpezone.readers.tables.table import Cell, Row, cell_text
from mpezone.units import parse_length, quoted

T = TypeVar("T")

_BLANKS = {"", "-", "--", "–", "—", "?", "n/a", "na", "n.a.", "none", "null", "unknown", "tbd", "tbc", "tba"}
_POINT_OR_THOUSAND = re.compile(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])")


class Record:
    """A faulty value reads as None, and its fault is added to ``faults``."""

    def __init__(self, layout: Layout, row: Row, units: str, parsed: dict[Any, Any]) -> None:
        self.layout, self.row, self.units = layout, row, units
        self.faults: list[str] = []
        self.assumptions: list[str] = []
        self._filled = {field: self._find(field) for field in layout.columns}
        self._parsed = parsed  # shared by the rows of a table, which repeat most of their cells

    def given(self, field: str) -> bool:
        """Whether the row or the mapping holds anything for this value."""
        return bool(self._cells(field))

    def text(self, field: str) -> str | None:
        """The value as it is written."""
        cells = self._cells(field)
        return cell_text(cells[0][0]) if cells else None

    def value(self, field: str, parse: Callable[..., T], *, bare_unit: str | None = None) -> T | None:
        """The value by one of the parsers in ``units``. Where several columns hold it, they must agree."""
        cells, values = self._cells(field), []
        if not cells:
            return None
        for cell, unit, _ in cells:
            key = (field, parse, cell, unit or bare_unit)
            if key not in self._parsed:
                self._parsed[key] = self._parse(field, parse, cell, unit or bare_unit)
            if isinstance(self._parsed[key], InputError):
                self.faults.append(str(self._parsed[key]))
                return None
            values.append(self._parsed[key])
        if len(values) > 1 and not all(_agree(values[0], other) for other in values[1:]):
            headers = " and ".join(quoted(header) for _, _, header in cells)
            self.faults.append(f"{field} is in duplicate columns, {headers}, which disagree: remove or rename one")
            return None
        return max(values)

    def length_m(self, field: str) -> float | None:
        """A length. One with no unit in its cell or header is in the site's units."""
        if any(not unit and cell_text(cell)[-1:].isdigit() for cell, unit, _ in self._cells(field)):
            self.assumptions.append(f"lengths with no unit are taken as {'feet' if self.units == 'ft' else 'metres'}")
        return self.value(field, parse_length, bare_unit=self.units)

    def unit(self, field: str) -> str | None:
        """The unit in the header of the column that holds the value."""
        cells = self._cells(field)
        return cells[0][1] if cells else None

    def _parse(self, field: str, parse: Callable[..., T], cell: Cell, unit: str | None) -> T | InputError:
        name = field.replace("_", " ")
        if isinstance(cell, str) and re.match(r"#[A-Z]", cell):
            return InputError(f"{name} {quoted(cell)} is a formula with no result: mend it, recalculate and save again")
        doubtful = self.layout.point_is_doubtful and field not in ("latitude", "longitude")
        if doubtful and isinstance(cell, str) and (match := _POINT_OR_THOUSAND.match(cell)):
            readings = f"{match[0].replace('.', '')} or {float(match[0]):g}"
            return InputError(f"{name} {quoted(cell)} is ambiguous: the point could make it {readings}; write one")
        try:
            return parse(cell, bare_unit=unit, decimal=self.layout.decimal, name=name)
        except InputError as error:
            return error

    def _find(self, field: str) -> list[tuple[Cell, str | None, str]]:
        """Each filled cell that holds the value, with its column's unit and header."""
        source = self.layout.mapping.columns.get(field)
        cells = []
        for column in self.layout.columns[field]:
            cell = self.row.cell(column.index)
            blank = isinstance(cell, str) and cell.lower() in _BLANKS
            if not blank and not (source and source.blank and _among(cell, source.blank)):
                cells.append((cell, column.heading.unit, column.header))
        return cells

    def _cells(self, field: str) -> list[tuple[Cell, str | None, str]]:
        """The filled cells, or else the mapping's default."""
        if cells := self._filled.get(field):
            return cells
        source = self.layout.mapping.columns.get(field)
        if source is None or source.default is None:
            return []
        self.assumptions.append(f"no {field.replace('_', ' ')}, so the mapping's {quoted(source.default)} is taken")
        return [(source.default, source.unit, field)]


def _among(cell: Cell, blanks: tuple[str, ...]) -> bool:
    return re.sub(r"[.,]0*$", "", cell_text(cell).lower()) in {blank.lower().removesuffix(".0") for blank in blanks}


def _agree(one: Any, other: Any) -> bool:
    """Within the rounding of a column that repeats another in a second unit."""
    return math.isclose(one, other, rel_tol=0.02) if isinstance(one, float) else bool(one == other)

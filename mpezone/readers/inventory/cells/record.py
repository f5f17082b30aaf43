"""Some cells of one row as values, with every fault, assumption and doubt kept."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from mpezone.errors import InputError
from mpezone.readers.inventory.columns.fields import FIELDS
from mpezone.readers.inventory.columns.layout import Layout
from mpezone.readers.inventory.columns.meanings import Column, is_blank, unit_in
from mpezone.readers.inventory.mapping import Source
from mpezone.readers.inventory.remarks import DOUBT, WARNING
from mpezone.readers.tables.table import Cell, cell_text
from mpezone.units import parse_length, quoted, split_quantity

T = TypeVar("T")

_POINT_OR_THOUSAND = re.compile(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])")
_SAME_SHARE = 0.02  # chosen: the rounding of a column that repeats another in a second unit
_UNNAMED = Source()


@dataclass(frozen=True)
class Conventions:
    """What holds for every row of a sheet.

    Attributes
    ----------
    units
        Of bare lengths: "m" or "ft".
    decimal
        The decimal mark, if the mapping or the sheet's numbers settle it.
    point_is_doubtful
        Whether "1.200" could be 1200.
    """

    layout: Layout
    units: str
    decimal: str | None
    point_is_doubtful: bool


class Filled(NamedTuple):
    """A cell that holds something, with the unit of a bare number in it. A mapping's default has no column."""

    cell: Cell
    unit: str | None
    column: Column | None

    @property
    def header(self) -> str:
        """The header of its column."""
        return self.column.header if self.column else ""


class Record:
    """The cells of one row that hold ``fields``. A faulty value reads as None, and its fault is added to ``faults``.

    ``remarks`` are clauses about the row: assumptions, and with their prefix, warnings and doubts.
    """

    def __init__(self, conventions: Conventions, cells: Sequence[Cell], fields: Iterable[str]) -> None:
        self.conventions, self.layout = conventions, conventions.layout
        self.faults: list[str] = []
        self.remarks: list[str] = []
        self._filled = {field: self._find(field, cells) for field in fields}

    def assume(self, clause: str) -> None:
        """Note what is taken for something that the row leaves open."""
        self.remarks.append(clause)

    def warn(self, clause: str) -> None:
        """Note a cautious reading that may make the zones much larger than they need be."""
        self.remarks.append(WARNING + clause)

    def doubt(self, clause: str) -> None:
        """Note a guess that could raise a level or move a zone. The clause says how to settle it."""
        self.remarks.append(DOUBT + clause)

    def filled(self, field: str) -> list[Filled]:
        """Return the cells that hold a value, or else the mapping's default."""
        if cells := self._filled[field]:
            return cells
        source = self.layout.mapping.columns.get(field, _UNNAMED)
        if source.default is None:
            return []
        self.assume(f"no {_spoken(field)}, so the mapping's {quoted(source.default)} is taken")
        return [Filled(source.default, source.unit, None)]

    def given(self, field: str) -> bool:
        """Return whether the row or the mapping holds anything for this value."""
        return bool(self.filled(field))

    def text(self, field: str) -> str | None:
        """Return the value as it is written."""
        cells = self.filled(field)
        return cell_text(cells[0].cell) if cells else None

    def unit(self, field: str) -> str | None:
        """Return the unit of a bare number in the cell that holds the value."""
        cells = self.filled(field)
        return cells[0].unit if cells else None

    def values(self, field: str, parse: Callable[..., T], *, bare_unit: str | None = None) -> list[T]:
        """Return the value in each of its columns, by a parser like those in ``units``."""
        values = []
        for filled in self.filled(field):
            try:
                values.append(self.parse(field, filled, parse, bare_unit))
            except InputError as error:
                if filled.column and filled.column.is_optional:
                    self.doubt(f"column {quoted(filled.header)} is not read, since {error}, or ignore the column")
                else:
                    self.faults.append(str(error))
        return values

    def value(self, field: str, parse: Callable[..., T], *, bare_unit: str | None = None) -> T | None:
        """Return the value. Where several columns hold it, they must agree."""
        values = self.values(field, parse, bare_unit=bare_unit)
        if not all(_agree(values[0], other) for other in values[1:]):
            headers = " and ".join(quoted(filled.header) for filled in self.filled(field))
            self.faults.append(f"{field} is in duplicate columns, {headers}, which disagree: remove or rename one")
            return None
        return max(values) if values else None  # type: ignore[type-var]

    def length_m(self, field: str) -> float | None:
        """Return a length [m]. One with no unit in its cell or header is in the site's units."""
        units = self.conventions.units
        if any(not filled.unit and cell_text(filled.cell)[-1:].isdigit() for filled in self.filled(field)):
            self.assume(f"lengths with no unit are taken as {'feet' if units == 'ft' else 'metres'}")
        return self.value(field, parse_length, bare_unit=units)

    def parse(self, field: str, filled: Filled, parse: Callable[..., T], bare_unit: str | None = None) -> T:
        """Return the value in one cell, or raise InputError."""
        name, cell, decimal = _spoken(field), filled.cell, self.conventions.decimal
        if isinstance(cell, str) and re.match(r"#[A-Z]", cell):
            raise InputError(f"{name} {quoted(cell)} is a formula with no result: correct it, and save again")
        is_doubtful = self.conventions.point_is_doubtful and not field.startswith(("latitude", "longitude"))
        if is_doubtful and isinstance(cell, str) and (match := _POINT_OR_THOUSAND.match(cell)):
            readings = f"{match[0].replace('.', '')} or {float(match[0]):g}"
            raise InputError(f"{name} {quoted(cell)} is ambiguous: the point could make it {readings}; write one")
        value = parse(cell, bare_unit=filled.unit or bare_unit, decimal=decimal, name=name)
        if usual := self.layout.mapping.columns.get(field, _UNNAMED).usual:
            number, own_unit = split_quantity(cell, decimal, name)
            if not own_unit and not usual[0] <= number <= usual[1]:
                cause = f"{name} {quoted(cell)} is outside the usual {usual[0]:g} to {usual[1]:g}"
                self.doubt(f"{cause}, so it may be in another unit: write the unit in the cell")
        return value

    def _find(self, field: str, cells: Sequence[Cell]) -> list[Filled]:
        source = self.layout.mapping.columns.get(field, _UNNAMED)
        found = []
        for column in self.layout.columns.get(field, ()):
            cell = cells[column.index]
            if source.values:
                cell = source.values.get(cell_text(cell).casefold(), cell)
            if not is_blank(cell) and not (source.blank and _among(cell, source.blank)):
                found.append(Filled(cell, self._unit(field, column, cells), column))
        return found

    def _unit(self, field: str, column: Column, cells: Sequence[Cell]) -> str | None:
        """Return the unit in the row's own column of units, or else that of the header or the mapping."""
        usual = column.heading.unit
        if column.unit_index is None or is_blank(cells[column.unit_index]):
            return usual
        own, header = cell_text(cells[column.unit_index]), quoted(self.layout.header_of(column.unit_index))
        if own.lower() not in (*FIELDS[field].units, "°") and usual:
            cause = f"{quoted(own)} under {header} is no unit of {_spoken(field)}, so {usual} is taken"
            self.doubt(f"{cause}: correct it, or ignore the column")
            return usual
        if own.lower() == "db" and usual:  # which says less than "dBi"
            return usual
        if (in_header := unit_in(column.header)) and in_header.lower() != own.lower():
            cause = f"column {quoted(column.header)} is taken in {own}, as {header} says"
            self.doubt(f"{cause}: take the unit out of the header, or ignore the column of units")
        return own


def _spoken(field: str) -> str:
    return field.replace("_", " ")


def _among(cell: Cell, blanks: tuple[str, ...]) -> bool:
    return re.sub(r"[.,]0*$", "", cell_text(cell).lower()) in {blank.lower().removesuffix(".0") for blank in blanks}


def _agree(one: object, other: object) -> bool:
    if isinstance(one, tuple) and isinstance(other, tuple):
        return all(map(_agree, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=_SAME_SHARE)
    return one == other

"""Sorting a table's rows into transmitters and remarks, so that no transmitter hides outside those that are read."""

import re
from collections.abc import Iterable, Iterator, Sequence

from mpezone.errors import InputError, Problem
from mpezone.readers.inventory.columns.fields import FIELDS, POWERS, TEXTS
from mpezone.readers.inventory.columns.headers import Certainty, is_unit, plain
from mpezone.readers.inventory.columns.meanings import Columns, columns_by_header
from mpezone.readers.inventory.mapping import Mapping
from mpezone.readers.tables.table import Cell, RawRow, Row, Sheet, cell_text, trimmed, trimmed_row
from mpezone.units import quoted

FEWEST_HEADINGS = 3

_NUMBER = re.compile(r" *[-−+.,]?\d")
_TOTAL = re.compile(r"(?i)(grand |sub)?totals?\b|sum\b")
_ONE_TABLE = "give each table a sheet or a file of its own, or put every row under one header"


def sheet_error(sheet: Sheet, line: int, *faults: str) -> InputError:
    """Return the error for faults of a whole sheet."""
    where = f"sheet {quoted(sheet.title)} " if sheet.title else ""
    return InputError(*(Problem(where + fault, sheet.file, line) for fault in faults))


def is_unit_row(row: Row) -> bool:
    """Return whether a row gives the units of the header above it."""
    return sum(map(is_unit, row.texts)) >= 2 and not any(char.isdigit() for text in row.texts for char in text)


def check_rows_above(sheet: Sheet, above: Sequence[Row], header: Row, columns: Columns, mapping: Mapping) -> None:
    """Refuse a sheet with another table, or a transmitter, above its header."""
    for at, row in enumerate(above):
        others = columns_by_header(row.texts, mapping)
        if _is_header(others) and any(_has_number(below, _indices(others, *POWERS)) for below in above[at + 1 :]):
            fault = f"has a second header here, after that of row {row.number}: {_ONE_TABLE}"
            raise sheet_error(sheet, header.number, fault)
    vital = [_indices(columns, *fields) for fields in (POWERS, ("frequency", "frequency_low"), ("height",))]
    for row in above:
        is_numbering = row.texts == [str(at + 1) for at in range(len(row.cells))]
        if any(vital) and not is_numbering and all(_has_number(row, indices) for indices in vital if indices):
            fault = f"has a transmitter above the header in row {header.number}: move it below, or delete it"
            raise sheet_error(sheet, row.number, fault)


class RowSorter:
    """Passes on the rows under a header that stand for transmitters, however little they hold.

    Attributes
    ----------
    remarks
        The rows that are plainly remarks or totals.
    skipped
        How many rows the mapping's ``skip`` passes over.
    too_long
        The numbers of the rows of a CSV file that have more cells than the header.
    """

    def __init__(self, sheet: Sheet, headings: Sequence[Row], columns: Columns, mapping: Mapping) -> None:
        self.remarks: list[Row] = []
        self.skipped = 0
        self.too_long: set[int] = set()
        self._sheet, self._header, self._mapping = sheet, headings[0], mapping
        self._headings = {row.cells for row in headings}  # a printed table repeats them
        self._powers = _indices(columns, *POWERS)
        self._vital = _indices(columns, "frequency", "height")
        self._names = _indices(columns, *TEXTS)
        self._read = set(self._names) | set(_indices(columns, *(name for name in FIELDS if FIELDS[name].units)))
        self._name_cells: set[Cell] = set()
        skips = {plain(header): {plain(value) for value in values} for header, values in mapping.skip.items()}
        self._skips = [(at, skips[plain(text)]) for at, text in enumerate(self._header.texts) if plain(text) in skips]

    def transmitters(self, raw_rows: Iterable[RawRow]) -> Iterator[RawRow]:
        """Yield the transmitters' rows. Raise InputError at a second header."""
        width = len(self._header.cells)
        power, other = (self._powers or [0])[0], (self._vital or [0])[0]
        last, first_name = max(power, other), min(self._names, default=width)
        for raw in raw_rows:
            cells = raw[1]
            if self._skips and self._is_skipped(cells):
                self.skipped += 1
                continue
            # Nearly every row has a number under two of the main headers, and needs no closer look.
            is_plain = len(cells) > last and _is_number(cells[power]) and _is_number(cells[other]) and power != other
            if is_plain and not any(cells[width:]):
                if first_name < len(cells):
                    self._name_cells.add(cells[first_name])
                yield raw
            elif (row := trimmed_row(raw)) and self._is_transmitter(row):
                if self._sheet.delimiter and len(row.cells) > width:
                    self.too_long.add(row.number)
                yield raw

    def lone_names(self) -> list[Row]:
        """Take out of ``remarks`` the rows that hold only the name of a site or antenna that other rows have too."""
        names = {trimmed(cell) for cell in self._name_cells}
        lone = [row for row in self.remarks if row.cells[-1] in names and not any(row.cells[:-1])]
        self.remarks = [row for row in self.remarks if row not in lone]
        return lone

    def _is_skipped(self, cells: Sequence[Cell]) -> bool:
        return any(at < len(cells) and plain(cell_text(cells[at])) in values for at, values in self._skips)

    def _is_transmitter(self, row: Row) -> bool:
        if row.cells in self._headings:
            return False
        is_text = not any(map(_is_number, row.cells))
        if is_text and (is_unit_row(row) or _is_header(columns_by_header(row.texts, self._mapping))):
            fault = f"has a second header here, unlike that of row {self._header.number}: {_ONE_TABLE}"
            raise sheet_error(self._sheet, row.number, fault)
        filled = [index for index, cell in enumerate(row.cells) if cell != ""]
        text = cell_text(row.cells[filled[0]])
        is_prose = text.startswith("#") or len(text.split()) > 2
        is_alone = len(filled) == 1 and (is_prose or filled[0] not in self._read)
        if is_alone or (_TOTAL.match(text) and all(row.cell(at) == "" for at in self._vital)):
            self.remarks.append(row)
            return False
        return True


def _is_header(columns: Columns) -> bool:
    """Rare spellings are not counted, since a row of remarks may hold some of them."""
    return sum(group[0].heading.certainty != Certainty.RARE for group in columns.values()) >= FEWEST_HEADINGS


def _indices(columns: Columns, *fields: str) -> list[int]:
    return [column.index for field in fields for column in columns.get(field, ())]


def _has_number(row: Row, indices: list[int]) -> bool:
    return any(_is_number(row.cell(index)) for index in indices)


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or cell[:1].isdigit() or bool(_NUMBER.match(cell))

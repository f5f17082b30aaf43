"""A table's cells and rows, and what they show of how numbers are written."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_TABLE_COLUMNS

Cell = str | float  # trimmed text ("" if blank), or a number that a workbook holds as one
Mark = Literal[".", ","]
RawRow = tuple[int, Sequence[Cell]]  # a row's number, and its cells as they were saved

NUMBER_CELL = re.compile(r"[-+−–]?([\d.,]*\d)\s*[^\d.,;|\t]{0,8}")

_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff]")


class Row(NamedTuple):
    """A row that is not blank, with the number that a spreadsheet shows beside it."""

    number: int
    cells: tuple[Cell, ...]

    def cell(self, column: int) -> Cell:
        """Return the cell in a column, counted from 0. Past the row's end it is blank."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def texts(self) -> list[str]:
        """The cells as a spreadsheet shows them."""
        return [cell_text(cell) for cell in self.cells]


@dataclass(frozen=True)
class Sheet:
    """A CSV file or one sheet of a workbook, whose rows are read once, as they are asked for."""

    file: str
    raw_rows: Iterator[RawRow]
    title: str | None = None  # in a workbook
    delimiter: str | None = None  # of a CSV file
    code_page: str | None = None  # of a CSV file, if it was guessed
    hides_formats: bool = False  # a cell that shows 50% may be read as 0.5


@dataclass(frozen=True)
class Table:
    """Every row of a sheet that is not blank, titles and header included, without trailing blank cells."""

    name: str
    rows: tuple[Row, ...]
    sheet: str | None = None
    delimiter: str | None = None
    code_page: str | None = None

    @property
    def decimal(self) -> Mark | None:
        """The decimal mark that the whole table settles, if it does."""
        return decimal_mark((cell for row in self.rows for cell in row.cells), self.delimiter)


def decimal_mark(cells: Iterable[Cell], delimiter: str | None = None) -> Mark | None:
    """Return the decimal mark that these cells settle: None if none shows it, or if they disagree.

    >>> decimal_mark(["1,200 W", "2.5"]), decimal_mark(["1,200 W", "2,5"]), decimal_mark(["1,200 W", "25"])
    ('.', ',', None)
    """
    marks = decimal_marks(cells, delimiter)
    return marks.pop() if len(marks) == 1 else None


def decimal_marks(cells: Iterable[Cell], delimiter: str | None = None) -> set[Mark]:
    """Return each decimal mark that one of these cells shows beyond doubt."""
    marks: set[Mark] = set()
    for cell in set(cells):
        if not isinstance(cell, str) or not (match := NUMBER_CELL.fullmatch(cell)):
            continue
        digits = match[1]
        if delimiter == ";" and re.fullmatch(r"\d+\.\d{4,}", digits):
            continue  # coordinates are pasted with a point into tables that use a comma everywhere else
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
            continue
        if re.fullmatch(r"(\d*|\d{1,3}(,\d{3})+)\.\d+|\d{1,3}(,\d{3}){2,}", digits):
            marks.add(".")
        elif re.fullmatch(r"(\d*|\d{1,3}(\.\d{3})+),\d+|\d{1,3}(\.\d{3}){2,}", digits):
            marks.add(",")
    return marks


def cell_text(cell: Cell) -> str:
    """Return a cell as a spreadsheet shows it.

    >>> cell_text(972371.0), cell_text(2.5)
    ('972371', '2.5')
    """
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def trimmed(cell: Cell) -> Cell:
    """Return a cell without its padding, invisible characters, and the marks that keep it text in a spreadsheet."""
    if not isinstance(cell, str):
        return cell
    text = " ".join((cell if cell.isascii() else _INVISIBLE.sub("", cell)).split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")


def trimmed_row(raw: RawRow) -> Row | None:
    """Return a row with its cells trimmed and no blank cell at its end, or None if it is blank."""
    cells = [trimmed(cell) for cell in raw[1]]
    while cells and cells[-1] == "":
        cells.pop()
    return Row(raw[0], tuple(cells)) if cells else None


def check_width(cells: Sequence[Cell], number: int, name: str) -> None:
    """Refuse a row that holds anything past the limit on columns."""
    if any(cell != "" for cell in cells[MAX_TABLE_COLUMNS:]):
        cause = f"has over {MAX_TABLE_COLUMNS:,} columns, the limit for a table: remove those not needed"
        raise InputError(Problem(cause, file=name, line=number))

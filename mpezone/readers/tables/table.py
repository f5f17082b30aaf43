"""A CSV or XLSX file as numbered rows of cells, however it was saved."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mpezone.errors import InputError, Problem
from mpezone.readers import limits
from mpezone.readers.text import decode

Cell = str | float  # trimmed text ("" if blank), or a number that a workbook holds as one
Mark = Literal[".", ","]

MAX_CSV_CELLS = 25_000_000

_DELIMITERS = "\t;|,"  # of two that fit equally well, the earlier
_NUMBER_CELL = re.compile(r"[-+−–]?([\d.,]*\d)\s*[^\d.,;|\t]{0,8}")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    """A row that is not blank, with the number that a spreadsheet shows beside it."""

    number: int
    cells: tuple[Cell, ...]

    def cell(self, column: int) -> Cell:
        """The cell in that column, counted from 0. Past the row's end it is blank."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Every row that is not blank, titles and header included, without trailing blank cells."""

    name: str
    rows: tuple[Row, ...]
    sheet: str | None = None
    delimiter: str | None = None

    @property
    def decimal(self) -> Mark | None:
        """The decimal mark that the whole table settles, if it does."""
        return decimal_mark((cell for row in self.rows for cell in row.cells), self.delimiter)


def read_table(data: bytes, name: str) -> Table:
    """The table in a CSV file, or the first sheet of a workbook that holds anything.

    >>> table = read_table(b"Height;Field\\n\\n0,1;2,63\\n", "probe.csv")
    >>> table.rows[1], table.decimal
    (Row(number=3, cells=('0,1', '2,63')), ',')
    """
    return read_tables(data, name)[0]


def read_tables(data: bytes, name: str) -> tuple[Table, ...]:
    """Every sheet that holds anything, hidden ones last. The format is told by content."""
    limits.check_size(len(data), name)
    if data.startswith(_OLD_WORKBOOK):
        cause = "is an old .xls workbook, or has a password: save it as .xlsx with no password, or as CSV"
        raise InputError(Problem(cause, file=name))
    if data.startswith(b"PK\x03\x04"):
        from mpezone.readers.tables.xlsx import read_sheets

        tables = [Table(name, _rows(cells, name), sheet=sheet) for sheet, cells in read_sheets(data, name)]
    else:
        tables = [_read_csv(decode(data, name), name)]
    if not any(table.rows for table in tables):
        raise InputError(Problem("is empty: it needs a header row and a row of values", file=name))
    return tuple(table for table in tables if table.rows)


def decimal_mark(cells: Iterable[Cell], delimiter: str | None = None) -> Mark | None:
    """The decimal mark that these cells settle: None if none shows it, or if they disagree.

    >>> decimal_mark(["1,200 W", "2.5"]), decimal_mark(["1,200 W", "2,5"]), decimal_mark(["1,200 W", "25"])
    ('.', ',', None)
    """
    marks: set[Mark] = set()
    for cell in set(cells):
        if not isinstance(cell, str) or not (match := _NUMBER_CELL.fullmatch(cell)):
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
    return marks.pop() if len(marks) == 1 else None


def cell_text(cell: Cell) -> str:
    """A cell as a spreadsheet shows it.

    >>> cell_text(972371.0), cell_text(2.5)
    ('972371', '2.5')
    """
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _rows(records: Iterable[tuple[int, list[Cell]]], name: str) -> tuple[Row, ...]:
    rows = []
    known: dict[Cell, Cell] = {}  # a register repeats most of its values, so each is trimmed and stored once
    for number, record in records:
        if any(cell != "" for cell in record[limits.MAX_TABLE_COLUMNS :]):
            cause = f"has over {limits.MAX_TABLE_COLUMNS:,} columns, the limit for a table: remove those not needed"
            raise InputError(Problem(cause, file=name, line=number))
        cells = [known[cell] if cell in known else known.setdefault(cell, _trimmed(cell)) for cell in record]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(number, tuple(cells)))
    return tuple(rows)


def _trimmed(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = " ".join(re.sub("[\u200b\u200e\u200f\ufeff]", "", cell).split())
    if text.startswith('="') and text.endswith('"'):  # how exports keep leading zeros from a spreadsheet
        return text[2:-1]
    return text.removeprefix("'")


def _read_csv(text: str, name: str) -> Table:
    if declared := re.match(r'"?sep=([^\n"])"?[,;]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:100_000].split("\n")[:200])
    lines = text.count("\n")
    if lines > limits.MAX_TABLE_ROWS or lines + text.count(delimiter) > MAX_CSV_CELLS:
        size = f"{limits.MAX_TABLE_ROWS:,} rows or {MAX_CSV_CELLS:,} cells"
        raise InputError(Problem(f"has over {size}, the limit for a table: split it by region", file=name))
    return Table(name, _rows(_records(text, delimiter, name), name), delimiter=delimiter)


def _records(text: str, delimiter: str, name: str) -> Iterable[tuple[int, list[Cell]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    unclosed = 'a quotation mark (") opens a cell here and swallows the rows below: close it or remove it'
    line = width = 0
    try:
        for number, record in enumerate(reader, 1):
            width = max(width, len(record))
            if reader.line_num > line + 1:
                inner = (part for cell in record for part in cell.split("\n")[1:])
                if any(part.count(delimiter) >= max(width - 2, 1) for part in inner):
                    raise InputError(Problem(unclosed, file=name, line=line + 1))
            line = reader.line_num
            yield number, list(record)
    except csv.Error as error:
        raise InputError(Problem(f"a cell is too long; perhaps {unclosed}", file=name, line=line + 1)) from error


def _delimiter(lines: list[str]) -> str:
    """The delimiter that sets the most numbers free, and then the most cells."""
    lines = [line for line in lines if line.strip()]
    if len(lines) > 1 and "," not in lines[0] and all(re.fullmatch(r"\d+(,\d+)?", line) for line in lines[1:]):
        return ";"  # one column with decimal commas

    def score(delimiter: str) -> tuple[int, int]:
        split = [row for line in lines if len(row := next(csv.reader([line], delimiter=delimiter))) > 1]
        return sum(bool(_NUMBER_CELL.fullmatch(cell.strip())) for row in split for cell in row), len(split)

    return max(_DELIMITERS, key=score)

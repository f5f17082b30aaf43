"""Opening a table in any format that is read. The format is told by content."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from mpezone.errors import InputError, Problem
from mpezone.readers import limits
from mpezone.readers.files import read_file, unzip
from mpezone.readers.other_formats import format_name
from mpezone.readers.tables.delimited import open_delimited
from mpezone.readers.tables.table import Sheet, Table, trimmed_row

EMPTY = "is empty: it needs a header row and a row of values"
MAX_WHOLE_TABLE_CELLS = 25_000_000  # of a table that is held row by row, as surveys and pattern libraries are

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@contextmanager
def open_sheets(source: bytes | Path, name: str) -> Iterator[list[Sheet]]:
    """Give the sheets of a CSV, XLSX, XLS, XLSB or ODS file, hidden ones last.

    A CSV file on disk is read as its rows are asked for, so it may be far larger than one held in memory.
    """
    if isinstance(source, Path) and _is_large_text(source):
        limits.check_size(source.stat().st_size, name, limits.MAX_REGISTER_BYTES)
        with source.open("rb") as stream:
            yield [_text_sheet(stream, name)]
        return
    data = read_file(source) if isinstance(source, Path) else source
    limits.check_size(len(data), name)
    yield (
        _workbook_sheets(data, name) if data.startswith((_ZIP, _OLD_OFFICE)) else [_text_sheet(io.BytesIO(data), name)]
    )


def read_table(data: bytes, name: str) -> Table:
    """Return the table in a CSV file, or the first sheet of a workbook that holds anything.

    >>> table = read_table(b"Height;Field\\n\\n0,1;2,63\\n", "probe.csv")
    >>> table.rows[1], table.decimal
    (Row(number=3, cells=('0,1', '2,63')), ',')
    """
    return read_tables(data, name)[0]


def read_tables(data: bytes, name: str, *, most_rows: int = 500_000) -> tuple[Table, ...]:
    """Return every sheet that holds anything, whole."""
    tables, row_count, cell_count = [], 0, 0
    with open_sheets(data, name) as sheets:
        for sheet in sheets:
            rows = []
            for row in filter(None, map(trimmed_row, sheet.raw_rows)):
                rows.append(row)
                row_count, cell_count = row_count + 1, cell_count + len(row.cells)
                if row_count > most_rows or cell_count > MAX_WHOLE_TABLE_CELLS:
                    size = f"{most_rows:,} rows" if row_count > most_rows else f"{MAX_WHOLE_TABLE_CELLS:,} cells"
                    raise InputError(Problem(f"has over {size}, the limit for such a table: split it", file=name))
            if rows:
                tables.append(Table(name, tuple(rows), sheet.title, sheet.delimiter, sheet.code_page))
    if not tables:
        raise InputError(Problem(EMPTY, file=name))
    return tuple(tables)


def not_a_table(kind: str, name: str) -> InputError:
    """Return the error for a file in a format that holds no table that is read."""
    remedy = "unpack it first" if "archive" in kind else "export its table as CSV or XLSX"
    return InputError(Problem(f"is {kind}, which is not read as a table: {remedy}", file=name))


def _is_large_text(path: Path) -> bool:
    """Any other file is read whole, which also gives the message for one that cannot be."""
    try:
        if not path.is_file() or path.stat().st_size < limits.MEGABYTE:
            return False
        with path.open("rb") as stream:
            return stream.read(4) not in (_ZIP, _OLD_OFFICE)
    except (OSError, ValueError):
        return False


def _text_sheet(stream: BinaryIO, name: str) -> Sheet:
    if kind := format_name(stream.read(64)):
        raise not_a_table(kind, name)
    return open_delimited(stream, name)


def _workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    # The libraries for workbooks are slow to import, and most sites need none.
    if data.startswith(_ZIP):
        members = unzip(data, name)
        is_ods = b"opendocument.spreadsheet" in members.get("mimetype", b"")
        if not is_ods and "xl/workbook.bin" not in members:
            if "[Content_Types].xml" not in members or any(path.startswith(("word/", "ppt/")) for path in members):
                raise not_a_table(format_name(data) or "a zip archive", name)
            from mpezone.readers.tables.xlsx import read_xlsx

            return [Sheet(name, iter(rows), title) for title, rows in read_xlsx(data, members, name)]
    else:
        members = {}
    from mpezone.readers.tables.other_workbooks import read_other_workbook

    sheets = read_other_workbook(data, members.get("content.xml"), name)
    return [Sheet(name, iter(rows), title, hides_formats=True) for title, rows in sheets]

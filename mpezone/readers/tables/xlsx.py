"""The cells of an XLSX workbook, with what a spreadsheet shows but the bare values lack.

openpyxl reads the workbook's parts and styles. The sheets are walked here, which is over twice as fast.
"""

import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.functions import fromstring

from mpezone.errors import InputError, Problem
from mpezone.readers import limits
from mpezone.readers.files import unzip

MAX_WORKBOOK_CELLS = 5_000_000
UNCALCULATED = "#FORMULA-NOT-CALCULATED"

Grid = dict[int, list[str | float]]
Showing = Callable[[float], str | float]

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _CELL, _VALUE, _FORMULA, _MERGED = (_MAIN + tag for tag in ("row", "c", "v", "f", "mergeCell"))
_INLINE_TEXTS = (f"{_MAIN}is/{_MAIN}t", f"{_MAIN}is/{_MAIN}r/{_MAIN}t")
_LAST_ROW = 1_048_576
_UNIT_IN_FORMAT = re.compile(r'[#0,.]+(?:\\? )?(?:" ?([A-Za-z°]{1,4})"|((?:\\[A-Za-z°]){1,4}))')


def read_sheets(data: bytes, name: str) -> list[tuple[str, list[tuple[int, list[str | float]]]]]:
    """Each sheet's name and numbered rows, hidden sheets last."""
    members = unzip(data, name)
    if "[Content_Types].xml" not in members:
        raise InputError(Problem("is not an XLSX workbook: save it as .xlsx or as CSV", file=name))
    parts = [part for path, part in members.items() if path.lower().endswith((".xml", ".rels"))]
    cells = sum(part.count(tag) for part in parts for tag in (b"<c ", b"<c>", b"<c/", b":c "))
    texts, filled_rows = (sum(part.count(tag) for part in parts) for tag in (b"</si>", b"</c></row>"))
    if max(cells, texts) > MAX_WORKBOOK_CELLS or filled_rows > limits.MAX_TABLE_ROWS:
        raise _too_large(name)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about features it would not write back
            reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            reader.read_manifest()
            reader.read_strings()
            reader.read_workbook()
            book = _Book(name, reader.shared_strings, _showings(members.get("xl/styles.xml"), reader.wb.epoch))
            sheets = sorted(reader.parser.find_sheets(), key=lambda pair: pair[0].state != "visible")
        return [(sheet.name, sorted(book.grid(members[link.target]).items())) for sheet, link in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers meet in a damaged file
        message = "cannot be read as an XLSX workbook: open it in a spreadsheet and save it again, as .xlsx or CSV"
        raise InputError(Problem(message, file=name)) from error


def filled_cells(data: bytes, name: str) -> int:
    """How many cells hold anything, found without parsing them."""
    return sum(part.count(b"</c>") + part.count(b":c>") for part in unzip(data, name).values())


def _too_large(name: str) -> InputError:
    size = f"{limits.MAX_TABLE_ROWS:,} rows or {MAX_WORKBOOK_CELLS:,} cells"
    return InputError(Problem(f"has over {size}, the limit for a workbook: split it, or save it as CSV", file=name))


class _Book:
    """Lays out sheets. It counts cells as it goes, since a few bytes can name a far corner of a sheet."""

    def __init__(self, name: str, strings: list[str], showings: dict[str | None, Showing]) -> None:
        self._name, self._strings, self._showings = name, strings, showings
        self._cells = self._rows = 0

    def grid(self, xml: bytes) -> Grid:
        if b"<!ENTITY" in xml or b"\0" in xml:
            raise ValueError("no spreadsheet writes entities, or UTF-16")
        grid: Grid = {}
        number = 0
        for _, element in iterparse(io.BytesIO(xml)):
            if element.tag == _ROW:
                number = int(float(element.get("r") or number + 1))
                if number in grid:
                    raise ValueError("one row would replace another")
                if cells := self._row(element):
                    grid[number] = cells
                    self._take(len(cells), rows=1)
                element.clear()
            elif element.tag == _MERGED:
                self._fill_down(grid, *range_boundaries(element.get("ref")))
        return grid

    def _row(self, row: Element) -> list[str | float]:
        cells: list[str | float] = []
        column = 0
        for cell in row.iter(_CELL):
            reference = cell.get("r")
            column = column_index_from_string(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell)) != "":
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
        return cells

    def _value(self, cell: Element) -> str | float:
        kind, text = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr":
            return "".join(run.text or "" for path in _INLINE_TEXTS for run in cell.findall(path))
        if not text:
            return UNCALCULATED if kind != "str" and cell.find(_FORMULA) is not None else ""
        if kind == "n":
            return self._showings.get(cell.get("s", "0"), float)(float(text))
        if kind == "s":
            return str(self._strings[int(text)])
        return ("FALSE", "TRUE")[int(text)] if kind == "b" else text

    def _fill_down(self, grid: Grid, left: int, top: int, _: int, bottom: int) -> None:
        """A cell merged downward holds for each row."""
        if left > len(grid.get(top, ())):
            return
        below = range(top + 1, min(bottom, _LAST_ROW) + 1)
        self._take(len(below))
        for row in filter(None, map(grid.get, below)):
            self._take(max(0, left - len(row)))
            row += [""] * (left - len(row))
            row[left - 1] = grid[top][left - 1]

    def _take(self, cells: int, rows: int = 0) -> None:
        self._cells += cells
        self._rows += rows
        if self._cells > MAX_WORKBOOK_CELLS or self._rows > limits.MAX_TABLE_ROWS:
            raise _too_large(self._name)


def _showings(xml: bytes | None, epoch: Any) -> dict[str | None, Showing]:
    """How a number is shown in each style, by the style's index."""
    if xml is None:
        return {}
    styles = Stylesheet.from_tree(fromstring(xml))
    formats = BUILTIN_FORMATS | styles.custom_formats
    return {str(at): _showing(formats.get(style.numFmtId) or "", epoch) for at, style in enumerate(styles.cellXfs.xf)}


def _showing(number_format: str, epoch: Any) -> Showing:
    first = number_format.split(";")[0]
    if re.fullmatch(r"[#0,.]+(\\? )?%", first):
        return lambda number: f"{_unambiguous(number * 100)}%"
    if unit := _UNIT_IN_FORMAT.fullmatch(first):
        return lambda number: f"{_unambiguous(number)} " + (unit[1] or unit[2].replace("\\", ""))
    if is_timedelta_format(first):
        return _duration
    return partial(_date, epoch=epoch) if is_date_format(first) else float


def _duration(days: float) -> str:
    """Degrees typed as 40:44:28 become a duration."""
    minutes, seconds = divmod(round(abs(days) * 86_400, 3), 60)
    return f"{'-' * (days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"


def _date(days: float, epoch: Any) -> str:
    """In words, so that "2-8" turned into a date is never read as a range."""
    if 0 <= days < 1:
        return _duration(days)
    try:
        return f"{from_excel(days, epoch):%d %b %Y}"
    except (OverflowError, ValueError):
        return "#VALUE!"


def _unambiguous(number: float) -> str:
    """A fourth decimal keeps 1.234 from looking like a thousand."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{number:.15g}")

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
from mpezone.readers.files import unzip
from mpezone.readers.tables.grid import CellBudget, Grid, duration_text, fill_down, rows_of
from mpezone.readers.tables.table import Cell, RawRow

UNCALCULATED = "#FORMULA-NOT-CALCULATED"

NumberFormat = Callable[[float], Cell]  # from a stored number to what the cell shows

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _CELL, _VALUE, _FORMULA, _MERGED = (_MAIN + tag for tag in ("row", "c", "v", "f", "mergeCell"))
_INLINE_TEXTS = (f"{_MAIN}is/{_MAIN}t", f"{_MAIN}is/{_MAIN}r/{_MAIN}t")
_UNIT_IN_FORMAT = re.compile(r'[#0,.]+(?:\\? )?(?:" ?([A-Za-z°]{1,4})"|((?:\\[A-Za-z°]){1,4}))')


def read_xlsx(data: bytes, members: dict[str, bytes], name: str) -> list[tuple[str, list[RawRow]]]:
    """Return each sheet's title and numbered rows, hidden sheets last. ``members`` is the file, unzipped."""
    parts = [part for path, part in members.items() if path.lower().endswith((".xml", ".rels"))]
    cells = sum(part.count(tag) for part in parts for tag in (b"<c ", b"<c>", b"<c/", b":c "))
    CellBudget(name).take(max(cells, sum(part.count(b"</si>") for part in parts)))
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about features it would not write back
            reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            reader.read_manifest()
            reader.read_strings()
            reader.read_workbook()
            book = _Book(name, reader.shared_strings, _number_formats(members.get("xl/styles.xml"), reader.wb.epoch))
            sheets = sorted(reader.parser.find_sheets(), key=lambda pair: pair[0].state != "visible")
        return [(sheet.name, rows_of(book.grid(members[link.target]), name)) for sheet, link in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers meet in a damaged file
        message = "cannot be read as an XLSX workbook: open it in a spreadsheet and save it again, as .xlsx or CSV"
        raise InputError(Problem(message, file=name)) from error


def filled_cells(data: bytes, name: str) -> int:
    """Return how many cells hold anything, found without parsing them."""
    return sum(part.count(b"</c>") + part.count(b":c>") for part in unzip(data, name).values())


class _Book:
    """Lays out the sheets of one workbook."""

    def __init__(self, name: str, strings: list[str], formats: dict[str | None, NumberFormat]) -> None:
        self._budget, self._strings, self._formats = CellBudget(name), strings, formats

    def grid(self, xml: bytes) -> Grid:
        if b"<!ENTITY" in xml or b"\0" in xml:
            raise ValueError("no spreadsheet writes entities, or UTF-16")
        grid: Grid = {}
        number = 0
        for _event, element in iterparse(io.BytesIO(xml)):
            if element.tag == _ROW:
                number = int(float(element.get("r") or number + 1))
                if number in grid:
                    raise ValueError("one row would replace another")
                if cells := self._row(element):
                    grid[number] = cells
                    self._budget.take(len(cells))
                element.clear()
            elif element.tag == _MERGED:
                left, top, _, bottom = range_boundaries(element.get("ref"))
                fill_down(grid, left, top, bottom, self._budget)
        return grid

    def _row(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for cell in row.iter(_CELL):
            reference = cell.get("r")
            column = column_index_from_string(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell)) != "":
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
        return cells

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr":
            return "".join(run.text or "" for path in _INLINE_TEXTS for run in cell.findall(path))
        if not text:
            return UNCALCULATED if kind != "str" and cell.find(_FORMULA) is not None else ""
        if kind == "n":
            return self._formats.get(cell.get("s", "0"), float)(float(text))
        if kind == "s":
            return str(self._strings[int(text)])
        return ("FALSE", "TRUE")[int(text)] if kind == "b" else text


def _number_formats(xml: bytes | None, epoch: Any) -> dict[str | None, NumberFormat]:
    """Return how a number is shown in each style, by the style's index."""
    if xml is None:
        return {}
    styles = Stylesheet.from_tree(fromstring(xml))
    formats = BUILTIN_FORMATS | styles.custom_formats
    return {
        str(at): _number_format(formats.get(style.numFmtId) or "", epoch) for at, style in enumerate(styles.cellXfs.xf)
    }


def _number_format(number_format: str, epoch: Any) -> NumberFormat:
    first = number_format.split(";")[0]
    if re.fullmatch(r"[#0,.]+(\\? )?%", first):
        return lambda number: f"{_unambiguous(number * 100)}%"
    if unit := _UNIT_IN_FORMAT.fullmatch(first):
        return lambda number: f"{_unambiguous(number)} " + (unit[1] or unit[2].replace("\\", ""))
    if is_timedelta_format(first):
        return duration_text
    return partial(_date, epoch=epoch) if is_date_format(first) else float


def _date(days: float, epoch: Any) -> str:
    """Write a date in words, so that "2-8" turned into a date is never read as a range."""
    if 0 <= days < 1:
        return duration_text(days)
    try:
        return f"{from_excel(days, epoch):%d %b %Y}"
    except (OverflowError, ValueError):
        return "#VALUE!"


def _unambiguous(number: float) -> str:
    """Write a number so that 1.234 does not look like a thousand, by giving it a fourth decimal."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{number:.15g}")

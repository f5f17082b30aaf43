"""The cells of XLS, XLSB and ODS workbooks, through calamine."""

import datetime
import io
from collections.abc import Iterator

from defusedxml.ElementTree import iterparse
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mpezone.errors import InputError, Problem
from mpezone.readers.tables.grid import CellBudget, Grid, duration_text, fill_down, rows_of
from mpezone.readers.tables.table import Cell, RawRow

Merge = tuple[int, int, int]  # a cell's column, its row, and the last row that it covers, all from 1

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_DAY = datetime.timedelta(days=1)
_UNREADABLE = (
    "cannot be read as an old .xls or an .ods workbook. It may be damaged, have a password, or be another kind of "
    "Office file: save it as .xlsx with no password, or as CSV"
)


def read_other_workbook(data: bytes, ods_content: bytes | None, name: str) -> list[tuple[str, list[RawRow]]]:
    """Return each sheet's title and numbered rows, hidden sheets last.

    ``ods_content`` is the ``content.xml`` of an ODS file, whose merged cells calamine does not report.
    """
    budget = CellBudget(name)
    try:
        ods_merges = dict(_ods_merges(ods_content, CellBudget(name))) if ods_content else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        sheets = []
        for each in sorted(listed, key=lambda each: each.visible != SheetVisibleEnum.Visible):
            sheet = book.get_sheet_by_name(each.name)
            grid = _grid(sheet, budget)
            ranges = sheet.merged_cell_ranges or ()
            merges = [(left + 1, top + 1, bottom + 1) for (top, left), (bottom, _) in ranges]
            for merge in ods_merges.get(each.name, merges):
                fill_down(grid, *merge, budget)
            sheets.append((each.name, rows_of(grid, name)))
        return sheets
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can make calamine panic, which is no Exception
        raise InputError(Problem(_UNREADABLE, file=name)) from error


def _grid(sheet: CalamineSheet, budget: CellBudget) -> Grid:
    if sheet.end is None:
        return {}
    budget.take((sheet.end[0] + 1) * (sheet.end[1] + 1))
    rows = ([_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False))
    return {number: cells for number, cells in enumerate(rows, 1) if any(cell != "" for cell in cells)}


def _cell(value: object) -> Cell:
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return float(value)
        case datetime.timedelta():
            return duration_text(value / _DAY)
        case datetime.time():
            return duration_text(
                (value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6) / 86_400
            )
        case datetime.date():
            return f"{value:%d %b %Y}"  # in words, so that "2-8" turned into a date is never read as a range
    return str(value)


def _ods_merges(content: bytes, budget: CellBudget) -> Iterator[tuple[str, list[Merge]]]:
    """Yield each sheet's title and merged cells. Its size is checked too, before calamine lays it out."""
    merges: list[Merge] = []
    row = column = 1
    last_row = last_column = 0
    is_filled = False
    for _, element in iterparse(io.BytesIO(content)):
        kind = element.tag.removeprefix(_TABLE)
        if kind in ("table-cell", "covered-table-cell"):
            if (rows := int(element.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges.append((column, row, row + rows - 1))
            column += int(element.get(f"{_TABLE}number-columns-repeated", 1))
            if len(element) or any(key.endswith("value-type") for key in element.attrib):
                is_filled, last_column = True, max(last_column, column - 1)
        elif kind == "table-row":
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if is_filled:
                last_row = row - 1
            column, is_filled = 1, False
            element.clear()
        elif kind == "table":
            budget.take(last_row * last_column)
            yield element.get(f"{_TABLE}name", ""), merges
            merges, row, last_row, last_column = [], 1, 0, 0

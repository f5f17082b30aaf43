"""Cells that list several values, such as "0/120/240" and "700/850", and the rows that they stand for."""

import re
from itertools import product
from typing import NamedTuple

from mpezone.readers.inventory.columns.fields import FIELDS, POWERS, TEXTS
from mpezone.readers.inventory.columns.layout import Layout
from mpezone.readers.inventory.remarks import DOUBT
from mpezone.readers.tables.table import Cell, cell_text, decimal_marks
from mpezone.units import quoted

# A list in one of the first two stands for several transmitters. One in the rest goes with it, item by item.
_LISTED = ("azimuth", "frequency", *POWERS, "gain", "count", "radios", "ports", "loss", "h_beamwidth", "v_beamwidth")
_TILTS = ("downtilt", "electrical_tilt", "extra_tilt", "total_tilt", "elevation_angle")
_SEPARATOR = re.compile(r" ?(?:[/;|&]|(?<=[\w°]) ?\+|\band\b) ?|, ")
_ITEM = re.compile(r"[-−+]?[A-Za-z]{0,4} ?\d[^/]*")
_UNIT = re.compile(r"(?<=\d) ?[A-Za-z°]+$")
_MOST_ITEMS = 12
_LOWEST_BAND_MHZ = 400
_MOST_THOUSANDS_MHZ = 100  # "28,000" is a frequency, and "700,850" is two


class Variants(NamedTuple):
    """The rows of single values that one row stands for, with what is to be said of it."""

    rows: list[list[Cell]]
    remarks: list[str]
    faults: list[str]


def settle_decimal(layout: Layout) -> tuple[str | None, bool]:
    """Return a sheet's decimal mark, if its numbers settle it, and whether "1.200" could be 1200.

    A cell that may be a list, such as the azimuth "0,180", says nothing of the mark.
    """
    cells = [
        cell
        for field, group in layout.columns.items()
        if field not in TEXTS
        for column in group
        for cell in layout.body.distinct(column.index)
        if not _is_likely_pair(field, cell_text(cell))
    ]
    delimiter = layout.sheet.delimiter
    marks = decimal_marks(cells, delimiter)
    decimal = layout.mapping.decimal or (next(iter(marks)) if len(marks) == 1 else None)
    return decimal, decimal is None and (delimiter not in (",", None) or "," in marks)


class Lists:
    """The cells of a sheet that are lists, each found once."""

    def __init__(self, layout: Layout, decimal: str | None) -> None:
        self._layout, self._decimal = layout, decimal
        numeric = (column for field, group in layout.columns.items() if field not in TEXTS for column in group)
        marks = (decimal_marks(layout.body.distinct(column.index), layout.sheet.delimiter) for column in numeric)
        self._has_points = layout.mapping.decimal != "," and any("." in each for each in marks)
        self._items: dict[tuple[str, int], dict[Cell, list[str]]] = {}
        self._doubtful: dict[int, set[Cell]] = {}
        for field in (*_LISTED, *_TILTS, "height"):
            source = layout.mapping.columns.get(field)
            for column in layout.columns.get(field, ()):
                for cell in layout.body.distinct(column.index):
                    if isinstance(cell, str) and not (source and cell.casefold() in source.values):
                        self._examine(field, column.index, cell)

    def variants(self, cells: list[Cell]) -> Variants:
        """Return a row for each azimuth and frequency. Other lists of the same length are paired with them."""
        if not self._items and not self._doubtful:
            return Variants([cells], [], [])
        remarks = [self._comma_doubt(at, cells[at]) for at, doubtful in self._doubtful.items() if cells[at] in doubtful]
        lists = {key: items[cells[key[1]]] for key, items in self._items.items() if cells[key[1]] in items}
        axes: list[dict[int, list[str]]] = []  # the columns whose items go together
        for (field, index), items in lists.items():
            alike = [axis for axis in axes if len(next(iter(axis.values()))) == len(items)]
            if field in _TILTS:
                cells[index] = "/".join(items)
            elif field in ("azimuth", "frequency") or (field in POWERS and not alike):
                axes.append({index: items})
            elif alike:
                alike[-1][index] = items  # the frequency's, if it and the azimuth are equally long
            else:
                cause = f"{FIELDS[field].label.lower()} {quoted(cells[index])} is a list"
                return Variants([], remarks, [f"{cause}: give the values one row each"])
        rows = []
        for choice in product(*(range(len(next(iter(axis.values())))) for axis in axes)):
            rows.append(row := list(cells))
            for axis, at in zip(axes, choice, strict=True):
                for index, items in axis.items():
                    row[index] = items[at]
        if len(rows) > 1:
            remarks.append("a cell lists several values, so each is taken as a transmitter of its own, at full power")
        return Variants(rows, remarks, [])

    def _examine(self, field: str, index: int, text: str) -> None:
        items = _SEPARATOR.split(text)
        if len(items) == 1 and "," in text:
            is_list, is_sure = self._read_commas(field, text)
            items = text.split(",") if is_list else items
            if not is_sure:
                self._doubtful.setdefault(index, set()).add(text)
        elif field in _TILTS:  # their own reader knows "2/6"
            items = items if "/" not in text else [text]
        is_compass = field == "azimuth" and all(re.fullmatch(r"(?i)[nsew]{1,3}", item) for item in items)
        if field != "height" and 1 < len(items) <= _MOST_ITEMS and (is_compass or all(map(_ITEM.fullmatch, items))):
            unit = _UNIT.search(items[-1])
            items = [item + unit[0] if unit and re.fullmatch(r"[-−+\d.,x× ]+", item) else item for item in items]
            self._items.setdefault((field, index), {})[text] = items

    def _read_commas(self, field: str, text: str) -> tuple[bool, bool]:
        """Return whether the commas in a cell separate values, and whether that is sure."""
        digits, stated = _UNIT.sub("", text), self._layout.mapping.decimal
        if field == "azimuth" or field in _TILTS:
            has_thousands = False
        else:
            thousands = re.fullmatch(r"([1-9]\d{0,2})(,\d{3})+(\.\d+)?|\d{1,3}(\.\d{3})+,\d+", digits)
            has_thousands = bool(thousands) and not (field == "frequency" and self._lists_megahertz(text))
        if has_thousands or not re.fullmatch(r"[-−]?[\d.]+(,[-−]?[\d.]+)+", digits):
            return False, True
        if digits.count(",") > 1 or "." in digits:
            return True, True
        if _is_likely_pair(field, text) and stated != ",":
            return True, self._decimal != ","
        if stated == "." and field != "height":
            return True, True
        return False, not self._has_points

    def _lists_megahertz(self, text: str) -> bool:
        unit = _UNIT.search(text)
        is_mhz = (unit[0].strip() if unit else self._layout.columns["frequency"][0].heading.unit or "").lower() == "mhz"
        first = text.split(",")[0]  # with a point in it, the text is like 1.930,5
        return is_mhz and "." not in first and int(first) > _MOST_THOUSANDS_MHZ

    def _comma_doubt(self, index: int, cell: Cell) -> str:
        cause = f"{quoted(cell)} under {quoted(self._layout.header_of(index))} could be one decimal or two values"
        return f'{DOUBT}{cause}: separate values with "/", or state "decimal" in a mapping file'


def _is_likely_pair(field: str, text: str) -> bool:
    """Return whether a cell with one comma is likelier two values than a decimal.

    >>> [_is_likely_pair("azimuth", text) for text in ("0,180", "30,90", "22,5", "120,00")]
    [True, True, False, False]
    """
    pair = re.fullmatch(r"(\d{1,4}),([1-9]\d{1,3})", _UNIT.sub("", text)) if "," in text else None
    if pair is None:
        return False
    first, second = int(pair[1]), int(pair[2])
    if field == "azimuth":
        return 100 <= second <= 360 or (second < 100 and second % 10 == 0 and second != 50)
    return field == "frequency" and all(end >= _LOWEST_BAND_MHZ and end % 50 == 0 for end in (first, second))

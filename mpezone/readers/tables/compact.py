"""A large table held by column, each distinct value once, so that a cell costs four bytes."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count, islice, zip_longest

import numpy as np

from mpezone.readers.tables.table import Cell, RawRow, trimmed

_ROWS_AT_ONCE = 2_000
_SAMPLES = 4


class CompactRows:
    """Rows of cells, found by their index from 0.

    Parameters
    ----------
    raw_rows
        The rows, which are read once.
    sampled_only
        Columns of which only a few values are kept. Their cells read as blank.
    width
        The least number of columns.

    >>> rows = CompactRows([(2, ["A", " 40"]), (5, ["A", "60", "x"])], sampled_only=[2])
    >>> rows.cells(1), rows.numbers[1], rows.distinct(1), rows.distinct(2)
    (['A', '60', ''], 5, ['40', '60'], ['x'])
    """

    def __init__(self, raw_rows: Iterable[RawRow], sampled_only: Collection[int] = (), width: int = 0) -> None:
        self.numbers = array("I")  # as a spreadsheet shows them
        self.width = width
        self._codes: dict[int, array[int]] = {}  # for each column and row, the index of the cell's value
        self._samples: dict[int, dict[Cell, None]] = {column: {} for column in sampled_only}
        known: dict[int, dict[Cell, int]] = {}
        rows = iter(raw_rows)
        while block := list(islice(rows, _ROWS_AT_ONCE)):
            columns = list(zip_longest(*(cells for _, cells in block), fillvalue=""))
            self.width = max(self.width, len(columns))
            columns += [("",) * len(block)] * (self.width - len(columns))
            for column, cells in enumerate(columns):
                if column in self._samples:
                    self._sample(column, cells)
                    continue
                if column not in known:
                    known[column] = defaultdict(count(1).__next__, {"": 0})
                    self._codes[column] = array("I", [0]) * len(self.numbers)
                self._codes[column].extend(map(known[column].__getitem__, cells))
            self.numbers.extend(number for number, _ in block)
        self._values = {column: [trimmed(cell) for cell in values] for column, values in known.items()}
        self._kept = [(column, self._values[column], codes) for column, codes in self._codes.items()]

    def __len__(self) -> int:
        return len(self.numbers)

    def cells(self, row: int) -> list[Cell]:
        """Return one row's cells, ``width`` of them."""
        cells: list[Cell] = [""] * self.width
        for column, values, codes in self._kept:
            cells[column] = values[codes[row]]
        return cells

    def column(self, column: int) -> Iterable[Cell]:
        """Return a column's cells, from the top."""
        if column not in self._codes:
            return [""] * len(self)
        return map(self._values[column].__getitem__, self._codes[column])

    def distinct(self, column: int) -> list[Cell]:
        """Return a column's values, each once and none blank, in the order in which they first appear."""
        values = self._values[column] if column in self._values else self._samples.get(column, {})
        return [value for value in dict.fromkeys(values) if value != ""]

    def blank(self, column: int) -> np.ndarray:
        """Return whether each row is blank in a column, shape (rows,)."""
        if column not in self._codes:
            return np.ones(len(self), bool)
        is_blank = np.array([value == "" for value in self._values[column]])
        return np.asarray(is_blank[np.asarray(self._codes[column])])

    def copy_down(self, row: int, columns: Iterable[int]) -> None:
        """Give a row's blank cells in some columns the values of the row above."""
        for column in self._codes.keys() & set(columns):
            codes = self._codes[column]
            if self._values[column][codes[row]] == "":
                codes[row] = codes[row - 1]

    def _sample(self, column: int, cells: Iterable[Cell]) -> None:
        samples = self._samples[column]
        if len(samples) < _SAMPLES:
            filled = (value for value in map(trimmed, dict.fromkeys(cells)) if value != "")
            samples.update(dict.fromkeys(islice(filled, _SAMPLES)))

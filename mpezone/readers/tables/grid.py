"""What the readers of workbooks share: a sheet's cells by row, merged cells, and the limit on their number."""

from mpezone.errors import InputError, Problem
from mpezone.readers.tables.table import Cell, RawRow, check_width

MAX_WORKBOOK_CELLS = 5_000_000
LAST_ROW = 1_048_576

Grid = dict[int, list[Cell]]  # the rows that hold anything, by their numbers


class CellBudget:
    """Counts the cells of one workbook as they are laid out, since a few bytes can name a far corner of a sheet."""

    def __init__(self, name: str) -> None:
        self._name, self._cells = name, 0

    def take(self, cells: int) -> None:
        """Count more cells, and refuse the workbook if they are too many."""
        self._cells += cells
        if self._cells > MAX_WORKBOOK_CELLS:
            cause = f"has over {MAX_WORKBOOK_CELLS:,} cells, the limit for a workbook"
            raise InputError(Problem(f"{cause}: split it, or save it as CSV", file=self._name))


def fill_down(grid: Grid, column: int, top: int, bottom: int, budget: CellBudget) -> None:
    """Repeat a cell that is merged downward in each row that it covers. Rows and columns count from 1."""
    if column > len(grid.get(top, ())):
        return
    below = range(top + 1, min(bottom, LAST_ROW) + 1)
    budget.take(len(below))
    for row in filter(None, map(grid.get, below)):
        budget.take(max(0, column - len(row)))
        row += [""] * (column - len(row))
        row[column - 1] = grid[top][column - 1]


def rows_of(grid: Grid, name: str) -> list[RawRow]:
    """Return a sheet's rows in order."""
    for number, cells in grid.items():
        check_width(cells, number, name)
    return sorted(grid.items())


def duration_text(days: float) -> str:
    """Return what was typed in a cell that a spreadsheet took for a time, such as a latitude.

    >>> duration_text(0.24)
    '5:45:36.000'
    """
    minutes, seconds = divmod(round(abs(days) * 86_400, 3), 60)
    sign = "-" if days < 0 else ""
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"

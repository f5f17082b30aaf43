"""A batch's two tables: the ranked summary, and what became of every row of the input."""

from collections.abc import Iterator, Sequence
from typing import Any

from mpezone.batch.merging import Group
from mpezone.batch.ranking import Line
from mpezone.writers.gis.tables import csv_bytes

SUMMARY = "summary.csv"
ROWS = "rows.csv"

_LONGEST_CELL = 30_000  # a spreadsheet holds 32,767 characters
_CUT = " … (the rest is in index.html)"


def summary_rows(lines: Sequence[Line]) -> list[dict[str, Any]]:
    """Ranked lines as flat records, in the order of the summary's columns.

    The rank goes first: a script that reads the file as plain UTF-8 finds Excel's mark glued to the first name.
    """
    rows = []
    for rank, line in enumerate(lines, 1):
        rest = line.model_dump(exclude={"site", "status", "figures", "notes"}) | {"notes": list(map(str, line.notes))}
        rows.append({"rank": rank, "site": line.site, "status": line.status, **line.figures.model_dump(), **rest})
    return rows


def summary_csv(lines: Sequence[Line]) -> bytes:
    """A row for each site."""
    rows = summary_rows(lines)
    return csv_bytes(list(rows[0]), ([_cell(value) for value in row.values()] for row in rows))


def _cell(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    text = " | ".join(value)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + _CUT


def rows_csv(groups: Sequence[Group], lines: Sequence[Line]) -> bytes:
    """A row for each site file and for each row of a table. ``lines`` are in the order of ``groups``."""
    rows = [row for group, line in zip(groups, lines, strict=True) for row in _accounts(group, line)]
    rows.sort(key=lambda row: (row[0], row[1] or "", row[2] or 0))
    return csv_bytes(["file", "sheet", "row", "filed_as", "site", "status", "problems"], rows)


def _accounts(group: Group, line: Line) -> Iterator[list[Any]]:
    for member in group.members:
        # A sound row is still left out if its site as a whole could not be computed.
        whole = () if member.site and line.transmitters else member.problems[-1:] or line.problems[-1:]
        faults: list[tuple[Any, ...]] = [(entry.sheet, entry.row, entry.faults or whole) for entry in member.entries]
        for sheet, row, problems in faults or [(None, None, member.problems or whole)]:
            status = "incomplete" if problems else "summed"
            yield [member.source, sheet, row, member.name, line.site, status, _cell(list(problems))]

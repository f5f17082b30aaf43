"""A batch's two tables: the ranked summary, and what became of every row of the input."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from mpezone.batch.members import FiledRow, Member
from mpezone.batch.merging import Group
from mpezone.batch.ranking import Line
from mpezone.writers.gis.tables import csv_chunks

SUMMARY = "summary.csv"
ROWS = "rows.csv"

_LONGEST_CELL = 30_000  # a spreadsheet holds 32,767 characters
_CUT = " … (the rest is in index.html)"
_NO_ROW = 0  # stands for a site file, since rows count from 1


def summary_rows(lines: Iterable[Line]) -> Iterator[dict[str, Any]]:
    """Yield ranked lines as flat records, in the order of the summary's columns.

    The rank goes first: a script that reads the file as plain UTF-8 finds Excel's mark glued to the first name.
    """
    for rank, line in enumerate(lines, 1):
        judgement = line.judgement
        yield {
            "rank": rank,
            "site": line.site,
            "status": line.status,
            "outcome": line.outcome,
            **line.figures.model_dump(),
            **line.model_dump(exclude={"site", "status", "judgement", "figures", "notes"}),
            "headline": judgement and judgement.headline,
            "conditions": judgement.conditions if judgement else [],
            "doubts": line.doubts,
            "notes": list(map(str, line.notes)),
        }


def summary_csv(lines: Iterable[Line]) -> Iterator[bytes]:
    """Yield the summary in pieces: a row for each site, of which there is at least one."""
    rows = summary_rows(lines)
    first = next(rows)
    return csv_chunks(list(first), ([_cell(value) for value in row.values()] for row in chain([first], rows)))


class Accounts:
    """What became of each site file and each row of a table, in 16 bytes a row."""

    def __init__(self) -> None:
        self._places: dict[tuple[str, str | None], int] = {}  # each file and sheet, with its number
        self._faults: dict[tuple[str, ...], int] = {}
        self._names: dict[int, tuple[str, str]] = {}  # by a member's index: its name, and that of its merged site
        self._rows = array("I")  # for each: the number of its place, its own, its member's and that of its faults

    def add(self, group: Group, members: Sequence[Member], line: Line) -> None:
        """Account for the members of one line."""
        for index, member in zip(group.indices, members, strict=True):
            self._names[index] = member.name, line.site
            # A sound row is still left out if its site as a whole could not be computed.
            whole = () if member.site and line.transmitters else member.problems[-1:] or tuple(line.problems[-1:])
            for row in member.rows or [FiledRow(None, _NO_ROW, member.problems)]:
                place = self._places.setdefault((member.source, row.sheet), len(self._places))
                faults = self._faults.setdefault(row.faults or whole, len(self._faults))
                self._rows.extend((place, row.number, index, faults))

    def csv(self) -> Iterator[bytes]:
        """Yield the accounts in pieces, by file, sheet and row."""
        return csv_chunks(["file", "sheet", "row", "filed_as", "site", "status", "problems"], self._in_order())

    def _in_order(self) -> Iterator[list[Any]]:
        places, faults, rows = list(self._places), list(self._faults), np.asarray(self._rows).reshape(-1, 4)
        by_name = sorted(range(len(places)), key=lambda place: (places[place][0], places[place][1] or ""))
        place_ranks = np.argsort(by_name)
        for at in np.lexsort((rows[:, 2], rows[:, 1], place_ranks[rows[:, 0]])):
            place, number, member, fault = rows[at].tolist()
            status = "incomplete" if faults[fault] else "summed"
            yield [*places[place], number or None, *self._names[member], status, _cell(list(faults[fault]))]


def _cell(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    text = " | ".join(value)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + _CUT

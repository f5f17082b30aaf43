"""Atoll antenna tables: one pattern a row, with both cuts in one cell."""

import re

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_PROBLEMS
from mpezone.readers.patterns.draft import (
    Draft,
    Samples,
    check_count,
    frequencies_mhz,
    only_number,
    shown,
    spaced_numbers,
    tidy,
)
from mpezone.readers.tables.table import Row, Table, cell_text

_CELL_START = r"[1-9][0-9]{0,2} +[01] +-?[0-9]{1,3}(?:[.,]0+)? +[0-9]{1,5}(?: +[-+0-9.,eE]{1,25}){4}"
_CELL = re.compile(_CELL_START)
_ANY_CELL = re.compile(rf'[\t,;|"] ?{_CELL_START}')
_COLUMNS = {  # by the heading's letters alone, in the languages that Atoll comes in
    "name": "(antenna|pattern)?name|nom|nombre|nome",
    "gain": "(antenna|max)?(gain|ganancia|ganho|gewinn)(db[id]?)?",
    "pattern": "pattern|diagramm?[ae]?",
    "frequency": "freq(uency)?([mg]hz)?",
    "low": "fmin|(min|minimum)freq(uency)?([mg]hz)?",
    "high": "fmax|(max|maximum)freq(uency)?([mg]hz)?",
    "tilt": "(pattern)?electricaltilt(deg)?",
    "h_width": "hwidth|(halfpower)?beamwidth(deg)?",
    "v_width": "vwidth",
    "comments": "comments?|commentaires?|comentarios?|kommentare?|description|remarks?",
    "model": "physicalantenna|(antenna)?model",
}


def is_atoll(text: str) -> bool:
    """Whether a cell near the start holds a pattern."""
    return bool(_ANY_CELL.search(text[:200_000]))


def read_atoll(table: Table) -> list[Draft]:
    """Every row's pattern; none if the table holds no pattern cell."""
    first = next((row for row in table.rows if _pattern_column(row) is not None), None)
    if first is None:
        return []
    check_count(len(table.rows) - 1)
    header = max(table.rows[: table.rows.index(first)], key=lambda row: len(_columns(row)), default=Row(0, ()))
    columns = _columns(header) or {"name": 0}
    found = _pattern_column(first) or 0
    if columns.setdefault("pattern", found) != found:
        cause = "the row's cells do not line up with the headings: quote numbers with decimal commas, or use tabs"
        raise InputError(Problem(cause, line=first.number))
    drafts, problems = [], []
    for row in table.rows:
        if row.number <= header.number or row.cells == header.cells or (len(row.cells) == 1 and found != 0):
            continue
        try:
            drafts.append(_draft(row, header, columns))
        except InputError as error:
            problems += [Problem(problem.message, line=row.number) for problem in error.problems]
    if problems:
        raise InputError(*problems[:MAX_PROBLEMS])
    return drafts


def _pattern_column(row: Row) -> int | None:
    return next((at for at, cell in enumerate(row.cells) if _CELL.match(tidy(cell_text(cell)))), None)


def _columns(row: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, cell in enumerate(row.cells):
        letters = re.sub("[^a-z]", "", cell_text(cell).lower())
        for key, spelling in _COLUMNS.items():
            if re.fullmatch(spelling, letters):
                columns.setdefault(key, at)
    return columns


def _draft(row: Row, header: Row, columns: dict[str, int]) -> Draft:
    def cell(key: str, of: Row = row) -> str:
        return tidy(cell_text(of.cell(columns[key]))) if key in columns else ""

    draft = Draft(
        name=cell("name"),
        tilt_deg=only_number(cell("tilt")),
        h_beamwidth_deg=only_number(cell("h_width")),
        v_beamwidth_deg=only_number(cell("v_width")),
        comments=[cell("comments"), cell("model")],
        line=row.number,
    )
    draft.set_gain(cell("gain"), cell("gain", header), usual_unit="dBi")
    draft.set_frequency(cell("frequency"), cell("frequency", header))
    draft.set_band([found for key in ("low", "high") for found in frequencies_mhz(cell(key), cell(key, header))])
    _read_cuts(draft, cell("pattern"))
    return draft


def _read_cuts(draft: Draft, cell: str) -> None:
    """The cell holds a count of cuts, then for each its plane, its angle, its length and its pairs."""
    remedy = "export the table from Atoll again, as text with tabs"
    try:
        numbers = spaced_numbers(cell)
    except ValueError as error:
        raise InputError(f'the Pattern cell holds "{shown(str(error))}", which is not a number: {remedy}') from None
    if not numbers:
        raise InputError("the Pattern cell is empty: fill it, or remove the row")
    if numbers[0] not in (1, 2):
        raise InputError(f"the Pattern cell has {numbers[0]:g} cuts: export one horizontal and one vertical cut")
    at = 1
    for _ in range(int(numbers[0])):
        head, at = numbers[at : at + 3], at + 3
        whole = len(head) == 3 and head[0] in (0, 1) and head[2].is_integer() and 0 <= 2 * head[2] <= len(numbers) - at
        plane = "vertical" if whole and head[0] else "horizontal"
        if not whole or getattr(draft, plane) is not None:
            raise InputError(f"the Pattern cell is cut short, or its counts do not match its samples: {remedy}")
        pairs = numbers[at : (at := at + 2 * int(head[2]))]
        setattr(draft, plane, Samples(pairs[::2], pairs[1::2], line=draft.line))
    if len(numbers) > at + 1 and numbers[at] not in (1, 2):  # only cross-polar cuts may follow
        raise InputError(f"the Pattern cell holds more samples than it counts: {remedy}")

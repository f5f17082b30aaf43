"""What a table holds outside the rows and columns that are read, and whether a transmitter could hide there."""

import re
from collections.abc import Iterator

from mpezone.errors import InputError, Problem
from mpezone.readers.inventory.headers import understand
from mpezone.readers.inventory.layout import FEWEST_HEADINGS, POWERS, Layout, columns_under, is_unit_row, listed
from mpezone.readers.tables.table import Cell, Row, cell_text
from mpezone.units import quoted

_NUMBER = re.compile(r"[-−+.,]?\d")
_RAISES_POWER = re.compile(
    r"(?i)(?<![a-z])(power|pwr|e\.?(i\.?)?r\.?p|watts?|[km]?w|db[mw]|mimo|ports|carriers|channels|trx|radios|qty|quantity)"
    r"(?![a-z])"
)
_PER_CARRIER = re.compile(r"(?i)per[ _]?(carrier|channel|trx|port)")
_ONE_TABLE = "give each table a sheet or a file of its own, or put every row under one header"


def check_nothing_is_lost(layout: Layout) -> None:
    """Refuse a table with transmitters above its header, under a second header, or side by side in a row."""
    sheet = f"sheet {quoted(layout.table.sheet)} " if layout.table.sheet else ""
    for row, fault in _losses(layout):
        raise InputError(Problem(sheet + fault, layout.table.name, row.number))


def column_notes(layout: Layout) -> Iterator[str]:
    """The columns that are not read, and a warning where the power may be more than is read."""
    doubtful = [header for header in layout.unread if _RAISES_POWER.search(header)]
    if harmless := [header for header in layout.unread if header not in doubtful]:
        yield f"These columns of the inventory are not read: {listed(harmless)}."
    if doubtful:
        yield (
            f"Warning: These columns of the inventory are not read: {listed(doubtful)}. If they add power or carriers, "
            'the zones are too small: name them in a mapping file, under "columns" or "ignore".'
        )
    each = [c.header for field in POWERS for c in layout.columns.get(field, ()) if _PER_CARRIER.search(c.header)]
    if each and not layout.has("count"):
        yield f'Warning: The inventory has {listed(each)} but no "Count" column, so each row is taken as one carrier.'


def _losses(layout: Layout) -> Iterator[tuple[Row, str]]:
    above = [row for row in layout.table.rows if row.number < layout.header.number]
    for index, row in enumerate(above):
        columns = columns_under(row, layout.mapping)
        powers = [column.index for field in POWERS for column in columns.get(field, ())]
        if len(columns) >= FEWEST_HEADINGS and any(_has_number(below, powers) for below in above[index + 1 :]):
            yield layout.header, f"has a second header here, after that of row {row.number}: {_ONE_TABLE}"
    vital = [_indices(layout, *fields) for fields in (POWERS, ("frequency", "frequency_low"), ("height",))]
    for row in above:
        numbering = [cell_text(cell) for cell in row.cells] == [str(at + 1) for at in range(len(row.cells))]
        if any(vital) and not numbering and all(_has_number(row, indices) for indices in vital if indices):
            yield row, f"has a transmitter above the header in row {layout.header.number}: move it below, or delete it"
    known = layout.headings
    for row in layout.body:
        if row.cells not in known and not _has_number(row, vital[0]):
            known.add(row.cells)
            if _is_heading(row, layout):
                yield row, f"has a second header here, unlike that of row {layout.header.number}: {_ONE_TABLE}"
    for header in layout.unread:
        heading = understand(re.sub(r"#?\d+", " ", header))
        if heading and heading.field in POWERS and re.search(r"\d", header):
            remedy = 'give each transmitter a row of its own, or list the column under "ignore" in a mapping file'
            yield layout.header, f"has a further power column, {quoted(header)}, which would be left out: {remedy}"


def _is_heading(row: Row, layout: Layout) -> bool:
    """A row of headers or of units. One that starts with a number in any cell is data, and is not looked into."""
    if any(map(_is_number, row.cells)):
        return False
    return is_unit_row(row) or len(columns_under(row, layout.mapping)) >= FEWEST_HEADINGS


def _indices(layout: Layout, *fields: str) -> list[int]:
    return [column.index for field in fields for column in layout.columns.get(field, ())]


def _has_number(row: Row, indices: list[int]) -> bool:
    return any(_is_number(row.cell(index)) for index in indices)


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER.match(cell))

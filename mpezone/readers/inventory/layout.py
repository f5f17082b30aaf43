"""Finding a table's header, and which column holds which value."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from mpezone.errors import InputError, Problem
from mpezone.readers.inventory.headers import Heading, is_unit, plain, understand
from mpezone.readers.inventory.mapping import Mapping, shipped_mappings
from mpezone.readers.tables.table import Cell, Row, Table, cell_text, decimal_mark
from mpezone.units import quoted

POWERS: tuple[Literal["power", "erp", "eirp"], ...] = ("power", "erp", "eirp")
NAMES = ("site", "antenna", "operator", "pattern", "status", "crs", "grid_reference", "coordinates")  # not quantities

_HEADER_WITHIN_ROWS = 50
FEWEST_HEADINGS = 3


@dataclass(frozen=True)
class Column:
    """A column that is read."""

    index: int
    header: str
    heading: Heading


@dataclass(frozen=True)
class Layout:
    """A table understood. ``body`` is every row under the header."""

    table: Table
    mapping: Mapping
    header: Row
    columns: dict[str, list[Column]]
    unread: tuple[str, ...]
    body: tuple[Row, ...]
    decimal: str | None
    point_is_doubtful: bool  # "1.200" could be 1200

    @property
    def headings(self) -> set[tuple[Cell, ...]]:
        """The cells of the header, and of its row of units. A printed table repeats them."""
        top = self.table.rows[: len(self.table.rows) - len(self.body)]
        return {row.cells for row in top if row.number >= self.header.number}

    def has(self, field: str) -> bool:
        """Whether a column or the mapping gives this value."""
        source = self.mapping.columns.get(field)
        return field in self.columns or (source is not None and source.default is not None)


def find_layout(table: Table, mapping: Mapping, *, recognise: bool) -> Layout | None:
    """The layout under the likeliest header, or None if no row looks like one.

    With ``recognise``, a shipped mapping whose columns are all there takes the place of ``mapping``.
    """
    top = table.rows[:_HEADER_WITHIN_ROWS]
    for shipped in shipped_mappings().values() if recognise else ():
        wanted = {plain(source.column) for source in shipped.columns.values() if source.column}
        if any(wanted <= {plain(cell_text(cell)) for cell in row.cells} for row in top):
            mapping = replace(shipped, crs=mapping.crs, origin=mapping.origin, sheet=mapping.sheet)
            break
    scores = [len(columns_under(row, mapping)) for row in top]
    if max(scores) < FEWEST_HEADINGS:
        return None
    at = scores.index(max(scores))
    headers, body = _texts(top[at]), table.rows[at + 1 :]
    if body and is_unit_row(body[0]):
        units = [cell_text(body[0].cell(index)) for index in range(len(headers))]
        headers = [_with_unit(text, unit) for text, unit in zip(headers, units, strict=True)]
        body = body[1:]
    columns = _columns(headers, mapping, bare=_texts(top[at]))
    used = {column.index for group in columns.values() for column in group}
    filled = {index for row in body for index, cell in enumerate(row.cells) if cell != ""} - used
    unread = [headers[index] if index < len(headers) else "" for index in sorted(filled)]
    numeric = [column.index for field, group in columns.items() if field not in NAMES for column in group]
    cells = {row.cell(index) for index in numeric for row in body}
    decimal = mapping.decimal or decimal_mark(cells, table.delimiter)
    tilts = [column for column in columns.get("downtilt", ()) if "down" not in column.header.lower()]
    if not mapping.tilt_sign and any(_is_negative(row.cell(column.index)) for column in tilts for row in body):
        mapping = replace(mapping, tilt_sign="unknown")  # many tables write a downward tilt as negative
    return Layout(
        table,
        mapping,
        top[at],
        columns,
        tuple(header or "(no header)" for header in unread if not mapping.ignores(header)),
        body,
        decimal,
        decimal is None and (table.delimiter not in (",", None) or any(decimal_mark([c]) == "," for c in cells)),
    )


def check_layout(layout: Layout) -> None:
    """Refuse a table that lacks a column which every row needs."""
    headers = _texts(layout.header)
    faults = []
    for field, source in layout.mapping.columns.items():
        if source.column and field not in layout.columns:
            near = difflib.get_close_matches(source.column, headers, n=1)
            remedy = f"did you mean {quoted(near[0])}?" if near else "check the mapping against the header"
            faults.append(f"has no column {quoted(source.column)}, which the mapping names for {field}: {remedy}")
    needs: dict[str, tuple[list[str], str]] = {
        "height": (["height"], "Height (m)"),
        "frequency": (["frequency", "frequency_low"], "Frequency (MHz)"),
        "power": (list(POWERS), 'Power (W)", "ERP (W)" or "EIRP (dBW)'),
        "position": (["latitude", "x", "grid_reference", "coordinates"], 'Latitude" and "Longitude", or "x" and "y'),
    }
    if "latitude" in layout.columns:
        needs["longitude"] = (["longitude"], "Longitude")
    if "x" in layout.columns:
        needs["y"] = (["y"], "y")
    if not faults:
        for what, (fields, example) in needs.items():
            if not any(map(layout.has, fields)):
                faults.append(f'has no {what} column: head one "{example}", or name it in a mapping file')
        if faults and layout.unread:
            faults[-1] += f". Columns not recognised: {listed(layout.unread)}"
    if faults:
        sheet = f"sheet {quoted(layout.table.sheet)} " if layout.table.sheet else ""
        raise InputError(*(Problem(sheet + fault, layout.table.name, layout.header.number) for fault in faults))


def columns_under(row: Row, mapping: Mapping) -> dict[str, list[Column]]:
    """The columns that would be read if this row were the header."""
    return _columns(_texts(row), mapping)


def listed(names: Iterable[str], most: int = 40) -> str:
    """Names in quotes, with a count in place of a long tail."""
    names = list(names)
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")


def _texts(row: Row) -> list[str]:
    return [cell_text(cell) for cell in row.cells]


def _is_negative(cell: Cell) -> bool:
    return bool(re.match(r"[-−–] ?[0.,]*[1-9]", cell_text(cell)))


def _with_unit(header: str, unit: str) -> str:
    """A header with the unit from the row below. If it has another, it is left with both, and is not recognised."""
    is_new = is_unit(unit) and plain(unit) != plain(_unit_in(header) or "")
    return f"{header} ({unit})" if is_new else header


def is_unit_row(row: Row) -> bool:
    """Whether a row gives the units of the header above it."""
    texts = _texts(row)
    return sum(map(is_unit, texts)) >= 2 and not any(char.isdigit() for text in texts for char in text)


def _columns(headers: list[str], mapping: Mapping, bare: list[str] | None = None) -> dict[str, list[Column]]:
    """``bare`` is the header before a row of units was joined to it."""
    keys = [plain(header) for header in bare or headers]
    named: dict[str, list[Column]] = {}
    for field, source in mapping.columns.items():
        for index, key in enumerate(keys):
            if source.column and key == plain(source.column):
                heading = Heading(field, source.unit or _unit_in(headers[index]))
                named.setdefault(field, []).append(Column(index, headers[index], heading))
    taken = {column.index for group in named.values() for column in group}
    found: dict[str, list[Column]] = {}
    for index, header in enumerate(headers):
        usual = None if index in taken or mapping.ignores((bare or headers)[index]) else understand(header)
        if usual and usual.field not in named:
            unit = usual.field in mapping.columns and mapping.columns[usual.field].unit
            found.setdefault(usual.field, []).append(Column(index, header, replace(usual, unit=unit or usual.unit)))
    for field, group in found.items():
        group.sort(key=lambda column: (column.heading.doubtful, column.heading.rank))
        peers = [column for column in group if column.heading.doubtful == group[0].heading.doubtful]
        named[field] = peers[:1] if field in NAMES else peers
    if "latitude" in named or "x" in named:
        for field in {"coordinates", "grid_reference"} - set(mapping.columns):
            named.pop(field, None)
    return named


def _unit_in(header: str) -> str | None:
    """The unit that ends a header, as in "Mast top (m)"."""
    last = header.replace("(", " ").replace("[", " ").replace("_", " ").split()[1:][-1:]
    return last[0].strip(")].") if last and is_unit(last[0]) else None

"""Every column of a table with what it is taken as, and the mapping that takes one as something else."""

from dataclasses import dataclass, replace
from typing import Literal

from mpezone.readers.inventory.columns.headers import plain
from mpezone.readers.inventory.columns.layout import Layout, read_layout, read_top
from mpezone.readers.inventory.columns.meanings import Unread
from mpezone.readers.inventory.mapping import Mapping, Source
from mpezone.readers.tables.formats import open_sheets
from mpezone.readers.tables.table import cell_text

_SAMPLES = 3


@dataclass(frozen=True)
class ListedColumn:
    """One column that holds anything. ``field`` is the value that it holds, or whose units it gives."""

    header: str
    samples: tuple[str, ...]
    use: Literal["read", "units"] | Unread
    field: str | None = None
    unit: str | None = None


def list_columns(data: bytes, name: str, mapping: Mapping, units: str) -> tuple[list[ListedColumn], Mapping]:
    """Return a table's columns, and the mapping that they were read by, which may be a shipped one.

    This works on a table that is refused for what it lacks, and on one whose header is not recognised at all.
    """
    with open_sheets(data, name) as sheets:
        tops = [top for sheet in sheets if (top := read_top(sheet, mapping)).rows]
        headed = [top for top in tops if top.header_at is not None]
        if tops and not headed:
            widths = [sum(map(bool, row.texts)) for row in tops[0].rows]
            headed = [replace(tops[0], header_at=widths.index(max(widths)))]
        columns = [column for top in headed for column in _listed(read_layout(top, units))]
    by_header: dict[str, ListedColumn] = {}
    for column in columns:  # a mapping names a column by its header, on every sheet
        by_header.setdefault(plain(column.header), column)
    return list(by_header.values()), headed[0].mapping if headed else mapping


def with_meaning(mapping: Mapping, header: str, field: str | None, unit: str | None = None) -> Mapping:
    """Return a mapping that reads the column under a header as ``field``, or with None ignores it."""
    columns = {}
    for name, source in mapping.columns.items():
        if name != field and plain(source.column or "") == plain(header):
            source = Source(default=source.default)
        if plain(source.unit_column or "") == plain(header):
            source = replace(source, unit_column=None)
        if source != Source():
            columns[name] = source
    ignore = tuple(each for each in mapping.ignore if each == "*" or plain(each) != plain(header))
    if field is None:
        return replace(mapping, columns=columns, ignore=(*ignore, header))
    columns[field] = replace(columns.get(field, Source()), column=header, unit=unit)
    return replace(mapping, columns=columns, ignore=ignore)


def _listed(layout: Layout) -> list[ListedColumn]:
    def column(index: int) -> ListedColumn:
        header = cell_text(layout.header.cell(index)) or layout.header_of(index)
        samples = tuple(map(cell_text, layout.body.distinct(index)[:_SAMPLES]))
        return ListedColumn(header, samples, layout.unread.get(index, "read"))

    found = {index: column(index) for index in layout.unread}
    for field, group in layout.columns.items():
        for each in group:
            found[each.index] = replace(column(each.index), field=field, unit=each.heading.unit)
            if each.unit_index is not None:
                found[each.unit_index] = replace(column(each.unit_index), use="units", field=field)
    return [found[index] for index in sorted(found) if found[index].samples]

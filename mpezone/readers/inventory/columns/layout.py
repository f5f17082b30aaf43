"""A sheet understood: its header, the meaning of each column, and its transmitters' rows."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from mpezone.readers.inventory.columns.fields import FREQUENCIES, POWERS
from mpezone.readers.inventory.columns.harmless import has_harmless_header
from mpezone.readers.inventory.columns.headers import Certainty, is_unit, plain, understand
from mpezone.readers.inventory.columns.left_out import (
    FEWEST_HEADINGS,
    RowSorter,
    check_rows_above,
    is_unit_row,
    sheet_error,
)
from mpezone.readers.inventory.columns.meanings import (
    NO_HEADER,
    Columns,
    Unread,
    columns_by_header,
    settle_columns,
    unit_in,
)
from mpezone.readers.inventory.columns.title_block import TitleBlock, read_title_block
from mpezone.readers.inventory.mapping import Mapping, shipped_mappings
from mpezone.readers.inventory.remarks import quoted_list
from mpezone.readers.tables.compact import CompactRows
from mpezone.readers.tables.table import Cell, Row, Sheet, cell_text, trimmed_row
from mpezone.units import quoted

_HEADER_WITHIN_ROWS = 50
_POSITIONS = ("latitude", "x", "grid_reference", "coordinates")
_OF_THE_ANTENNA = (
    *("antenna", "height", "azimuth", "latitude", "longitude", "x", "y", "coordinates", "pattern", "model"),
    *("downtilt", "length", "width", "depth"),
)


@dataclass(frozen=True)
class Top:
    """The first rows of a sheet, and which of them is its header, if any is."""

    sheet: Sheet
    rows: list[Row]
    mapping: Mapping
    header_at: int | None

    @property
    def columns(self) -> Columns:
        """The columns that the header names."""
        return {} if self.header_at is None else columns_by_header(self.rows[self.header_at].texts, self.mapping)


@dataclass(frozen=True)
class Layout:
    """A sheet understood.

    Attributes
    ----------
    header, headers
        The header's row, and its texts with the units from the row below.
    columns, unread
        The columns that are read, and by its index, why each other one that holds anything is not.
    body
        The rows that stand for transmitters.
    sorter
        What became of the other rows under the header.
    titles, title_block
        The rows above the header, and what they say of the site.
    continued
        The numbers of the rows that take their antenna from the row above.
    """

    sheet: Sheet
    mapping: Mapping
    header: Row
    headers: list[str]
    columns: Columns
    unread: dict[int, Unread]
    body: CompactRows
    sorter: RowSorter
    titles: list[Row]
    title_block: TitleBlock
    continued: frozenset[int]

    @property
    def has_position(self) -> bool:
        """Whether a column or the mapping gives a position."""
        return any(map(self.has, _POSITIONS))

    def has(self, field: str) -> bool:
        """Return whether a column or the mapping gives this value."""
        source = self.mapping.columns.get(field)
        return field in self.columns or (source is not None and source.default is not None)

    def header_of(self, index: int) -> str:
        """Return what messages call a column."""
        return (self.headers[index] if index < len(self.headers) else "") or NO_HEADER


def read_top(sheet: Sheet, mapping: Mapping) -> Top:
    """Read a sheet's first rows, and find the likeliest header among them.

    If no mapping file is given, a shipped mapping that recognises the header takes the place of ``mapping``.
    """
    rows = list(islice(filter(None, map(trimmed_row, sheet.raw_rows)), _HEADER_WITHIN_ROWS + 1))
    candidates = rows[:_HEADER_WITHIN_ROWS]
    if not mapping.name:
        headers = [set(map(plain, row.texts)) for row in candidates]
        for shipped in shipped_mappings().values():
            if any(set(map(plain, shipped.recognised_by)) <= texts for texts in headers):
                mapping = replace(shipped, crs=mapping.crs, origin=mapping.origin, sheet=mapping.sheet)
                break
    scores = {}
    for at, row in enumerate(candidates):
        if len(columns := columns_by_header(row.texts, mapping)) >= FEWEST_HEADINGS:
            scores[at] = (any(field in columns for field in POWERS), len(columns))
    return Top(sheet, rows, mapping, max(scores, key=scores.__getitem__, default=None))


def read_layout(top: Top, units: str = "m") -> Layout:
    """Read the rest of a sheet that has a header. Bare lengths are in ``units``."""
    assert top.header_at is not None
    sheet, mapping, header, titles = top.sheet, top.mapping, top.rows[top.header_at], top.rows[: top.header_at]
    headings, below, headers = [header], top.rows[top.header_at + 1 :], header.texts
    if below and is_unit_row(below[0]):
        headings.append(unit_row := below.pop(0))
        headers = [_with_unit(text, cell_text(unit_row.cell(at))) for at, text in enumerate(headers)]
    named = columns_by_header(headers, mapping, header.texts)
    check_rows_above(sheet, titles, header, named, mapping)
    read = {column.index for group in named.values() for column in group}
    unit_columns = {plain(source.unit_column) for source in mapping.columns.values() if source.unit_column}
    unneeded = [
        index
        for index, text in enumerate(header.texts)
        if index not in read and plain(text) not in unit_columns
        if mapping.ignores(text or NO_HEADER) or (has_harmless_header(text) and not understand(text))
    ]
    sorter = RowSorter(sheet, headings, named, mapping)
    # The lone names are known only once every other row is read, so they are asked for lazily.
    lone_names = chain.from_iterable(rows() for rows in [sorter.lone_names])
    body = CompactRows(chain(sorter.transmitters(chain(below, sheet.raw_rows)), lone_names), unneeded, len(headers))
    columns, unread = settle_columns(headers, header.texts, mapping, body, units)
    tilts = [column for column in columns.get("downtilt", ()) if "down" not in column.header.lower()]
    if not mapping.tilt_sign and any(_is_negative(cell) for each in tilts for cell in body.distinct(each.index)):
        mapping = replace(mapping, tilt_sign="unknown")  # many tables write a downward tilt as negative
    continued = _continue_antennas(columns, body)
    title_block = read_title_block(titles)
    return Layout(sheet, mapping, header, headers, columns, unread, body, sorter, titles, title_block, continued)


def check_layout(layout: Layout) -> None:
    """Refuse a table that lacks a column which every row needs, or whose columns would lose a transmitter."""
    if faults := _misnamed_columns(layout) or _missing_columns(layout) or _further_powers(layout):
        raise sheet_error(layout.sheet, layout.header.number, *faults)
    if faults := _missing_units(layout):
        raise sheet_error(layout.sheet, layout.header.number, *faults)


def _misnamed_columns(layout: Layout) -> list[str]:
    if layout.mapping.recognised_by:  # a register's exports differ in which columns they hold
        return []
    faults = []
    for field, source in layout.mapping.columns.items():
        for wanted in filter(None, (source.column, source.unit_column)):
            if plain(wanted) not in map(plain, layout.header.texts):
                near = difflib.get_close_matches(wanted, layout.header.texts, n=1)
                remedy = f"did you mean {quoted(near[0])}?" if near else "check the mapping against the header"
                faults.append(f"has no column {quoted(wanted)}, which the mapping names for {field}: {remedy}")
    return faults


def _missing_columns(layout: Layout) -> list[str]:
    has = layout.has
    has_height = has("height") or (has("height_above_roof") and has("roof_height"))
    needs = [
        ("height", has_height or (has("height_amsl") and has("ground_elevation")), '"Height (m)"'),
        ("frequency", has("frequency") or has("frequency_low"), '"Frequency (MHz)"'),
        ("power", any(map(has, POWERS)), '"Power (W)", "ERP (W)" or "EIRP (dBW)"'),
        ("position", layout.has_position or layout.title_block.lat_lon, '"Latitude" and "Longitude", or "x" and "y"'),
        ("longitude", has("longitude") or "latitude" not in layout.columns, '"Longitude"'),
        ("y", has("y") or "x" not in layout.columns, '"y"'),
    ]
    faults = [
        f"has no {what} column: head one {example}, or name it in a mapping file"
        for what, is_there, example in needs
        if not is_there
    ]
    if faults and faults[0].startswith("has no height") and (has("height_above_roof") or has("height_amsl")):
        faults[0] += '. A height above the roof or the sea needs a "Roof height" or "Ground elevation" beside it'
    unread = [layout.header_of(index) for index, why in layout.unread.items() if why != "ignored"]
    if faults and unread:
        faults[-1] += f". Columns not recognised: {quoted_list(unread)}"
    return faults


def _further_powers(layout: Layout) -> list[str]:
    """Find a numbered power column, such as "EIRP 2", which stands for a second transmitter in the row."""
    for index, why in layout.unread.items():
        header = layout.header_of(index)
        heading = understand(re.sub(r"#?\d+", " ", header))
        is_power = heading is not None and heading.field in POWERS and heading.certainty == Certainty.SURE
        if why != "ignored" and is_power and re.search(r"\d", header):
            remedy = 'give each transmitter a row of its own, or list the column under "ignore" in a mapping file'
            return [f"has a further power column, {quoted(header)}, which would be left out: {remedy}"]
    return []


def _missing_units(layout: Layout) -> list[str]:
    """Find the columns of bare numbers that need a unit. Each is one fault, not one for each row."""
    faults = []
    for field in (*FREQUENCIES, "gain", *POWERS):
        units = "W, kW, dBm or dBW" if field in POWERS else "dBi or dBd" if field == "gain" else "MHz or GHz"
        for column in layout.columns.get(field, ()):
            if column.is_optional or column.unit_index is not None or (column.heading.unit or "db").lower() != "db":
                continue
            texts = map(cell_text, layout.body.distinct(column.index))
            numbers = [text for text in texts if re.match(r"[-−+.,]?\d", text) and not re.match(r"\dG\b", text)]
            if numbers and all(text[-1].isdigit() for text in numbers):
                remedy = f"add {units} to the header, in brackets, or give the unit in a mapping file"
                faults.append(f"column {quoted(column.header)} needs a unit: {remedy}")
    return faults


def _continue_antennas(columns: Columns, body: CompactRows) -> frozenset[int]:
    """Fill in the rows that give only a further band of the antenna above, as merged cells leave them in a CSV file."""
    if not {"antenna", "height", "azimuth"} <= columns.keys():
        return frozenset()
    antenna, height, azimuth = (body.blank(columns[field][0].index) for field in ("antenna", "height", "azimuth"))
    indices: Sequence[int] = [column.index for field in _OF_THE_ANTENNA for column in columns.get(field, ())]
    rows = [row for row in np.flatnonzero(antenna & height & azimuth).tolist() if row > 0]
    continued = []
    for row in rows:
        if any(body.cells(row)[column.index] != "" for field in POWERS for column in columns.get(field, ())):
            body.copy_down(row, indices)
            continued.append(body.numbers[row])
    for row in np.flatnonzero(antenna & ~height).tolist() if continued else ():
        if row > 0:  # the next antenna of the same sector
            body.copy_down(row, [columns["antenna"][0].index])
    return frozenset(continued)


def _is_negative(cell: Cell) -> bool:
    return bool(re.match(r"[-−–] ?[0.,]*[1-9]", cell_text(cell)))


def _with_unit(header: str, unit: str) -> str:
    """Return a header with the unit from the row below. If it has another, it has both, and is not recognised."""
    is_new = is_unit(unit) and plain(unit) != plain(unit_in(header) or "")
    return f"{header} ({unit})" if is_new else header

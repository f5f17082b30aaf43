"""Which column holds which value, by the headers, the mapping, and where those leave it open, the cells."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from mpezone.errors import InputError
from mpezone.readers.inventory.columns.fields import FIELDS, FREQUENCIES, POWERS, TEXTS
from mpezone.readers.inventory.columns.harmless import is_harmless
from mpezone.readers.inventory.columns.headers import (
    Certainty,
    Heading,
    header_words,
    is_unit,
    may_be_serial,
    plain,
    understand,
)
from mpezone.readers.inventory.mapping import Mapping
from mpezone.readers.tables.compact import CompactRows
from mpezone.readers.tables.table import Cell, cell_text
from mpezone.units import parse_length

NO_HEADER = "(no header)"
BLANKS = frozenset({"", "-", "--", "–", "—", "?", "n/a", "na", "n.a.", "none", "null", "unknown", "tbd", "tbc", "tba"})

Unread = Literal["ignored", "harmless", "unknown"]

_POSITIONS = ("latitude", "longitude", "x", "y", "coordinates", "grid_reference")
_ALL_READ = ("model", "extra_tilt", "electrical_tilt")  # every column for one of these counts
_SAID_AGAIN = (*TEXTS, "loss", "front_to_back", "duty", "time_on")  # a second column for one of these adds nothing
_UNIT_WORDS = {"unit", "units", "uom", "einheit", "unite", "unidad", "unidade", "unita", "eenheid", "jednostka"}
_LONGEST_CASE_M = 3.1  # chosen: the longest usual panel is 10 ft
_MOST_PORTS, _MOST_CARRIERS = 128, 32


@dataclass(frozen=True)
class Column:
    """A column that is read."""

    index: int
    header: str
    heading: Heading
    unit_index: int | None = None  # of the column that gives each row's unit
    is_optional: bool = False  # a cell that cannot be read is a doubt, not a fault


Columns = dict[str, list[Column]]  # by the value that they hold, the best first


def columns_by_header(headers: Sequence[str], mapping: Mapping, bare: Sequence[str] | None = None) -> Columns:
    """Return the columns that the mapping names, and those whose headers are recognised.

    ``bare`` is the header before a row of units was joined to it.
    """
    keys = [plain(header) for header in bare or headers]
    columns: Columns = {}
    for field, source in mapping.columns.items():
        for index, key in enumerate(keys):
            if source.column and key == plain(source.column):
                heading = _named_heading(field, headers[index])
                heading = replace(heading, unit=source.unit or heading.unit)
                columns.setdefault(field, []).append(Column(index, headers[index], heading))
    taken = {column.index for group in columns.values() for column in group}
    found: Columns = {}
    for index, header in enumerate(headers):
        usual = None if index in taken or mapping.ignores((bare or headers)[index]) else understand(header)
        if usual:
            found.setdefault(usual.field, []).append(Column(index, header, usual))
    if not (found | columns).keys() & set(_POSITIONS):  # offsets from nothing else are offsets from the origin
        for offset, field in (("east_offset", "x"), ("north_offset", "y")):
            if offset in found:
                found[field] = [_as(field, column) for column in found.pop(offset)]
    for field, group in found.items():
        if field in columns and field not in _ALL_READ:
            continue
        group.sort(key=lambda column: (column.heading.certainty, column.heading.rank))
        setting = mapping.columns.get(field)
        if setting and setting.unit and not setting.column:
            group = [replace(column, heading=replace(column.heading, unit=setting.unit)) for column in group]
        columns[field] = columns.get(field, []) + _best(field, group)
    if "latitude" in columns or "x" in columns:
        for field in {"coordinates", "grid_reference"} - set(mapping.columns):
            columns.pop(field, None)
    return columns


def settle_columns(
    headers: Sequence[str], bare: Sequence[str], mapping: Mapping, body: CompactRows, units: str
) -> tuple[Columns, dict[int, Unread]]:
    """Return the columns that are read, and why each other column that holds anything is not."""
    columns = columns_by_header(headers, mapping, bare)
    spare = [
        index
        for index in range(body.width)
        if index not in _indices(columns) and any(not is_blank(cell) for cell in body.distinct(index))
    ]
    unread: dict[int, Unread] = {index: "ignored" for index in spare if mapping.ignores(_header(bare, index))}
    free = {index: _header(headers, index) for index in spare if index not in unread}
    _find_case_length(columns, free, mapping, body, units)
    unread |= dict.fromkeys(_drop_serial_numbers(columns, mapping, body), "harmless")
    _find_seconds(columns, headers)
    for index, header in free.items():
        if index not in _indices(columns) and not _adopt(columns, index, header, bare, mapping, body):
            is_known = _repeats(columns, index, header, body) or is_harmless(
                "" if header == NO_HEADER else header, body.distinct(index), len(body)
            )
            unread[index] = "harmless" if is_known else "unknown"
    for index, header in enumerate(headers):
        if _may_count_carriers(header, index, mapping, body):
            unread[index] = "unknown"
            if "operator" in columns and columns["operator"][0].index == index:
                del columns["operator"]
    return _with_optional(columns), dict(sorted(unread.items()))


def is_blank(cell: Cell) -> bool:
    """Return whether a cell is empty, or says that its value is unknown."""
    return isinstance(cell, str) and cell.lower() in BLANKS


def unit_in(header: str) -> str | None:
    """Return the unit that ends a header, as in "Mast top (m)"."""
    last = header.replace("(", " ").replace("[", " ").replace("_", " ").split()[1:][-1:]
    return last[0].strip(")].") if last and is_unit(last[0]) else None


def _header(headers: Sequence[str], index: int) -> str:
    return (headers[index] if index < len(headers) else "") or NO_HEADER


def _indices(columns: Columns) -> set[int | None]:
    return {index for group in columns.values() for column in group for index in (column.index, column.unit_index)}


def _as(field: str, column: Column) -> Column:
    return replace(column, heading=replace(column.heading, field=field))


def _named_heading(field: str, header: str) -> Heading:
    """Return the heading of a column that the mapping names. What its header says of that value still holds."""
    usual = understand(header)
    if usual and usual.field == field:
        return replace(usual, unit=unit_in(header) or usual.unit, certainty=Certainty.SURE)
    return Heading(field, unit_in(header))


def _best(field: str, group: list[Column]) -> list[Column]:
    """Choose among the columns for one value, which are sorted. Equally sure ones are all read, and must agree."""
    if field in _ALL_READ:
        return group
    if field in TEXTS or group[0].heading.certainty == Certainty.RARE:
        return group[:1]
    return [column for column in group if column.heading.certainty == group[0].heading.certainty]


def _lengths_m(column: Column, body: CompactRows, units: str) -> list[float]:
    """Return a column's values as lengths, or none if one of them is not."""
    cells = (cell for cell in body.distinct(column.index) if not is_blank(cell))
    try:
        return [parse_length(cell, bare_unit=column.heading.unit or units) for cell in cells]
    except InputError:
        return []


def _find_case_length(columns: Columns, free: dict[int, str], mapping: Mapping, body: CompactRows, units: str) -> None:
    """Of two heights, one that is no more than an antenna's size is that of its case, as on carriers' data sheets."""
    others = [Column(at, text, found) for at, text in free.items() if (found := understand(text))]
    heights = columns.get("height", []) + [column for column in others if column.heading.field == "height"]
    if len(heights) != 2 or "length" in columns:
        return
    for case, centre in (heights, heights[::-1]):
        words = header_words(case.header)
        is_small_unit = (case.heading.unit or "").lower() in ("in", "inch", "inches", "cm", "mm")
        names_centre = bool(re.search(r"(?i)cent|agl|acl|mount|ground", case.header))
        source = mapping.columns.get("height")
        if names_centre or not (is_small_unit or {"ant", "antenna"} & set(words)):
            continue
        if source and source.column and plain(source.column) == plain(case.header):
            continue
        sizes_m, heights_m = _lengths_m(case, body, units), _lengths_m(centre, body, units)
        if sizes_m and heights_m and max(sizes_m) <= _LONGEST_CASE_M and max(heights_m) > 1.1 * max(sizes_m):
            columns["height"], columns["length"] = [centre], [_as("length", case)]
            return


def _drop_serial_numbers(columns: Columns, mapping: Mapping, body: CompactRows) -> list[int]:
    """Take out the columns that number or name radios and ports, and do not count them. Return their indices."""
    dropped = []
    for field in {"count", "radios", "ports"} & columns.keys() - mapping.columns.keys():
        for column in [each for each in columns[field] if may_be_serial(each.header)]:
            texts = [cell_text(cell) for cell in body.distinct(column.index) if not is_blank(cell)]
            if all(text.isdecimal() and int(text[:9]) <= _MOST_PORTS for text in texts):
                cells = (cell for cell in body.column(column.index) if not is_blank(cell))
                if not _is_numbering(int(cell_text(cell)) for cell in cells):
                    continue
            elif all(re.fullmatch(r"(?i)\d+ ?(x ?\d+|tx?( ?\d+ ?rx?)?)", text) for text in texts):
                continue
            columns[field].remove(column)
            if field == "radios" and len(header_words(column.header)) == 1:  # "RRH" over a model's name
                columns.setdefault("model", []).append(_as("model", column))
            else:
                dropped.append(column.index)
        if not columns[field]:
            del columns[field]
    return dropped


def _may_count_carriers(header: str, index: int, mapping: Mapping, body: CompactRows) -> bool:
    """Return whether a column headed "Carrier", which most often names one, holds small numbers that may count them."""
    is_settled = mapping.ignores(header) or any(
        plain(each.column or "") == plain(header) for each in mapping.columns.values()
    )
    if is_settled or index >= body.width or not re.fullmatch(r"(?i)(rf )?carrier( (no|nr|number)\.?)?", header.strip()):
        return False
    texts = [cell_text(cell) for cell in body.column(index) if not is_blank(cell)]
    if not all(text.isdecimal() and int(text[:9]) <= _MOST_CARRIERS for text in texts):
        return False
    return max(map(int, texts), default=0) > 1 and not _is_numbering(map(int, texts))


def _is_numbering(numbers: Iterable[int]) -> bool:
    """Return whether numbers rise by one, as serial numbers do. If they begin at 1, they may repeat and restart.

    >>> _is_numbering([1, 1, 2, 3, 1, 2]), _is_numbering([7, 8, 9]), _is_numbering([4, 4, 2]), _is_numbering([4])
    (True, True, False, False)
    """
    values = list(numbers)
    steps = {after - before for before, after in pairwise(values) if after > 1 or after > before}
    return 1 in steps and steps <= ({0, 1} if min(values) <= 1 else {1})


def _find_seconds(columns: Columns, headers: Sequence[str]) -> None:
    """Beside a column of minutes, "Lat S" holds seconds, and not a southern latitude."""
    if "latitude_minutes" in columns and "latitude_seconds" not in columns:
        for index, header in enumerate(headers):
            heading = understand(header)
            if heading and heading.hemisphere == "S" and index not in _indices(columns):
                columns["latitude_seconds"] = [Column(index, header, Heading("latitude_seconds"))]
    if "longitude_minutes" in columns and "longitude_seconds" not in columns:
        for index, header in enumerate(headers):
            if header_words(header) in (["lon", "s"], ["long", "s"], ["longitude", "s"]):
                columns["longitude_seconds"] = [Column(index, header, Heading("longitude_seconds"))]


def _adopt(columns: Columns, index: int, header: str, bare: Sequence[str], mapping: Mapping, body: CompactRows) -> bool:
    """Give a meaning to a column that its header alone does not settle. Return whether it has one."""
    values = {cell_text(cell).lower() for cell in body.distinct(index) if not is_blank(cell)}
    if owner := _owner_of_units(columns, index, _header(bare, index), values, mapping):
        group = columns[owner.heading.field]
        group[group.index(owner)] = replace(owner, unit_index=index)
        return True
    usual, words = understand(header), header_words(header)
    unit = unit_in(header)
    field = None
    if usual and usual.field == "pattern":
        field = "model"
    elif words[:1] in (["elevation"], ["elev"]) and len(words) == 1 + bool(unit and unit.isalpha()):
        if unit in ("m", "ft"):
            field = "ground_elevation"
        elif unit or "°" in header:
            field = "elevation_angle"
    elif not usual:
        for axis, letters in (("latitude", {"n", "s", "north", "south"}), ("longitude", {"e", "w", "east", "west"})):
            beside = [columns[part][0].index for part in (axis, f"{axis}_seconds") if part in columns]
            if values <= letters and any(abs(index - other) == 1 for other in beside):
                field = f"{axis}_hemisphere"
    if field is None or (field in columns and field != "model"):
        return False
    columns.setdefault(field, []).append(Column(index, header, Heading(field, unit, certainty=Certainty.RARE)))
    return True


def _owner_of_units(columns: Columns, index: int, header: str, values: set[str], mapping: Mapping) -> Column | None:
    """Return the column whose units this one gives: by the mapping, by its header, or by standing right after it."""
    measured = [column for field, group in columns.items() if FIELDS[field].units for column in group]
    for column in measured:
        source = mapping.columns.get(column.heading.field)
        if source and source.unit_column and plain(source.unit_column) == plain(header):
            return column
    measured = [column for column in measured if column.unit_index is None]
    words = header_words(header)
    subject = " ".join(word for word in words if word not in _UNIT_WORDS and word not in ("of", "de"))
    if subject and _UNIT_WORDS & set(words):
        named = understand(subject)
        alike = [column for column in measured if plain(column.header) == plain(subject)]
        alike += [column for column in measured if named and column.heading.field == named.field]
        if not alike and named and named.field == "power":  # "Power unit" beside "EIRP"
            alike = [column for column in measured if column.heading.field in POWERS]
        if alike or named:
            return next(iter(alike), None)
    fitting = [column for column in measured if values <= set(FIELDS[column.heading.field].units)]
    if len(fitting) == 1 and not subject:
        return fitting[0]
    return next((column for column in fitting if column.index == index - 1), None)


def _repeats(columns: Columns, index: int, header: str, body: CompactRows) -> bool:
    """Return whether a column only says again what one that is read says, as "Site name" does beside "Site id"."""
    usual = understand(header)
    if usual is None:
        return False
    if usual.field in _SAID_AGAIN and not usual.field.endswith("hemisphere"):
        return usual.field not in ("omni", "power_kind", "crs")
    if usual.field == "frequency" and "band" in header.lower():
        return True
    peers = (column for column in columns.get(usual.field, ()) if usual.unit in (None, column.heading.unit))
    return any(list(body.column(column.index)) == list(body.column(index)) for column in peers)


def _with_optional(columns: Columns) -> Columns:
    """Mark the columns with rare headers that a row can do without."""
    needed = {"height", *FREQUENCIES, *_POSITIONS}
    if all(column.heading.certainty == Certainty.RARE for field in POWERS for column in columns.get(field, ())):
        needed |= {*POWERS, "gain"}
    return {
        field: [
            replace(column, is_optional=column.heading.certainty == Certainty.RARE and field not in needed)
            for column in group
        ]
        for field, group in columns.items()
    }

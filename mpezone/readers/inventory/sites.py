"""One site's entries as the antennas of a site file."""

import copy
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.files import Files, folded
from mpezone.readers.inventory.cells.position import LatLon
from mpezone.readers.inventory.columns.layout import Layout
from mpezone.readers.inventory.entries import Entry, Signal
from mpezone.readers.inventory.grouping import SAME_SITE_M, apart_m, group_sites, middle
from mpezone.readers.inventory.mapping import find_mapping
from mpezone.readers.inventory.reading import read_inventory
from mpezone.readers.inventory.remarks import DOUBT, left_out_note, quoted_list, row_ranges, split_kind
from mpezone.readers.limits import MAX_EXTENT_M, MAX_TRANSMITTERS
from mpezone.readers.tables.table import cell_text
from mpezone.units import quoted

MAX_ONE_SITE_CELLS = 500_000

_CHOOSE_ONE = 'choose one with "inventory: {file: ..., site: ...}", or run "mpezone batch" on the table'
_OF_THE_ANTENNA = ("operator", "model", "pattern")  # keys that move up to it if all its transmitters agree

_Group = list[tuple[Entry, Signal]]  # the transmitters of one antenna


@dataclass(frozen=True)
class InventoryAntennas:
    """``antennas`` as a site file lists them. Rows with a fault are in ``problems`` instead.

    Among the ``assumptions``, a warning begins with "Warning: " and a doubt with "Doubt: ", as in a site file.
    """

    name: str | None
    origin: LatLon | None
    antennas: list[dict[str, Any]]
    entries: list[list[Entry]]  # for each antenna, the row of each of its transmitters
    assumptions: tuple[str, ...]
    problems: tuple[Problem, ...]


def inventory_antennas(
    data: bytes,
    name: str,
    *,
    mapping: str | None = None,
    site: str | None = None,
    units: str = "m",
    files: Files | None = None,
    nearby: Files | None = None,
    origin: LatLon | None = None,
) -> InventoryAntennas:
    """Return the antennas of one ``site`` of a table, or of all its rows.

    ``mapping`` is the name of a file or of a shipped mapping. The rest is as for ``read_inventory``.
    """
    if site is None and data.startswith(b"PK"):
        _check_workbook(data, name)
    found = find_mapping(mapping, files) if mapping else None
    check = partial(_check_rows, site)
    inventory = read_inventory(
        data, name, mapping=found, units=units, files=files, nearby=nearby, origin=origin, check=check
    )
    sites, notes = group_sites(inventory), list(inventory.assumptions)
    if site is not None:
        chosen = next((key for key in sites if folded(key) == folded(str(site).strip())), None)
        if chosen is None:
            raise InputError(Problem(f"has no site {quoted(site)}: choose from {quoted_list(sites, 10)}", name))
        centre = sites.origin(chosen)
        if near := [key for key in sites if key != chosen and apart_m(centre, sites.origin(key)) < SAME_SITE_M]:
            notes.append(DOUBT + left_out_note(near))
        return assemble(sites[chosen], name, site=chosen, assumptions=notes)
    entries = sorted((entry for group in sites.values() for entry in group), key=lambda e: (e.sheet or "", e.row))
    if len(sites.names) > 1:
        centre = middle(entries)
        if any(MAX_EXTENT_M < apart_m(centre, sites.origin(key)) < math.inf for key in sites):
            raise InputError(Problem(f"holds {len(sites.names):,} sites far from one origin: {_CHOOSE_ONE}", name))
        notes.append(f"Inventory sites {quoted_list(sites.names)} are all taken as this one site.")
    return assemble(entries, name, site=sites.names[0] if len(sites.names) == 1 else None, assumptions=notes)


def check_lone_site(layouts: list[Layout]) -> None:
    """Refuse at once a register that is all one site, far past the limit. Among others, such a site stops nothing."""
    if all("site" in layout.columns for layout in layouts):
        names = {cell for layout in layouts for cell in layout.body.distinct(layout.columns["site"][0].index)}
        if len(names) == 1:
            _check_rows(cell_text(names.pop()), layouts)


def assemble(
    entries: Sequence[Entry], table_name: str, *, site: str | None, assumptions: Iterable[str] = ()
) -> InventoryAntennas:
    """Return the antennas of some rows. Rows that agree in everything about the antenna become its transmitters."""
    groups: dict[tuple[Any, ...], _Group] = defaultdict(list)
    rows_by_clause: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if not entry.faults:
            owner = None if entry.antenna_id else entry.operator
            identity = (folded(entry.site or ""), folded(entry.antenna_id or ""), owner, entry.position)
            for signal in entry.signals:
                groups[(*identity, *signal.antenna.items())].append((entry, signal))
            for clause in entry.assumptions:
                rows_by_clause[clause].append(entry)
    rows = [[entry for entry, _ in group] for group in groups.values()]
    antennas = list(map(_antenna, _antenna_ids(rows, rows_by_clause), groups.values()))
    problems = [
        Problem(f"{entry.label}{' ' if fault.startswith(('has ', 'is ')) else ': '}{fault}", table_name, entry.row)
        for entry in entries
        for fault in entry.faults
    ]
    sentences = list(assumptions)
    for clause, group in rows_by_clause.items():
        kind, text = split_kind(clause)
        sentences.append(f"{kind}Inventory {row_ranges((entry.sheet, entry.row) for entry in group)}: {text}.")
    origin = middle(entries)
    origin = origin and (round(origin[0], 9), round(origin[1], 9))
    return InventoryAntennas(site, origin, antennas, rows, tuple(sentences), tuple(problems))


def _check_workbook(data: bytes, name: str) -> None:
    """A workbook is slow to read, so one that is far too large for a site is refused unread."""
    from mpezone.readers.tables.xlsx import filled_cells

    if filled_cells(data, name) > MAX_ONE_SITE_CELLS:
        cause = f"has over {MAX_ONE_SITE_CELLS:,} cells, the limit for one site's workbook"
        raise InputError(Problem(f"{cause}: if it holds many sites, {_CHOOSE_ONE}", name))


def _check_rows(site: str | None, layouts: list[Layout]) -> None:
    """Refuse at once a site that is far past the limit. Near it, the site reader counts exactly."""
    count = sum(len(layout.body) for layout in layouts)
    if site is not None:
        named = (
            cell for one in layouts for each in one.columns.get("site", ()) for cell in one.body.column(each.index)
        )
        count = sum(rows for cell, rows in Counter(named).items() if folded(cell_text(cell)) == folded(str(site)))
    if count > 2 * MAX_TRANSMITTERS:
        cause = f"has {count:,} rows for one site, over the limit of {MAX_TRANSMITTERS:,} transmitters"
        remedy = "split the site" if site else f"if it holds many sites, {_CHOOSE_ONE}"
        raise InputError(Problem(f"{cause}: {remedy}", layouts[0].sheet.file))


def _antenna_ids(groups: list[list[Entry]], rows_by_clause: dict[str, list[Entry]]) -> list[str]:
    """Return an id for each antenna: its own, that with a number if it is taken, or one made up."""
    given = {group[0].antenna_id for group in groups}
    owners: dict[str, Entry] = {}
    numbers: dict[str | None, int] = {}
    for group in groups:
        name = first = group[0].antenna_id
        while name is None or name in owners or (name != first and name in given):
            numbers[first] = numbers.get(first, 1 if first else 0) + 1
            name = f"{first} ({numbers[first]})" if first else f"A{numbers[first]}"
        if first and name != first and owners[first].site == group[0].site and owners[first] is not group[0]:
            text = f"duplicate antenna id {quoted(first)} with other values, so it is taken as another antenna"
            rows_by_clause[text] += group
        owners[name] = group[0]
    return list(owners)


def _antenna(name: str, group: _Group) -> dict[str, Any]:
    entry, first = group[0]
    assert entry.position  # or the entry has a fault
    transmitters = [signal.transmitter | ({"operator": row.operator} if row.operator else {}) for row, signal in group]
    shared = {
        key: transmitters[0][key]
        for key in _OF_THE_ANTENNA
        if key in transmitters[0] and all(each.get(key) == transmitters[0][key] for each in transmitters)
    }
    position: Any
    if spot := entry.position.lat_lon:
        position = {"lat": round(spot[0], 9), "lon": round(spot[1], 9)}
    else:
        position = [f"{metres:.12g} m" for metres in entry.position.xy_m or ()]
    antenna = {"id": name} | ({"operator": entry.operator} if "operator" in shared else {}) | {"position": position}
    own = [_unshared({key: each[key] for key in each if key not in shared}) for each in transmitters]
    return antenna | first.antenna | _unshared(shared) | {"transmitters": own}


def _unshared(keys: dict[str, Any]) -> dict[str, Any]:
    """Rows share the values that they repeat. In a document each has its own, so that it can be edited alone."""
    for key in keys.keys() & {"pattern", "electrical_tilt"}:
        keys[key] = dict(keys[key]) if isinstance(keys[key], dict) else copy.deepcopy(keys[key])
    return keys

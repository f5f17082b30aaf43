"""An inventory's entries gathered into sites, and a site's entries into the antennas of a site file."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath
from statistics import median_low
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.files import Files, folded
from mpezone.readers.inventory.entries import Entry, Inventory, read_inventory
from mpezone.readers.inventory.layout import Layout, listed
from mpezone.readers.inventory.mapping import find_mapping
from mpezone.readers.inventory.position import Position
from mpezone.readers.limits import MAX_EXTENT_M, MAX_TRANSMITTERS
from mpezone.readers.tables.table import cell_text
from mpezone.site.frame import Frame
from mpezone.units import quoted

LatLon = tuple[float, float]

MAX_ONE_SITE_CELLS = 500_000

_METRES_PER_DEGREE = 111_195.0
_SAME_SITE_M = 100.0
_ONE_SITE_M = 1000.0  # a table with no site names that spreads further is a list of sites
_CHOOSE_ONE = 'choose one with "inventory: {file: ..., site: ...}", or run "mpezone batch" on the table'


@dataclass(frozen=True)
class InventoryAntennas:
    """``antennas`` as a site file lists them. Rows with a fault are in ``problems`` instead."""

    name: str | None
    origin: LatLon | None
    antennas: list[dict[str, Any]]
    entries: list[list[Entry]]  # for each antenna, one for each of its transmitters
    assumptions: tuple[str, ...]
    problems: tuple[Problem, ...]
    doubts: tuple[str, ...] = ()  # sentences, each of which says how to settle it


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
    """The antennas of one site of a table, or of all its rows. ``mapping`` is a file, or a shipped mapping's name."""
    if site is None and data.startswith(b"PK"):
        _check_workbook(data, name)
    found = find_mapping(mapping, files) if mapping else None
    inventory = read_inventory(data, name, mapping=found, units=units, files=files, check=partial(_check_rows, site))
    sites = group_sites(inventory)
    notes = list(inventory.assumptions)
    if site is not None:
        chosen = next((key for key in sites if folded(key) == folded(str(site).strip())), None)
        if chosen is None:
            raise InputError(Problem(f"has no site {quoted(site)}: choose from {listed(sites, 10)}", name))
        entries = sites.pop(chosen)
        origin = middle(entries)
        if near := [key for key, others in sites.items() if _apart_m(origin, middle(others)) < _SAME_SITE_M]:
            notes.append(left_out_note(near))
        return assemble(entries, name, site=chosen, assumptions=notes)
    entries = sorted((entry for group in sites.values() for entry in group), key=lambda e: (e.sheet or "", e.row))
    names = list(dict.fromkeys(entry.site for entry in inventory.entries if entry.site))
    if len(names) > 1:
        origin = middle(entries)
        if any(MAX_EXTENT_M < _apart_m(origin, middle(group)) < math.inf for group in sites.values()):
            raise InputError(Problem(f"holds {len(names):,} sites far from one origin: {_CHOOSE_ONE}", name))
        notes.append(f"The inventory's sites {listed(names)} are all taken as this one site.")
    return assemble(entries, name, site=names[0] if len(names) == 1 else None, assumptions=notes)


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
        named = (row.cell(c.index) for one in layouts for c in one.columns.get("site", ()) for row in one.body)
        count = sum(rows for cell, rows in Counter(named).items() if folded(cell_text(cell)) == folded(str(site)))
    if count > 2 * MAX_TRANSMITTERS:
        cause = f"has {count:,} rows for one site, over the limit of {MAX_TRANSMITTERS:,} transmitters"
        remedy = "split the site" if site else f"if it holds many sites, {_CHOOSE_ONE}"
        raise InputError(Problem(f"{cause}: {remedy}", layouts[0].table.name))


def check_lone_site(layouts: list[Layout]) -> None:
    """Refuse at once a register that is all one site, far past the limit. Among others, such a site stops nothing."""
    if all("site" in layout.columns for layout in layouts):
        names = {row.cell(layout.columns["site"][0].index) for layout in layouts for row in layout.body}
        if len(names) == 1 and (name := cell_text(names.pop())):
            _check_rows(name, layouts)


def left_out_note(names: Iterable[str]) -> str:
    """What a site must say when its neighbours are not summed with it."""
    return (
        f"Warning: Other transmitters are filed nearby, under {listed(sorted(names))}. "
        "Unless they are summed with these, as mpezone batch does, the zones are too small."
    )


def group_sites(inventory: Inventory) -> dict[str, list[Entry]]:
    """Every entry under one site's name, in the order of the table."""
    spelt: dict[str, str] = {}
    sites: dict[str, list[Entry]] = defaultdict(list)
    nameless = []
    above = None
    for entry in inventory.entries:
        if entry.site:
            above = spelt.setdefault(folded(entry.site), entry.site)
            sites[above].append(entry)
        else:
            nameless.append((entry, above))
    if nameless:
        _place_nameless(nameless, sites, PurePath(inventory.name.replace("\\", "/")).stem)
    return {name: _located(entries) for name, entries in sites.items()}


def _place_nameless(nameless: list[tuple[Entry, str | None]], sites: dict[str, list[Entry]], stem: str) -> None:
    entries = [entry for entry, _ in nameless]
    centre = middle(entries)
    if not sites and not any(_ONE_SITE_M < _apart_m(centre, _lat_lon(entry)) < math.inf for entry in entries):
        sites[stem] = entries
        return
    named_at = {_lat_lon(entry): name for name, group in sites.items() for entry in group}
    last = stem
    for entry, above in nameless:
        spot = _lat_lon(entry)
        if above and (spot is None or _apart_m(spot, _lat_lon(sites[above][0])) < _SAME_SITE_M):
            last = above
            entry = replace(entry, assumptions=(*entry.assumptions, "no site name, so that of the row above is taken"))
        elif spot:
            last = named_at.get(spot) or f"{spot[0]:.5f} {spot[1]:.5f}"
        sites[last].append(entry)


def _located(entries: list[Entry]) -> list[Entry]:
    """Settle the rows that give both a latitude and an x, and refuse those far from the rest of their site."""
    one_origin = len({_lat_lon(entry) for entry in entries} - {None}) == 1
    centre, located = middle(entries), []
    for entry in sorted(entries, key=lambda entry: (entry.sheet or "", entry.row)):
        spot = _lat_lon(entry)
        if spot and entry.position and entry.position.xy_m:
            note = "x and y are not read, since each row has its own latitude and longitude"
            if one_origin:
                spot = tuple(Frame(*spot).lonlat_from_xy(entry.position.xy_m)[0, ::-1].tolist())
                note = "x and y are taken as east and north of the one latitude and longitude that is given"
            entry = replace(entry, position=Position(spot), assumptions=(*entry.assumptions, note))
        if MAX_EXTENT_M < (apart_m := _apart_m(centre, spot)) < math.inf:
            fault = f"is far from its site's origin ({apart_m / 1000:,.0f} km): check its coordinates and site name"
            entry = replace(entry, position=None, faults=(*entry.faults, fault))
        located.append(entry)
    return located


def _lat_lon(entry: Entry) -> LatLon | None:
    return entry.position.lat_lon if entry.position else None


def middle(entries: Iterable[Entry]) -> LatLon | None:
    """The position of a row in the midst of the others, which one mistyped row does not move."""
    spots = [spot for spot in map(_lat_lon, entries) if spot]
    if not spots:
        return None
    centre = median_low(lat for lat, _ in spots), median_low(lon for _, lon in spots)
    return min(dict.fromkeys(spots), key=lambda spot: _apart_m(centre, spot))


def _apart_m(one: LatLon | None, other: LatLon | None) -> float:
    """Roughly; without end if either is unknown."""
    if one is None or other is None:
        return math.inf
    east = ((one[1] - other[1] + 180) % 360 - 180) * math.cos(math.radians(one[0]))
    return _METRES_PER_DEGREE * math.hypot(one[0] - other[0], east)


def assemble(
    entries: Sequence[Entry], table_name: str, *, site: str | None, assumptions: Iterable[str] = ()
) -> InventoryAntennas:
    """Rows that agree in everything about the antenna become its transmitters."""
    groups: dict[tuple[Any, ...], list[Entry]] = defaultdict(list)
    for entry in entries:
        if not entry.faults:
            names = (folded(name or "") for name in (entry.site, entry.antenna_id))
            owner = None if entry.antenna_id else entry.operator
            groups[(*names, owner, entry.position, *entry.antenna.items())].append(entry)
    notes: dict[str, list[Entry]] = defaultdict(list)
    antennas = []
    for group, name in zip(groups.values(), _antenna_ids(list(groups.values()), notes), strict=True):
        antennas.append(_antenna(name, group))
        for entry in group:
            for text in entry.assumptions:
                notes[text].append(entry)
    problems = [
        Problem(f"{entry.label}{' ' if fault.startswith(('has ', 'is ')) else ': '}{fault}", table_name, entry.row)
        for entry in entries
        for fault in entry.faults
    ]
    sentences = [f"Inventory {row_ranges(group)}: {text}." for text, group in notes.items()]
    origin = middle(entries)
    origin = origin and (round(origin[0], 9), round(origin[1], 9))
    return InventoryAntennas(site, origin, antennas, list(groups.values()), (*assumptions, *sentences), tuple(problems))


def _antenna_ids(groups: list[list[Entry]], notes: dict[str, list[Entry]]) -> list[str]:
    given = {group[0].antenna_id for group in groups}
    owners: dict[str, Entry] = {}
    numbers: dict[str | None, int] = {}
    for group in groups:
        name = first = group[0].antenna_id
        while name is None or name in owners or (name != first and name in given):
            numbers[first] = numbers.get(first, 1 if first else 0) + 1
            name = f"{first} ({numbers[first]})" if first else f"A{numbers[first]}"
        if first and name != first and owners[first].site == group[0].site:
            text = f"duplicate antenna id {quoted(first)} with other values, so it is taken as another antenna"
            notes[text] += group
        owners[name] = group[0]
    return list(owners)


def _antenna(name: str, group: list[Entry]) -> dict[str, Any]:
    first = group[0]
    assert first.position  # or the entry has a fault
    antenna: dict[str, Any] = {"id": name}
    transmitters = [entry.transmitter | ({"operator": entry.operator} if entry.operator else {}) for entry in group]
    shared = {
        key for key in ("operator", "pattern") if all(t.get(key) == transmitters[0].get(key) for t in transmitters)
    }
    if first.operator and "operator" in shared:
        antenna["operator"] = first.operator
    if spot := first.position.lat_lon:
        antenna["position"] = {"lat": round(spot[0], 9), "lon": round(spot[1], 9)}
    else:
        antenna["position"] = [f"{metres:.12g} m" for metres in first.position.xy_m or ()]
    antenna |= first.antenna
    if "pattern" in shared:
        antenna["pattern"] = first.transmitter["pattern"]
    return antenna | {"transmitters": [{key: t[key] for key in t if key not in shared} for t in transmitters]}


def row_ranges(entries: Iterable[Entry]) -> str:
    """Rows as a person lists them, such as "rows 2-5, 9"."""
    sheets: dict[str | None, list[list[int]]] = defaultdict(list)
    for sheet, row in sorted({(entry.sheet or "", entry.row) for entry in entries}):
        runs = sheets[sheet]
        if runs and runs[-1][-1] == row - 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    return "; ".join(
        f"{sheet} row{'s' * (len(runs) > 1 or len(runs[0]) > 1)} ".lstrip()
        + ", ".join("-".join(map(str, run)) for run in runs)
        for sheet, runs in sheets.items()
    )

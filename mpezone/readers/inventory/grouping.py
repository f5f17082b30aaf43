"""An inventory's rows gathered into sites."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath
from statistics import median_low

import numpy as np

from mpezone.readers.files import folded
from mpezone.readers.inventory.cells.position import LatLon, Position, moved
from mpezone.readers.inventory.entries import Entry
from mpezone.readers.inventory.reading import Inventory
from mpezone.readers.inventory.remarks import DOUBT
from mpezone.readers.limits import MAX_EXTENT_M
from mpezone.site.frame import Frame

SAME_SITE_M = 100.0  # chosen: the size of a large roof

_METRES_PER_DEGREE = 111_195.0  # derived: on a sphere of the Earth's mean radius
_ONE_SITE_M = 1000.0  # chosen: a table with no site names that spreads further is a list of sites
_SAME_LAYOUT_M = 2.0  # chosen: five decimals of a degree place an antenna to about a metre


class SiteRows(Mapping[str, list[Entry]]):
    """Each site's entries by its name, in the order of the table. They are read when asked for, and not kept."""

    def __init__(self, inventory: Inventory) -> None:
        self._entries = inventory.entries
        self._rows: dict[str, array[int]] = defaultdict(lambda: array("I"))
        self._from_above: set[int] = set()
        spelt: dict[str, str] = {}
        nameless: list[tuple[int, str | None]] = []
        above = last = None
        for index, name in enumerate(self._entries.site_names()):
            if not name:
                nameless.append((index, above))
                continue
            if name != last or above is None:
                above, last = spelt.setdefault(folded(name), name), name
            self._rows[above].append(index)
        self.names = list(self._rows)  # those that the table gives
        if nameless:
            self._place(nameless, PurePath(inventory.name.replace("\\", "/")).stem)
        self._rows = dict(self._rows)

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, name: str) -> list[Entry]:
        entries = []
        for index in sorted(self._rows[name]):
            entry = self._entries[index]
            if index in self._from_above:
                entry = _remarked(entry, "no site name, so that of the row above is taken")
            entries.append(entry)
        return _located(entries)

    def row_count(self, name: str) -> int:
        """Return how many rows a site has, without reading them."""
        return len(self._rows[name])

    def origin(self, name: str) -> LatLon | None:
        """Return the position of a row in the midst of a site, without reading the rest of its rows."""
        return _midst(map(self._entries.lat_lon, self._rows[name]))

    def _place(self, nameless: list[tuple[int, str | None]], stem: str) -> None:
        """Put each row that names no site with the row above, or with the rows at its position."""
        lat_lon, sites = self._entries.lat_lon, self._rows
        spots = [lat_lon(index) for index, _ in nameless]
        centre = _midst(spots)
        if not sites and not any(_ONE_SITE_M < apart_m(centre, spot) < math.inf for spot in set(spots)):
            sites[stem].extend(index for index, _ in nameless)
            return
        named_at = {lat_lon(index): name for name, rows in sites.items() for index in rows}
        last = stem
        for (index, above), spot in zip(nameless, spots, strict=True):
            if above and (spot is None or apart_m(spot, lat_lon(sites[above][0])) < SAME_SITE_M):
                last = above
                self._from_above.add(index)
            elif spot:
                last = named_at.get(spot) or f"{spot[0]:.5f} {spot[1]:.5f}"
            sites[last].append(index)


def group_sites(inventory: Inventory) -> SiteRows:
    """Return every entry under one site's name."""
    return SiteRows(inventory)


def middle(entries: Iterable[Entry]) -> LatLon | None:
    """Return the position of a row in the midst of the others, which one mistyped row does not move."""
    return _midst(map(_lat_lon, entries))


def apart_m(one: LatLon | None, other: LatLon | None) -> float:
    """Return the rough distance between two positions. It is without end if either is unknown."""
    if one is None or other is None:
        return math.inf
    east = ((one[1] - other[1] + 180) % 360 - 180) * math.cos(math.radians(one[0]))
    return _METRES_PER_DEGREE * math.hypot(one[0] - other[0], east)


def _midst(positions: Iterable[LatLon | None]) -> LatLon | None:
    spots = [spot for spot in positions if spot]
    if not spots:
        return None
    centre = median_low(lat for lat, _ in spots), median_low(lon for _, lon in spots)
    return min(dict.fromkeys(spots), key=lambda spot: apart_m(centre, spot))


def _lat_lon(entry: Entry) -> LatLon | None:
    return entry.position.lat_lon if entry.position else None


def _remarked(entry: Entry, clause: str) -> Entry:
    return replace(entry, assumptions=(*entry.assumptions, clause))


def _located(entries: list[Entry]) -> list[Entry]:
    """Settle the rows that give both a latitude and an x, and refuse those far from the rest of their site."""
    centre = middle(entries)
    distances_m = {spot: apart_m(centre, spot) for spot in set(map(_lat_lon, entries)) if spot}
    clause = _offsets_clause(entries, centre, has_one_origin=len(distances_m) == 1)
    located = []
    for entry in entries:
        spot = _lat_lon(entry)
        if spot and entry.position and entry.position.xy_m:
            own = moved(spot, entry.position.xy_m) if len(distances_m) == 1 else spot
            entry = replace(_remarked(entry, clause), position=Position(own))
        if spot and distances_m[spot] > MAX_EXTENT_M:
            cause = f"is far from its site's origin ({distances_m[spot] / 1000:,.0f} km)"
            entry = replace(
                entry, position=None, faults=(*entry.faults, f"{cause}: check its coordinates and site name")
            )
        located.append(entry)
    return located


def _offsets_clause(entries: list[Entry], centre: LatLon | None, *, has_one_origin: bool) -> str:
    """Say what becomes of x and y beside a latitude and longitude. Unread, they should show the same layout."""
    if has_one_origin:
        return "x and y are taken as east and north of the one latitude and longitude that is given"
    clause = "x and y are not read, since each row has its own latitude and longitude"
    both = [
        (spot.lat_lon[::-1], spot.xy_m) for entry in entries if (spot := entry.position) and spot.lat_lon and spot.xy_m
    ]
    if centre and any(any(xy_m) for _, xy_m in both):
        lon_lats, offsets_m = np.array(both).transpose(1, 0, 2)
        if np.ptp(Frame(*centre).xy_from_lonlat(lon_lats) - offsets_m, axis=0).max() > _SAME_LAYOUT_M:
            return f'{DOUBT}{clause}, with which they disagree: if they are to be added, head them "dx" and "dy"'
    return clause

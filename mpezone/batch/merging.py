"""Which sites are summed in full, and how much the others can add.

Two sites are merged when the gap between them is under the shorter reach plus twice the longer. Past that gap,
neither adds more than a quarter of the limit at the edge of the other's reach. What all the sites that are not
merged can add there is summed, and taken off the limit. So a chain of merges can stop anywhere without making a
zone too small. A site is also merged with one whose surfaces lie within twice its reach.

Only a few numbers a site are held here, in k-d trees that split the map. So the work grows with the number of sites
times that of their neighbours, and no border between regions can part two sites that matter to each other.
"""

import contextlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import Transformer
from scipy.spatial import KDTree

from mpezone.arrays import FloatArray, IntArray
from mpezone.batch.members import Member
from mpezone.batch.reach import Source, site_sources
from mpezone.batch.scratch import Rereadable
from mpezone.errors import InputError
from mpezone.site.frame import Frame
from mpezone.site.model import Site
from mpezone.standards.table import Standard

# All chosen. The first and third trade the size of merged sites against the size of allowances, and not against safety.
REACHES_APART = 2.0
SAME_MAST_M = 30.0  # registers round positions to a second of arc
MOST_ALLOWANCE = 0.36  # of the limit; past it, the neighbour that adds most is merged too
NEGLIGIBLE = 0.001  # of the limit, for all the other sites together
HORIZON_REACHES = 300.0  # past this, a site adds about a hundred-thousandth of the limit

MOST_TRANSMITTERS = 2_000
MOST_SPAN_M = 5_000.0

_GROWTH = 1 / math.sqrt(1 - MOST_ALLOWANCE)  # derived: of a zone's radius, when the allowance is taken off the limit


@dataclass(frozen=True)
class Group:
    """Members that are computed as one site. They stay where they are stored until ``members`` is read."""

    everyone: Rereadable[Member]
    indices: tuple[int, ...]  # into ``everyone``
    transmitters: int
    sources: tuple[Source, ...]
    radius_m: float  # no zone lies further than this from the sources
    others_percent: int  # the most that all other sites add within that radius, of the public limit
    crowded: bool = False  # they may add more, but the group could take no more of them

    @property
    def members(self) -> tuple[Member, ...]:
        """The members, read afresh each time."""
        return tuple(self.everyone[index] for index in self.indices)

    @property
    def name(self) -> str:
        """Every member's name."""
        return merged_name(self.members)


class _Allowance(NamedTuple):
    """What the other groups add round one group's zones."""

    share: float  # of the public limit, at most
    radius_m: float  # of those zones, round the group's sources
    worst_member: int  # who adds most


def merged_name(members: Iterable[Member]) -> str:
    """Return the name of the site that some members make together."""
    return " + ".join(member.name for member in members)


def merge_members(members: Rereadable[Member], *, among_buildings: bool = False) -> list[Group]:
    """Put every member in exactly one group. Groups and their members keep the order of the input.

    ``among_buildings`` says that buildings will be added to the sites, and so may echo.
    """
    sites = _SiteMap(members, among_buildings)
    for _, one, other in sites.close_pairs():
        sites.join(one, other)
    for index in sites.with_surroundings:
        site = members[index].site
        for other in sites.reaching(site) if site else ():
            sites.join(index, other)

    # A merge changes the allowance of no group but the merged one.
    allowances: dict[int, _Allowance] = {}
    changed = set(sites.groups)
    while changed:
        allowances |= {label: sites.allowance(label) for label in changed}
        crowded = [label for label in sorted(changed) if allowances[label].share > MOST_ALLOWANCE]
        joined = [label for label in crowded if sites.join(label, allowances[label].worst_member)]
        changed = set(sites.labels[joined].tolist())

    groups = []
    for label, indices in sorted(sites.groups.items()):
        share, radius_m, _ = allowances[label]
        groups.append(
            Group(
                everyone=members,
                indices=tuple(sorted(indices)),
                transmitters=sites.transmitters[label],
                sources=tuple(sites.sources[at] for at in sites.sources_of(label)),
                radius_m=radius_m,
                others_percent=math.ceil(100 * min(share, MOST_ALLOWANCE) - 1e-9) if share >= NEGLIGIBLE else 0,
                crowded=share > MOST_ALLOWANCE,
            )
        )
    return groups


def _sources(member: Member, among_buildings: bool) -> list[Source]:
    """Return a member's sources. Rows that cannot be computed still mark where something transmits."""
    sources = site_sources(member.site, among_buildings=among_buildings) if member.site else []
    spots = member.left_out_at if sources else (*member.left_out_at, member.origin)
    return sources + [Source(*spot, 0.0, 0.0) for spot in dict.fromkeys(spots) if spot]


def _reaches_under(standard: Standard, member: Member, among_buildings: bool) -> list[float]:
    """Return the reaches [m] of a member's sources by any standard, or by its own where that has no limit for it."""
    if member.site:
        site = replace(member.site, standards=(standard.name,), own_standards=(standard,))
        with contextlib.suppress(InputError):
            return [source.reach_m for source in _sources(replace(member, site=site), among_buildings)]
    return [source.reach_m for source in _sources(member, among_buildings)]


def _described_shapes(site: Site) -> list[shapely.Geometry]:
    """Return where a site says that people are, other than on the ground."""
    outlines = [surface.outline for surface in site.surfaces if surface.outline is not None]
    return [*outlines, *(shapely.Point(place.position_m) for place in site.places)]


class _SiteMap:
    """The members' sources in space, and the groups so far. A group's label is the index of its first member."""

    def __init__(self, members: Rereadable[Member], among_buildings: bool) -> None:
        self.sources: list[Source] = []
        self.transmitters: list[int] = []  # of each group, by its label
        self.with_surroundings: list[int] = []  # the members that describe a surface or a place
        self._standards: list[tuple[int, ...]] = []  # of each member, as rows of ``_reaches_by_standard_m``
        owners, rows = [], dict[Standard, int]()
        for index, member in enumerate(members):
            site, sources = member.site, _sources(member, among_buildings)
            self.sources += sources
            owners += [index] * len(sources)
            self.transmitters.append(len(site.transmitters) if site else 0)
            standards = [site.standard(name) for name in site.standards] if site else []
            self._standards.append(tuple(rows.setdefault(standard, len(rows)) for standard in standards))
            if site and _described_shapes(site):
                self.with_surroundings.append(index)
        latitudes, longitudes, self._spreads_m, self._reaches_m = np.array(self.sources, float).reshape(-1, 4).T
        self._owners = np.array(owners, int)
        self._starts = np.searchsorted(self._owners, np.arange(len(members) + 1))
        self.labels = np.arange(len(members))
        self.groups = {index: [index] for index in range(len(members))}

        # What a neighbour adds counts against the limits of the site that it adds to, which may be far stricter.
        self._reaches_by_standard_m = np.broadcast_to(self._reaches_m, (max(len(rows), 1), len(owners)))
        if len(set(self._standards) - {()}) > 1:
            self._reaches_by_standard_m = np.array(
                [[reach for one in members for reach in _reaches_under(each, one, among_buildings)] for each in rows]
            )
        furthest_m = self._reaches_by_standard_m.max(axis=0)

        self._to_space = Transformer.from_crs(4979, 4978, always_xy=True)  # no seam at the poles or the antimeridian
        self._lonlats = np.column_stack([longitudes, latitudes])
        self._points_m = self._in_space(longitudes.tolist(), latitudes.tolist())
        self._tree = KDTree(self._points_m)
        self._longest_range_m = (self._spreads_m + REACHES_APART * furthest_m).max(initial=0)
        # One broadcast mast must not make every search as wide as its own horizon, so like reaches share a tree.
        sizes = np.ceil(np.log2(furthest_m + self._spreads_m / HORIZON_REACHES + 1))
        classes = {size: np.flatnonzero(sizes == size) for size in np.unique(sizes)}
        self._classes = [(HORIZON_REACHES * 2**size, at, KDTree(self._points_m[at])) for size, at in classes.items()]

    def sources_of(self, label: int) -> list[int]:
        """Return the indices of a group's sources."""
        return [at for index in sorted(self.groups[label]) for at in range(*self._starts[index : index + 2])]

    def close_pairs(self) -> list[tuple[float, int, int]]:
        """Return the pairs of members that the rule merges, each after its gap over the rule's, the closest first."""
        pairs = []
        widest_m = self._spreads_m.max(initial=0)
        for at, reach_m in enumerate(self._reaches_m):
            within_m = max((1 + REACHES_APART) * reach_m, SAME_MAST_M) + self._spreads_m[at] + widest_m
            near = np.array(self._tree.query_ball_point(self._points_m[at], within_m), int)
            near = near[(self._reaches_m[near] <= reach_m) & (self._owners[near] != self._owners[at])]
            ratios = self._gaps_m(at, near) / np.maximum(self._reaches_m[near] + REACHES_APART * reach_m, SAME_MAST_M)
            close = zip(ratios[ratios < 1].tolist(), self._owners[near[ratios < 1]].tolist(), strict=True)
            pairs += [(ratio, int(self._owners[at]), owner) for ratio, owner in close]
        return sorted(pairs)

    def reaching(self, site: Site) -> list[int]:
        """Return the members within two reaches of a site's surfaces or places, which may lie far from its antennas."""
        shapes = _described_shapes(site)
        extent_m = math.sqrt(2) * np.abs(shapely.bounds(shapes)).max()
        origin_m = self._in_space([site.longitude_deg], [site.latitude_deg])[0]
        found = self._tree.query_ball_point(origin_m, extent_m + self._longest_range_m, return_sorted=True)
        near = np.array(found, int)
        if not len(near):
            return []
        spots = shapely.points(Frame(site.latitude_deg, site.longitude_deg).xy_from_lonlat(self._lonlats[near]))
        ranges_m = self._spreads_m[near] + REACHES_APART * self._reaches_by_standard_m[:, near].max(axis=0)
        reached = shapely.STRtree(shapes).query(spots, "dwithin", ranges_m)[0]
        return [int(owner) for owner in np.unique(self._owners[near[reached]])]

    def join(self, one: int, other: int) -> bool:
        """Merge the groups of two members, unless they are one already or would grow too large. Say if it was done."""
        first, second = sorted(self.labels[[one, other]].tolist())
        if first == second or self.transmitters[first] + self.transmitters[second] > MOST_TRANSMITTERS:
            return False
        spans = [self._points_m[self.sources_of(label)] for label in (first, second)]
        *own_m, both_m = (np.linalg.norm(np.ptp(points, axis=0)) for points in (*spans, np.vstack(spans)))
        if both_m > max(MOST_SPAN_M, max(own_m) + SAME_MAST_M):
            return False
        self.labels[self.groups[second]] = first
        self.groups[first] += self.groups.pop(second)
        self.transmitters[first] += self.transmitters[second]
        return True

    def allowance(self, label: int) -> _Allowance:
        """Return the most that the other groups add round a group's zones, by the group's own standards."""
        own = np.array(self.sources_of(label), int)
        standards = sorted({row for index in self.groups[label] for row in self._standards[index]})

        def reaches_m(sources: IntArray) -> FloatArray:
            return np.asarray(self._reaches_by_standard_m[np.ix_(np.array(standards, int), sources)].max(axis=0))

        worst, radius_m = (0.0, label), 0.0
        for at in own[self._reaches_m[own] > 0]:
            own_radius_m = _zone_radius_m(self._gaps_m(at, own), reaches_m(own))
            radius_m = max(radius_m, own_radius_m)
            near = self._within_horizon(at, own_radius_m)
            near = near[self.labels[self._owners[near]] != label]
            if len(near):
                gaps_m, theirs_m = np.maximum(self._gaps_m(at, near) - own_radius_m, 1e-3), reaches_m(near)
                shares = np.where(gaps_m < HORIZON_REACHES * theirs_m, theirs_m / gaps_m, 0) ** 2
                worst = max(worst, (float(shares.sum()), int(self._owners[near[shares.argmax()]])))
        return _Allowance(worst[0], radius_m, worst[1])

    def _within_horizon(self, at: int, radius_m: float) -> IntArray:
        """Return the sources whose horizon may come within a radius of one."""
        point_m = self._points_m[at]
        found = [
            sources[tree.query_ball_point(point_m, horizon_m + radius_m, return_sorted=True)]
            for horizon_m, sources, tree in self._classes
        ]
        return np.concatenate(found)

    def _in_space(self, longitudes: list[float], latitudes: list[float]) -> FloatArray:
        return np.column_stack(self._to_space.transform(longitudes, latitudes, [0] * len(latitudes)))

    def _gaps_m(self, at: int, others: IntArray) -> FloatArray:
        distances_m = np.linalg.norm(self._points_m[others] - self._points_m[at], axis=1)
        return np.asarray(np.maximum(distances_m - self._spreads_m[others] - self._spreads_m[at], 0))


def _zone_radius_m(gaps_m: FloatArray, reaches_m: FloatArray) -> float:
    """Return how far a group's zones reach from one source, at points that are nearer to it than to the others.

    At r from this source, another at a gap g is at least max(r, g - r) away. The sum of the shares at those distances
    must reach the limit, so each pass from an upper bound on r gives a closer one.
    """
    squares = (_GROWTH * reaches_m) ** 2
    radius_m = math.sqrt(squares.sum())
    for _ in range(3):
        radius_m = math.sqrt((squares * (radius_m / np.maximum(radius_m, gaps_m - radius_m)) ** 2).sum())
    return radius_m

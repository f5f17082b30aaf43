"""What it takes to work anywhere on a level, worked out beforehand: what to power down, or how long to stay.

The part of a level that lies within a step of a zone is cut into equal squares, the patches. A patch's answers hold for
a person anywhere in it or a step outside it. They rest on upper bounds alone. Each source is bounded by itself, and the
percent is never more than the sum of its sources' parts, each of which falls in step with its power.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.assess.changes.what_if import with_only
from mpezone.assess.compliance.categories import binding_tiers
from mpezone.assess.compliance.shares import operator_of
from mpezone.assess.work.area import SPOT_RADIUS_M
from mpezone.assess.work.least_disruption import mended
from mpezone.assess.work.level_grid import Level, LevelGrid, quarters_of, square_shapes
from mpezone.assess.work.stay import stays_min
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.site_zones import LIMIT_PERCENT

_SMALLEST_PATCH_M = 0.2  # a side: under half the step that every patch is widened by, so smaller ones would gain little
_OVERWHELMING = 1e12  # times the limit: a bound on an antenna itself is cut to this, and still means "switch off"


class Source(NamedTuple):
    """One operator's transmitters on one antenna, which are turned down together."""

    operator: str
    antenna: str
    transmitters: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Patches:
    """The patches of one level. Anywhere else on it, nobody within a step is over a limit."""

    side_m: float
    cells: IntArray  # (patches, 2): how many sides east and north of the grid's corner each begins
    steps: dict[Tier, IntArray]  # (patches, sources): decibels to turn each source down by, or ``OFF``
    stays_min: dict[Tier, FloatArray]  # (patches,): at full power instead. Infinity: no limit. 0: no entry.


def site_sources(site: Site) -> list[Source]:
    """Group a site's transmitters by antenna and operator, in the order of the file."""
    groups: dict[tuple[str, str], list[str]] = {}
    for antenna in site.antennas:
        for transmitter in antenna.transmitters:
            groups.setdefault((operator_of(transmitter), antenna.id), []).append(transmitter.id)
    return [Source(operator, antenna, tuple(ids)) for (operator, antenna), ids in groups.items()]


def plan_patches(grid: LevelGrid, most_patches: int) -> Patches:
    """Work out the power-downs and stays of a level, for the people of each tier.

    Parameters
    ----------
    grid
        The level's readings, which say where it may be over a limit.
    most_patches
        How many patches there may be. Fewer are larger, and give more cautious answers.
    """
    level, squares = grid.level, grid.squares
    on_level = level.meets(squares)
    over = {
        tier: shapely.STRtree(square_shapes(squares[on_level & (grid.percents[tier] > LIMIT_PERCENT)]))
        for tier in TIERS
    }
    patches, side_m = _patches_near(list(over.values()), grid, most_patches)
    cells = np.floor((patches[:, :2] - grid.corner_m) / side_m).astype(np.int64)
    sources = site_sources(level.site)
    if not len(patches):
        no_steps = np.empty((0, len(sources)), np.int64)
        return Patches(side_m, cells, dict.fromkeys(TIERS, no_steps), dict.fromkeys(TIERS, np.empty(0)))

    tiles = _Tiles.round(level, cells, side_m, grid.corner_m)
    loads = {tier: tiles.loads(sources, tier, _touching(over[tier], square_shapes(tiles.squares))) for tier in TIERS}
    steps, stays = {}, {}
    for tier in TIERS:
        steps[tier] = _power_downs(np.concatenate([loads[each] for each in binding_tiers(tier)], axis=1))
        stays[tier] = np.where(steps[tier].any(axis=1), stays_min(level.site, tier, tiles.highest), np.inf)
        steps[tier][np.isinf(stays[tier])] = 0  # the sources peak at different spots, and their sum is within the limit
    return Patches(side_m, cells, steps, stays)


def _touching(tree: shapely.STRtree, boxes: np.ndarray) -> BoolArray:
    """Return which boxes meet any of the boxes in a tree."""
    found = np.zeros(len(boxes), bool)
    found[tree.query(boxes)[0]] = True
    return found


def _patches_near(over: Sequence[shapely.STRtree], grid: LevelGrid, most: int) -> tuple[FloatArray, float]:
    """Quarter the grid as often as ``most`` allows. Return the parts within a step of ``over``, and their side."""

    def near(squares: FloatArray) -> FloatArray:
        reached = square_shapes(squares, SPOT_RADIUS_M)
        return squares[np.any([_touching(tree, reached) for tree in over], axis=0) & grid.level.meets(squares)]

    side_m = grid.side_m
    patches = near(np.array([[*np.add(grid.corner_m, side_m / 2), side_m / 2]]))
    while side_m / 2 >= _SMALLEST_PATCH_M and 0 < len(finer := near(quarters_of(patches))) <= most:
        patches, side_m = finer, side_m / 2
    return patches, side_m


def _power_downs(loads: FloatArray) -> IntArray:
    """Turn (patches, sums, sources) parts of the limit into (patches, sources) steps that bring every sum within it."""
    steps = np.zeros((len(loads), loads.shape[2]), np.int64)
    none_kept = np.zeros(loads.shape[2], bool)
    over = loads.sum(axis=2) > 1
    for patch in np.flatnonzero(over.any(axis=1)):
        steps[patch] = mended(steps[patch], loads[patch, over[patch]], none_kept)
    return steps


@dataclass(frozen=True, eq=False)
class _Tiles:
    """Squares of half or a third of a patch's side, which cover every patch and a step round it. Patches share them."""

    level: Level
    squares: FloatArray
    of_patch: IntArray  # (patches, tiles of one patch): rows of ``squares``

    @classmethod
    def round(cls, level: Level, cells: IntArray, patch_m: float, corner_m: tuple[float, float]) -> "_Tiles":
        cuts = min((2, 3), key=lambda cuts: np.ceil(SPOT_RADIUS_M * cuts / patch_m) / cuts)  # which overshoots less
        side_m = patch_m / cuts
        ring = int(np.ceil(SPOT_RADIUS_M / side_m))
        offsets = np.stack(np.meshgrid(*[np.arange(-ring, cuts + ring)] * 2), axis=-1).reshape(-1, 2)
        tiles, numbers = np.unique((cuts * cells[:, None] + offsets).reshape(-1, 2) @ [1, 1j], return_inverse=True)
        tiles = np.column_stack([tiles.real, tiles.imag])  # as complex numbers, pairs sort many times as fast as rows
        squares = np.column_stack([(tiles + 0.5) * side_m + corner_m, np.full(len(tiles), side_m / 2)])
        return cls(level, squares, numbers.reshape(len(cells), -1))

    def highest(self, site: Site, tier: Tier) -> FloatArray:
        """Return (patches,): a percent that a person within a step of each patch does not exceed."""
        return self._upper(site, tier, self.level.meets(self.squares)).max(axis=1)

    def loads(self, sources: Sequence[Source], tier: Tier, over: BoolArray) -> FloatArray:
        """Return (patches, layers, sources): each source's greatest part of the limit in tiles that are ``over`` it.

        The other tiles are within the limit at full power, and so at any lower one.
        """
        chosen = over & self.level.meets(self.squares)
        parts = [self._upper(with_only(self.level.site, source.transmitters), tier, chosen) for source in sources]
        return np.minimum(np.stack(parts, axis=-1) / LIMIT_PERCENT, _OVERWHELMING)

    def _upper(self, site: Site, tier: Tier, chosen: BoolArray) -> FloatArray:
        """Return (patches, layers): the most percent in each patch's ``chosen`` tiles."""
        upper = np.zeros((len(self.squares), len(self.level.layers_m)))
        if chosen.any():
            upper[chosen] = self.level.bounds(self.level.fields(site, tier), self.squares[chosen])[1].T
        return np.asarray(upper[self.of_patch].max(axis=1))

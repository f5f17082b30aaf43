"""A map of a level's percents that can be read with no field model at hand, and never reads too low.

The level is cut into squares, smaller where the field changes faster. Each square holds the field's guaranteed upper
bound over all of it, so the choice of squares decides how close a reading is, never whether it is safe.

Squares travel as (N, 3) arrays: the centre's x and y, and half the side, in metres.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.assess.result import Result
from mpezone.field.bounds import Field, site_fields
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Site, Surface
from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import extent
from mpezone.zones.ground import floor_heights, ground_ranges
from mpezone.zones.site_zones import LIMIT_PERCENT
from mpezone.zones.standing import standing_area

FLOOR_PERCENT = 1.0  # no reading is lower, and beyond an unbounded level's grid the field is under it
DEPTH = 24  # the most times that the grid's square is quartered

# These trade the sheet's size and time against how close a reading is. None bears on whether it is safe.
_CLOSENESS = 0.15  # a square is split while its upper bound is this much above its lower bound
_CLOSENESS_AT_LIMIT = 0.04  # the same, where the limit lies between them
_PRIORITY_AT_LIMIT = 3  # such a square counts as this many times as loose
_FINEST_M = 0.04  # a square with a smaller half side is not split
_LAYERS = 14  # that a range of heights is cut into
_THINNEST_LAYER_M = 0.5  # inside a building
_AROUND_ANTENNAS_M = 2.0  # the layers of the envelope are thin this far above and below the antennas

_SPARE_M = 0.001  # a bound holds this far past its square, whichever way a reader rounds
_SHARES_AT_ONCE = 200_000  # transmitters × spots
_QUARTERS = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]])


@dataclass(frozen=True, eq=False)
class Level:
    """Where a person may be: standing on a surface or inside a building or, with no surface, at any height."""

    site: Site
    surface: Surface | None

    @property
    def building(self) -> Building | None:
        """The building that it is the inside of."""
        return self.surface.inside_of if self.surface else None

    @cached_property
    def area(self) -> BaseGeometry | None:
        """Its plan, or None if it has no edge."""
        return None if self.surface is None else standing_area(self.site, self.surface)

    @cached_property
    def reach_m(self) -> FloatArray:
        """(2, 3): the lowest and highest corner of a box outside which both tiers are under ``FLOOR_PERCENT``."""
        fields = [field for tier in TIERS for field in self.fields(self.site, tier)]
        corners = np.array([corner for field in fields for corner in extent(field, FLOOR_PERCENT)] or np.eye(3))
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def layers_m(self) -> FloatArray:
        """(layers, 2): bottoms and tops that cover every height of the level. The ground's count from the terrain."""
        if self.surface is None:
            plan_m, heights = self.reach_m[:, :2], self._antenna_heights_m
            (floor_m,) = floor_heights(self.site, plan_m.mean(axis=0), np.ptp(plan_m, axis=0) / 2)
            thin = np.linspace(heights.min() - _AROUND_ANTENNAS_M, heights.max() + _AROUND_ANTENNAS_M, _LAYERS + 1)
            return np.array(list(pairwise(np.unique(np.maximum([floor_m, *thin, self.reach_m[1, 2]], floor_m)))))
        if self.building is None:
            return np.full((1, 2), self.surface.height_m)
        layers: list[Any] = []
        for low_m, high_m in self.building.feet_ranges_m:
            count = min(int((high_m - low_m) / _THINNEST_LAYER_M) + 1, _LAYERS)
            layers += pairwise(np.linspace(low_m, high_m, count + 1))
        return np.array(layers)

    @cached_property
    def sample_heights_m(self) -> FloatArray:
        """(layers,): in each layer, the height closest to an antenna's, where the field is likely to be highest."""
        heights = self._antenna_heights_m
        nearest = np.abs(heights - self.layers_m.mean(axis=1)[:, None]).argmin(axis=1)
        return np.clip(heights[nearest], *self.layers_m.T)

    def fields(self, site: Site, tier: Tier) -> list[Field]:
        """Return the fields that a person here is judged by. ``site`` may have other powers than the level's own."""
        return site_fields(site, tier, standing=self.surface is not None, inside=self.building)

    def bounds(self, fields: list[Field], squares: FloatArray, layers_m: FloatArray | None = None) -> FloatArray:
        """Return (2, layers, squares): the least and the most percent over each square, in each layer."""
        layers_m = self.layers_m if layers_m is None else layers_m
        bounds, boxes = np.zeros((len(layers_m), len(squares), 2)), np.empty((len(squares), 6))
        boxes[:, :2], boxes[:, 3:5] = squares[:, :2], squares[:, 2:] + _SPARE_M
        datum_m = self.datum_m(squares)
        floor_m = -np.inf if self.surface else floor_heights(self.site, squares[:, :2], squares[:, 2:] + _SPARE_M)
        for row, layer_m in zip(bounds, layers_m, strict=True):
            low_m, high_m = np.maximum((datum_m + layer_m).T, floor_m)  # nobody is under the terrain
            for field in fields:
                for above_feet_m in field.levels_m:
                    boxes[:, 2], boxes[:, 5] = (low_m + high_m) / 2 + above_feet_m, (high_m - low_m) / 2
                    np.maximum(row, field.bound(boxes).range, out=row)
        return np.moveaxis(bounds, 2, 0)

    def datum_m(self, squares: FloatArray) -> FloatArray:
        """Return (squares, 2): the least and greatest height that the layers count from. Only the ground's varies."""
        if self.surface is None or self.surface.outline is not None:
            return np.zeros((len(squares), 2))
        return ground_ranges(self.site, squares[:, :2], squares[:, 2:] + _SPARE_M)

    def meets(self, squares: FloatArray) -> BoolArray:
        """Return which squares lie on the level, at least in part."""
        if self.area is None:
            return np.ones(len(squares), bool)
        return np.asarray(shapely.intersects(self._prepared_area, square_shapes(squares)))

    @cached_property
    def _prepared_area(self) -> BaseGeometry:
        area = shapely.from_wkb(shapely.to_wkb(self.area))  # a prepared geometry must not be shared between threads
        shapely.prepare(area)
        return area

    @property
    def _antenna_heights_m(self) -> FloatArray:
        return np.array([antenna.height_m for antenna in self.site.antennas] or [0.0])


@dataclass(frozen=True, eq=False)
class LevelGrid:
    """Squares that fill one larger square, in Z order: south-west, south-east, north-west, north-east."""

    level: Level
    corner_m: tuple[float, float]  # south-west
    side_m: float
    depths: IntArray  # a square's side is ``side_m / 2**depth``
    percents: dict[Tier, FloatArray]  # not exceeded anywhere in the square
    spots_m: FloatArray  # (squares, 3): each one's centre, at the height that matters most

    @property
    def squares(self) -> FloatArray:
        """(squares, 3): each one's centre and half its side."""
        return np.column_stack([self.spots_m[:, :2], self.side_m / 2.0 ** (self.depths + 1)])


def level_grid(result: Result, surface: Surface | None, most_squares: int) -> LevelGrid:
    """Cut a level into squares, and bound both tiers' percent over each.

    Parameters
    ----------
    result
        The site and its zones.
    surface
        Where a person stands: inside a building, on any of its floors. None asks for the worst point at any height,
        with no body averaging.
    most_squares
        How many squares there may be. Fewer give higher readings, never lower ones.
    """
    level = Level(result.site, surface)
    fields = {tier: level.fields(result.site, tier) for tier in TIERS}
    outline, name = (surface.outline, surface.name) if surface else (None, None)
    plan = level.reach_m[:, :2] if outline is None else np.reshape(outline.bounds, (2, 2))
    corner, side = plan[0], float(np.ptp(plan, axis=0).max())

    squares = _split_squares(level, fields["uncontrolled"], np.array([*(corner + side / 2), side / 2]), most_squares)
    by_layer = {tier: level.bounds(fields[tier], squares)[1] for tier in TIERS}
    percents = {
        tier: _capped_outside_zone(upper.max(axis=0), squares, result.zone(name, tier), level.area)
        for tier, upper in by_layer.items()
    }
    heights_m = level.datum_m(squares).mean(axis=1) + level.sample_heights_m[by_layer["uncontrolled"].argmax(axis=0)]
    depths = np.rint(np.log2(side / 2 / squares[:, 2])).astype(np.int64)
    return LevelGrid(
        level, (corner[0], corner[1]), side, depths, percents, np.column_stack([squares[:, :2], heights_m])
    )


def largest_sources(level: Level, spots_m: FloatArray, sources: IntArray, count: int) -> tuple[IntArray, FloatArray]:
    """Find who gives most of the public percent at (N, 3) spots of a level.

    ``sources`` numbers the source that each of the site's transmitters belongs to. Returns two (N, count) arrays: the
    largest sources' numbers, and the fraction of the whole that each gives.
    """
    found, fractions = [], []
    for spots in np.array_split(spots_m, len(spots_m) * len(sources) // _SHARES_AT_ONCE + 1):
        exposure = exposure_at(level.site, spots, standing=level.surface is not None, inside=level.building)
        shares = np.zeros((sources.max(initial=count) + 1, len(spots)))
        np.add.at(shares, sources, exposure.shares("uncontrolled"))
        found.append(np.argsort(-shares, axis=0, kind="stable")[:count])
        fractions.append(np.take_along_axis(shares, found[-1], axis=0) / np.maximum(shares.sum(axis=0), 1e-300))
    return np.hstack(found).T, np.hstack(fractions).T


def quarters_of(squares: FloatArray) -> FloatArray:
    """Split each square into four, in Z order."""
    half = np.repeat(squares[:, 2:] / 2, 4, axis=0)
    return np.hstack([np.repeat(squares[:, :2], 4, axis=0) + np.tile(_QUARTERS, (len(squares), 1)) * half, half])


def square_shapes(squares: FloatArray, grown_m: float = _SPARE_M) -> np.ndarray:
    """Return squares as shapely polygons, each grown on every side."""
    half = squares[:, 2:] + grown_m
    return shapely.box(*(squares[:, :2] - half).T, *(squares[:, :2] + half).T)


def _split_squares(level: Level, fields: list[Field], whole: FloatArray, most: int) -> FloatArray:
    """Split one square again and again, the loosest parts first, into at most so many. Return them in Z order."""
    side = 2 * whole[2]

    def looseness(squares: FloatArray) -> FloatArray:
        """Rate how much each square gains from being split: by its size, its level and the gap between its bounds."""
        lower, upper = level.bounds(fields, squares).max(axis=1)
        if np.ptp(level.layers_m, axis=1).any():  # the worst of a column is no less than its value at any one height
            samples_m = np.column_stack([np.unique(level.sample_heights_m)] * 2)
            lower = level.bounds(fields, squares, samples_m)[0].max(axis=0)
        at_limit = (lower <= LIMIT_PERCENT) & (upper > LIMIT_PERCENT)
        allowed = np.where(at_limit, lower * (1 + _CLOSENESS_AT_LIMIT), lower * (1 + _CLOSENESS) + FLOOR_PERCENT)
        loose = (upper > allowed) & (squares[:, 2] >= max(_FINEST_M, side / 2**DEPTH))
        loose[loose] = level.meets(squares[loose])
        gap = 1 - lower / np.maximum(upper, FLOOR_PERCENT)
        strength = np.minimum(np.log1p(upper / LIMIT_PERCENT), 2)
        return np.where(loose, squares[:, 2] * gap * strength * np.where(at_limit, _PRIORITY_AT_LIMIT, 1), 0)

    squares = whole[None]
    starts = np.zeros(1, np.int64)  # where each square begins in the Z order of the smallest possible ones
    need = looseness(squares)
    while need.any() and (room := (most - len(squares)) // 3) > 0:
        split = np.argsort(-need, kind="stable")[: min(room, np.count_nonzero(need > need.max() / 2))]
        new = quarters_of(squares[split])
        smallest_in_quarter = np.rint(squares[split, 2:] / side * 2**DEPTH).astype(np.int64) ** 2
        starts = np.append(np.delete(starts, split), starts[split, None] + smallest_in_quarter * np.arange(4))
        squares = np.vstack([np.delete(squares, split, axis=0), new])
        need = np.append(np.delete(need, split), looseness(new))
    return squares[np.argsort(starts)]


def _capped_outside_zone(
    upper: FloatArray, squares: FloatArray, zone: BaseGeometry, area: BaseGeometry | None
) -> FloatArray:
    """Cap the bounds at the limit in squares on the level that are clear of its zone, which holds all that is over."""
    over = np.flatnonzero(upper > LIMIT_PERCENT)
    tree, clear = shapely.STRtree(square_shapes(squares[over])), np.full(len(over), area is None)
    if area is not None:
        clear[tree.query(area, "covers")] = True
    clear[tree.query(zone, "intersects")] = False
    upper[over[clear]] = LIMIT_PERCENT
    return np.maximum(upper, FLOOR_PERCENT)

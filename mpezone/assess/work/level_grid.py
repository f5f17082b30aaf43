"""A map of a level's percents that can be read with no field model at hand, and never reads too low.

The level is cut into squares, smaller where the field changes faster. Each square holds the field's guaranteed upper
bound over all of it, so the choice of squares decides how close a reading is, never whether it is safe.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from mpezone.arrays import FloatArray, IntArray
from mpezone.assess.result import Result
from mpezone.field.bounds import Field, site_fields
from mpezone.field.exposure import compute_exposure
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import extent
from mpezone.zones.site_zones import LIMIT_PERCENT, lowest_level_m

FLOOR_PERCENT = 1.0  # no reading is lower, and beyond an unbounded level's grid the field is under it
DEPTH = 24  # the most times that the grid's square is quartered

_CLOSENESS = 0.15  # a square is split while its upper bound is this much above its lower bound
_CLOSENESS_AT_LIMIT = 0.04  # the same, where the limit lies between them
_FINEST_M = 0.04
_SPARE_M = 0.001  # a bound holds this far past its square, whichever way a reader rounds
_SLABS = 14  # layers that the antennas' range of heights is cut into
_SHARES_AT_ONCE = 200_000  # transmitters × spots
_QUARTERS = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]])


@dataclass(frozen=True, eq=False)
class LevelGrid:
    """Squares that fill one larger square, in Z order: south-west, south-east, north-west, north-east."""

    corner_m: tuple[float, float]  # south-west
    side_m: float
    depths: IntArray  # a square's side is ``side_m / 2**depth``
    percents: dict[Tier, FloatArray]  # not exceeded anywhere in the square
    spots_m: FloatArray  # (squares, 3): each one's centre, at the height that matters most


def level_grid(result: Result, surface: Surface | None, most_squares: int) -> LevelGrid:
    """Cut a level into squares, and bound both tiers' percent over each.

    Parameters
    ----------
    result
        The site and its zones.
    surface
        Where a person stands. None asks for the worst point at any height, with no body averaging.
    most_squares
        How many squares there may be. Fewer give higher readings, never lower ones.
    """
    site, outline = result.site, surface.outline if surface else None
    fields = {tier: site_fields(site, tier, standing=surface is not None) for tier in TIERS}
    reached = [corner for tier in TIERS for field in fields[tier] for corner in extent(field, FLOOR_PERCENT)]
    corners = np.array(reached or [np.zeros(3), np.ones(3)])
    slabs = _slabs(site, corners[:, 2].max()) if surface is None else np.full((1, 2), surface.height_m)
    heights = _likely_worst_heights(site, slabs)
    plan = corners[:, :2] if outline is None else np.reshape(outline.bounds, (2, 2))
    corner, side = plan.min(axis=0), float(np.ptp(plan, axis=0).max())

    squares, starts = _split_squares(fields["uncontrolled"], slabs, heights, corner, side, outline, most_squares)
    squares = squares[np.argsort(starts)]
    by_slab = {tier: _bounds(fields[tier], slabs, squares)[1] for tier in TIERS}
    name = surface.name if surface else None
    percents = {
        tier: _capped_outside_zone(by_slab[tier].max(axis=0), squares, result.zone(name, tier), outline)
        for tier in TIERS
    }
    spots = np.column_stack([squares[:, :2], heights[by_slab["uncontrolled"].argmax(axis=0)]])
    depths = np.rint(np.log2(side / 2 / squares[:, 2])).astype(np.int64)
    return LevelGrid((corner[0], corner[1]), side, depths, percents, spots)


def largest_sources(
    site: Site, spots_m: FloatArray, sources: IntArray, count: int, *, standing: bool
) -> tuple[IntArray, FloatArray]:
    """(spots, count): which sources give most of the public percent at each spot, and the fraction that each gives.

    ``sources`` numbers the source that each of ``site.transmitters`` belongs to.
    """
    found, fractions = [], []
    for spots in np.array_split(spots_m, len(spots_m) * len(sources) // _SHARES_AT_ONCE + 1):
        shares = np.zeros((sources.max(initial=count) + 1, len(spots)))
        np.add.at(shares, sources, compute_exposure(site, spots, standing=standing).shares("uncontrolled"))
        found.append(np.argsort(-shares, axis=0, kind="stable")[:count])
        fractions.append(np.take_along_axis(shares, found[-1], axis=0) / np.maximum(shares.sum(axis=0), 1e-300))
    return np.hstack(found).T, np.hstack(fractions).T


def _slabs(site: Site, top_m: float) -> FloatArray:
    """Rows of bottom and top that cover every height, most finely round the antennas."""
    floor_m, heights = lowest_level_m(site), [antenna.height_m for antenna in site.antennas] or [0.0]
    edges = [floor_m, *np.linspace(min(heights) - 2, max(heights) + 2, _SLABS + 1), top_m]
    ordered = np.unique(np.maximum(edges, floor_m))
    return np.column_stack([ordered[:-1], ordered[1:]])


def _likely_worst_heights(site: Site, slabs: FloatArray) -> FloatArray:
    """In each slab, the height closest to an antenna's."""
    heights = np.array([antenna.height_m for antenna in site.antennas] or [0.0])
    nearest = np.abs(heights - slabs.mean(axis=1)[:, None]).argmin(axis=1)
    return np.clip(heights[nearest], slabs[:, 0], slabs[:, 1])


def _bounds(fields: list[Field], slabs: FloatArray, squares: FloatArray) -> FloatArray:
    """(2, slabs, squares): the least and the most percent. A square is a row of x, y and half its side."""
    bounds, boxes = np.zeros((len(slabs), len(squares), 2)), np.empty((len(squares), 6))
    boxes[:, :2], boxes[:, 3:5] = squares[:, :2], squares[:, 2:] + _SPARE_M
    for row, (low, high) in zip(bounds, slabs, strict=True):
        for field in fields:
            for level in field.levels_m:
                boxes[:, 2], boxes[:, 5] = (low + high) / 2 + level, (high - low) / 2
                np.maximum(row, field.bound(boxes).range, out=row)
    return np.moveaxis(bounds, 2, 0)


def _split_squares(
    fields: list[Field],
    slabs: FloatArray,
    heights: FloatArray,
    corner: FloatArray,
    side: float,
    outline: shapely.Geometry | None,
    most: int,
) -> tuple[FloatArray, IntArray]:
    """Squares split, the loosest first, and where each starts in the Z order of the smallest possible ones."""

    def looseness(new: FloatArray) -> FloatArray:
        lower, upper = _bounds(fields, slabs, new).max(axis=1)
        if len(slabs) > 1:  # the worst of a column is no less than its value at any one height
            lower = _bounds(fields, np.column_stack([np.unique(heights)] * 2), new)[0].max(axis=0)
        at_limit = (lower <= LIMIT_PERCENT) & (upper > LIMIT_PERCENT)
        allowed = np.where(at_limit, lower * (1 + _CLOSENESS_AT_LIMIT), lower * (1 + _CLOSENESS) + FLOOR_PERCENT)
        loose = (upper > allowed) & (new[:, 2] >= max(_FINEST_M, side / 2**DEPTH))
        if outline is not None:
            loose[loose] = shapely.intersects(outline, _shapes(new[loose]))
        width = 1 - lower / np.maximum(upper, FLOOR_PERCENT)
        return loose * new[:, 2] * width * np.minimum(np.log1p(upper / LIMIT_PERCENT), 2) * np.where(at_limit, 3, 1)

    if outline is not None:
        outline = shapely.from_wkb(outline.wkb)  # a prepared geometry must not be shared between threads
        shapely.prepare(outline)
    squares, starts = np.array([[*(corner + side / 2), side / 2]]), np.zeros(1, np.int64)
    need = looseness(squares)
    while need.any() and (room := (most - len(squares)) // 3) > 0:
        split = np.argsort(-need, kind="stable")[: min(room, np.count_nonzero(need > need.max() / 2))]
        half = np.repeat(squares[split, 2:] / 2, 4, axis=0)
        new = np.hstack([np.repeat(squares[split, :2], 4, axis=0) + np.tile(_QUARTERS, (len(split), 1)) * half, half])
        span = np.rint(squares[split, 2:] / side * 2**DEPTH).astype(np.int64) ** 2
        starts = np.append(np.delete(starts, split), starts[split, None] + span * np.arange(4))
        squares = np.vstack([np.delete(squares, split, axis=0), new])
        need = np.append(np.delete(need, split), looseness(new))
    return squares, starts


def _capped_outside_zone(
    upper: FloatArray, squares: FloatArray, zone: shapely.Geometry, outline: shapely.Geometry | None
) -> FloatArray:
    """The zone holds every point over the limit, so a square that is clear of it does not read as over."""
    over = np.flatnonzero(upper > LIMIT_PERCENT)
    shapes = _shapes(squares[over])
    tree, clear = shapely.STRtree(shapes), np.full(len(over), outline is None)
    if outline is not None:
        clear[tree.query(outline, "covers")] = True
    clear[tree.query(zone, "intersects")] = False
    upper[over[clear]] = LIMIT_PERCENT
    return np.maximum(upper, FLOOR_PERCENT)


def _shapes(squares: FloatArray) -> np.ndarray:
    half = squares[:, 2:] + _SPARE_M
    return shapely.box(*(squares[:, :2] - half).T, *(squares[:, :2] + half).T)

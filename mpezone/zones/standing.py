"""Where the feet of a person on a surface may be: on a level, anywhere in a building, or on the terrain."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.bounds import Field
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Site, Surface
from mpezone.site.structures import PERSON_HEIGHT_M, Building
from mpezone.site.terrain import Terrain
from mpezone.zones.ground import OnGround, OnUnknownGround, ground_ranges
from mpezone.zones.outline import polygons_of
from mpezone.zones.search.mapped import Searchable, extent

_EVERYWHERE = shapely.box(-1e8, -1e8, 1e8, 1e8)
_RESTS_ON_M = 0.1  # chosen: a building whose base is no further above a surface stands on it

# Tuned for speed: the worst height is sought at this spacing, and then twice more round the best, four times as finely.
_FIRST_STEP_M = 1.0
_MOST_STEPS = 64


class Stance(NamedTuple):
    """Some of the places where feet may be, as the search needs them."""

    field: Searchable
    region: shapely.Geometry | None  # None: everywhere
    low_m: float  # in the field's own coordinates
    high_m: float


def terrain_of(site: Site, surface: Surface) -> Terrain | None:
    """Return the terrain that a surface follows. Only the ground follows one."""
    return site.terrain if surface.outline is None else None


def feet_ranges_m(surface: Surface) -> tuple[tuple[float, float], ...]:
    """Return the lowest and highest feet [m] of each stretch of heights, on a surface that follows no terrain."""
    building = surface.inside_of
    return ((surface.height_m, surface.height_m),) if building is None else building.feet_ranges_m


def standing_area(site: Site, surface: Surface) -> shapely.Geometry | None:
    """Return the part of a surface where people can stand. It may be empty, and None is all of the ground.

    The ground and the roof of a building lose the parts on which another building stands. Other surfaces are whole.
    """
    is_ground = surface.outline is None
    if surface.is_inside or not (is_ground or surface.building):
        return surface.outline
    terrain, covers = terrain_of(site, surface), []
    for building in site.buildings:
        ground_m = (surface.height_m, surface.height_m) if terrain is None else terrain.range_in(building.outline)
        if building is not surface.building and _stands_on(building, *ground_m):
            covers.append(building.outline)
    whole = _EVERYWHERE if surface.outline is None else surface.outline
    touching = np.array(covers, object)[shapely.intersects(whole, covers)] if covers else []
    return polygons_of(whole.difference(shapely.union_all(touching))) if len(touching) else surface.outline


def feet_heights(site: Site, surface: Surface, xy_m: ArrayLike) -> FloatArray:
    """Return the height [m] of the feet of a person at each of (N, 2) positions on any surface.

    Inside a building, and where the terrain is unknown, many heights are possible. Of those, this gives the one with
    the highest percent of the public limit that sampling finds. Only zones and peaks are bounds.
    """
    xy_m = np.reshape(np.asarray(xy_m, float), (-1, 2))
    terrain = terrain_of(site, surface)
    if terrain is None:
        ranges_m = np.tile(np.array(feet_ranges_m(surface), float), (len(xy_m), 1, 1))
    else:
        ranges_m = terrain.range_at(xy_m)[:, None]
    heights_m, has_choice = ranges_m[:, 0, 0].copy(), ranges_m[:, -1, 1] > ranges_m[:, 0, 0]
    if has_choice.any():
        heights_m[has_choice] = _worst_heights(site, surface, xy_m[has_choice], ranges_m[has_choice])
    return heights_m


def stances(site: Site, surface: Surface, field: Field, area: shapely.Geometry | None) -> list[Stance]:
    """Return the searches that together cover the known places of the feet in an area of a surface."""
    terrain = terrain_of(site, surface)
    if terrain is not None:
        return [Stance(OnGround(field, terrain), area, 0.0, 0.0)]
    return [Stance(field, area, low_m, high_m) for low_m, high_m in feet_ranges_m(surface)]


def unknown_stances(
    site: Site, surface: Surface, field: Field, area: shapely.Geometry | None, percent: float
) -> list[Stance]:
    """Return the search, if one is needed, of the ground of unknown height where a field could exceed ``percent``."""
    terrain = terrain_of(site, surface)
    if terrain is None:
        return []
    (west, south, _), (east, north, _) = extent(field, percent)
    gaps = terrain.gaps_in((west, south, east, north))
    gaps = gaps if area is None else gaps.intersection(area)
    if gaps.is_empty:
        return []
    corners_m = np.reshape(gaps.bounds, (2, 2))
    ((low_m, high_m),) = ground_ranges(site, corners_m.mean(axis=0), np.ptp(corners_m, axis=0) / 2)
    return [Stance(OnUnknownGround(field, terrain), gaps, low_m, high_m)]


def _stands_on(building: Building, low_m: float, high_m: float) -> bool:
    """Say whether a person with the feet between two heights, within a building's outline, would be in its volume.

    Either that person is judged as being inside it, or it leaves no room to stand.
    """
    if building.base_m > low_m + _RESTS_ON_M:
        return False
    is_judged = any(low - _RESTS_ON_M <= low_m and high_m <= high for low, high in building.feet_ranges_m)
    return is_judged or building.height_m >= high_m + PERSON_HEIGHT_M


def _worst_heights(site: Site, surface: Surface, xy_m: FloatArray, ranges_m: FloatArray) -> FloatArray:
    """Sample (N, stretches, 2) ranges of heights over (N, 2) positions for the highest percent."""
    rows = np.arange(len(xy_m))

    def worst_of(heights_m: FloatArray) -> IntArray:
        feet = np.column_stack([np.repeat(xy_m, heights_m.shape[1], axis=0), heights_m.ravel()])
        percents = exposure_at(site, feet, standing=True, inside=surface.inside_of).uncontrolled
        return percents.reshape(heights_m.shape).argmax(axis=1)

    steps = min(int(np.ceil(np.ptp(ranges_m, axis=2).max() / _FIRST_STEP_M)), _MOST_STEPS)
    heights_m = np.linspace(ranges_m[..., 0], ranges_m[..., 1], steps + 1, axis=2).reshape(len(xy_m), -1)
    worst = worst_of(heights_m)
    worst_m, (low_m, high_m) = heights_m[rows, worst], ranges_m[rows, worst // (steps + 1)].T
    if steps:
        for fineness in (4, 16):
            offsets_m = np.arange(-3, 4) * ((high_m - low_m) / steps / fineness)[:, None]
            heights_m = np.clip(worst_m[:, None] + offsets_m, low_m[:, None], high_m[:, None])
            worst_m = heights_m[rows, worst_of(heights_m)]
    return worst_m

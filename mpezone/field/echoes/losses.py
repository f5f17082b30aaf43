"""A building's stated losses, each applied only to the paths that surely cross its roof or its walls."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from mpezone.arrays import BoolArray, FloatArray
from mpezone.field.echoes.facets import NORMAL, building_walls, corners_of, floor_facets, offsets_from
from mpezone.field.echoes.routes import Routes
from mpezone.field.echoes.sources import is_in_front
from mpezone.field.echoes.tracing import Paths, joined, trace_openings
from mpezone.site.model import Site, roof_of
from mpezone.site.structures import Building

_FLUSH_M = 0.01  # two faces this close are one


class Sheltered(NamedTuple):
    """What reaches the inside of a building."""

    direct: FloatArray  # (sources,): the share of the power that the direct path brings to every point
    paths: Paths  # whatever may bring more. Their amplitudes are relative to the direct path's.


def shelter(site: Site, building: Building, sources: Any, facets: Any, echoes: Paths | None) -> Sheltered:
    """Apply a building's losses to the direct paths and the echoes, for points inside it.

    An antenna above the roof and beside the building reaches some points through the roof and others through a wall.
    Its direct path then takes the greater loss, and each roof or wall with the lesser loss is an *opening*: a window
    through which the difference is added.
    """
    wall, roof = 10 ** (-building.wall_loss_db / 20), 10 ** (-building.roof_loss_db / 20)  # on the field
    walls, (x_m, y_m, z_m) = building_walls([building]), sources["origin"].T
    is_over_plan = shapely.intersects_xy(building.outline, x_m, y_m)
    is_above = np.where(is_over_plan, z_m, z_m + sources["half_height"]) > building.height_m
    is_exposed = (is_over_plan & ~is_above) | _may_enter_below(site, building, z_m - sources["half_height"])
    facing_walls = is_in_front(sources, walls)
    has_two_ways = is_above & facing_walls.any(axis=1) & ~is_exposed
    direct = np.select([is_exposed, has_two_ways, is_above], [1.0, min(wall, roof), roof], wall)

    doors = walls if wall > roof else floor_facets([roof_of(building)])
    rows, columns = np.nonzero(is_in_front(sources, doors) & (has_two_ways & (wall != roof))[:, None])
    openings = trace_openings(sources, doors, Routes(rows, columns[:, None]))
    openings.paths["amplitude"] = abs(wall - roof) / min(wall, roof)
    if echoes is None:
        return Sheltered(direct**2, joined([openings]))

    echoes = echoes.taken(~(echoes.floors_m > building.height_m - _FLUSH_M))  # those go up, away from the inside
    owners, strikes_floor = echoes.paths["source"], ~np.isnan(echoes.floors_m)
    amplitudes = np.select(
        [
            is_exposed[owners] | _may_enter_below(site, building, echoes.floors_m),
            ~is_above[owners],
            _stand_on_roof(building, walls, facets)[echoes.last_facets] & ~strikes_floor,
        ],
        [1.0, wall, roof],
        max(wall, roof),
    )
    echoes.paths["amplitude"] *= amplitudes / direct[owners]
    return Sheltered(direct**2, joined([openings, echoes]))


def _may_enter_below(site: Site, building: Building, starts_m: FloatArray) -> BoolArray:
    """Return whether paths that start at some heights may come in by the underside, for which no loss is stated."""
    ground_m = 0.0 if site.terrain is None else site.terrain.height_at(building.outline.centroid.coords)[0]
    stands_on_ground = building.base_m <= ground_m + _FLUSH_M
    return (starts_m < building.base_m - _FLUSH_M) & (not stands_on_ground)


def _stand_on_roof(building: Building, walls: Any, facets: Any) -> BoolArray:
    """Return which facets lie above the roof and behind every wall, so that no ray from them can come in by a wall."""
    corners_m = corners_of(facets)
    stands = corners_m[..., 2].min(axis=1) > building.height_m - _FLUSH_M
    ahead_m = offsets_from(walls, corners_m[stands].reshape(-1, 3))[..., NORMAL]
    stands[stands] = (ahead_m < _FLUSH_M).reshape(-1, 4 * len(walls)).all(axis=1)
    return stands

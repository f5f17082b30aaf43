"""Which floors and walls each source's field is followed off, and in which order.

A route is one to three facets: a floor, a wall, a floor and a wall, two walls, or two walls and a floor.
"""

import itertools
from typing import Any, NamedTuple

import numpy as np
import shapely

from mpezone.arrays import BoolArray, IntArray
from mpezone.errors import InputError
from mpezone.field.echoes.facets import NORMAL, corners_of, distances_from, offsets_from
from mpezone.field.echoes.sources import is_in_front

# Derived: a mirror 20 reaches away returns 1/39 of the field at the edge of a source's own zone, which adds 0.2 dB.
# A wall that returns a share Γ of the field does the same from Γ times as far. And beyond 2 (1 + Γ) times the whole
# site's reach, nobody beside a wall is over a limit, even with the floor's echo in phase.
_RANGE_IN_REACHES = 20.0
_LEAST_RANGE_M = 150.0  # chosen, so that places near a small site are served as well
# Chosen: the width of a wide street. A floor and a wall this close make a corner, and so do two walls this close to
# the antenna.
_NEAR_M, _NEAR_IN_REACHES = 30.0, 2.0
_CARRIES_WITHIN_M = 2.0  # chosen: a bracket's length. A floor this close to an antenna makes a corner with any wall.
_FLUSH_M = 0.01  # a facet that is no further in front of another lies in its plane
_MOST_PATHS = 2_000_000  # about half a gigabyte


class Routes(NamedTuple):
    """N routes of one length."""

    sources: IntArray  # (N,)
    facets: IntArray  # (N, length), in the order in which they are struck


def lit_facets(sources: Any, facets: Any) -> tuple[BoolArray, BoolArray]:
    """Return two arrays of (sources, facets): whether a facet faces a source and is in range, and also is near it."""
    offsets_m = offsets_from(facets, sources["origin"])
    distances_m, reaches_m = distances_from(facets, offsets_m), sources["reach"][:, None]
    index = np.sqrt(sources["permittivity"][:, facets["material"]])
    returned = (index - 1) / (index + 1)  # of the field, face on. A slanting echo does not come back from so far.
    beside_m = 2 * (1 + returned) * float(np.linalg.norm(reaches_m))
    range_m = np.maximum(np.maximum(_RANGE_IN_REACHES * returned * reaches_m, beside_m), _LEAST_RANGE_M)
    is_in_range = (distances_m <= range_m) | _is_ground(facets)
    is_lit = is_in_front(sources, facets, offsets_m) & is_in_range
    return is_lit, is_lit & (distances_m <= np.maximum(_NEAR_M, _NEAR_IN_REACHES * reaches_m))


def find_routes(sources: Any, facets: Any) -> list[Routes]:
    """Return every source's routes of one, two and three facets."""
    is_lit, is_near = lit_facets(sources, facets)
    is_wall = ~facets["is_floor"]
    floors, walls = (np.flatnonzero(is_lit.any(axis=0) & kind) for kind in (~is_wall, is_wall))
    corners = _floor_wall_corners(sources, facets, floors, walls)
    pairs = _wall_pairs(facets, np.flatnonzero(is_near.any(axis=0) & is_wall))
    is_usable = np.where(is_wall, is_near, is_lit)

    singles, two_facets = _taken(is_lit, np.concatenate([floors, walls])[:, None]), _taken(is_lit, corners)
    two_walls, three_facets = _taken(is_near, pairs), _taken(is_usable, _with_floors(pairs, corners, len(facets)))
    routes = [singles, *_in_every_order(two_facets), *_in_every_order(two_walls), *_in_every_order(three_facets)]
    if sum(len(some.sources) for some in routes) > _MOST_PATHS:
        raise InputError(
            f'"reflection: surfaces" would follow more than {_MOST_PATHS:,} echoes here: keep only the nearer '
            'buildings, simplify their outlines, or use "reflection: 2.56"'
        )
    return routes


def _is_ground(facets: Any) -> BoolArray:
    return facets["half_sizes"][:, 0] > 1e5


def _taken(is_usable: BoolArray, candidates: IntArray) -> Routes:
    """Return, for each source, the (N, length) candidates whose facets it can all use."""
    sources, rows = np.nonzero(is_usable[:, candidates].all(axis=2))
    return Routes(sources, candidates[rows])


def _in_every_order(routes: Routes) -> list[Routes]:
    orders = itertools.permutations(range(routes.facets.shape[1]))
    return [Routes(routes.sources, routes.facets[:, order]) for order in orders]


def _face_each_other(facets: Any, pairs: IntArray) -> BoolArray:
    """Return, for (N, 2) facets, whether some of each lies in front of the other."""
    centres, normals, corners = facets["centre"], facets["axes"][:, NORMAL], corners_of(facets)
    first, second = pairs.T
    ahead_m = [
        np.einsum("nkj,nj->nk", corners[one] - centres[other, None], normals[other]).max(axis=1)
        for one, other in ((first, second), (second, first))
    ]
    return (ahead_m[0] > _FLUSH_M) & (ahead_m[1] > _FLUSH_M)


def _floor_wall_corners(sources: Any, facets: Any, floors: IntArray, walls: IntArray) -> IntArray:
    """Return (N, 2) floors and walls that make a corner."""
    plans = corners_of(facets)[..., :2]
    floor_plans, wall_plans = shapely.polygons(plans[floors]), shapely.linestrings(plans[walls, :2])
    carries = shapely.dwithin(floor_plans, shapely.multipoints(sources["origin"][:, :2]), _CARRIES_WITHIN_M)
    floor_rows, wall_rows = shapely.STRtree(wall_plans).query(floor_plans[~carries], "dwithin", _NEAR_M)
    near = np.column_stack([floors[~carries][floor_rows], walls[wall_rows]])
    carried = np.column_stack([np.repeat(floors[carries], len(walls)), np.tile(walls, carries.sum())])
    pairs = np.vstack([near, carried])
    return pairs[_face_each_other(facets, pairs)]


def _wall_pairs(facets: Any, walls: IntArray) -> IntArray:
    """Return (N, 2) walls that face each other and have some height in common."""
    pairs = walls[np.column_stack(np.triu_indices(len(walls), 1))]
    middles_m, halves_m = facets["centre"][pairs, 2], facets["half_sizes"][pairs, 1]
    overlap = np.abs(middles_m[:, 0] - middles_m[:, 1]) < halves_m.sum(axis=1)
    return pairs[overlap & _face_each_other(facets, pairs)]


def _with_floors(pairs: IntArray, corners: IntArray, count: int) -> IntArray:
    """Return (N, 3): each pair of walls with each floor that makes a corner with both."""
    floors, rows = np.unique(corners[:, 0], return_inverse=True)
    makes_corner = np.zeros((len(floors), count), bool)
    makes_corner[rows, corners[:, 1]] = True
    floor_rows, pair_rows = np.nonzero(makes_corner[:, pairs].all(axis=2))
    return np.column_stack([floors[floor_rows], pairs[pair_rows]])

"""A site's floors and walls as flat rectangles, each with one face that reflects."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.echoes.materials import MATERIALS
from mpezone.site.model import Site, Surface
from mpezone.site.structures import Building, Material

FACET = np.dtype(
    [
        ("centre", "f8", (3,)),  # [m]
        (
            "axes",
            "f8",
            (3, 3),
        ),  # rows: along its two sides (a wall's second is upward), and its face's normal
        ("half_sizes", "f8", (2,)),  # [m] along its two sides
        ("is_floor", "?"),
        ("material", "i4"),  # an index of ``MATERIALS``
        ("is_stated", "?"),  # whether the user gave the material
        ("name", "O"),  # of its surface, building or wall
    ]
)
NORMAL = 2  # the row of a facet's axes
_ENDLESS_M = 1e6  # half the side of the ground
_SHORTEST_M = 1e-3
_UP = np.array([0.0, 0.0, 1.0])


def site_facets(site: Site) -> Any:
    """Return every floor and wall of a site, as an array of ``FACET``."""
    return np.concatenate([_ground(site), floor_facets(site.surfaces), wall_facets(site)])


def wall_facets(site: Site) -> Any:
    """Return the outer faces of a site's buildings, and both faces of its other walls."""
    parts = [building_walls(site.buildings)]
    for wall in site.walls:
        line = np.array(wall.line_m, float)
        starts, ends = np.vstack([line[:-1], line[1:]]), np.vstack([line[1:], line[:-1]])
        owners = np.zeros(len(starts), np.int64)
        parts.append(_upright(starts, ends, owners, [(wall.base_m, wall.top_m)], [wall.material], [wall.name]))
    return np.concatenate(parts)


def building_walls(buildings: Sequence[Building]) -> Any:
    """Return the outer face of each side of some buildings, courtyards included."""
    outlines = shapely.orient_polygons(np.array([building.outline for building in buildings], object))
    polygons, polygon_owners = shapely.get_parts(outlines, return_index=True)
    rings, ring_polygons = shapely.get_rings(polygons, return_index=True)
    corners, corner_rings = shapely.get_coordinates(rings, return_index=True)
    is_side = corner_rings[:-1] == corner_rings[1:]
    return _upright(
        corners[:-1][is_side],
        corners[1:][is_side],
        polygon_owners[ring_polygons[corner_rings[:-1][is_side]]],
        [(building.base_m, building.height_m) for building in buildings],
        [building.material for building in buildings],
        [building.name for building in buildings],
    )


def floor_facets(surfaces: Sequence[Surface]) -> Any:
    """Return the smallest rectangle round each part of the surfaces that have an outline."""
    surfaces = [surface for surface in surfaces if surface.outline is not None]
    parts, owners = shapely.get_parts(np.array([surface.outline for surface in surfaces], object), return_index=True)
    corners = shapely.get_coordinates(shapely.oriented_envelope(parts)).reshape(-1, 5, 2)
    sides = np.stack([corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]], axis=1)
    facets = _new(owners, [surface.material for surface in surfaces], [surface.name for surface in surfaces])
    facets["centre"][:, :2] = corners[:, :4].mean(axis=1)
    facets["centre"][:, 2] = np.array([surface.height_m for surface in surfaces])[owners]
    facets["half_sizes"] = np.linalg.norm(sides, axis=2) / 2
    facets["axes"][:, :2, :2] = sides / (2 * facets["half_sizes"][..., None])
    facets["axes"][:, NORMAL], facets["is_floor"] = _UP, True
    return facets


def corners_of(facets: Any) -> FloatArray:
    """Return the (N, 4, 3) corners of facets, in order round each."""
    signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    return facets["centre"][:, None] + (signs * facets["half_sizes"][:, None]) @ facets["axes"][:, :2]


def offsets_from(facets: Any, points_m: FloatArray) -> FloatArray:
    """Return (points, facets, 3): each point's place along each facet's two sides, and its distance in front."""
    own = np.einsum("fij,fj->fi", facets["axes"], facets["centre"])
    return (points_m @ facets["axes"].reshape(-1, 3).T).reshape(len(points_m), -1, 3) - own


def distances_from(facets: Any, offsets_m: FloatArray) -> FloatArray:
    """Return the distance [m] from each facet's nearest point, for what ``offsets_from`` gives."""
    beside_m = np.maximum(np.abs(offsets_m[..., :2]) - facets["half_sizes"], 0)
    return np.sqrt((beside_m**2).sum(axis=-1) + offsets_m[..., NORMAL] ** 2)


def _ground(site: Site) -> Any:
    """Return the ground as an endless plane. On terrain there is one at the ground's height under each antenna."""
    ground = next(surface for surface in site.surfaces if surface.outline is None)
    heights_m = np.array([ground.height_m])
    if site.terrain is not None:
        under_m = site.terrain.height_at([antenna.position_m for antenna in site.antennas])
        heights_m = np.unique(np.floor(np.nan_to_num(under_m) * 10) / 10)
    facets = _new(np.zeros(len(heights_m), np.int64), [ground.material], [ground.name])
    facets["centre"][:, 2], facets["axes"], facets["half_sizes"] = heights_m, np.eye(3), _ENDLESS_M
    facets["is_floor"] = True
    return facets


def _upright(
    starts_m: FloatArray,
    ends_m: FloatArray,
    owners: IntArray,
    heights_m: Sequence[tuple[float, float]],
    materials: Sequence[Material | None],
    names: Sequence[str],
) -> Any:
    """Return walls on (N, 2) starts and ends, each facing to its right. The sequences are indexed by ``owners``."""
    lengths_m = np.linalg.norm(ends_m - starts_m, axis=1)
    is_long = lengths_m > _SHORTEST_M
    starts_m, ends_m, owners, lengths_m = starts_m[is_long], ends_m[is_long], owners[is_long], lengths_m[is_long]
    (base_m, top_m), along = np.reshape(heights_m, (-1, 2))[owners].T, (ends_m - starts_m) / lengths_m[:, None]
    facets = _new(owners, materials, names)
    facets["centre"] = np.column_stack([(starts_m + ends_m) / 2, (base_m + top_m) / 2])
    facets["half_sizes"] = np.column_stack([lengths_m, top_m - base_m]) / 2
    facets["axes"][:, 0, :2], facets["axes"][:, 1] = along, _UP
    facets["axes"][:, NORMAL, :2] = along[:, ::-1] * [1, -1]
    return facets


def _new(owners: IntArray, materials: Sequence[Material | None], names: Sequence[str]) -> Any:
    facets = np.zeros(len(owners), FACET)
    facets["material"] = np.array([MATERIALS.index(material or "metal") for material in materials], int)[owners]
    facets["is_stated"] = np.array([material is not None for material in materials], bool)[owners]
    facets["name"] = np.array(names, object)[owners]
    return facets

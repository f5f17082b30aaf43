"""One ground for several sites, each of which counts its heights from the ground at its own origin."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.site.frame import Frame
from mpezone.site.model import Site
from mpezone.site.terrain import Terrain
from mpezone.words import comma_list

_MOST_NODES = 4_000_000  # chosen: 32 MB
_AGREE_M = 1.0  # chosen: two terrains that differ by less, nearly everywhere, describe the same ground
_NEARLY_ALL_PERCENT = 99.0
_PROBE_M = 100.0


class CommonGround(NamedTuple):
    """The ground under several sites, in the frame of one of them."""

    host: Site  # whose origin the frame has
    terrain: Terrain | None
    rises_m: list[float]  # of each site's origin above the host's
    is_known: bool  # whether the terrain settles every rise


def common_ground(sites: Sequence[Site]) -> CommonGround:
    """Return the sites' terrains as one, on the grid of the finest. With no terrain, the ground is one level."""
    hilly = [site for site in sites if site.terrain is not None]
    if not hilly or len(sites) == 1:
        return CommonGround(sites[0], sites[0].terrain, [0.0] * len(sites), True)
    host = min(hilly, key=lambda site: site.terrain.step_m if site.terrain else math.inf)
    assert host.terrain is not None
    terrain, rises_m = host.terrain, {id(host): 0.0}
    for site in hilly:
        if site is not host and (extended := _extended(terrain, host, site)):
            terrain, rises_m[id(site)] = extended
    is_known = len(rises_m) == len(hilly)
    for site in sites:
        if id(site) not in rises_m:
            ((low_m, high_m),) = terrain.range_at(_carried(np.zeros((1, 2)), site, host)).tolist()
            rises_m[id(site)], is_known = (low_m + high_m) / 2, is_known and low_m == high_m
    return CommonGround(host, terrain, [rises_m[id(site)] for site in sites], is_known)


def _extended(terrain: Terrain, host: Site, site: Site) -> tuple[Terrain, float] | None:
    """Fill a terrain in the host's frame from another site's, and return it with the rise of that site's origin.

    Return None if the two do not overlap, disagree where they do, or would be too large together.
    """
    assert site.terrain is not None
    west, south, east, north = site.terrain.bounds_m
    corners_m = _carried(np.array([[west, south], [west, north], [east, south], [east, north]]), site, host)
    steps, size = (corners_m - terrain.corner_m) / terrain.step_m, np.array(terrain.heights_m.shape[::-1])
    before = np.maximum(np.ceil(-steps.min(axis=0)), 0).astype(int)
    after = np.maximum(np.ceil(steps.max(axis=0)) + 1 - size, 0).astype(int)
    if (before + size + after).prod() > _MOST_NODES:
        return None
    ours_m = np.pad(terrain.heights_m, np.column_stack([before, after])[::-1], constant_values=np.nan)
    corner_m = terrain.corner_m - before * terrain.step_m
    nodes_m = corner_m + terrain.step_m * np.indices(ours_m.shape)[::-1].reshape(2, -1).T
    theirs_m = site.terrain.height_at(_carried(nodes_m, host, site)).reshape(ours_m.shape)
    differences_m = (ours_m - theirs_m)[np.isfinite(ours_m - theirs_m)]
    if not len(differences_m):
        return None
    rise_m = float(np.median(differences_m))
    if np.percentile(np.abs(differences_m - rise_m), _NEARLY_ALL_PERCENT) > _AGREE_M:
        return None
    heights_m = np.where(np.isnan(ours_m), theirs_m + rise_m, ours_m)
    source = comma_list([*terrain.source.split(", "), site.terrain.source])
    return Terrain((float(corner_m[0]), float(corner_m[1])), terrain.step_m, heights_m, source), rise_m


def _carried(xy_m: FloatArray, start: Site, end: Site) -> FloatArray:
    """Return (N, 2) positions of one site's frame in another's. Over a few kilometres that is a shift and a turn."""
    own, other = (Frame(site.latitude_deg, site.longitude_deg) for site in (start, end))
    origin_m, *axes_m = other.xy_from_lonlat(own.lonlat_from_xy(_PROBE_M * np.array([[0, 0], [1, 0], [0, 1]])))
    return np.asarray(origin_m + xy_m @ ((np.array(axes_m) - origin_m) / _PROBE_M))

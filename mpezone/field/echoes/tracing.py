"""Routes unfolded into the images and windows that the kernel reads."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.echoes.facets import NORMAL
from mpezone.field.echoes.materials import PERFECT_MIRROR
from mpezone.field.echoes.routes import Routes
from mpezone.field.kernel.echoes.paths import FIRST_WALL, FLOORS, OPENINGS, PATH, WALL_GROUPS, WINDOW
from mpezone.site.structures import PERSON_HEIGHT_M

# Derived from the Fresnel integrals: on its axis a strip returns √2 |C(v) + iS(v)| of an endless mirror's field. That
# passes 1 at v = 0.75, peaks at 1.34 at v = 1.2, and then ripples within 1 + 0.45 / v.
_STRIP_GAINS, _STRIP_RIPPLE = ((0.75, 1.0, 1.2), (1.0, 1.27, 1.34)), 0.45
_CLOSEST_M = 0.01  # an antenna that touches a face, or straddles its plane, is mirrored as if this far in front of it
_FIRST_GROUP_FROM_DEG = -7.3  # chosen so that no wall at a round bearing lies on the border of two groups
_OPPOSITE_COSINE = -0.7  # two walls whose normals are over 135° apart face each other, and make no corner


class Paths(NamedTuple):
    """Paths with their windows, and what decides their loss on the way into a building."""

    paths: Any  # of ``PATH``
    windows: Any  # of ``WINDOW``
    last_facets: IntArray  # the last facet that each strikes
    floors_m: FloatArray  # the height of the floor that each strikes, or NaN

    def taken(self, rows: Any) -> "Paths":
        """Return some of the paths."""
        return Paths(self.paths[rows], self.windows, self.last_facets[rows], self.floors_m[rows])


def trace_echoes(sources: Any, facets: Any, routes: Routes) -> Paths:
    """Mirror each route's source in its facets in turn.

    Parameters
    ----------
    sources, facets
        Arrays of ``SOURCE`` and ``FACET``.
    routes
        N routes of one length.

    Returns
    -------
    The paths of those routes on which each image lies in front of the next facet.
    """
    own, (count, length) = sources[routes.sources], routes.facets.shape
    image_m, mirror = np.zeros((count, 3)), np.tile(np.eye(3), (count, 1, 1))
    windows, is_possible, focusing = np.zeros((count, length), WINDOW), np.ones(count, bool), np.ones(count)
    for step, struck in enumerate(routes.facets.T):
        windows[:, step] = _windows(own, facets, struck, image_m)
        windows["permittivity"][:, step] = own["permittivity"][np.arange(count), facets["material"][struck]]
        distance_m, normal = windows["distance"][:, step], facets["axes"][struck, NORMAL]
        is_possible &= distance_m > 0
        focusing *= _focusing(facets["half_sizes"][struck], own["wavelength"], distance_m, facets["is_floor"][struck])
        reflection = np.eye(3) - 2 * normal[:, :, None] * normal[:, None, :]
        windows["axes"][:, :step] = windows["axes"][:, :step] @ reflection[:, None]
        image_m, mirror = image_m - 2 * distance_m[:, None] * normal, mirror @ reflection

    is_floor = facets["is_floor"][routes.facets]
    floors_m = np.where(is_floor.any(axis=1), (facets["centre"][routes.facets, 2] * is_floor).sum(axis=1), np.nan)
    paths = _new_paths(own, routes, _groups(own, facets, routes.facets))
    paths["image"], paths["mirror"], paths["amplitude"] = image_m, mirror, focusing
    above_floor_m = np.maximum(-image_m[:, 2] / 2, _CLOSEST_M)
    # Over a body of height H, the echo slips by Φ = 4π h H / (λ R), for an antenna h above the floor and a path R long.
    fringe_per_m = own["wavelength"] / (4 * np.pi * above_floor_m * PERSON_HEIGHT_M)
    paths["fringe_per_m"] = np.where(is_floor.any(axis=1), fringe_per_m, 0)
    return Paths(paths, windows.ravel(), routes.facets[:, -1], floors_m).taken(is_possible)


def trace_openings(sources: Any, facets: Any, routes: Routes) -> Paths:
    """Return the direct paths that pass through one facet each. The source is its own image."""
    own, struck = sources[routes.sources], routes.facets[:, 0]
    windows = _windows(own, facets, struck, np.zeros((len(own), 3)))
    windows["axes"][:, NORMAL] *= -1
    windows["face"] = 2 * windows["distance"] - windows["face"]  # seen from the other side
    windows["permittivity"] = PERFECT_MIRROR  # which passes everything
    paths = _new_paths(own, routes, OPENINGS)
    paths["mirror"] = np.eye(3)
    return Paths(paths, windows, struck, np.full(len(own), np.nan))


def joined(parts: Sequence[Paths]) -> Paths:
    """Return several lots of paths as one, in the kernel's order: by source, by group, and the nearest image first."""
    paths = np.concatenate([part.paths for part in parts])
    earlier_windows = np.cumsum([0, *(len(part.windows) for part in parts[:-1])])
    shifts = np.repeat(earlier_windows, [len(part.paths) for part in parts])
    paths["first_window"] += shifts
    paths["end_window"] += shifts
    _, windows, last_facets, floors_m = zip(*parts, strict=True)
    whole = Paths(paths, np.concatenate(windows), np.concatenate(last_facets), np.concatenate(floors_m))
    return whole.taken(np.lexsort(((paths["image"] ** 2).sum(axis=1), paths["group"], paths["source"])))


def _new_paths(own: Any, routes: Routes, groups: IntArray | int) -> Any:
    count, length = routes.facets.shape
    paths = np.zeros(count, PATH)
    paths["source"], paths["group"], paths["amplitude"] = routes.sources, groups, 1
    paths["first_window"], paths["end_window"] = np.arange(count) * length, np.arange(1, count + 1) * length
    paths["wavelength"] = own["wavelength"]
    return paths


def _focusing(half_sizes_m: FloatArray, wavelength_m: FloatArray, distance_m: FloatArray, is_floor: Any) -> FloatArray:
    """Return by how much more than an endless mirror a wall can return, if it is about one Fresnel zone across.

    A strip of half width a has Fresnel's parameter v = a √(2 / λd), with d half the image's distance for a person as
    far from the wall as the antenna is. Of the wall's two directions, the stronger counts.
    """
    v = half_sizes_m * np.sqrt(4 / (wavelength_m * np.maximum(distance_m, _CLOSEST_M)))[:, None]
    gains = np.minimum(np.interp(v, *_STRIP_GAINS), 1 + _STRIP_RIPPLE / np.maximum(v, 1e-9))
    return np.where(is_floor, 1.0, gains.max(axis=1))


def _windows(own: Any, facets: Any, struck: IntArray, image_m: FloatArray) -> Any:
    """Return the windows of facets that are struck from (N, 3) images, which are offsets from their sources."""
    axes, is_floor = facets["axes"][struck], facets["is_floor"][struck]
    source_m = np.einsum("nij,nj->ni", axes, own["origin"] - facets["centre"][struck])
    place_m = source_m + np.einsum("nij,nj->ni", axes, image_m)
    set_back_m = np.maximum(_CLOSEST_M - source_m[:, NORMAL], 0)
    distance_m = (place_m[:, NORMAL] + set_back_m)[:, None]
    edges_m = np.repeat(facets["half_sizes"][struck], 2, axis=1) - np.repeat(place_m[:, :2], 2, axis=1) * [1, -1, 1, -1]

    # The antenna's half size along each edge's outward direction and along the normal, and so across the ray.
    half_height_m, half_width_m = own["half_height"][:, None], own["half_width"][:, None]
    outward_m = np.where(~is_floor[:, None] & [False, False, True, True], half_height_m, half_width_m)
    normal_m = np.where(is_floor[:, None], half_height_m, half_width_m)
    blurs_m = (outward_m * np.abs(distance_m) + normal_m * np.abs(edges_m)) / np.hypot(edges_m, distance_m).clip(1e-9)

    windows = np.zeros(len(own), WINDOW)
    windows["axes"], windows["edges"], windows["blurs"] = axes, edges_m, blurs_m
    windows["distance"], windows["face"] = distance_m[:, 0], distance_m[:, 0] + set_back_m
    return windows


def _groups(own: Any, facets: Any, routes: IntArray) -> IntArray:
    """Return each route's group. Routes share one if their walls face the same way, so that only one can be real."""
    is_wall = ~facets["is_floor"][routes]
    normals = facets["axes"][routes, NORMAL, :2] * is_wall[..., None]
    walls, rows = is_wall.sum(axis=1), np.arange(len(routes))
    first, last = normals[rows, is_wall.argmax(axis=1)], normals[rows, -1 - is_wall[:, ::-1].argmax(axis=1)]
    are_opposite = (first * last).sum(axis=1, keepdims=True) < _OPPOSITE_COSINE
    east, north = np.where(are_opposite, last, first + last).T  # a corner faces the same way in either order
    bearings_deg = np.degrees(np.arctan2(east, north)) - own["azimuth_deg"] - _FIRST_GROUP_FROM_DEG
    by_walls = FIRST_WALL + (walls - 1) * WALL_GROUPS + (bearings_deg // (360 / WALL_GROUPS)).astype(int) % WALL_GROUPS
    return np.where(walls > 0, by_walls, 0) + np.where(is_wall.all(axis=1), 0, FLOORS)

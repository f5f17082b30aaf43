"""Shapes as triangles. A mesh is an (N, 3, 3) array: N triangles, their three corners, and x, y, z in metres."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.site.model import Antenna, Site
from mpezone.writers.geometry import drawn_ground_m, polygons_in

Bounds = tuple[float, float, float, float]  # west, south, east, north [m]

_MOST_GROUND_CELLS = 90  # along each side of the view
_USUAL_CASE_M = (0.3, 0.15, 1.0)  # the width, depth and length drawn where the site gives none


def joined_meshes(meshes: Iterable[FloatArray]) -> FloatArray:
    """Return one mesh of all the triangles. It may be empty."""
    return np.concatenate([np.empty((0, 3, 3)), *meshes])


def mapped(area: BaseGeometry | Sequence[BaseGeometry], place: Callable[[FloatArray], FloatArray]) -> FloatArray:
    """Triangulate a plane area, and let ``place`` turn its (N, 2) corners into (N, 3) points."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(polygons_in(area)))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    return place(corners.reshape(-1, 2)).reshape(-1, 3, 3)


def plate(area: BaseGeometry, height_m: float) -> FloatArray:
    """Return a level area."""
    return mapped(area, lambda xy: np.column_stack([xy, np.full(len(xy), height_m)]))


def lines_of(geometry: BaseGeometry) -> list[FloatArray]:
    """Return the (N, 2) corners of each line, or of each ring of an area."""
    polygons = polygons_in(geometry)
    lines = shapely.get_rings(shapely.orient_polygons(polygons)) if polygons else shapely.get_parts(geometry)
    return [shapely.get_coordinates(line) for line in lines if not line.is_empty]


def sides(geometry: BaseGeometry, low_m: float, high_m: float) -> FloatArray:
    """Return upright faces along a line, or round an area."""
    meshes = []
    for line in lines_of(geometry):
        low, high = (np.column_stack([line, np.full(len(line), height_m)]) for height_m in (low_m, high_m))
        meshes += [np.stack([low[:-1], low[1:], high[1:]], axis=1), np.stack([low[:-1], high[1:], high[:-1]], axis=1)]
    return joined_meshes(meshes)


def skin(layers: Sequence[tuple[BaseGeometry, float, float]]) -> FloatArray:
    """Return the closed outer faces of a stack of prisms, each an area with its bottom and top, lowest first.

    Where two prisms touch there is no face, which would show through a translucent solid.
    """
    if not layers:
        return joined_meshes([])
    meshes = [plate(layers[0][0], layers[0][1]), plate(layers[-1][0], layers[-1][2])]
    meshes += [sides(*layer) for layer in layers]
    for (lower, _, top_m), (upper, bottom_m, _) in pairwise(layers):
        if np.isclose(top_m, bottom_m):
            meshes.append(plate(lower.symmetric_difference(upper), top_m))
        else:
            meshes += [plate(lower, top_m), plate(upper, bottom_m)]
    return joined_meshes(meshes)


def antenna_case(antenna: Antenna, least_m: float) -> FloatArray:
    """Return a box for an antenna's case, turned and tilted, with no side under ``least_m``."""
    given = (antenna.width_m, antenna.depth_m, antenna.length_m)
    width, depth, length = (max(size or usual, least_m) for size, usual in zip(given, _USUAL_CASE_M, strict=True))
    box = skin([(shapely.box(-width / 2, -depth / 2, width / 2, depth / 2), -length / 2, length / 2)])
    bearing, tilt = np.radians([antenna.azimuth_deg or 0.0, antenna.downtilt_deg])
    right = np.array([np.cos(bearing), -np.sin(bearing), 0.0])
    ahead = np.array([np.sin(bearing) * np.cos(tilt), np.cos(bearing) * np.cos(tilt), -np.sin(tilt)])
    return np.asarray(box @ np.array([right, ahead, np.cross(right, ahead)]) + [*antenna.position_m, antenna.height_m])


@dataclass(frozen=True, eq=False)
class Ground:
    """The ground in view as it is drawn: a grid of cells, each two flat triangles."""

    east_m: FloatArray  # of each column of nodes
    north_m: FloatArray  # of each row
    heights_m: FloatArray  # (rows, columns)

    @classmethod
    def of(cls, site: Site, bounds_m: Bounds) -> "Ground":
        """Sample a site's terrain. Level ground is one cell."""
        west, south, east, north = bounds_m
        counts = [1, 1]
        if site.terrain is not None:
            counts = [
                min(int(side / site.terrain.step_m) + 1, _MOST_GROUND_CELLS) for side in (east - west, north - south)
            ]
        east_m, north_m = np.linspace(west, east, counts[0] + 1), np.linspace(south, north, counts[1] + 1)
        nodes = np.stack(np.meshgrid(east_m, north_m), axis=-1)
        return cls(east_m, north_m, drawn_ground_m(site, nodes).reshape(nodes.shape[:2]))

    @property
    def mesh(self) -> FloatArray:
        """Each cell is split from its south-west to its north-east corner."""
        nodes = np.dstack([*np.meshgrid(self.east_m, self.north_m), self.heights_m])
        south_west, south_east, north_west, north_east = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]
        halves = [(south_west, south_east, north_east), (south_west, north_east, north_west)]
        return joined_meshes(np.stack(half, axis=2).reshape(-1, 3, 3) for half in halves)

    def points(self, xy_m: FloatArray, lift_m: float = 0.0) -> FloatArray:
        """Return the (N, 3) points that lie ``lift_m`` above the drawn ground at (N, 2) positions."""
        columns = np.interp(xy_m[:, 0], self.east_m, np.arange(len(self.east_m)))
        rows = np.interp(xy_m[:, 1], self.north_m, np.arange(len(self.north_m)))
        column = np.minimum(columns.astype(int), len(self.east_m) - 2)
        row = np.minimum(rows.astype(int), len(self.north_m) - 2)
        east, north = columns - column, rows - row
        start, end = self.heights_m[row, column], self.heights_m[row + 1, column + 1]
        third = np.where(east >= north, self.heights_m[row, column + 1], self.heights_m[row + 1, column])
        heights_m = start + np.maximum(east, north) * (third - start) + np.minimum(east, north) * (end - third)
        return np.column_stack([xy_m, heights_m + lift_m])

    def draped(self, area: BaseGeometry, lift_m: float) -> FloatArray:
        """Return an area cut along the ground's triangles and laid just above them, so that no hill pokes through."""
        cells = shapely.polygons(self.mesh[:, :, :2])
        pieces = shapely.intersection(cells[shapely.STRtree(cells).query(area, "intersects")], area)
        return mapped(pieces, lambda xy: self.points(xy, lift_m))

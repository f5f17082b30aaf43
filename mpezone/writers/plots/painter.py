"""Upright prisms painted into a picture, in parallel projection from above.

Along any line of sight, higher is nearer. So the scene is cut into layers at every height where a prism begins or
ends, and the layers are painted from the bottom up: first their upright faces from far to near, then their tops.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.writers.geometry import polygons_in
from mpezone.writers.plots.scaled import Bounds

_PIECES_ACROSS_VIEW = 80  # long faces are cut up, so that sorting them by their middles is near enough
_LIGHT_FROM_LEFT_DEG = 50  # of the viewer
_SIDES, _TOPS, _EDGES = range(3)  # the order of painting within a layer

Colour = tuple[int, ...]


@dataclass(frozen=True)
class Camera:
    """A view towards ``bearing_deg``, looking down by ``dip_deg``."""

    bearing_deg: float
    dip_deg: float

    @property
    def ahead(self) -> FloatArray:
        """The level unit vector, east and north, along which it looks."""
        return np.array([math.sin(math.radians(self.bearing_deg)), math.cos(math.radians(self.bearing_deg))])

    def project(self, xy_m: ArrayLike, z_m: ArrayLike) -> FloatArray:
        """Return where (..., 2) positions at some heights appear: metres to the right and up.

        >>> Camera(0, 30).project([2, 10], 0).round(2).tolist()
        [2.0, 5.0]
        """
        xy, (east, north), dip = np.asarray(xy_m, float), self.ahead, math.radians(self.dip_deg)
        up_m = xy @ self.ahead * math.sin(dip) + np.asarray(z_m) * math.cos(dip)
        return np.stack([np.broadcast_to(xy @ [north, -east], up_m.shape), up_m], axis=-1)


class Prism(NamedTuple):
    """An area or a line, from one height [m] up to another. With equal heights it is a patch of colour on a level."""

    shape: BaseGeometry
    bottom_m: float
    top_m: float
    colour: str | tuple[float, float, float]
    edge: str | None = None  # the colour of the line round its top
    relief: float = 0.3  # how much darker than its top a face in full shade is


class Facet(NamedTuple):
    """A small sloping face, such as a piece of terrain: its (N, 3) corners, and its colour from 0 to 1."""

    corners_m: FloatArray
    colour: ArrayLike


class _Stroke(NamedTuple):
    order: tuple[int, int, float]  # the layer, the stage within it, and the nearness
    points: FloatArray  # projected
    colour: Colour


def paint(
    prisms: Sequence[Prism], facets: Sequence[Facet], camera: Camera, window_m: Bounds, width_px: int
) -> Image.Image:
    """Return the picture of a scene on white. ``window_m`` is what it shows, in the camera's projection."""
    left_m, bottom_m, right_m, top_m = window_m
    px_per_m = width_px / (right_m - left_m)
    levels_m = np.unique([height_m for prism in prisms for height_m in (prism.bottom_m, prism.top_m)])
    strokes = [stroke for facet in facets for stroke in _facet_strokes(facet, camera, levels_m)]
    for prism in prisms:
        strokes += _side_strokes(prism, camera, levels_m, (right_m - left_m) / _PIECES_ACROSS_VIEW)
        strokes += _top_strokes(prism, camera, levels_m)
    picture = Image.new("RGB", (width_px, round((top_m - bottom_m) * px_per_m)), "white")
    pen = ImageDraw.Draw(picture)
    for (_, stage, _), points, colour in sorted(strokes, key=lambda stroke: stroke.order):
        pixels = ((points - (left_m, top_m)) * (px_per_m, -px_per_m)).ravel().tolist()
        if stage == _EDGES:
            pen.line(pixels, colour, width=max(1, width_px // 1000))
        else:
            pen.polygon(pixels, colour)
    return picture


def _bytes(colour: ArrayLike) -> Colour:
    return tuple(round(255 * part) for part in np.asarray(colour, float).tolist())


def _facet_strokes(facet: Facet, camera: Camera, levels_m: FloatArray) -> Iterator[_Stroke]:
    xy_m, z_m = facet.corners_m[:, :2], facet.corners_m[:, 2]
    layer = int(np.searchsorted(levels_m, z_m.min()))
    yield _Stroke((layer, _SIDES, -(xy_m @ camera.ahead).max()), camera.project(xy_m, z_m), _bytes(facet.colour))


def _side_strokes(prism: Prism, camera: Camera, levels_m: FloatArray, longest_m: float) -> Iterator[_Stroke]:
    """Yield the upright faces that can be seen, a piece for each layer. A layer is numbered after its top level."""
    first, last = np.searchsorted(levels_m, [prism.bottom_m, prism.top_m]).tolist()
    if first == last:
        return
    polygons = polygons_in(prism.shape)
    lines = shapely.get_rings(shapely.orient_polygons(polygons)) if polygons else shapely.get_parts(prism.shape)
    light = Camera(camera.bearing_deg + 180 + _LIGHT_FROM_LEFT_DEG, 0).ahead
    for line in shapely.segmentize(lines, longest_m):
        for ends_m in map(np.array, pairwise(shapely.get_coordinates(line))):
            east, north = ends_m[1] - ends_m[0]
            outward = np.array([north, -east]) / (math.hypot(east, north) or 1)
            if outward @ camera.ahead > 0:
                if polygons:
                    continue
                outward = -outward  # a wall is seen from either side
            colour = _bytes(np.array(to_rgb(prism.colour)) * (1 - prism.relief * (1.3 - outward @ light) / 1.8))
            nearness = -float(ends_m.mean(axis=0) @ camera.ahead)
            rungs = camera.project(ends_m, levels_m[first : last + 1, None])
            for layer, (lower, upper) in enumerate(pairwise(rungs), first + 1):
                yield _Stroke((layer, _SIDES, nearness), np.vstack([lower, upper[::-1]]), colour)


def _top_strokes(prism: Prism, camera: Camera, levels_m: FloatArray) -> Iterator[_Stroke]:
    layer, polygons = int(np.searchsorted(levels_m, prism.top_m)), polygons_in(prism.shape)
    for polygon in polygons:
        # The pen fills no shape with holes, so such a one is cut into triangles.
        pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)) if polygon.interiors else [polygon]
        for piece in pieces:
            points = camera.project(shapely.get_coordinates(piece), prism.top_m)
            yield _Stroke((layer, _TOPS, 0.0), points, _bytes(to_rgb(prism.colour)))
    if prism.edge:
        for line in shapely.get_rings(polygons) if polygons else shapely.get_parts(prism.shape):
            points = camera.project(shapely.get_coordinates(line), prism.top_m)
            yield _Stroke((layer, _EDGES, 0.0), points, _bytes(to_rgb(prism.edge)))

"""Levels as a picture in grades of colour. Each is darker than the last, so it reads without colour vision."""

import io

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw

from mpezone.arrays import FloatArray

# The percent of the public limit above which each colour begins: greens within the limit, blues over it.
GRADES = (
    (1, "#f0f8ec"),
    (5, "#d5eecd"),
    (20, "#b0dfb0"),
    (50, "#86cc9a"),
    (100, "#5b9fe0"),
    (200, "#2f73c4"),
    (500, "#173f80"),
)
_PIXELS_PER_CELL = 5
_OVER_THE_LIMIT = 1 + [above for above, _ in GRADES].index(100)


class HeatPicture:
    """A grid of cells, top row first. Shapes are given in cells, right and down from its top left corner."""

    def __init__(self, rows: int, columns: int) -> None:
        self._size = (columns * _PIXELS_PER_CELL, rows * _PIXELS_PER_CELL)
        self._grades = np.zeros(self._size[::-1], np.uint8)

    def paint(self, percent: FloatArray, within: shapely.Geometry | None = None) -> None:
        """Paint levels, interpolated between the cells' centres. Where something is painted already, the higher stays.

        Parameters
        ----------
        percent : (rows, columns) array
            The percent of the public limit at each cell's centre.
        within : shapely geometry, optional
            The part to paint, in cells. Default: all of the picture.
        """
        levels = Image.fromarray(np.log(np.clip(percent, 1e-3, 1e9)).astype(np.float32))
        blended = np.asarray(levels.resize(self._size, Image.Resampling.BILINEAR))
        grades = np.searchsorted(np.log([above for above, _ in GRADES]), blended).astype(np.uint8)
        np.maximum(self._grades, grades if within is None else grades * self._mask(within), out=self._grades)

    def paint_zone(self, zone: shapely.Geometry) -> None:
        """Paint a zone as over the limit, since it may be too small to hold a cell's centre."""
        np.maximum(self._grades, self._mask(zone) * _OVER_THE_LIMIT, out=self._grades)

    def png(self) -> bytes:
        """Return the picture as a PNG, transparent wherever the level is below the lowest grade."""
        picture = Image.fromarray(self._grades)
        picture.putpalette([0, 0, 0, *(part for _, colour in GRADES for part in ImageColor.getrgb(colour))])
        picture.save(content := io.BytesIO(), "PNG", transparency=0)
        return content.getvalue()

    def _mask(self, area: shapely.Geometry) -> NDArray[np.uint8]:
        mask = Image.new("L", self._size)
        pen = ImageDraw.Draw(mask)
        # A part that lies in another's hole is smaller than that one's shell, so it is drawn later.
        for part in sorted(shapely.get_parts(area), key=lambda part: -part.envelope.area):
            for index, ring in enumerate(shapely.get_rings(part)):
                corners = shapely.get_coordinates(ring) * _PIXELS_PER_CELL
                pen.polygon(corners.ravel().tolist(), fill=int(index == 0), outline=1)
        return np.asarray(mask)

"""A GeoTIFF of elevations to a Terrain on the site's own grid (rasterio, in the ``gis`` extra).

The ground of a raster is bilinear between the centres of its pixels. The site's grid is turned against the raster's,
so it is made finer than the pixels, and is then raised wherever it would pass under one: no crest is cut off.
"""

import math
import warnings
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from pyproj import CRS, Transformer

from mpezone import units
from mpezone.arrays import FloatArray
from mpezone.errors import InputError, Note, Problem
from mpezone.readers.limits import MAX_TERRAIN_PIXELS
from mpezone.readers.outlines.roofs import file_title
from mpezone.readers.systems import find_system, lacks_datum_shift, transformer, vertical_unit_m
from mpezone.site.frame import Frame
from mpezone.site.terrain import Terrain

_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_REAL_ELEVATIONS_M = (-500.0, 9000.0)  # the Dead Sea's shore and Everest, rounded. Past them, a value marks a gap.
_STEPS_PER_PIXEL = 4  # chosen, as are the next two: they keep the grid within centimetres of a smooth hillside
_COARSEST_STEP_M = 2.0
_MOST_STEPS = 800  # along a side, which bounds the time and memory
_MOST_PIXELS_KEPT = 1_000_000  # past this, blocks of pixels are merged at their highest
_FEET = ("ft", "foot", "feet", "us survey foot", "us-ft", "ftus", "foot_us", "international foot")
_METRES = ("m", "metre", "metres", "meter", "meters")


class _Pixels(NamedTuple):
    """Part of a raster. ``placement`` is its affine map from (column, row) to its system's coordinates."""

    elevations_m: FloatArray  # NaN in a gap
    placement: Any
    from_frame: Transformer

    def locate(self, xy_m: FloatArray) -> FloatArray:
        """Return the (N, 2) column and row at (N, 2) positions. The first pixel's centre is at (0.5, 0.5)."""
        return _pixel_coordinates(self.placement, self.from_frame, xy_m)

    def at(self, xy_m: FloatArray) -> FloatArray:
        """Return the (N,) elevations [m] at (N, 2) positions: NaN beside a gap and off the raster."""
        size = np.array(self.elevations_m.shape[::-1])
        spots = np.nan_to_num(self.locate(xy_m), nan=-1.0, posinf=-1.0, neginf=-1.0)
        padded = np.pad(self.elevations_m, 1, mode="edge")  # level from the outermost centres to the raster's edge
        between_centres = Terrain((-0.5, -0.5), 1.0, padded).height_at(spots)
        return np.where(((spots >= 0) & (spots <= size)).all(axis=1), between_centres, np.nan)

    def centres_m(self) -> FloatArray:
        """Return the (N, 2) positions of the pixels' centres, row by row."""
        rows, columns = np.indices(self.elevations_m.shape).reshape(2, -1) + 0.5
        return np.column_stack(self.from_frame.transform(*_apply(self.placement, columns, rows), direction="INVERSE"))


@lru_cache(maxsize=4)
def read_terrain(
    data: bytes,
    name: str,
    origin_deg: tuple[float, float],
    bounds_m: tuple[float, float, float, float],
    *,
    crs: str | None = None,
    height_unit: str | None = None,
) -> tuple[Terrain, tuple[Note, ...]]:
    """Read the ground round a site from a GeoTIFF of elevations.

    Parameters
    ----------
    data, name
        The file's content, and what messages call it.
    origin_deg
        The site's latitude and longitude. Heights count from the ground there.
    bounds_m
        The west, south, east and north edges of what is needed, in the site's frame.
    crs, height_unit
        The raster's system, and "m" or "ft", in place of what the file says.

    Returns
    -------
    The terrain, with gaps where the raster has no data, and notes on what was assumed.

    Raises
    ------
    InputError
        If the file is no GeoTIFF of elevations, or has none at the origin.
    """
    pixels, notes = _read_pixels(data, name, Frame(*origin_deg), bounds_m, crs, height_unit)
    (datum_m,) = pixels.at(np.zeros((1, 2)))
    if math.isnan(datum_m):
        remedy = "heights count from the ground there, so fill the gap or move the origin"
        raise InputError(Problem(f"has no elevation at the site's origin: {remedy}", name))
    pixel_m = 1 / np.hypot(*(pixels.locate(np.eye(2)) - pixels.locate(np.zeros((1, 2)))).T).max()
    west, south, east, north = bounds_m
    step_m = max(min(pixel_m / _STEPS_PER_PIXEL, _COARSEST_STEP_M), max(east - west, north - south) / _MOST_STEPS)
    x, y = (
        step_m * np.arange(math.floor(a / step_m), math.ceil(b / step_m) + 1)
        for a, b in (bounds_m[::2], bounds_m[1::2])
    )
    heights_m = pixels.at(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(len(y), len(x)) - datum_m
    terrain = Terrain((float(x[0]), float(y[0])), float(step_m), heights_m, file_title(name))
    _raise_to_pixels(terrain, pixels.centres_m(), pixels.elevations_m.ravel() - datum_m)
    sizes = f"pixels of {units.format_number(pixel_m, digits=2)} m"
    datum = f"Heights count from the ground at the origin, at an elevation of {datum_m:.1f} m"
    return terrain, (Note("assumption", f"The ground follows {terrain.source}, with {sizes}. {datum}."), *notes)


def _raise_to_pixels(terrain: Terrain, centres_m: FloatArray, heights_m: FloatArray) -> None:
    """Raise the corners of each square of a new grid that passes under a pixel. A pixel with no data leaves a gap."""
    steps = np.nan_to_num((centres_m - terrain.corner_m) / terrain.step_m, nan=-1.0)
    on_grid = ((steps >= 0) & (steps < np.array(terrain.heights_m.shape[::-1]) - 1)).all(axis=1)
    column, row = steps[on_grid].astype(int).T
    heights_m = heights_m[on_grid]
    shortfalls_m = np.nan_to_num(heights_m - terrain.height_at(centres_m[on_grid]))
    rises_m = np.zeros_like(terrain.heights_m)
    for north, east in np.ndindex(2, 2):
        np.maximum.at(rises_m, (row + north, column + east), shortfalls_m)
    rises_m[row[np.isnan(heights_m)], column[np.isnan(heights_m)]] = np.nan
    np.add(terrain.heights_m, rises_m, out=terrain.heights_m)


def _read_pixels(
    data: bytes, name: str, frame: Frame, bounds_m: tuple[float, ...], crs: str | None, height_unit: str | None
) -> tuple[_Pixels, list[Note]]:
    if not data.startswith(_TIFF_SIGNATURES):
        raise InputError(Problem("is not a GeoTIFF: export the elevations as one, with a single band", name))
    try:
        import rasterio
    except ImportError:
        raise InputError(Problem("needs the gis extra to be read: run pip install 'mpezone[gis]'", name)) from None
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile(data) as file, file.open("GTiff") as raster:
            system = _system(raster, name, crs)
            from_frame = transformer(frame.crs, system, name)
            window = rasterio.windows.Window(*_window(raster, from_frame, bounds_m, name))
            values = raster.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
            unit_m, notes = _unit_m(raster, system, name, height_unit)
            elevations_m = (values * raster.scales[0] + raster.offsets[0]) * unit_m
            placement = raster.window_transform(window)
    except InputError:
        raise
    except (rasterio.errors.RasterioError, OSError, ValueError) as error:
        raise InputError(
            Problem("is a GeoTIFF that cannot be read: it may be cut short, so export it again", name)
        ) from error
    elevations_m[~((elevations_m >= _REAL_ELEVATIONS_M[0]) & (elevations_m <= _REAL_ELEVATIONS_M[1]))] = np.nan
    if lacks_datum_shift(from_frame):
        cause = f"{file_title(name)}: no datum shift is known from {system.name}"
        text = f"{cause}, so the ground may be out by 100 m or more. Export it in WGS 84 or a UTM zone."
        notes.append(Note("warning", text, is_doubt=True))
    block = math.ceil(math.sqrt(elevations_m.size / _MOST_PIXELS_KEPT))
    return _Pixels(_merged(elevations_m, block), placement * rasterio.Affine.scale(block), from_frame), notes


def _system(raster: Any, name: str, crs: str | None) -> CRS:
    """Return a raster's coordinate system, or refuse one that is only a picture."""
    if raster.count >= 3 or raster.colorinterp[0].name == "palette":
        raise InputError(Problem("is a coloured picture: export the elevations themselves, as a single band", name))
    if raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError(Problem("does not say where it lies: export it as a GeoTIFF, with its position inside", name))
    if not (crs or raster.crs):
        raise InputError(Problem('has no coordinate system: give it, as in "{file: hill.tif, crs: EPSG:32633}"', name))
    return find_system(crs or raster.crs.to_wkt(), name)


def _window(raster: Any, from_frame: Transformer, bounds_m: tuple[float, ...], name: str) -> tuple[int, int, int, int]:
    """Return the first column and row, the width and the height of the pixels that the bounds need."""
    size = np.array([raster.width, raster.height])
    (origin,) = _pixel_coordinates(raster.transform, from_frame, np.zeros((1, 2)))
    if not ((origin >= 0) & (origin <= size)).all():
        middle_m = from_frame.transform(*_apply(raster.transform, *size / 2), direction="INVERSE")
        distance = (
            f", and its middle is {math.hypot(*middle_m) / 1000:,.1f} km away" if np.isfinite(middle_m).all() else ""
        )
        remedy = "check the origin and the raster's coordinate system, or export the area round the site"
        raise InputError(Problem(f"does not cover the site's origin{distance}: {remedy}", name))
    x, y = np.meshgrid(np.linspace(bounds_m[0], bounds_m[2], 9), np.linspace(bounds_m[1], bounds_m[3], 9))
    spots = _pixel_coordinates(raster.transform, from_frame, np.column_stack([x.ravel(), y.ravel()]))
    spots = np.vstack([spots[np.isfinite(spots).all(axis=1)], origin])
    first = np.clip(np.floor(spots.min(axis=0)) - 2, 0, size).astype(int)
    width, height = (np.clip(np.ceil(spots.max(axis=0)) + 2, 0, size).astype(int) - first).tolist()
    if width * height > MAX_TERRAIN_PIXELS:
        limit = f"the limit of {MAX_TERRAIN_PIXELS:,} pixels within the site's reach"
        raise InputError(Problem(f"has more than {limit}: export it with larger pixels", name))
    return int(first[0]), int(first[1]), width, height


def _unit_m(raster: Any, system: CRS, name: str, stated: str | None) -> tuple[float, list[Note]]:
    """Return the length [m] of the unit of elevation, with a doubt if only the unit of the map's grid suggests it."""
    word = stated or str(raster.units[0]).strip().lower()
    if word in _FEET or word in _METRES:
        return units.FOOT_M if word in _FEET else 1.0, []
    unit_m = vertical_unit_m(system)
    if unit_m == 1 or any(axis.direction == "up" for axis in system.axis_info):
        return unit_m, []
    cause = f"{file_title(name)}: its system is in feet and it states no unit of height, so feet are taken"
    return unit_m, [
        Note("warning", f'{cause}. State "height_unit: ft" or "height_unit: m" beside "file".', is_doubt=True)
    ]


def _merged(elevations_m: FloatArray, block: int) -> FloatArray:
    """Return the highest of each square of ``block`` pixels a side. One with a gap in it is a gap."""
    padded = np.pad(elevations_m, [(0, -size % block) for size in elevations_m.shape], mode="edge")
    return np.asarray(padded.reshape(len(padded) // block, block, -1, block).max(axis=(1, 3)), float)


def _apply(affine: Any, first: Any, second: Any) -> tuple[Any, Any]:
    return affine.a * first + affine.b * second + affine.c, affine.d * first + affine.e * second + affine.f


def _pixel_coordinates(placement: Any, from_frame: Transformer, xy_m: FloatArray) -> FloatArray:
    x, y = from_frame.transform(xy_m[:, 0].tolist(), xy_m[:, 1].tolist())
    with np.errstate(invalid="ignore"):  # a position that the raster's system cannot hold is infinite
        return np.column_stack(_apply(~placement, np.array(x), np.array(y)))

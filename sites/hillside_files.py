"""Write the invented terrain and antenna pattern of hillside.yaml: python sites/hillside_files.py"""

from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import ArrayLike, NDArray
from pyproj import Transformer

LATITUDE_DEG, LONGITUDE_DEG = 44.2105, -72.8412  # the site's origin
SYSTEM = "EPSG:32618"  # UTM zone 18 north
PIXEL_M = 5.0
PIXELS = 121  # along a side, with the origin at the centre of the middle one
BAYS, SPACING_WAVELENGTHS = 4, 0.5
DEEPEST_NULL_DB = 20.0  # a real mast scatters into the nulls


def elevation_m(east_m: ArrayLike, north_m: ArrayLike) -> NDArray[np.float64]:
    """Return the elevation [m] at distances [m] from the origin: a slope up to the east, with a knoll on it."""
    east_m, north_m = np.asarray(east_m, float), np.asarray(north_m, float)
    knoll_m = 19 * np.exp(-(((east_m - 62) / 38) ** 2) - ((north_m - 20) / 55) ** 2)
    return 610 + 30 * np.tanh(east_m / 250) + knoll_m


def write_terrain(path: Path) -> None:
    """Write the elevations as a GeoTIFF with one band."""
    east_m, north_m = Transformer.from_crs("EPSG:4326", SYSTEM, always_xy=True).transform(LONGITUDE_DEG, LATITUDE_DEG)
    half_m = PIXEL_M * PIXELS / 2
    placement = rasterio.Affine(PIXEL_M, 0, east_m - half_m, 0, -PIXEL_M, north_m + half_m)
    offsets_m = PIXEL_M * (np.arange(PIXELS) - PIXELS // 2)
    elevations_m = elevation_m(offsets_m[None, :], offsets_m[::-1, None]).round(2)  # rows run from north to south
    layout = {"width": PIXELS, "height": PIXELS, "count": 1, "dtype": "float32", "compress": "deflate"}
    with rasterio.open(path, "w", driver="GTiff", crs=SYSTEM, transform=placement, **layout) as raster:
        raster.write(elevations_m.astype("float32"), 1)


def write_pattern(path: Path) -> None:
    """Write the pattern of a stack of bays in Planet format: the array factor, times a cosine for one bay."""
    elevation = np.radians(np.arange(360))
    phases = 2 * np.pi * SPACING_WAVELENGTHS * np.outer(np.sin(elevation), np.arange(BAYS))
    field = np.abs(np.cos(elevation) * np.exp(1j * phases).mean(axis=1))
    attenuations_db = 20 * np.log10(1 / np.maximum(field, 10 ** (-DEEPEST_NULL_DB / 20)))
    lines = ["NAME Four bays", "FREQUENCY 98.5", "GAIN 4.3 dBd", "HORIZONTAL 360"]
    lines += [f"{angle} 0.0" for angle in range(360)]
    lines += ["VERTICAL 360", *(f"{angle} {value:.1f}" for angle, value in enumerate(attenuations_db))]
    path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")


if __name__ == "__main__":
    write_terrain(Path(__file__).with_name("hillside.tif"))
    write_pattern(Path(__file__).with_name("hillside.msi"))

"""Map coordinate systems to WGS 84, and where each system's north lies."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from mpezone.errors import InputError
from mpezone.readers.inventory.remarks import DOUBT
from mpezone.units import quoted

BRITISH_GRID = "27700"

_WGS84 = Geod(ellps="WGS84")
_GRID_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"
_AREA_MARGIN_DEG = 3.0  # chosen: grids are used somewhat past their stated edge
# These were made to agree with WGS 84 to a metre or two, so a missing shift does not matter.
_MODERN_DATUM = re.compile(r"ETRS|ETRF|SIRGAS|GDA|NAD83|CGCS|China 2000|JGD|ITRF|RGF|POSGAR|NZGD2000|Korea 2000|KGD")


class MapSystem(NamedTuple):
    """A coordinate system, and its conversion from east and north to longitude and latitude."""

    crs: CRS
    to_wgs84: Transformer

    @property
    def x_points_north(self) -> bool:
        """Whether the system's own definition calls its northing X, as in Poland, Japan and China."""
        axes = self.crs.to_json_dict().get("coordinate_system", {}).get("axis", ())
        return any(axis["abbreviation"].upper() == "X" and axis["direction"] in ("north", "south") for axis in axes)

    def holds(self, east: float, north: float, margin_deg: float = _AREA_MARGIN_DEG) -> bool:
        """Return whether a position lies where the system is used."""
        lon, lat = self.to_wgs84.transform(east, north)
        if not (math.isfinite(lon) and math.isfinite(lat)):
            return False
        if self.crs.area_of_use is None:
            return bool(abs(lat) <= 90)
        west_deg, south_deg, east_deg, north_deg = self.crs.area_of_use.bounds
        span_deg = (east_deg - west_deg) % 360 or 360
        is_within = (lon - west_deg + margin_deg) % 360 <= span_deg + 2 * margin_deg
        return bool(is_within and south_deg - margin_deg <= lat <= north_deg + margin_deg)


class Converted(NamedTuple):
    """A position in WGS 84, the bearing [°] of its grid's north if it was on one, and a remark on its accuracy."""

    lat_lon: tuple[float, float]
    grid_north_deg: float | None
    remark: str | None


@lru_cache(maxsize=256)
def coordinate_system(name: str) -> MapSystem:
    """Return the system with this EPSG code."""
    code = re.fullmatch(r"(?i)(?:epsg[ :]*)?(\d{4,6})", "4326" if re.fullmatch(r"(?i)wgs ?84", name) else name)
    try:
        crs = CRS.from_epsg(int(code[1])).to_2d() if code else None
        if crs and (crs.is_projected or crs.is_geographic):
            return MapSystem(crs, Transformer.from_crs(crs, 4326, always_xy=True))
    except ProjError:
        pass
    raise InputError(f'coordinate system {quoted(name)} is unknown: give its EPSG code, like "EPSG:27700"')


def to_wgs84(name: str, east: float, north: float) -> Converted:
    """Convert a position in the units of the system with this EPSG code."""
    crs, transformer = system = coordinate_system(name)
    if not system.holds(east, north):
        remedy = "check the system's code, and that the two coordinates are not swapped"
        raise InputError(f"position {east:.10g}, {north:.10g} is outside the area of {crs.name}: {remedy}")
    lon, lat = transformer.transform(east, north)
    remark = _datum_remark(name, _last_operation(transformer))
    if not crs.is_projected:
        return Converted((lat, lon), None, remark)
    step = -1.0 if any(axis.direction == "south" for axis in crs.axis_info) and abs(lat) < 60 else 1.0
    return Converted((lat, lon), _WGS84.inv(lon, lat, *transformer.transform(east, north + step))[0], remark)


def _last_operation(transformer: Transformer) -> str:
    """Where several shifts are known for parts of a system's area, PROJ chooses one only as it transforms."""
    try:
        return transformer.get_last_used_operation().description
    except (ProjError, NotImplementedError):
        return transformer.description


@lru_cache(maxsize=256)
def _datum_remark(name: str, operation: str) -> str | None:
    crs = coordinate_system(name).crs
    if not crs.geodetic_crs or crs.geodetic_crs.to_epsg() == 4326:
        return None
    if "ballpark" in operation.lower() and not _MODERN_DATUM.search(crs.geodetic_crs.name):
        cause = f"no datum shift from {crs.name} to WGS 84 is known here, so the site may lie hundreds of metres away"
        return f"{DOUBT}{cause}: give the positions in WGS 84"
    return f"positions are converted from {crs.name}, whose shift to WGS 84 may be some metres out"


def british_grid_m(reference: str) -> tuple[float, float]:
    """Return the easting and northing [m] of a British National Grid reference.

    >>> british_grid_m("TG 51409 13177"), british_grid_m("nn166712")
    ((651409.0, 313177.0), (216600.0, 771200.0))
    """
    match = re.fullmatch(r"([HJNOST])([A-HJ-Z])((?:[0-9]{2}){3,5})", reference.upper().replace(" ", ""))
    if not match:
        raise InputError(f'grid reference {quoted(reference)} cannot be read: write it like "TQ 30310 81500"')
    (big_row, big_column), (row, column) = (divmod(_GRID_LETTERS.index(letter), 5) for letter in match.groups()[:2])
    half = len(match[3]) // 2
    east, north = (float(digits.ljust(5, "0")) for digits in (match[3][:half], match[3][half:]))
    return ((big_column - 2) * 5 + column) * 1e5 + east, (19 - big_row * 5 - row) * 1e5 + north

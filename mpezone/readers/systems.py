"""Coordinate systems of outline and terrain files."""

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from mpezone.errors import InputError, Problem

WGS84 = "EPSG:4326"

_REMEDY = 'export it in WGS 84 (EPSG:4326), or give its system beside "file", as in "crs: EPSG:2263"'


def find_system(stated: str, name: str) -> CRS:
    """Return the system that an EPSG code or a definition names. ``name`` is what a refusal calls the file."""
    try:
        return CRS.from_user_input(f"EPSG:{stated}" if stated.isdecimal() else stated)
    except ProjError as error:
        raise InputError(Problem(f"names an unknown coordinate system: {_REMEDY}", name)) from error


def transformer(source: CRS | str, target: CRS | str, name: str) -> Transformer:
    """Return a conversion in plan between two systems. It takes and gives east before north."""
    try:
        return Transformer.from_crs(CRS(source).to_2d(), CRS(target).to_2d(), always_xy=True)
    except ProjError as error:
        raise InputError(Problem(f"has a coordinate system that is not tied to the Earth: {_REMEDY}", name)) from error


def lacks_datum_shift(used: Transformer) -> bool:
    """Return whether the last conversion left out the shift between two datums, for want of a known one."""
    try:
        description = used.get_last_used_operation().description
    except ProjError:  # there was only one way to convert
        description = used.description
    return "ballpark" in description.lower()


def vertical_unit_m(system: CRS) -> float:
    """Return the length [m] of a system's unit of height: its vertical axis's, or else a projection's own."""
    upright = [axis for axis in system.axis_info if axis.direction == "up"]
    if upright or system.is_projected:
        return float((upright or system.axis_info)[0].unit_conversion_factor)
    return 1.0

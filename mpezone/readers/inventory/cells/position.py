"""Where a row's antenna stands, however the table gives it."""

import math
import re
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from pyproj import CRS

from mpezone.errors import InputError
from mpezone.readers.coordinates import parse_lat_lon, parse_latitude, parse_longitude
from mpezone.readers.inventory.cells.record import Conventions, Record
from mpezone.readers.inventory.columns.headers import header_words
from mpezone.readers.inventory.map_systems import BRITISH_GRID, british_grid_m, coordinate_system, to_wgs84
from mpezone.readers.inventory.remarks import DOUBT
from mpezone.readers.limits import MAX_EXTENT_M
from mpezone.site.frame import Frame
from mpezone.units import parse_length, parse_number

LatLon = tuple[float, float]

_PARTS = [f"{axis}{part}" for axis in ("latitude", "longitude") for part in ("", "_minutes", "_seconds", "_hemisphere")]
POSITION_FIELDS = (*_PARTS, "coordinates", "x", "y", "east_offset", "north_offset", "grid_reference", "crs")

_SAMPLED_ROWS = 200
_NEAR_DEG = 0.1  # derived: about the 10 km within which a site must lie
_SAME_DEG = 0.001
_FINE_DECIMALS = 4  # nobody gives metres so finely, and nobody gives degrees more coarsely
_STRICT_MARGIN_DEG = 0.1


class Position(NamedTuple):
    """On the Earth, or in metres from an origin that the table does not give, or both."""

    lat_lon: LatLon | None = None
    xy_m: tuple[float, float] | None = None
    grid_north_deg: float | None = None  # clockwise from true north, where the table uses a grid


class Axes(NamedTuple):
    """How the columns x and y are read, with the clause that says so."""

    is_swapped: bool = False
    are_degrees: bool = False
    remark: str | None = None


class PositionReader:
    """Reads the positions of one sheet. ``origin`` is that of the site file which names the table, if it has one."""

    def __init__(self, conventions: Conventions, origin: LatLon | None) -> None:
        self._conventions, self._layout = conventions, conventions.layout
        self._origin = self._layout.mapping.origin or origin
        in_headers = (column.heading.crs for group in self._layout.columns.values() for column in group)
        self._system = self._layout.mapping.crs or next(filter(None, in_headers), None)
        self._grid_axes: dict[str, Axes] = {}

    def read(self, record: Record) -> Position | None:
        """Return the row's position, or None with a fault recorded."""
        try:
            position = self._position(record)
        except InputError as error:
            record.faults.append(str(error))
            return None
        if position is None and not record.faults:
            record.faults.append("has no position: give its latitude and longitude, or its x and y")
        return position and _shifted(record, position)

    def _position(self, record: Record) -> Position | None:
        system = record.text("crs") or self._system
        is_projected = system is not None and coordinate_system(system).crs.is_projected
        if reference := record.text("grid_reference"):
            return _converted(record, BRITISH_GRID, *british_grid_m(reference))
        if system and record.given("x") and (is_projected or not record.given("latitude")):
            return self._on_map(record, system)
        if any(map(record.given, ("latitude", "longitude", "coordinates"))):
            return _from_degrees(record, system)
        title = self._layout.title_block.lat_lon
        if not self._layout.has_position and title:
            record.assume("no position of its own, so the antenna stands at the coordinates above the header")
            return Position(title)
        if self._bare_axes.are_degrees:
            return self._on_map(record, "4326", self._bare_axes)
        record.remarks += filter(None, [self._bare_axes.remark])
        xy_m = _offset(record)
        if xy_m and math.hypot(*xy_m) > MAX_EXTENT_M:
            remedy = 'if they are map coordinates, name their system with --crs, or with "crs" in a mapping file'
            raise InputError(f"x and y are far from the origin, over {MAX_EXTENT_M / 1000:g} km: {remedy}")
        return Position(self._layout.mapping.origin or (None if self._origin else title), xy_m) if xy_m else None

    def _on_map(self, record: Record, system: str, axes: Axes | None = None) -> Position | None:
        if axes is None:
            axes = self._grid_axes.get(system) or self._grid_axes.setdefault(system, self._settle_grid_axes(system))
        record.remarks += filter(None, [axes.remark])
        crs = coordinate_system(system).crs
        east_field, north_field = "yx" if axes.is_swapped else "xy"
        if crs.is_projected:
            east, north = _ordinate(record, east_field, crs), _ordinate(record, north_field, crs)
        else:
            east, north = record.value(east_field, _longitude), record.value(north_field, _latitude)
        return None if east is None or north is None else _converted(record, system, east, north)

    @cached_property
    def _samples(self) -> list[tuple[float, float]]:
        """Some of the sheet's pairs of x and y, where both are plain numbers."""
        if not {"x", "y"} <= self._layout.columns.keys():
            return []
        columns = (self._layout.body.column(self._layout.columns[field][0].index) for field in "xy")
        pairs = dict.fromkeys(zip(*columns, strict=True))
        samples = []
        for cells in islice(pairs, 0, None, len(pairs) // _SAMPLED_ROWS + 1):
            try:
                x, y = (parse_number(cell, decimal=self._conventions.decimal) for cell in cells)
            except InputError:
                continue
            samples.append((x, y))
        return samples

    def _settle_grid_axes(self, name: str) -> Axes:
        """Find which way a column headed only "X" runs. Map programs mean east, and some systems north."""
        mapping, system = self._layout.mapping, coordinate_system(name)
        if mapping.x_points:
            return Axes(is_swapped=mapping.x_points == "north")
        words = [word for column in self._layout.columns.get("x", ()) for word in header_words(column.header)]
        is_plain_x = "x" in words and not any(word.startswith("east") for word in words)
        if not is_plain_x or not system.crs.is_projected or not system.x_points_north or not self._samples:
            return Axes()
        taken = f"X is taken as north, as {system.crs.name} defines it"
        if self._origin:  # which settles it, unless both readings lie near it
            near = [any(self._is_near(name, *pair[::way]) for pair in self._samples) for way in (1, -1)]
            if near[0] != near[1]:
                return Axes(is_swapped=near[1], remark=taken if near[1] else None)
        as_east = sum(system.holds(x, y, _STRICT_MARGIN_DEG) for x, y in self._samples)
        as_north = sum(system.holds(y, x, _STRICT_MARGIN_DEG) for x, y in self._samples)
        if as_east > as_north or not as_north:
            return Axes()
        if as_north > as_east:
            return Axes(is_swapped=True, remark=taken)
        remedy = 'head the columns "Northing" and "Easting", or set "x_points" in a mapping file'
        return Axes(is_swapped=True, remark=f"{DOUBT}{taken}, though map programs write east under X: {remedy}")

    def _is_near(self, system: str, east: float, north: float) -> bool:
        lon, lat = coordinate_system(system).to_wgs84.transform(east, north)
        return self._origin is not None and math.dist((lat, lon), self._origin) < 2 * _NEAR_DEG

    @cached_property
    def _bare_axes(self) -> Axes:
        """Whether an x and a y with no unit and no system are offsets, or degrees as map programs write them."""
        samples, origin = self._samples, self._origin
        has_unit = any(column.heading.unit for field in "xy" for column in self._layout.columns.get(field, ()))
        if has_unit or not samples or any(abs(value) > 180 for pair in samples for value in pair):
            return Axes()
        is_fine = any(value != round(value, _FINE_DECIMALS - 1) for pair in samples for value in pair)
        if origin and math.hypot(*origin) > _NEAR_DEG:
            for is_swapped, centre in ((False, origin[::-1]), (True, origin)):
                near = [math.dist(pair, centre) < _NEAR_DEG for pair in samples]
                if all(near) or (is_fine and any(near)):
                    order = "latitude and longitude" if is_swapped else "longitude and latitude"
                    return Axes(is_swapped, True, f"x and y match the origin's {order}, and are taken as those")
        is_huddled = all(math.dist(pair, samples[0]) < _NEAR_DEG for pair in samples)
        if not is_fine or (origin and not is_huddled) or math.hypot(*samples[0]) < 1:
            return Axes()
        remedy = 'for degrees, head them "Longitude" and "Latitude"; for offsets, add their unit to the header'
        if origin or any(abs(y) > 90 for _, y in samples):
            return Axes(remark=f"{DOUBT}x and y look like degrees, but are taken as offsets from the origin: {remedy}")
        if is_huddled or len(samples) > _SAMPLED_ROWS / 4:
            return Axes(False, True, f"{DOUBT}x and y are taken as degrees of longitude and latitude: {remedy}")
        return Axes()


def moved(lat_lon: LatLon, xy_m: tuple[float, float]) -> LatLon:
    """Return the position that lies so many metres east and north of another."""
    lon, lat = Frame(*lat_lon).lonlat_from_xy(xy_m)[0].tolist()
    return lat, lon


def _from_degrees(record: Record, system: str | None) -> Position | None:
    if both := record.text("coordinates"):
        lat_lon = parse_lat_lon(both, label=record.filled("coordinates")[0].header)
    elif (lat := _angle(record, "latitude")) is not None and (lon := _angle(record, "longitude")) is not None:
        lat_lon = lat, lon
    else:
        return None
    if lat_lon == (0, 0):
        raise InputError("latitude and longitude are both 0, which stands for unknown: give the real position")
    position = Position(lat_lon)
    if system:
        crs = coordinate_system(system).crs
        geographic = str(crs.geodetic_crs and crs.geodetic_crs.to_epsg()) if crs.is_projected else system
        position = _converted(record, geographic, lat_lon[1], lat_lon[0])
    if not record.given("x") or _repeats(record, lat_lon):
        return position
    xy_m = _offset(record)
    return position if xy_m is None or math.hypot(*xy_m) > MAX_EXTENT_M else position._replace(xy_m=xy_m)


def _repeats(record: Record, lat_lon: LatLon) -> bool:
    """Return whether x and y only say the longitude and latitude again."""
    try:
        pair = [record.parse(field, filled, _plain) for field in "xy" for filled in record.filled(field)[:1]]
    except InputError:
        return False
    return len(pair) == 2 and min(math.dist(pair, lat_lon), math.dist(pair[::-1], lat_lon)) < _SAME_DEG


def _angle(record: Record, axis: str) -> float | None:
    """Return a latitude or longitude [°] from its column, and from those of its minutes, seconds and hemisphere."""
    columns = record.layout.columns.get(axis, ())
    letter = record.text(f"{axis}_hemisphere")
    signs = dict(zip("+-", "NS" if axis == "latitude" else "EW", strict=True))
    hemisphere = signs.get(letter, letter[0].upper()) if letter else next((c.heading.hemisphere for c in columns), None)
    finer = [record.text(f"{axis}_{part}") for part in ("minutes", "seconds")]
    parse = parse_latitude if axis == "latitude" else parse_longitude
    if any(finer) and (degrees := record.text(axis)):
        return parse(" ".join([degrees, finer[0] or "0", *filter(None, finer[1:])]), hemisphere=hemisphere)
    return record.value(axis, lambda cell, **_: parse(cell, hemisphere=hemisphere))


def _shifted(record: Record, position: Position) -> Position:
    """Add the columns that give an antenna's offset from its site's position."""
    east_m, north_m = record.length_m("east_offset") or 0.0, record.length_m("north_offset") or 0.0
    if not east_m and not north_m:
        return position
    if position.xy_m:
        return position._replace(xy_m=(position.xy_m[0] + east_m, position.xy_m[1] + north_m))
    if math.hypot(east_m, north_m) > MAX_EXTENT_M:
        record.faults.append(f"has an offset of over {MAX_EXTENT_M / 1000:g} km: check its unit")
    elif position.lat_lon:
        turn = math.radians(position.grid_north_deg or 0.0)  # offsets run along the grid's own axes
        cos, sin = math.cos(turn), math.sin(turn)
        xy_m = east_m * cos + north_m * sin, north_m * cos - east_m * sin
        return position._replace(lat_lon=moved(position.lat_lon, xy_m))
    return position


def _offset(record: Record) -> tuple[float, float] | None:
    x_m, y_m = record.length_m("x"), record.length_m("y")
    if x_m is None or y_m is None:
        return None
    return (y_m, x_m) if record.layout.mapping.x_points == "north" else (x_m, y_m)


def _latitude(cell: str | float, **_: Any) -> float:
    return parse_latitude(cell)


def _longitude(cell: str | float, **_: Any) -> float:
    return parse_longitude(cell)


def _plain(cell: str | float, *, bare_unit: str | None, decimal: str | None, name: str) -> float:
    return parse_number(cell, decimal=decimal, name=name)


def _ordinate(record: Record, field: str, crs: CRS) -> float | None:
    """Return an easting or northing in the system's own unit.

    The system's kind of foot holds, since the two kinds differ by metres across a state's grid.
    """
    own_m = crs.axis_info[0].unit_conversion_factor
    cell_unit = re.search(r"[a-zA-Z]+$", record.text(field) or "")
    unit = cell_unit[0] if cell_unit else record.unit(field)
    if unit is None:
        return record.value(field, _plain)
    metres = record.value(field, parse_length)
    if metres is None:
        return None
    stated_m = parse_length(1, bare_unit=unit)
    return metres / (stated_m if math.isclose(stated_m, own_m, rel_tol=1e-4) else own_m)


def _converted(record: Record, system: str, east: float, north: float) -> Position:
    lat_lon, grid_north_deg, remark = to_wgs84(system, east, north)
    record.remarks += filter(None, [remark])
    return Position(lat_lon, grid_north_deg=grid_north_deg)

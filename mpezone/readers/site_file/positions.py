"""Positions in a site file, as [east, north] or {lat, lon}, to metres from the origin."""

import math
import re
from typing import Any

from mpezone.readers.limits import MAX_CORNERS, MAX_EXTENT_M
from mpezone.readers.site_file.keys import COORDINATE
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.yaml_document import plain_key
from mpezone.site.frame import Frame
from mpezone.site.model import Position

_CORNERS = "[[0, 0], [20, 0], [20, 10]]"
_FORMS = "write [east, north] or {lat: ..., lon: ...}"


class Positions:
    """``frame`` is None when the origin was refused; a latitude and longitude then give no position."""

    def __init__(self, reading: Reading, frame: Frame | None) -> None:
        self.frame = frame
        self._reading = reading
        self._corners = 0

    def of(self, entry: Entry) -> Position | None:
        """The entry's own position."""
        given = entry.get("position")
        return None if given is None else self.point(given, entry.where.at("position"), "position")

    def point(self, value: Any, where: Where, subject: str) -> Position | None:
        if fault := self._form_fault(value):
            self._reading.refuse(where, f"{subject} {fault}")
            return None
        if isinstance(value, dict):
            return self._from_degrees(self._reading.entry("lat_lon", value, where), subject)
        x_m, y_m = (self._reading.value(COORDINATE, number, where, subject) for number in value)
        if x_m is None or y_m is None:
            return None
        return self._within_site((x_m, y_m), where, subject, "measure it from the origin, or give lat and lon")

    def line(self, value: Any, where: Where, subject: str, least: int) -> list[Position] | None:
        """A list of at least that many different positions."""
        if not isinstance(value, list | tuple) or any(isinstance(item, int | float) for item in value):
            is_file = isinstance(value, str) and value.lower().endswith(
                ("json", ".kml", ".kmz", ".gpkg", ".shp", ".dxf")
            )
            remedy = ': name a file under the site\'s own key "outlines"' if is_file else f", such as {_CORNERS}"
            self._reading.refuse(where, f"{subject} must be a list of positions{remedy}")
            return None
        if not self.count(len(value), where):
            return None
        if len(value) == 1 and isinstance(value[0], list) and all(isinstance(item, list) for item in value[0]):
            self._reading.refuse(where, f"{subject} has one pair of brackets too many: write it like {_CORNERS}")
            return None
        points, faults = [], set[str | None]()
        for index, item in enumerate(value):
            fault = self._form_fault(item)
            if fault is None or fault not in faults:  # a slip made at every corner is one slip
                faults.add(fault)
                if point := self.point(item, where.at(index), f"{subject} point {index + 1}"):
                    points.append(point)
        if len(points) < len(value):
            return None
        if len(set(points)) < least:
            self._reading.refuse(where, f"{subject} needs at least {least} different points: add the rest")
            return None
        return points

    def count(self, corners: int, where: Where) -> bool:
        """Count corners toward the site's limit. False once it is passed."""
        before, self._corners = self._corners, self._corners + corners
        if before <= MAX_CORNERS < self._corners:
            self._reading.refuse(where, f"the site has more than the limit of {MAX_CORNERS:,} corners: simplify it")
        return self._corners <= MAX_CORNERS

    def _form_fault(self, value: Any) -> str | None:
        if isinstance(value, dict):
            is_xy = {"x", "y", "east", "north"} & set(map(plain_key, value))
            return "takes its x and y in brackets, without their names: write [east, north]" if is_xy else None
        if not isinstance(value, list | tuple):
            return f"is not a pair in square brackets: {_FORMS}"
        if any(isinstance(item, dict) for item in value):
            return f"has keys inside square brackets: {_FORMS}"
        if len(value) != 2:
            more = ", with no height, and with decimal points, since a comma in brackets starts a new value"
            return f"must have 2 values, not {len(value)}: {_FORMS}{more if len(value) > 2 else ''}"
        if self._looks_like_degrees(value):
            return "looks like degrees, but brackets hold lengths from the origin: write {lat: ..., lon: ...}"
        return None

    def _from_degrees(self, entry: Entry, subject: str) -> Position | None:
        lat, lon = entry.get("lat"), entry.get("lon")
        if self.frame is None or lat is None or lon is None:
            return None
        x_m, y_m = self.frame.xy_from_lonlat([lon, lat])[0].tolist()
        swapped = abs(lon - self.frame.latitude_deg) < 0.2 and abs(lat - self.frame.longitude_deg) < 0.2
        remedy = "latitude and longitude look swapped" if swapped else "check its signs and digits, and the origin's"
        return self._within_site((x_m, y_m), entry.where, subject, remedy)

    def _within_site(self, point: Position, where: Where, subject: str, remedy: str) -> Position | None:
        if (distance_m := math.hypot(*point)) <= MAX_EXTENT_M:
            return point
        far = f"is far from the origin ({distance_m / 1000:,.1f} km; the limit is {MAX_EXTENT_M / 1000:g} km)"
        self._reading.refuse(where, f"{subject} {far}: {remedy}")
        return None

    def _looks_like_degrees(self, pair: Any) -> bool:
        """Whether two bare decimals are the origin's latitude and longitude, in either order and of either sign."""
        texts = [str(number).strip().lstrip("+-−") for number in pair if isinstance(number, float | str)]
        sizes = sorted(float(text) for text in texts if re.fullmatch(r"[0-9]{1,3}\.[0-9]{1,20}", text))
        if self.frame is None or len(sizes) != 2:
            return False
        origin = sorted((abs(self.frame.latitude_deg), abs(self.frame.longitude_deg)))
        return math.hypot(*origin) > 2 and math.dist(sizes, origin) < 0.02

"""As much of a faulty site as can be drawn, so that the map stays useful while it is being fixed. Never computed."""

import contextlib

import shapely

from mpezone.errors import InputError
from mpezone.readers.limits import MAX_EXTENT_M
from mpezone.site.model import GROUND, Antenna, Position, Site, Surface
from mpezone.units import parse_angle
from mpezone.web.editing.document import Document, as_list, lat_lon, length_m, position_m, rows, value_at


def sketch(document: Document) -> Site:
    """The outlines and antennas that can be read, with no transmitters."""

    def point(value: object) -> Position | None:
        position = position_m(document, value)
        return position if position and max(map(abs, position)) <= MAX_EXTENT_M else None

    def height_m(item: object) -> float:
        return length_m(document, value_at(item, ("height",))) or 0.0

    origin = lat_lon(document.get("origin"))
    if origin is None:
        return Site("", 0.0, 0.0, ())
    surfaces, antennas = [], []
    for item in (value_at(document, row) for row in rows(document, "surfaces")):
        corners = [corner for corner in map(point, as_list(value_at(item, ("outline",)))) if corner]
        if len(set(corners)) >= 3:
            controlled = str(item.get("access")).lower() == "controlled"
            outline = shapely.Polygon(corners)
            surfaces.append(
                Surface(str(item.get("name", "")), height_m(item), outline, "controlled" if controlled else "public")
            )
    for item in (value_at(document, row) for row in rows(document, "antennas")):
        if position := point(value_at(item, ("position",))):
            azimuth_deg = None
            with contextlib.suppress(InputError):
                azimuth_deg = parse_angle(item.get("azimuth")) % 360
            antennas.append(Antenna(str(item.get("id", "")), position, height_m(item), (), azimuth_deg=azimuth_deg))
    return Site("", *origin, tuple(antennas), (*surfaces, GROUND))

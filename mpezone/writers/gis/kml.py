"""KML and KMZ, with everything at its height, and buildings and the envelope raised as solids.

A viewer measures each corner's height from its own terrain. So on a site with terrain, the site's own ground under each
corner is taken off first.
"""

from __future__ import annotations

import html
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.site.frame import Frame
from mpezone.site.structures import PERSON_HEIGHT_M
from mpezone.units import round_to
from mpezone.writers.archive import zip_bytes
from mpezone.writers.geometry import drawn_ground_m
from mpezone.writers.gis.features import Feature, Layout, Value, site_layout
from mpezone.writers.gis.lonlat import DECIMALS, lonlat_geometry
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES, TIER_STYLES
from mpezone.writers.text.phrases import printable

if TYPE_CHECKING:
    from mpezone.assess.result import Result

_FOLDERS = {
    "zone": "Zones",
    "category_4": "Category 4",
    "wall_zone": "Zones on walls",
    "clear_height": "Clear heights",
    "building": "Buildings",
    "wall": "Walls",
    "surface": "Surfaces",
    "antenna": "Antennas",
    "place": "Places",
    "barrier": "Barriers",
    "sign": "Signs",
}


class _Style(NamedTuple):
    line_colour: str  # also that of an icon
    fill_colour: str
    fill_opacity: float
    line_width: int


_STYLES: dict[str, _Style] = {
    **{str(tier): _Style(look.line_colour, look.colour, 0.55, 2) for tier, look in TIER_STYLES.items()},
    **{f"{tier}-envelope": _Style(look.colour, look.colour, 0.25, 0) for tier, look in TIER_STYLES.items()},
    "category_4": _Style(CATEGORIES[4].line_colour, CATEGORIES[4].colour, 0.7, 2),
    "surface": _Style("#ffffff", "#d0d0d0", 0.3, 2),
    "building": _Style("#7d878c", "#e2ddd3", 0.6, 1),
    "wall": _Style("#7a4a1e", "#cbc3b4", 0.9, 1),
    "antenna": _Style("#ffffff", "#ffffff", 1.0, 1),
    "place": _Style(CATEGORIES[1].colour, "#ffffff", 1.0, 1),
    "barrier": _Style(BARRIER_COLOUR, BARRIER_COLOUR, 1.0, 4),
    "sign": _Style(BARRIER_COLOUR, BARRIER_COLOUR, 1.0, 1),
}


def kml_bytes(result: Result) -> bytes:
    """Return the site as KML."""
    return kml_from_layout(site_layout(result))


def kmz_bytes(result: Result) -> bytes:
    """Return the site as zipped KML."""
    return kmz_from_layout(site_layout(result))


def kmz_from_layout(layout: Layout) -> bytes:
    """Return the layout as zipped KML."""
    return zip_bytes({"doc.kml": kml_from_layout(layout)})


def kml_from_layout(layout: Layout) -> bytes:
    """Return a KML 2.2 document with a folder for each kind of feature."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _text(document, "name", layout.site.name)
    _description(document, layout.remarks)
    for name, look in _STYLES.items():
        _style(document, name, look)
    writer = _Placemarks(layout)
    for kind, title in _FOLDERS.items():
        if features := layout.of_kind(kind):
            # Beside the zones, the contours would only be in the way until the reader asks for them.
            folder = _folder(document, title, visible=kind != "clear_height" or not layout.of_kind("zone"))
            for feature in features:
                writer.add(folder, feature)
    prisms = [feature for feature in layout.features if feature.is_prism]
    for title, inside in (("Envelope sides", False), ("Sides of zones inside buildings", True)):
        if chosen := [feature for feature in prisms if feature.properties["inside"] == inside]:
            folder = _folder(document, title)
            for feature in chosen:
                writer.add_sides(folder, feature)
    indent(root, space="")
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def _text(parent: Element, tag: str, value: Value) -> None:
    SubElement(parent, tag).text = printable(str(value).lower() if isinstance(value, bool) else str(value))


def _description(parent: Element, lines: Iterable[str]) -> None:
    """A viewer reads a description as HTML, so text is escaped once for that and once more for XML."""
    _text(parent, "description", "<br/>".join(html.escape(line, quote=False).replace("$[", "&#36;[") for line in lines))


def _folder(document: Element, name: str, *, visible: bool = True) -> Element:
    folder = SubElement(document, "Folder")
    _text(folder, "name", name)
    if not visible:
        _text(folder, "visibility", 0)
    return folder


def _colour(rgb: str, opacity: float = 1.0) -> str:
    """Write a colour in KML's order, which is alpha, blue, green, red.

    >>> _colour("#1565c0")
    'ffc06515'
    """
    return f"{round(opacity * 255):02x}{rgb[5:7]}{rgb[3:5]}{rgb[1:3]}"


def _style(document: Element, name: str, look: _Style) -> None:
    style = SubElement(document, "Style", id=name)
    parts: dict[str, dict[str, Value]] = {
        "IconStyle": {"color": _colour(look.line_colour), "scale": 0.6},
        "LabelStyle": {"scale": 0.7},
        "LineStyle": {"color": _colour(look.line_colour), "width": look.line_width},
        "PolyStyle": {"color": _colour(look.fill_colour, look.fill_opacity), "outline": int(look.line_width > 0)},
        "BalloonStyle": {"text": "$[description]"},  # the default balloon would read names and data as HTML
    }
    for tag, values in parts.items():
        part = SubElement(style, tag)
        for key, value in values.items():
            _text(part, key, value)


def _style_url(feature: Feature) -> str:
    if feature.is_prism or feature.kind == "clear_height":
        return f"#{feature.properties['tier']}-envelope"
    return f"#{feature.properties['tier']}" if feature.kind in ("zone", "wall_zone") else f"#{feature.kind}"


def _prism_heights_m(feature: Feature) -> tuple[float, float]:
    """Return the bottom and top of a prism, rounded outward. Inside a building, it runs from the feet to the head."""
    head_m = PERSON_HEIGHT_M if feature.properties["inside"] else 0.0
    return round_to(feature.height_m, 3, "down"), round_to(feature.number("z_max_m") + head_m, 3)


class _Placemarks:
    """Writes a layout's features. Its points are (N, 3) arrays of longitude, latitude and height."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._frame = Frame(layout.site.latitude_deg, layout.site.longitude_deg)

    def add(self, folder: Element, feature: Feature) -> None:
        """Add a feature with its properties. A prism's placemark is its lid, so that a GIS counts its area once."""
        values = {key: value for key, value in feature.properties.items() if value not in (None, "")}
        shown = {key: round_to(value, 3) if isinstance(value, float) else value for key, value in values.items()}
        placemark = SubElement(folder, "Placemark")
        _text(placemark, "name", feature.label)
        if folder.find("visibility") is not None:
            _text(placemark, "visibility", 0)
        _description(placemark, [feature.label, *(f"{key}: {value}" for key, value in shown.items() if key != "name")])
        _text(placemark, "styleUrl", _style_url(feature))
        data = SubElement(placemark, "ExtendedData")
        for key, value in {"kind": feature.kind, **self._layout.common, **values}.items():
            if key != "name":
                _text(SubElement(data, "Data", name=key), "value", value)
        if feature.kind == "wall_zone":
            group = SubElement(placemark, "MultiGeometry")
            for rings in feature.faces:
                self._polygon(
                    group, [np.column_stack([self._frame.lonlat_from_xy(ring[:, :2]), ring[:, 2]]) for ring in rings]
                )
            return
        plan = lonlat_geometry(self._frame, feature.geometry)
        if feature.kind in ("building", "wall"):  # a building's roof is among the surfaces
            self._upright(SubElement(placemark, "MultiGeometry"), plan, feature.number("base_m"), feature.height_m)
        elif feature.is_prism:
            self._level(placemark, plan, _prism_heights_m(feature)[1])
        else:
            self._level(placemark, plan, None if feature.on_ground else feature.height_m)

    def add_sides(self, folder: Element, feature: Feature) -> None:
        """Add the floor and the walls of a prism."""
        plan, (low_m, high_m) = lonlat_geometry(self._frame, feature.geometry), _prism_heights_m(feature)
        placemark = SubElement(folder, "Placemark")
        _text(placemark, "name", f"{feature.label}, floor and walls")
        _text(placemark, "styleUrl", _style_url(feature))
        solid = SubElement(placemark, "MultiGeometry")
        for polygon in plan.geoms:
            self._level(solid, polygon, low_m)
        self._upright(solid, plan, low_m, high_m)

    def _level(self, parent: Element, plan: BaseGeometry, height_m: float | None) -> None:
        """Add a shape at one height or, with None, on the ground."""
        if height_m == 0 and self._layout.site.terrain is None:
            height_m = None  # else the viewer's terrain hides it
        if isinstance(plan, shapely.Polygon):
            element = SubElement(parent, "Polygon")
            _altitude_mode(element, on_ground=height_m is None)
            _rings(element, [self._corners(ring, height_m) for ring in shapely.get_rings(plan)])
        elif isinstance(plan, shapely.Point | shapely.LineString):
            element = SubElement(parent, plan.geom_type)
            _altitude_mode(element, on_ground=height_m is None)
            _coordinates(element, self._corners(plan, height_m))
        else:
            group = SubElement(parent, "MultiGeometry")
            for part in shapely.get_parts(plan):
                self._level(group, part, height_m)

    def _upright(self, parent: Element, plan: BaseGeometry, low_m: float, high_m: float) -> None:
        """Add a face along each edge of a line or an area."""
        for line in shapely.get_parts(plan.boundary if plan.area else plan):
            bottom, top = self._corners(line, low_m), self._corners(line, high_m)
            for (bottom_start, top_start), (bottom_end, top_end) in pairwise(zip(bottom, top, strict=True)):
                _raised_polygon(parent, [np.array([bottom_start, bottom_end, top_end, top_start, bottom_start])])

    def _polygon(self, parent: Element, rings: list[FloatArray]) -> None:
        _raised_polygon(parent, [self._above_ground(ring) for ring in rings])

    def _corners(self, line: BaseGeometry, height_m: float | None) -> FloatArray:
        lonlat = shapely.get_coordinates(line)
        points = np.column_stack([lonlat, np.full(len(lonlat), height_m or 0.0)])
        return points if height_m is None else self._above_ground(points)

    def _above_ground(self, points: FloatArray) -> FloatArray:
        """Count the heights from the ground under each point. One that the terrain buries is put on the ground."""
        if self._layout.site.terrain is None:
            return points
        ground_m = drawn_ground_m(self._layout.site, self._frame.xy_from_lonlat(points[:, :2]))
        return np.column_stack([points[:, :2], np.maximum(points[:, 2] - ground_m, 0)])


def _altitude_mode(element: Element, *, on_ground: bool) -> None:
    _text(element, "altitudeMode", "clampToGround" if on_ground else "relativeToGround")


def _raised_polygon(parent: Element, rings: list[FloatArray]) -> None:
    polygon = SubElement(parent, "Polygon")
    _altitude_mode(polygon, on_ground=False)
    _rings(polygon, rings)


def _rings(polygon: Element, rings: list[FloatArray]) -> None:
    for index, ring in enumerate(rings):
        boundary = SubElement(polygon, "innerBoundaryIs" if index else "outerBoundaryIs")
        _coordinates(SubElement(boundary, "LinearRing"), ring)


def _coordinates(parent: Element, points: FloatArray) -> None:
    text = " ".join(f"{lon:.{DECIMALS}f},{lat:.{DECIMALS}f},{height:.3f}" for lon, lat, height in points.tolist())
    SubElement(parent, "coordinates").text = text

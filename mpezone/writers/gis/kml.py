"""KML and KMZ, with everything at its height above the ground and the envelope raised as a solid."""

from __future__ import annotations

import html
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.site.frame import Frame
from mpezone.units import round_to
from mpezone.writers.archive import zip_bytes
from mpezone.writers.gis.features import Feature, Layout, Value, site_layout
from mpezone.writers.gis.lonlat import DECIMALS, lonlat_geometry
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES, TIER_STYLES
from mpezone.writers.text.phrases import printable

if TYPE_CHECKING:
    from mpezone.assess.result import Result

_FOLDERS = {
    "zone": "Zones",
    "category_4": "Category 4",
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
    frame = Frame(layout.site.latitude_deg, layout.site.longitude_deg)
    for kind, title in _FOLDERS.items():
        if features := layout.of_kind(kind):
            folder = _folder(document, title)
            for feature in features:
                _placemark(folder, layout.site.name, feature, lonlat_geometry(frame, feature.geometry))
    if envelopes := [feature for feature in layout.features if _is_envelope(feature)]:
        folder = _folder(document, "Envelope sides")
        for feature in envelopes:
            _sides(folder, feature, lonlat_geometry(frame, feature.geometry))
    indent(root, space="")
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def _is_envelope(feature: Feature) -> bool:
    return feature.kind == "zone" and feature.properties["surface"] is None


def _top_m(feature: Feature) -> float:
    return round_to(float(feature.properties["z_max_m"] or 0.0), 3)


def _text(parent: Element, tag: str, value: Value) -> None:
    SubElement(parent, tag).text = printable(str(value).lower() if isinstance(value, bool) else str(value))


def _description(parent: Element, lines: Iterable[str]) -> None:
    """A viewer reads a description as HTML, so text is escaped once for that and once more for XML."""
    _text(parent, "description", "<br/>".join(html.escape(line, quote=False).replace("$[", "&#36;[") for line in lines))


def _folder(document: Element, name: str) -> Element:
    folder = SubElement(document, "Folder")
    _text(folder, "name", name)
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


def _placemark(folder: Element, site_name: str, feature: Feature, geometry: BaseGeometry) -> None:
    values = {key: value for key, value in feature.properties.items() if value not in (None, "")}
    shown = {key: round_to(value, 3) if isinstance(value, float) else value for key, value in values.items()}
    style = str(values["tier"]) if feature.kind == "zone" else feature.kind
    placemark = SubElement(folder, "Placemark")
    _text(placemark, "name", feature.label)
    _description(placemark, [feature.label, *(f"{key}: {value}" for key, value in shown.items() if key != "name")])
    _text(placemark, "styleUrl", f"#{style}-envelope" if _is_envelope(feature) else f"#{style}")
    data = SubElement(placemark, "ExtendedData")
    for key, value in {"kind": feature.kind, "site": site_name, **values}.items():
        if key != "name":
            _text(SubElement(data, "Data", name=key), "value", value)
    _geometry(placemark, geometry, _top_m(feature) if _is_envelope(feature) else feature.height_m)


def _sides(folder: Element, feature: Feature, outline: shapely.MultiPolygon) -> None:
    """Add the envelope's floor and walls. Its lid is the zone's own placemark, so a GIS counts the area once."""
    low_m, high_m = round_to(feature.height_m, 3, "down"), _top_m(feature)
    placemark = SubElement(folder, "Placemark")
    _text(placemark, "name", f"{feature.label}, floor and walls")
    _text(placemark, "styleUrl", f"#{feature.properties['tier']}-envelope")
    solid = SubElement(placemark, "MultiGeometry")
    for polygon in outline.geoms:
        _geometry(solid, polygon, low_m)
        for ring in shapely.get_rings(polygon):
            for start, end in pairwise(ring.coords):
                _polygon(solid, [[(*start, low_m), (*end, low_m), (*end, high_m), (*start, high_m), (*start, low_m)]])


def _geometry(parent: Element, geometry: BaseGeometry, height_m: float) -> None:
    if isinstance(geometry, shapely.Polygon):
        rings = shapely.get_rings(geometry)
        _polygon(parent, [[(*point, height_m) for point in ring.coords] for ring in rings], raised=height_m != 0)
    elif isinstance(geometry, shapely.Point | shapely.LineString):
        element = SubElement(parent, geometry.geom_type)
        _text(element, "altitudeMode", "relativeToGround" if height_m else "clampToGround")
        _coordinates(element, [(*point, height_m) for point in geometry.coords])
    else:
        group = SubElement(parent, "MultiGeometry")
        for part in shapely.get_parts(geometry):
            _geometry(group, part, height_m)


def _polygon(parent: Element, rings: list[list[tuple[float, ...]]], *, raised: bool = True) -> None:
    polygon = SubElement(parent, "Polygon")
    _text(polygon, "altitudeMode", "relativeToGround" if raised else "clampToGround")  # else the terrain hides it
    for index, ring in enumerate(rings):
        boundary = SubElement(polygon, "innerBoundaryIs" if index else "outerBoundaryIs")
        _coordinates(SubElement(boundary, "LinearRing"), ring)


def _coordinates(parent: Element, points: list[tuple[float, ...]]) -> None:
    text = " ".join(f"{lon:.{DECIMALS}f},{lat:.{DECIMALS}f},{height:.3f}" for lon, lat, height in points)
    SubElement(parent, "coordinates").text = text

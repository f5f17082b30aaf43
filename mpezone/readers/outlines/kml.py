"""KML placemarks."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from mpezone.arrays import FloatArray
from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_NESTING
from mpezone.readers.outlines.features import TOO_DEEP, Face, Feature, is_closed, lower_keys, ring_of

_OTHER_XML = {  # by the root's tag
    "osm": "raw OpenStreetMap XML",
    "citymodel": "CityGML",
    "featurecollection": "GML",
    "gpx": "GPX",
    "svg": "an SVG picture",
    "collada": "a COLLADA model",
}


def kml_features(text: str, name: str) -> list[Feature]:
    """Read the placemarks, at any depth of folders."""
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*\?>", "", text))
    except ParseError as error:
        raise InputError(Problem("is not valid XML: export the KML again", name, error.position[0])) from error
    except DefusedXmlException as error:
        raise InputError(Problem("declares XML entities, which are not read: export the KML again", name)) from error
    level = [root]
    for _ in range(MAX_NESTING):
        for element in level:
            element.tag = element.tag.rpartition("}")[2].lower()
        level = [child for element in level for child in element]
    if level:
        raise InputError(Problem(TOO_DEEP, name))
    if root.tag in _OTHER_XML:
        remedy = "export the buildings as GeoJSON, GeoPackage or KML"
        raise InputError(Problem(f"is {_OTHER_XML[root.tag]}, which is not read: {remedy}", name))
    features = []
    for number, placemark in enumerate(root.iter("placemark"), 1):
        try:
            features.append(_placemark(placemark))
        except ValueError as error:
            message = f"placemark {number} has coordinates that cannot be read: write each as longitude,latitude"
            raise InputError(Problem(message, name)) from error
    return features


def _placemark(placemark: Element) -> Feature:
    tags = {data.get("name", ""): data.findtext("value") for data in placemark.iter("data")}
    tags |= {data.get("name", ""): data.text for data in placemark.iter("simpledata")}
    feature = Feature(lower_keys(tags) | ({"name": title} if (title := placemark.findtext("name")) else {}))
    for shape in (*placemark.iter("polygon"), *placemark.iter("linestring"), *placemark.findall("linearring")):
        path = "outerboundaryis/linearring/coordinates" if shape.tag == "polygon" else "coordinates"
        outer = _ring(shape.findtext(path))
        if shape.tag == "linestring" and not is_closed(outer):
            continue
        holes = [_ring(hole.text) for hole in shape.findall("innerboundaryis/linearring/coordinates")]
        mode, extrude = (_setting(shape, placemark, tag) for tag in ("altitudemode", "extrude"))
        feature.faces.append(Face([outer, *holes], mode == "relativetoground", extrude in ("1", "true")))
    return feature


def _setting(shape: Element, placemark: Element, tag: str) -> str:
    """Return a shape's own setting, or else its MultiGeometry's, where some programs put it."""
    return (shape.findtext(tag) or placemark.findtext(f"multigeometry/{tag}") or "").strip().lower()


def _ring(text: str | None) -> FloatArray:
    tight = ",".join(part.strip() for part in (text or "").replace("−", "-").split(","))
    corners = [corner.split(",") for corner in tight.split()]
    if any(len(corner) > 3 for corner in corners):  # decimal commas
        raise ValueError(text)
    return ring_of(corners)

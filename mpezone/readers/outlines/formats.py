"""GeoJSON and KML text to features: rings of longitude and latitude, with their tags."""

import json
import re
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from mpezone.arrays import FloatArray
from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_NESTING

_TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING} levels: export it again from a map program"


@dataclass
class Feature:
    """Each polygon is its outer ring and then its holes. Tags have lower-case keys."""

    tags: dict[str, Any]
    polygons: list[list[FloatArray]] = field(default_factory=list)
    height_m: float | None = None  # where the geometry itself gives one


def geojson_features(text: str, name: str) -> list[Feature]:
    """The features of a FeatureCollection, a Feature or a bare geometry."""
    try:
        top = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(Problem(f"is not valid JSON ({error.msg}): export it again", name, error.lineno)) from error
    except RecursionError as error:
        raise InputError(Problem(_TOO_DEEP, name)) from error
    except ValueError as error:
        raise InputError(Problem("holds a number too long to be real: export it again", name)) from error
    top = _lower({"features": top} if isinstance(top, list) else top)
    if "elements" in top:
        raise InputError(Problem("is raw Overpass data: in Overpass Turbo, choose Export and then GeoJSON", name))
    items, features = top.get("features", [top]), []
    for number, item in enumerate(items if isinstance(items, list) else [items], 1):
        try:
            item = _lower(item)
            tags = _lower(item.get("properties") or {})
            tags = {
                "id": item.get("id"),
                **(_lower(tags["tags"]) if isinstance(tags.get("tags"), dict) else {}),
                **tags,
            }
            features.append(Feature(tags, _polygons(item.get("geometry", item), name, 0)))
        except InputError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
            message = f"feature {number} is not valid GeoJSON: check its type and coordinates, or export it again"
            raise InputError(Problem(message, name)) from error
    features = _joined(features)
    if top.get("crs"):
        _to_wgs84(features, top["crs"], name)
    return features


def kml_features(text: str, name: str) -> list[Feature]:
    """The placemarks, at any depth of folders."""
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
        raise InputError(Problem(_TOO_DEEP, name))
    if root.tag == "osm":
        raise InputError(Problem("is raw OpenStreetMap XML: export the buildings as GeoJSON or KML", name))
    features = []
    for number, placemark in enumerate(root.iter("placemark"), 1):
        try:
            features.append(_placemark(placemark))
        except ValueError as error:
            message = f"placemark {number} has coordinates that cannot be read: write each as longitude,latitude"
            raise InputError(Problem(message, name)) from error
    return features


def _joined(features: list[Feature]) -> list[Feature]:
    """Overpass Turbo exports a ``type=building`` relation as loose rings, whose tags and roles lie in "@relations"."""
    kept, relations = [], dict[str, tuple[Feature, list[FloatArray]]]()
    whole = {str(feature.tags.get("@id") or feature.tags["id"]) for feature in features if feature.polygons}
    for feature in features:
        parents = feature.tags.get("@relations")
        parent = parents[0] if isinstance(parents, list) and parents and isinstance(parents[0], dict) else {}
        role, name, tags = parent.get("role"), f"relation/{parent.get('rel')}", parent.get("reltags")
        is_loose = feature.polygons and "building" not in feature.tags and isinstance(tags, dict)
        if not is_loose or role not in ("outer", "inner", "outline"):
            kept.append(feature)
        elif name not in whole:
            building, courtyards = relations.setdefault(name, (Feature(_lower(tags) | {"@id": name}), []))
            if role == "inner":
                courtyards += [rings[0] for rings in feature.polygons]
            else:
                building.polygons += feature.polygons
    for building, courtyards in relations.values():
        if len(building.polygons) == 1:  # of several parts, each is kept whole: a surface too large hides no zone
            building.polygons[0] += courtyards
        kept.append(building)
    return kept


def _lower(members: Any) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in members.items()}


def _polygons(geometry: Any, name: str, depth: int) -> list[list[FloatArray]]:
    if depth > MAX_NESTING:
        raise InputError(Problem(_TOO_DEEP, name))
    if geometry is None:
        return []
    geometry = _lower(geometry)
    kind = geometry["type"].lower()
    if kind == "geometrycollection":
        return [polygon for each in geometry["geometries"] for polygon in _polygons(each, name, depth + 1)]
    if kind in ("point", "multipoint"):
        return []
    parts = geometry["coordinates"] if kind.startswith("multi") else [geometry["coordinates"]]
    if kind.endswith("polygon"):
        return [[_ring(ring) for ring in rings] for rings in parts if rings]
    if kind.endswith("linestring"):
        return [[ring] for ring in map(_ring, parts) if _is_closed(ring)]
    raise ValueError(kind)


def _ring(corners: Any) -> FloatArray:
    return np.array([(float(x), float(y)) for x, y, *_ in corners]).reshape(-1, 2)


def _is_closed(ring: FloatArray) -> bool:
    return len(ring) > 3 and bool((ring[0] == ring[-1]).all())


def _to_wgs84(features: list[Feature], crs: Any, name: str) -> None:
    """GeoJSON from before RFC 7946 may name another system, as QGIS still does."""
    stated = json.dumps(crs)
    if "CRS84" in stated:
        return
    code = re.search(r"EPSG\D{1,12}?(?:[\d.]+:)?(\d{4,6})", stated, re.I)
    try:
        transformer = Transformer.from_crs(CRS.from_epsg(int(code[1]) if code else 0), 4326, always_xy=True)
        for rings in (polygon for feature in features for polygon in feature.polygons):
            rings[:] = [np.column_stack(transformer.transform(*ring.T.tolist())) for ring in rings]
    except ProjError as error:
        raise InputError(
            Problem("names an unknown coordinate system: export it in WGS 84 (EPSG:4326)", name)
        ) from error


def _placemark(placemark: Element) -> Feature:
    tags = {data.get("name", ""): data.findtext("value") for data in placemark.iter("data")}
    tags |= {data.get("name", ""): data.text for data in placemark.iter("simpledata")}
    feature = Feature(_lower(tags) | ({"name": title} if (title := placemark.findtext("name")) else {}))
    altitudes_m = []
    for shape in (*placemark.iter("polygon"), *placemark.iter("linestring"), *placemark.findall("linearring")):
        outer = shape.findtext("outerboundaryis/linearring/coordinates" if shape.tag == "polygon" else "coordinates")
        corners = _corners(outer)
        if shape.tag == "linestring" and not _is_closed(_ring(corners)):
            continue
        holes = [_corners(hole.text) for hole in shape.findall("innerboundaryis/linearring/coordinates")]
        feature.polygons.append([_ring(ring) for ring in (corners, *holes)])
        if (shape.findtext("altitudemode") or "").strip().lower() == "relativetoground":
            altitudes_m += [float(corner[2]) for corner in corners if len(corner) > 2]
    feature.height_m = max(altitudes_m, default=0.0) or None
    return feature


def _corners(text: str | None) -> list[list[str]]:
    tight = ",".join(part.strip() for part in (text or "").replace("−", "-").split(","))
    corners = [corner.split(",") for corner in tight.split()]
    if any(len(corner) > 3 for corner in corners):  # decimal commas
        raise ValueError(text)
    return corners

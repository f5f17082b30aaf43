"""GeoJSON: one document, or one feature a line."""

import json
import re
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_NESTING
from mpezone.readers.outlines.features import TOO_DEEP, Face, Feature, is_closed, lower_keys, ring_of

_BETWEEN_DOCUMENTS = re.compile(r"[\s\x1e,]*")  # RFC 8142 starts each with the record separator
_NOT_READ = {
    "elements": "is raw Overpass data: in Overpass Turbo, choose Export and then GeoJSON",
    "arcs": "is TopoJSON, which is not read: export the outlines as GeoJSON or GeoPackage",
    "cityobjects": "is CityJSON, which is not read: export the footprints and their heights as GeoJSON or GeoPackage",
}


def geojson_features(text: str, name: str) -> tuple[list[Feature], str | None]:
    """Read FeatureCollections, Features or bare geometries.

    Returns the features, and the coordinate system if the file names one, as QGIS still does.
    """
    items, system = [], None
    for document in _documents(text, name):
        top = lower_keys(document if isinstance(document, dict) else {"features": document})
        if other := next((key for key in _NOT_READ if key in top), None):
            raise InputError(Problem(_NOT_READ[other], name))
        members = top.get("features", [top])
        items += members if isinstance(members, list) else [members]
        system = system or _system(top.get("crs"))
    features = []
    for number, item in enumerate(items, 1):
        try:
            features.append(_feature(lower_keys(item), name))
        except InputError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
            message = f"feature {number} is not valid GeoJSON: check its type and coordinates, or export it again"
            raise InputError(Problem(message, name)) from error
    return _with_relations_joined(features), system


def faces_of(geometry: Any, name: str, depth: int = 0) -> list[Face]:
    """Return the polygons and closed lines of a GeoJSON geometry."""
    if depth > MAX_NESTING:
        raise InputError(Problem(TOO_DEEP, name))
    if geometry is None:
        return []
    geometry = lower_keys(geometry)
    kind = geometry["type"].lower()
    if kind == "geometrycollection":
        return [face for each in geometry["geometries"] for face in faces_of(each, name, depth + 1)]
    if kind in ("point", "multipoint"):
        return []
    parts = geometry["coordinates"] if kind.startswith("multi") else [geometry["coordinates"]]
    if kind.endswith("polygon"):
        return [Face([ring_of(ring) for ring in rings]) for rings in parts if rings]
    if kind.endswith("linestring"):
        return [Face([ring]) for ring in map(ring_of, parts) if is_closed(ring)]
    raise ValueError(kind)


def _documents(text: str, name: str) -> list[Any]:
    documents, decoder, at = [], json.JSONDecoder(), 0
    try:
        while (gap := _BETWEEN_DOCUMENTS.match(text, at)) and gap.end() < len(text):
            document, at = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(Problem(f"is not valid JSON ({error.msg}): export it again", name, error.lineno)) from error
    except RecursionError as error:
        raise InputError(Problem(TOO_DEEP, name)) from error
    except ValueError as error:
        raise InputError(Problem("holds a number too long to be real: export it again", name)) from error
    return documents


def _system(crs: Any) -> str | None:
    """Return the system that a ``crs`` member names, or None for longitude and latitude on WGS 84."""
    stated = json.dumps(crs)
    if not crs or "CRS84" in stated:
        return None
    code = re.search(r"(EPSG|ESRI)\D{1,12}?(?:[\d.]+:)?(\d{4,6})", stated, re.I)
    return f"{code[1].upper()}:{code[2]}" if code else "unknown"


def _feature(item: dict[str, Any], name: str) -> Feature:
    properties = lower_keys(item.get("properties") or {})
    nested = lower_keys(properties["tags"]) if isinstance(properties.get("tags"), dict) else {}
    return Feature({"id": item.get("id"), **nested, **properties}, faces_of(item.get("geometry", item), name))


def _with_relations_joined(features: list[Feature]) -> list[Feature]:
    """Join the loose rings that Overpass Turbo exports for a relation. Their tags and roles lie in "@relations"."""
    kept, relations = [], dict[str, tuple[Feature, list[Face]]]()
    whole = {str(feature.tags.get("@id") or feature.tags["id"]) for feature in features if feature.faces}
    for feature in features:
        parents = feature.tags.get("@relations")
        parent = parents[0] if isinstance(parents, list) and parents and isinstance(parents[0], dict) else {}
        role, name, tags = parent.get("role"), f"relation/{parent.get('rel')}", parent.get("reltags")
        is_loose = feature.faces and "building" not in feature.tags and isinstance(tags, dict)
        if is_loose and role == "part":
            feature.tags.setdefault("building:part", "yes")
        if not is_loose or role not in ("outer", "inner", "outline"):
            kept.append(feature)
        elif name not in whole:
            building, courtyards = relations.setdefault(name, (Feature(lower_keys(tags) | {"@id": name}), []))
            if role == "inner":
                courtyards += feature.faces
            else:
                building.faces += feature.faces
    for building, courtyards in relations.values():
        if len(building.faces) == 1:  # of several parts, each is kept whole: a surface too large hides no zone
            building.faces[0].rings.extend(courtyard.rings[0] for courtyard in courtyards)
        kept.append(building)
    return kept

"""A file of outlines to its features. The format is told from the content, and coordinates become WGS 84."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mpezone.errors import InputError, Note, Problem
from mpezone.readers.files import Files, MemoryFiles, plain_name, unzip
from mpezone.readers.limits import MAX_DISTRICT_CORNERS, MAX_OUTLINE_FILE_BYTES, MAX_OUTLINE_PARTS, MEGABYTE, check_size
from mpezone.readers.outlines.drawing import drawn_features, stated_unit_m
from mpezone.readers.outlines.features import Feature, FeatureSet
from mpezone.readers.outlines.gdal import gdal_layers
from mpezone.readers.outlines.geojson import geojson_features
from mpezone.readers.outlines.kml import kml_features
from mpezone.readers.site_file.values import listed
from mpezone.readers.systems import WGS84, find_system, lacks_datum_shift, transformer, vertical_unit_m
from mpezone.readers.text import decode

EXTENSIONS = (
    *(".geojson", ".geojsonl", ".geojsons", ".jsonl", ".ndjson", ".json"),
    *(".kml", ".kmz", ".gpkg", ".shp", ".fgb", ".dxf"),
)
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")  # of a Shapefile

_SIGNATURES = {b"SQLite format 3\0": ".gpkg", b"\0\0\x27\x0a": ".shp", b"fgb\3": ".fgb"}
_NOT_READ = (
    (rb"AC10\d\d", "a DWG drawing, which is not read: save it as DXF"),
    (rb"AutoCAD Binary DXF", "a binary DXF drawing, which is not read: save it as ASCII DXF"),
    (rb"%PDF", "a PDF document, which is not read: export the plan as DXF, or the outlines as GeoJSON"),
    (rb"ISO-10303-21", "an IFC model, which is not read: export the roof plan as DXF"),
    (rb"PAR1", "a Parquet file, which is not read: export the outlines as GeoPackage or GeoJSON"),
    (rb"(?s).{4}\n\tOSMHeader", "an OpenStreetMap PBF file, which is not read: export the buildings as GeoJSON"),
    (rb"(?i)!table|version \d+\s+charset", "a MapInfo table, which is not read: export it as GeoPackage or GeoJSON"),
    (rb"II[*+]\0|MM\0[*+]", 'a TIFF picture: elevations go under "terrain", and outlines need a vector format'),
    (rb"LASF", "a point cloud, which is not read: export the buildings' outlines as GeoPackage or GeoJSON"),
    (rb"\x1f\x8b", "a gzip archive, which is not read: unpack it, and name the file inside"),
)
_DXF = re.compile(rb"(\xef\xbb\xbf)?(\s*999\s*\n[^\n]*\n){0,20}\s*0\s+SECTION\s")
_ESRI = re.compile(r'"(esriGeometry\w+"|rings"\s*:)')
_READ = "GeoJSON, KML, KMZ, GeoPackage, Shapefile, Esri JSON or DXF"


class Request(NamedTuple):
    """What the user says about a file, and the limits on it."""

    layer: str | None = None
    crs: str | None = None  # in place of the file's own system
    unit_m: float | None = None  # the unit of a drawing, in place of its header's
    site_unit_m: float = 1.0  # taken for a drawing that states none
    limit_bytes: int = MAX_OUTLINE_FILE_BYTES  # of text
    most_corners: int = MAX_DISTRICT_CORNERS


def read_features(data: bytes, name: str, files: Files | None, request: Request) -> FeatureSet:
    """Return a file's features. A Shapefile's sidecars are read from ``files``."""
    return _features(data, name, _sidecars(data, name, files), request)


def _sidecars(data: bytes, name: str, files: Files | None) -> tuple[tuple[str, bytes], ...]:
    if _binary_extension(data) != ".shp":
        return ()
    stem = posixpath.splitext(name.strip())[0]
    found = {each: files.read(stem + each) for each in SIDECARS if files and files.locate(stem + each)}
    if ".shx" not in found:
        remedy = "keep its .shx, .dbf and .prj files beside it, or pack them all in one zip"
        raise InputError(Problem(f"is one part of a Shapefile: {remedy}", name))
    return tuple(found.items())


def _binary_extension(data: bytes) -> str | None:
    return next((extension for start, extension in _SIGNATURES.items() if data.startswith(start)), None)


@lru_cache(maxsize=4)
def _features(data: bytes, name: str, sidecars: tuple[tuple[str, bytes], ...], request: Request) -> FeatureSet:
    sets = list(_archived(data, name, request) if data.startswith(b"PK\3\4") else _sets(data, name, sidecars, request))
    with_faces = [each for each in sets if any(feature.faces for feature in each.features)]
    if not with_faces:
        raise InputError(Problem("holds no polygon: export the buildings as polygons or closed lines", name))
    if len({(each.is_drawing, each.z_unit_m) for each in with_faces}) > 1:
        raise InputError(Problem('holds layers in different units: name one with "layer", or export one', name))
    features = [feature for each in sets for feature in each.features]
    if sum(len(ring) for each in features for face in each.faces for ring in face.rings) > request.most_corners:
        message = f"has more than the limit of {request.most_corners:,} corners: export a smaller area"
        raise InputError(Problem(message, name))
    for number, feature in enumerate(features, 1):
        feature.number = number
    notes = tuple(dict.fromkeys(note for each in with_faces for note in each.notes))
    return replace(with_faces[0], features=features, notes=notes)


def _archived(data: bytes, name: str, request: Request) -> Iterator[FeatureSet]:
    """Read a KMZ file, or a zip of other formats."""
    members = unzip(data, name)
    chosen = [path for path in members if path.lower().endswith(".kml")] or [
        path for path in members if path.lower().endswith(EXTENSIONS) and not path.lower().endswith((".kmz", ".json"))
    ]
    if not chosen:
        kind = "a File Geodatabase" if any(".gdb/" in path.lower() for path in members) else "an archive of other files"
        raise InputError(Problem(f"is {kind}, which is not read: export the outlines as {_READ}", name))
    check_size(sum(len(members[p]) for p in chosen if not _binary_extension(members[p])), name, request.limit_bytes)
    if _count_parts(b"".join(members[p] for p in chosen if p.lower().endswith(".kml"))) > _most_parts(request):
        raise _too_many_parts(name, request)
    stems = {path: posixpath.splitext(posixpath.basename(plain_name(path)))[0].casefold() for path in chosen}
    wanted = [path for path in chosen if request.layer and stems[path] == request.layer.casefold()]
    for path in wanted or chosen:
        sidecars = _sidecars(members[path], path, MemoryFiles(members))
        yield from _sets(members[path], name, sidecars, request._replace(layer=None) if wanted else request)


def _sets(data: bytes, name: str, sidecars: tuple[tuple[str, bytes], ...], request: Request) -> Iterator[FeatureSet]:
    """Read one file, layer by layer."""
    if extension := _binary_extension(data):
        yield from _gis_layers({extension: data, **dict(sidecars)}, name, request)
        return
    for signature, message in _NOT_READ:
        if re.match(signature, data):
            raise InputError(Problem(f"is {message}", name))
    check_size(len(data), name, request.limit_bytes)
    if _DXF.match(data):
        yield _drawing(data, name, request)
        return
    text = decode(data, name).strip() if b"\0\0\0\0" not in data[:1000] else ""
    if not text.startswith(("{", "[", "<")):
        raise InputError(Problem(f"is not {_READ}: export the outlines in one of those formats", name))
    if _count_parts(data) > _most_parts(request):
        raise _too_many_parts(name, request)
    if text.startswith("{") and '"coordinates"' not in text and _ESRI.search(text):
        for layer in _gis_layers({".json": text.encode()}, name, request):
            yield replace(layer, notes=layer.notes + _if_cut_short(text))
    elif len(text) > MEGABYTE and "coordinates" not in text.lower():  # parsing it would take seconds
        raise InputError(Problem("holds no polygon: export the buildings as polygons, in GeoJSON or KML", name))
    elif text.startswith("<"):
        yield FeatureSet(kml_features(text, name))
    else:
        features, system = geojson_features(text, name)
        yield _in_wgs84(features, request.crs or system, name)


def _count_parts(data: bytes) -> int:
    return data.count(b"<") + data.count(b"{")


def _most_parts(request: Request) -> int:
    """Return how many XML tags or JSON objects a file may have. A caller that allows more bytes allows more."""
    return MAX_OUTLINE_PARTS if request.limit_bytes <= MAX_OUTLINE_FILE_BYTES else 4 * request.most_corners


def _too_many_parts(name: str, request: Request) -> InputError:
    limit = f"the limit of {_most_parts(request):,} XML tags or JSON objects"
    return InputError(Problem(f"has more than {limit}: export a smaller area", name))


def _if_cut_short(esri_json: str) -> tuple[Note, ...]:
    if not re.search(r'"exceededTransferLimit"\s*:\s*true', esri_json):
        return ()
    text = "the server sent only some of the outlines, so a building may be missing. Export a smaller area."
    return (Note("warning", text, is_doubt=True),)


def _gis_layers(contents: dict[str, bytes], name: str, request: Request) -> Iterator[FeatureSet]:
    layers = gdal_layers(contents, name, layer=request.layer, most_corners=request.most_corners)
    used = [layer for layer in layers if any(feature.faces for feature in layer.features)]
    several = [Note("assumption", f"every layer of polygons is read: {listed(each.name for each in used)}.")]
    for layer in used:
        found = _in_wgs84(layer.features, request.crs or layer.system, name)
        yield replace(found, notes=(*found.notes, *several)) if len(used) > 1 else found


def _drawing(data: bytes, name: str, request: Request) -> FeatureSet:
    (entities,) = gdal_layers({".dxf": data}, name, layer=None, most_corners=request.most_corners)
    if request.crs:
        found = drawn_features(entities, name, layer=request.layer, unit_m=1.0)
        placed = _in_wgs84(found.features, request.crs, name)
        return replace(placed, notes=found.notes + placed.notes)
    unit_m = request.unit_m or stated_unit_m(data)
    found = drawn_features(entities, name, layer=request.layer, unit_m=unit_m or request.site_unit_m)
    if unit_m:
        return found
    taken = "metres" if request.site_unit_m == 1 else "feet"
    text = f'the drawing states no unit, so it is taken to be in {taken}. State it beside "file", as in "units: mm".'
    return replace(found, notes=(*found.notes, Note("warning", text, is_doubt=True)))


def _in_wgs84(features: list[Feature], stated: str | None, name: str) -> FeatureSet:
    """Convert the features' x and y in place. With no system stated they stay, and must prove to be degrees."""
    rings = [ring for feature in features for face in feature.faces for ring in face.rings]
    if stated is None or not rings:
        return FeatureSet(features)
    system = find_system(stated, name)
    converter = transformer(system, WGS84, name)
    corners = np.concatenate(rings)
    converted = np.column_stack(converter.transform(corners[:, 0].tolist(), corners[:, 1].tolist()))
    for ring, part in zip(rings, np.split(converted, np.cumsum([len(ring) for ring in rings])[:-1]), strict=True):
        ring[:, :2] = part
    notes = []
    if lacks_datum_shift(converter):
        text = f"no datum shift is known from {system.name}, so the outlines may be out by 100 m or more."
        notes.append(Note("warning", f"{text} Export them in WGS 84 (EPSG:4326).", is_doubt=True))
    return FeatureSet(features, tuple(notes), z_unit_m=vertical_unit_m(system))

"""GeoPackage, Shapefile, FlatGeobuf, Esri JSON and DXF, through GDAL (pyogrio, in the ``gis`` extra)."""

import math
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import shapely
from shapely.errors import ShapelyError

from mpezone.errors import InputError, Problem
from mpezone.readers.outlines.features import Feature
from mpezone.readers.outlines.geojson import faces_of
from mpezone.readers.site_file.values import listed, shown

FORMAT_NAMES = {
    ".gpkg": "a GeoPackage",
    ".shp": "a Shapefile",
    ".fgb": "a FlatGeobuf file",
    ".json": "Esri JSON",
    ".dxf": "a DXF drawing",
}

# GDAL picks its driver by content, and these words would have it open other files or addresses.
_REDIRECTIONS = (b"<ogr", b"gdal_streamed_alg", b"wfs_capabilities")
_HEADER_BYTES = 20_000


class Layer(NamedTuple):
    """A layer's features, in its own coordinate system. ``lines`` holds the open lines, with their features."""

    name: str
    system: str | None
    features: list[Feature]
    lines: list[tuple[Feature, shapely.Geometry]]


def gdal_layers(contents: Mapping[str, bytes], name: str, *, layer: str | None, most_corners: int) -> list[Layer]:
    """Read the layers that have geometry.

    Parameters
    ----------
    contents
        The file and then its sidecars, each by its extension. The first is a key of ``FORMAT_NAMES``.
    name
        What messages call the file.
    layer
        The only layer to read, in any letter case.
    most_corners
        A file with more is refused.
    """
    extension = next(iter(contents))
    kind = FORMAT_NAMES[extension]
    try:
        import pyogrio
    except ImportError:
        remedy = "run pip install 'mpezone[gis]', or export the outlines as GeoJSON"
        raise InputError(Problem(f"is {kind}, which needs the gis extra: {remedy}", name)) from None
    damaged = InputError(Problem(f"is {kind} that cannot be read: it may be damaged, so export it again", name))
    if any(word in contents[extension][:_HEADER_BYTES].lower() for word in _REDIRECTIONS):
        raise damaged
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for ending, data in contents.items():
            Path(folder, f"outlines{ending}").write_bytes(data)
        path = str(Path(folder, f"outlines{extension}"))
        source = f"ESRIJSON:{path}" if extension == ".json" else path
        try:
            names = [str(each) for each, geometry_type in pyogrio.list_layers(source) if geometry_type]
            if extension == ".gpkg":
                names = chosen_layers(names, layer, name)
            return [_layer(source, each, name, most_corners) for each in names]
        except InputError:
            raise
        except (RuntimeError, ValueError, ShapelyError) as error:  # pyogrio's own errors are RuntimeErrors
            raise damaged from error


def chosen_layers(names: list[str], layer: str | None, name: str) -> list[str]:
    """Return the layers of that name, or all of them if none is chosen."""
    chosen = [each for each in names if layer is None or each.casefold() == layer.casefold()]
    if layer is not None and not chosen:
        raise InputError(Problem(f"has no layer {shown(layer)}: use one of {listed(names, 30)}", name))
    return chosen


def _layer(source: str, layer: str, name: str, most_corners: int) -> Layer:
    from pyogrio.raw import read

    about, _, encoded, columns = read(source, layer=layer, max_features=most_corners + 1, datetime_as_string=True)
    geometries = shapely.from_wkb(encoded, on_invalid="fix")
    if max(len(geometries), shapely.get_num_coordinates(geometries).sum()) > most_corners:
        raise InputError(Problem(f"has more than the limit of {most_corners:,} corners: export a smaller area", name))
    keys, rows = [str(key).strip().lower() for key in about["fields"]], [column.tolist() for column in columns]
    found = Layer(layer, about["crs"], [], [])
    for index, geometry in enumerate(geometries):
        tags = {key: row[index] for key, row in zip(keys, rows, strict=True) if not _is_null(row[index])}
        is_blank = geometry is None or geometry.is_empty
        found.features.append(Feature(tags, [] if is_blank else faces_of(geometry.__geo_interface__, name)))
        if not (is_blank or found.features[-1].faces) and geometry.geom_type.endswith("LineString"):
            found.lines.append((found.features[-1], geometry))
    return found


def _is_null(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))

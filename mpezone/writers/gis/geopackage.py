"""A GeoPackage in WGS 84, with a layer for each kind of feature and a table of notes."""

from __future__ import annotations

import tempfile
import threading
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from mpezone.site.frame import Frame
from mpezone.writers.gis.features import FIELDS, Feature, Layout, site_layout
from mpezone.writers.gis.lonlat import lonlat_geometry

if TYPE_CHECKING:
    from mpezone.assess.result import Result

_LAYERS = {
    "zone": ("zones", "MultiPolygon"),
    "category_4": ("category_4", "MultiPolygon"),
    "wall_zone": ("wall_zones", "MultiLineString"),
    "clear_height": ("clear_heights", "MultiPolygon"),
    "building": ("buildings", "MultiPolygon"),
    "wall": ("walls", "MultiLineString"),
    "surface": ("surfaces", "MultiPolygon"),
    "antenna": ("antennas", "Point"),
    "place": ("places", "Point"),
    "barrier": ("barriers", "MultiLineString"),
    "sign": ("signs", "Point"),
}
_DTYPES: dict[type, str] = {str: "object", float: "float64", int: "int32", bool: "bool"}
_FIXED_DATE = "2000-01-01T00:00:00.000Z"  # in place of the time of writing, so the same input gives the same bytes
_GDAL_OPTIONS = threading.Lock()  # they belong to the whole process


def geopackage_bytes(result: Result) -> bytes:
    """Return the site as a GeoPackage."""
    return geopackage_from_layout(site_layout(result))


def geopackage_from_layout(layout: Layout) -> bytes:
    """Return a GeoPackage. The zones layer is always there; the others only if they hold something."""
    import pyogrio

    with _GDAL_OPTIONS, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "site.gpkg")
        earlier = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _FIXED_DATE})
        try:
            _write(path, layout)
        finally:
            pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": earlier})
        return path.read_bytes()


def _write(path: Path, layout: Layout) -> None:
    from pyogrio.raw import write

    frame = Frame(layout.site.latitude_deg, layout.site.longitude_deg)
    for kind, (layer, geometry_type) in _LAYERS.items():
        features = layout.of_kind(kind)
        if features or kind == "zone":
            shapes = np.array([lonlat_geometry(frame, feature.geometry) for feature in features], object)
            columns = _columns(layout, kind, features)
            write(
                path, shapely.to_wkb(shapes), [each.data for each in columns.values()], list(columns),
                field_mask=[np.ma.getmaskarray(each) for each in columns.values()], layer=layer, driver="GPKG",
                geometry_type=geometry_type, crs="EPSG:4326", promote_to_multi=geometry_type != "Point",
                dataset_options={"VERSION": "1.2"},  # older GIS programs warn about later versions
            )  # fmt: skip
    write(path, None, [np.array(layout.remarks, object)], ["text"], layer="notes", driver="GPKG")


def _columns(layout: Layout, kind: str, features: list[Feature]) -> dict[str, np.ma.MaskedArray]:
    """Return each property of some features as an array, masked where it is null."""
    rows = [{"kind": kind, **layout.common, **feature.properties} for feature in features]
    columns = {}
    for name, cast in {"kind": str, **dict.fromkeys(layout.common, str), **FIELDS[kind]}.items():
        values = [cast() if row[name] is None else row[name] for row in rows]
        columns[name] = np.ma.masked_array(values, [row[name] is None for row in rows], _DTYPES[cast])
    return columns

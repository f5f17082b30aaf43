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
            columns = _columns(layout.site.name, kind, features)
            write(
                path, shapely.to_wkb(shapes), list(columns.values()), list(columns), layer=layer, driver="GPKG",
                geometry_type=geometry_type, crs="EPSG:4326", promote_to_multi=geometry_type != "Point",
                dataset_options={"VERSION": "1.2"},  # older GIS programs warn about later versions
            )  # fmt: skip
    write(path, None, [np.array(layout.remarks, object)], ["text"], layer="notes", driver="GPKG")


def _columns(site_name: str, kind: str, features: list[Feature]) -> dict[str, np.ndarray]:
    rows = [{"kind": kind, "site": site_name, **feature.properties} for feature in features]
    fields = {"kind": str, "site": str, **FIELDS[kind]}
    return {name: np.array([row[name] for row in rows], _DTYPES[cast]) for name, cast in fields.items()}

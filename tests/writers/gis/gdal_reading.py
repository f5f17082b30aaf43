"""Files as GDAL reads them, and measures on the ellipsoid that owe nothing to mpezone's own frame."""

import numpy as np
import pyogrio
import shapely
from pyogrio.raw import read
from pyproj import Geod

WGS84 = Geod(ellps="WGS84")


def read_back(path, **options):
    """Every feature of every layer, as a dict of its fields with ``layer`` and ``geometry``."""
    features = []
    for layer, _ in pyogrio.list_layers(path):
        about, _, shapes, columns = read(path, layer=layer, **options)
        for index, row in enumerate(zip(*columns, strict=True)):
            geometry = None if shapes is None else shapely.from_wkb(shapes[index])
            features.append({**dict(zip(about["fields"], row, strict=True)), "layer": layer, "geometry": geometry})
    return features


def geodesic_area_m2(geometry):
    return WGS84.geometry_area_perimeter(shapely.orient_polygons(shapely.force_2d(geometry)))[0]


def geodesic_distances_m(origin, lonlat):
    lon, lat = np.asarray(lonlat, float).reshape(-1, 2).T
    return np.array(WGS84.inv([origin[0]] * len(lon), [origin[1]] * len(lon), lon.tolist(), lat.tolist())[2])


def geodesic_circle(origin, radius_m, count=1440):
    bearings = np.linspace(0, 360, count, endpoint=False)
    lon, lat, _ = WGS84.fwd(np.full(count, origin[0]), np.full(count, origin[1]), bearings, np.full(count, radius_m))
    return shapely.points(lon, lat)

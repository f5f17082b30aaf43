"""Made-up towns of isotropic sources, whose zones have closed forms."""

import csv
import json
import math
import os

import shapely
from pyproj import Geod
from shapely.geometry import shape

from mpezone.batch.screening import screen

CENTRE = (51.5, -0.1)
LIMIT_W_M2 = 10.0  # FCC, public, above 1500 MHz
REFLECTION = 2.56
HEADER = "Site,Operator,Latitude,Longitude,Height (m),Frequency (MHz),EIRP (W)"
FILES = ("summary.csv", "rows.csv", "zones.geojson", "index.html")

_WGS84 = Geod(ellps="WGS84")


def eirp_for(reach_m):
    """The EIRP that meets the public limit at that distance (OET Bulletin 65, eq. 7)."""
    return 4 * math.pi * reach_m**2 * LIMIT_W_M2 / REFLECTION


def lat_lon(east_m, north_m=0.0, centre=CENTRE):
    lon, lat, _ = _WGS84.fwd(*centre[::-1], math.degrees(math.atan2(east_m, north_m)), math.hypot(east_m, north_m))
    return lat, lon


def row(name, east_m, reach_m, *, north_m=0.0, height=30, operator="Blue", centre=CENTRE):
    lat, lon = lat_lon(east_m, north_m, centre)
    return f"{name},{operator},{lat:.9f},{lon:.9f},{height},2000,{eirp_for(reach_m):.6f}"


def write_table(path, *rows):
    path.write_text("\n".join([HEADER, *rows]) + "\n", encoding="utf-8")
    return path


def write_site(path, name, east_m, reach_m, *, height=30, **keys):
    lat, lon = lat_lon(east_m)
    transmitter = {"frequency": "2000 MHz", "eirp": f"{eirp_for(reach_m):.6f} W"}
    antenna = {"id": "A1", "position": [0, 0], "height": height, "pattern": {"type": "isotropic", "gain": "0 dBi"}}
    document = {"format": 1, "name": name, "origin": {"lat": lat, "lon": lon}, "model": "far-field"}
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(document | {"antennas": [antenna | {"transmitters": [transmitter]}]} | keys))
    return path


def write_buildings(path, *buildings):
    """Each is a name, a box in metres from the centre, and tags."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, **tags},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[lat_lon(*xy)[::-1] for xy in shapely.box(*box).exterior.coords]],
            },
        }
        for name, box, tags in buildings
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def table_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def summary_of(folder):
    return {line["site"]: line for line in table_of(folder / "summary.csv")}


def zones_of(folder):
    """Public zones by site and surface, in longitude and latitude."""
    features = json.loads((folder / "zones.geojson").read_text())["features"]
    return {
        (about["site"], about["surface"]): shape(feature["geometry"])
        for feature in features
        if (about := feature["properties"])["kind"] == "zone" and about["tier"] == "uncontrolled"
    }


def holds(zone, east_m, north_m=0.0, centre=CENTRE):
    return zone.covers(shapely.Point(lat_lon(east_m, north_m, centre)[::-1]))


def outputs(folder):
    return {name: (folder / name).read_bytes() for name in FILES}


class FatalJob:
    """Ends the worker that starts on it, as running out of memory would."""

    def __getattr__(self, name):
        if name == "methods":
            os._exit(1)
        raise AttributeError(name)


def in_this_process(jobs, workers):
    for key, job in jobs:
        yield key, screen(job)

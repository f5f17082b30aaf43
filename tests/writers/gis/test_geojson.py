import json
import math

import pytest
import shapely
from shapely.geometry import shape

from mpezone.writers.gis.geojson import geojson_bytes
from tests.writers.gis.gdal_reading import WGS84
from tests.writers.round_roof import CENTRE_M, ORIGIN, quiet_roof, round_roof


@pytest.fixture(scope="module")
def features():
    return json.loads(geojson_bytes(round_roof()))["features"]


def of_kind(features, kind):
    return [feature for feature in features if feature["properties"]["kind"] == kind]


def test_every_feature_has_one_of_the_six_kinds_and_flat_properties(features):
    assert {each["properties"]["kind"] for each in features} == {
        "zone", "antenna", "surface", "place", "barrier", "sign",
    }  # fmt: skip
    for feature in features:
        assert feature["geometry"]["type"] in ("Point", "LineString", "MultiPolygon")
        assert not any(isinstance(value, dict | list) for value in feature["properties"].values())


def test_zones_have_the_promised_properties(features):
    zones = {(z["surface"], z["tier"]): z for z in (each["properties"] for each in of_kind(features, "zone"))}
    assert set(zones) == {(surface, tier) for surface in ("Roof", None) for tier in ("uncontrolled", "controlled")}
    assert {(zone["site"], zone["standard"]) for zone in zones.values()} == {("Round roof", "fcc")}
    assert (zones["Roof", "controlled"]["z_min_m"], zones["Roof", "controlled"]["z_max_m"]) == (10, 10)
    assert 5.95 <= zones[None, "uncontrolled"]["z_min_m"] <= 6
    assert 16 <= zones[None, "uncontrolled"]["z_max_m"] <= 16.05


def test_outer_rings_run_counter_clockwise_and_holes_clockwise(features):
    areas = [shape(each["geometry"]) for each in features if each["geometry"]["type"] == "MultiPolygon"]
    polygons = shapely.get_parts(areas)
    holes = [ring for polygon in polygons for ring in polygon.interiors]
    assert all(area.is_valid for area in areas)
    assert all(polygon.exterior.is_ccw for polygon in polygons)
    assert [ring.is_ccw for ring in holes] == [False, False]  # the skylight, in the roof and in its outer zone


def test_longitude_comes_first_x_is_east_and_y_is_north(features):
    (antenna,) = of_kind(features, "antenna")
    bearing_deg, _, distance_m = WGS84.inv(*ORIGIN, *antenna["geometry"]["coordinates"])
    assert distance_m == pytest.approx(math.hypot(*CENTRE_M), abs=2e-4)
    assert bearing_deg == pytest.approx(math.degrees(math.atan2(4, 2)), abs=0.01)


def test_a_place_carries_its_percents(features):
    (door,) = (each["properties"] for each in of_kind(features, "place"))
    assert (door["uncontrolled_percent"], door["controlled_percent"]) == pytest.approx((25, 5), rel=1e-3)  # at 10 m


def test_existing_and_planned_barriers_are_told_apart(features):
    barriers = [each["properties"] for each in of_kind(features, "barrier")]
    assert (barriers[0]["name"], barriers[0]["status"], barriers[0]["length_m"]) == ("Chain", "existing", 8)
    assert {each["status"] for each in barriers[1:]} == {"planned"}


def test_an_empty_zone_has_no_feature():
    assert [each["properties"]["kind"] for each in json.loads(geojson_bytes(quiet_roof()))["features"]] == [
        "surface", "antenna",
    ]  # fmt: skip

"""Buildings, walls, terrain, clear heights and the outcome, read back from every map format."""

import io
import json
import math
import zipfile

import ezdxf
import numpy as np
import pytest
import shapely

from mpezone.writers.formats import FORMATS
from tests.writers.gis.gdal_reading import geodesic_area_m2, geodesic_distances_m, read_back
from tests.writers.gis.test_tables import tables_of
from tests.writers.round_roof import assert_circle_area
from tests.writers.street import DOUBT, INSIDE, SEGMENT_M2, SLOPE, doubtful, hillside, street


def of_kind(path, kind):
    return [each for each in read_back(path) if each.get("kind") == kind]


def entities(path, layer):
    return ezdxf.readfile(path).modelspace().query(f'*[layer=="{layer}"]')


def test_geojson_holds_buildings_and_walls_as_surfaces_in_its_six_kinds():
    features = [each["properties"] for each in json.loads(FORMATS[".geojson"].render(street()))["features"]]
    surfaces = {each["name"]: each for each in features if each["kind"] == "surface"}
    assert {each["kind"] for each in features} <= {"zone", "antenna", "surface", "place", "barrier", "sign"}
    assert {name: (each["type"], each["base_m"], each["height_m"]) for name, each in surfaces.items()} == {
        "Offices": ("roof", 0, 10), "Plant room": ("roof", 10, 13), "Flats": ("roof", 0, 20), INSIDE: ("inside", 0, 0),
        "Parapet": ("wall", 10, 11.1),
    }  # fmt: skip
    assert (surfaces["Flats"]["complies"], surfaces[INSIDE]["complies"]) == (True, False)


@pytest.mark.parametrize("extension", [".geojson", ".kmz", ".gpkg"])
def test_the_zone_inside_a_building_comes_back_with_its_heights_and_its_wall(exported, extension):
    (zone,) = (each for each in of_kind(exported(street(), extension), "zone") if each["surface"] == INSIDE)
    assert SEGMENT_M2 <= geodesic_area_m2(zone["geometry"]) <= SEGMENT_M2 + 0.05 * 10
    # The disc on the wall runs from 7 to 15 m. A head is 2 m above the feet, and an ankle 0.1 m.
    assert 4.9 <= float(zone["z_min_m"]) <= 5
    assert 14.9 <= float(zone["z_max_m"]) <= 15
    assert "west" in zone["walls"].lower()
    assert zone["outcome"] == "needs-redesign"


@pytest.mark.parametrize("extension", [".kml", ".gpkg"])
def test_buildings_walls_and_wall_zones_have_layers_of_their_own(exported, extension):
    path = exported(street(), extension)
    heights_m = [(float(each["base_m"]), float(each["height_m"])) for each in of_kind(path, "building")]
    assert heights_m == [(0, 10), (10, 13), (0, 20)]
    assert [float(each["length_m"]) for each in of_kind(path, "wall")] == [14]
    (disc,) = (each for each in of_kind(path, "wall_zone") if each["building"] == "Flats")
    assert (disc["tier"], float(disc["facing_deg"])) == ("uncontrolled", 270)
    assert_circle_area(float(disc["area_m2"]), 4)


def test_kml_stands_a_wall_zone_upright_on_its_wall(exported):
    (disc,) = (each for each in of_kind(exported(street(), ".kml"), "wall_zone") if each["building"] == "Flats")
    corners = shapely.get_coordinates(disc["geometry"], include_z=True)
    distances_m = np.hypot(geodesic_distances_m((0, 0), corners[:, :2]), corners[:, 2] - 11)
    assert ((distances_m >= 4.999) & (distances_m <= 5.05)).all()


def test_dxf_raises_buildings_and_walls_and_draws_the_zones_in_and_on_them(exported):
    path = exported(street(), ".dxf")
    raised = [
        (each.dxf.elevation, each.dxf.thickness) for name in ("BUILDINGS", "WALLS") for each in entities(path, name)
    ]
    assert np.array(raised) == pytest.approx(np.array([(0, 10), (10, 3), (0, 20), (10, 1.1)]))
    (ring,) = entities(path, "WALL-ZONE-UNCONTROLLED-Flats")
    corners = np.array(list(ring.points()))
    assert corners[:, 0] == pytest.approx(3)
    assert_circle_area(shapely.Polygon(corners[:, 1:]).area, 4)
    assert len(entities(path, "ZONE-UNCONTROLLED-Flats_inside_")) == 2  # a hatch and its outline
    assert not ezdxf.readfile(path).audit().has_errors


@pytest.mark.parametrize("extension", [".clear.geojson", ".kml", ".gpkg"])
def test_no_clear_height_is_above_the_underside_of_the_ball(exported, extension):
    found = [each for each in read_back(exported(street(), extension)) if each.get("tier") == "uncontrolled"]
    bands = {float(each["clear_height_m"]): each["geometry"] for each in found if each.get("clear_height_m")}
    step_m = np.diff(sorted(bands)).min()
    for east_m in np.linspace(0, 4.99, 40):
        spot = shapely.Point(east_m / 111_319.49, 0)  # a degree of longitude at the equator
        height_m = max(height_m for height_m, band in bands.items() if band.intersects(spot))
        assert height_m <= 11 - math.sqrt(25 - east_m**2) + 1e-6
        assert height_m >= 11 - math.sqrt(25 - max(east_m - 0.05, 0) ** 2) - step_m - 0.05


def test_dxf_holds_the_clear_heights_on_layers_that_start_switched_off(exported):
    path = exported(street(), ".dxf")
    heights_m = {each.dxf.elevation for each in entities(path, "CLEAR-HEIGHT-UNCONTROLLED").query("LWPOLYLINE")}
    assert heights_m == {each.height_m for each in street().clear_heights if each.tier == "uncontrolled"}
    assert ezdxf.readfile(path).layers.get("CLEAR-HEIGHT-UNCONTROLLED").is_off()


def test_on_terrain_the_grounds_zone_lies_on_the_ground(exported):
    (ring,) = entities(exported(hillside(), ".dxf"), "ZONE-UNCONTROLLED-Ground").query("POLYLINE")
    corners = np.array(list(ring.points()))
    assert corners[:, 2] == pytest.approx(SLOPE * corners[:, 0], abs=1e-5)
    # A viewer counts heights from its own ground, so the envelope's level lid is given as higher above the low side.
    lid = next(each for each in of_kind(exported(hillside(), ".kml"), "zone") if not each["surface"])
    corners = shapely.get_coordinates(lid["geometry"], include_z=True)
    assert corners[:, 2] + SLOPE * corners[:, 0] * 111_319.49 == pytest.approx(9.025, abs=0.03)


def test_the_tables_list_buildings_walls_and_the_zones_on_walls():
    tables = tables_of(street())
    assert [(row["name"], row["complies"]) for row in tables["buildings"]] == [
        ("Offices", "false"), ("Plant room", "true"), ("Flats", "false"),
    ]  # fmt: skip
    assert shapely.from_wkt(tables["walls"][0]["WKT"]).length == 14
    assert "Flats" in {row["building"] for row in tables["wall_zones"]}
    assert {row["tier"] for row in tables["clear_heights"]} == {"uncontrolled", "controlled"}


@pytest.mark.parametrize("extension", FORMATS)
def test_every_export_carries_the_outcome_the_conditions_and_the_doubts(extension):
    content = FORMATS[extension].render(doubtful())
    if extension in (".kmz", ".zip"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b" ".join(map(archive.read, archive.namelist()))
    if extension == ".dxf":
        drawing = ezdxf.read(io.StringIO(content.decode()))
        content = " ".join(each.dxf.text for each in drawing.modelspace().query("TEXT")).encode()
    text = content.decode(errors="replace").lower()
    assert [words for words in ("unconfirmed", DOUBT.lower(), "switched off") if words not in text] == []

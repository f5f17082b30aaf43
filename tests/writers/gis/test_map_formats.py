"""GDAL reads each map format back, with the same areas and the same names."""

import html
import io
import re
import zipfile
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely

from mpezone.writers.formats import FORMATS
from tests.writers.gis.gdal_reading import geodesic_area_m2, read_back
from tests.writers.round_roof import (
    ASSUMPTION,
    AWKWARD,
    NAMES,
    RADIUS_M,
    WARNING,
    assert_circle_area,
    document,
    quiet_roof,
    result_of,
    round_roof,
)

IN_DEGREES = (".geojson", ".kml", ".kmz", ".gpkg")
KML = "{http://www.opengis.net/kml/2.2}"


def name_of(feature):
    return feature.get("name") or feature.get("Name")


def cad_areas(path):
    """The hatches of each layer, as one shape."""
    hatches = [each for each in read_back(path) if "AcDbHatch" in each["SubClasses"]]
    layers = {each["Layer"] for each in hatches}
    return {name: shapely.union_all([each["geometry"] for each in hatches if each["Layer"] == name]) for name in layers}


@pytest.mark.parametrize("extension", IN_DEGREES)
def test_zones_come_back_with_their_areas(exported, extension):
    zones = [each for each in read_back(exported(round_roof(), extension)) if each.get("kind") == "zone"]
    assert len(zones) == 4
    for zone in zones:
        area_m2 = geodesic_area_m2(zone["geometry"])
        has_skylight = bool(zone["surface"]) and zone["tier"] == "uncontrolled"
        assert_circle_area(area_m2, RADIUS_M[zone["tier"]], hole_m2=has_skylight)
        assert area_m2 == pytest.approx(round_roof().zone(zone["surface"] or None, zone["tier"]).area, abs=2e-3)
        assert area_m2 == pytest.approx(float(zone["area_m2"]), abs=2e-3)


@pytest.mark.parametrize("extension", IN_DEGREES)
def test_barriers_and_signs_come_back(exported, extension):
    features, plan = read_back(exported(round_roof(), extension)), round_roof().plan
    barriers, signs = ([name_of(f) for f in features if f.get("kind") == kind] for kind in ("barrier", "sign"))
    assert plan.barriers
    assert plan.signs
    assert barriers == ["Chain", *(each.id for each in plan.barriers)]
    assert signs == [each.id for each in plan.signs]


@pytest.mark.parametrize("extension", [".kml", ".gpkg"])
def test_category_4_is_drawn(exported, extension):
    (area,) = (each for each in read_back(exported(round_roof(), extension)) if each.get("kind") == "category_4")
    assert_circle_area(geodesic_area_m2(area["geometry"]), RADIUS_M["category_4"])


@pytest.mark.parametrize("names", ["european", "awkward"])
@pytest.mark.parametrize("extension", IN_DEGREES)
def test_names_come_back_as_they_were_written(exported, extension, names):
    features, given = read_back(exported(round_roof(names), extension)), NAMES[names]
    first = {each.get("kind"): each for each in reversed(features)}
    found = [name_of(first[kind]) for kind in ("surface", "place", "antenna", "barrier")]
    assert found == [given[key] for key in ("roof", "door", "antenna", "chain")]
    assert (first["zone"]["site"], first["antenna"]["operator"]) == (given["site"], given["operator"])


@pytest.mark.parametrize("extension", IN_DEGREES)
def test_each_zone_carries_the_notes(exported, extension):
    notes = [each["notes"] for each in read_back(exported(round_roof(), extension)) if each.get("kind") == "zone"]
    assert [ASSUMPTION in text and WARNING in text for text in notes] == [True] * 4


@pytest.mark.parametrize("extension", [*IN_DEGREES, ".dxf"])
def test_a_site_with_no_zone_still_opens_and_keeps_its_notes(exported, extension):
    path = exported(quiet_roof(), extension)
    kinds = {each.get("kind") or each.get("Layer") for each in read_back(path)}
    assert kinds - {None, "LABELS", "NOTES"} in ({"surface", "antenna"}, {"SURFACES", "ANTENNAS"})
    content = zipfile.ZipFile(path).read("doc.kml") if extension == ".kmz" else path.read_bytes()
    assert ASSUMPTION.encode() in content


def test_kml_raises_the_envelope_to_its_true_heights(exported):
    features = read_back(exported(round_roof(), ".kml"))
    for tier in ("uncontrolled", "controlled"):
        parts = [each for each in features if name_of(each).startswith(f"Envelope: {tier} zone")]
        heights_m = shapely.get_coordinates([each["geometry"] for each in parts], include_z=True)[:, 2]
        low_m, high_m = np.unique(heights_m)
        assert 0 <= 11 - RADIUS_M[tier] - low_m <= 0.05
        assert 0 <= high_m - 11 - RADIUS_M[tier] <= 0.05
    on_roof = next(each for each in features if name_of(each) == "Roof: controlled zone")
    assert set(shapely.get_coordinates(on_roof["geometry"], include_z=True)[:, 2]) == {10}
    root = ElementTree.fromstring(FORMATS[".kml"].render(round_roof()))
    assert {each.findtext(f"{KML}altitudeMode") for each in root.iter(f"{KML}Polygon")} == {"relativeToGround"}


def test_kml_balloons_hold_no_markup_from_names():
    root = ElementTree.fromstring(FORMATS[".kml"].render(round_roof("awkward")))
    balloons = " ".join(each.text for each in root.iter(f"{KML}description"))
    assert set(re.findall(r"<[^>]*>", balloons)) == {"<br/>"}
    assert "$[" not in balloons
    assert all(AWKWARD[key] in html.unescape(balloons) for key in ("roof", "door", "operator"))


def test_kmz_holds_the_kml():
    archive = zipfile.ZipFile(io.BytesIO(FORMATS[".kmz"].render(round_roof())))
    assert archive.read("doc.kml") == FORMATS[".kml"].render(round_roof())


@pytest.mark.parametrize(("units", "unit_m", "code"), [("m", 1.0, 6), ("ft", 0.3048, 2)])
def test_dxf_is_in_local_units_on_named_layers(exported, units, unit_m, code):
    path = exported(round_roof(units=units), ".dxf")
    areas = cad_areas(path)
    expected = {
        "ZONE-UNCONTROLLED-Roof": ("uncontrolled", 1), "ZONE-CONTROLLED-Roof": ("controlled", 0),
        "ENVELOPE-UNCONTROLLED": ("uncontrolled", 0), "ENVELOPE-CONTROLLED": ("controlled", 0),
        "CATEGORY-4-Roof": ("category_4", 0),
    }  # fmt: skip
    assert set(areas) == set(expected)
    for layer, (tier, hole_m2) in expected.items():
        assert_circle_area(areas[layer].area * unit_m**2, RADIUS_M[tier], hole_m2=hole_m2)
    inner = areas["ZONE-CONTROLLED-Roof"]
    assert inner.area * unit_m**2 == pytest.approx(round_roof(units=units).zone("Roof", "controlled").area, abs=1e-4)
    assert np.multiply(inner.centroid.coords[0][:2], unit_m) == pytest.approx([4, 2], abs=0.03)
    assert shapely.get_coordinates(inner, include_z=True)[:, 2] * unit_m == pytest.approx(10)
    layers = {each["Layer"] for each in read_back(path)}
    assert layers >= {"SURFACES", "ANTENNAS", "PLACES", "BARRIERS-EXISTING", "BARRIERS-PLANNED", "SIGNS", "NOTES"}
    drawing = ezdxf.readfile(path)
    assert drawing.units == code
    assert not drawing.audit().has_errors


@pytest.mark.parametrize("names", ["european", "awkward"])
def test_dxf_labels_stay_text(exported, names):
    path = exported(round_roof(names), ".dxf")
    texts = [each["Text"] for each in read_back(path, ENCODING="UTF-8") if each["Text"]]
    given = [NAMES[names][key] for key in ("site", "roof", "door", "antenna", "chain")]
    assert {name.replace(" ", "") for name in given} <= {text.replace(" ", "") for text in texts}
    assert all(note in " ".join(texts) for note in (ASSUMPTION, WARNING))
    assert not ezdxf.readfile(path).audit().has_errors


def test_dxf_keeps_surfaces_with_like_names_on_separate_layers(exported):
    halves = [
        {"name": name, "height": 10, "outline": [[4, -10], [edge, -10], [edge, 10], [4, 10]]}
        for name, edge in (("Roof/1", -15), ("roof:1", 15))
    ]
    areas = cad_areas(exported(result_of(document(surfaces=halves, places=None, barriers=None, survey=None)), ".dxf"))
    for layer in ("ZONE-CONTROLLED-Roof_1", "ZONE-CONTROLLED-roof_1-2"):
        assert_circle_area(2 * areas[layer].area, RADIUS_M["controlled"])

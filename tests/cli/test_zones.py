import csv
import json
import math
import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import shapely
from PIL import Image
from shapely.geometry import shape

from mpezone.cli.main import main
from mpezone.writers import formats
from tests.writers.gis.gdal_reading import geodesic_area_m2, geodesic_circle, geodesic_distances_m, read_back
from tests.writers.round_roof import ASSUMPTION, SURVEY, WARNING, assert_circle_area, document

FILING = """
format: 1
name: Filing
origin: {{lat: {lat}, lon: {lon}}}
reflection: 1
antennas:
  - id: V1
    position: [0, 0]
    height: 27 m
    pattern: {{type: isotropic, gain: 3.6 dBi}}
    transmitters:
      - {{frequency: 406-470 MHz, power: 50 W}}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with the round roof in it as site.yaml."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.yaml").write_text(json.dumps(document()))
    (tmp_path / "survey.csv").write_bytes(SURVEY)
    return tmp_path


def zones(*words):
    return main(["zones", "site.yaml", *words])


def printed(capsys):
    return " ".join(capsys.readouterr().out.split())


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("lat", "lon", "parts"), [(0, 0, 1), (70, 25.8, 1), (-16.8, 180, 2), (70, -179.99999, 2), (0, 179.999995, 2)]
)
def test_the_filings_circles_measured_on_the_ellipsoid(folder, lat, lon, parts):
    (folder / "site.yaml").write_text(FILING.format(lat=lat, lon=lon))
    assert zones("-o", "out.geojson") == 0
    found = {each["tier"]: each["geometry"] for each in read_back("out.geojson") if each["kind"] == "zone"}
    for tier, limit_w_m2, filed_m in (("controlled", 406 / 30, 0.821), ("uncontrolled", 406 / 150, 1.835)):
        exact_m = math.sqrt(50 * 10**0.36 / (4 * math.pi * limit_w_m2))
        zone = found[tier]
        assert exact_m == pytest.approx(filed_m, abs=5e-4)
        assert (zone.geom_type, zone.is_valid, len(zone.geoms)) == ("MultiPolygon", True, parts)
        assert all(part.exterior.is_ccw and not part.interiors for part in zone.geoms)
        assert shapely.covers(zone, geodesic_circle((lon, lat), max(exact_m, filed_m))).all()
        assert geodesic_distances_m((lon, lat), shapely.get_coordinates(zone)).max() <= min(exact_m, filed_m) + 0.05
        assert abs(shapely.get_coordinates(zone)[:, 0]).max() <= 180


def test_gdal_opens_the_shared_roof(shared):
    assert main(["zones", str(shared / "cases" / "shared-roof.yaml"), "-o", "out.geojson"]) == 0
    features = read_back("out.geojson")
    found = [each for each in features if each["kind"] == "zone"]
    assert sum(each["kind"] == "antenna" for each in features) == 12
    assert {each["surface"] for each in found} >= {"Main roof", None}
    for zone in found:
        assert zone["geometry"].is_valid
        assert geodesic_area_m2(zone["geometry"]) == pytest.approx(zone["area_m2"], rel=1e-4, abs=2e-3)
    if shutil.which("ogrinfo"):
        listing = subprocess.run(["ogrinfo", "-so", "-al", "out.geojson"], capture_output=True, text=True, check=True)
        assert f"Feature Count: {len(features)}" in listing.stdout
        assert not listing.stderr


def test_the_same_input_gives_the_same_bytes_in_another_process_and_folder(folder, pytestconfig):
    outputs = [word for extension in formats.FORMATS for word in ("-o", f"out{extension}")]
    commands = [
        ["zones", "site.yaml", *outputs],
        ["zones", "site.yaml", "--section", "A1", "-o", "cut.svg", "-o", "cut.png", "-o", "cut.dxf"],
        ["report", "site.yaml", "-o", "report.pdf"],
        ["signs", "site.yaml", "-o", "signs.pdf"],
    ]
    other = shutil.copytree(folder, folder / "elsewhere")
    script = f"from mpezone.cli.main import main\nfor words in {commands}: main(words)"
    settings = {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "PYTHONPATH": str(pytestconfig.rootpath)}
    subprocess.run([sys.executable, "-c", script], cwd=other, env=os.environ | settings, check=True)
    assert [main(words) for words in commands] == [0] * 4
    here, there = contents(folder), contents(other)
    for files in (here, there):  # the sheet says on which day it was made, in the local time zone
        files["out.html"] = re.sub(rb"Made \d{4}-\d\d-\d\d", b"", files["out.html"])
    assert [name for name in here if here[name] != there.get(name)] == []


def test_the_summary_gives_zones_peaks_places_and_every_note(capsys):
    assert zones("--json") == 0
    data = json.loads(capsys.readouterr().out)
    assert zones("-o", "out.geojson") == 0
    text = printed(capsys)
    roof = data["zones"][0]
    assert (data["complies"], roof["surface"], roof["tier"]) == (False, "Roof", "uncontrolled")
    assert_circle_area(roof["area_m2"], 5, hole_m2=1)
    assert f"Roof (10.00 m, controlled access) uncontrolled {math.ceil(roof['area_m2'] * 10) / 10} m²" in text
    assert data["places"][0]["uncontrolled_percent"] == pytest.approx(25, rel=1e-3)
    ground = data["surfaces"][1]
    assert 2500 / 81 <= ground["uncontrolled_percent"] <= 1.02 * 2500 / 81  # a head 9 m under the antenna
    assert math.dist(ground["position_m"], (4, 2)) < 1.3
    assert f"Ground {math.ceil(ground['uncontrolled_percent'] * 10) / 10}%" in text
    notes = " ".join(note["text"] for note in data["notes"])
    assert all(words in text and words in notes for words in (ASSUMPTION, WARNING))
    assert text.endswith("Wrote out.geojson")


def test_the_summary_sets_the_survey_beside_the_prediction(capsys):
    assert zones("--json") == 0
    (spot,) = json.loads(capsys.readouterr().out)["survey"]
    assert (spot["measured_w_m2"], spot["predicted_w_m2"]) == pytest.approx((40, 50 / (18**2 + 11**2 + 0.25)), rel=1e-3)
    assert zones() == 0
    assert "Far corner Roof 2000% 5.62%" in printed(capsys)


def test_with_several_standards_the_result_says_which_governs(folder, capsys):
    (folder / "site.yaml").write_text(json.dumps(document(standard=["fcc", "ised"])))
    assert zones("-o", "out.geojson") == 0
    assert "Standards fcc, ised (ised governs)" in printed(capsys)
    found = [each for each in read_back("out.geojson") if each["kind"] == "zone"]
    assert {each["standard"] for each in found} == {"ised"}
    assert_circle_area(found[0]["area_m2"], math.sqrt(50 / 1.291), hole_m2=1)


def test_a_slice_cuts_the_spheres(folder, capsys):
    files = ["cut.geojson", "cut.kml", "cut.gpkg", "cut.png"]
    assert zones("--slice", "14", *(word for name in files for word in ("-o", name))) == 0
    assert "Slice at 14.00 m above the ground" in printed(capsys)
    for name in files[:3]:
        (zone,) = (each for each in read_back(name) if each.get("kind") == "zone")  # it misses the inner sphere
        assert (zone["tier"], float(zone["z_min_m"]), float(zone["z_max_m"])) == ("uncontrolled", 14, 14)
        assert_circle_area(geodesic_area_m2(zone["geometry"]), 4)
        assert all(words in zone["notes"] for words in (ASSUMPTION, WARNING, "no body averaging"))
    assert Image.open(folder / "cut.png").width > 1000


def test_a_bare_slice_height_is_in_the_sites_units(folder, capsys):
    (folder / "site.yaml").write_text(json.dumps(document(units="ft")))
    assert zones("--slice", "40", "--json") == 0
    data = json.loads(capsys.readouterr().out)
    assert data["slice"]["height_m"] == pytest.approx(12.192)
    assert_circle_area(data["zones"][0]["area_m2"], math.sqrt(25 - 1.192**2))


def test_a_slice_that_misses_says_so(capsys):
    assert zones("--slice", "40") == 0
    assert "Nothing in it is over a limit" in printed(capsys)


@pytest.mark.parametrize(
    ("words", "bearing_deg", "along_m", "radius_m"),
    [
        (["A1"], 90, 0, 5),
        (["Door", "--bearing", "90"], 90, 10, 5),
        (["Door", "--bearing", "-90"], 270, -10, 5),
        (["7,-4"], 0, 6, 4),  # the plane passes 3 m from the antenna
    ],
)
def test_a_section_runs_along_its_bearing(capsys, words, bearing_deg, along_m, radius_m):
    assert zones("--json", "--section", *words) == 0
    data = json.loads(capsys.readouterr().out)
    zone = shape({"type": "MultiPolygon", "coordinates": data["zones"][0]["polygons_m"]})
    assert data["section"]["bearing_deg"] == bearing_deg
    assert zone.covers(shapely.Point(along_m, 11).buffer(radius_m, quad_segs=90))
    assert zone.within(shapely.Point(along_m, 11).buffer(radius_m + 0.05, quad_segs=90))


def test_a_sections_files_hold_its_zones_and_the_notes(folder):
    assert zones("--section", "A1", "-o", "cut.csv", "-o", "cut.dxf", "-o", "cut.svg") == 0
    outer, inner = read_back("cut.csv")
    assert_circle_area(outer["geometry"].area, 5)
    assert_circle_area(inner["geometry"].area, math.sqrt(5))
    drawing = read_back("cut.dxf")
    (hatch,) = (e for e in drawing if e["Layer"] == "SECTION-UNCONTROLLED" and "AcDbHatch" in e["SubClasses"])
    assert hatch["geometry"].area == pytest.approx(outer["geometry"].area, abs=1e-3)
    picture = " ".join(ElementTree.parse(folder / "cut.svg").getroot().itertext())
    for text in (outer["notes"], " ".join(each["Text"] or "" for each in drawing), picture):
        assert all(words in " ".join(text.split()) for words in (ASSUMPTION, WARNING, "no body averaging"))


def test_an_empty_section_keeps_its_notes(folder):
    assert zones("--section", "50,50", "-o", "cut.csv", "-o", "cut.dxf", "-o", "cut.png") == 0
    rows = list(csv.DictReader((folder / "cut.csv").read_text("utf-8-sig").splitlines()))
    assert [(float(row["area_m2"]), ASSUMPTION in row["notes"]) for row in rows] == [(0, True)] * 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "out.shp"], "out.shp: the extension chooses the format: end the name with one of .geojson"),
        (["-o", "out.pdf"], "mpezone report writes the PDF"),
        (["-o", "out.png"], "--slice or --section"),
        (["-o", "missing/out.kml"], "its folder does not exist"),
        (["-o", "survey.csv"], "survey.csv: is one of the site's own files"),
        (["--bearing", "30"], "add --section"),
        (["--section", "A1"], "out.geojson: cannot hold a section"),
        (["--slice", "3", "-o", "out.html"], "out.html: cannot hold a slice"),
        (["--slice", "high"], "--slice"),
        (["--slice", "nan"], "--slice"),
        (["--slice", "900 km"], "--slice"),
    ],
)
def test_bad_arguments_touch_no_file(folder, capsys, words, message):
    (folder / "out.geojson").write_text("earlier")
    before = contents(folder)
    assert zones("-o", "out.geojson", *words) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FILING.format(lat=0, lon=0).replace("3.6 dBi", "3.6"), "site.yaml:10: "),
        (FILING.format(lat=0, lon=0)[:-12], "site.yaml:"),
        ("", "is empty"),
        (FILING.format(lat=89.99999, lon=0), "pole"),  # found only after the drawing is ready
    ],
)
def test_a_bad_site_leaves_earlier_files_intact(folder, capsys, content, message):
    (folder / "site.yaml").write_text(content)
    (folder / "out.dxf").write_text("earlier")
    (folder / "out.geojson").write_text("earlier")
    before = contents(folder)
    assert zones("-o", "out.dxf", "-o", "out.geojson") == 2
    assert message in capsys.readouterr().err
    assert contents(folder) == before


def test_an_unknown_spot_lists_the_known_ones(capsys):
    assert zones("--section", "A2") == 2
    assert "give X,Y or one of Door, A1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "file", "extra"),
    [
        ("zones", "a.dxf", "cad"),
        ("zones", "a.gpkg", "gis"),
        ("report", "a.pdf", "report"),
        ("signs", "a.pdf", "report"),
    ],
)
def test_a_missing_library_names_its_extra(monkeypatch, capsys, command, file, extra):
    monkeypatch.setattr(formats, "find_spec", lambda name: None)
    assert main([command, "site.yaml", "-o", file]) == 2
    assert f'pip install ".[{extra}]"' in capsys.readouterr().err

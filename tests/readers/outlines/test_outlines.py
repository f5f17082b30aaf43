"""Surfaces and buildings from GeoJSON and KML."""

import io
import json
import math
import zipfile

import pytest

from mpezone import InputError
from mpezone.readers.files import MemoryFiles
from mpezone.readers.outlines.roofs import read_outlines
from mpezone.readers.site_file.load import site_from_document

EAST_M, NORTH_M = 111_319.49, 110_574.28  # a degree at the equator, on WGS 84


def ring(x, y, size, lon=0.0):
    corners = [(x, y), (x + size, y), (x + size, y + size), (x, y + size), (x, y)]
    return [[(lon + east / EAST_M + 180) % 360 - 180, north / NORTH_M] for east, north in corners]


def feature(*rings, kind="Polygon", **tags):
    return {"type": "Feature", "properties": tags, "geometry": {"type": kind, "coordinates": list(rings)}}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def site_with(data, lon=0.0, surfaces=(), **keys):
    document = {"origin": {"lat": 0, "lon": lon}, "surfaces": list(surfaces), "outlines": {"file": "b.json", **keys}}
    return site_from_document(document, MemoryFiles({"b.json": data}))


def kml(altitude_mode="relativeToGround", data=""):
    outer, inner = (" ".join(f"{x},{y},18" for x, y in each) for each in (ring(0, 0, 20), ring(5, 5, 10)))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Placemark><name>Café</name>{data}
    <Polygon><altitudeMode>{altitude_mode}</altitudeMode>
    <outerBoundaryIs><LinearRing><coordinates>{outer}</coordinates></LinearRing></outerBoundaryIs>
    <innerBoundaryIs><LinearRing><coordinates>{inner}</coordinates></LinearRing></innerBoundaryIs>
    </Polygon></Placemark></Folder></Document></kml>"""


@pytest.mark.parametrize("lon", [0.0, 179.9999])
def test_a_courtyard_is_a_hole(lon):
    surface = site_with(geojson(feature(ring(0, 0, 20, lon), ring(5, 5, 10, lon), height=18)), lon).surfaces[0]
    assert surface.outline.area == pytest.approx(300, abs=0.01)
    assert surface.outline.bounds == pytest.approx((0, 0, 20, 20), abs=0.001)
    assert (surface.height_m, surface.access) == (18, "public")


@pytest.mark.parametrize(
    ("tags", "height_m"),
    [
        ({"height": "12"}, 12),
        ({"HEIGHT": "12,5 m"}, 12.5),
        ({"height": "40'"}, 12.192),
        ({"height_ft": 40}, 12.192),
        ({"height": 12, "building:levels": 5}, 12),
        ({"building:levels": "5"}, 15),
        ({"building:levels": "4", "roof:levels": "1"}, 15),
        ({"tags": {"building:levels": "5"}}, 15),
        ({"height": "tall"}, None),
        ({"height": 0}, None),
        ({}, None),
    ],
)
def test_heights(tags, height_m):
    found = read_outlines(geojson(feature(ring(0, 0, 9), **tags)), "b.json")
    assert found.outlines[0].height_m == height_m
    assert any("levels" in note.text for note in found.outlines[0].remarks) == (height_m == 15)


def test_a_missing_height_is_never_guessed_silently():
    data = geojson(feature(ring(0, 0, 9), name="Shed"), feature(ring(20, 0, 9), name="Shed", height=7))
    with pytest.raises(InputError, match=r"no height for 1 of 2 outlines \(Shed\)"):
        site_with(data)
    site = site_with(data, height="3 m")
    assert [(surface.name, surface.height_m) for surface in site.surfaces[:2]] == [("Shed", 3), ("Shed (2)", 7)]
    assert "taken as 3.00 m: Shed" in site.notes[0].text


@pytest.mark.parametrize(("tags", "names"), [({}, ["Roof"]), ({"height": 30}, ["Roof", "Roof (2)"])])
def test_the_sites_own_roof_takes_the_place_of_the_same_building(tags, names):
    roof = {"name": "Roof", "height": 24, "outline": [[0, 0], [20, 0], [20, 20], [0, 20]]}
    site = site_with(geojson(feature(ring(0.5, 0, 20), name="Roof", **tags)), surfaces=[roof])
    assert [surface.name for surface in site.surfaces] == [*names, "Ground"]


def test_what_is_left_out_is_said():
    far, point = feature(ring(20_000, 0, 9), name="Far", height=5), feature(0, 0, kind="Point")
    site = site_with(geojson(feature(ring(0, 0, 9), height=5), far, point))
    assert len(site.surfaces) == 2
    assert ["1 left out" in site.notes[0].text, "left out: Far" in site.notes[1].text] == [True, True]


@pytest.mark.parametrize("also_whole", [False, True])
def test_overpass_gives_some_buildings_as_loose_rings(also_whole):
    def member(role, corners):
        parents = [{"role": role, "rel": 7, "reltags": {"type": "building", "name": "Palace", "height": "25"}}]
        return feature(*corners, kind="LineString", **{"@relations": parents})

    outer, inner = ring(0, 0, 20), ring(5, 5, 10)
    whole = [feature(outer, inner, name="Palace", height=25, **{"@id": "relation/7"})] * also_whole
    palace, _ = site_with(geojson(member("inner", inner), member("outer", outer), *whole)).surfaces
    assert (palace.name, palace.height_m, round(palace.outline.area)) == ("Palace", 25, 300)


def test_a_spike_is_mended_and_a_tangle_refused():
    square = ring(0, 0, 20)
    spiked = [*square[:3], ring(30, 33, 1)[0], *square[2:]]
    assert site_with(geojson(feature(spiked, height=5))).surfaces[0].outline.area == pytest.approx(400, abs=0.01)
    star = [[math.cos(3.1 * step) / 1e4, math.sin(3.1 * step) / 1e4] for step in range(190)]
    with pytest.raises(InputError, match="crosses itself"):
        read_outlines(geojson(feature(star)), "b.json")


def test_an_older_geojson_may_name_its_system():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    data = geojson(feature([[0, 0], [EAST_M, 0], [0, 10], [0, 0]]), crs=crs)
    assert read_outlines(data, "b.json").outlines[0].geometry.bounds[2] == pytest.approx(1)


def test_kml_and_kmz():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("doc.kml", kml())
    for data in (kml().encode(), kml().encode("utf-16"), packed.getvalue()):
        surface = site_with(data).surfaces[0]
        assert (surface.name, surface.height_m, round(surface.outline.area)) == ("Café", 18, 300)


def test_an_altitude_above_the_sea_is_no_height():
    assert read_outlines(kml("absolute").encode(), "a.kml").outlines[0].height_m is None
    stated = '<ExtendedData><Data name="height"><value>7 m</value></Data></ExtendedData>'
    assert read_outlines(kml("absolute", stated).encode(), "a.kml").outlines[0].height_m == 7


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (geojson(feature([[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]], name="Bow")), '"Bow" crosses itself'),
        (geojson(feature([[0, 0], [1, 1], [float("nan"), 0]])), "NaN"),
        (geojson(feature([[5e5, 4e6], [5e5, 5e6], [6e5, 4e6]])), "not in degrees"),
        (geojson(feature(0, 0, kind="Point")), "no polygon"),
        (geojson(feature(7)), "feature 1 is not valid"),
        (b'{"elements": []}', "Overpass"),
        (b"[" * 100_000, "nested deeper"),
        (b"<a>" * 100 + b"</a>" * 100, "nested deeper"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (b"<kml>" + b"<a/>" * 400_000 + b"</kml>", "400,000 XML tags"),
        (b"name,height", "not GeoJSON, KML, KMZ"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, words):
    with pytest.raises(InputError, match=words):
        read_outlines(data, "b.json")


def test_openstreetmap_buildings(shared):
    data = (shared / "corpus" / "buildings" / "osm_overpass_corso.geojson").read_bytes()
    buildings = [each for each in json.loads(data)["features"] if each["geometry"]["type"].endswith("Polygon")]
    document = {"origin": {"lat": 41.9014, "lon": 12.48}, "outlines": {"file": "b.json", "height": 20}}
    site = site_from_document(document, MemoryFiles({"b.json": data}))
    assert len(site.surfaces) == len(buildings) + 5 + 1 + 1  # five relations of loose rings, one part, and the ground
    crescenzi = site.surface("Palazzo Crescenzi")
    assert (crescenzi.height_m, len(crescenzi.outline.interiors)) == (25, 2)
    assert len(site.surface("Palazzo Chigi").outline.interiors) == 1
    assert all(surface.outline.is_valid for surface in site.surfaces[:-1])


@pytest.mark.parametrize(
    "text",
    ["<kml>" + "<Placemark/>" * 100_000, '{"features":[' + '{"geometry":null},' * 100_000],
    ids=["kml", "geojson"],
)
def test_a_large_file_with_no_coordinates_is_refused_unparsed(text):
    with pytest.raises(InputError, match="holds no polygon"):  # parsing would find that it is cut short
        read_outlines(text.encode(), "empty")

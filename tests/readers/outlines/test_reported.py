"""Outline files that were once misread or refused."""

import json
from pathlib import Path

import pytest

import mpezone
from tests.making import antenna, site

REPORTED = Path(__file__).resolve().parents[2] / "reported"


def roofs_m(loaded):
    return sorted(surface.height_m for surface in loaded.surfaces if surface.name != "Ground")


@pytest.mark.parametrize("name", ["b", "esri", "footprints", "walls"])
def test_each_format_gives_the_roof_at_25_5_m(name):
    loaded = mpezone.load_site(REPORTED / "outline-formats" / f"{name}.yaml")
    assert pytest.approx(25.5) in roofs_m(loaded)
    assert not mpezone.check_site(loaded).complies


def test_one_placemark_may_hold_several_heights():
    assert roofs_m(mpezone.load_site(REPORTED / "kml-podium-lifted" / "site.yaml")) == [25.5, 60]


def test_heights_under_other_names_are_read_and_a_guessed_one_is_a_doubt():
    verdict = mpezone.check_site(loaded := mpezone.load_site(REPORTED / "height-property-unknown" / "site.yaml"))
    assert roofs_m(loaded) == pytest.approx([24, 83.7 * 0.3048])
    assert verdict.outcome == "unconfirmed"
    assert "height_property" in verdict.doubts[0].text


def test_from_a_districts_file_the_buildings_within_reach_are_kept_and_the_rest_counted():
    def block(column, row):
        west, south = 7 + (column - 22.7) * 1e-3, 45 + (row - 22.7) * 7e-4
        ring = [[west + east * 2e-4, south + north * 2e-4] for east, north in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
        properties = {"building": "yes", "height": 20, "name": f"{column}/{row}"}
        return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    city = {"type": "FeatureCollection", "features": [block(x, y) for x in range(46) for y in range(46)]}
    files = {"city.geojson": json.dumps(city).encode()}
    loaded = site(antenna(power="10 kW", height=22), files=files, surfaces=[{"file": "city.geojson"}])
    names = {building.name for building in loaded.buildings}
    assert "23/23" in names
    assert any(f"{46 * 46 - len(names):,}" in note.text for note in loaded.notes)

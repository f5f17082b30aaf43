"""The example sites do what their comments say."""

import json
import math
import runpy
from dataclasses import replace

import numpy as np
import pytest
import rasterio

import mpezone
from mpezone.cli.main import main
from mpezone.examples import example_sites

SITES = example_sites()


@pytest.mark.parametrize("name", SITES)
def test_an_example_loads_without_a_warning(name):
    example = mpezone.load_site(SITES[name])
    assert example.transmitters
    assert [note for note in example.notes if note.kind == "warning"] == []


@pytest.mark.parametrize(("name", "surface"), [("mast", "Work platform"), ("dipole", "Ground"), ("hillside", "Ground")])
def test_an_example_has_zones_where_it_says(name, surface):
    zones = mpezone.compute_zones(mpezone.load_site(SITES[name]))
    assert {zone.surface for zone in zones if not zone.geometry.is_empty} == {None, surface}


def test_one_command_takes_the_rooftop_from_can_be_mitigated_to_mitigated(tmp_path, capsys):
    def checked(path):
        capsys.readouterr()
        status = main(["check", str(path), "--strict", "--json"])
        return status, json.loads(capsys.readouterr().out)["outcome"]

    fenced = tmp_path / "fenced.yaml"
    assert checked(SITES["rooftop"]) == (1, "can-be-mitigated")
    assert main(["add-barriers", str(SITES["rooftop"]), "-o", str(fenced)]) == 0
    assert checked(fenced) == (0, "mitigated")


def test_the_hillside_fails_only_on_its_terrain():
    site = mpezone.load_site(SITES["hillside"])
    assert mpezone.check_site(site).outcome == "can-be-mitigated"
    assert mpezone.check_site(replace(site, terrain=None)).outcome == "complies"


def test_the_hillsides_zone_lies_on_the_knoll_within_the_main_beams_reach():
    site = mpezone.load_site(SITES["hillside"])
    (zone,) = [each for each in mpezone.compute_zones(site) if each.surface == "Ground" and not each.geometry.is_empty]
    reach_m = math.sqrt(2.56 * 1.64 * 40_000 / (4 * math.pi * 2))  # OET Bulletin 65, at the FCC's 2 W/m²
    west_m, _, east_m, _ = zone.geometry.bounds
    assert 20 < west_m < east_m < 1.05 * reach_m


def test_the_script_writes_the_hillsides_files(tmp_path):
    folder = SITES["hillside"].parent
    script = runpy.run_path(str(folder / "hillside_files.py"))
    script["write_terrain"](tmp_path / "hill.tif")
    script["write_pattern"](tmp_path / "bays.msi")
    assert (tmp_path / "bays.msi").read_text() == (folder / "hillside.msi").read_text()
    with rasterio.open(tmp_path / "hill.tif") as written, rasterio.open(folder / "hillside.tif") as shipped:
        assert written.transform.almost_equals(shipped.transform, 0.001)
        np.testing.assert_allclose(written.read(1), shipped.read(1), atol=0.011)

"""The frozen format-1 site opens whole, and the schema describes it."""

import json
import re
from pathlib import Path

import jsonschema
import pytest

import mpezone
from mpezone.cli.main import main
from mpezone.examples import example_sites
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.keys import SECTIONS, site_schema
from mpezone.readers.site_file.load import bundle_site, parse_document, read_site, site_from_document
from mpezone.site.model import Barrier, Place
from mpezone.site.power import Cycle, Power
from mpezone.writers.site_file import site_yaml

FROZEN = Path(__file__).parent / "format1" / "site.yaml"
FROZEN_LATER = Path(__file__).parent / "format1_later" / "site.yaml"
FT = 0.3048


@pytest.fixture(scope="module")
def site():
    return mpezone.load_site(FROZEN)


def test_settings(site):
    assert (site.name, site.latitude_deg, site.longitude_deg, site.units) == ("Every key", 45, -75, "ft")
    assert (site.standards, site.model, site.reflection, site.averaging) == (("fcc", "ised"), "far-field", 4, "peak")
    assert (site.address, site.contact, site.date) == ("1 Mill Lane", "Site desk, extension 12", "2026-01-31")
    assert "Assumption: Powers are the licensed maxima." in map(str, site.notes)


def test_surfaces_and_what_stands_on_them(site):
    levels = [(surface.name, surface.height_m, surface.access) for surface in site.surfaces]
    assert levels == [(name, height, "controlled") for name, height in
                      [("Roof", 15.24), ("School", 12), ("Shed", 9), ("Ground", 0)]]  # fmt: skip
    assert site.surface("Roof").outline.area == pytest.approx((100**2 - 10**2) * FT**2)
    # At 45° N a degree is 78,847 m east and 111,132 m north.
    assert site.surface("School").outline.bounds == pytest.approx((39.42, 0, 55.19, 22.23), abs=0.01)
    assert site.places == (Place("Lift", (-3.048, 5), "Roof", True),)
    assert site.barriers == (Barrier("Chain", "Roof", ((0, -9.144), (9.144, -9.144)), "uncontrolled"),)
    (spot,) = site.survey
    assert (spot.position_m, spot.surface, spot.band) == ((-3.048, 0), "Roof", (750, 750))
    assert (spot.heights_m, spot.densities_w_m2) == ((0.5, 1.5), (0.2, 0.4))


def test_antennas(site):
    first, second, listed = site.antennas
    assert first.position_m == pytest.approx((0, 11.113), abs=0.001)
    assert (first.height_m, first.azimuth_deg, first.downtilt_deg, first.operator) == (20, 120, 3, "Blue")
    assert (first.azimuth_tolerance_deg, first.tilt_tolerance_deg, first.tilt_sign_known) == (5, 1, False)
    assert (first.length_m, first.width_m, first.depth_m) == pytest.approx((6 * FT, 0.3, 0.1524))
    assert (second.position_m, second.height_m, second.azimuth_deg) == ((12.192, -12.192), 18.288, None)
    assert (listed.id, listed.height_m, listed.transmitters[0].power.watts) == ("T1", 19, 25)
    assert listed.position_m == pytest.approx((-7.885, 0), abs=0.001)


def test_transmitters(site):
    high, low, link, spare, _ = site.transmitters
    assert (high.id, high.operator, high.status, high.band) == ("A1/1", "Blue", "proposed", (1930, 1945))
    assert high.power == Power(pytest.approx(39.81, abs=0.01), "power", 4, 0.5, 0.75, 0.5)
    assert (high.electrical_tilt_deg, high.patterns[0].gain_dbi) == ((2, 8), pytest.approx(17.15))
    assert (low.id, low.operator, low.status) == ("Low band", "Green", "existing")
    assert low.power == Power(1000, "erp", cycle=Cycle(120, 60))
    assert (low.patterns[0].gain_dbi, low.patterns[0].downtilt_deg, low.electrical_tilt_deg) == (14, 4, None)
    assert (link.status, link.band, link.power) == ("off", (11000, 11000), Power(pytest.approx(1e4), "eirp"))
    assert (link.patterns[0].diameter_m, link.patterns[0].efficiency) == (0.6, 0.6)
    assert [pattern.gain_dbi for pattern in spare.patterns] == [14, 9]


def test_a_bundle_saved_and_opened_again_is_the_same_site(site):
    document, files = bundle_site(FROZEN)
    assert site_from_document(document, MemoryFiles(files)) == site
    assert read_site(site_yaml(document), MemoryFiles(files)) == site


@pytest.mark.parametrize("newer", ["2", "1.1", '"2"'])
def test_a_newer_format_is_refused_for_that_alone(newer):
    with pytest.raises(mpezone.InputError) as refusal:
        read_site(f"name: Later\nformat: {newer}\nterrain: hills.tif".encode(), MemoryFiles({}))
    (problem,) = refusal.value.problems
    assert problem.line == 2
    assert "newer" in problem.message
    assert "upgrade mpezone" in problem.message


def test_the_published_schema_is_what_the_command_prints(capsys):
    assert main(["schema"]) == 0
    published = Path(__file__).parents[3] / "docs" / "site.schema.json"
    assert json.loads(capsys.readouterr().out) == json.loads(published.read_text()), "run: mpezone schema > that file"
    jsonschema.Draft202012Validator.check_schema(site_schema())


@pytest.mark.parametrize("path", [FROZEN, *example_sites().values()], ids=lambda path: path.name)
def test_the_schema_accepts(path):
    jsonschema.validate(parse_document(path.read_bytes(), path.name), site_schema())


@pytest.mark.parametrize(
    ("good", "bad"),
    [("power: 50 W", "power: 50"), ("power: 50 W", "power: 5 W, erp: 5 W"), ("length:", "lenght:"), ("fcc", "fbi")],
)
def test_the_schema_and_the_reader_both_refuse(good, bad):
    data = example_sites()["dipole"].read_bytes().replace(good.encode(), bad.encode())
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(parse_document(data, "a.yaml"), site_schema())
    with pytest.raises(mpezone.InputError):
        read_site(data, MemoryFiles({}))


def test_the_manual_names_every_key():
    docs = Path(__file__).parents[3] / "docs" / "inputs"
    manual = "".join((docs / page).read_text(encoding="utf-8") for page in ("site-file.md", "surfaces.md"))
    assert [key for keys in SECTIONS.values() for key in keys if f"`{key}`" not in manual] == []


def test_the_keys_of_release_0_2_keep_their_meaning():
    site = mpezone.load_site(FROZEN_LATER)
    flats, school = site.buildings
    assert (site.standards, site.reflection, site.margin_db) == (("icnirp-1998", "House rule"), "surfaces", 1)
    assert (flats.base_m, flats.height_m, flats.floors_m, school.height_m) == (2, 18, (3, 9), 50 * FT)
    assert (flats.material, flats.roof_material, flats.wall_loss_db, flats.roof_loss_db) == ("brick", "metal", 3, 15)
    assert [(wall.base_m, wall.top_m, wall.material) for wall in site.walls] == [(1, 3, "glass")]
    assert [(place.height_m, place.attenuation_db) for place in site.places] == [(9, 6)]
    assert [(one.power.tdd, one.power.power_reduction) for one in site.transmitters] == [(0.75, 0.32), (1, 1)]
    assert [one.patterns[0].beams for one in site.transmitters] == ["envelope", "fixed"]
    assert (site.terrain.source, site.level_unit, site.tile_server[1]) == ("ground.tif", "V/m", "City survey office")
    assert (site.report.client, site.report.photographs[0].caption) == ("Harbour Trust", "From the street")
    assert site.roof_plan.top_left_m == (-20, 15)


def test_the_frozen_files_use_every_key():
    """Keys added after format 1 was released go in a new file, and in this test."""
    used = set(re.findall(r"(\w+):", FROZEN.read_text() + FROZEN_LATER.read_text()))
    assert {key for keys in SECTIONS.values() for key in keys} - used == set()


def test_the_manuals_examples_load():
    pages = [Path(__file__).parents[3] / "docs" / "inputs" / page for page in ("site-file.md", "surfaces.md")]
    blocks = [re.search(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.S)[1] for page in pages]
    whole, levels = (parse_document(block.encode(), "a.yaml") for block in blocks)
    assert len(site_from_document(whole, MemoryFiles({})).transmitters) == 1
    site = site_from_document(whole | levels, MemoryFiles({}))
    assert (len(site.places), len(site.barriers), site.notes) == (1, 1, ())

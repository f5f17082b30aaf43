"""Limits of the user's own, and the cases in which a body average does not apply."""

import json
import math
import pickle

import pytest

import mpezone
from mpezone.cli.main import main
from mpezone.examples import example_limits
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import bundle_site, read_site, site_from_document

SITE = """origin: {{lat: 45, lon: -75}}
standard: {standard}
model: far-field
reflection: 1
antennas:
  - {{id: A, position: [0, 0], height: 10 m, transmitters: [{{frequency: {frequency}, eirp: 1000 W}}]}}
"""
DENSITY_AT_10_M = 1000 / (4 * math.pi * 10**2)


def site_with(standard, frequency="900 MHz", more="", **files):
    text = SITE.format(standard=standard, frequency=frequency) + more
    return read_site(text.encode(), MemoryFiles({f"{name}.yaml": data.encode() for name, data in files.items()}))


def limits_w_m2(site):
    exposure = mpezone.compute_exposure(site, [[10, 0, 10]])
    return [100 * DENSITY_AT_10_M / percent[0] for percent in (exposure.uncontrolled, exposure.controlled)]


@pytest.mark.parametrize(
    ("limits", "expected_w_m2"),
    [
        ("uncontrolled: 5 V/m", [25 / 377] * 2),
        ("uncontrolled: 4,5 v/m", [4.5**2 / 377] * 2),
        ("controlled: 2 W/m²", [2, 2]),
        ("uncontrolled: 10 µW/cm², controlled: 0.5 mW/cm^2", [0.1, 5]),
        ("uncontrolled: 10% of icnirp-1998", [0.45, 0.45]),
        ("uncontrolled: 0.1 x FCC, controlled: 1/2 of fcc", [0.6, 15]),
        ("uncontrolled: [{frequency: 0.1-1 GHz, limit: 1 W/m2}, {frequency: 1-6 GHz, limit: 2 W/m2}]", [1, 1]),
        ("uncontrolled: [{frequency: 10-6000 MHz, limit: 50% fcc}, {frequency: 800-950 MHz, limit: 1 W/m2}]", [1, 1]),
    ],
)
def test_limits_written_in_place(limits, expected_w_m2):
    site = site_with(f"{{name: House rule, {limits}}}")
    assert site.standards == ("House rule",)
    assert limits_w_m2(site) == pytest.approx(expected_w_m2, rel=1e-3)
    assert pickle.loads(pickle.dumps(site.own_standards)) == site.own_standards


@pytest.mark.parametrize("link", ["rule.yaml", "{file: RULE.yaml}", "[fcc, rule.yaml]"])
@pytest.mark.parametrize("text", ["uncontrolled: 2 W/m2", "- {controlled: 2 W/m2}", "standard: {uncontrolled: 2 W/m2}"])
def test_limits_in_a_file(link, text):
    assert limits_w_m2(site_with(link, rule=text)) == pytest.approx([2, 2], rel=1e-3)


def test_a_share_keeps_its_tables_sums_and_rules():
    local = site_with("{uncontrolled: 50% of icnirp-2020}").criteria("uncontrolled")[1]
    assert (local.part, local.limit((3500, 3500)).density_w_m2, local.averaging_min) == ("local", 20, 6)
    assert site_with("india").criteria("controlled")[0].judges_peak((23_000, 23_000))


def test_a_limit_for_indoors_leaves_the_open_to_the_other():
    standard = "[fcc, {name: Homes, uncontrolled: 5 V/m, applies: indoors}]"
    site = site_with(standard, more="places: [{name: Bed, position: [10, 0], height: 9 m}]")
    assert limits_w_m2(site) == pytest.approx([6, 30], rel=1e-3)
    assert "judged only inside buildings and at named places" in site.notes[-1].text
    assert "judged nowhere" in site_with(standard).notes[-1].text


@pytest.mark.parametrize(
    ("name", "frequency", "strictest_w_m2"),
    [
        ("switzerland", 900, 25 / 377),
        ("switzerland-900", 900, 16 / 377),
        ("switzerland-1800", 1800, 36 / 377),
        ("italy", 900, 36 / 377),
        ("india", 900, 0.45),
    ],
)
def test_the_examples(name, frequency, strictest_w_m2):
    site = site_with(name, f"{frequency} MHz")
    limits = [each.limit((frequency, frequency)).density_w_m2 for each in site.criteria("uncontrolled")]
    assert min(limits) == pytest.approx(strictest_w_m2)
    assert name in example_limits()
    assert not any("by the user" in standard.confirmation for standard in site.own_standards)


@pytest.mark.parametrize(
    ("standard", "words"),
    [
        ("{name: A}", "no limit is given"),
        ("{uncontrolled: 5}", "needs a unit"),
        ("{uncontrolled: 10%}", "table that it is a share of"),
        ("{uncontrolled: 0 V/m}", "not a real limit"),
        ("{uncontrolled: -5 V/m}", "not a real limit"),
        ("{uncontrolled: 10% of who}", '"who" is unknown'),
        ("{uncontrolled: []}", "is empty"),
        ("{uncontrolled: [5 V/m]}", "must be a map"),
        ("{uncontrolled: 20 V/m, controlled: 5 V/m}", "lower than the uncontrolled"),
        ("{name: FCC, uncontrolled: 5 V/m}", "another name"),
        ("[{name: A, uncontrolled: 5 V/m}, {name: A, uncontrolled: 6 V/m}]", "another name"),
        ("{uncontrolled: 5 V/m, applies: indoors}", "beside one that holds everywhere"),
        ("{uncontrolled: [{frequency: 1-6 GHz, limit: 5 V/m}]}", "900 MHz is outside the Own limits"),
        ("switzerland-1800", "900 MHz is outside"),
        ("5 V/m", "name: House rule"),
        ("missing.yaml", "missing.yaml"),
        ("rule.yaml", "rule.yaml:2: .*needs a unit"),
    ],
)
def test_refusals(standard, words):
    with pytest.raises(mpezone.InputError, match=words):
        site_with(standard, rule="name: Rule\nuncontrolled: 5")


def test_a_bundle_carries_the_file_of_limits(tmp_path):
    (tmp_path / "rule.yaml").write_text("uncontrolled: 5 V/m")
    (tmp_path / "sites").mkdir()
    (tmp_path / "sites/a.yaml").write_text(SITE.format(standard="../rule.yaml", frequency="900 MHz"))
    document, files = bundle_site(tmp_path / "sites/a.yaml")
    assert site_from_document(document, MemoryFiles(files)).standards == ("rule",)


def test_the_calculator_takes_a_file_of_limits(tmp_path, capsys):
    (tmp_path / "rule.yaml").write_text("name: House rule\nuncontrolled: 5 V/m")
    words = ["distance", "--frequency", "900MHz", "--eirp", "1000W", "--standard", str(tmp_path / "rule.yaml")]
    assert main([*words, "--json"]) == 0
    public = json.loads(capsys.readouterr().out)["results"][0]
    assert (public["standard"], public["distance_m"]) == ("House rule", pytest.approx(math.sqrt(30_000) / 5, rel=1e-3))
    assert main(["limits", "900MHz", "--standard", "italy"]) == 0
    assert "1998 decree" in capsys.readouterr().out


LINK = {"pattern": {"type": "dish", "diameter": "0.3 m"}, "transmitters": [{"frequency": "23 GHz", "power": "0.4 W"}]}
PANEL = {
    "length": 0.8,
    "pattern": {"type": "sector", "gain": "17.5 dBi", "h_beamwidth": 65, "v_beamwidth": 6.5, "front_to_back": 28},
    "transmitters": [{"frequency": "3500 MHz", "power": "100 W"}],
}


@pytest.mark.parametrize(
    ("standard", "antenna", "edge_m", "percent"),
    [
        ("icnirp-1998", LINK | {"height": 21.6}, 2, 379 * 10 / 9.87),  # reported against 10 W/m²; 61 V/m is stricter
        ("ised", PANEL | {"height": 22.3}, 8, 197),
    ],
    ids=["dish-averaged-over-body", "canada-above-3ghz"],
)
def test_a_narrow_beam_is_not_averaged_away(standard, antenna, edge_m, percent):
    document = {
        "origin": {"lat": 45, "lon": -75},
        "standard": standard,
        "surfaces": [{"name": "Terrace", "height": 20, "outline": [[edge_m, -5], [20, -5], [20, 5], [edge_m, 5]]}],
        "antennas": [{"id": "A", "position": [0, 0], "azimuth": 90, **antenna}],
    }
    verdict = mpezone.check_site(site_from_document(document, MemoryFiles({})))
    assert not verdict.complies
    assert verdict.surfaces[0].peak.percent("uncontrolled") == pytest.approx(percent, rel=0.02)

"""Tables that were once misread. Each must give what its twin in plain form gives."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import mpezone
from mpezone.cli.main import main
from tests.readers.inventory.sample import MSI, site_of

REPORTED = Path(__file__).resolve().parents[2] / "reported"
TABLES = [
    "acma-multi-mode",
    "acma-unit-column",
    "atoll-extra-tilt-dropped",
    "azimuth-list-read-as-decimal",
    "ised-elevation-angle-dropped",
    "tx-antennas-no-warning",
    "xy-in-degrees",
]


def peaks(path):
    verdict = mpezone.check_site(mpezone.load_site(path))
    return verdict.complies, [each.peak.uncontrolled_percent for each in verdict.surfaces]


@pytest.fixture
def imported(tmp_path):
    def run(name, *words):
        assert main(["import", str(REPORTED / name), "-o", str(tmp_path), *words]) == 0
        (path,) = tmp_path.glob("*.yaml")
        return mpezone.load_site(path), yaml.safe_load(path.read_text())

    return run


@pytest.mark.parametrize("case", TABLES)
def test_a_table_that_once_passed_fails_as_its_plain_twin_does(case):
    complies, percents = peaks(REPORTED / case / "site.yaml")
    assert not complies
    assert percents == pytest.approx(peaks(REPORTED / case / "right.yaml")[1], rel=0.002)


@pytest.mark.parametrize(
    ("name", "words", "origin"),
    [
        ("lon-lat-column-swapped/table.csv", (), (48.85, 2.35)),
        ("register-spellings/polish.csv", (), (52.229722, 21.012222)),
        ("x-points-north/table.csv", ("--crs", "EPSG:2180"), (52.232, 21.011)),
    ],
)
def test_the_site_lands_where_it_stands(imported, name, words, origin):
    assert tuple(imported(name, *words)[1]["origin"].values()) == pytest.approx(origin, abs=3e-4)


def test_an_x_that_points_north_keeps_the_layout_and_is_a_doubt(imported):
    site, _ = imported("x-points-north/table.csv", "--crs", "EPSG:2180")
    first, second = site.antennas
    assert tuple(np.subtract(second.position_m, first.position_m)) == pytest.approx((0, 10), abs=0.3)
    assert any(note.is_doubt and "x_points" in note.text for note in site.notes)


def test_a_missing_datum_shift_is_a_warning():
    rows = "Longitude,Latitude,Height (m),Frequency (MHz),EIRP (W)\n116.39,39.91,30,900,100"
    assert any("datum" in note.text for note in site_of(rows, mapping="crs: EPSG:4214").notes if note.kind == "warning")


def test_degrees_are_written_as_the_dutch_register_does(imported):
    antennas = imported("register-spellings/dutch.csv")[1]["antennas"]
    assert [(each["azimuth"], each["height"]) for each in antennas] == [(100, "38.6 m"), ("any", "38.6 m")]


def test_a_header_may_be_one_joined_word(imported):
    assert imported("register-spellings/joined-header.csv")[0].antennas[0].height_m == 27


def test_a_product_is_a_count_and_a_list_is_several_transmitters(imported):
    found = [
        (antenna["azimuth"], each["frequency"], each["power"], each.get("count", 1))
        for antenna in imported("register-spellings/planner.csv")[1]["antennas"]
        for each in antenna["transmitters"]
    ]
    assert found == [
        (30, "1930 MHz", "40 W", 4),
        *((30, f"{mhz} MHz", "40 W", 1) for mhz in (700, 850)),
        *((azimuth, "1930 MHz", "40 W", 1) for azimuth in (0, 120, 240)),
    ]


def test_a_carriers_data_sheet(imported):
    site, document = imported("carrier-data-sheet/sheet.xlsx")
    assert [antenna.height_m for antenna in site.antennas] == pytest.approx([67 * 0.3048] * 4)
    lte = [each for antenna in document["antennas"] for each in antenna["transmitters"] if each["technology"] == "LTE"]
    assert [(each["power"], each["count"]) for each in lte] == [("40 W", 4)] * 4


def test_a_model_name_finds_an_uploaded_pattern():
    rows = "Latitude,Longitude,Height (m),Azimuth,Antenna Model,Frequency (MHz),Power (W)\n45,7,30,0,APX-906,900,40"
    site = site_of(rows, files={"vendor_APX906_0900.msi": MSI})
    assert site.transmitters[0].patterns[0].gain_dbi == 9


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_other_workbooks_are_read(suffix):
    """Each has one row: 45.5° N, 75.25° W, 100 ft, 900.5 MHz, and 250 W of EIRP."""
    site = site_of((Path(__file__).parent / "workbooks" / f"antennas.{suffix}").read_bytes())
    (transmitter,) = site.transmitters
    assert (site.antennas[0].height_m, *transmitter.band, transmitter.power.watts) == (30.48, 900.5, 900.5, 250)

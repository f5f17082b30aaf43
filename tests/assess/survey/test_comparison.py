"""Measured beside predicted. The source is isotropic and in free space, so the prediction has a closed form."""

import json
import math

import pytest

import mpezone
from mpezone.assess.result import Result
from mpezone.cli.main import main

HEIGHTS_M = [step / 10 for step in range(1, 21)]
SITE = """\
format: 1
name: Surveyed roof
origin: {lat: 45, lon: 7}
model: far-field
reflection: 1
survey: %s
surfaces:
  - {name: Roof, height: 10, outline: [[-9, -9], [9, -9], [9, 9], [-9, 9]]}
places:
  - {name: Door, position: [4, 0], surface: Roof}
antennas:
  - id: A
    position: [0, 0]
    height: 13
    pattern: {type: isotropic, gain: 0 dBi}
    transmitters:
      - {frequency: 900 MHz, eirp: 1 kW}
"""
PREDICTED_W_M2 = [1000 / (4 * math.pi * (4**2 + (3 - height) ** 2)) for height in HEIGHTS_M]  # 4 m from the mast
MEAN_W_M2 = sum(PREDICTED_W_M2) / 20


@pytest.fixture
def site_file(tmp_path):
    def write(spots, *, survey="readings.csv", more=""):
        rows = [f"{spot},{height},{density}" for spot, density in spots.items() for height in HEIGHTS_M]
        (tmp_path / "readings.csv").write_text("\n".join(["Spot,x,y,Surface,Height (m),S (W/m2)", *rows]))
        (tmp_path / "site.yaml").write_text(SITE % survey + more)
        return tmp_path / "site.yaml"

    return write


def result_of(path):
    result = Result(mpezone.load_site(path))
    return result.survey, " ".join(map(str, result.notes))


def test_only_a_spot_above_its_prediction_is_flagged(site_file):
    (low, high), notes = result_of(site_file({"Low,4,0,Roof": 0.99 * MEAN_W_M2, "High,0,-4,roof": 1.01 * MEAN_W_M2}))
    assert (low.above_prediction, high.above_prediction) == (False, True)
    assert low.predicted_densities_w_m2 == pytest.approx(PREDICTED_W_M2, rel=1e-3)
    assert low.predicted_w_m2 == pytest.approx(MEAN_W_M2, rel=1e-3)
    percents = low.measured_percent["uncontrolled"], low.predicted_percent["uncontrolled"]
    assert percents == pytest.approx((99 * MEAN_W_M2 / 6, 100 * MEAN_W_M2 / 6), rel=1e-3)
    assert 'Warning: Survey spot "High" measured' in notes
    assert '"Low"' not in notes


def test_a_site_judged_by_peaks_compares_peaks(site_file):
    (spot,), _ = result_of(site_file({"Spot 1,4,0,Roof": 1.01 * MEAN_W_M2}, more="averaging: peak\n"))
    assert (spot.predicted_w_m2, spot.above_prediction) == (pytest.approx(max(PREDICTED_W_M2), rel=1e-3), False)


@pytest.mark.parametrize(("standard", "flagged"), [("fcc", False), ("icnirp-2020", True)])
def test_a_high_peak_is_flagged_where_the_standard_limits_peaks(site_file, standard, flagged):
    path = site_file({"Door,,,": 0}, more=f"standard: {standard}\n")
    readings = path.with_name("readings.csv")
    readings.write_text(readings.read_text().replace("1.5,0", "1.5,30"))  # a mean of 1.5 W/m², under the prediction
    (spot,), notes = result_of(path)
    assert (spot.above_prediction, "a peak of 30 W/m²" in notes) == (flagged, flagged)


def test_the_sites_correction_applies(site_file):
    (spot,), _ = result_of(site_file({"Spot 1,4,0,Roof": 1}, survey="{file: readings.csv, correction: 10 dB}"))
    assert (spot.measured_w_m2, spot.above_prediction) == (pytest.approx(10), True)


@pytest.mark.parametrize(("spot", "said"), [("door,,,", ""), ("Spot 1,4,0,", 'It is put on "Roof"')])
def test_a_spot_finds_its_place_or_its_surface(site_file, spot, said):
    (found,), notes = result_of(site_file({spot: 1}))
    assert (found.position_m, found.surface) == ((4, 0), "Roof")
    assert said in notes if said else "Survey" not in notes


def test_a_spot_with_no_position_is_named_and_not_dropped(site_file):
    compared, notes = result_of(site_file({"Ladder,,,": 9}))
    assert not compared
    assert '"Ladder" measured 150% of the public limit, but has no position' in notes


def test_a_spot_off_its_surface_is_doubted(site_file):
    assert 'lies outside "Roof"' in result_of(site_file({"Spot 1,14,0,Roof": 0.1}))[1]


@pytest.mark.parametrize(
    ("survey", "transmitter", "said"),
    [
        ("readings.csv", "{frequency: 900 MHz, eirp: 9 kW, status: proposed}", "not the proposed"),
        ("{file: readings.csv, frequency: 900 MHz}", "{frequency: 2 GHz, eirp: 9 kW}", "in that band only"),
    ],
)
def test_a_transmitter_that_the_probe_did_not_see_hides_no_excess(site_file, survey, transmitter, said):
    (spot,), notes = result_of(site_file({"Door,,,": 2 * MEAN_W_M2}, survey=survey, more=f"      - {transmitter}\n"))
    assert (spot.predicted_w_m2, spot.above_prediction) == (pytest.approx(MEAN_W_M2, rel=1e-3), True)
    assert said in notes


def test_readings_at_a_frequency_that_the_site_lacks_are_doubted(site_file):
    _, notes = result_of(site_file({"Door,,,": 1}, survey="{file: readings.csv, frequency: 450 MHz}"))
    assert "No transmitter of the site is at the survey's 450 MHz" in notes


def test_an_unknown_surface_is_refused(site_file):
    with pytest.raises(mpezone.InputError, match="Attic"):
        mpezone.load_site(site_file({"Spot 1,4,0,Attic": 1}))


def test_the_survey_command_takes_a_site_file(site_file, capsys):
    path = site_file({"Door,,,": 9, "Ladder,,,": 3})
    plot = path.with_name("plot.svg")
    assert main(["survey", str(path), "--plot", str(plot)]) == 0
    assert "ABOVE PREDICTION" in capsys.readouterr().out
    assert plot.read_text(encoding="utf-8").count("Predicted") == 1
    assert main(["survey", str(path), "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert [spot["name"] for spot in data["spots"]] == ["Door", "Ladder"]
    assert data["comparisons"][0]["predicted_w_m2"] == pytest.approx(MEAN_W_M2, rel=1e-3)
    assert main(["survey", str(path), "--correction", "2"]) == 2
    assert "set --correction in it" in capsys.readouterr().err

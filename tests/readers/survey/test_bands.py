"""Surveys with a column for each band, and meters' own logs."""

import json
from pathlib import Path

import pytest

from mpezone.cli.main import main

REPORTED = Path(__file__).resolve().parents[2] / "reported"


@pytest.fixture
def surveyed(capsys):
    def run(path, *words):
        main(["survey", str(path), "--json", *words])
        return json.loads(capsys.readouterr().out)

    return run


def public_percent(spot):
    return next(limit["percent"] for limit in spot["limits"] if limit["tier"] == "uncontrolled")


def test_bands_are_summed_each_against_its_own_limit(surveyed):
    found = surveyed(REPORTED / "survey-bands-not-summed/survey.csv", "--standard", "icnirp-1998")
    limits_w_m2 = [800 / 200, 900 / 200, 1800 / 200, 61**2 / 377]  # ICNIRP 1998, table 7
    total = found["spots"][0]
    assert total["whole_body_w_m2"] == pytest.approx(60**2 / 377, rel=1e-3)
    assert public_percent(total) == pytest.approx(sum(100 * 30**2 / 377 / limit for limit in limits_w_m2), rel=0.01)
    assert public_percent(total) > 100 > max(map(public_percent, found["spots"][1:]))


def test_bands_with_no_frequency_are_summed_against_the_strictest_limit_of_the_range(surveyed, tmp_path):
    rows = [f"P1,{height},30,30,30,30" for height in range(10, 201, 10)]
    header = "Spot,Height (cm),Band A (V/m),Band B (V/m),Band C (V/m),Band D (V/m)"
    (tmp_path / "s.csv").write_text("\n".join([header, *rows]))
    found = surveyed(tmp_path / "s.csv", "--frequency", "800-3500MHz", "--standard", "icnirp-1998")
    assert public_percent(found["spots"][0]) == pytest.approx(100 * 60**2 / 377 / 4, rel=1e-3)


def test_a_meter_log_with_nul_bytes_in_empty_cells_is_read(surveyed):
    found = surveyed(REPORTED / "meter-log-with-nul/log.csv", "--frequency", "900MHz")
    assert found["whole_body_w_m2"] == pytest.approx(2.5**2 / 377, rel=1e-3)

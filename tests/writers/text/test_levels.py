from dataclasses import replace

import pytest

import mpezone
from mpezone.writers.text.levels import level_text, reading_text
from mpezone.writers.text.phrases import method_text
from tests.making import antenna, site


@pytest.mark.parametrize(
    ("unit", "text"), [("percent", "50.0%"), ("W/m2", "50.0% (5 W/m²)"), ("V/m", "50.0% (43.5 V/m)")]
)
def test_a_percent_is_shown_with_the_unit_asked_for(unit, text):
    assert level_text(site(antenna(), level_unit=unit), 50, "uncontrolled") == text


def test_with_several_limits_a_percent_gives_a_bound_and_a_reading_the_value():
    antennas = antenna(mhz=2000, power="1255 W"), antenna(mhz=100, power="1255 W")  # each 0.01 W/m² at 100 m
    mixed = site(
        *antennas, level_unit="W/m2", model="far-field", places=[{"name": "P", "position": [0, 0], "height": -1.05}]
    )
    assert level_text(mixed, 50, "uncontrolled") == "50.0% (≤ 5 W/m²)"
    assert reading_text(mixed, mpezone.check_site(mixed).places[0].reading, "uncontrolled") == "0.60% (0.02 W/m²)"


def test_the_method_names_the_echoes_and_the_margin():
    plain = site(antenna())
    assert "reflection factor 1; body" in method_text(plain)
    assert "floors and walls described; margin 1.5 dB" in method_text(
        replace(plain, reflection="surfaces", margin_db=1.5)
    )

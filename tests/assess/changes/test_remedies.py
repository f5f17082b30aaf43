import math
from dataclasses import replace

import pytest
from scipy.optimize import brentq

import mpezone
from tests.making import PANEL, antenna, roof, site

DOOR = {"name": "Roof door", "position": [-14, -9], "surface": "Roof"}


def by_kind(site):
    remedies = mpezone.find_remedies(site)
    assert [each.effort for each in remedies] == sorted(each.effort for each in remedies)
    for each in remedies:
        assert each.outcome == mpezone.check_site(each.site_after).outcome in ("complies", "mitigated")
    return {each.kind: each for each in remedies}


def test_the_smallest_rise_and_power_cut_match_the_closed_form(closed_form):
    c = closed_form
    eirp_w = c.eirp_for(300, 0, 3, 50)
    innocent = c.source("B", (-9, 5), 110, 10)
    remedies = by_kind(c.site(c.source("A", (0, 0), 103, eirp_w), innocent, surfaces=[c.roof()], places=[DOOR]))
    (raised,), (lowered,) = remedies["raise"].changes, remedies["power"].changes
    least_m = 100 + brentq(lambda above_m: c.percent(eirp_w, 0, above_m, 50) - 100, 3, 20)
    assert least_m <= raised.height_m <= least_m + 0.12
    assert -10 * math.log10(lowered.power_factor) == pytest.approx(5)  # 4.77 dB, in steps of 0.5
    assert remedies["power"].percent_after == pytest.approx(300 * lowered.power_factor, rel=0.012)
    assert remedies["power"].summary == "Lower the power of A by 5 dB, to 31.6% of today's."
    assert (remedies["barriers"].changes, remedies["barriers"].outcome) == ((), "mitigated")


def test_a_beam_on_a_building_is_turned_tilted_or_moved_off_it_and_never_fenced(closed_form):
    c = closed_form
    panel = c.source("A", (0, 0), 30, 120_000) | {"pattern": PANEL, "azimuth": 80, "downtilt": 8}
    remedies = by_kind(c.site(panel, buildings=[c.building(height_m=27.5, bounds=(20, -4, 30, 4), access="none")]))
    assert set(remedies) >= {"turn", "tilt", "raise", "power"}
    assert "barriers" not in remedies
    assert remedies["turn"].changes[0].azimuth_deg < 80
    assert remedies["tilt"].changes[0].downtilt_deg < 8


def test_antennas_that_are_over_only_together_share_the_cut(closed_form):
    c = closed_form
    antennas = [c.source(name, (0, 0), 103, c.eirp_for(150, 0, 3, 50)) for name in "AB"]
    remedy = by_kind(c.site(*antennas, surfaces=[c.roof()]))["power"]
    assert 85 < sum(150 * each.power_factor for each in remedy.changes) <= 100
    assert len(remedy.changes) == 2


def test_barriers_and_a_change_are_combined_where_neither_does_alone(closed_form):
    c = closed_form
    on_roof, at_flats = c.source("R", (0, 0), 102.3, 3000), c.source("F", (200, 0), 20, c.eirp_for(150, 10, 1.05, 10))
    site = c.site(
        on_roof, at_flats, surfaces=[c.roof()], places=[DOOR], buildings=[c.building(bounds=(210, -9, 220, 9))]
    )
    combined = [each for each in mpezone.find_remedies(site) if each.barriers]
    assert combined
    for each in combined:
        assert [change.antenna for change in each.changes] == ["F"]
        assert mpezone.check_site(each.site_after).outcome == "mitigated"


def test_an_antenna_that_no_power_cut_clears_is_switched_off(closed_form):
    c = closed_form
    remedy = by_kind(c.site(c.source("A", (0, 0), 101, 5000), surfaces=[c.roof()]))["power"]
    assert remedy.summary == "Switch off A."


def test_a_site_that_passes_has_no_remedies(closed_form):
    assert mpezone.find_remedies(closed_form.site(closed_form.source("A", (0, 0), 30, 10))) == ()


def test_a_remedy_beside_a_metal_wall_goes_far_enough_for_its_echoes():
    screen = {"line": [[-8, 2], [8, 2]], "base": 96.5, "top": 103, "material": "metal"}
    floor = roof(96.5, 15, material="concrete")
    one = site(antenna(PANEL, 1900, "100 W", length=1.4), surfaces=[floor], walls=[screen], reflection=2.56)
    after = by_kind(one)["power"].site_after
    assert mpezone.check_site(after).outcome == "complies"
    assert mpezone.check_site(replace(after, reflection="surfaces")).complies

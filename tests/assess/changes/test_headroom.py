import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import mpezone
from mpezone.assess.changes.what_if import with_powers


def raised(site, height_m):
    return replace(site, antennas=(replace(site.antennas[0], height_m=height_m), *site.antennas[1:]))


@pytest.mark.parametrize(("own", "others"), [(20, 0), (300, 0), (50, 70), (0.5, 97)])
def test_power_and_height_match_the_closed_form(closed_form, own, others):
    c = closed_form
    eirp_w = c.eirp_for(own, 0, 6, 10)
    other = c.source("B", (0, 0), 108, c.eirp_for(others or 1, 0, 8, 10), status="existing" if others else "off")
    site = c.site(c.source("A", (0, 0), 106, eirp_w), other, surfaces=[c.roof("public")])
    room = mpezone.compute_headroom(site, "A", "Roof")
    assert 0.98 <= room.power_factor / ((100 - others) / own) <= 1
    assert room.powers[0].most_w == pytest.approx(eirp_w * room.power_factor)
    lowest_m = 100 + brentq(lambda above_m: c.percent(eirp_w, 0, above_m, 10) + others - 100, 2.001, 100)
    assert lowest_m <= room.lowest_height_m <= lowest_m + 0.05
    assert max(room.percent_at_power, room.percent_at_height) <= 100
    assert mpezone.check_site(with_powers(site, {"A/1": room.power_factor})).complies
    assert mpezone.check_site(raised(site, room.lowest_height_m)).complies


def test_the_tier_follows_the_access_unless_given(closed_form):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 106, c.eirp_for(100, 0, 6, 10)), surfaces=[c.roof()])
    assert mpezone.compute_headroom(site, "a", "roof").power_factor == pytest.approx(5, rel=0.02)
    assert mpezone.compute_headroom(site, "A", "Roof", tier="uncontrolled").power_factor == pytest.approx(1, rel=0.02)


def test_the_spot_that_binds_need_not_be_either_peak(closed_form):
    c = closed_form
    eirps_w = c.eirp_for(10, 0, 6, 10), c.eirp_for(80, 0, 6, 10)
    site = c.site(c.source("A", (0, 0), 6, eirps_w[0]), c.source("B", (5, 0), 6, eirps_w[1]))
    most = min(
        (100 - c.percent(eirps_w[1], 5 - x, 6, 10)) / c.percent(eirps_w[0], x, 6, 10) for x in np.arange(0, 5, 0.01)
    )
    assert 0.975 * most <= mpezone.compute_headroom(site, "A", "Ground").power_factor <= most


@pytest.mark.parametrize("averaging", ["body", "peak"])
def test_raising_an_antenna_can_make_it_worse(closed_form, averaging):
    """Today the source is far below a terrace 3 m away. On its way up it passes it."""
    c = closed_form
    terrace = c.roof("public", height_m=30, bounds=(3, -5, 13, 5))
    site = c.site(c.source("A", (0, 0), 15, 3000), surfaces=[terrace], averaging=averaging)
    room = mpezone.compute_headroom(site, "A", "Roof")
    above_m = brentq(lambda above_m: c.percent(3000, 3, above_m, 10) - 100, 1.05, 50)
    above_m = 2 + math.sqrt(3000 / (40 * math.pi) - 9) if averaging == "peak" else above_m
    assert room.percent_now < 100
    assert 30 + above_m <= room.lowest_height_m <= 30 + above_m + 0.05
    assert room.height_summary.startswith("Today's height complies")


def test_every_height_above_the_answer_complies_for_a_tilted_beam(closed_form):
    c = closed_form
    pattern = {"type": "sector", "gain": "18 dBi", "h_beamwidth": 65, "v_beamwidth": 6}
    antenna = c.source("A", (0, 0), 101, 60_000) | {"pattern": pattern, "azimuth": 90, "downtilt": 20}
    site = c.site(antenna, surfaces=[c.roof("public", bounds=(12, -3, 15, 3))])
    lowest_m = mpezone.compute_headroom(site, "A", "Roof").lowest_height_m
    complies = [mpezone.check_site(raised(site, height_m)).surfaces[0].complies for height_m in (101, lowest_m - 0.1)]
    assert complies == [True, False]
    assert all(
        mpezone.check_site(raised(site, lowest_m + more_m)).surfaces[0].complies for more_m in np.arange(0, 9, 0.5)
    )


def test_the_occupational_limit_binds_the_public_where_it_is_stricter(closed_form):
    c, cycle = closed_form, {"transmit": "6 min", "pause": "24 min"}
    site = c.site(c.source("A", (0, 0), 4, c.eirp_for(200, 0, 4, 1000), frequency="1 MHz", cycle=cycle))
    room = mpezone.compute_headroom(site, "A", "Ground")
    assert 0.49 <= room.power_factor <= 0.5
    assert "occupational" in room.power_summary


def test_no_answer_is_given_when_the_others_are_over(closed_form):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 6, 1), c.source("B", (9, 0), 6, c.eirp_for(120, 0, 6, 10)))
    room = mpezone.compute_headroom(site, "A", "Ground")
    assert (room.power_factor, room.lowest_height_m, room.powers) == (None, None, ())
    assert "other antennas alone give 12" in room.power_summary


def test_an_answer_that_is_too_much_for_another_surface_says_so(closed_form):
    c = closed_form
    room = mpezone.compute_headroom(c.site(c.source("A", (0, 0), 106, 100), surfaces=[c.roof()]), "A", "Ground")
    assert room.lowest_height_m == 100
    assert [note.text for note in room.notes[:2]] == [
        f"At that {what}, Roof would no longer comply." for what in ("power", "height")
    ]


def test_unknown_names_and_a_silent_antenna_are_refused(closed_form):
    site = closed_form.site(closed_form.source("A", (0, 0), 6, 1, status="off"))
    for antenna, surface, message in (
        ("B", "Ground", "no antenna"),
        ("A", "Roof", "no surface"),
        ("A", "Ground", "is off"),
    ):
        with pytest.raises(mpezone.InputError, match=message):
            mpezone.compute_headroom(site, antenna, surface)

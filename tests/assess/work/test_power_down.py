import itertools
import math
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Polygon, box

import mpezone
from mpezone.assess.work.least_disruption import FACTORS, OFF, least_steps, mended
from mpezone.assess.work.stay import longest_stay_min
from mpezone.site.power import Cycle

SITES = Path(__file__).resolve().parents[3] / "sites"


def overhead(c, *percents, operators="ABCDEF", transmitter=None, **keys):
    """Sources straight above the origin, each giving that percent of the occupational limit on the ground."""
    sources = [
        c.source(f"T{index}", (0, 0), 5, c.eirp_for(percent, 0, 5, 50), operator, **(transmitter or {}))
        for index, (percent, operator) in enumerate(zip(percents, operators, strict=False))
    ]
    return c.site(*sources, **keys)


def downs(plan):
    return {down.antenna: down.reduction_db for down in plan.power_downs}


def test_one_source_is_reduced_by_just_enough_and_the_stay_is_its_inverse(closed_form):
    site = overhead(closed_form, 350)
    plan = mpezone.plan_work(site, (0, 0))
    (down,) = plan.power_downs
    assert down.reduction_db == math.ceil(10 * math.log10(3.5))
    assert down.allowed_w == plan.site_after.transmitters[0].power.watts == pytest.approx(down.power_w / 10**0.6)
    assert (plan.percent_before, plan.percent_after) == pytest.approx((350, 350 / 10**0.6), rel=0.012)
    assert 6 / 3.5 / 1.012 <= plan.stay_min <= 6 / 3.5 * 1.0001
    assert plan.averaging_min == 6


def test_a_safe_spot_needs_nothing(closed_form):
    plan = mpezone.plan_work(overhead(closed_form, 99), (0, 0))
    assert (plan.power_downs, plan.stay_min, plan.percent_after) == ((), None, plan.percent_before)


def test_untrained_people_get_the_public_limit_and_its_period(closed_form):
    plan = mpezone.plan_work(overhead(closed_form, 70), (0, 0), tier="uncontrolled")
    assert downs(plan) == {"T0": 6}
    assert (plan.stay_min, plan.averaging_min) == pytest.approx((30 / 3.5, 30), rel=0.012)


def test_the_large_source_is_reduced_and_the_small_ones_are_spared(closed_form):
    plan = mpezone.plan_work(overhead(closed_form, 10, 200, 20), (0, 0))
    assert downs(plan) == {"T1": 5}
    assert list(plan.by_operator) == ["B"]


def test_a_target_and_a_transmitter_to_keep(closed_form):
    site = overhead(closed_form, 70, 60, operators=["Fire", "Blue"])
    assert downs(mpezone.plan_work(site, (0, 0), keep=["fire"])) == {"T1": 4}
    assert mpezone.plan_work(site, (0, 0), target_percent=20).percent_after <= 20
    with pytest.raises(mpezone.InputError, match=r"kept at full power give 7\d"):
        mpezone.plan_work(site, (0, 0), keep="T0/1", target_percent=50)


def test_far_over_the_limit_it_is_switched_off_and_nobody_may_enter(closed_form):
    plan = mpezone.plan_work(overhead(closed_form, 20_000), (0, 0))
    assert (downs(plan), plan.stay_min, plan.percent_after) == ({"T0": None}, 0, 0)
    assert mpezone.plan_work(overhead(closed_form, 1020), (0, 0)).stay_min == 0


@pytest.mark.parametrize("pauses", [{"time_on": "50%"}, {"cycle": {"transmit": "3 min", "pause": "3 min"}}])
def test_a_short_stay_gets_no_credit_for_pauses(closed_form, pauses):
    plan = mpezone.plan_work(overhead(closed_form, 400, transmitter=pauses), (0, 0))
    assert (plan.percent_before, plan.stay_min) == pytest.approx((200, 1.5), rel=0.012)


def test_the_public_is_also_held_to_the_occupational_limit(closed_form):
    c, cycle = closed_form, {"transmit": "6 min", "pause": "24 min"}
    site = c.site(c.source("A", (0, 0), 4, c.eirp_for(300, 0, 4, 1000), frequency="1 MHz", cycle=cycle))
    plan = mpezone.plan_work(site, (0, 0), tier="uncontrolled")
    assert downs(plan) == {"A": 5}
    assert plan.stay_min == pytest.approx(2, rel=0.012)


@given(st.floats(0.01, 0.99), st.floats(0.2, 30), st.floats(0.2, 30))
def test_the_longest_stay_just_fills_the_worst_window(share, period_min, window_min):
    stay_min = longest_stay_min(share, period_min, window_min)
    assert Cycle(60 * stay_min, 60 * (period_min - stay_min)).share(window_min) == pytest.approx(share)


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_disrupts_less(seed):
    rng = np.random.default_rng(seed)
    loads, operators = np.exp(rng.normal(-0.5, 1.5, (3, 3))), rng.choice(["Blue", "Green"], 3)

    def cost(steps):
        changed = [(step, operator) for step, operator in zip(steps, operators, strict=True) if step]
        return sum(3 + (30 if step == OFF else step) for step, _ in changed) + 3 * len({name for _, name in changed})

    plans = np.array(list(itertools.product(range(OFF + 1), repeat=3)))
    least = min(map(cost, plans[(FACTORS[plans] @ loads.T <= 1).all(axis=1)]))
    steps = least_steps(loads, operators, np.zeros(3, bool))
    assert (loads @ FACTORS[steps]).max() <= 1
    assert cost(steps) == least


@pytest.mark.parametrize("seed", range(6))
def test_a_mended_plan_holds_and_has_no_decibel_to_spare(seed):
    rng = np.random.default_rng(seed)
    loads, kept = np.exp(rng.normal(-3, 2, (200, 20))), np.arange(20) == 0
    loads[:, 0] = rng.uniform(0, 0.8, 200)
    steps = mended(np.zeros(20, int), loads, kept)
    assert steps[0] == 0
    assert (loads @ FACTORS[steps]).max() <= 1
    assert all((loads @ FACTORS[steps - (np.arange(20) == each)]).max() > 1 for each in np.flatnonzero(steps))


@pytest.mark.parametrize("where", [box(-12, -1, 12, 1), LineString([(-12, 0), (12, 0)]), None])
@pytest.mark.parametrize("method", [{}, {"standard": ["fcc", "icnirp-2020"], "averaging": "peak"}])
def test_all_of_an_area_is_safe_afterwards(closed_form, where, method):
    c = closed_form
    sources = [c.source(f"T{x + 9}", (x, 0.3), 103, 1500 + 100 * x, "AB"[x > 0]) for x in (-9, -4, 1, 3, 8)]
    plan = mpezone.plan_work(c.site(*sources, surfaces=[c.roof()], **method), where, surface="Roof")
    feet = [(x, y, 100) for x in np.arange(-12, 12, 0.05) for y in (0, 0.3, 0.5)]
    after = mpezone.compute_exposure(plan.site_after, feet, standing=True).controlled.max()
    assert 79 < after <= plan.percent_after <= 100 < plan.percent_before


def test_a_climb_counts_the_antennas_passed_on_the_way(closed_form):
    c = closed_form
    passed = c.source("Side", (4, 0), 15, c.eirp_for(350, 3, 1.05, 50))
    above = c.source("Far", (0, 0), 60, 100)
    site = c.site(c.source("Top", (0, 0), 30, 500), passed, above)
    plan = mpezone.plan_work(site, climb="Top")
    assert downs(plan) == {"Top": None, "Side": 6}
    assert downs(mpezone.plan_work(site, climb="Top", top_m=20)) == {"Side": 6}
    assert downs(mpezone.plan_work(site, climb="Top", height_m=25)) == {"Top": None}
    assert mpezone.plan_work(site, (0, 0), height_m=0, top_m=3).power_downs == ()


def test_a_climb_up_the_example_mast_is_safe_afterwards():
    plan = mpezone.plan_work(mpezone.load_site(SITES / "mast.yaml"), climb="V1")
    rng = np.random.default_rng(0)
    feet = rng.uniform([-1, -1, 0], [1, 1, 26.5], (20_000, 3))
    feet = feet[np.hypot(*feet[:, :2].T) <= 1]
    assert mpezone.compute_exposure(plan.site_after, feet, standing=True).controlled.max() <= plan.percent_after <= 100
    assert [down.operator for down in plan.power_downs] == sorted(down.operator for down in plan.power_downs)


def test_a_spot_takes_in_the_floor_round_it_and_finds_its_surface(closed_form):
    c = closed_form
    site = c.site(
        c.source("A", (0, 0), 103, 5000),
        surfaces=[c.roof()],
        places=[{"name": "Fan", "position": [2, 0], "surface": "Roof"}],
    )
    for where in ("fan", (2, 0), shapely.Point(2, 0)):
        assert mpezone.plan_work(site, where).percent_before == pytest.approx(c.percent(5000, 1.5, 3, 50), rel=0.02)
    assert mpezone.plan_work(site, "Fan", radius_m=0).percent_before == pytest.approx(
        c.percent(5000, 2, 3, 50), rel=0.012
    )
    assert "on Ground" in mpezone.plan_work(site, (40, 0)).where
    assert "past the edge" in mpezone.plan_work(site, box(10, 0, 20, 2)).notes[0].text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "no work area"),
        ({"where": "Fann"}, 'did you mean "Fan"'),
        ({"where": "Fan", "surface": "Ground"}, "leave the surface out"),
        ({"where": (1, 2, 3)}, r"\(x, y\)"),
        ({"where": (math.nan, 0)}, "empty or over 100 km"),
        ({"where": Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])}, "crosses itself"),
        ({"where": (50, 0), "surface": "Roof"}, "lies off"),
        ({"where": (0, 0)}, "name its surface"),
        ({"where": "Fan", "climb": "A"}, "each by itself"),
        ({"climb": "Z"}, 'the site has "A"'),
        ({"where": "Fan", "radius_m": -1}, "negative"),
        ({"where": "Fan", "top_m": 3}, "below the start"),
        ({"where": "Fan", "height_m": math.inf}, "not a length"),
        ({"where": "Fan", "tier": "public"}, "tier"),
        ({"where": "Fan", "target_percent": 150}, "out of range"),
        ({"where": "Fan", "keep": ["Nobody"]}, "no operator, antenna or transmitter"),
    ],
)
def test_an_unclear_question_is_refused(closed_form, arguments, message):
    c = closed_form
    surfaces = [c.roof(), c.roof(name="Hut", height_m=103, bounds=(-1, -1, 1, 1))]
    site = c.site(
        c.source("A", (0, 0), 110, 10),
        surfaces=surfaces,
        places=[{"name": "Fan", "position": [5, 0], "surface": "Roof"}],
    )
    with pytest.raises(mpezone.InputError, match=message):
        mpezone.plan_work(site, **arguments)

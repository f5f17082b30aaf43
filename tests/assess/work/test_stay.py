import math
from pathlib import Path

import pytest

import mpezone
from mpezone.assess.work.spot import judge_spot
from mpezone.writers.text.work import spot_level

BRIEF_STAY = Path(__file__).resolve().parents[2] / "reported" / "brief-stay" / "site.yaml"
LOCAL_W_M2 = 200  # ICNIRP 2020, occupational, from 2 to 6 GHz


def allowed_j_m2(stay_s):
    return 360 * LOCAL_W_M2 * (0.05 + 0.95 * math.sqrt(stay_s / 360))


@pytest.mark.parametrize("radius_m", [0, 0.5])
def test_the_reported_stay_keeps_to_the_limit_on_brief_exposure(radius_m):
    site = mpezone.load_site(BRIEF_STAY)
    plan = mpezone.plan_work(site, (2, 0), radius_m=radius_m)
    body = [[*plan.position_m, 20 + step / 10] for step in range(1, 21)]
    stay_s, peak_w_m2 = 60 * plan.stay_min, mpezone.compute_exposure(site, body).controlled.max() / 100 * 50
    assert 0.97 * allowed_j_m2(stay_s) <= peak_w_m2 * stay_s <= allowed_j_m2(stay_s)


@pytest.mark.parametrize(("standard", "mhz", "local_w_m2"), [("fcc", 3000, 50), ("icnirp-2020", 300, 50)])
def test_brief_exposure_has_no_limit_under_the_fcc_or_below_400_mhz(closed_form, standard, mhz, local_w_m2):
    c = closed_form
    eirp_w = 3 * local_w_m2 * 4 * math.pi * 0.1**2  # three times the limit, at a head 0.1 m below the source
    keys = {"standard": standard, "averaging": "peak" if standard == "fcc" else "body"}
    site = c.site(c.source("A", (0, 0), 2.1, eirp_w, frequency=f"{mhz} MHz"), **keys)
    assert mpezone.plan_work(site, (0, 0)).stay_min == pytest.approx(2, rel=0.02)


def test_a_power_reduction_earns_no_credit_for_a_stay_and_tdd_does(closed_form):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 4, c.eirp_for(800, 0, 4, 50), power_reduction=0.5, tdd=0.75))
    plan = mpezone.plan_work(site, (0, 0))
    assert (plan.percent_before, plan.stay_min) == pytest.approx((300, 6 / 6), rel=0.012)


def test_a_power_reduction_opens_no_area_that_would_be_in_category_4(closed_form):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 4, c.eirp_for(1200, 0, 4, 50), power_reduction=0.25))
    plan = mpezone.plan_work(site, (0, 0))
    assert (plan.percent_before, plan.stay_min) == (pytest.approx(300, rel=0.012), 0)


def test_a_spot_gets_one_answer(closed_form):
    """At the spot itself the level is within the limit, and a step away it is not."""
    c = closed_form
    eirp_w = c.eirp_for(100, 0.9, 2.3, 50)
    site = c.site(c.source("A", (0, 0), 102.3, eirp_w), surfaces=[c.roof()])
    answer = judge_spot(site, (1, 0))
    assert answer.category == 3
    assert answer.reading.controlled_percent == answer.plan.percent_before
    assert answer.plan.percent_before == pytest.approx(c.percent(eirp_w, 0.5, 2.3, 50), rel=0.02)
    assert spot_level(site, answer).partition("%")[2] == " of the occupational limit"

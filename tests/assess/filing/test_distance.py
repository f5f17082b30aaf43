import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpezone import InputError, compute_distance
from mpezone.assess.filing.sources import parse_cable_loss
from mpezone.site.power import Cycle
from mpezone.standards.registry import STANDARDS

RADIO = {"frequency": "150 MHz", "power": "50 W", "gain": "3 dBi"}


def distances_m(**values):
    return [result.distance_m for result in compute_distance(**values).results]


def sphere_m(eirp_w, limit_w_m2):
    return pytest.approx(math.sqrt(eirp_w / (4 * math.pi * limit_w_m2)))


def test_power_erp_and_eirp_agree():
    expected = [sphere_m(100 * 10**0.215, 2), sphere_m(100 * 10**0.215, 10)]
    assert distances_m(frequency="150 MHz", erp="100 W") == expected
    assert distances_m(frequency="150 MHz", eirp="52.15 dBm") == expected
    assert distances_m(frequency="150 MHz", power="25 W", count=4, gain="3 dBd", loss="3 dB") == expected


def test_each_tier_has_its_own_strictest_frequency():
    public, workers = compute_distance("1-2.5 MHz", eirp="1 kW").results
    assert (public.frequency_mhz, public.limit_w_m2, workers.limit_w_m2) == (2.5, 288, 1000)


def test_every_gain_is_put_behind_every_cable():
    results = compute_distance("150 MHz", power="10 W", gain=["0 dBi", "10 dBi"], loss=["0 dB", "10 dB"]).results
    found = {(each.gain_dbi, each.loss_db): each.distance_m for each in results if each.tier == "uncontrolled"}
    assert found == {
        (0, 0): sphere_m(10, 2),
        (10, 0): sphere_m(100, 2),
        (0, 10): sphere_m(1, 2),
        (10, 10): sphere_m(10, 2),
    }


@pytest.mark.parametrize(
    ("text", "loss_db"),
    [
        ("1.5", 1.5),
        ("30 m x 6.8 dB/100 m", 2.04),
        ("30m*0.1dB/m", 3),
        ("50 ft × 3.9 dB per 100 ft", 1.95),
        ("30.48 m at 2 dB/100ft + 0.25 dB + 0.25 dB", 2.5),
    ],
)
def test_cable_loss(text, loss_db):
    assert parse_cable_loss(text) == pytest.approx(loss_db)


def test_a_cycle_is_judged_over_each_tiers_own_window():
    # Five minutes on and five off: half of 30 minutes, but five of the worst six.
    found = distances_m(frequency="150 MHz", eirp="120 W", duty="50%", transmit="5 min", pause="5 min")
    assert found == [sphere_m(60 / 2, 2), sphere_m(60 * 5 / 6, 10)]


@given(st.integers(1, 900), st.integers(0, 900), st.sampled_from([6, 30]))
def test_a_cycles_share_is_that_of_the_worst_sliding_window(transmit_s, pause_s, window_min):
    on = np.arange(4000) % (transmit_s + pause_s) < transmit_s
    worst = np.convolve(on, np.ones(60 * window_min), "valid").max() / (60 * window_min)
    assert Cycle(transmit_s, pause_s).share(window_min) == pytest.approx(worst)


def test_icnirp_2020_is_governed_by_its_local_sum_for_short_bursts():
    # 3500 MHz: whole body 10 W/m² over 30 min, local 40 W/m² over 6 min.
    steady, burst = (
        compute_distance("3500 MHz", eirp="1 kW", standard="icnirp-2020", **timing).strictest("uncontrolled")
        for timing in ({}, {"transmit": "6 min", "pause": "1 h"})
    )
    assert (steady.part, steady.distance_m) == ("whole-body", sphere_m(1000, 10))
    assert (burst.part, burst.distance_m) == ("local", sphere_m(1000, 40))


def test_the_strictest_standard_is_named_for_each_tier():
    # At 320 MHz Canada is stricter for the public, and the FCC for workers: 10.67 against 11.55 W/m².
    results = compute_distance("320 MHz", eirp="100 W", standard=["fcc", "ISED", "fcc"]).results
    assert len(results) == 4
    assert {each.tier: each.standard for each in results if each.governs} == {
        "uncontrolled": "ised",
        "controlled": "fcc",
    }


def test_exposure_at_a_distance():
    public = compute_distance("150 MHz", power=f"{8 * math.pi} W", gain="10 dBi", at="1 m").results[0]
    found = public.density_w_m2, public.e_v_m, public.h_a_m, public.percent, public.margin_db
    assert found == pytest.approx((20, math.sqrt(20 * 377), math.sqrt(20 / 377), 1000, -10))
    assert (public.max_power_w, public.max_gain_dbi) == pytest.approx((0.8 * math.pi, 0), abs=1e-9)


def test_transmitters_add_as_fractions_of_their_own_limits():
    public = compute_distance("150 MHz", eirp="20 W", also=[{"frequency": "2 GHz", "eirp": "300 W"}]).results[0]
    assert public.distance_m == sphere_m(20 / 2 + 300 / 10, 1)
    assert (public.frequency_mhz, public.eirp_w, public.limit_w_m2) == pytest.approx((2000, 320, 8))


def test_no_power_complies_where_the_others_are_already_over():
    public = compute_distance(**RADIO, also=[{"frequency": "2 GHz", "eirp": "1 kW"}], at="1 m").results[0]
    assert (public.max_power_w, public.max_gain_dbi) == (0, None)


@given(st.sampled_from(list(STANDARDS)), st.floats(1, 4.9), st.floats(0.1, 500), st.integers(1, 1200))
def test_the_distance_the_most_power_and_the_most_gain_each_give_exactly_the_limit(standard, decades, watts, seconds):
    values = {
        **{"frequency": f"{10**decades} MHz", "power": f"{watts} W", "gain": "6 dBi", "loss": 1, "count": 2},
        **{"transmit": f"{seconds} s", "pause": "25 min", "standard": standard, "reflection": 2.56, "at": "2 m"},
        "also": [{"frequency": "3.5 GHz", "erp": "10 W"}],
    }
    for index, found in enumerate(compute_distance(**values).results):
        changes = {
            "at": f"{found.distance_m} m",
            "power": f"{found.max_power_w} W",
            "gain": f"{found.max_gain_dbi} dBi",
        }
        for key, value in changes.items():
            assert compute_distance(**values | {key: value}).results[index].percent == pytest.approx(100)


@pytest.mark.parametrize(
    ("values", "reactive", "sar"),
    [
        ({"frequency": "450 MHz", "eirp": "100 W"}, False, False),
        ({"frequency": "14 MHz", "eirp": "100 W"}, True, False),  # λ/2π is 3.4 m
        ({"frequency": "2.4 GHz", "eirp": "1 W"}, False, True),
        ({"frequency": "450 MHz", "eirp": "100 W", "at": "20 cm"}, False, False),
        ({"frequency": "450 MHz", "eirp": "100 W", "at": "19 cm"}, False, True),
        ({"frequency": "450 MHz", "eirp": "100 W", "at": "10 cm"}, True, True),
        ({"frequency": "450 MHz", "eirp": "100 W", "also": [{"frequency": "7 MHz", "eirp": "1 W"}]}, True, False),
    ],
)
def test_warnings(values, reactive, sar):
    warnings = " ".join(note.text for note in compute_distance(**values).notes if note.kind == "warning")
    assert ("reactive near field" in warnings, "SAR rules" in warnings) == (reactive, sar)


def test_the_public_is_never_let_nearer_than_a_worker():
    # Below 1.34 MHz both tiers have one limit, and the workers' shorter window sees more of a cycle.
    calculation = compute_distance("1 MHz", eirp="50 kW", transmit="6 min", pause="24 min")
    assert calculation.strictest("uncontrolled").distance_m == sphere_m(10_000, 1000)
    assert calculation.separation_m("uncontrolled") == sphere_m(50_000, 1000)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"power": None}, "exactly one of power, erp and eirp"),
        ({"erp": "1 W"}, "not power and erp"),
        ({"gain": None}, "gain is missing"),
        ({"power": None, "eirp": "1 W"}, "already holds gain and loss"),
        ({"frequency": 150}, "needs a unit"),
        ({"frequency": "400 GHz"}, "outside the fcc limits"),
        ({"frequency": "5 MHz", "standard": ["fcc", "ised"]}, "nerve-stimulation"),
        ({"standard": []}, "standard is missing"),
        ({"loss": "6.8 dB/100 m"}, "needs a length"),
        ({"loss": "-30 m x 1 dB/m"}, "above zero"),
        ({"loss": "30 m x 1 dB/0 m"}, "above zero"),
        ({"transmit": "1 min"}, "both transmit and pause"),
        ({"transmit": "0 s", "pause": "1 s"}, "longer than zero"),
        ({"transmit": "1 s", "pause": "1 s", "time_on": "50%"}, "give one of them"),
        ({"count": 0}, "whole number"),
        ({"reflection": 0.5}, "from 1"),
        ({"at": "0 m"}, "at least 1 mm"),
        ({"also": [{"frequency": "2 GHz", "eirp": "1 W", "dutty": "5%"}]}, "transmitter 2: .* did you mean duty"),
        ({"also": ["2 GHz"]}, "transmitter 2: give it as a mapping"),
        ({"also": [RADIO | {"gain": ["1 dBi", "2 dBi"]}]}, "only the first transmitter"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        compute_distance(**RADIO | changes)


def test_all_of_a_transmitters_faults_are_reported_at_once():
    with pytest.raises(InputError) as refusal:
        compute_distance("150", power="50", gain="3", duty="150%")
    assert [problem.message.split()[0] for problem in refusal.value.problems] == ["frequency", "power", "gain", "duty"]

"""The sum, the power chain and the geometry, against closed forms. These pin the faults that other tools have."""

import math

import numpy as np
import pytest

import mpezone
from mpezone.antennas.gain import gain_dbi
from tests.making import HEIGHT_M, ISOTROPIC, PANEL, antenna, lobe_db, msi, site, toward

FILES = {"panel.msi": msi("15 dBi", lobe_db(65), lobe_db(10, at_deg=6))}


def percent(antennas, points, **keys):
    return mpezone.compute_exposure(site(*antennas, files=FILES, model="far-field", **keys), points).uncontrolled


def point_source(eirp_w, distance_m, limit_w_m2=10):
    return pytest.approx(100 * eirp_w / (4 * math.pi * distance_m**2) / limit_w_m2, rel=1e-3)


def test_each_band_is_held_to_its_own_limit():
    both = site(antenna(mhz=150), antenna(mhz=900), antenna(mhz=2000))
    exposure = mpezone.compute_exposure(both, toward(2))
    density = 100 / (4 * math.pi * 4)
    assert exposure.shares("uncontrolled")[:, 0] == pytest.approx(100 * density / np.array([2, 6, 10]), rel=1e-4)
    assert exposure.uncontrolled == pytest.approx(100 * density * (1 / 2 + 1 / 6 + 1 / 10), rel=1e-4)
    assert exposure.controlled == pytest.approx(100 * density * (1 / 10 + 1 / 30 + 1 / 50), rel=1e-4)


def test_a_band_is_judged_at_its_strictest_frequency():
    assert percent([antenna(mhz="600-900")], toward(3)) == point_source(100, 3, 600 / 150)


def test_dbd_is_not_read_as_dbi():
    assert percent([antenna({"type": "isotropic", "gain": "10 dBd"})], toward(5)) == point_source(1000 * 1.6406, 5)


@pytest.mark.parametrize(("kind", "eirp_w"), [("erp", 164.06), ("eirp", 100), ("power", 100 * 10**1.7)])
def test_gain_is_not_applied_on_top_of_erp(kind, eirp_w):
    assert percent([antenna(PANEL, kind=kind)], toward(20)) == point_source(eirp_w, 20)


def test_the_whole_power_chain_and_reflection():
    chain = {"count": 4, "loss": "3 dB", "duty": "75%", "time_on": "50%"}
    found = percent([antenna(transmitter=chain)], toward(4), reflection=2.56)
    assert found == point_source(100 * 4 * 10**-0.3 * 0.75 * 0.5 * 2.56, 4)


def test_azimuth_runs_clockwise_from_north():
    bearings = np.arange(0, 360, 10)
    assert bearings[percent([antenna(PANEL, azimuth=70)], toward(30, bearings)).argmax()] == 70


def test_tilt_is_positive_downward_and_a_true_rotation():
    tilted = [antenna("panel.msi", downtilt=10)]
    assert percent(tilted, toward(30, 0, 16)) == point_source(100 * 10**1.5, 30)
    assert percent(tilted, toward(30, 0, -16)) < percent(tilted, toward(30, 0, 16)) / 100
    upright = [antenna("panel.msi")]
    assert percent(tilted, toward(30, 180, -4)) == pytest.approx(percent(upright, toward(30, 180, 6)), rel=1e-3)
    assert percent(tilted, toward(30, 90, 0)) == pytest.approx(percent(upright, toward(30, 90, 0)), rel=1e-3)


def test_both_cuts_are_reproduced_in_their_own_planes():
    pattern = site(antenna("panel.msi"), files=FILES).transmitters[0].patterns[0]
    bearings, downward = np.arange(-180, 180, 5), np.arange(-90, 91, 3)
    assert gain_dbi(pattern, bearings, 6) == pytest.approx(15 - lobe_db(65)(bearings), abs=0.01)
    assert gain_dbi(pattern, 0, downward) == pytest.approx(15 - lobe_db(10, 6)(downward), abs=0.01)


def test_below_an_antenna_the_horizontal_cut_does_not_add_its_loss():
    below = percent([antenna("panel.msi")], toward(10, [0, 90, 180], 89.99))
    assert below == point_source(100 * 10 ** (1.5 - 2.5), 10)


@pytest.mark.parametrize(("averaging", "combine"), [("body", np.mean), ("peak", np.max)])
def test_a_standing_person_is_twenty_heights(averaging, combine):
    squared = 3**2 + (2.5 - np.arange(1, 21) / 10) ** 2
    found = mpezone.compute_exposure(site(antenna(), averaging=averaging), [[3, 0, HEIGHT_M - 2.5]], standing=True)
    assert found.uncontrolled == pytest.approx(combine(100 * 100 / (4 * np.pi * squared) / 10), rel=1e-4)


def test_a_transmitter_that_is_off_adds_nothing_and_a_proposed_one_counts():
    assert percent([antenna(status="off"), antenna(status="proposed")], toward(2)) == point_source(100, 2)


@pytest.mark.parametrize("points", [[[0, 0]], [[0, 0, math.nan]], [["a", 0, 0]], [[0, 0, 1e12]], np.zeros((2, 2, 3))])
def test_bad_points_are_refused(points):
    with pytest.raises(mpezone.InputError):
        mpezone.compute_exposure(site(antenna(ISOTROPIC)), points)


def test_no_points_give_no_values():
    assert mpezone.compute_exposure(site(antenna()), np.empty((0, 3))).controlled.shape == (0,)

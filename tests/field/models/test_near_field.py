"""The default model and the two classic ones. Agreement with NEC-2 is in tests/validation."""

import math
import subprocess
import sys

import numpy as np
import pytest

import mpezone
from mpezone.field.models.dipole import array_level, short_dipole_level
from mpezone.field.notes import model_notes
from tests.making import DIPOLE, DISH, HEIGHT_M, ISOTROPIC, OMNI, PANEL, YAGI, antenna, lobe_db, msi, site, toward

FILES = {
    "panel.msi": msi("17 dBi", lobe_db(65), lobe_db(7, at_deg=4, floor_db=20)),
    "dish.msi": msi("33 dBi", lobe_db(4, floor_db=35), lobe_db(4, floor_db=35)),
}
KINDS = {
    "dipole": antenna(DIPOLE, 150),
    "whip": antenna(DIPOLE, 27, length=1.2),
    "omni": antenna(OMNI, 450),
    "panel": antenna(PANEL, 1900, length=2.0, depth=0.15),
    "file": antenna("panel.msi", 1900),
    "wide band": antenna(PANEL, "1700-2700"),
    "yagi": antenna(YAGI, 900),
    "dish": antenna(DISH, 14250),
    "dish file": antenna("dish.msi", 5800),
}


def percent(one, points, **keys):
    return mpezone.compute_exposure(site(one, files=FILES, **keys), points).uncontrolled


def decibels(ratio):
    return 10 * np.log10(ratio)


def test_every_target_of_the_shared_references_is_met(shared):
    run = subprocess.run([sys.executable, shared / "nearfield" / "compare"], capture_output=True, text=True)
    assert "11 of 11 antennas on target" in run.stdout, run.stdout + run.stderr


@pytest.mark.parametrize("kind", KINDS)
def test_far_away_it_becomes_the_pattern(kind):
    bearing, down = np.meshgrid(np.arange(0, 360, 15), np.arange(-88, 89, 4))
    points = toward(20_000, bearing, down)
    near, far = (percent(KINDS[kind], points, model=model) for model in ("near-field", "far-field"))
    in_cuts = ((bearing % 180 == 0) if kind == "dish file" else np.ones(bearing.shape, bool)).ravel()
    assert np.abs(decibels(near / far)[in_cuts]).max() < 0.3


@pytest.mark.parametrize("model", ["near-field", "oet65", "far-field"])
@pytest.mark.parametrize("kind", KINDS)
def test_it_is_finite_and_positive_everywhere(kind, model):
    found = percent(KINDS[kind], toward(np.array([0, 1e-9, 1e-3, 0.05])[:, None], 0, [-90, 0, 45, 90]), model=model)
    assert np.isfinite(found).all()
    assert (found > 0).all()


def test_isotropic_stays_a_point_source():
    distances = np.array([0.01, 0.3, 5])
    found = percent(antenna(ISOTROPIC, length=2.0), toward(distances, 40, 30))
    assert found == pytest.approx(100 * 100 / (4 * np.pi * distances**2) / 10, rel=1e-4)


def test_the_power_through_a_cylinder_round_a_collinear_is_at_least_what_was_fed():
    heights = np.arange(-4, 4, 0.02)
    points = np.column_stack([np.full(len(heights), 0.6), 0 * heights, HEIGHT_M + heights])
    density = percent(antenna({"type": "omni", "gain": "10 dBi"}, 1800), points) / 10
    assert density.sum() * 0.02 * 2 * np.pi * 0.6 >= 100


def test_beside_a_half_wave_dipole_it_is_the_closed_form():
    """Broadside, 377 H is exactly the far-field value at any distance, and E is less (Balanis, section 8.2)."""
    distances = np.array([0.3, 0.6, 1.5, 4])
    found = percent(antenna(DIPOLE, 150, length=0.95), toward(distances))
    assert decibels(found / (100 * 164.06 / (4 * np.pi * distances**2) / 2)) == pytest.approx(0, abs=0.25)


def test_the_compiled_dipole_is_the_closed_form():
    across, along = np.random.default_rng(1).uniform([[0.1], [-3]], [[3], [3]], (2, 700))
    points = np.array([across * 0.6, across * 0.8, along])
    found = array_level(points, np.zeros((1, 3)), np.array([1j]), closest=0.01)
    assert found == pytest.approx(short_dipole_level(across, along, 0.5), rel=1e-3)


def test_a_short_whip_has_the_reactive_field_of_a_small_dipole():
    """Off its end, E² is 4 (1/(kr)² + 1/(kr)⁴) times the broadside far-field value (Balanis, section 4.2)."""
    kr = 2 * np.pi * 3 / (299.79 / 7)
    expected = 100 * 164.06 / (4 * np.pi * 9) * 4 * (kr**-2 + kr**-4) / (1800 / 49)
    assert 0 <= decibels(percent(antenna(DIPOLE, 7, length=1.0), toward(3, 0, 90)) / expected) < 1.5


def test_a_short_array_may_be_anywhere_in_its_case():
    middle = percent(antenna(PANEL, 2600), toward(0.5))
    points = toward(0.5) + np.array([[0, 0, -0.8], [0, 0, 0.8]])
    assert (percent(antenna(PANEL, 2600, length=2.6), points) > 0.8 * middle).all()


@pytest.mark.parametrize(
    ("pattern", "power", "mhz", "distance_m", "published_w_m2"),
    [
        (DISH, "87.10 W", 14250, 2, 200.23),
        (DISH, "87.10 W", 14250, 17.112, 200.23),
        (DISH, "87.10 W", 14250, 30, 200.23 * 17.112 / 30),
        (DISH, "87.10 W", 14250, 41.068, 85.86),
        (DISH, "87.10 W", 14250, 82.136, 85.86 / 4),
        ({"type": "dish", "gain": "49.2 dBi", "diameter": "2.4 m"}, "2.17 W", 14200, 0, 1.92),
        ({"type": "dish", "gain": "49.2 dBi", "diameter": "2.4 m"}, "2.17 W", 14200, 68.2, 1.25),
    ],
)
@pytest.mark.parametrize("model", ["near-field", "oet65"])
def test_published_dishes(pattern, power, mhz, distance_m, published_w_m2, model):
    found = percent(
        antenna(pattern, mhz, power, downtilt=-20, tilt_sign="known"), toward(distance_m, 0, -20), model=model
    )
    assert found / 10 == pytest.approx(published_w_m2, rel=0.005)


def test_a_dish_steps_up_at_the_far_field_and_is_strongest_at_its_feed():
    before, after, feed = percent(antenna(DISH, 14250, "87.10 W"), toward([41.0, 41.1, 0.45])) / 10
    assert before == pytest.approx(200.23 * 17.112 / 41, rel=0.005)
    assert after > before
    assert feed > 4 * 87.1 / (math.pi * 0.15**2)  # all of the power passes within 15 cm of the axis there


def test_a_dishs_beam_is_as_wide_as_the_dish_and_20_db_down_a_diameter_away():
    axis, rim, beside = percent(antenna(DISH, 14250), toward(10) + np.array([[0, 0, 0], [0.6, 0, 0], [0, 0, 1.3]]))
    assert rim == pytest.approx(axis, rel=0.005)
    assert beside < axis / 100


def test_oet65_is_cylindrical_out_to_the_crossover_and_then_far_field():
    gain, near, far = 10**1.7, np.array([0.5, 1, 3, 6]), np.array([8, 30])  # the crossover is at 6.8 m
    one = antenna(PANEL, 1900, length=1.5)
    cylinder = 180 / 65 * 100 / (np.pi * near * 1.5)
    assert percent(one, toward(near), model="oet65") / 10 == pytest.approx(cylinder, rel=0.005)
    assert percent(one, toward(near, 30) + np.array([0, 0, 0.7]), model="oet65") / 10 == pytest.approx(
        cylinder, rel=0.02
    )
    assert percent(one, toward(far), model="oet65") / 10 == pytest.approx(100 * gain / (4 * np.pi * far**2), rel=0.005)


def cloud(seed, reach_m):
    random = np.random.default_rng(seed)
    return toward(random.uniform(0.5, reach_m, 4000), random.uniform(0, 360, 4000), random.uniform(-80, 80, 4000))


@pytest.mark.parametrize("model", ["near-field", "far-field", "oet65"])
def test_a_tilt_range_covers_every_tilt_in_it_and_no_more(model):
    points, ranged = cloud(2, 30), antenna(PANEL, 1900, length=1.5, electrical_tilt=[2, 12])
    for tilt in (2, 4.9, 7.3, 12):
        single = percent(antenna(PANEL, 1900, length=1.5, electrical_tilt=tilt), points, model=model)
        assert decibels(percent(ranged, points, model=model) / single).min() > -0.5
    above, inside = percent(ranged, toward(500, 0, [-1.5, 9]), model=model)
    assert inside == pytest.approx(100 * 100 * 10**1.7 / (4 * np.pi * 500**2) / 10, rel=0.02)
    assert decibels(above / inside) == pytest.approx(-3, abs=0.3)  # half a beamwidth above the highest tilt


def test_a_list_of_patterns_is_their_worst_case():
    points, patterns = cloud(3, 20), [PANEL, YAGI]
    each = [percent(antenna(pattern, 900), points) for pattern in patterns]
    assert percent(antenna(patterns, 900), points) == pytest.approx(np.max(each, axis=0), rel=1e-4)


@pytest.mark.parametrize("kind", ["panel", "yagi", "dish"])
@pytest.mark.parametrize(("turn_deg", "tilt_deg"), [(10, 0), (0, 3), (8, 2), (70, 1), (180, 0)])
def test_tolerances_cover_every_pointing(kind, turn_deg, tilt_deg):
    random, nominal = np.random.default_rng(4), KINDS[kind] | {"azimuth": 200, "downtilt": 5}
    points = np.vstack(
        [cloud(5, 25), toward(random.uniform(2, 80, 2000), *random.uniform([[190], [0]], [[210], [10]], (2, 2000)))]
    )
    covering = percent(nominal | {"azimuth_tolerance": turn_deg, "tilt_tolerance": tilt_deg}, points)
    for turn, tilt in [(-1, -1), (1, 1), (1, -1), (0, 0), *random.uniform(-1, 1, (3, 2))]:
        pointed = nominal | {"azimuth": float(200 + turn * turn_deg) % 360, "downtilt": float(5 + tilt * tilt_deg)}
        assert (covering >= percent(pointed, points) * 0.999).all()


def notes(*antennas, **keys):
    return " ".join(map(str, model_notes(site(*antennas, files=FILES, **keys))))


def test_derived_sizes_are_said():
    assert "Assumption: Antenna A1 (1.15 m): no length is given" in notes(antenna(PANEL, 1900))  # 50.8° λ / 7°
    assert 'derived from the gain. Give it as "depth".' in notes(KINDS["yagi"])
    assert "diameter is derived" in notes(KINDS["dish file"])
    assert notes(KINDS["panel"], KINDS["dish"], antenna(ISOTROPIC)) == ""


@pytest.mark.parametrize("model", ["far-field", "oet65"])
def test_a_classic_model_warns_of_a_zone_in_the_near_field(model):
    assert "Warning: Antenna A1 (50.71 m): the zone's edge lies inside the near field" in notes(
        KINDS["panel"], model=model
    )
    assert notes(antenna(ISOTROPIC), model=model) == ""


def test_a_point_source_warns_of_a_zone_in_the_reactive_near_field():
    assert "reactive near field" in notes(antenna(ISOTROPIC, 7))

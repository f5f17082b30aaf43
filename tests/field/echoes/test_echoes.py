"""Echoes and losses: closed forms, the NumPy twin, the bounds, and the properties that any echo model must have."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

import mpezone
from mpezone.assess.notes import input_notes
from mpezone.field.bounds import site_fields
from mpezone.field.exposure import exposure_at
from mpezone.field.reference.levels import reference_percent
from tests.making import HEIGHT_M, PANEL, antenna, random_antennas, roof, site

SEEDS = range(4)
FLOOR_M = HEIGHT_M - 2.5
MATERIALS = ["metal", "concrete", "brick", "glass"]


def wall(north_m, half_m=40, **keys):
    return {"name": "Screen", "line": [[-half_m, north_m], [half_m, north_m]], "base": 60, "top": 140} | keys


def percent(distance_m):
    """100 W from an isotropic source, against 10 W/m²."""
    return 100 * 100 / (4 * np.pi * distance_m**2) / 10


def turned(points, degrees):
    angle = np.radians(degrees)
    return (np.array(points, float) @ [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]).tolist()


def yard(seed, turn_deg=0, **keys):
    """Random antennas on a roof with a plant room, a parapet and a taller neighbour, all turned clockwise."""
    random, antennas = np.random.default_rng(seed), random_antennas(seed)
    for each in antennas:
        each |= {"position": turned(each["position"], turn_deg), "azimuth": (each["azimuth"] + turn_deg) % 360}

    def block(name, box, **more):
        outline = turned(shapely.box(*box).exterior.coords[:-1], turn_deg)
        return {"name": name, "outline": outline, "material": str(random.choice(MATERIALS)), **more}

    buildings = [
        block("Host", (-9, -9, 9, 9), height=FLOOR_M, roof_loss="6 dB"),
        block("Plant", (6, -3, 8.5, 3), base=FLOOR_M, height=FLOOR_M + 4, floors="none"),
        block("Flats", (-8, 11, 8, 20), height=FLOOR_M + 3, wall_loss="3 dB", roof_loss="10 dB"),
    ]
    parapet = {"line": turned([[-9, -9], [-9, 9]], turn_deg), "base": FLOOR_M, "top": FLOOR_M + 1.2}
    return site(*antennas, **{"reflection": "surfaces", "buildings": buildings, "walls": [parapet]} | keys)


def round_the_roof(seed, count):
    return np.random.default_rng(seed).uniform([-14, -14, FLOOR_M - 3], [14, 20, FLOOR_M + 6], (count, 3))


def test_a_metal_wall_adds_its_images_field_in_phase():
    one = site(antenna(), reflection="surfaces", walls=[wall(3)], ground_material="wood")
    north_m = np.array([2.5, 1.0, -2.0])
    points = np.column_stack([0 * north_m, north_m, 0 * north_m + HEIGHT_M])
    expected = (np.sqrt(percent(north_m)) + np.sqrt(percent(6 - north_m))) ** 2
    assert mpezone.compute_exposure(one, points).uncontrolled == pytest.approx(expected, rel=0.01)


def test_concrete_returns_fresnels_share_and_a_wall_shields_nothing():
    one = site(antenna(), reflection="surfaces", walls=[wall(3, material="concrete")], ground_material="wood")
    share = (5.24**0.5 - 1) / (5.24**0.5 + 1)  # ITU-R P.2040, at normal incidence
    before, behind = mpezone.compute_exposure(one, [[0, 2, HEIGHT_M], [0, 4, HEIGHT_M]]).uncontrolled
    assert before == pytest.approx((percent(2) ** 0.5 + share * percent(4) ** 0.5) ** 2, rel=0.02)
    assert behind == pytest.approx(percent(4), rel=0.02)


def test_the_corner_of_a_floor_and_a_wall_has_three_images():
    one = site(antenna(), reflection="surfaces", walls=[wall(3, base=FLOOR_M)], surfaces=[roof(FLOOR_M)])
    point = np.array([0, 1, FLOOR_M + 1])
    images = np.array([[0, y, z] for y in (0, 6) for z in (HEIGHT_M, 2 * FLOOR_M - HEIGHT_M)])
    expected = np.sqrt(percent(np.linalg.norm(images - point, axis=1))).sum() ** 2
    assert mpezone.compute_exposure(one, [point]).uncontrolled[0] == pytest.approx(expected, rel=0.01)


def test_a_margin_multiplies_every_level():
    points = round_the_roof(0, 200)
    plain, more = (mpezone.compute_exposure(yard(0, margin=f"{db} dB"), points).uncontrolled for db in (0, 3))
    assert more == pytest.approx(plain * 10**0.3, rel=1e-4)


@pytest.mark.parametrize("standing", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_kernel_gives_the_twins_values_in_the_open_and_behind_losses(seed, standing):
    one, points = yard(seed, standard="ised" if seed % 2 else "fcc"), round_the_roof(seed, 60 if standing else 400)
    for inside in (None, one.buildings[0], one.buildings[2]):
        found = exposure_at(one, points, standing=standing, inside=inside).uncontrolled
        expected = reference_percent(one, "uncontrolled", points, standing=standing, inside=inside)
        assert found == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("standing", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_point_in_a_box_is_outside_its_bounds(seed, standing):
    one, random, count = yard(seed, standard="ised" if seed % 2 else "fcc"), np.random.default_rng(seed), 800
    centres = round_the_roof(seed, count)
    halves = 10 ** random.uniform(-2.5, 0.3, (count, 1)) * random.uniform(0, 1, (count, 3))
    for inside in (None, one.buildings[2]):
        field = site_fields(one, "uncontrolled", standing=standing, inside=inside)[0]
        low, high = field.bound(np.hstack([centres, halves]), slack=np.full(count, 0.5)).range.T
        for _ in range(4):
            values = field.at(centres + halves * np.clip(random.uniform(-1.5, 1.5, (count, 3)), -1, 1))
            assert ((low * (1 - 1e-4) <= values) & (values <= high * (1 + 1e-4))).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wall_never_lowers_a_level(seed):
    one, points = yard(seed), round_the_roof(seed, 2000)
    for standing in (False, True):
        sites = replace(one, walls=()), one
        without, with_it = (mpezone.compute_exposure(each, points, standing=standing).uncontrolled for each in sites)
        assert (with_it >= without * (1 - 1e-5)).all()
        assert (with_it > without * 1.01).any()


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_no_point_outside_a_zone_is_over_and_turning_the_site_turns_the_zones(seed):
    one, points = yard(seed), round_the_roof(seed, 20_000)
    zones, others = (
        {each.surface: each.geometry for each in mpezone.compute_zones(which) if each.tier == "uncontrolled"}
        for which in (one, yard(seed, turn_deg=37))
    )
    is_over = mpezone.compute_exposure(one, points).uncontrolled > 100
    assert is_over.any()
    assert shapely.intersects_xy(zones[None], *points[is_over, :2].T).all()
    feet = points[shapely.contains_xy(one.buildings[0].outline - one.buildings[1].outline, *points[:, :2].T)]
    feet[:, 2] = FLOOR_M
    is_over = mpezone.compute_exposure(one, feet, standing=True).uncontrolled > 100
    assert shapely.intersects_xy(zones.get("Host", shapely.Point()), *feet[is_over, :2].T).all()
    for name, zone in zones.items():
        other = affinity.rotate(others[name], 37, origin=(0, 0))
        assert other.buffer(0.15).covers(zone)
        assert zone.buffer(0.15).covers(other)


def test_a_beam_on_a_wall_is_a_warning_under_a_factor_and_an_unknown_material_is_named():
    def notes(azimuth, **keys):
        return " ".join(map(str, input_notes(site(antenna(PANEL, azimuth=azimuth), walls=[wall(3, 5)], **keys))))

    assert "Antenna A1: the main beam strikes Screen inside its own zone" in notes(0, reflection=2.56)
    assert "strikes" not in notes(180, reflection=2.56) + notes(0, reflection="surfaces")
    assert "No material is stated for Ground and Screen" in notes(0, reflection="surfaces")


def test_the_full_wave_cases_beside_walls_and_on_roofs_are_on_target(shared):
    done = subprocess.run([sys.executable, shared / "roofs" / "compare"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_shares_power_downs_and_headroom_all_see_an_echo():
    """A person 1 m from the source and 1 m before a metal wall gets (1 + 1/3)² of the direct level."""
    spot = {"name": "Spot", "height": HEIGHT_M - 1, "outline": [[-0.01, 1], [0.01, 1], [0.01, 1.01], [-0.01, 1.01]]}
    keys = {"reflection": "surfaces", "averaging": "peak", "ground_material": "wood", "walls": [wall(2)]}
    echoing = site(antenna(), surfaces=[spot | {"material": "wood"}], **keys)
    least = percent(1) * (4 / 3) ** 2
    found = mpezone.compute_exposure(echoing, [[0, 1, HEIGHT_M - 1]], standing=True)
    assert least <= found.shares("uncontrolled").sum() == pytest.approx(found.uncontrolled[0])
    assert mpezone.compute_headroom(echoing, "A1", "Spot").power_factor <= 100 / least < 100 / percent(1)
    (down,) = mpezone.plan_work(echoing, surface="Spot", tier="uncontrolled").power_downs
    assert down.reduction_db >= 10 * np.log10(least / 100) > 0

"""The compiled kernel against the NumPy reference, and its bounds against its values."""

from dataclasses import replace

import numpy as np
import pytest

import mpezone
from mpezone.field.bounds import site_fields
from mpezone.field.reference.levels import reference_percent
from tests.making import HEIGHT_M, PANEL, antenna, random_antennas, roof, site, toward

SEEDS = range(8)
MODELS = ["near-field", "near-field", "oet65", "far-field"]


def random_site(seed, **keys):
    return site(*random_antennas(seed), model=MODELS[seed % 4], **keys)


def points_round(random, count):
    return random.normal(0, 1, (count, 3)) * 10 ** random.uniform(0, 2, (count, 1)) * [1, 1, 0.3] + [0, 0, HEIGHT_M]


@pytest.mark.parametrize("standing", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_kernel_gives_the_references_values(seed, standing):
    one = random_site(seed, standard=["fcc", "icnirp-2020"] if seed % 2 else "fcc")
    points = points_round(np.random.default_rng(seed), 1500)
    exposure = mpezone.compute_exposure(one, points, standing=standing)
    for tier in ("uncontrolled", "controlled"):
        assert exposure.percent(tier) == pytest.approx(
            reference_percent(one, tier, points, standing=standing), rel=1e-3
        )
        assert exposure.shares(tier).sum(axis=0) == pytest.approx(exposure.percent(tier), rel=1e-4)


def test_the_kernel_gives_the_references_values_on_vendors_patterns(shared):
    one = mpezone.load_site(shared / "cases" / "shared-roof.yaml")
    points = np.random.default_rng(0).uniform([-30, -20, 30], [30, 20, 36], (3000, 3))
    expected = reference_percent(one, "uncontrolled", points)
    assert mpezone.compute_exposure(one, points).uncontrolled == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("standing", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_point_in_a_box_is_outside_its_bounds(seed, standing):
    one, random, count = random_site(seed), np.random.default_rng(seed), 6000
    (field,) = site_fields(one, "uncontrolled", standing=standing)
    sources = field.sources_m[random.integers(len(field.sources_m), size=count)]
    centres = sources + random.normal(0, 1, (count, 3)) * 10 ** random.uniform(-1.5, 1.7, (count, 1))
    halves = 10 ** random.uniform(-3, 0.5, (count, 1)) * random.uniform(0, 1, (count, 3))
    outer = field.bound(np.hstack([centres, halves]), slack=np.full(count, 0.5))
    inner = field.bound(np.hstack([centres + halves / 2, halves / 2]), (outer, np.arange(count)), under=30, over=300)
    for _ in range(6):
        spots = centres + halves * np.clip(random.uniform(-0.3, 1.3, (count, 3)), 0, 1)
        values = mpezone.compute_exposure(one, spots, standing=standing).uncontrolled
        for low, high in (outer.range.T, inner.range.T):
            assert (values <= high * (1 + 1e-4)).all()
            assert (values >= low * (1 - 1e-4)).all()


@pytest.mark.parametrize("reflection", [2.56, "surfaces"])
@pytest.mark.parametrize("half_m", [0.1, 0.25, 0.3, 0.7, 1.5])
def test_a_body_that_is_bounded_in_layers_stays_within_its_bounds(half_m, reflection):
    """The sizes give layers of 2, 4, 5, 10 and 20 heights."""
    one, random = random_site(0, surfaces=[roof(97)], reflection=reflection), np.random.default_rng(0)
    (field,) = site_fields(one, "uncontrolled", standing=True)
    centres = np.column_stack([random.normal(0, 12, (3000, 2)), np.full(3000, 97.0)])
    low, high = field.bound(np.hstack([centres, np.tile([half_m, half_m, 0], (3000, 1))])).range.T
    for _ in range(6):
        spots = centres + np.clip(random.uniform(-1.5, 1.5, (3000, 3)), -1, 1) * [half_m, half_m, 0]
        values = mpezone.compute_exposure(one, spots, standing=True).uncontrolled
        assert (low * (1 - 1e-4) <= values).all()
        assert (values <= high * (1 + 1e-4)).all()


def test_bands_that_share_a_table_or_span_several_packs_are_all_summed():
    """A tolerance on tilt gives each band terms that are zero at some elevations, so that packs are skipped."""
    bands = [{"frequency": f"{mhz} MHz", "power": f"{mhz / 50} W"} for mhz in (1800, 1800, 1850, 1900, 2100, 2150)]
    one, random = site(antenna(PANEL, length=1.5, tilt_tolerance=4) | {"transmitters": bands}), np.random.default_rng(0)
    (field,) = site_fields(one, "uncontrolled", standing=False)
    assert len(field.scene.layout.packs) > len(field.scene.layout.origins_m)
    centres = toward(random.uniform(0.5, 30, 6000), random.uniform(0, 360, 6000), random.uniform(-90, 90, 6000))
    halves = 10 ** random.uniform(-3, 0, (6000, 1)) * np.ones(3)
    spots = centres + halves * random.choice([-1, 1], (6000, 3))
    expected = reference_percent(one, "uncontrolled", spots)
    assert mpezone.compute_exposure(one, spots).uncontrolled == pytest.approx(expected, rel=1e-3)
    low, high = field.bound(np.hstack([centres, halves])).range.T
    assert (low * (1 - 1e-3) <= expected).all()
    assert (expected <= high * (1 + 1e-3)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_past_its_reach_a_field_is_under_the_limit(seed):
    one, random = random_site(seed), np.random.default_rng(seed)
    (field,) = site_fields(one, "uncontrolled", standing=False)
    ways = random.normal(0, 1, (20_000, 3)) * [1, 1, 0.1]
    points = ways / np.linalg.norm(ways, axis=1, keepdims=True) * (field.reach_m(100) + 7.2) + [0, 0, HEIGHT_M]
    assert mpezone.compute_exposure(one, points).uncontrolled.max() <= 100


@pytest.mark.parametrize("seed", SEEDS)
def test_more_power_or_one_more_transmitter_never_lowers_a_value(seed):
    one, points = random_site(seed), points_round(np.random.default_rng(seed), 3000)
    first, *others = one.antennas
    (transmitter,) = first.transmitters
    louder = replace(transmitter, power=replace(transmitter.power, watts=transmitter.power.watts * 1.2))
    without, before, after = (
        mpezone.compute_exposure(replace(one, antennas=(*extra, *others)), points).uncontrolled
        for extra in ([], [first], [replace(first, transmitters=(louder,))])
    )
    assert (without <= before).all()
    assert (before <= after).all()


def test_the_number_of_threads_changes_no_value(monkeypatch):
    one, points = random_site(0), points_round(np.random.default_rng(0), 12_000)
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("MPEZONE_THREADS", threads)
        found.append(mpezone.compute_exposure(one, points, standing=True).uncontrolled)
    assert (found[0] == found[1]).all()

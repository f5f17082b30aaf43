import numpy as np
import pytest

from mpezone import compute_exposure
from mpezone.assess.work.level_grid import FLOOR_PERCENT, Level, largest_sources, level_grid
from mpezone.field.exposure import exposure_at
from mpezone.standards.limit import TIERS
from tests.writers.sheet.sites import ball, free_space, mixed_roof, spots_on
from tests.writers.street import INSIDE, hillside, street


def read(grid, tier, spots):
    """By each square's own centre and size, whatever their order."""
    percents = np.full(len(spots), FLOOR_PERCENT)
    for depth in np.unique(grid.depths):
        size, chosen = grid.side_m / 2**depth, grid.depths == depth
        keys = [np.floor((xy[:, :2] - grid.corner_m) / size) @ [1, 1j] for xy in (grid.spots_m[chosen], spots)]
        table = dict(zip(keys[0], grid.percents[tier][chosen], strict=True))
        percents = np.maximum(percents, [table.get(key, 0) for key in keys[1]])
    return percents


@pytest.mark.parametrize("standard", ["fcc", "icnirp-2020"])
@pytest.mark.parametrize("name", ["Roof", "Ground", None])
@pytest.mark.parametrize("most", [1, 60, 2500])
def test_no_reading_is_under_the_true_percent_however_few_the_squares(standard, name, most):
    result = mixed_roof(standard)
    surface = name and result.site.surface(name)
    grid, spots = level_grid(result, surface, most), spots_on(result, surface, 6000)
    exposure = compute_exposure(result.site, spots, standing=name is not None)
    assert len(grid.depths) <= most
    assert (0.25**grid.depths).sum() == pytest.approx(1, abs=1e-12)
    assert exposure.uncontrolled.max() > 100
    for tier in TIERS:
        assert (read(grid, tier, spots) >= exposure.percent(tier)).all()


@pytest.mark.parametrize(
    ("make", "name"), [(street, INSIDE), (street, "Offices"), (hillside, "Ground"), (hillside, None)]
)
def test_no_reading_is_too_low_in_a_building_or_on_a_hillside(make, name):
    result = make()
    surface = name and result.site.surface(name)
    grid, spots = level_grid(result, surface, 800), spots_on(result, surface, 6000)
    exposure = exposure_at(result.site, spots, standing=name is not None, inside=surface and surface.inside_of)
    assert exposure.uncontrolled.max() > 100
    for tier in TIERS:
        assert (read(grid, tier, spots) >= exposure.percent(tier)).all()


@pytest.mark.parametrize("name", ["Roof", None])
def test_readings_follow_the_inverse_square_closely(name):
    result = free_space([ball("A", [3, -2], 11, 5)])
    grid = level_grid(result, name and result.site.surface(name), 30_000)
    spots = np.random.default_rng(2).uniform(-20, 20, (3000, 2))
    distances = np.hypot(*(spots - [3, -2]).T)
    true, readings = 100 * (5 / distances) ** 2, read(grid, "uncontrolled", spots)
    assert (readings >= true).all()
    assert (readings <= 1.25 * true + 2)[distances > 1.5].all()
    assert (readings <= 100)[distances > 5.2].all()


def test_a_level_with_no_zone_never_reads_as_over_the_limit():
    result = free_space([ball("A", [0.3, 0.4], 17, 4.99)])  # 5 m above a head: 99.6%
    grid = level_grid(result, result.site.surface("Roof"), 2000)
    assert result.zone("Roof", "uncontrolled").is_empty
    assert 99.6 <= grid.percents["uncontrolled"].max() <= 100


def test_the_largest_sources_add_up_their_transmitters():
    site = free_space([ball("A", [0, 0], 11, 1), ball("B", [0, 0], 11, 2), ball("C", [0, 0], 11, 2)]).site
    which, fractions = largest_sources(
        Level(site, site.surface("Roof")), np.array([[5.0, 0, 10]]), np.array([0, 1, 1]), 3
    )
    assert which[0, :2].tolist() == [1, 0]
    assert fractions[0] == pytest.approx([8 / 9, 1 / 9, 0], abs=1e-4)

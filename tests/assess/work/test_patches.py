"""The advice of a patch, followed to the letter, is checked against the level at exact points."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

from mpezone.assess.changes.what_if import with_powers
from mpezone.assess.compliance.categories import binding_tiers
from mpezone.assess.result import Result
from mpezone.assess.work.area import SPOT_RADIUS_M
from mpezone.assess.work.least_disruption import FACTORS, OFF
from mpezone.assess.work.level_grid import level_grid
from mpezone.assess.work.patches import plan_patches, site_sources
from mpezone.assess.work.stay import stay_period_min
from mpezone.field.exposure import exposure_at
from mpezone.site.structures import Wall
from mpezone.standards.limit import TIERS
from tests.writers.sheet.sites import ball, free_space, mixed_roof, spots_on
from tests.writers.street import INSIDE, hillside, street


@cache
def echoing_roof():
    """A metal screen stands across the first panel's beam."""
    screen = Wall("Screen", ((-1.0, -4.0), (-2.0, 3.0)), 10.0, 14.0, "metal")
    return Result(replace(mixed_roof().site, reflection="surfaces", walls=(screen,)))


def patch_of(grid, patches, spots):
    """Each spot's patch, or −1."""
    numbers = {tuple(cell): number for number, cell in enumerate(patches.cells.tolist())}
    cells = np.floor((spots[:, :2] - grid.corner_m) / patches.side_m).astype(int)
    return np.array([numbers.get(tuple(cell), -1) for cell in cells.tolist()])


def percent_at(site, surface, spots, tier):
    return exposure_at(site, spots, standing=surface is not None, inside=surface and surface.inside_of).percent(tier)


@pytest.mark.parametrize(
    ("make", "name", "most"),
    [
        (mixed_roof, "Roof", 300),
        (mixed_roof, "Roof", 1),
        (mixed_roof, None, 100),
        (lambda: mixed_roof("icnirp-1998"), "Roof", 100),  # the dish is judged by its peak, the others by their mean
        (echoing_roof, "Roof", 100),
        (street, INSIDE, 40),
        (hillside, "Ground", 100),
    ],
)
def test_the_advice_holds_for_a_person_a_step_from_any_tap(make, name, most):
    result = make()
    site, surface = result.site, name and result.site.surface(name)
    grid = level_grid(result, surface, 1500)
    patches, people = plan_patches(grid, most), spots_on(result, surface, 5000)
    turns = np.exp(2j * np.pi * np.random.default_rng(3).random(len(people)))
    taps = people[:, :2] + SPOT_RADIUS_M * np.column_stack([turns.real, turns.imag])
    if grid.level.area is not None:
        on_level = shapely.contains_xy(grid.level.area, *taps.T)
        people, taps = people[on_level], taps[on_level]
    numbers = patch_of(grid, patches, taps)
    assert 0 < len(patches.cells) <= most
    assert percent_at(site, surface, people, "uncontrolled").max() > 100
    for tier in TIERS:
        percents = percent_at(site, surface, people, tier)
        assert (percents[numbers < 0] <= 100).all()
        stays_min = patches.stays_min[tier][numbers]
        over = (numbers >= 0) & (percents > 100)
        assert (percents[over] * stays_min[over] <= 100 * stay_period_min(site, tier)).all()
        plans, plan_of = np.unique(patches.steps[tier][numbers[over]], axis=0, return_inverse=True)
        for index, steps in enumerate(plans):
            sources = zip(site_sources(site), steps, strict=True)
            lowered = with_powers(
                site, {each: FACTORS[step] for source, step in sources for each in source.transmitters}
            )
            for limit in binding_tiers(tier):
                assert percent_at(lowered, surface, people[over][plan_of == index], limit).max() <= 100


def test_the_advice_is_close_to_the_least_that_the_inverse_square_needs():
    result = free_space([ball("A", [0, 0], 11, 10), ball("Far", [19, 19], 11, 0.3)])
    grid = level_grid(result, result.site.surface("Roof"), 4000)
    patches = plan_patches(grid, 5000)
    near, on_top, clear = patch_of(grid, patches, np.array([[5.6, 0.1], [0.1, 0.1], [-15, 0]]))
    # A step nearer is 5.1 m away: 384% of the public limit, or 5.8 dB, and 77% of the occupational one.
    assert patches.steps["uncontrolled"][near].tolist() in ([6, 0], [7, 0])
    assert 0.8 <= patches.stays_min["uncontrolled"][near] / (stay_period_min(result.site, "uncontrolled") / 3.84) <= 1
    assert (patches.steps["controlled"][near].tolist(), patches.stays_min["controlled"][near]) == ([0, 0], np.inf)
    assert (patches.steps["controlled"][on_top].tolist(), patches.stays_min["controlled"][on_top]) == ([OFF, 0], 0)
    assert clear == -1

import math

import numpy as np
import pytest
import shapely

from mpezone import compute_exposure
from mpezone.assess.work.keep_out import keep_outs
from mpezone.standards.limit import TIERS
from tests.writers.sheet.sites import ball, free_space, mixed_roof, spots_on


def reaches(result, name="Roof", tier="uncontrolled"):
    found = keep_outs(result, name and result.site.surface(name))
    return {each.antenna.id: each.reaches[tier] for each in found if tier in each.reaches}


def assert_just_over(reach, expected):
    excess = np.subtract(reach, expected)
    assert ((excess >= -1e-9) & (excess <= 0.06)).all(), reach


@pytest.mark.parametrize("name", ["Roof", None])
@pytest.mark.parametrize("bearing", [{}, {"azimuth": 37}])
def test_a_ball_reaches_its_radius_every_way(name, bearing):
    result = free_space([ball("A", [2, 1], 11, 5, **bearing)])
    assert_just_over(reaches(result, name)["A"], 5)
    assert_just_over(reaches(result, name, "controlled")["A"], math.sqrt(5))


@pytest.mark.parametrize(("azimuth", "expected"), [(90, (1, 5, 5)), (270, (5, 5, 1)), (0, (5, 5, 5))])
def test_distances_turn_with_the_antenna_and_stop_at_the_edge(azimuth, expected):
    assert_just_over(reaches(free_space([ball("A", [19, 0], 11, 5, azimuth=azimuth)]))["A"], expected)


def test_a_zone_across_the_street_is_measured_from_the_antenna():
    result = free_space([ball("A", [-23, 0], 11, 5, azimuth=90)])
    front, beside, behind = reaches(result)["A"]
    assert_just_over((front, behind), (5, 0))
    assert 4 <= beside <= 4.1  # a 3-4-5 triangle


def test_an_antenna_far_from_every_zone_has_no_distances():
    result = free_space([ball("A", [0, 0], 11, 5), ball("High", [15, 15], 40, 2)])
    assert list(reaches(result)) == ["A"]
    assert list(reaches(result, None)) == ["A", "High"]
    assert not reaches(result, "Ground")


def test_antennas_that_are_over_the_limit_only_together_all_have_the_distance():
    result = free_space([ball(name, [0, 0], 15, 2.5) for name in "ABCD"])  # one ball of 5 m, 3 m above a head
    found = reaches(result)
    assert list(found) == list("ABCD")
    assert_just_over(list(found.values()), 4)


@pytest.mark.parametrize("name", ["Roof", None])
def test_a_weak_antenna_in_a_strong_ones_zone_gives_no_distance_that_ends_inside_it(name):
    result = free_space([ball("Strong", [0, 0], 11, 8), ball("Weak", [2, 0], 11, 0.01, azimuth=90)])
    assert_just_over(reaches(result, name)["Weak"], (6, math.sqrt(60), 10))


def test_at_any_height_each_antenna_on_a_mast_has_its_own_distance():
    found = reaches(free_space([ball("Top", [0, 0], 100, 8), ball("Low", [0, 0], 20, 2)]), None)
    assert_just_over(found["Top"], 8)
    assert_just_over(found["Low"], 2.01)  # the top one adds 1%


@pytest.mark.parametrize("name", ["Roof", "Ground", None])
def test_whoever_keeps_every_distance_is_under_the_limit_and_outside_the_zone(name):
    result = mixed_roof()
    surface = name and result.site.surface(name)
    found, spots = keep_outs(result, surface), spots_on(result, surface, 20_000)
    exposure = compute_exposure(result.site, spots, standing=name is not None)
    for tier in TIERS:
        over = spots[exposure.percent(tier) > 100, :2]
        points = np.vstack([over, shapely.get_coordinates(result.zone(name, tier).segmentize(0.05))])
        held = np.zeros(len(points), bool)
        for each in (each for each in found if tier in each.reaches):
            front, beside, behind = np.add(each.reaches[tier], 1e-6)
            offsets = (points - each.antenna.position_m) @ [1j, 1]  # north is real, so angles are bearings
            if each.antenna.azimuth_deg is None:
                held |= abs(offsets) <= front
            else:
                turned = offsets * np.exp(-1j * np.radians(each.antenna.azimuth_deg))
                held |= (turned.real <= front) & (turned.real >= -behind) & (abs(turned.imag) <= beside)
        assert len(over) > 50
        assert held.all()

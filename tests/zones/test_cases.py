"""A surface's highest level is taken no closer than 0.2 m to an antenna's case."""

import math

import numpy as np
import pytest
import shapely
from shapely import Point, affinity, box

import mpezone
from mpezone.site.model import GROUND
from mpezone.site.structures import Building
from mpezone.zones.cases import near_cases
from mpezone.zones.peaks import surface_peak
from mpezone.zones.site_zones import surface_zone
from tests.making import DISH, HEIGHT_M, PANEL, antenna, roof, site
from tests.zones.making import percent, points_round, radius_m, with_buildings, with_terrain

AT_20_CM = 100 * (radius_m(100) / 0.2) ** 2


def test_the_peak_beside_a_point_source_is_its_level_at_20_cm_and_the_zone_still_covers_it():
    one = site(antenna(), surfaces=[roof(HEIGHT_M - 1)], averaging="peak")
    peak = mpezone.compute_peaks(one)[0]
    assert AT_20_CM / 1.002 <= peak.percent <= AT_20_CM * 1.011
    assert math.hypot(*peak.position_m) == pytest.approx(0.2, abs=0.002)
    assert surface_zone(one, one.surfaces[0], "uncontrolled").contains(Point(0, 0))
    assert surface_peak(one, one.surfaces[0], "uncontrolled", clear_of_cases=False).percent > 10 * AT_20_CM


def test_the_same_holds_inside_a_building_and_on_terrain():
    one = site(antenna(), averaging="peak")
    hall = with_buildings(one, Building("Hall", box(-5, -5, 5, 5), HEIGHT_M + 5))
    hill = with_terrain(one, lambda x, y: HEIGHT_M - 1 + x / 4)
    for each, surface in ((hall, hall.insides[0]), (hill, GROUND)):
        assert AT_20_CM / 1.002 <= surface_peak(each, surface, "uncontrolled").percent <= AT_20_CM * 1.02
    assert near_cases(hall, hall.insides[0]).is_empty
    assert near_cases(hill, GROUND).area == pytest.approx(math.pi * 0.04, rel=0.01)


@pytest.mark.parametrize(("above_head_m", "margin_m"), [(-1, 0.2), (0.12, 0.16), (0.21, None)])
def test_the_region_is_the_case_and_what_is_left_of_20_cm(above_head_m, margin_m):
    panel = antenna(PANEL, 1900, azimuth=30, length=1.4, width=0.3, depth=0.1)
    one = site(panel, surfaces=[roof(HEIGHT_M - 0.7 - above_head_m - 2)])
    near = near_cases(one, one.surfaces[0])
    if margin_m is None:
        assert near.is_empty
    else:
        true = affinity.rotate(box(-0.15, -0.05, 0.15, 0.05), -30).buffer(margin_m, 256)
        assert true.buffer(1e-5).covers(near)
        assert near.buffer(0.002).covers(true)


def test_a_case_of_no_stated_size_is_as_large_as_its_aperture():
    one = site(antenna(DISH, 14250), surfaces=[roof(HEIGHT_M - 1)])
    assert near_cases(one, one.surfaces[0]).bounds == pytest.approx((-0.8, -0.2, 0.8, 0.2), abs=0.002)


def test_a_surface_that_lies_wholly_that_close_is_searched_whole():
    one = site(antenna(), surfaces=[roof(HEIGHT_M - 1, 0.1)], averaging="peak")
    assert mpezone.compute_peaks(one)[0].percent > 10 * AT_20_CM
    assert near_cases(one, one.surfaces[0]).is_empty


@pytest.mark.parametrize("seed", range(4))
def test_no_spot_further_from_a_tilted_case_is_over_the_peak(seed):
    random = np.random.default_rng(seed)
    aim = {"azimuth": random.uniform(0, 360), "downtilt": random.uniform(0, 15)}
    one = site(antenna(PANEL, 1900, length=1.4, depth=0.12, **aim), surfaces=[roof(HEIGHT_M - random.uniform(1, 2.7))])
    surface = one.surfaces[0]
    near, peak = near_cases(one, surface), surface_peak(one, surface, "uncontrolled")
    xy = points_round(near.buffer(0.003), (-1, -1, 1, 1), random, 3000)
    sampled = percent(
        one, "uncontrolled", xy[~shapely.intersects_xy(near.buffer(0.002), *xy.T)], surface.height_m
    ).max()
    assert sampled <= peak.percent <= sampled * 1.04

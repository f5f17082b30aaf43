"""The zones in layers: solids, and the heights up to which each spot is clear."""

import math

import numpy as np
import pytest
import shapely
from shapely import Point

import mpezone
from mpezone.standards.limit import TIERS
from mpezone.zones.solids import clear_heights, zone_solids
from tests.making import HEIGHT_M, antenna, random_antennas, site
from tests.zones.making import percent, radius_m, with_terrain


def test_under_a_sphere_the_contours_are_its_circles_at_round_heights():
    radius = radius_m(5000)
    found = [each for each in clear_heights(site(antenna(power="5000 W"))) if each.tier == "uncontrolled"]
    assert [each.height_m for each in found][:4] == [92, 94, 96, 98]
    for count, each in enumerate(found[:4], 1):
        so_far = shapely.union_all([one.geometry for one in found[:count]])
        circle = math.sqrt(radius**2 - (HEIGHT_M - each.height_m - 2) ** 2)
        assert so_far.covers(Point(0, 0).buffer(circle, 256))
        assert Point(0, 0).buffer(circle + 0.05, 256).covers(so_far)
    assert sum(each.geometry.area for each in found) == pytest.approx(
        shapely.union_all([e.geometry for e in found]).area
    )


def test_contours_are_round_in_feet_on_a_site_in_feet():
    heights_ft = [each.height_m / 0.3048 for each in clear_heights(site(antenna(power="5000 W"), units="ft"))]
    assert heights_ft[:3] == pytest.approx([75, 80, 85])


def test_the_solid_of_a_sphere_is_little_larger_than_it():
    slabs = zone_solids(site(antenna(power="5000 W")))["uncontrolled"]
    volume_m3 = sum(slab.geometry.area * (slab.z_max_m - slab.z_min_m) for slab in slabs)
    assert 1 < volume_m3 / (4 / 3 * math.pi * radius_m(5000) ** 3) < 1.15


def test_a_silent_site_has_no_layers_and_a_bad_step_is_refused():
    silent = site(antenna(status="off"))
    assert (clear_heights(silent), zone_solids(silent)) == ([], {"uncontrolled": [], "controlled": []})
    with pytest.raises(mpezone.InputError):
        clear_heights(site(antenna()), 0)


@pytest.mark.parametrize("seed", range(4))
def test_every_point_over_the_limit_is_in_the_solid_and_above_its_clear_height(seed):
    one, random = site(*random_antennas(seed), reflection=2.56), np.random.default_rng(seed)
    if seed % 2:
        one = with_terrain(one, lambda x, y: HEIGHT_M - 2 + 0.3 * x + np.sin(y))
    solids, contours = zone_solids(one), clear_heights(one)
    xy, z = random.normal(0, 5, (150_000, 2)), random.normal(HEIGHT_M, 1.5, 150_000)
    z = np.maximum(z, one.terrain.height_at(xy)) if one.terrain else z
    for tier in TIERS:
        is_over = percent(one, tier, xy, z, standing=False) > 100
        spots, heights_m = xy[is_over].T, z[is_over]
        assert is_over.any()
        in_solid, clear_m = np.zeros(len(heights_m), bool), np.full(len(heights_m), np.inf)
        for slab in solids[tier]:
            in_layer = (slab.z_min_m <= heights_m) & (heights_m <= slab.z_max_m)
            in_solid |= in_layer & shapely.intersects_xy(slab.geometry, *spots)
        for each in contours:
            if each.tier == tier:
                clear_m[shapely.intersects_xy(each.geometry, *spots)] = each.height_m
        assert in_solid.all()
        assert (clear_m < heights_m).all()

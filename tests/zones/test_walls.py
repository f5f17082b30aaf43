"""Elevations of the walls that a zone meets."""

import math

import numpy as np
import pytest
import shapely
from shapely import Point, affinity, box

from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS
from mpezone.zones.walls import elevation, wall_zones
from tests.making import HEIGHT_M, antenna, random_antennas, site
from tests.zones.making import percent, points_round, radius_m, with_buildings


@pytest.mark.parametrize("turn_deg", [0, 37, 200])
@pytest.mark.parametrize("clockwise", [False, True])
def test_a_sphere_meets_the_wall_that_faces_it_in_a_disc(turn_deg, clockwise):
    outline = affinity.rotate(box(4, -7, 14, 10, ccw=not clockwise), -turn_deg, origin=(0, 0))
    far = Building("Far", box(50, 50, 60, 60), HEIGHT_M + 20)
    one = with_buildings(site(antenna(power="5000 W")), Building("Flats", outline, HEIGHT_M + 20), far)
    (wall,) = wall_zones(one)
    assert (wall.building.name, wall.length_m) == ("Flats", pytest.approx(17))
    assert wall.facing_deg == pytest.approx((270 + turn_deg) % 360)
    assert np.hypot(*wall.positions_at(10)[0]) == pytest.approx(4)  # seen from the west, north is on the left
    for zone, eirp_w in ((wall.zones["uncontrolled"], 5000), (elevation(one, wall, "controlled", percent=10), 10_000)):
        radius = math.sqrt(radius_m(eirp_w) ** 2 - 16)
        assert zone.covers(Point(10, HEIGHT_M).buffer(radius, 256).intersection(box(0, 0, 16.999, 200)))
        assert Point(10, HEIGHT_M).buffer(radius + 0.05, 256).covers(zone)
    assert wall.zones["controlled"].is_empty


def test_a_round_courtyard_of_many_sides_is_a_few_walls():
    outline = box(-20, -20, 20, 20).difference(Point(0, 0).buffer(5, 500))
    walls = wall_zones(with_buildings(site(antenna(power="5000 W")), Building("Ring", outline, HEIGHT_M + 20)))
    assert len(walls) == 12
    area_m2 = sum(wall.zones["uncontrolled"].area for wall in walls)
    assert 0 <= area_m2 / (10 * math.pi) - 2 * math.sqrt(radius_m(5000) ** 2 - 25) <= 0.1


@pytest.mark.parametrize("seed", range(6))
def test_no_point_of_any_wall_is_over_the_limit_outside_its_elevation(seed):
    random = np.random.default_rng(seed)
    turns = np.sort(random.uniform(0, 2 * np.pi, 8 + 10 * seed))
    outline = shapely.Polygon(random.uniform(4, 7, (len(turns), 1)) * np.column_stack([np.cos(turns), np.sin(turns)]))
    building = Building("Star", outline, HEIGHT_M + 3, base_m=HEIGHT_M - 4)
    one = with_buildings(site(*random_antennas(seed), reflection=2.56), building)
    walls = wall_zones(one)
    assert walls
    for wall in walls:
        face = (0, wall.base_m, wall.length_m, wall.top_m)
        for tier in TIERS:
            spots = points_round(wall.zones[tier], face, random, 300)
            spots = spots[
                shapely.intersects_xy(box(*face), *spots.T) & ~shapely.intersects_xy(wall.zones[tier], *spots.T)
            ]
            assert percent(one, tier, wall.positions_at(spots[:, 0]), spots[:, 1], standing=False).max(initial=0) <= 100
    spots = shapely.line_interpolate_point(outline.exterior, random.random(20_000), normalized=True)
    z = random.uniform(building.base_m, building.height_m, len(spots))
    is_over = percent(one, "uncontrolled", shapely.get_coordinates(spots), z, standing=False) > 100
    assert shapely.dwithin(shapely.MultiLineString([wall.line_m for wall in walls]), spots[is_over], 1e-9).all()

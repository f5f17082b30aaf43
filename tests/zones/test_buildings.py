"""Zones and peaks inside buildings, and where buildings leave no room to stand."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Point, affinity, box

import mpezone
from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS
from mpezone.zones.peaks import surface_peak, top_floor_peak
from mpezone.zones.site_zones import surface_zone, zones_on
from mpezone.zones.standing import feet_heights, standing_area
from tests import making
from tests.making import HEIGHT_M, antenna, random_antennas, roof, site
from tests.zones.making import by_level, percent, points_round, radius_m, with_buildings

FLATS = Building("Flats", box(4, -10, 14, 10), HEIGHT_M + 20)


def beside_a_point_source(*buildings, **keys):
    return with_buildings(site(antenna(power="5000 W"), averaging="peak", **keys), *buildings)


def test_a_sphere_that_cuts_a_wall_has_its_cap_and_its_heights_inside():
    one, radius = beside_a_point_source(FLATS), radius_m(5000)
    zone = by_level(mpezone.compute_zones(one))["Flats (inside)", "uncontrolled"]
    cap, half_m = Point(0, 0).buffer(radius, 256).intersection(FLATS.outline), math.sqrt(radius**2 - 16)
    assert zone.geometry.covers(cap)
    assert Point(0, 0).buffer(radius + 0.05, 256).intersection(FLATS.outline).buffer(1e-9).covers(zone.geometry)
    assert 0 <= (HEIGHT_M - half_m - 2.0) - zone.z_min_m <= 0.05  # the head enters
    assert 0 <= zone.z_max_m - (HEIGHT_M + half_m - 0.1) <= 0.05  # the ankles leave

    peak, true = surface_peak(one, one.insides[0], "uncontrolled"), 100 * radius**2 / 16
    assert true <= peak.percent <= true * 1.011
    assert percent(one, "uncontrolled", [peak.position_m], peak.height_m) >= true / 1.011
    assert [each.surface for each in mpezone.compute_peaks(one)[::2]] == ["Flats", "Ground", "Flats (inside)"]


def test_only_listed_floors_count():
    floors_m = (0.0, HEIGHT_M - 12, HEIGHT_M - 5, HEIGHT_M + 3, HEIGHT_M + 9)
    one = beside_a_point_source(replace(FLATS, floors_m=floors_m))
    (zone,) = zones_on(one, one.insides)
    assert (zone.z_min_m, zone.z_max_m) == (HEIGHT_M - 5, HEIGHT_M + 3)
    assert 0 <= zone.geometry.bounds[2] - math.sqrt(radius_m(5000) ** 2 - 9) <= 0.05
    assert feet_heights(one, one.insides[0], [[4, 0]]) == [HEIGHT_M - 5]
    assert surface_peak(one, one.insides[0], "uncontrolled").height_m == HEIGHT_M - 5


def test_a_zone_that_ends_just_outside_a_wall_is_not_inside():
    outline = affinity.rotate(box(radius_m(5000) + 0.01, -10, 20, 10), 25, origin=(0, 0))
    one = beside_a_point_source(replace(FLATS, outline=outline))
    assert zones_on(one, one.insides) == []


def test_the_top_floor_is_where_a_head_touches_the_roof():
    own = Building("Own", box(-9, -9, 9, 9), HEIGHT_M - 3)
    peak, true = top_floor_peak(beside_a_point_source(own), own, "uncontrolled"), 100 * radius_m(5000) ** 2 / 9
    assert true <= peak.percent <= true * 1.011
    assert (peak.surface, peak.height_m) == ("Own (inside)", HEIGHT_M - 5)
    empty = replace(own, floors_m=())
    assert top_floor_peak(beside_a_point_source(empty), empty, "uncontrolled") is None


@pytest.mark.parametrize("seed", range(6))
def test_nobody_inside_is_over_the_limit_outside_the_zone_or_over_the_peak(seed):
    random = np.random.default_rng(seed)
    court = box(-14, -14, 14, 14).difference(
        affinity.rotate(box(-5.5, -5.5, 5.5, 5.5).union(box(-3, -8, 3, 8)), seed * 13)
    )
    building = Building("Court", court, HEIGHT_M + random.uniform(1, 8), base_m=HEIGHT_M - 12)
    if seed % 3 == 1:
        building = replace(building, floors_m=(HEIGHT_M - 7.2, HEIGHT_M - 4.2, HEIGHT_M - 1.2))
    if seed == 3:
        building = replace(building, wall_loss_db=3.0, roof_loss_db=10.0)
    keys = {"averaging": "peak"} if seed % 3 == 2 else {}
    one = with_buildings(site(*random_antennas(seed), reflection=4, **keys), building)
    zones, ranges_m = by_level(zones_on(one, one.insides)), np.array(building.feet_ranges_m)
    assert zones
    for tier in TIERS:
        zone = zones.get(("Court (inside)", tier))
        plan = zone.geometry if zone else MultiPolygon()
        windows = shapely.get_coordinates(shapely.segmentize(court, 0.1))
        xy = np.repeat(np.vstack([points_round(plan, court.bounds, random, 400), windows]), 12, axis=0)
        xy = xy[shapely.intersects_xy(court, *xy.T)]
        feet_m = random.uniform(*ranges_m[random.integers(len(ranges_m), size=len(xy))].T)
        percents = percent(one, tier, xy, feet_m, inside=building)
        is_over = percents > 100
        assert shapely.dwithin(plan, shapely.points(xy[is_over]), 1e-9).all()
        assert not is_over.any() or zone.z_min_m <= feet_m[is_over].min() <= feet_m[is_over].max() <= zone.z_max_m
        peak = surface_peak(one, one.insides[0], tier, clear_of_cases=False)
        found = percent(one, tier, [peak.position_m], peak.height_m, inside=building)[0]
        assert percents.max() <= peak.percent <= found * 1.011 + 0.001


def test_the_worst_height_at_a_window_is_level_with_the_antenna():
    one = with_buildings(site(antenna()), FLATS)
    assert feet_heights(one, one.insides[0], [[4, 0], [9, 3]]) == pytest.approx(HEIGHT_M - 1.05, abs=0.07)
    assert feet_heights(one, one.surface("Flats"), [[4, 0]]) == [HEIGHT_M + 20]


def test_nobody_stands_on_a_roof_or_the_ground_where_a_building_does():
    block = Building("Block", box(-9, -9, 9, 9), HEIGHT_M - 3)
    plant = Building("Plant", box(1, 1, 4, 4), HEIGHT_M + 1, base_m=HEIGHT_M - 3, floors_m=())
    one = beside_a_point_source(block, plant, surfaces=[roof(HEIGHT_M - 3, 9)])
    assert standing_area(one, one.surface("Block")).equals(block.outline.difference(plant.outline))
    assert not surface_zone(one, one.surface("Block"), "uncontrolled").intersects(Point(2, 2))
    assert surface_zone(one, one.surface("Roof"), "uncontrolled").contains(Point(2, 2))  # a plain surface is whole
    ground = surface_peak(one, one.surface("Ground"), "uncontrolled")
    assert not block.outline.buffer(-1e-6).contains(Point(ground.position_m))


@pytest.mark.parametrize(
    "other",
    [
        Building("Bridge", box(1, 1, 4, 4), 20, base_m=13),
        Building("Plinth", box(1, 1, 4, 4), 10.5, base_m=10, floors_m=()),
        Building("Twin", box(-9, -9, 9, 9), 10),
        Building("A little taller", box(1, 1, 4, 4), 11),
    ],
    ids=lambda other: other.name,
)
def test_no_spot_is_lost_that_is_not_judged_as_an_inside_or_filled(other):
    one = beside_a_point_source(Building("Block", box(-9, -9, 9, 9), 10), other)
    assert standing_area(one, one.surface("Block")).area == 18 * 18


def test_a_roof_that_a_tower_covers_has_no_zone_and_the_tower_has():
    podium = Building("Podium", FLATS.outline, HEIGHT_M - 1)
    one = beside_a_point_source(podium, FLATS)
    assert {zone.surface for zone in mpezone.compute_zones(one)} == {"Podium (inside)", "Flats (inside)", None}
    assert surface_peak(one, one.surface("Podium"), "uncontrolled").percent == 0


def test_a_mean_in_one_band_and_a_peak_in_another_add_up_though_no_point_is_over():
    """Canada averages below 3 GHz and takes the peak above. Here one source is at the head and one at the feet."""
    low_limit, high_limit = (0.02619 * mhz**0.6834 for mhz in (2000, 3500))  # RSS-102, W/m²
    heights_m = np.arange(1, 21) / 10
    low = 0.9 * 4 * np.pi * low_limit * 1.0**2  # 90% at 1 m
    high = 0.7 * 4 * np.pi * high_limit * 0.3**2  # 70% at 0.3 m
    assert 100 * (0.9 * np.mean(1 / (1 + (heights_m - 0.1) ** 2)) + 0.7) > 115
    sources = [
        making.antenna(mhz=2000, power=f"{low} W", position=[0, -1], height=50.1),
        making.antenna(mhz=3500, power=f"{high} W", position=[0, -0.3], height=52),
    ]
    deck = {"name": "Deck", "height": 50, "outline": [[-1, 0], [1, 0], [1, 1], [-1, 1]]}
    one = making.site(*sources, standard="ised", model="far-field", surfaces=[deck])
    assert mpezone.compute_exposure(one, [[0, 0, 50 + height] for height in heights_m]).uncontrolled.max() < 100
    assert "Deck" in {zone.surface for zone in mpezone.compute_zones(one)}

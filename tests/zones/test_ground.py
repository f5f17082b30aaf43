"""Zones, peaks, envelopes and sections on terrain."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from shapely import Point, box

import mpezone
from mpezone.site.model import GROUND
from mpezone.site.structures import Building
from mpezone.zones.ground import ground_ranges, lowest_level_m, terrain_gaps
from mpezone.zones.peaks import surface_peak
from mpezone.zones.site_zones import surface_zone, zones_on
from mpezone.zones.standing import feet_heights, standing_area
from tests.making import OMNI, PANEL, antenna, site
from tests.zones.making import by_level, percent, points_round, radius_m, with_buildings, with_terrain


def on_a_slope(rise, power_w=50_000, **keys):
    """A point source 8 m above ground that rises eastward."""
    return with_terrain(site(antenna(power=f"{power_w} W", height=8), averaging="peak"), lambda x, y: rise * x, **keys)


@cache
def hillside(seed):
    random = np.random.default_rng(seed)
    antennas = [
        antenna(PANEL, 1900, "300 W", height=7, azimuth=random.uniform(60, 120), downtilt=random.uniform(-4, 6)),
        antenna(OMNI, 100, "900 W", height=9, position=[-3, 2]),
    ]
    one = site(*antennas, reflection=2.56, averaging="peak" if seed % 2 else "body")
    return with_terrain(one, lambda x, y: 0.25 * x + 2 * np.sin(y / 7) + random.normal(0, 0.4, x.shape), half_m=80)


def with_gap(one, is_gap):
    terrain = one.terrain
    nodes = terrain.corner_m[0] + terrain.step_m * np.arange(len(terrain.heights_m))
    heights_m = np.where(is_gap(*np.meshgrid(nodes, nodes)), np.nan, terrain.heights_m)
    return replace(one, terrain=replace(terrain, heights_m=heights_m))


def test_the_ground_of_a_slope_cuts_a_sphere_in_an_ellipse():
    """The plane of the heads, z = 2 + x/2, lies 6/√1.25 m from the source. The ankles' is 1.9 m lower."""
    one, radius, cosine = on_a_slope(0.5), radius_m(50_000), 1 / math.sqrt(1.25)
    zones = by_level(mpezone.compute_zones(one))

    def ends_m(below_m):
        half_m = math.sqrt(radius**2 - (below_m * cosine) ** 2) * cosine
        return 0.4 * below_m - half_m, 0.4 * below_m + half_m

    west, south, east, _ = zones["Ground", "uncontrolled"].geometry.bounds
    assert 0 <= ends_m(6)[0] - west <= 0.1
    assert 0 <= east - ends_m(7.9)[1] <= 0.1
    assert 0 <= -south - math.sqrt(radius**2 - (6 * cosine) ** 2) <= 0.1
    assert zones["Ground", "uncontrolled"].z_min_m == pytest.approx(west / 2)
    assert 0 <= ends_m(8)[0] / 2 - zones[None, "uncontrolled"].z_min_m <= 0.1

    peak, true = surface_peak(one, GROUND, "uncontrolled"), 100 * (radius / (6 * cosine)) ** 2
    assert true <= peak.percent <= true * 1.011
    assert peak.height_m == pytest.approx(peak.position_m[0] / 2)
    assert terrain_gaps(one, zones.values()).is_empty
    assert lowest_level_m(one) == -30


def test_a_section_ends_at_the_ground_below_zero_too():
    cut = mpezone.compute_section(on_a_slope(0.5), (0, 0), 90)["uncontrolled"]
    true = Point(0, 8).buffer(radius_m(50_000), 256).intersection(shapely.Polygon([(-60, -30), (60, 30), (-60, 90)]))
    assert cut.covers(true)
    assert true.buffer(0.11).covers(cut)


def test_level_terrain_gives_the_zones_of_no_terrain():
    one = on_a_slope(0)
    for first, second in zip(
        mpezone.compute_zones(one), mpezone.compute_zones(replace(one, terrain=None)), strict=True
    ):
        assert shapely.hausdorff_distance(first.geometry, second.geometry) < 0.1
        assert (first.z_min_m, first.z_max_m) == pytest.approx((second.z_min_m, second.z_max_m), abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_no_point_on_or_above_a_hillside_is_over_the_limit_outside_its_zones(seed):
    one, random = hillside(seed), np.random.default_rng(seed)
    zones = by_level(mpezone.compute_zones(one))
    for tier in ("uncontrolled", "controlled"):
        ground, envelope = zones["Ground", tier], zones[None, tier]
        xy = points_round(ground.geometry, (-70, -70, 70, 70), random, 5000)
        percents = percent(one, tier, xy, one.terrain.height_at(xy))
        assert percents[~shapely.intersects_xy(ground.geometry, *xy.T)].max() <= 100
        peak = surface_peak(one, GROUND, tier)
        assert percents.max() <= peak.percent <= percent(one, tier, [peak.position_m], peak.height_m)[0] * 1.011

        xy = np.repeat(points_round(envelope.geometry, envelope.geometry.bounds, random, 1500), 30, axis=0)
        z = one.terrain.height_at(xy) + np.maximum(random.uniform(-2, 20, len(xy)), 0)
        is_over = percent(one, tier, xy, z, standing=False) > 100
        assert shapely.intersects_xy(envelope.geometry, *xy[is_over].T).all()
        assert envelope.z_min_m <= z[is_over].min() <= z[is_over].max() <= envelope.z_max_m


@pytest.mark.parametrize("seed", range(2))
def test_the_edge_on_a_hillside_is_within_the_tolerance(seed):
    one, turns = hillside(seed), np.linspace(0, 2 * np.pi, 48, endpoint=False)
    edge = surface_zone(one, GROUND, "uncontrolled").boundary
    xy = shapely.get_coordinates(shapely.line_interpolate_point(edge, np.linspace(0, 1, 150), normalized=True))
    disc = np.concatenate([reach * np.column_stack([np.cos(turns), np.sin(turns)]) for reach in (0.3, 0.6, 0.8, 1)])
    around = (xy[:, None] + np.maximum(0.05, 0.005 * np.hypot(*xy.T))[:, None, None] * disc).reshape(-1, 2)
    percents = percent(one, "uncontrolled", around, one.terrain.height_at(around))
    assert percents.reshape(len(xy), -1).max(axis=1).min() > 100


@pytest.mark.parametrize("seed", range(2))
def test_a_gap_in_the_data_loses_no_part_of_the_zone_and_is_named(seed):
    whole = hillside(seed)
    one = with_gap(whole, lambda x, y: (abs(x - 28) < 9) & (abs(y) < 9))
    zones = zones_on(one, [GROUND])
    assert zones[0].geometry.buffer(0.2).covers(surface_zone(whole, GROUND, "uncontrolled"))
    assert terrain_gaps(one, zones).equals(box(16, -12, 40, 12).intersection(zones[0].geometry))
    peak = surface_peak(one, GROUND, "uncontrolled")
    assert peak.percent >= surface_peak(whole, GROUND, "uncontrolled").percent / 1.011
    assert peak.percent <= percent(one, "uncontrolled", [peak.position_m], peak.height_m)[0] * 1.03
    assert np.isfinite(feet_heights(one, GROUND, [[28, 0], [0, 0], [500, 0]])).all()


def test_beyond_the_grid_the_ground_may_go_on_rising_or_falling():
    whole, small = (by_level(mpezone.compute_zones(on_a_slope(0.5, half_m=half_m))) for half_m in (60, 8))
    for level, zone in whole.items():
        assert small[level].geometry.buffer(0.1).covers(zone.geometry)
        assert small[level].z_min_m <= zone.z_min_m + 0.1
    envelope = small[None, "uncontrolled"]
    assert terrain_gaps(on_a_slope(0.5, half_m=8), [envelope]).equals(envelope.geometry.difference(box(-8, -8, 8, 8)))


def test_the_grounds_range_over_a_square_holds_its_height_and_no_more():
    one, random = with_gap(hillside(0), lambda x, y: abs(x + y) < 5), np.random.default_rng(0)
    centres, halves = random.uniform(-95, 95, (300, 2)), 10 ** random.uniform(-2, 1.2, (300, 1))
    steps = np.stack(np.meshgrid(*[np.linspace(-1, 1, 41)] * 2), axis=-1).reshape(-1, 2)
    sampled = one.terrain.range_at(centres[:, None] + halves[:, None] * steps).reshape(300, -1)
    low, high = ground_ranges(one, centres, halves).T
    assert (low <= sampled.min(axis=1) + 1e-9).all()
    assert (high >= sampled.max(axis=1) - 1e-9).all()
    on_grid = (np.abs(centres) + halves < 80).all(axis=1)
    assert (high - low <= np.ptp(sampled, axis=1) + 0.1 * halves[:, 0])[on_grid].all()


def test_the_envelope_reaches_a_floor_that_is_dug_into_the_hill():
    cellar = Building("Cellar", box(10, -2, 14, 2), 12, base_m=-12)
    one = with_buildings(on_a_slope(0.5), cellar)
    zones = by_level(mpezone.compute_zones(one))
    assert zones[None, "uncontrolled"].z_min_m <= 8 - math.sqrt(radius_m(50_000) ** 2 - 100)
    assert not zones["Ground", "uncontrolled"].geometry.intersects(Point(12, 0))
    stilts = with_buildings(on_a_slope(0.5), replace(cellar, base_m=6))
    assert standing_area(stilts, GROUND) is None

"""What holds for the zones of any site."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from shapely import affinity

import mpezone
from mpezone.zones.outline import outline
from mpezone.zones.search.cells import Cells
from mpezone.zones.site_zones import zones_on
from mpezone.zones.tolerance import Tolerance
from tests.making import HEIGHT_M, random_antennas, site

SEEDS = range(8)
L_SHAPE = [[-12, -12], [12, -12], [12, 3], [2, 3], [2, 12], [-12, 12]]


@cache
def random_site(seed):
    surfaces = [{"name": "Roof", "height": HEIGHT_M - 2, "outline": L_SHAPE}]
    keys = {"model": ["near-field", "near-field", "far-field", "oet65"][seed % 4], "surfaces": surfaces}
    keys |= {"averaging": "peak"} if seed % 3 == 2 else {}
    keys |= {"standard": ["fcc", "icnirp-2020"]} if seed == 5 else {}
    return site(*random_antennas(seed), reflection=2.56, **keys)


def by_level(zones):
    return {(zone.surface, zone.tier): zone for zone in zones}


@cache
def zones_of(seed):
    return by_level(mpezone.compute_zones(random_site(seed)))


def tolerance_m(one, xy):
    sources = np.array([antenna.position_m for antenna in one.antennas])
    return np.maximum(0.05, 0.005 * np.linalg.norm(xy[:, None] - sources, axis=2).min(axis=1))


def outside(geometry, random, count):
    """Points all along the edge, just outside it, and all round the site."""
    edge = shapely.get_coordinates(shapely.segmentize(geometry, geometry.length / count))
    xy = np.vstack([edge + random.normal(0, 0.001, edge.shape), random.uniform(-15, 15, (count, 2))])
    return xy[~shapely.intersects_xy(geometry, *xy.T)]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_point_outside_a_zone_is_over_the_limit(seed):
    one, random = random_site(seed), np.random.default_rng(seed)
    for tier in ("uncontrolled", "controlled"):
        zone = zones_of(seed).get(("Roof", tier))
        xy = outside(zone.geometry, random, 10_000) if zone else random.uniform(-12, 12, (10_000, 2))
        xy = xy[shapely.contains_xy(shapely.Polygon(L_SHAPE), *xy.T)]
        feet = np.column_stack([xy, np.full(len(xy), HEIGHT_M - 2)])
        assert mpezone.compute_exposure(one, feet, standing=True).percent(tier).max() <= 100

        envelope = zones_of(seed)[None, tier]
        xy, heights = outside(envelope.geometry, random, 1200), np.linspace(envelope.z_min_m, envelope.z_max_m, 300)
        beside = np.column_stack([np.repeat(xy, len(heights), axis=0), np.tile(heights, len(xy))])
        xy = random.uniform(*np.reshape(envelope.geometry.bounds, (2, 2)), (20_000, 2))
        beyond = np.column_stack([xy, random.choice([envelope.z_min_m, envelope.z_max_m], len(xy))])
        assert mpezone.compute_exposure(one, np.vstack([beside, beyond])).percent(tier).max() <= 100


@pytest.mark.parametrize("seed", SEEDS)
def test_every_point_of_an_edge_has_a_point_over_the_limit_within_the_tolerance(seed):
    one, turns = random_site(seed), np.linspace(0, 2 * np.pi, 48, endpoint=False)
    disc = np.concatenate([reach * np.column_stack([np.cos(turns), np.sin(turns)]) for reach in (0.3, 0.6, 0.8, 1)])
    zone = zones_of(seed)["Roof", "uncontrolled"]
    edge = zone.geometry.boundary.difference(shapely.Polygon(L_SHAPE).boundary.buffer(0.06))
    xy = shapely.get_coordinates(shapely.line_interpolate_point(edge, np.linspace(0, 1, 250), normalized=True))
    around = (xy[:, None] + tolerance_m(one, xy)[:, None, None] * disc).reshape(-1, 2)
    found = mpezone.compute_exposure(one, np.column_stack([around, np.full(len(around), zone.z_min_m)]), standing=True)
    assert found.uncontrolled.reshape(len(xy), -1).max(axis=1).min() > 100


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_the_envelope_is_within_the_tolerance_of_a_much_finer_one(seed):
    one = random_site(seed)
    for fine in zones_on(one, [None], tolerance_m=0.01):
        xy = shapely.get_coordinates(shapely.segmentize(zones_of(seed)[None, fine.tier].geometry, 0.1))
        assert (shapely.distance(fine.geometry, shapely.points(xy)) <= tolerance_m(one, xy)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_controlled_lies_inside_uncontrolled_and_all_is_valid(seed):
    zones = zones_of(seed)
    for (surface, _), zone in zones.items():
        assert zone.geometry.is_valid
        assert zone.geometry.geom_type == "MultiPolygon"
        assert zone.geometry.difference(zones[surface, "uncontrolled"].geometry).area < 1e-9


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_turning_and_moving_the_site_turns_and_moves_the_zones(seed):
    def moved(geometry):
        return affinity.translate(affinity.rotate(geometry, -37, origin=(0, 0)), 412.3, -95.7)

    one = random_site(seed)
    antennas = tuple(
        replace(each, position_m=moved(shapely.Point(each.position_m)).coords[0], azimuth_deg=each.azimuth_deg + 37)
        for each in one.antennas
    )
    roof, ground = one.surfaces
    other = replace(one, antennas=antennas, surfaces=(replace(roof, outline=moved(roof.outline)), ground))
    found = by_level(mpezone.compute_zones(other))
    assert found.keys() == zones_of(seed).keys()
    for level, zone in zones_of(seed).items():
        for first, second in (
            (moved(zone.geometry), found[level].geometry),
            (found[level].geometry, moved(zone.geometry)),
        ):
            xy = shapely.get_coordinates(first)
            assert (shapely.distance(second, shapely.points(xy)) <= tolerance_m(other, xy)).all()


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_the_order_of_antennas_changes_nothing(seed):
    one = random_site(seed)
    assert by_level(mpezone.compute_zones(replace(one, antennas=one.antennas[::-1]))) == zones_of(seed)


@pytest.mark.parametrize("seed", range(60))
def test_an_outline_covers_its_cells_and_stays_within_their_room(seed):
    random = np.random.default_rng(seed)
    filled = random.random((24, 24)) < random.uniform(0.1, 0.9)
    squares, room = np.column_stack([np.argwhere(filled) * 4, np.full(filled.sum(), 4)]), random.uniform(0, 9)
    cells = shapely.union_all(shapely.box(*squares[:, :2].T, *(squares[:, :2] + 4).T))
    found = outline(
        Cells(np.zeros(2), 1.0, Tolerance(30.0, 0.0, np.zeros((1, 2))), squares, np.full((len(squares), 4), room))
    )
    assert found.is_valid
    assert cells.difference(found).area < 1e-9
    assert cells.buffer(room + 0.1).covers(found.boundary)

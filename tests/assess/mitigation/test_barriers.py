"""Barriers round made-up zones, proved by geometry that shares no code with the planner."""

import numpy as np
import pytest
import shapely
from shapely import MultiLineString, MultiPolygon, Point, Polygon, affinity, box

from mpezone.assess.mitigation.barriers import MARGIN_M, area_to_close, barrier_lines
from mpezone.assess.mitigation.existing_barriers import check_barriers
from mpezone.assess.mitigation.floor import Floor
from mpezone.site.model import Barrier
from mpezone.zones.outline import polygons_of

ROOF = box(-15, -10, 15, 10)
OUTLINES = [
    ROOF,
    ROOF - box(-4, -2, 4, 4),
    ROOF - box(2, 0, 20, 20),
    ROOF - box(-6, -3, 6, 20),
    Point(0, 0).buffer(12),
    MultiPolygon([box(-15, -10, -1, 10), box(1, -10, 15, 10)]),
    Polygon([(-15, -9), (13, -10), (9, 2), (14, 9), (-3, 6), (-12, 10)]),
    None,
]


def floor_of(outline, *doors):
    return Floor(outline, MultiLineString() if outline is None else outline.boundary, doors)


def plan(zone, outline=ROOF, *doors):
    floor = floor_of(outline, *doors)
    closed = area_to_close(floor.clip(zone), floor)
    return closed, barrier_lines(closed, floor)


def made_up(seed):
    """A turned outline, up to six lobes, rings and discs on it, and a door."""
    rng = np.random.default_rng(seed)
    outline, blobs = OUTLINES[seed % len(OUTLINES)], []
    if outline is not None:
        outline = affinity.rotate(outline, rng.choice([0, rng.uniform(0, 90)]), origin=(0, 0))
    for _ in range(rng.integers(1, 7)):
        blob = Point(0, 0).buffer(1) - Point(0, 0).buffer(rng.choice([0, 0, 0.7]))
        blob = affinity.rotate(affinity.scale(blob, *np.exp(rng.uniform(-2, 2, 2))), rng.uniform(0, 180))
        blobs.append(affinity.translate(blob, rng.uniform(-12, 12), rng.uniform(-9, 9)))
    door = Point(rng.uniform(-15, 15), rng.uniform(-10, 10))
    floor = floor_of(outline, shapely.shortest_line(outline or door, door).coords[0])
    return floor.clip(shapely.union_all(blobs)), floor


@pytest.mark.parametrize("seed", [*range(40), 57, 118, 155])  # these have sides that nearly coincide with an edge
def test_nobody_reaches_a_zone_without_crossing_a_barrier(seed):
    zone, floor = made_up(seed)
    closed = area_to_close(zone, floor)
    lines, outline = barrier_lines(closed, floor), floor.outline or box(-99, -99, 99, 99)
    assert closed.is_valid
    assert closed.buffer(1e-6).covers(zone) or zone.is_empty
    assert outline.buffer(1e-5).covers(closed) or zone.is_empty

    # Cut the floor along the barriers. Every room that holds some of the zone lies wholly in the closed area.
    rooms = shapely.get_parts(outline - shapely.union_all(shapely.buffer(lines, 1e-4)) if lines else outline)
    assert all((room - closed).area < 1e-3 for room in rooms if room.intersects(zone))
    door = Point(floor.doors[0])
    assert not closed.dwithin(door, 1e-6) or zone.distance(door) < 2 * MARGIN_M
    for line in lines:
        assert line.is_closed or outline.boundary.dwithin(line.boundary.geoms, 1e-5).all()
        # The margin counts by foot: a zone beyond a gap in the floor may be nearer.
        nearest = shapely.shortest_line(line, zone)
        assert nearest.length >= MARGIN_M or not outline.buffer(1e-6).covers(nearest)
        assert np.hypot(*np.diff(line.coords, axis=0).T).min() > 0.02
    assert (
        sum(len(line.coords) - 1 for line in lines)
        <= 8 * len(zone.geoms) + 4 * shapely.get_num_interior_rings(zone.geoms).sum()
    )

    if lines and not closed.dwithin(door, 0.11):
        built = [Barrier(f"B{index}", "Roof", tuple(line.coords)) for index, line in enumerate(lines)]
        assert check_barriers(built, "controlled", zone, floor).holds or len(polygons_of(outline).geoms) > 1


def test_a_disc_gets_a_square_at_round_measurements():
    closed, (line,) = plan(Point(0.03, 0).buffer(1.5))
    assert line.is_closed
    assert closed.normalize().equals_exact(MultiPolygon([box(-2.0, -2.1, 2.1, 2.1)]).normalize(), 1e-6)


def test_barriers_end_at_the_roof_s_edge():
    _, (corner,) = plan(Point(14, 9).buffer(2))
    _, (across,) = plan(box(12, -10, 15, 10))
    assert len(corner.coords) <= 3
    assert across.equals_exact(shapely.LineString([(11.4, 10), (11.4, -10)]), 1e-6)


@pytest.mark.parametrize(("apart_m", "barriers"), [(3.0, 1), (3.9, 1), (12.0, 2)])
def test_close_zones_share_a_barrier(apart_m, barriers):
    assert len(plan(Point(-6, 0).buffer(1) | Point(apart_m - 6, 0).buffer(1))[1]) == barriers


def test_a_slanting_lobe_closes_little_more_than_it_must():
    lobe = affinity.rotate(affinity.scale(Point(0, 0).buffer(1), 9, 1.5), 40)
    closed, (line,) = plan(lobe)
    assert len(line.coords) - 1 <= 6
    assert closed.area <= 4 / np.pi * lobe.buffer(0.6).area


def test_a_ring_is_closed_whole_unless_a_door_opens_into_it():
    ring = Point(0, 0).buffer(8) - Point(0, 0).buffer(5)
    assert plan(ring)[0].covers(Point(0, 0))
    assert not plan(ring, ROOF, (0.0, 0.0))[0].intersects(Point(0, 0))


def test_a_roof_that_is_nearly_all_zone_needs_no_barrier():
    closed, lines = plan(box(-15, -10, 14.2, 10))
    assert (closed.area, lines) == (pytest.approx(ROOF.area), [])


def test_a_search_that_loses_floor_is_overruled(monkeypatch):
    monkeypatch.setattr("mpezone.assess.mitigation.barriers._Search.tidy", lambda search, closed: MultiPolygon())
    assert plan(Point(0, 0).buffer(2))[0].covers(Point(0, 0).buffer(2 + MARGIN_M))

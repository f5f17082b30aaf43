import pytest
from shapely import MultiLineString, MultiPolygon, Point, box

from mpezone.assess.mitigation.existing_barriers import check_barriers
from mpezone.assess.mitigation.floor import Floor
from mpezone.site.model import Barrier
from mpezone.writers.text.plan import barrier_check_text

ROOF = box(-15, -10, 15, 10)
ZONE = MultiPolygon([box(10, -1, 12, 1)])
RING = [(9, -2), (13, -2), (13, 2), (9, 2), (9, -2)]


def check(*lines, doors=((-10, 0),), outline=ROOF, zone=ZONE, edges=None):
    edges = (MultiLineString() if outline is None else outline.boundary) if edges is None else edges
    barriers = [Barrier(f"Rail {index}", "Roof", tuple(line)) for index, line in enumerate(lines)]
    return check_barriers(barriers, "controlled", zone, Floor(outline, edges, tuple(doors)))


def summary(found):
    return barrier_check_text(found, "m")


@pytest.mark.parametrize(
    ("lines", "holds"),
    [
        ([RING], True),
        ([RING[::-1]], True),
        ([RING[:-1]], False),
        ([[*RING[:-1], (9, -1.75)]], True),
        ([[*RING[:-1], (9, -1.65)]], False),
        ([RING[:3], RING[2:]], True),
        ([[(8, -10), (8, 10)]], True),
        ([[(8, -10.4), (8, 9.75)]], True),
        ([[(8, -10), (8, 9.65)]], False),
        ([[(8, -10), (8, 0)], [(8.2, 0), (8.2, 10)]], True),
        ([[(8, -10), (8, 1)], [(8.5, -1), (8.5, 10)]], False),
        ([[(13, -10), (13, 10)]], False),
        ([[(x - 8, y) for x, y in RING]], False),
    ],
)
def test_a_barrier_holds_only_without_a_gap_to_pass(lines, holds):
    found = check(*lines)
    assert found.holds == holds
    assert found.outside.area == pytest.approx(0 if holds else 4)


def test_the_part_that_has_outgrown_the_barrier_is_given():
    found = check([(10.5, -10), (10.5, 10)])
    assert found.outside.area == pytest.approx(1.0, abs=1e-3)
    assert "reaches past the barrier" in summary(found)


def test_a_barrier_is_not_blamed_for_a_zone_elsewhere():
    found = check(RING, zone=MultiPolygon([*ZONE.geoms, box(-1, -1, 1, 1)]))
    assert not found.holds
    assert "another part that is not: a person can walk into it at (0.00, 0.00)" in summary(found)


def test_the_room_to_spare_is_given():
    assert "1.00 m to spare" in summary(check(RING))


def test_a_second_door_behind_the_barrier_defeats_it():
    assert not check([(8, -10), (8, 10)], doors=[(-10, 0), (15, 5)]).holds
    assert not check(RING, doors=[(-10, 0), (9.2, 0)]).holds


def test_an_edge_that_people_can_step_over_defeats_it():
    assert not check([(8, -10), (8, 10)], edges=ROOF.boundary - Point(15, 0).buffer(2)).holds


def test_without_a_door_the_guess_is_stated():
    found = check([(8, -10), (8, 10)], doors=())
    assert found.holds
    assert "No door is named" in summary(found)
    assert not check([(-1, -10), (-1, 10)], doors=()).holds
    assert not check([(0, -10), (0, 10)], doors=()).holds
    assert "No door" not in summary(check(RING, doors=()))


def test_on_the_ground_only_a_ring_holds_and_a_gate_is_part_of_it():
    assert check(RING, outline=None, doors=[(9, 0)]).holds
    assert not check([(8, -500), (8, 500)], outline=None).holds


def test_a_barrier_with_no_zone_holds():
    found = check(RING[:2], zone=MultiPolygon())
    assert found.holds
    assert "no area over" in summary(found)

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq
from shapely import Point, affinity, box

import mpezone
from mpezone.assess.mitigation.signs import SPACING_M
from mpezone.assess.result import Result
from mpezone.site.model import Barrier
from mpezone.writers.text.plan import action_texts, datum_text, plan_summary, sign_location
from mpezone.writers.text.signs import sign_wording

SITES = Path(__file__).resolve().parents[3] / "sites"
DOOR = {"name": "Roof door", "position": [-14, -9], "surface": "Roof"}


def planned(c, access, radius_m, limit_w_m2, position=(3, 0), above_m=3, **keys):
    """A roof with one round zone of that radius for that limit."""
    antenna = c.source("A", position, 100 + above_m, c.eirp_for(100, radius_m, above_m, limit_w_m2), "Blue")
    return Result(c.site(antenna, **{"surfaces": [c.roof(access)], "places": [DOOR], **keys}))


def words(plan, start):
    return {sign_wording(sign.face).signal_word for sign in plan.signs if sign_location(sign).startswith(start)}


def assert_safe_outside_the_barriers(result):
    """Recompute the field on the open floor and along every barrier."""
    site, rng = result.site, np.random.default_rng(1)
    for surface in site.surfaces:
        for tier in ("uncontrolled", "controlled")[surface.access == "controlled" :]:
            areas = [each for each in result.plan.closed_areas if (each.surface, each.tier) == (surface.name, tier)]
            outer = [each for each in result.plan.barriers if each.category < 4]
            lines = [each.line for each in outer if (each.surface, each.tier) == (surface.name, tier)]
            outline = surface.outline or box(-20, -20, 20, 20)
            spots = rng.uniform(outline.bounds[:2], outline.bounds[2:], (3000, 2))
            open_floor = outline - areas[0].geometry if areas else outline
            spots = spots[shapely.contains_xy(open_floor, *spots.T)]
            spots = np.vstack([spots, shapely.get_coordinates(shapely.segmentize(lines, 0.1))])
            feet = np.column_stack([spots, np.full(len(spots), surface.height_m)])
            assert mpezone.compute_exposure(site, feet, standing=True).percent(tier).max(initial=0) <= 100


@pytest.mark.parametrize("name", ["dipole.yaml", "mast.yaml", "rooftop.yaml"])
def test_the_examples_are_safe_outside_their_barriers(name):
    assert_safe_outside_the_barriers(Result(mpezone.load_site(SITES / name)))


def test_the_shared_roof_is_safe_outside_its_barriers(shared):
    result = Result(mpezone.load_site(shared / "cases" / "shared-roof.yaml"))
    assert result.plan.barriers
    assert_safe_outside_the_barriers(result)
    assert not {each.id for each in result.plan.barriers} & {each.id for each in result.site.antennas}


def test_a_locked_roof_over_the_public_limit_needs_only_a_notice(closed_form):
    plan = planned(closed_form, "controlled", 2, 10).plan
    assert plan.barriers == ()
    assert [(sign_location(sign), sign_wording(sign.face).signal_word) for sign in plan.signs] == [
        ("At Roof door", "NOTICE")
    ]
    assert any("trained" in line for line in sign_wording(plan.signs[0].face).instructions)


def test_a_public_roof_gets_an_outer_and_an_inner_barrier(closed_form):
    result = planned(closed_form, "public", 1.5, 50, contact="555 0100")
    plan = result.plan
    assert [each.tier for each in plan.barriers] == ["uncontrolled", "controlled"]
    assert [words(plan, start) for start in ("On barrier B1", "On barrier B2", "At Roof")] == [
        {"NOTICE"},
        {"CAUTION"},
        {"NOTICE"},
    ]
    assert {(sign.face.contact, "Blue" in sign_wording(sign.face).source) for sign in plan.signs} == {
        ("555 0100", True)
    }
    assert sorted(name for order in plan.schedule for name in order.sign_ids) == sorted(sign.id for sign in plan.signs)
    assert_safe_outside_the_barriers(result)


def test_category_4_has_its_own_boundary_and_only_that_bears_a_warning(closed_form):
    c = closed_form
    strong, weak = (
        c.source("S", (-9, 0), 102.2, c.eirp_for(1500, 0, 2.2, 50)),
        c.source("W", (9, 0), 102.5, c.eirp_for(200, 0, 2.5, 50)),
    )
    plan = Result(c.site(strong, weak, surfaces=[c.roof()], places=[DOOR])).plan
    on_barriers = {
        (sign.position_m[0] > 0, sign_wording(sign.face).signal_word)
        for sign in plan.signs
        if "barrier" in sign_location(sign)
    }
    assert on_barriers == {(False, "WARNING"), (False, "CAUTION"), (True, "CAUTION")}
    (inner,) = [each for each in plan.barriers if each.category == 4]
    assert words(plan, f"On barrier {inner.id}") == {"WARNING"}
    eirp_w = c.eirp_for(1500, 0, 2.2, 50)
    radius_m = brentq(lambda across_m: c.percent(eirp_w, across_m, 2.2, 50) - 1000, 0, 9)
    assert radius_m + 0.5 <= inner.line.distance(Point(-9, 0)) <= radius_m + 0.8
    assert words(plan, "At Roof door") == {"NOTICE"}
    assert "locked out" in action_texts(plan)[0]


def test_one_barrier_serves_both_tiers_where_their_zones_coincide(closed_form):
    c = closed_form
    plan = Result(c.site(c.source("A", (0, 0), 3, c.eirp_for(100, 2, 3, 1000), frequency="1 MHz"))).plan
    assert len(plan.barriers) == 1
    assert words(plan, "On barrier") == {"CAUTION"}


def test_signs_stand_on_the_barrier_and_never_far_apart(closed_form):
    c = closed_form
    plan = Result(c.site(c.source("A", (0, 0), 22, c.eirp_for(100, 25, 22, 10)))).plan
    (barrier,), signs = plan.barriers, shapely.multipoints([sign.position_m for sign in plan.signs])
    assert barrier.line.buffer(1e-6).covers(signs)
    assert shapely.distance(signs, shapely.points(barrier.line.segmentize(0.2).coords)).max() <= SPACING_M / 2 + 1e-6
    assert "below antenna A" in datum_text(barrier.datum, "m")
    assert any("measure across the zone" in action for action in action_texts(plan))


@pytest.mark.parametrize("turn_deg", [0, 33, 200])
def test_a_tape_from_the_corner_finds_every_post(closed_form, turn_deg):
    outline = affinity.rotate(box(-15, -10, 15, 10), turn_deg)
    roof = closed_form.roof() | {"outline": outline.exterior.coords[:-1]}
    position = affinity.rotate(Point(10, 8.2), turn_deg, origin=(0, 0)).coords[0]
    (barrier,) = planned(closed_form, "controlled", 1.5, 50, position, surfaces=[roof], places=[]).plan.barriers
    datum, bearing = barrier.datum, math.radians(barrier.datum.bearing_deg)
    assert min(math.dist(datum.position_m, corner) for corner in outline.exterior.coords) < 1e-6
    for post in barrier.posts:
        x = datum.position_m[0] + post.along_m * math.sin(bearing) + post.left_m * math.sin(bearing - math.pi / 2)
        y = datum.position_m[1] + post.along_m * math.cos(bearing) + post.left_m * math.cos(bearing - math.pi / 2)
        assert (x, y) == pytest.approx(post.position_m)
        assert [10 * post.along_m, 10 * post.left_m] == pytest.approx(
            [round(10 * post.along_m), round(10 * post.left_m)], abs=1e-4
        )
    assert [post.at_edge for post in barrier.posts] == [True, False, False, True]
    assert not datum.through_zone
    if turn_deg == 0:
        assert (
            datum_text(datum, "m")
            == "from the north-east corner at (15.00, 10.00) m, along the edge that runs west (270°)"
        )


def test_a_barrier_does_not_end_where_the_roof_goes_on(closed_form):
    c = closed_form
    for height_m, closed in ((100.2, True), (90, False)):
        surfaces = [c.roof(), c.roof(name="Annex", height_m=height_m, bounds=(15, -10, 30, 10))]
        plan = planned(c, "controlled", 1.5, 50, (14, 0), surfaces=surfaces).plan
        assert next(each for each in plan.barriers if each.surface == "Roof").closed == closed
        assert any("another surface joins it" in action for action in action_texts(plan)) == closed


def test_a_door_in_the_zone_comes_first_and_places_are_named(closed_form):
    places = [DOOR | {"position": [3, 1]}, {"name": "Fan", "position": [3, -1], "surface": "Roof"}]
    plan = planned(closed_form, "controlled", 2, 50, places=places).plan
    assert action_texts(plan)[0].startswith("Roof door opens into the area over the occupational limit")
    assert any("work at Fan" in action for action in action_texts(plan))
    assert sign_wording(plan.signs[0].face).hazard.startswith("Beyond this point")


def test_a_place_cut_off_by_a_barrier_is_named(closed_form):
    surfaces = [closed_form.roof(bounds=(-15, -1, 15, 1))]
    places = [DOOR | {"position": [-15.3, 0]}, {"name": "Fan", "position": [14, 0], "surface": "Roof"}]
    plan = planned(closed_form, "controlled", 2, 50, (0, 0), surfaces=surfaces, places=places).plan
    assert any(action.startswith("The only way to Fan") for action in action_texts(plan))


def test_a_small_platform_is_closed_at_its_hatch(closed_form):
    plan = planned(closed_form, "controlled", 2, 50, surfaces=[closed_form.roof(bounds=(2, -1, 4, 1))], places=[]).plan
    assert (plan.barriers, plan.closed_areas[0].whole_surface, words(plan, "At each way in")) == ((), True, {"CAUTION"})
    assert plan_summary(plan).startswith("Close Roof")


def test_a_clear_site_needs_nothing_but_may_inform(closed_form):
    c = closed_form
    plan = Result(c.site(c.source("A", (0, 0), 110, 10), surfaces=[c.roof()], places=[DOOR])).plan
    assert (action_texts(plan), plan.barriers, words(plan, "")) == ([], (), {"INFORMATION"})
    assert "optional" in plan_summary(plan)


@pytest.mark.parametrize("access", ["public", "controlled"])
def test_a_plan_once_built_holds_until_the_power_rises(closed_form, access):
    first = planned(closed_form, access, 1.5, 50, (11, 0))
    built = tuple(Barrier(each.id, each.surface, tuple(each.line.coords), each.tier) for each in first.plan.barriers)
    again = Result(replace(first.site, barriers=built))
    assert [check.holds for check in again.plan.existing] == [True] * len({each.tier for each in built})
    assert again.plan.barriers == ()
    assert sorted(sign.face.category for sign in again.plan.signs) == sorted(
        sign.face.category for sign in first.plan.signs
    )
    assert (first.verdict.outcome, again.verdict.outcome) == ("can-be-mitigated", "mitigated")
    assert not again.verdict.complies

    stronger = Result(replace(planned(closed_form, access, 3.5, 50, (11, 0)).site, barriers=built))
    assert stronger.verdict.fails
    assert not any(check.holds for check in stronger.plan.existing)
    assert any(action.startswith("Do not rely on B1") for action in action_texts(stronger.plan))
    assert not {each.id for each in stronger.plan.barriers} & {each.name for each in built}
    assert_safe_outside_the_barriers(stronger)


def test_only_the_zone_that_no_barrier_holds_gets_a_new_one(closed_form):
    c = closed_form
    antennas = [c.source(name, (x, 0), 102.5, c.eirp_for(200, 0, 2.5, 50)) for name, x in (("W", -6), ("E", 12))]
    rail = {"name": "Rail", "surface": "Roof", "posts": [[8, -10], [8, 10]]}
    result = Result(c.site(*antennas, surfaces=[c.roof()], places=[DOOR], barriers=[rail]))
    (new,) = result.plan.barriers
    assert new.line.bounds[2] < 0
    assert words(result.plan, "On Rail") == {"CAUTION"}
    assert_safe_outside_the_barriers(result)

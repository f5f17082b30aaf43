"""The five outcomes, the conditions, and the clearance from a case."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import Point

import mpezone
from mpezone.assess.result import Result
from mpezone.errors import Note

DOOR = {"name": "Roof door", "position": [-14, -9], "surface": "Roof"}
DOUBT = Note("warning", "A column is not read: map it.", is_doubt=True)


def ring(half_m, **keys):
    corners = [[-half_m, -half_m], [half_m, -half_m], [half_m, half_m], [-half_m, half_m], [-half_m, -half_m]]
    return {"name": "Fence", "surface": "Roof", "posts": corners, **keys}


def with_zone(c, access, radius_m, limit_w_m2, **keys):
    """A roof with one round zone of that radius for that limit."""
    antenna = c.source("A", (0, 0), 103, c.eirp_for(100, radius_m, 3, limit_w_m2), "Blue")
    return c.site(antenna, **{"surfaces": [c.roof(access)], "places": [DOOR], **keys})


@pytest.mark.parametrize(
    ("limit_w_m2", "keys", "outcome", "in_doubt"),
    [
        (10, {}, "complies", "unconfirmed"),
        (50, {"barriers": [ring(2.2)]}, "mitigated", "unconfirmed"),
        (50, {"barriers": [ring(1.9)]}, "can-be-mitigated", "can-be-mitigated"),
        (50, {}, "can-be-mitigated", "can-be-mitigated"),
        (50, {"places": [DOOR | {"position": [1, 0]}]}, "needs-redesign", "needs-redesign"),
    ],
)
def test_the_outcome_follows_zones_barriers_and_doubts(closed_form, limit_w_m2, keys, outcome, in_doubt):
    site = with_zone(closed_form, "controlled", 2, limit_w_m2, **keys)
    verdict, doubted = mpezone.check_site(site), mpezone.check_site(replace(site, notes=(DOUBT,)))
    assert (verdict.outcome, doubted.outcome) == (outcome, in_doubt)
    assert verdict.complies == doubted.complies == (outcome == "complies")
    assert (verdict.passes, doubted.passes) == (outcome in ("complies", "mitigated"), False)
    assert verdict.headline.lower().startswith(outcome.replace("-", " "))
    assert doubted.doubts == (DOUBT,)


def test_a_warning_that_is_no_doubt_leaves_a_pass_alone(closed_form):
    site = with_zone(closed_form, "controlled", 2, 10)
    assert mpezone.check_site(replace(site, notes=(Note("warning", "Odd."),))).outcome == "complies"


def test_one_fence_holds_both_zones_on_condition_that_nobody_crosses_it(closed_form):
    verdict = mpezone.check_site(with_zone(closed_form, "public", 1, 50, barriers=[ring(8)]))
    assert verdict.outcome == "mitigated"
    assert any(text.startswith("Not even trained workers cross Fence") for text in verdict.condition_texts)
    assert [each.category for each in verdict.plan.barriers] == [3]


def test_a_fence_that_ends_at_a_wall_holds_on_condition_that_no_door_opens_behind_it(closed_form):
    c = closed_form
    keys = {"buildings": [c.building("Hut", 2.9, (1, -9, 5, 9), access="none", floors="none")]}  # under the beam
    verdict = Result(c.site(c.source("A", (0, 0), 3, c.eirp_for(100, 3, 3, 10)), **keys)).verdict
    assert "check-doors" in [step.kind for step in verdict.plan.steps]
    after = mpezone.check_site(verdict.with_planned_barriers().site)
    assert after.outcome == "mitigated"
    assert "No door of Hut opens into the area behind the barriers on Ground." in after.condition_texts


def test_a_barrier_for_workers_does_not_hold_the_public(closed_form):
    site = with_zone(closed_form, "public", 1, 50, barriers=[ring(8, tier="controlled")])
    assert mpezone.check_site(site).outcome == "can-be-mitigated"


def test_a_balcony_that_lies_wholly_in_a_zone_needs_a_redesign(closed_form):
    site = with_zone(
        closed_form, "public", 3, 10, surfaces=[closed_form.roof("public", bounds=(-1, -1, 1, 1))], places=[]
    )
    assert mpezone.check_site(site).outcome == "needs-redesign"


@pytest.mark.parametrize("seed", range(8))
def test_the_planned_barriers_always_make_the_site_mitigated(closed_form, seed):
    c, random = closed_form, np.random.default_rng(seed)
    antennas = [
        c.source(f"A{index}", random.uniform([-6, -8], [14, 9]).round(2).tolist(), 102.3, random.uniform(150, 2500))
        for index in range(3)
    ]
    keys = {"places": [DOOR], "surfaces": [c.roof(("public", "controlled")[seed % 2])]}
    plant_room = c.building("Plant", 101.5, (2, 2, 6, 5), base=100, access="none", floors="none")
    verdict = Result(c.site(*antennas, **keys, buildings=[plant_room])).verdict
    assert verdict.outcome == "can-be-mitigated"
    after = verdict.with_planned_barriers()
    assert (after.outcome, after.plan.barriers) == ("mitigated", ())


def test_every_condition_is_named(closed_form):
    c = closed_form
    site = c.site(
        c.source("A", (0, 0), 103, 2000, "Blue", power_reduction=0.25),
        c.source("G", (0, 0), 103, 9000, "Green", status="off"),
        surfaces=[c.roof()],
        buildings=[
            c.building("Flats", 30, (40, 0, 50, 10), wall_loss="6 dB", roof_loss="15 dB", floors=[0, 27]),
            c.building("Shed", 3, (60, 0, 70, 10), floors="none"),
        ],
        places=[DOOR, {"name": "Cot", "position": [90, 0], "height": 9, "attenuation": "3 dB"}],
    )
    verdict = mpezone.check_site(site)
    expected = [
        ("G/1", "Green", "switched off"),
        ("Blue", "A/1", "25%"),
        ("Roof door", "locked"),
        ("walls", "Flats", "6 dB"),
        ("roof of Flats", "15 dB"),
        ("Cot", "3 dB"),
        ("Shed", "nothing was judged"),
        ("Flats", "floors listed"),
        ("below Roof", "not judged"),
        ("Masts", "not judged"),
    ]
    for text, words in zip(verdict.condition_texts, expected, strict=True):
        assert all(word in text for word in words), text
    assert "while Green stays switched off, the radios enforce their power reduction and" in verdict.headline


def test_the_zones_are_offered_with_and_without_a_power_reduction(closed_form):
    c = closed_form
    eirp_w = c.eirp_for(100, 2, 3, 10)
    result = Result(c.site(c.source("A", (0, 0), 103, eirp_w, power_reduction=0.25), surfaces=[c.roof("public")]))
    assert result.verdict.outcome == "complies"
    zone = result.without_power_reduction.zone("Roof", "uncontrolled")
    assert zone.covers(Point(0, 0).buffer(2))
    assert Point(0, 0).buffer(2.1).covers(zone)
    assert result.without_power_reduction.without_power_reduction is None


@pytest.mark.parametrize(("occupational_percent", "category"), [(15, 1), (90, 2), (950, 3), (1050, 4)])
def test_the_highest_level_and_the_category_are_taken_clear_of_the_case(closed_form, occupational_percent, category):
    """The source is a point at chest height, where the level has no bound."""
    c = closed_form
    antenna = c.source("A", (0, 0), 101.25, c.eirp_for(occupational_percent, 0.2, 1.25, 50))
    verdict = mpezone.check_site(c.site(antenna, surfaces=[c.roof("public")]))
    roof = verdict.surfaces[0]
    assert occupational_percent <= roof.peak.controlled_percent <= occupational_percent * 1.03
    assert (roof.category, roof.warning_zone.is_empty) == (category, category < 4)
    assert roof.zone("uncontrolled").contains(Point(0, 0))
    assert not verdict.complies
    assert ("within 0.2 m" in roof.summary) == (category < 3)

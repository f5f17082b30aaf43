"""People inside buildings, under plain surfaces, and at places with a height of their own."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml

import mpezone
from mpezone.cli.main import main
from mpezone.site.terrain import Terrain
from mpezone.writers.text.findings import top_floor_text, wall_texts

REPORTED = Path(__file__).resolve().parents[2] / "reported"
BEAM = REPORTED / "beam-through-neighbour" / "site.yaml"


def named(verdict, name):
    return next(each for each in verdict.surfaces if each.surface.name == name)


def level_with(c, percent, across_m):
    """A source 20 m up that gives that percent to a person whose middle is level with it."""
    return c.source("A", (0, 0), 20, c.eirp_for(percent, across_m, 1.05, 10), "Blue")


@pytest.mark.parametrize(("percent", "outcome"), [(98, "complies"), (102, "needs-redesign")])
def test_the_inside_of_a_building_is_judged_at_its_worst_level(closed_form, percent, outcome):
    c = closed_form
    verdict = mpezone.check_site(c.site(level_with(c, percent, 10), buildings=[c.building()]))
    roof, inside = named(verdict, "Flats"), named(verdict, "Flats (inside)")
    assert (verdict.outcome, roof.complies, inside.complies) == (outcome, True, percent < 100)
    assert inside.peak.uncontrolled_percent == pytest.approx(percent * 1.005, rel=0.006)
    assert verdict.responsible == (() if verdict.complies else ("Blue",))


def test_a_finding_says_which_wall_how_high_and_which_antennas(closed_form):
    c, radius_m = closed_form, 5
    west, east = (
        c.source(name, (x, 0), height_m, 10 * 4 * math.pi * radius_m**2)
        for name, x, height_m in [("W", 6, 20), ("E", 234, 9)]
    )
    inside = named(
        mpezone.check_site(c.site(west, east, buildings=[c.building(bounds=(10, -10, 230, 10))])), "Flats (inside)"
    )
    walls = {round(wall.facing_deg): wall for wall in inside.walls}
    assert {facing: inside.antennas_on(wall) for facing, wall in walls.items()} == {270: ("W",), 90: ("E",)}
    # Each sphere meets its wall, 4 m away, in a circle of radius 3 m.
    assert walls[270].zones["uncontrolled"].bounds[1::2] == pytest.approx((17, 23), abs=0.07)
    (text,) = [text for text in wall_texts(inside) if "west wall" in text]
    assert "from 16.9" in text
    assert "antenna W" in text


def test_the_top_floor_under_the_antennas_is_given(closed_form):
    c = closed_form
    host, other = c.building("Host", 30, (-9, -9, 9, 9), access="controlled"), c.building(bounds=(40, 0, 50, 9))
    site = c.site(c.source("A", (0, 0), 34, c.eirp_for(40, 0, 6, 10)), buildings=[host, other])
    (floor,) = mpezone.check_site(site).top_floors
    assert (floor.building.name, floor.reading.height_m) == ("Host", 28)
    assert floor.reading.uncontrolled_percent == pytest.approx(40.2, rel=0.006)
    assert "with no loss" in top_floor_text(site, floor)


def test_a_roof_without_access_forbids_nothing_and_is_a_condition(closed_form):
    c = closed_form
    tank = c.building("Tank", 30, (-9, -9, 9, 9), access="none", floors="none")
    verdict = mpezone.check_site(c.site(c.source("A", (0, 0), 33, c.eirp_for(900, 0, 3, 10)), buildings=[tank]))
    assert (verdict.outcome, verdict.plan.barriers) == ("complies", ())
    assert any(text.startswith("Nobody goes onto the roof of Tank") for text in verdict.condition_texts)


@pytest.mark.parametrize(
    ("percent", "bounds", "outcome"),
    [(98, (10, -10, 30, 10), "complies"), (102, (10, -10, 30, 10), "unconfirmed")],
)
def test_a_zone_under_a_plain_surface_asks_whether_it_is_a_building(closed_form, percent, bounds, outcome):
    c = closed_form
    verdict = mpezone.check_site(c.site(level_with(c, percent, 10), surfaces=[c.roof("public", "Deck", 30, bounds)]))
    assert (verdict.complies, verdict.outcome) == (True, outcome)
    assert ("Is Deck a building?" in verdict.headline) == (outcome == "unconfirmed")


def test_the_surface_that_carries_the_antennas_raises_no_doubt(closed_form):
    c = closed_form
    antenna = c.source("A", (0, 0), 103, c.eirp_for(150, 0, 5, 10))  # over the limit 2 m below the roof
    verdict = mpezone.check_site(c.site(antenna, surfaces=[c.roof()], averaging="body"))
    assert verdict.doubts == ()


@pytest.mark.parametrize(("attenuation_db", "outcome"), [(0, "needs-redesign"), (4, "complies")])
def test_a_place_has_its_own_height_and_loss(closed_form, attenuation_db, outcome):
    c = closed_form
    place = {"name": "Flat", "position": [10, 0], "height": 18.95, "attenuation": f"{attenuation_db} dB"}
    site = c.site(level_with(c, 200, 10), places=[place], ground_access="controlled")
    verdict, expected = mpezone.check_site(site), 200 / 10 ** (attenuation_db / 10)
    reading = verdict.places[0].reading
    assert (verdict.outcome, verdict.complies) == (outcome, outcome == "complies")
    assert (reading.uncontrolled_percent, reading.density_w_m2) == pytest.approx((expected, expected / 10), rel=1e-3)
    assert reading.transmitters[0].uncontrolled_percent == pytest.approx(expected, rel=1e-3)
    work = mpezone.plan_work(site, "Flat", tier="uncontrolled", radius_m=0)
    assert work.percent_before == pytest.approx(expected * 1.005, rel=0.006)


def test_a_gap_in_the_terrain_under_a_zone_is_named(closed_form):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 60, c.eirp_for(100, 8, 1, 10)))
    heights_m = np.zeros((21, 21))
    whole = replace(site, terrain=Terrain((-100, -100), 10.0, heights_m.copy(), "hill.tif"))
    heights_m[10, 10] = np.nan
    holed = replace(site, terrain=Terrain((-100, -100), 10.0, heights_m, "hill.tif"))
    assert mpezone.check_site(whole).outcome == "complies"
    verdict = mpezone.check_site(holed)
    assert verdict.outcome == "unconfirmed"
    assert "hill.tif has a gap" in verdict.doubts[0].text


def test_the_reported_beam_through_a_plain_surface_is_questioned():
    verdict = mpezone.check_site(mpezone.load_site(BEAM))
    assert not verdict.passes
    assert "Is Neighbour a building?" in verdict.headline


def test_the_reported_beam_through_a_building_exceeds(tmp_path, capsys):
    document = yaml.safe_load(BEAM.read_text("utf-8"))
    document["buildings"] = [document["surfaces"].pop()]
    (tmp_path / "site.json").write_text(json.dumps(document), "utf-8")
    assert main(["check", str(tmp_path / "site.json"), "--json"]) == 1
    data = json.loads(capsys.readouterr().out)
    surfaces = {each["name"]: each for each in data["surfaces"]}
    inside = surfaces["Neighbour (inside)"]
    assert (data["outcome"], surfaces["Neighbour"]["inside"], inside["inside"]) == ("needs-redesign", False, True)
    assert inside["uncontrolled_percent"] >= 218  # reported: 219% at the wall, with the feet 21 m up
    (west,) = [wall for wall in inside["walls"] if wall["name"] == "west wall"]
    assert west["z_min_m"] < 22 < west["z_max_m"]
    assert set(west["antennas"]) >= {"A1", "A2"}


@pytest.mark.parametrize(("name", "outcome"), [("site.yaml", "needs-redesign"), ("right.yaml", "can-be-mitigated")])
def test_the_reported_tower_exceeds_with_or_without_its_parts(name, outcome):
    """The outline alone puts the beam inside the tower. With the parts it crosses the podium's roof."""
    verdict = mpezone.check_site(mpezone.load_site(REPORTED / "osm-tower-with-podium" / name))
    assert (verdict.complies, verdict.outcome) == (False, outcome)
    assert max(each.peak.uncontrolled_percent for each in verdict.surfaces) >= 286  # reported: 287% on the podium

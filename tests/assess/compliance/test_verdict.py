import math

import pytest
from scipy.optimize import brentq
from shapely import Point

import mpezone
from mpezone.assess.result import Result
from mpezone.assess.survey.averages import judge_spot
from mpezone.assess.zoning import Zoning
from mpezone.readers.survey.readings import read_survey
from mpezone.units import parse_band
from mpezone.writers.text.outcome import headline


def near_or_above(expected, share=0.012):
    """A peak is never under the true one, and at most 1% above it."""
    return pytest.approx(expected * (1 + share / 2 - 1e-4), rel=share / 2)


@pytest.mark.parametrize(
    ("public_percent", "access", "category", "complies"),
    [
        (99, "public", 1, True),
        (101, "public", 2, False),
        (101, "controlled", 2, True),
        (495, "controlled", 2, True),
        (505, "controlled", 3, False),
        (4950, "public", 3, False),
        (5050, "controlled", 4, False),
    ],
)
def test_category_and_compliance_turn_at_the_limits(closed_form, public_percent, access, category, complies):
    c = closed_form
    antenna = c.source("A", (3, 2), 104, c.eirp_for(public_percent, 0, 4, 10))
    verdict = mpezone.check_site(
        c.site(antenna, surfaces=[c.roof(access)], places=[{"name": "P", "position": [3, 2], "surface": "Roof"}])
    )
    roof, place = verdict.surfaces[0], verdict.places[0]
    assert (verdict.category, roof.category, place.category) == (category,) * 3
    assert (verdict.complies, roof.complies, place.complies) == (complies,) * 3
    assert ("does not comply" in verdict.headline) != complies
    assert roof.peak.uncontrolled_percent == near_or_above(public_percent)
    assert roof.peak.controlled_percent == near_or_above(public_percent / 5)
    assert math.dist(roof.peak.position_m, (3, 2)) < 0.4
    assert place.reading.uncontrolled_percent == pytest.approx(public_percent, rel=1e-3)


def test_the_warning_zone_is_the_circle_above_ten_times_the_limit(closed_form):
    c = closed_form
    eirp_w = c.eirp_for(1000, 2.0, 3, 50)
    roof = mpezone.check_site(c.site(c.source("A", (0, 0), 103, eirp_w), surfaces=[c.roof()])).surfaces[0]
    assert roof.warning_zone.covers(Point(0, 0).buffer(2.0))
    assert Point(0, 0).buffer(2.1).covers(roof.warning_zone)
    radius_m = brentq(lambda across_m: c.percent(eirp_w, across_m, 3, 50) - 100, 0, 50)
    assert roof.controlled_area_m2 == pytest.approx(math.pi * radius_m**2, rel=0.03)


def test_shares_are_each_against_their_own_limit_and_add_up(closed_form):
    c = closed_form
    site = c.site(
        c.source("A", (0, 0), 5, 1000, "Blue"),
        c.source("B", (4, 0), 5, 300, "Blue", frequency="150 MHz"),
        c.source("C", (0, 3), 5, 500),
        c.source("D", (0, 0), 5, 9000, "Green", status="off"),
        places=[{"name": "P", "position": [0, 0]}],
    )
    verdict = mpezone.check_site(site)
    reading = verdict.places[0].reading
    expected = {"A/1": c.percent(1000, 0, 5, 10), "B/1": c.percent(300, 4, 5, 2), "C/1": c.percent(500, 3, 5, 10)}
    assert [share.name for share in reading.transmitters] == sorted(expected, key=expected.get, reverse=True)
    assert {share.name: share.uncontrolled_percent for share in reading.transmitters} == pytest.approx(
        expected, rel=1e-3
    )
    assert {share.name: 5 * share.controlled_percent for share in reading.operators} == pytest.approx(
        {"Blue": expected["A/1"] + expected["B/1"], "Unnamed operator": expected["C/1"]}, rel=1e-3
    )
    peak = verdict.surfaces[0].peak
    assert sum(share.uncontrolled_percent for share in peak.operators) == pytest.approx(peak.uncontrolled_percent)


@pytest.mark.parametrize(("percent", "responsible"), [(4.98, ("Big",)), (5.02, ("Big", "Small"))])
def test_the_5_percent_rule_looks_at_the_whole_zone(closed_form, percent, responsible):
    c = closed_form
    big = c.source("A", (0, 0), 103, c.eirp_for(100, 9, 3, 10), "Big")
    small = c.source("B", (7, 0), 103, c.eirp_for(percent, 0, 3, 10), "Small")
    outside = c.source("C", (-14.5, 9.5), 103, c.eirp_for(20, 0, 3, 10), "Outside")
    verdict = mpezone.check_site(c.site(big, small, outside, surfaces=[c.roof("public")]))
    roof = verdict.surfaces[0]
    assert verdict.responsible == roof.responsible == responsible
    assert next(share for share in roof.peak.operators if share.name == "Small").uncontrolled_percent < 1
    duty = next(each for each in roof.responsibility if (each.operator, each.tier) == ("Small", "uncontrolled"))
    assert duty.percent == near_or_above(percent)


def test_an_operator_s_small_transmitters_count_together(closed_form):
    c = closed_form
    small = [c.source(name, (0, 0), 103, c.eirp_for(3, 0, 3, 10), "Small") for name in "BC"]
    big = c.source("A", (0, 0), 103, c.eirp_for(96, 0, 3, 10), "Big")
    assert mpezone.check_site(c.site(big, *small, surfaces=[c.roof("public")])).responsible == ("Big", "Small")


def test_behind_a_locked_door_the_duty_follows_the_occupational_limit(closed_form):
    c = closed_form
    sources = [
        c.source(name, (0, 0), 103, c.eirp_for(percent, 0, 3, 10), name) for name, percent in (("A", 900), ("B", 15))
    ]
    verdict = mpezone.check_site(c.site(*sources, surfaces=[c.roof()]))
    assert (verdict.responsible, verdict.surfaces[0].responsible) == (("A",), ("A", "B"))


def test_the_public_is_held_to_the_occupational_limit_where_that_is_stricter(closed_form):
    """At 1 MHz both limits are 1000 W/m². Six minutes on air fill one window, and a fifth of the other."""
    c, cycle = closed_form, {"transmit": "6 min", "pause": "24 min"}
    antenna = c.source("A", (0, 0), 4, c.eirp_for(200, 0, 4, 1000), "AM", frequency="1 MHz", cycle=cycle)
    verdict = mpezone.check_site(c.site(antenna, places=[{"name": "P", "position": [0, 0]}]))
    ground, place = verdict.surfaces[0], verdict.places[0]
    assert ground.peak.uncontrolled_percent == near_or_above(40)
    assert ground.peak.controlled_percent == near_or_above(200)
    assert (verdict.complies, ground.category, place.complies, place.category) == (False, 3, False, 3)
    assert verdict.responsible == ("AM",)
    assert "occupational limit is exceeded on Ground" in verdict.headline


def test_the_strictest_standard_is_named(closed_form):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 5, 100), standard=["fcc", "ised"], places=[{"name": "P", "position": [0, 0]}])
    reading = mpezone.check_site(site).places[0].reading
    assert reading.standard == "ised"
    assert reading.uncontrolled_percent == pytest.approx(c.percent(100, 0, 5, 0.02619 * 2000**0.6834), rel=1e-3)


def test_a_site_that_is_switched_off_complies_and_says_why(closed_form):
    c = closed_form
    result = Result(c.site(c.source("A", (0, 0), 2, 1e4, status="off")))
    assert result.verdict.complies
    assert "No transmitter is switched on" in headline(result.verdict)
    assert (result.verdict.surfaces[0].peak.uncontrolled_percent, result.verdict.responsible) == (0, ())
    assert (result.plan.steps, result.plan.signs) == ((), ())


def test_the_verdict_and_plan_need_no_peaks_and_no_envelope(closed_form, monkeypatch):
    c = closed_form
    result = Result(c.site(c.source("A", (0, 0), 103, 2e4), surfaces=[c.roof()]))
    for costly in ("peaks", "peaks_on", "zones"):
        monkeypatch.delattr(Zoning, costly)
    assert headline(result.verdict).startswith("Can be mitigated")
    assert not result.verdict.complies
    assert result.plan.barriers


@pytest.mark.parametrize(
    ("height_m", "status", "doubted"), [(4, "existing", True), (104, "existing", False), (4, "off", False)]
)
def test_a_height_measured_from_the_roof_is_doubted_in_the_verdict(closed_form, height_m, status, doubted):
    c = closed_form
    verdict = mpezone.check_site(c.site(c.source("A", (0, 0), height_m, 10, status=status), surfaces=[c.roof()]))
    assert verdict.complies
    assert ("A lies below Roof" in verdict.headline) == doubted == (verdict.outcome == "unconfirmed")


def test_no_operator_reads_higher_than_all_together(closed_form):
    c = closed_form
    antennas = [c.source("A", (3.03, 2.01), 102.2, 900, "Blue"), c.source("B", (-9, 2), 140, 0.01, "Green")]
    roof = mpezone.check_site(c.site(*antennas, surfaces=[c.roof()])).surfaces[0]
    (blue,) = [duty for duty in roof.responsibility if (duty.operator, duty.tier) == ("Blue", "uncontrolled")]
    assert c.percent(900, 0, 2.2, 10) * 0.999 <= blue.percent <= roof.peak.uncontrolled_percent


@pytest.mark.parametrize("standard", ["fcc", "ised-issue4"])
@pytest.mark.parametrize(("frequency", "warnings"), [("7 MHz", 1), ("9-14 MHz", 1), ("10 MHz", 0)])
def test_sites_surveys_and_distances_warn_alike_of_nerve_stimulation(closed_form, standard, frequency, warnings):
    c = closed_form
    site = c.site(c.source("A", (0, 0), 30, 10, frequency=frequency), standard=standard)
    (spot,) = read_survey(b"Height (m),Field (V/m)\n1,2\n", "s.csv", band=parse_band(frequency))
    distances = mpezone.compute_distance(frequency=frequency, eirp="10 W", standard=standard)
    for notes in (Result(site).notes, judge_spot(spot, [standard]).notes, distances.notes):
        assert sum("nerve-stimulation" in note.text for note in notes if note.kind == "warning") == warnings

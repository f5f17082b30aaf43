"""Inputs that leave a pass in doubt, each beside the same input once it is settled."""

import json
import math
from dataclasses import replace

import pytest

import mpezone
from tests.making import PANEL, antenna, roof, site

HEADER = "x (m),y (m),Height (m),Azimuth,Frequency (MHz),EIRP (W)"
INDOORS = ["fcc", {"name": "House rule", "uncontrolled": "60 V/m", "applies": "indoors"}]
RADIO = {"gain": "17 dBi", "h_beamwidth": 65}


def table(header, cell):
    rows = f"{HEADER},{header}\n0,0,30,0,3700,100,{cell}"
    return site(files={"t.csv": rows.encode()}, inventory="t.csv")


def surveyed(field_v_m):
    rows = "\n".join(["Spot,Height (cm),Field (V/m)", *(f"Yard,{height},{field_v_m}" for height in range(10, 201, 10))])
    return site(antenna(), files={"s.csv": rows.encode()}, survey="s.csv")


def beside_flats(**tags):
    ring = [[7.001, 45], [7.002, 45], [7.002, 45.001], [7.001, 45]]
    flats = {"type": "Feature", "properties": tags, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    return site(antenna(), files={"b.geojson": json.dumps(flats).encode()}, buildings=["b.geojson"])


def facing_a_wall(material):
    """A roof behind a panel, which only the beam's echo reaches."""
    behind = {"name": "Terrace", "height": 99, "material": "wood", "outline": [[-2, -9], [2, -9], [2, -6], [-2, -6]]}
    screen = {"line": [[-9, 3], [9, 3]], "top": 120, "material": material}
    return site(antenna(PANEL, power="1 kW"), surfaces=[behind], walls=[screen], reflection=2.56)


CASES = {
    "the power that is left": lambda settled: table("Power reduction" + " factor" * settled + " (%)", 25),
    "Carrier": lambda settled: table("Carrier", "Bayline" if settled else 4),
    "has no position": lambda settled: surveyed(9 if settled else 90),
    "too low for": lambda settled: beside_flats(height=27 if settled else 10, levels=9),
    "judged nowhere": lambda settled: site(
        antenna(), standard=INDOORS, places=[{"name": "Bed", "position": [50, 0]}] * settled
    ),
    "echoes": lambda settled: facing_a_wall("wood" if settled else "metal"),
    "broadcast": lambda settled: site(
        antenna(RADIO | {"type": "steered" if settled else "sector"}, 3700, model="AIR 6449")
    ),
}


@pytest.mark.parametrize("words", CASES)
def test_a_guess_is_a_doubt_until_it_is_settled(words):
    doubtful, settled = (mpezone.check_site(CASES[words](is_settled)) for is_settled in (False, True))
    assert (doubtful.outcome, settled.outcome) == ("unconfirmed", "complies")
    assert words in doubtful.doubts[0].text
    assert not any("dish" in note.text for note in settled.notes)


def test_an_echo_puts_a_pass_in_doubt_from_a_wall_outside_the_zone():
    """Half a metre before the wall, the factor gives 75%. The image alone adds 10/11 of the field: 75 / 2.56 × 3.6."""
    watts = 0.75 * 10 * 4 * math.pi * 10**2 / 2.56
    source = antenna(power=f"{watts} W")
    ledge = {"name": "Ledge", "height": 99, "material": "wood", "outline": [[-1, 10], [1, 10], [1, 10.4], [-1, 10.4]]}
    for material, outcome in (("metal", "unconfirmed"), ("wood", "complies")):
        screen = {"name": "Screen", "line": [[-20, 10.5], [20, 10.5]], "top": 120, "material": material}
        one = site(source, surfaces=[ledge], walls=[screen], reflection=2.56, averaging="peak", ground_material="wood")
        verdict = mpezone.check_site(one)
        assert verdict.outcome == outcome
        assert ["strikes Screen" in note.text for note in verdict.doubts] == [True] * (material == "metal")


@pytest.mark.parametrize(("material", "outcome"), [("metal", "unconfirmed"), ("wood", "mitigated")])
def test_barriers_must_hold_the_echoes_too(material, outcome):
    """The roof's far end is fenced off and holds a zone of its own. Only the echo reaches the terrace."""
    one = facing_a_wall(material)
    far = site(
        antenna() | {"id": "Far", "position": [500, 0]},
        surfaces=[roof(99) | {"outline": [[460, -20], [540, -20], [540, 20], [460, 20]], "material": "wood"}],
        barriers=[{"posts": [[485, -20], [485, 20]]}],
        places=[{"name": "Door", "position": [465, 0], "access_point": True}],
    )
    parts = {"surfaces": (far.surfaces[0], *one.surfaces), "barriers": far.barriers, "places": far.places}
    assert mpezone.check_site(replace(one, antennas=one.antennas + far.antennas, **parts)).outcome == outcome


def test_a_place_behind_a_standing_barrier_is_a_condition():
    places = [{"name": "Door", "position": [-25, 0]}, {"name": "Fire escape", "position": [25, 0]}]
    fenced = site(antenna(), surfaces=[roof(99)], places=places, barriers=[{"posts": [[-10, -30], [-10, 30]]}])
    verdict = mpezone.check_site(fenced)
    assert verdict.outcome == "mitigated"
    assert "Nobody can come onto Roof behind its barriers, at Fire escape." in verdict.condition_texts

"""The commands check, work, headroom and proposal."""

import json
import math
import shlex

import pytest

from mpezone.cli.main import main

SITE = """
format: 1
name: Test roof
origin: {lat: 45, lon: 7}
units: UNITS
reflection: 1
model: far-field
averaging: peak
surfaces:
  - {name: Roof, height: 100 m, access: ACCESS, outline: [[-50, -40], [50, -40], [50, 40], [-50, 40]]}
places:
  - {name: Roof door, position: [-40, 0], surface: Roof}
  - {name: "Fan, north", position: [0, 0], surface: Roof}
barriers:
  - {name: Old rail, surface: Roof, posts: [[30, 0], [35, 0]]}
antennas:
  - id: A
    operator: Blue
    position: [0, 0]
    height: 104 m
    pattern: {type: isotropic, gain: 0 dBi}
    transmitters:
      - {frequency: 2000 MHz, eirp: 1500 W}
      - {frequency: 2100 MHz, eirp: 2500 W, status: STATUS, operator: Green}
  - id: B
    position: [0, 0]
    height: 120 m
    pattern: {type: isotropic, gain: 0 dBi}
    transmitters: [{frequency: 2000 MHz, eirp: 1 mW}]
"""
PERCENT_PER_W = 100 / (4 * math.pi * 2**2) / 50  # of the occupational limit, at a head 2 m below the antenna


@pytest.fixture
def run(tmp_path, capsys):
    def command(line, *, access="controlled", status="proposed", units="m"):
        path = tmp_path / "site.yaml"
        path.write_text(SITE.replace("ACCESS", access).replace("STATUS", status).replace("UNITS", units), "utf-8")
        name, *flags = shlex.split(line)
        code = main([name, str(path), *flags])
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in flags else " ".join((out + err).split())

    return command


@pytest.mark.parametrize(
    ("access", "status", "code"), [("controlled", "off", 0), ("public", "off", 1), ("controlled", "proposed", 1)]
)
@pytest.mark.parametrize("flags", ["", "--json", "--brief --plan"])
def test_check_exits_by_access(run, access, status, code, flags):
    assert run(f"check {flags}", access=access, status=status)[0] == code


def test_check_gives_the_verdict_the_shares_and_the_plan(run):
    text = run("check --plan")[1]
    for words in (
        "DOES NOT COMPLY",
        "falls on Green and Blue.",
        "3 CAUTION",
        "A/2",
        "DOES NOT HOLD",
        "Measure from the",
        "Face F1",
    ):
        assert words in text
    assert "A/2" not in run("check --brief")[1]
    assert " ft left" in run("check --plan", units="ft")[1].replace("right", "left")


def test_check_json_holds_the_figures(run):
    data = run("check --json")[1]
    roof = data["surfaces"][0]
    assert roof["controlled_percent"] == pytest.approx(4000 * PERCENT_PER_W, rel=0.012)
    assert (data["complies"], roof["category"], data["responsible"]) == (False, 3, ["Green", "Blue"])
    assert data["places"][1]["operators"][0]["controlled_percent"] == pytest.approx(2500 * PERCENT_PER_W, rel=1e-3)
    barrier = data["plan"]["barriers"][0]
    assert (len(barrier["posts"]), data["plan"]["existing"][0]["holds"]) == (len(barrier["run_lengths_m"]), False)


@pytest.mark.parametrize(
    "where",
    [
        "--at 'fan, north'",
        "--at 0,0",
        "--at '-1 ft,1 ft'",
        "--area -2,-2 2,2",
        "--area '-2,-2 2,-2 0,3'",
        "--route -9,0 9,0",
        "--surface roof",
        "--climb A --top 100",
    ],
)
def test_work_takes_every_kind_of_area(run, where):
    code, data = run(f"work {where} --json")
    assert code == 0
    assert data["percent_before"] == pytest.approx(4000 * PERCENT_PER_W, rel=0.012)
    assert [(down["transmitter"], down["reduction_db"]) for down in data["power_downs"]] == [("A/2", 4)]
    assert data["by_operator"] == {"Green": ["A/2"]}


def test_work_lists_the_power_downs_by_operator(run):
    text = run("work --at 0,0 --target 80% --keep Blue")[1]
    assert "Ask Green Transmitter Band Power-down A/2 2100 MHz reduce by 7 dB, from 2500 W to 498.8 W EIRP" in text
    assert "stay at most 2 min 5" in text or "stay at most 3 min" in text
    assert "nothing needs to be powered down" in run("work --at 'Roof door'")[1]


def test_headroom_gives_both_answers(run):
    data = run("headroom --antenna A --surface Roof --json")[1]
    assert data["power_factor"] == pytest.approx(100 / (4000 * PERCENT_PER_W), rel=0.015)
    assert data["lowest_height_m"] == pytest.approx(102 + math.sqrt(4000 / (4 * math.pi * 50)), abs=0.05)
    text = run("headroom --antenna A --surface Roof")[1]
    assert "must fall by 2.1 dB" in text
    assert "must go up by 0.5" in text
    assert "No power of B will do" in run("headroom --antenna B --surface Roof")[1]


def test_proposal_shows_before_and_after(run):
    code, data = run("proposal --json")
    percents = [data["surfaces"][0][when]["controlled_percent"] for when in ("before", "after")]
    assert (code, data["complies_before"], data["complies_after"], data["proposed"]) == (0, True, False, ["A/2"])
    assert percents == pytest.approx([1500 * PERCENT_PER_W, 4000 * PERCENT_PER_W], rel=0.012)
    assert "The proposal takes Roof over the limit." in run("proposal")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("work", "give --at"),
        ("work --at Fann", "there is no place"),
        ("work --at 1,5,2,5", "is not X,Y"),
        ("work --at a,b", "not a number"),
        ("work --area 1,1", "one point"),
        ("work --area 1,1 1,5", "no size"),
        ("work --at 0,0 --radius 3kg", "unknown unit"),
        ("work --at 0,0 --target 0.5", "out of range"),
        ("headroom --surface Roof", '--antenna is missing: choose from "A" and "B"'),
        ("headroom --antenna A --surface Rof", 'did you mean "Roof"'),
    ],
)
def test_bad_input_exits_with_2_and_a_remedy(run, line, message):
    code, text = run(line)
    assert code == 2
    assert message in text


def test_the_first_line_of_the_verdict_counts_the_warnings(tmp_path, capsys):
    site = SITE.replace("ACCESS", "public").replace("STATUS", "off").replace("UNITS", "m").replace("104 m", "40 m")
    (tmp_path / "site.yaml").write_text(site, "utf-8")
    assert main(["check", str(tmp_path / "site.yaml")]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert f"UNCONFIRMED, with {text.partition('Conditions')[2].count('Warning: ')} warning" in text
    assert text.index("A lies below Roof") < text.index("Highest exposure")

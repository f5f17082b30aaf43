"""``mpezone distance``, ``limits`` and ``survey``."""

import json
import shlex
import subprocess
import sys

import pytest

from mpezone.cli.main import main

RADIO = "distance --frequency 406-470MHz --power 50W --gain 3.6dBi"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command beside a survey of 37.7 V/m below 1 m and nothing above. Gives its text on one line."""
    rows = "".join(f"{cm},{37.7 if cm < 100 else 0}\n" for cm in range(10, 201, 10))
    (tmp_path / "door.csv").write_text(f"Height (cm),Field (V/m)\n{rows}")
    monkeypatch.chdir(tmp_path)

    def command(words, status=0):
        try:
            code = main(shlex.split(words))
        except SystemExit as stop:
            code = stop.code
        assert code == status
        out, err = capsys.readouterr()
        assert not (out if status else err)
        return " ".join((err if status else out).split())

    return command


def test_distances_are_printed_rounded_up_in_both_systems(run):
    text = run(RADIO)
    assert "uncontrolled fcc 1.84 m 6 ft 1 in 2.706 W/m² 406 MHz" in text
    assert " controlled fcc 0.83 m 2 ft 9 in" in text  # 0.8207 m
    airband = run("distance --frequency 136MHz --power 50W --gain 0dBi --time-on 50% --standard fcc --standard ised")
    assert " controlled ised 0.52 m 1 ft 9 in 7.527 W/m² 136 MHz 25 W governs" in airband


def test_json_has_a_result_for_each_standard_tier_and_gain(run):
    results = json.loads(run(f"{RADIO} --gain -2.15dBd --standard fcc --standard ised --at 60cm --json"))["results"]
    assert len({(each["standard"], each["tier"], each["gain_dbi"]) for each in results}) == len(results) == 8
    expected = {"frequency_mhz": 406, "limit_w_m2": 2.70667, "eirp_w": 114.543, "distance_m": 1.83511}
    expected |= {"density_w_m2": 25.3196, "percent": 935.453}
    assert {key: results[0][key] for key in expected} == pytest.approx(expected, rel=1e-5)


def test_exposure_at_a_distance_and_the_most_that_complies(run):
    text = run("distance --frequency 136MHz --power 50W --gain 0dBi --time-on 50% --at 60cm")
    assert "uncontrolled fcc EXCEEDS 277% -4.5 dB 5.527 0.5527 0.2 45.65 0.1211" in text
    assert " controlled fcc complies 55.3% 2.5 dB 5.527 0.5527 1 45.65 0.1211" in text
    assert "uncontrolled fcc 18.09 W -4.5 dBi controlled fcc 90.47 W 2.5 dBi" in text


def test_exactly_the_limit_complies(run):
    assert "complies 100% 0.0 dB" in run("distance --frequency 2GHz --eirp 125.66370614359172W --at 1m")


def test_the_statement_is_the_manuals(run):
    text = run("distance --frequency 150-174MHz --power 50W --gain -2.15dBd --loss 1dB --time-on 50%")
    for words in ("89 cm (35 in) from all persons", "exceed 0 dBi", "at least 1 dB", "50% of the time", "co-located"):
        assert words in text


def test_the_statement_covers_the_greatest_gain_on_the_least_loss(run):
    text = run("distance --frequency 150-174MHz --power 40dBm --gain 9dBi --gain 5dBi --loss 2dB --loss 0.5dB")
    assert "at least 1.68 m (5 ft 7 in) from all persons" in text
    assert "must not exceed 9 dBi, and the cable's loss must be at least 0.5 dB" in text
    assert text.count("FCC A ") == 1
    assert text.count(" dB no EIRP ") == 4


def test_the_statement_never_goes_under_20_cm_and_names_the_other_transmitters(run):
    text = run('distance --frequency 2.4GHz --eirp 100mW --also "frequency=5.8 GHz, eirp=1 W, time-on=50%"')
    assert "at least 20 cm (8 in) from all persons" in text
    assert "together with: 5800 MHz, 1 W EIRP, on 50% of the time" in text
    assert "SAR rules apply" in text


def test_exemptions_name_their_route(run):
    text = run("distance --frequency 450MHz --power 1W --gain 0dBd --at 40cm")
    assert "FCC B no power or ERP 1 W, threshold 918 mW" in text
    assert "FCC former exclusion was ERP 1 W" in text
    assert "FCC C yes ERP 1 W, threshold 5.76 W" in run("distance --frequency 450MHz --erp 1W --at 1m")


def test_the_working_can_be_followed(run):
    cable = '--loss "50ft x 2dB/100ft" --transmit 3min --pause 3min'
    text = run(f"distance --frequency 150-174MHz --power 50W --gain 11dBi {cable} --at 1m --working")
    for step in (
        "1. Limit at 150 MHz, the strictest frequency of 150–174 MHz: 2 W/m² (0.2 mW/cm²), averaged over 30 min",
        "2. Loss: 50ft x 2dB/100ft = 1 dB",
        "50 W × 10^((11 − 1) / 10) = 500 W",
        "the worst 30 min hold 15 min of transmission",
        "500 W × 1 × 0.5 = 250 W",
        "√(1 × (250 / 2) / (4π)) = 3.1539 m, rounded up to 3.16 m or 10 ft 5 in",
        "100 × (19.894 / 2) = 994.72%",
        "50 W × 100 / 994.72 = 5.0265 W",
    ):
        assert step in text


def test_limits_side_by_side(run):
    text = run("limits 900 MHz")
    assert "uncontrolled fcc 6 0.6 (47.56) (0.1261) 30 min" in text
    assert "uncontrolled ised-issue4 6 0.6 47.55 0.126 6 min" in text
    assert "icnirp-2020 local" in text
    assert "unconfirmed" in text
    limits = json.loads(run("limits 14-28MHz --standard fcc --json"))["limits"]
    assert [(each["frequency_mhz"], each["limit_w_m2"]) for each in limits] == [(28, 1800 / 28**2), (28, 9000 / 28**2)]


def test_limits_names_the_standards_that_do_not_reach_a_frequency(run):
    data = json.loads(run("limits 5MHz --json"))
    assert {each["standard"] for each in data["limits"]} == {"fcc", "ised-issue4"}
    assert ["nerve-stimulation" in note["text"] for note in data["notes"]] == [True] * 3


def test_survey(run):
    data = json.loads(run("survey door.csv --frequency 150MHz --correction 2 --json"))
    found = [data[f"{key}_w_m2"] for key in ("whole_body", "lower_body", "upper_body", "peak")]
    assert found == pytest.approx([15.08 * 9 / 20, 15.08, 0, 15.08], abs=1e-9)
    text = run("survey door.csv --frequency 150MHz --correction 2")
    assert "door: 20 readings at 150 MHz, probe factor 2" in text
    assert "uncontrolled fcc EXCEEDS 2 W/m² 340% 754% 0% 754%" in text


@pytest.mark.parametrize(("name", "start"), [("plot.png", b"\x89PNG"), ("plot.PDF", b"%PDF")])
def test_survey_plot(run, tmp_path, name, start):
    run(f"survey door.csv --frequency 150MHz --plot {name}")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"{RADIO} --power 5W", "given twice"),
        (f"{RADIO} --also 2.4GHz", "key=value"),
        (f"{RADIO} --also 'frequency=1GHz eirp=1W eirp=2W'", "each key once"),
        (f"{RADIO} --standard icnirp --json", "use one of fcc"),
        (f"{RADIO} --at 60", "needs a unit"),
        ("limits 450", "needs a unit"),
        ("limits 400GHz", "outside the fcc limits"),
        ("limits 5MHz --standard fcc --standard ised", "nerve-stimulation"),
        ("survey gone.csv", "gone.csv"),
        ("survey door.csv --correction 74 --plot plot.png", "not a probe's factor"),
        ("survey door.csv --frequency 400GHz --plot plot.png", "outside the fcc limits"),
        ("survey door.csv --plot plot.txt", "not a kind of plot"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, tmp_path, words, cause):
    assert cause in run(words, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["door.csv"]


@pytest.mark.parametrize("words", [f"{RADIO} --at 60cm --working", "limits 450MHz"])
def test_the_quick_commands_import_only_the_standard_library(words):
    script = (
        "import sys; before = set(sys.modules); from mpezone.cli.main import main; assert main(sys.argv[1:]) == 0; "
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script, *words.split()], capture_output=True, check=True)
    assert done.stderr.split() == [b"mpezone"]

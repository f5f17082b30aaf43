"""The commands add-barriers and remedies, and check --strict."""

import json
import shutil
from pathlib import Path

import pytest

import mpezone
from mpezone.assess.changes.what_if import AntennaChange, with_changes
from mpezone.cli.main import main
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import parse_document, site_from_document
from mpezone.writers.site_changes import changed_document

SITES = Path(__file__).resolve().parents[2] / "sites"
IN_FEET = """\
origin: {lat: 45, lon: 7}
units: ft
model: far-field
surfaces:
  - {name: Roof, height: 100, access: controlled, outline: [[-50, -40], [50, -40], [50, 40], [-50, 40]]}
antennas:
  - id: 1   # the loud one
    position: [0, 0]
    height: 109
    pattern: {type: isotropic, gain: 0 dBi}
    transmitters: &both
      - {frequency: 2000 MHz, erp: 60 dBm}
      - {frequency: 2100 MHz, power: 100 W, count: 2}
  - {id: 2, position: [30, 0], height: 160, pattern: {type: isotropic, gain: 0 dBi}, transmitters: *both}
"""


@pytest.fixture
def in_feet(tmp_path):
    (tmp_path / "site.yaml").write_text(IN_FEET, "utf-8")
    return str(tmp_path / "site.yaml")


def run_json(capsys, *words):
    capsys.readouterr()
    status = main([*words, "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_one_command_takes_the_rooftop_example_to_mitigated(tmp_path, capsys):
    path = shutil.copytree(SITES, tmp_path / "sites") / "rooftop.yaml"
    before = path.read_text("utf-8")
    status, data = run_json(capsys, "check", str(path), "--strict")
    assert (status, data["outcome"]) == (1, "can-be-mitigated")

    assert main(["add-barriers", str(path)]) == 0
    after = path.read_text("utf-8")
    assert after.startswith(before)
    status, data = run_json(capsys, "check", str(path), "--strict")
    assert (status, data["outcome"], data["complies"]) == (0, "mitigated", False)
    assert main(["check", str(path), "--brief"]) == 1

    assert run_json(capsys, "add-barriers", str(path))[1]["added"] == []
    assert path.read_text("utf-8") == after


def test_strict_fails_an_unconfirmed_site_that_complies(in_feet, capsys):
    Path(in_feet).write_text(IN_FEET.replace("height: 109", "height: 45"), "utf-8")
    assert main(["check", in_feet]) == 0
    status, data = run_json(capsys, "check", in_feet, "--strict")
    assert (status, data["outcome"], len(data["doubts"])) == (1, "unconfirmed", 1)


def test_each_remedy_can_be_written_to_a_file_that_passes(in_feet, tmp_path, capsys):
    remedies = run_json(capsys, "remedies", in_feet)[1]["remedies"]
    assert {each["kind"] for each in remedies} >= {"barriers", "raise", "power"}
    for number, remedy in enumerate(remedies, 1):
        target = tmp_path / f"{number}.yaml"
        assert main(["remedies", in_feet, "--apply", str(number), "-o", str(target)]) == 0
        assert "# the loud one" in target.read_text("utf-8")
        changed = mpezone.load_site(target)
        assert mpezone.check_site(changed).outcome == remedy["outcome"]
        assert changed.antennas[1].transmitters[0].power.watts == pytest.approx(1000)
    assert Path(in_feet).read_text("utf-8") == IN_FEET


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--apply", "9"], "no remedy 9"), (["--apply", "0"], "no remedy 0"), (["-o", "x"], "--apply")],
)
def test_a_remedy_that_does_not_exist_changes_nothing(in_feet, capsys, flags, message):
    assert main(["remedies", in_feet, *flags]) == 2
    assert message in capsys.readouterr().err
    assert Path(in_feet).read_text("utf-8") == IN_FEET


@pytest.mark.parametrize("factor", [0, 0.5])
def test_a_changed_document_describes_the_changed_site(factor):
    document = parse_document(IN_FEET.encode(), "site.yaml")
    site = site_from_document(document, MemoryFiles({}))
    change = AntennaChange("1", 36.576, 10, 2.5, (3.048, -6.096), factor)
    (got, other), (wanted, _) = (
        site_from_document(changed_document(document, site, changes=[change]), MemoryFiles({})).antennas,
        with_changes(site, [change]).antennas,
    )
    assert (got.height_m, got.azimuth_deg, got.downtilt_deg, *got.position_m) == pytest.approx(
        (36.576, 10, 2.5, 3.048, -6.096)
    )
    assert [each.status for each in got.transmitters] == [each.status for each in wanted.transmitters]
    assert [each.power.watts for each in got.transmitters] == pytest.approx(
        [each.power.watts for each in wanted.transmitters]
    )
    assert [each.status for each in other.transmitters] == ["existing"] * 2
    assert document == parse_document(IN_FEET.encode(), "site.yaml")


def test_an_antenna_from_an_inventory_is_not_changed_silently():
    document = parse_document(IN_FEET.encode(), "site.yaml")
    site = site_from_document(document, MemoryFiles({}))
    with pytest.raises(mpezone.InputError, match="inventory"):
        changed_document(document | {"antennas": []}, site, changes=[AntennaChange("1", height_m=40)])

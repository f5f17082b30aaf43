"""What a site file means, and what is said when it is wrong."""

import json
import os
from pathlib import Path

import pytest

from mpezone import InputError, load_site
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import bundle_site, parse_document, read_site, site_from_document
from mpezone.writers.site_file import site_yaml

PANEL = (Path(__file__).parent / "format1" / "patterns" / "panel.msi").read_bytes()  # 14 dBi, 4° down, 16° wide
SITE = """\
name: São João
origin: {lat: 40.7411, lon: -73.9897}
surfaces:
  - {name: Roof, height: 24, outline: [[-15, -10], [15, -10], [15, 10], [-15, 10]]}
places:
  - {name: Roof door, position: [-12, 0], surface: Roof}
antennas:
  - id: A1
    position: [4, 8]
    height: 26.5 m
    azimuth: 30
    pattern: patterns/panel.msi
    transmitters:
      - {frequency: 750 MHz, power: 1200 W, loss: 0.5 dB}
"""
FILES = MemoryFiles({"patterns/panel.msi": PANEL})


def changed(*pairs):
    text = SITE
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def read(*pairs):
    return read_site(changed(*pairs).encode(), FILES)


def problems(*pairs):
    with pytest.raises(InputError) as refusal:
        read(*pairs)
    return refusal.value.problems


def meaning(site):
    return site.name, site.latitude_deg, site.longitude_deg, site.antennas, site.surfaces, site.places


def notes(site, kind):
    return "\n".join(note.text for note in site.notes if note.kind == kind)


def test_defaults():
    site = read()
    assert (site.standards, site.model, site.reflection, site.averaging) == (("fcc",), "near-field", 2.56, "body")
    assert [(surface.name, surface.access) for surface in site.surfaces] == [("Roof", "public"), ("Ground", "public")]
    assert site.places[0].access_point
    assert site.notes == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_however_it_was_saved(encoding, line_end):
    assert read_site(SITE.replace("\n", line_end).encode(encoding), FILES) == read()


@pytest.mark.parametrize(
    "change",
    [
        ("height: 26.5 m", "Height: 26,5 M", "0.5 dB", "0,5 DB"),
        ("40.7411, lon: -73.9897", "40,7411, lon: −73,9897"),
        ("[-12, 0]", "[−12, 0]"),
        ("1200 W", "1 200 W"),
        ("1200 W", "1,200.0 W"),
        ("1200 W", "1,200 W"),
        ("1200 W", "1.200 W", "26.5", "26,5", "0.5", "0,5"),
        ("azimuth: 30", "azimuth: 030"),
        ("azimuth: 30", "azimuth: -330°"),
        ("patterns/panel.msi", r".\Patterns\PANEL.MSI"),
        ("patterns/panel.msi", r'"patterns\panel.msi"'),
        ("patterns/panel.msi", r"C:\Users\rf\patterns\panel.msi"),
        ("    height: ", "\xa0\xa0\xa0\xa0height:\xa0"),
        ("surface: Roof", "surface: ROOF"),
        ("26.5 m", "26.5 m AGL", "azimuth: 30", "azimuth: 30°T"),
        ("height: 24,", "height: 24, access: Uncontrolled,"),
        ("name: São", "---\nname: São", "dB}\n", "dB}\n---\n"),
        ("    azimuth: 30", "    <<: {azimuth: 30, height: 1}"),
        ("[-15, 10]]", "[-15, 10], [-15, -10]]"),
    ],
    ids=lambda change: change[1],
)
def test_however_it_was_typed(change):
    one, other = read(*change), read()
    assert meaning(one)[:3] + meaning(one)[4:] == meaning(other)[:3] + meaning(other)[4:]
    (antenna,), (transmitter,) = one.antennas, one.transmitters
    assert (antenna.height_m, antenna.azimuth_deg, transmitter.patterns[0].gain_dbi) == (26.5, 30, 14)
    assert (transmitter.power.watts, transmitter.power.loss_db) == (1200, 0.5)


@pytest.mark.parametrize("indent", [None, 2, "\t"])
def test_json_reads_too(indent):
    document = parse_document(SITE.encode(), "a.yaml") | {"address": "📡 Street"}
    site = read_site(json.dumps(document, indent=indent).encode(), FILES)
    assert (meaning(site), site.address) == (meaning(read()), "📡 Street")


@pytest.mark.parametrize("word", ["1.10", "007", "no", "off", "1:30", "1e3", "2026-01-31", "0x1F", "1_000"])
def test_names_are_never_guessed_to_be_something_else(word):
    text = changed("id: A1", f"id: {word}")
    assert read_site(text.encode(), FILES).antennas[0].id == word
    assert read_site(site_yaml(parse_document(text.encode(), "a.yaml")), FILES).antennas[0].id == word


@pytest.mark.parametrize(
    ("change", "line", "words"),
    [
        (("height: 26.5", "hieght: 26.5"), 10, 'unknown key "hieght": did you mean "height"?'),
        (("azimuth: 30", "azimuth: 30\n    Azimuth: 40"), 12, 'duplicate key "azimuth", first given on line 11'),
        (("    height: 26.5 m\n", ""), 8, "antenna A1: height is missing"),
        (("26.5 m", ".nan"), 10, "NaN"),
        (("azimuth: 30", "azimuth: 1:30"), 11, "unknown unit"),
        (("azimuth: 30", "azimuth: 400"), 11, "from -360 to 360"),
        (("750 MHz", "750"), 14, "kHz, MHz or GHz"),
        (("750 MHz", "750 GHz"), 14, "outside the fcc limits"),
        (("750 MHz", "1 MHz", "origin:", "standard: [fcc, icnirp-2020]\norigin:"), 15, "outside the icnirp-2020"),
        (("1200 W", "-40 W"), 14, "negative"),
        (("1200 W", "1200 dBm"), 14, "not a real power"),
        (("1200 W", "90 dBW"), 14, "beyond any real transmitter"),
        (("power: 1200 W, ", ""), 14, "power is missing"),
        (("1200 W", "1200 W, erp: 5 W"), 14, "keep exactly one"),
        (("1200 W", "1200 W, count: "), 14, "count is empty"),
        (("1200 W", "1200 W, count: 2.5"), 14, "whole number"),
        (("1200 W", "1200 W, time_on: 50%, cycle: {transmit: 1 min, pause: 1 min}"), 14, "keep one"),
        (("1200 W, loss: 0.5 dB", "1,200 W", "26.5", "26"), 14, "ambiguous"),
        (("1200 W", "1.200 W", "26.5", "26,5"), 14, "ambiguous"),
        (("[4, 8]", "[4,5, 8]"), 9, "decimal points"),
        (("azimuth: 30", "electrical_tilt: [2,5, 8]"), 11, "with a point"),
        (("[4, 8]", "[40.7412, -73.9898]"), 9, "looks like degrees"),
        (("[4, 8]", "{lat: -73.9897, lon: 40.7411}"), 9, "look swapped"),
        (("[4, 8]", "{lat: 40.7411, lon: 73.9897}"), 9, "far from the origin"),
        (("patterns/panel.msi", "{type: isotropic, gain: 15}"), 12, 'gain "15" needs a unit'),
        (("patterns/panel.msi", "other.msi"), 12, '"other.msi" is not among the files'),
        (("    pattern: patterns/panel.msi\n", ""), 13, "pattern is missing"),
        (("[15, -10], [15, 10]", "[15, 10], [15, -10]"), 4, "crosses itself near [0, 0]"),
        (("10]]}", "10]], holes: [[[0, 0], [40, 0], [0, 5]]]}"), 4, "hole 1 is not inside"),
        (("surface: Roof", "surface: Rof"), 6, 'did you mean "Roof"?'),
        (("origin: {lat: 40.7411, lon: -73.9897}\n", ""), 1, "origin is missing"),
        (("lat: 40.7411", "lat: 140"), 2, "swapped"),
        (("origin:", "incomplete: [Row 7 has no power]\norigin:"), 2, "Row 7 has no power"),
        (("    azimuth", "\tazimuth"), 11, "not tabs"),
        (("[4, 8]", "[4, 8"), 10, "opened from line 9"),
        (("azimuth: 30", "azimuth: !!python/name:os.getcwd"), 11, "tag"),
        (("azimuth: 30", "azimuth: *north"), 11, "names no finished value"),
        (("[4, 8]", '["40.7412", 73.9898]'), 9, "looks like degrees"),
        (("[4, 8]", "{x: 4, y: 8}"), 9, "write [east, north]"),
        (("[[-15, -10], [15, -10], [15, 10], [-15, 10]]", "[(0, 0), (9, 0), (9, 9)]"), 4, "square brackets"),
        (("[[-15, -10], [15, -10], [15, 10], [-15, 10]]", "[[[0, 0], [9, 0], [9, 9]]]"), 4, "brackets too many"),
        (("[[-15, -10], [15, -10], [15, 10], [-15, 10]]", "roof.kml"), 4, 'key "outlines"'),
        (("patterns/panel.msi", "{type: dish, diameter: 1e-320 m}"), 12, "from 0.001 to 500 m"),
        (("patterns/panel.msi", "{type: omni, gain: 3 dBi, v_beamwidth: 1e-300}"), 12, "from 0.001 to 360"),
        (("azimuth: 30", "length: 180"), 11, "reaches below the ground"),
        (("azimuth: 30", "azimuth: 30/150/270"), 11, "an antenna for each sector"),
        (("azimuth: 30", "etilt: 4"), 11, 'did you mean "electrical_tilt"?'),
        (("azimuth: 30", "gain: 15 dBi"), 11, "inside the pattern"),
        (("azimuth: 30", "manufacturer: Acme"), 11, "in a comment"),
        (("loss: 0.5 dB", "duty_cycle: 50%"), 14, 'did you mean "duty"?'),
        (("1200 W", "4x40 W"), 14, '"count"'),
        (("1200 W", "40 W ERP"), 14, '"erp: 100 W"'),
        (("origin:", "location:"), 2, 'did you mean "origin"?'),
        (("lon: -", "lon:-"), 2, '"lon:-73.9897": write "key: value"'),
        (("origin:", "standard: fcc, ised\norigin:"), 2, "[fcc, ised]"),
        (("patterns/panel.msi", "panel"), 12, 'did you mean "patterns/panel.msi"?'),
        (("patterns/panel.msi", "patterns/*.msi"), 12, "a list in brackets"),
        (("  - id: A1\n", "  A1:\n"), 7, "must be a list"),
        (("São João", "Site: north"), 1, "put the text in quotes"),
        (("São João", "'t Hoog"), 1, "close the quote"),
        (("Roof door", "Door #2"), 6, "starts a comment"),
        (("- {frequency", "-{frequency"), 14, "space after the dash"),
        (("{frequency: 750 MHz, power: 1200 W, loss: 0.5 dB}", "frequency: 750 MHz, erp: 1 W"), 14, "put braces"),
        (("dB}\n", "dB}\n    id: A2\n"), 15, 'start the next item with "- "'),
        (("dB}\n", "dB}\n---\nname: Second\n"), 16, "second document"),
        (("dB}\n", "dB}\n  - {id: A1, position: [0, 0], height: 30, transmitters: []}\n"), 15, "duplicate antenna id"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_fault_gives_one_problem_at_its_line(change, line, words):
    (problem,) = problems(*change)
    assert (problem.file, problem.line) == ("site.yaml", line)
    assert words in problem.message


def test_all_faults_come_at_once_in_order():
    found = problems("1200 W", "1200", "height: 24", "height: high", "azimuth", "azimut", "750 MHz", "0 MHz")
    assert [problem.line for problem in found] == [4, 11, 14, 14]
    assert found[0].key == ("surfaces", 0, "height")


def test_only_a_document_may_have_no_antennas_yet():
    assert site_from_document({"origin": {"lat": 1, "lon": 2}, "antennas": None}, FILES).antennas == ()
    with pytest.raises(InputError, match="no transmitter"):
        read_site(b"origin: {lat: 1, lon: 2}", FILES)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("26.5 m", "2.5 m"), "below Roof"),
        (("26.5 m", "2.5 m", "[4, 8]", "[15, 10]"), "below Roof"),
        (("[4, 8]", "[4000, 8]"), "far from the origin"),
        (("[-12, 0]", "[-22, 0]"), "outside the outline of Roof"),
        (("azimuth: 30", "downtilt: -2"), "points up"),
        (("azimuth: 30", "electrical_tilt: -4"), "points up"),
        (("azimuth: 30", "length: 18"), "very large for the band"),
        (("patterns/panel.msi", "{type: dish, diameter: 60}"), "would reach below the ground"),
        (("0.5 dB", "50 dB"), "almost no power"),
        (("origin:", "reflection: 1.6\norigin:"), "write 2.56"),
        (("750 MHz", "1.9 MHz", "patterns/panel.msi", "{type: sector, gain: 17 dBi}"), "1.9 MHz is very low"),
        (("1200 W", "1,200 W"), "thousands separator"),
        (("750 MHz", "1,930 MHz", "26.5", "26,5", "0.5", "0,5"), "comma is taken as a decimal mark"),
        (("1200 W, loss: 0.5 dB", "1.200 W", "26.5", "26"), "taken as 1.2 W"),
    ],
)
def test_doubts_are_warned_of(change, words):
    assert words in notes(read(*change), "warning")


def test_an_antenna_on_the_wall_is_no_mistake():
    assert read("26.5 m", "22 m", "[4, 8]", "[15, 0]").notes == ()


def test_an_upward_tilt_can_be_confirmed():
    site = read("azimuth: 30", "azimuth: 30\n    downtilt: -2\n    tilt_sign: known\n    tilt_tolerance: ±1")
    assert (site.antennas[0].downtilt_deg, site.antennas[0].tilt_tolerance_deg, site.notes) == (-2, 1, ())


def test_a_number_sign_in_a_name_is_no_comment():
    site = read("São João", "Roof #12 north  # a comment", "id: A1", "id: A1 #the first")
    assert (site.name, site.antennas[0].id) == ("Roof #12 north", "A1")


def test_a_place_with_no_surface_is_on_the_roof_above_it():
    site = read(", surface: Roof", "")
    assert site.places[0].surface == "Roof"
    assert "taken to be on Roof" in notes(site, "assumption")
    assert read("[-12, 0], surface: Roof", "[-40, 0]").places[0].surface == "Ground"


@pytest.mark.parametrize(("kind", "eirp_w"), [("erp", 1968.7), ("eirp", 1200)])
def test_loss_does_not_lower_a_radiated_power(kind, eirp_w):
    site = read("power:", f"{kind}:", "    pattern: patterns/panel.msi\n", "")
    assert site.transmitters[0].power.peak_eirp_w(14) == pytest.approx(eirp_w, abs=0.1)
    assert "loss is not taken off" in notes(site, "assumption")
    assert "in every direction" in notes(site, "assumption")


@pytest.mark.parametrize(
    ("tilt", "covered"), [("4", None), ("10", (4, 10)), ("[2, 8]", (2, 8)), ("2°–8°", (2, 8)), ("[8, 6]", (4, 8))]
)
def test_an_electrical_tilt_covers_the_files_own(tilt, covered):
    site = read("azimuth: 30", f"azimuth: 30\n    electrical_tilt: {tilt}")
    assert site.transmitters[0].electrical_tilt_deg == covered
    assert ("is covered" in notes(site, "assumption")) == (tilt in ("10", "[8, 6]"))


@pytest.mark.parametrize(
    ("outer", "inner", "built_at", "covered"),
    [("[2, 8]", "", 2, (2, 8)), ("6", "", 6, None), ("", "6", 6, None), ("8", "2", 2, (2, 8))],
)
def test_a_datasheet_pattern_is_built_at_the_low_end(outer, inner, built_at, covered):
    pattern = f"{{type: sector, gain: 17 dBi, h_beamwidth: 65, v_beamwidth: 7, electrical_tilt: {inner}}}"
    (transmitter,) = read("patterns/panel.msi", f"{pattern}\n    electrical_tilt: {outer}").transmitters
    assert transmitter.patterns[0].downtilt_deg == pytest.approx(built_at, abs=0.3)
    assert transmitter.electrical_tilt_deg == covered


def test_one_sentence_serves_many_transmitters():
    antenna = {"position": [0, 0], "height": 9, "pattern": "panel.msi"}
    antenna["transmitters"] = [{"frequency": "2600 MHz", "power": "1 W"}] * 4
    document = {"origin": {"lat": 1, "lon": 2}, "antennas": [{"id": name, **antenna} for name in "ABC"]}
    doubt, azimuth = site_from_document(document, FILES).notes
    assert doubt.text.startswith("Antennas A, B, C: panel.msi: the pattern is for 750 MHz")
    assert azimuth.text == "Antennas A, B, C: the azimuth is not known, so the beam is taken in every direction."


def test_an_inventorys_faults_are_at_its_rows():
    header = "antenna,latitude,longitude,Height (m),Frequency (MHz),EIRP (W)\n"
    files = MemoryFiles({"t.csv": f"{header}A,5,6,20,900,10\nA,5,6,20,900000,10\nB,5,6,20,900,\n".encode()})
    with pytest.raises(InputError) as refusal:
        read_site(b"inventory: t.csv", files)
    assert [(problem.file, problem.line) for problem in refusal.value.problems] == [("t.csv", 3), ("t.csv", 4)]
    site = read_site(b"inventory: t.csv", MemoryFiles({"t.csv": f"{header}A,5,6,20,900,10\n".encode()}))
    assert (site.latitude_deg, site.longitude_deg, site.antennas[0].position_m) == (5, 6, (0, 0))


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def test_a_changed_pattern_file_is_never_stale(tmp_path):
    write(tmp_path, {"site.yaml": SITE.encode(), "patterns/panel.msi": PANEL})
    before, status = load_site(tmp_path / "site.yaml"), os.stat(tmp_path / "patterns/panel.msi")
    write(tmp_path, {"patterns/panel.msi": PANEL.replace(b"GAIN 14", b"GAIN 15")})
    os.utime(tmp_path / "patterns/panel.msi", ns=(status.st_atime_ns, status.st_mtime_ns))
    after = load_site(tmp_path / "site.yaml")
    assert after.transmitters[0].patterns[0].gain_dbi == 15
    assert after.digest != before.digest == read("name:", "# A comment\nformat: 1\nname:").digest


def test_a_bundle_keeps_files_of_one_name_apart(tmp_path):
    paths = f"[patterns/panel.msi, ../patterns/panel.msi, {(tmp_path / 'a/patterns').as_posix()}]"
    files = {"job/patterns/panel.msi": b"13", "patterns/panel.msi": b"14", "a/patterns/panel.msi": b"15"}
    write(tmp_path, {name: PANEL.replace(b"GAIN 14", b"GAIN " + gain) for name, gain in files.items()})
    write(tmp_path, {"job/site.yaml": changed("patterns/panel.msi", paths).encode()})
    document, contents = bundle_site(tmp_path / "job/site.yaml")
    assert not [name for name in contents if name.startswith(("/", "..")) or tmp_path.parent.name in name]
    patterns = site_from_document(document, MemoryFiles(contents)).transmitters[0].patterns
    assert [pattern.gain_dbi for pattern in patterns] == [13, 14, 15]


def test_a_site_with_faults_is_bundled_so_that_it_can_be_mended(tmp_path):
    write(tmp_path, {"site.yaml": changed("750 MHz", "750").encode(), "patterns/panel.msi": PANEL})
    assert bundle_site(tmp_path / "site.yaml")[1] == {"patterns/panel.msi": PANEL}


def test_one_upload_cannot_stand_for_two_files():
    text = changed("patterns/panel.msi", "[low/panel.msi, high/panel.msi]")
    with pytest.raises(InputError, match="both lead to"):
        read_site(text.encode(), MemoryFiles({"panel.msi": PANEL}))


def test_the_shared_roof(shared):
    site = load_site(shared / "cases" / "shared-roof.yaml")
    assert (len(site.antennas), len(site.transmitters)) == (12, 48)
    assert len({pattern for transmitter in site.transmitters for pattern in transmitter.patterns}) == 4

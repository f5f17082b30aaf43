"""How pattern files reach a site: every reading of them, and the same patterns from one load to the next."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mpezone import InputError, compute_exposure
from mpezone.readers.files import MemoryFiles
from mpezone.readers.patterns import read_patterns
from mpezone.readers.site_file.load import site_from_document

PANEL = (Path(__file__).parent / "format1" / "patterns" / "panel.msi").read_bytes()  # 14 dBi, 4° down


def msi(tilt_deg, header="GAIN 17 dBi"):
    """A 65° by 7° panel."""
    angles = (np.arange(360) + 180) % 360 - 180
    cuts = {"HORIZONTAL": 12 * (angles / 65) ** 2, "VERTICAL": 12 * ((angles - tilt_deg) / 7) ** 2}
    rows = [
        f"{name} 360\n" + "".join(f"{n} {min(db, 25):.2f}\n" for n, db in enumerate(cut)) for name, cut in cuts.items()
    ]
    return f"NAME Test\nFREQUENCY 750\n{header}\n{''.join(rows)}".encode()


def site_with(pattern, files, **transmitter):
    transmitter = {"frequency": "750 MHz", **(transmitter or {"power": "10 W"})}
    antenna = {
        "id": "A",
        "position": [0, 0],
        "height": 50,
        "azimuth": 0,
        "pattern": pattern,
        "transmitters": transmitter,
    }
    document = {"origin": {"lat": 1, "lon": 2}, "model": "far-field", "reflection": 1, "antennas": antenna}
    return site_from_document(document, MemoryFiles(files))


def percent_at(site, down_deg):
    """Of the FCC's public limit, 100 m in front."""
    down = np.radians(down_deg)
    return compute_exposure(site, [[0, 100 * np.cos(down), 50 - 100 * np.sin(down)]]).uncontrolled[0]


def full_percent(eirp_w):
    return 100 * eirp_w / (4 * np.pi * 100**2) / (750 / 150)


@pytest.mark.parametrize(
    "pattern",
    [
        "p/up.msi",
        "p",
        ["p/up.msi", {"type": "isotropic", "gain": "0 dBi"}],
        {"file": "p/up.msi", "mirror": True},
        {"file": "p/up.msi", "tilt": 8},
        {"file": "p/up.msi", "electrical_tilt": [7, 9]},
    ],
    ids=str,
)
def test_a_beam_that_may_be_upside_down_is_taken_both_ways(pattern):
    site = site_with(pattern, {"p/up.msi": msi(-8, "GAIN 17 dBi\nELECTRICAL_TILT 8")})
    for down_deg in (-8, 8):
        assert 0.99 < percent_at(site, down_deg) / full_percent(10 * 10**1.7) < 1.1
    assert any("up.msi" in note.text for note in site.notes)


def test_every_reading_of_every_vendor_file_reaches_the_site(shared):
    ambiguous = 0
    for path in sorted((shared / "corpus" / "patterns").iterdir()):
        try:
            pattern = read_patterns(path.read_bytes(), path.name)[0]
        except InputError:
            continue
        choice = {"file": path.name, "name": pattern.name, "frequency": f"{pattern.frequency_mhz or 750} MHz"}
        site = site_with(choice, {path.name: path.read_bytes()}, erp="100 W")
        held = {(each.horizontal, each.vertical) for each in site.transmitters[0].patterns}
        assert {(each.horizontal, each.vertical) for each in pattern.readings} <= held, path.name
        assert all(any(text in note.text for note in site.notes) for text in pattern.warnings), path.name
        ambiguous += bool(pattern.other_readings)
    assert ambiguous


@pytest.mark.parametrize(
    "pattern",
    ["bare.msi", {"type": "isotropic"}, {"type": "sector", "h_beamwidth": 65, "v_beamwidth": 7}],
    ids=str,
)
def test_a_radiated_power_needs_only_a_shape(pattern):
    files = {"bare.msi": msi(0, header="")}
    assert percent_at(site_with(pattern, files, eirp="500 W"), 0) == pytest.approx(full_percent(500), rel=0.02)
    with pytest.raises(InputError, match="gain"):
        site_with(pattern, files, power="10 W")


@pytest.mark.parametrize(
    "pattern",
    ["p/panel.msi", "p", {"file": "p", "mirror": True, "gain": "15 dBi", "tilt": 6}, {"type": "omni", "gain": "9 dBi"}],
    ids=str,
)
def test_an_edit_elsewhere_leaves_the_patterns_equal(pattern):
    """Gain tables are cached by pattern, so an edit to the power must not make new ones."""
    before, after = (
        site_with(pattern, {"p/panel.msi": bytes(bytearray(PANEL))}, power=power).transmitters[0]
        for power in ("10 W", "20 W")
    )
    assert replace(after, power=before.power) == before
    assert hash(after.patterns) == hash(before.patterns)


def test_a_changed_sample_changes_the_result():
    level, tilted = (site_with("a.msi", {"a.msi": msi(tilt_deg)}) for tilt_deg in (0, 7))
    assert percent_at(level, 0) / percent_at(tilted, 0) == pytest.approx(10**1.2, rel=0.1)  # 12 dB, one beamwidth off

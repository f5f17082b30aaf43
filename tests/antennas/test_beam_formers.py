"""Beam-forming radios, however they are entered, against the peaks of their beams."""

import csv
import io
import zipfile

import numpy as np
import pytest

import mpezone
from tests.making import antenna, lobe_db, msi, roof, site, toward

RANGE_M, WATTS, MHZ = 200.0, 100.0, 3600
SECTOR = {"type": "sector", "gain": "22.6 dBi"}
STEERED = {"type": "steered", "gain": "22.6 dBi"}
BEAMS = [(azimuth, tilt) for azimuth in range(-48, 49, 12) for tilt in (-4, 4, 12)]


def far_gain_dbi(loaded, bearing_deg, downward_deg):
    percent = mpezone.compute_exposure(loaded, toward(RANGE_M, bearing_deg, downward_deg)).uncontrolled
    return 10 * np.log10(percent / 100 * 10 * 4 * np.pi * RANGE_M**2 / WATTS)


def radio(pattern, files=(), transmitter=(), **keys):
    return site(antenna(pattern, MHZ, f"{WATTS} W", transmitter=transmitter, **keys), files=files)


def notes_of(loaded, kind):
    return [note.text for note in loaded.notes if note.kind == kind]


def beam_file(azimuth_deg, tilt_deg, name="Test", widths_deg=(13, 9), gain="23 dBi"):
    made = msi(gain, lobe_db(widths_deg[0], azimuth_deg), lobe_db(widths_deg[1], tilt_deg))
    return made.replace(b"NAME Test", f"NAME {name}\nFREQUENCY {MHZ}".encode())


@pytest.mark.parametrize(
    ("pattern", "median_db"),
    [("library.txt", 1), (STEERED, 3), (SECTOR, 3), (SECTOR | {"h_beamwidth": 65}, 3)],
    ids=["library", "steered", "sector", "sector of 65"],
)
def test_the_peaks_of_a_real_radios_225_beams(shared, pattern, median_db):
    folder = shared / "corpus" / "beams"
    with (folder / "ericsson_AIR6488_traffic_peaks.csv").open() as stream:
        gain_dbi, azimuth_deg, tilt_deg = np.array([row[1:] for row in list(csv.reader(stream))[1:]], float).T
    loaded = radio(pattern, {"library.txt": (folder / "ericsson_AIR6488_atoll.txt").read_bytes()})
    errors_db = far_gain_dbi(loaded, azimuth_deg, tilt_deg) - gain_dbi
    print(f"worst {errors_db.min():+.1f} dB, median {np.median(errors_db):+.1f} dB")
    assert len(errors_db) == 225
    assert errors_db.min() >= -1.2
    assert np.median(errors_db) < median_db


def test_a_steered_radio_has_its_gain_over_the_stated_ranges_and_less_outside():
    loaded = radio(STEERED | {"azimuth_range": 40, "tilt_range": [-5, 15]})
    assert far_gain_dbi(loaded, [0, 0, 0], [-5, 5, 15]).min() > 22.6 - 0.3
    assert far_gain_dbi(loaded, [-40, 40], [5, 5]).min() > 22.6 + 10 * np.log10(np.cos(np.radians(40))) - 0.1
    assert far_gain_dbi(loaded, [180, 0], [5, -60]).max() < 22.6 - 8


@pytest.mark.parametrize(
    ("pattern", "keys", "is_steered"),
    [
        (SECTOR, {}, True),
        ({"type": "sector", "gain": "17 dBi", "h_beamwidth": 65}, {}, False),
        ({"type": "sector", "gain": "17 dBi", "h_beamwidth": 65}, {"model": "AIR 6449"}, True),
    ],
)
def test_a_sector_that_can_only_be_a_beam_former_is_taken_as_one_and_says_so(pattern, keys, is_steered):
    loaded = radio(pattern, **keys)
    assert any("beam-forming" in note.text for note in loaded.notes) == is_steered
    on_axis, far_off = far_gain_dbi(loaded, [0, 40], [0, 15])
    assert (far_off > on_axis - 3) == is_steered


def test_beamwidths_of_one_beam_bring_a_warning():
    assert any("traffic" in text for text in notes_of(radio(SECTOR | {"h_beamwidth": 13, "v_beamwidth": 9}), "warning"))


@pytest.mark.parametrize("packing", ["folder", "zip"])
def test_a_library_is_one_envelope_with_one_note(packing):
    files = {f"beams/{azimuth}_{tilt}.msi": beam_file(azimuth, tilt) for azimuth, tilt in BEAMS}
    if packing == "zip":
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        files = {"beams.zip": stream.getvalue()}
    loaded = radio("beams.zip" if packing == "zip" else "beams", files)
    assert far_gain_dbi(loaded, *np.transpose(BEAMS)) == pytest.approx(23, abs=0.3)
    assert len(loaded.transmitters[0].patterns) == 1
    assert not notes_of(loaded, "warning")
    assert len(loaded.notes) < 5


@pytest.mark.parametrize(
    ("name", "widths_deg", "gain", "word"),
    [("Radio SSB", (65, 9), "17 dBi", "broadcast"), ("AAU5613 beam 7", (13, 9), "24 dBi", "traffic")],
)
def test_one_beam_of_such_a_radio_makes_a_pass_unconfirmed(name, widths_deg, gain, word):
    verdict = mpezone.check_site(radio("p.msi", {"p.msi": beam_file(0, 3, name, widths_deg, gain)}))
    assert (verdict.complies, verdict.outcome) == (True, "unconfirmed")
    assert word in verdict.doubts[0].text


def test_a_rippling_envelope_is_no_faulty_file():
    def rippled(angles):
        return np.where(np.abs(angles) <= 55, 1.7 * (1 - np.cos(angles * np.pi / 6)), 25)

    loaded = radio("p.msi", {"p.msi": msi("23 dBi", rippled, lobe_db(25, 3))})
    assert not notes_of(loaded, "warning")
    assert loaded.transmitters[0].patterns[0].h_beamwidth_deg == pytest.approx(110, abs=6)


def test_tdd_and_a_power_reduction_scale_the_level_and_the_reduction_is_a_condition():
    factors = {"tdd": "75%", "power_reduction": 0.32}
    reduced = radio(STEERED, transmitter=factors)
    assert far_gain_dbi(reduced, 0, 3) - far_gain_dbi(radio(STEERED), 0, 3) == pytest.approx(10 * np.log10(0.24))
    over_a_roof = site(antenna(STEERED, MHZ, "1 W", transmitter=factors), surfaces=[roof(80)])
    assert any("reduction" in str(condition) for condition in mpezone.check_site(over_a_roof).conditions)


def test_a_reduction_that_may_be_counted_twice_brings_a_warning():
    assert any(
        "twice" in text
        for text in notes_of(radio(STEERED, transmitter={"duty": 0.25, "power_reduction": 0.25}), "warning")
    )

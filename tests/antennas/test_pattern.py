import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpezone.antennas.pattern import FLAT, Cut, Pattern, below_horizon_deg, vertical_from_front
from mpezone.antennas.plausibility import directivity_dbi

DOWN = np.arange(-90.0, 91.0)


def test_a_cut_wraps_and_the_stronger_of_two_samples_holds():
    cut = Cut.from_samples([360, -90, 0, 90], [0, 10, 5, 20])
    assert cut.at([0, 45, 180, -45, 675]).tolist() == [0, 10, 15, 5, 5]


@given(centre=st.integers(-179, 179), width=st.integers(2, 200), offset=st.integers(0, 20))
def test_a_lobe_is_measured_from_its_own_peak_wherever_it_lies(centre, width, offset):
    off = np.arange(-180, 180, 0.5)
    cut = Cut.from_samples(off + centre, offset + 12 * (off / width) ** 2)
    assert (cut.peak_deg, cut.mirrored().peak_deg, cut.beamwidth_deg) == pytest.approx((centre, -centre, width))


def test_a_flat_top_peaks_in_its_middle():
    assert Cut.from_samples([0, 2, 6, 8, 180], [3, 0, 0, 3, 20]).peak_deg == 4
    assert FLAT.beamwidth_deg == 360


@pytest.mark.parametrize(("peak", "tilt"), [(6, 6), (354, -6), (174, 6), (186, -6)])
def test_tilt_is_positive_downward_in_front_and_behind(peak, tilt):
    assert below_horizon_deg(Cut.from_samples([peak - 9, peak, peak + 9], [20, 0, 20]).peak_deg) == tilt


def test_a_made_back_half_meets_the_front_at_the_poles():
    cut = vertical_from_front(DOWN, np.minimum(np.abs(DOWN - 5), 15), 25)
    assert cut.at([5, 175, 90, 270]) == pytest.approx([0, 25, 15, 15])
    assert cut.at([91, 269]) == pytest.approx([15, 15], abs=0.2)


def test_a_short_dipole_has_a_directivity_of_one_and_a_half():
    cut = vertical_from_front(DOWN, -20 * np.log10(np.maximum(np.cos(np.radians(DOWN)), 1e-3)), 0)
    assert 10 ** (directivity_dbi(Pattern("short", "file", 0.0, FLAT, cut)) / 10) == pytest.approx(1.5, abs=0.01)

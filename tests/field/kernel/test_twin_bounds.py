"""The NumPy twin of the bound holds, the kernel agrees with it, and the kernel stays inside its arrays."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from mpezone.field.bounds import site_fields
from mpezone.field.emitters import site_emitters
from mpezone.field.reference.bounds import level_bracket, sloping_bracket
from tests.making import DIPOLE, HEIGHT_M, OMNI, PANEL, YAGI, antenna, site

PATTERNS = pytest.mark.parametrize("pattern", [PANEL, OMNI, YAGI, DIPOLE], ids=lambda pattern: pattern["type"])
PERCENT_A_W_M2 = 10  # the FCC's public limit at 2000 MHz is 10 W/m²


def boxes(share, count=60):
    """Boxes clear of the antenna's axis, whose half sizes are at most a share of their distance from it."""
    random = np.random.default_rng(1)
    across_m, bearing = 10 ** random.uniform(-0.3, 1.5, count), random.uniform(0, 2 * np.pi, count)
    up_m = across_m * random.uniform(-1, 1, count)
    centres = np.column_stack([across_m * np.sin(bearing), across_m * np.cos(bearing), HEIGHT_M + up_m])
    return zip(centres, share * across_m[:, None] * random.uniform(0.3, 1, (count, 3)), strict=True)


@PATTERNS
@pytest.mark.parametrize(("bracket", "share"), [(level_bracket, 1.5), (level_bracket, 0.1), (sloping_bracket, 0.05)])
def test_the_twins_planes_hold_every_point_of_a_box(pattern, bracket, share):
    ((emitter,),) = site_emitters(site(antenna(pattern, azimuth=20, downtilt=4)))
    ways = np.clip(np.random.default_rng(2).uniform(-1.5, 1.5, (400, 3)), -1, 1)
    for centre, halves in boxes(share):
        low, high, slopes = bracket(emitter, centre, halves)
        levelled = emitter.density(centre + ways * halves) - ways * halves @ slopes
        assert low - 1e-6 * high <= levelled.min() <= levelled.max() <= high * (1 + 1e-6)


@PATTERNS
def test_the_kernel_gives_the_twins_bound_on_a_small_box(pattern):
    one = site(antenna(pattern, azimuth=20, downtilt=4))
    ((emitter,),), (field,) = site_emitters(one), site_fields(one, "uncontrolled", standing=False)
    for centre, halves in boxes(0.004):
        low, high, slopes = sloping_bracket(emitter, centre, halves)
        swing = np.abs(slopes) @ halves
        expected = PERCENT_A_W_M2 * np.array([max(low - swing, 0), high + swing])
        assert field.bound(np.array([[*centre, *halves]])).range[0] == pytest.approx(expected, abs=2e-3 * expected[1])


def test_the_kernel_tests_pass_with_bounds_checking_on():
    field = Path(__file__).parents[1]
    chosen = [field / "kernel" / "test_kernel.py", field / "echoes" / "test_echoes.py"]
    words = ["-q", "-p", "no:cacheprovider", "-k", "(references_values or twins_values or its_bounds) and not vendors"]
    command = [sys.executable, "-m", "pytest", *words, *chosen]
    done = subprocess.run(command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]

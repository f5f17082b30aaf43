"""The reference itself, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from validation.builders import collinear, dipole, yagi
from validation.catalogue import DEVELOPMENT, HELD_OUT
from validation.design import Wire, broken_rules
from validation.free_space import solve
from validation.nec import SolverError
from validation.score import grid_points


@pytest.mark.parametrize("design", DEVELOPMENT + HELD_OUT, ids=lambda design: design.name)
def test_every_design_keeps_the_modelling_rules(design):
    assert broken_rules(design) == []


def test_no_antenna_is_in_both_sets():
    assert not {design.wires for design in DEVELOPMENT if len(design.wires) > 1} & {d.wires for d in HELD_OUT}
    assert len({design.name for design in DEVELOPMENT + HELD_OUT}) == len(DEVELOPMENT + HELD_OUT)


@pytest.mark.parametrize(
    ("wire", "rule"),
    [
        (Wire((0, 0, -0.2), (0, 0, 0.2), 0.001, 3, 1), "too long"),
        (Wire((0, 0, 0), (0, 0, 0.002), 0.00001, 3, 1), "too short"),
        (Wire((0, 0, -0.2), (0, 0, 0.2), 0.02, 9, 1), "too thick"),
        (Wire((0, 0, -0.2), (0, 0, 0.2), 0.001, 8, 1), "no middle segment"),
        (Wire((0, 0, 0), (0, 0, 0.4), 0.001, 9, 1), "outside the case"),
    ],
)
def test_an_unsound_design_is_refused(wire, rule):
    with pytest.raises(SolverError, match=rule):
        solve(replace(dipole("bad", 300), wires=(wire,)))


def test_a_solution_that_loses_power_is_refused(solved):
    feed = Wire((0, 0, -0.01), (0, 0, 0.01), 0.0001, 1, 1)
    arms = [Wire((0, 0, 0.01 * side), (0, 0, 0.21 * side), 0.012, 2) for side in (1, -1)]
    with pytest.raises(SolverError, match="average gain"):
        solved(replace(dipole("stepped", 300), wires=(feed, *arms)))


def test_a_half_wave_dipole_matches_the_closed_form(solved):
    """A sinusoidal current's exact fields, with 73.1 ohms of radiation resistance."""
    design = dipole("half-wave", 150, length=0.5)
    solution = solved(design)
    x, y, z = np.moveaxis(grid_points(solution), -1, 0)
    rho, tip, k = np.hypot(x, y), design.wavelength_m / 4, 2 * np.pi / design.wavelength_m
    ends = np.array([z - tip, z + tip])
    ranges = np.hypot(rho, ends)
    waves = np.sqrt(200 / 73.1) / (4 * np.pi) * np.exp(-1j * k * ranges)
    from_h = 376.73 * np.abs(waves.sum(0) / rho) ** 2
    from_e = 376.73 * (np.abs((waves / ranges).sum(0)) ** 2 + np.abs((waves * ends / ranges).sum(0) / rho) ** 2)
    clear = rho > tip
    assert np.abs(10 * np.log10(solution.from_h_w_m2 / from_h)[clear]).max() < 0.4
    assert np.abs(10 * np.log10(solution.from_e_w_m2 / from_e)[clear]).max() < 0.4
    assert solution.horizontal_dbi == pytest.approx(2.15, abs=0.05)


def test_cuts_run_downward_and_clockwise(solved):
    assert np.argmax(solved(collinear("tilted", 900, count=6, spacing=0.7, tilt_deg=7)).vertical_dbi[:90]) == 7
    north = yagi("east", 450, count=4)
    turned = [replace(w, start=(w.start[1], 0, w.start[2]), end=(w.end[1], 0, w.end[2])) for w in north.wires]
    east = solved(replace(north, wires=tuple(turned), case=(1, 1, 1)))
    assert east.horizontal_dbi[90] == east.horizontal_dbi.max() > east.horizontal_dbi[270] + 6

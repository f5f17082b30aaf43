"""An antenna's pattern and near field in free space, scaled to a stated radiated power."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mpezone.arrays import FloatArray
from validation import nec
from validation.design import Design, broken_rules

RADIATED_W = 200.0
BEARINGS_DEG = (0, 25, 50, 90, 135, 180)
RANGES_M = np.geomspace(0.15, 40, 18)
STEERED_RANGES_M = np.geomspace(0.3, 30, 10)  # fewer, as every beam is solved
AVERAGE_GAIN_TOLERANCE = 0.05


@dataclass(frozen=True)
class Solution:
    """Gains at every degree, in the angles of an MSI file, and the near field in columns round the antenna.

    Of a steered array, the gains are the highest of any beam.
    """

    average_gain: float  # radiated over input power, of the beam where it is furthest from 1
    horizontal_dbi: FloatArray
    vertical_dbi: FloatArray
    xy_m: FloatArray  # (columns, 2)
    z_m: FloatArray  # from the centre of the case, every 0.1 m
    from_e_w_m2: FloatArray  # E²/377, (columns, heights); of a steered array, the highest of any beam
    from_h_w_m2: FloatArray  # 377 H², likewise


def solve(design: Design, *, cache: Path | None = None) -> Solution:
    """Solve each of a design's beams, with the whole power in that beam."""
    if broken := broken_rules(design):
        raise nec.SolverError(f"{design.name}: {'; '.join(broken)}")
    xy, z = _grid(design)
    output = nec.run(design.name, _cards(design, xy, z), cache=cache)
    average_gain = float(output.average_gain[np.argmax(np.abs(output.average_gain - 1))])
    if abs(average_gain - 1) > AVERAGE_GAIN_TOLERANCE:
        raise nec.SolverError(f"{design.name}: the average gain is {average_gain:.3f}, too far from 1")
    beams = len(design.feeds)
    cuts_dbi = output.gain_dbi.reshape(beams, 2, 360) - 10 * np.log10(output.average_gain)[:, None, None]
    scale = (RADIATED_W / (output.input_w * output.average_gain))[:, None, None]
    from_e, from_h = (scale * each.reshape(beams, len(xy), z.size) for each in (output.from_e_w_m2, output.from_h_w_m2))
    horizontal_dbi, vertical_dbi = cuts_dbi.max(axis=0)
    return Solution(average_gain, horizontal_dbi, vertical_dbi, xy, z, from_e.max(axis=0), from_h.max(axis=0))


def _cards(design: Design, xy_m: FloatArray, z_m: FloatArray) -> list[str]:
    """Return the wires; then for each beam its sources, its average gain, two cuts, and E and H in each column."""
    cards = [*nec.wire_cards(design.wires, design.wavelength_m), "GE 0", f"FR 0 1 0 0 {design.frequency_mhz} 0"]
    for wires in design.feeds:
        cards += [
            *nec.source_cards(wires),
            "RP 0 181 37 1002 0 0 1 10",
            f"RP 0 1 360 1000 {90 + design.tilt_deg} 90 0 -1",
            "RP 0 360 1 1000 90 90 1 0",
            *nec.near_field_cards(xy_m, z_m),
        ]
    return cards


def _grid(design: Design) -> tuple[FloatArray, FloatArray]:
    """Return columns from 5 m below the case to 3 m above it. For a steered array, from 3.5 m to 1.5 m."""
    ranges_m, below, above = (STEERED_RANGES_M, 35, 15) if design.beams else (RANGES_M, 50, 30)
    half = round(design.case_m[2] / 2 / nec.HEIGHT_STEP_M)
    return polar_places(BEARINGS_DEG, ranges_m), np.arange(-half - below, half + above + 1) * nec.HEIGHT_STEP_M


def polar_places(bearings_deg: tuple[float, ...], ranges_m: FloatArray) -> FloatArray:
    """Return (bearings × ranges, 2) metres east and north, with the ranges running fastest."""
    bearings = np.radians(bearings_deg)
    return np.stack([np.outer(np.sin(bearings), ranges_m), np.outer(np.cos(bearings), ranges_m)], -1).reshape(-1, 2)

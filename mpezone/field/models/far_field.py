"""The far-field model: a point source with the antenna's pattern (OET Bulletin 65, eq. 4).

S = P G(direction) / (4π R²)
"""

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.pattern import Cut, Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models.table import AZIMUTHS_DEG, Grid, Table, sample_above

_NARROW_BEAM_DEG = 3.0


def far_field_table(pattern: Pattern) -> Table:
    """The same gain at every distance."""
    grid = Grid(elevations=elevation_count(pattern))
    down = grid.downward_deg()
    terms = gain.elevation_terms(pattern, down, *halves(pattern, down))
    return Table.of(grid, terms, around(pattern))


def elevation_count(pattern: Pattern) -> int:
    """Nodes every half degree, or every tenth for a narrow beam."""
    return 1801 if pattern.vertical.beamwidth_deg < _NARROW_BEAM_DEG else 361


def halves(pattern: Pattern, downward_deg: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The vertical cut in front and behind, at a table's elevations."""
    knots = _signed_angles(pattern.vertical)
    front = sample_above(lambda down: gain.vertical_halves(pattern, down)[0], downward_deg, knots)
    behind = np.copysign(180, knots) - knots
    return front, sample_above(lambda down: gain.vertical_halves(pattern, down)[1], downward_deg, behind)


def around(pattern: Pattern) -> FloatArray:
    """The pattern's azimuth terms at a table's azimuths."""
    knots = _signed_angles(pattern.horizontal)
    terms = gain.azimuth_terms(pattern, AZIMUTHS_DEG)
    terms[:, 0] = sample_above(lambda azimuth: gain.azimuth_terms(pattern, azimuth)[:, 0], AZIMUTHS_DEG, knots)
    return terms


def _signed_angles(cut: Cut) -> FloatArray:
    return (np.array(cut.angles_deg) + 180) % 360 - 180

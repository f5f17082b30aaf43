"""The cylindrical model of OET Bulletin 65 (eq. 19 and 20), and the far field beyond it.

S = (180/θ) P / (π R h), level with an aperture of height h and within its beamwidth θ, out to R = G h θ / 720.
Outside the beamwidth that level follows the horizontal cut. Above and below the aperture the far field holds.
"""

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.pattern import Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models import far_field
from mpezone.field.models.aperture import Line
from mpezone.field.models.table import AZIMUTHS_DEG, Grid, Table

_BLEND = 0.1  # of the height: past each end, the cylinder gives way to the far field over this much


def cylinder_density(distance_m: FloatArray, *, height_m: float, beamwidth_deg: float) -> FloatArray:
    """Power density [W/m² per watt into the antenna] at a distance from the aperture's axis.

    >>> round(float(cylinder_density(np.array(2.0), height_m=2.0, beamwidth_deg=90)), 4)
    0.1592
    """
    return 180 / beamwidth_deg / (np.pi * distance_m * height_m)


def cylinder_table(pattern: Pattern, line: Line, grid: Grid) -> Table:
    """Gain over distance and direction."""
    height, beamwidth = line.case_m or line.length_m, pattern.horizontal.beamwidth_deg
    peak, down = 10 ** (gain.peak_gain_dbi(pattern) / 10), grid.downward_deg()
    distance = np.maximum(grid.distances_m()[:, None], grid.core_m / 100)
    across = np.maximum(distance * np.cos(np.radians(down)), grid.core_m / 4)
    cylinder = cylinder_density(across, height_m=height, beamwidth_deg=beamwidth) / peak

    # A node counts as inside if its neighbour nearer the centre is, so that interpolation never shrinks the cylinder.
    inner, level = np.vstack([[0.0], distance[:-1]]), np.radians(down - np.sign(down) * (down[1] - down[0]))
    outward, below = inner * np.cos(level), inner * np.sin(level)
    beam = outward * np.tan(np.radians(np.clip(pattern.downtilt_deg, -60, 60)))
    is_near = inner < peak * height * beamwidth / 720
    is_near[-1] = False
    beyond = np.maximum(np.minimum(beam, 0) - below, below - np.maximum(beam, 0)) - height / 2
    inside = is_near * np.clip(1 - beyond / (_BLEND * height), 0, 1)

    terms = gain.elevation_terms(pattern, down, *far_field.halves(pattern, down))
    far = ((1 - inside) * (1 + (grid.core_m / distance) ** 2))[..., None] * terms
    near = inside * cylinder * 4 * np.pi * (distance**2 + grid.core_m**2)
    cut = gain.relative_gain(pattern.horizontal, AZIMUTHS_DEG, gain.floor(pattern))
    around = np.column_stack([far_field.around(pattern), np.where(cut >= 0.49, 1, cut)])
    return Table.of(grid, np.dstack([far, near]), around)

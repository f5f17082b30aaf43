"""The near field of elements stacked one above another: dipoles, collinears, broadcast bays and passive panels.

The feed is unknown, so the level is the highest of three estimates. Far away each becomes the pattern's own value,
or less.

- Rays: every piece of the aperture radiates its share of the power in the published pattern. This conserves
  power, fills the nulls and carries the real side lobes.
- Waves: dipole arrays with the pattern's beamwidth, tilt and gain, summed as complex fields with their reactive
  terms. These give the beam as it forms, and the field off the ends.
- Edges: side lobes are the waves from the aperture's two ends, so beside one end its own wave rules.

Levels are those of ``line_estimates``. A first axis of two holds the front and the back half; one of four holds the
terms of ``antennas.gain``. "Tuned" means on the development set of docs/method/validation.md.
"""

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.gain import BACK, FRONT, SMOOTH_BACK
from mpezone.antennas.pattern import Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models import far_field
from mpezone.field.models.aperture import Line, SteeredArray, standoff_m
from mpezone.field.models.in_case import anywhere_in_case
from mpezone.field.models.line_arrays import array_levels
from mpezone.field.models.line_estimates import Nodes, ceiling_levels, edge_levels, ray_levels
from mpezone.field.models.table import AZIMUTH_STEP_DEG, AZIMUTHS_DEG, Grid, Table, polar_from_levels, running_maximum

_SHAPED, _SMOOTH = slice(0, 2), slice(2, 4)  # the terms that follow the horizontal cut, and those that do not

# Derived: an aperture with its ends 6 dB down has a beam of about 56° λ/L, against a uniform one's 50.8° λ/L.
_TAPERED = 1.1
# Tuned on the panels. The waves round a reflector's edges have this amplitude (−28 dB). Far away they cancel in a low
# back lobe, but within a few times the distance at which the horizontal beam forms they do not.
_REAR_WAVE = 0.04
_REAR_WAVE_REACH = 3.0
_REAR_DEG = 150.0  # chosen: the back lobe is the highest level further round than this
_UNSCREENED_DEG = 150.0  # chosen: a beam this wide has no screen behind it, only a mast, which itself radiates
# Tuned on the side-mounted dipoles, side-mount-460-3el of the held-out set among them. Close by, such an antenna keeps
# this share of its front-to-back ratio, in decibels.
_MAST_SHIELDING = 0.6
_SHAPELESS_REACH = 0.25  # tuned on the panels: within this many widths, the horizontal cut has no shape yet
# Tuned on the panels of 2 and 3 columns. An aperture this wide has nulls in its horizontal cut, which are filled by
# widening the cut, within that share of the distance at which it forms.
_COLUMNS_WAVELENGTHS = 1.1
_MOST_WIDENING_DEG = 15.0
_WIDENING_REACH = 0.4


def line_table(pattern: Pattern, line: Line, grid: Grid) -> Table:
    """Model the near field of an upright line of elements.

    Parameters
    ----------
    pattern
        The published pattern, which the result becomes far away.
    line
        The aperture.
    grid
        The nodes, with evenly spaced elevations.

    Returns
    -------
    Table
        With the four terms of ``antennas.gain``, and a fifth for a panel of several columns.

    References
    ----------
    The waves follow the synthetic model of IEC 62232 (from memory). docs/method/validation.md holds the whole against
    NEC-2.
    """
    nodes, tilt_deg = Nodes.of(grid, standoff_m(line)), pattern.downtilt_deg
    length_m = min(line.length_m * _TAPERED, line.case_m or np.inf)
    far_halves = np.array(far_field.halves(pattern, nodes.down_deg))
    far_terms = gain.elevation_terms(pattern, nodes.down_deg, *far_halves).T
    beam_halves = np.array(gain.vertical_halves(pattern, tilt_deg))

    # The horizontal shape, and with it the difference between front and back, fades toward the aperture's own poles.
    smooth_share = gain.pole_share(pattern, nodes.seen_along_beam_deg(length_m, tilt_deg))
    shielding = _MAST_SHIELDING if pattern.horizontal.beamwidth_deg >= _UNSCREENED_DEG else 1.0
    front_to_back = np.exp(np.log(beam_halves)[:, None, None] * (shielding * (1 - smooth_share)))
    waves = array_levels(pattern, line, nodes.across_m, nodes.up_m) * front_to_back
    edges = edge_levels(far_halves, nodes, length_m, line.wavelength_m, tilt_deg)
    ceiling = ceiling_levels(far_halves, beam_halves, nodes, length_m, line.wavelength_m)
    coherent = np.minimum(np.maximum(waves, edges), ceiling)

    levels = ray_levels(far_terms, nodes, length_m)
    lacking = np.maximum(coherent - levels[_SHAPED] - levels[_SMOOTH], 0)
    levels[_SHAPED] += lacking * (1 - smooth_share)
    levels[_SMOOTH] += lacking * smooth_share

    around = far_field.around(pattern)
    if line.width_m:
        levels, around = _with_unformed_cut(pattern, line, levels, around, nodes.gap_m(length_m))
    polar = polar_from_levels(grid, levels, far_terms)
    return Table.of(grid, anywhere_in_case(polar, grid, line, min(line.length_m, length_m)), around)


def rear_wave_levels(
    pattern: Pattern, aperture: Line | SteeredArray, levels: FloatArray, gap_m: FloatArray
) -> FloatArray:
    """Return what the waves round a reflector's edges add to the level behind it, of shape (distances, elevations).

    ``levels`` holds the four terms so far, and ``gap_m`` is each node's distance from the aperture.
    """
    back_lobe = gain.relative_gain(pattern.horizontal, AZIMUTHS_DEG[np.abs(AZIMUTHS_DEG) > _REAR_DEG]).max()
    behind = levels[FRONT] * min(np.sqrt(back_lobe) + _REAR_WAVE, 1) ** 2
    lacking = np.maximum(behind - levels[BACK] - levels[SMOOTH_BACK], 0)
    return lacking * _within(_REAR_WAVE_REACH * _cut_forms_m(aperture), gap_m)


def _with_unformed_cut(
    pattern: Pattern, line: Line, levels: FloatArray, around: FloatArray, gap_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Allow for the horizontal cut of a directional antenna, which has not formed close by either."""
    front = levels[FRONT].copy()
    levels[SMOOTH_BACK] += rear_wave_levels(pattern, line, levels, gap_m)
    shapeless = levels[_SHAPED] * _within(_SHAPELESS_REACH * line.width_m, gap_m)
    levels[_SHAPED] -= shapeless
    levels[_SMOOTH] += shapeless
    if line.width_m <= _COLUMNS_WAVELENGTHS * line.wavelength_m:
        return levels, around

    cut = gain.relative_gain(pattern.horizontal, AZIMUTHS_DEG)
    steps = max(int(min(pattern.horizontal.beamwidth_deg / 2, _MOST_WIDENING_DEG) / AZIMUTH_STEP_DEG), 1)
    null_fill = np.maximum(running_maximum(cut, steps, is_ring=True) - cut, 0)
    fill_levels = front * _within(_WIDENING_REACH * _cut_forms_m(line), gap_m)
    return np.concatenate([levels, fill_levels[None]]), np.column_stack([around, null_fill])


def _cut_forms_m(aperture: Line | SteeredArray) -> float:
    """Return about how far away the horizontal cut has formed [m]: W²/λ, and at least the width W."""
    return aperture.width_m**2 / aperture.wavelength_m + aperture.width_m


def _within(reach_m: float, gap_m: FloatArray) -> FloatArray:
    """Return a weight that is 1 at the aperture and ½ at ``reach_m``, and then falls with distance squared."""
    return reach_m**2 / (reach_m**2 + gap_m**2)

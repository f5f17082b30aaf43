"""The near field of a beam-forming radio: at each point, the strongest of all its beams.

Far away that is the envelope. Close by, three things change:

- Each beam is still as wide as the array. So the dips between beams are filled, and the envelope is widened by the
  angle that the array subtends.
- No beam has its gain yet. Along each side of the array it has at most ``formed_share`` of it, so the level stops
  rising at about 3.3 P/A.
- The ends and the reflector's edges radiate, as a passive panel's do.

The vertical and the horizontal plane are treated apart and multiplied. Levels are those of ``line_estimates``.
"Tuned" means on one 8 × 8 array and the steered arrays of docs/method/validation.md but steered-1900-4x9.
"""

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.gain import FRONT, SMOOTH_BACK, SMOOTH_FRONT
from mpezone.antennas.pattern import STEEPEST_BEAM_DEG, Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models import far_field
from mpezone.field.models.aperture import SteeredArray, standoff_m
from mpezone.field.models.in_case import anywhere_in_case
from mpezone.field.models.line_estimates import (
    Nodes,
    at_elevations,
    ceiling_levels,
    edge_levels,
    formed_share,
    ray_levels,
)
from mpezone.field.models.line_source import rear_wave_levels
from mpezone.field.models.table import AZIMUTH_STEP_DEG, AZIMUTHS_DEG, Grid, Table, polar_from_levels, running_maximum

# Chosen: the horizontal shape is worked out where half the array's width subtends these angles, and is linear between.
# Each costs one term.
_SUBTENDED_DEG = np.array([3.0, 15.0, 45.0])
_WIDENING = 0.5  # tuned: the share of that angle by which the horizontal cut is widened
_RISING_FROM = 0.4  # tuned: beams may leave from this share of the array's length above or below its centre
_SIDEWAYS_REACH = (
    40  # tuned: in widths of the array, the distance over which its sideways spill fades to the envelope's
)
_HIGHEST_SIDE_LOBE = 0.05  # derived: a uniform aperture's first side lobe, −13 dB. More than that is a beam.
_STEERINGS = 5  # azimuths tried, from boresight to the edge of the envelope


def steered_table(pattern: Pattern, array: SteeredArray, grid: Grid) -> Table:
    """Model the near field of a beam-forming radio that may put its whole power into any one beam.

    Parameters
    ----------
    pattern
        The envelope of its traffic beams, which the result becomes far away.
    array
        The aperture.
    grid
        The nodes, with evenly spaced elevations.

    Returns
    -------
    Table
        With the four terms of ``antennas.gain``, and three more that widen the horizontal cut close by.

    References
    ----------
    docs/method/validation.md holds it against NEC-2.
    """
    nodes = Nodes.of(grid, standoff_m(array))
    gap_m = nodes.gap_m(array.length_m)
    far_halves = np.array(far_field.halves(pattern, nodes.down_deg))
    halves = _vertical_levels(pattern, array, far_halves, nodes, gap_m)

    smooth_share = gain.pole_share(pattern, nodes.seen_along_beam_deg(array.length_m, pattern.downtilt_deg))
    # Off to the side and well up or down, the cone about the array's rows is one that beams are steered to.
    smooth_share **= 1 - 0.5 / (1 + gap_m / (_SIDEWAYS_REACH * array.width_m)) ** 2
    levels = np.concatenate([halves * (1 - smooth_share), halves * smooth_share])
    levels[FRONT] *= formed_across(pattern, array, gap_m)
    levels[SMOOTH_FRONT:] += gain.floor(pattern) / gap_m**2
    levels[SMOOTH_BACK] += rear_wave_levels(pattern, array, levels, gap_m)

    subtended_deg = np.degrees(np.arctan2(array.width_m / 2, gap_m))
    starts_deg = np.append(0, _SUBTENDED_DEG[:-1])[:, None, None]
    ramps = np.clip((subtended_deg - starts_deg) / (_SUBTENDED_DEG[:, None, None] - starts_deg), 0, 1)
    levels = np.concatenate([levels, levels[FRONT] * ramps])
    around = np.column_stack([far_field.around(pattern), *_widenings(pattern, array)])

    polar = polar_from_levels(grid, levels, gain.elevation_terms(pattern, nodes.down_deg, *far_halves).T)
    return Table.of(grid, anywhere_in_case(polar, grid, array, array.length_m), around)


def formed_across(pattern: Pattern, array: SteeredArray, gap_m: FloatArray) -> FloatArray:
    """Return the most of the peak gain that the array's width lets any beam have, at distances from it [m].

    A beam steered by θ has cos θ of the gain. But it leaves a width of W cos θ, so it forms sooner, and close by it
    is the strongest.
    """
    edge_deg = min(pattern.h_beamwidth_deg / 2, STEEPEST_BEAM_DEG)
    cosines = np.cos(np.radians(np.linspace(0, edge_deg, _STEERINGS)))
    gap_m = np.maximum(gap_m, array.width_m / 2)  # closer in, the nearest point of the axis is no guide
    return np.max([cosine * formed_share(array.width_m * cosine, array.wavelength_m, gap_m) for cosine in cosines], 0)


def _vertical_levels(
    pattern: Pattern, array: SteeredArray, far_halves: FloatArray, nodes: Nodes, gap_m: FloatArray
) -> FloatArray:
    """Return the levels in front and behind, as if the array were one column."""
    length_m, wavelength_m = array.length_m, array.wavelength_m
    filled = np.array([_without_dips(half) for half in far_halves])
    levels = np.maximum(ray_levels(filled, nodes, length_m), filled[:, None] / np.maximum(nodes.distance_m, gap_m) ** 2)
    for start_m in (-_RISING_FROM * length_m, _RISING_FROM * length_m):
        path_m2 = np.maximum(nodes.across_m**2 + (nodes.up_m - start_m) ** 2, gap_m**2)
        levels = np.maximum(levels, at_elevations(filled, nodes.seen_from_deg(start_m)) / path_m2)
    side_lobes = np.minimum(far_halves, _HIGHEST_SIDE_LOBE)
    levels = np.maximum(levels, edge_levels(side_lobes, nodes, length_m, wavelength_m, pattern.downtilt_deg))
    levels = np.minimum(levels, ceiling_levels(far_halves, filled.max(axis=1), nodes, length_m, wavelength_m))
    return np.minimum(levels, formed_share(length_m, wavelength_m, gap_m) / gap_m**2)


def _widenings(pattern: Pattern, array: SteeredArray) -> FloatArray:
    """Return what the horizontal shape gains at each of ``_SUBTENDED_DEG``, of shape (3, azimuths).

    The front term is scaled by ``formed_across``, which limits only the beams. So the shape is divided by it, up to 1.
    """
    cut = gain.relative_gain(pattern.horizontal, AZIMUTHS_DEG)
    filled = np.where(np.abs(AZIMUTHS_DEG) <= 90, _without_dips(np.where(np.abs(AZIMUTHS_DEG) <= 90, cut, 0)), cut)
    formed = formed_across(pattern, array, array.width_m / 2 / np.tan(np.radians(_SUBTENDED_DEG)))
    shapes = [cut]
    for subtended_deg, share in zip(_SUBTENDED_DEG, formed, strict=True):
        widened = running_maximum(filled, round(_WIDENING * subtended_deg / AZIMUTH_STEP_DEG), is_ring=True)
        shapes.append(np.maximum(np.minimum(widened / share, 1), shapes[-1]))
    return np.diff(shapes, axis=0)


def _without_dips(gains: FloatArray) -> FloatArray:
    """Return a cut with every dip filled to the lower of the peaks on its two sides.

    >>> _without_dips(np.array([0.1, 0.8, 0.5, 1.0, 0.0, 0.2, 0.1])).tolist()
    [0.1, 0.8, 0.8, 1.0, 0.2, 0.2, 0.1]
    """
    return np.minimum(np.maximum.accumulate(gains), np.maximum.accumulate(gains[::-1])[::-1])

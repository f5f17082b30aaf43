"""The near field of elements stacked one above another: dipoles, collinears, broadcast bays and panels.

The feed is unknown, so the level is the highest of three estimates. Far away each becomes the pattern's own value,
or less.

- Rays: every piece of the aperture radiates its share of the power in the published pattern. This conserves
  power, fills the nulls and carries the real side lobes.
- Waves: dipole arrays with the pattern's beamwidth, tilt and gain, summed as complex fields with their reactive
  terms. These give the beam as it forms, and the field off the ends.
- Edges: side lobes are the waves from the aperture's two ends, so beside one end its own wave rules.

Levels are in 1/m²: gain over the peak gain, divided by distance squared. A last axis of two holds the front and
the back half; one of four holds the terms of ``antennas.gain``.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d

from mpezone.antennas import gain
from mpezone.antennas.pattern import Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models import far_field
from mpezone.field.models.aperture import Line, standoff_m
from mpezone.field.models.in_case import anywhere_in_case
from mpezone.field.models.line_arrays import array_levels
from mpezone.field.models.table import AZIMUTHS_DEG, Grid, Table

_TAPERED = 1.1  # a tapered aperture is about this much longer than a uniform one with the same beam
_MAIN_LOBE = 1.2  # in λ/L, to either side of the beam
_REAR_WAVE = 0.04  # −28 dB: the waves round a reflector's edges, which cancel in a low back lobe but not close by
_REAR_DEG = 150.0
_UNSCREENED_DEG = 150.0  # a beam this wide has no screen behind it, only a mast, which itself radiates
_MAST_SHIELDING = 0.6  # close by, such an antenna keeps this share of its front-to-back ratio, in decibels
_COLUMNS = 1.1  # in wavelengths: an aperture this wide has several columns, and nulls in its horizontal cut
_MOST_WIDENING_DEG = 15.0


def line_table(pattern: Pattern, line: Line, grid: Grid) -> Table:
    """Gain over distance and direction."""
    down = grid.downward_deg()
    distance = np.maximum(grid.distances_m()[:-1, None], grid.core_m / 100)
    across, up = np.maximum(distance * np.cos(np.radians(down)), standoff_m(line)), -distance * np.sin(np.radians(down))
    length = min(line.length_m * _TAPERED, line.case_m or np.inf)
    far = np.stack(far_field.halves(pattern, down), axis=-1)
    far_terms = gain.elevation_terms(pattern, down, far[:, 0], far[:, 1])

    # The horizontal shape, and with it the difference between front and back, fades toward the aperture's own poles.
    source = np.clip(up + across * np.tan(np.radians(np.clip(pattern.downtilt_deg, -60, 60))), -length / 2, length / 2)
    seen = np.degrees(np.arctan2(source - up, across))
    faded = gain.pole_share(pattern, seen)[..., None]
    in_beam = np.array(gain.vertical_halves(pattern, pattern.downtilt_deg))
    shielding = _MAST_SHIELDING if pattern.horizontal.beamwidth_deg >= _UNSCREENED_DEG else 1.0
    waves = array_levels(pattern, line, across, up)[..., None] * in_beam ** (shielding * (1 - faded))
    edges = _edges(far, down, across, up, length, line.wavelength_m, pattern.downtilt_deg)
    levels = np.minimum(np.maximum(waves, edges), _ceiling(far, in_beam, distance, length, line.wavelength_m))

    terms = _rays(far_terms, down, across, up, length)
    lacking = np.maximum(levels - terms[..., :2] - terms[..., 2:], 0)
    terms += np.concatenate([lacking * (1 - faded), lacking * faded], axis=-1)

    around = far_field.around(pattern)
    if line.width_m:
        gap = np.hypot(across, np.maximum(np.abs(up) - length / 2, 0))
        terms, around = _with_width(pattern, line, terms, around, gap)
    far_row = np.pad(far_terms, [(0, 0), (0, terms.shape[2] - far_terms.shape[1])])
    polar = np.concatenate([terms * (distance**2 + grid.core_m**2)[..., None], far_row[None]])
    return Table.of(grid, anywhere_in_case(polar, grid, line, min(line.length_m, length)), around)


def _rays(far: FloatArray, down_deg: FloatArray, across: FloatArray, up: FloatArray, length: float) -> FloatArray:
    """(1/L) ∫ G(θ)/R² dz along the aperture, which equals (1/(L ρ)) ∫ G(θ) dθ between its ends."""
    angles = np.radians(down_deg)
    running = np.cumsum((far[1:] + far[:-1]) / 2 * np.diff(angles)[:, None], axis=0)
    running = np.pad(running, [(1, 0), (0, 0)])
    top, bottom = np.arctan2(length / 2 - up, across), np.arctan2(-length / 2 - up, across)
    parts = [np.interp(top, angles, term) - np.interp(bottom, angles, term) for term in running.T]
    return np.maximum(np.stack(parts, axis=-1), 0) / (across * length)[..., None]


def _edges(
    far: FloatArray, down: FloatArray, across: FloatArray, up: FloatArray, length: float, wave: float, beam: float
) -> FloatArray:
    """Each end radiates half the amplitude of the side lobes' envelope, and the two may add in phase."""
    from_beam = np.abs(np.sin(np.radians(down)) - np.sin(np.radians(beam))) * length / wave
    lobes = np.sqrt(_envelope(np.where((from_beam > _MAIN_LOBE)[:, None], far, 0), wave / length))
    amplitude = np.zeros((*across.shape, 2))
    for end in (-length / 2, length / 2):
        seen = np.degrees(np.arctan2(end - up, across))
        size = np.stack([np.interp(seen, down, half) for half in lobes.T], axis=-1)
        amplitude += size / 2 / np.maximum(np.hypot(across, end - up), wave / 4)[..., None]
    return amplitude**2


def _ceiling(far: FloatArray, in_beam: FloatArray, distance: FloatArray, length: float, wave: float) -> FloatArray:
    """The most that the true field can differ from the published pattern, which takes over as this closes in.

    The paths from the aperture's ends differ from their far-field values by a phase of πL²/4λr. To first order that
    mixes neighbouring lobes; to second order it spills the main beam. The radial field falls as λ/2πr.
    """
    length = max(length, wave / 2)
    error = ((np.pi * length**2 / (4 * wave) + length) / distance)[..., None]
    amplitude = np.sqrt(far) + error / 2 * np.sqrt(_envelope(far, 2 * wave / length)) + error**2 * np.sqrt(in_beam)
    return (amplitude**2 + (wave / (2 * np.pi * distance))[..., None] ** 2) / distance[..., None] ** 2


def _envelope(levels: FloatArray, width_rad: float) -> FloatArray:
    """The greatest level within a window of elevations."""
    return maximum_filter1d(levels, int(width_rad / np.pi * (len(levels) - 1)) | 1, axis=0)


def _with_width(
    pattern: Pattern, line: Line, terms: FloatArray, around: FloatArray, gap_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Close to a directional antenna its horizontal cut has not formed either."""

    def within(reach_m: float) -> FloatArray:
        return reach_m**2 / (reach_m**2 + gap_m**2)

    forming_m = line.width_m**2 / line.wavelength_m + line.width_m
    cut, front = gain.relative_gain(pattern.horizontal, AZIMUTHS_DEG), terms[..., 0].copy()
    rear = min(np.sqrt(cut[np.abs(AZIMUTHS_DEG) > _REAR_DEG].max()) + _REAR_WAVE, 1) ** 2
    terms[..., 3] += np.maximum(front * rear - terms[..., 1] - terms[..., 3], 0) * within(3 * forming_m)

    shapeless = terms[..., :2] * within(line.width_m / 4)[..., None]
    terms += np.concatenate([-shapeless, shapeless], axis=-1)
    if line.width_m <= _COLUMNS * line.wavelength_m:
        return terms, around
    nodes = int(min(pattern.horizontal.beamwidth_deg / 2, _MOST_WIDENING_DEG) / (AZIMUTHS_DEG[1] - AZIMUTHS_DEG[0]))
    widened = maximum_filter1d(cut[:-1], 2 * max(nodes, 1) + 1, mode="wrap")
    fill = np.maximum(np.append(widened, widened[0]) - cut, 0)
    return np.dstack([terms, front * within(0.4 * forming_m)]), np.column_stack([around, fill])

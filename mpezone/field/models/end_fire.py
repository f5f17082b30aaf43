"""The near field of dipoles along a boom: a Yagi, or a lone dipole that lies level.

A Yagi carries a slow wave along its boom. Several such waves are bent to fit the published cut, and their fields
are summed with the reactive terms. Whatever the strongest adds to the far-field pattern becomes further terms, one
for each of a few bearings.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.pattern import Cut, Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models import far_field
from mpezone.field.models.aperture import Boom, standoff_m
from mpezone.field.models.dipole import array_level
from mpezone.field.models.table import AZIMUTHS_DEG, Grid, Table

_BEARINGS_DEG = np.array([0, 10, 20, 32, 45, 60, 75, 90, 110, 130, 155, 180.0])
_ELEVATIONS_DEG = np.linspace(-90, 90, 31)
_NO_BOOM = 0.1  # in wavelengths
_PITCH = 0.23  # in wavelengths
_MOST_ELEMENTS = 48
_LAGS = (0.25, 0.5)  # in turns over the boom, behind a wave in free space; half a turn gives the most gain
_DRIVEN = (1.0, 1.8)  # the driven element's current over the others'
_STIFFNESS = 0.1  # how strongly the fit holds to the travelling wave
_UNFITTED = 1.07  # 0.3 dB, for the currents that a cut without phase cannot reveal
_ROUNDS = 10


def end_fire_table(pattern: Pattern, boom: Boom, grid: Grid) -> Table:
    """Gain over distance and direction."""
    distance = np.maximum(grid.distances_m()[:-1], grid.core_m / 100)[:, None, None]
    sides = [gain.gain_dbi(pattern, side * _BEARINGS_DEG, _ELEVATIONS_DEG[:, None]) for side in (1, -1)]
    far = 10 ** ((np.maximum(*sides) - gain.peak_gain_dbi(pattern)) / 10)

    # As the path error along the boom shrinks with distance, the published pattern takes over.
    error = (np.pi * boom.size_m**2 / (4 * boom.wavelength_m) + boom.size_m) / (2 * distance)
    near = np.minimum(_array_gains(pattern, boom, distance), (np.sqrt(far) + error * (1 + error)) ** 2)
    formed = distance**2 / (distance**2 + (boom.size_m / 2) ** 2)
    down = grid.downward_deg()
    to_grid = np.column_stack([np.interp(down, _ELEVATIONS_DEG, one) for one in np.eye(len(_ELEVATIONS_DEG))])
    added = to_grid @ np.maximum(near - formed * far, 0)  # interpolated linearly along the elevations

    terms = gain.elevation_terms(pattern, down, *far_field.halves(pattern, down))
    polar = np.concatenate([formed * terms, added], axis=-1) * (1 + (grid.core_m / distance) ** 2)
    far_row = np.pad(terms, [(0, 0), (0, len(_BEARINGS_DEG))])
    bearings = [np.interp(np.abs(AZIMUTHS_DEG), _BEARINGS_DEG, one) for one in np.eye(len(_BEARINGS_DEG))]
    around = np.column_stack([far_field.around(pattern), *bearings])
    return Table.of(grid, np.concatenate([polar, far_row[None]]), around)


def _array_gains(pattern: Pattern, boom: Boom, distance_m: FloatArray) -> FloatArray:
    """(distances, elevations, bearings): the highest of the arrays, as gain over the peak."""
    distance, down, bearing = distance_m / boom.wavelength_m, np.radians(_ELEVATIONS_DEG), np.radians(_BEARINGS_DEG)
    across, up = distance * np.cos(down)[:, None], -distance * np.sin(down)[:, None]
    points = np.array(np.broadcast_arrays(across * np.cos(bearing), across * np.sin(bearing), up))
    highest, closest = np.zeros(points.shape[1:]), standoff_m(boom) / boom.wavelength_m
    for upright in boom.upright:
        # In the plane across the elements, the cut is the array's own factor.
        for along, currents in _arrays(boom, pattern.horizontal if upright else pattern.vertical):
            places = along[:, None] * np.array([1.0, 0.0, 0.0])
            highest = np.maximum(
                highest, array_level(points, places, currents, closest=closest, axis=2 if upright else 1)
            )
    return highest * distance**2 * (_UNFITTED if boom.boom_m else 1)


def _arrays(boom: Boom, cut: Cut) -> Iterator[tuple[FloatArray, np.ndarray]]:
    """Places along the boom in wavelengths, and currents that give 1 in the beam.

    The cut has no phase, so each round takes the phase from the currents so far (Gerchberg and Saxton).
    """
    length = boom.boom_m / boom.wavelength_m
    if length < _NO_BOOM:
        yield np.zeros(1), np.ones(1)
        return
    count = int(np.clip(round(length / _PITCH) + 1, 2, _MOST_ELEMENTS))
    places, angles = np.linspace(-length / 2, length / 2, count), np.linspace(0, 180, 61)
    wanted = np.sqrt(np.maximum(gain.relative_gain(cut, angles), gain.relative_gain(cut, -angles)))
    radiate = np.exp(2j * np.pi * np.cos(np.radians(angles))[:, None] * places)
    gather = radiate.conj().T / len(angles)
    fit = np.linalg.solve(gather @ radiate + _STIFFNESS * np.eye(count), gather)
    for lag, driven in itertools.product(_LAGS, _DRIVEN):
        wave = np.where(np.arange(count) == 1, driven, 1) * np.exp(-2j * np.pi * lag * np.arange(count) / count)
        currents = wave = wave / abs(wave.sum()) * np.exp(-2j * np.pi * places)
        for _ in range(_ROUNDS):
            currents = wave + fit @ (wanted * np.exp(1j * np.angle(radiate @ currents)) - radiate @ wave)
        yield places, currents / np.abs(radiate @ currents).max()

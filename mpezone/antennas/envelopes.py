"""The shapes of datasheet patterns: main lobes of a given width, and side lobes as high as real antennas have them.

An envelope has no nulls, since a datasheet does not say where they lie. Attenuations are dB below the peak.
The side-lobe levels are the highest of their kind among vendors' patterns and NEC-2 models (docs/inputs/patterns.md).
"""

from functools import lru_cache

import numpy as np

from mpezone.antennas.pattern import FLAT, Cut, vertical_from_front
from mpezone.arrays import FloatArray

Lobes = tuple[tuple[float, float], ...]  # the highest side lobe: (degrees from boresight, attenuation), linear between

PANEL_VERTICAL: Lobes = ((0, 10), (40, 10), (65, 12), (90, 18), (120, 19))
PANEL_HORIZONTAL: Lobes = ((0, 12), (50, 12), (100, 17), (120, 18))
YAGI: Lobes = ((0, 10), (90, 10), (120, 14))
GRATING_LOBE_DB = 9.0  # of dipoles stacked about a wavelength apart, 55° to 75° from the horizon

_REAR_DEG = 120.0  # from here the level runs to the front-to-back ratio
_DIPOLE_NULL_DB = 20.0  # a feeder and a mast fill the null
_LARGE_DISH_WAVELENGTHS = 100.0
_BEAMWIDTHS = np.concatenate([np.arange(-20, 21) / 40, np.arange(6, 31) / 10, -np.arange(6, 31) / 10])


def main_lobe_db(off_deg: FloatArray, beamwidth_deg: float) -> FloatArray:
    """12 (angle / beamwidth)² to the half-power points (ITU-R F.1336), then its tangent, as real skirts are wider.

    >>> main_lobe_db(np.array([0.0, 16.25, 32.5, 65.0]), 65).tolist()
    [0.0, 0.75, 3.0, 9.0]
    """
    widths = np.abs(off_deg) / beamwidth_deg
    return np.where(widths <= 0.5, 12 * widths**2, 12 * widths - 3)


@lru_cache(maxsize=4096)
def directional_cut(beamwidth_deg: float, tilt_deg: float, lobes: Lobes, front_to_back_db: float) -> Cut:
    """Either cut of a panel or a Yagi."""
    if beamwidth_deg >= 360:
        return FLAT
    rear = max(_REAR_DEG, beamwidth_deg / 2)
    angles = _angles(beamwidth_deg, tilt_deg, rear)
    levels = np.minimum(main_lobe_db(angles - tilt_deg, beamwidth_deg), np.interp(np.abs(angles), *np.transpose(lobes)))
    levels = np.where(np.abs(angles) >= 90, np.minimum(levels, front_to_back_db), levels)
    return Cut.from_samples(np.append(angles, 180), np.append(levels, front_to_back_db))


@lru_cache(maxsize=4096)
def stack_cut(beamwidth_deg: float, tilt_deg: float, front_to_back_db: float = 0.0) -> Cut:
    """The vertical cut of a collinear or a stack of exposed dipoles: ITU-R F.1336 side lobes, and a grating lobe."""
    down = _angles(beamwidth_deg, tilt_deg, 90)
    widths = np.maximum(np.abs(down - tilt_deg) / beamwidth_deg, 1)
    side_lobes = 12 - 10 * np.log10(widths**-1.5 + 0.7)
    grating_lobe = GRATING_LOBE_DB + np.maximum(np.abs(np.abs(down) - 65) - 10, 0) / 2
    levels = np.minimum(main_lobe_db(down - tilt_deg, beamwidth_deg), np.minimum(side_lobes, grating_lobe))
    return vertical_from_front(down, levels, front_to_back_db)


@lru_cache(maxsize=64)
def dipole_cut(tilt_deg: float) -> Cut:
    """An upright half-wave dipole, whose field is cos(π/2 sin θ) / cos θ at θ from the horizon."""
    down = np.union1d(np.arange(-90, 90.1, 0.5), [tilt_deg])
    off = np.radians(np.minimum(np.abs(down - tilt_deg), 89))
    levels = 0.0 - 20 * np.log10(np.cos(np.pi / 2 * np.sin(off)) / np.cos(off))
    return vertical_from_front(down, np.minimum(levels, _DIPOLE_NULL_DB), 0.0)


def dish_cut(gain_dbi: float, wavelengths: float, beamwidth_deg: float, front_to_back_db: float | None) -> Cut:
    """Any cut of a dish that is so many wavelengths across, with the side lobes of ITU-R F.699.

    From 100 wavelengths up they are 32 − 25 log10(θ) dBi, and −10 dBi beyond 48°. A smaller dish has higher ones.
    """
    off = np.union1d(_BEAMWIDTHS * beamwidth_deg, [*np.geomspace(beamwidth_deg, 48, 60), _REAR_DEG])
    off = np.append(off[(off >= 0) & (off <= _REAR_DEG)], 180)
    far_dbi = 10 - 10 * np.log10(min(wavelengths, _LARGE_DISH_WAVELENGTHS))
    near_dbi = np.minimum(2 + 15 * np.log10(wavelengths), far_dbi + 42 - 25 * np.log10(np.maximum(off, 1e-6)))
    side_lobes = np.maximum(gain_dbi - np.maximum(near_dbi, far_dbi), 6)
    levels = np.minimum(12 * (off / beamwidth_deg) ** 2, side_lobes)
    if front_to_back_db is not None:
        levels[-1] = min(front_to_back_db, max(gain_dbi + 10, levels[-1]))
    return Cut.from_samples(np.concatenate([off, -off]), np.concatenate([levels, levels]))


def _angles(beamwidth_deg: float, tilt_deg: float, end_deg: float) -> FloatArray:
    """Rising angles out to ±``end_deg``, close together across the beam."""
    angles = np.concatenate([tilt_deg + _BEAMWIDTHS * beamwidth_deg, np.arange(-180.0, 181.0, 2.5)])
    return np.unique(np.clip(angles, -end_deg, end_deg))

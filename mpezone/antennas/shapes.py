"""The cuts of datasheet patterns: main lobes of a given width, and side lobes as high as real antennas have them.

These cuts have no nulls, since a datasheet does not say where they lie. Attenuations are dB below the peak.
"""

from functools import lru_cache

import numpy as np

from mpezone.antennas.pattern import FLAT, Cut, vertical_from_front
from mpezone.arrays import FloatArray

SideLobes = tuple[tuple[float, float], ...]  # (degrees from boresight, attenuation of the highest), linear between

# Tuned: the highest side lobes among the vendors' patterns and NEC-2 models of docs/inputs/patterns.md.
PANEL_VERTICAL: SideLobes = ((0, 10), (40, 10), (65, 12), (90, 18), (120, 19))
PANEL_HORIZONTAL: SideLobes = ((0, 12), (50, 12), (100, 17), (120, 18))
YAGI: SideLobes = ((0, 10), (90, 10), (120, 14))
# Tuned on the same: dipoles stacked about a wavelength apart have this grating lobe, 55° to 75° from the horizon.
GRATING_LOBE_DB = 9.0
_GRATING_LOBE_DEG, _GRATING_LOBE_HALF_WIDTH_DEG = 65.0, 10.0
_GRATING_LOBE_SLOPE_DB_PER_DEG = 0.5

_REAR_DEG = 120.0  # chosen: from here the level runs to the front-to-back ratio
_DIPOLE_NULL_DB = 20.0  # chosen: a feeder and a mast fill the null
_WIDEST_DIPOLE_DEG = 89.0  # short of the pole, where a dipole's formula is 0 / 0
_LARGE_DISH_WAVELENGTHS = 100.0  # cited (ITU-R F.699): a smaller dish has higher side lobes
_HIGHEST_DISH_LOBE_DB = 6.0  # chosen: keeps a main lobe on a dish whose stated gain is far too low

# Where a main lobe is sampled, in beamwidths from its peak: finely to the half-power points, then out to three.
_ACROSS_BEAM = np.concatenate([np.arange(-20, 21) / 40, np.arange(6, 31) / 10, -np.arange(6, 31) / 10])


def main_lobe_db(off_deg: FloatArray, beamwidth_deg: float) -> FloatArray:
    """Return a main lobe's attenuation [dB] at angles from its peak [°].

    It is 12 (angle / beamwidth)² to the half-power points (ITU-R F.1336). From there it follows the tangent, as real
    skirts are wider.

    >>> main_lobe_db(np.array([0.0, 16.25, 32.5, 65.0]), 65).tolist()
    [0.0, 0.75, 3.0, 9.0]
    """
    widths = np.abs(off_deg) / beamwidth_deg
    return np.where(widths <= 0.5, 12 * widths**2, 12 * widths - 3)


def side_lobe_db(angles_deg: FloatArray, lobes: SideLobes) -> FloatArray:
    """Return the attenuation [dB] of the highest side lobe at angles to either side of boresight [°]."""
    return np.interp(np.abs(angles_deg), *np.transpose(lobes))


def closed_behind(angles_deg: FloatArray, levels_db: FloatArray, front_to_back_db: float) -> Cut:
    """Make a cut of levels [dB] at angles to either side of boresight, none under the back lobe behind the antenna."""
    levels_db = np.where(np.abs(angles_deg) >= 90, np.minimum(levels_db, front_to_back_db), levels_db)
    return Cut.from_samples(np.append(angles_deg, 180), np.append(levels_db, front_to_back_db))


@lru_cache(maxsize=4096)
def directional_cut(beamwidth_deg: float, tilt_deg: float, lobes: SideLobes, front_to_back_db: float) -> Cut:
    """Return either cut of a panel or a Yagi: its main lobe at ``tilt_deg``, or its side lobes if higher."""
    if beamwidth_deg >= 360:
        return FLAT
    angles = _angles(beamwidth_deg, tilt_deg, max(_REAR_DEG, beamwidth_deg / 2))
    levels = np.minimum(main_lobe_db(angles - tilt_deg, beamwidth_deg), side_lobe_db(angles, lobes))
    return closed_behind(angles, levels, front_to_back_db)


@lru_cache(maxsize=4096)
def stack_cut(beamwidth_deg: float, tilt_deg: float, front_to_back_db: float = 0.0) -> Cut:
    """Return the vertical cut of a collinear or a stack of exposed dipoles.

    Its side lobes are 12 − 10 log₁₀((angle / beamwidth)^−1.5 + 0.7) dB down (ITU-R F.1336, with k = 0.7), and it has
    a grating lobe above and below.
    """
    down = _angles(beamwidth_deg, tilt_deg, 90)
    widths = np.maximum(np.abs(down - tilt_deg) / beamwidth_deg, 1)
    side_lobes = 12 - 10 * np.log10(widths**-1.5 + 0.7)
    past_lobe_deg = np.maximum(np.abs(np.abs(down) - _GRATING_LOBE_DEG) - _GRATING_LOBE_HALF_WIDTH_DEG, 0)
    grating_lobe = GRATING_LOBE_DB + past_lobe_deg * _GRATING_LOBE_SLOPE_DB_PER_DEG
    levels = np.minimum(main_lobe_db(down - tilt_deg, beamwidth_deg), np.minimum(side_lobes, grating_lobe))
    return vertical_from_front(down, levels, front_to_back_db)


@lru_cache(maxsize=64)
def dipole_cut(tilt_deg: float) -> Cut:
    """Return the vertical cut of an upright half-wave dipole, whose field is cos(π/2 sin θ) / cos θ off the horizon."""
    down = np.union1d(np.arange(-90, 90.1, 0.5), [tilt_deg])
    off = np.radians(np.minimum(np.abs(down - tilt_deg), _WIDEST_DIPOLE_DEG))
    levels = 0.0 - 20 * np.log10(np.cos(np.pi / 2 * np.sin(off)) / np.cos(off))
    return vertical_from_front(down, np.minimum(levels, _DIPOLE_NULL_DB), 0.0)


def dish_cut(gain_dbi: float, wavelengths: float, beamwidth_deg: float, front_to_back_db: float | None) -> Cut:
    """Return any cut of a dish, with the side lobes of ITU-R F.699.

    From 100 wavelengths across they are 32 − 25 log₁₀ θ dBi, and −10 dBi beyond 48°. A smaller dish's are higher by
    10 log₁₀(100 λ/D). The first side lobe is at most 2 + 15 log₁₀(D/λ) dBi.

    Parameters
    ----------
    gain_dbi
        The peak gain [dBi].
    wavelengths
        The diameter over the wavelength, D/λ.
    beamwidth_deg
        The half-power width [°].
    front_to_back_db
        The level straight behind [dB], if stated.
    """
    off = np.union1d(_ACROSS_BEAM * beamwidth_deg, [*np.geomspace(beamwidth_deg, 48, 60), _REAR_DEG])
    off = np.append(off[(off >= 0) & (off <= _REAR_DEG)], 180)
    far_dbi = 10 - 10 * np.log10(min(wavelengths, _LARGE_DISH_WAVELENGTHS))
    near_dbi = np.minimum(2 + 15 * np.log10(wavelengths), far_dbi + 42 - 25 * np.log10(np.maximum(off, 1e-6)))
    side_lobes = np.maximum(gain_dbi - np.maximum(near_dbi, far_dbi), _HIGHEST_DISH_LOBE_DB)
    levels = np.minimum(12 * (off / beamwidth_deg) ** 2, side_lobes)
    if front_to_back_db is not None:
        levels[-1] = min(front_to_back_db, max(gain_dbi + 10, levels[-1]))
    return Cut.from_samples(np.concatenate([off, -off]), np.concatenate([levels, levels]))


def _angles(beamwidth_deg: float, tilt_deg: float, end_deg: float) -> FloatArray:
    """Return rising angles out to ±``end_deg``, close together across the beam."""
    angles = np.concatenate([tilt_deg + _ACROSS_BEAM * beamwidth_deg, np.arange(-180.0, 181.0, 2.5)])
    return np.unique(np.clip(angles, -end_deg, end_deg))

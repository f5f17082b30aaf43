"""Gain in any direction from a pattern's two cuts.

Adding the cuts' attenuations understates the field behind and below an antenna. Here the gain is a sum of four
terms, each a function of elevation times a function of azimuth:

- ``FRONT``: the vertical cut's front half, shaped by the horizontal cut.
- ``BACK``: its back half, behind the antenna.
- ``SMOOTH_FRONT`` and ``SMOOTH_BACK``: the same halves spread smoothly round the antenna. They take over toward the
  poles, where azimuth loses its meaning, and they carry the floor.

Both cuts are reproduced in their own planes, with the horizontal one taken through the beam. Where they disagree
about the back lobe, the higher holds. A relative gain is power over the pattern's peak.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mpezone.antennas.pattern import Cut, Pattern, signed_deg, toward_pole
from mpezone.antennas.sphere import AZIMUTHS_DEG, DOWNWARD_DEG
from mpezone.arrays import FloatArray

FRONT, BACK, SMOOTH_FRONT, SMOOTH_BACK = range(4)  # the terms, in their order on an array's last axis

_FLOOR_DB = 40.0  # chosen: mounts and neighbours scatter about this much into any null
_FLOOR_DBI = -10.0  # cited (ITU-R F.699): the far side lobes of a large dish, which lie deeper still
_TINY = 1e-12  # keeps a ratio of two levels at the floor finite


def peak_gain_dbi(pattern: Pattern) -> float:
    """Return the pattern's gain, which every pattern in a site has."""
    if pattern.gain_dbi is None:
        raise ValueError(f"pattern {pattern.name} has no gain")
    return pattern.gain_dbi


def floor(pattern: Pattern) -> float:
    """Return the least relative gain in any direction: 40 dB below the peak, or −10 dBi if that is lower."""
    return 10 ** (-max(_FLOOR_DB, (pattern.gain_dbi or 0.0) - _FLOOR_DBI) / 10)


def relative_gain(cut: Cut, angles_deg: ArrayLike, least: float = 0.0) -> FloatArray:
    """Return power over the cut's own peak at any angles, and never under ``least``."""
    return np.maximum(10 ** ((cut.least_db - cut.at(angles_deg)) / 10), least)


def vertical_halves(pattern: Pattern, downward_deg: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return the vertical cut's relative gain in front and behind, at angles below the horizon [°]."""
    down, least = np.asarray(downward_deg, float), floor(pattern)
    return relative_gain(pattern.vertical, down, least), relative_gain(pattern.vertical, 180 - down, least)


def pole_share(pattern: Pattern, downward_deg: ArrayLike) -> FloatArray:
    """Return the share that goes to the smooth terms: 0 at the beam's elevation, 1 straight up and down.

    The fourth power of a sine is a choice: it leaves the horizontal cut whole near the beam.
    """
    sine = np.sin(toward_pole(np.asarray(downward_deg, float), pattern.downtilt_deg) * (np.pi / 2))
    return np.square(np.square(sine))


def elevation_terms(pattern: Pattern, downward_deg: ArrayLike, front: FloatArray, back: FloatArray) -> FloatArray:
    """Return the four terms' elevation factors, of shape (..., 4).

    ``front`` and ``back`` are the vertical cut's relative gain at ``downward_deg``, as ``vertical_halves`` gives it.
    """
    least, smooth = floor(pattern), pole_share(pattern, downward_deg)
    front, back = np.maximum(front - least, 0), np.maximum(back - least, 0)
    return np.stack([front * (1 - smooth), back * (1 - smooth), front * smooth + least, back * smooth + least], axis=-1)


def azimuth_terms(pattern: Pattern, azimuth_deg: ArrayLike) -> FloatArray:
    """Return the four terms' azimuth factors, of shape (..., 4), at angles clockwise from boresight [°].

    At the beam's elevation, ``FRONT`` and ``BACK`` add up to the horizontal cut. ``BACK`` takes a smooth share that
    grows toward the rear, as far as the cut has room for it, and ``FRONT`` takes the rest.
    """
    azimuth, least = np.asarray(azimuth_deg, float), floor(pattern)
    level = relative_gain(pattern.horizontal, azimuth, least) - least
    rearward = np.sin(np.radians(azimuth) / 2) ** 2

    angles = pattern.vertical.samples[0]
    in_front = np.concatenate([angles[(angles <= 90) | (angles >= 270)], [-90, 90]])
    front_peak = max(relative_gain(pattern.vertical, in_front, least).max() - least, _TINY)
    back_by_vertical = max(float(vertical_halves(pattern, pattern.downtilt_deg)[1]) - least, _TINY)
    back_by_horizontal = max(float(relative_gain(pattern.horizontal, 180.0, least)) - least, _TINY)

    back = np.minimum(rearward, (level + _TINY) / min(back_by_vertical, back_by_horizontal))
    front = np.maximum(level - back * back_by_vertical, 0) / front_peak
    return np.stack([front, back, 1 - rearward, rearward], axis=-1)


def gain_dbi(pattern: Pattern, azimuth_deg: ArrayLike, downward_deg: ArrayLike) -> FloatArray:
    """Return the far-field gain that a pattern's two cuts give, in the antenna's own frame.

    Parameters
    ----------
    pattern
        One with no gain counts as 0 dBi. A dish's horizontal cut is turned about its axis.
    azimuth_deg, downward_deg
        Clockwise from boresight, and below the horizon [°]. They are broadcast against each other.

    Returns
    -------
    numpy.ndarray
        Gain [dBi].

    Examples
    --------
    >>> gain_dbi(Pattern("flat", "isotropic", 3.0), [0, 120], [0, 75]).round(6).tolist()
    [3.0, 3.0]
    """
    if pattern.kind == "dish":
        off_axis = np.arccos(np.cos(np.radians(azimuth_deg)) * np.cos(np.radians(downward_deg)))
        relative = relative_gain(pattern.horizontal, np.degrees(off_axis), floor(pattern))
    else:
        elevation = elevation_terms(pattern, downward_deg, *vertical_halves(pattern, downward_deg))
        relative = (elevation * azimuth_terms(pattern, azimuth_deg)).sum(axis=-1)
    return (pattern.gain_dbi or 0.0) + 10 * np.log10(relative)


def sphere_from_cuts(pattern: Pattern, *, cut_azimuth_deg: float = 0.0) -> FloatArray:
    """Return the relative gain that the two cuts give at a sphere's nodes, of shape (elevations, azimuths).

    ``cut_azimuth_deg`` is the azimuth at which the vertical cut was taken: that of the beam, for a steered one.
    """
    if cut_azimuth_deg:
        pattern = replace(pattern, horizontal=pattern.horizontal.turned(-cut_azimuth_deg))
    elevation = elevation_terms(pattern, DOWNWARD_DEG, *vertical_halves(pattern, DOWNWARD_DEG))
    return elevation @ azimuth_terms(pattern, AZIMUTHS_DEG - cut_azimuth_deg).T


def retilted(pattern: Pattern, downtilt_deg: float) -> Pattern:
    """Return the pattern with its beam moved electrically to another tilt [°], the same way in front and behind."""
    shift = downtilt_deg - pattern.downtilt_deg
    if abs(shift) < 1e-9:
        return pattern
    angles = signed_deg(pattern.vertical.samples[0])
    sampled_down = np.where(np.abs(angles) <= 90, angles, np.copysign(180, angles) - angles)
    down = np.unique(np.clip(np.concatenate([sampled_down + shift, [-90, 90]]), -90, 90))
    source = np.clip(down - shift, -90, 90)
    values = pattern.vertical.at(np.concatenate([source, 180 - source]))
    vertical = Cut.from_samples(np.concatenate([down, 180 - down]), values)
    return replace(pattern, vertical=vertical, sphere=pattern.sphere and pattern.sphere.lowered(shift))

"""The envelope of a beam-forming radio's traffic beams, from its gain and its steering ranges alone.

"The real library" is that of an Ericsson AIR 6488 at 3600 MHz: 225 traffic beams of up to 22.6 dBi.
"""

import math
from functools import lru_cache

import numpy as np

from mpezone.antennas.beamwidths import PANEL_SQUARE_DEG
from mpezone.antennas.pattern import FLAT, Cut, Pattern
from mpezone.antennas.shapes import SideLobes, closed_behind, main_lobe_db, side_lobe_db
from mpezone.arrays import FloatArray

# Tuned on the real library. Its beams peak up to 57° to a side and from 19° up to 24° down, grating lobes included.
USUAL_AZIMUTH_RANGE_DEG = 60.0
USUAL_TILT_RANGE_DEG = (-20.0, 25.0)
USUAL_GAIN_DBI = 22.6
# Tuned on the real library: the highest side and grating lobes of any of its beams.
_HORIZONTAL_LOBES: SideLobes = ((0, 8), (85, 8), (120, 17))
_VERTICAL_LOBES: SideLobes = ((0, 10), (45, 10), (65, 13), (90, 17), (120, 19))
_BACK_DB = 20.0  # chosen, as for a sector. The real library is 27 dB down straight behind.
# Tuned on the real library, whose grating lobes lie 40° from their beam: elements are fed in pairs, 0.75 λ apart.
_PAIR_PITCH_WAVELENGTHS = 0.75
_MOST_BROADENING = 2.0  # derived: a beam steered by 60° is 1 / cos 60° times as wide
_ANGLES_DEG = np.arange(-120.0, 121.0)


@lru_cache(maxsize=1024)
def steered_pattern(
    gain_dbi: float,
    *,
    azimuth_range_deg: float | None = None,
    tilt_range_deg: tuple[float, float] | None = None,
    electrical_tilt_deg: tuple[float, float] = (0.0, 0.0),
    least_widths_deg: tuple[float, float] = (0.0, 0.0),
    front_to_back_db: float | None = None,
) -> Pattern:
    """Build a pattern that has the full gain wherever the radio can point a beam.

    No credit is taken for the gain that a beam loses as it is steered. Outside the ranges come the skirt of the last
    beam, the grating lobes and the side lobes.

    Parameters
    ----------
    gain_dbi
        The peak gain of a traffic beam [dBi].
    azimuth_range_deg
        How far a beam swings to either side of boresight [°]. None takes the usual range, and says so.
    tilt_range_deg
        The highest and the lowest beam [°], positive downward. None takes the usual range, and says so.
    electrical_tilt_deg
        The least and the most electrical downtilt [°]. It may or may not move the beams, so both are covered.
    least_widths_deg
        A stated horizontal and vertical beamwidth [°]. A range that is not given is at least that wide.
    front_to_back_db
        The level straight behind [dB]. It counts only where it is higher than the usual one.

    Returns
    -------
    Pattern
        Of kind "steered", whose ``beams`` is "envelope".

    Examples
    --------
    >>> radio = steered_pattern(24.0, azimuth_range_deg=60, tilt_range_deg=(-10, 20))
    >>> radio.horizontal.at([0, 60, 180]).tolist(), radio.vertical.at([-10, 20]).tolist()
    ([0.0, 0.0, 20.0], [0.0, 0.0])
    """
    assumed = []
    if azimuth_range_deg is None:
        azimuth_range_deg = max(USUAL_AZIMUTH_RANGE_DEG, least_widths_deg[0] / 2)
        assumed.append(("azimuth_range", f"{azimuth_range_deg:g}° to either side"))
    if tilt_range_deg is None:
        highest_deg, lowest_deg = USUAL_TILT_RANGE_DEG
        tilt_range_deg = min(highest_deg, -least_widths_deg[1] / 2), max(lowest_deg, least_widths_deg[1] / 2)
        assumed.append(("tilt_range", f"from {-tilt_range_deg[0]:g}° up to {tilt_range_deg[1]:g}° down"))
    assumptions = []
    if assumed:
        keys, reaches = zip(*assumed, strict=True)
        assumptions.append(
            f"no {' or '.join(keys)} is given, so the steered beams are taken to reach {' and '.join(reaches)}, "
            "which covers a real radio's beams and their grating lobes"
        )
    highest_deg = max(min(tilt_range_deg) + min(*electrical_tilt_deg, 0), -90)
    lowest_deg = min(max(tilt_range_deg) + max(*electrical_tilt_deg, 0), 90)
    if any(electrical_tilt_deg):
        assumptions.append(
            f"the electrical tilt may move the steered beams, so tilts from {highest_deg:g}° to {lowest_deg:g}° "
            "are covered"
        )

    beamwidth_deg = math.sqrt(PANEL_SQUARE_DEG / 10 ** (gain_dbi / 10))  # of one beam, taken to be round
    back_db = _BACK_DB if front_to_back_db is None else min(front_to_back_db, _BACK_DB)
    return Pattern(
        "steered",
        "steered",
        gain_dbi,
        _horizontal_cut(azimuth_range_deg, beamwidth_deg, back_db),
        _vertical_cut(highest_deg, lowest_deg, beamwidth_deg, back_db if azimuth_range_deg < 180 else 0.0),
        assumptions=tuple(assumptions),
        beams="envelope",
    )


def _horizontal_cut(range_deg: float, beamwidth_deg: float, back_db: float) -> Cut:
    if range_deg >= 180:
        return FLAT
    angles = np.union1d(_ANGLES_DEG, [-range_deg, range_deg])
    beams_db = _beams_db(angles, -range_deg, range_deg, beamwidth_deg)
    return closed_behind(angles, np.minimum(beams_db, side_lobe_db(angles, _HORIZONTAL_LOBES)), back_db)


def _vertical_cut(highest_deg: float, lowest_deg: float, beamwidth_deg: float, back_db: float) -> Cut:
    angles = np.union1d(_ANGLES_DEG, [highest_deg, lowest_deg])
    levels_db = [
        _beams_db(angles, highest_deg, lowest_deg, beamwidth_deg),
        _grating_lobes_db(angles, highest_deg, lowest_deg, beamwidth_deg),
        side_lobe_db(angles, _VERTICAL_LOBES),
    ]
    return closed_behind(angles, np.min(levels_db, axis=0), back_db)


def _beams_db(angles_deg: FloatArray, first_deg: float, last_deg: float, beamwidth_deg: float) -> FloatArray:
    """Return 0 dB between the first and the last beam, and beyond them the skirt of the nearer one."""
    nearest_deg = np.clip(angles_deg, first_deg, last_deg)
    narrowing = np.maximum(np.cos(np.radians(nearest_deg)), 1 / _MOST_BROADENING)
    return main_lobe_db((angles_deg - nearest_deg) * narrowing, beamwidth_deg)


def _grating_lobes_db(
    angles_deg: FloatArray, highest_deg: float, lowest_deg: float, beamwidth_deg: float
) -> FloatArray:
    """Return the attenuation [dB] of the grating lobes that elements fed in pairs give.

    Pairs 2d apart repeat each beam λ/2d further on in the sine of elevation. The repeat is as strong as the pair's own
    pattern there, cos²(π d Δ / λ), where Δ is the distance in sine from the middle of the range.
    """
    highest, lowest = np.sin(np.radians([highest_deg, lowest_deg]))
    from_middle = np.abs(np.sin(np.radians(angles_deg)) - (highest + lowest) / 2)
    repeat = 1 / (2 * _PAIR_PITCH_WAVELENGTHS)
    nearest_lobe = repeat - (lowest - highest) / 2
    pair = np.cos(np.pi * _PAIR_PITCH_WAVELENGTHS * np.minimum(from_middle, repeat)) ** 2
    skirt_db = main_lobe_db(np.degrees(np.maximum(nearest_lobe - from_middle, 0)), beamwidth_deg)
    return np.where(np.abs(angles_deg) <= 90, skirt_db - 10 * np.log10(np.maximum(pair, 1e-9)), np.inf)

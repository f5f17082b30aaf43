"""How an antenna's gain, its half-power beamwidths and its size follow from one another."""

import math

# Derived: a uniformly fed aperture of length L has a half-power beam of 0.886 λ/L radians, or this times λ/L degrees.
UNIFORM_BEAM_DEG = 50.8
# Cited (ITU-R F.1336): a panel's linear gain times both of its beamwidths in degrees.
PANEL_SQUARE_DEG = 31_000.0
# Derived: the square degrees of a whole sphere. It is the same product for an antenna with no loss and no side lobes.
SPHERE_SQUARE_DEG = 41_253.0

NARROWEST_FIXED_DEG = 3.0  # tuned on vendors' files, whose tallest passive panel has a vertical beam of 3.5°
NARROWEST_SECTOR_DEG = 33.0  # chosen: the narrowest usual panel, of a six-sector site


def panel_gain_dbi(h_beamwidth_deg: float, v_beamwidth_deg: float) -> float:
    """Return the gain [dBi] of a passive panel with these beamwidths [°] (ITU-R F.1336).

    >>> round(panel_gain_dbi(65, 7), 1)
    18.3
    """
    return 10 * math.log10(PANEL_SQUARE_DEG / h_beamwidth_deg / v_beamwidth_deg)


def omni_beamwidth_deg(gain_dbi: float) -> float:
    """Return the vertical beamwidth [°] of an omnidirectional antenna of this gain [dBi].

    It is 107.6 / G (ITU-R F.1336), which is too narrow near a dipole's gain. There the wider result of McDonald's
    formula holds: G = 101 / (θ − 0.0027 θ²).

    >>> round(omni_beamwidth_deg(10), 2), round(omni_beamwidth_deg(2.15))
    (10.76, 78)
    """
    gain = 10 ** (gain_dbi / 10)
    mcdonald_deg = (1 - math.sqrt(max(1 - 4 * 0.0027 * 101 / gain, 0))) / (2 * 0.0027)
    return min(max(107.6 / gain, mcdonald_deg), 180.0)

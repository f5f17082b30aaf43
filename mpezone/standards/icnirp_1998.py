"""The reference levels of the ICNIRP guidelines of 1998. Each row gives MHz, then S [W/m²] and E [V/m]."""

from mpezone.standards.nerve_stimulation import NERVE_STIMULATION
from mpezone.standards.table import LimitRow, Standard, whole_body_criteria

# E is listed only where it is stricter than S.
_PUBLIC = (
    LimitRow(10, 400, 2),
    LimitRow(400, 2000, lambda f: f / 200),
    LimitRow(2000, 300_000, 10, 61),
)
_OCCUPATIONAL = (
    LimitRow(10, 400, 10, 61),
    LimitRow(400, 2000, lambda f: f / 40, lambda f: 3 * f**0.5),
    LimitRow(2000, 300_000, 50),
)

# Cited (French decree 2002-775): from here up the power density is itself the basic restriction, on a patch of skin.
_PEAK_FROM_MHZ = 10_000.0


def _averaging_min(frequency_mhz: float) -> float:
    """Return the averaging time [min] of both tiers: six minutes, and less above 10 GHz."""
    return min(6.0, 68 / (frequency_mhz / 1000) ** 1.05)


ICNIRP_1998 = Standard(
    "icnirp-1998",
    "ICNIRP 1998",
    "from national rules that adopt it, manuals and other software, not from the guidelines",
    whole_body_criteria(
        "icnirp-1998",
        {"uncontrolled": _PUBLIC, "controlled": _OCCUPATIONAL},
        _averaging_min,
        NERVE_STIMULATION,
        peak_from_mhz=_PEAK_FROM_MHZ,
    ),
)

"""Thresholds for exemption from routine evaluation.

Each function takes a band [MHz] and the distance [m] from people. It returns the lowest threshold [W] in the band, or
None where the rule does not apply. Thresholds are on time-averaged power.
"""

import math

from mpezone.constants import LIGHT_M_MHZ
from mpezone.standards.table import Formula, evaluate

MOBILE_DISTANCE_M = 0.2  # cited: 47 CFR 2.1091(b) and RSS-102. Nearer than this, SAR rules apply.
FCC_ANY_DISTANCE_W = 0.001  # cited: 47 CFR 1.1307(b)(3)(i)(A)

_Table = tuple[tuple[float, float, Formula], ...]  # each row: from [MHz], to [MHz], threshold [W]

_FCC_ERP_W_AT_1_M: _Table = (  # cited: Table 1 to 47 CFR 1.1307(b)(3)(i)(C)
    (0.3, 1.34, 1920),
    (1.34, 30, lambda f: 3450 / f**2),
    (30, 300, 3.83),
    (300, 1500, lambda f: 0.0128 * f),
    (1500, 100_000, 19.2),
)
_FCC_FORMER_ERP_W: _Table = ((0.003, 1500, 1.5), (1500, 300_000, 3))  # cited: 47 CFR 2.1091(c), until May 2021
_ISED_EIRP_W: _Table = (  # cited: RSS-102 Issue 5, as filings quote it
    (0.003, 20, 1),
    (20, 48, lambda f: 4.49 / f**0.5),
    (48, 300, 0.6),
    (300, 6000, lambda f: 0.0131 * f**0.6834),
    (6000, 300_000, 5),
)


def _lowest(table: _Table, band: tuple[float, float]) -> float | None:
    if band[0] < table[0][0] or band[1] > table[-1][1]:
        return None
    return min(
        evaluate(formula, frequency)
        for low, high, formula in table
        if low <= band[1] and band[0] <= high
        for frequency in (max(low, band[0]), min(high, band[1]))
    )


def reactive_near_field_m(band: tuple[float, float]) -> float:
    """Return λ/2π [m] at the band's longest wavelength: how far a small antenna's reactive near field reaches."""
    return LIGHT_M_MHZ / band[0] / (2 * math.pi)


def fcc_sar_threshold_w(band: tuple[float, float], distance_m: float) -> float | None:
    """Return P_th of 47 CFR 1.1307(b)(3)(i)(B), for the greater of power and ERP: 0.3–6 GHz and 0.5–40 cm.

    >>> round(1000 * fcc_sar_threshold_w((450, 450), 0.01))
    44
    """
    if not 0.005 <= distance_m <= 0.4:
        return None

    def threshold_w(erp20_mw: float, frequency_mhz: float) -> float:
        exponent = -math.log10(60 / (erp20_mw * math.sqrt(frequency_mhz / 1000)))
        return erp20_mw / 1000 * min(distance_m / 0.2, 1) ** exponent

    table: _Table = ((300, 1500, lambda f: threshold_w(2.04 * f, f)), (1500, 6000, lambda f: threshold_w(3060, f)))
    return _lowest(table, band)


def fcc_erp_threshold_w(band: tuple[float, float], distance_m: float) -> float | None:
    """Return the ERP threshold of 47 CFR 1.1307(b)(3)(i)(C), from λ/2π outward."""
    at_1_m = _lowest(_FCC_ERP_W_AT_1_M, band)
    return None if at_1_m is None or distance_m < reactive_near_field_m(band) else at_1_m * distance_m**2


def fcc_former_erp_threshold_w(band: tuple[float, float], distance_m: float) -> float | None:
    """Return the ERP under which 47 CFR 2.1091 excluded a mobile device until May 2021, from 20 cm outward."""
    return _lowest(_FCC_FORMER_ERP_W, band) if distance_m >= MOBILE_DISTANCE_M else None


def ised_eirp_threshold_w(band: tuple[float, float], distance_m: float) -> float | None:
    """Return the EIRP threshold of RSS-102, for use beyond 20 cm and not at it."""
    return _lowest(_ISED_EIRP_W, band) if distance_m > MOBILE_DISTANCE_M else None

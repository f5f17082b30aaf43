"""The reference levels of the ICNIRP guidelines of 1998."""

from mpezone.standards.nerve_stimulation import NERVE_STIMULATION
from mpezone.standards.table import LimitRow, Standard, whole_body_criteria

_PUBLIC = (LimitRow(10, 400, 2), LimitRow(400, 2000, lambda f: f / 200), LimitRow(2000, 300_000, 10))
_OCCUPATIONAL = (LimitRow(10, 400, 10), LimitRow(400, 2000, lambda f: f / 40), LimitRow(2000, 300_000, 50))


def _averaging_min(frequency_mhz: float) -> float:
    """Return the averaging time [min] of both tiers: six minutes, and less above 10 GHz."""
    return min(6.0, 68 / (frequency_mhz / 1000) ** 1.05)


ICNIRP_1998 = Standard(
    "icnirp-1998",
    "ICNIRP 1998",
    "from manuals and other software, not from the guidelines; the averaging time above 10 GHz is unconfirmed",
    whole_body_criteria(
        "icnirp-1998", {"uncontrolled": _PUBLIC, "controlled": _OCCUPATIONAL}, _averaging_min, NERVE_STIMULATION
    ),
)

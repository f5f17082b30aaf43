"""Canada: RSS-102 Issue 5 and Safety Code 6 (2015)."""

from mpezone.standards.nerve_stimulation import NERVE_STIMULATION
from mpezone.standards.table import LimitRow, Standard, whole_body_criteria

_UNCONTROLLED = (
    LimitRow(10, 20, 2),
    LimitRow(20, 48, lambda f: 8.944 / f**0.5),
    LimitRow(48, 300, 1.291),
    LimitRow(300, 6000, lambda f: 0.02619 * f**0.6834),
    LimitRow(6000, 150_000, 10),
    LimitRow(150_000, 300_000, lambda f: 6.67e-5 * f),
)
_CONTROLLED = (
    LimitRow(10, 20, 10),
    LimitRow(20, 48, lambda f: 44.72 / f**0.5),
    LimitRow(48, 100, 6.455),
    LimitRow(100, 6000, lambda f: 0.6455 * f**0.5),
    LimitRow(6000, 150_000, 50),
    LimitRow(150_000, 300_000, lambda f: 3.33e-4 * f),
)

# Cited from memory (Safety Code 6's technical guide, and GL-01): from here up the spatial peak is judged. It is the
# cautious reading.
PEAK_FROM_MHZ = 3000.0


def averaging_min(frequency_mhz: float) -> float:
    """Return the averaging time [min] of both tiers: six minutes, and less above 15 GHz."""
    return min(6.0, 616_000 / frequency_mhz**1.2)


ISED = Standard(
    "ised",
    "ISED RSS-102 Issue 5",
    "from filings and manuals, not from the rule itself; that Issue 6 keeps these values, and that the peak over "
    "the body is judged from 3 GHz, are unconfirmed",
    whole_body_criteria(
        "ised",
        {"uncontrolled": _UNCONTROLLED, "controlled": _CONTROLLED},
        averaging_min,
        NERVE_STIMULATION,
        peak_from_mhz=PEAK_FROM_MHZ,
    ),
)

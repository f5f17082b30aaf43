"""Canada before 2015: RSS-102 Issue 4, for checking older filings."""

from mpezone.standards.ised import PEAK_FROM_MHZ, averaging_min
from mpezone.standards.table import LimitRow, Standard, whole_body_criteria

_UNCONTROLLED = (
    LimitRow(0.003, 1, None, 280, 2.19),
    LimitRow(1, 10, None, lambda f: 280 / f, lambda f: 2.19 / f),
    LimitRow(10, 30, None, 28, lambda f: 2.19 / f),
    LimitRow(30, 100, None, 28, 0.073),
    LimitRow(100, 300, 2, 28, 0.073),
    LimitRow(300, 1500, lambda f: f / 150, lambda f: 1.585 * f**0.5, lambda f: 0.0042 * f**0.5),
    LimitRow(1500, 150_000, 10, 61.4, 0.163),
    LimitRow(150_000, 300_000, lambda f: 6.67e-5 * f, lambda f: 0.158 * f**0.5, lambda f: 4.21e-4 * f**0.5),
)
_CONTROLLED = (
    LimitRow(0.003, 1, None, 600, 4.9),
    LimitRow(1, 10, None, lambda f: 600 / f, lambda f: 4.9 / f),
    LimitRow(10, 30, None, 60, lambda f: 4.9 / f),
    LimitRow(30, 100, None, 60, 0.163),
    LimitRow(100, 300, 10, 60, 0.163),
    LimitRow(300, 1500, lambda f: f / 30, lambda f: 3.54 * f**0.5, lambda f: 0.0094 * f**0.5),
    LimitRow(1500, 150_000, 50, 137, 0.364),
    LimitRow(150_000, 300_000, lambda f: 3.33e-4 * f, lambda f: 0.354 * f**0.5, lambda f: 9.4e-4 * f**0.5),
)

ISED_ISSUE4 = Standard(
    "ised-issue4",
    "ISED RSS-102 Issue 4",
    "from filings, not from the rule itself; superseded in 2015",
    whole_body_criteria(
        "ised-issue4",
        {"uncontrolled": _UNCONTROLLED, "controlled": _CONTROLLED},
        averaging_min,
        peak_from_mhz=PEAK_FROM_MHZ,
    ),
)

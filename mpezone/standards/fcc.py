"""United States: 47 CFR 1.1310, Table 1. Each row gives MHz, then S [W/m²], E [V/m] and H [A/m]."""

from mpezone.standards.table import Criterion, LimitRow, Standard

_UNCONTROLLED = (
    LimitRow(0.3, 1.34, 1000, 614, 1.63),
    LimitRow(1.34, 30, lambda f: 1800 / f**2, lambda f: 824 / f, lambda f: 2.19 / f),
    LimitRow(30, 300, 2, 27.5, 0.073),
    LimitRow(300, 1500, lambda f: f / 150),
    LimitRow(1500, 100_000, 10),
)
_CONTROLLED = (
    LimitRow(0.3, 3, 1000, 614, 1.63),
    LimitRow(3, 30, lambda f: 9000 / f**2, lambda f: 1842 / f, lambda f: 4.89 / f),
    LimitRow(30, 300, 10, 61.4, 0.163),
    LimitRow(300, 1500, lambda f: f / 30),
    LimitRow(1500, 100_000, 50),
)

FCC = Standard(
    "fcc",
    "FCC 47 CFR 1.1310",
    "checked against the text of the rule",
    (
        Criterion("fcc", "uncontrolled", _UNCONTROLLED, averaging_min=30),
        Criterion("fcc", "controlled", _CONTROLLED, averaging_min=6),
    ),
)

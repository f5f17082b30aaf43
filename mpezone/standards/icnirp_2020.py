"""The reference levels of the ICNIRP guidelines of 2020: a whole-body sum and a local sum, which must both pass."""

from mpezone.standards.nerve_stimulation import NERVE_STIMULATION
from mpezone.standards.table import Criterion, LimitRow, Standard, whole_body_criteria

_PUBLIC = (
    LimitRow(10, 30, None, lambda f: 300 / f**0.7, lambda f: 2.2 / f),
    LimitRow(30, 400, 2),
    LimitRow(400, 2000, lambda f: f / 200),
    LimitRow(2000, 300_000, 10),
)
_OCCUPATIONAL = (
    LimitRow(10, 30, None, lambda f: 660 / f**0.7, lambda f: 4.9 / f),
    LimitRow(30, 400, 10),
    LimitRow(400, 2000, lambda f: f / 40),
    LimitRow(2000, 300_000, 50),
)
_LOCAL_PUBLIC = (
    LimitRow(10, 30, None, lambda f: 671 / f**0.7, lambda f: 4.9 / f),
    LimitRow(30, 400, 10),
    LimitRow(400, 2000, lambda f: 0.058 * f**0.86),
    LimitRow(2000, 6000, 40),
    LimitRow(6000, 300_000, lambda f: 55 / (f / 1000) ** 0.177),
)
_LOCAL_OCCUPATIONAL = (
    LimitRow(10, 30, None, lambda f: 1504 / f**0.7, lambda f: 10.8 / f),
    LimitRow(30, 400, 50),
    LimitRow(400, 2000, lambda f: 0.29 * f**0.86),
    LimitRow(2000, 6000, 200),
    LimitRow(6000, 300_000, lambda f: 275 / (f / 1000) ** 0.177),
)

ICNIRP_2020 = Standard(
    "icnirp-2020",
    "ICNIRP 2020",
    "from manuals and other software, not from the guidelines; the limit on brief exposure is unconfirmed",
    (
        *whole_body_criteria(
            "icnirp-2020", {"uncontrolled": _PUBLIC, "controlled": _OCCUPATIONAL}, 30, NERVE_STIMULATION
        ),
        Criterion("icnirp-2020", "uncontrolled", _LOCAL_PUBLIC, 6, "local", NERVE_STIMULATION),
        Criterion("icnirp-2020", "controlled", _LOCAL_OCCUPATIONAL, 6, "local", NERVE_STIMULATION),
    ),
)

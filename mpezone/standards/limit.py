"""The terms that every standard shares."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Tier = Literal["uncontrolled", "controlled"]
TIERS: tuple[Tier, Tier] = ("uncontrolled", "controlled")


class Band(NamedTuple):
    """A range of frequencies. One frequency is a band with equal ends."""

    low_mhz: float
    high_mhz: float


@dataclass(frozen=True)
class Limit:
    """A limit at the strictest frequency of a band.

    Sums are taken against ``density_w_m2``. E and H are as the table gives them, and None where it gives none.
    """

    frequency_mhz: float
    density_w_m2: float
    averaging_min: float
    e_v_m: float | None = None
    h_a_m: float | None = None

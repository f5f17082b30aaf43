"""The limits that hold for each kind of access, and the four mitigation categories of 47 CFR 1.1307(b)(4)."""

from typing import Literal

from mpezone.site.model import Surface
from mpezone.standards.limit import TIERS, Tier

Category = Literal[1, 2, 3, 4]

WARNING_PERCENT = 1000.0  # of the occupational limit: category 4 lies above it
SIGNAL_WORDS: dict[Category, str] = {1: "INFORMATION", 2: "NOTICE", 3: "CAUTION", 4: "WARNING"}
LIMIT_NAMES: dict[Tier, str] = {"uncontrolled": "public limit", "controlled": "occupational limit"}


def access_tier(surface: Surface) -> Tier:
    """The tier of the people who can reach a surface."""
    return "controlled" if surface.access == "controlled" else "uncontrolled"


def binding_tiers(tier: Tier) -> tuple[Tier, ...]:
    """The limits that hold for one tier's people.

    The public is held to both. Where the two limits are close, as below 3 MHz, the shorter occupational averaging
    time can make that one the stricter for a transmitter that pauses.
    """
    return TIERS if tier == "uncontrolled" else ("controlled",)


def category_from_percents(uncontrolled_percent: float, controlled_percent: float) -> Category:
    """The category of an exposure. Exactly 100% complies.

    >>> [category_from_percents(5 * p, p) for p in (20, 100, 1000, 1001)]
    [1, 2, 3, 4]
    """
    if controlled_percent > WARNING_PERCENT:
        return 4
    if controlled_percent > 100:
        return 3
    return 2 if uncontrolled_percent > 100 else 1

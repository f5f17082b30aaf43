"""The limits that hold for each kind of access, and the four mitigation categories of 47 CFR 1.1307(b)(4)."""

from typing import Literal

from mpezone.site.model import Surface
from mpezone.site.structures import Access
from mpezone.standards.limit import TIERS, Tier

Category = Literal[1, 2, 3, 4]

# Of the occupational limit: category 4 lies above it. Cited, second-hand, from 47 CFR 1.1307(b)(4).
WARNING_PERCENT = 1000.0
# The category that begins at the edge of each tier's zone.
TIER_CATEGORIES: dict[Tier, Category] = {"uncontrolled": 2, "controlled": 3}
HIGHEST_ALLOWED: dict[Access, Category] = {"public": 1, "controlled": 2, "none": 4}


def access_tier(surface: Surface) -> Tier:
    """Return the tier of the people who can reach a surface."""
    return "controlled" if surface.access == "controlled" else "uncontrolled"


def binding_tiers(tier: Tier) -> tuple[Tier, ...]:
    """Return the limits that hold for one tier's people.

    The public is held to both. Where the two limits are close, as below 3 MHz, the shorter occupational averaging
    time can make that one the stricter for a transmitter that pauses.
    """
    return TIERS if tier == "uncontrolled" else ("controlled",)


def forbidden_tiers(access: Access) -> tuple[Tier, ...]:
    """Return the tiers whose zones must not lie where there is such access, the outer first.

    >>> forbidden_tiers("controlled"), forbidden_tiers("none")
    (('controlled',), ())
    """
    return tuple(tier for tier in TIERS if TIER_CATEGORIES[tier] > HIGHEST_ALLOWED[access])


def category_from_percents(uncontrolled_percent: float, controlled_percent: float) -> Category:
    """Return the category of an exposure. Exactly 100% complies.

    >>> [category_from_percents(5 * p, p) for p in (20, 100, 1000, 1001)]
    [1, 2, 3, 4]
    """
    if controlled_percent > WARNING_PERCENT:
        return 4
    if controlled_percent > 100:
        return 3
    return 2 if uncontrolled_percent > 100 else 1

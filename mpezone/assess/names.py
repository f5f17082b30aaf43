"""Finding the antenna, surface or place that a question names."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import TypeVar

from mpezone.errors import InputError
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import quoted
from mpezone.words import joined

Thing = TypeVar("Thing")


def find_named(kind: str, name: str, things: Mapping[str, Thing]) -> Thing:
    """Return the thing of that name, in any letter case that matches only one. ``kind`` names it in the error."""
    alike = [key for key in things if key.casefold() == str(name).strip().casefold()]
    if name in things or len(alike) == 1:
        return things[name if name in things else alike[0]]
    if close := alike or get_close_matches(str(name), things, n=1):
        remedy = f"did you mean {quoted(close[0])}?"
    else:
        remedy = f"the site has {joined(map(quoted, things), most=20)}" if things else "the site has none"
    raise InputError(f"there is no {kind} {quoted(name)}: {remedy}")


def checked_tier(tier: str) -> Tier:
    """Return the tier of that name, or raise InputError."""
    for known in TIERS:
        if tier == known:
            return known
    raise InputError(f'tier {quoted(tier)} is unknown: use "controlled" for trained workers, or "uncontrolled"')

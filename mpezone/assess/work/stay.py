"""How long a person may stay where the limit is exceeded, by time averaging."""

import math
from dataclasses import replace

from mpezone.assess.changes.what_if import with_transmitters
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.standards.registry import criteria


def always_on(site: Site) -> Site:
    """The site with no pauses: a short stay may fall wholly within a transmission."""
    return with_transmitters(site, lambda each: replace(each, power=replace(each.power, time_on=1.0, cycle=None)))


def averaging_times_min(site: Site, tier: Tier) -> set[float]:
    """Every averaging time that a tier's limits have on this site."""
    bands = {each.band for each in site.transmitters if each.status != "off"} or {site.transmitters[0].band}
    rules = [criterion for standard in site.standards for criterion in criteria(standard, tier)]
    return {criterion.limit(band).averaging_min for criterion in rules for band in bands}


def longest_stay_min(share: float, period_min: float, window_min: float) -> float:
    """The most minutes in every period that fill no more than ``share`` (under 1) of any averaging window.

    A window holds so many whole periods and a rest, and the stay may fill the start of that rest.

    >>> longest_stay_min(0.25, 6, 6), longest_stay_min(0.25, 6, 30), longest_stay_min(0.25, 4, 6)
    (1.5, 1.5, 0.75)
    """
    whole, rest_min = divmod(window_min, period_min)
    allowed_min = share * window_min
    return max(allowed_min / (whole + 1), (allowed_min - rest_min) / whole if whole else -math.inf)


def minutes_text(minutes: float) -> str:
    """A time, rounded down to the second.

    >>> minutes_text(2.51), minutes_text(6), minutes_text(0.2)
    ('2 min 30 s', '6 min', '12 s')
    """
    whole, seconds = divmod(math.floor(minutes * 60 + 1e-9), 60)
    return f"{whole} min {seconds} s".removeprefix("0 min ").removesuffix(" 0 s")

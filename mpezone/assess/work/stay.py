"""How long a person may stay where the limit is exceeded, by time averaging."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import has_power_reduction, with_transmitters, without_power_reductions
from mpezone.assess.compliance.categories import WARNING_PERCENT, binding_tiers
from mpezone.site.model import Site
from mpezone.standards.limit import Tier

SHORTEST_STAY_MIN = 5 / 60  # tuned, by judgement: nobody gets in and out in less

# ICNIRP 2020's limit on brief exposure, cited from memory: above 400 MHz, the energy taken in a time t under 6 minutes
# may not pass that of 6 minutes at the local limit, times 0.05 + 0.95 √(t / 6 min).
_BRIEF_ABOVE_MHZ = 400.0
_BRIEF_PERIOD_MIN = 6.0
_BRIEF_AT_ONCE = 0.05


def stays_min(
    site: Site, tier: Tier, highest: Callable[[Site, Tier], ArrayLike], target_percent: float = 100.0
) -> FloatArray:
    """Return the minutes that a person may spend in each of N work areas, in every ``stay_period_min``.

    Parameters
    ----------
    tier : that of the person.
    highest : gives, for a variant of the site and a limit, an upper bound of the percent in each area, shape (N,).
    target_percent : of the limit, which the time average must not pass.

    Returns
    -------
    (N,) minutes: infinity for no limit, and 0 for no entry, which holds for a stay under 5 s, and for one that would
    be in category 4 without the radios' power reductions.
    """
    period_min, steady = stay_period_min(site, tier), _during_a_stay(site)
    stays = []
    for limit in binding_tiers(tier):
        percent = np.atleast_1d(np.asarray(highest(site, limit), float))
        stay_min = np.full(len(percent), np.inf)
        if (over := percent > target_percent).any():
            share = target_percent / np.maximum(percent, highest(steady, limit))[over]
            windows_min = _averaging_times_min(site, limit)
            stay_min[over] = np.min([longest_stay_min(share, period_min, each) for each in windows_min], axis=0)
            if (local := _with_local_limits_only(steady, limit)) is not None:
                ratio = np.atleast_1d(np.asarray(highest(local, limit), float))[over] / target_percent
                stay_min[over] = np.minimum(stay_min[over], brief_stay_min(ratio))
            if limit == "controlled":
                unreduced = highest(without_power_reductions(site), limit) if has_power_reduction(site) else percent
                stay_min[over & (np.asarray(unreduced) > WARNING_PERCENT)] = 0
        stays.append(stay_min)
    shortest = np.min(stays, axis=0)
    return np.where(shortest < SHORTEST_STAY_MIN, 0.0, shortest)


def stay_period_min(site: Site, tier: Tier) -> float:
    """Return the period [min] in which one stay is allowed: the shortest averaging time of a tier's limits."""
    return min(_averaging_times_min(site, tier))


def longest_stay_min(share: ArrayLike, period_min: float, window_min: float) -> FloatArray:
    """Return the most minutes in every period that fill no more than ``share`` (under 1) of any averaging window.

    A window holds so many whole periods and a rest, and the stay may fill the start of that rest.

    >>> [float(longest_stay_min(0.25, *times)) for times in [(6, 6), (6, 30), (4, 6)]]
    [1.5, 1.5, 0.75]
    """
    whole, rest_min = divmod(window_min, period_min)
    allowed_min = np.asarray(share, float) * window_min
    if not whole:
        return allowed_min
    return np.maximum(allowed_min / (whole + 1), (allowed_min - rest_min) / whole)


def brief_stay_min(ratio: ArrayLike) -> FloatArray:
    """Return the longest stay [min] that ICNIRP 2020's limit on brief exposure allows at ``ratio`` × the local limit.

    With x the stay over 6 minutes, the limit is ratio · x ≤ 0.05 + 0.95 √x, a quadratic in √x. Up to the local limit
    it never binds.

    >>> brief_stay_min([1.0, 2.1]).round(3).tolist()
    [inf, 1.5]
    """
    over = np.maximum(np.asarray(ratio, float), 1.0)
    slope = 1 - _BRIEF_AT_ONCE
    root = (slope + np.sqrt(slope**2 + 4 * _BRIEF_AT_ONCE * over)) / (2 * over)
    return np.where(over > 1, _BRIEF_PERIOD_MIN * root**2, np.inf)


def _during_a_stay(site: Site) -> Site:
    """Return the site without pauses or power reductions. Both hold only as averages, over longer than a stay."""
    unreduced = without_power_reductions(site)
    return with_transmitters(unreduced, lambda each: replace(each, power=replace(each.power, time_on=1.0, cycle=None)))


def _averaging_times_min(site: Site, tier: Tier) -> set[float]:
    bands = {each.band for each in site.transmitters if each.status != "off"} or {site.transmitters[0].band}
    return {criterion.limit(band).averaging_min for criterion in site.criteria(tier) for band in bands}


def _with_local_limits_only(site: Site, tier: Tier) -> Site | None:
    """Return the site as ICNIRP 2020's local limits alone judge it. None if brief exposure has no limit."""
    if all(each.status == "off" or each.band[1] <= _BRIEF_ABOVE_MHZ for each in site.transmitters):
        return None
    local = [
        replace(standard, criteria=tuple(each for each in standard.criteria if each.part == "local"))
        for standard in map(site.standard, site.standards)
        if any(each.part == "local" and each.tier == tier for each in standard.criteria)
    ]
    return replace(site, standards=tuple(each.name for each in local), own_standards=tuple(local)) if local else None

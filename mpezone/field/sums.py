"""The sums that a site is held to: every transmitter against its own limit, for one tier of one standard."""

from dataclasses import dataclass

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.site.model import Site
from mpezone.standards.limit import Tier


@dataclass(frozen=True, eq=False)
class Sum:
    """Percent = Σ factor × free-space density while transmitting."""

    standard: str
    tier: Tier
    on_peak: bool  # a standing person is judged at the worst height, not by the mean
    factors: FloatArray  # for each transmitter: 100 × reflection × time factor / limit
    averaging_min: float  # the shortest of any transmitter


def site_sums(site: Site, tier: Tier, *, indoors: bool = False) -> list[Sum]:
    """Every sum of a tier. The highest governs at each point."""
    sums = []
    for criterion in site.criteria(tier):
        if indoors or not criterion.indoors_only:
            transmitters = site.transmitters
            cases = [(transmitter.band, transmitter.power.cycle) for transmitter in transmitters]
            by_case = {(band, cycle): criterion.limit(band, cycle=cycle) for band, cycle in set(cases)}
            limits = [by_case[case] for case in cases]
            factors = [
                100 * site.density_factor * transmitter.power.time_factor(limit.averaging_min) / limit.density_w_m2
                for transmitter, limit in zip(transmitters, limits, strict=True)
            ]
            on_peak = site.averaging == "peak" or any(criterion.judges_peak(each.band) for each in transmitters)
            shortest = min((limit.averaging_min for limit in limits), default=np.inf)
            sums.append(Sum(criterion.standard, tier, on_peak, np.array(factors, float), shortest))
    return sums


def governing_sums(sums: list[Sum], *, standing: bool) -> list[Sum]:
    """Without those that can never be the highest."""

    def covers(first: Sum, second: Sum) -> bool:
        return (not standing or first.on_peak >= second.on_peak) and bool((first.factors >= second.factors).all())

    kept: list[Sum] = []
    for candidate in sums:
        if not any(covers(other, candidate) for other in kept):
            kept = [*(other for other in kept if not covers(candidate, other)), candidate]
    return kept

"""The sums that a site is held to: every transmitter against its own limit, for one tier of one standard."""

from dataclasses import dataclass

import numpy as np

from mpezone.arrays import BoolArray, FloatArray
from mpezone.site.model import Site
from mpezone.standards.limit import Tier


@dataclass(frozen=True, eq=False)
class Sum:
    """Percent = Σ factor × density while transmitting, where the density includes any traced echoes.

    A standing person gets the body's mean from some transmitters, plus the body's peak from those ``on_peak``.
    """

    standard: str
    tier: Tier
    on_peak: BoolArray  # (transmitters,)
    factors: FloatArray  # (transmitters,): 100 × the site's density factor × time factor / limit [per W/m²]
    averaging_min: float  # the shortest of any transmitter

    def parts(self) -> FloatArray:
        """Return (1, transmitters) factors. A mixed sum has two rows: the averaged, and the peaked."""
        if self.on_peak.all() or not self.on_peak.any():
            return self.factors[None]
        return np.array([self.factors * ~self.on_peak, self.factors * self.on_peak])


def site_sums(site: Site, tier: Tier, *, indoors: bool = False) -> list[Sum]:
    """Return every sum of a tier. The highest governs at each point.

    ``indoors`` adds the limits that hold only inside buildings and at named places.
    """
    sums, transmitters = [], site.transmitters
    is_off = np.array([transmitter.status == "off" for transmitter in transmitters], bool)
    cases = [(transmitter.band, transmitter.power.cycle) for transmitter in transmitters]
    for criterion in site.criteria(tier):
        if criterion.indoors_only and not indoors:
            continue
        by_case = {(band, cycle): criterion.limit(band, cycle=cycle) for band, cycle in set(cases)}
        limits = [by_case[case] for case in cases]
        factors = [
            100 * site.density_factor * transmitter.power.time_factor(limit.averaging_min) / limit.density_w_m2
            for transmitter, limit in zip(transmitters, limits, strict=True)
        ]
        on_peak = np.array([site.averaging == "peak" or criterion.judges_peak(band) for band, _ in cases], bool)
        on_peak[is_off] = on_peak[~is_off].all()  # one that is switched off must not make the sum a mixed one
        shortest_min = min((limit.averaging_min for limit in limits), default=np.inf)
        sums.append(Sum(criterion.standard, tier, on_peak, np.array(factors, float), shortest_min))
    return sums


def body_over_point(site: Site, tier: Tier) -> int:
    """Return the most by which a standing person's percent can exceed the highest at any point of the body.

    That is 1, unless a sum adds the mean of some bands to the peak of others. Each part is then at most that highest.
    """
    return max(len(one.parts()) for one in site_sums(site, tier, indoors=True))


def governing_sums(sums: list[Sum], *, standing: bool) -> list[Sum]:
    """Return the sums without those that can never be the highest."""

    def covers(first: Sum, second: Sum) -> bool:
        is_judged_alike = (first.on_peak == second.on_peak).all()
        is_peak_against_mean = first.on_peak.all() and not second.on_peak.any()
        is_comparable = not standing or is_judged_alike or is_peak_against_mean
        return bool(is_comparable and (first.factors >= second.factors).all())

    kept: list[Sum] = []
    for candidate in sums:
        if not any(covers(other, candidate) for other in kept):
            kept = [*(other for other in kept if not covers(candidate, other)), candidate]
    return kept

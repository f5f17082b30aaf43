"""I must work here: what to power down, or how long to stay."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from numbers import Real

import numpy as np

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.assess.changes.what_if import with_only, with_powers, worst
from mpezone.assess.compliance.categories import WARNING_PERCENT, binding_tiers
from mpezone.assess.compliance.shares import operator_of
from mpezone.assess.names import checked_tier, find_named
from mpezone.assess.notes import input_notes
from mpezone.assess.work.area import WorkArea
from mpezone.assess.work.least_disruption import FACTORS, OFF, least_steps, mended
from mpezone.assess.work.stay import stay_period_min, stays_min
from mpezone.errors import InputError, Note
from mpezone.site.model import Antenna, Position, Site, Transmitter
from mpezone.site.power import Power
from mpezone.standards.limit import Tier
from mpezone.units import format_percent, quoted
from mpezone.zones.peaks import Peak

_LEAST_TARGET_PERCENT = 1.0
# The rest are tuned, and decide only how soon the search ends: every plan is verified in full.
_BUDGET = 0.9999  # of the target: room for the solver's tolerance
_FRESH_PLANS = 2  # after so many attempts, the last plan is tightened instead
_PATIENCE = 30  # after so many, the budget shrinks so that the search ends
_WIDE_CAUTION = 1.1  # a bound this far over the target is not worn down a percent at a time


@dataclass(frozen=True)
class PowerDown:
    """One transmitter to reduce or switch off. Powers are as the site gives them: each carrier's power, ERP or EIRP."""

    transmitter: str
    antenna: str
    operator: str
    reduction_db: int | None  # None: switch it off
    power: Power  # before the power-down
    allowed_w: float

    @property
    def power_w(self) -> float:
        return self.power.watts


@dataclass(frozen=True)
class WorkPlan:
    """Two ways to work in one area: after ``power_downs``, or at full power for ``stay_min`` only."""

    area: WorkArea
    tier: Tier
    target_percent: float
    before: Peak  # the highest anywhere in the work area, of whichever limit binds
    after: Peak  # recomputed with the power-downs made
    power_downs: tuple[PowerDown, ...]  # sorted by operator
    stay_min: float | None  # in every ``averaging_min``, at full power; None: no limit; 0: no entry
    averaging_min: float
    is_category_4: bool  # at full power
    site: Site = field(repr=False)
    site_after: Site = field(repr=False)  # with the power-downs made
    notes: tuple[Note, ...]

    @property
    def percent_before(self) -> float:
        return self.before.percent

    @property
    def percent_after(self) -> float:
        return self.after.percent

    @property
    def position_m(self) -> Position:
        """The worst spot at full power."""
        return self.before.position_m

    @property
    def height_m(self) -> float:
        """The height of the feet at that spot."""
        return self.before.height_m

    @property
    def by_operator(self) -> dict[str, tuple[PowerDown, ...]]:
        """The power-downs that each operator must make."""
        operators = dict.fromkeys(down.operator for down in self.power_downs)
        return {name: tuple(down for down in self.power_downs if down.operator == name) for name in operators}


def plan_work(
    site: Site, area: WorkArea, *, tier: Tier = "controlled", target_percent: float = 100.0, keep: Iterable[str] = ()
) -> WorkPlan:
    """Find the power-downs, and the stay, for a work area. ``mpezone.plan_work`` describes the arguments."""
    tier = checked_tier(tier)
    if not (isinstance(target_percent, Real) and _LEAST_TARGET_PERCENT <= target_percent <= 100):
        raise InputError(f"the target {quoted(target_percent)} is out of range: give 1 to 100 percent of the limit")
    job = _Job(site, area, tier, float(target_percent))
    kept = _kept(site, [keep] if isinstance(keep, str) else keep)

    peaks = job.peaks(site)
    steps, site_after, after = job.reduce(peaks, kept)
    downs = [
        _power_down(antenna, each, steps[each.id])
        for antenna in site.antennas
        for each in antenna.transmitters
        if steps.get(each.id, 0) != 0
    ]
    return WorkPlan(
        area=area,
        tier=tier,
        target_percent=job.target_percent,
        before=worst(peaks),
        after=after,
        power_downs=tuple(sorted(downs, key=lambda down: down.operator.casefold())),
        stay_min=job.stay_min(peaks),
        averaging_min=stay_period_min(site, tier),
        is_category_4=any(peak.tier == "controlled" and peak.percent > WARNING_PERCENT for peak in peaks),
        site=site,
        site_after=site_after,
        notes=(*area.notes, *input_notes(site)),
    )


@dataclass(frozen=True)
class _Job:
    site: Site
    area: WorkArea
    tier: Tier
    target_percent: float

    def peaks(self, site: Site) -> list[Peak]:
        return [self.area.peak(site, tier, self.target_percent) for tier in binding_tiers(self.tier)]

    def reduce(self, peaks: list[Peak], kept: BoolArray) -> tuple[dict[str, int], Site, Peak]:
        """Return each transmitter's step, the site with those steps made, and its peak.

        This plans for a sample of spots, recomputes the whole area, and adds its worst spot until none is over. With
        echoes the sample's sums are upper bounds and no longer exact, which may cost a step more but never one less.
        """
        site, target = self.site, self.target_percent
        if worst(peaks).percent <= target:
            return {}, site, worst(peaks)
        ids, operators = [each.id for each in site.transmitters], [operator_of(each) for each in site.transmitters]
        if kept.any():
            floor = worst(self.peaks(with_only(site, {each for each, stays in zip(ids, kept, strict=True) if stays})))
            if floor.percent > target:
                level = f"{format_percent(floor.percent)} of the limit"
                raise InputError(f"the transmitters kept at full power give {level} there by themselves: keep fewer")
        known, steps, budget = self._loads(self.area.samples(site)), np.zeros(len(ids), np.int64), _BUDGET
        for attempt in count():
            known = np.vstack([known, *(self._loads(self.area.around(site, peak)) for peak in peaks)])
            if attempt >= _PATIENCE or (known @ FACTORS[steps]).max() <= budget:
                # No spot is known to be over: only the search's own caution is.
                excess = worst(peaks).percent / target
                alone = self._lone_loads(ids, steps, kept) if excess > _WIDE_CAUTION else known[:0]
                known = np.vstack([known, alone])
                budget *= 0.99 if len(alone) or excess <= _WIDE_CAUTION else 1 / excess
            loads = known / budget
            steps = least_steps(loads, operators, kept) if attempt < _FRESH_PLANS else mended(steps, loads, kept)
            after = with_powers(site, dict(zip(ids, FACTORS[steps], strict=True)))
            peaks = self.peaks(after)
            if worst(peaks).percent <= target:
                break
        return dict(zip(ids, steps.tolist(), strict=True)), after, worst(peaks)

    def stay_min(self, peaks: list[Peak]) -> float | None:
        """Return the minutes allowed in every period at full power, or None for no limit."""
        known = {peak.tier: peak.percent for peak in peaks}

        def highest(variant: Site, tier: Tier) -> list[float]:
            return [known[tier] if variant is self.site else self.area.peak(variant, tier, 100).percent]

        stay_min = float(stays_min(self.site, self.tier, highest, self.target_percent)[0])
        return None if math.isinf(stay_min) else stay_min

    def _lone_loads(self, ids: list[str], steps: IntArray, kept: BoolArray) -> FloatArray:
        """Return a sum for each transmitter whose own bound is over the target, though no sampled spot is."""
        bounds = np.zeros(len(ids))
        for at in np.flatnonzero(~kept & (steps < OFF)):
            alone = with_powers(self.site, dict.fromkeys(ids, 0.0) | {ids[at]: FACTORS[steps[at]]})
            share = worst(self.peaks(alone)).percent / self.target_percent
            bounds[at] = share / FACTORS[steps[at]] if share > 1 else 0
        return np.asarray(np.diag(bounds)[bounds > 0])

    def _loads(self, feet: FloatArray) -> FloatArray:
        """Return (sums, transmitters): each one's part of the target, in the sums that come near it at these spots."""
        exposure = self.area.exposure(self.site, feet)
        parts = np.concatenate([exposure.contributions(tier) for tier in binding_tiers(self.tier)])
        loads = parts.transpose(0, 2, 1).reshape(-1, parts.shape[1]) / self.target_percent
        totals = loads.sum(axis=1)
        return loads[totals >= min(0.5, totals.max())]


def _kept(site: Site, names: Iterable[str]) -> BoolArray:
    """Return which transmitters are not to be changed: those named, and those that are off."""
    groups: dict[str, set[str]] = {}
    for antenna in site.antennas:
        for each in antenna.transmitters:
            for name in (operator_of(each), antenna.id, each.id):
                groups.setdefault(name, set()).add(each.id)
    ids = {each for name in names for each in find_named("operator, antenna or transmitter", name, groups)}
    return np.array([each.id in ids or each.status == "off" for each in site.transmitters])


def _power_down(antenna: Antenna, transmitter: Transmitter, step: int) -> PowerDown:
    power, reduction_db = transmitter.power, None if step == OFF else step
    allowed_w = power.watts * float(FACTORS[step])
    return PowerDown(transmitter.id, antenna.id, operator_of(transmitter), reduction_db, power, allowed_w)

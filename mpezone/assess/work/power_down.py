"""I must work here: what to power down, or how long to stay."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from numbers import Real

import numpy as np
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.assess.changes.what_if import with_only, with_powers, worst
from mpezone.assess.compliance.categories import WARNING_PERCENT, binding_tiers
from mpezone.assess.compliance.shares import operator_of
from mpezone.assess.names import checked_tier, find_named
from mpezone.assess.prose import counted, joined, of_limit, power_text
from mpezone.assess.result import Result
from mpezone.assess.work.area import WorkArea, find_work_area
from mpezone.assess.work.least_disruption import FACTORS, OFF, least_steps, mended
from mpezone.assess.work.stay import always_on, averaging_times_min, longest_stay_min, minutes_text
from mpezone.errors import InputError, Note
from mpezone.field.exposure import compute_exposure
from mpezone.site.model import Antenna, Position, Site, Transmitter
from mpezone.standards.limit import Tier
from mpezone.units import format_power, quoted
from mpezone.zones.peaks import Peak

_LEAST_TARGET_PERCENT = 1.0
_BUDGET = 0.9999  # of the target: room for the solver's tolerance
_FRESH_PLANS = 2  # after so many attempts, the last plan is mended instead
_PATIENCE = 30  # after so many, the budget shrinks so that the search ends
_WIDE_CAUTION = 1.1  # a bound this far over the target is not worn down a percent at a time
_SHORTEST_STAY_MIN = 5 / 60  # nobody gets in and out in less


@dataclass(frozen=True)
class PowerDown:
    """One transmitter to reduce or switch off. Powers are as the site gives them: each carrier's power, ERP or EIRP."""

    transmitter: str
    antenna: str
    operator: str
    reduction_db: int | None  # None: switch it off
    power_w: float
    allowed_w: float
    instruction: str  # such as "reduce by 6 dB, from 40 W to 10 W" or "switch off"


@dataclass(frozen=True)
class WorkPlan:
    """Two ways to work at one place: after ``power_downs``, or at full power for ``stay_min`` only."""

    where: str  # in words
    tier: Tier
    target_percent: float
    percent_before: float  # the highest anywhere in the work area
    position_m: Position  # where that is
    height_m: float  # of the feet there
    percent_after: float  # recomputed with the power-downs made
    power_downs: tuple[PowerDown, ...]  # sorted by operator
    stay_min: float | None  # in every ``averaging_min``, at full power; None: no limit; 0: no entry
    averaging_min: float
    summary: str
    stay_summary: str
    site_after: Site  # with the power-downs made
    notes: tuple[Note, ...]

    @property
    def by_operator(self) -> dict[str, tuple[PowerDown, ...]]:
        """The power-downs that each operator must make."""
        operators = dict.fromkeys(down.operator for down in self.power_downs)
        return {name: tuple(down for down in self.power_downs if down.operator == name) for name in operators}


def plan_work(
    site: Site,
    where: str | Position | BaseGeometry | None = None,
    *,
    surface: str | None = None,
    climb: str | None = None,
    radius_m: float | None = None,
    height_m: float | None = None,
    top_m: float | None = None,
    tier: Tier = "controlled",
    target_percent: float = 100.0,
    keep: Iterable[str] = (),
) -> WorkPlan:
    """Plan work at a named place, an (x, y) spot or a shapely line or area on ``surface``, or on all of ``surface``.

    ``climb`` names an antenna whose mast is climbed. ``keep`` names transmitters, antennas or operators that must
    stay at full power. ``height_m`` and ``top_m`` are the lowest and highest level of the feet, above the ground.
    ``tier`` is "controlled" for workers trained in radio-frequency safety, and "uncontrolled" for anyone else.
    """
    tier = checked_tier(tier)
    if not (isinstance(target_percent, Real) and _LEAST_TARGET_PERCENT <= target_percent <= 100):
        raise InputError(f"the target {quoted(target_percent)} is out of range: give 1 to 100 percent of the limit")
    area = find_work_area(site, where, surface=surface, climb=climb, radius_m=radius_m, height_m=height_m, top_m=top_m)
    job = _Job(site, area, tier, float(target_percent))
    kept = _kept(site, [keep] if isinstance(keep, str) else keep)

    peaks = job.peaks(site)
    before = worst(peaks)
    reductions, site_after, after = job.reduce(peaks, kept)
    downs = [
        _power_down(antenna, each, reductions[each.id])
        for antenna in site.antennas
        for each in antenna.transmitters
        if reductions.get(each.id, 0) != 0
    ]
    downs.sort(key=lambda down: down.operator.casefold())
    period_min = min(averaging_times_min(site, tier))
    stay_min, stay_summary = job.stay(peaks, period_min)
    return WorkPlan(
        where=area.description,
        tier=tier,
        target_percent=job.target_percent,
        percent_before=before.percent,
        position_m=before.position_m,
        height_m=before.height_m,
        percent_after=after.percent,
        power_downs=tuple(downs),
        stay_min=stay_min,
        averaging_min=period_min,
        summary=_summary(before, after, downs, job.target_percent),
        stay_summary=stay_summary,
        site_after=site_after,
        notes=(*area.notes, *Result(site).notes),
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
        """Plan for a sample of spots, recompute the whole area, and add its worst spot until none is over."""
        site, target = self.site, self.target_percent
        if worst(peaks).percent <= target:
            return {}, site, worst(peaks)
        ids, operators = [each.id for each in site.transmitters], [operator_of(each) for each in site.transmitters]
        if kept.any():
            floor = worst(self.peaks(with_only(site, {each for each, stays in zip(ids, kept, strict=True) if stays})))
            if floor.percent > target:
                raise InputError(
                    f"the transmitters kept at full power give {of_limit(floor)} there by themselves: keep fewer"
                )
        known, steps, budget = self._loads(self.area.samples(site)), np.zeros(len(ids), np.int64), _BUDGET
        for attempt in count():
            known = np.vstack([known, *(self._loads(self.area.around(peak)) for peak in peaks)])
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

    def stay(self, peaks: list[Peak], period_min: float) -> tuple[float | None, str]:
        """The minutes allowed in every period at full power, and the same in words."""
        over = [peak for peak in peaks if peak.percent > self.target_percent]
        if not over:
            return None, "There is no limit on the time spent there."
        if any(peak.tier == "controlled" and peak.percent > WARNING_PERCENT for peak in over):
            return 0.0, "At full power nobody may enter, however briefly: it is over ten times the occupational limit."
        stay_min = min(
            longest_stay_min(self.target_percent / percent, period_min, window_min)
            for peak in over
            for percent in [max(peak.percent, self.area.peak(always_on(self.site), peak.tier, 100).percent)]
            for window_min in averaging_times_min(self.site, peak.tier)
        )
        if stay_min < _SHORTEST_STAY_MIN:
            return 0.0, "At full power the time allowed is too short for any work: do not enter."
        return stay_min, (
            f"At full power, stay at most {minutes_text(stay_min)} in any {minutes_text(period_min)}, "
            "and spend the rest well away from all antennas."
        )

    def _lone_loads(self, ids: list[str], steps: IntArray, kept: BoolArray) -> FloatArray:
        """A sum for each transmitter whose own bound is still over the target, though no sampled spot shows it."""
        bounds = np.zeros(len(ids))
        for at in np.flatnonzero(~kept & (steps < OFF)):
            alone = with_powers(self.site, dict.fromkeys(ids, 0.0) | {ids[at]: FACTORS[steps[at]]})
            share = worst(self.peaks(alone)).percent / self.target_percent
            bounds[at] = share / FACTORS[steps[at]] if share > 1 else 0
        return np.asarray(np.diag(bounds)[bounds > 0])

    def _loads(self, feet: FloatArray) -> FloatArray:
        """(sums, transmitters): each one's part of the target, in the sums that come near it at these spots."""
        exposure = compute_exposure(self.site, feet, standing=True)
        parts = np.concatenate([exposure.contributions(tier) for tier in binding_tiers(self.tier)])
        loads = parts.transpose(0, 2, 1).reshape(-1, parts.shape[1]) / self.target_percent
        totals = loads.sum(axis=1)
        return loads[totals >= min(0.5, totals.max())]


def _kept(site: Site, names: Iterable[str]) -> BoolArray:
    """Which transmitters are not to be changed: those named, and those that are off."""
    groups: dict[str, set[str]] = {}
    for antenna in site.antennas:
        for each in antenna.transmitters:
            for name in (operator_of(each), antenna.id, each.id):
                groups.setdefault(name, set()).add(each.id)
    ids = {each for name in names for each in find_named("operator, antenna or transmitter", name, groups)}
    return np.array([each.id in ids or each.status == "off" for each in site.transmitters])


def _power_down(antenna: Antenna, transmitter: Transmitter, step: int) -> PowerDown:
    power, reduction_db = transmitter.power, None if step == OFF else step
    allowed_w, instruction = power.watts * float(FACTORS[step]), "switch off"
    if reduction_db is not None:
        powers = f"from {format_power(power.watts)} to {power_text(power, allowed_w)}"
        instruction = f"reduce by {reduction_db} dB, {powers}"
    operator = operator_of(transmitter)
    return PowerDown(transmitter.id, antenna.id, operator, reduction_db, power.watts, allowed_w, instruction)


def _summary(before: Peak, after: Peak, downs: list[PowerDown], target_percent: float) -> str:
    now = f"The exposure there reaches {of_limit(before)}"
    if not downs:
        return f"{now}, so nothing needs to be powered down."
    off = sum(down.reduction_db is None for down in downs)
    counts = {"switched off": off, "reduced": len(downs) - off}
    changes = joined(f"{counted(number, 'transmitter')} {done}" for done, number in counts.items() if number)
    target = "" if target_percent == 100 else f", within the target of {target_percent:g}%"
    return f"{now}. With {changes}, it is at most {of_limit(after)}{target}."

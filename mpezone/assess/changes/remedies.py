"""The smallest changes that make a failing site pass, each verified by recomputing the site in full.

There is one search for each kind of change. It works on a sample of spots: at the worst of them it takes the antenna
that gives most, and gives it the smallest change that brings it within its fair share of the limit at every spot.
When no spot is over, the whole site is judged. Spots from any zone that is left join the sample for the next round.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from shapely import MultiPolygon

from mpezone.arrays import BoolArray, FloatArray
from mpezone.assess.changes.adjustments import POINT_SIZES, Adjustment, AdjustmentKind, adjustments
from mpezone.assess.changes.probes import Probes, place_probes, surface_probes, zone_probes
from mpezone.assess.changes.what_if import AntennaChange, with_changes
from mpezone.assess.compliance.categories import forbidden_tiers
from mpezone.assess.compliance.doubts import radiating_antennas
from mpezone.assess.compliance.verdict import Outcome, Verdict
from mpezone.assess.zoning import Zoning
from mpezone.site.model import Antenna, Barrier, Site
from mpezone.standards.limit import Tier

MOST_REMEDIES = 6

# All tuned. Effort is counted in points: ``POINT_SIZES`` gives those for the size of a change.
_POINTS_AN_ANTENNA = 1.0  # for each that is changed
_BARRIER_M_A_POINT = 10.0
_AIM_PERCENT = 99.0  # at the sampled spots
_TIGHTENING = 0.96  # of that aim, whenever a full check fails although no sampled spot is over
_FOR_ECHOES = 0.6  # the same, whenever a change passes under the reflection factor but not with a wall's echoes
_MOST_CHECKS = 6  # in full, for one kind
_WATCHED_PERCENT = 10.0  # a surface with a lower peak is not sampled, until a full check finds a zone on it


@dataclass(frozen=True)
class Remedy:
    """Changes to antennas, barriers to build, or both, with which the site passes."""

    kind: AdjustmentKind | Literal["barriers"]
    changes: tuple[AntennaChange, ...]
    barriers: tuple[Barrier, ...]
    effort: float  # in points, by which remedies are ranked
    site: Site = field(repr=False, compare=False)  # before the remedy
    _after: Verdict = field(repr=False, compare=False)

    @property
    def site_after(self) -> Site:
        """The site with the remedy applied."""
        return self._after.site

    @property
    def outcome(self) -> Outcome:
        """That of ``site_after``: "complies" or "mitigated", or "unconfirmed" if the site has a doubt already."""
        return self._after.outcome

    @property
    def percent_after(self) -> float | None:
        """The highest percent of a limit that access does not allow to be exceeded. None where barriers hold a zone."""
        if not self._after.complies:
            return None
        surfaces = [(each.peak, each.surface.access) for each in self._after.surfaces]
        readings = surfaces + [(each.reading, each.access) for each in self._after.places]
        return max(reading.percent(tier) for reading, access in readings for tier in forbidden_tiers(access))


def search_remedies(verdict: Verdict) -> tuple[Remedy, ...]:
    """Return up to ``MOST_REMEDIES`` remedies, the least effort first. A site that does not fail has none."""
    if not verdict.fails:
        return ()
    found = list(_with_barriers(verdict, verdict, "barriers", (), 0.0))
    blocked = {each.surface for each in verdict.obstacles if each.kind != "place"}
    fenced = {each.surface.name for each in verdict.closures if each.needs_barriers} - blocked
    for kind in POINT_SIZES:
        remedy = _Search(verdict, kind, ()).remedy()
        # Where barriers can do part of the job, the antennas need only do the rest.
        partial = _Search(verdict, kind, fenced).remedy() if verdict.obstacles and fenced else None
        found += [] if remedy is None else [remedy]
        if partial is not None and (remedy is None or partial.changes != remedy.changes):
            found.append(partial)
    return tuple(sorted(found, key=lambda each: each.effort)[:MOST_REMEDIES])


def _adds_doubt(before: Verdict, after: Verdict) -> bool:
    """Return whether a change only moves the zone to where it is not judged, such as under a plain surface."""
    old, new = before.site_doubts, after.site_doubts
    if not {each.name for each in new.undercut} <= {each.name for each in old.undercut}:
        return True
    return len(after.doubts) > len(before.doubts)


def _with_barriers(
    before: Verdict,
    changed: Verdict,
    kind: AdjustmentKind | Literal["barriers"],
    changes: tuple[AntennaChange, ...],
    effort: float,
) -> Iterator[Remedy]:
    """Yield the remedy that adds the planned barriers to a changed site, if the site then passes."""
    if changed.outcome == "can-be-mitigated":
        after = changed.with_planned_barriers()
        if not after.fails and not _adds_doubt(before, after):
            length_m = sum(each.length_m for each in changed.plan.barriers)
            yield Remedy(
                kind, changes, changed.plan.as_standing, effort + length_m / _BARRIER_M_A_POINT, before.site, after
            )


class _Search:
    """The search for one kind of change. The surfaces named in ``fenced`` are left to new barriers."""

    def __init__(self, verdict: Verdict, kind: AdjustmentKind, fenced: Collection[str]) -> None:
        self.verdict, self.site, self.kind, self.fenced = verdict, verdict.site, kind, fenced
        self.antennas = radiating_antennas(self.site)
        self.options = [adjustments(self.site, antenna, kind) for antenna in self.antennas]
        self.chosen: dict[int, Adjustment] = {}  # by the antenna's index
        self.exhausted = np.zeros(len(self.antennas), bool)  # no change of this kind brings it within its share
        self.probes: list[Probes] = []
        self.percents = np.empty((len(self.antennas), 0))  # that each antenna gives at each probe, as now chosen
        self.closed: dict[str, dict[Tier, MultiPolygon]] = {
            each.surface.name: {check.tier: check.closed for check in each.checks} for each in verdict.closures
        }

    def remedy(self) -> Remedy | None:
        self._add(self._first_probes())
        aim_percent = _AIM_PERCENT
        for _ in range(_MOST_CHECKS):
            if not self._adjust(aim_percent):
                return None
            changes = tuple(self.chosen[index].change for index in sorted(self.chosen))
            effort = sum(_POINTS_AN_ANTENNA + each.size / POINT_SIZES[self.kind] for each in self.chosen.values())
            after = Verdict(Zoning(with_changes(self.site, changes)))
            if after.echo_doubts:
                aim_percent *= _FOR_ECHOES
                continue
            if not after.fails:
                return (
                    None
                    if _adds_doubt(self.verdict, after)
                    else Remedy(self.kind, changes, (), effort, self.site, after)
                )
            if self.fenced and not after.obstacles:
                return next(_with_barriers(self.verdict, after, self.kind, changes, effort), None)
            self._add(self._probes_of_zones(after))
            if self.percents.sum(axis=0).max(initial=0) <= aim_percent:
                aim_percent *= _TIGHTENING
        return None

    def _first_probes(self) -> list[Probes]:
        findings = [each for each in self.verdict.surfaces if each.surface.name not in self.fenced]
        probes = self._probes_of_zones(self.verdict)
        for each in self.verdict.places:
            is_fenced = any(
                one.encloses(each.place) and (one.surface.name in self.fenced or not one.needs_barriers)
                for one in self.verdict.closures
            )
            probes += [] if is_fenced else [place_probes(self.site, each.place)]
        if self.kind == "power":  # less power raises no level, so no other spot can come to matter
            return probes
        for finding in findings:
            surface = finding.surface
            if any(finding.peak.percent(tier) > _WATCHED_PERCENT for tier in forbidden_tiers(surface.access)):
                probes += surface_probes(self.site, surface, self.antennas, self.closed.get(surface.name, {}))
        return probes

    def _probes_of_zones(self, verdict: Verdict) -> list[Probes]:
        failing = [each for each in verdict.surfaces if not each.complies and each.surface.name not in self.fenced]
        return [one for each in failing for one in zone_probes(each, self.closed.get(each.surface.name, {}))]

    def _add(self, probes: list[Probes]) -> None:
        if probes:
            rows = [self._percents_of(self._as_chosen(index), probes) for index in range(len(self.antennas))]
            self.probes += probes
            self.percents = np.hstack([self.percents, np.array(rows)])

    def _as_chosen(self, index: int) -> Antenna:
        antenna = self.antennas[index]
        return self.chosen[index].change.made_to(antenna) if index in self.chosen else antenna

    def _percents_of(self, antenna: Antenna, probes: list[Probes]) -> FloatArray:
        return np.concatenate([each.percents(self.site, antenna) for each in probes])

    def _adjust(self, aim_percent: float) -> bool:
        """Change antennas until no probe is over the aim, then take back what is not needed. False if that fails."""
        while (totals := self.percents.sum(axis=0)).max(initial=0) > aim_percent:
            at_worst = self.percents[:, totals.argmax()]
            if at_worst[self.exhausted].sum() >= aim_percent:
                return False
            index = int(np.where(self.exhausted, -1, at_worst).argmax())
            others = np.arange(len(self.antennas)) != index
            share = _fair_share(self.percents[others], self.exhausted[others], aim_percent)
            untried = self.options[index]
            if index in self.chosen:
                untried = untried[untried.index(self.chosen[index]) + 1 :]
            if not self._choose(index, untried, share):
                self.exhausted[index] = True
        for index, adjustment in list(self.chosen.items()):
            room = aim_percent - (self.percents.sum(axis=0) - self.percents[index])
            unchanged = self._percents_of(self.antennas[index], self.probes)
            if (unchanged <= room).all():
                self.percents[index] = unchanged
                del self.chosen[index]
            elif len(self.chosen) > 1:
                self._choose(index, [each for each in self.options[index] if each.size < adjustment.size], room)
        return True

    def _choose(self, index: int, candidates: list[Adjustment], allowed_percent: FloatArray) -> bool:
        """Give an antenna the first of the candidates that keeps it within what each probe allows."""
        antenna = self.antennas[index]
        for adjustment in candidates:
            percents = self._percents_within(adjustment.change.made_to(antenna), allowed_percent)
            if percents is not None:
                self.chosen[index], self.percents[index] = adjustment, percents
                return True
        return False

    def _percents_within(self, antenna: Antenna, allowed_percent: FloatArray) -> FloatArray | None:
        """Return an antenna's percents at all probes, or None as soon as one is over. Those from zones come first."""
        parts, start = [], 0
        for each in self.probes:
            parts.append(each.percents(self.site, antenna))
            if (parts[-1] > allowed_percent[start : start + len(parts[-1])]).any():
                return None
            start += len(parts[-1])
        return np.concatenate(parts)


def _fair_share(others: FloatArray, fixed: BoolArray, aim_percent: float) -> FloatArray:
    """Return the percent that one more antenna may give at each of N probes, beside (antennas, N) ``others``.

    The ``fixed`` ones keep what they give. What is left of the aim is shared so that those which give little keep it,
    and the rest are all held to one cap: this cap.

    >>> _fair_share(np.array([[10.0], [300.0]]), np.array([False, False]), 100).tolist()
    [45.0]
    """
    left = aim_percent - others[fixed].sum(axis=0)
    ascending = np.sort(others[~fixed], axis=0)
    kept = np.vstack([np.zeros_like(left), np.cumsum(ascending, axis=0)])  # by the smallest 0, 1, 2 and so on
    sharing = np.arange(len(kept), 0, -1)[:, None]
    return np.asarray(((left - kept) / sharing).max(axis=0))

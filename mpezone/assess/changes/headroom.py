"""How much room is left: the most power, and the lowest height, at which an antenna keeps a surface compliant."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mpezone.assess.changes.height_search import highest_failing_m
from mpezone.assess.changes.what_if import with_only, with_powers, worst
from mpezone.assess.compliance.categories import access_tier, binding_tiers
from mpezone.assess.names import checked_tier, find_named
from mpezone.assess.prose import joined, of_limit
from mpezone.assess.result import Result
from mpezone.assess.work.area import surfaces_below
from mpezone.errors import InputError, Note
from mpezone.field.exposure import compute_exposure
from mpezone.site.model import Antenna, Site, Surface
from mpezone.standards.limit import Tier
from mpezone.units import format_length, format_number, quoted, round_to
from mpezone.zones.peaks import Peak, highest
from mpezone.zones.site_zones import surface_zone

_MOST_FACTOR = 1e6  # beyond any real transmitter
_LEAST_FACTOR = 1e-6  # as good as off
_AIM = 0.997  # of the power that reaches the limit at the worst spot known


@dataclass(frozen=True)
class PowerRoom:
    """One transmitter's most power, as the site gives it: each carrier's power, ERP or EIRP."""

    transmitter: str
    power_w: float
    most_w: float


@dataclass(frozen=True)
class Headroom:
    """Two separate answers: more power at today's height, or another height at today's power."""

    antenna: str
    surface: str
    tier: Tier
    percent_now: float
    percent_others: float  # the highest without this antenna
    power_factor: float | None  # on all its transmitters; 0: it must be off; None: the others are over
    powers: tuple[PowerRoom, ...]
    percent_at_power: float | None  # recomputed
    height_m: float  # of its centre, today
    lowest_height_m: float | None  # from which every height complies; None: no height will do
    percent_at_height: float | None  # recomputed
    power_summary: str
    height_summary: str
    notes: tuple[Note, ...]


def compute_headroom(site: Site, antenna: str, surface: str, *, tier: Tier | None = None) -> Headroom:
    """The room that one antenna has on one surface. The tier follows the surface's access unless given."""
    chosen = find_named("antenna", antenna, {each.id: each for each in site.antennas})
    floor = find_named("surface", surface, {each.name: each for each in site.surfaces})
    case = _Case(site, chosen, floor, access_tier(floor) if tier is None else checked_tier(tier))
    if not case.ids:
        raise InputError(f"every transmitter of antenna {quoted(chosen.id)} is off: mark one as existing or proposed")
    now, others = case.peak(site), case.peak(case.at_power(0))
    factor = height_m = at_power = at_height = None
    today, changes = Result(site), {}
    if others.percent < 100 and case.complies(case.at_power(0)):
        factor, at_power = case.most_power(now)
        height_m, at_height = case.lowest_height(others.percent)
        power_summary = _power_summary(case, factor, at_power)
        height_summary = _height_summary(case, height_m, at_height)
        changes = {"power": case.at_power(factor), "height": case.at_height(height_m)}
    else:
        cause = f"the other antennas alone give {of_limit(others)} on {floor.name}"
        power_summary, height_summary = (f"No {what} of {chosen.id} will do: {cause}." for what in ("power", "height"))
    rooms = [(each.id, each.power.watts) for each in chosen.transmitters if each.id in case.ids]
    return Headroom(
        antenna=chosen.id,
        surface=floor.name,
        tier=case.tier,
        percent_now=now.percent,
        percent_others=others.percent,
        power_factor=factor,
        powers=() if factor is None else tuple(PowerRoom(name, watts, watts * factor) for name, watts in rooms),
        percent_at_power=None if at_power is None else at_power.percent,
        height_m=chosen.height_m,
        lowest_height_m=height_m,
        percent_at_height=None if at_height is None else at_height.percent,
        power_summary=power_summary,
        height_summary=height_summary,
        notes=(*_side_effects(today, changes), *today.notes),
    )


@dataclass(frozen=True)
class _Case:
    site: Site
    antenna: Antenna
    surface: Surface
    tier: Tier

    @property
    def ids(self) -> list[str]:
        return [each.id for each in self.antenna.transmitters if each.status != "off"]

    @property
    def bottom_m(self) -> float:
        """The height of its centre when it rests on the surface below it."""
        base_m = max(each.height_m for each in surfaces_below(self.site, self.antenna))
        return min(base_m + (self.antenna.length_m or 0) / 2, self.antenna.height_m)

    def at_power(self, factor: float) -> Site:
        return with_powers(self.site, dict.fromkeys(self.ids, factor))

    def at_height(self, height_m: float) -> Site:
        moved = replace(self.antenna, height_m=height_m)
        return replace(
            self.site, antennas=tuple(moved if each is self.antenna else each for each in self.site.antennas)
        )

    def peak(self, site: Site) -> Peak:
        return worst(
            highest(site, tier, self.surface.outline, self.surface.height_m) for tier in binding_tiers(self.tier)
        )

    def complies(self, site: Site) -> bool:
        """The verdict's own test."""
        return all(surface_zone(site, self.surface, tier).is_empty for tier in binding_tiers(self.tier))

    def most_power(self, now: Peak) -> tuple[float, Peak]:
        """Each spot allows one factor, in closed form. Go down to the worst spot's until no spot is over."""
        passes_now = now.percent <= 100 and self.complies(self.site)
        factor = min(self._allowed_at(now), self._allowed_at(self.peak(with_only(self.site, self.ids))))
        while factor > (1 if passes_now else _LEAST_FACTOR):
            peak = self.peak(self.at_power(factor))
            if peak.percent <= 100 and self.complies(self.at_power(factor)):
                return factor, peak
            factor = min(self._allowed_at(peak), _three_digits(factor * 0.99))
        return (1.0, now) if passes_now else (0.0, self.peak(self.at_power(0)))

    def lowest_height(self, others_percent: float) -> tuple[float, Peak]:
        tiers = binding_tiers(self.tier)
        failing_m = highest_failing_m(self.site, self.antenna, self.surface, tiers, self.bottom_m, 100 - others_percent)
        height_m, step_m = self.bottom_m if failing_m is None else round_to(failing_m, 2), 0.01
        while (peak := self.peak(self.at_height(height_m))).percent > 100 or not self.complies(
            self.at_height(height_m)
        ):
            height_m, step_m = round_to(height_m + step_m, 2), 2 * step_m
        return height_m, peak

    def _allowed_at(self, peak: Peak) -> float:
        exposure = compute_exposure(self.site, [[*peak.position_m, peak.height_m]], standing=True)
        parts = np.concatenate([exposure.contributions(tier)[:, :, 0] for tier in binding_tiers(self.tier)])
        own = np.isin([each.id for each in self.site.transmitters], self.ids)
        factors = (100 - parts[:, ~own].sum(axis=1)) / np.maximum(parts[:, own].sum(axis=1), 1e-30)
        return _three_digits(min(float(factors.min()) * _AIM, _MOST_FACTOR))


def _side_effects(today: Result, changes: dict[str, Site]) -> Iterator[Note]:
    """An answer for one surface may be too much for another."""
    for what, site in changes.items():
        pairs = zip(today.verdict.surfaces, Result(site).verdict.surfaces, strict=True)
        if names := [after.surface.name for before, after in pairs if before.complies and not after.complies]:
            yield Note("warning", f"At that {what}, {joined(names)} would no longer comply.")


def _three_digits(factor: float) -> float:
    return round_to(factor, 2 - math.floor(math.log10(factor)), "down") if factor > _LEAST_FACTOR else 0.0


def _power_summary(case: _Case, factor: float, peak: Peak) -> str:
    name, then = case.antenna.id, f"{case.surface.name} then reaches {of_limit(peak)}."
    if factor == 0:
        return f"At this height {name} must be off: no useful power keeps {case.surface.name} within the limit."
    if factor == 1:
        return f"{name} has no power to spare. {case.surface.name} reaches {of_limit(peak)}."
    decibels = abs(round_to(10 * math.log10(factor), 1, "down"))
    change = f"may rise by {decibels:g} dB" if factor > 1 else f"must fall by {decibels:g} dB"
    return f"The power of {name} {change}, to {format_number(factor, rounding='down')} times today's. {then}"


def _height_summary(case: _Case, height_m: float, peak: Peak) -> str:
    name, units, today_m = case.antenna.id, case.site.units, case.antenna.height_m
    height, then = format_length(height_m, units), f"{case.surface.name} then reaches {of_limit(peak)}."
    if height_m <= case.bottom_m:
        return f"Any height will do, down to {height}, where {name} rests on the surface below it. {then}"
    if height_m <= today_m:
        spare = format_length(today_m - height_m, units, rounding="down")
        return f"The centre of {name} may come down by {spare}, to {height} above the ground. {then}"
    rise = f"{format_length(height_m - today_m, units)}, to {height} above the ground"
    if case.complies(case.site):
        return (
            f"Today's height complies, but a greater one may take {case.surface.name} over the limit. "
            f"Every height complies once the centre of {name} has gone up by {rise}."
        )
    return f"The centre of {name} must go up by {rise}. {then}"

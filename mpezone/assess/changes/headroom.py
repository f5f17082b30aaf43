"""How much room is left: the most power, and the lowest height, at which an antenna keeps a surface compliant."""

import math
from dataclasses import dataclass, field

from mpezone.assess.changes.height_search import covers_every_height, highest_failing_m, highest_failing_step_m
from mpezone.assess.changes.what_if import AntennaChange, with_changes, with_only, worst
from mpezone.assess.compliance.categories import access_tier, binding_tiers
from mpezone.assess.compliance.verdict import Verdict
from mpezone.assess.names import checked_tier, find_named
from mpezone.assess.work.area import levels_below_m
from mpezone.assess.zoning import Zoning, judged_surfaces
from mpezone.errors import InputError, Note
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Antenna, Site, Surface
from mpezone.standards.limit import Tier
from mpezone.units import quoted, round_to
from mpezone.words import joined
from mpezone.zones.peaks import Peak, surface_peak
from mpezone.zones.site_zones import surface_zone

_MOST_FACTOR = 1e6  # beyond any real transmitter
_LEAST_FACTOR = 1e-6  # as good as off
_AIM = 0.997  # of the power that reaches the limit at the worst spot known; tuned, so that one search mostly does
_FACTOR_CLOSENESS = 1.0002  # well within the three digits of the answer


@dataclass(frozen=True)
class PowerRoom:
    """One transmitter's most power, as the site gives it: each carrier's power, ERP or EIRP."""

    transmitter: str
    power_w: float
    most_w: float


@dataclass(frozen=True)
class Headroom:
    """Two separate answers: more power at today's height, or another height at today's power.

    Each peak is the highest anywhere on the surface, however near an antenna, of whichever limit binds.
    """

    antenna: str
    surface: str
    tier: Tier
    peak_now: Peak
    peak_others: Peak  # without this antenna
    power_factor: float | None  # on all its transmitters; 0: it must be off; None: the others are over
    powers: tuple[PowerRoom, ...]
    peak_at_power: Peak | None  # recomputed
    height_m: float  # of its centre, today
    resting_height_m: float  # of its centre, when it rests on what is below it
    lowest_height_m: float | None  # from which every height complies; None: no height will do
    peak_at_height: Peak | None  # recomputed
    complies_now: bool
    covers_every_height: bool  # False: heights were tested in steps
    notes: tuple[Note, ...]
    site: Site = field(repr=False, compare=False)

    @property
    def percent_now(self) -> float:
        return self.peak_now.percent

    @property
    def percent_others(self) -> float:
        return self.peak_others.percent

    @property
    def percent_at_power(self) -> float | None:
        return None if self.peak_at_power is None else self.peak_at_power.percent

    @property
    def percent_at_height(self) -> float | None:
        return None if self.peak_at_height is None else self.peak_at_height.percent

    @property
    def power_change(self) -> AntennaChange | None:
        """The change that gives the antenna its most power."""
        return None if self.power_factor is None else AntennaChange(self.antenna, power_factor=self.power_factor)

    @property
    def height_change(self) -> AntennaChange | None:
        """The change that puts the antenna at its lowest height."""
        return None if self.lowest_height_m is None else AntennaChange(self.antenna, height_m=self.lowest_height_m)


def compute_headroom(site: Site, antenna: str, surface: str, *, tier: Tier | None = None) -> Headroom:
    """Find the room that one antenna has on one surface. ``mpezone.compute_headroom`` describes the arguments."""
    chosen = find_named("antenna", antenna, {each.id: each for each in site.antennas})
    floor = find_named("surface", surface, {each.name: each for each in judged_surfaces(site)})
    question = _Question(site, chosen, floor, access_tier(floor) if tier is None else checked_tier(tier))
    live = [each for each in chosen.transmitters if each.status != "off"]
    if not live:
        raise InputError(f"every transmitter of antenna {quoted(chosen.id)} is off: mark one as existing or proposed")
    now, others = question.peak(site), question.peak(question.at_power(0))
    factor = height_m = at_power = at_height = None
    today, powers, warnings = Verdict(Zoning(site)), [], []
    if others.percent < 100 and question.complies(question.at_power(0)):
        factor, at_power = question.most_power(now)
        height_m, at_height = question.lowest_height(others.percent)
        powers = [PowerRoom(each.id, each.power.watts, each.power.watts * factor) for each in live]
        for what, changed in {"power": question.at_power(factor), "height": question.at_height(height_m)}.items():
            if names := _newly_failing(today, Verdict(Zoning(changed))):
                warnings.append(Note("warning", f"At that {what}, {joined(names)} would no longer comply."))
    return Headroom(
        antenna=chosen.id,
        surface=floor.name,
        tier=question.tier,
        peak_now=now,
        peak_others=others,
        power_factor=factor,
        powers=tuple(powers),
        peak_at_power=at_power,
        height_m=chosen.height_m,
        resting_height_m=question.resting_height_m,
        lowest_height_m=height_m,
        peak_at_height=at_height,
        complies_now=question.complies(site),
        covers_every_height=covers_every_height(site, floor),
        notes=(*warnings, *today.notes),
        site=site,
    )


@dataclass(frozen=True)
class _Question:
    site: Site
    antenna: Antenna
    surface: Surface
    tier: Tier

    @property
    def resting_height_m(self) -> float:
        below_m = max(levels_below_m(self.site, self.antenna).values())
        return min(below_m + (self.antenna.length_m or 0) / 2, self.antenna.height_m)

    def at_power(self, factor: float) -> Site:
        return with_changes(self.site, [AntennaChange(self.antenna.id, power_factor=factor)])

    def at_height(self, height_m: float) -> Site:
        return with_changes(self.site, [AntennaChange(self.antenna.id, height_m=height_m)])

    def peak(self, site: Site) -> Peak:
        tiers = binding_tiers(self.tier)
        return worst(surface_peak(site, self.surface, tier, clear_of_cases=False) for tier in tiers)

    def complies(self, site: Site) -> bool:
        """Apply the verdict's own test."""
        return all(surface_zone(site, self.surface, tier).is_empty for tier in binding_tiers(self.tier))

    def most_power(self, now: Peak) -> tuple[float, Peak]:
        """Return the factor and its peak. Each spot allows one factor: go down to the worst's until no spot is over."""
        passes_now = now.percent <= 100 and self.complies(self.site)
        alone = with_only(self.site, [each.id for each in self.antenna.transmitters])
        factor = min(self._allowed_at(now), self._allowed_at(self.peak(alone)))
        while factor > (1 if passes_now else _LEAST_FACTOR):
            peak = self.peak(self.at_power(factor))
            if peak.percent <= 100 and self.complies(self.at_power(factor)):
                return factor, peak
            factor = min(self._allowed_at(peak), _three_digits(factor * 0.99))
        return (1.0, now) if passes_now else (0.0, self.peak(self.at_power(0)))

    def lowest_height(self, others_percent: float) -> tuple[float, Peak]:
        """Return the height [m], in whole centimetres, and its peak."""
        search = self.site, self.antenna, self.surface, binding_tiers(self.tier), self.resting_height_m, others_percent
        if covers_every_height(self.site, self.surface):
            failing_m = highest_failing_m(*search)
        else:
            failing_m = highest_failing_step_m(*search, lambda height_m: self.complies(self.at_height(height_m)))
        height_m = self.resting_height_m if failing_m is None else round_to(failing_m, 2)
        step_m = 0.01
        while True:
            peak = self.peak(self.at_height(height_m))
            if peak.percent <= 100 and self.complies(self.at_height(height_m)):
                return height_m, peak
            height_m, step_m = round_to(height_m + step_m, 2), 2 * step_m

    def _allowed_at(self, peak: Peak) -> float:
        """Return the factor that one spot allows. It bisects, since with echoes a level is not linear in one power."""
        feet, low, high = [[*peak.position_m, peak.height_m]], _LEAST_FACTOR, _MOST_FACTOR / _AIM
        while high > low * _FACTOR_CLOSENESS:
            middle = math.sqrt(low * high)
            exposure = exposure_at(self.at_power(middle), feet, standing=True, inside=self.surface.inside_of)
            if max(exposure.percent(tier)[0] for tier in binding_tiers(self.tier)) <= 100:
                low = middle
            else:
                high = middle
        return _three_digits(low * _AIM)


def _newly_failing(before: Verdict, after: Verdict) -> list[str]:
    """Return the surfaces and places that a change takes over their limit: an answer for one may not suit another."""
    surfaces = zip(before.surfaces, after.surfaces, strict=True)
    names = [new.surface.name for old, new in surfaces if old.complies and not new.complies]
    places = zip(before.places, after.places, strict=True)
    return names + [
        new.place.name for old, new in places if old.complies and not new.complies and new.place.surface not in names
    ]


def _three_digits(factor: float) -> float:
    return round_to(factor, 2 - math.floor(math.log10(factor)), "down") if factor > _LEAST_FACTOR else 0.0

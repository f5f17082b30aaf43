"""The verdict: whether each surface complies, how far over it is, and who must act.

Compliance needs only the surfaces' zones. Everything costlier is computed when it is first asked for.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from shapely import MultiPolygon

from mpezone.assess.compliance.categories import (
    LIMIT_NAMES,
    WARNING_PERCENT,
    Category,
    access_tier,
    binding_tiers,
    category_from_percents,
)
from mpezone.assess.compliance.shares import (
    Responsibility,
    Share,
    operator_shares,
    responsibility_in,
    transmitter_shares,
)
from mpezone.assess.prose import joined
from mpezone.field.exposure import compute_exposure
from mpezone.site.cover import covered_antennas
from mpezone.site.model import Place, Position, Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.site_zones import surface_zone

if TYPE_CHECKING:
    from mpezone.assess.result import Result

_FINDINGS: dict[tuple[str, Category], str] = {
    ("public", 1): "Within the public limit.",
    ("public", 2): "Over the public limit, where the public has access.",
    ("public", 3): "Over the occupational limit, where the public has access.",
    ("controlled", 1): "Within the public limit.",
    ("controlled", 2): "Over the public limit but within the occupational limit, which controlled access allows.",
    ("controlled", 3): "Over the occupational limit, which even controlled access does not allow.",
}


@dataclass(frozen=True)
class Reading:
    """The exposure of a person who stands at a named place, or at the worst spot of a surface.

    On a surface each limit has its own worst spot, and that limit's percent and shares belong to it.
    """

    position_m: Position
    uncontrolled_percent: float
    controlled_percent: float
    standard: str  # the one that governs here
    transmitters: tuple[Share, ...]  # largest first
    operators: tuple[Share, ...]  # largest first
    controlled_position_m: Position


@dataclass(frozen=True)
class SurfaceVerdict:
    """One surface."""

    surface: Surface
    complies: bool
    summary: str  # one sentence, without the surface's name
    uncontrolled_area_m2: float
    controlled_area_m2: float
    _result: Result = field(repr=False, compare=False)
    _duties: dict[Tier, tuple[Responsibility, ...]] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def peak(self) -> Reading:
        """The highest percent of each limit, never under the true one, divided as at the worst spot found."""
        site = self._result.site
        peaks = {peak.tier: peak for peak in self._result.peaks if peak.surface == self.surface.name}
        public, occupational = (peaks[tier] for tier in TIERS)
        exposure = compute_exposure(
            site, [[*peaks[tier].position_m, peaks[tier].height_m] for tier in TIERS], standing=True
        )
        parts = [exposure.shares(tier)[:, index] for index, tier in enumerate(TIERS)]
        scaled = [part * peaks[tier].percent / (part.sum() or 1) for part, tier in zip(parts, TIERS, strict=True)]
        shares = transmitter_shares(site, *scaled)
        percents, standard = (public.percent, occupational.percent), exposure.governing("uncontrolled")[0]
        return Reading(public.position_m, *percents, standard, shares, operator_shares(shares), occupational.position_m)

    @cached_property
    def warning_zone(self) -> MultiPolygon:
        """Where a person is above ten times the occupational limit. It may be empty."""
        controlled = self._result.zone(self.surface.name, "controlled")
        if controlled.is_empty:
            return controlled
        within = replace(self.surface, outline=controlled)
        return surface_zone(self._result.site, within, "controlled", percent=WARNING_PERCENT)

    @property
    def category(self) -> Category:
        """That of the highest zone on it."""
        if self.controlled_area_m2:
            return 3 if self.warning_zone.is_empty else 4
        return 2 if self.uncontrolled_area_m2 else 1

    @property
    def responsibility(self) -> tuple[Responsibility, ...]:
        """Every operator, for each zone of this surface."""
        duties = [duty for tier in TIERS for duty in self._duties_in(tier)]
        if not duties:
            return ()
        # Both are upper bounds from searches of their own, and a part must not read higher than the whole.
        whole = {"uncontrolled": self.peak.uncontrolled_percent, "controlled": self.peak.controlled_percent}
        return tuple(replace(duty, percent=min(duty.percent, whole[duty.tier])) for duty in duties)

    @property
    def responsible(self) -> tuple[str, ...]:
        """The operators above 5% in any zone of this surface."""
        duties = [duty for tier in TIERS for duty in self._duties_in(tier)]
        return tuple(dict.fromkeys(duty.operator for duty in duties if duty.responsible))

    @property
    def must_act(self) -> tuple[str, ...]:
        """The operators above 5% in a zone that this surface's access does not allow."""
        duties = [duty for tier in binding_tiers(access_tier(self.surface)) for duty in self._duties_in(tier)]
        return tuple(dict.fromkeys(duty.operator for duty in duties if duty.responsible))

    def _duties_in(self, tier: Tier) -> tuple[Responsibility, ...]:
        if tier not in self._duties:
            zone = self._result.zone(self.surface.name, tier)
            self._duties[tier] = responsibility_in(self._result.site, zone, self.surface.height_m, tier)
        return self._duties[tier]


@dataclass(frozen=True)
class PlaceVerdict:
    """One named place."""

    place: Place
    complies: bool
    summary: str
    category: Category
    reading: Reading


@dataclass(frozen=True)
class Verdict:
    """Whether a site complies: no surface has a zone that its access does not allow."""

    complies: bool
    headline: str
    surfaces: tuple[SurfaceVerdict, ...]
    _site: Site = field(repr=False, compare=False)

    @cached_property
    def places(self) -> tuple[PlaceVerdict, ...]:
        """The named places, each judged by its surface's access."""
        return _judge_places(self._site) if self._site.places else ()

    @property
    def category(self) -> Category:
        """The highest of any surface."""
        return max(each.category for each in self.surfaces)

    @property
    def responsible(self) -> tuple[str, ...]:
        """The operators that share the duty on a surface that does not comply."""
        return tuple(dict.fromkeys(name for each in self.surfaces for name in each.must_act))


def judge(result: Result) -> Verdict:
    """The verdict on a result's zones."""
    surfaces = tuple(_judge_surface(result, surface) for surface in result.site.surfaces)
    headline = " ".join(filter(None, [_headline(result.site, surfaces), height_doubt(result.site)]))
    return Verdict(all(each.complies for each in surfaces), headline, surfaces, result.site)


def height_doubt(site: Site) -> str | None:
    """The one slip that can clear a whole roof: a radiating antenna whose height was measured from it."""
    radiating = [antenna for antenna in site.antennas if any(each.status != "off" for each in antenna.transmitters)]
    covered = list(covered_antennas(radiating, site.surfaces))
    if not covered:
        return None
    antennas = joined(antenna.id for antenna, _ in covered)
    subject = f"antenna {antennas} lies" if len(covered) == 1 else f"antennas {antennas} lie"
    roofs = joined(dict.fromkeys(surface.name for _, surface in covered), most=3)
    return (
        f"Check the heights first: {subject} below {roofs}. "
        "Heights count from the ground; one measured from the roof makes this verdict wrong."
    )


def check_site(site: Site) -> Verdict:
    """The verdict on a site."""
    from mpezone.assess.result import Result

    return Result(site).verdict


def _allows(surface: Surface, category: Category) -> bool:
    return category <= (2 if surface.access == "controlled" else 1)


def _judge_surface(result: Result, surface: Surface) -> SurfaceVerdict:
    public_m2, occupational_m2 = (result.zone(surface.name, tier).area for tier in TIERS)
    level: Category = 3 if occupational_m2 else 2 if public_m2 else 1
    finding = _FINDINGS[surface.access, level]
    summary = "All of it is within the public limit." if level == 1 else f"Part of it is o{finding[1:]}"
    return SurfaceVerdict(surface, _allows(surface, level), summary, public_m2, occupational_m2, result)


def _judge_places(site: Site) -> tuple[PlaceVerdict, ...]:
    surfaces = {surface.name: surface for surface in site.surfaces}
    feet = [[*place.position_m, surfaces[place.surface].height_m] for place in site.places]
    exposure = compute_exposure(site, feet, standing=True)
    parts, standards = [exposure.shares(tier) for tier in TIERS], exposure.governing("uncontrolled")
    verdicts = []
    for index, place in enumerate(site.places):
        percents = float(exposure.uncontrolled[index]), float(exposure.controlled[index])
        shares = transmitter_shares(site, *(part[:, index] for part in parts))
        reading = Reading(
            place.position_m, *percents, standards[index], shares, operator_shares(shares), place.position_m
        )
        surface, category = surfaces[place.surface], category_from_percents(*percents)
        summary = _FINDINGS[surface.access, min(category, 3)]
        verdicts.append(PlaceVerdict(place, _allows(surface, category), summary, category, reading))
    return tuple(verdicts)


def _headline(site: Site, surfaces: tuple[SurfaceVerdict, ...]) -> str:
    def over(tier: Tier, chosen: list[SurfaceVerdict]) -> list[str]:
        names = [each.surface.name for each in chosen if bool(each.controlled_area_m2) == (tier == "controlled")]
        return [f"the {LIMIT_NAMES[tier]} is exceeded on {joined(names)}"] if names else []

    if failing := [each for each in surfaces if not each.complies]:
        return f"The site does not comply: {'; '.join(over('controlled', failing) + over('uncontrolled', failing))}."
    if guarded := [each for each in surfaces if each.uncontrolled_area_m2]:
        return f"The site complies as long as access stays controlled: {over('uncontrolled', guarded)[0]}."
    if all(each.status == "off" for each in site.transmitters):
        return "The site complies: no transmitter is switched on."
    if len(surfaces) == 1:
        return "The site complies: the ground is within the public limit, and no roof or platform is described."
    return "The site complies: every surface is within the public limit."

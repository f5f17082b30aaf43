"""What does my proposal change: the site without and with its proposed transmitters."""

from dataclasses import dataclass
from functools import cached_property

from shapely import MultiPolygon

from mpezone.assess.changes.what_if import with_powers
from mpezone.assess.compliance.categories import LIMIT_NAMES
from mpezone.assess.compliance.verdict import PlaceVerdict, SurfaceVerdict
from mpezone.assess.prose import joined
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.outline import polygons_of

_SAME_AREA = 0.01  # a zone that grows by a smaller share is within the tolerance of its drawing


@dataclass(frozen=True)
class SurfaceChange:
    """One surface before and after."""

    before: SurfaceVerdict
    after: SurfaceVerdict
    added: dict[Tier, MultiPolygon]  # in the zone after, and not before
    summary: str  # one sentence, without the surface's name


@dataclass(frozen=True)
class PlaceChange:
    """One named place before and after."""

    before: PlaceVerdict
    after: PlaceVerdict


@dataclass(frozen=True)
class Proposal:
    """Before holds the existing transmitters; after adds the proposed ones. Those that are off are in neither."""

    proposed: tuple[str, ...]  # transmitter ids
    off: tuple[str, ...]
    before: Result
    after: Result

    @cached_property
    def headline(self) -> str:
        """What the proposal does to the verdict."""
        if not self.proposed:
            return 'No transmitter has "status: proposed", so before and after are the same.'
        if broken := [
            each.after.surface.name for each in self.surfaces if each.before.complies and not each.after.complies
        ]:
            already = "" if self.before.verdict.complies else " The site already fails without it."
            return f"The proposal takes {joined(broken)} over the limit.{already}"
        if not self.after.verdict.complies:
            return "The site fails with or without the proposal, which takes no further surface over the limit."
        return "The site complies with and without the proposal."

    @cached_property
    def surfaces(self) -> tuple[SurfaceChange, ...]:
        """Every surface."""
        pairs = zip(self.before.verdict.surfaces, self.after.verdict.surfaces, strict=True)
        return tuple(self._change(before, after) for before, after in pairs)

    @cached_property
    def places(self) -> tuple[PlaceChange, ...]:
        """Every named place."""
        return tuple(map(PlaceChange, self.before.verdict.places, self.after.verdict.places))

    def _change(self, before: SurfaceVerdict, after: SurfaceVerdict) -> SurfaceChange:
        name = after.surface.name
        zones = {tier: (self.before.zone(name, tier), self.after.zone(name, tier)) for tier in TIERS}
        growth = [words for tier, pair in zones.items() if (words := _growth(tier, *pair))]
        if after.complies:
            status = "It still complies"
        else:
            status = "It no longer complies" if before.complies else "It already fails"
        still = "no zone appears" if not after.uncontrolled_area_m2 else "its zones barely change"
        summary = f"{status}; {joined(growth) or still}."
        return SurfaceChange(
            before, after, {tier: polygons_of(new - old) for tier, (old, new) in zones.items()}, summary
        )


def compare_proposal(site: Site) -> Proposal:
    """Compare a site without and with its proposed transmitters. Each part is computed when it is first asked for."""
    proposed, off = (tuple(each.id for each in site.transmitters if each.status == it) for it in ("proposed", "off"))
    after = Result(site)
    return Proposal(proposed, off, Result(with_powers(site, dict.fromkeys(proposed, 0))) if proposed else after, after)


def _growth(tier: Tier, before: MultiPolygon, after: MultiPolygon) -> str | None:
    if after.area <= before.area * (1 + _SAME_AREA):
        return None
    if before.is_empty:
        return f"an area over the {LIMIT_NAMES[tier]} appears"
    ratio = after.area / before.area
    return f"the area over the {LIMIT_NAMES[tier]} grows {f'by {ratio - 1:.0%}' if ratio < 3 else f'{ratio:.0f}-fold'}"

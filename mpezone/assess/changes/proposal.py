"""What does my proposal change: the site without and with its proposed transmitters."""

from dataclasses import dataclass
from functools import cached_property

from shapely import MultiPolygon

from mpezone.assess.changes.what_if import with_powers
from mpezone.assess.compliance.findings import PlaceVerdict, SurfaceVerdict
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.outline import polygons_of


@dataclass(frozen=True)
class SurfaceChange:
    """One surface, roof or inside, before and after."""

    before: SurfaceVerdict
    after: SurfaceVerdict

    @cached_property
    def added(self) -> dict[Tier, MultiPolygon]:
        """For each tier, what lies in the zone after and not before."""
        return {tier: polygons_of(self.after.zone(tier) - self.before.zone(tier)) for tier in TIERS}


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
    def surfaces(self) -> tuple[SurfaceChange, ...]:
        """Every surface, roof and inside."""
        return tuple(map(SurfaceChange, self.before.verdict.surfaces, self.after.verdict.surfaces))

    @cached_property
    def places(self) -> tuple[PlaceChange, ...]:
        """Every named place."""
        return tuple(map(PlaceChange, self.before.verdict.places, self.after.verdict.places))


def compare_proposal(site: Site) -> Proposal:
    """Compare a site without and with its proposed transmitters. Each part is computed when it is first asked for."""
    proposed = tuple(each.id for each in site.transmitters if each.status == "proposed")
    off = tuple(each.id for each in site.transmitters if each.status == "off")
    after = Result(site)
    before = Result(with_powers(site, dict.fromkeys(proposed, 0))) if proposed else after
    return Proposal(proposed, off, before, after)

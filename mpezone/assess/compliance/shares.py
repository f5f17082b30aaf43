"""Who gives how much: the reading at a spot with its shares, and responsibility under the 5% rule."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from shapely import MultiPolygon

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import peak_against, with_only
from mpezone.field.exposure import Exposure, exposure_at
from mpezone.site.model import Position, Site, Surface, Transmitter
from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS, Tier
from mpezone.standards.table import fields_from_density
from mpezone.zones.peaks import Peak, surface_peak

DUTY_PERCENT = 5.0  # of the limit, not of the total. Cited from 47 CFR 1.1307(b)(5).
UNNAMED = "Unnamed operator"


@dataclass(frozen=True)
class Share:
    """What one transmitter, or one operator's transmitters together, give at a spot, in percent of each limit."""

    name: str  # the transmitter's id, or the operator
    operator: str
    uncontrolled_percent: float
    controlled_percent: float

    def percent(self, tier: Tier) -> float:
        """Return the percent of one tier's limit."""
        return self.uncontrolled_percent if tier == "uncontrolled" else self.controlled_percent


class Reading:
    """The exposure of a person who stands at a named place, or at the worst spot of a region.

    In a region each limit has its own worst spot, and that limit's percent and shares belong to it. A peak's percent
    is an upper bound, a little above the level at its spot, so the shares and the power density are scaled up to it.
    They are computed when first asked for. ``inside`` is the building whose losses apply.
    """

    def __init__(self, site: Site, peaks: Mapping[Tier, Peak], inside: Building | None = None) -> None:
        self._site, self._peaks, self._inside = site, peaks, inside
        self.uncontrolled_percent = peaks["uncontrolled"].percent
        self.controlled_percent = peaks["controlled"].percent
        self.position_m = peaks["uncontrolled"].position_m
        self.controlled_position_m = peaks["controlled"].position_m
        self.height_m = peaks["uncontrolled"].height_m  # of the feet

    def __repr__(self) -> str:
        percents = f"uncontrolled_percent={self.uncontrolled_percent}, controlled_percent={self.controlled_percent}"
        return f"Reading(position_m={self.position_m}, {percents})"

    def percent(self, tier: Tier) -> float:
        """Return the percent of one tier's limit."""
        return self._peaks[tier].percent

    @property
    def standard(self) -> str:
        """The standard that governs for the public here."""
        if len(self._site.standards) == 1:
            return self._site.standards[0]
        return self._exposure.governing("uncontrolled")[0]

    @cached_property
    def transmitters(self) -> tuple[Share, ...]:
        """The share of each transmitter that is switched on, the largest first."""
        parts = [self._exposure.shares(tier)[:, column] for column, tier in enumerate(TIERS)]
        scaled = [part * self.percent(tier) / (part.sum() or 1) for part, tier in zip(parts, TIERS, strict=True)]
        return _transmitter_shares(self._site, *scaled)

    @cached_property
    def operators(self) -> tuple[Share, ...]:
        """The share of each operator, the largest first."""
        return _operator_shares(self.transmitters)

    @property
    def density_w_m2(self) -> float:
        """The power density of all transmitters together, at the public limit's spot."""
        return self.density_for("uncontrolled")

    @property
    def field_v_m(self) -> float:
        """The electric field of a plane wave with that power density."""
        return fields_from_density(self.density_w_m2)[0]

    def density_for(self, tier: Tier) -> float:
        """Return the power density [W/m²] of all transmitters together, at one tier's spot."""
        column = TIERS.index(tier)
        scale = self.percent(tier) / (self._exposure.percent(tier)[column] or 1)
        return float(self._exposure.density_w_m2[column] * scale)

    @cached_property
    def _exposure(self) -> Exposure:
        feet = [[*self._peaks[tier].position_m, self._peaks[tier].height_m] for tier in TIERS]
        return exposure_at(self._site, feet, standing=True, inside=self._inside)


@dataclass(frozen=True)
class Responsibility:
    """The most that one operator gives anywhere in one zone. Above 5% of the limit, it shares the duty to act."""

    operator: str
    tier: Tier
    percent: float
    position_m: Position
    responsible: bool


def operator_of(transmitter: Transmitter) -> str:
    """Return a transmitter's operator. Those that name none count as one operator's, since they may be."""
    return transmitter.operator or UNNAMED


def leading_antennas(site: Site, percents: Mapping[str, float]) -> tuple[str, ...]:
    """Return the antennas that give over 5% of a limit, the largest first, from each transmitter's percent by id."""
    totals = {antenna.id: sum(percents.get(each.id, 0.0) for each in antenna.transmitters) for antenna in site.antennas}
    return tuple(name for name in sorted(totals, key=lambda name: -totals[name]) if totals[name] > DUTY_PERCENT)


def responsibility_in(site: Site, surface: Surface, zone: MultiPolygon, tier: Tier) -> tuple[Responsibility, ...]:
    """Return every operator's highest percent anywhere in one tier's zone on a surface, the largest first."""
    if zone.is_empty:
        return ()

    def search(variant: Site) -> Peak:
        return surface_peak(variant, surface, tier, within=zone, clear_of_cases=False)

    found = []
    for name in dict.fromkeys(operator_of(each) for each in site.transmitters if each.status != "off"):
        alone = with_only(site, {each.id for each in site.transmitters if operator_of(each) == name})
        peak = peak_against(alone, search, DUTY_PERCENT)
        found.append(Responsibility(name, tier, peak.percent, peak.position_m, peak.percent > DUTY_PERCENT))
    return tuple(sorted(found, key=lambda each: -each.percent))


def _transmitter_shares(site: Site, uncontrolled: FloatArray, controlled: FloatArray) -> tuple[Share, ...]:
    return _largest_first(
        Share(each.id, operator_of(each), float(public), float(occupational))
        for each, public, occupational in zip(site.transmitters, uncontrolled, controlled, strict=True)
        if each.status != "off"
    )


def _operator_shares(transmitters: tuple[Share, ...]) -> tuple[Share, ...]:
    shares = []
    for name in dict.fromkeys(share.operator for share in transmitters):
        own = [share for share in transmitters if share.operator == name]
        public = sum(share.uncontrolled_percent for share in own)
        shares.append(Share(name, name, public, sum(share.controlled_percent for share in own)))
    return _largest_first(shares)


def _largest_first(shares: Iterable[Share]) -> tuple[Share, ...]:
    return tuple(sorted(shares, key=lambda share: -share.uncontrolled_percent))

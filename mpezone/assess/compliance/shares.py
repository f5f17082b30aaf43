"""Who gives how much: shares at a spot, and responsibility under the 5% rule."""

from collections.abc import Iterable
from dataclasses import dataclass

from shapely import MultiPolygon

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import highest_against, with_only
from mpezone.site.model import Position, Site, Transmitter
from mpezone.standards.limit import Tier

DUTY_PERCENT = 5.0  # of the limit, not of the total: 47 CFR 1.1307(b)(5)
UNNAMED = "Unnamed operator"


@dataclass(frozen=True)
class Share:
    """What one transmitter, or one operator's transmitters together, give at a spot, in percent of each limit."""

    name: str  # the transmitter's id, or the operator
    operator: str
    uncontrolled_percent: float
    controlled_percent: float


@dataclass(frozen=True)
class Responsibility:
    """The most that one operator gives anywhere in one zone. Above 5% of the limit, it shares the duty to mend it."""

    operator: str
    tier: Tier
    percent: float
    position_m: Position
    responsible: bool


def operator_of(transmitter: Transmitter) -> str:
    """Transmitters that name no operator count as one operator's, since they may be."""
    return transmitter.operator or UNNAMED


def transmitter_shares(site: Site, uncontrolled: FloatArray, controlled: FloatArray) -> tuple[Share, ...]:
    """Shares from each of ``site.transmitters``' percents, without those that are off."""
    return _largest_first(
        Share(each.id, operator_of(each), float(public), float(occupational))
        for each, public, occupational in zip(site.transmitters, uncontrolled, controlled, strict=True)
        if each.status != "off"
    )


def operator_shares(transmitters: tuple[Share, ...]) -> tuple[Share, ...]:
    """Transmitters' shares, added up by operator."""
    return _largest_first(
        Share(name, name, sum(each.uncontrolled_percent for each in own), sum(each.controlled_percent for each in own))
        for name in dict.fromkeys(share.operator for share in transmitters)
        for own in [[share for share in transmitters if share.operator == name]]
    )


def responsibility_in(site: Site, zone: MultiPolygon, height_m: float, tier: Tier) -> tuple[Responsibility, ...]:
    """Every operator's highest percent anywhere in a zone, largest first."""
    if zone.is_empty:
        return ()
    found = []
    for name in dict.fromkeys(operator_of(each) for each in site.transmitters if each.status != "off"):
        alone = with_only(site, {each.id for each in site.transmitters if operator_of(each) == name})
        peak = highest_against(alone, tier, zone, height_m, target_percent=DUTY_PERCENT)
        found.append(Responsibility(name, tier, peak.percent, peak.position_m, peak.percent > DUTY_PERCENT))
    return tuple(sorted(found, key=lambda each: -each.percent))


def _largest_first(shares: Iterable[Share]) -> tuple[Share, ...]:
    return tuple(sorted(shares, key=lambda share: -share.uncontrolled_percent))

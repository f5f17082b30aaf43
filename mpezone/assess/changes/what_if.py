"""A site with other powers or heights, and the highest percent that it then gives."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Site, Transmitter
from mpezone.standards.limit import Tier
from mpezone.zones.peaks import Peak, highest


def with_transmitters(site: Site, change: Callable[[Transmitter], Transmitter]) -> Site:
    """The site with a change made to every transmitter."""
    antennas = [replace(each, transmitters=tuple(map(change, each.transmitters))) for each in site.antennas]
    return replace(site, antennas=tuple(antennas))


def with_powers(site: Site, factors: Mapping[str, float]) -> Site:
    """The site with the named transmitters' powers multiplied. A factor of 0 switches one off."""

    def scaled(transmitter: Transmitter) -> Transmitter:
        factor = float(factors.get(transmitter.id, 1.0))
        if factor == 0:
            return replace(transmitter, status="off")
        return replace(transmitter, power=replace(transmitter.power, watts=transmitter.power.watts * factor))

    return with_transmitters(site, scaled)


def with_only(site: Site, ids: Container[str]) -> Site:
    """The site with every other transmitter switched off."""
    return with_powers(site, {each.id: 0 for each in site.transmitters if each.id not in ids})


def highest_against(
    site: Site,
    tier: Tier,
    region: BaseGeometry | None,
    height_m: float,
    *,
    top_m: float | None = None,
    target_percent: float,
) -> Peak:
    """A region's peak, searched until it is known on which side of the target it lies.

    The search does that for 100%, and percent is linear in power, so the powers are scaled to put the target there.
    """
    scaled = with_powers(site, {each.id: 100 / target_percent for each in site.transmitters})
    peak = highest(scaled, tier, region, height_m, top_m=top_m)
    return replace(peak, percent=peak.percent / 100 * target_percent)


def worst(peaks: Iterable[Peak]) -> Peak:
    """The highest of some peaks."""
    return max(peaks, key=lambda peak: peak.percent)

"""A site with other powers, or with antennas moved, and the highest percent that it then gives."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, replace

from mpezone.site.model import Antenna, Position, Site, Transmitter
from mpezone.zones.peaks import Peak


@dataclass(frozen=True)
class AntennaChange:
    """New values for one antenna. A field that is None stays as it is."""

    antenna: str  # its id
    height_m: float | None = None  # of its centre, above the ground
    azimuth_deg: float | None = None
    downtilt_deg: float | None = None  # mechanical
    position_m: Position | None = None
    power_factor: float | None = None  # on each of its transmitters; 0 switches them off

    def made_to(self, antenna: Antenna) -> Antenna:
        """Return the antenna with this change made."""
        keys = ("height_m", "azimuth_deg", "downtilt_deg", "position_m")
        changed = replace(antenna, **{key: getattr(self, key) for key in keys if getattr(self, key) is not None})
        if self.power_factor is None:
            return changed
        return replace(changed, transmitters=tuple(_scaled(each, self.power_factor) for each in antenna.transmitters))


def with_changes(site: Site, changes: Iterable[AntennaChange]) -> Site:
    """Return the site with changes made to its antennas, at most one to each."""
    by_id = {change.antenna: change for change in changes}
    antennas = (by_id[each.id].made_to(each) if each.id in by_id else each for each in site.antennas)
    return replace(site, antennas=tuple(antennas))


def with_transmitters(site: Site, change: Callable[[Transmitter], Transmitter]) -> Site:
    """Return the site with a change made to every transmitter."""
    antennas = [replace(each, transmitters=tuple(map(change, each.transmitters))) for each in site.antennas]
    return replace(site, antennas=tuple(antennas))


def with_powers(site: Site, factors: Mapping[str, float]) -> Site:
    """Return the site with the named transmitters' powers multiplied. A factor of 0 switches one off."""
    return with_transmitters(site, lambda each: _scaled(each, float(factors.get(each.id, 1.0))))


def with_only(site: Site, ids: Container[str]) -> Site:
    """Return the site with every transmitter switched off but those named."""
    return with_powers(site, {each.id: 0 for each in site.transmitters if each.id not in ids})


def has_power_reduction(site: Site) -> bool:
    """Return whether a radio that is switched on is taken to enforce a power reduction."""
    return any(each.power.power_reduction < 1 for each in site.transmitters if each.status != "off")


def without_power_reductions(site: Site) -> Site:
    """Return the site as it would be if no radio enforced its power reduction."""
    return with_transmitters(site, lambda each: replace(each, power=replace(each.power, power_reduction=1.0)))


def peak_against(site: Site, search: Callable[[Site], Peak], target_percent: float) -> Peak:
    """Return the peak that ``search`` finds, searched until it is known on which side of the target it lies.

    A search does that for 100%. Multiplying every power by one factor multiplies every level by it, with echoes too,
    so the powers are scaled to put the target at 100%.
    """
    peak = search(with_powers(site, {each.id: 100 / target_percent for each in site.transmitters}))
    return replace(peak, percent=peak.percent / 100 * target_percent)


def worst(peaks: Iterable[Peak]) -> Peak:
    """Return the highest of some peaks."""
    return max(peaks, key=lambda peak: peak.percent)


def _scaled(transmitter: Transmitter, factor: float) -> Transmitter:
    if factor == 0:
        return replace(transmitter, status="off")
    return replace(transmitter, power=replace(transmitter.power, watts=transmitter.power.watts * factor))

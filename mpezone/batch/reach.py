"""How far a site's zones could reach, from its powers alone. It decides which sites matter to each other."""

import math
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fclusterdata
from scipy.ndimage import maximum_filter1d

from mpezone.antennas.gain import peak_gain_dbi
from mpezone.antennas.pattern import Pattern
from mpezone.arrays import FloatArray
from mpezone.field.sums import site_sums
from mpezone.site.frame import Frame
from mpezone.site.model import Antenna, Site

# All four are chosen, on the cautious side.
_APART_M = 200.0  # antennas of one site that stand further from the rest are a source of their own
_MOST_ATTENUATION_DB = 10.0  # no more is credited in any direction, whatever the pattern says
_SLACK_DEG = 5.0  # added to each antenna's tolerance on its azimuth
_STEEP_TILT_DEG = 20.0  # past this, a horizontal cut says little about the horizontal plane

# Derived: each metal mirror doubles the number of fields, none from nearer than the source, and all may be in phase.
_FLOOR_GAIN = 2.0**2
_CORNER_GAIN = 8.0**2  # a floor and two walls


class Source(NamedTuple):
    """Antennas within ``spread_m`` of a spot. At d past that, they give at most (reach / d)² of the public limit."""

    latitude_deg: float
    longitude_deg: float
    spread_m: float
    reach_m: float


def most_gain(site: Site, *, among_buildings: bool = False) -> float:
    """Return the most by which reflection and the margin multiply a site's power density in free space."""
    if site.reflection != "surfaces":
        return site.density_factor
    return site.density_factor * (_CORNER_GAIN if _echoes_off_walls(site, among_buildings) else _FLOOR_GAIN)


def site_sources(site: Site, *, among_buildings: bool = False) -> list[Source]:
    """Return a site as one source, or as several if its antennas stand far apart.

    The reach is the far-field distance to the strictest public limit, indoor ones included, in the strongest
    direction, with every beam level and with ``most_gain``. Where walls echo, a beam may be sent in any direction.

    Parameters
    ----------
    site
        The site.
    among_buildings
        Whether buildings that the site does not describe will be added to it.
    """
    if not site.transmitters:
        return []
    percents = np.max([one.factors for one in site_sums(site, "uncontrolled", indoors=True)], axis=0)  # for 1 W/m²
    echo_gain = most_gain(site, among_buildings=among_buildings) / site.density_factor
    factors = iter(percents / 100 * echo_gain / (4 * math.pi))
    is_turned = _echoes_off_walls(site, among_buildings)
    squares = np.array([_reach_squared(one, factors, any_bearing=is_turned) for one in site.antennas])
    positions = np.array([antenna.position_m for antenna in site.antennas])
    sizes = np.array([max(a.length_m or 0, a.width_m or 0, a.depth_m or 0) / 2 for a in site.antennas])
    labels = np.zeros(len(positions), int)
    if np.hypot(*np.ptp(positions, axis=0)) > _APART_M:
        labels = fclusterdata(positions, _APART_M, criterion="distance")
    sources = []
    for label in np.unique(labels):
        chosen = labels == label
        centre = (positions[chosen].min(axis=0) + positions[chosen].max(axis=0)) / 2
        longitude, latitude = Frame(site.latitude_deg, site.longitude_deg).lonlat_from_xy(centre)[0].tolist()
        spread_m = float((np.hypot(*(positions[chosen] - centre).T) + sizes[chosen]).max())
        sources.append(Source(latitude, longitude, spread_m, math.sqrt(squares[chosen].sum(axis=0).max())))
    return sources


def _echoes_off_walls(site: Site, among_buildings: bool) -> bool:
    return site.reflection == "surfaces" and bool(site.walls or site.buildings or among_buildings)


def _reach_squared(antenna: Antenna, factors: Iterator[float], *, any_bearing: bool) -> FloatArray:
    """Return an antenna's reach squared [m²] at each whole degree of bearing, shape (360,).

    ``factors`` gives that square for 1 W of EIRP, for one transmitter after another.
    """
    is_steep = abs(antenna.downtilt_deg) + antenna.tilt_tolerance_deg > _STEEP_TILT_DEG
    turn_deg = math.ceil(antenna.azimuth_tolerance_deg + _SLACK_DEG)
    if antenna.azimuth_deg is None or is_steep or any_bearing:
        turn_deg = 180
    total = np.zeros(360)
    for transmitter in antenna.transmitters:
        factor, power = next(factors), transmitter.power
        if transmitter.status != "off":
            eirps_w = [power.peak_eirp_w(peak_gain_dbi(one)) * _shape(one, turn_deg) for one in transmitter.patterns]
            total += factor * reduce(np.maximum, eirps_w)
    return np.roll(total, round(antenna.azimuth_deg or 0))


@lru_cache(maxsize=1024)
def _shape(pattern: Pattern, turn_deg: int) -> FloatArray:
    """Return the share of the peak at each degree from boresight, if the antenna may be turned either way."""
    if pattern.other_readings or pattern.sphere is not None:  # one horizontal cut does not bound these
        return np.ones(360)
    decibels = pattern.horizontal.at(np.arange(0, 360, 0.25)).reshape(360, 4).min(axis=1)
    shares = 10 ** (-np.minimum(decibels - decibels.min(), _MOST_ATTENUATION_DB) / 10)
    return np.asarray(maximum_filter1d(shares, min(2 * turn_deg + 1, 361), mode="wrap"))

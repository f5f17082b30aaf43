"""The changes of one kind that can be made to an antenna, the smallest first."""

import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

import numpy as np
from shapely import Point

from mpezone.assess.changes.what_if import AntennaChange
from mpezone.assess.compliance.doubts import carries
from mpezone.site.model import Antenna, Site
from mpezone.units import FOOT_M

AdjustmentKind = Literal["raise", "turn", "tilt", "move", "power"]

# How far each kind may go, and how much of it counts as one point of effort. All are tuned, by judgement of what a
# planner would still consider: the search knows nothing of coverage or of steelwork.
_RAISES = {"m": [*np.arange(1, 31) / 10, *np.arange(7, 21) / 2], "ft": [*np.arange(1, 21) / 2, *range(11, 34, 2)]}
_TURNS_DEG = range(5, 91, 5)
_TILTS_DEG = range(1, 11)
_MOST_TILT_DEG = 15  # of a bracket, up or down
_MOVES = {"m": (0.5, 1, 1.5, 2, 3, 4, 5, 7, 10), "ft": (2, 4, 6, 8, 10, 15, 20, 25, 30)}
_REDUCTIONS_DB = np.arange(1, 41) / 2
_OFF_DB = 40.0  # what switching off counts as. It is the last resort, and leaves no failing site without a remedy.
POINT_SIZES: dict[AdjustmentKind, float] = {"raise": 0.5, "turn": 10.0, "tilt": 2.0, "move": 1.0, "power": 1.0}


class Adjustment(NamedTuple):
    """A change, and its size in metres, degrees or decibels."""

    change: AntennaChange
    size: float


def adjustments(site: Site, antenna: Antenna, kind: AdjustmentKind) -> list[Adjustment]:
    """Return the changes of one kind to try on an antenna, in round figures of the site's units."""
    return list(_BY_KIND[kind](site, antenna))


def _unit_m(site: Site) -> float:
    return FOOT_M if site.units == "ft" else 1.0


def _raises(site: Site, antenna: Antenna) -> Iterator[Adjustment]:
    for rise in _RAISES[site.units]:
        rise_m = float(rise) * _unit_m(site)
        yield Adjustment(AntennaChange(antenna.id, height_m=round(antenna.height_m + rise_m, 6)), rise_m)


def _turns(site: Site, antenna: Antenna) -> Iterator[Adjustment]:
    if antenna.azimuth_deg is None:
        return
    for turn_deg in _TURNS_DEG:
        for sign in (1, -1):
            azimuth_deg = round((antenna.azimuth_deg + sign * turn_deg) % 360, 6)
            yield Adjustment(AntennaChange(antenna.id, azimuth_deg=azimuth_deg), turn_deg)


def _tilts(site: Site, antenna: Antenna) -> Iterator[Adjustment]:
    if antenna.azimuth_deg is None or not antenna.tilt_sign_known:
        return
    for step_deg in _TILTS_DEG:
        for tilt_deg in (antenna.downtilt_deg - step_deg, antenna.downtilt_deg + step_deg):
            if abs(tilt_deg) <= _MOST_TILT_DEG:
                yield Adjustment(AntennaChange(antenna.id, downtilt_deg=round(tilt_deg, 6)), step_deg)


def _moves(site: Site, antenna: Antenna) -> Iterator[Adjustment]:
    """Yield moves in eight directions that keep an antenna over the roofs below it, and out from under any other."""
    roofs = [each for each in site.surfaces if each.outline is not None]
    below = [each.outline for each in roofs if each.height_m <= antenna.height_m and carries(each, antenna)]
    above = [each.outline for each in roofs if each.height_m > antenna.height_m]
    east_m, north_m = antenna.position_m
    for distance in _MOVES[site.units]:
        distance_m = distance * _unit_m(site)
        for bearing_rad in np.arange(8) * math.pi / 4:
            x, y = east_m + distance_m * math.sin(bearing_rad), north_m + distance_m * math.cos(bearing_rad)
            position_m = round(x / _unit_m(site), 2) * _unit_m(site), round(y / _unit_m(site), 2) * _unit_m(site)
            spot = Point(position_m)
            is_supported = not below or any(spot.intersects(outline) for outline in below)
            if is_supported and not any(spot.intersects(outline) for outline in above):
                yield Adjustment(AntennaChange(antenna.id, position_m=position_m), distance_m)


def _reductions(site: Site, antenna: Antenna) -> Iterator[Adjustment]:
    for reduction_db in _REDUCTIONS_DB.tolist():
        yield Adjustment(AntennaChange(antenna.id, power_factor=10 ** (-reduction_db / 10)), reduction_db)
    yield Adjustment(AntennaChange(antenna.id, power_factor=0.0), _OFF_DB)


_BY_KIND: dict[AdjustmentKind, Callable[[Site, Antenna], Iterator[Adjustment]]] = {
    "raise": _raises,
    "turn": _turns,
    "tilt": _tilts,
    "move": _moves,
    "power": _reductions,
}

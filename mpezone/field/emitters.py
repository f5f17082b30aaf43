"""A site's transmitters as tables placed in space."""

import itertools
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mpezone.antennas.gain import peak_gain_dbi
from mpezone.arrays import FloatArray
from mpezone.field.models import widening as tolerance
from mpezone.field.models.aperture import Case
from mpezone.field.models.selection import CACHED_TABLES, model_tables
from mpezone.field.models.table import Table
from mpezone.site.model import Antenna, Site, Transmitter

_WIDE_TURN_DEG = 60.0  # from here on, tilt is covered more tightly as a wobble of an upright antenna
_WIDE_DISH_TURN_DEG = 20.0  # from here on, a ring covers a dish more tightly than a cone


@dataclass(frozen=True)
class Emitter:
    """One way in which a transmitter may radiate. Of a transmitter's emitters, the worst holds at each point."""

    table: Table
    origin_m: tuple[float, float, float]
    azimuth_deg: float
    downtilt_deg: float
    peak_eirp_w: float

    @property
    def axes(self) -> FloatArray:
        """The table's forward, right and up directions, as rows. Mechanical tilt is a true rotation."""
        azimuth, tilt = np.radians([self.azimuth_deg, self.downtilt_deg])
        level, zenith = np.array([np.sin(azimuth), np.cos(azimuth), 0]), np.array([0, 0, 1])
        right = np.array([np.cos(azimuth), -np.sin(azimuth), 0])
        forward, up = level * np.cos(tilt) - zenith * np.sin(tilt), level * np.sin(tilt) + zenith * np.cos(tilt)
        return np.array([-up, right, forward] if self.table.grid.axial else [forward, right, up])

    def density(self, points_m: FloatArray) -> FloatArray:
        """Free-space power density [W/m²] while it transmits."""
        return self.peak_eirp_w * self.table.density((points_m - self.origin_m) @ self.axes.T)


def site_emitters(site: Site) -> list[tuple[Emitter, ...]]:
    """The emitters of each of ``site.transmitters``. One that is switched off has none."""
    return [
        () if transmitter.status == "off" else _emitters(site, antenna, transmitter)
        for antenna in site.antennas
        for transmitter in antenna.transmitters
    ]


def _emitters(site: Site, antenna: Antenna, transmitter: Transmitter) -> tuple[Emitter, ...]:
    if not transmitter.patterns:
        raise ValueError(f"transmitter {transmitter.id} has no pattern")
    tilts = {antenna.downtilt_deg} if antenna.tilt_sign_known else {antenna.downtilt_deg, -antenna.downtilt_deg}
    turn = 180.0 if antenna.azimuth_deg is None else antenna.azimuth_tolerance_deg
    origin = (*antenna.position_m, antenna.height_m)
    emitters = []
    for pattern in (one for each in transmitter.patterns for one in (each.readings if each.other_readings else [each])):
        tables = model_tables(site.model, pattern, transmitter.band, case_of(antenna), transmitter.electrical_tilt_deg)
        eirp_w = transmitter.power.peak_eirp_w(peak_gain_dbi(pattern))
        for nominal, tilt in itertools.product(tables, sorted(tilts)):
            table, frame_tilt = nominal, tilt
            if turn or antenna.tilt_tolerance_deg:
                table, frame_tilt = _covering(nominal, tilt, turn, antenna.tilt_tolerance_deg)
            emitters.append(Emitter(table, origin, antenna.azimuth_deg or 0.0, frame_tilt, eirp_w))
    return tuple(dict.fromkeys(emitters))


def case_of(antenna: Antenna) -> Case:
    """An antenna's outer size."""
    return Case(antenna.length_m, antenna.width_m, antenna.depth_m)


@lru_cache(maxsize=CACHED_TABLES // 4)  # a widened table has three or four times the terms
def _covering(table: Table, downtilt_deg: float, turn_deg: float, tilt_deg: float) -> tuple[Table, float]:
    """The table widened by the tolerances on azimuth and tilt, and the tilt of the frame that it is meant for."""
    if table.grid.axial:
        if turn_deg >= _WIDE_DISH_TURN_DEG:
            return tolerance.ringed(table, downtilt_deg, tilt_deg), 0.0
        return tolerance.coned(table, float(np.hypot(turn_deg, tilt_deg))), downtilt_deg
    if turn_deg >= _WIDE_TURN_DEG:
        return tolerance.wobbled(table, turn_deg=turn_deg, tilt_deg=tilt_deg + abs(downtilt_deg), stray_deg=0), 0.0
    # Turning a tilted antenna about the vertical is a turn about its own axis and a small rotation besides.
    stray = 2 * abs(downtilt_deg) * float(np.sin(np.radians(turn_deg) / 2))
    return tolerance.wobbled(table, turn_deg=turn_deg, tilt_deg=tilt_deg, stray_deg=stray), downtilt_deg

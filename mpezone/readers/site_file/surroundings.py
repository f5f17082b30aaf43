"""How much of a district's outlines and of a terrain a site needs: all that its zones could reach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from mpezone.antennas.gain import peak_gain_dbi
from mpezone.arrays import FloatArray
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.reading import Entry, Reading
from mpezone.readers.site_file.yaml_document import plain_key
from mpezone.site.frame import Frame
from mpezone.site.model import Antenna, Site
from mpezone.standards.table import Standard

_MOST_ECHO_FACTOR = 16.0  # derived: in the corner of a metal floor and wall, four equal fields add in phase
_HEADROOM = 2.0  # chosen: a factor on distance, so that a search may raise every power by 6 dB
_SPARE_M = 30.0  # chosen: for near fields, and for an antenna that a remedy moves
_POSITION_KEYS = {"places": "position", "barriers": "posts", "buildings": "outline", "walls": "line"}


@dataclass(frozen=True)
class Surroundings:
    """The antennas' positions, how far from any of them a zone could reach, and the spots that the site file marks."""

    antennas: shapely.MultiPoint
    bound_m: float  # every antenna's full power on its main beam, from one spot
    marked_m: FloatArray  # (N, 2)

    def reach_m(self, *, with_headroom: bool = True) -> float:
        """Return the distance [m] from the antennas beyond which nothing bears on the verdict."""
        return math.ceil(self.bound_m * (_HEADROOM if with_headroom else 1.0) + _SPARE_M)

    def bounds_m(self) -> tuple[float, float, float, float]:
        """Return the west, south, east and north edges of all that is in reach or marked, the origin included."""
        centres_m = np.vstack([shapely.get_coordinates(self.antennas), [[0.0, 0.0]]])
        corners_m = np.vstack([centres_m - self.reach_m(), centres_m + self.reach_m(), self.marked_m])
        (west, south), (east, north) = corners_m.min(axis=0).tolist(), corners_m.max(axis=0).tolist()
        return west, south, east, north


def surroundings_of(
    reading: Reading, site: Entry, frame: Frame, antennas: Sequence[Antenna], standards: Sequence[Standard]
) -> Surroundings:
    """Bound a site's zones by the far-field formula (OET Bulletin 65, eq. 4).

    Transmitters that are switched off count too, and none earns credit for its share of time.
    """
    reflection = site.get("reflection", Site.reflection)
    factor = (_MOST_ECHO_FACTOR if reflection == "surfaces" else reflection) * 10 ** (site.get("margin", 0.0) / 10)
    area_m2 = 0.0
    for transmitter in (each for antenna in antennas for each in antenna.transmitters):
        limits = [one.limit(transmitter.band).density_w_m2 for standard in standards for one in standard.criteria]
        eirp_w = max(transmitter.power.peak_eirp_w(peak_gain_dbi(pattern)) for pattern in transmitter.patterns)
        area_m2 += factor * eirp_w / min(limits, default=math.inf)
    size_m = max((size or 0.0 for each in antennas for size in (each.length_m, each.width_m, each.depth_m)), default=0)
    centres = shapely.MultiPoint([antenna.position_m for antenna in antennas] or [(0.0, 0.0)])
    return Surroundings(centres, math.sqrt(area_m2 / (4 * math.pi)) + size_m, _marked_m(reading, site, frame))


def _marked_m(reading: Reading, site: Entry, frame: Frame) -> FloatArray:
    """Return the positions of places, barriers, buildings and walls. Their faults are reported where they are read."""
    unheard = Reading(reading.name, None, reading.style, most_problems=math.inf)
    positions, marked_m = Positions(unheard, frame), []
    for section, key in _POSITION_KEYS.items():
        for item, where in unheard.items(site, section):
            given = (
                {plain_key(name): value for name, value in item.items()}.get(key) if isinstance(item, dict) else None
            )
            for value in given if key != "position" and isinstance(given, list | tuple) else [given]:
                if point := positions.point(value, where, key):
                    marked_m.append(point)
    return np.array(marked_m, float).reshape(-1, 2)

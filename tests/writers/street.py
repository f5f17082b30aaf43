"""Sites with buildings and terrain whose zones are known in closed form, for the tests of every export.

The antenna's public zone is a ball of 5 m round (0, 0, 11). The flats' west wall stands 3 m from its centre, so the
zone on that wall is a disc of 4 m, and the zone inside is a circular segment in plan.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from mpezone.assess.result import Result
from mpezone.errors import Note
from mpezone.site.terrain import Terrain
from tests.writers.sheet.sites import ball, free_space

CENTRE_M = np.array([0.0, 0.0, 11.0])
SEGMENT_M2 = 25 * math.acos(3 / 5) - 3 * 4
INSIDE = "Flats (inside)"
DOUBT = "the column Boost was not read"
SLOPE = 0.4  # of the hillside, which rises to the east


def rectangle(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north]]


@cache
def street(flats="Flats", **more):
    buildings = [
        {"name": "Offices", "outline": rectangle(-12, -7, 2, 7), "height": 10, "access": "controlled",
         "floors": "none"},
        {"name": "Plant room", "outline": rectangle(-11, -2, -7, 3), "base": 10, "height": 13, "access": "none",
         "floors": "none"},
        {"name": flats, "outline": rectangle(3, -8, 13, 8), "height": 20, "material": "brick"},
    ]  # fmt: skip
    walls = [{"name": "Parapet", "line": [[-12, 7], [2, 7]], "base": 10, "top": 11.1}]
    off = ball("B", [-4, -6], 12, 1, azimuth=180, operator="Ferrytel")
    off["transmitters"][0]["status"] = "off"
    antennas = [ball("A", [0, 0], 11, 5, operator="Northline"), off]
    return free_space(antennas, surfaces=[], buildings=buildings, walls=walls, **more)


@cache
def hillside():
    """A ball of 5 m, centred 4 m above a plane slope."""
    east_m = np.arange(-40.0, 41, 4)
    terrain = Terrain((-40.0, -40.0), 4.0, np.tile(SLOPE * east_m, (len(east_m), 1)))
    return Result(replace(free_space([ball("A", [0, 0], 4, 5)], surfaces=[]).site, terrain=terrain))


@cache
def doubtful():
    """It would comply, with B switched off, but for a doubt about its input."""
    off = ball("B", [5, 0], 11, 3, operator="Ferrytel")
    off["transmitters"][0]["status"] = "off"
    site = free_space([ball("A", [0, 0], 30, 2), off]).site
    return Result(replace(site, notes=(Note("warning", DOUBT, is_doubt=True),)))

"""Sites for the tests of the installer's sheet and of what it is made from."""

import math
from functools import cache

import numpy as np
import shapely

from mpezone.zones.standing import feet_heights, standing_area
from tests.writers.round_roof import result_of

SQUARE = [[-20, -20], [20, -20], [20, 20], [-20, 20]]


def ball(name, position, height_m, radius_m, **more):
    """An antenna whose public zone in free space is a ball: at 100 MHz the FCC's limit is 2 W/m²."""
    transmitter = {"frequency": "100 MHz", "eirp": f"{8 * math.pi * radius_m**2:.9f} W"}
    pattern = {"type": "isotropic", "gain": "0 dBi"}
    return {
        "id": name,
        "position": position,
        "height": height_m,
        "pattern": pattern,
        "transmitters": [transmitter],
    } | more


def free_space(antennas, outline=SQUARE, **more):
    """A roof at 10 m with peak averaging: an antenna at 11 m makes a circle of its ball's radius on it."""
    roof = {"name": "Roof", "height": 10, "outline": outline}
    site = {"format": 1, "name": "Test", "origin": {"lat": 0, "lon": 0}, "reflection": 1, "averaging": "peak"}
    return result_of(site | {"model": "far-field", "surfaces": [roof], "antennas": antennas} | more)


@cache
def mixed_roof(standard="fcc"):
    """Panels, a whip and a narrow dish on an L-shaped roof, and an omni whose zone reaches the ground."""
    panel = {"type": "sector", "gain": "17 dBi", "h_beamwidth": 65, "v_beamwidth": 7}
    cell = [{"frequency": "1900 MHz", "power": "120 W"}]
    antennas = [
        {"id": "P1", "operator": "Blue", "position": [-6, -2], "height": 12, "azimuth": 70, "downtilt": 6,
         "length": 1.4, "pattern": panel, "transmitters": cell},
        {"id": "P2", "operator": "Green", "position": [-5, -4], "height": 12.5, "azimuth": 200,
         "length": 1.4, "pattern": panel, "transmitters": cell},
        {"id": "D1", "position": [0, -6], "height": 16, "azimuth": 120, "downtilt": 10,
         "pattern": {"type": "dish", "gain": "34 dBi", "diameter": "0.6 m"},
         "transmitters": [{"frequency": "11 GHz", "power": "8 W"}]},
        ball("W1", [4, -3], 11.3, 2),
        ball("G1", [25, 5], 2, 4),
    ]  # fmt: skip
    outline = [[-10, -8], [10, -8], [10, 1], [0, 1], [0, 8], [-10, 8]]
    return free_space(antennas, outline, model="near-field", averaging="body", reflection=2.56, standard=standard)


def spots_on(result, surface, count, seed=1):
    """(N, 3) feet on a surface or, with None, points at any height. Most lie close to an antenna."""
    random = np.random.default_rng(seed)
    antennas = np.array([[*each.position_m, each.height_m] for each in result.site.antennas])
    spread = 10 ** random.uniform(-1, 2, (count, 1)) * [1, 1, 0.15]
    spots = random.choice(antennas, count) + random.normal(size=(count, 3)) * spread
    if surface is None:
        return spots[spots[:, 2] >= feet_heights(result.site, result.site.surfaces[-1], spots[:, :2])]
    if surface.is_inside:
        spots[:, 2] = random.uniform(*surface.building.feet_ranges_m[0], count)
    else:
        spots[:, 2] = feet_heights(result.site, surface, spots[:, :2])
    area = standing_area(result.site, surface)
    return spots if area is None else spots[shapely.contains_xy(area, *spots[:, :2].T)]

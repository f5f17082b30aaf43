"""Buildings and hillsides for the tests of the zones."""

import math
from dataclasses import replace

import numpy as np
import shapely

from mpezone.field.exposure import exposure_at
from mpezone.site.model import roof_of
from mpezone.site.terrain import Terrain


def radius_m(eirp_w, limit_w_m2=10):
    """How far a point source is over a limit in free space."""
    return math.sqrt(eirp_w / (4 * math.pi * limit_w_m2))


def with_buildings(site, *buildings):
    *plain, ground = site.surfaces
    return replace(site, buildings=buildings, surfaces=(*plain, *map(roof_of, buildings), ground))


def with_terrain(site, height_at, half_m=60, step_m=4.0):
    """The site on ground whose height is a function of x and y."""
    nodes = np.arange(-half_m, half_m + step_m / 2, step_m)
    return replace(site, terrain=Terrain((-half_m, -half_m), step_m, height_at(*np.meshgrid(nodes, nodes)) * 1.0))


def by_level(zones):
    return {(zone.surface, zone.tier): zone for zone in zones}


def points_round(geometry, bounds, random, count):
    """Points within a millimetre or so of a geometry's edge, and all over a rectangle."""
    anywhere = random.uniform(bounds[:2], bounds[2:], (count, 2))
    if geometry.is_empty:
        return anywhere
    edge = shapely.get_coordinates(shapely.segmentize(geometry, geometry.length / count))
    return np.vstack([edge + random.normal(0, 0.001, edge.shape), anywhere])


def percent(site, tier, xy, z, *, standing=True, inside=None):
    points = np.column_stack([xy, np.broadcast_to(z, len(xy))])
    return exposure_at(site, points, standing=standing, inside=inside).percent(tier)

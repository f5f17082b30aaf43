"""How far to keep in front of, beside and behind each antenna: a zone as distances to pace out.

A zone comes from all the antennas together. It is cut into small pieces, and each piece goes to the antennas that
matter there. An antenna's distances make the smallest rectangle that holds its pieces, so whoever keeps outside
every antenna's distances is outside the zone.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPolygon, Point

from mpezone.arrays import BoolArray, FloatArray
from mpezone.assess.result import Result
from mpezone.field.bounds import site_fields
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Antenna, Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import enclose
from mpezone.zones.site_zones import LIMIT_PERCENT, envelope
from mpezone.zones.standing import feet_heights

_OWNING_SHARE = 0.25  # an antenna that gives this much of the percent at a spot has a part in it
_PIECES = 600  # about, in one zone
_SMALLEST_PIECE_M = 0.1
_MOST_HEIGHTS = 12  # at which the envelope's pieces are shared out
_RAY_M = 0.01  # half the width of the strips in which the envelope is followed at an antenna's height
_WITHIN_REACH_M = 4.0  # an antenna up to this far above a surface is one that people walk up to


class Reach(NamedTuple):
    """Level distances from an antenna's centre. With no known bearing, all three are one radius."""

    front_m: float
    beside_m: float  # on either side
    behind_m: float


@dataclass(frozen=True)
class KeepOut:
    """One antenna's distances on one level, for each tier whose zone it has a part in."""

    antenna: Antenna
    reaches: dict[Tier, Reach]


def keep_outs(result: Result, surface: Surface | None) -> list[KeepOut]:
    """Return the distances to keep from each antenna, on a surface or, with None, at any height.

    Antennas with no part in a zone are left out. A public distance is never shorter than the occupational one.
    """
    site, name = result.site, surface.name if surface else None
    found = {tier: _reaches(site, surface, tier, result.zone(name, tier)) for tier in TIERS}
    for antenna, inner in found["controlled"].items():
        found["uncontrolled"][antenna] = Reach(*map(max, inner, found["uncontrolled"].get(antenna, inner)))
    return [
        KeepOut(antenna, {tier: found[tier][index] for tier in TIERS if index in found[tier]})
        for index, antenna in enumerate(site.antennas)
        if index in found["uncontrolled"]
    ]


def _reaches(site: Site, surface: Surface | None, tier: Tier, zone: MultiPolygon) -> dict[int, Reach]:
    """Share one tier's zone out, and return the distances of each antenna that has a part, by its index."""
    if zone.is_empty:
        return {}
    fields = site_fields(site, tier, standing=False)
    far_m = np.hypot(*np.ptp(shapely.get_coordinates(zone), axis=0))
    pieces, reaches = _pieces(zone), {}
    owned = _owners(site, surface, tier, shapely.get_coordinates(shapely.point_on_surface(pieces)))
    for index, antenna in enumerate(site.antennas):
        corners = shapely.get_coordinates(pieces[owned[index]])
        if surface is None:  # a narrow beam may pass between the heights at which the pieces were shared out
            own = envelope(replace(site, antennas=(antenna,)), tier)
            corners = np.vstack([corners, shapely.get_coordinates(own)])
            rays = MultiLineString(
                [[antenna.position_m, antenna.position_m + far_m * way] for way in _directions(antenna)]
            )
            around = enclose(
                fields, LIMIT_PERCENT, antenna.height_m, antenna.height_m, rays.buffer(_RAY_M, quad_segs=1)
            )
            close = True
        else:
            above_m = antenna.height_m - feet_heights(site, surface, np.array([antenna.position_m]))[0]
            around, close = zone, 0 <= above_m <= _WITHIN_REACH_M
        if len(corners) or (close and around.intersects(Point(antenna.position_m))):
            reaches[index] = _reach(antenna, corners - antenna.position_m, around)
    return reaches


def _pieces(zone: MultiPolygon) -> np.ndarray:
    """Cut a zone along a square grid."""
    pieces = []
    for part in zone.geoms:
        west, south, east, north = part.bounds
        size = max(np.sqrt(zone.area / _PIECES), max(east - west, north - south) / 100, _SMALLEST_PIECE_M)
        x, y = np.meshgrid(np.arange(west, east, size), np.arange(south, north, size))
        boxes = shapely.box(x, y, x + size, y + size).ravel()
        cut = shapely.get_parts(shapely.intersection(boxes[shapely.STRtree(boxes).query(part, "intersects")], part))
        pieces.append(cut[shapely.area(cut) > 0])
    return np.concatenate(pieces)


def _owners(site: Site, surface: Surface | None, tier: Tier, spots_m: FloatArray) -> BoolArray:
    """(antennas, spots): who gives the most at each spot, a quarter of it, or enough to pass the limit alone."""
    if surface is None:
        heights = np.unique([antenna.height_m for antenna in site.antennas])
        heights = heights[np.linspace(0, len(heights) - 1, min(len(heights), _MOST_HEIGHTS)).round().astype(int)]
        heights = (heights[:, None] + [-1, -0.5, 0]).ravel()
        points = np.column_stack([np.tile(spots_m, (len(heights), 1)), np.repeat(heights, len(spots_m))])
        worst = heights[
            exposure_at(site, points, standing=False).percent(tier).reshape(len(heights), -1).argmax(axis=0)
        ]
    else:
        worst = feet_heights(site, surface, spots_m)
    exposure = exposure_at(site, np.column_stack([spots_m, worst]), standing=surface is not None)
    antennas = [index for index, antenna in enumerate(site.antennas) for _ in antenna.transmitters]
    shares = np.zeros((len(site.antennas), len(spots_m)))
    np.add.at(shares, antennas, exposure.shares(tier))
    return shares >= np.minimum(np.minimum(shares.max(axis=0), _OWNING_SHARE * shares.sum(axis=0)), LIMIT_PERCENT)


def _reach(antenna: Antenna, offsets_m: FloatArray, zone: MultiPolygon) -> Reach:
    """Return the distances that hold (N, 2) offsets from an antenna. One that would end inside the zone runs on."""
    centre, ways = np.array(antenna.position_m), _directions(antenna)
    if antenna.azimuth_deg is None:
        way_out = min(_clear_distance(centre, way[None], offsets_m[:0], zone) for way in ways)
        radius = float(np.hypot(*offsets_m.T).max(initial=way_out))
        return Reach(radius, radius, radius)
    return Reach(*(_clear_distance(centre, ways[rows], offsets_m, zone) for rows in ([0], [1, 3], [2])))


def _directions(antenna: Antenna) -> FloatArray:
    """Return unit vectors ahead, to the right, back and to the left. With no known bearing, ahead is north."""
    bearings = np.radians((antenna.azimuth_deg or 0.0) + np.array([0, 90, 180, 270]))
    return np.column_stack([np.sin(bearings), np.cos(bearings)])


def _clear_distance(centre: FloatArray, ways: FloatArray, offsets_m: FloatArray, zone: MultiPolygon) -> float:
    """Return the least distance that is past every offset and outside the zone, in each of some directions."""
    distance = max(float((offsets_m @ way).max(initial=0)) for way in ways)
    far = np.abs(shapely.get_coordinates(zone) - centre).sum(axis=1).max(initial=1)
    crossings = [
        (shapely.get_coordinates(part) - centre) @ way
        for way in ways
        for part in shapely.get_parts(zone.intersection(LineString([centre, centre + far * way])))
        if not part.is_empty
    ]
    for along in sorted(crossings, key=np.min):
        if along.min() <= distance + 1e-6:
            distance = max(distance, float(along.max()))
    return distance

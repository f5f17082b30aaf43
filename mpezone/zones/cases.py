"""Where a standing person would be too close to an antenna's case for a highest level to be taken there.

Every test here errs one way: a spot counts as too close only if it surely is. The places of the feet that are too
close to one case form a convex set, so a box whose corners are all too close is too close throughout.
"""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.compiling import compiled, inlined
from mpezone.field.emitters import case_of
from mpezone.field.models.aperture import Aperture, Boom, Dish, Line, apertures
from mpezone.site.model import Antenna, Site, Surface
from mpezone.site.structures import PERSON_HEIGHT_M
from mpezone.zones.enclose import united
from mpezone.zones.ground import ground_ranges
from mpezone.zones.outline import polygons_of
from mpezone.zones.search.boxes import HALF_X, HALF_Y, HALF_Z, X, Y, Z
from mpezone.zones.standing import feet_ranges_m, standing_area, terrain_of

# Chosen: the distance within which the rules of the FCC and of ISED judge a device by SAR, not by power density.
CASE_CLEARANCE_M = 0.2

_BOX, _UPRIGHT_CYLINDER, _DISC = range(3)
_DEPTH, _WIDTH, _LENGTH = range(3)  # a case's own axes: forward, to the right and up
_BEARINGS = 96  # corners of the polygon drawn round a case
_HALVINGS = 16  # in a search along a line: enough for a tenth of a millimetre


class Cases(NamedTuple):
    """The cases of N antennas."""

    centres_m: FloatArray  # (N, 3)
    axes: FloatArray  # (N, 3, 3): forward, right and up, as rows
    half_sizes_m: FloatArray  # (N, 3): along those axes
    shapes: IntArray  # (N,): a box, or the cylinder within that box

    def too_close(self, feet_boxes: FloatArray) -> BoolArray:
        """Return for each of (N, 6) boxes whether feet anywhere in it put the body within the clearance of a case."""
        return _too_close(self, feet_boxes)


def cases_near(site: Site, low_m: float, high_m: float) -> Cases | None:
    """Return the cases that feet between two heights could come too close to, or None if there are none."""
    centres_m, axes, half_sizes_m, shapes = [], [], [], []
    for antenna in site.antennas:
        sizes_m, shape = _size_and_shape(antenna)
        frame = _axes(antenna)
        reach_m = np.abs(frame[:, Z]) @ sizes_m / 2 + CASE_CLEARANCE_M
        if low_m - reach_m < antenna.height_m < high_m + PERSON_HEIGHT_M + reach_m:
            centres_m.append((*antenna.position_m, antenna.height_m))
            axes.append(frame)
            half_sizes_m.append(sizes_m / 2)
            shapes.append(shape)
    if not shapes:
        return None
    return Cases(np.array(centres_m, float), np.array(axes), np.array(half_sizes_m), np.array(shapes, np.int64))


def near_cases(site: Site, surface: Surface) -> MultiPolygon:
    """Return the part of a surface where a person is within 0.2 m of a case, at every height that the feet may have.

    It is never too large. If it would be the whole surface it is empty, so that leaving it out clears no surface.
    """
    ranges_m = feet_ranges_m(surface)
    follows_terrain = terrain_of(site, surface) is not None
    cases = cases_near(site, *((-np.inf, np.inf) if follows_terrain else (ranges_m[0][0], ranges_m[-1][1])))
    if cases is None:
        return MultiPolygon()
    parts = []
    for index in range(len(cases.shapes)):
        case = Cases._make(column[index : index + 1] for column in cases)
        low_m, high_m = ranges_m[0][0], ranges_m[-1][1]
        if follows_terrain:
            ((low_m, high_m),) = ground_ranges(site, case.centres_m[:, :2], _reach_m(case.half_sizes_m[0]))
        parts.append(_plan_round(case, low_m, high_m))
    near, area = united(parts), standing_area(site, surface)
    if area is None:
        return near
    return MultiPolygon() if near.covers(area) else polygons_of(near.intersection(area))


def _plan_round(case: Cases, low_m: float, high_m: float) -> MultiPolygon:
    """Return a polygon within the plan of the feet that are too close to one case at every height between two."""

    def is_too_close(xy_m: FloatArray) -> BoolArray:
        boxes = np.zeros((len(xy_m), 6))
        boxes[:, X], boxes[:, Y], boxes[:, Z], boxes[:, HALF_Z] = *xy_m.T, (low_m + high_m) / 2, (high_m - low_m) / 2
        return case.too_close(boxes)

    # Start from points of the case itself: of a tilted one, only an end may be close enough.
    steps = np.stack(np.meshgrid(*[[-1, 0, 1]] * 3), axis=-1).reshape(-1, 3)
    starts_m = (case.centres_m + (steps * case.half_sizes_m) @ case.axes[0])[:, :2]
    starts_m = starts_m[is_too_close(starts_m)]
    if not len(starts_m):
        return MultiPolygon()
    bearings = np.linspace(0, 2 * np.pi, _BEARINGS, endpoint=False)
    starts_m = np.unique(starts_m, axis=0)
    edge_m = np.repeat(starts_m, _BEARINGS, axis=0)
    step_m = np.tile(np.column_stack([np.cos(bearings), np.sin(bearings)]), (len(starts_m), 1))
    step_m *= _reach_m(case.half_sizes_m[0])
    for _ in range(_HALVINGS):
        edge_m += step_m * is_too_close(edge_m + step_m)[:, None]
        step_m /= 2
    return polygons_of(shapely.convex_hull(shapely.linestrings(edge_m)))


def _size_and_shape(antenna: Antenna) -> tuple[FloatArray, int]:
    """Return a case's depth, width and length [m], and its shape. A size that is not stated is its aperture's.

    A case holds every transmitter's aperture. Where a transmitter may have any of several, the smallest counts.
    """
    sizes_m, is_dish = np.zeros(3), False
    for transmitter in antenna.transmitters:
        found = [one for each in transmitter.patterns for one in apertures(each, transmitter.band, case_of(antenna))]
        if found:
            sizes_m = np.maximum(sizes_m, np.min([_aperture_sizes_m(aperture) for aperture in found], axis=0))
            is_dish |= any(isinstance(aperture, Dish) for aperture in found)
    for axis, stated_m in ((_DEPTH, antenna.depth_m), (_WIDTH, antenna.width_m), (_LENGTH, antenna.length_m)):
        if stated_m is not None:
            sizes_m[axis] = stated_m
    if antenna.azimuth_deg is None:  # only what it fills on every bearing
        sizes_m[[_DEPTH, _WIDTH]] = sizes_m[[_DEPTH, _WIDTH]].min()
        return sizes_m, _UPRIGHT_CYLINDER
    if is_dish:
        sizes_m[[_WIDTH, _LENGTH]] = sizes_m[[_WIDTH, _LENGTH]].min()
        return sizes_m, _DISC
    return sizes_m, _BOX


def _aperture_sizes_m(aperture: Aperture) -> tuple[float, float, float]:
    """Return an aperture's depth, width and length."""
    if isinstance(aperture, Line):
        return 0.0, aperture.width_m, aperture.length_m
    if isinstance(aperture, Dish):
        return 0.0, aperture.size_m, aperture.size_m
    if isinstance(aperture, Boom):
        element_m = aperture.wavelength_m / 2
        return aperture.boom_m, 0.0 if any(aperture.upright) else element_m, element_m if all(aperture.upright) else 0.0
    return 0.0, 0.0, 0.0


def _axes(antenna: Antenna) -> FloatArray:
    """Return an antenna's forward, right and up directions. It stands upright if the way it leans is unknown."""
    is_known = antenna.azimuth_deg is not None and antenna.tilt_sign_known
    azimuth, tilt = np.radians([antenna.azimuth_deg or 0.0, antenna.downtilt_deg if is_known else 0.0])
    level, zenith = np.array([np.sin(azimuth), np.cos(azimuth), 0]), np.array([0, 0, 1])
    forward, up = level * np.cos(tilt) - zenith * np.sin(tilt), level * np.sin(tilt) + zenith * np.cos(tilt)
    return np.array([forward, [np.cos(azimuth), -np.sin(azimuth), 0], up])


def _reach_m(half_sizes_m: FloatArray) -> float:
    """Return how far from a case's centre a point may be too close."""
    return float(np.linalg.norm(half_sizes_m)) + CASE_CLEARANCE_M


@compiled
def _too_close(cases: Cases, boxes: FloatArray) -> BoolArray:
    found = np.zeros(len(boxes), np.bool_)
    for case in range(len(cases.shapes)):
        halves_m = cases.half_sizes_m[case]  # no ``sum`` here, for which Numba imports SciPy
        reach_m = np.sqrt(halves_m[0] ** 2 + halves_m[1] ** 2 + halves_m[2] ** 2) + CASE_CLEARANCE_M
        for box in range(len(boxes)):
            x, y = boxes[box, X] - cases.centres_m[case, X], boxes[box, Y] - cases.centres_m[case, Y]
            z = boxes[box, Z] - cases.centres_m[case, Z]
            is_close = not found[box] and max(abs(x) + boxes[box, HALF_X], abs(y) + boxes[box, HALF_Y]) < reach_m
            # Where a box has no size, its corners coincide and one is enough.
            for east in range(-1 if boxes[box, HALF_X] > 0 else 1, 2, 2):
                for north in range(-1 if boxes[box, HALF_Y] > 0 else 1, 2, 2):
                    for up in range(-1 if boxes[box, HALF_Z] > 0 else 1, 2, 2):
                        is_close = is_close and _body_is_close(
                            cases,
                            case,
                            x + east * boxes[box, HALF_X],
                            y + north * boxes[box, HALF_Y],
                            z + up * boxes[box, HALF_Z],
                        )
            found[box] |= is_close
    return found


@compiled
def _body_is_close(cases: Cases, case: int, x: float, y: float, feet: float) -> bool:
    """Seek a point of an upright body within the clearance of a case. The feet are given from the case's centre.

    Distance from a convex shape has one minimum along a line, so each step keeps the half into which it falls.
    """
    low, high = feet, feet + PERSON_HEIGHT_M
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        below, above = _squared_gap(cases, case, x, y, middle - 1e-6), _squared_gap(cases, case, x, y, middle + 1e-6)
        if below < CASE_CLEARANCE_M**2:
            return True
        low, high = (low, middle) if below < above else (middle, high)
    return False


@inlined
def _squared_gap(cases: Cases, case: int, x: float, y: float, z: float) -> float:
    """Return the squared distance of a point from a case, given from the case's centre."""
    axes, halves = cases.axes, cases.half_sizes_m
    ahead = abs(axes[case, _DEPTH, X] * x + axes[case, _DEPTH, Y] * y + axes[case, _DEPTH, Z] * z)
    aside = abs(axes[case, _WIDTH, X] * x + axes[case, _WIDTH, Y] * y + axes[case, _WIDTH, Z] * z)
    along = abs(axes[case, _LENGTH, X] * x + axes[case, _LENGTH, Y] * y + axes[case, _LENGTH, Z] * z)
    if cases.shapes[case] == _UPRIGHT_CYLINDER:
        ahead, aside = 0.0, np.sqrt(ahead * ahead + aside * aside)
    elif cases.shapes[case] == _DISC:
        along, aside = 0.0, np.sqrt(along * along + aside * aside)
    ahead, aside = max(ahead - halves[case, _DEPTH], 0.0), max(aside - halves[case, _WIDTH], 0.0)
    along = max(along - halves[case, _LENGTH], 0.0)
    return ahead * ahead + aside * aside + along * along

"""Where a worker's feet may be: a spot, a route, an area or a climb."""

import math
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import peak_against
from mpezone.assess.mitigation.floor import STEP_M, level_range_m
from mpezone.assess.names import find_named
from mpezone.assess.places import as_at_place, place_enclosure
from mpezone.assess.zoning import judged_surfaces
from mpezone.errors import InputError, Note
from mpezone.field.exposure import Exposure, exposure_at
from mpezone.site.model import Antenna, Place, Position, Site, Surface
from mpezone.site.structures import Building
from mpezone.standards.limit import Tier
from mpezone.units import format_length, quoted
from mpezone.words import joined
from mpezone.zones.peaks import Peak, highest, surface_peak
from mpezone.zones.standing import feet_heights, standing_area

# Both are tuned, by judgement.
SPOT_RADIUS_M = 0.5  # a body, and a step to either side
CLIMB_RADIUS_M = 1.0  # a climber may be on any face of the mast
_FARTHEST_M = 100_000.0
_ARC_SEGMENTS = 8


@dataclass(frozen=True)
class WorkArea:
    """Where the feet may be: in ``region`` (None: anywhere), on ``surface`` or else between two heights."""

    region: BaseGeometry | None  # ``shape``, grown by ``radius_m``
    shape: BaseGeometry | None  # the spot, route or area as it was given; None: all of the surface
    radius_m: float
    surface: Surface | None  # None: a height was given in its place
    low_m: float | None  # None: the feet follow the surface, up a slope or to any floor of a building
    top_m: float | None  # None: they stay at one level
    place: Place | None = None
    mast_of: str | None = None  # the antenna whose mast is climbed
    inside: Building | None = None
    notes: tuple[Note, ...] = ()

    @property
    def is_indoors(self) -> bool:
        """Whether the limits for buildings and named places hold in it."""
        return self.inside is not None or self.place is not None

    def peak(self, site: Site, tier: Tier, target_percent: float) -> Peak:
        """Return the highest percent in it, searched until it is known on which side of the target it lies."""

        def search(variant: Site) -> Peak:
            if self.low_m is not None:
                return highest(variant, tier, self.region, self.low_m, top_m=self.top_m, inside=self.inside)
            assert self.surface is not None
            return surface_peak(variant, self.surface, tier, within=self.region, clear_of_cases=False)

        return peak_against(self.judged(site), search, target_percent)

    def exposure(self, site: Site, feet_m: FloatArray) -> Exposure:
        """Return the exposure of a worker at (N, 3) spots in it."""
        return exposure_at(self.judged(site), feet_m, standing=True, inside=self.inside)

    def judged(self, site: Site) -> Site:
        """Return the site as it is judged here. A named place has its own attenuation, and may have its own limits."""
        return site if self.place is None else as_at_place(site, self.place)

    def samples(self, site: Site) -> FloatArray:
        """Return (N, 3) spots in it that are likely to hold the worst: rings round every antenna, at chest height."""
        centres = np.unique([[*each.position_m, each.height_m - 1] for each in site.antennas], axis=0)
        return self._nearest(site, (centres[:, None] + _rings(np.geomspace(0.15, 20, 14))).reshape(-1, 3))

    def around(self, site: Site, peak: Peak) -> FloatArray:
        """Return (N, 3) spots in it at and near a peak."""
        offsets = _rings(np.array([0.05, 0.2])) + np.array([0.0, -0.2, 0.2])[:, None, None] * [0, 0, 1]
        return self._nearest(site, np.array([*peak.position_m, peak.height_m]) + offsets.reshape(-1, 3))

    def _nearest(self, site: Site, spots: FloatArray) -> FloatArray:
        plan = spots[:, :2]
        if self.region is not None:
            plan = shapely.get_coordinates(shapely.shortest_line(self.region, shapely.points(plan)))[::2]
        if self.low_m is not None:
            heights_m = np.clip(spots[:, 2], self.low_m, self.low_m if self.top_m is None else self.top_m)
        elif self.inside is not None:
            on_floors = np.array([np.clip(spots[:, 2], low, high) for low, high in self.inside.feet_ranges_m])
            heights_m = on_floors[np.abs(on_floors - spots[:, 2]).argmin(axis=0), np.arange(len(spots))]
        else:
            assert self.surface is not None
            heights_m = feet_heights(site, self.surface, plan)
        return np.unique(np.column_stack([plan, heights_m]), axis=0)


def find_work_area(
    site: Site,
    where: str | Position | BaseGeometry | None,
    *,
    surface: str | None = None,
    climb: str | None = None,
    radius_m: float | None = None,
    height_m: float | None = None,
    top_m: float | None = None,
) -> WorkArea:
    """Return the work area that ``plan_work``'s arguments describe, or raise InputError."""
    _check_lengths(radius_m, height_m, top_m)
    if climb is not None and where is not None:
        raise InputError("a climb and another work area are both given: plan each by itself")
    surfaces = {each.name: each for each in judged_surfaces(site)}
    floor = None if surface is None else find_named("surface", surface, surfaces)

    shape: BaseGeometry | None = None
    antenna = place = None
    if climb is not None:
        antenna = find_named("antenna", climb, {each.id: each for each in site.antennas})
        levels_m = levels_below_m(site, antenna)  # from the lowest, a climb leaves out no height
        shape, floor = Point(antenna.position_m), floor or surfaces[min(levels_m, key=levels_m.__getitem__)]
    elif isinstance(where, str):
        place = find_named("place", where, {each.name: each for each in site.places})
        if floor is not None and floor.name != place.surface:
            raise InputError(f"{quoted(place.name)} is on {quoted(place.surface)}: leave the surface out")
        shape, floor = Point(place.position_m), surfaces[place.surface]
        if height_m is None and top_m is None:
            height_m = place.height_m
        else:  # other heights are no longer the place, so its attenuation earns no credit there
            height_m, place = place.height_m if height_m is None else height_m, replace(place, attenuation_db=0.0)
    elif where is not None:
        shape = _shape(where)
    elif floor is None:
        raise InputError("no work area is given: name a place, a spot, an area, a surface or a climb")

    if radius_m is None:
        radius_m = _default_radius_m(shape, is_climb=antenna is not None)
    if shape is None:
        assert floor is not None
        region = standing_area(site, floor)
    else:
        region = shape
    if radius_m and region is not None:
        # The buffer's chords must stay outside the circle, and GEOS lets one span one and a half steps.
        region = region.buffer(radius_m / math.cos(1.5 * math.pi / (4 * _ARC_SEGMENTS)), quad_segs=_ARC_SEGMENTS)

    notes: tuple[Note, ...] = ()
    low_m, stands_on = height_m, None
    if height_m is None:
        stands_on = floor = floor or _floor_under(site, shape)
        if antenna is None and shape is not None and floor.outline is not None:
            notes = _check_on(shape, floor, floor.outline)
        follows_surface = floor.is_inside or (floor.outline is None and site.terrain is not None)
        if not follows_surface:
            low_m = floor.height_m
        elif antenna is not None or top_m is not None:
            low_m = level_range_m(site, floor, region or Point(0, 0).buffer(_FARTHEST_M))[0]
    if antenna is not None and top_m is None:
        top_m = max(antenna.height_m, low_m or 0.0)
    if top_m is not None and low_m is not None and top_m < low_m:
        start = format_length(low_m, site.units, rounding="nearest")
        raise InputError(f"the top lies below the start, at {start}: give heights above the ground")

    inside = None if floor is None or antenna is not None else floor.inside_of
    if place is not None:
        inside = place_enclosure(site, place)
    if inside is not None and low_m is not None:
        _check_inside(inside, region if shape is None else shape, low_m, low_m if top_m is None else top_m)
        region = inside.outline.intersection(region)
    mast_of = None if antenna is None else antenna.id
    return WorkArea(region, shape, radius_m, stands_on, low_m, top_m, place, mast_of, inside, notes)


def levels_below_m(site: Site, antenna: Antenna) -> dict[str, float]:
    """Return the height [m] of the ground, and of every surface, straight below an antenna, by name."""
    spot = Point(antenna.position_m)
    return {
        each.name: level_range_m(site, each, spot)[0]
        for each in site.surfaces
        if each.outline is None or (each.height_m <= antenna.height_m and each.outline.intersects(spot))
    }


def _rings(radii_m: FloatArray) -> FloatArray:
    """Return (N, 3) level offsets: the centre, and twelve on each ring."""
    spots = np.append(0, np.outer(radii_m, np.exp(1j * np.arange(12) * np.pi / 6)))
    return np.column_stack([spots.real, spots.imag, np.zeros(len(spots))])


def _check_lengths(radius_m: float | None, height_m: float | None, top_m: float | None) -> None:
    for name, value in {"radius": radius_m, "height": height_m, "top": top_m}.items():
        if value is not None and not (isinstance(value, Real) and abs(value) <= _FARTHEST_M):
            raise InputError(f"the {name} {quoted(value)} is not a length on this site: check the number and its unit")
    if radius_m is not None and radius_m < 0:
        raise InputError("the radius is negative: give how far the worker moves from the spot")


def _default_radius_m(shape: BaseGeometry | None, *, is_climb: bool) -> float:
    if is_climb:
        return CLIMB_RADIUS_M
    return 0.0 if shape is None or shape.area > 0 else SPOT_RADIUS_M


def _shape(where: Position | BaseGeometry) -> BaseGeometry:
    try:
        shape = shapely.force_2d(where) if isinstance(where, BaseGeometry) else Point(np.array(where, float).reshape(2))
    except (TypeError, ValueError) as error:
        raise InputError("the work area must be a place's name, (x, y) in metres, or a shapely geometry") from error
    if shape.is_empty or not (np.abs(shapely.get_coordinates(shape)) <= _FARTHEST_M).all():
        raise InputError("the work area is empty or over 100 km away: give it east and north of the site's origin")
    if not shape.is_valid:
        raise InputError("the work area crosses itself or has no size: give its corners in order round it")
    return shape


def _floor_under(site: Site, shape: BaseGeometry | None) -> Surface:
    """Return the one surface with an outline that a shape meets, or else the ground."""
    areas = [(each, standing_area(site, each)) for each in site.surfaces if each.outline is not None]
    met = [each for each, area in areas if area is not None and area.dwithin(shape, STEP_M)]
    if len(met) > 1:
        raise InputError(f"the work area meets {joined(quoted(each.name) for each in met)}: name its surface")
    return met[0] if met else site.surfaces[-1]


def _check_on(shape: BaseGeometry, floor: Surface, outline: BaseGeometry) -> tuple[Note, ...]:
    if not outline.dwithin(shape, 0 if floor.is_inside else STEP_M):
        raise InputError(f"the work area lies off {quoted(floor.name)}: check its position, or give a height")
    if outline.buffer(STEP_M).covers(shape):
        return ()
    rule = "Only the part inside is judged" if floor.is_inside else "All of it is taken at that height"
    return (Note("warning", f"The work area reaches past the edge of {floor.name}. {rule}."),)


def _check_inside(building: Building, shape: BaseGeometry | None, low_m: float, high_m: float) -> None:
    """Refuse to credit a building's losses to a worker who may be outside it."""
    if not (building.outline.buffer(STEP_M).covers(shape) and building.outline.intersects(shape)):
        raise InputError(f"the work area reaches out of {quoted(building.name)}: leave the surface out")
    if low_m < building.base_m or high_m >= building.height_m:
        raise InputError(f"those heights are not inside {quoted(building.name)}: check them, or leave the surface out")

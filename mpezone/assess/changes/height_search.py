"""The greatest mounting height at which an antenna may take a surface over a limit.

A field need not fall as its antenna rises, since a beam or a side lobe can sweep across the surface. So this is no
bisection. Over a level surface without echoes, raising the antenna is the same, for its own field, as lowering the
person, and a branch and bound covers every height. Echoes, a building's losses and sloping ground do not move with
the antenna, so there the site is recomputed at one height after another, from the top down.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import with_only
from mpezone.field.bounds import Field, site_fields
from mpezone.site.model import Antenna, Site, Surface
from mpezone.site.structures import PERSON_HEIGHT_M
from mpezone.standards.limit import Tier
from mpezone.zones.standing import standing_area

TOLERANCE_M = 0.02  # or a thousandth of the height above the surface, where that is more
_SMALLEST_M = 0.001
_MOST_BOXES = 30_000  # past this the search stops, with a height that is still safe
# Tuned: a step is an eighth of a person's height, or 2° as seen from the surface, which is under any panel's beamwidth.
STEP_M = 0.25
_STEP_SHARE = 0.035


def covers_every_height(site: Site, surface: Surface) -> bool:
    """Return whether ``highest_failing_m`` applies, which covers every height, or only ``highest_failing_step_m``."""
    is_level = not surface.is_inside and (surface.outline is not None or site.terrain is None)
    return is_level and site.reflection != "surfaces"


def highest_failing_m(
    site: Site, antenna: Antenna, surface: Surface, tiers: Iterable[Tier], bottom_m: float, others_percent: float
) -> float | None:
    """Return a height [m] of the antenna's centre above which a level surface is proved to comply.

    None if it complies from ``bottom_m`` up. ``others_percent``, under 100, is the most that the other antennas give.
    """
    is_own = np.array([owner.id == antenna.id for owner in site.antennas for _ in owner.transmitters])
    region, failing_m = standing_area(site, surface), -np.inf
    for tier in tiers:
        for field in site_fields(site, tier, standing=True):
            own, others = field.only(is_own), field.only(~is_own)
            for level_m in field.levels_m[::-1]:
                search = _Search(own, others, antenna, region, surface.height_m, level_m)
                failing_m = max(failing_m, search.highest_m(max(bottom_m, failing_m), 100 - others_percent))
    return float(failing_m) if failing_m >= bottom_m else None


def highest_failing_step_m(
    site: Site,
    antenna: Antenna,
    surface: Surface,
    tiers: Iterable[Tier],
    bottom_m: float,
    others_percent: float,
    complies_at: Callable[[float], bool],
) -> float | None:
    """As ``highest_failing_m``, for any surface, but by testing heights in steps with ``complies_at``."""
    alone = with_only(site, [each.id for each in antenna.transmitters])
    room_percent = (10 - math.sqrt(others_percent)) ** 2  # what is left even if the two fields add in phase
    fields = [field for tier in tiers for field in site_fields(alone, tier, standing=True, inside=surface.inside_of)]
    heads_m = _highest_feet_m(site, surface) + PERSON_HEIGHT_M
    clear_m = max(bottom_m, heads_m + max(field.reach_m(room_percent) for field in fields))
    while clear_m > bottom_m:
        height_m = max(bottom_m, clear_m - max(STEP_M, _STEP_SHARE * (clear_m - heads_m)))
        if not complies_at(height_m):
            while clear_m - height_m > TOLERANCE_M:
                middle_m = (clear_m + height_m) / 2
                if complies_at(middle_m):
                    clear_m = middle_m
                else:
                    height_m = middle_m
            return clear_m
        clear_m = height_m
    return None


def _highest_feet_m(site: Site, surface: Surface) -> float:
    if building := surface.inside_of:
        return building.feet_ranges_m[-1][1]
    if surface.outline is None and site.terrain is not None:
        return float(np.nanmax(site.terrain.heights_m))
    return surface.height_m


@dataclass(frozen=True)
class _Search:
    """A branch and bound for one sum. A box is (x, y, antenna height) and three half sizes: (x, y) is the person's."""

    own: Field
    others: Field
    antenna: Antenna
    region: BaseGeometry | None
    floor_m: float
    level_m: float  # above the feet, at which the sum is taken

    def upper_percent(self, boxes: FloatArray) -> FloatArray:
        lowered, standing = boxes.copy(), boxes.copy()
        lowered[:, 2] = self.floor_m + self.level_m - (boxes[:, 2] - self.antenna.height_m)
        standing[:, 2], standing[:, 5] = self.floor_m + self.level_m, 0
        return self.own.bound(lowered).range[:, 1] + self.others.bound(standing).range[:, 1]

    def highest_m(self, bottom_m: float, room_percent: float) -> float:
        """Return the top of the highest box that may be over the limit, or minus infinity."""
        reach_m, region = self.own.reach_m(room_percent), self.region
        low = np.array([*np.subtract(self.antenna.position_m, reach_m), bottom_m])
        high = np.array([*np.add(self.antenna.position_m, reach_m), self.floor_m + PERSON_HEIGHT_M + reach_m])
        if region is not None:
            low[:2], high[:2] = np.maximum(low[:2], region.bounds[:2]), np.minimum(high[:2], region.bounds[2:])
        if not (low <= high).all():
            return -np.inf
        boxes = np.concatenate([low + high, high - low])[None] / 2
        known_m = limit_m = -np.inf  # the highest that surely fails, and the highest that may
        while len(boxes):
            half = boxes[0, 3:]
            if region is not None:
                near = region.buffer(1.1 * np.hypot(*half[:2]))  # a tenth more, for the chords of its arcs
                boxes = boxes[shapely.intersects_xy(near, *boxes[:, :2].T)]
            boxes = boxes[self.upper_percent(boxes) > 100]
            centres = np.hstack([boxes[:, :3], np.zeros((len(boxes), 3))])
            if region is not None:
                centres = centres[shapely.intersects_xy(region, *centres[:, :2].T)]
            known_m = max(known_m, centres[self.upper_percent(centres) > 100, 2].max(initial=-np.inf))
            tops_m = boxes[:, 2] + boxes[:, 5]
            undecided = tops_m > known_m + np.maximum(TOLERANCE_M, (tops_m - self.floor_m) / 1000)
            if half.max() <= _SMALLEST_M or np.count_nonzero(undecided) > _MOST_BOXES:
                undecided[:] = False
            limit_m = max(limit_m, tops_m[~undecided].max(initial=-np.inf))
            boxes = _halved(boxes[undecided], half)
        return float(limit_m)


def _halved(boxes: FloatArray, half: FloatArray) -> FloatArray:
    """Return boxes, all of the half sizes ``half``, cut in two along each of their longer sides."""
    shrink = np.where(half > half.max() / 2, half / 2, 0.0)
    shifts = product(*((-each, each) if each else (0.0,) for each in shrink))
    return np.reshape(boxes[:, None] + [[*shift, *-shrink] for shift in shifts], (-1, 6))

"""The greatest mounting height at which an antenna may take a surface over a limit.

A field need not fall as its antenna rises, since a beam or a side lobe can sweep across the surface. So this is no
bisection, but a branch and bound over boxes of a person's position and the antenna's height. Raising the antenna is
the same, for its own field, as lowering the person.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np
import shapely

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import with_only, with_powers
from mpezone.field.bounds import Field, site_fields
from mpezone.site.model import BODY_HEIGHTS_M, Antenna, Site, Surface
from mpezone.standards.limit import Tier

TOLERANCE_M = 0.02  # or a thousandth of the height above the surface, where that is more
_SMALLEST_M = 0.001
_MOST_BOXES = 30_000  # past this the search stops, with a height that is still safe
_POINT = np.array([1, 1, 1, 0, 0, 0])


def highest_failing_m(
    site: Site, antenna: Antenna, surface: Surface, tiers: Iterable[Tier], bottom_m: float, room_percent: float
) -> float | None:
    """A height of the antenna's centre above which the surface complies. None if it does from ``bottom_m`` up.

    ``room_percent`` is what the other antennas leave of the limit at their worst spot.
    """
    ids = [each.id for each in antenna.transmitters]
    alone, without = with_only(site, ids), with_powers(site, dict.fromkeys(ids, 0))
    failing_m = -np.inf
    for tier in tiers:
        others = site_fields(without, tier, standing=True)  # the same sums, in the same order; none if all are off
        for index, own in enumerate(site_fields(alone, tier, standing=True)):
            for level_m in own.levels_m[::-1]:
                fields = (own, others[index] if others else None)
                found_m = _search(*fields, antenna, surface, level_m, max(bottom_m, failing_m), room_percent)
                failing_m = max(failing_m, found_m)
    return float(failing_m) if failing_m >= bottom_m else None


def _search(
    own: Field, others: Field | None, antenna: Antenna, surface: Surface, level_m: float, bottom_m: float, room: float
) -> float:
    def upper(boxes: FloatArray) -> FloatArray:
        lowered, standing = boxes.copy(), boxes.copy()
        lowered[:, 2] = surface.height_m + level_m - (boxes[:, 2] - antenna.height_m)
        standing[:, 2], standing[:, 5] = surface.height_m + level_m, 0
        return own.bound(lowered).range[:, 1] + (0 if others is None else others.bound(standing).range[:, 1])

    reach_m, region = own.reach_m(room), surface.outline
    low = np.array([*np.subtract(antenna.position_m, reach_m), bottom_m])
    high = np.array([*np.add(antenna.position_m, reach_m), surface.height_m + BODY_HEIGHTS_M[-1] + reach_m])
    if region is not None:
        low[:2], high[:2] = np.maximum(low[:2], region.bounds[:2]), np.minimum(high[:2], region.bounds[2:])
    if (low > high).any():
        return -np.inf
    boxes, known_m, limit_m = np.concatenate([low + high, high - low])[None] / 2, -np.inf, -np.inf
    while len(boxes):
        half = boxes[0, 3:]
        if region is not None:
            near = region.buffer(1.1 * np.hypot(*half[:2]))  # a tenth more, for the chords of its arcs
            boxes = boxes[shapely.intersects_xy(near, *boxes[:, :2].T)]
        boxes = boxes[upper(boxes) > 100]
        probes = boxes * _POINT
        if region is not None:
            probes = probes[shapely.intersects_xy(region, *probes[:, :2].T)]
        known_m = max(known_m, probes[upper(probes) > 100, 2].max(initial=-np.inf))
        tops_m = boxes[:, 2] + boxes[:, 5]
        open_ = tops_m > known_m + np.maximum(TOLERANCE_M, (tops_m - surface.height_m) / 1000)
        if half.max() <= _SMALLEST_M or np.count_nonzero(open_) > _MOST_BOXES:
            open_[:] = False
        limit_m = max(limit_m, tops_m[~open_].max(initial=-np.inf))
        cut = half > half.max() / 2
        shifts = product(*((-each / 2, each / 2) if is_cut else (0.0,) for each, is_cut in zip(half, cut, strict=True)))
        boxes = (boxes[open_, None] + [[*shift, *(-half * cut / 2)] for shift in shifts]).reshape(-1, 6)
    return float(limit_m)

"""The space over the limits in layers: as a solid for 3D views, and as the height up to which each spot is clear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from shapely import MultiPolygon

from mpezone.compiling import in_threads
from mpezone.errors import InputError
from mpezone.field.bounds import site_fields
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import FOOT_M
from mpezone.zones.enclose import enclose, nested, united
from mpezone.zones.ground import above_ground
from mpezone.zones.outline import polygons_of
from mpezone.zones.site_zones import LIMIT_PERCENT, envelope_heights
from mpezone.zones.tolerance import TOLERANCE_M

# Chosen for the look of the outputs.
_SLABS = 24
_SOLID_TOLERANCE_M = 0.2
_THINNEST_SLAB_M = 0.05
_MOST_CONTOURS = 10
_ROUND_STEPS = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)  # in the site's unit of length
_MOST_GIVEN_CONTOURS = 1000


@dataclass(frozen=True)
class Slab:
    """An upright prism that holds every point between two heights [m] that is over a limit."""

    z_min_m: float
    z_max_m: float
    geometry: MultiPolygon


@dataclass(frozen=True)
class ClearHeight:
    """An area in which every point from the ground up to ``height_m`` is within a tier's limit.

    The height counts from the ground at the origin, as all heights do. The limit may be exceeded anywhere above it.
    """

    tier: Tier
    height_m: float
    geometry: MultiPolygon


def zone_solids(site: Site) -> dict[Tier, list[Slab]]:
    """Return each tier's zone in space as a stack of slabs that encloses it, from the bottom up.

    The slabs hold point values, as the envelope does. Their edges are drawn to 20 cm, or to 2% of the distance from the
    nearest antenna. Both tiers are cut at the same heights, and the uncontrolled solid holds the controlled one.
    """
    ranges_m = _height_ranges_m(site, _SOLID_TOLERANCE_M)
    solids: dict[Tier, list[Slab]] = {tier: [] for tier in TIERS}
    if not ranges_m:
        return solids
    low_m, high_m = ranges_m["uncontrolled"]
    slabs = int(np.clip((high_m - low_m) / _THINNEST_SLAB_M, 1, _SLABS))
    levels_m = np.linspace(low_m, high_m, slabs + 1).tolist()
    for tier, plans in _layers(site, levels_m, ranges_m, _SOLID_TOLERANCE_M).items():
        for (bottom_m, top_m), plan in zip(pairwise(levels_m), plans, strict=True):
            if not plan.is_empty:
                solids[tier].append(Slab(max(bottom_m, ranges_m[tier][0]), min(top_m, ranges_m[tier][1]), plan))
    return solids


def clear_heights(site: Site, step_m: float | None = None) -> list[ClearHeight]:
    """Return the height up to which each spot is clear, as the areas between contours. No height is too high.

    Parameters
    ----------
    site
        The site.
    step_m
        The spacing of the contours. The default is a round length in the site's unit that gives at most ten.

    Returns
    -------
    For each tier, the lowest first, areas that do not overlap. Outside them, every height is clear. They hold point
    values, and are drawn to the tolerance of any zone.
    """
    ranges_m = _height_ranges_m(site, TOLERANCE_M)
    if not ranges_m:
        return []
    low_m, high_m = ranges_m["uncontrolled"]
    if step_m is None:
        unit_m = FOOT_M if site.units == "ft" else 1.0
        wanted = (high_m - low_m) / (_MOST_CONTOURS - 1) / unit_m
        step_m = unit_m * next((step for step in _ROUND_STEPS if step >= wanted), math.ceil(wanted))
    if not (high_m - low_m) / _MOST_GIVEN_CONTOURS < step_m < math.inf:
        raise InputError(f"contours {step_m:g} m apart cannot be drawn: give a larger step")
    levels_m = [step * step_m for step in range(math.floor(low_m / step_m), math.floor(high_m / step_m) + 2)]
    found = []
    for tier, plans in _layers(site, levels_m, ranges_m, TOLERANCE_M).items():
        lower = MultiPolygon()  # where the limit may be exceeded further down
        for height_m, plan in zip(levels_m, plans, strict=False):
            area = polygons_of(plan.difference(lower))
            if not area.is_empty:
                found.append(ClearHeight(tier, height_m, area))
                lower = united([lower, plan])
    return found


def _height_ranges_m(site: Site, tolerance_m: float) -> dict[Tier, tuple[float, float]]:
    """Return the lowest and highest point of each envelope that there is. The uncontrolled one holds the other."""
    found = in_threads(lambda tier: envelope_heights(site, tier, tolerance_m=tolerance_m), TIERS)
    ranges_m = {tier: range_m for tier, range_m in zip(TIERS, found, strict=True) if range_m is not None}
    if ranges_m:
        lows_m, highs_m = zip(*ranges_m.values(), strict=True)
        ranges_m["uncontrolled"] = min(lows_m), max(highs_m)
    return ranges_m


def _layers(
    site: Site, levels_m: Sequence[float], ranges_m: dict[Tier, tuple[float, float]], tolerance_m: float
) -> dict[Tier, list[MultiPolygon]]:
    """Return for each tier the plan of what is over the limit between each level and the next."""

    def plan(job: tuple[Tier, float, float]) -> MultiPolygon:
        tier, bottom_m, top_m = job
        if tier not in ranges_m:
            return MultiPolygon()
        bottom_m, top_m = max(bottom_m, ranges_m[tier][0]), min(top_m, ranges_m[tier][1])
        if bottom_m > top_m:
            return MultiPolygon()
        fields, _ = above_ground(site, site_fields(site, tier, standing=False), top_m)
        return enclose(fields, LIMIT_PERCENT, bottom_m, top_m, tolerance_m=tolerance_m)

    plans = in_threads(plan, [(tier, *layer) for tier in TIERS for layer in pairwise(levels_m)])
    outer, inner = plans[: len(plans) // 2], plans[len(plans) // 2 :]
    return {"uncontrolled": [nested(*pair) for pair in zip(outer, inner, strict=True)], "controlled": inner}

"""A site's exclusion zones: on each surface, and as the envelope."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely import MultiPolygon

from mpezone.compiling import in_threads
from mpezone.field.bounds import Field, site_fields
from mpezone.field.emitters import site_emitters
from mpezone.field.kernel.packing import lay_out
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import enclose, enclose_heights, nested
from mpezone.zones.tolerance import TOLERANCE_M

LIMIT_PERCENT = 100.0


@dataclass(frozen=True)
class Zone:
    """Where one tier's limit may be exceeded, in metres east and north of the origin.

    ``surface`` is None for the envelope, whose heights are its lowest and highest point. On a surface, both
    heights are the surface's.
    """

    tier: Tier
    surface: str | None
    geometry: MultiPolygon
    z_min_m: float
    z_max_m: float


def compute_zones(site: Site) -> list[Zone]:
    """Every zone that is not empty: those on the surfaces, then those on the ground, then the envelopes."""
    return zones_on(site, [*site.surfaces, None])


def zones_on(site: Site, levels: Sequence[Surface | None], *, tolerance_m: float = TOLERANCE_M) -> list[Zone]:
    """The zones on some surfaces. None stands for the envelope."""
    layout = lay_out(site_emitters(site))
    fields = {
        (tier, standing): site_fields(site, tier, standing=standing, layout=layout)
        for tier in TIERS
        for standing in (False, True)
    }

    floor_m = lowest_level_m(site)

    def plan(surface: Surface | None, tier: Tier) -> MultiPolygon:
        if surface is None:
            return enclose(fields[tier, False], LIMIT_PERCENT, floor_m, np.inf, tolerance_m=tolerance_m)
        level_m = surface.height_m
        return enclose(fields[tier, True], LIMIT_PERCENT, level_m, level_m, surface.outline, tolerance_m=tolerance_m)

    def heights(surface: Surface | None, tier: Tier) -> tuple[float, float]:
        if surface is None:
            return _envelope_heights(fields[tier, False], floor_m, tolerance_m)
        return surface.height_m, surface.height_m

    # The envelope is listed last and takes longest, so it is started first.
    jobs = [(level, tier) for level in levels for tier in TIERS]
    order = sorted(range(len(jobs)), key=lambda index: jobs[index][0] is not None)
    tasks = [(part, index) for part in (plan, heights) for index in order]
    done: dict[Any, Any] = dict(zip(tasks, in_threads(lambda task: task[0](*jobs[task[1]]), tasks), strict=True))
    found = []
    for index, (level, tier) in enumerate(jobs):
        low, high = done[heights, index]
        geometry = done[plan, index] if low <= high else MultiPolygon()
        found.append(Zone(tier, None if level is None else level.name, geometry, low, high))
    zones = []
    for index in range(0, len(jobs), 2):
        outer, inner = found[index], found[index + 1]
        if not inner.geometry.is_empty:
            low, high = min(outer.z_min_m, inner.z_min_m), max(outer.z_max_m, inner.z_max_m)
            outer = replace(outer, geometry=nested(outer.geometry, inner.geometry), z_min_m=low, z_max_m=high)
        zones += [zone for zone in (outer, inner) if not zone.geometry.is_empty]
    return zones


def surface_zone(site: Site, surface: Surface, tier: Tier, *, percent: float = LIMIT_PERCENT) -> MultiPolygon:
    """Where a person standing on a surface may be over ``percent`` of a tier's limit."""
    return enclose(site_fields(site, tier, standing=True), percent, surface.height_m, surface.height_m, surface.outline)


def lowest_level_m(site: Site) -> float:
    """The envelope ends at the ground, or at a surface or an antenna that lies lower."""
    return min([0.0, *(surface.height_m for surface in site.surfaces), *(one.height_m for one in site.antennas)])


def _envelope_heights(fields: list[Field], floor_m: float, tolerance_m: float) -> tuple[float, float]:
    """The lowest and highest point over the limit. With none, the lowest lies above the highest."""
    return enclose_heights(fields, LIMIT_PERCENT, floor_m, np.inf, tolerance_m=tolerance_m) or (np.inf, -np.inf)

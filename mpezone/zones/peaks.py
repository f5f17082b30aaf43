"""The highest percent that a person meets in a region, and where."""

from dataclasses import dataclass

import numpy as np
import shapely

from mpezone.arrays import BoolArray, FloatArray
from mpezone.compiling import in_threads
from mpezone.errors import InputError
from mpezone.field.bounds import site_fields
from mpezone.site.model import Site, Surface, inside_of
from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.cases import Cases, cases_near
from mpezone.zones.enclose import body_spans_m
from mpezone.zones.ground import OnGround, OnUnknownGround
from mpezone.zones.search.boxes import HALF_Z, Z
from mpezone.zones.search.extremes import NEGLIGIBLE_PERCENT, highest_percent
from mpezone.zones.search.mapped import site_boxes
from mpezone.zones.standing import Stance, stances, standing_area, unknown_stances


@dataclass(frozen=True)
class Peak:
    """The highest percent of one tier's limit for a standing person.

    ``percent`` is never under the true highest, and at most 1% of itself above it. ``position_m`` is east and north of
    the origin, and ``height_m`` is that of the feet.
    """

    surface: str | None
    tier: Tier
    percent: float
    position_m: tuple[float, float]
    height_m: float


def compute_peaks(site: Site) -> list[Peak]:
    """Return the highest percent of each limit for a person on each surface, and then inside each building.

    No part of that person is within 0.2 m of an antenna's case, unless that is so on all of the surface.
    """
    jobs = [(surface, tier) for surface in (*site.surfaces, *site.insides) for tier in TIERS]
    return in_threads(lambda job: surface_peak(site, *job), jobs)


def surface_peak(
    site: Site, surface: Surface, tier: Tier, *, within: shapely.Geometry | None = None, clear_of_cases: bool = True
) -> Peak:
    """Return the highest percent for a person on any surface, be it level, a building's inside or the terrain.

    Parameters
    ----------
    site, surface, tier
        What to judge, and by which limit.
    within
        A point, a line or an area [m], to search in place of all the surface.
    clear_of_cases
        Leave out the spots within 0.2 m of an antenna's case, unless no other is left.

    Returns
    -------
    The peak. It is 0 on a roof that other buildings cover wholly.
    """
    area = standing_area(site, surface) if within is None else _checked(within)
    search = _PeakSearch(site, clear_of_cases)
    if area is None or not area.is_empty:
        fields = site_fields(site, tier, standing=True, inside=surface.inside_of)
        search.run([stance for field in fields for stance in stances(site, surface, field, area)])
        for field in fields:
            search.run(unknown_stances(site, surface, field, area, max(search.reached, NEGLIGIBLE_PERCENT)))
    return search.peak(surface.name, tier, surface.outline if within is None else within, surface.height_m)


def top_floor_peak(site: Site, building: Building, tier: Tier) -> Peak | None:
    """Return the highest percent for a person on a building's top floor, or None if nobody is inside it.

    If its floors are not listed, that person's head touches the roof.
    """
    if not building.feet_ranges_m:
        return None
    feet_m, name = building.feet_ranges_m[-1][1], inside_of(building).name
    return highest(site, tier, building.outline, feet_m, name=name, inside=building, clear_of_cases=True)


def highest(
    site: Site,
    tier: Tier,
    region: shapely.Geometry | None,
    height_m: float,
    *,
    top_m: float | None = None,
    name: str | None = None,
    inside: Building | None = None,
    clear_of_cases: bool = False,
) -> Peak:
    """Return the highest percent for a person who stands at a given height, or climbs from there.

    Parameters
    ----------
    site, tier
        What to judge, and by which limit.
    region
        A point, a line or an area [m]. None is anywhere.
    height_m, top_m
        The height of the feet and, for a climb, the height at which they end.
    name
        Of the surface, for the result.
    inside
        The building whose losses and indoor limits apply.
    clear_of_cases
        As for ``surface_peak``.
    """
    region = None if region is None else _checked(region)
    low_m, high_m = sorted((height_m, height_m if top_m is None else top_m))
    search = _PeakSearch(site, clear_of_cases)
    search.run(
        [Stance(field, region, low_m, high_m) for field in site_fields(site, tier, standing=True, inside=inside)]
    )
    return search.peak(name, tier, region, height_m)


class _PeakSearch:
    """The highest percent over several stances."""

    def __init__(self, site: Site, clear_of_cases: bool) -> None:
        self._site, self._clear_of_cases = site, clear_of_cases
        self._bound = self.reached = 0.0
        self._feet_m: FloatArray | None = None

    def run(self, stances: list[Stance]) -> None:
        """Search more stances. The last, which is the top floor, goes first: it most often spares work on the rest."""
        for stance in reversed(stances):
            self._search(stance, self._cases(stance))
        if self._feet_m is None:  # every spot is close to a case
            for stance in stances:
                self._search(stance, None)

    def peak(self, name: str | None, tier: Tier, region: shapely.Geometry | None, height_m: float) -> Peak:
        """Return the result. If nothing was searched, it is 0 at some spot of the region, at the given height."""
        if self._feet_m is None:
            spot = shapely.Point(0, 0) if region is None else shapely.point_on_surface(region)
            return Peak(name, tier, 0.0, (spot.x, spot.y), height_m)
        x, y, z = self._feet_m.tolist()
        return Peak(name, tier, self._bound, (x, y), z)

    def _cases(self, stance: Stance) -> Cases | None:
        if not self._clear_of_cases or isinstance(stance.field, OnUnknownGround):
            return None
        if isinstance(stance.field, OnGround):
            return cases_near(self._site, -np.inf, np.inf)
        return cases_near(self._site, stance.low_m, stance.high_m)

    def _search(self, stance: Stance, cases: Cases | None) -> None:
        field, region, low_m, high_m = stance

        def is_too_close(boxes: FloatArray) -> BoolArray:
            """Widen boxes of points at which the field is read to all the feet that they may belong to."""
            assert cases is not None
            bottoms_m = np.clip(boxes[:, Z] - boxes[:, HALF_Z] - field.levels_m[-1], low_m, high_m)
            tops_m = np.clip(boxes[:, Z] + boxes[:, HALF_Z] - field.levels_m[0], low_m, high_m)
            feet = boxes.copy()
            feet[:, Z], feet[:, HALF_Z] = (bottoms_m + tops_m) / 2, (tops_m - bottoms_m) / 2
            return cases.too_close(site_boxes(field, feet))

        spans_m, left_out = body_spans_m(field, low_m, high_m), None if cases is None else is_too_close
        found = highest_percent(field, region, spans_m, at_least=self.reached, left_out=left_out)
        self._bound = max(self._bound, found.percent)
        if found.point_m is not None and (self._feet_m is None or found.reached > self.reached):
            self.reached, self._feet_m = found.reached, self._feet_under(stance, found.point_m)

    def _feet_under(self, stance: Stance, point_m: FloatArray) -> FloatArray:
        """Return where on the site the feet are of a person whose field is read at a point of a stance."""
        x, y, z = site_boxes(stance.field, np.array([[*point_m, 0, 0, 0]]))[0, : Z + 1]
        low_m, high_m = stance.low_m, stance.high_m
        if self._site.terrain is not None and isinstance(stance.field, OnGround | OnUnknownGround):
            ((low_m, high_m),) = self._site.terrain.range_at([x, y])
        wanted_m = z - np.array(stance.field.levels_m)
        allowed_m = np.clip(wanted_m, low_m, high_m)
        return np.array([x, y, allowed_m[np.abs(allowed_m - wanted_m).argmin()]])


def _checked(region: shapely.Geometry) -> shapely.Geometry:
    if region.is_empty:
        raise InputError("the region to search is empty: give a point, a line or an area")
    return region

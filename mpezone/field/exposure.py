"""A site's percent of the limits at given points."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray
from mpezone.compiling import in_threads
from mpezone.errors import InputError
from mpezone.field.bounds import site_fields
from mpezone.field.emitters import site_emitters
from mpezone.field.kernel import point_kernel as kernel
from mpezone.field.kernel.packing import Layout, lay_out
from mpezone.field.sums import Sum, site_sums
from mpezone.site.model import BODY_HEIGHTS_M, Site
from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS, Tier

_PROBES_PER_TASK = 100_000
_FURTHEST_M = 1e8
_SHORTEST_WINDOW_MIN = 6.0


@dataclass(frozen=True, eq=False)
class Exposure:
    """Percent of each tier's limit at N points."""

    uncontrolled: FloatArray
    controlled: FloatArray
    _site: Site = field(repr=False)
    _points: FloatArray = field(repr=False)
    _heights: tuple[float, ...] = field(repr=False)
    _sums: list[Sum] = field(repr=False)
    _values: FloatArray = field(repr=False)  # (sums, N)

    def percent(self, tier: Tier) -> FloatArray:
        """``uncontrolled`` or ``controlled``, by name."""
        return self._values[self._rows(tier)].max(axis=0)

    def governing(self, tier: Tier) -> list[str]:
        """The name of the strictest standard at each point."""
        rows = self._rows(tier)
        return [self._sums[rows[row]].standard for row in self._values[rows].argmax(axis=0)]

    def averaging_min(self, tier: Tier) -> float:
        """The shortest averaging time in force."""
        return min(self._sums[row].averaging_min for row in self._rows(tier))

    def shares(self, tier: Tier) -> FloatArray:
        """(transmitters, N): the percent that each of ``site.transmitters`` adds."""
        parts = self.contributions(tier)
        return np.take_along_axis(parts, parts.sum(axis=1).argmax(axis=0)[None, None], axis=0)[0]

    def contributions(self, tier: Tier) -> FloatArray:
        """(K, transmitters, N): the percent is the highest of K sums, each linear in every transmitter's power."""
        sums = [self._sums[row] for row in self._rows(tier)]
        layout, count = lay_out(site_emitters(self._site)), len(self._site.transmitters)
        by_peak: dict[bool, list[FloatArray]] = {}
        for on_peak in {one.on_peak for one in sums}:
            groups = [(height,) for height in self._heights] if on_peak else [self._heights]
            by_peak[on_peak] = [_densities(layout, count, self._points, heights) for heights in groups]
        return np.array([one.factors[:, None] * density for one in sums for density in by_peak[one.on_peak]])

    def _rows(self, tier: Tier) -> list[int]:
        if tier not in TIERS:
            raise InputError(f"tier {tier!r} is unknown: use 'uncontrolled' or 'controlled'")
        return [row for row, one in enumerate(self._sums) if one.tier == tier]


def compute_exposure(site: Site, points: ArrayLike, *, standing: bool = False) -> Exposure:
    """Percent of both limits at (N, 3) points, in metres east and north of the origin and above the ground.

    With ``standing``, each point is where a person's feet are, and the site's averaging applies.
    """
    return exposure_at(site, points, standing=standing)


def exposure_at(
    site: Site, points: ArrayLike, *, standing: bool, inside: Building | None = None, at_place: bool = False
) -> Exposure:
    """As ``compute_exposure``, for people ``inside`` a building or ``at_place``s that the site names."""
    checked = _checked(points)
    heights = BODY_HEIGHTS_M if standing else (0.0,)
    sums = [one for tier in TIERS for one in site_sums(site, tier, indoors=at_place or inside is not None)]
    out = _evaluate(lay_out(site_emitters(site)), np.array([one.factors for one in sums]), checked, heights)
    values = np.array([out[:, row, int(one.on_peak)] for row, one in enumerate(sums)])
    uncontrolled, controlled = (values[[one.tier == tier for one in sums]].max(axis=0) for tier in TIERS)
    return Exposure(uncontrolled, controlled, site, checked, heights, sums, values)


def compute_density(site: Site, points: ArrayLike) -> FloatArray:
    """(transmitters, N) power density [W/m²], with reflection, averaged over the worst six minutes."""
    factors = [site.density_factor * one.power.time_factor(_SHORTEST_WINDOW_MIN) for one in site.transmitters]
    layout = lay_out(site_emitters(site))
    return np.reshape(factors, (-1, 1)) * _densities(layout, len(factors), _checked(points), (0.0,))


def upper_percent(
    site: Site, tier: Tier, centres: ArrayLike, half_sizes: ArrayLike, *, standing: bool = False
) -> FloatArray:
    """A percent that no point in each box exceeds."""
    middle = _checked(centres)
    boxes = np.hstack([middle, np.broadcast_to(np.abs(np.asarray(half_sizes, float)), middle.shape)])
    upper = np.zeros(len(boxes))
    for one in site_fields(site, tier, standing=standing):
        for level in one.levels_m:
            upper = np.maximum(upper, one.bound(boxes + np.array([0, 0, level, 0, 0, 0])).range[:, 1])
    return upper


def _checked(points: ArrayLike) -> FloatArray:
    try:
        array = np.array(points, float, order="C", ndmin=2)
    except (TypeError, ValueError) as error:
        raise InputError("points must be numbers, as rows of x, y and z in metres") from error
    if array.size == 0:
        return np.empty((0, 3))
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(f"points have the shape {array.shape}: give (N, 3), as rows of x, y and z in metres")
    if not (np.abs(array) <= _FURTHEST_M).all():
        raise InputError("a point is not a number, or lies far beyond the Earth: give metres from the site's origin")
    return array


def _evaluate(layout: Layout, factors: FloatArray, points: FloatArray, heights: tuple[float, ...]) -> FloatArray:
    """(N, sums, 2): the mean and the peak over the heights."""
    out, weights = np.empty((len(points), len(factors), 2)), layout.weights(factors)
    levels, step = np.array(heights, np.float32), _PROBES_PER_TASK // len(heights)

    def run(start: int) -> None:
        part = slice(start, start + step)
        kernel.sum_at_points(layout.packs, layout.choices, weights, points[part], levels, out[part])

    in_threads(run, range(0, len(points), step))
    return out


def _densities(layout: Layout, count: int, points: FloatArray, heights: tuple[float, ...]) -> FloatArray:
    """(transmitters, N) free-space density while transmitting, as the mean over the heights."""
    rows = [_evaluate(layout.only(index), np.ones((1, count)), points, heights)[:, 0, 0] for index in range(count)]
    return np.reshape(rows, (count, len(points)))

"""A site's percent of the limits at given points."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray
from mpezone.compiling import in_threads
from mpezone.constants import IMPEDANCE_OHM
from mpezone.errors import InputError
from mpezone.field.kernel.point_kernel import MEAN, PEAK
from mpezone.field.scene import Scene, site_scene
from mpezone.field.sums import Sum, site_sums
from mpezone.site.model import BODY_HEIGHTS_M, Site
from mpezone.site.structures import Building
from mpezone.standards.limit import TIERS, Tier

_PROBES_PER_TASK = 100_000  # tuned: fewer are not worth a thread
_FURTHEST_M = 1e8
_SHORTEST_WINDOW_MIN = 6.0  # cited: the shortest averaging time of any standard's table below 10 GHz


@dataclass(frozen=True, eq=False)
class Exposure:
    """The exposure at N points. ``uncontrolled`` and ``controlled`` are the percent of each tier's limit."""

    uncontrolled: FloatArray
    controlled: FloatArray
    _site: Site = field(repr=False)
    _scene: Scene = field(repr=False)
    _points: FloatArray = field(repr=False)
    _heights: tuple[float, ...] = field(repr=False)
    _sums: list[Sum] = field(repr=False)
    _values: FloatArray = field(repr=False)  # (sums, N)

    @cached_property
    def density_w_m2(self) -> FloatArray:
        """(N,): the power density of all transmitters together, over the worst six minutes.

        For a standing person it is the body's mean or its peak, as the governing public limit takes it.
        """
        site, rows = self._site, self._rows("uncontrolled")
        factors = [site.density_factor * each.power.time_factor(_SHORTEST_WINDOW_MIN) for each in site.transmitters]
        sums = [replace(self._sums[row], factors=np.array(factors, float)) for row in rows]
        densities = _sum_values(self._scene, sums, self._points, self._heights)
        return np.take_along_axis(densities, self._values[rows].argmax(axis=0)[None], axis=0)[0]

    @property
    def field_v_m(self) -> FloatArray:
        """(N,): the electric field of a plane wave with that power density."""
        return np.sqrt(self.density_w_m2 * IMPEDANCE_OHM)

    def percent(self, tier: Tier) -> FloatArray:
        """Return ``uncontrolled`` or ``controlled``, by name."""
        return self._values[self._rows(tier)].max(axis=0)

    def governing(self, tier: Tier) -> list[str]:
        """Return the name of the strictest standard at each point."""
        rows = self._rows(tier)
        return [self._sums[rows[row]].standard for row in self._values[rows].argmax(axis=0)]

    def averaging_min(self, tier: Tier) -> float:
        """Return the shortest averaging time in force [min]."""
        return min(self._sums[row].averaging_min for row in self._rows(tier))

    def shares(self, tier: Tier) -> FloatArray:
        """Return (transmitters, N): the percent that each of ``site.transmitters`` adds."""
        parts = self.contributions(tier)
        return np.take_along_axis(parts, parts.sum(axis=1).argmax(axis=0)[None, None], axis=0)[0]

    def contributions(self, tier: Tier) -> FloatArray:
        """Return (K, transmitters, N): the percent is the highest of K sums, each linear in every transmitter's power.

        With echoes it is only nearly linear, since the bands of one antenna share their paths. Each transmitter's
        level by itself is then scaled so that the sums still give the percent.
        """
        found = []
        for row in self._rows(tier):
            one = self._sums[row]
            if one.on_peak.all():
                densities = self._at_each_height
            elif one.on_peak.any():
                densities = np.where(one.on_peak[:, None], self._at_each_height, self._averaged)
            else:
                densities = self._averaged[None]
            parts = one.factors[:, None] * densities
            if self._scene.echoes is not None:
                parts *= self._values[row] / np.maximum(parts.sum(axis=1).max(axis=0), np.finfo(float).tiny)
            found.append(parts)
        return np.concatenate(found)

    @cached_property
    def _averaged(self) -> FloatArray:
        return self._densities(self._points, self._heights)

    @cached_property
    def _at_each_height(self) -> FloatArray:
        """(heights, transmitters, N)."""
        probes = np.concatenate([self._points + np.array([0, 0, height_m]) for height_m in self._heights])
        densities = self._densities(probes, (0.0,))
        return densities.reshape(len(densities), len(self._heights), len(self._points)).swapaxes(0, 1)

    def _densities(self, points_m: FloatArray, heights_m: tuple[float, ...]) -> FloatArray:
        """Return (transmitters, N): each one's density while it transmits [W/m²], as the mean over some heights."""
        alone = np.eye(len(self._site.transmitters))
        rows = [_levels(self._scene, factors[None], points_m, heights_m)[:, 0, MEAN] for factors in alone]
        return np.reshape(rows, (len(alone), len(points_m)))

    def _rows(self, tier: Tier) -> list[int]:
        if tier not in TIERS:
            raise InputError(f"tier {tier!r} is unknown: use 'uncontrolled' or 'controlled'")
        return [row for row, one in enumerate(self._sums) if one.tier == tier]


def compute_exposure(site: Site, points: ArrayLike, *, standing: bool = False) -> Exposure:
    """Compute the exposure at points in the open, with no building's loss.

    Parameters
    ----------
    site
        From ``load_site``.
    points
        (N, 3): metres east and north of the origin, and above the ground there.
    standing
        Whether each point is where a person's feet are, so that the site's averaging applies. Otherwise the value is
        the one at exactly that point.

    Returns
    -------
    Exposure
        The percent of both limits, the power density and the field strength, each of shape (N,).

    Raises
    ------
    InputError
        If the points are not rows of three finite numbers.
    """
    return exposure_at(site, points, standing=standing)


def exposure_at(site: Site, points: ArrayLike, *, standing: bool, inside: Building | None = None) -> Exposure:
    """Do what ``compute_exposure`` does. With ``inside``, that building's losses and any indoor limit apply."""
    points_m, scene = _checked(points), site_scene(site, inside=inside)
    heights_m = BODY_HEIGHTS_M if standing else (0.0,)
    sums = [one for tier in TIERS for one in site_sums(site, tier, indoors=inside is not None)]
    values = _sum_values(scene, sums, points_m, heights_m)
    uncontrolled, controlled = (values[[one.tier == tier for one in sums]].max(axis=0) for tier in TIERS)
    return Exposure(uncontrolled, controlled, site, scene, points_m, heights_m, sums, values)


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


def _sum_values(scene: Scene, sums: list[Sum], points_m: FloatArray, heights_m: tuple[float, ...]) -> FloatArray:
    """Return (sums, N): each sum's value for a body at some heights above each point."""
    parts = [one.parts() for one in sums]
    levels = _levels(scene, np.concatenate(parts), points_m, heights_m)
    values, first = np.empty((len(sums), len(points_m))), 0
    for row, (one, own) in enumerate(zip(sums, parts, strict=True)):
        if len(own) == 2:
            values[row] = levels[:, first, MEAN] + levels[:, first + 1, PEAK]
        else:
            values[row] = levels[:, first, PEAK if one.on_peak.all() else MEAN]
        first += len(own)
    return values


def _levels(scene: Scene, factors: FloatArray, points_m: FloatArray, heights_m: tuple[float, ...]) -> FloatArray:
    """Return (N, sums, 2): the ``MEAN`` and ``PEAK`` over some heights, for (sums, transmitters) factors."""
    if not len(scene.layout.packs) or not len(points_m):
        return np.zeros((len(points_m), len(factors), 2))
    weights = scene.layout.weights(factors)
    are_live, heights = scene.layout.are_live(weights), np.array(heights_m, np.float32)
    step = _PROBES_PER_TASK // len(heights_m)

    def run(start: int) -> FloatArray:
        return scene.levels(weights, are_live, points_m[start : start + step], heights)

    return np.concatenate(in_threads(run, range(0, len(points_m), step)))

"""The one form that every model takes: gain as a table over distance and direction.

In the antenna's frame, per watt of EIRP,

    S = Σₖ polar[distance, elevation, k] × around[azimuth, k] / (4π (r² + core²))

with linear interpolation between the nodes. Each k is a term. No entry is negative, so the greatest and least value
over any region follow from those of the factors. The zones' guarantee rests on that, and on nothing else in a model.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mpezone.antennas.sphere import AZIMUTHS_DEG as AZIMUTHS_DEG
from mpezone.arrays import Float32Array, FloatArray, IntArray

AZIMUTH_STEP_DEG = float(AZIMUTHS_DEG[1] - AZIMUTHS_DEG[0])
FAR_M = 1e7  # stands for infinity, the last distance of every table

_NEAREST_CORES = 1 / 100  # a model is evaluated this far out for the node at the centre
_ROUND = 1 - 1e-5  # a ring whose least value is this share of its greatest does not depend on azimuth
_ROUNDING = 1e-9

Values = TypeVar("Values", FloatArray, Float32Array)


class Grid(NamedTuple):
    """Where a table's nodes lie. Distances are evenly spaced in r / (r + scale), so that the last is infinity."""

    scale_m: float = 1.0
    core_m: float = 1e-6  # keeps the field finite at the antenna's centre
    distances: int = 2
    elevations: int = 361
    warp: float = 1.0  # above 1 the elevations crowd toward the poles, below 1 toward the horizon
    step_m: float = np.inf  # the model may jump here: this distance has two nodes, the near side's first
    axial: bool = False  # the upper pole is boresight, and azimuth turns about it

    @property
    def spans(self) -> int:
        """The number of intervals between distances. A step has no length, and does not count."""
        return self.distances - (2 if np.isfinite(self.step_m) else 1)

    def distances_m(self) -> FloatArray:
        """Return the distance of each node [m], from 0 to ``FAR_M``."""
        share = np.arange(self.spans) / self.spans
        nodes = np.append(self.scale_m * share / (1 - share), FAR_M)
        if np.isfinite(self.step_m):
            at = int(np.argmin(np.abs(nodes - self.step_m)))
            both_sides = nodes[at] * np.array([1 - _ROUNDING, 1 + _ROUNDING])
            nodes = np.concatenate([nodes[:at], both_sides, nodes[at + 1 :]])
        return nodes

    def model_distances_m(self) -> FloatArray:
        """Return where a model is evaluated for each node [m]: there, but never at the very centre."""
        return np.maximum(self.distances_m(), self.core_m * _NEAREST_CORES)

    def finite_distances_m(self) -> FloatArray:
        """Return ``model_distances_m`` without the last node, which holds the far field."""
        return self.model_distances_m()[:-1]

    def downward_deg(self) -> FloatArray:
        """Return the angle of each node below the horizon [°], from −90 to 90."""
        even = np.linspace(-np.pi / 2, np.pi / 2, self.elevations)
        return np.degrees(np.arctan2(self.warp * np.sin(even), np.cos(even)))


@dataclass(frozen=True, eq=False)
class Table:
    """Gain over the peak gain, in the form above. Tables are shared, so none is ever changed."""

    grid: Grid
    polar: Float32Array  # (distances, elevations, terms)
    around: Float32Array  # (azimuths, terms), at ``AZIMUTHS_DEG``

    @classmethod
    def of(cls, grid: Grid, polar: FloatArray | Float32Array, around: FloatArray | Float32Array) -> "Table":
        """Check a model's factors and make a table of them. One that does not depend on azimuth gets a single term.

        ``polar`` may lack the axis of distances, if it is the same at all of them.
        """
        if not all(factor.min() >= 0 and factor.max() < np.inf for factor in (polar, around)):  # NaN fails both
            raise ArithmeticError("a field model gave a negative or undefined value")
        shape = (grid.distances, grid.elevations, around.shape[1])
        table = cls(grid, np.broadcast_to(polar, shape).astype(np.float32, order="C"), around.astype(np.float32, "C"))
        return table.in_every_direction() if shape[2] > 1 and table._is_round() else table

    @cached_property
    def ceilings(self) -> list[float]:
        """The most that each term reaches."""
        return list((self._by_elevation.max(axis=0) * self.around.max(axis=0)).tolist())

    @cached_property
    def steepness(self) -> list[tuple[float, float]]:
        """For each term, a range of elevations outside which it is zero, in nodes above or below the middle one."""
        nodes = np.abs(np.arange(self.grid.elevations) - (self.grid.elevations - 1) / 2)
        in_use = [nodes[column > 0] if column.any() else nodes for column in self._by_elevation.T]
        return [(float(each.min()) - 1, float(each.max()) + 1) for each in in_use]

    @cached_property
    def _by_elevation(self) -> Float32Array:
        return self.polar.max(axis=0)

    def _is_round(self) -> bool:
        """Whether a sample of rings is level. A few are tried first, as most tables fail at once."""
        nodes, around = self.polar.reshape(-1, self.around.shape[1])[::7], self.around[::15].T
        samples = (some @ around for some in (nodes[::50], nodes))
        return all((rings.min(axis=1) >= rings.max(axis=1) * _ROUND).all() for rings in samples)

    def in_every_direction(self, only: Any = slice(None)) -> "Table":
        """Return a table of one term: the greatest value round each ring. It is zero but at the elevations ``only``."""
        around = np.array(list({row.tobytes(): row for row in self.around}.values()))  # each once
        worst = np.zeros(self.polar.shape[:2], np.float32)
        worst[:, only] = [(around @ ring.T).max(axis=0) for ring in self.polar[:, only]]
        return Table(self.grid, worst[..., None], np.ones((len(AZIMUTHS_DEG), 1), np.float32))

    def density(self, local_m: FloatArray) -> FloatArray:
        """Return power density [W/m² per watt of EIRP] at (N, 3) points in the table's frame: forward, right and up.

        This is the definition that the compiled kernels are tested against.
        """
        grid = self.grid
        forward, right, up = local_m.T
        across = np.hypot(forward, right)
        distance = np.hypot(across, up)
        row = grid.spans * distance / (distance + grid.scale_m) + np.where(distance >= grid.step_m, 1, 0)
        near, outward = _locate(row, grid.distances)
        column = (np.arctan2(-up, grid.warp * across) / np.pi + 0.5) * (grid.elevations - 1)
        above, downward = _locate(column, grid.elevations)
        bearing = (np.arctan2(right, forward) / (2 * np.pi) + 0.5) * (len(self.around) - 1)
        left, onward = _locate(bearing, len(self.around))

        inner = _between(self.polar[near, above], self.polar[near, above + 1], downward)
        outer = _between(self.polar[near + 1, above], self.polar[near + 1, above + 1], downward)
        around = _between(self.around[left], self.around[left + 1], onward)
        gain = (_between(inner, outer, outward) * around).sum(axis=1)
        return gain / (4 * np.pi * (distance**2 + grid.core_m**2))


def _locate(index: FloatArray, nodes: int) -> tuple[IntArray, FloatArray]:
    """Split fractional indices into the node before each, and the (N, 1) share of the way to the next."""
    whole = np.clip(index.astype(int), 0, nodes - 2)
    return whole, (index - whole)[:, None]


def _between(first: np.ndarray, second: np.ndarray, share: FloatArray) -> FloatArray:
    return first * (1 - share) + second * share


def polar_from_levels(grid: Grid, levels: FloatArray, far_gains: FloatArray) -> FloatArray:
    """Assemble a table's polar factor.

    Parameters
    ----------
    grid
        The table's nodes.
    levels
        Gain over distance squared [1/m²] at ``grid.finite_distances_m()``, of shape (terms, distances − 1, elevations).
    far_gains
        Gain at infinity, of shape (terms, elevations). Terms that it lacks exist only in the near field.

    Returns
    -------
    numpy.ndarray
        Of shape (distances, elevations, terms).
    """
    polar = np.zeros((grid.distances, grid.elevations, len(levels)))
    by_term = np.moveaxis(polar, 2, 0)
    np.multiply(levels, (grid.finite_distances_m() ** 2 + grid.core_m**2)[:, None], out=by_term[:, :-1])
    by_term[: len(far_gains), -1] = far_gains
    return polar


def running_maximum(values: Values, reach: int, *, is_ring: bool = False) -> Values:
    """Return the greatest value within ``reach`` nodes of each, along the first axis.

    A ring's last node repeats its first, as ``AZIMUTHS_DEG`` does.

    >>> running_maximum(np.array([0.0, 0, 0, 1, 0]), 1).tolist()
    [0.0, 0.0, 1.0, 1.0, 1.0]
    """
    indices = np.arange(-reach, len(values) + reach)
    padded = values[:-1].take(indices, axis=0, mode="wrap") if is_ring else values.take(indices, axis=0, mode="clip")
    length = 1  # each row of ``padded`` is the greatest of this many
    while length < 2 * reach + 1:
        step = min(length, 2 * reach + 1 - length)
        padded, length = np.maximum(padded[:-step], padded[step:]), length + step
    return padded


def sample_above(function: Callable[[FloatArray], FloatArray], nodes: FloatArray, knots: FloatArray) -> FloatArray:
    """Sample a function so that straight lines between the samples pass under it at none of its knots.

    Parameters
    ----------
    function
        Takes (N,) angles and returns (N,) values.
    nodes
        The table's rising angles.
    knots
        The angles of a pattern's own samples, where a peak may hide between two nodes.

    Returns
    -------
    numpy.ndarray
        The function at the nodes. The two nodes round a knot that would be missed are raised to its value.
    """
    values = function(nodes)
    knots = knots[(knots > nodes[0]) & (knots < nodes[-1])]
    before = np.searchsorted(nodes, knots) - 1
    share = (knots - nodes[before]) / (nodes[before + 1] - nodes[before])
    wanted = function(knots)
    is_missed = wanted > _between(values[before], values[before + 1], share) * (1 + _ROUNDING)
    for side in (before, before + 1):
        np.maximum.at(values, side, np.where(is_missed, wanted, 0))
    return values

"""The one form that every model takes: gain as a table over distance and direction.

In the antenna's frame, per watt of EIRP,

    S = Σₖ polar[distance, elevation, k] × around[azimuth, k] / (4π (r² + core²))

with linear interpolation between the nodes. No entry is negative, so the greatest and least value over any region
follow from those of the factors. The zones' guarantee rests on that.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpezone.arrays import Float32Array, FloatArray

AZIMUTHS_DEG = np.linspace(-180, 180, 721)
FAR_M = 1e7  # stands for infinity, the last distance of every table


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
        """The number of intervals between distances."""
        return self.distances - 1 - bool(np.isfinite(self.step_m))

    def distances_m(self) -> FloatArray:
        """The distance of each node."""
        share = np.arange(self.spans) / self.spans
        nodes = np.append(self.scale_m * share / (1 - share), FAR_M)
        if np.isfinite(self.step_m):
            at = int(np.argmin(np.abs(nodes - self.step_m)))
            nodes = np.concatenate([nodes[:at], nodes[at] * np.array([1 - 1e-9, 1 + 1e-9]), nodes[at + 1 :]])
        return nodes

    def downward_deg(self) -> FloatArray:
        """The angle of each node below the horizon, from −90 to 90."""
        even = np.linspace(-np.pi / 2, np.pi / 2, self.elevations)
        return np.degrees(np.arctan2(self.warp * np.sin(even), np.cos(even)))


@dataclass(frozen=True, eq=False)
class Table:
    """``polar`` is (distances, elevations, terms) and ``around`` is (azimuths, terms)."""

    grid: Grid
    polar: Float32Array
    around: Float32Array

    @classmethod
    def of(cls, grid: Grid, polar: FloatArray | Float32Array, around: FloatArray | Float32Array) -> "Table":
        """A table in its most compact form: one that does not depend on azimuth has a single term."""
        if not (np.isfinite(polar).all() and np.isfinite(around).all() and polar.min() >= 0 and around.min() >= 0):
            raise ArithmeticError("a field model gave a negative or undefined value")
        shape = (grid.distances, grid.elevations, around.shape[1])
        table = cls(grid, np.broadcast_to(polar, shape).astype(np.float32), around.astype(np.float32))
        rings = table.polar.reshape(-1, around.shape[1])[::7] @ table.around[::15].T
        if around.shape[1] > 1 and (rings.min(axis=1) >= rings.max(axis=1) * (1 - 1e-5)).all():
            return table.in_every_direction()
        return table

    def in_every_direction(self) -> "Table":
        """The greatest value round each ring of azimuths."""
        around = np.unique(self.around, axis=0).T
        worst = np.stack([(ring @ around).max(axis=1) for ring in self.polar])
        return Table(self.grid, worst[..., None], np.ones((len(AZIMUTHS_DEG), 1), np.float32))

    def density(self, local_m: FloatArray) -> FloatArray:
        """Power density [W/m² per watt of EIRP] at (N, 3) points in the table's frame: forward, right and up."""
        grid = self.grid
        forward, right, up = local_m.T
        across = np.hypot(forward, right)
        distance = np.hypot(across, up)
        near, outward = _locate(
            grid.spans * distance / (distance + grid.scale_m) + (distance >= grid.step_m), self.polar
        )
        tilt = np.arctan2(-up, grid.warp * across) / np.pi + 0.5
        above, downward = _locate(tilt * (grid.elevations - 1), self.polar[0])
        left, onward = _locate((np.arctan2(right, forward) / (2 * np.pi) + 0.5) * (len(self.around) - 1), self.around)

        inner = _between(self.polar[near, above], self.polar[near, above + 1], downward)
        outer = _between(self.polar[near + 1, above], self.polar[near + 1, above + 1], downward)
        around = _between(self.around[left], self.around[left + 1], onward)
        gain = (_between(inner, outer, outward) * around).sum(axis=1)
        return gain / (4 * np.pi * (distance**2 + grid.core_m**2))


def _locate(index: FloatArray, nodes: Float32Array) -> tuple[np.ndarray, FloatArray]:
    whole = np.clip(index.astype(int), 0, len(nodes) - 2)
    return whole, (index - whole)[:, None]


def _between(first: np.ndarray, second: np.ndarray, share: FloatArray) -> FloatArray:
    return first * (1 - share) + second * share


def sample_above(function: Callable[[FloatArray], FloatArray], nodes: FloatArray, knots: FloatArray) -> FloatArray:
    """``function`` at the nodes, raised where a straight line between them would pass under it at a knot."""
    values = function(nodes)
    knots = knots[(knots > nodes[0]) & (knots < nodes[-1])]
    before = np.searchsorted(nodes, knots) - 1
    share = (knots - nodes[before]) / (nodes[before + 1] - nodes[before])
    share = share.reshape(-1, *[1] * (values.ndim - 1))
    wanted = function(knots)
    missed = wanted > (values[before] * (1 - share) + values[before + 1] * share) * (1 + 1e-9)
    for side in (before, before + 1):
        np.maximum.at(values, side, np.where(missed, wanted, 0))
    return values

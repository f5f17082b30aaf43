"""The readable twin of the bound on one emitter over one box. docs/method/zone-search.md derives each step.

``level_bracket`` is ``kernel.ranges.find_rough_ranges`` with ``kernel.table_bounds.level_bounds``, and
``sloping_bracket`` is ``find_fine_ranges`` with ``sloping_bounds``. The kernel also allows for float32 rounding.
"""

from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.field.emitters import Emitter
from mpezone.field.kernel.table_bounds import LEVEL_FROM
from mpezone.field.models.table import Table


class Planes(NamedTuple):
    """Throughout a box, low + slopes · Δ ≤ density ≤ high + slopes · Δ, where Δ runs from its centre. In W/m²."""

    low: float
    high: float
    slopes: FloatArray


class _View(NamedTuple):
    """A box's centre in the cylinder coordinates of an emitter's table, with unit vectors in the site's frame."""

    across_m: float  # ρ, from the axis
    up_m: float  # along the axis
    azimuth: float  # [rad] from boresight
    radial: FloatArray
    sideways: FloatArray
    axial: FloatArray


def level_bracket(emitter: Emitter, centre_m: FloatArray, half_sizes_m: FloatArray) -> Planes:
    """Bracket an emitter's density over any box, from the extremes of each factor of each term."""
    table, grid, view = emitter.table, emitter.table.grid, _view(emitter, centre_m)
    radial_m, sideways_m, along_m = np.abs([view.radial, view.sideways, view.axial]) @ half_sizes_m

    across_m = np.array([max(view.across_m - radial_m, 0), np.hypot(view.across_m + radial_m, sideways_m)])
    distances_m = np.hypot(across_m, [max(abs(view.up_m) - along_m, 0), abs(view.up_m) + along_m])
    downward = np.arctan2([[-view.up_m - along_m], [-view.up_m + along_m]], grid.warp * across_m)
    swing = min(sideways_m / across_m[0], np.pi / 2) if across_m[0] > 0 else np.pi

    polar = _polar(table, _knots(_distance_nodes(table, distances_m)), _knots(_elevation_nodes(table, downward)))
    around = _around(table, _knots(_azimuth_nodes(table, view.azimuth + np.array([-swing, swing]))))
    strong, weak = emitter.peak_eirp_w / (4 * np.pi * (distances_m**2 + grid.core_m**2))
    low, high = polar.min(axis=(0, 1)) @ around.min(axis=0), polar.max(axis=(0, 1)) @ around.max(axis=0)
    return Planes(low * weak, high * strong, np.zeros(3))


def sloping_bracket(emitter: Emitter, centre_m: FloatArray, half_sizes_m: FloatArray) -> Planes:
    """Bracket an emitter's density over a box that is small beside its distance from the axis, on an even grid."""
    view = _view(emitter, centre_m)
    distance_m = np.hypot(view.across_m, view.up_m)
    outward = (view.across_m * view.radial + view.up_m * view.axial) / distance_m
    downward = (view.up_m * view.radial - view.across_m * view.axial) / distance_m
    gradients = np.array([outward, downward / distance_m, view.sideways / view.across_m])  # of r, elevation, azimuth

    # Curvature: each coordinate strays from its linear part by at most half its second derivative times the step².
    radial_m, sideways_m, outward_m = np.abs([view.radial, view.sideways, outward]) @ half_sizes_m
    least_across_m, least_distance_m, step_m2 = (
        view.across_m - radial_m,
        distance_m - outward_m,
        half_sizes_m @ half_sizes_m,
    )
    seconds = step_m2 / least_distance_m, step_m2 / (least_distance_m * least_across_m)
    bent = np.array([*seconds, (radial_m**2 + sideways_m**2) / least_across_m**2]) / 2
    half_widths = np.abs(gradients) @ half_sizes_m + bent

    middles = np.array([distance_m, np.arctan2(-view.up_m, view.across_m), view.azimuth])
    low, high, rises = _in_table(emitter.table, *(middles[:, None] + half_widths[:, None] * [-1, 1]))
    spare, scale = np.abs(rises) @ (bent / half_widths), emitter.peak_eirp_w / (4 * np.pi)
    return Planes(scale * (low - spare), scale * (high + spare), scale * (rises / half_widths) @ gradients)


def _in_table(
    table: Table, distances_m: FloatArray, downward: FloatArray, azimuths: FloatArray
) -> tuple[float, float, FloatArray]:
    """Return two planes over three ranges: their values in the middle, and their rise over half of each range."""
    grid = table.grid
    rings, elevations = _knots(_distance_nodes(table, distances_m)), _knots(_elevation_nodes(table, downward))
    bearings = _knots(_azimuth_nodes(table, azimuths))
    rings_m = grid.scale_m * rings / (grid.spans - rings)
    squares_m2 = rings_m**2 + grid.core_m**2
    terms = _polar(table, rings, elevations) / squares_m2[:, None, None]

    # Each term's azimuth factor is a chord, give or take its gaps.
    around = _around(table, bearings)
    middle, rise = (around[0] + around[-1]) / 2, (around[-1] - around[0]) / 2
    gaps = around - middle - _signed(bearings)[:, None] * rise

    # 1. At the middle azimuth, lay a plane through the four corners in distance and elevation.
    values = terms @ middle
    corners = values[[0, -1]][:, [0, -1]]
    centre, outward, down = (
        corners.mean(),
        (corners[1] - corners[0]).mean() / 2,
        (corners[:, 1] - corners[:, 0]).mean() / 2,
    )

    # 2. Widen it to hold every node in the ranges.
    off_plane = values - centre - outward * _signed(rings_m)[:, None] - down * _signed(elevations)
    below, above = off_plane.min(), off_plane.max()

    # 3. Between two rings the density bulges, and it leans to the farther value.
    start_m, end_m = distances_m + grid.scale_m
    stretch_m = (end_m - start_m) * end_m / start_m
    bulge = 1 + 0.75 * stretch_m**2 / squares_m2[0]
    raised = (bulge - 1) * (centre + abs(outward) + abs(down) + above)
    lean = (squares_m2[-1] * end_m / (squares_m2[0] * start_m) - 1) / 4 * (2 * abs(outward) + above - below)

    # 4. The chords' gaps, and the twist: the chords' rise multiplies terms that themselves vary.
    least, most = terms.min(axis=(0, 1)), terms.max(axis=(0, 1)) * bulge
    twist = (most - least) @ np.abs(rise) / 2
    low = centre + below - lean + most @ gaps.min(axis=0) - twist
    high = centre + above + lean + raised + most @ gaps.max(axis=0) + twist

    # 5. On a ridge or a cliff the planes lie far apart, and the sum's own extremes say more.
    lowest = values.min() + most @ (gaps.min(axis=0) - np.abs(rise))
    highest = values.max() * bulge + most @ (gaps.max(axis=0) + np.abs(rise))
    if high - low > LEVEL_FROM * (highest - lowest):
        return lowest, highest, np.zeros(3)
    return low, high, np.array([outward, down, (least + most) @ rise / 2])


def _view(emitter: Emitter, centre_m: FloatArray) -> _View:
    forward_axis, right_axis, up_axis = emitter.axes
    forward_m, right_m, up_m = emitter.axes @ (centre_m - emitter.origin_m)
    azimuth = np.arctan2(right_m, forward_m)
    radial = np.cos(azimuth) * forward_axis + np.sin(azimuth) * right_axis
    sideways = np.cos(azimuth) * right_axis - np.sin(azimuth) * forward_axis
    return _View(np.hypot(forward_m, right_m), up_m, azimuth, radial, sideways, up_axis)


def _distance_nodes(table: Table, distances_m: FloatArray) -> FloatArray:
    grid = table.grid
    return grid.spans * distances_m / (distances_m + grid.scale_m) + (distances_m >= grid.step_m)


def _elevation_nodes(table: Table, downward: FloatArray) -> FloatArray:
    return (downward / np.pi + 0.5) * (table.grid.elevations - 1)


def _azimuth_nodes(table: Table, azimuths: FloatArray) -> FloatArray:
    return (azimuths / (2 * np.pi) + 0.5) * (len(table.around) - 1)


def _knots(nodes: FloatArray) -> FloatArray:
    """Return the least and the greatest of some fractional nodes, with every whole node between them."""
    return np.array([nodes.min(), *np.arange(np.floor(nodes.min()) + 1, nodes.max()), nodes.max()])


def _signed(values: FloatArray) -> FloatArray:
    """Return rising values mapped onto −1 to 1."""
    return 2 * (values - values[0]) / (values[-1] - values[0]) - 1


def _polar(table: Table, rings: FloatArray, elevations: FloatArray) -> FloatArray:
    """Return (rings, elevations, terms)."""
    return _between(_between(table.polar, rings).swapaxes(0, 1), elevations).swapaxes(0, 1)


def _around(table: Table, bearings: FloatArray) -> FloatArray:
    """Return (bearings, terms), going on round the circle."""
    return _between(table.around, bearings % (len(table.around) - 1))


def _between(values: np.ndarray, nodes: FloatArray) -> FloatArray:
    """Return an array's rows at fractional nodes."""
    whole = np.clip(nodes.astype(int), 0, len(values) - 2)
    share = (nodes - whole).reshape(-1, *[1] * (values.ndim - 1))
    return values[whole] * (1 - share) + values[whole + 1] * share

"""The steps of a look-up in a pack, which the kernels for points and for boxes share.

A node is a position in a table, counted in entries. It is fractional between two entries.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array, FloatArray
from mpezone.compiling import inlined
from mpezone.field.kernel.lanes import load, spread

PI = f32(np.pi)
TINY = f32(1e-30)  # stands for zero in a divisor

RUN = 320  # probes in one pass. Tuned: 16 bodies of 20 heights, whose scratch rows stay in the first-level cache.
BLOCK = 8  # after its nodes, a table's row holds the greatest and then the least of each run of this many
TURN = 720  # azimuth nodes in a full turn
AZIMUTH_NODES = 2 * TURN + 1  # two turns, with boresight in the middle, so that no range of azimuths wraps
AZIMUTH_NODES_PER_RADIAN = f32(TURN / 2) / PI

PACK = np.dtype(
    [
        ("origin", "f8", (3,)),  # [m]
        ("axes", "f8", (3, 3)),  # the table's forward, right and up directions, as rows
        ("polar_address", "i8"),  # of the table over distance and elevation
        ("around_address", "i8"),  # of the table over azimuth
        # The rest are those of ``models.table.Grid``.
        ("distances", "i8"),
        ("elevations", "i8"),
        ("spans", "f4"),
        ("scale", "f4"),
        ("core", "f4"),
        ("warp", "f4"),
        ("step", "f4"),
        # Every term is zero outside this range of nodes above or below the middle elevation.
        ("flattest", "f4"),
        ("steepest", "f4"),
        ("ends_alternative", "i4"),  # whether this is the last pack of its alternative
    ],
    align=True,
)


def rows(*names: str, **parts: np.dtype) -> np.dtype:
    """Return the type of a scratch record: a float32 row of ``RUN`` for each name, and any other records as parts."""
    return np.dtype([*((name, "f4", (RUN,)) for name in names), *parts.items()], align=True)


# Each probe's centre, as an offset from the source, and its half sizes [m]. Points leave the half sizes at zero.
PROBES = rows("x", "y", "z", "half_x", "half_y", "half_z")


def _arctangent_series() -> tuple[Any, ...]:
    """Return arctan(t) / t as a polynomial in t² on [0, 1], to within float32 rounding."""
    fit = np.polynomial.Chebyshev.interpolate(lambda s: np.arctan(np.sqrt(s)) / np.sqrt(s), 7, domain=[0, 1])
    return tuple(f32(c) for c in fit.convert(kind=np.polynomial.Polynomial).coef)


_A0, _A1, _A2, _A3, _A4, _A5, _A6, _A7 = _arctangent_series()


@inlined
def angle(y: Any, x: Any) -> Any:
    """Return arctan2(y, x), in a form that the compiler can vectorise."""
    t = min(abs(x), abs(y)) / max(abs(x), abs(y), TINY)
    s = t * t
    turn = t * (_A0 + s * (_A1 + s * (_A2 + s * (_A3 + s * (_A4 + s * (_A5 + s * (_A6 + s * _A7)))))))
    turn = PI / f32(2) - turn if abs(y) > abs(x) else turn
    turn = PI - turn if x < 0 else turn
    return -turn if y < 0 else turn


@inlined
def distance_node(distance: Any, spans: Any, scale: Any, step: Any) -> Any:
    """Return the node of a distance [m]. The table has two nodes at its ``step``, so those beyond it are one up."""
    return spans * distance / (distance + scale) + (f32(1) if distance >= step else f32(0))


@inlined
def elevation_node(up: Any, across: Any, last: Any) -> Any:
    """Return the node of a direction: 0 straight up, and ``last`` straight down."""
    return (f32(0.5) - angle(up, across) * (f32(1) / PI)) * last


@inlined
def is_zero_between(pack: Any, top: Any, bottom: Any) -> bool:
    """Return whether all of a pack's terms are zero between two nodes of elevation."""
    middle = f32(pack.elevations - 1) / f32(2)
    least, most = max(top - middle, middle - bottom), max(middle - top, bottom - middle)
    return (most < pack.flattest) | (least > pack.steepest)


@inlined
def azimuth_node(right: Any, forward: Any) -> Any:
    """Return the node of a bearing from boresight, within half a turn of the table's middle."""
    return f32(TURN) + angle(right, forward) * AZIMUTH_NODES_PER_RADIAN


@inlined
def clipped(node: Any, last: Any) -> Any:
    """Hold a node just short of the last one, so that the node after it can always be read."""
    return min(max(node, f32(0)), last * f32(1 - 2e-7))


@inlined
def mix(first: Any, second: Any, share: Any) -> Any:
    """Return the lanes that lie a share of the way from the first to the second."""
    return first + (second - first) * spread(share)


@inlined
def at_node(table: Any, row_start: int, node: Any) -> Any:
    """Return every term of a table at a fractional node of one of its rows."""
    whole = np.int32(node)
    return mix(load(table, row_start + whole), load(table, row_start + whole + 1), node - f32(whole))


@inlined
def row_length(nodes: int) -> int:
    """Return the entries in a table's row: its nodes, and two for each block."""
    return nodes + 2 * (nodes // BLOCK)


@inlined
def polar_table(pack: Any) -> Any:
    """Return a pack's table over distance and elevation, for ``load``. It has a row for each distance."""
    return pack.polar_address, pack.distances * row_length(pack.elevations)


@inlined
def around_table(pack: Any) -> Any:
    """Return a pack's table over azimuth, for ``load``. It has one row."""
    return pack.around_address, row_length(AZIMUTH_NODES)


@inlined
def frame(pack: Any) -> Any:
    """Return a pack's forward, right and up directions, each as three numbers."""
    return vector(pack.axes[0]), vector(pack.axes[1]), vector(pack.axes[2])


@inlined
def vector(values: Any) -> Any:
    """Return three numbers of an array as a tuple, which the compiler keeps in registers."""
    return f32(values[0]), f32(values[1]), f32(values[2])


@inlined
def dot(first: Any, second: Any) -> Any:
    """Return the scalar product of two vectors."""
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@inlined
def half_extent(half_sizes: Any, direction: Any) -> Any:
    """Return the most that the scalar product with ``direction`` changes between a box's centre and its corners."""
    return half_sizes[0] * abs(direction[0]) + half_sizes[1] * abs(direction[1]) + half_sizes[2] * abs(direction[2])


@inlined
def centre_of(probes: Any, i: int) -> Any:
    """Return a probe's offset from the source [m]."""
    return probes.x[i], probes.y[i], probes.z[i]


@inlined
def half_sizes_of(probes: Any, i: int) -> Any:
    """Return a probe's half sizes [m]."""
    return probes.half_x[i], probes.half_y[i], probes.half_z[i]


@inlined
def place_centres(probes: Any, first: int, spot: FloatArray, origin: FloatArray, heights: Float32Array) -> None:
    """Put a probe at each height above a spot, from slot ``first`` on. Subtracting in float64 keeps far sites exact."""
    x, y, z = f32(spot[0] - origin[0]), f32(spot[1] - origin[1]), f32(spot[2] - origin[2])
    if len(heights) == 1:  # spares the set-up of a vector loop
        slot = np.uint64(first)  # an unsigned index spares the test for a negative one
        probes.x[slot], probes.y[slot], probes.z[slot] = x, y, z + heights[0]
        return
    for level in range(len(heights)):
        slot = np.uint64(first + level)
        probes.x[slot], probes.y[slot], probes.z[slot] = x, y, z + heights[level]

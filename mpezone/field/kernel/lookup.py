"""What the two compiled kernels share: the packs of tables, and the steps of a look-up in one.

A pack is up to 16 terms that share a frame and a grid. The packs of a case add up. A choice is one or more cases,
of which the worst holds at each point. The choices add up.

A kernel places a run of probes in a pack's frame, in a loop that the compiler vectorises, and then looks them up.
Both steps work in one scratch array, whose rows start at fixed offsets.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array, FloatArray
from mpezone.compiling import inlined
from mpezone.field.kernel.lanes import load, spread

BLOCK = 8  # after its nodes, a row holds the greatest and then the least of each run of this many
TURN = 720  # azimuth nodes in a full turn; a row of them covers two turns, so that no range wraps
PACK = np.dtype(
    [
        ("origin", "f8", (3,)),
        ("axes", "f8", (3, 3)),
        ("polar", "i8"),  # addresses of the two tables
        ("around", "i8"),
        ("distances", "i8"),
        ("elevations", "i8"),
        ("spans", "f4"),
        ("scale", "f4"),
        ("core", "f4"),
        ("warp", "f4"),
        ("step", "f4"),
        ("ends_case", "i4"),
    ],
    align=True,
)

RUN = 320  # probes in one pass: their scratch rows stay in the first-level cache
X, Y, Z = range(0, 3 * RUN, RUN)  # the first rows of the scratch array: each probe's offset from the antenna
PI = f32(np.pi)
TINY = f32(1e-30)


def _arctangent_series() -> tuple[Any, ...]:
    """arctan(t) / t as a polynomial in t² on [0, 1], to within float32 rounding."""
    fit = np.polynomial.Chebyshev.interpolate(lambda s: np.arctan(np.sqrt(s)) / np.sqrt(s), 7, domain=[0, 1])
    return tuple(f32(c) for c in fit.convert(kind=np.polynomial.Polynomial).coef)


_A0, _A1, _A2, _A3, _A4, _A5, _A6, _A7 = _arctangent_series()


@inlined
def angle(y: Any, x: Any) -> Any:
    t = min(abs(x), abs(y)) / max(abs(x), abs(y), TINY)
    s = t * t
    turn = t * (_A0 + s * (_A1 + s * (_A2 + s * (_A3 + s * (_A4 + s * (_A5 + s * (_A6 + s * _A7)))))))
    turn = PI / f32(2) - turn if abs(y) > abs(x) else turn
    turn = PI - turn if x < 0 else turn
    return -turn if y < 0 else turn


@inlined
def distance_node(distance: Any, spans: Any, scale: Any, step: Any) -> Any:
    return spans * distance / (distance + scale) + (f32(1) if distance >= step else f32(0))


@inlined
def elevation_node(up: Any, across: Any, last: Any) -> Any:
    return (f32(0.5) - angle(up, across) * (f32(1) / PI)) * last


@inlined
def inside(node: Any, last: Any) -> Any:
    """Held just short of the last node, so that the node after it can always be read."""
    return min(max(node, f32(0)), last * f32(1 - 2e-7))


@inlined
def mix(first: Any, second: Any, share: Any) -> Any:
    return first + (second - first) * spread(share)


@inlined
def at_node(address: int, row: int, node: Any) -> Any:
    whole = np.int32(node)
    return mix(load(address, row + whole), load(address, row + whole + 1), node - f32(whole))


@inlined
def row_length(nodes: int) -> int:
    return nodes + 2 * (nodes // BLOCK)


@inlined
def place_item(
    pack: Any, scratch: Float32Array, slot: int, centres: FloatArray, item: int, heights: Float32Array
) -> None:
    x, y = f32(centres[item, 0] - pack.origin[0]), f32(centres[item, 1] - pack.origin[1])
    z = f32(centres[item, 2] - pack.origin[2])
    if len(heights) == 1:  # spares the set-up of a vector loop
        at = np.uint64(slot)
        scratch[np.uint64(X) + at], scratch[np.uint64(Y) + at] = x, y
        scratch[np.uint64(Z) + at] = z + heights[0]
        return
    for level in range(len(heights)):
        at = np.uint64(slot + level)
        scratch[np.uint64(X) + at], scratch[np.uint64(Y) + at] = x, y
        scratch[np.uint64(Z) + at] = z + heights[level]


@inlined
def frame(pack: Any) -> Any:
    """The table's forward, right and up directions, as nine numbers."""
    axes = pack.axes
    return (
        f32(axes[0, 0]), f32(axes[0, 1]), f32(axes[0, 2]),
        f32(axes[1, 0]), f32(axes[1, 1]), f32(axes[1, 2]),
        f32(axes[2, 0]), f32(axes[2, 1]), f32(axes[2, 2]),
    )  # fmt: skip

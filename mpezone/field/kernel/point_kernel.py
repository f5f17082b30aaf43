"""The compiled sum of a site's tables at points.

``Table.density`` is the readable form of the same look-up, and a test holds the two together.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array, FloatArray
from mpezone.compiling import compiled
from mpezone.field.kernel.lanes import load, total
from mpezone.field.kernel.lookup import (
    PI,
    RUN,
    TURN,
    X,
    Y,
    Z,
    angle,
    at_node,
    distance_node,
    elevation_node,
    frame,
    inside,
    mix,
    place_item,
    row_length,
)

_NEAR, _TOP, _LEFT, _STRONG, _SCRATCH = range(3 * RUN, 8 * RUN, RUN)


@compiled
def _place_points(pack: Any, scratch: Float32Array, count: int) -> None:
    spans, scale, step, warp, core = pack.spans, pack.scale, pack.step, pack.warp, pack.core
    distances, elevations = f32(pack.distances - 1), f32(pack.elevations - 1)
    xx, xy, xz, yx, yy, yz, zx, zy, zz = frame(pack)
    for i in range(min(count, RUN)):
        x, y, z = scratch[X + i], scratch[Y + i], scratch[Z + i]
        forward, right, up = xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z
        flat = forward * forward + right * right
        squared = flat + up * up
        scratch[_NEAR + i] = inside(distance_node(np.sqrt(squared), spans, scale, step), distances)
        scratch[_TOP + i] = inside(elevation_node(up, warp * np.sqrt(flat), elevations), elevations)
        scratch[_LEFT + i] = f32(TURN) + angle(right, forward) * (f32(TURN / 2) / PI)
        scratch[_STRONG + i] = f32(1) / (squared + core * core)


@compiled
def sum_at_points(
    packs: Any, choices: Any, weights: Float32Array, points: FloatArray, heights: Float32Array, out: FloatArray
) -> None:
    """Fill ``out`` (points, sums, 2) with the mean and the peak over the heights above each point.

    ``weights`` is (packs, sums, WIDTH); ``choices`` holds the first pack of each choice, and the number of packs.
    """
    sums, levels = weights.shape[1], len(heights)
    scratch = np.empty(_SCRATCH, f32)
    case, worst, whole = np.zeros((sums, RUN), f32), np.zeros((sums, RUN), f32), np.zeros((sums, RUN))
    weighting = np.int64(weights.ctypes.data)
    for first in range(0, len(points), RUN // levels):
        items = min(RUN // levels, len(points) - first)
        count = items * levels
        for choice in range(len(choices) - 1):
            for index in range(choices[choice], choices[choice + 1]):
                pack = packs[index]
                for item in range(items):
                    place_item(pack, scratch, item * levels, points, first + item, heights)
                _place_points(pack, scratch, count)
                polar, around, length = pack.polar, pack.around, row_length(pack.elevations)
                for i in range(count):
                    ring = np.int32(scratch[_NEAR + i])
                    inner = at_node(polar, ring * length, scratch[_TOP + i])
                    outer = at_node(polar, (ring + 1) * length, scratch[_TOP + i])
                    gain = mix(inner, outer, scratch[_NEAR + i] - f32(ring)) * at_node(around, 0, scratch[_LEFT + i])
                    for s in range(sums):
                        case[s, i] += total(gain * load(weighting, index * sums + s)) * scratch[_STRONG + i]
                if pack.ends_case:
                    for s in range(sums):
                        for i in range(count):
                            worst[s, i], case[s, i] = max(worst[s, i], case[s, i]), 0
            for s in range(sums):
                for i in range(count):
                    whole[s, i], worst[s, i] = whole[s, i] + worst[s, i], 0
        for s in range(sums):
            for item in range(items):
                mean = peak = 0.0
                for i in range(item * levels, (item + 1) * levels):
                    mean, peak, whole[s, i] = mean + whole[s, i], max(peak, whole[s, i]), 0
                out[first + item, s, 0], out[first + item, s, 1] = mean / levels, peak

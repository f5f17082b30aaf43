"""Bounds on a pack's weighted sum of terms over ranges of nodes.

The tables are linear between their nodes and never negative, so all that happens inside a range follows from the nodes
in it and at its ends. docs/method/zone-search.md derives each allowance, under the name that it has here.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.compiling import inlined
from mpezone.field.kernel.lanes import greater, lesser, load, spread, total
from mpezone.field.kernel.lookup import AZIMUTH_NODES, BLOCK, around_table, at_node, mix, polar_table, row_length

LEVEL_FROM = f32(0.6)  # tuned for speed: planes further apart than this share of the sum's range are given up
_THIN_IN_DISTANCE = f32(0.1)  # [nodes] tuned for speed: a thinner box is small enough to need a close bound


@inlined
def level_bounds(pack: Any, weights: Any, ranges: Any, i: int) -> Any:
    """Return the least and the most of the sum over a rough box, from the extremes of each factor of each term."""
    near, far, left, right = ranges.near[i], ranges.far[i], ranges.left[i], ranges.right[i]
    around = around_table(pack)
    least, most = _polar_extremes(polar_table(pack), pack.elevations, near, far, ranges.top[i], ranges.bottom[i])
    least_around, most_around = _row_extremes(around, 0, AZIMUTH_NODES, left, right)
    low, high = total(least * least_around * weights), total(most * most_around * weights)

    # Beside the axis a box spans many azimuths however small it is. Terms that peak on different bearings must not be
    # added there, or the bound would never close in. So each bearing is summed by itself.
    first, last = np.int64(left), np.int64(right) + 1
    if last - first > BLOCK and far - near < _THIN_IN_DISTANCE and total(most * least_around * weights) < high:
        high = f32(0)
        for node in range(first, last + 1):
            high = max(high, total(most * weights * load(around, node)))
    return low * ranges.weak[i], high * ranges.strong[i]


@inlined
def sloping_bounds(pack: Any, weights: Any, ranges: Any, i: int) -> Any:
    """Bracket the sum over a fine box, in the table's own coordinates.

    Returns the two planes' values at the middle of the ranges, and their rise over half the range of distance
    (outward), of elevation (downward) and of azimuth (onward).
    """
    polar, length = polar_table(pack), row_length(pack.elevations)
    near, far, top, bottom = ranges.near[i], ranges.far[i], ranges.top[i], ranges.bottom[i]
    start, end, strong, weak = ranges.start[i], ranges.end[i], ranges.strong[i], ranges.weak[i]
    around, rise, below, above = _chord(around_table(pack), ranges.left[i], ranges.right[i])
    around, first_ring, last_ring = around * weights, np.int64(near), np.int64(far)

    # 1. At the middle azimuth, lay a plane through the four corners in distance and elevation.
    near_top, near_bottom = _ends(polar, length, first_ring, near - f32(first_ring), strong, top, bottom)
    far_top, far_bottom = _ends(polar, length, last_ring, far - f32(last_ring), weak, top, bottom)
    least = lesser(lesser(near_top, near_bottom), lesser(far_top, far_bottom))  # of each term, over the box
    most = greater(greater(near_top, near_bottom), greater(far_top, far_bottom))
    quarter = around * spread(f32(0.25))
    centre = total((near_top + near_bottom + far_top + far_bottom) * quarter)
    outward = total((far_top + far_bottom - near_top - near_bottom) * quarter)
    downward = total((near_bottom + far_bottom - near_top - far_top) * quarter)
    cross = total((near_top + far_bottom - near_bottom - far_top) * quarter)  # how far the corners are off it
    low, high = -abs(cross), abs(cross)
    lowest = centre + min(cross - abs(outward + downward), -cross - abs(outward - downward))  # of the sum itself
    highest = centre + max(cross + abs(outward + downward), -cross + abs(outward - downward))

    # 2. Widen it to hold every node in the ranges: on the two end distances, and on each ring between them.
    if last_ring > first_ring or np.int64(bottom) > np.int64(top):
        for step in range(first_ring, last_ring + 2):
            ring = last_ring if step > last_ring else step
            if step == first_ring:
                share, falloff, plane = near - f32(first_ring), strong, centre - outward
            elif step > last_ring:
                share, falloff, plane = far - f32(last_ring), weak, centre + outward
            else:
                distance = pack.scale * f32(ring) / (pack.spans - f32(ring))
                share, falloff = f32(0), f32(1) / (distance * distance + pack.core * pack.core)
                along = min(max((distance + distance - start - end) / (end - start), f32(-1)), f32(1))
                plane = centre + outward * along
                at_top, at_bottom = _ends(polar, length, ring, share, falloff, top, bottom)
                least, most = lesser(least, lesser(at_top, at_bottom)), greater(most, greater(at_top, at_bottom))
                top_sum, bottom_sum = total(at_top * around), total(at_bottom * around)
                lowest, highest = min(lowest, top_sum, bottom_sum), max(highest, top_sum, bottom_sum)
                top_gap, bottom_gap = top_sum - plane + downward, bottom_sum - plane - downward
                low, high = min(low, top_gap, bottom_gap), max(high, top_gap, bottom_gap)
            for node in range(np.int64(top) + 1, np.int64(bottom) + 1):
                terms = mix(load(polar, ring * length + node), load(polar, (ring + 1) * length + node), share)
                terms = terms * spread(falloff)
                least, most = lesser(least, terms), greater(most, terms)
                down = (f32(node) - top) / (bottom - top) * f32(2) - f32(1)
                whole = total(terms * around)
                lowest, highest = min(lowest, whole), max(highest, whole)
                gap = whole - plane - downward * down
                low, high = min(low, gap), max(high, gap)

    # 3. Between two rings the density is not linear in distance: it bulges, and it leans to the farther value.
    bulge = ranges.bulge[i]
    raised = (bulge - f32(1)) * (centre + abs(outward) + abs(downward) + high)
    lean = (strong * (end + pack.scale) / (weak * (start + pack.scale)) - f32(1)) / f32(4)
    lean *= f32(2) * abs(outward) + high - low

    # 4. The azimuth factors stray below and above their chords, and the chords' rise multiplies terms that vary.
    least, most = least * weights, most * weights * spread(bulge)
    swing = greater(rise, spread(f32(0)) - rise)
    twist = (most - least) * swing * spread(f32(0.5))
    onward = total((least + most) * rise) / f32(2)
    low = centre + low - lean + total(most * below - twist)
    high = centre + high + lean + raised + total(most * above + twist)

    # 5. On a ridge or a cliff the planes lie far apart, and the sum's own extremes say more.
    lowest, highest = lowest + total(most * (below - swing)), highest * bulge + total(most * (above + swing))
    if high - low > LEVEL_FROM * (highest - lowest):
        return lowest, highest, f32(0), f32(0), f32(0)
    return low, high, outward, downward, onward


@inlined
def _row_extremes(table: Any, row_start: int, nodes: int, start: Any, end: Any) -> Any:
    """Return each term's least and greatest between two fractional nodes of a row, skipping through whole blocks."""
    first, last = at_node(table, row_start, start), at_node(table, row_start, end)
    low, high = lesser(first, last), greater(first, last)
    first_node, last_node = np.int64(start) + 1, np.int64(end)
    # A node may be read twice. That costs less than loops of varying length do, whose end the processor cannot foresee.
    if last_node >= first_node:
        for step in range(BLOCK):
            value = load(table, row_start + min(first_node + step, last_node))
            low, high = lesser(low, value), greater(high, value)
    if last_node >= first_node + BLOCK:
        for step in range(BLOCK):
            value = load(table, row_start + last_node - step)
            low, high = lesser(low, value), greater(high, value)
        for block in range(first_node // BLOCK + 1, last_node // BLOCK):
            low = lesser(low, load(table, row_start + nodes + nodes // BLOCK + block))
            high = greater(high, load(table, row_start + nodes + block))
    return low, high


@inlined
def _polar_extremes(polar: Any, elevations: int, near: Any, far: Any, top: Any, bottom: Any) -> Any:
    """Return each term's least and greatest over a range of distances and a range of elevations."""
    ring, last_ring, length = np.int64(near), np.int64(far), row_length(elevations)
    inner_low, inner_high = _row_extremes(polar, ring * length, elevations, top, bottom)
    outer_low, outer_high = _row_extremes(polar, (ring + 1) * length, elevations, top, bottom)
    low, high = mix(inner_low, outer_low, near - f32(ring)), mix(inner_high, outer_high, near - f32(ring))
    while ring < last_ring:
        ring += 1
        inner_low, inner_high = outer_low, outer_high
        low, high = lesser(low, inner_low), greater(high, inner_high)
        outer_low, outer_high = _row_extremes(polar, (ring + 1) * length, elevations, top, bottom)
    low = lesser(low, mix(inner_low, outer_low, far - f32(ring)))
    return low, greater(high, mix(inner_high, outer_high, far - f32(ring)))


@inlined
def _chord(around: Any, left: Any, right: Any) -> Any:
    """Return each term's azimuth factor as a chord: its middle, half its rise, and the gaps below and above it."""
    first, last = at_node(around, 0, left), at_node(around, 0, right)
    middle, rise = (first + last) * spread(f32(0.5)), (last - first) * spread(f32(0.5))
    below = above = spread(f32(0))
    for node in range(np.int64(left) + 1, np.int64(right) + 1):
        gap = load(around, node) - mix(first, last, (f32(node) - left) / (right - left))
        below, above = lesser(below, gap), greater(above, gap)
    return middle, rise, below, above


@inlined
def _ends(polar: Any, length: int, ring: int, share: Any, falloff: Any, top: Any, bottom: Any) -> Any:
    """Return each term's density at the top and bottom elevations, a ``share`` of the way from a ring to the next."""
    row, inner, outer = ring * length, spread((f32(1) - share) * falloff), spread(share * falloff)
    return (
        at_node(polar, row, top) * inner + at_node(polar, row + length, top) * outer,
        at_node(polar, row, bottom) * inner + at_node(polar, row + length, bottom) * outer,
    )

"""The compiled bounds on the sum of a site's tables over boxes. The zones' guarantee rests on them.

A bound is a sloping band: over a box, the field lies between low + g·Δ and high + g·Δ, where Δ runs from the box's
centre. Bands add up with their slopes, so where one antenna's field rises as another's falls, nothing is lost. A
band's width shrinks with the square of the box's size.

A box that is large, close to an antenna's axis or in a dish's table gets a level band from the extremes of each term.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array, FloatArray
from mpezone.compiling import compiled, inlined
from mpezone.field.kernel.lanes import WIDTH, greater, lesser, load, spread, total
from mpezone.field.kernel.lookup import (
    BLOCK,
    PI,
    RUN,
    TINY,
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

BAND = 5  # low, high and the three slopes

# Rows of the scratch array. NEAR to RIGHT are ranges of nodes; STRONG and WEAK are 1/r² at the two distances.
_HALF_X, _HALF_Y, _HALF_Z = range(3 * RUN, 6 * RUN, RUN)
_NEAR, _FAR, _TOP, _BOTTOM, _LEFT, _RIGHT, _STRONG, _WEAK = range(6 * RUN, 14 * RUN, RUN)
_ROUGH = 8 * RUN  # from those rows to their rough versions
_START, _END, _BULGE = range(22 * RUN, 25 * RUN, RUN)
_LOW, _HIGH, _OUTWARD, _DOWNWARD, _ONWARD = range(25 * RUN, 30 * RUN, RUN)
_PER_OUTWARD, _PER_DOWNWARD, _PER_ONWARD, _BENT_OUTWARD, _BENT_DOWNWARD, _BENT_ONWARD = range(30 * RUN, 36 * RUN, RUN)
_CASE, _WORST, _SCRATCH = range(36 * RUN, (36 + 3 * BAND) * RUN, BAND * RUN)

_ALL = ~np.uint64(0)
_FEW_NODES = f32(40)  # a box that covers more of a table is bounded roughly, which is faster
_SMALL_RINGS = f32(0.1)
_MOST_BULGE = f32(1.05)
_ROUNDING = 2e-5  # relative allowance on a bound, for float32 sums
_NODE_ROUNDING = f32(1e-3)  # allowance on a range of nodes, for float32 angles


@compiled
def _place(pack: Any, scratch: Float32Array, count: int) -> int:
    """Each box's ranges of distance, elevation and azimuth, and how far each is from linear. Counts the rough ones.

    The second derivatives of those three are at most 1/r, 1/(r ρ) and 1/ρ², where ρ is the distance from the axis.
    """
    spans, scale, core, rough = pack.spans, pack.scale, pack.core, 0
    distances, elevations = f32(pack.distances - 1), f32(pack.elevations - 1)
    is_plain = pack.warp == 1 and pack.distances == pack.spans + 1
    xx, xy, xz, yx, yy, yz, zx, zy, zz = frame(pack)
    for i in range(min(count, RUN)):
        x, y, z = scratch[X + i], scratch[Y + i], scratch[Z + i]
        hx, hy, hz = scratch[_HALF_X + i], scratch[_HALF_Y + i], scratch[_HALF_Z + i]
        forward, right, up = xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z
        across = max(np.sqrt(forward * forward + right * right), f32(1e-9))
        distance = np.sqrt(across * across + up * up)
        c, s, cos, sin = forward / across, right / across, across / distance, up / distance
        ox, oy, oz = c * xx + s * yx, c * xy + s * yy, c * xz + s * yz

        # The box's half extents away from the axis, round it, away from the centre, and in elevation.
        radial = hx * abs(ox) + hy * abs(oy) + hz * abs(oz)
        sideways = hx * abs(c * yx - s * xx) + hy * abs(c * yy - s * xy) + hz * abs(c * yz - s * xz)
        outward = (hx * abs(x) + hy * abs(y) + hz * abs(z)) / distance
        upward = hx * abs(cos * zx - sin * ox) + hy * abs(cos * zy - sin * oy) + hz * abs(cos * zz - sin * oz)
        is_clear = (radial < across / f32(4)) & (outward < distance / f32(4))
        inner, nearest = max(across - radial, across / f32(2)), max(distance - outward, distance / f32(2))

        size = (hx * hx + hy * hy + hz * hz) / f32(2)
        bent_outward = size / nearest + distance * f32(1e-6)
        bent_downward = size / (nearest * inner) * (elevations / PI) + _NODE_ROUNDING
        bent_onward = (radial * radial + sideways * sideways) / (inner * inner) * (f32(TURN / 4) / PI) + _NODE_ROUNDING
        deep = outward + bent_outward
        tall = upward / distance * (elevations / PI) + bent_downward
        wide = sideways / across * (f32(TURN / 2) / PI) + bent_onward

        start, end = distance - deep, distance + deep
        near, far = spans * start / (start + scale), spans * end / (end + scale)
        level, middle = elevation_node(up, across, elevations), f32(TURN) + angle(right, forward) * (f32(TURN / 2) / PI)
        strong = f32(1) / (start * start + core * core)
        scratch[_START + i], scratch[_END + i], scratch[_NEAR + i], scratch[_FAR + i] = start, end, near, max(near, far)
        scratch[_TOP + i], scratch[_BOTTOM + i] = level - tall, level + tall
        scratch[_LEFT + i], scratch[_RIGHT + i] = middle - wide, middle + wide
        scratch[_STRONG + i], scratch[_WEAK + i] = strong, f32(1) / (end * end + core * core)

        # Between two distances the density can bulge above its values at both, by the curvature of r² over the nodes.
        stretch = (end - start) * (end + scale) / (start + scale)
        bulge = f32(1) + f32(0.75) * stretch * stretch * strong
        is_inside = (start > 0) & (far < distances * f32(1 - 1e-6)) & (level > tall) & (level + tall < elevations)
        is_small = (f32(2) * (tall * (far - near + f32(1)) + wide) < _FEW_NODES) & (bulge < _MOST_BULGE)
        is_fine = is_plain & is_clear & is_inside & is_small
        scratch[_BULGE + i] = bulge if is_fine else f32(0)
        scratch[_PER_OUTWARD + i] = f32(1) / (deep * distance) if is_fine else f32(0)
        scratch[_PER_DOWNWARD + i] = (elevations / PI) / (tall * distance) if is_fine else f32(0)
        scratch[_PER_ONWARD + i] = (f32(TURN / 2) / PI) / (wide * across) if is_fine else f32(0)
        scratch[_BENT_OUTWARD + i] = bent_outward / deep if is_fine else f32(0)
        scratch[_BENT_DOWNWARD + i] = bent_downward / tall if is_fine else f32(0)
        scratch[_BENT_ONWARD + i] = bent_onward / wide if is_fine else f32(0)
        rough += not is_fine
    return rough


@compiled
def _place_roughly(pack: Any, scratch: Float32Array, count: int) -> None:
    """The ranges of distance, elevation and azimuth that hold each box, however large or close it is."""
    spans, scale, step, warp, core = pack.spans, pack.scale, pack.step, pack.warp, pack.core
    distances, elevations = f32(pack.distances - 1), f32(pack.elevations - 1)
    xx, xy, xz, yx, yy, yz, zx, zy, zz = frame(pack)
    for i in range(min(count, RUN)):
        x, y, z = scratch[X + i], scratch[Y + i], scratch[Z + i]
        hx, hy, hz = scratch[_HALF_X + i], scratch[_HALF_Y + i], scratch[_HALF_Z + i]
        forward, right, up = xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z
        across = np.sqrt(forward * forward + right * right)
        on_axis = across < f32(1e-12)
        c = f32(1) if on_axis else forward / across
        s = f32(0) if on_axis else right / across

        # The box's half extents away from the antenna's axis, round it and along it.
        radial = hx * abs(c * xx + s * yx) + hy * abs(c * xy + s * yy) + hz * abs(c * xz + s * yz)
        sideways = hx * abs(c * yx - s * xx) + hy * abs(c * yy - s * xy) + hz * abs(c * yz - s * xz)
        along = hx * abs(zx) + hy * abs(zy) + hz * abs(zz)

        inner = max(across - radial, f32(0))
        outer = np.sqrt((across + radial) * (across + radial) + sideways * sideways)
        closest, farthest = max(abs(up) - along, f32(0)), abs(up) + along
        nearest, furthest = inner * inner + closest * closest, outer * outer + farthest * farthest
        start, end = np.sqrt(nearest), np.sqrt(furthest)
        near, far = distance_node(start, spans, scale, step), distance_node(end, spans, scale, step)
        scratch[_ROUGH + _NEAR + i], scratch[_ROUGH + _FAR + i] = (
            inside(near, distances),
            inside(max(near, far), distances),
        )
        scratch[_ROUGH + _STRONG + i] = f32(1) / (nearest + core * core)
        scratch[_ROUGH + _WEAK + i] = f32(1) / (furthest + core * core)

        high, low = up + along, up - along
        top = elevation_node(high, warp * (inner if high > 0 else outer), elevations)
        bottom = elevation_node(low, warp * (inner if low < 0 else outer), elevations)
        scratch[_ROUGH + _TOP + i] = inside(top - _NODE_ROUNDING, elevations)
        scratch[_ROUGH + _BOTTOM + i] = inside(bottom + _NODE_ROUNDING, elevations)

        middle = f32(TURN) + angle(right, forward) * (f32(TURN / 2) / PI)
        swing = min(sideways / max(inner, TINY), PI / f32(2)) if inner > 0 else PI
        swing = swing * (f32(TURN / 2) / PI) + _NODE_ROUNDING
        scratch[_ROUGH + _LEFT + i] = inside(middle - swing, f32(2 * TURN))
        scratch[_ROUGH + _RIGHT + i] = inside(middle + swing, f32(2 * TURN))


@inlined
def _range(address: int, row: int, nodes: int, start: Any, end: Any) -> Any:
    """The least and greatest of a row between two fractional nodes."""
    first, last = at_node(address, row, start), at_node(address, row, end)
    low, high = lesser(first, last), greater(first, last)
    node, stop = np.int64(start) + 1, np.int64(end) + 1
    while node < stop:
        if node + BLOCK <= stop and node % BLOCK == 0:
            block = row + nodes + node // BLOCK
            low, high = lesser(low, load(address, block + nodes // BLOCK)), greater(high, load(address, block))
            node += BLOCK
        else:
            value = load(address, row + node)
            low, high = lesser(low, value), greater(high, value)
            node += 1
    return low, high


@inlined
def _term_by_term(polar: int, nodes: int, near: Any, far: Any, top: Any, bottom: Any) -> Any:
    """The least and greatest of each term over a range of distances and elevations."""
    ring, last, length = np.int64(near), np.int64(far), row_length(nodes)
    inner_low, inner_high = _range(polar, ring * length, nodes, top, bottom)
    outer_low, outer_high = _range(polar, (ring + 1) * length, nodes, top, bottom)
    low, high = mix(inner_low, outer_low, near - f32(ring)), mix(inner_high, outer_high, near - f32(ring))
    while ring < last:
        ring += 1
        inner_low, inner_high = outer_low, outer_high
        low, high = lesser(low, inner_low), greater(high, inner_high)
        outer_low, outer_high = _range(polar, (ring + 1) * length, nodes, top, bottom)
    low = lesser(low, mix(inner_low, outer_low, far - f32(ring)))
    return low, greater(high, mix(inner_high, outer_high, far - f32(ring)))


@inlined
def _level_band(pack: Any, weights: Any, scratch: Float32Array, i: int) -> None:
    row = _ROUGH + i
    near, far, top, bottom = scratch[_NEAR + row], scratch[_FAR + row], scratch[_TOP + row], scratch[_BOTTOM + row]
    least, most = _term_by_term(pack.polar, pack.elevations, near, far, top, bottom)
    weak, strong = _range(pack.around, 0, 2 * TURN + 1, scratch[_LEFT + row], scratch[_RIGHT + row])
    scratch[_LOW + i] = total(least * weak * weights) * scratch[_WEAK + row]
    high = total(most * strong * weights)
    left, right = np.int64(scratch[_LEFT + row]), np.int64(scratch[_RIGHT + row]) + 1
    if right - left > BLOCK and far - near < _SMALL_RINGS and total(most * weak * weights) < high:
        # Beside the axis a box spans many azimuths however small it is. Terms that peak on different bearings must
        # not be added there, or its bound would never close in.
        high = f32(0)
        for node in range(left, right + 1):
            high = max(high, total(most * weights * load(pack.around, node)))
    scratch[_HIGH + i] = high * scratch[_STRONG + row]
    scratch[_OUTWARD + i] = scratch[_DOWNWARD + i] = scratch[_ONWARD + i] = 0


@inlined
def _chord(around: int, left: Any, right: Any) -> Any:
    """Each term's azimuth factor as a chord: its middle, half its rise, and how far the nodes lie below and above."""
    first, last = at_node(around, 0, left), at_node(around, 0, right)
    middle, rise = (first + last) * spread(f32(0.5)), (last - first) * spread(f32(0.5))
    below = above = spread(f32(0))
    for node in range(np.int64(left) + 1, np.int64(right) + 1):
        gap = load(around, node) - mix(first, last, (f32(node) - left) / (right - left))
        below, above = lesser(below, gap), greater(above, gap)
    return middle, rise, below, above


@inlined
def _ends(polar: int, length: int, ring: int, share: Any, falloff: Any, top: Any, bottom: Any) -> Any:
    """Each term's density at one distance, at both ends of a range of elevations."""
    row, inner, outer = ring * length, spread((f32(1) - share) * falloff), spread(share * falloff)
    return (
        at_node(polar, row, top) * inner + at_node(polar, row + length, top) * outer,
        at_node(polar, row, bottom) * inner + at_node(polar, row + length, bottom) * outer,
    )


@inlined
def _sloping_band(pack: Any, weights: Any, scratch: Float32Array, i: int) -> None:
    """A band whose slopes are per half range of distance, elevation and azimuth.

    A plane is laid through the four corners in distance and elevation. The table is linear between its nodes, so
    the sum strays furthest from that plane on them, but for the allowances at the end.
    """
    polar, length = pack.polar, row_length(pack.elevations)
    near, far, top, bottom = scratch[_NEAR + i], scratch[_FAR + i], scratch[_TOP + i], scratch[_BOTTOM + i]
    start, end, strong, weak = scratch[_START + i], scratch[_END + i], scratch[_STRONG + i], scratch[_WEAK + i]
    around, rise, below, above = _chord(pack.around, scratch[_LEFT + i], scratch[_RIGHT + i])
    around, first, last = around * weights, np.int64(near), np.int64(far)

    a, b = _ends(polar, length, first, near - f32(first), strong, top, bottom)
    c, d = _ends(polar, length, last, far - f32(last), weak, top, bottom)
    least, most = lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d))
    quarter = around * spread(f32(0.25))
    centre, outward = total((a + b + c + d) * quarter), total((c + d - a - b) * quarter)
    downward, high = total((b + d - a - c) * quarter), abs(total((a + d - b - c) * quarter))
    low = -high

    if last > first or np.int64(bottom) > np.int64(top):
        for step in range(first, last + 2):  # the two end distances, and the rings between them
            ring = last if step > last else step
            if step == first:
                share, falloff, plane = near - f32(first), strong, centre - outward
            elif step > last:
                share, falloff, plane = far - f32(last), weak, centre + outward
            else:
                distance = pack.scale * f32(ring) / (pack.spans - f32(ring))
                share, falloff = f32(0), f32(1) / (distance * distance + pack.core * pack.core)
                plane = centre + outward * min(
                    max((distance + distance - start - end) / (end - start), f32(-1)), f32(1)
                )
                a, b = _ends(polar, length, ring, share, falloff, top, bottom)
                least, most = lesser(least, lesser(a, b)), greater(most, greater(a, b))
                upper, lower = total(a * around) - plane + downward, total(b * around) - plane - downward
                low, high = min(low, upper, lower), max(high, upper, lower)
            for node in range(np.int64(top) + 1, np.int64(bottom) + 1):
                a = mix(load(polar, ring * length + node), load(polar, (ring + 1) * length + node), share)
                a = a * spread(falloff)
                least, most = lesser(least, a), greater(most, a)
                gap = total(a * around) - plane - downward * ((f32(node) - top) / (bottom - top) * f32(2) - f32(1))
                low, high = min(low, gap), max(high, gap)

    # The azimuth factors stray from their chords, and their rise multiplies terms that vary over the box.
    bulge = scratch[_BULGE + i]
    least, most = least * weights, most * weights * spread(bulge)
    twist = (most - least) * greater(rise, spread(f32(0)) - rise) * spread(f32(0.5))
    # Between two distances the density is not linear in distance: it bulges, and leans to the farther value.
    lean = (strong * (end + pack.scale) / (weak * (start + pack.scale)) - f32(1)) / f32(4)
    lean *= f32(2) * abs(outward) + high - low
    raised = (bulge - f32(1)) * (centre + abs(outward) + abs(downward) + high)
    scratch[_LOW + i] = centre + low - lean + total(most * below - twist)
    scratch[_HIGH + i] = centre + high + lean + raised + total(most * above + twist)
    scratch[_OUTWARD + i], scratch[_DOWNWARD + i] = outward, downward
    scratch[_ONWARD + i] = total((least + most) * rise) / f32(2)


@compiled
def _look_up(pack: Any, weight: int, scratch: Float32Array, count: int) -> None:
    weights = load(weight, 0)
    for i in range(count):
        if scratch[_BULGE + i] > 0:
            _sloping_band(pack, weights, scratch, i)
        else:
            _level_band(pack, weights, scratch, i)


@compiled
def _add_to_case(pack: Any, scratch: Float32Array, count: int) -> None:
    """Turn each band's slopes to the site's axes, widen it by what that ignores, and add it to the case's."""
    xx, xy, xz, yx, yy, yz, zx, zy, zz = frame(pack)
    for i in range(min(count, RUN)):
        x, y, z = scratch[X + i], scratch[Y + i], scratch[Z + i]
        forward, right, up = xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z
        across = max(np.sqrt(forward * forward + right * right), f32(1e-9))
        distance = np.sqrt(across * across + up * up)
        c, s, cos, sin = forward / across, right / across, across / distance, up / distance
        outward, downward, onward = scratch[_OUTWARD + i], scratch[_DOWNWARD + i], scratch[_ONWARD + i]
        bent = abs(outward) * scratch[_BENT_OUTWARD + i] + abs(downward) * scratch[_BENT_DOWNWARD + i]
        bent += abs(onward) * scratch[_BENT_ONWARD + i]
        outward, downward = outward * scratch[_PER_OUTWARD + i], downward * scratch[_PER_DOWNWARD + i]
        onward *= scratch[_PER_ONWARD + i]
        ahead, aside, upward = downward * sin * c - onward * s, downward * sin * s + onward * c, -downward * cos
        scratch[_CASE + i] += scratch[_LOW + i] - bent
        scratch[_CASE + RUN + i] += scratch[_HIGH + i] + bent
        scratch[_CASE + 2 * RUN + i] += outward * x + ahead * xx + aside * yx + upward * zx
        scratch[_CASE + 3 * RUN + i] += outward * y + ahead * xy + aside * yy + upward * zy
        scratch[_CASE + 4 * RUN + i] += outward * z + ahead * xz + aside * yz + upward * zz


@compiled
def _keep_worst(scratch: Float32Array, count: int, is_first: bool) -> None:
    """Make the worst band cover the case's too, with the slopes of the higher one; and clear the case's."""
    for i in range(min(count, RUN)):
        apart = abs(scratch[_CASE + 2 * RUN + i] - scratch[_WORST + 2 * RUN + i]) * scratch[_HALF_X + i]
        apart += abs(scratch[_CASE + 3 * RUN + i] - scratch[_WORST + 3 * RUN + i]) * scratch[_HALF_Y + i]
        apart += abs(scratch[_CASE + 4 * RUN + i] - scratch[_WORST + 4 * RUN + i]) * scratch[_HALF_Z + i]
        new, old = scratch[_CASE + RUN + i], scratch[_WORST + RUN + i]
        is_higher = is_first | (new > old)
        high = new if is_first else max(max(new, old), min(new, old) + apart)
        for row in range(0, BAND * RUN, RUN):
            scratch[_WORST + row + i] = scratch[_CASE + row + i] if is_higher else scratch[_WORST + row + i]
            scratch[_CASE + row + i] = 0
        scratch[_WORST + RUN + i] = high


@compiled
def _choice_bands(
    packs: Any, weighting: int, boxes: FloatArray, chosen: Any, heights: Float32Array, scratch: Float32Array
) -> None:
    """Leave in the scratch array the band of one choice's packs, for each height above each chosen box."""
    levels, count, is_first = len(heights), len(heights) * len(chosen), True
    for item, box in enumerate(chosen):
        for axis in range(3):
            _repeat(scratch, _HALF_X + axis * RUN + item * levels, levels, f32(boxes[box, 3 + axis]))
    for index in range(len(packs)):
        pack = packs[index]
        for item, box in enumerate(chosen):
            place_item(pack, scratch, item * levels, boxes, box, heights)
        if _place(pack, scratch, count):
            _place_roughly(pack, scratch, count)
        _look_up(pack, weighting + index * WIDTH * 4, scratch, count)
        _add_to_case(pack, scratch, count)
        if pack.ends_case:
            _keep_worst(scratch, count, is_first)
            is_first = False


@compiled
def sum_over_boxes(
    packs: Any,
    choices: Any,
    weights: Float32Array,
    boxes: FloatArray,
    heights: Float32Array,
    slack: FloatArray,
    afresh: Any,
    enough: tuple[float, float],
    parents: Any,
    earlier: Any,
    found: Any,
) -> None:
    """Bound the mean over the heights, anywhere in each box (a centre and three half sizes).

    ``earlier`` and ``found`` each hold a range, a band, pending bits and a settled band for every box. These bands
    are kept as their values at the site's origin. A band that holds for a box holds for its parts. So:

    - a box is not looked up if its parent's band puts it under the first of ``enough``, or over the second;
    - a choice whose band is narrow enough, given the box's ``slack``, is settled: it loses its bit, and the box's
      parts skip it.
    """
    levels, (ranges, bands, pending, settled), (_, parent_bands, parent_pending, parent_settled) = (
        len(heights),
        found,
        earlier,
    )
    scratch, chosen, weighting = np.zeros(_SCRATCH, f32), np.empty(RUN, np.int64), np.int64(weights.ctypes.data)
    undecided, count = np.empty(len(boxes), np.int64), 0
    for box, parent in enumerate(parents):
        low, high = _extremes(parent_bands, parent, boxes, box)
        is_decided, is_afresh = high <= enough[0] or low > enough[1], afresh[box]
        undecided[count], count = box, count + (not is_decided)
        for word in range(pending.shape[1]):
            pending[box, word] = np.uint64(0) if is_decided else _ALL if is_afresh else parent_pending[parent, word]
        for part in range(BAND):
            inherited = parent_bands[parent, part] if is_decided else 0.0 if is_afresh else parent_settled[parent, part]
            bands[box, part] = settled[box, part] = inherited

    for choice in range(len(choices) - 1):
        word, bit, following = choice // 64, np.uint64(1) << np.uint64(choice % 64), 0
        first, last = choices[choice], choices[choice + 1]
        while following < count:
            items = 0
            while following < count and (items + 1) * levels <= RUN:
                chosen[items] = undecided[following]
                items += (pending[undecided[following], word] & bit) != 0
                following += 1
            if items:
                _choice_bands(packs[first:last], weighting + first * WIDTH * 4, boxes, chosen[:items], heights, scratch)
            for item in range(items):
                box, at = chosen[item], _WORST + item * levels
                low, high = _mean(scratch, at, levels), _mean(scratch, at + RUN, levels)
                east, north = _mean(scratch, at + 2 * RUN, levels), _mean(scratch, at + 3 * RUN, levels)
                up = _mean(scratch, at + 4 * RUN, levels)
                shift = east * boxes[box, 0] + north * boxes[box, 1] + up * boxes[box, 2]
                band = (low - _ROUNDING * high - shift, high + _ROUNDING * high - shift, east, north, up)
                for part in range(BAND):
                    bands[box, part] += band[part]
                if 3 * (band[1] - band[0]) < slack[box] - (settled[box, 1] - settled[box, 0]):
                    for part in range(BAND):
                        settled[box, part] += band[part]
                    pending[box, word] &= ~bit

    for box in range(len(boxes)):
        low, high = _extremes(bands, box, boxes, box)
        ranges[box, 0], ranges[box, 1] = max(low, 0.0), high


@inlined
def _extremes(bands: FloatArray, band: int, boxes: FloatArray, box: int) -> tuple[float, float]:
    """The least and most of a band over a box."""
    shift = swing = 0.0
    for axis in range(3):
        shift += bands[band, 2 + axis] * boxes[box, axis]
        swing += abs(bands[band, 2 + axis]) * boxes[box, 3 + axis]
    return bands[band, 0] + shift - swing, bands[band, 1] + shift + swing


@inlined
def _repeat(scratch: Float32Array, start: int, levels: int, half: Any) -> None:
    scratch[np.uint64(start)] = half
    if levels > 1:
        for level in range(1, levels):
            scratch[np.uint64(start + level)] = half


@inlined
def _mean(scratch: Float32Array, start: int, levels: int) -> float:
    whole = np.float64(scratch[np.uint64(start)])
    if levels > 1:
        for level in range(1, levels):
            whole += scratch[np.uint64(start + level)]
        whole /= levels
    return whole

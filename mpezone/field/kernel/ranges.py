"""Where boxes lie in a pack's tables: the ranges of distance, elevation and azimuth that hold each.

A box is *fine* if those three are nearly linear across it and it covers few nodes. It then gets a sloping bracket.
Any other box is *rough*: it is large, close to the antenna's axis or in a dish's table, and gets a level bracket.

In this module r is the distance from the antenna's centre, and ρ (``across``) the distance from its axis.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.compiling import compiled, inlined
from mpezone.field.kernel.lookup import (
    AZIMUTH_NODES_PER_RADIAN,
    PI,
    RUN,
    TINY,
    TURN,
    azimuth_node,
    centre_of,
    clipped,
    distance_node,
    dot,
    elevation_node,
    frame,
    half_extent,
    half_sizes_of,
    rows,
)

# The first and last node of distance, of elevation and of azimuth; and 1 / (r² + core²) at the two distances.
_NODES = ("near", "far", "top", "bottom", "left", "right", "strong", "weak")
ROUGH_RANGES = rows(*_NODES)
FINE_RANGES = rows(
    *_NODES,
    *("start", "end"),  # the two distances [m]
    "bulge",  # how far the density can rise, between two distances, above the greater of its values there
    # For each of the three ranges: the share of its half width that a metre covers, and the share that is curvature.
    *("per_outward", "per_downward", "per_onward", "bent_outward", "bent_downward", "bent_onward"),
    is_fine=np.dtype(("i4", (RUN,))),
)

# Tuned for speed. Past them a level bracket is cheaper, or no wider. Neither affects whether a bracket is true.
FEW_NODES = f32(40)
MOST_BULGE = f32(1.05)
# Derived: float32 angles are good to 4e-7 rad, which is 5e-5 of an azimuth node and at most 5e-4 of an elevation node.
NODE_ROUNDING = f32(1e-3)
DISTANCE_ROUNDING = f32(1e-6)  # derived: eight float32 roundings, as a share of the distance


@inlined
def blend(first_share: Any, first: Any, second_share: Any, second: Any) -> Any:
    """Return the sum of two vectors, each times its share."""
    return (
        first_share * first[0] + second_share * second[0],
        first_share * first[1] + second_share * second[1],
        first_share * first[2] + second_share * second[2],
    )


@compiled
def find_fine_ranges(pack: Any, probes: Any, ranges: Any, count: int) -> int:
    """Fill ``ranges`` (``FINE_RANGES``) for the first ``count`` probes, and return how many of them are rough.

    Each range is the linear change across the box, plus Taylor's remainder: half the second derivative times the
    squared step. The second derivatives of distance, elevation and azimuth are at most 1/r, 1/(rρ) and 1/ρ².
    """
    spans, scale, core, rough = pack.spans, pack.scale, pack.core, 0
    last_distance, last_elevation = f32(pack.distances - 1), f32(pack.elevations - 1)
    elevation_nodes_per_radian = last_elevation / PI
    is_even_grid = pack.warp == 1 and pack.distances == pack.spans + 1  # a dish's has a warp or a step
    forward_axis, right_axis, up_axis = frame(pack)
    for i in range(min(count, RUN)):
        centre, half_sizes = centre_of(probes, i), half_sizes_of(probes, i)
        forward, right, up = dot(forward_axis, centre), dot(right_axis, centre), dot(up_axis, centre)
        across = max(np.sqrt(forward * forward + right * right), f32(1e-9))
        distance = np.sqrt(across * across + up * up)
        from_axis = blend(forward / across, forward_axis, right / across, right_axis)

        # The box's half extents [m] away from the axis, round it, away from the centre, and in elevation.
        radial = half_extent(half_sizes, from_axis)
        sideways = half_extent(half_sizes, blend(forward / across, right_axis, -(right / across), forward_axis))
        outward = half_extent(half_sizes, centre) / distance
        upward = half_extent(half_sizes, blend(across / distance, up_axis, -(up / distance), from_axis))
        is_off_axis = (radial < across / f32(4)) & (outward < distance / f32(4))
        least_across = max(across - radial, across / f32(2))  # the floors only keep a rough box's figures finite
        least_distance = max(distance - outward, distance / f32(2))

        # Taylor's remainders, and the half widths of the ranges: in metres for distance, and in nodes for the angles.
        half_step_squared = dot(half_sizes, half_sizes) / f32(2)
        bent_outward = half_step_squared / least_distance + distance * DISTANCE_ROUNDING
        bent_downward = half_step_squared / (least_distance * least_across) * elevation_nodes_per_radian + NODE_ROUNDING
        turn = (radial * radial + sideways * sideways) / (least_across * least_across)
        bent_onward = turn * (AZIMUTH_NODES_PER_RADIAN / f32(2)) + NODE_ROUNDING
        deep = outward + bent_outward
        tall = upward / distance * elevation_nodes_per_radian + bent_downward
        wide = sideways / across * AZIMUTH_NODES_PER_RADIAN + bent_onward

        start, end = distance - deep, distance + deep
        near, far = spans * start / (start + scale), spans * end / (end + scale)
        elevation, azimuth = elevation_node(up, across, last_elevation), azimuth_node(right, forward)
        strong = f32(1) / (start * start + core * core)
        ranges.start[i], ranges.end[i], ranges.near[i], ranges.far[i] = start, end, near, max(near, far)
        ranges.top[i], ranges.bottom[i] = elevation - tall, elevation + tall
        ranges.left[i], ranges.right[i] = azimuth - wide, azimuth + wide
        ranges.strong[i], ranges.weak[i] = strong, f32(1) / (end * end + core * core)

        # "Bulge" in docs/method/zone-search.md. ``stretch`` is the most of dr/dt, as t crosses the range of nodes.
        stretch = (end - start) * (end + scale) / (start + scale)
        bulge = f32(1) + f32(0.75) * stretch * stretch * strong
        is_in_table = (start > 0) & (far < last_distance * f32(1 - 1e-6))
        is_in_table &= (elevation > tall) & (elevation + tall < last_elevation)
        is_small = (f32(2) * (tall * (far - near + f32(1)) + wide) < FEW_NODES) & (bulge < MOST_BULGE)
        is_fine = is_even_grid & is_off_axis & is_in_table & is_small
        ranges.is_fine[i], ranges.bulge[i] = is_fine, bulge
        ranges.per_outward[i] = f32(1) / (deep * distance) if is_fine else f32(0)
        ranges.per_downward[i] = elevation_nodes_per_radian / (tall * distance) if is_fine else f32(0)
        ranges.per_onward[i] = AZIMUTH_NODES_PER_RADIAN / (wide * across) if is_fine else f32(0)
        ranges.bent_outward[i] = bent_outward / deep if is_fine else f32(0)
        ranges.bent_downward[i] = bent_downward / tall if is_fine else f32(0)
        ranges.bent_onward[i] = bent_onward / wide if is_fine else f32(0)
        rough += not is_fine
    return rough


@compiled
def find_rough_ranges(pack: Any, probes: Any, ranges: Any, count: int) -> None:
    """Fill ``ranges`` (``ROUGH_RANGES``) for the first ``count`` probes, however large or close they are.

    Each box is first enclosed in one whose sides face the antenna's axis. That one's extremes are at its edges.
    """
    spans, scale, step, warp, core = pack.spans, pack.scale, pack.step, pack.warp, pack.core
    last_distance, last_elevation = f32(pack.distances - 1), f32(pack.elevations - 1)
    forward_axis, right_axis, up_axis = frame(pack)
    for i in range(min(count, RUN)):
        centre, half_sizes = centre_of(probes, i), half_sizes_of(probes, i)
        forward, right, up = dot(forward_axis, centre), dot(right_axis, centre), dot(up_axis, centre)
        across = np.sqrt(forward * forward + right * right)
        is_on_axis = across < f32(1e-12)
        cosine = f32(1) if is_on_axis else forward / across
        sine = f32(0) if is_on_axis else right / across

        # The box's half extents [m] away from the antenna's axis, round it and along it.
        radial = half_extent(half_sizes, blend(cosine, forward_axis, sine, right_axis))
        sideways = half_extent(half_sizes, blend(cosine, right_axis, -sine, forward_axis))
        along = half_extent(half_sizes, up_axis)

        least_across = max(across - radial, f32(0))
        most_across = np.sqrt((across + radial) * (across + radial) + sideways * sideways)
        least_along, most_along = max(abs(up) - along, f32(0)), abs(up) + along
        least_squared = least_across * least_across + least_along * least_along
        most_squared = most_across * most_across + most_along * most_along
        near = distance_node(np.sqrt(least_squared) * (f32(1) - DISTANCE_ROUNDING), spans, scale, step)
        far = distance_node(np.sqrt(most_squared) * (f32(1) + DISTANCE_ROUNDING), spans, scale, step)
        ranges.near[i], ranges.far[i] = clipped(near, last_distance), clipped(max(near, far), last_distance)
        ranges.strong[i] = f32(1) / (least_squared + core * core)
        ranges.weak[i] = f32(1) / (most_squared + core * core)

        highest, lowest = up + along, up - along
        top = elevation_node(highest, warp * (least_across if highest > 0 else most_across), last_elevation)
        bottom = elevation_node(lowest, warp * (least_across if lowest < 0 else most_across), last_elevation)
        ranges.top[i] = clipped(top - NODE_ROUNDING, last_elevation)
        ranges.bottom[i] = clipped(bottom + NODE_ROUNDING, last_elevation)

        # An angle is no greater than its tangent. A box that touches the axis covers every azimuth.
        swing = min(sideways / max(least_across, TINY), PI / f32(2)) if least_across > 0 else PI
        azimuth, wide = azimuth_node(right, forward), swing * AZIMUTH_NODES_PER_RADIAN + NODE_ROUNDING
        ranges.left[i] = clipped(azimuth - wide, f32(2 * TURN))
        ranges.right[i] = clipped(azimuth + wide, f32(2 * TURN))

"""One source's free-space level at a run of points. ``Table.density`` is the readable form of this look-up."""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array
from mpezone.compiling import compiled
from mpezone.field.kernel.lanes import load, total
from mpezone.field.kernel.lookup import (
    RUN,
    around_table,
    at_node,
    azimuth_node,
    centre_of,
    clipped,
    distance_node,
    dot,
    elevation_node,
    frame,
    is_zero_between,
    mix,
    polar_table,
    row_length,
    rows,
)

NODES = rows("distance", "elevation", "azimuth", "falloff")  # the falloff is 1 / (r² + core²)


@compiled
def find_source_levels(
    packs: Any, weights: Float32Array, probes: Any, count: int, nodes: Any, alternative: Any, found: Any
) -> None:
    """Find a source's level at each of the first ``count`` probes, in every sum.

    Parameters
    ----------
    packs, weights
        The source's packs, and the (packs, sums, WIDTH) weights of their terms.
    probes, nodes
        Records of ``PROBES`` and ``NODES``.
    alternative, found
        Float32 arrays of (sums, RUN). The first is scratch, and zero between calls. The result is left in the second.
    """
    sums = len(found)
    found[:, :count] = 0
    for index in range(len(packs)):
        pack, pack_weights = packs[index], weights[index]
        if index == 0 or packs[index - 1].ends_alternative:  # its other packs have the same frame and grid
            _find_nodes(pack, probes, nodes, count)
        polar, around, length = polar_table(pack), around_table(pack), row_length(pack.elevations)
        for i in range(count):
            if is_zero_between(pack, nodes.elevation[i], nodes.elevation[i]):
                continue
            ring = np.int32(nodes.distance[i])
            inner = at_node(polar, ring * length, nodes.elevation[i])
            outer = at_node(polar, (ring + 1) * length, nodes.elevation[i])
            gain = mix(inner, outer, nodes.distance[i] - f32(ring)) * at_node(around, 0, nodes.azimuth[i])
            for row in range(sums):
                alternative[row, i] += total(gain * load(pack_weights, row)) * nodes.falloff[i]
        if pack.ends_alternative:
            for row in range(sums):
                for i in range(count):
                    found[row, i], alternative[row, i] = max(found[row, i], alternative[row, i]), 0


@compiled
def _find_nodes(pack: Any, probes: Any, nodes: Any, count: int) -> None:
    spans, scale, step, warp, core = pack.spans, pack.scale, pack.step, pack.warp, pack.core
    last_distance, last_elevation = f32(pack.distances - 1), f32(pack.elevations - 1)
    forward_axis, right_axis, up_axis = frame(pack)
    for i in range(min(count, RUN)):
        centre = centre_of(probes, i)
        forward, right, up = dot(forward_axis, centre), dot(right_axis, centre), dot(up_axis, centre)
        across_squared = forward * forward + right * right
        squared = across_squared + up * up
        nodes.distance[i] = clipped(distance_node(np.sqrt(squared), spans, scale, step), last_distance)
        nodes.elevation[i] = clipped(elevation_node(up, warp * np.sqrt(across_squared), last_elevation), last_elevation)
        nodes.azimuth[i] = azimuth_node(right, forward)
        nodes.falloff[i] = f32(1) / (squared + core * core)

"""The compiled sum of a site's sources at points. ``reference.levels`` is its readable twin."""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import BoolArray, Float32Array, FloatArray, IntArray
from mpezone.compiling import compiled
from mpezone.field.kernel.echoes.points import ECHO_POINT_SCRATCH, add_echo_levels, new_amplitudes
from mpezone.field.kernel.lookup import PROBES, RUN, place_centres, rows
from mpezone.field.kernel.source_levels import NODES, find_source_levels

MEAN, PEAK = range(2)
POINT_SCRATCH = rows(probes=PROBES, nodes=NODES, echo=ECHO_POINT_SCRATCH)


@compiled
def sum_at_points(
    packs: Any,
    first_packs: IntArray,
    weights: Float32Array,
    are_live: BoolArray,
    echoes: Any,
    points: FloatArray,
    heights: Float32Array,
    scratches: Any,
    out: FloatArray,
) -> None:
    """Find the mean and the peak of each sum, over some heights above each point.

    Parameters
    ----------
    packs, first_packs, weights, are_live
        From a ``Layout``: its packs, where each source's start, and its ``weights`` and ``are_live`` for the sums.
    echoes
        From ``Echoes.for_kernel``, or None if only the direct paths count.
    points, heights
        N rows that begin with x, y and z, and the heights above each [m].
    scratches
        One zeroed record of ``POINT_SCRATCH``.
    out
        (N, sums, 2), for the result at ``MEAN`` and ``PEAK``.
    """
    scratch, sums, levels = scratches[0], weights.shape[1], len(heights)
    alternative, direct = np.zeros((sums, RUN), f32), np.zeros((sums, RUN), f32)
    # Echoes have fringes, so a body's average counts them otherwise than its peak does.
    for_mean = np.zeros((sums, RUN))
    for_peak = for_mean
    if echoes is not None:
        for_peak, amplitudes = np.zeros((sums, RUN)), new_amplitudes(sums)

    for first in range(0, len(points), RUN // levels):
        spots = min(RUN // levels, len(points) - first)
        count = spots * levels
        for_mean[:, :count] = for_peak[:, :count] = 0
        for source in range(len(are_live)):
            live_sums = 0
            for row in range(sums):  # not ``any``, for which Numba imports SciPy
                live_sums += are_live[source, row]
            if not live_sums:
                continue
            own = slice(first_packs[source], first_packs[source + 1])
            for spot in range(spots):
                place_centres(scratch.probes, spot * levels, points[first + spot], packs[own.start].origin, heights)
            find_source_levels(packs[own], weights[own], scratch.probes, count, scratch.nodes, alternative, direct)
            if echoes is None:
                for row in range(sums):
                    for i in range(count):
                        for_mean[row, i] += direct[row, i]
            else:
                work = scratch, alternative, amplitudes
                add_echo_levels(packs[own], weights[own], echoes, source, count, work, direct, for_mean, for_peak)

        for row in range(sums):
            for spot in range(spots):
                whole = peak = 0.0
                for i in range(spot * levels, (spot + 1) * levels):
                    whole, peak = whole + for_mean[row, i], max(peak, for_peak[row, i])
                out[first + spot, row, MEAN] = whole / levels if levels > 1 else peak
                out[first + spot, row, PEAK] = peak

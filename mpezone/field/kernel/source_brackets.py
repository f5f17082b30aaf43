"""Brackets on one source's free-space level over a run of boxes."""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array
from mpezone.compiling import compiled
from mpezone.field.kernel.brackets import BRACKETS, Bracket, either, greater_of, read, write
from mpezone.field.kernel.lanes import load
from mpezone.field.kernel.lookup import RUN, centre_of, dot, frame, half_sizes_of, is_zero_between, rows
from mpezone.field.kernel.ranges import FINE_RANGES, ROUGH_RANGES, find_fine_ranges, find_rough_ranges
from mpezone.field.kernel.table_bounds import level_bounds, sloping_bounds

SOURCE_SCRATCH = rows(
    *("low", "high", "outward", "downward", "onward"),  # the sum of an alternative's brackets from ``sloping_bounds``
    fine=FINE_RANGES,
    rough=ROUGH_RANGES,
    alternative=BRACKETS,  # the same in the site's axes
)


@compiled
def bracket_source(
    packs: Any, weights: Float32Array, part: int, probes: Any, count: int, scratch: Any, found: Any
) -> None:
    """Bracket a source's level over each of the first ``count`` probes.

    Parameters
    ----------
    packs, weights, part
        The source's packs, the (packs, parts, WIDTH) weights of their terms, and which part of those to use.
    probes, scratch, found
        Records of ``PROBES``, ``SOURCE_SCRATCH`` and ``BRACKETS``. The result is left in ``found``.
    """
    is_first = True
    for index in range(len(packs)):
        pack = packs[index]
        starts_alternative = index == 0 or packs[index - 1].ends_alternative  # the rest have its frame and grid
        if starts_alternative and find_fine_ranges(pack, probes, scratch.fine, count):
            find_rough_ranges(pack, probes, scratch.rough, count)
        _look_up(pack, weights[index], part, scratch, count)
        if pack.ends_alternative:
            _turn_to_site(pack, probes, scratch, count)
            _keep_worst(probes, scratch.alternative, found, count, is_first)
            is_first = False


@compiled
def _look_up(pack: Any, weights: Float32Array, part: int, scratch: Any, count: int) -> None:
    lanes = load(weights, part)
    for i in range(count):
        low = high = outward = downward = onward = f32(0)
        if scratch.fine.is_fine[i]:
            if not is_zero_between(pack, scratch.fine.top[i], scratch.fine.bottom[i]):
                low, high, outward, downward, onward = sloping_bounds(pack, lanes, scratch.fine, i)
        elif not is_zero_between(pack, scratch.rough.top[i], scratch.rough.bottom[i]):
            low, high = level_bounds(pack, lanes, scratch.rough, i)
        scratch.low[i] += low
        scratch.high[i] += high
        scratch.outward[i] += outward
        scratch.downward[i] += downward
        scratch.onward[i] += onward


@compiled
def _turn_to_site(pack: Any, probes: Any, scratch: Any, count: int) -> None:
    """Turn each sum's slopes to the site's axes, widen it by the curvature that this ignores, and clear it."""
    (forward_axis, right_axis, up_axis), fine = frame(pack), scratch.fine
    for i in range(min(count, RUN)):
        centre = centre_of(probes, i)
        forward, right, up = dot(forward_axis, centre), dot(right_axis, centre), dot(up_axis, centre)
        across = max(np.sqrt(forward * forward + right * right), f32(1e-9))
        distance = np.sqrt(across * across + up * up)
        outward, downward, onward = scratch.outward[i], scratch.downward[i], scratch.onward[i]
        bent = abs(outward) * fine.bent_outward[i] + abs(downward) * fine.bent_downward[i]
        bent += abs(onward) * fine.bent_onward[i]

        # The gradient of the two angles' parts, in the table's frame. That of the distance lies along ``centre``.
        outward, downward = outward * fine.per_outward[i], downward * fine.per_downward[i]
        onward *= fine.per_onward[i]
        ahead = downward * (up / distance) * (forward / across) - onward * (right / across)
        aside = downward * (up / distance) * (right / across) + onward * (forward / across)
        upward = -downward * (across / distance)
        one = Bracket(
            scratch.low[i] - bent,
            scratch.high[i] + bent,
            outward * centre[0] + ahead * forward_axis[0] + aside * right_axis[0] + upward * up_axis[0],
            outward * centre[1] + ahead * forward_axis[1] + aside * right_axis[1] + upward * up_axis[1],
            outward * centre[2] + ahead * forward_axis[2] + aside * right_axis[2] + upward * up_axis[2],
        )
        write(scratch.alternative, i, one)
        scratch.low[i] = scratch.high[i] = scratch.outward[i] = scratch.downward[i] = scratch.onward[i] = 0


@compiled
def _keep_worst(probes: Any, alternative: Any, worst: Any, count: int, is_first: bool) -> None:
    """Make the brackets of the worst alternative so far cover one more."""
    for i in range(min(count, RUN)):
        new = read(alternative, i)
        write(worst, i, either(is_first, new, greater_of(new, read(worst, i), half_sizes_of(probes, i))))

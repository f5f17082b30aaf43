"""The compiled bounds on the sum of a site's sources over boxes. The zones' guarantee rests on them.

docs/method/zone-search.md gives the argument, and ``reference.bounds`` is the readable twin.

A bracket that holds for a box holds for every part of it. So a box may inherit from the earlier box that it lies in:

- It is not looked up at all if its parent's bracket already decides it.
- A source whose bracket is narrow enough is *settled*: the box's parts keep that bracket and skip the source.
  The other sources are *pending*, and a box has one bit for each.

To be inherited, a bracket is stored in float64 with its planes' values at the site's origin, not at the box's centre.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import BoolArray, Float32Array, FloatArray, IntArray
from mpezone.compiling import compiled, inlined
from mpezone.field.kernel.brackets import BRACKETS, Bracket, add_rows, clear, greater_of, read
from mpezone.field.kernel.echoes.boxes import ECHO_BOX_SCRATCH, add_echo_brackets
from mpezone.field.kernel.lookup import PROBES, RUN, half_sizes_of, place_centres, rows
from mpezone.field.kernel.source_brackets import SOURCE_SCRATCH, bracket_source

LOW, HIGH, SLOPES, BRACKET_SIZE = 0, 1, 2, len(Bracket._fields)  # the columns of a stored bracket
HALF_SIZES = 3  # a box's row is its centre and then these
AVERAGED, PEAKED = range(2)  # the parts of a sum: it is the mean of the first over the heights, plus the second's peak
BITS = 64  # in each word of ``pending``
EVERY_BIT = ~np.uint64(0)

# Derived: a bracket comes from a few tens of float32 operations in a row, each good to 6e-8 of the result.
ROUNDING = 2e-5
_SETTLED_SHARE = 4  # tuned for speed: one source may take a quarter of the slack that is left
_LAST_SHARE = 0.25  # tuned for speed: to settle all that are left, a box may overdraw its slack by this share

BOX_SCRATCH = rows(
    "slack",
    probes=PROBES,
    source=SOURCE_SCRATCH,
    echo=ECHO_BOX_SCRATCH,
    found=BRACKETS,  # one source's
    peaked=BRACKETS,  # the sum of the sources in the peaked part
)


@compiled
def sum_over_boxes(
    packs: Any,
    first_packs: IntArray,
    weights: Float32Array,
    are_live: BoolArray,
    echoes: Any,
    boxes: FloatArray,
    heights: Float32Array,
    layer_half_m: float,
    inheritance: Any,
    scratches: Any,
    found: Any,
) -> None:
    """Bound a sum, for feet anywhere in each box.

    Parameters
    ----------
    packs, first_packs, weights, are_live
        From a ``Layout``. The weights have an ``AVERAGED`` part, and may have a ``PEAKED`` one.
    echoes
        From ``Echoes.for_kernel``, or None if only the direct paths count.
    boxes, heights
        (N, 6) centres and half sizes, and the heights above each that make up a body [m].
    layer_half_m
        If not 0, each of those is the mean of several that lie within this distance of it. There is no peaked part.
    inheritance
        The earlier boxes' ``Bounds``, and ``Field.bound``'s parents, slack, afresh, under and over.
    scratches
        One zeroed record of ``BOX_SCRATCH``.
    found
        The arrays of a ``Bounds``, for the result.
    """
    scratch, levels, sources = scratches[0], len(heights), len(are_live)
    (ranges, brackets, pending, settled), slack = found, inheritance[2]
    undecided, chosen = _inherit(boxes, inheritance, found), np.empty(RUN // levels, np.int64)

    # The peak of a sum is not the sum of its sources' peaks, so the peaked part counts as one more source.
    for summand in range(sources + are_live.shape[1] - 1):
        is_peaked = summand == sources
        part, members = (PEAKED, range(sources)) if is_peaked else (AVERAGED, range(summand, summand + 1))
        word, bit, following = summand // BITS, np.uint64(1) << np.uint64(summand % BITS), 0
        while following < len(undecided) and (is_peaked or are_live[summand, AVERAGED]):
            spots = 0  # fill a run with the next boxes for which this summand is pending
            while following < len(undecided) and spots < len(chosen):
                chosen[spots] = undecided[following]
                spots += (pending[undecided[following], word] & bit) != 0
                following += 1
            count = spots * levels
            if is_peaked:
                clear(scratch.peaked, count)
            for source in members:
                if count == 0 or not are_live[source, part]:
                    continue
                own = slice(first_packs[source], first_packs[source + 1])
                _place_boxes(boxes, chosen[:spots], packs[own.start].origin, heights, layer_half_m, scratch.probes)
                bracket_source(packs[own], weights[own], part, scratch.probes, count, scratch.source, scratch.found)
                if echoes is not None:
                    for i in range(count):
                        scratch.slack[i] = slack[chosen[i // levels]]
                    is_body_mean = (levels > 1 or layer_half_m > 0) and not is_peaked
                    add_echo_brackets(packs[own], weights[own], part, echoes, source, count, is_body_mean, scratch)
                if is_peaked:
                    add_rows(scratch.peaked, scratch.found, count)

            for spot in range(spots):
                box, first = chosen[spot], spot * levels
                body = _peak(scratch, first, levels) if is_peaked else _mean(scratch.found, first, levels)
                stored = _at_origin(body, boxes, box)
                _add(brackets, box, stored)
                room = slack[box] - (settled[box, HIGH] - settled[box, LOW])
                if _SETTLED_SHARE * (stored.high - stored.low) < room:
                    _add(settled, box, stored)
                    pending[box, word] &= ~bit

    for box in range(len(boxes)):
        low, high = _extremes(brackets, box, boxes, box)
        ranges[box, LOW], ranges[box, HIGH] = max(low, 0.0), high
        width, settled_width = brackets[box, HIGH] - brackets[box, LOW], settled[box, HIGH] - settled[box, LOW]
        if width < max(slack[box], settled_width + _LAST_SHARE * slack[box]):
            for word in range(pending.shape[1]):
                pending[box, word] = 0
            for column in range(BRACKET_SIZE):
                settled[box, column] = brackets[box, column]


@compiled
def _inherit(boxes: FloatArray, inheritance: Any, found: Any) -> IntArray:
    """Start each box from what its parent knows, and return the boxes that this leaves undecided."""
    (_, parent_brackets, parent_pending, parent_settled), parents, _, afresh, under, over = inheritance
    _, brackets, pending, settled = found
    undecided, count = np.empty(len(boxes), np.int64), 0
    for box, parent in enumerate(parents):
        low, high = _extremes(parent_brackets, parent, boxes, box)
        is_decided = high <= under or low > over
        undecided[count] = box
        count += not is_decided
        for word in range(pending.shape[1]):
            still_pending = EVERY_BIT if afresh[box] else parent_pending[parent, word]
            pending[box, word] = np.uint64(0) if is_decided else still_pending
        for column in range(BRACKET_SIZE):
            still_settled = 0.0 if afresh[box] else parent_settled[parent, column]
            brackets[box, column] = parent_brackets[parent, column] if is_decided else still_settled
            settled[box, column] = brackets[box, column]
    return undecided[:count]


@compiled
def _place_boxes(
    boxes: FloatArray, chosen: IntArray, origin: FloatArray, heights: Float32Array, layer_half_m: float, probes: Any
) -> None:
    levels = len(heights)
    for spot, box in enumerate(chosen):
        place_centres(probes, spot * levels, boxes[box], origin, heights)
        x, y = f32(boxes[box, HALF_SIZES]), f32(boxes[box, HALF_SIZES + 1])
        z = f32(boxes[box, HALF_SIZES + 2] + layer_half_m)
        slot = np.uint64(spot * levels)
        probes.half_x[slot], probes.half_y[slot], probes.half_z[slot] = x, y, z
        if levels > 1:
            for level in range(1, levels):
                slot = np.uint64(spot * levels + level)
                probes.half_x[slot], probes.half_y[slot], probes.half_z[slot] = x, y, z


@inlined
def _mean(brackets: Any, first: int, levels: int) -> Bracket:
    """Bracket the mean of a body's probes, which all move together."""
    low, high, east, north, up = _in_float64(read(brackets, np.uint64(first)))
    if levels > 1:
        for level in range(1, levels):
            one = read(brackets, np.uint64(first + level))
            low, high, east, north, up = low + one.low, high + one.high, east + one.east, north + one.north, up + one.up
        low, high, east, north, up = low / levels, high / levels, east / levels, north / levels, up / levels
    return Bracket(low, high, east, north, up)


@inlined
def _peak(scratch: Any, first: int, levels: int) -> Bracket:
    """Bracket the greatest of a body's probes in the peaked part."""
    peak, half_sizes = read(scratch.peaked, first), half_sizes_of(scratch.probes, first)
    for level in range(1, levels):
        peak = greater_of(peak, read(scratch.peaked, first + level), half_sizes)
    return _in_float64(peak)


@inlined
def _in_float64(one: Bracket) -> Bracket:
    wide = np.float64
    return Bracket(wide(one.low), wide(one.high), wide(one.east), wide(one.north), wide(one.up))


@inlined
def _at_origin(one: Bracket, boxes: FloatArray, box: int) -> Bracket:
    """Widen a bracket for rounding, and give its planes' values at the site's origin."""
    shift = one.east * boxes[box, 0] + one.north * boxes[box, 1] + one.up * boxes[box, 2]
    low, high = one.low - ROUNDING * one.high - shift, one.high + ROUNDING * one.high - shift
    return Bracket(low, high, one.east, one.north, one.up)


@inlined
def _add(stored: FloatArray, box: int, one: Bracket) -> None:
    for column in range(BRACKET_SIZE):
        stored[box, column] += one[column]


@inlined
def _extremes(stored: FloatArray, row: int, boxes: FloatArray, box: int) -> tuple[float, float]:
    """Return the least and the most of a stored bracket over a box."""
    shift = swing = 0.0
    for axis in range(3):
        shift += stored[row, SLOPES + axis] * boxes[box, axis]
        swing += abs(stored[row, SLOPES + axis]) * boxes[box, HALF_SIZES + axis]
    return stored[row, LOW] + shift - swing, stored[row, HIGH] + shift + swing

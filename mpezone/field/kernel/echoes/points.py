"""One source's level with its echoes, at a run of points. ``reference.echoes`` is the readable twin."""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array, FloatArray
from mpezone.compiling import compiled
from mpezone.field.kernel.echoes.paths import (
    FLOORS,
    find_point_shares,
    fringes_kept,
    from_image,
    hull_of,
    length,
    mirror_of,
    path_share,
    place_mirrored,
)
from mpezone.field.kernel.lookup import PROBES, RUN, centre_of, rows, vector
from mpezone.field.kernel.source_levels import find_source_levels

ECHO_POINT_SCRATCH = rows("most", "kept_share", mirrored=PROBES, owner=np.dtype(("u4", (RUN,))))

# The layers of ``amplitudes``. All but the first hold square roots of levels.
_IMAGE, _STRONGEST, _STRONGEST_KEPT, _WALLS, _FLOORS, _KEPT, _BLANKETED = range(7)


@compiled
def new_amplitudes(sums: int) -> Float32Array:
    """Return the scratch array that ``add_echo_levels`` needs."""
    return np.zeros((_BLANKETED + 1, sums, RUN), f32)


@compiled
def add_echo_levels(
    packs: Any,
    weights: Float32Array,
    echoes: Any,
    source: int,
    count: int,
    work: Any,
    direct: Float32Array,
    for_mean: FloatArray,
    for_peak: FloatArray,
) -> None:
    """Add a source's level with its echoes to two totals of (sums, RUN), given its ``direct`` level.

    ``for_peak`` takes every echo in phase. ``for_mean`` takes the floors' fringes as they are left in a body's mean.
    ``work`` is ``sum_at_points``'s scratch record, its array for an alternative, and ``new_amplitudes``.
    """
    (paths, windows, chosen, starts, blanket, last_blanketed), (scratch, alternative, amplitudes) = echoes, work
    echo, (hull_centre, hull_half_sizes) = scratch.echo, hull_of(scratch.probes, count)
    amplitudes[_WALLS:, :, :count] = 0
    group = -1
    for index in chosen[starts[source] : starts[source + 1]]:
        path = paths[index]
        if path_share(path, windows, hull_centre, hull_half_sizes)[1] == 0:
            continue
        if path.group != group:
            _end_group(amplitudes, count, group, last_blanketed)
            group = path.group
        find_point_shares(path, windows, scratch.probes, count, echo)
        reached = _place_reached(path, scratch.probes, count, echo)
        find_source_levels(packs, weights, echo.mirrored, reached, scratch.nodes, alternative, amplitudes[_IMAGE])
        for row in range(len(direct)):
            strongest, strongest_kept = amplitudes[_STRONGEST, row], amplitudes[_STRONGEST_KEPT, row]
            for slot in range(reached):
                i = echo.owner[slot]
                amplitude = echo.most[i] * np.sqrt(amplitudes[_IMAGE, row, slot])
                strongest[i] = max(strongest[i], amplitude)
                strongest_kept[i] = max(strongest_kept[i], amplitude * echo.kept_share[slot])
    _end_group(amplitudes, count, group, last_blanketed)

    for row in range(len(direct)):
        for i in range(count):
            straight, floors = np.sqrt(direct[row, i]), amplitudes[_FLOORS, row, i]
            upper, blanketed = straight + amplitudes[_WALLS, row, i], straight + amplitudes[_BLANKETED, row, i]
            least = blanket * blanketed * blanketed
            for_peak[row, i] += max((upper + floors) * (upper + floors), least)
            for_mean[row, i] += max(upper * upper + floors * floors + f32(2) * upper * amplitudes[_KEPT, row, i], least)


@compiled
def _place_reached(path: Any, probes: Any, count: int, echo: Any) -> int:
    """Mirror the points that a path reaches, and return their number."""
    image, mirror, reached = vector(path.image), mirror_of(path), np.uint64(0)
    for i in range(count):
        if echo.most[i] > 0:
            offset = from_image(image, centre_of(probes, i))
            place_mirrored(echo.mirrored, reached, mirror, offset, (f32(0), f32(0), f32(0)))
            echo.owner[reached], echo.kept_share[reached] = i, fringes_kept(path.fringe_per_m * length(offset))
            reached += np.uint64(1)
    return np.int64(reached)  # type: ignore[return-value]


@compiled
def _end_group(amplitudes: Float32Array, count: int, group: int, last_blanketed: int) -> None:
    """Add a group's strongest path to the totals, and make ready for the next group."""
    if group < 0:
        return
    for row in range(amplitudes.shape[1]):
        strongest, strongest_kept = amplitudes[_STRONGEST, row], amplitudes[_STRONGEST_KEPT, row]
        whole = amplitudes[_WALLS if group < FLOORS else _FLOORS, row]
        kept, blanketed = amplitudes[_KEPT, row], amplitudes[_BLANKETED, row]
        for i in range(count):
            whole[i] += strongest[i]
            kept[i] += strongest_kept[i]
            blanketed[i] += strongest[i] if group <= last_blanketed else f32(0)
            strongest[i] = strongest_kept[i] = 0

"""Brackets on one source's level with its echoes, over a run of boxes.

Each step of ``points.add_echo_levels`` is repeated here on brackets, so the result brackets that level.

Most paths are weak or shut. So every path is first bracketed once over the *hull*, the box round the whole run. That
bracket holds for each box in the run, and it is used wherever it is narrow enough or a stronger path hides it.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import Float32Array
from mpezone.compiling import compiled, inlined
from mpezone.field.kernel.brackets import (
    BRACKETS,
    Bracket,
    add_rows,
    clear,
    either,
    extremes,
    greater_of,
    level_bracket,
    plus,
    product,
    read,
    root,
    scaled,
    shifted,
    slopes,
    write,
)
from mpezone.field.kernel.echoes.paths import (
    FLOORS,
    find_box_shares,
    fringes_kept,
    from_image,
    hull_of,
    length,
    mirror_of,
    padded,
    path_share,
    place_mirrored,
)
from mpezone.field.kernel.lookup import PROBES, RUN, TINY, centre_of, dot, half_sizes_of, rows, vector
from mpezone.field.kernel.source_brackets import bracket_source

_INDICES = np.dtype(("u4", (RUN,)))
ECHO_BOX_SCRATCH = rows(
    *("least", "most"),  # one path's share in each box
    *("hull_least", "hull_most"),  # each path's share in the hull
    "allowed",  # how wide a bracket on one path's amplitude may be in each box
    "is_needed",  # 1 where a path must be looked up in the box itself
    hull_path=_INDICES,
    owner=_INDICES,  # the box of each mirrored one
    mirrored=PROBES,
    in_hull=BRACKETS,  # each path's image's level over the hull
    in_mirrored=BRACKETS,  # one image's level over the mirrored boxes
    # The rest are amplitudes in each box: of one path, the strongest of a group, and the totals of the groups.
    **dict.fromkeys(("path", "strongest", "strongest_kept", "walls", "floors", "kept", "blanketed"), BRACKETS),
)

# Tuned for speed. A box takes a path's bracket from the hull if that widens its own by no more than this share of
# its slack, or of the width that the direct path gives it anyway.
_OF_SLACK, _OF_DIRECT_WIDTH = f32(1 / 16), f32(1 / 2)


@compiled
def add_echo_brackets(
    packs: Any, weights: Float32Array, part: int, echoes: Any, source: int, count: int, is_mean: bool, scratch: Any
) -> None:
    """Turn the brackets on a source's direct level, in ``scratch.found``, into those on its level with echoes.

    ``scratch`` is ``sum_over_boxes``'s. With ``is_mean``, the floors' fringes count as they are left in a body's mean.
    """
    (paths, windows, chosen, starts, blanket, last_blanketed), echo = echoes, scratch.echo
    hull = hull_of(scratch.probes, count)
    for totals in (echo.walls, echo.floors, echo.kept, echo.blanketed):
        clear(totals, count)
    following, end, group, assured = starts[source], starts[source + 1], -1, f32(0)
    while following < end:
        following, taken = _place_hulls(paths, windows, chosen, following, end, hull, echo)
        bracket_source(packs, weights, part, echo.mirrored, taken, scratch.source, echo.in_hull)
        allowed = _allow_widths(scratch, count, taken)
        for slot in range(taken):
            path = paths[echo.hull_path[slot]]
            if path.group != group:
                _end_group(echo, count, group, is_mean, last_blanketed)
                group, assured = path.group, f32(0)
            share = echo.hull_least[slot], echo.hull_most[slot]
            of_image = _image_amplitude(mirror_of(path), read(echo.in_hull, slot), hull[1])
            amplitude = _times(of_image, share, hull[1])
            least, most = extremes(amplitude, hull[1])
            is_fringed = is_mean and group >= FLOORS
            if most <= assured and not is_fringed:  # an earlier path of the group is stronger throughout
                continue
            assured = max(assured, least)
            if amplitude.high - amplitude.low <= allowed:
                _spread_from_hull(amplitude, hull[0], scratch.probes, count, echo.path)
            else:
                find_box_shares(path, windows, scratch.probes, count, echo)
                _spread_from_hull(of_image, hull[0], scratch.probes, count, echo.path)
                if not _apply_shares(scratch.probes, count, is_fringed, echo):
                    continue
                _look_up_needed(packs, weights, part, path, count, scratch)
            _keep_strongest(path, scratch.probes, count, is_fringed, echo)
    _end_group(echo, count, group, is_mean, last_blanketed)
    _combine(scratch.probes, count, blanket, echo, scratch.found)


@compiled
def _place_hulls(paths: Any, windows: Any, chosen: Any, following: int, end: int, hull: Any, echo: Any) -> Any:
    """Mirror the hull for each of the next paths that reach it. Return where this stopped, and how many it took."""
    (centre, half_sizes), taken = hull, 0
    while following < end and taken < RUN:
        path = paths[chosen[following]]
        least, most = path_share(path, windows, centre, half_sizes)
        if most > 0:
            image = vector(path.image)
            offset, enlarged = from_image(image, centre), padded(half_sizes, centre, image)
            place_mirrored(echo.mirrored, taken, mirror_of(path), offset, enlarged)
            echo.hull_path[taken], echo.hull_least[taken], echo.hull_most[taken] = chosen[following], least, most
            taken += 1
        following += 1
    return following, taken


@compiled
def _allow_widths(scratch: Any, count: int, taken: int) -> Any:
    """Fill ``allowed``, and return its least. A level changes by twice the whole amplitude times as much."""
    strongest, allowed = f32(0), f32(1e30)
    for slot in range(taken):
        strongest = max(strongest, scratch.echo.hull_most[slot] ** 2 * scratch.echo.in_hull.high[slot])
    for i in range(min(count, RUN)):
        direct = read(scratch.found, i)
        width = max(_OF_SLACK * scratch.slack[i], _OF_DIRECT_WIDTH * (direct.high - direct.low))
        scratch.echo.allowed[i] = width / (f32(2) * np.sqrt(max(direct.high, strongest, TINY)))
        allowed = min(allowed, scratch.echo.allowed[i])
    return allowed


@inlined
def _image_amplitude(mirror: Any, image_level: Bracket, half_sizes: Any) -> Bracket:
    """Bracket an image's amplitude over a box, from its level over the mirrored box."""
    (first, second, third), (low, high, east, north, up) = mirror, image_level
    unmirrored = Bracket(
        low,
        high,
        first[0] * east + second[0] * north + third[0] * up,
        first[1] * east + second[1] * north + third[1] * up,
        first[2] * east + second[2] * north + third[2] * up,
    )
    return root(unmirrored, half_sizes)


@inlined
def _times(one: Bracket, factor: Any, half_sizes: Any) -> Bracket:
    """Bracket a quantity times a factor, of which only the least and the most are known."""
    spare = (factor[1] - factor[0]) / f32(2) * extremes(one, half_sizes)[1]
    return shifted(scaled(one, (factor[0] + factor[1]) / f32(2)), -spare, spare)


@compiled
def _spread_from_hull(one: Bracket, hull_centre: Any, probes: Any, count: int, found: Any) -> None:
    for i in range(min(count, RUN)):
        rise = dot(slopes(one), from_image(hull_centre, centre_of(probes, i)))
        write(found, i, shifted(one, rise, rise))


@compiled
def _apply_shares(probes: Any, count: int, is_fringed: bool, echo: Any) -> bool:
    """Multiply ``echo.path`` by each box's share, and fill ``is_needed``. Return whether the path counts in any box."""
    showing = 0
    for i in range(min(count, RUN)):
        half_sizes, strongest = half_sizes_of(probes, i), read(echo.strongest, i)
        one = _times(read(echo.path, i), (echo.least[i], echo.most[i]), half_sizes)
        write(echo.path, i, one)
        shows = (echo.most[i] > 0) & (is_fringed | (greater_of(one, strongest, half_sizes).high > strongest.high))
        echo.is_needed[i] = shows & (one.high - one.low > echo.allowed[i])
        showing += shows
    return showing > 0


@compiled
def _look_up_needed(packs: Any, weights: Any, part: int, path: Any, count: int, scratch: Any) -> None:
    """Bracket a path's amplitude, in ``scratch.echo.path``, by a look-up in each box that needs one."""
    probes, echo, image, mirror = scratch.probes, scratch.echo, vector(path.image), mirror_of(path)
    needed = 0
    for i in range(count):
        echo.owner[np.uint64(needed)] = i
        needed += echo.is_needed[i] > 0
    for slot in range(min(needed, RUN)):
        centre, half_sizes = centre_of(probes, echo.owner[slot]), half_sizes_of(probes, echo.owner[slot])
        place_mirrored(echo.mirrored, slot, mirror, from_image(image, centre), padded(half_sizes, centre, image))
    bracket_source(packs, weights, part, echo.mirrored, needed, scratch.source, echo.in_mirrored)
    for slot in range(needed):
        owner = echo.owner[slot]
        half_sizes, share = half_sizes_of(probes, owner), (echo.least[owner], echo.most[owner])
        of_image = _image_amplitude(mirror, read(echo.in_mirrored, slot), half_sizes)
        write(echo.path, owner, _times(of_image, share, half_sizes))


@compiled
def _keep_strongest(path: Any, probes: Any, count: int, is_fringed: bool, echo: Any) -> None:
    """Make the brackets on a group's strongest path cover the one in ``echo.path``."""
    for i in range(min(count, RUN)):
        write(echo.strongest, i, greater_of(read(echo.path, i), read(echo.strongest, i), half_sizes_of(probes, i)))
    if is_fringed:
        image, per_m = vector(path.image), path.fringe_per_m
        for i in range(min(count, RUN)):
            half_sizes, middle_m = half_sizes_of(probes, i), length(from_image(image, centre_of(probes, i)))
            least_m, most_m = max(middle_m - length(half_sizes), f32(0)), middle_m + length(half_sizes)
            kept = _times(read(echo.path, i), (fringes_kept(per_m * least_m), fringes_kept(per_m * most_m)), half_sizes)
            write(echo.strongest_kept, i, greater_of(kept, read(echo.strongest_kept, i), half_sizes))


@compiled
def _end_group(echo: Any, count: int, group: int, is_mean: bool, last_blanketed: int) -> None:
    """Add a group's strongest path to the totals, and make ready for the next group."""
    if group < 0:
        return
    if is_mean and group >= FLOORS:
        add_rows(echo.floors, echo.strongest, count)
        add_rows(echo.kept, echo.strongest_kept, count)
        clear(echo.strongest_kept, count)
    else:  # in a peak, the floors' echoes are in phase as the walls' are
        add_rows(echo.walls, echo.strongest, count)
    if group <= last_blanketed:
        add_rows(echo.blanketed, echo.strongest, count)
    clear(echo.strongest, count)


@inlined
def _with_echo(direct: Bracket, straight: Bracket, echo: Bracket, half_sizes: Any) -> Bracket:
    """Bracket (straight + echo)², given that straight² is ``direct``. The largest part keeps its own bracket."""
    return plus(direct, product(echo, plus(scaled(straight, f32(2)), echo), half_sizes))


@compiled
def _combine(probes: Any, count: int, blanket: Any, echo: Any, found: Any) -> None:
    for i in range(min(count, RUN)):
        half_sizes, direct = half_sizes_of(probes, i), read(found, i)
        straight, walls, floors = root(direct, half_sizes), read(echo.walls, i), read(echo.floors, i)
        level = plus(_with_echo(direct, straight, walls, half_sizes), product(floors, floors, half_sizes))
        level = plus(level, scaled(product(read(echo.kept, i), plus(straight, walls), half_sizes), f32(2)))
        least = scaled(_with_echo(direct, straight, read(echo.blanketed, i), half_sizes), blanket)
        level = either(blanket > 0, greater_of(level, least, half_sizes), level)
        # Over a large box, the range may say more than planes do that are further apart than it is wide.
        lowest, highest = extremes(level, half_sizes)
        write(found, i, either(level.high - level.low > highest - lowest, level_bracket(lowest, highest), level))

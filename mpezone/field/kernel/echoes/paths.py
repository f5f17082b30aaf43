"""Indirect paths, and the share of the field that each lets through to a point or a box.

A path is an *image* of a source, seen through up to three *windows*. A window is a roof or wall that the path strikes,
mirrored in those that it strikes later, so that the whole path unfolds into one straight line from the image.
"""

from typing import Any

import numpy as np
from numpy import float32 as f32

from mpezone.arrays import FloatArray, IntArray
from mpezone.compiling import compiled, inlined
from mpezone.field.kernel.lookup import RUN, TINY, centre_of, dot, half_extent, half_sizes_of, vector

PATH = np.dtype(
    [
        ("source", "i4"),
        ("group", "i4"),  # of a source's paths in one group the strongest counts, and the groups add up
        ("first_window", "i4"),
        ("end_window", "i4"),
        ("image", "f4", (3,)),  # [m] from the source
        ("mirror", "f4", (3, 3)),  # turns an offset from the image into the offset at which the source is looked up
        ("amplitude", "f4"),  # a factor on the field, for losses
        ("wavelength", "f4"),  # [m]
        ("fringe_per_m", "f4"),  # times the path's length, this is 1 / Φ for ``fringes_kept``
    ],
    align=True,
)
WINDOW = np.dtype(
    [
        ("axes", "f4", (3, 3)),  # rows: along its two sides, and its normal, which points away from the image
        ("distance", "f4"),  # [m] of the mirror's plane from the image
        ("face", "f4"),  # [m] the same for the real face, which differs only for an antenna that touches it
        ("edges", "f4", (4,)),  # [m] from the image's foot to each edge, outward along +first, −first, +second, −second
        ("blurs", "f4", (4,)),  # [m] half the antenna's size, as seen from each edge
        ("permittivity", "f4"),
    ],
    align=True,
)

# The groups, in order. Echoes off walls count in phase. From the floors on, a body's mean averages their fringes out.
WALL_GROUPS = 12  # for walls that face different ways, and as many again for two walls in a row
OPENINGS, SCATTER, FIRST_WALL, FLOORS = 0, 1, 2, 2 + 2 * WALL_GROUPS

# Derived: past an edge, a window's share falls as (1 − v / 2.12)², where v is Fresnel's parameter. That lies above
# the knife edge's field (ITU-R P.526) until this has fallen to 0.15. The constant is 2.12² / 2.
FRESNEL_WIDTH = 2.25
# Chosen: a face echoes fully up to 1 cm behind it, for rounded outlines, and fades out by 5 cm, so no level jumps.
FULL_BEHIND_M, NONE_BEHIND_M = 0.01, 0.05
# From foot to head, a floor's echo slips against the direct field by Φ. At the floor the two are in step or opposed, so
# the mean of the fringes over the body is ± sin Φ / Φ. Derived: that is at most 1 / Φ, which its second peak, 0.22,
# reaches. Tuned, on full-wave roofs: the later peaks count at 0.6 of theirs, as a real antenna's height smears them.
# For a point source, that can read 0.2 dB low.
SECOND_FRINGE, SMEARED = 0.22, 0.6
_PLACE_ROUNDING = f32(1e-6)  # derived: eight float32 roundings, as a share of an offset


@inlined
def length(offset: Any) -> Any:
    """Return a vector's length."""
    return np.sqrt(dot(offset, offset))


@inlined
def from_image(image: Any, centre: Any) -> Any:
    """Return an offset from the source as an offset from its image."""
    return centre[0] - image[0], centre[1] - image[1], centre[2] - image[2]


@inlined
def padded(half_sizes: Any, centre: Any, image: Any) -> Any:
    """Return a box's half sizes, enlarged by the rounding of its place as seen from an image."""
    pad = _PLACE_ROUNDING * (half_extent((f32(1), f32(1), f32(1)), centre) + length(image))
    return half_sizes[0] + pad, half_sizes[1] + pad, half_sizes[2] + pad


@inlined
def fringes_kept(per_slip: Any) -> Any:
    """Return the share of a floor's fringes that a body's mean keeps. It never falls as ``per_slip``, 1 / Φ, rises."""
    smeared = max(f32(SMEARED) * per_slip, f32(2) * per_slip - f32(SECOND_FRINGE))
    return min(smeared, per_slip, f32(1))


@inlined
def mirror_of(path: Any) -> Any:
    """Return the rows of a path's mirror."""
    return vector(path.mirror[0]), vector(path.mirror[1]), vector(path.mirror[2])


@inlined
def place_mirrored(probes: Any, slot: int, mirror: Any, offset: Any, half_sizes: Any) -> None:
    """Put in a slot the box in which to look the source up, for a box at an offset from its image."""
    first, second, third = mirror
    probes.x[slot], probes.y[slot], probes.z[slot] = dot(first, offset), dot(second, offset), dot(third, offset)
    probes.half_x[slot] = half_extent(half_sizes, first)
    probes.half_y[slot] = half_extent(half_sizes, second)
    probes.half_z[slot] = half_extent(half_sizes, third)


@inlined
def _in_registers(window: Any) -> Any:
    edges, blurs = window.edges, window.blurs
    return (
        (vector(window.axes[0]), vector(window.axes[1]), vector(window.axes[2])),
        (edges[0], edges[1], edges[2], edges[3]),
        (blurs[0], blurs[1], blurs[2], blurs[3]),
        (window.distance, window.face, window.permittivity),
    )


@inlined
def _past_edge(along: Any, ahead: Any, edge: Any, distance: Any, blur: Any, wavelength: Any, lengths: Any) -> Any:
    """Return the least and the most share that one edge lets through.

    All is in the plane at right angles to the edge, with the image at the origin and the edge at (edge, distance).
    ``along`` and ``ahead`` are the box's centre and half extent on those two axes. ``lengths`` is the range of its
    distance from the image.
    """
    per_edge_m = f32(1) / np.sqrt(edge * edge + distance * distance)
    sine, cosine = edge * per_edge_m, distance * per_edge_m

    # How far the box lies past the line from the image through the edge. If the image's foot is itself past the edge,
    # that line runs beside the window before it meets it, and what is left to go counts too.
    past, past_swing = along[0] * cosine - ahead[0] * sine, along[1] * cosine + ahead[1] * abs(sine)
    to_go = (edge - along[0]) * sine + (distance - ahead[0]) * cosine
    to_go_swing = along[1] * abs(sine) + ahead[1] * cosine
    least_past = past - past_swing + (max(to_go - to_go_swing, f32(0)) if edge < 0 else f32(0))
    most_past = past + past_swing + (max(to_go + to_go_swing, f32(0)) if edge < 0 else f32(0))

    # The width over which the echo fades: the Fresnel zone, the antenna's own size, and half a wavelength.
    from_edge = np.sqrt((along[0] - edge) * (along[0] - edge) + (ahead[0] - distance) * (ahead[0] - distance))
    least_lever = max(from_edge - along[1] - ahead[1], f32(0)) * per_edge_m
    most_lever = (from_edge + along[1] + ahead[1]) * per_edge_m
    fresnel, floor = f32(FRESNEL_WIDTH) * wavelength, wavelength * wavelength / f32(4)
    least_width = np.sqrt((fresnel * lengths[0] + blur * blur * least_lever) * least_lever + floor)
    most_width = np.sqrt((fresnel * lengths[1] + blur * blur * most_lever) * most_lever + floor)
    least, most = f32(1) - _share(most_past / least_width), f32(1) - _share(least_past / most_width)
    return least * least, most * most


@inlined
def _share(value: Any) -> Any:
    return min(max(value, f32(0)), f32(1))


@inlined
def _fresnel(permittivity: Any, cosine: Any) -> Any:
    """Return the larger reflection coefficient of the two polarisations. It falls as the cosine of incidence rises."""
    root = np.sqrt(permittivity - f32(1) + cosine * cosine)
    return (root - cosine) / (root + cosine)


@inlined
def _window_share(window: Any, wavelength: Any, offset: Any, half_sizes: Any) -> Any:
    """Return the least and the most share of the field that a window passes to a box at an offset from the image."""
    (first_axis, second_axis, normal), edges, blurs, (distance, face, permittivity) = window
    ahead = dot(normal, offset), half_extent(half_sizes, normal)
    lengths = max(length(offset) - length(half_sizes), TINY), max(length(offset) + length(half_sizes), TINY)
    nearest, furthest, per_ramp_m = ahead[0] - ahead[1], ahead[0] + ahead[1], f32(1 / (NONE_BEHIND_M - FULL_BEHIND_M))
    least = _share((nearest - face + f32(NONE_BEHIND_M)) * per_ramp_m)
    most = _share((furthest - face + f32(NONE_BEHIND_M)) * per_ramp_m)
    least *= _fresnel(permittivity, _share(furthest / lengths[0]))
    most *= _fresnel(permittivity, _share(nearest / lengths[1]))

    first, first_swing = dot(first_axis, offset), half_extent(half_sizes, first_axis)
    second, second_swing = dot(second_axis, offset), half_extent(half_sizes, second_axis)
    a = _past_edge((first, first_swing), ahead, edges[0], distance, blurs[0], wavelength, lengths)
    b = _past_edge((-first, first_swing), ahead, edges[1], distance, blurs[1], wavelength, lengths)
    c = _past_edge((second, second_swing), ahead, edges[2], distance, blurs[2], wavelength, lengths)
    d = _past_edge((-second, second_swing), ahead, edges[3], distance, blurs[3], wavelength, lengths)
    return least * a[0] * b[0] * c[0] * d[0], most * a[1] * b[1] * c[1] * d[1]


@compiled
def path_share(path: Any, windows: Any, centre: Any, half_sizes: Any) -> Any:
    """Return the least and the most share of its image's field that a path brings to one box."""
    image = vector(path.image)
    offset, enlarged = from_image(image, centre), padded(half_sizes, centre, image)
    least = most = path.amplitude
    for index in range(path.end_window - 1, path.first_window - 1, -1):
        lower, upper = _window_share(_in_registers(windows[index]), path.wavelength, offset, enlarged)
        least, most = least * lower, most * upper
        if most == 0:
            break
    return least, most


@compiled
def shares_at_sources(paths: Any, windows: Any) -> FloatArray:
    """Return the share of its image's field that each path brings back to its own source."""
    shares, nothing = np.empty(len(paths)), (f32(0), f32(0), f32(0))
    for index in range(len(paths)):
        shares[index] = path_share(paths[index], windows, nothing, nothing)[1]
    return shares


@compiled
def find_box_shares(path: Any, windows: Any, probes: Any, count: int, shares: Any) -> None:
    """Put what ``path_share`` gives for each of a run of boxes in ``shares.least`` and ``shares.most``."""
    image, wavelength = vector(path.image), path.wavelength
    shares.least[:count] = shares.most[:count] = path.amplitude
    for index in range(path.first_window, path.end_window):
        window = _in_registers(windows[index])
        for i in range(min(count, RUN)):
            centre = centre_of(probes, i)
            half_sizes = padded(half_sizes_of(probes, i), centre, image)
            least, most = _window_share(window, wavelength, from_image(image, centre), half_sizes)
            shares.least[i] *= least
            shares.most[i] *= most


@compiled
def find_point_shares(path: Any, windows: Any, probes: Any, count: int, shares: Any) -> None:
    """Put in ``shares.most`` the share of its image's field that a path brings to each of a run of points."""
    image, wavelength, no_size = vector(path.image), path.wavelength, (f32(0), f32(0), f32(0))
    shares.most[:count] = path.amplitude
    for index in range(path.first_window, path.end_window):
        window = _in_registers(windows[index])
        for i in range(min(count, RUN)):
            shares.most[i] *= _window_share(window, wavelength, from_image(image, centre_of(probes, i)), no_size)[1]


@inlined
def _span(centres: Any, half_sizes: Any, count: int) -> Any:
    low, high = centres[0] - half_sizes[0], centres[0] + half_sizes[0]
    for i in range(count):
        low, high = min(low, centres[i] - half_sizes[i]), max(high, centres[i] + half_sizes[i])
    return (low + high) / f32(2), (high - low) / f32(2) * (f32(1) + _PLACE_ROUNDING)


@compiled
def hull_of(probes: Any, count: int) -> Any:
    """Return the centre and half sizes of the box round a run of probes."""
    x, y = _span(probes.x, probes.half_x, count), _span(probes.y, probes.half_y, count)
    z = _span(probes.z, probes.half_z, count)
    return (x[0], y[0], z[0]), (x[1], y[1], z[1])


@compiled
def open_paths(paths: Any, windows: Any, origins: FloatArray, candidates: IntArray, box: FloatArray) -> Any:
    """Return those of some paths that bring anything to a box on the site, and where each source's start among them."""
    kept, count, starts = np.empty(len(candidates), np.int64), 0, np.zeros(len(origins) + 1, np.int64)
    for index in candidates:
        source = paths[index].source
        centre = f32(box[0] - origins[source, 0]), f32(box[1] - origins[source, 1]), f32(box[2] - origins[source, 2])
        if path_share(paths[index], windows, centre, (f32(box[3]), f32(box[4]), f32(box[5])))[1] > 0:
            kept[count] = index
            count += 1
            starts[source + 1] += 1
    return kept[:count], np.cumsum(starts)

"""The exact fields of thin half-wave dipoles with sinusoidal currents, at any distance. Lengths are in wavelengths.

Each dipole's field is that of two spherical waves from its tips (Balanis, Antenna Theory, section 8.2).
"""

from typing import Any

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.compiling import compiled, inlined

_RUN = 256  # points in one pass


def array_level(
    points: FloatArray, places: FloatArray, currents: np.ndarray, *, closest: float, axis: int = 2
) -> FloatArray:
    """The greater of E² and (377 H)² at (3, ...) points, from dipoles at (M, 3) places that lie along one axis.

    Broadside and far away, one dipole with unit current gives 1/r². No point counts as closer to the line of
    a dipole than ``closest``.

    >>> round(float(array_level(np.array([[10.0], [0], [0]]), np.zeros((1, 3)), np.ones(1), closest=0.1)[0]), 4)
    0.01
    """
    order = [(axis + 1) % 3, (axis + 2) % 3, axis]
    x, y, z = np.ascontiguousarray(points[order].reshape(3, -1))
    level = _level(x, y, z, np.ascontiguousarray(places[:, order]), currents.astype(np.complex128), closest)
    return level.reshape(points.shape[1:])


def short_dipole_level(across: FloatArray, along: FloatArray, length: float) -> FloatArray:
    """The same for one dipole shorter than half a wave. Its reactive field is far stronger.

    >>> round(float(short_dipole_level(np.array(100.0), np.array(0.0), 0.05)) * 100**2, 3)
    1.0
    """
    axial, outward, round_ = np.zeros((3, *across.shape), complex)
    for height, strength in ((length / 2, 1), (-length / 2, 1), (0, -2 * np.cos(np.pi * length))):
        distance = np.hypot(across, along - height)
        wave = strength * np.exp(-2j * np.pi * distance)
        axial, round_ = axial + wave / distance, round_ + wave / across
        outward = outward + wave * (along - height) / (distance * across)
    level = np.maximum(np.abs(axial) ** 2 + np.abs(outward) ** 2, np.abs(round_) ** 2)
    return level / (2 - 2 * np.cos(np.pi * length)) ** 2


@inlined
def _wave(distance: Any, current_re: Any, current_im: Any) -> Any:
    """current × exp(−2πj distance), by series that the compiler can vectorise."""
    half_turns = np.floor(2 * distance + 0.5)
    sign = 1 - 4 * (half_turns / 2 - np.floor(half_turns / 2))
    t = (2 * distance - half_turns) * np.pi
    s = t * t
    cos = sign * (1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * (1 / 40320 - s * (1 / 3628800))))))
    sin = sign * t * (1 + s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880 - s * (1 / 39916800))))))
    return current_re * cos + current_im * sin, current_im * cos - current_re * sin


@compiled
def _level(
    x: FloatArray, y: FloatArray, z: FloatArray, places: FloatArray, currents: np.ndarray, closest: float
) -> FloatArray:
    out, work = np.empty(len(x)), np.empty(13 * _RUN)  # real and imaginary Ex, Ey, Ez, Hx, Hy; then x, y, z
    for first in range(0, len(x), _RUN):
        count = min(_RUN, len(x) - first)
        for i in range(10 * _RUN):
            work[i] = 0
        for i in range(count):
            work[10 * _RUN + i], work[11 * _RUN + i], work[12 * _RUN + i] = x[first + i], y[first + i], z[first + i]
        for element in range(len(places)):
            at_x, at_y, at_z = places[element, 0], places[element, 1], places[element, 2]
            current_re, current_im = currents[element].real / 2, currents[element].imag / 2
            for i in range(count):
                dx, dy, dz = work[10 * _RUN + i] - at_x, work[11 * _RUN + i] - at_y, work[12 * _RUN + i] - at_z
                flat = max(dx * dx + dy * dy, closest * closest)
                dx = np.copysign(np.sqrt(flat - dy * dy + 1e-14 * flat), dx)
                up, down = dz - 0.25, dz + 0.25
                top, bottom = np.sqrt(flat + up * up), np.sqrt(flat + down * down)
                inverse = 1 / (top * bottom * flat)
                top_re, top_im = _wave(top, current_re, current_im)
                bottom_re, bottom_im = _wave(bottom, current_re, current_im)
                per_top, per_bottom, per_flat = bottom * flat * inverse, top * flat * inverse, top * bottom * inverse
                outward_re = (up * top_re * per_top + down * bottom_re * per_bottom) * per_flat
                outward_im = (up * top_im * per_top + down * bottom_im * per_bottom) * per_flat
                round_re, round_im = (top_re + bottom_re) * per_flat, (top_im + bottom_im) * per_flat
                work[i] += outward_re * dx
                work[_RUN + i] += outward_im * dx
                work[2 * _RUN + i] += outward_re * dy
                work[3 * _RUN + i] += outward_im * dy
                work[4 * _RUN + i] += top_re * per_top + bottom_re * per_bottom
                work[5 * _RUN + i] += top_im * per_top + bottom_im * per_bottom
                work[6 * _RUN + i] += round_re * dy
                work[7 * _RUN + i] += round_im * dy
                work[8 * _RUN + i] += round_re * dx
                work[9 * _RUN + i] += round_im * dx
        for i in range(count):
            electric = magnetic = 0.0
            for part in range(6):
                electric += work[part * _RUN + i] ** 2
            for part in range(6, 10):
                magnetic += work[part * _RUN + i] ** 2
            out[first + i] = max(electric, magnetic)
    return out

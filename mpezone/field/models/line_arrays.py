"""The dipole arrays that a vertical aperture may be, and the strongest field that any of them makes."""

import itertools
from collections.abc import Iterator

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.pattern import Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models.aperture import Line, standoff_m
from mpezone.field.models.dipole import array_level, short_dipole_level

# Arrays are built from a little over half a wave apart to a full wave, fed evenly or with the ends 6 dB down.
_SPACINGS = (0.55, 0.8, 1.02)
_TAPERS = (0.0, 0.5)
_COUPLING_DEG = 20.0  # close elements couple: those at the ends lead in phase, which focuses the beam nearby
_MOST_ELEMENTS = 64
_ONE_ELEMENT = 0.85  # in wavelengths: an aperture up to this long is a single dipole
_SHORTEST_ELEMENT = 0.2  # in wavelengths: the least height that an end element takes up in its case
_ELEMENT_VARIANCE = 0.03  # in square wavelengths: a dipole's own share of the aperture's second moment
_SHORT = 0.4  # in wavelengths: a shorter antenna is loaded, and stores more energy than a half-wave dipole
_OPEN_POLES = 0.03  # upright dipoles cannot radiate this much (−15 dB) straight up or down
_RIPPLE_DB = 0.5  # nor can their horizontal cut be this far from a circle


def array_levels(pattern: Pattern, line: Line, across_m: FloatArray, up_m: FloatArray) -> FloatArray:
    """The highest level [1/m²] of any of the arrays, each scaled to give 1/r² in its beam far away."""
    across, up = across_m / line.wavelength_m, up_m / line.wavelength_m
    if line.case_m and line.case_m < _SHORT * line.wavelength_m:
        return short_dipole_level(across, up, max(line.case_m / line.wavelength_m, 1e-4)) / line.wavelength_m**2
    points = np.stack([across, np.zeros_like(up), up])
    highest, closest = np.zeros(across.shape), standoff_m(line) / line.wavelength_m
    for heights, currents in _arrays(pattern, line):
        for axis in (2, 1) if _has_level_elements(pattern, line) else (2,):
            places = heights[:, None] * np.array([0.0, 0.0, 1.0])
            highest = np.maximum(highest, array_level(points, places, currents, closest=closest, axis=axis))
    tilt = np.radians(min(abs(pattern.downtilt_deg), 30))
    element_gain = (np.cos(np.pi / 2 * np.sin(tilt)) / np.cos(tilt)) ** 2
    return highest / (line.wavelength_m**2 * element_gain)


def _has_level_elements(pattern: Pattern, line: Line) -> bool:
    """Whether an omnidirectional antenna may be rings or crossed dipoles, as broadcast bays are."""
    has_open_poles = gain.vertical_halves(pattern, [-90, 90])[0].max() > _OPEN_POLES
    return line.width_m == 0 and bool(has_open_poles or np.ptp(pattern.horizontal.attenuation_db) > _RIPPLE_DB)


def _arrays(pattern: Pattern, line: Line) -> Iterator[tuple[FloatArray, np.ndarray]]:
    """Each array's heights in wavelengths, and its currents: one closely spaced, and one or two widely."""
    needed, room = line.length_m / line.wavelength_m, (line.case_m or np.inf) / line.wavelength_m
    if needed <= _ONE_ELEMENT or room <= _ONE_ELEMENT:
        yield np.zeros(1), np.ones(1)
        return
    close, wide, widest = (int(np.clip(round(needed / step), 2, _MOST_ELEMENTS)) for step in _SPACINGS)
    counts = {close, wide, widest}
    if pattern.kind == "file":  # its grating lobes tell how far apart the elements are
        misfits = {count: _misfit(pattern, *_array(pattern, line, count, 0)) for count in range(widest, wide + 1)}
        counts = {close, min(misfits, key=misfits.__getitem__)}
    for count, taper in itertools.product(sorted(counts), _TAPERS):
        heights, currents = _array(pattern, line, count, taper)
        if count == close and not taper:
            lead = np.exp(1j * np.radians(_COUPLING_DEG) * (heights / heights[-1]) ** 2)
            currents = currents * lead / abs(lead.mean())
        yield heights, currents


def _array(pattern: Pattern, line: Line, count: int, taper: float) -> tuple[FloatArray, np.ndarray]:
    """Beamwidth follows from the second moment of the currents along the aperture, so the pitch is set to match it."""
    needed, room = line.length_m / line.wavelength_m, (line.case_m or np.inf) / line.wavelength_m
    steps = np.arange(count) - (count - 1) / 2
    sizes = 1 - taper * np.sin(np.pi * steps / count) ** 2
    sizes /= sizes.sum()
    pitch = np.sqrt((needed**2 / 12 - _ELEMENT_VARIANCE) / (sizes * steps**2).sum())
    heights = steps * min(pitch, (room - _SHORTEST_ELEMENT) / (count - 1))
    return heights, sizes * np.exp(2j * np.pi * heights * np.sin(np.radians(pattern.downtilt_deg)))


def _misfit(pattern: Pattern, heights: FloatArray, currents: np.ndarray) -> float:
    """How far an array of upright dipoles is from the vertical cut, in amplitude."""
    down = np.linspace(-89, 89, 179)
    sine, cosine = np.sin(np.radians(down)), np.cos(np.radians(down))
    amplitude = np.abs(np.exp(-2j * np.pi * sine[:, None] * heights) @ currents) * np.cos(np.pi / 2 * sine) / cosine
    return float(((amplitude - np.sqrt(gain.vertical_halves(pattern, down)[0])) ** 2).sum())

"""Families of wire antennas. Lengths are in wavelengths unless a name says otherwise."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from validation.design import LONGEST_SEGMENT, Beam, Design, Point, Wire, rod

RESONANT = 0.47  # length of a half-wave dipole
SCREEN_RADIUS = 0.009  # of a reflector's wires
RADOME = 0.04  # between a panel's metal and the outside of its case
DIRECTOR_GAPS = (0.1, 0.18, 0.215, 0.25, 0.28, 0.3, 0.315, 0.33, 0.345, 0.36)


def dipole(name: str, mhz: float, *, length: float = RESONANT, horizontal: bool = False) -> Design:
    """A centre-fed wire. A horizontal one lies across the boresight."""
    return _cased(name, mhz, [_element((0, 0, 0), 1, length=length, slant_deg=90 * horizontal)])


def collinear(name: str, mhz: float, *, count: int, spacing: float, tilt_deg: float = 0, edge: float = 1) -> Design:
    """Vertical dipoles end to end."""
    heights = _centred(count, spacing)
    wires = [_element((0, 0, z), volts) for z, volts in zip(heights, _feed(heights, tilt_deg, edge), strict=True)]
    return _cased(name, mhz, wires, tilt_deg=tilt_deg)


def side_mounted(name: str, mhz: float, *, count: int, spacing: float, offset: float, tilt_deg: float = 0) -> Design:
    """Vertical dipoles standing off a metal mast, which is part of the antenna."""
    heights = _centred(count, spacing)
    wires = [_element((0, offset, z), volts) for z, volts in zip(heights, _feed(heights, tilt_deg), strict=True)]
    top = heights[-1] + 0.35
    return _cased(name, mhz, [*wires, rod((0, 0, -top), (0, 0, top), 0.01)], tilt_deg=tilt_deg)


def ring_stub(name: str, mhz: float, *, count: int, spacing: float) -> Design:
    """Broadcast bays of mixed polarisation: an open horizontal ring whose ends turn up and down."""
    radius, stub, thickness = 0.05, 0.11, 0.002
    corners = [(radius * math.sin(angle), radius * math.cos(angle)) for angle in np.radians(np.arange(22.5, 360, 45))]
    wires = []
    for z in _centred(count, spacing):
        ring = [(x, y, z) for x, y in corners]
        for side, (start, end) in enumerate(itertools.pairwise(ring)):
            wires.append(Wire(start, end, thickness, 1, 1 if side == 3 else None))
        wires.append(Wire(ring[0], (*corners[0], z + stub), thickness, 3))
        wires.append(Wire(ring[-1], (*corners[-1], z - stub), thickness, 3))
    return _cased(name, mhz, wires)


def yagi(name: str, mhz: float, *, count: int, horizontal: bool = False) -> Design:
    """A reflector, a driven element and directors that shorten and spread out along the boom."""
    gaps = (0.2,) if count == 3 else DIRECTOR_GAPS[: count - 2]
    places = np.cumsum([0, 0.2, *gaps])
    lengths = [0.49, RESONANT, *(0.44 - 0.016 * math.log(number) for number in range(1, count - 1))]
    wires = [
        _element((0, y, 0), 1 if index == 1 else None, length=length, slant_deg=90 * horizontal)
        for index, (y, length) in enumerate(zip(places, lengths, strict=True))
    ]
    return _cased(name, mhz, wires)


def panel(
    name: str,
    mhz: float,
    *,
    count: int,
    spacing: float,
    width: float,
    wall: float = 0,
    columns: int = 1,
    column_spacing: float = 0.55,
    slant: bool = False,
    tilt_deg: float = 0,
    edge: float = 1,
    null_fill_deg: float = 0,
) -> Design:
    """Columns of dipoles before a reflector ``width`` wide, whose side walls reach ``wall`` forward.

    The reflector is vertical rods for vertical dipoles, and a mesh for dipoles slanted by 45°.
    """
    heights = _centred(count, spacing)
    feed = _feed(heights, tilt_deg, edge, null_fill_deg)
    wires = [
        _element((x, 0.22, z), volts, slant_deg=45 * slant)
        for x in _centred(columns, column_spacing)
        for z, volts in zip(heights, feed, strict=True)
    ]
    wires += _reflector(width, wall, heights[-1] + 0.4, mesh=slant)
    return _cased(name, mhz, wires, margin=RADOME, tilt_deg=tilt_deg)


def steered(
    name: str,
    mhz: float,
    *,
    columns: int,
    rows: int,
    spacing: float,
    azimuths_deg: Sequence[float],
    tilts_deg: Sequence[float],
) -> Design:
    """A panel of evenly fed columns half a wave apart, with a beam at every azimuth and tilt."""
    array = panel(name, mhz, count=rows, spacing=spacing, width=columns / 2 + 0.2, columns=columns, column_spacing=0.5)
    beams = tuple(itertools.starmap(Beam, itertools.product(azimuths_deg, tilts_deg)))
    return replace(array, beams=beams, tilt_deg=min(tilts_deg, key=abs))


def in_long_case(design: Design, *, length_m: float, position: float) -> Design:
    """The same array in a longer case, from its bottom (``position`` −1) to its top (+1)."""
    width, depth, own = design.case
    length = length_m / design.wavelength_m
    wires = moved(design.wires, (0, 0, position * (length - own) / 2))
    return replace(design, wires=wires, case=(width, depth, length), fills_case=False)


def _centred(count: int, spacing: float) -> list[float]:
    return [(index - (count - 1) / 2) * spacing for index in range(count)]


def _feed(
    heights: Sequence[float], tilt_deg: float, edge: float = 1, null_fill_deg: float = 0
) -> NDArray[np.complex128]:
    """Voltages: a cosine taper down to ``edge``, a phase slope for tilt, and a phase step that fills lower nulls."""
    z = np.array(heights)
    along = z / (z.max() or 1)
    phase = 2 * np.pi * z * math.sin(math.radians(tilt_deg)) + math.radians(null_fill_deg) * np.maximum(along, 0) ** 3
    return (edge + (1 - edge) * np.cos(np.pi / 2 * along)) * np.exp(1j * phase)


def _element(centre: Point, volts: complex | None, *, length: float = RESONANT, slant_deg: float = 0) -> Wire:
    x, y, z = centre
    across, up = length / 2 * math.sin(math.radians(slant_deg)), length / 2 * math.cos(math.radians(slant_deg))
    return Wire((x - across, y, z - up), (x + across, y, z + up), 0.002, 2 * round(length / 0.11) + 1, volts)


def _reflector(width: float, wall: float, top: float, *, mesh: bool) -> list[Wire]:
    def spread(low: float, high: float, step: float) -> list[float]:
        return np.linspace(low, high, math.ceil((high - low) / step - 1e-9) + 1).tolist()

    pitch = LONGEST_SEGMENT if mesh else 0.125
    walls = spread(0, wall, pitch)[1:]
    profile = [
        *((-width / 2, y) for y in reversed(walls)),
        *((x, 0.0) for x in spread(-width / 2, width / 2, pitch)),
        *((width / 2, y) for y in walls),
    ]
    wires = [rod((x, y, -top), (x, y, top), SCREEN_RADIUS) for x, y in profile]
    if mesh:  # NEC joins wires wherever segment ends meet
        for z in spread(-top, top, LONGEST_SEGMENT):
            wires += [rod((*start, z), (*end, z), SCREEN_RADIUS) for start, end in itertools.pairwise(profile)]
    return wires


def moved(wires: Sequence[Wire], by: Point) -> tuple[Wire, ...]:
    """The wires, shifted by a vector."""

    def move(point: Point) -> Point:
        return point[0] + by[0], point[1] + by[1], point[2] + by[2]

    return tuple(replace(wire, start=move(wire.start), end=move(wire.end)) for wire in wires)


def _cased(name: str, mhz: float, wires: Sequence[Wire], *, margin: float = 0, tilt_deg: float = 0) -> Design:
    """Centre the wires in the smallest box that holds them. Even a horizontal wire has some height."""
    ends = np.array([(wire.start, wire.end) for wire in wires]).reshape(-1, 3)
    x, y, z = (-(ends.min(0) + ends.max(0)) / 2).tolist()
    width, depth, length = (np.ptp(ends, axis=0) + 2 * margin).tolist()
    return Design(name, mhz, moved(wires, (x, y, z)), (width, depth, max(length, 0.02)), tilt_deg)

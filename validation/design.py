"""A wire antenna as NEC-2 sees it. Lengths are in wavelengths; x is across, y is boresight, z is up."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.constants import LIGHT_M_MHZ

Point = tuple[float, float, float]

LONGEST_SEGMENT = 0.1  # wavelengths
SHORTEST_SEGMENT = 0.001
SLENDERNESS = 8.0  # least segment length over radius for the thin-wire kernel


@dataclass(frozen=True)
class Wire:
    """A straight perfect conductor. A fed one has a voltage source on its middle segment."""

    start: Point
    end: Point
    radius: float
    segments: int
    volts: complex | None = None

    @property
    def segment_length(self) -> float:
        return math.dist(self.start, self.end) / self.segments


def rod(start: Point, end: Point, radius: float) -> Wire:
    """An unfed wire in as few segments as the rules allow."""
    return Wire(start, end, radius, math.ceil(math.dist(start, end) / LONGEST_SEGMENT - 1e-9))


class Beam(NamedTuple):
    """Where a steered array points one of its beams."""

    azimuth_deg: float
    tilt_deg: float


@dataclass(frozen=True)
class Design:
    """An antenna, and the case that its datasheet would state. The case is centred on the origin."""

    name: str
    frequency_mhz: float
    wires: tuple[Wire, ...]
    case: Point  # width, depth, length; 0 where a datasheet gives none
    tilt_deg: float = 0.0  # the horizontal cut is taken this far below the horizon, through the beam
    fills_case: bool = True  # False: no model can know where the array is, so only the lower bounds apply
    beams: tuple[Beam, ...] = ()  # of a steered array

    @property
    def feeds(self) -> list[tuple[Wire, ...]]:
        """The wires as they are fed for each beam. A passive antenna has one."""
        return [tuple(_phased(wire, beam) for wire in self.wires) for beam in self.beams] or [self.wires]

    @property
    def wavelength_m(self) -> float:
        return LIGHT_M_MHZ / self.frequency_mhz

    @property
    def case_m(self) -> FloatArray:
        return np.round(np.array(self.case) * self.wavelength_m, 3)


def _phased(wire: Wire, beam: Beam) -> Wire:
    """Return a wire whose voltage is delayed so that its wave is in step with the others' along the beam."""
    if wire.volts is None:
        return wire
    x, _, z = np.add(wire.start, wire.end) / 2
    azimuth, tilt = np.radians(beam)
    ahead = x * np.sin(azimuth) * np.cos(tilt) - z * np.sin(tilt)
    return replace(wire, volts=complex(wire.volts * np.exp(-2j * np.pi * ahead)))


def broken_rules(design: Design) -> list[str]:
    """The NEC-2 modelling rules that a design breaks. A sound one breaks none."""
    rules = {
        "a segment is too long": lambda wire: wire.segment_length > LONGEST_SEGMENT + 1e-9,
        "a segment is too short": lambda wire: wire.segment_length < SHORTEST_SEGMENT,
        "a segment is too thick": lambda wire: wire.segment_length < SLENDERNESS * wire.radius,
        "a fed wire has no middle segment": lambda wire: wire.volts is not None and wire.segments % 2 == 0,
    }
    broken = [rule for rule, breaks in rules.items() if any(map(breaks, design.wires))]
    ends = np.array([(wire.start, wire.end) for wire in design.wires]).reshape(-1, 3)
    if np.any(np.abs(ends) > np.array(design.case) / 2 + 1e-9):
        broken.append("a wire lies outside the case")
    return broken

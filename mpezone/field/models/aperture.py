"""What radiates inside an antenna, inferred from its pattern and the size of its case."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpezone.antennas.gain import peak_gain_dbi
from mpezone.antennas.pattern import Pattern
from mpezone.constants import LIGHT_M_MHZ
from mpezone.standards.limit import Band

UNIFORM_BEAM_DEG = 50.8  # a uniformly fed aperture of length L has a beam of this many degrees times λ/L
_STANDOFF_M = 0.05
_WIDE_BAND = 1.1  # a band whose ends differ by more is modelled at both
_DISH_GAIN_DBI = 25.0  # a file with this gain and a pencil beam describes a dish
_DISH_BEAM_DEG = 12.0
_DISH_EFFICIENCY = 0.65
_SHORT_CASE = 0.65  # a case under this share of the length that its beam needs holds no vertical array
_BOOM_GAIN = 10.0  # a Yagi's gain is about this many times its boom in wavelengths, and less for long booms


class Case(NamedTuple):
    """An antenna's outer size, as far as it is known."""

    length_m: float | None
    width_m: float | None
    depth_m: float | None


@dataclass(frozen=True)
class Line:
    """Elements one above another: a dipole, a collinear, broadcast bays or a panel."""

    wavelength_m: float
    length_m: float  # what a uniform feed would need for the beam
    case_m: float | None
    width_m: float  # what the horizontal beam needs; 0 for an omnidirectional antenna
    depth_m: float

    @property
    def size_m(self) -> float:
        """The largest dimension."""
        return max(self.case_m or self.length_m, self.width_m)


@dataclass(frozen=True)
class Boom:
    """Dipoles one behind another: a Yagi, or with no boom a lone dipole."""

    wavelength_m: float
    boom_m: float
    upright: tuple[bool, ...]  # the elements stand upright, lie level, or may do either

    @property
    def size_m(self) -> float:
        """The largest dimension."""
        return max(self.boom_m, self.wavelength_m / 2)


@dataclass(frozen=True)
class Dish:
    """A circular aperture."""

    wavelength_m: float
    size_m: float  # its diameter
    efficiency: float


Aperture = Line | Boom | Dish


def apertures(pattern: Pattern, band: Band, case: Case) -> tuple[Aperture, ...]:
    """Everything that the antenna may be. A point source has none."""
    if pattern.kind == "isotropic":
        return ()
    low, high = band
    frequencies = (low, high) if high > low * _WIDE_BAND else (float(np.sqrt(low * high)),)
    return tuple(one for mhz in frequencies for one in _at_wavelength(pattern, LIGHT_M_MHZ / mhz, case))


def standoff_m(aperture: Aperture) -> float:
    """How close to a conductor the field is modelled. Closer still, inside a radome or at a touch, it stays level."""
    return min(_STANDOFF_M, aperture.wavelength_m / 4)


def far_field_starts_m(aperture: Aperture) -> float:
    """Where the beam has formed: 0.6 D²/λ for a dish (OET Bulletin 65), otherwise 2 D²/λ and at least λ."""
    ratio = aperture.size_m**2 / aperture.wavelength_m
    return 0.6 * ratio if isinstance(aperture, Dish) else max(2 * ratio, aperture.wavelength_m)


def _at_wavelength(pattern: Pattern, wavelength: float, case: Case) -> list[Aperture]:
    across, upward = pattern.horizontal.beamwidth_deg, pattern.vertical.beamwidth_deg
    gain = 10 ** (peak_gain_dbi(pattern) / 10)
    is_pencil = max(across, upward) < min(_DISH_BEAM_DEG, 1.5 * min(across, upward))
    if pattern.kind == "dish" or (pattern.kind == "file" and is_pencil and gain >= 10 ** (_DISH_GAIN_DBI / 10)):
        lossless = float(wavelength / np.pi * np.sqrt(gain))
        stated = pattern.diameter_m or (case.length_m if case.length_m and case.length_m >= lossless else None)
        diameter = stated or lossless / _DISH_EFFICIENCY**0.5
        return [Dish(wavelength, diameter, pattern.efficiency or (lossless / diameter) ** 2)]

    projected = upward * np.cos(np.radians(min(abs(pattern.downtilt_deg), 60)))
    needed = float(UNIFORM_BEAM_DEG * wavelength / projected)
    width = UNIFORM_BEAM_DEG * wavelength / across if across < 360 else 0.0
    line = Line(wavelength, max(needed, wavelength / 2), case.length_m, width, case.depth_m or 0.0)
    if pattern.kind not in ("yagi", "file") or across >= 180:
        return [line]

    is_short = case.length_m is not None and case.length_m < max(_SHORT_CASE * needed, wavelength / 4)
    is_deep = case.depth_m is not None and case.depth_m > max(case.length_m or 0, wavelength / 2)
    may_be_yagi = case.length_m is None and upward > 20 and across < 2.5 * upward
    if not (pattern.kind == "yagi" or is_short or is_deep or may_be_yagi):
        return [line]
    upright = tuple(
        is_upright
        for is_upright, size in ((True, case.length_m), (False, case.width_m))
        if size is None or size > wavelength / 4
    )
    if case.width_m is None and case.length_m is not None and abs(case.length_m / wavelength - 0.5) < 0.1:
        upright = (True,)
    derived = wavelength * gain / _BOOM_GAIN if gain > 3 else 0.0
    boom = Boom(wavelength, derived if case.depth_m is None else case.depth_m, upright or (True, False))
    is_stacked = case.length_m is not None and not is_short and case.length_m > 0.75 * wavelength
    return [boom, line] if is_stacked or (pattern.kind == "file" and not is_short and not is_deep) else [boom]

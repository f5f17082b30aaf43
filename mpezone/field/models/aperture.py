"""What radiates inside an antenna, inferred from its pattern and the size of its case."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpezone.antennas.beamwidths import UNIFORM_BEAM_DEG
from mpezone.antennas.gain import peak_gain_dbi
from mpezone.antennas.pattern import STEEPEST_BEAM_DEG, Pattern
from mpezone.constants import LIGHT_M_MHZ
from mpezone.standards.limit import Band

_STANDOFF_M = 0.05  # chosen: about the gap between a radome and the elements behind it
_WIDE_BAND = 1.1  # chosen: a band whose ends differ by more than this ratio is modelled at both

# Chosen, from vendors' files: one with this gain and a round beam this narrow describes a dish.
_DISH_GAIN_DBI = 25.0
_DISH_BEAM_DEG = 12.0
_ROUND_BEAM = 1.5  # the most that the wider plane may be of the narrower
_DISH_EFFICIENCY = 0.65  # chosen: the upper end of the usual 55% to 65%, which gives the stronger near field

# Chosen, to tell a Yagi from a panel. Where these leave both open, both are modelled.
_SHORT_CASE = 0.65  # a case under this share of the length that its beam needs holds no vertical array
_NARROWEST_YAGI_DEG = 20.0
_FLATTEST_YAGI = 2.5  # the most that its horizontal beamwidth may be of its vertical one
_HALF_WAVE_SLACK = 0.1  # [λ] a case this near half a wave long is as long as an upright element
_STACKED_CASE = 0.75  # [λ] a longer case may hold Yagis one above another
# Cited (Balanis, Antenna Theory, chapter 6, from memory): an end-fire array's directivity is 4 to 7.2 times its length
# in wavelengths with isotropic elements. Tuned from there on the Yagis of the validation's development set.
_BOOM_GAIN = 10.0
_LEAST_BOOM_GAIN = 3.0  # chosen: a dipole, or one before a reflector, has no more gain than this

# Chosen: a radio of unknown size is taken to be this many times as tall as a square aperture of its gain. An Ericsson
# AIR 6488 is about two and a half times, and most of that radiates.
_USUAL_RADIO_HEIGHT = 2.0


class Case(NamedTuple):
    """An antenna's outer size [m], as far as it is known."""

    length_m: float | None
    width_m: float | None
    depth_m: float | None


@dataclass(frozen=True)
class Line:
    """Elements one above another: a dipole, a collinear, broadcast bays or a passive panel."""

    wavelength_m: float
    length_m: float  # what a uniform feed would need for the beam
    case_m: float | None  # the length of the case
    width_m: float  # what the horizontal beam needs; 0 for an omnidirectional antenna
    depth_m: float

    @property
    def size_m(self) -> float:
        """The largest dimension."""
        return max(self.case_m or self.length_m, self.width_m)


@dataclass(frozen=True)
class SteeredArray:
    """The rows and columns of a beam-forming radio. Its area is what its gain needs."""

    wavelength_m: float
    length_m: float
    case_m: float  # the length of the case, in which it may sit at any height
    width_m: float
    depth_m: float

    @property
    def size_m(self) -> float:
        """The largest dimension."""
        return max(self.case_m, self.width_m)


@dataclass(frozen=True)
class Boom:
    """Dipoles one behind another: a Yagi, or with no boom a lone dipole."""

    wavelength_m: float
    boom_m: float
    upright: tuple[bool, ...]  # (True,) if the elements stand upright, (False,) if they lie level, both if unknown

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


Aperture = Line | SteeredArray | Boom | Dish


def apertures(pattern: Pattern, band: Band, case: Case) -> tuple[Aperture, ...]:
    """Return every aperture that an antenna may have. The worst of them holds at each point.

    Parameters
    ----------
    pattern
        Its kind, gain and beamwidths are used.
    band
        The transmitter's lowest and highest frequency [MHz]. A wide band gives apertures at both ends.
    case
        The stated sizes [m].

    Returns
    -------
    tuple of Line, SteeredArray, Boom or Dish
        Empty for an isotropic pattern, which is a point source.
    """
    if pattern.kind == "isotropic":
        return ()
    low_mhz, high_mhz = band
    frequencies = (low_mhz, high_mhz) if high_mhz > low_mhz * _WIDE_BAND else (float(np.sqrt(low_mhz * high_mhz)),)
    return tuple(one for mhz in frequencies for one in _at_wavelength(pattern, LIGHT_M_MHZ / mhz, case))


def standoff_m(aperture: Aperture) -> float:
    """Return how close to a conductor the field is modelled [m]. Closer still, it is held level."""
    return min(_STANDOFF_M, aperture.wavelength_m / 4)


def far_field_starts_m(aperture: Aperture) -> float:
    """Return where the beam has formed [m]: 0.6 D²/λ for a dish (OET Bulletin 65), or else 2 D²/λ and at least λ."""
    fresnel_m = aperture.size_m**2 / aperture.wavelength_m
    return 0.6 * fresnel_m if isinstance(aperture, Dish) else max(2 * fresnel_m, aperture.wavelength_m)


def _at_wavelength(pattern: Pattern, wavelength_m: float, case: Case) -> list[Aperture]:
    gain = 10 ** (peak_gain_dbi(pattern) / 10)
    if pattern.beams == "envelope":
        return [_steered_array(gain, wavelength_m, case)]
    if _is_dish(pattern):
        return [_dish(pattern, gain, wavelength_m, case)]

    h_deg, v_deg = pattern.horizontal.beamwidth_deg, pattern.vertical.beamwidth_deg
    untilted_deg = v_deg * np.cos(np.radians(min(abs(pattern.downtilt_deg), STEEPEST_BEAM_DEG)))  # tilt widens a beam
    needed_m = float(UNIFORM_BEAM_DEG * wavelength_m / untilted_deg)
    width_m = UNIFORM_BEAM_DEG * wavelength_m / h_deg if h_deg < 360 else 0.0
    line = Line(wavelength_m, max(needed_m, wavelength_m / 2), case.length_m, width_m, case.depth_m or 0.0)
    if pattern.kind not in ("yagi", "file") or h_deg >= 180:
        return [line]

    is_short = case.length_m is not None and case.length_m < max(_SHORT_CASE * needed_m, wavelength_m / 4)
    is_deep = case.depth_m is not None and case.depth_m > max(case.length_m or 0, wavelength_m / 2)
    has_yagi_beam = case.length_m is None and v_deg > _NARROWEST_YAGI_DEG and h_deg < _FLATTEST_YAGI * v_deg
    if not (pattern.kind == "yagi" or is_short or is_deep or has_yagi_beam):
        return [line]
    boom = _boom(gain, wavelength_m, case)
    may_be_stacked = case.length_m is not None and not is_short and case.length_m > _STACKED_CASE * wavelength_m
    may_be_panel = pattern.kind == "file" and not is_short and not is_deep
    return [boom, line] if may_be_stacked or may_be_panel else [boom]


def _is_dish(pattern: Pattern) -> bool:
    if pattern.kind != "file":
        return pattern.kind == "dish"
    narrower_deg, wider_deg = sorted([pattern.horizontal.beamwidth_deg, pattern.vertical.beamwidth_deg])
    return wider_deg < min(_DISH_BEAM_DEG, _ROUND_BEAM * narrower_deg) and peak_gain_dbi(pattern) >= _DISH_GAIN_DBI


def _dish(pattern: Pattern, gain: float, wavelength_m: float, case: Case) -> Dish:
    """Size a dish from G = η (π D / λ)². A case too small for the gain is not its diameter."""
    lossless_m = float(wavelength_m / np.pi * np.sqrt(gain))
    case_m = case.length_m if case.length_m and case.length_m >= lossless_m else None
    diameter_m = pattern.diameter_m or case_m or lossless_m / _DISH_EFFICIENCY**0.5
    return Dish(wavelength_m, diameter_m, pattern.efficiency or (lossless_m / diameter_m) ** 2)


def _boom(gain: float, wavelength_m: float, case: Case) -> Boom:
    """Size a Yagi. Its elements can lie only where its case has over a quarter wave of room."""
    upright = []
    for is_upright, room_m in ((True, case.length_m), (False, case.width_m)):
        if room_m is None or room_m > wavelength_m / 4:
            upright.append(is_upright)
    is_half_wave_tall = case.length_m is not None and abs(case.length_m / wavelength_m - 0.5) < _HALF_WAVE_SLACK
    if case.width_m is None and is_half_wave_tall:
        upright = [True]
    derived_m = wavelength_m * gain / _BOOM_GAIN if gain > _LEAST_BOOM_GAIN else 0.0
    return Boom(wavelength_m, derived_m if case.depth_m is None else case.depth_m, tuple(upright) or (True, False))


def _steered_array(gain: float, wavelength_m: float, case: Case) -> SteeredArray:
    """Size an array from A = G λ² / 4π, since an envelope's beamwidths say nothing of it.

    No array of that gain is smaller, so none has a denser near field. Of all shapes a square stays densest furthest,
    so it is as square as the case allows.
    """
    area_m2 = gain * wavelength_m**2 / (4 * np.pi)
    side_m = float(np.sqrt(area_m2))
    case_m = case.length_m or max(_USUAL_RADIO_HEIGHT * side_m, area_m2 / (case.width_m or side_m))
    length_m = min(area_m2 / min(side_m, case.width_m or side_m), case_m)
    width_m = min(area_m2 / length_m, case.width_m or np.inf)
    return SteeredArray(wavelength_m, length_m, case_m, width_m, case.depth_m or 0.0)

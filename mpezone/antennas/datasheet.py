"""Patterns of passive antennas from the few values on a datasheet.

A value that is left out is taken on the high side, and the pattern's assumptions say so.
"""

import math
from functools import lru_cache

from mpezone.antennas import shapes
from mpezone.antennas.beamwidths import (
    NARROWEST_FIXED_DEG,
    NARROWEST_SECTOR_DEG,
    PANEL_SQUARE_DEG,
    SPHERE_SQUARE_DEG,
    omni_beamwidth_deg,
    panel_gain_dbi,
)
from mpezone.antennas.pattern import FLAT, Pattern
from mpezone.constants import DIPOLE_GAIN_DBI, LIGHT_M_MHZ
from mpezone.errors import InputError

# Chosen as cautious values for what a datasheet leaves out. docs/inputs/patterns.md holds them against real antennas.
_WIDEST_SECTOR_DEG = 120.0  # a wider one has no reflector
_NO_BACK_LOBE_SPAN_DEG = 200.0  # such a one's back lobe falls to a grating lobe's level as it narrows by this much
_TALL_BEAM_DEG = 10.0  # the vertical beamwidth taken where the gain is too high for any fixed beam
_SHORT_DIPOLE_BEAM_DEG = 80.0  # a half-wave dipole has 78°, so a wider beam is a shorter one's
_YAGI_WIDER_PLANE = 1.2  # the wider plane of a Yagi over the mean of the two
_WIDEST_YAGI_DEG = 240.0
_SECTOR_BACK_DB = 20.0
_YAGI_BACK_DB = 10.0
_HIGH_DISH_EFFICIENCY = 0.75  # it gives more gain for a diameter, and a stronger near field for a gain
_LOW_DISH_EFFICIENCY = 0.5  # it gives a wider beam for a gain
_USUAL_DISH_LOSS_DB = 2.0  # an efficiency of 63%, for a message
_DISH_BEAM_DEG = 70.0  # times λ/D: the usual rule for a tapered reflector
_LOW_GAIN_DB = 6.0  # this far under what the beamwidths suggest, a gain is in doubt
# Tuned on vendors' panels: they have back lobes this high, just off the line where the ratio is measured.
_MOST_BACK_DB = 25.0


@lru_cache(maxsize=4096)
def datasheet_pattern(
    type: str,
    *,
    gain_dbi: float | None = None,
    h_beamwidth_deg: float | None = None,
    v_beamwidth_deg: float | None = None,
    front_to_back_db: float | None = None,
    electrical_tilt_deg: float = 0.0,
    diameter_m: float | None = None,
    efficiency: float | None = None,
    frequency_mhz: float | None = None,
) -> Pattern:
    """Build a passive antenna's pattern from its datasheet values.

    Parameters
    ----------
    type
        "isotropic", "dipole", "omni", "sector", "yagi" or "dish".
    gain_dbi
        The peak gain [dBi]. Only a dipole, and a dish with a diameter, can do without it.
    h_beamwidth_deg, v_beamwidth_deg
        The half-power widths [°]. One that is left out is derived from the gain.
    front_to_back_db
        The front-to-back ratio [dB].
    electrical_tilt_deg
        The beam's tilt [°], positive downward.
    diameter_m, efficiency, frequency_mhz
        A dish's diameter [m], its aperture efficiency from 0 to 1, and the frequency [MHz], which a dish needs.

    Returns
    -------
    Pattern
        With an assumption for each value that was left out, and a warning for each that is unused or does not fit.

    Examples
    --------
    >>> panel = datasheet_pattern("sector", gain_dbi=17.0, h_beamwidth_deg=65, electrical_tilt_deg=4)
    >>> round(panel.v_beamwidth_deg, 1), panel.downtilt_deg
    (9.5, 4.0)
    """
    h_deg, v_deg, back_db, tilt_deg = h_beamwidth_deg, v_beamwidth_deg, front_to_back_db, electrical_tilt_deg
    if type == "dish":
        if tilt_deg:
            raise InputError("a dish has no electrical tilt: give its aim as the antenna's downtilt")
        if not frequency_mhz:
            raise InputError("a pattern of type dish needs the transmitter's frequency")
        wider_deg = max(h_deg or 0.0, v_deg or 0.0) or None
        return _dish(gain_dbi, diameter_m, efficiency, frequency_mhz, wider_deg, back_db)
    if gain_dbi is None and type != "dipole":
        raise InputError(f'a pattern of type {type} needs its gain: add it, as in "gain: 10 dBi"')
    gain_dbi = DIPOLE_GAIN_DBI if gain_dbi is None else gain_dbi
    unused = {"diameter": diameter_m, "efficiency": efficiency}
    if type == "sector":
        pattern = _sector(gain_dbi, h_deg, v_deg, back_db, tilt_deg)
    elif type == "yagi":
        pattern = _yagi(gain_dbi, h_deg, v_deg, back_db, tilt_deg)
    else:
        unused |= {"h_beamwidth": None if h_deg == 360 else h_deg, "front_to_back": back_db}
        if type == "isotropic":
            pattern = Pattern(type, "isotropic", gain_dbi)
            unused["v_beamwidth"] = v_deg
        elif type == "dipole":
            pattern = _dipole(gain_dbi, v_deg, tilt_deg)
        elif type == "omni":
            pattern = _omni(gain_dbi, v_deg, tilt_deg)
        else:
            raise InputError(
                f'"{type}" is no type of passive antenna: use isotropic, dipole, omni, sector, yagi or dish'
            )
    if names := " and ".join(name for name, value in unused.items() if value):
        return pattern.with_warning(f"a pattern of type {type} makes no use of {names}")
    return pattern


def _dipole(gain_dbi: float, v_deg: float | None, tilt_deg: float) -> Pattern:
    if v_deg and v_deg > _SHORT_DIPOLE_BEAM_DEG:
        return Pattern("dipole", "dipole", gain_dbi, FLAT, shapes.stack_cut(v_deg, tilt_deg))
    return Pattern("dipole", "dipole", gain_dbi, FLAT, shapes.dipole_cut(tilt_deg))


def _omni(gain_dbi: float, v_deg: float | None, tilt_deg: float) -> Pattern:
    warnings = _gain_warnings(gain_dbi, 360.0, v_deg)
    assumed: tuple[str, ...] = ()
    if not v_deg:
        v_deg, assumed = _assumed_v_beamwidth(omni_beamwidth_deg(gain_dbi))
    vertical = shapes.stack_cut(v_deg, tilt_deg)
    return Pattern("omni", "omni", gain_dbi, FLAT, vertical, assumptions=assumed, warnings=warnings)


def _sector(
    gain_dbi: float, h_deg: float | None, v_deg: float | None, back_db: float | None, tilt_deg: float
) -> Pattern:
    beam_square_deg = PANEL_SQUARE_DEG / 10 ** (gain_dbi / 10)
    warnings = _gain_warnings(gain_dbi, h_deg, v_deg)
    assumed: tuple[str, ...] = ()
    if v_deg is None:
        derived_deg = (
            omni_beamwidth_deg(gain_dbi) if h_deg == 360 else beam_square_deg / (h_deg or NARROWEST_SECTOR_DEG)
        )
        v_deg, assumed = _assumed_v_beamwidth(min(derived_deg, 180.0))
        if h_deg is None:
            h_deg = min(max(_WIDEST_SECTOR_DEG, beam_square_deg / 180), 360.0)
            assumed = (f"no beamwidth is given: {h_deg:.0f}° by {v_deg:.1f}° covers the usual panels of this gain",)
    elif h_deg is None:
        derived_deg = beam_square_deg / v_deg
        h_deg = _WIDEST_SECTOR_DEG if derived_deg < NARROWEST_SECTOR_DEG else min(derived_deg, 360.0)
        assumed = (f"no horizontal beamwidth is given: {h_deg:.0f}° is taken from the gain",)
    if h_deg > _WIDEST_SECTOR_DEG:  # dipoles beside a mast, with no reflector
        usual_db = shapes.GRATING_LOBE_DB * min((360 - h_deg) / _NO_BACK_LOBE_SPAN_DEG, 1)
        back_db, assumed_back = _front_to_back(back_db, usual_db)
        vertical = shapes.stack_cut(v_deg, tilt_deg, back_db if h_deg < 360 else 0.0)
    else:
        back_db, assumed_back = _front_to_back(back_db, _SECTOR_BACK_DB)
        vertical = shapes.directional_cut(v_deg, tilt_deg, shapes.PANEL_VERTICAL, back_db)
    horizontal = shapes.directional_cut(h_deg, 0.0, shapes.PANEL_HORIZONTAL, back_db)
    assumed += assumed_back
    return Pattern("sector", "sector", gain_dbi, horizontal, vertical, assumptions=assumed, warnings=warnings)


def _yagi(gain_dbi: float, h_deg: float | None, v_deg: float | None, back_db: float | None, tilt_deg: float) -> Pattern:
    beam_square_deg = SPHERE_SQUARE_DEG / 10 ** (gain_dbi / 10)  # a Yagi has almost no loss
    warnings = _gain_warnings(gain_dbi, h_deg, v_deg)
    assumed: tuple[str, ...] = ()
    if h_deg is None or v_deg is None:
        if h_deg:
            missing, derived_deg = "vertical beamwidth", beam_square_deg / h_deg
        elif v_deg:
            missing, derived_deg = "horizontal beamwidth", beam_square_deg / v_deg
        else:
            missing, derived_deg = "beamwidth", _YAGI_WIDER_PLANE * math.sqrt(beam_square_deg)
        derived_deg = min(derived_deg, _WIDEST_YAGI_DEG)
        assumed = (f"no {missing} is given: {derived_deg:.0f}° is taken from the gain",)
        h_deg, v_deg = h_deg or derived_deg, v_deg or derived_deg
    back_db, assumed_back = _front_to_back(back_db, _YAGI_BACK_DB)
    horizontal = shapes.directional_cut(h_deg, 0.0, shapes.YAGI, back_db)
    vertical = shapes.directional_cut(v_deg, tilt_deg, shapes.YAGI, back_db if h_deg < 360 else 0.0)
    assumed += assumed_back
    return Pattern("yagi", "yagi", gain_dbi, horizontal, vertical, assumptions=assumed, warnings=warnings)


def _dish(
    gain_dbi: float | None,
    diameter_m: float | None,
    efficiency: float | None,
    frequency_mhz: float,
    beamwidth_deg: float | None,
    back_db: float | None,
) -> Pattern:
    """Build a dish's pattern. Gain is η (π D / λ)², so either it or the diameter gives the other (OET Bulletin 65)."""
    wavelength_m, used_efficiency = LIGHT_M_MHZ / frequency_mhz, efficiency or _HIGH_DISH_EFFICIENCY
    basis = f"at {frequency_mhz:g} MHz and an efficiency of {used_efficiency:.0%}"
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    if diameter_m is None:
        if gain_dbi is None:
            raise InputError('a pattern of type dish needs its gain or its diameter: add both, as in "diameter: 1.2 m"')
        diameter_m = wavelength_m / math.pi * math.sqrt(10 ** (gain_dbi / 10) / used_efficiency)
        assumed = (f"no diameter is given: {diameter_m:.3g} m is taken from the gain, {basis}",)
    lossless_dbi = 20 * math.log10(math.pi * diameter_m / wavelength_m)
    if gain_dbi is None:
        gain_dbi = lossless_dbi + 10 * math.log10(used_efficiency)
        assumed = (f"no gain is given: {gain_dbi:.1f} dBi is taken from the diameter, {basis}",)
    elif not -_LOW_GAIN_DB <= gain_dbi - lossless_dbi <= 1e-9:
        warnings = (
            f"a dish of {diameter_m:g} m has about {lossless_dbi - _USUAL_DISH_LOSS_DB:.0f} dBi at "
            f"{frequency_mhz:g} MHz, not {gain_dbi:g} dBi: both are used as given, but check them",
        )
    wavelengths = diameter_m / wavelength_m
    if not beamwidth_deg:  # a gain that is low for the diameter means that only part of the reflector works
        working_wavelengths = min(wavelengths, math.sqrt(10 ** (gain_dbi / 10) / _LOW_DISH_EFFICIENCY) / math.pi)
        beamwidth_deg = _DISH_BEAM_DEG / working_wavelengths
    cut = shapes.dish_cut(gain_dbi, wavelengths, min(beamwidth_deg, 180.0), back_db)
    return Pattern(
        "dish",
        "dish",
        gain_dbi,
        cut,
        cut,
        diameter_m=diameter_m,
        efficiency=efficiency,
        assumptions=assumed,
        warnings=warnings,
    )


def _assumed_v_beamwidth(derived_deg: float) -> tuple[float, tuple[str, ...]]:
    """Return the vertical beamwidth to use where none is given, and the assumption that says so."""
    if derived_deg >= NARROWEST_FIXED_DEG:
        return derived_deg, (f"no vertical beamwidth is given: {derived_deg:.1f}° is taken from the gain",)
    reason = "the gain is too high for a fixed beam, so it is taken to be a steered one"
    return _TALL_BEAM_DEG, (f"no vertical beamwidth is given, and {reason}, {_TALL_BEAM_DEG:g}° high",)


def _front_to_back(stated_db: float | None, usual_db: float) -> tuple[float, tuple[str, ...]]:
    """Return the front-to-back ratio to use, and an assumption if it is not the stated one."""
    if stated_db is None:
        return usual_db, (f"no front-to-back ratio is given: {usual_db:.2g} dB is taken",)
    if stated_db > _MOST_BACK_DB:
        return _MOST_BACK_DB, (f"a front-to-back ratio over {_MOST_BACK_DB:g} dB is taken as {_MOST_BACK_DB:g} dB",)
    return stated_db, ()


def _gain_warnings(gain_dbi: float, h_deg: float | None, v_deg: float | None) -> tuple[str, ...]:
    """Warn of a gain that is too low for the beamwidths. One that is too high errs on the safe side."""
    if not h_deg or not v_deg:
        return ()
    expected_dbi = panel_gain_dbi(h_deg, v_deg)
    if gain_dbi >= expected_dbi - _LOW_GAIN_DB:
        return ()
    misfit = f"the gain of {gain_dbi:g} dBi does not fit the beamwidths, which suggest about {expected_dbi:.0f} dBi"
    return (f"{misfit}: it is used as stated, so if it is too low the zones are too small",)

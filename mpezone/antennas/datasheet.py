"""Patterns from the few values on a datasheet. A value that is left out is taken on the high side, and said."""

import math
from dataclasses import replace
from functools import lru_cache

from mpezone.antennas import envelopes
from mpezone.antennas.pattern import FLAT, Pattern
from mpezone.constants import DIPOLE_GAIN_DBI, LIGHT_M_MHZ
from mpezone.errors import InputError

_PANEL_SQUARE_DEG = 31_000.0  # gain × both beamwidths (ITU-R F.1336)
_SPHERE_SQUARE_DEG = 41_253.0  # the same for an antenna without loss, as a Yagi nearly is
_YAGI_H_PLANE = 1.2  # the wider plane of a Yagi over the mean of the two
_SECTOR_WIDTHS_DEG = (33.0, 120.0)  # the narrowest and the widest usual panel
_NARROWEST_FIXED_DEG = 3.0  # no panel or collinear is tall enough for less
_STEERED_DEG = 10.0  # the vertical beamwidth of a beam-forming panel
_USUAL_BACK_DB = {"sector": 20.0, "yagi": 10.0}
_MOST_BACK_DB = 25.0  # real panels have back lobes this high, just off the line where the ratio is measured
_LOW_GAIN_DB = 6.0  # this far under what the beamwidths suggest, a gain is in doubt
_DISH_EFFICIENCY = 0.75  # high: it gives more gain for a diameter, and a stronger near field for a gain
_DISH_BEAM_DEG = 70.0  # times λ/D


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
    """The pattern of an isotropic source, a dipole, an omni, a sector, a yagi or a dish. A dish needs the frequency.

    >>> panel = datasheet_pattern("sector", gain_dbi=17.0, h_beamwidth_deg=65, electrical_tilt_deg=4)
    >>> round(panel.vertical.beamwidth_deg, 1), panel.downtilt_deg
    (9.5, 4.0)
    """
    across, upward, back_db, tilt = h_beamwidth_deg, v_beamwidth_deg, front_to_back_db, electrical_tilt_deg
    if type == "dish":
        if tilt:
            raise InputError("a dish has no electrical tilt: give its aim as the antenna's downtilt")
        if not frequency_mhz:
            raise InputError("a pattern of type dish needs the transmitter's frequency")
        width = max(across or 0.0, upward or 0.0) or None
        return _dish(gain_dbi, diameter_m, efficiency, frequency_mhz, width, back_db)
    if gain_dbi is None and type != "dipole":
        raise InputError(f'a pattern of type {type} needs its gain: add it, as in "gain: 10 dBi"')
    gain_dbi = DIPOLE_GAIN_DBI if gain_dbi is None else gain_dbi
    unused = {"diameter": diameter_m, "efficiency": efficiency}
    if type == "sector":
        pattern = _sector(gain_dbi, across, upward, back_db, tilt)
    elif type == "yagi":
        pattern = _yagi(gain_dbi, across, upward, back_db, tilt)
    else:
        unused |= {"h_beamwidth": across != 360 and across, "front_to_back": back_db}
        if type == "isotropic":
            pattern, unused["v_beamwidth"] = Pattern(type, "isotropic", gain_dbi), upward
        elif type == "dipole":
            cut = envelopes.stack_cut(upward, tilt) if upward and upward > 80 else envelopes.dipole_cut(tilt)
            pattern = Pattern(type, "dipole", gain_dbi, FLAT, cut)
        elif type == "omni":
            pattern = _omni(gain_dbi, upward, tilt)
        else:
            raise InputError(f'"{type}" is no type of pattern: use isotropic, dipole, omni, sector, yagi or dish')
    if names := " and ".join(name for name, value in unused.items() if value):
        pattern = replace(pattern, warnings=(*pattern.warnings, f"a pattern of type {type} makes no use of {names}"))
    return pattern


def omni_beamwidth_deg(gain_dbi: float) -> float:
    """An omni's vertical beamwidth: 107.6 / gain (ITU-R F.1336), which is too narrow near a dipole's gain.

    There the wider result of McDonald's formula holds: gain = 101 / (θ − 0.0027 θ²).

    >>> round(omni_beamwidth_deg(10), 2), round(omni_beamwidth_deg(2.15))
    (10.76, 78)
    """
    gain = 10 ** (gain_dbi / 10)
    mcdonald = (1 - math.sqrt(max(1 - 4 * 0.0027 * 101 / gain, 0))) / (2 * 0.0027)
    return min(max(107.6 / gain, mcdonald), 180.0)


def _omni(gain_dbi: float, upward: float | None, tilt: float) -> Pattern:
    doubts = _gain_doubts(gain_dbi, 360.0, upward)
    upward, notes = (upward, ()) if upward else _derived_upward(omni_beamwidth_deg(gain_dbi))
    return Pattern(
        "omni", "omni", gain_dbi, FLAT, envelopes.stack_cut(upward, tilt), assumptions=notes, warnings=doubts
    )


def _sector(gain_dbi: float, across: float | None, upward: float | None, back_db: float | None, tilt: float) -> Pattern:
    area = _PANEL_SQUARE_DEG / 10 ** (gain_dbi / 10)
    doubts = _gain_doubts(gain_dbi, across, upward)
    narrowest, widest = _SECTOR_WIDTHS_DEG
    notes: tuple[str, ...] = ()
    if upward is None:
        wide = omni_beamwidth_deg(gain_dbi) if across == 360 else area / (across or narrowest)
        upward, notes = _derived_upward(min(wide, 180.0))
        if across is None:
            across = min(max(widest, area / 180), 360.0)
            notes = (f"no beamwidth is given: {across:.0f}° by {upward:.1f}° covers the usual panels of this gain",)
    elif across is None:
        across = min(max(area / upward, widest if area / upward < narrowest else 0.0), 360.0)
        notes = (f"no horizontal beamwidth is given: {across:.0f}° is taken from the gain",)
    if across > widest:  # dipoles beside a mast, with no reflector
        back_db, back_notes = _back(back_db, envelopes.GRATING_LOBE_DB * min((360 - across) / 200, 1))
        vertical = envelopes.stack_cut(upward, tilt, back_db if across < 360 else 0.0)
    else:
        back_db, back_notes = _back(back_db, _USUAL_BACK_DB["sector"])
        vertical = envelopes.directional_cut(upward, tilt, envelopes.PANEL_VERTICAL, back_db)
    horizontal = envelopes.directional_cut(across, 0.0, envelopes.PANEL_HORIZONTAL, back_db)
    return Pattern("sector", "sector", gain_dbi, horizontal, vertical, assumptions=notes + back_notes, warnings=doubts)


def _yagi(gain_dbi: float, across: float | None, upward: float | None, back_db: float | None, tilt: float) -> Pattern:
    area = _SPHERE_SQUARE_DEG / 10 ** (gain_dbi / 10)
    doubts = _gain_doubts(gain_dbi, across, upward)
    notes: tuple[str, ...] = ()
    if across is None or upward is None:
        known = across or upward
        derived = min(area / known if known else _YAGI_H_PLANE * math.sqrt(area), 240.0)
        plane = "vertical " if across else "horizontal " if upward else ""
        notes = (f"no {plane}beamwidth is given: {derived:.0f}° is taken from the gain",)
        across, upward = across or derived, upward or derived
    back_db, back_notes = _back(back_db, _USUAL_BACK_DB["yagi"])
    horizontal = envelopes.directional_cut(across, 0.0, envelopes.YAGI, back_db)
    vertical = envelopes.directional_cut(upward, tilt, envelopes.YAGI, back_db if across < 360 else 0.0)
    return Pattern("yagi", "yagi", gain_dbi, horizontal, vertical, assumptions=notes + back_notes, warnings=doubts)


def _dish(
    gain_dbi: float | None,
    diameter_m: float | None,
    efficiency: float | None,
    frequency_mhz: float,
    beamwidth_deg: float | None,
    back_db: float | None,
) -> Pattern:
    """Gain is η (π D / λ)², so either it or the diameter gives the other (OET Bulletin 65)."""
    wavelength_m, share = LIGHT_M_MHZ / frequency_mhz, efficiency or _DISH_EFFICIENCY
    basis = f"at {frequency_mhz:g} MHz and an efficiency of {share:.0%}"
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    if diameter_m is None:
        if gain_dbi is None:
            raise InputError('a pattern of type dish needs its gain or its diameter: add both, as in "diameter: 1.2 m"')
        diameter_m = wavelength_m / math.pi * math.sqrt(10 ** (gain_dbi / 10) / share)
        notes = (f"no diameter is given: {diameter_m:.3g} m is taken from the gain, {basis}",)
    lossless_dbi = 20 * math.log10(math.pi * diameter_m / wavelength_m)
    if gain_dbi is None:
        gain_dbi = lossless_dbi + 10 * math.log10(share)
        notes = (f"no gain is given: {gain_dbi:.1f} dBi is taken from the diameter, {basis}",)
    elif not -_LOW_GAIN_DB <= gain_dbi - lossless_dbi <= 1e-9:
        doubts = (
            f"a dish of {diameter_m:g} m has about {lossless_dbi - 2:.0f} dBi at {frequency_mhz:g} MHz, "
            f"not {gain_dbi:g} dBi: both are used as given, but check them",
        )
    wavelengths = diameter_m / wavelength_m
    working = min(wavelengths, math.sqrt(10 ** (gain_dbi / 10) / 0.5) / math.pi)  # a low gain means a wider beam
    cut = envelopes.dish_cut(gain_dbi, wavelengths, min(beamwidth_deg or _DISH_BEAM_DEG / working, 180.0), back_db)
    return Pattern(
        "dish",
        "dish",
        gain_dbi,
        cut,
        cut,
        diameter_m=diameter_m,
        efficiency=efficiency,
        assumptions=notes,
        warnings=doubts,
    )


def _derived_upward(beamwidth_deg: float) -> tuple[float, tuple[str, ...]]:
    if beamwidth_deg >= _NARROWEST_FIXED_DEG:
        return beamwidth_deg, (f"no vertical beamwidth is given: {beamwidth_deg:.1f}° is taken from the gain",)
    reason = "the gain is too high for a fixed beam, so it is taken to be a steered one"
    return _STEERED_DEG, (f"no vertical beamwidth is given, and {reason}, {_STEERED_DEG:g}° high",)


def _back(stated_db: float | None, usual_db: float) -> tuple[float, tuple[str, ...]]:
    if stated_db is None:
        return usual_db, (f"no front-to-back ratio is given: {usual_db:.2g} dB is taken",)
    if stated_db > _MOST_BACK_DB:
        return _MOST_BACK_DB, (f"a front-to-back ratio over {_MOST_BACK_DB:g} dB is taken as {_MOST_BACK_DB:g} dB",)
    return stated_db, ()


def _gain_doubts(gain_dbi: float, across: float | None, upward: float | None) -> tuple[str, ...]:
    """A gain that is too high errs on the safe side; one that is too low does not."""
    if not across or not upward:
        return ()
    expected = 10 * math.log10(_PANEL_SQUARE_DEG / across / upward)
    if gain_dbi >= expected - _LOW_GAIN_DB:
        return ()
    misfit = f"the gain of {gain_dbi:g} dBi does not fit the beamwidths, which suggest about {expected:.0f} dBi"
    return (f"{misfit}: it is used as stated, so if it is too low the zones are too small",)

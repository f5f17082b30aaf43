"""A site file's datasheet values as patterns. A sector that can only be a beam-forming radio is read as one."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from mpezone.antennas.beam_formers import (
    LEAST_TRAFFIC_GAIN_DBI,
    beam_former_reason,
    is_as_wide_as_envelope,
    is_like_traffic_beam,
)
from mpezone.antennas.beamwidths import panel_gain_dbi
from mpezone.antennas.datasheet import datasheet_pattern
from mpezone.antennas.pattern import Pattern
from mpezone.antennas.steered import USUAL_GAIN_DBI, steered_pattern
from mpezone.errors import InputError
from mpezone.readers.limits import MAX_GAIN_DBI
from mpezone.readers.site_file.reading import Entry
from mpezone.standards.limit import Band

Tilts = tuple[float, float]  # the least and the most electrical downtilt [°]

_RANGE_KEYS = ("azimuth_range", "tilt_range")


class PatternRequest(NamedTuple):
    """What one transmitter asks of its pattern, and what the site says of its radio."""

    antenna: str
    band: Band
    tilts_deg: Tilts | None
    shape_only: bool  # an ERP or EIRP already holds the gain
    length_m: float | None = None
    model: str | None = None
    technology: str | None = None
    is_off: bool = False


@dataclass(frozen=True)
class TiltedPatterns:
    """Patterns, and the tilts to which their beams may be moved. None: they already point where the beam does."""

    patterns: tuple[Pattern, ...]
    tilts_deg: Tilts | None = None


def datasheet_patterns(entry: Entry, request: PatternRequest) -> TiltedPatterns:
    """Build the patterns that a ``datasheet`` entry describes for one transmitter."""
    kind = entry.get("type")
    ranges = [key for key in _RANGE_KEYS if key in entry.values]
    if kind == "steered" or (kind == "sector" and ranges):
        return TiltedPatterns((_steered(entry, request),))
    if ranges:
        raise InputError(f'a pattern of type {kind} has no {ranges[0]}: write "type: steered", or remove the key')
    if kind != "sector" or entry.get("beams") == "fixed":
        return _passive(entry, request)

    gain_dbi, h_deg, v_deg = entry.get("gain"), entry.get("h_beamwidth"), entry.get("v_beamwidth")
    reason = beam_former_reason(
        gain_dbi=gain_dbi,
        frequency_mhz=request.band.high_mhz,
        h_beamwidth_deg=h_deg,
        length_m=request.length_m,
        model=request.model,
        technology=request.technology,
    )
    if reason and v_deg is None:
        text = f"{reason}, so the sector is taken as a beam-forming radio with steered beams"
        pattern = _steered(entry, request)
        if gain_dbi is not None and gain_dbi < LEAST_TRAFFIC_GAIN_DBI:
            pattern = pattern.with_doubt(
                f"{gain_dbi:g} dBi may be the gain of the radio's broadcast beam: give that of its traffic beams, or "
                'write "type: steered" if this is it'
            )
        remedy = 'for a passive panel, add "beams: fixed" and its v_beamwidth'
        return TiltedPatterns((replace(pattern, assumptions=(f"{text}; {remedy}", *pattern.assumptions)),))

    found = _passive(entry, request)
    (pattern,) = found.patterns
    widest_deg = max(pattern.h_beamwidth_deg, pattern.v_beamwidth_deg)
    if entry.get("beams") == "envelope" or (reason and is_as_wide_as_envelope(h_deg, v_deg)):
        pattern = replace(pattern, beams="envelope")
    elif reason:
        pattern = pattern.with_doubt(_one_beam_doubt(f"{reason}, so this is a beam-forming radio, but the", "are"))
    elif is_like_traffic_beam(gain_dbi=gain_dbi, frequency_mhz=request.band.high_mhz, widest_deg=widest_deg):
        pattern = pattern.with_doubt(_one_beam_doubt("at this gain and frequency the", "may be"))
    return replace(found, patterns=(pattern,))


def with_estimated_gain(pattern: Pattern) -> Pattern:
    """Return a file's pattern with a gain from its beamwidths, if it states none. It serves an ERP or EIRP."""
    if pattern.gain_dbi is not None:
        return pattern
    if pattern.beams == "envelope":
        gain_dbi, assumed = _usual_steered_gain()
    else:
        gain_dbi, assumed = _gain_from_beamwidths(pattern.h_beamwidth_deg, pattern.v_beamwidth_deg)
    return replace(pattern, gain_dbi=gain_dbi, assumptions=(*pattern.assumptions, *assumed))


def _one_beam_doubt(opening: str, verb: str) -> str:
    return (
        f"{opening} stated beamwidths {verb} those of one broadcast or traffic beam, and the other steered beams are "
        'not covered: write "type: steered", or add "beams: fixed" if it is a passive antenna'
    )


def _steered(entry: Entry, request: PatternRequest) -> Pattern:
    gain_dbi, assumed = entry.get("gain"), tuple[str, ...]()
    if gain_dbi is None:
        if not request.shape_only:
            kind = entry.get("type")
            raise InputError(f'a pattern of type {kind} needs its gain: add a traffic beam\'s, as in "gain: 24 dBi"')
        gain_dbi, assumed = _usual_steered_gain()
    pattern = steered_pattern(
        gain_dbi,
        azimuth_range_deg=entry.get("azimuth_range"),
        tilt_range_deg=entry.get("tilt_range"),
        electrical_tilt_deg=request.tilts_deg or (0.0, 0.0),
        least_widths_deg=(entry.get("h_beamwidth", 0.0), entry.get("v_beamwidth", 0.0)),
        front_to_back_db=entry.get("front_to_back"),
    )
    if unused := " and ".join(key for key in ("diameter", "efficiency") if key in entry.values):
        pattern = pattern.with_warning(f"a pattern of type steered makes no use of {unused}")
    return replace(pattern, assumptions=(*assumed, *pattern.assumptions))


def _passive(entry: Entry, request: PatternRequest) -> TiltedPatterns:
    kind, gain_dbi, assumed = entry.get("type"), entry.get("gain"), tuple[str, ...]()
    if gain_dbi is None and request.shape_only:
        widths = entry.get("h_beamwidth", 360.0 if kind == "omni" else None), entry.get("v_beamwidth")
        if kind == "isotropic":
            gain_dbi = 0.0
        elif kind in ("omni", "sector", "yagi") and all(widths):
            gain_dbi, assumed = _gain_from_beamwidths(*widths)
    low, high = (0.0, 0.0) if kind == "isotropic" else request.tilts_deg or (0.0, 0.0)
    # A dish's gain and diameter are linked by the wavelength, so both ends of its band count.
    frequencies = sorted(set(request.band)) if kind == "dish" else [None]
    patterns = tuple(
        datasheet_pattern(
            kind,
            gain_dbi=gain_dbi,
            h_beamwidth_deg=entry.get("h_beamwidth"),
            v_beamwidth_deg=entry.get("v_beamwidth"),
            front_to_back_db=entry.get("front_to_back"),
            electrical_tilt_deg=low,
            diameter_m=entry.get("diameter"),
            efficiency=entry.get("efficiency"),
            frequency_mhz=frequency_mhz,
        )
        for frequency_mhz in frequencies
    )
    if assumed:
        patterns = tuple(replace(pattern, assumptions=(*assumed, *pattern.assumptions)) for pattern in patterns)
    return TiltedPatterns(patterns, (low, high) if high > low else None)


def _gain_from_beamwidths(h_deg: float, v_deg: float) -> tuple[float, tuple[str, ...]]:
    """Return a gain [dBi] and the assumption that says so. With an ERP or EIRP, only the near field depends on it."""
    gain_dbi = round(min(max(panel_gain_dbi(h_deg, v_deg), 0.0), MAX_GAIN_DBI), 1)
    text = f"no gain is given, so {gain_dbi:g} dBi is taken from the beamwidths; the ERP or EIRP stays as it is"
    return gain_dbi, (text,)


def _usual_steered_gain() -> tuple[float, tuple[str, ...]]:
    text = f"no gain is given, so a usual radio's {USUAL_GAIN_DBI:g} dBi is taken; the ERP or EIRP stays as it is"
    return USUAL_GAIN_DBI, (text,)

"""Choosing among the patterns of a file or folder, by name, frequency and tilt."""

import difflib
import math
import posixpath
import re
from collections.abc import Sequence
from dataclasses import replace

from mpezone.antennas.beam_kinds import NARROWEST_SWEEP_DEG
from mpezone.antennas.gain import retilted
from mpezone.antennas.library import library_envelope
from mpezone.antennas.pattern import Beams, Pattern
from mpezone.antennas.plausibility import tilt_slack_deg
from mpezone.errors import InputError, Problem
from mpezone.readers.files import folded, plain_name
from mpezone.readers.patterns.draft import shown, tidy
from mpezone.readers.patterns.single_beams import SUPPLY
from mpezone.readers.site_file.values import listed
from mpezone.units import format_band

MAX_CHOSEN = 100  # patterns for one transmitter

_SAME_BAND = math.log(1.1)  # a pattern serves frequencies within 10% of its own
_OTHER_BAND = math.log(2)  # further off than this, a pattern's frequency is no guide
_LEAST_MERGED_BROADCAST = 5  # fewer broadcast beams are computed one by one, as any patterns are
_SAME_TILT_DEG = 0.25
_SAME_GAIN_DB = 0.005
_MUCH_LOWER_GAIN_DB = 0.5
_TILT_IN_NAME = re.compile(r"(?<![0-9A-Z.])([0-9]{1,2})D?T(?![0-9A-Z])|(?<![0-9A-Z])D?T([0-9]{2})(?![0-9A-Z])", re.I)


def choose_patterns(
    candidates: Sequence[Pattern],
    *,
    name: str | None = None,
    band: tuple[float, float] | None = None,
    tilt_deg: float | tuple[float, float] | None = None,
    gain_dbi: float | None = None,
    mirror: bool = False,
    beams: Beams | None = None,
) -> tuple[Pattern, ...]:
    """Choose the patterns for one transmitter. Where there are several, the worst case of all holds.

    Parameters
    ----------
    candidates
        Every pattern of a file, a folder or a zip.
    name
        Keeps the patterns or files of that name, or else those with it in their name.
    band
        The transmitter's lowest and highest frequency [MHz].
    tilt_deg
        The electrical downtilt [°], or its range.
    gain_dbi
        Replaces the file's gain [dBi].
    mirror
        Exchanges left and right.
    beams
        What the user says that the patterns show, in place of what their files suggest.

    Returns
    -------
    tuple of Pattern
        One for each reading of each pattern chosen, and one for all the beams of a library. The assumptions state
        the choice.
    """
    tilts = (tilt_deg, tilt_deg) if isinstance(tilt_deg, int | float) else tilt_deg
    matching = matching_patterns(candidates, name=name, band=band, tilts_deg=tilts)
    offered = matching_patterns(candidates, band=band) if name and not beams else ()
    chosen = as_envelopes(matching, offered=offered, is_settled=beams is not None)
    if len(chosen) > MAX_CHOSEN:
        cause = f"{len(chosen):,} patterns fit, over the limit of {MAX_CHOSEN}: choose among them by name or tilt"
        raise InputError(Problem(f"{cause}; the first are {_names(chosen)}", file=chosen[0].source))
    is_one_library = len(chosen) == 1 < len(matching)  # its own assumption says what was merged
    choice = () if len(candidates) == 1 or is_one_library else (_choice(chosen, len(candidates)),)
    patterns = []
    for pattern in chosen:
        pattern = replace(pattern, assumptions=(*choice, *pattern.assumptions), beams=beams or pattern.beams)
        pattern = checked_for_band(_with_gain(pattern, gain_dbi), band)
        patterns += [reading.mirrored() if mirror else reading for reading in _at_tilt(pattern, tilts, chosen)]
    return tuple(dict.fromkeys(patterns))


def as_envelopes(
    patterns: Sequence[Pattern], *, offered: Sequence[Pattern] = (), is_settled: bool = False
) -> list[Pattern]:
    """Replace the single beams of a beam-forming radio among the patterns by one envelope of them.

    The envelope has a doubt if it lacks traffic beams that were ``offered``, or is too narrow to hold all of a
    radio's, unless the user has settled what it shows.
    """
    single = tuple(pattern for pattern in patterns if pattern.beams in ("broadcast", "traffic"))
    has_traffic = any(pattern.beams == "traffic" for pattern in single)
    if len(single) < (2 if has_traffic else _LEAST_MERGED_BROADCAST):
        return list(patterns)
    envelope = library_envelope(single)
    others = [pattern for pattern in patterns if pattern.beams not in ("broadcast", "traffic")]
    if envelope.beams == "envelope" and not is_settled and all(other.beams != "envelope" for other in others):
        used, there = (sum(pattern.beams == "traffic" for pattern in each) for each in (single, offered))
        if used < there:
            remedy = 'remove the name, or add "beams: envelope" if the radio forms no others'
            envelope = envelope.with_doubt(f"the name keeps only {used:,} of {there:,} traffic beams: {remedy}")
        elif envelope.h_beamwidth_deg < NARROWEST_SWEEP_DEG:
            cause = f"the traffic beams cover only {envelope.h_beamwidth_deg:.0f}° of azimuth, so some may be missing"
            envelope = envelope.with_doubt(f'{cause}: {SUPPLY}; if these are all, add "beams: envelope" to the pattern')
    return [envelope, *others]


def checked_for_band(pattern: Pattern, band: tuple[float, float] | None) -> Pattern:
    """Return the pattern, with a warning if it is not for the transmitter's frequencies."""
    if not band or _mismatch(pattern, band, whole=True) <= _SAME_BAND:
        return pattern
    warning = (
        f"the pattern is for {_frequency(pattern)} but the transmitter is at {format_band(band)}: "
        "its gain and beamwidths there may differ, so use a pattern for that band"
    )
    return pattern.with_warning(warning)


def matching_patterns(
    candidates: Sequence[Pattern],
    *,
    name: str | None = None,
    band: tuple[float, float] | None = None,
    tilts_deg: tuple[float, float] | None = None,
) -> list[Pattern]:
    """Return the candidates that fit a name, a band [MHz] and a range of tilts [°] best, unchanged.

    One that states no frequency fits every band. Traffic beams and envelopes fit every tilt, since the radio uses
    them all.
    """
    if not candidates:
        raise InputError("there is no pattern to choose from: name a pattern file")
    chosen = _named(candidates, name) if name else list(candidates)
    if band and all(_mismatch(pattern, band) > _OTHER_BAND for pattern in chosen):
        band = None  # so far off, or in another unit, that the nearest is no likelier than the rest
    if band:
        chosen = _in_band(chosen, band)
    steered = [pattern for pattern in chosen if pattern.beams in ("traffic", "envelope")]
    chosen = [pattern for pattern in chosen if pattern.beams not in ("traffic", "envelope")]
    if tilts_deg:
        chosen = _around_tilts(chosen, min(tilts_deg), max(tilts_deg))
    if not band:
        return steered + chosen
    by_tilt: dict[float, list[Pattern]] = {}  # each tilt may have been measured at its own frequencies
    for pattern in chosen:
        by_tilt.setdefault(_tilt_setting_deg(pattern), []).append(pattern)
    by_kind = [[pattern for pattern in steered if pattern.beams == kind] for kind in ("traffic", "envelope")]
    return [pattern for group in (*by_kind, *by_tilt.values()) for pattern in _nearest(group, band)]


def _named(candidates: Sequence[Pattern], name: str) -> list[Pattern]:
    """By the pattern's name, or else its file's, or else a part of either."""
    wanted = " ".join(folded(tidy(name)).split())
    files = [folded(tidy(posixpath.basename(plain_name(pattern.source or "")))) for pattern in candidates]
    labels = [(folded(p.name), file, posixpath.splitext(file)[0]) for p, file in zip(candidates, files, strict=True)]
    word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")
    for fits in (
        lambda names: wanted == names[0],
        lambda names: wanted in names,
        lambda names: word.search(names[0]),
        lambda names: wanted in names[0],
        lambda names: wanted in names[2],
    ):
        if found := [pattern for pattern, names in zip(candidates, labels, strict=True) if fits(names)]:
            return found
    close = difflib.get_close_matches(wanted, {names[0] for names in labels[:2000]}, n=5)
    offered = [pattern for near in close for pattern in candidates if folded(pattern.name) == near] or candidates
    raise InputError(f'no pattern is named "{shown(name)}": choose from {_names(offered)}')


def _mismatch(pattern: Pattern, band: tuple[float, float], *, whole: bool = False) -> float:
    """The log of the ratio between the band and the pattern's frequencies; with ``whole``, at the band's worse end."""
    if pattern.frequency_mhz is None:
        return 0.0
    own = (pattern.frequency_mhz, *(pattern.band_mhz or ()))
    low, high = max(band[0], 1e-9), max(band[1], 1e-9)
    if whole:
        low, high = high, low
    return max(0.0, math.log(min(own) / high), math.log(low / max(own)))


def _in_band(patterns: list[Pattern], band: tuple[float, float]) -> list[Pattern]:
    known = [_mismatch(pattern, band) for pattern in patterns if pattern.frequency_mhz is not None]
    most = max(_SAME_BAND, min(known, default=0.0)) + 1e-9
    return [pattern for pattern in patterns if _mismatch(pattern, band) <= most]


def _nearest(patterns: list[Pattern], band: tuple[float, float]) -> list[Pattern]:
    """Those measured in the band, and the nearest to each of its ends."""
    measured = {pattern.frequency_mhz for pattern in patterns if pattern.frequency_mhz is not None}
    kept: set[float | None] = {None, *(frequency for frequency in measured if band[0] <= frequency <= band[1])}
    for end in band:
        least = min((abs(frequency - end) for frequency in measured), default=0.0)
        kept |= {frequency for frequency in measured if abs(frequency - end) <= least + 1e-6}
    return [pattern for pattern in patterns if pattern.frequency_mhz in kept]


def _tilt_setting_deg(pattern: Pattern) -> float:
    """The tilt that the vendor gives the pattern, in its header or its name, if the samples bear it out."""
    found = pattern.downtilt_deg
    labels = [] if pattern.stated_tilt_deg is None else [pattern.stated_tilt_deg, -pattern.stated_tilt_deg]
    for label in (pattern.name, posixpath.basename(pattern.source or "")):
        labels += [float(match[1] or match[2]) for match in _TILT_IN_NAME.finditer(label)]
    slack = tilt_slack_deg(pattern)
    return next((tilt for tilt in labels if abs(tilt - found) <= slack), round(found * 2) / 2)


def _around_tilts(patterns: list[Pattern], low: float, high: float) -> list[Pattern]:
    """Those in the range, and the next beyond each end that none meets."""
    settings = [_tilt_setting_deg(pattern) for pattern in patterns]
    low = max((tilt for tilt in settings if tilt <= low), default=low)
    high = min((tilt for tilt in settings if tilt >= high), default=high)
    return [pattern for pattern, tilt in zip(patterns, settings, strict=True) if low <= tilt <= high]


def _at_tilt(pattern: Pattern, tilts: tuple[float, float] | None, chosen: list[Pattern]) -> tuple[Pattern, ...]:
    """Return the pattern's readings, with the beam moved to a single tilt that no pattern has."""
    if tilts is None or tilts[0] != tilts[1] or pattern.beams == "envelope":
        return pattern.readings
    if any(abs(_tilt_setting_deg(other) - tilts[0]) < _SAME_TILT_DEG for other in chosen):
        return pattern.readings
    own_deg = _tilt_setting_deg(pattern)
    moved = f"no pattern has a tilt of {tilts[0]:g}°: the beam of the one for {own_deg:g}° is moved there"
    return tuple(retilted(reading, tilts[0]) for reading in pattern.with_assumption(moved).readings)


def _with_gain(pattern: Pattern, gain_dbi: float | None) -> Pattern:
    if gain_dbi is None:
        if pattern.gain_dbi is None:
            cause = (
                f'pattern "{pattern.name}" states no gain: give it beside the file, as in {{file: ..., gain: 15 dBi}}'
            )
            raise InputError(Problem(cause, file=pattern.source))
        return pattern
    if pattern.gain_dbi is None or abs(gain_dbi - pattern.gain_dbi) < _SAME_GAIN_DB:
        return replace(pattern, gain_dbi=gain_dbi)
    note = f"the gain given, {gain_dbi:g} dBi, replaces the file's {pattern.gain_dbi:g} dBi"
    if gain_dbi < pattern.gain_dbi - _MUCH_LOWER_GAIN_DB:
        return replace(pattern, gain_dbi=gain_dbi).with_warning(f"{note}, which is higher")
    return replace(pattern, gain_dbi=gain_dbi).with_assumption(note)


def _frequency(pattern: Pattern) -> str:
    return format_band(pattern.band_mhz or (pattern.frequency_mhz or 0.0,) * 2)


def _names(patterns: Sequence[Pattern]) -> str:
    return _listed([f'"{pattern.name}"' for pattern in patterns])


def _listed(labels: list[str]) -> str:
    return listed(dict.fromkeys(labels), 6)


def _choice(chosen: list[Pattern], offered: int) -> str:
    labels = []
    for pattern in chosen:
        frequency = f"{pattern.frequency_mhz:g} MHz, " if pattern.frequency_mhz else ""
        labels.append(f'"{pattern.name}" ({frequency}tilt {_tilt_setting_deg(pattern):zg}°)')
    if len(chosen) == 1:
        return f"{labels[0]} is chosen from {offered} patterns"
    return f"the worst case of {len(chosen)} of the {offered} patterns is used: {_listed(labels)}"

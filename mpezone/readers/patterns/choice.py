"""Choosing among the patterns of a file or folder, by name, frequency and tilt."""

import difflib
import math
import posixpath
import re
from collections.abc import Sequence
from dataclasses import replace

from mpezone.antennas.gain import steered
from mpezone.antennas.pattern import Pattern
from mpezone.errors import InputError, Problem
from mpezone.readers.files import folded, plain_name
from mpezone.readers.patterns.draft import shown, tidy
from mpezone.readers.site_file.values import listed
from mpezone.units import format_band

MAX_CHOSEN = 100  # patterns for one transmitter

_SAME_BAND = math.log(1.1)  # a pattern serves frequencies within 10% of its own
_OTHER_BAND = math.log(2)
_TILT_IN_NAME = re.compile(r"(?<![0-9A-Z.])([0-9]{1,2})D?T(?![0-9A-Z])|(?<![0-9A-Z])D?T([0-9]{2})(?![0-9A-Z])", re.I)


def choose_patterns(
    candidates: Sequence[Pattern],
    *,
    name: str | None = None,
    band: tuple[float, float] | None = None,
    tilt_deg: float | tuple[float, float] | None = None,
    gain_dbi: float | None = None,
    mirror: bool = False,
) -> tuple[Pattern, ...]:
    """The patterns to use for one transmitter. Where there are several, the worst case of all holds.

    ``band`` is in MHz, and ``tilt_deg`` is the electrical downtilt or its range. ``gain_dbi`` replaces the file's.
    The choice is stated in each pattern's assumptions, and any doubt in its warnings.
    """
    tilts = None if tilt_deg is None else (tilt_deg, tilt_deg) if isinstance(tilt_deg, int | float) else tilt_deg
    chosen = matching_patterns(candidates, name=name, band=band, tilts_deg=tilts)
    if len(chosen) > MAX_CHOSEN:
        cause = f"{len(chosen):,} patterns fit, over the limit of {MAX_CHOSEN}: choose among them by name or tilt"
        raise InputError(Problem(f"{cause}; the first are {_names(chosen)}", file=chosen[0].source))
    choice = () if len(candidates) == 1 else (_choice(chosen, len(candidates)),)
    patterns = []
    for pattern in chosen:
        pattern = _with_gain(replace(pattern, assumptions=(*choice, *pattern.assumptions)), gain_dbi)
        pattern = checked_for_band(pattern, band)
        for reading in _at_tilt(pattern, tilts, chosen):
            patterns.append(replace(reading, horizontal=reading.horizontal.mirrored()) if mirror else reading)
    return tuple(dict.fromkeys(patterns))


def checked_for_band(pattern: Pattern, band: tuple[float, float] | None) -> Pattern:
    """The pattern, with a warning if it is not for the transmitter's frequencies."""
    if not band or _mismatch(pattern, band, whole=True) <= _SAME_BAND:
        return pattern
    doubt = (
        f"the pattern is for {_frequency(pattern)} but the transmitter is at {format_band(band)}: "
        "its gain and beamwidths there may differ, so use a pattern for that band"
    )
    return replace(pattern, warnings=(*pattern.warnings, doubt))


def matching_patterns(
    candidates: Sequence[Pattern],
    *,
    name: str | None = None,
    band: tuple[float, float] | None = None,
    tilts_deg: tuple[float, float] | None = None,
) -> list[Pattern]:
    """The candidates that fit best, unchanged. One that states no frequency fits every band."""
    if not candidates:
        raise InputError("there is no pattern to choose from: name a pattern file")
    chosen = _named(candidates, name) if name else list(candidates)
    if band and all(_mismatch(pattern, band) > _OTHER_BAND for pattern in chosen):
        band = None  # so far off, or in another unit, that the nearest is no likelier than the rest
    if band:
        chosen = _in_band(chosen, band)
    if tilts_deg:
        chosen = _around_tilts(chosen, min(tilts_deg), max(tilts_deg))
    if band:  # each tilt may have been measured at its own frequencies
        settings = dict.fromkeys(map(_setting, chosen))
        chosen = [p for tilt in settings for p in _nearest([p for p in chosen if _setting(p) == tilt], band)]
    return chosen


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
    low, high = (max(band[0], 1e-9), max(band[1], 1e-9))[:: -1 if whole else 1]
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


def _setting(pattern: Pattern) -> float:
    """The tilt that the vendor gives the pattern, in its header or its name, if the samples bear it out."""
    found = pattern.downtilt_deg
    labels = [] if pattern.stated_tilt_deg is None else [pattern.stated_tilt_deg, -pattern.stated_tilt_deg]
    for label in (pattern.name, posixpath.basename(pattern.source or "")):
        labels += [float(match[1] or match[2]) for match in _TILT_IN_NAME.finditer(label)]
    slack = max(1.5, pattern.vertical.beamwidth_deg / 4)
    return next((tilt for tilt in labels if abs(tilt - found) <= slack), round(found * 2) / 2)


def _around_tilts(patterns: list[Pattern], low: float, high: float) -> list[Pattern]:
    """Those in the range, and the next beyond each end that none meets."""
    settings = [_setting(pattern) for pattern in patterns]
    low = max((tilt for tilt in settings if tilt <= low), default=low)
    high = min((tilt for tilt in settings if tilt >= high), default=high)
    return [pattern for pattern, tilt in zip(patterns, settings, strict=True) if low <= tilt <= high]


def _at_tilt(pattern: Pattern, tilts: tuple[float, float] | None, chosen: list[Pattern]) -> tuple[Pattern, ...]:
    """The pattern's readings, with the beam moved to a single tilt that no pattern has."""
    if tilts is None or tilts[0] != tilts[1] or any(abs(_setting(other) - tilts[0]) < 0.25 for other in chosen):
        return pattern.readings
    moved = f"no pattern has a tilt of {tilts[0]:g}°: the beam of the one for {_setting(pattern):g}° is moved there"
    noted = replace(pattern, assumptions=(*pattern.assumptions, moved))
    return tuple(steered(reading, tilts[0]) for reading in noted.readings)


def _with_gain(pattern: Pattern, gain_dbi: float | None) -> Pattern:
    if gain_dbi is None:
        if pattern.gain_dbi is None:
            cause = (
                f'pattern "{pattern.name}" states no gain: give it beside the file, as in {{file: ..., gain: 15 dBi}}'
            )
            raise InputError(Problem(cause, file=pattern.source))
        return pattern
    if pattern.gain_dbi is None or abs(gain_dbi - pattern.gain_dbi) < 0.005:
        return replace(pattern, gain_dbi=gain_dbi)
    note = f"the gain given, {gain_dbi:g} dBi, replaces the file's {pattern.gain_dbi:g} dBi"
    if gain_dbi < pattern.gain_dbi - 0.5:
        return replace(pattern, gain_dbi=gain_dbi, warnings=(*pattern.warnings, f"{note}, which is higher"))
    return replace(pattern, gain_dbi=gain_dbi, assumptions=(*pattern.assumptions, note))


def _frequency(pattern: Pattern) -> str:
    return format_band(pattern.band_mhz or (pattern.frequency_mhz or 0.0,) * 2)


def _names(patterns: Sequence[Pattern]) -> str:
    return _listed([f'"{pattern.name}"' for pattern in patterns])


def _listed(labels: list[str]) -> str:
    return listed(dict.fromkeys(labels), 6)


def _choice(chosen: list[Pattern], offered: int) -> str:
    labels = [
        f'"{pattern.name}" ({f"{pattern.frequency_mhz:g} MHz, " if pattern.frequency_mhz else ""}'
        f"tilt {_setting(pattern):zg}°)"
        for pattern in chosen
    ]
    if len(chosen) == 1:
        return f"{labels[0]} is chosen from {offered} patterns"
    return f"the worst case of {len(chosen)} of the {offered} patterns is used: {_listed(labels)}"

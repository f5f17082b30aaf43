"""A transmitter's patterns, from files or datasheet values, and the electrical tilts that its beam may have."""

import math
import posixpath
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mpezone.antennas.datasheet import datasheet_pattern
from mpezone.antennas.pattern import Pattern
from mpezone.errors import InputError
from mpezone.readers.files import plain_name
from mpezone.readers.limits import MAX_GAIN_DBI, MAX_PATTERN_USES
from mpezone.readers.patterns import choose_patterns, read_pattern_files, read_patterns
from mpezone.readers.patterns.choice import matching_patterns
from mpezone.readers.site_file.keys import SECTIONS
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources
from mpezone.readers.site_file.values import PATH
from mpezone.readers.site_file.yaml_document import plain_key
from mpezone.standards.limit import Band

Tilts = tuple[float, float]

_SAME_TILT_DEG = 0.5  # files sample their cuts by the degree; a twelfth of a beamwidth is under 0.1 dB


@dataclass(frozen=True)
class Beam:
    """``tilts_deg`` is None when the patterns already point where the beam does."""

    patterns: tuple[Pattern, ...]
    tilts_deg: Tilts | None = None


class Request(NamedTuple):
    """What one transmitter asks of its pattern."""

    antenna: str
    band: Band
    tilts_deg: Tilts | None
    shape_only: bool  # an ERP or EIRP already holds the gain


class PatternReader:
    """Reads each file once, and chooses once for each band and tilt."""

    def __init__(self, reading: Reading, sources: Sources) -> None:
        self._reading, self._sources = reading, sources
        self._candidates: dict[str, tuple[Pattern, ...] | None] = {}
        self._chosen: dict[object, tuple[tuple[Pattern, ...], list[Pattern]]] = {}
        self._uses = 0

    def entries(self, owner: Entry) -> list[Entry]:
        """The patterns that an antenna or a transmitter names, with their files read."""
        items = self._reading.items(owner, "pattern", most=MAX_PATTERN_USES)
        if owner.get("pattern") == []:
            self._reading.refuse(owner.where.at("pattern"), "pattern is an empty list: name a file or give a type")
        return [self._entry(value, where) for value, where in items]

    def beam(self, entries: list[Entry], request: Request) -> Beam | None:
        """The worst case of these patterns. None if one of them is refused."""
        self._uses += len(entries)
        if self._uses > MAX_PATTERN_USES:
            if self._uses - len(entries) <= MAX_PATTERN_USES:
                message = f"the transmitters name more than the limit of {MAX_PATTERN_USES:,} patterns in all"
                self._reading.refuse(entries[0].where, f"{message}: shorten the lists")
            return None
        beams = []
        for entry in entries:
            if entry.sound:
                with self._reading.blaming(entry.where, "pattern"):
                    tilts = self._tilts(entry, request)
                    build = self._from_file if "file" in entry.values else _from_datasheet
                    beams.append(build(entry, request._replace(tilts_deg=tilts)))
        if not beams or len(beams) < len(entries):
            return None
        patterns = tuple(dict.fromkeys(pattern for beam in beams for pattern in beam.patterns))
        for pattern in patterns:
            name = posixpath.basename(plain_name(pattern.source)) if pattern.source else None
            for kind, texts in (("assumption", pattern.assumptions), ("warning", pattern.warnings)):
                for text in texts:
                    sentence = f"{name}: {text}" if name and name not in text else text
                    self._reading.note("warning" if kind == "warning" else "assumption", sentence, request.antenna)
        if all(beam.tilts_deg is None for beam in beams):
            return Beam(patterns)
        ends = [end for beam in beams for end in beam.tilts_deg or [each.downtilt_deg for each in beam.patterns]]
        return Beam(patterns, (min(ends), max(ends)))

    def _entry(self, value: Any, where: Where) -> Entry:
        if isinstance(value, dict):
            if "file" not in map(plain_key, value):
                return self._reading.entry("datasheet", value, where)
            entry, file_at = self._reading.entry("pattern_file", value, where), where.at("file")
        else:
            path = self._reading.value(PATH, value, where, "pattern")
            entry, file_at = Entry(where, {"file": path} if path else {}, sound=bool(path)), where
        if (name := entry.get("file")) is not None:
            self._sources.refer(name, file_at)
            if name not in self._candidates:
                self._candidates[name] = None
                with self._reading.blaming(file_at, "pattern"):
                    self._candidates[name] = self._read(name)
            entry.sound &= self._candidates[name] is not None
        return entry

    def _read(self, name: str) -> tuple[Pattern, ...]:
        if name.lower() in SECTIONS["datasheet"]["type"].kind.schema["enum"] and not self._sources.locate(name):
            raise InputError(f'"{name}" names no file: for datasheet values write {{type: {name.lower()}, gain: ...}}')
        members = self._sources.folder(name)
        if members is None:
            return read_patterns(self._sources.read(name), name)
        return read_pattern_files({member: self._sources.read(member) for member in members}, name)

    def _tilts(self, entry: Entry, request: Request) -> Tilts | None:
        own, outer = entry.get("electrical_tilt", entry.get("tilt")), request.tilts_deg
        if any(tilts[1] < 0 for tilts in (own, outer) if tilts):
            text = "the electrical tilt is negative, so the beam points up: for a downtilt, remove the sign."
            self._reading.note("warning", text, request.antenna)
        if own is None or outer is None:
            return own or outer
        both = (min(*own, *outer), max(*own, *outer))
        if both != outer:
            text = f"the electrical tilt is given as {_degrees(outer)} and, in the pattern, as {_degrees(own)}"
            self._reading.note("warning", f"{text}; every tilt of {_degrees(both)} is covered.", request.antenna)
        return both

    def _from_file(self, entry: Entry, request: Request) -> Beam:
        file, tilts = entry.get("file"), request.tilts_deg
        candidates, name = self._candidates[file] or (), entry.get("name")
        band, pick = entry.get("frequency", request.band), entry.get("tilt", tilts)
        gain_dbi, mirror = entry.get("gain"), entry.get("mirror", False)
        key = (file, name, band, pick, gain_dbi, mirror, request.shape_only)
        if key not in self._chosen:
            if request.shape_only and gain_dbi is None:
                candidates = tuple(map(_with_some_gain, candidates))
            self._chosen[key] = (
                choose_patterns(candidates, name=name, band=band, tilt_deg=pick, gain_dbi=gain_dbi, mirror=mirror),
                matching_patterns(candidates, name=name, band=band, tilts_deg=pick) if pick else [],
            )
        patterns, as_filed = self._chosen[key]
        if tilts is None:
            return Beam(patterns)
        own = [reading.downtilt_deg for pattern in as_filed for reading in pattern.readings]
        covered = (min(*own, *tilts), max(*own, *tilts))
        slack_deg = max(_SAME_TILT_DEG, min(pattern.vertical.beamwidth_deg for pattern in as_filed) / 12)
        if max(tilts[0] - covered[0], covered[1] - tilts[1]) > slack_deg:
            filed = f"{posixpath.basename(plain_name(file))} points {_degrees((min(own), max(own)))} down"
            text = (
                f"the electrical tilt is {_degrees(tilts)}, but {filed}; every tilt of {_degrees(covered)} is covered."
            )
            self._reading.note("assumption", text, request.antenna)
            return Beam(patterns, covered)
        return Beam(patterns, None if tilts[0] == tilts[1] else tilts)


def _from_datasheet(entry: Entry, request: Request) -> Beam:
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
    patterns = tuple(replace(pattern, assumptions=(*assumed, *pattern.assumptions)) for pattern in patterns)
    return Beam(patterns, (low, high) if high > low else None)


def _with_some_gain(pattern: Pattern) -> Pattern:
    if pattern.gain_dbi is not None:
        return pattern
    gain_dbi, assumed = _gain_from_beamwidths(pattern.horizontal.beamwidth_deg, pattern.vertical.beamwidth_deg)
    return replace(pattern, gain_dbi=gain_dbi, assumptions=(*pattern.assumptions, *assumed))


def _gain_from_beamwidths(horizontal_deg: float, vertical_deg: float) -> tuple[float, tuple[str, ...]]:
    """Gain [dBi] by ITU-R F.1336, and the assumption that says so. Only the near field depends on it."""
    gain_dbi = round(min(max(10 * math.log10(31_000 / horizontal_deg / vertical_deg), 0.0), MAX_GAIN_DBI), 1)
    text = f"no gain is given, so {gain_dbi:g} dBi is taken from the beamwidths; the ERP or EIRP stays as it is"
    return gain_dbi, (text,)


def _degrees(tilts: Tilts) -> str:
    low, high = (f"{round(tilt, 1) + 0:g}°" for tilt in tilts)
    return low if low == high else f"{low} to {high}"

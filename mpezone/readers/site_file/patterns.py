"""A transmitter's patterns, from files or datasheet values, and the electrical tilts that its beam may have."""

import posixpath
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mpezone.antennas.beam_formers import beam_former_reason
from mpezone.antennas.pattern import Pattern
from mpezone.errors import InputError, Note
from mpezone.readers.files import plain_name
from mpezone.readers.limits import MAX_PATTERN_USES
from mpezone.readers.patterns import choose_patterns, read_pattern_files, read_patterns
from mpezone.readers.patterns.choice import as_envelopes, matching_patterns
from mpezone.readers.patterns.single_beams import has_whole_envelope, with_beam_doubts
from mpezone.readers.site_file.datasheets import (
    PatternRequest,
    TiltedPatterns,
    Tilts,
    datasheet_patterns,
    with_estimated_gain,
)
from mpezone.readers.site_file.keys import SECTIONS
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources
from mpezone.readers.site_file.values import PATH
from mpezone.readers.site_file.yaml_document import plain_key

# A stated tilt this near a file's own needs no cover: files sample their cuts by the degree, and a twelfth of a
# beamwidth from the peak is under 0.1 dB down.
_SAME_TILT_DEG = 0.5
_SAME_TILT_BEAMWIDTHS = 1 / 12


class PatternReader:
    """Reads each file once, and chooses once for each band and tilt."""

    def __init__(self, reading: Reading, sources: Sources) -> None:
        self._reading, self._sources = reading, sources
        self._candidates: dict[str, tuple[Pattern, ...] | None] = {}
        self._chosen: dict[object, tuple[tuple[Pattern, ...], list[Pattern]]] = {}
        self._uses = 0

    def entries(self, owner: Entry) -> list[Entry]:
        """Return the patterns that an antenna or a transmitter names, with their files read."""
        items = self._reading.items(owner, "pattern", most=MAX_PATTERN_USES)
        if owner.get("pattern") == []:
            self._reading.refuse(owner.where.at("pattern"), "pattern is an empty list: name a file or give a type")
        return [self._entry(value, where) for value, where in items]

    def patterns(self, entries: list[Entry], request: PatternRequest) -> TiltedPatterns | None:
        """Return one transmitter's patterns, of which the worst case holds. None if one of them is refused."""
        self._uses += len(entries)
        if self._uses > MAX_PATTERN_USES:
            if self._uses - len(entries) <= MAX_PATTERN_USES:
                message = f"the transmitters name more than the limit of {MAX_PATTERN_USES:,} patterns in all"
                self._reading.refuse(entries[0].where, f"{message}: shorten the lists")
            return None
        found = []
        for entry in entries:
            if entry.sound:
                with self._reading.blaming(entry.where, "pattern"):
                    build = self._from_file if "file" in entry.values else datasheet_patterns
                    found.append(build(entry, request._replace(tilts_deg=self._tilts(entry, request))))
        if not found or len(found) < len(entries):
            return None
        if not has_whole_envelope([pattern for each in found for pattern in each.patterns]):
            found = [_doubted(each, entry, request) for each, entry in zip(found, entries, strict=True)]
        patterns = tuple(dict.fromkeys(pattern for each in found for pattern in each.patterns))
        self._keep_notes(patterns, request)
        if all(each.tilts_deg is None for each in found):
            return TiltedPatterns(patterns)
        ends = [end for each in found for end in each.tilts_deg or [one.downtilt_deg for one in each.patterns]]
        return TiltedPatterns(patterns, (min(ends), max(ends)))

    def _keep_notes(self, patterns: Sequence[Pattern], request: PatternRequest) -> None:
        for pattern in patterns:
            name = posixpath.basename(plain_name(pattern.source).rstrip("/")) if pattern.source else None
            doubts = () if request.is_off else pattern.doubts
            notes = [Note("assumption", text) for text in pattern.assumptions]
            notes += [Note("warning", text, is_doubt=text in doubts) for text in pattern.warnings]
            for note in notes:
                if name and name not in note.text:
                    note = replace(note, text=f"{name}: {note.text}")
                self._reading.keep(note, request.antenna)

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

    def _tilts(self, entry: Entry, request: PatternRequest) -> Tilts | None:
        """Return the range that holds both the pattern's own electrical tilt and its transmitter's."""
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

    def _from_file(self, entry: Entry, request: PatternRequest) -> TiltedPatterns:
        file, tilts = entry.get("file"), request.tilts_deg
        candidates, name = self._candidates[file] or (), entry.get("name")
        band, pick = entry.get("frequency", request.band), entry.get("tilt", tilts)
        gain_dbi, mirror, beams = entry.get("gain"), entry.get("mirror", False), entry.get("beams")
        key = (file, name, band, pick, gain_dbi, mirror, beams, request.shape_only)
        if key not in self._chosen:
            if request.shape_only and gain_dbi is None:
                candidates = tuple(map(with_estimated_gain, candidates))
            chosen = choose_patterns(
                candidates, name=name, band=band, tilt_deg=pick, gain_dbi=gain_dbi, mirror=mirror, beams=beams
            )
            matching = matching_patterns(candidates, name=name, band=band, tilts_deg=pick) if pick else []
            self._chosen[key] = chosen, as_envelopes(matching)
        patterns, as_filed = self._chosen[key]
        if tilts is None:
            return TiltedPatterns(patterns)
        own = [reading.downtilt_deg for pattern in as_filed for reading in pattern.readings]
        covered = (min(*own, *tilts), max(*own, *tilts))
        narrowest_deg = min(pattern.v_beamwidth_deg for pattern in as_filed)
        slack_deg = max(_SAME_TILT_DEG, narrowest_deg * _SAME_TILT_BEAMWIDTHS)
        if max(tilts[0] - covered[0], covered[1] - tilts[1]) > slack_deg:
            filed = f"{posixpath.basename(plain_name(file))} points {_degrees((min(own), max(own)))} down"
            text = (
                f"the electrical tilt is {_degrees(tilts)}, but {filed}; every tilt of {_degrees(covered)} is covered."
            )
            self._reading.note("assumption", text, request.antenna)
            return TiltedPatterns(patterns, covered)
        if any(pattern.beams == "envelope" for pattern in patterns):  # never moved away from where its file has it
            return TiltedPatterns(patterns, covered if covered[1] - covered[0] > _SAME_TILT_DEG else None)
        return TiltedPatterns(patterns, None if tilts[0] == tilts[1] else tilts)


def _doubted(found: TiltedPatterns, entry: Entry, request: PatternRequest) -> TiltedPatterns:
    """Add a doubt to each pattern from a file that may be one beam of many, unless the entry says what it is."""
    if "file" not in entry.values or "beams" in entry.values:
        return found
    top_mhz = request.band.high_mhz
    reason = beam_former_reason(
        gain_dbi=None, frequency_mhz=top_mhz, model=request.model, technology=request.technology
    )
    return replace(found, patterns=tuple(with_beam_doubts(each, top_mhz, reason=reason) for each in found.patterns))


def _degrees(tilts: Tilts) -> str:
    low, high = (f"{round(tilt, 1) + 0:g}°" for tilt in tilts)
    return low if low == high else f"{low} to {high}"

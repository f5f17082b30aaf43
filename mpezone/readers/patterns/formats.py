"""Telling a pattern file's format by its content, and turning what it holds into checked patterns."""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from mpezone.antennas.levels import mend_levels
from mpezone.antennas.pattern import Pattern
from mpezone.antennas.plausibility import Claims, checked
from mpezone.errors import InputError, Problem
from mpezone.readers import limits
from mpezone.readers.files import plain_name, unzip
from mpezone.readers.patterns.atoll import is_atoll, read_atoll
from mpezone.readers.patterns.census import fewest_patterns
from mpezone.readers.patterns.circle import sampled_cut, whole_horizontal, whole_vertical
from mpezone.readers.patterns.draft import MAX_FILE_SAMPLES, MAX_PATTERN_FILE_BYTES, Draft, check_count, shown, tidy
from mpezone.readers.patterns.msi import is_msi, read_msi
from mpezone.readers.patterns.nsma import is_nsma, read_nsma
from mpezone.readers.patterns.pafx import pafx_index, read_pafx
from mpezone.readers.patterns.radio_mobile import is_radio_mobile, read_radio_mobile
from mpezone.readers.tables.table import read_table, read_tables
from mpezone.readers.text import decode

# For each text format, how to know it and how to read it. The first that fits is used.
_TEXT_FORMATS: tuple[tuple[Callable[[str], bool], Callable[[str], list[Draft]]], ...] = (
    (is_atoll, lambda text: read_atoll(read_table(text.encode(), ""))),
    (is_nsma, read_nsma),
    (is_msi, read_msi),
    (is_radio_mobile, read_radio_mobile),
)
_UNKNOWN = (
    "is in none of the pattern formats that are read (MSI/Planet, NSMA/TIA-804, Atoll table, PAFX, Radio Mobile): "
    "ask the vendor for one of them, or give datasheet values"
)
_PATTERN_ENDINGS = (".msi", ".pln", ".pla", ".ant", ".adf", ".nsma", ".pafx")
_LARGE_BYTES = 100_000


class _NoPatternError(InputError):
    """The file is something else, such as a datasheet."""


def read_patterns(data: bytes, name: str) -> tuple[Pattern, ...]:
    """Every pattern in a file, or in a zip of files, each with its assumptions and warnings."""
    limits.check_size(len(data), name, MAX_PATTERN_FILE_BYTES)
    return (_read_large if len(data) > _LARGE_BYTES else _read_small)(bytes(data), name)


def read_pattern_files(contents: Mapping[str, bytes], name: str) -> tuple[Pattern, ...]:
    """Every pattern in the files of a folder. Other files are passed over; a damaged pattern file is a warning."""
    with _faults_of(name):
        check_count(sum(map(fewest_patterns, contents.values())))
    patterns: list[Pattern] = []
    problems: list[Problem] = []
    for member, data in contents.items():
        try:
            patterns += read_patterns(data, member)
        except InputError as error:
            if not isinstance(error, _NoPatternError) or member.lower().endswith(_PATTERN_ENDINGS):
                problems.append(error.problems[0])
        with _faults_of(name):
            check_count(len(patterns))
    if not patterns:
        raise InputError(
            *problems[: limits.MAX_PROBLEMS] or [Problem(f"holds no pattern: each file {_UNKNOWN}", file=name)]
        )
    if not problems:
        return tuple(patterns)
    more = f"; {len(problems) - 1} more could not be read either" if len(problems) > 1 else ""
    warning = f"a file beside it was left out of the choice ({problems[0]}){more}"
    return tuple(replace(pattern, warnings=(*pattern.warnings, warning)) for pattern in patterns)


def _read(data: bytes, name: str) -> tuple[Pattern, ...]:
    with _faults_of(name):
        if not data.startswith(b"PK\x03\x04"):
            check_count(fewest_patterns(data))
            return _patterns(_text_drafts(data, name), name)
        members = unzip(data, name)
        if "[Content_Types].xml" in members and not pafx_index(members):
            sheets = read_tables(data, name) if any(member.startswith("xl/") for member in members) else ()
            return _patterns([draft for sheet in sheets for draft in read_atoll(sheet)], name)
        if (
            sum(len(content) for content in members.values() if not content.startswith(b"%PDF"))
            > MAX_PATTERN_FILE_BYTES
        ):
            raise InputError(
                f"unpacks to over {MAX_PATTERN_FILE_BYTES // limits.MEGABYTE} MB, the limit for patterns: split it"
            )
        if index := pafx_index(members):
            return _patterns(read_pafx(members, index), name)
        inner = [member for member, content in members.items() if content.startswith(b"PK\x03\x04")]
        if inner and not all(member.lower().endswith((".xlsx", ".docx")) for member in inner):
            raise InputError(f"holds another archive ({shown(inner[0])}): unpack it and name the folder")
        return read_pattern_files({f"{name}/{key}": members[key] for key in sorted(members.keys() - inner)}, name)


_read_small = lru_cache(maxsize=4096)(_read)
_read_large = lru_cache(maxsize=32)(_read)


@contextmanager
def _faults_of(name: str) -> Iterator[None]:
    """Put the file's name on every problem that has none."""
    try:
        yield
    except InputError as error:
        raise type(error)(*(replace(problem, file=problem.file or name) for problem in error.problems)) from None


def _text_drafts(data: bytes, name: str) -> list[Draft]:
    try:
        text = tidy(decode(data, name))
    except InputError as error:
        raise _NoPatternError(*error.problems) from None
    if not text.strip():
        raise _NoPatternError("is empty: fetch the pattern file again")
    return next((read(text) for fits, read in _TEXT_FORMATS if fits(text)), [])


def _patterns(drafts: list[Draft], name: str) -> tuple[Pattern, ...]:
    if not drafts:
        raise _NoPatternError(_UNKNOWN)
    check_count(len(drafts))
    if (
        sum(len(cut.angles_deg) for each in drafts for cut in (each.horizontal, each.vertical) if cut)
        > MAX_FILE_SAMPLES
    ):
        raise InputError(
            f"holds over {MAX_FILE_SAMPLES:,} samples, the limit: keep only the patterns that the site needs"
        )
    patterns, problems = [], []
    for draft in drafts:
        try:
            patterns.append(_pattern(draft, name))
        except InputError as error:
            problems += [replace(problem, line=problem.line or draft.line) for problem in error.problems]
    if problems:
        raise InputError(*problems[: limits.MAX_PROBLEMS])
    return tuple(patterns)


def _pattern(draft: Draft, source: str) -> Pattern:
    horizontal, vertical = sampled_cut(draft, "horizontal"), sampled_cut(draft, "vertical")
    if horizontal is None and vertical is None:
        raise InputError("has a header but no samples, in a horizontal or a vertical cut: fetch the whole file")
    gain, horizontal, vertical, mended = mend_levels(draft.gain_dbi, horizontal, vertical)
    if gain is not None and not limits.MIN_GAIN_DBI <= gain <= limits.MAX_GAIN_DBI:
        raise InputError(f"gives a gain of {gain:g} dBi, which no antenna has: mend the gain or the samples")
    draft.gain_dbi = gain
    both_cuts = horizontal is not None and vertical is not None
    horizontal = whole_horizontal(draft, horizontal)
    vertical = whole_vertical(draft, vertical, horizontal)
    stem = re.sub(r"\.\w{1,4}$", "", posixpath.basename(plain_name(source)))
    pattern = Pattern(
        shown(draft.name.strip() or stem),
        "file",
        gain,
        horizontal,
        vertical,
        frequency_mhz=draft.frequency_mhz or (sum(draft.band_mhz) / 2 if draft.band_mhz else None),
        source=source,
        assumptions=tuple(draft.assumptions),
        warnings=(*mended, *draft.warnings),
        band_mhz=draft.band_mhz,
        stated_tilt_deg=draft.tilt_deg if abs(draft.tilt_deg or 0) <= 45 else None,
    )
    return checked(pattern, Claims(draft.h_beamwidth_deg, draft.v_beamwidth_deg, draft.vertical_sign, both_cuts))

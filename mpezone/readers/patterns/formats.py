"""Telling a pattern file's format by its content, and reading files, folders and zips into checked patterns."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from mpezone.antennas.pattern import Pattern
from mpezone.errors import InputError, Problem
from mpezone.readers import limits
from mpezone.readers.files import unzip
from mpezone.readers.patterns.atoll import is_atoll, read_atoll
from mpezone.readers.patterns.basta import is_basta, read_basta
from mpezone.readers.patterns.census import fewest_patterns
from mpezone.readers.patterns.draft import MAX_PATTERN_FILE_BYTES, Draft, check_count, shown, tidy
from mpezone.readers.patterns.finishing import Unchecked, checked_together, unchecked_patterns
from mpezone.readers.patterns.msi import is_msi, read_msi
from mpezone.readers.patterns.nsma import is_nsma, read_nsma
from mpezone.readers.patterns.pafx import pafx_index, read_pafx
from mpezone.readers.patterns.radio_mobile import is_radio_mobile, read_radio_mobile
from mpezone.readers.patterns.unread_formats import unread_format
from mpezone.readers.tables.formats import read_table, read_tables
from mpezone.readers.text import decode


class TextFormat(NamedTuple):
    """A format's name, how to know it by a file's text, and how to read that text."""

    name: str
    fits: Callable[[str], bool]
    read: Callable[[str], list[Draft]]


# A new text format is one module and one line here. The first that fits is used, so a strict test goes before a loose.
TEXT_FORMATS = (
    TextFormat("NGMN BASTA 3D JSON", is_basta, read_basta),
    TextFormat("Atoll table", is_atoll, lambda text: read_atoll(read_table(text.encode(), ""))),
    TextFormat("NSMA/TIA-804", is_nsma, read_nsma),
    TextFormat("MSI/Planet", is_msi, read_msi),
    TextFormat("Radio Mobile", is_radio_mobile, read_radio_mobile),
)
FORMAT_NAMES = ", ".join([*(each.name for each in TEXT_FORMATS), "PAFX"])

_NONE_OF_THEM = f"in none of the pattern formats that are read ({FORMAT_NAMES})"
_WHAT_INSTEAD = "export it as MSI/Planet, ask the vendor for one of them, or give datasheet values"
_PATTERN_ENDINGS = (".msi", ".pln", ".pla", ".ant", ".adf", ".nsma", ".pafx")
_ZIP_SIGNATURE = b"PK\x03\x04"
_LARGE_BYTES = 100_000  # few files this large are kept in memory


class _NoPatternError(InputError):
    """The file is something else, such as a datasheet."""


def read_patterns(data: bytes, name: str) -> tuple[Pattern, ...]:
    """Read every pattern in a file, or in a zip of files.

    Parameters
    ----------
    data
        The file's bytes, by which its format is told.
    name
        What messages and each pattern's ``source`` call the file.

    Returns
    -------
    tuple of Pattern
        Each mended and checked, with its assumptions and warnings. The beams of a library come one by one.
    """
    return checked_together(_unchecked(data, name))


def read_pattern_files(contents: Mapping[str, bytes], name: str) -> tuple[Pattern, ...]:
    """Read every pattern in a folder's files. Other files are passed over, and a damaged pattern file is a doubt."""
    return checked_together(_read_folder(contents, name))


def _unchecked(data: bytes, name: str) -> tuple[Unchecked, ...]:
    limits.check_size(len(data), name, MAX_PATTERN_FILE_BYTES)
    return (_read_large if len(data) > _LARGE_BYTES else _read_small)(bytes(data), name)


def _read_folder(contents: Mapping[str, bytes], name: str) -> tuple[Unchecked, ...]:
    with _faults_of(name):
        check_count(sum(map(fewest_patterns, contents.values())))
    found: list[Unchecked] = []
    problems: list[Problem] = []
    for member, data in contents.items():
        try:
            found += _unchecked(data, member)
        except InputError as error:
            if not isinstance(error, _NoPatternError) or member.lower().endswith(_PATTERN_ENDINGS):
                problems.append(error.problems[0])
        with _faults_of(name):
            check_count(len(found))
    if not found:
        nothing = Problem(f"holds no pattern: each file is {_NONE_OF_THEM}: {_WHAT_INSTEAD}", file=name)
        raise InputError(*problems[: limits.MAX_PROBLEMS] or [nothing])
    if not problems:
        return tuple(found)
    more = f"; {len(problems) - 1} more could not be read either" if len(problems) > 1 else ""
    doubt = f"a file beside it was left out of the choice ({problems[0]}){more}. Mend or remove it."
    return tuple(each._replace(pattern=each.pattern.with_doubt(doubt)) for each in found)


def _read_file(data: bytes, name: str) -> tuple[Unchecked, ...]:
    with _faults_of(name):
        if data.startswith(_ZIP_SIGNATURE):
            return _read_zip(data, name)
        check_count(fewest_patterns(data))
        return _from_drafts(_text_drafts(data, name), name)


_read_small = lru_cache(maxsize=4096)(_read_file)
_read_large = lru_cache(maxsize=32)(_read_file)


def _read_zip(data: bytes, name: str) -> tuple[Unchecked, ...]:
    """Read a workbook of Atoll tables, a PAFX archive, or a zip of pattern files."""
    members = unzip(data, name)
    if "[Content_Types].xml" in members and not pafx_index(members):
        sheets = read_tables(data, name) if any(member.startswith("xl/") for member in members) else ()
        return _from_drafts([draft for sheet in sheets for draft in read_atoll(sheet)], name)
    unpacked_bytes = sum(len(content) for content in members.values() if not content.startswith(b"%PDF"))
    if unpacked_bytes > MAX_PATTERN_FILE_BYTES:
        most_mb = MAX_PATTERN_FILE_BYTES // limits.MEGABYTE
        raise InputError(f"unpacks to over {most_mb} MB, the limit for patterns: split it")
    if index := pafx_index(members):
        return _from_drafts(read_pafx(members, index), name)
    inner = [member for member, content in members.items() if content.startswith(_ZIP_SIGNATURE)]
    if inner and not all(member.lower().endswith((".xlsx", ".docx")) for member in inner):
        raise InputError(f"holds another archive ({shown(inner[0])}): unpack it and name the folder")
    return _read_folder({f"{name}/{key}": members[key] for key in sorted(members.keys() - inner)}, name)


def _text_drafts(data: bytes, name: str) -> list[Draft]:
    try:
        text = tidy(decode(data, name))
    except InputError as error:
        raise _NoPatternError(*error.problems) from None
    if not text.strip():
        raise _NoPatternError("is empty: fetch the pattern file again")
    fitting = next((each for each in TEXT_FORMATS if each.fits(text)), None)
    try:
        drafts = fitting.read(text) if fitting else []
    except InputError:
        if is_basta(text) or not unread_format(text):
            raise
        drafts = []  # it only resembled the format that failed
    has_samples = any(draft.horizontal or draft.vertical or draft.directions for draft in drafts)
    if not has_samples and (other := unread_format(text)):
        raise _NoPatternError(f"is {other}, which is {_NONE_OF_THEM}: {_WHAT_INSTEAD}")
    return drafts


def _from_drafts(drafts: list[Draft], name: str) -> tuple[Unchecked, ...]:
    if not drafts:
        raise _NoPatternError(f"is {_NONE_OF_THEM}: {_WHAT_INSTEAD}")
    return unchecked_patterns(drafts, name)


@contextmanager
def _faults_of(name: str) -> Iterator[None]:
    """Put the file's name on every problem that has none."""
    try:
        yield
    except InputError as error:
        raise type(error)(*(replace(problem, file=problem.file or name) for problem in error.problems)) from None

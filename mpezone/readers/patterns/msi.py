"""MSI / Planet files: ``KEY value`` lines, then a HORIZONTAL and a VERTICAL section of angles and attenuations."""

import re

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_PROBLEMS
from mpezone.readers.patterns.draft import (
    Draft,
    Samples,
    check_count,
    frequencies_mhz,
    number,
    only_number,
    row_numbers,
    shown,
    text_lines,
)

_SECTION_WORD = r"(?:(H)ORI[ZS](?:ONTAL)?|VERT(?:ICAL)?)(?:[ _](?:PATTERN|CUT|PLANE))?"
_SECTION = re.compile(rf"""["\[]?{_SECTION_WORD}["\]]?[\s:=,;"]*([-+0-9.,;\s"E]*)""", re.I)
_ANY_SECTION = re.compile(rf"""^[ \t"\[]{{0,20}}{_SECTION_WORD}[-+0-9.,;:= \t"\]]{{0,200}}$""", re.I | re.M)
_ANY_KEY = re.compile(r'^[ \t"]{0,20}(NAME|FREQUENCY|GAIN)\b', re.I | re.M)
_GLUED_SECTION = re.compile(r"^([-0-9.,; \t]{2,40}[0-9])[ \t]{0,9}(?=VERTICAL|HORIZONTAL)", re.I)
_HEADER = re.compile(
    r"""["']?((?:ELEC[A-Z]*\.? |[HV] (?=WIDTH)|(?:MAX|PEAK) |GAIN (?=UNIT))?"""
    r"""[A-Z][A-Z_\-]*(?<!-)\s?(?:[(\[]\w*[)\]])?)"""
    r"""["']?[\s:=,;"]*(.*)""",
    re.I,
)
_COMMENT = re.compile(r"[#!]|//")
_MAX_HEADER_LINES = 1_000


def is_msi(text: str) -> bool:
    """Whether the text has a section line, or else the header of an MSI file."""
    return bool(_ANY_SECTION.search(text)) or len({key.upper() for key in _ANY_KEY.findall(text[:5000])}) > 1


def read_msi(text: str) -> list[Draft]:
    """The pattern in the text, or each of several that were joined end to end."""
    drafts = [Draft()]
    header: list[tuple[int, str]] = []  # since the last row of samples
    cut: Samples | None = None
    glued = ""
    problems: list[Problem] = []
    for count, line in _unglued(text_lines(text)):
        if section := _SECTION.fullmatch(line[:200]):
            plane = "horizontal" if section[1] else "vertical"
            if getattr(drafts[-1], plane) is not None:
                drafts.append(Draft(line=header[0][0] if header else count))
                check_count(len(drafts))
            _read_header(drafts[-1], header)
            cut, header = Samples(line=count), []
            setattr(drafts[-1], plane, cut)
            glued = _start(cut, section[2])
        elif cut is not None and (row := _row(line)) is not None:
            if header and cut.angles_deg:  # straight after the section line, text is a column heading
                problems += [_bad_row(*entry) for entry in header]
            header = []
            if len(row) == 2:
                cut.add(row[0], row[1])
            else:
                problems.append(_bad_row(count, line))
            if glued and len(cut.angles_deg) == 2:
                _add_glued(cut, glued)
                glued = ""
        elif cut is not None and not header and not line.lstrip("\"'")[:1].isalpha() and cut.angles_deg:
            problems.append(_bad_row(count, line))
        else:
            header.append((count, line))
        if len(problems) >= MAX_PROBLEMS // 10 or len(header) > _MAX_HEADER_LINES:
            raise InputError(*(problems[: MAX_PROBLEMS // 10] or [_bad_row(*header[-1])]))
    if problems:
        raise InputError(*problems)
    if cut is not None and drafts[-1].name and any(line.upper().startswith("NAME") for _, line in header):
        drafts.append(Draft(line=header[0][0]))
    _read_header(drafts[-1], header)
    return drafts


def _unglued(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Part a section line from the sample before it, where a line end was lost."""
    parted = []
    for count, line in lines:
        if len(line) > 10 and (glued := _GLUED_SECTION.match(line)):
            parted += [(count, glued[1]), (count, line[glued.end() :])]
        else:
            parted.append((count, line))
    return parted


def _row(line: str) -> list[float] | None:
    """The numbers of a row: none if it starts as a row and is spoilt; None if it is text."""
    try:
        return row_numbers(_COMMENT.split(line, maxsplit=1)[0])
    except ValueError:
        return [] if re.match(r"""["']?[-+]?[0-9.,]+["']?[\s,;]""", line[:80]) else None


def _bad_row(count: int, line: str) -> Problem:
    return Problem(
        f'"{shown(line)}" is not an angle and an attenuation: mend the line, or fetch the file again', line=count
    )


def _start(cut: Samples, rest: str) -> str:
    """Read what follows a section's name. Returns the first sample's value if it is glued to the count."""
    words = rest.replace('"', " ").replace(";", " ").strip(", \t").split()
    if len(words) == 1 and re.fullmatch(r"[0-9]{1,9}([.,]0*)?", words[0]):
        cut.declared = int(number(words[0].rstrip(",")))
    return words[-1] if len(words) > 1 else ""


def _add_glued(cut: Samples, value: str) -> None:
    """The glued sample's angle has run into the count, so it is found from the step of the next two."""
    try:
        attenuation = number(value)
    except ValueError:
        raise InputError(_bad_row(cut.line or 1, value)) from None
    if cut.angles_deg[0] != 0:
        cut.angles_deg.insert(0, 2 * cut.angles_deg[0] - cut.angles_deg[1])
        cut.attenuation_db.insert(0, attenuation)


def _read_header(draft: Draft, lines: list[tuple[int, str]]) -> None:
    entries = []
    for _, line in lines:
        if match := _HEADER.match(line[:1000]):
            entries.append((re.sub("[^A-Z]", "", match[1].upper()), match[2].strip('", \t')))
    values = dict(reversed(entries))
    gain_unit = values.get("GAINUNIT", values.get("GAINUNITS", ""))
    for key, value in entries:
        if re.fullmatch("(MAX|PEAK|ANTENNA)?GAIN(DB[ID]?C?)?", key):
            draft.set_gain(value, f"{key} {gain_unit}", usual_unit="dBd")
        elif re.fullmatch("FREQ(UENCY)?([KMG]HZ)?", key):
            draft.set_frequency(value, key)
        elif key in ("FREQUENCYBAND", "FREQUENCYRANGE"):
            draft.set_band(frequencies_mhz(value))
        elif re.fullmatch("(E|ELEC|ELECTRICAL)?(DOWN)?TILT(DEG)?", key) and "MECH" not in value.upper():
            if draft.tilt_deg is None or key != "TILT":
                draft.tilt_deg = only_number(value)
        elif key in ("HWIDTH", "BEAMWIDTH"):
            draft.h_beamwidth_deg = only_number(value)
        elif key == "VWIDTH":
            draft.v_beamwidth_deg = only_number(value)
        elif re.fullmatch("COMMENTS?|DESCRIPTION|REMARKS?|MODEL|FILENAME|(PATTERN|BEAM)TYPE", key):
            draft.comments.append(value)
    first_line = lines[0][1] if lines and len(lines[0][1].split()) == 1 and re.search("[0-9]", lines[0][1]) else ""
    draft.name = draft.name or values.get("NAME") or values.get("FILENAME") or values.get("MODEL") or first_line

"""Planet PAFX archives: an XML index, and one XML file of cuts for each pattern."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from mpezone.errors import InputError, Problem
from mpezone.readers.files import MemoryFiles
from mpezone.readers.limits import MAX_PROBLEMS
from mpezone.readers.patterns.draft import (
    Draft,
    Samples,
    check_count,
    frequencies_mhz,
    number,
    only_number,
    shown,
    tidy,
)
from mpezone.readers.text import decode

MAX_XML_ELEMENTS = 500_000  # and as many samples, in one member

_REMEDY = "export the antenna from Planet again"


def pafx_index(members: Mapping[str, bytes]) -> str | None:
    """The name of the archive's index, if it has one."""
    return next((name for name in members if name.lower().endswith(".paf")), None)


def read_pafx(members: Mapping[str, bytes], index: str) -> list[Draft]:
    """Every co-polar pattern in the index."""
    entries = _parse(members[index], index).findall(".//{*}Patterns/{*}Pattern")
    check_count(len(entries))
    entries = [entry for entry in entries if not _text(entry, "PolarizationType").lower().startswith(("cross", "x"))]
    if not entries:
        raise InputError(f"{shown(index)} lists no co-polar pattern: {_REMEDY}")
    files = MemoryFiles(members)
    cuts: dict[str, tuple[list[Samples], list[Samples]]] = {}  # entries may share a file
    drafts, problems = [], list[Problem]()
    for entry in entries:
        draft = _header(entry)
        member = _text(entry, "AntennaPatternsEntryName") or f"{draft.name}.pap"
        try:
            if (path := files.locate(member) or "") not in members:
                raise InputError(f"{shown(member)} is listed but is not in the archive: {_REMEDY}")
            if member not in cuts:
                root = _parse(members[path], member)
                cuts[member] = _cuts(root, "Horizontal", member), _cuts(root, "Vertical", member)
        except InputError as error:
            problems += error.problems
            if len(problems) >= MAX_PROBLEMS // 10:
                break
            continue
        draft.horizontal, draft.vertical = (next(iter(plane), None) for plane in cuts[member])
        if any(len(plane) > 1 for plane in cuts[member]):
            draft.warnings.append("the file has more than two cuts: only the strongest of each plane is used")
        drafts.append(draft)
    if problems:
        raise InputError(*problems)
    return drafts


def _parse(data: bytes, member: str) -> Element:
    if data.count(b"<") > 2 * MAX_XML_ELEMENTS:
        raise InputError(f"{shown(member)} has over {MAX_XML_ELEMENTS:,} XML elements, the limit: split the antenna")
    if data.count(b";") > MAX_XML_ELEMENTS:
        raise InputError(f"{shown(member)} has over {MAX_XML_ELEMENTS:,} samples, the limit: export two cuts only")
    try:
        text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(data, member))  # the encoding that it declares may be wrong
        root: Element = ElementTree.fromstring(text, forbid_dtd=True)
    except (ParseError, ValueError) as error:
        raise InputError(Problem(f"{shown(member)} is not whole, plain XML: {_REMEDY}")) from error
    return root


def _text(element: Element, tag: str) -> str:
    return tidy(element.findtext(f"{{*}}{tag}") or "").strip()


def _header(entry: Element) -> Draft:
    draft = Draft(
        name=_text(entry, "Name"),
        tilt_deg=only_number(_text(entry, "ElectricalTiltDegrees")),
        h_beamwidth_deg=only_number(_text(entry, "HorizontalBeamwidthDegrees")),
        v_beamwidth_deg=only_number(_text(entry, "VerticalBeamwidthDegrees")),
        vertical_sign="unknown",
        comments=[_text(entry, "Comment")],
    )
    draft.set_gain(_text(entry, "BoresightGain"), _text(entry, "BoresightGainUnit"), usual_unit="dBd")
    draft.set_frequency(_text(entry, "MeasurementFrequencyMHz"))
    draft.set_band([f for end in ("Minimum", "Maximum") for f in frequencies_mhz(_text(entry, f"{end}FrequencyMHz"))])
    return draft


def _cuts(root: Element, plane: str, member: str) -> list[Samples]:
    """The cuts of one plane, the strongest first."""
    cuts = []
    for element in root.iterfind(f".//{{*}}{plane}Pattern"):
        where = f"the {plane.lower()} cut in {shown(member)}"
        try:
            start, end, step = (number(_text(element, tag)) for tag in ("StartAngle", "EndAngle", "Step"))
            levels = [number(word.strip()) for word in _text(element, "Gains").strip("; \n\t").split(";")]
        except ValueError as error:
            raise InputError(f'{where} has "{shown(str(error))}" where a number belongs: {_REMEDY}') from None
        if abs(start + step * (len(levels) - 1) - end) > 1.01 * abs(step):
            span = f"{start:g}° to {end:g}° in steps of {step:g}°"
            raise InputError(f"{where} has {len(levels)} gains, which do not fill {span}: {_REMEDY}")
        cuts.append(Samples())
        for count, level in enumerate(levels):
            cuts[-1].add(start + count * step, 0.0 - level)
    return sorted(cuts, key=lambda cut: min(cut.attenuation_db))

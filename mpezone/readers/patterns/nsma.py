"""NSMA WG16.99.050 and TIA-804 files: ``KEYWRD:,value`` records, with cuts for one or more frequencies."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_PROBLEMS
from mpezone.readers.patterns.draft import (
    Draft,
    Samples,
    check_count,
    frequencies_mhz,
    numbers_in,
    row_numbers,
    shown,
    text_lines,
)

_RECORD = re.compile(r'"?([A-Z][A-Z0-9]{3,7})\s{0,9}[:,;\t][\s:,;"]*(.*)', re.I)
_SIGN = re.compile(r'^[ \t"]{0,20}(PATCUT|GUNITS|MDGAIN|REVNUM)[ ]{0,9}[:,;\t]', re.I | re.M)
_POINTED_SAMPLE = re.compile(r"^[ \t]{0,9}[-+]?[0-9.]{1,20}[ ]{0,9},[ ]{0,9}[-+]?[0-9]{1,9}\.[0-9]", re.M)
_PLANES = {"H": "horizontal", "AZ": "horizontal", "V": "vertical", "EL": "vertical"}
_MAX_CUTS = 16  # two planes by four polarisations make eight
_MAX_HEADER_KEYS = 200
_LEAST_FIELD = 1e-5  # stands for a field ratio of zero


@dataclass
class _Cut:
    plane: str
    samples: Samples
    polarisation: str = ""

    @property
    def is_cross_polar(self) -> bool:
        return len(set(re.split(r"\s*/\s*", self.polarisation))) == 2


@dataclass
class _Block:
    """The cuts at one frequency, with the header as it stood at the first of them."""

    header: dict[str, str]
    cuts: list[_Cut] = field(default_factory=list)


def is_nsma(text: str) -> bool:
    """Whether the text has the format's keywords."""
    return bool(_SIGN.search(text[:100_000]))


def read_nsma(text: str) -> list[Draft]:
    """One pattern for each frequency and polarisation."""
    header: dict[str, str] = {}
    blocks: list[_Block] = []
    cut: _Cut | None = None
    problems: list[Problem] = []
    points = bool(_POINTED_SAMPLE.search(text))
    for count, line in text_lines(text):
        if record := _RECORD.match(line[:1000]):
            key, value = record[1].upper(), record[2].split("!")[0].strip('",; \t')
            if key == "PATCUT":
                if cut is None:
                    blocks.append(_Block(dict(header)))
                cut = _Cut(_plane(value, count), Samples(line=count))
                blocks[-1].cuts.append(cut)
                check_count(len(blocks))
                if len(blocks[-1].cuts) > _MAX_CUTS:
                    cause = f"one frequency has over {_MAX_CUTS} cuts, the limit: export only the principal planes"
                    raise InputError(Problem(cause, line=count))
            elif cut is not None and key == "POLARI":
                cut.polarisation = value.upper()
            elif cut is not None and key == "NUPOIN":
                cut.samples.declared = next(map(int, numbers_in(value)), None)
            elif key in ("PATFRE", "ENDFIL", "MODNUM"):
                header[key], cut = value, None
            elif len(header) < _MAX_HEADER_KEYS:
                header[key] = value
        elif cut is not None or (header and re.match(r"[-+]?[0-9.]+\s*[,;\s]\s*[-+]?[0-9.]+$", line[:80])):
            try:
                angle, level = _sample(line, points=points)
            except ValueError:
                if line.upper().startswith(("ENDFIL", "EOF")):
                    continue
                problems.append(Problem(f'"{shown(line)}" is not an angle and a level: mend the line', line=count))
            else:
                if cut is None:
                    raise InputError(Problem("samples stand outside any cut: add the PATCUT record", line=count))
                cut.samples.add(angle, level)
            if len(problems) >= MAX_PROBLEMS // 10:
                break
    if problems:
        raise InputError(*problems)
    drafts: list[Draft] = []
    for block in blocks:
        drafts += _drafts(block)
        check_count(len(drafts))
    promised = max(numbers_in(header.get("NOFREQ", "")), default=0)
    if drafts and "ENDFIL" not in header and (promised > len(blocks) or _lacks_cuts(blocks[-1])):
        raise InputError("ends before all the cuts that it announces, with no ENDFIL record: fetch the whole file")
    return drafts or [Draft()]


def _sample(line: str, *, points: bool) -> list[float]:
    """A row without its phase. Unless the file has decimal points, a third number may be a decimal comma's tail."""
    row = line.split("!")[0]
    numbers = row_numbers(row.replace(",", " ") if points else row)
    return numbers[:2] if points and len(numbers) == 3 else numbers


def _lacks_cuts(block: _Block) -> bool:
    return max(numbers_in(block.header.get("NUMCUT", "")), default=0) > len(block.cuts)


def _plane(value: str, line: int) -> str:
    word = re.split(r"[\s,;]", value.upper())[0]
    if plane := _PLANES.get(word[:2] if word[:2] in _PLANES else word[:1]):
        return plane
    raise InputError(Problem(f'PATCUT "{shown(value)}" is not read: export the cuts H and V, or AZ and EL', line=line))


def _drafts(block: _Block) -> list[Draft]:
    horizontals, verticals = (_co_polar(block, plane) for plane in ("horizontal", "vertical"))
    pairs = [(h, v) for h in horizontals for v in verticals if h and v and h.polarisation == v.polarisation]
    paired = {id(cut) for pair in pairs for cut in pair}
    rest = [(h, v) for h in horizontals for v in verticals if not {id(h), id(v)} <= paired]
    drafts = []
    for horizontal, vertical in [*pairs, *rest]:
        draft = _header_draft(block.header)
        cuts = [cut for cut in (horizontal, vertical) if cut]
        draft.line = cuts[0].samples.line
        if len(pairs) + len(rest) > 1:
            draft.name += f" {' '.join(dict.fromkeys(cut.polarisation for cut in cuts))}"
        if any(cut.is_cross_polar for cut in cuts):
            draft.warnings.append("a cut is given only as cross-polar, and is used for want of a co-polar one")
        _set_cuts(draft, cuts, block.header.get("GUNITS", ""))
        drafts.append(draft)
    return drafts


def _co_polar(block: _Block, plane: str) -> list[_Cut | None]:
    """Return a plane's co-polar cuts, or else its cross-polar ones, or else one None."""
    cuts = [cut for cut in block.cuts if cut.plane == plane]
    if not cuts:
        return [None]
    return [*([cut for cut in cuts if not cut.is_cross_polar] or cuts)]


def _header_draft(header: dict[str, str]) -> Draft:
    def first(key: str) -> float | None:
        return next(iter(numbers_in(header.get(key, ""))), None)

    draft = Draft(
        name=header.get("MODNUM", ""),
        tilt_deg=first("ELTILT"),
        h_beamwidth_deg=first("AZWIDT"),
        v_beamwidth_deg=first("ELWIDT"),
        vertical_sign="usual",
        comments=[value for key, value in header.items() if key.startswith(("COMNT", "DESCR"))],
    )
    draft.set_frequency(header.get("PATFRE", ""))
    draft.set_band([found for key in ("LOWFRQ", "HGHFRQ") for found in frequencies_mhz(header.get(key, ""))])
    low, middle, high = first("LWGAIN"), first("MDGAIN"), first("HGGAIN")
    gains = [gain for gain in (low, middle, high) if gain is not None]
    if middle is not None and draft.band_mhz and draft.frequency_mhz:  # toward a band edge of higher gain, it rises
        at = (draft.band_mhz[0], sum(draft.band_mhz) / 2, draft.band_mhz[1])
        gains = [middle, round(float(np.interp(draft.frequency_mhz, at, (low or middle, middle, high or middle))), 2)]
    if gains:
        draft.set_gain(str(max(gains)), re.split("[/,;]", header.get("GUNITS", ""))[0], usual_unit="dBd")
    return draft


def _set_cuts(draft: Draft, cuts: list[_Cut], units: str) -> None:
    """Turn the file's levels, and its elevations that rise upward, into attenuation at MSI angles."""
    words = re.findall("[A-Z]+", units.upper())  # the gain's unit, then the samples'
    unit = words[1] if len(words) > 1 else "DBR"
    if unit not in ("DBR", "DB", "DBI", "DBD", "LIN"):
        raise InputError(f'GUNITS "{shown(units)}" is not known: the samples must be DBR, DBI, DBD or LIN')
    levels = [level for cut in cuts for level in cut.samples.attenuation_db]
    peak = 0.0
    if unit == "LIN" and min(levels, default=0) < 0:
        raise InputError("GUNITS says LIN, but a field ratio cannot be negative: if the samples are dB, write DBR")
    if unit == "LIN" and levels:
        peak = 20 * math.log10(max(*levels, _LEAST_FIELD))
    if unit in ("DBI", "DBD") and levels:
        peak = max(levels)
        peak_dbi = round(peak + (DIPOLE_GAIN_DBI if unit == "DBD" else 0), 9)
        if draft.gain_dbi is not None and abs(peak_dbi - draft.gain_dbi) > 1:
            draft.warnings.append(
                f"the samples peak at {peak_dbi:g} dBi but the header says {draft.gain_dbi:g} dBi: the higher is used"
            )
        draft.gain_dbi = peak_dbi if draft.gain_dbi is None else max(draft.gain_dbi, peak_dbi)
    for cut in cuts:
        read = cut.samples
        decibels = read.attenuation_db
        if unit == "LIN":
            decibels = [20 * math.log10(max(level, _LEAST_FIELD)) for level in decibels]
        angles = read.angles_deg if cut.plane == "horizontal" else [-angle for angle in read.angles_deg]
        setattr(draft, cut.plane, Samples(angles, [peak - level for level in decibels], read.declared, read.line))

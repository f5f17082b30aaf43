"""Telling what a pattern file shows: a fixed beam, a broadcast beam, one traffic beam, or the envelope of them all."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from mpezone.antennas.beam_formers import (
    LOWEST_BEAM_FORMER_MHZ,
    LOWEST_TDD_MHZ,
    WIDEST_TRAFFIC_BEAM_DEG,
    beam_forming_word,
    is_as_wide_as_envelope,
    is_like_traffic_beam,
)
from mpezone.antennas.beamwidths import panel_gain_dbi
from mpezone.antennas.pattern import Beams, Pattern

# Chosen. An envelope's gain is 8 dB or more above what its widths suggest, and a passive antenna's within 4 dB.
_ENVELOPE_EXCESS_DB = 5.0
NARROWEST_SWEEP_DEG = 60.0  # traffic beams that together are no wider than this cannot be all of a sector's
# Chosen: a library has at least so many narrow beams on so many bearings. A twin-beam panel has two bearings.
_LEAST_BEAMS, _LEAST_BEARINGS = 5, 3
_BEARING_STEP_DEG = 10.0


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_BROADCAST = _words(r"broad[ _-]?cast(?:ing|beam)?s?|ssb|p?bch|(?:common|cell|control)[ _-]?beams?")
_TRAFFIC = _words(r"traffic(?:beam|envelope)?s?|pdsch|(?:service|user|data|ue)[ _-]?beams?")
_ENVELOPE = _words(r"(?:traffic|beam)?envelop+e?s?|env")
_ACTIVE = _words(r"tx[ _-]?power")  # only a radio with its antenna built in has a power of its own
# Ericsson's file names, such as AIR6488B42D_BrM_3600 and AIR6488B42D_Tr_3600, and their dlMacro beam shapes.
_ERICSSON_BROADCAST = re.compile(r"(?<![A-Za-z])(?:Br(?:M|HS|Hr)|dl(?:Macro|Hotspot|Highrise))(?![a-z])")
_ERICSSON_TRAFFIC = re.compile(r"_Tr_")


def beams_shown(pattern: Pattern, texts: Sequence[str]) -> Beams:
    """Tell what a pattern from a file shows, by its words, band, gain and beamwidths.

    Parameters
    ----------
    pattern
        As the file gives it. One that states no frequency may be for any band.
    texts
        Its name, its comments and its file's name. The first that names a kind of beam decides.

    Returns
    -------
    str
        "fixed" unless something marks it as a beam-forming radio's.
    """
    if pattern.frequency_mhz and pattern.frequency_mhz < LOWEST_BEAM_FORMER_MHZ:
        return "fixed"  # there "broadcast" means radio and television
    joined = " ".join(texts)
    is_tdd = (pattern.frequency_mhz or LOWEST_TDD_MHZ) >= LOWEST_TDD_MHZ
    is_radio = bool(beam_forming_word(joined) or (is_tdd and _ACTIVE.search(joined)))
    h_span_deg, v_span_deg = pattern.horizontal.front_span.width_deg, pattern.vertical.front_span.width_deg
    excess_db = (pattern.gain_dbi or 0.0) - panel_gain_dbi(h_span_deg, v_span_deg)
    has_envelope_gain = excess_db >= _ENVELOPE_EXCESS_DB and NARROWEST_SWEEP_DEG <= h_span_deg <= 180
    is_called_envelope = bool(_ENVELOPE.search(joined))

    for text in texts:
        is_traffic = _TRAFFIC.search(text) or _ERICSSON_TRAFFIC.search(text)
        if is_traffic and (has_envelope_gain or (is_called_envelope and h_span_deg >= NARROWEST_SWEEP_DEG)):
            return "envelope"
        if _BROADCAST.search(text) or _ERICSSON_BROADCAST.search(text):
            return "broadcast"
        if is_traffic:
            return "traffic"
    is_wide = is_as_wide_as_envelope(h_span_deg, v_span_deg)
    if has_envelope_gain and (is_radio or is_called_envelope or (is_tdd and is_wide)):
        return "envelope"
    return one_beam_kind(pattern) if is_radio else "fixed"


def one_beam_kind(pattern: Pattern) -> Beams:
    """Tell by its widths whether one beam of a beam-forming radio is a traffic beam or its broadcast beam."""
    return (
        "traffic" if max(pattern.h_beamwidth_deg, pattern.v_beamwidth_deg) <= WIDEST_TRAFFIC_BEAM_DEG else "broadcast"
    )


def may_be_traffic_beam(pattern: Pattern, frequency_mhz: float) -> bool:
    """Whether a beam that nothing marks is as narrow and as strong as one traffic beam at this frequency [MHz]."""
    widest_deg = max(pattern.h_beamwidth_deg, pattern.v_beamwidth_deg)
    return is_like_traffic_beam(gain_dbi=pattern.gain_dbi, frequency_mhz=frequency_mhz, widest_deg=widest_deg)


def with_libraries_marked(patterns: Sequence[Pattern]) -> list[Pattern]:
    """Mark as traffic beams the unmarked narrow beams of one TDD frequency that point many ways."""
    narrow: dict[float | None, list[int]] = defaultdict(list)
    for index, pattern in enumerate(patterns):
        is_tdd = (pattern.frequency_mhz or LOWEST_TDD_MHZ) >= LOWEST_TDD_MHZ
        if is_tdd and pattern.beams in ("fixed", "traffic") and pattern.h_beamwidth_deg <= WIDEST_TRAFFIC_BEAM_DEG:
            narrow[pattern.frequency_mhz].append(index)
    marked = list(patterns)
    for indices in narrow.values():
        bearings = {round(patterns[index].horizontal.peak_deg / _BEARING_STEP_DEG) for index in indices}
        if len(indices) >= _LEAST_BEAMS and len(bearings) >= _LEAST_BEARINGS:
            for index in indices:
                marked[index] = replace(patterns[index], beams="traffic")
    return marked

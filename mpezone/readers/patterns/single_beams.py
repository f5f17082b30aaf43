"""Doubts about patterns that show only some of a beam-forming radio's beams."""

from collections.abc import Sequence
from dataclasses import replace

from mpezone.antennas.beam_formers import LOWEST_BEAM_FORMER_MHZ
from mpezone.antennas.beam_kinds import may_be_traffic_beam, one_beam_kind
from mpezone.antennas.pattern import Pattern

SUPPLY = 'supply the envelope of all the traffic beams or the whole beam library, or write "type: steered"'

_IF_PASSIVE = 'for a passive antenna, add "beams: fixed" to the pattern'
_CAUSES = {
    "broadcast": "a broadcast beam, which is far weaker in most directions than the traffic beams that carry the power",
    "traffic": "a single traffic beam, and the radio's other beams point elsewhere",
}


def with_beam_doubts(pattern: Pattern, frequency_mhz: float | None, *, reason: str | None = None) -> Pattern:
    """Add a doubt to a pattern from a file that is, or may be, one beam of a beam-forming radio.

    Parameters
    ----------
    pattern
        One from a file.
    frequency_mhz
        The top of the transmitter's band [MHz]. None takes the pattern's own.
    reason
        Why the antenna is known to be such a radio, whatever its file says, as in 'its model says "AIR 6449"'.
    """
    frequency_mhz = frequency_mhz or pattern.frequency_mhz
    if pattern.beams == "envelope" or (frequency_mhz and frequency_mhz < LOWEST_BEAM_FORMER_MHZ):
        return pattern
    if pattern.beams != "fixed":
        return pattern.with_doubt(f"the pattern is {_CAUSES[pattern.beams]}: {SUPPLY}; {_IF_PASSIVE}")
    if reason:
        kind = one_beam_kind(pattern)
        text = f"{reason}, but the pattern looks like {_CAUSES[kind]}: {SUPPLY}; {_IF_PASSIVE}"
        return replace(pattern, beams=kind).with_doubt(text)
    if frequency_mhz and may_be_traffic_beam(pattern, frequency_mhz):
        cause = "at this gain and frequency, so narrow a beam may be a single traffic beam of a beam-forming radio"
        return pattern.with_doubt(f"{cause}: {SUPPLY}; {_IF_PASSIVE}")
    return pattern


def has_whole_envelope(patterns: Sequence[Pattern]) -> bool:
    """Whether one of a transmitter's patterns covers all of its beams, so that a single beam beside it does no harm."""
    return any(pattern.beams == "envelope" and not pattern.doubts for pattern in patterns)

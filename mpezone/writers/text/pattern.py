"""What was read from a pattern file, as text and as JSON."""

from collections.abc import Sequence
from typing import Any

from mpezone.antennas.pattern import Pattern
from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.errors import Note
from mpezone.units import format_band
from mpezone.words import counted
from mpezone.writers.text.blocks import Block, table_block


def patterns_json(patterns: Sequence[Pattern]) -> dict[str, Any]:
    """Return each pattern's figures, unrounded, from its likeliest reading and after any repair."""
    return {
        "patterns": [
            {
                "name": pattern.name,
                "file": pattern.source,
                "gain_dbi": pattern.gain_dbi,
                "frequency_mhz": pattern.frequency_mhz,
                "band_mhz": pattern.band_mhz,
                "h_beamwidth_deg": pattern.h_beamwidth_deg,
                "v_beamwidth_deg": pattern.v_beamwidth_deg,
                "downtilt_deg": pattern.downtilt_deg,
                "h_peak_deg": pattern.horizontal.peak_deg,
                "front_to_back_db": _front_to_back_db(pattern),
                "beams": pattern.beams,
                "readings": len(pattern.readings),
                "warnings": list(pattern.warnings),
                "assumptions": list(pattern.assumptions),
            }
            for pattern in patterns
        ]
    }


def patterns_block(file: str, patterns: Sequence[Pattern], *, matching: int, offered: int) -> Block:
    """Return a row for each pattern. They stand for ``matching`` of the ``offered`` that the file holds."""
    rows = [
        {
            "No.": str(count) if len(patterns) > 1 else "",
            "File": (pattern.source or "").removeprefix(file).lstrip("/"),
            "Name": pattern.name,
            "Frequency": "not stated" if pattern.frequency_mhz is None else format_band((pattern.frequency_mhz,) * 2),
            "Gain": _gain(pattern.gain_dbi),
            "H width": f"{pattern.h_beamwidth_deg:.1f}°",
            "V width": f"{pattern.v_beamwidth_deg:.1f}°",
            "Downtilt": f"{pattern.downtilt_deg:z.1f}°",
            "Front/back": f"{_front_to_back_db(pattern):.0f} dB",
        }
        for count, pattern in enumerate(patterns, 1)
    ]
    share = f"{matching:,} of " if matching < offered else ""
    hints = []
    if any(pattern.gain_dbi is None for pattern in patterns):
        hints.append("Where the file states no gain, a site gives it: pattern: {file: ..., gain: 15 dBi}")
    return table_block(f"{file}: {share}{counted(offered, 'pattern')}", rows, *hints)


def pattern_notes(patterns: Sequence[Pattern]) -> list[Note]:
    """Return each warning and assumption once, with the numbers of its patterns unless it holds for all."""
    holders: dict[Note, list[str]] = {}
    for count, pattern in enumerate(patterns, 1):
        notes = [Note("warning", text) for text in pattern.warnings]
        for note in dict.fromkeys(notes + [Note("assumption", text) for text in pattern.assumptions]):
            holders.setdefault(note, []).append(str(count))
    return [
        note if len(counts) == len(patterns) else Note(note.kind, f"no. {', '.join(counts)}: {note.text}")
        for note, counts in holders.items()
    ]


def _front_to_back_db(pattern: Pattern) -> float:
    return float(pattern.horizontal.below_peak_db(pattern.horizontal.peak_deg + 180))


def _gain(gain_dbi: float | None) -> str:
    return "not stated" if gain_dbi is None else f"{gain_dbi:.2f} dBi ({gain_dbi - DIPOLE_GAIN_DBI:z.2f} dBd)"

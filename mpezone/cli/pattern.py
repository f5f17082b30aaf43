"""``mpezone pattern``: what is read from an antenna pattern file."""

import argparse
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path

from mpezone.antennas.pattern import Pattern
from mpezone.cli.once import Once
from mpezone.errors import InputError, Problem
from mpezone.readers.files import DiskFiles, read_file
from mpezone.readers.limits import MAX_UNPACKED_BYTES, check_size
from mpezone.readers.patterns import read_pattern_files, read_patterns
from mpezone.readers.patterns.choice import as_envelopes, checked_for_band, matching_patterns
from mpezone.readers.patterns.draft import MAX_PATTERN_FILE_BYTES
from mpezone.readers.patterns.formats import FORMAT_NAMES
from mpezone.readers.patterns.single_beams import has_whole_envelope, with_beam_doubts
from mpezone.units import parse_angle, parse_band
from mpezone.writers.atomic import write_atomically
from mpezone.writers.text.blocks import terminal_text
from mpezone.writers.text.pattern import pattern_notes, patterns_block, patterns_json

_PLOT_TYPES = (".png", ".svg", ".pdf")
_MOST_PLOTTED = 12


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("file", metavar="FILE", help=f"{FORMAT_NAMES}; or a folder or a zip of them")
    parser.add_argument("--name", action=Once, help="only the patterns of this name, or with it in their name")
    parser.add_argument("--frequency", action=Once, help="only those a transmitter would use at, say, 1930-1990MHz")
    parser.add_argument("--tilt", action=Once, help="only those it would use at this electrical downtilt: 4, or 2-8")
    parser.add_argument("--beams", action="store_true", help="list a beam library's beams, not their envelope")
    parser.add_argument("--plot", metavar="FILE", action=Once, help=f"plot both cuts: {', '.join(_PLOT_TYPES)}")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")


def run(args: argparse.Namespace) -> int:
    """Print each pattern's figures and warnings."""
    band = None if args.frequency is None else parse_band(args.frequency)
    tilts = None if args.tilt is None else _tilts(args.tilt)
    offered = _read(args.file)
    matching = matching_patterns(offered, name=args.name, band=band, tilts_deg=tilts)
    patterns = matching
    if not args.beams:
        patterns = as_envelopes(matching, offered=matching_patterns(offered, band=band))
        if not has_whole_envelope(patterns):
            patterns = [with_beam_doubts(pattern, band[1] if band else None) for pattern in patterns]
    patterns = [checked_for_band(pattern, band) for pattern in patterns]
    if args.plot is not None:
        _plot(patterns, args.plot, args.file)
    if args.json:
        print(json.dumps(patterns_json(patterns), indent=2))
    else:
        print(
            terminal_text(
                [patterns_block(args.file, patterns, matching=len(matching), offered=len(offered))],
                pattern_notes(patterns),
            )
        )
    return 0


def _read(path: str) -> tuple[Pattern, ...]:
    if not os.path.isdir(path):
        return read_patterns(read_file(path, limit_bytes=MAX_PATTERN_FILE_BYTES), path)
    contents, size_bytes = {}, 0
    for member in DiskFiles(".").folder(path) or ():
        contents[member] = read_file(member)
        check_size(size_bytes := size_bytes + len(contents[member]), path, MAX_UNPACKED_BYTES)
    return read_pattern_files(contents, path)


def _tilts(text: str) -> tuple[float, float]:
    ends = [parse_angle(end, name="tilt") for end in re.split(r"(?<=[0-9°]) ?(?:[-–]|to) ?", text, maxsplit=1)]
    return min(ends), max(ends)


def _plot(patterns: Sequence[Pattern], path: str, source: str) -> None:
    from mpezone.writers.plots.pattern import patterns_picture

    extension = Path(path).suffix.lower()
    if extension not in _PLOT_TYPES:
        raise InputError(Problem(f"is not a kind of plot: end its name in {', '.join(_PLOT_TYPES)}", file=path))
    if os.path.exists(path) and os.path.samefile(path, source):
        raise InputError(Problem("is the pattern file, and would be lost: choose another name", file=path))
    if len(patterns) > _MOST_PLOTTED:
        cause = f"{len(patterns):,} patterns are too many to plot: choose up to {_MOST_PLOTTED}"
        raise InputError(Problem(f"{cause} with --name, --frequency or --tilt", file=source))
    write_atomically(path, patterns_picture(patterns, extension))

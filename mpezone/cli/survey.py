"""``mpezone survey``: probe readings to body averages."""

import argparse
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mpezone.assess.survey.averages import SpotResult, judge_spot, notes_of
from mpezone.cli.once import Once
from mpezone.errors import InputError, Note, Problem
from mpezone.readers.files import read_file
from mpezone.readers.survey.readings import read_survey
from mpezone.standards.registry import STANDARDS
from mpezone.units import parse_band
from mpezone.writers.atomic import write_atomically
from mpezone.writers.text.blocks import terminal_text
from mpezone.writers.text.survey import comparison_block, comparison_json, survey_blocks, survey_json

if TYPE_CHECKING:
    from mpezone.assess.survey.comparison import SpotComparison

_PLOT_TYPES = (".png", ".svg", ".pdf")
_SITE_TYPES = (".yaml", ".yml", ".json")

_Found = tuple[Sequence[SpotResult], Sequence[Note], Sequence["SpotComparison"]]


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    kinds = 'CSV or XLSX, with columns like "Height (cm)" and "Field (V/m)"; or a site file that names a survey'
    parser.add_argument("file", metavar="FILE", help=kinds)
    parser.add_argument("--frequency", action=Once, help="such as 416MHz, or a band, which is judged at its strictest")
    parser.add_argument("--correction", action=Once, help="the probe's factor, such as 0.74 or -2.6dB (default: 1)")
    parser.add_argument("--standard", action="append", help=f"may repeat: {', '.join(STANDARDS)} (default: fcc)")
    parser.add_argument("--plot", metavar="FILE", help=f"plot every spot against height: {', '.join(_PLOT_TYPES)}")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")


def _read(args: argparse.Namespace) -> _Found:
    band = None if args.frequency is None else parse_band(args.frequency)
    correction = 1.0 if args.correction is None else args.correction
    notes: list[Note] = []
    spots = read_survey(read_file(args.file), args.file, correction=correction, band=band, notes=notes)
    results = [judge_spot(spot, args.standard or ["fcc"]) for spot in spots]
    return results, notes_of(results, notes), ()


def _read_site(args: argparse.Namespace) -> _Found:
    from mpezone.assess.result import Result
    from mpezone.assess.survey.comparison import judge_survey
    from mpezone.readers.site_file.load import load_site

    if given := [f"--{flag}" for flag in ("frequency", "correction", "standard") if getattr(args, flag)]:
        raise InputError(Problem(f"is a site file: set {' and '.join(given)} in it, not here", file=args.file))
    result = Result(load_site(args.file))
    if not result.site.survey:
        raise InputError(Problem('names no survey: add a line like "survey: readings.csv"', file=args.file))
    return judge_survey(result.site), result.notes, result.survey


def _plot(found: _Found, path: str) -> None:
    from mpezone.writers.plots.survey import spots_figure

    suffix = Path(path).suffix.lower()
    if suffix not in _PLOT_TYPES:
        raise InputError(Problem(f"is not a kind of plot: end its name in {', '.join(_PLOT_TYPES)}", file=path))
    results, notes, comparisons = found
    figure = spots_figure(results, notes, {each.name: each.predicted_densities_w_m2 for each in comparisons})
    stream = io.BytesIO()
    figure.savefig(stream, format=suffix[1:], dpi=130)
    write_atomically(path, stream.getvalue())


def run(args: argparse.Namespace) -> int:
    """Print each spot's averages and, for a site file, its prediction."""
    found = _read_site(args) if Path(args.file).suffix.lower() in _SITE_TYPES else _read(args)
    results, notes, comparisons = found
    if args.plot:
        _plot(found, args.plot)
    if args.json:
        print(json.dumps(survey_json(results, notes) | {"comparisons": comparison_json(comparisons)}, indent=2))
    else:
        compared = [comparison_block(comparisons)] if comparisons else []
        print(terminal_text([*survey_blocks(results), *compared], notes))
    return 0

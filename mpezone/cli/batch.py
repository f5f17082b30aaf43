"""``mpezone batch``: every site of a folder or a register, ranked by risk."""

import argparse
import contextlib
import json
import sys
import textwrap
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from mpezone.batch import cluster, crashes, tables
from mpezone.batch.buildings import Buildings
from mpezone.batch.jobs import TABLE_TOLERANCE_M, Options
from mpezone.batch.members import read_members
from mpezone.batch.merging import merge_members
from mpezone.batch.processes import in_processes
from mpezone.batch.progress import ProgressLine
from mpezone.batch.results import FILES, write_results
from mpezone.batch.run import Screened, Workers, screen_groups
from mpezone.batch.store import Store
from mpezone.batch.totals import Totals
from mpezone.cli.table_options import add_table_options, check_folder, make_folder, settings_from
from mpezone.compiling import thread_count
from mpezone.errors import InputError
from mpezone.readers.limits import MAX_HEIGHT_M
from mpezone.units import parse_length, quoted
from mpezone.words import counted
from mpezone.writers.text.phrases import DISCLAIMER, printable
from mpezone.zones.tolerance import TOLERANCE_M

_LISTED = 10
_COARSEST_M = 2.0
_MOST_WORKERS = 1024


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", metavar="INPUT", nargs="+", type=Path, help="a folder of site files, a site file or an inventory"
    )
    add_table_options(parser)
    parser.add_argument(
        "--buildings", metavar="FILE", type=Path, action="append", default=[],
        help="outlines in any GIS format, whose roofs and insides are judged; repeat it for several",
    )  # fmt: skip
    parser.add_argument("--building-height", metavar="LENGTH", help="for the buildings that state none")
    parser.add_argument(
        "--tolerance", metavar="LENGTH",
        help=f"how far outside the true edge an envelope may be drawn (default: {TABLE_TOLERANCE_M:g} m for a table, "
        f"{TOLERANCE_M:g} m for a site file)",
    )  # fmt: skip
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", metavar="N", type=int, help="processes on this machine (default: one a core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def run(args: argparse.Namespace) -> int:
    if args.workers is not None and not 1 <= args.workers <= _MOST_WORKERS:
        raise InputError(f"--workers {args.workers} is out of range: give a number from 1 to {_MOST_WORKERS}")
    if args.building_height and not args.buildings:
        raise InputError("--building-height is for the outlines of --buildings: name their file too")
    check_folder(args.output, [*FILES, crashes.LOG], [*args.inputs, *args.buildings])
    settings = settings_from(args)
    height_m = _length_m(args.building_height, "--building-height", 0.0, MAX_HEIGHT_M, args.units)
    tolerance_m = _length_m(args.tolerance, "--tolerance", TOLERANCE_M, _COARSEST_M, args.units)
    with contextlib.ExitStack() as stack:
        workers: Workers = partial(in_processes, workers=args.workers or thread_count())
        if args.scheduler is not None:
            workers = partial(cluster.on_cluster, client=stack.enter_context(cluster.connected(args.scheduler)))
        options = Options(Buildings(args.buildings), height_m, tolerance_m)
        if sys.stderr.isatty():
            print("Reading the input…", file=sys.stderr)
        members = read_members(args.inputs, settings, output=args.output)
        groups = merge_members(members, among_buildings=options.buildings.given)
        make_folder(args.output)
        screened = screen_groups(groups, options, Store(args.output), workers, ProgressLine())
    write_results(screened, args.output)
    paths = [str(args.output / name) for name in FILES]
    if args.json:
        sys.stdout.writelines(_json_pieces(screened, paths))
    else:
        print("\n".join(map(printable, [*_report(screened), f"Wrote {', '.join(paths)}"])))
    if len(screened.crashes):
        sites, log = counted(len(screened.crashes), "site"), args.output / crashes.LOG
        print(
            f"mpezone crashed on {sites}, now incomplete. The others are sound. Please report {log}.", file=sys.stderr
        )
    return 0


def _length_m(text: str | None, flag: str, least_m: float, most_m: float, units: str) -> float | None:
    length_m = None if text is None else parse_length(text, bare_unit=units, name=flag)
    if length_m is not None and not least_m <= length_m <= most_m:
        raise InputError(f"{flag} {quoted(text)} is out of range: give a length from {least_m:g} m to {most_m:g} m")
    return length_m


def _json_pieces(screened: Screened, paths: list[str]) -> Iterator[str]:
    """Yield one JSON object, a site at a time."""
    yield '{\n  "sites": [\n'
    for number, row in enumerate(tables.summary_rows(screened.lines)):
        yield (",\n" if number else "") + textwrap.indent(json.dumps(row, indent=2), "    ")
    rest = {"headline": Totals(screened.lines).headline, "reused": screened.reused, "files": paths}
    yield f"\n  ],{json.dumps(rest, indent=2).removeprefix('{')}\n"


def _report(screened: Screened) -> Iterator[str]:
    """Yield the lines that are printed: the outcomes, what was judged, the riskiest sites, and what to mend."""
    totals, top = Totals(screened.lines), list(islice(screened.lines, _LISTED))
    yield totals.headline
    yield from totals.scope
    merged = f", merged from {screened.filed:,}" if screened.filed > totals.sites else ""
    yield f"Sites: {totals.sites:,}{merged}. {totals.status_text}."
    if totals.rows:
        summed = totals.rows - totals.rows_left_out
        yield f"Table rows: {totals.rows:,}. {summed:,} summed, {totals.rows_left_out:,} incomplete."
    if screened.reused:
        yield f"Unchanged since an earlier run: {screened.reused:,}."

    yield ""
    yield "Rank  Outcome           Status         Highest  Site"
    for rank, line in enumerate(top, 1):
        yield f"{rank:4}  {line.outcome:17} {line.status:10} {line.peak_text:>11}  {line.site}"
    if totals.sites > _LISTED:
        yield f"      and {totals.sites - _LISTED:,} more"
    yield ""
    if any("+" in line.peak_text for line in top):
        yield "After a + is the most that other sites may add. Such a site exceeds only with it."

    for line in islice((line for line in screened.lines if line.problems), _LISTED):
        yield f"To mend: {line.site}: {line.problems[0]}"
    doubts = ((line.site, note) for line in screened.lines if not line.problems for note in line.notes if note.is_doubt)
    for site, note in islice(((site, note) for site, note in doubts if note not in totals.shared_notes), _LISTED):
        yield f"To settle: {site}: {note.text}"
    yield from map(str, totals.shared_notes)
    if totals.with_warnings:
        yield f"Sites with warnings: {totals.with_warnings:,}. With doubts: {totals.with_doubts:,}."
    yield f"Each site's problems, conditions, doubts, warnings and assumptions are in {tables.SUMMARY}."
    yield DISCLAIMER

"""``mpezone batch``: every site of a folder or a register, ranked by risk."""

import argparse
import contextlib
import json
import sys
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from mpezone.batch import cluster, overview, saved, tables
from mpezone.batch.buildings import Buildings
from mpezone.batch.members import read_members
from mpezone.batch.merging import merge_members
from mpezone.batch.processes import in_processes
from mpezone.batch.ranking import Line, ranked
from mpezone.batch.run import TABLE_TOLERANCE_M, Options, Workers, screen_groups
from mpezone.batch.store import Store
from mpezone.cli.table_options import add_table_options, check_folder, make_folder, settings_from
from mpezone.compiling import thread_count
from mpezone.errors import InputError
from mpezone.readers.limits import MAX_HEIGHT_M
from mpezone.units import parse_length, quoted
from mpezone.writers.atomic import write_atomically
from mpezone.writers.text.phrases import DISCLAIMER, printable
from mpezone.zones.tolerance import TOLERANCE_M

_FILES = (tables.SUMMARY, tables.ROWS, saved.NAME, overview.NAME)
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
        help="outlines (GeoJSON, KML, KMZ) whose roofs are judged; repeat it for several",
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
    check_folder(args.output, _FILES, [*args.inputs, *args.buildings])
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
        groups = merge_members(read_members(args.inputs, settings, output=args.output))
        make_folder(args.output)
        lines, reused = screen_groups(groups, options, Store(args.output), workers)
    files = {tables.ROWS: tables.rows_csv(groups, lines)}
    lines = ranked(lines)
    files |= {saved.NAME: saved.batch_geojson(lines), **overview.overview_files(lines)}
    for name, content in (files | {tables.SUMMARY: tables.summary_csv(lines)}).items():
        make_folder((args.output / name).parent)
        write_atomically(args.output / name, content)
    paths = [str(args.output / name) for name in _FILES]
    if args.json:
        print(json.dumps({"sites": tables.summary_rows(lines), "reused": reused, "files": paths}, indent=2))
    else:
        filed = sum(len(group.members) for group in groups)
        print("\n".join(map(printable, [*_report(lines, filed, reused), f"Wrote {', '.join(paths)}"])))
    return 0


def _length_m(text: str | None, flag: str, least_m: float, most_m: float, units: str) -> float | None:
    length_m = None if text is None else parse_length(text, bare_unit=units, name=flag)
    if length_m is not None and not least_m <= length_m <= most_m:
        raise InputError(f"{flag} {quoted(text)} is out of range: give a length from {least_m:g} m to {most_m:g} m")
    return length_m


def _report(lines: Sequence[Line], filed: int, reused: int) -> list[str]:
    counts = Counter(line.status for line in lines)
    merged = f", merged from {filed:,}" * (filed > len(lines))
    report = [
        f"Sites: {len(lines):,}{merged}. "
        + ", ".join(f"{counts[s]:,} {s}" for s in ("exceeds", "incomplete", "ok"))
        + "."
    ]
    if rows := sum(line.rows for line in lines):
        left_out = sum(line.rows_left_out for line in lines)
        report.append(f"Table rows: {rows:,}. {rows - left_out:,} summed, {left_out:,} incomplete.")
    if reused:
        report.append(f"Unchanged since an earlier run: {reused:,}.")
    top = lines[:_LISTED]
    report += ["", "Rank  Status         Highest  Site"]
    report += [f"{rank:4}  {line.status:10} {line.peak_text:>11}  {line.site}" for rank, line in enumerate(top, 1)]
    report += [f"      and {len(lines) - _LISTED:,} more"] * (len(lines) > _LISTED) + [""]
    if any("+" in line.peak_text for line in top):
        report.append("After a + is the most that other sites may add. Such a site exceeds only with it.")
    problems = [f"{line.site}: {line.problems[0]}" for line in lines if line.problems]
    report += [f"To mend: {text}" for text in problems[:_LISTED]]
    notes = Counter(note for line in lines for note in line.notes)
    report += [str(note) for note, count in notes.items() if count >= max(sum(bool(line.notes) for line in lines), 1)]
    if warned := sum(any(note.kind == "warning" for note in line.notes) for line in lines):
        report.append(f"Sites with warnings: {warned:,}.")
    return [*report, f"Each site's problems, warnings and assumptions are in {tables.SUMMARY}.", DISCLAIMER]

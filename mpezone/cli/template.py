"""``mpezone template``: an empty inventory."""

import argparse
import os
from pathlib import Path

from mpezone.cli.targets import check_target
from mpezone.errors import InputError, Problem
from mpezone.writers.atomic import write_atomically
from mpezone.writers.template import template_bytes, template_csv_bytes
from mpezone.writers.text.phrases import printable

_FORMATS = {".xlsx": template_bytes, ".csv": template_csv_bytes}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", default="antennas.xlsx", help=".xlsx or .csv (default: antennas.xlsx)"
    )


def run(args: argparse.Namespace) -> int:
    render = _FORMATS.get(Path(args.output).suffix.lower())
    if render is None:
        raise InputError(Problem("cannot hold a template: end the name with .xlsx or .csv", args.output))
    check_target(args.output)
    if os.path.exists(args.output):  # it may have been filled in
        raise InputError(Problem("already exists: choose another name with -o, or delete it", args.output))
    write_atomically(args.output, render())
    print(f"Wrote {printable(args.output)}. Fill in one row for each transmitter, then run mpezone import on it.")
    return 0

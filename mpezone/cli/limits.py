"""``mpezone limits``: every standard's limits at a frequency."""

import argparse
import json

from mpezone.cli.standard_option import STANDARD_CHOICES, chosen_standards
from mpezone.standards.limit import Band
from mpezone.standards.side_by_side import compare_limits
from mpezone.units import parse_band
from mpezone.writers.text.blocks import terminal_text
from mpezone.writers.text.limits import limits_block, limits_json


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("frequency", metavar="FREQUENCY", nargs="+", help="such as 450MHz, or a band: 406-470MHz")
    parser.add_argument("--standard", action="append", help=f"only this one; may repeat: {STANDARD_CHOICES}")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")


def run(args: argparse.Namespace) -> int:
    """Print the table."""
    found = compare_limits(Band(*parse_band(" ".join(args.frequency))), chosen_standards(args.standard or ()))
    print(json.dumps(limits_json(found), indent=2) if args.json else terminal_text([limits_block(found)], found.notes))
    return 0

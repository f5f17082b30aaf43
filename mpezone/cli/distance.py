"""``mpezone distance``: free-space distances, as equipment filings give them."""

import argparse
import json
import re

from mpezone.assess.filing.distance import compute_distance
from mpezone.assess.filing.sources import KEYS
from mpezone.cli.once import Once
from mpezone.cli.standard_option import STANDARD_CHOICES, chosen_standards
from mpezone.errors import InputError
from mpezone.units import quoted
from mpezone.writers.filing.distance import distance_blocks, distance_json
from mpezone.writers.filing.statement import statement_block
from mpezone.writers.filing.working import working_blocks
from mpezone.writers.text.blocks import terminal_text

_ALSO = '"frequency=2.4GHz power=1W gain=6dBi"'


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.epilog = "example: mpezone distance --frequency 406-470MHz --power 50W --gain 3.6dBi --at 60cm"
    source = parser.add_argument_group("transmitter")

    def once(flag: str, text: str, *, required: bool = False) -> None:
        remedy = f"give a further transmitter as --also {_ALSO}"
        source.add_argument(flag, action=Once, const=remedy, required=required, help=text)

    once("--frequency", "such as 450MHz, or a band, which is judged at its strictest: 406-470MHz", required=True)
    once("--power", "at the transmitter, before any loss: 50W or 47dBm")
    once("--erp", "in place of --power, --gain and --loss")
    once("--eirp", "in place of --power, --gain and --loss")
    source.add_argument("--gain", action="append", help="3.6dBi or 1.45dBd; repeat it for a table of antennas")
    source.add_argument(
        "--loss", action="append", help='1.5dB, or "30m x 6.8dB/100m + 0.5dB"; repeat it for a table of cables'
    )
    once("--count", "the number of such carriers (default: 1)")
    once("--duty", "the mode's average over its peak power (default: 100%%)")
    once("--time-on", "the share of the averaging time spent transmitting (default: 100%%)")
    once("--transmit", "with --pause, in place of --time-on: the longest transmission, such as 15min")
    once("--pause", "the shortest pause between transmissions")
    source.add_argument(
        "--also",
        action="append",
        metavar="TRANSMITTER",
        help=f"another that operates at once, with the names above as keys: {_ALSO}; may repeat",
    )
    parser.add_argument("--standard", action="append", help=f"may repeat: {STANDARD_CHOICES} (default: fcc)")
    parser.add_argument("--reflection", action=Once, help="factor on power density, from 1 (default) to 4")
    parser.add_argument("--at", action=Once, metavar="DISTANCE", help="also give the exposure there, such as 60cm")
    parser.add_argument("--working", action="store_true", help="show the working, step by step")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")


def _transmitter(text: str) -> dict[str, object]:
    """Split the text of ``--also`` into its keys and values."""
    start, *pairs = re.split(r"(?:^|[\s,;])([A-Za-z][\w-]*)\s*=", text.strip())
    keys = [key.lower().replace("-", "_") for key in pairs[::2]]
    if start or not keys or len(set(keys)) < len(keys):
        raise InputError(f"--also {quoted(text)} must be key=value pairs, each key once: write it like {_ALSO}")
    return {key: value.strip(" ,;") for key, value in zip(keys, pairs[1::2], strict=True)}


def run(args: argparse.Namespace) -> int:
    """Print the calculation."""
    calculation = compute_distance(
        **{key: getattr(args, key) for key in KEYS},
        also=[_transmitter(text) for text in args.also or ()],
        standard=chosen_standards(args.standard or ["fcc"]),
        reflection=1.0 if args.reflection is None else args.reflection,
        at=args.at,
    )
    if args.json:
        print(json.dumps(distance_json(calculation), indent=2))
    else:
        working = working_blocks(calculation) if args.working else []
        print(terminal_text([*distance_blocks(calculation), *working, statement_block(calculation)], calculation.notes))
        if not working:
            print("\nAdd --working to see each step.")
    return 0

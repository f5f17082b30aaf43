"""The arguments that the commands which answer a question about one site share."""

import argparse
from dataclasses import replace

from mpezone.cli.once import Once
from mpezone.readers.site_file.load import load_site
from mpezone.site.model import Site


def add_site_options(parser: argparse.ArgumentParser) -> None:
    """Add the site file, ``--level-unit`` and ``--json``."""
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument(
        "--level-unit", action=Once, choices=("percent", "V/m", "W/m2"), help="show levels in this unit too"
    )
    parser.add_argument("--json", action="store_true", help="print all of it as one JSON object, unrounded")


def load_chosen_site(args: argparse.Namespace) -> Site:
    """Read the site that those arguments name."""
    site = load_site(args.site)
    return site if args.level_unit is None else replace(site, level_unit=args.level_unit)

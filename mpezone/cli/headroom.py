"""``mpezone headroom``: the most power, or the lowest height, at which an antenna keeps a surface compliant."""

import argparse

from mpezone.assess.changes.headroom import compute_headroom
from mpezone.cli.once import Once
from mpezone.cli.site_options import add_site_options, load_chosen_site
from mpezone.errors import InputError
from mpezone.standards.limit import TIERS
from mpezone.units import quoted
from mpezone.words import joined
from mpezone.writers.text.answers import answer_json, answer_text
from mpezone.writers.text.headroom import headroom_blocks, headroom_data


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'example: mpezone headroom sites/rooftop.yaml --antenna G1 --surface "Plant room"'
    add_site_options(parser)
    parser.add_argument("--antenna", action=Once, metavar="ID", help="needed if the site has several")
    parser.add_argument("--surface", action=Once, metavar="NAME", help="needed if the site has more than the ground")
    parser.add_argument(
        "--tier", action=Once, choices=TIERS, help="the limit to keep (default: by the surface's access)"
    )


def run(args: argparse.Namespace) -> int:
    site = load_chosen_site(args)
    antenna = _given_or_only(args.antenna, "--antenna", [each.id for each in site.antennas])
    surface = _given_or_only(args.surface, "--surface", [each.name for each in site.surfaces])
    room = compute_headroom(site, antenna, surface, tier=args.tier)
    if args.json:
        print(answer_json(site, headroom_data(room), room.notes))
    else:
        print(answer_text(site, headroom_blocks(room), room.notes))
    return 0


def _given_or_only(given: str | None, flag: str, names: list[str]) -> str:
    if given is None and len(names) > 1:
        raise InputError(f"{flag} is missing: choose from {joined(map(quoted, names), most=20)}")
    return names[0] if given is None else given

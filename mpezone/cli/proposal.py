"""``mpezone proposal``: a site before and after its proposed transmitters."""

import argparse

from mpezone.assess.changes.proposal import compare_proposal
from mpezone.readers.site_file.load import load_site
from mpezone.writers.text.answers import answer_json, answer_text
from mpezone.writers.text.questions import proposal_blocks, proposal_data


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help='the site file, with "status: proposed" on what is new')
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")


def run(args: argparse.Namespace) -> int:
    site = load_site(args.site)
    proposal = compare_proposal(site)
    if args.json:
        print(answer_json(site, proposal_data(proposal), proposal.after.notes))
    else:
        print(answer_text(site, proposal_blocks(site, proposal), proposal.after.notes))
    return 0

"""``mpezone proposal``: a site before and after its proposed transmitters."""

import argparse

from mpezone.assess.changes.proposal import compare_proposal
from mpezone.cli.site_options import add_site_options, load_chosen_site
from mpezone.writers.text.answers import answer_json, answer_text
from mpezone.writers.text.proposal import proposal_blocks, proposal_data


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'In the site file, give "status: proposed" to what is new.'
    add_site_options(parser)


def run(args: argparse.Namespace) -> int:
    site = load_chosen_site(args)
    proposal = compare_proposal(site)
    if args.json:
        print(answer_json(site, proposal_data(proposal), proposal.after.notes))
    else:
        print(answer_text(site, proposal_blocks(proposal), proposal.after.notes))
    return 0

"""``mpezone add-barriers``: list the planned barriers in the site file, as standing."""

import argparse

from mpezone.assess.result import Result
from mpezone.cli.once import Once
from mpezone.cli.site_editing import load_site_to_change, save_changed_site
from mpezone.words import named
from mpezone.writers.text.answers import answer_json
from mpezone.writers.text.blocks import Block
from mpezone.writers.text.outcome import outcome_data
from mpezone.writers.text.verdict import outcome_blocks, verdict_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'The file keeps its comments. "mpezone check SITE --plan" shows the barriers beforehand.'
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument("-o", "--output", action=Once, metavar="FILE", help="write here, and leave SITE as it is")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    target = args.output or args.site
    result = Result(load_site_to_change(args.site, target))
    barriers = result.plan.as_standing
    if barriers or args.output:
        result = save_changed_site(args.site, target, result.site, barriers=barriers)
    names = [each.name for each in barriers]
    if args.json:
        print(answer_json(result.site, outcome_data(result.verdict) | {"added": names}, result.notes))
        return 0
    done = f"Added {named('barrier', names)} to {target}" if names else "The plan has no barrier to add"
    print(verdict_text(result.verdict, [Block(done), *outcome_blocks(result.verdict)]))
    return 0

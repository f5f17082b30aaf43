"""``mpezone check``: the verdict. It exits with 1 if a surface has a zone that its access does not allow."""

import argparse

from mpezone.assess.result import Result
from mpezone.readers.site_file.load import load_site
from mpezone.writers.text.answers import answer_json, answer_text
from mpezone.writers.text.mitigation import action_blocks, crew_blocks, plan_data
from mpezone.writers.text.survey import comparison_block, comparison_json
from mpezone.writers.text.verdict import share_blocks, verdict_blocks, verdict_data


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "exit status: 0 if the site complies, 1 if it does not, 2 for bad input"
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument("--brief", action="store_true", help="leave out the 5%% rule's table and the shares")
    parser.add_argument("--plan", action="store_true", help="add each barrier's setting-out and the sign schedule")
    parser.add_argument("--json", action="store_true", help="print all of it as one JSON object, unrounded")


def run(args: argparse.Namespace) -> int:
    result = Result(load_site(args.site))
    site, verdict = result.site, result.verdict
    if args.json:
        content = verdict_data(verdict) | {"plan": plan_data(result.plan), "survey": comparison_json(result.survey)}
        print(answer_json(site, content, result.notes))
    else:
        blocks = [*verdict_blocks(site, verdict, result.notes), *action_blocks(result.plan)]
        blocks += [comparison_block(result.survey)] if result.survey else []
        blocks += [] if args.brief else share_blocks(site, verdict)
        blocks += crew_blocks(result.plan, site.units) if args.plan else []
        print(answer_text(site, blocks, result.notes))
    return 0 if verdict.complies else 1

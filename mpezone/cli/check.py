"""``mpezone check``: the verdict. It exits with 1 if a zone lies where its access forbids it."""

import argparse
from collections.abc import Iterator
from typing import Any

from mpezone.assess.compliance.verdict import Verdict
from mpezone.assess.result import Result
from mpezone.cli.site_options import add_site_options, load_chosen_site
from mpezone.words import joined
from mpezone.writers.text.answers import answer_json
from mpezone.writers.text.blocks import Block
from mpezone.writers.text.findings import power_reduction_block, power_reduction_data
from mpezone.writers.text.plan import action_blocks, crew_blocks, plan_data
from mpezone.writers.text.survey import comparison_block, comparison_json
from mpezone.writers.text.verdict import share_blocks, verdict_blocks, verdict_data, verdict_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "exit status: 0 if the site complies, 1 if it does not, 2 for bad input, 70 for a crash"
    add_site_options(parser)
    parser.add_argument("--strict", action="store_true", help='exit 0 only for the outcomes "complies" and "mitigated"')
    parser.add_argument("--brief", action="store_true", help="leave out the 5%% rule's table and the shares")
    parser.add_argument("--plan", action="store_true", help="add each barrier's setting-out and the sign schedule")


def run(args: argparse.Namespace) -> int:
    result = Result(load_chosen_site(args))
    if args.json:
        print(answer_json(result.site, _data(result), result.notes))
    else:
        print(verdict_text(result.verdict, _blocks(result, args)))
    is_good = result.verdict.passes if args.strict else result.verdict.complies
    return 0 if is_good else 1


def _data(result: Result) -> dict[str, Any]:
    return verdict_data(result.verdict) | {
        "plan": plan_data(result.plan),
        "without_power_reduction": power_reduction_data(result),
        "survey": comparison_json(result.survey),
    }


def _blocks(result: Result, args: argparse.Namespace) -> Iterator[Block]:
    yield from verdict_blocks(result.verdict)
    if comparison := power_reduction_block(result):
        yield comparison
    yield from action_blocks(result.plan)
    if result.verdict.fails:
        yield Block("Next", paragraphs=list(_next_steps(result.verdict)))
    if result.survey:
        yield comparison_block(result.survey)
    if not args.brief:
        yield from share_blocks(result.verdict)
    if args.plan:
        yield from crew_blocks(result.plan)


def _next_steps(verdict: Verdict) -> Iterator[str]:
    """Yield how to go on with a site that fails."""
    if verdict.outcome == "can-be-mitigated":
        yield 'Once the barriers stand, "mpezone add-barriers SITE" records them in the site file.'
        yield '"mpezone remedies SITE" finds changes to the antennas that need none.'
    else:
        yield '"mpezone remedies SITE" finds the smallest changes that make the site pass.'
    if names := [each.name for each in verdict.obstacles if each.kind == "whole-surface"]:
        yield f'If nobody can get onto {joined(names)} at full power, list it under "buildings" with "access: none".'

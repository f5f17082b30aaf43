"""``mpezone check``: the verdict. It exits with 1 if a zone lies where its access forbids it."""

import argparse
from collections.abc import Iterator
from typing import Any

from mpezone.assess.result import Result
from mpezone.cli.site_options import add_site_options, load_chosen_site
from mpezone.writers.text.answers import answer_json
from mpezone.writers.text.blocks import Block
from mpezone.writers.text.findings import power_reduction_block, power_reduction_data
from mpezone.writers.text.plan import action_blocks, crew_blocks, plan_data
from mpezone.writers.text.survey import comparison_block, comparison_json
from mpezone.writers.text.verdict import share_blocks, verdict_blocks, verdict_data, verdict_text

_NEXT_STEPS = {
    "can-be-mitigated": (
        'Once the barriers stand, "mpezone add-barriers SITE" records them in the site file. '
        '"mpezone remedies SITE" finds changes to the antennas that need none.'
    ),
    "needs-redesign": '"mpezone remedies SITE" finds the smallest changes that make the site pass.',
}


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
    if result.verdict.outcome in _NEXT_STEPS:
        yield Block("Next", paragraphs=[_NEXT_STEPS[result.verdict.outcome]])
    if result.survey:
        yield comparison_block(result.survey)
    if not args.brief:
        yield from share_blocks(result.verdict)
    if args.plan:
        yield from crew_blocks(result.plan)

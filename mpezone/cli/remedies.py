"""``mpezone remedies``: the smallest changes that make a failing site pass, and writing one into the site file."""

import argparse

from mpezone.assess.changes.remedies import Remedy
from mpezone.assess.result import Result
from mpezone.cli.once import Once
from mpezone.cli.site_editing import load_site_to_change, save_changed_site
from mpezone.errors import InputError
from mpezone.readers.site_file.load import load_site
from mpezone.writers.text.answers import answer_json
from mpezone.writers.text.blocks import Block
from mpezone.writers.text.outcome import outcome_data
from mpezone.writers.text.remedies import remedy_block, remedy_data, remedy_text
from mpezone.writers.text.verdict import outcome_blocks, verdict_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: mpezone remedies sites/rooftop.yaml --apply 2 -o sites/rooftop-raised.yaml"
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument("--apply", action=Once, type=int, metavar="N", help="write remedy N into the site file")
    parser.add_argument("-o", "--output", action=Once, metavar="FILE", help="with --apply: write here, not to SITE")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")


def run(args: argparse.Namespace) -> int:
    if args.apply is not None:
        return _apply(args)
    if args.output is not None:
        raise InputError("-o names the file for a remedy: add --apply with the remedy's number")
    result = Result(load_site(args.site))
    site, verdict = result.site, result.verdict
    if args.json:
        remedies = [remedy_data(site, each) for each in result.remedies]
        print(answer_json(site, outcome_data(verdict) | {"remedies": remedies}, result.notes))
    else:
        last = (
            remedy_block(site, result.remedies)
            if verdict.fails
            else Block("The site does not fail, so it needs no remedy.")
        )
        print(verdict_text(verdict, [*outcome_blocks(verdict), last]))
    return 0


def _apply(args: argparse.Namespace) -> int:
    target = args.output or args.site
    before = Result(load_site_to_change(args.site, target))
    remedy = _numbered(before.remedies, args.apply)
    after = save_changed_site(args.site, target, before.site, changes=remedy.changes, barriers=remedy.barriers)
    if args.json:
        content = outcome_data(after.verdict) | {"applied": remedy_data(before.site, remedy)}
        print(answer_json(after.site, content, after.notes))
    else:
        done = Block(f"Wrote remedy {args.apply} to {target}", paragraphs=[remedy_text(before.site, remedy)])
        print(verdict_text(after.verdict, [done, *outcome_blocks(after.verdict)]))
    return 0


def _numbered(remedies: tuple[Remedy, ...], number: int) -> Remedy:
    if not remedies:
        raise InputError("this site has no remedy to apply: run the command without --apply to see why")
    if not 1 <= number <= len(remedies):
        raise InputError(f"there is no remedy {number}: choose from 1 to {len(remedies)}")
    return remedies[number - 1]

"""``mpezone report``: the compliance report, as a PDF or as a Word file to edit."""

import argparse
from pathlib import Path

from mpezone.assess.result import Result
from mpezone.cli.targets import check_target
from mpezone.errors import InputError, Problem
from mpezone.readers.site_file.load import load_site
from mpezone.writers.atomic import write_atomically
from mpezone.writers.report import REPORT_EXTENSIONS, font_advice, report_bytes
from mpezone.writers.text.outcome import condition_texts, headline
from mpezone.writers.text.summary import brief_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="a .pdf, or a .docx to edit in Word")


def run(args: argparse.Namespace) -> int:
    extension = Path(args.output).suffix.lower()
    if extension not in REPORT_EXTENSIONS:
        raise InputError(Problem("the extension chooses the format: end the name with .pdf or .docx", args.output))
    check_target(args.output)
    result = Result(load_site(args.site))
    write_atomically(args.output, report_bytes(result, extension))
    lines = [headline(result.verdict), *condition_texts(result.verdict)]
    if advice := font_advice(result.site):
        lines.append(f"Warning: {advice}")
    print(brief_text(result, lines, args.output))
    return 0

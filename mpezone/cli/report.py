"""``mpezone report``: the compliance report, as a PDF."""

import argparse

from mpezone.assess.result import Result
from mpezone.cli.targets import check_target
from mpezone.readers.site_file.load import load_site
from mpezone.writers.atomic import write_atomically
from mpezone.writers.report import report_bytes
from mpezone.writers.text.summary import brief_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument("-o", "--output", metavar="FILE.pdf", required=True, help="the PDF to write")


def run(args: argparse.Namespace) -> int:
    check_target(args.output, extension=".pdf")
    result = Result(load_site(args.site))
    write_atomically(args.output, report_bytes(result))
    print(brief_text(result, [result.verdict.headline], args.output))
    return 0

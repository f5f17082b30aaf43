"""``mpezone signs``: the faces of the signs that a site needs, as a PDF to print."""

import argparse

from mpezone.assess.result import Result
from mpezone.cli.targets import check_target
from mpezone.readers.site_file.load import load_site
from mpezone.writers.atomic import write_atomically
from mpezone.writers.report import font_advice, signs_bytes
from mpezone.writers.text.signs import sign_wording
from mpezone.writers.text.summary import brief_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="the site file")
    parser.add_argument("-o", "--output", metavar="FILE.pdf", required=True, help="the PDF to write")


def run(args: argparse.Namespace) -> int:
    check_target(args.output, extension=".pdf")
    result = Result(load_site(args.site))
    write_atomically(args.output, signs_bytes(result))
    lines = [] if result.plan.schedule else ["This site needs no signs."]
    for order in result.plan.schedule:
        wording = sign_wording(order.face)
        lines.append(f"Print {len(order.sign_ids)} of face {order.face.id}, {wording.signal_word}: {wording.hazard}")
    if advice := font_advice(result.site):
        lines.append(f"Warning: {advice}")
    print(brief_text(result, lines, args.output))
    return 0

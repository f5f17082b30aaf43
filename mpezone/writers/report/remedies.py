"""The chapter on the smallest changes with which a failing site passes."""

from mpezone.assess.result import Result
from mpezone.writers.document.content import Block, Paragraph, Table, left
from mpezone.writers.text.remedies import CAUTION, NONE_FOUND, remedy_result, remedy_text


def remedies_chapter(result: Result) -> list[Block]:
    """Return the remedies, the least effort first. A site that does not fail has no such chapter."""
    if not result.verdict.fails:
        return []
    if not result.remedies:
        return [Paragraph(NONE_FOUND)]
    about = f"Each option is enough alone to make the site pass. The smallest change comes first. {CAUTION}"
    rows = [
        [str(number), remedy_text(result.site, remedy), remedy_result(remedy)]
        for number, remedy in enumerate(result.remedies, 1)
    ]
    return [Paragraph(about), Table([left("Option", 14), left("Change", 105), left("Result", 55)], rows)]

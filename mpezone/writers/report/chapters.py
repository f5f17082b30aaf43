"""The order of the report's chapters, and its table of contents."""

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether

from mpezone.assess.result import Result
from mpezone.writers.pdf.blocks import CHAPTER, HEADING, TABLE_PT, side_by_side, table, text
from mpezone.writers.pdf.document import PageOf, pdf_bytes
from mpezone.writers.report import exposure, front, method, mitigation, site_data, survey

TITLE = "Radio-frequency exposure report"
_ROOM_MM = 50  # a chapter starts on a new page if less is left


def report_pdf(result: Result) -> bytes:
    return pdf_bytes(result.site, TITLE, lambda: _story(result))


def _story(result: Result) -> list[Flowable]:
    sections = exposure.chosen_sections(result)
    chapters = {
        "Site": site_data.site_chapter(result, sections),
        "Antennas and transmitters": site_data.inventory_chapter(result.site),
        "Exposure on each surface": exposure.surfaces_chapter(result),
        "Sections": exposure.sections_chapter(result, sections),
        "Shares and responsibility": exposure.shares_chapter(result),
        "Mitigation plan": mitigation.mitigation_chapter(result),
        "Survey": survey.survey_chapter(result),
        "Method, warnings and assumptions": method.method_chapter(result),
        "Limits of the method": method.limits_chapter(),
        "Record and review": method.review_chapter(result.site),
    }
    titles = [title for title, blocks in chapters.items() if blocks]
    story = [*front.title_block(result.site, TITLE), *front.verdict_page(result), _contents(titles)]
    for number, title in enumerate(titles, 1):
        head = text(f"{number}\u2002{title}", CHAPTER)
        head.bookmark = f"chapter-{number}"
        first, *rest = chapters[title]
        if isinstance(first, KeepTogether):
            story += [KeepTogether([head, *first._content]), *rest]
        else:
            story += [CondPageBreak(_ROOM_MM * mm), head, first, *rest]
    return story


def _contents(titles: list[str]) -> Flowable:
    rows = [[str(number), title, PageOf(f"chapter-{number}", TABLE_PT)] for number, title in enumerate(titles, 1)]
    half = (len(rows) + 1) // 2
    left, right = (
        table([("", "<7"), ("", "<66"), ("", ">10")], part, width_mm=83) for part in (rows[:half], rows[half:])
    )
    return KeepTogether([text("Contents", HEADING), side_by_side([left, "", right], [83, 8, 83])])

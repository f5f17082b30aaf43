"""The order of the report's chapters and appendices. One with nothing to say is left out."""

from collections.abc import Iterator
from itertools import count
from string import ascii_uppercase

from mpezone.assess.result import Result
from mpezone.writers.document.content import Block, Contents, Document, Heading, PageBreak
from mpezone.writers.report import (
    air_space,
    buildings,
    cover,
    inventory,
    method,
    mitigation,
    remedies,
    setting,
    shares,
    summary,
    surfaces,
    survey,
    titles,
)
from mpezone.writers.report.parts import site_document


def report_document(result: Result) -> Document:
    """Return the content of the whole report, for any format."""
    site = result.site
    chapters = {
        titles.SITE: setting.site_chapter(result),
        titles.SURFACES: surfaces.surfaces_chapter(result),
        titles.BUILDINGS: buildings.buildings_chapter(result),
        titles.AIR_SPACE: air_space.air_space_chapter(result),
        titles.POWER_REDUCTION: surfaces.power_reduction_chapter(result),
        titles.MITIGATION: mitigation.mitigation_chapter(result),
        titles.REMEDIES: remedies.remedies_chapter(result),
        titles.RESPONSIBILITY: shares.responsibility_chapter(result),
        titles.SURVEY: survey.survey_chapter(result),
        titles.METHOD: method.method_chapter(site),
        titles.REVIEW: method.review_chapter(site),
    }
    appendices = {
        titles.NOTES: method.notes_appendix(result),
        titles.INVENTORY: inventory.inventory_appendix(site),
        titles.STRUCTURES: setting.structures_appendix(site),
        titles.ALL_SURFACES: summary.all_surfaces_appendix(result),
        titles.SHARES: shares.shares_appendix(result),
        titles.SETTING_OUT: mitigation.setting_out_appendix(result),
    }
    blocks = [
        Heading(titles.SUMMARY, 1, "1"),
        *summary.summary_chapter(result),
        Heading("Contents"),
        Contents(),
        *_numbered(chapters, map(str, count(2))),
        PageBreak(),
        *_numbered(appendices, (f"Appendix {letter}" for letter in ascii_uppercase)),
    ]
    return site_document(site, titles.REPORT, blocks, cover=cover.cover_page(result), bare_pages=1)


def _numbered(chapters: dict[str, list[Block]], numbers: Iterator[str]) -> Iterator[Block]:
    for title, blocks in chapters.items():
        if blocks:
            yield Heading(title, 1, next(numbers))
            yield from blocks

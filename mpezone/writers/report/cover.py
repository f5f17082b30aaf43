"""The cover: whose report it is, of which site, and its outcome."""

from mpezone.assess.result import Result
from mpezone.words import comma_list
from mpezone.writers.document.content import WIDTH_MM, Banner, Block, Cover, Photograph, facts_table
from mpezone.writers.text.outcome import OUTCOMES, conclusion, explanation
from mpezone.writers.text.phrases import inventory_text

_LOGO_MM, _PHOTOGRAPH_MM = (70.0, 22.0), (WIDTH_MM, 88.0)


def cover_page(result: Result) -> Cover:
    """Return the cover. It bears the first photograph, and the chapter on the site has the others."""
    site, details, style = result.site, result.site.report, OUTCOMES[result.verdict.outcome]
    facts = [
        ("Client", details.client),
        ("Site ID", details.site_id),
        ("Author", details.author),
        ("Issue date", details.issue_date),
        ("Revision", details.revision),
        ("Site data of", site.date),
        ("Assessed", inventory_text(site)),
        ("Against", comma_list(site.standard(name).title for name in site.standards)),
    ]
    blocks: list[Block] = [Photograph(each, _PHOTOGRAPH_MM, each.caption) for each in details.photographs[:1]]
    paragraphs = [conclusion(result.verdict), explanation(result.verdict)]
    blocks += [facts_table(facts), Banner(style.title, paragraphs, style.colour, style.text_colour)]
    return Cover(Photograph(details.logo, _LOGO_MM) if details.logo else None, site.address, blocks)

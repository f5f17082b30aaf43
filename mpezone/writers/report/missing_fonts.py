"""Letters in a site's names that no font at hand can print, and what the user can do about them."""

from collections.abc import Iterator

from mpezone.site.model import Site
from mpezone.words import joined
from mpezone.writers.plots.fonts import Typeface
from mpezone.writers.plots.scripts import font_family_for

_MOST_LETTERS_SHOWN = 5


def advice_for(site: Site) -> str | None:
    """Return a sentence that names the missing letters and a free font that has them, or None if none is missing."""
    missing = sorted(Typeface(site.report.font).missing_letters(" ".join(filter(None, _own_texts(site)))))
    if not missing:
        return None
    families = sorted({family for letter in missing if (family := font_family_for(letter))})
    fonts = f"the free font {joined(families)}" if families else "a font that has them"
    return (
        f"No font here has {joined(missing, most=_MOST_LETTERS_SHOWN)}, so codes such as [U+{ord(missing[0]):04X}] are "
        f'printed instead. Install {fonts}, or name its file in the site file as "report: {{font: FILE.ttf}}".'
    )


def _own_texts(site: Site) -> Iterator[str | None]:
    """Yield every text of the user's that a report prints."""
    details = site.report
    yield from (site.name, site.address, site.contact, site.date)
    yield from (details.client, details.site_id, details.author, details.issue_date, details.revision)
    yield from (picture.caption for picture in details.photographs)
    for group in (site.surfaces, site.places, site.barriers, site.walls, site.survey):
        yield from (each.name for each in group)
    for antenna in site.antennas:
        yield from (antenna.id, antenna.operator)
    for transmitter in site.transmitters:
        yield from (transmitter.id, transmitter.operator)
        for pattern in transmitter.patterns:
            yield from (pattern.name, pattern.source)
    for standard in site.own_standards:
        yield from (standard.name, standard.title, standard.confirmation)
    yield from (note.text for note in site.notes)

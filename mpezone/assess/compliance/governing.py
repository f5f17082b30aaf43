"""Which of a site's standards is the strictest."""

from mpezone.field.sums import governing_sums, site_sums
from mpezone.site.model import Site
from mpezone.standards.limit import Tier


def governing_standards(site: Site, tier: Tier) -> tuple[str, ...]:
    """Return the standards that can set a tier's zones: one, if it is the strictest for every transmitter.

    Of several, which one governs depends on the point: ``Exposure.governing`` names it.
    """
    sums = governing_sums(site_sums(site, tier), standing=True)
    return tuple(dict.fromkeys(one.standard for one in sums))

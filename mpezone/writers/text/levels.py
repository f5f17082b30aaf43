"""A level as text: its percent of a limit, and beside it the field or power density if the site asks for one."""

from mpezone.assess.compliance.shares import Reading
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.standards.table import fields_from_density
from mpezone.units import format_density, format_field, format_percent
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.zones.peaks import Peak


def reading_text(site: Site, reading: Reading, tier: Tier) -> str:
    """Return a reading's percent of one limit, such as "219%" or "219% (74.2 V/m)"."""
    percent = format_percent(reading.percent(tier))
    if site.level_unit == "percent" or _is_off_the_scale(percent):
        return percent
    return f"{percent} ({_density_text(site, reading.density_for(tier))})"


def level_text(site: Site, percent: float, tier: Tier, *, indoors: bool = False) -> str:
    """Return a percent of one limit, with ``strength_text`` in brackets, for a level whose sources are not known."""
    text, strength = format_percent(percent), strength_text(site, percent, tier, indoors=indoors)
    return f"{text} ({strength})" if strength and not _is_off_the_scale(text) else text


def strength_text(site: Site, percent: float, tier: Tier, *, indoors: bool = False) -> str:
    """Return the field or power density that a percent stands for. It is empty if the site asks for neither.

    Where the site's bands have different limits, that depends on which band gives the percent. The text then gives
    the highest that it can be, after "≤". With ``indoors``, the limits for buildings and named places count too.
    """
    if site.level_unit == "percent":
        return ""
    bands = {each.band for each in site.transmitters if each.status != "off"}
    criteria = [each for each in site.criteria(tier) if indoors or not each.indoors_only]
    if not bands or not criteria:
        return ""
    limits_w_m2 = [[criterion.limit(band).density_w_m2 for band in bands] for criterion in criteria]
    most_w_m2 = min(map(max, limits_w_m2))
    text = _density_text(site, most_w_m2 * percent / 100)
    return text if most_w_m2 == min(map(min, limits_w_m2)) else f"≤ {text}"


def peak_text(site: Site, peak: Peak, *, indoors: bool = False) -> str:
    """Return a peak with the name of its limit, such as "219% of the public limit"."""
    percent = format_percent(peak.percent)
    strength = "" if _is_off_the_scale(percent) else strength_text(site, peak.percent, peak.tier, indoors=indoors)
    text = f"{percent} of the {LIMIT_NAMES[peak.tier]}"
    return f"{text} ({strength})" if strength else text


def _density_text(site: Site, density_w_m2: float) -> str:
    if site.level_unit == "V/m":
        return format_field(fields_from_density(density_w_m2)[0])
    return format_density(density_w_m2)


def _is_off_the_scale(percent_text: str) -> bool:
    return percent_text.startswith(">")

"""The pieces of the sentences that verdicts, plans and answers carry."""

from collections.abc import Iterable

from mpezone.assess.compliance.categories import LIMIT_NAMES
from mpezone.site.model import Position
from mpezone.site.power import Power
from mpezone.units import format_length, format_percent, format_power
from mpezone.zones.peaks import Peak


def joined(names: Iterable[str], *, most: int = 6) -> str:
    """Names as a sentence lists them.

    >>> joined("A"), joined("ABC"), joined("ABCDE", most=3)
    ('A', 'A, B and C', 'A, B and 3 more')
    """
    words = list(names)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """A count and its noun.

    >>> counted(1, "antenna"), counted(48, "transmitter")
    ('1 antenna', '48 transmitters')
    """
    return f"{count} {noun}{'' if count == 1 else 's'}"


def coordinates(position_m: Position, units: str) -> str:
    """East and north of the origin.

    >>> coordinates((3.048, -6.096), "ft")
    '(10.0, -20.0) ft'
    """
    east, north = (format_length(part, units, rounding="nearest").split()[0] for part in position_m)
    return f"({east}, {north}) {units}"


def power_text(power: Power, watts: float) -> str:
    """A power not to exceed, rounded down, in the terms in which the site gives that transmitter's.

    >>> power_text(Power(40.0, count=2), 10.047), power_text(Power(2400.0, "erp"), 600.0)
    ('10.04 W per carrier', '600 W ERP')
    """
    kind = "" if power.kind == "power" else f" {power.kind.upper()}"
    return f"{format_power(watts, rounding='down')}{kind}{' per carrier' if power.count > 1 else ''}"


def of_limit(peak: Peak) -> str:
    """A peak's percent, with the name of its limit."""
    return f"{format_percent(peak.percent)} of the {LIMIT_NAMES[peak.tier]}"

"""The short phrases that the summary, the exports and the report share."""

import re
from collections.abc import Iterable

from mpezone.assess.compliance.governing import governing_standards
from mpezone.assess.prose import counted
from mpezone.site.model import Antenna, Position, Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import FOOT_M, format_band, format_length, round_to

DISCLAIMER = "This is a prediction from the data given. It is not a measurement or a certification."
ENVELOPE = "Envelope"

# Control characters, overrides of the writing direction, and code points that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Text on one line, with nothing in it that steers a terminal or breaks a file.

    >>> printable("Roof\n\x1b[2J")
    'Roof  [2J'
    """
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, most: int) -> str:
    """At most so many letters.

    >>> shortened("Plant room", 6), shortened("Roof", 6)
    ('Plant…', 'Roof')
    """
    return text if len(text) <= most else text[: most - 1] + "…"


def unit_m(units: str) -> float:
    """Metres in one of a site's units."""
    return FOOT_M if units == "ft" else 1.0


def area_text(area_m2: float, units: str) -> str:
    """An area, rounded up.

    >>> area_text(0.121, "m"), area_text(10.51, "m"), area_text(100.0, "ft")
    ('0.13 m²', '10.6 m²', '1077 ft²')
    """
    area = area_m2 / unit_m(units) ** 2
    decimals = 2 if area < 1 else 1 if area < 1000 else 0
    return f"{round_to(area, decimals):.{decimals}f} {units}²"


def length_text(length_m: float, units: str) -> str:
    """A given length or coordinate, to the nearest. A distance to keep uses ``format_length``, which rounds up."""
    return format_length(length_m, units, rounding="nearest")


def span_text(low_m: float, high_m: float, units: str) -> str:
    """A range, rounded outward.

    >>> span_text(1.009, 2.001, "m")
    '1.00 to 2.01 m'
    """
    return f"{format_length(low_m, units, rounding='down').split()[0]} to {format_length(high_m, units)}"


def position_text(position_m: Position, units: str) -> str:
    """East and north of the origin, in the site's units.

    >>> position_text((3.048, -6.096), "ft")
    '10.0, -20.0'
    """
    return ", ".join(length_text(part, units).split()[0] for part in position_m[:2])


def listed(names: Iterable[str | None]) -> str:
    """Each name once, in order."""
    return ", ".join(dict.fromkeys(name for name in names if name))


def bands_text(antenna: Antenna) -> str:
    """The bands that an antenna carries."""
    return listed(format_band(transmitter.band) for transmitter in antenna.transmitters)


def operators_text(antenna: Antenna) -> str:
    """Everyone who transmits from an antenna."""
    return listed([antenna.operator, *(transmitter.operator for transmitter in antenna.transmitters)])


def inventory_text(site: Site) -> str:
    """How many antennas and transmitters there are, and how many of these are not simply in service."""
    statuses = [transmitter.status for transmitter in site.transmitters]
    others = listed(f"{statuses.count(status)} {status}" for status in ("proposed", "off") if status in statuses)
    text = f"{counted(len(site.antennas), 'antenna')}, {counted(len(statuses), 'transmitter')}"
    return f"{text} ({others})" if others else text


def governing_text(site: Site, tier: Tier) -> str:
    """The standard that sets a tier's zones, or several where the strictest depends on the point."""
    return listed((len(site.standards) > 1 and governing_standards(site, tier)) or site.standards)


def strictest_text(site: Site) -> str:
    """Which of several standards governs."""
    names = [governing_text(site, tier) for tier in TIERS]
    public, occupational = (f"the strictest of {each} at each point" if "," in each else each for each in names)
    if public == occupational:
        return f"{public} governs"
    return f"{public} governs for the public, and {occupational} for workers"


def method_text(site: Site) -> str:
    """The settings that a result depends on."""
    names = listed(site.standards)
    standards = f"Standards {names} ({strictest_text(site)})" if len(site.standards) > 1 else f"Standard {names}"
    return f"{standards}; {site.model} model; reflection factor {site.reflection:g}; {site.averaging} averaging."

"""The short phrases that the summary, the exports and the report share."""

import re

from mpezone.assess.compliance.governing import governing_standards
from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.site.power import Power
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import FOOT_M, format_band, format_length, format_number, format_power, round_to
from mpezone.words import comma_list, counted

DISCLAIMER = "This is a prediction from the data given. It is not a measurement or a certification."
ENVELOPE = "Envelope"

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
# Control characters, overrides of the writing direction, and code points that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Return text on one line, with nothing in it that steers a terminal or breaks a file.

    >>> printable("Roof\n\x1b[2J")
    'Roof  [2J'
    """
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, most: int) -> str:
    """Return text cut to at most so many letters.

    >>> shortened("Plant room", 6), shortened("Roof", 6)
    ('Plant…', 'Roof')
    """
    return text if len(text) <= most else text[: most - 1] + "…"


def unit_m(units: str) -> float:
    """Return the metres in one of a site's units."""
    return FOOT_M if units == "ft" else 1.0


def area_text(area_m2: float, units: str) -> str:
    """Return an area, rounded up.

    >>> area_text(0.121, "m"), area_text(10.51, "m"), area_text(100.0, "ft")
    ('0.13 m²', '10.6 m²', '1077 ft²')
    """
    area = area_m2 / unit_m(units) ** 2
    decimals = 2 if area < 1 else 1 if area < 1000 else 0
    return f"{round_to(area, decimals):.{decimals}f} {units}²"


def length_text(length_m: float, units: str) -> str:
    """Return a given length, rounded to the nearest. A distance to keep takes ``format_length``, which rounds up."""
    return format_length(length_m, units, rounding="nearest")


def span_text(low_m: float, high_m: float, units: str) -> str:
    """Return a range, rounded outward.

    >>> span_text(1.009, 2.001, "m")
    '1.00 to 2.01 m'
    """
    return f"{format_length(low_m, units, rounding='down').split()[0]} to {format_length(high_m, units)}"


def position_text(position_m: Position, units: str) -> str:
    """Return a position east and north of the origin, in the site's units.

    >>> position_text((3.048, -6.096), "ft")
    '10.0, -20.0'
    """
    return ", ".join(length_text(part, units).split()[0] for part in position_m[:2])


def compass_point(bearing_deg: float) -> str:
    """Return the nearest of the eight points of the compass.

    >>> compass_point(350), compass_point(130)
    ('north', 'south-east')
    """
    return _COMPASS[round(bearing_deg / 45) % 8]


def power_text(power: Power, watts: float) -> str:
    """Return a power not to exceed, rounded down, in the terms in which the site gives that transmitter's.

    >>> power_text(Power(40.0, count=2), 10.047), power_text(Power(2400.0, "erp"), 600.0)
    ('10.04 W per carrier', '600 W ERP')
    """
    text = format_power(watts, rounding="down")
    if power.kind != "power":
        text += f" {power.kind.upper()}"
    return f"{text} per carrier" if power.count > 1 else text


def access_text(surface: Surface) -> str:
    """Return who may go onto a surface, such as "controlled access"."""
    return "no access" if surface.access == "none" else f"{surface.access} access"


def bands_text(antenna: Antenna) -> str:
    """Return the bands that an antenna carries."""
    return comma_list(format_band(transmitter.band) for transmitter in antenna.transmitters)


def operators_text(antenna: Antenna) -> str:
    """Return everyone who transmits from an antenna."""
    return comma_list([antenna.operator, *(transmitter.operator for transmitter in antenna.transmitters)])


def inventory_text(site: Site) -> str:
    """Return how many antennas and transmitters there are, and how many of these are proposed or off."""
    statuses = [transmitter.status for transmitter in site.transmitters]
    others = comma_list(f"{statuses.count(status)} {status}" for status in ("proposed", "off") if status in statuses)
    text = f"{counted(len(site.antennas), 'antenna')}, {counted(len(statuses), 'transmitter')}"
    return f"{text} ({others})" if others else text


def governing_text(site: Site, tier: Tier) -> str:
    """Return the standard that sets a tier's zones, or several where the strictest depends on the point."""
    return comma_list((len(site.standards) > 1 and governing_standards(site, tier)) or site.standards)


def strictest_text(site: Site) -> str:
    """Return which of several standards governs."""
    names = [governing_text(site, tier) for tier in TIERS]
    public, occupational = (f"the strictest of {each} at each point" if "," in each else each for each in names)
    if public == occupational:
        return f"{public} governs"
    return f"{public} governs for the public, and {occupational} for workers"


def reflection_text(site: Site) -> str:
    """Return how reflections are allowed for, and the margin if there is one."""
    if site.reflection == "surfaces":
        text = "reflections from the floors and walls described"
    else:
        text = f"reflection factor {site.reflection:g}"
    return f"{text}; margin {format_number(site.margin_db)} dB" if site.margin_db else text


def method_text(site: Site) -> str:
    """Return the settings that a result depends on."""
    names = comma_list(site.standards)
    standards = f"Standards {names} ({strictest_text(site)})" if len(site.standards) > 1 else f"Standard {names}"
    return f"{standards}; {site.model} model; {reflection_text(site)}; {site.averaging} averaging."

"""The usual slips in a site file, and how to mend each."""

import re
from typing import Any, NamedTuple

from mpezone.readers.site_file.keys import SECTIONS
from mpezone.readers.site_file.values import listed, nearest

# Words from other tools whose spelling does not lead to the right key. The first key that the section has is meant.
_OTHER_WORDS = {
    word: keys.split()
    for words, keys in {
        "tilt": "downtilt electrical_tilt",
        "mechanical_tilt mechanical_downtilt mech_tilt mtilt m_tilt mdt": "downtilt",
        "electrical_downtilt elec_tilt etilt e_tilt edt ret": "electrical_tilt",
        "bearing direction heading orientation az": "azimuth",
        "latitude": "lat",
        "longitude lng": "lon",
        "location coordinates": "origin position",
        "rad_center rad_centre centerline centreline agl z": "height",
        "freq band": "frequency",
        "name label": "id name",
        "id site": "name",
        "carriers channels": "count",
        "carrier tenant licensee owner": "operator",
        "duty_cycle duty_factor": "duty",
        "hbw hpbw beamwidth horizontal_beamwidth": "h_beamwidth",
        "vbw vertical_beamwidth": "v_beamwidth",
        "fb f/b fbr": "front_to_back",
        "size": "length diameter",
        "points corners polygon": "outline posts line",
        "roofs": "surfaces",
        "on": "transmit",
        "off": "pause",
        "version": "format",
        "dem dtm": "terrain",
        "height_field height_attribute height_column height_key": "height_property",
        "rotation": "azimuth",
        "epsg srs": "crs",
        "public general_public": "uncontrolled",
        "occupational workers": "controlled",
        "where scope applies_to": "applies",
    }.items()
    for word in words.split()
}

_IN_PATTERN = 'it goes inside the pattern, as in "pattern: {type: sector, gain: 15 dBi, h_beamwidth: 65}"'
_AS_POSITION = 'write "position: [east, north]" or "position: {lat: ..., lon: ...}"'
_AS_COMMENT = "it does not bear on the result, so keep it in a comment, after a #"
_IN_TRANSMITTER = 'it goes in the list "transmitters", as in "- {frequency: 450 MHz, power: 50 W}"'
_IN_ANTENNA = "it belongs to the antenna, so check its place and indentation"

# Sections, words, the remedy, and the key that is then not reported missing as well.
_MISPLACED = (
    ("site", "lat lon latitude longitude", 'write "origin: {lat: ..., lon: ...}"', "origin"),
    ("antenna place", "x y lat lon latitude longitude", _AS_POSITION, "position"),
    ("antenna transmitter", "type gain h_beamwidth v_beamwidth front_to_back diameter", _IN_PATTERN, "pattern"),
    (
        "antenna",
        "frequency power erp eirp count loss duty time_on cycle tdd power_reduction",
        _IN_TRANSMITTER,
        "transmitters",
    ),
    ("antenna", "surface", 'an antenna names no surface: give its "height" above the ground', ""),
    ("antenna", "uptilt", 'write it as a negative "downtilt"', ""),
    (
        "antenna surface building",
        "elevation altitude",
        'give the "height" above the site\'s ground, not above the sea',
        "height",
    ),
    ("wall", "height", 'give its "top" and its "base", both counted from the ground at the origin', "top"),
    ("site", "client site_id author issue_date revision logo photographs font", 'it goes under "report"', ""),
    ("site transmitter datasheet pattern_file", "position height azimuth downtilt length width depth", _IN_ANTENNA, ""),
    ("site", "transmitters pattern operator", _IN_ANTENNA, ""),
    ("lat_lon", "height z alt altitude elevation", "leave it out: every height counts from the site's ground", ""),
    ("pattern_file", "type h_beamwidth v_beamwidth front_to_back", "give a file or datasheet values, not both", ""),
    ("datasheet", "path filename", 'did you mean "file"?', "type"),
    ("datasheet pattern_file", "model technology", _IN_ANTENNA, ""),
    ("antenna transmitter datasheet", "make manufacturer polarization polarisation", _AS_COMMENT, ""),
    (" ".join(SECTIONS), "note notes comment comments description remarks", _AS_COMMENT, ""),
)

# For a value that was refused: its keys, what it looks like, and the remedy. A list is seen as "[".
_VALUE_SLIPS = (
    ("power erp eirp", r"^\d+ ?[x×*] ?\d", 'give the power of one carrier, and their number as "count"'),
    ("power erp eirp", r"\bei?rp\b", 'name the kind in the key, as in "erp: 100 W" or "eirp: 100 W"'),
    (
        "frequency",
        r"^\[|[\dz] ?[/+&;] ?\d",
        'write one band, such as "746-757 MHz"; give each band its own transmitter',
    ),
    ("azimuth", r"^\[|\d ?/ ?\d|\d, \d", 'list an antenna for each sector, or cover a range with "azimuth_tolerance"'),
    ("azimuth", r"^[a-z?]", 'give degrees clockwise from true north, or "any" for every direction'),
    ("downtilt", r"^\[|\d ?(-|to) ?\d", 'give the middle of the range, and half its width as "tilt_tolerance"'),
    ("downtilt electrical_tilt", r"up|down", "give the degrees alone: positive is down, negative is up"),
    ("height", r"\+|\ba(m?s|r)l\b", "give one height, counted from the site's ground"),
    ("time_on", r"\d ?(s|min|h)", 'give a share, such as 50%, or write "cycle: {transmit: 3 min, pause: 3 min}"'),
    ("loss", r"/", "give the loss of the whole run, in dB"),
    ("reflection", r"", 'give a factor on power density (1 for free space, 2.56 over a roof, up to 4), or "surfaces"'),
    ("standard", r"^\d", 'write limits of your own like "standard: {name: House rule, uncontrolled: 5 V/m}"'),
    ("standard", r"[,+&/]| and ", "put several in brackets, such as [fcc, ised]"),
    ("standard", r"rss|safety code|sc6", 'write "ised", or "ised-issue4" for the former limits'),
)


class Remedy(NamedTuple):
    """``meant`` is the key that the writer had in mind, if one is known."""

    text: str
    meant: str = ""


def key_remedy(section: str, name: str, value: Any) -> Remedy:
    """How to mend an unknown key.

    >>> key_remedy("transmitter", "duty_cycle", "50%").text
    'did you mean "duty"?'
    """
    keys = SECTIONS[section]
    if value is None and (glued := re.match(r"(.*?) ?[:=]", name)):
        return Remedy('write "key: value", with a space after the colon', glued[1])
    for sections, words, text, meant in _MISPLACED:
        if section in sections.split() and name in words.split():
            return Remedy(text, meant)
    if meant := next((key for key in _OTHER_WORDS.get(name, ()) if key in keys), None) or nearest(name, keys) or "":
        return Remedy(f'did you mean "{meant}"?', meant)
    if value is None and (name[:1].isdigit() or section in ("place", "surface", "barrier")):
        return Remedy("a comma inside braces ends a value, so write decimals with a point, and put text in quotes")
    if name in SECTIONS["site"]:
        return Remedy("it belongs to the site, so start it at the left margin")
    return Remedy(f"use one of {listed(keys, len(keys))}")


def value_remedy(key: str, value: Any) -> str | None:
    """How to mend a refused value, where its form shows what was meant."""
    text = "[" if isinstance(value, list | tuple) else value.lower() if isinstance(value, str) else ""
    return next((remedy for keys, form, remedy in _VALUE_SLIPS if key in keys.split() and re.search(form, text)), None)

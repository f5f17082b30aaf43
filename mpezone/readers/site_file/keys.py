"""Every key of the site file. The reader and the JSON Schema both follow this table."""

from dataclasses import dataclass
from typing import Any

from mpezone import units
from mpezone.readers import limits
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.site_file.values import (
    FLAG,
    PATH,
    TEXT,
    Kind,
    Schema,
    any_of,
    choice,
    degrees,
    ignoring,
    list_of,
    or_word,
    part,
    quantity,
    span,
    whole_number,
)
from mpezone.standards.limit import TIERS
from mpezone.standards.registry import STANDARDS

FORMAT = 1

# Their values are never numbers, however much they look like one.
TEXT_KEYS = frozenset({"id", "name", "operator", "surface", "site", "address", "contact", "date", "file", "mapping"})


@dataclass(frozen=True)
class Key:
    """``example`` is given for a key that must be there."""

    kind: Kind
    meaning: str
    example: str | None = None


STANDARD = choice(*STANDARDS)
UNITS = choice(
    "m", "ft", also={"feet": "ft", "foot": "ft"} | dict.fromkeys(("metres", "meters", "metre", "meter"), "m")
)
COORDINATE = quantity(units.parse_length, -1e8, 1e8, " m")

_ACCESS = choice("public", "controlled", also={"uncontrolled": "public", "occupational": "controlled"})
_STATUS = choice("existing", "proposed", "off", also={"false": "off", "planned": "proposed"})  # YAML 1.1: off is false
_ABOVE_GROUND = r" agl$"
_LEVEL = ignoring(quantity(units.parse_length, -limits.MAX_HEIGHT_M, limits.MAX_HEIGHT_M, " m"), _ABOVE_GROUND)
_HEIGHT = ignoring(quantity(units.parse_length, 0, limits.MAX_HEIGHT_M, " m"), _ABOVE_GROUND)
_EITHER_WAY = r"^(±|\+/?-)"
_SIZE = quantity(units.parse_length, 0.001, limits.MAX_ANTENNA_SIZE_M, " m")
_BEAMWIDTH = quantity(units.parse_angle, 0.001, 360, "°")
_BAND = quantity(units.parse_band, bare=False)
_GAIN = quantity(units.parse_gain, limits.MIN_GAIN_DBI, limits.MAX_GAIN_DBI, " dBi", bare=False)
_POWER = quantity(units.parse_power, 0, limits.MAX_EIRP_W, " W", above=True, bare=False)
_FRACTION = quantity(units.parse_fraction, 0, 1, " (100%)", above=True)
_TILT = quantity(units.parse_angle, -90, 90, "°")
_CORRECTION = Kind({"type": ["number", "string"]}, TEXT.read)  # the survey reader checks it
_ELECTRICAL_TILT = Key(span(_TILT), "Electrical downtilt in degrees, or the range [low, high] it may be set to.")
_POSITION = Key(part("position"), "Where it stands.", "[14, 8]")
_CORNERS = list_of(part("position"), 3)
_ONE_PATTERN = any_of(PATH, part("pattern_file"), part("datasheet"))
_PATTERN = any_of(_ONE_PATTERN, list_of(_ONE_PATTERN, 1))
_OUTLINES = any_of(PATH, part("outlines"))

SECTIONS: dict[str, dict[str, Key]] = {
    "site": {
        "format": Key(Kind({"const": FORMAT}), "The version of the site file format."),
        "name": Key(TEXT, "The site's name. Default: the file's name."),
        "origin": Key(part("lat_lon"), "Where x = y = 0. Needed unless an inventory gives it."),
        "units": Key(UNITS, "The unit of every bare length. Default: m."),
        "standard": Key(any_of(STANDARD, list_of(STANDARD, 1)), "With several, the strictest governs. Default: fcc."),
        "model": Key(choice("near-field", "far-field", "oet65"), "The field model. Default: near-field."),
        "reflection": Key(quantity(units.parse_number, 1, 4), "Factor on power density, 1 to 4. Default: 2.56."),
        "averaging": Key(choice("body", "peak"), "The mean or the maximum over a person's height. Default: body."),
        "address": Key(TEXT, "The site's address."),
        "contact": Key(TEXT, "Whom to call about the site."),
        "date": Key(TEXT, "The date of the site data."),
        "assumptions": Key(list_of(TEXT), "Sentences that every output shows."),
        "incomplete": Key(list_of(TEXT), "Gaps in the data. The site is refused until they are mended and removed."),
        "ground_access": Key(_ACCESS, "Who can reach the ground. Default: public."),
        "surfaces": Key(list_of(part("surface")), "Levels where people stand. The ground is always there."),
        "outlines": Key(any_of(_OUTLINES, list_of(_OUTLINES)), "GeoJSON, KML or KMZ files of more surfaces."),
        "places": Key(list_of(part("place")), "Spots that get their own line in every result."),
        "barriers": Key(list_of(part("barrier")), "Barriers that already stand."),
        "antennas": Key(list_of(part("antenna")), "The antennas, with their transmitters."),
        "inventory": Key(any_of(PATH, part("inventory")), "A CSV or XLSX table of more antennas."),
        "survey": Key(any_of(PATH, part("survey")), "Probe readings to compare with the prediction."),
    },
    "lat_lon": {
        "lat": Key(degrees(parse_latitude), "Degrees north, WGS 84.", "40.7411"),
        "lon": Key(degrees(parse_longitude), "Degrees east, WGS 84.", "-73.9897"),
    },
    "surface": {
        "name": Key(TEXT, "Unique in the site.", "Main roof"),
        "height": Key(_LEVEL, "Above the site's ground.", "24 m"),
        "access": Key(_ACCESS, "Who can reach it. Default: public."),
        "outline": Key(_CORNERS, "Its corners, in order.", "[[0, 0], [20, 0], [20, 10], [0, 10]]"),
        "holes": Key(list_of(_CORNERS), "Outlines of courtyards and other parts where nobody can stand."),
    },
    "outlines": {
        "file": Key(PATH, "A GeoJSON, KML or KMZ file.", "buildings.geojson"),
        "height": Key(_LEVEL, "The height of those outlines that state none."),
        "access": Key(_ACCESS, "Who can reach them. Default: public."),
    },
    "place": {
        "name": Key(TEXT, "Unique in the site.", "Roof door"),
        "position": _POSITION,
        "surface": Key(TEXT, "The surface it is on. Default: the highest one at that position."),
        "access_point": Key(FLAG, "Gets a sign. Default: true for a door, hatch, ladder, gate or stair."),
    },
    "barrier": {
        "name": Key(TEXT, "Unique in the site."),
        "surface": Key(TEXT, "The surface it is on. Default: the highest one under its posts."),
        "posts": Key(list_of(part("position"), 2), "In order. A closed one repeats its first.", "[[0, 0], [5, 0]]"),
        "tier": Key(choice(*TIERS), "The zone it must hold. Default: by the surface's access."),
    },
    "antenna": {
        "id": Key(TEXT, "Unique in the site.", "A1"),
        "operator": Key(TEXT, "Who runs it."),
        "status": Key(_STATUS, "The status of its transmitters. Default: existing."),
        "position": _POSITION,
        "height": Key(_HEIGHT, "Centre, above ground.", "26.5 m"),
        "azimuth": Key(
            or_word(ignoring(quantity(units.parse_angle, -360, 360, "°"), r"(?<=[\d° ])(t|tn|true)$"), "any"),
            "Degrees clockwise from true north, or any. Default: any, which is every direction.",
        ),
        "azimuth_tolerance": Key(
            ignoring(quantity(units.parse_angle, 0, 180, "°"), _EITHER_WAY), "How far the azimuth may be off."
        ),
        "downtilt": Key(_TILT, "Mechanical tilt in degrees, positive downward. Default: 0."),
        "tilt_tolerance": Key(
            ignoring(quantity(units.parse_angle, 0, 90, "°"), _EITHER_WAY), "How far the downtilt may be off."
        ),
        "tilt_sign": Key(choice("known", "unknown"), "If unknown, the downtilt is taken both up and down."),
        "electrical_tilt": _ELECTRICAL_TILT,
        "length": Key(_SIZE, "The case's vertical size."),
        "width": Key(_SIZE, "The case's size across the beam."),
        "depth": Key(_SIZE, "The size along the beam, such as a Yagi's boom."),
        "pattern": Key(_PATTERN, "For transmitters with none of their own. Of a list, the worst case holds."),
        "transmitters": Key(list_of(part("transmitter")), "One for each band.", "[{frequency: 450 MHz, power: 50 W}]"),
    },
    "transmitter": {
        "id": Key(TEXT, "Unique in the site. Default: the antenna's id and a number, such as A1/2."),
        "operator": Key(TEXT, "Default: the antenna's."),
        "status": Key(_STATUS, "Existing and proposed transmitters radiate. Default: the antenna's."),
        "frequency": Key(_BAND, "A frequency or a band, with its unit.", "746-757 MHz"),
        "power": Key(_POWER, "At the transmitter, before loss, with its unit."),
        "erp": Key(_POWER, "Effective radiated power, with its unit. It already holds gain and loss."),
        "eirp": Key(_POWER, "Effective isotropic radiated power, with its unit. It already holds gain and loss."),
        "count": Key(whole_number(1, limits.MAX_COUNT), "How many carriers of that power. Default: 1."),
        "loss": Key(quantity(units.parse_loss, 0, limits.MAX_LOSS_DB, " dB"), "Between transmitter and antenna."),
        "duty": Key(_FRACTION, "The mode's average power over its peak. Default: 100%."),
        "time_on": Key(_FRACTION, "The share of the averaging time spent transmitting. Default: 100%."),
        "cycle": Key(part("cycle"), "In place of time_on: the share follows from each averaging time."),
        "electrical_tilt": _ELECTRICAL_TILT,
        "pattern": Key(_PATTERN, "Default: the antenna's. Of a list, the worst case holds."),
    },
    "cycle": {
        "transmit": Key(
            quantity(units.parse_duration, 0, 1e9, " s", above=True, bare=False), "The longest transmission.", "15 min"
        ),
        "pause": Key(quantity(units.parse_duration, 0, 1e9, " s", bare=False), "The shortest pause.", "15 min"),
    },
    "pattern_file": {
        "file": Key(PATH, "A pattern file, or a folder of them.", "patterns/panel.msi"),
        "name": Key(TEXT, "Which of several patterns to take."),
        "frequency": Key(_BAND, "The frequency to choose by. Default: the transmitter's."),
        "tilt": Key(span(_TILT), "The electrical tilt to choose by. Default: electrical_tilt."),
        "gain": Key(_GAIN, "In place of the file's gain, in dBi or dBd."),
        "mirror": Key(FLAG, "True if the file's horizontal angles run anticlockwise."),
        "electrical_tilt": _ELECTRICAL_TILT,
    },
    "datasheet": {
        "type": Key(choice("isotropic", "dipole", "omni", "sector", "yagi", "dish"), "The kind of antenna.", "sector"),
        "gain": Key(_GAIN, "Peak gain, in dBi or dBd."),
        "h_beamwidth": Key(_BEAMWIDTH, "Horizontal, at −3 dB."),
        "v_beamwidth": Key(_BEAMWIDTH, "Vertical, at −3 dB."),
        "front_to_back": Key(quantity(units.parse_loss, 0, 100, " dB"), "The front-to-back ratio."),
        "electrical_tilt": _ELECTRICAL_TILT,
        "diameter": Key(_SIZE, "A dish's diameter."),
        "efficiency": Key(_FRACTION, "A dish's aperture efficiency."),
    },
    "inventory": {
        "file": Key(PATH, "A CSV or XLSX table, one transmitter a row.", "antennas.xlsx"),
        "mapping": Key(PATH, "A mapping file, or the name of a mapping that comes with mpezone."),
        "site": Key(TEXT, "Which site to take from a table of several."),
    },
    "survey": {
        "file": Key(PATH, "A CSV or XLSX table of probe readings.", "survey.csv"),
        "correction": Key(_CORRECTION, "The probe's factor, as a number or in dB. Default: 1."),
        "frequency": Key(_BAND, "The frequency to judge by. Default: the strictest of the site's."),
    },
}

POWER_KEYS = ("power", "erp", "eirp")

_RULES: dict[str, Schema] = {
    "site": {"anyOf": [{"required": ["origin"]}, {"required": ["inventory"]}]},
    "transmitter": {"oneOf": [{"required": [key]} for key in POWER_KEYS], "not": {"required": ["time_on", "cycle"]}},
}


def site_schema() -> dict[str, Any]:
    """The JSON Schema of a site file in its usual spelling."""
    parts: dict[str, Schema] = {}
    for section, keys in SECTIONS.items():
        required = [name for name, key in keys.items() if key.example]
        parts[section] = {
            "type": "object",
            "properties": {name: {"description": key.meaning, **key.kind.schema} for name, key in keys.items()},
            **({"required": required} if required else {}),
            "additionalProperties": False,
            **_RULES.get(section, {}),
        }
    position = any_of(list_of(COORDINATE, 2, 2), part("lat_lon")).schema
    parts["position"] = {"description": "[east, north] of the origin, or {lat, lon}.", **position}
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"mpezone site file, format {FORMAT}"}
    return {**head, **parts.pop("site"), "$defs": parts}

"""Every key of the site file. The reader and the JSON Schema both follow this table."""

from dataclasses import dataclass
from typing import Any, get_args

from mpezone import units
from mpezone.examples import example_limits
from mpezone.readers import limits
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.site_file.limit_values import parse_limit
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
    pair,
    part,
    quantity,
    span,
    whole_number,
)
from mpezone.site.structures import Material
from mpezone.standards.limit import TIERS
from mpezone.standards.registry import STANDARDS

FORMAT = 1

# Their values are never numbers, however much they look like one.
TEXT_KEYS = frozenset(
    {"id", "name", "operator", "surface", "site", "address", "contact", "date", "file", "mapping"}
    | {"client", "site_id", "author", "issue_date", "revision", "caption", "credit", "layer", "confirmation"}
    | {"model", "technology", "crs", "height_property"}
)


@dataclass(frozen=True)
class Key:
    """``example`` is given for a key that must be there."""

    kind: Kind
    meaning: str
    example: str | None = None


STANDARD = choice(*STANDARDS, *example_limits())
LIMIT = quantity(parse_limit, bare=False)
UNITS = choice(
    "m", "ft", also={"feet": "ft", "foot": "ft"} | dict.fromkeys(("metres", "meters", "metre", "meter"), "m")
)
COORDINATE = quantity(units.parse_length, -1e8, 1e8, " m")

_ACCESS = choice("public", "controlled", also={"uncontrolled": "public", "occupational": "controlled"})
_ROOF_ACCESS = choice("public", "controlled", "none", also={"uncontrolled": "public", "occupational": "controlled"})
_MATERIAL = choice(*get_args(Material), also={"steel": "metal", "timber": "wood", "earth": "soil"})
_LOSS = quantity(units.parse_loss, 0, limits.MAX_LOSS_DB, " dB")
_LEVEL_UNIT = choice("percent", "V/m", "W/m2", also={"%": "percent"})
_STATUS = choice("existing", "proposed", "off", also={"false": "off", "planned": "proposed"})  # YAML 1.1: off is false
_ABOVE_GROUND = r" agl$"
LEVEL = ignoring(quantity(units.parse_length, -limits.MAX_HEIGHT_M, limits.MAX_HEIGHT_M, " m"), _ABOVE_GROUND)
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
_BEAMS = Key(
    choice("fixed", "envelope", also={"passive": "fixed"}),
    "Settles what the pattern shows: a passive antenna's fixed beam, or the envelope of a radio's traffic beams.",
)
_POSITION = Key(part("position"), "Where it stands.", "[14, 8]")
_CORNERS = list_of(part("position"), 3)
_ONE_PATTERN = any_of(PATH, part("pattern_file"), part("datasheet"))
_PATTERN = any_of(_ONE_PATTERN, list_of(_ONE_PATTERN, 1))
_LIMITS_PATH = Kind({"type": "string", "pattern": r"\.(ya?ml|json)$"})
_ONE_STANDARD = any_of(STANDARD, _LIMITS_PATH, part("limits_file"), part("own_standard"))
_OWN_LIMITS = any_of(LIMIT, list_of(part("limit_row"), 1))
_OUTLINES = any_of(PATH, part("outlines"))
_BUILDING_USE = {
    "access": Key(_ROOF_ACCESS, "Who can reach its roof. Default: public."),
    "floors": Key(
        any_of(choice("any", "none"), list_of(LEVEL, 1)),
        "Where the public stands inside: at any level, at the heights listed, or none. Default: any.",
    ),
    "material": Key(_MATERIAL, "What its walls reflect like. Default: metal."),
    "roof_material": Key(_MATERIAL, "Default: that of its walls."),
    "wall_loss": Key(_LOSS, "For people inside, on paths that cross a wall. Default: 0 dB."),
    "roof_loss": Key(_LOSS, "For people inside, on paths that cross the roof. Default: 0 dB."),
}
_HEIGHT_UNITS = {"feet": "ft", "foot": "ft", "metres": "m", "meters": "m"}
_STOREYS = dict.fromkeys(("stories", "floors", "levels"), "storeys")
_CRS = Key(TEXT, "The file's coordinate system, such as EPSG:2263. Default: the one that it states.")
_OUTLINE_FILE = {
    "file": Key(PATH, "GeoJSON, KML, KMZ, GeoPackage, Shapefile, Esri JSON or DXF.", "buildings.geojson"),
    "height": Key(LEVEL, "The height of those outlines that state none."),
    "height_property": Key(TEXT, "The property that holds heights; z for the corners' own; none to take no guess."),
    "height_unit": Key(choice("m", "ft", "storeys", also=_HEIGHT_UNITS | _STOREYS), "Of the file's bare heights."),
    "layer": Key(TEXT, "The only layer to read. Default: all."),
    "crs": _CRS,
    "units": Key(choice("m", "cm", "mm", "ft", "in"), "Of a DXF drawing. Default: what its header states."),
    "origin": Key(pair(quantity(units.parse_number, -1e12, 1e12)), "A drawing's x and y at the site's origin."),
    "azimuth": Key(quantity(units.parse_angle, -360, 360, "°"), "Where a drawing's y axis points. Default: north."),
}

SECTIONS: dict[str, dict[str, Key]] = {
    "site": {
        "format": Key(Kind({"const": FORMAT}), "The version of the site file format."),
        "name": Key(TEXT, "The site's name. Default: the file's name."),
        "origin": Key(part("lat_lon"), "Where x = y = 0. Needed unless an inventory gives it."),
        "units": Key(UNITS, "The unit of every bare length. Default: m."),
        "standard": Key(
            any_of(_ONE_STANDARD, list_of(_ONE_STANDARD, 1)),
            "A name, limits of your own, or a file of them. With several, the strictest governs. Default: fcc.",
        ),
        "model": Key(choice("near-field", "far-field", "oet65"), "The field model. Default: near-field."),
        "reflection": Key(
            or_word(quantity(units.parse_number, 1, 4), "surfaces"),
            "A factor on power density from 1 to 4, or surfaces for echoes from what is described. Default: 2.56.",
        ),
        "margin": Key(
            quantity(units.parse_loss, 0, limits.MAX_MARGIN_DB, " dB"), "Added to every level. Default: 0 dB."
        ),
        "level_unit": Key(_LEVEL_UNIT, "A unit in which levels are shown beside their percent."),
        "averaging": Key(choice("body", "peak"), "The mean or the maximum over a person's height. Default: body."),
        "address": Key(TEXT, "The site's address."),
        "contact": Key(TEXT, "Whom to call about the site."),
        "date": Key(TEXT, "The date of the site data."),
        "assumptions": Key(list_of(TEXT), "Sentences that every output shows."),
        "incomplete": Key(list_of(TEXT), "Gaps in the data. The site is refused until they are mended and removed."),
        "ground_access": Key(_ACCESS, "Who can reach the ground. Default: public."),
        "ground_material": Key(_MATERIAL, "What the ground reflects like. Default: metal."),
        "terrain": Key(any_of(PATH, part("terrain")), "A GeoTIFF of elevations, for ground that is not flat."),
        "buildings": Key(
            list_of(any_of(part("building"), part("building_file"), PATH)),
            "Buildings, whose roofs and insides are judged: drawn here, or from files.",
        ),
        "walls": Key(list_of(part("wall")), "Parapets and screens. They reflect, and never shield."),
        "surfaces": Key(
            list_of(any_of(part("surface"), part("outlines"))), "Levels where people stand. The ground is always there."
        ),
        "outlines": Key(
            any_of(_OUTLINES, list_of(_OUTLINES)), "Files of more surfaces. What a file marks as a building is one."
        ),
        "places": Key(list_of(part("place")), "Spots that get their own line in every result."),
        "barriers": Key(list_of(part("barrier")), "Barriers that already stand."),
        "antennas": Key(list_of(part("antenna")), "The antennas, with their transmitters."),
        "inventory": Key(any_of(PATH, part("inventory")), "A CSV or XLSX table of more antennas."),
        "survey": Key(any_of(PATH, part("survey")), "Probe readings to compare with the prediction."),
        "report": Key(part("report"), "What the report's cover says and shows."),
        "roof_plan": Key(part("roof_plan"), "A picture to lay under the plans."),
        "tile_server": Key(part("tile_server"), "Map tiles of your own."),
    },
    "lat_lon": {
        "lat": Key(degrees(parse_latitude), "Degrees north, WGS 84.", "40.7411"),
        "lon": Key(degrees(parse_longitude), "Degrees east, WGS 84.", "-73.9897"),
    },
    "own_standard": {
        "name": Key(TEXT, "What every output calls it."),
        "uncontrolled": Key(_OWN_LIMITS, "For the public: such as 5 V/m, 0.1 W/m2 or 10% of icnirp-1998, or a list."),
        "controlled": Key(_OWN_LIMITS, "For workers. If only one tier is given, it serves for both."),
        "applies": Key(
            choice("everywhere", "indoors", also={"inside": "indoors"}),
            "Everywhere (default), or indoors: only inside buildings and at named places.",
        ),
        "averaging": Key(choice("body", "peak"), "With peak, a person's highest level is judged against this limit."),
        "averaging_time": Key(
            quantity(units.parse_duration, 1, 86_400, " s", bare=False), "Default: 6 min, or that of a share's table."
        ),
        "confirmation": Key(TEXT, "How well the figures were checked against the rule. The report prints it."),
    },
    "limit_row": {
        "frequency": Key(_BAND, "The band in which the limit holds.", "3-3000 MHz"),
        "limit": Key(LIMIT, "In V/m or W/m2, or as a share of a built-in table.", "20 V/m"),
    },
    "limits_file": {"file": Key(PATH, "A YAML file of limits of your own.", "limits.yaml")},
    "surface": {
        "name": Key(TEXT, "Unique in the site.", "Main roof"),
        "height": Key(LEVEL, "Above the site's ground.", "24 m"),
        "access": Key(_ACCESS, "Who can reach it. Default: public."),
        "outline": Key(_CORNERS, "Its corners, in order.", "[[0, 0], [20, 0], [20, 10], [0, 10]]"),
        "holes": Key(list_of(_CORNERS), "Outlines of courtyards and other parts where nobody can stand."),
        "material": Key(_MATERIAL, "What it reflects like. Default: metal."),
    },
    "building": {
        "name": Key(TEXT, "Unique among surfaces and buildings.", "Flats opposite"),
        "outline": Key(_CORNERS, "Its corners, in order.", "[[0, 0], [20, 0], [20, 10], [0, 10]]"),
        "holes": Key(list_of(_CORNERS), "Outlines of courtyards."),
        "height": Key(LEVEL, "Of its roof, above the ground at the origin.", "30 m"),
        "base": Key(LEVEL, "Of its underside, such as the roof that a plant room stands on. Default: the ground."),
        **_BUILDING_USE,
    },
    "wall": {
        "name": Key(TEXT, "Unique among walls."),
        "line": Key(list_of(part("position"), 2), "Its corners, in order.", "[[0, 0], [20, 0]]"),
        "base": Key(LEVEL, "The height of its foot. Default: the ground."),
        "top": Key(LEVEL, "The height of its top, above the ground at the origin.", "25.1 m"),
        "material": Key(_MATERIAL, "What it reflects like. Default: metal."),
    },
    "outlines": {**_OUTLINE_FILE, "access": Key(_ACCESS, "Who can reach them. Default: public.")},
    "building_file": {
        **_OUTLINE_FILE,
        "name": Key(TEXT, "What to call those that have no name. Default: Building."),
        "base": Key(LEVEL, "The underside of those that state none. Default: the ground."),
        **_BUILDING_USE,
    },
    "terrain": {
        "file": Key(PATH, "A GeoTIFF with one band of elevations.", "hill.tif"),
        "height_unit": Key(choice("m", "ft", also=_HEIGHT_UNITS), "Default: what the file states, or else m."),
        "crs": _CRS,
    },
    "place": {
        "name": Key(TEXT, "Unique in the site.", "Roof door"),
        "position": _POSITION,
        "surface": Key(TEXT, "The surface it is on. Default: the highest one at that position."),
        "height": Key(LEVEL, "Of the feet, above the ground at the origin. Default: the surface's."),
        "attenuation": Key(_LOSS, "A loss that applies at this place. Default: 0 dB."),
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
        "height": Key(LEVEL, "Of its centre, above the ground at the origin.", "26.5 m"),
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
        "model": Key(TEXT, "The maker's name for it. One such as AIR 6449 marks a beam-forming radio."),
        "technology": Key(TEXT, "Such as LTE, NR or 64T64R. It helps to tell a beam-forming radio from a panel."),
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
        "loss": Key(_LOSS, "Between transmitter and antenna."),
        "duty": Key(_FRACTION, "The mode's average power over its peak. Default: 100%."),
        "time_on": Key(_FRACTION, "The share of the averaging time spent transmitting. Default: 100%."),
        "tdd": Key(_FRACTION, "The downlink's share of a time-division frame. Default: 100%."),
        "power_reduction": Key(_FRACTION, "The share of full power that the radio enforces in any one direction."),
        "cycle": Key(part("cycle"), "In place of time_on: the share follows from each averaging time."),
        "electrical_tilt": _ELECTRICAL_TILT,
        "model": Key(TEXT, "Default: the antenna's."),
        "technology": Key(TEXT, "Default: the antenna's."),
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
        "beams": _BEAMS,
        "electrical_tilt": _ELECTRICAL_TILT,
    },
    "datasheet": {
        "type": Key(
            choice("isotropic", "dipole", "omni", "sector", "yagi", "dish", "steered"), "The kind of antenna.", "sector"
        ),
        "gain": Key(_GAIN, "Peak gain, in dBi or dBd."),
        "h_beamwidth": Key(_BEAMWIDTH, "Horizontal, at −3 dB."),
        "v_beamwidth": Key(_BEAMWIDTH, "Vertical, at −3 dB."),
        "front_to_back": Key(quantity(units.parse_loss, 0, 100, " dB"), "The front-to-back ratio."),
        "electrical_tilt": _ELECTRICAL_TILT,
        "azimuth_range": Key(
            ignoring(quantity(units.parse_angle, 0, 180, "°"), _EITHER_WAY),
            "How far a steered beam swings to either side, in degrees.",
        ),
        "tilt_range": Key(span(_TILT), "The tilts [low, high] that a steered beam reaches, positive downward."),
        "beams": _BEAMS,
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
    "report": {
        "client": Key(TEXT, "For whom the report is."),
        "site_id": Key(TEXT, "The client's or the operator's number for the site."),
        "author": Key(TEXT, "Who wrote it."),
        "issue_date": Key(TEXT, "When it is issued."),
        "revision": Key(TEXT, "Such as A or 2."),
        "logo": Key(PATH, "A PNG or JPEG file."),
        "photographs": Key(list_of(any_of(PATH, part("photograph"))), "PNG or JPEG files, each with its caption."),
        "font": Key(PATH, "A TrueType or OpenType font, for names in scripts that the report's own font lacks."),
    },
    "photograph": {
        "file": Key(PATH, "A PNG or JPEG file.", "roof.jpg"),
        "caption": Key(TEXT, "Printed under it."),
    },
    "roof_plan": {
        "file": Key(PATH, "A PNG or JPEG file.", "roof-plan.png"),
        "top_left": Key(part("position"), "Where that corner of the picture lies.", "[-20, 15]"),
        "top_right": Key(part("position"), "Where that corner of the picture lies.", "[20, 15]"),
        "bottom_left": Key(part("position"), "Where that corner of the picture lies.", "[-20, -15]"),
    },
    "tile_server": {
        "url": Key(TEXT, "With {z}, {x} and {y}, in quotes.", "'https://tiles.example.org/{z}/{x}/{y}.png'"),
        "credit": Key(TEXT, "Whom the map credits for the tiles.", "City survey office"),
    },
}

POWER_KEYS = ("power", "erp", "eirp")

_RULES: dict[str, Schema] = {
    "site": {"anyOf": [{"required": ["origin"]}, {"required": ["inventory"]}]},
    "own_standard": {"anyOf": [{"required": [tier]} for tier in TIERS]},
    "transmitter": {"oneOf": [{"required": [key]} for key in POWER_KEYS], "not": {"required": ["time_on", "cycle"]}},
}


def site_schema() -> dict[str, Any]:
    """Return the JSON Schema of a site file in its usual spelling."""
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

"""Which columns each of the editor's tables has, and which cell each error belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from mpezone.errors import Problem
from mpezone.readers.site_file.keys import SECTIONS
from mpezone.site.model import Site
from mpezone.site.structures import Material
from mpezone.standards.limit import TIERS
from mpezone.web.editing import columns
from mpezone.web.editing.columns import PATTERN_TYPES, POWER_KINDS, Column, Length, PatternValue
from mpezone.web.editing.document import Document, KeyPath, rows

ACCESS = ("public", "controlled")
ACCESS_HELP = "public: anyone may come. controlled: locked, for workers trained in RF safety."
HEIGHT_HELP = "Of the antenna's centre, above the ground. Not above the roof."
POWER_HELP = "TX power is at the transmitter, before loss. ERP and EIRP already hold gain and loss."

MATERIALS: tuple[str, ...] = get_args(Material)
_LOSS_HELP = "What it takes off the level inside. State only a loss that you can show: the verdict depends on it."
_LEVEL_HELP = "Above the ground at the site's coordinates."
_CORNERS_HELP = "east, north; east, north; …"
_FLOORS_HELP = "any: people may be at any level inside. none: nobody stays inside. Or each floor's height: 0; 3; 6"

_MISSING = re.compile(r"(\w+) is missing[:,]|needs its (\w+):")


@dataclass(frozen=True)
class EditorTable:
    """An editable view of one list of the document, named by ``key``. The first column tells the rows apart."""

    key: str
    columns: Sequence[Column]

    def column(self, key: str) -> Column:
        """Return the column of that key."""
        return next(each for each in self.columns if each.key == key)

    def cells(self, document: Document) -> list[dict[str, str]]:
        """Return each row's text, by column title."""
        return [{each.title: each.show(document, row) for each in self.columns} for row in rows(document, self.key)]

    def faults(self, document: Document, problems: Sequence[Problem]) -> list[tuple[int, str, Problem]]:
        """Return each problem in this table: its row's index, and its column's title if it has one."""
        index_of, found = {row: index for index, row in enumerate(rows(document, self.key))}, []
        depth = 4 if self.key == "transmitters" else 2
        for problem in problems:
            row, inner = problem.key[:depth], problem.key[depth:]
            if missing := _MISSING.search(problem.message):  # its key is that of what lacks it
                inner = (*inner, missing[1] or missing[2])
            in_a_transmitter = inner[:1] == ("transmitters",) and len(inner) > 1  # that table shows it
            if row in index_of and not in_a_transmitter:
                found.append((index_of[row], self._title(inner), problem))
        return found

    def _title(self, inner: KeyPath) -> str:
        titles = [each.title for each in self.columns if each.answers_for(inner)]
        if inner == ("position",):
            return " and ".join(titles)
        return titles[-1] if titles else ""  # the last is the most specific: Gain comes after Pattern


def antenna_table(units: str) -> EditorTable:
    """Return the antennas' table, with lengths in the given units."""
    return EditorTable(
        "antennas",
        [
            Column("Antenna", "id", _meaning("antenna", "id"), 75),
            Column("Operator", "operator", _meaning("antenna", "operator")),
            Length(f"Height ({units})", "height", HEIGHT_HELP, 85, units=units),
            Column("Azimuth", "azimuth", _meaning("antenna", "azimuth"), 70, default="any"),
            Column("Downtilt", "downtilt", _meaning("antenna", "downtilt"), 70, default="0"),
            Length(f"Length ({units})", "length", _meaning("antenna", "length"), 85, units=units),
            *_position(units),
            Length(f"Width ({units})", "width", _meaning("antenna", "width"), 85, units=units),
            Length(f"Depth ({units})", "depth", _meaning("antenna", "depth"), 85, units=units),
        ],
    )


def transmitter_table(pattern_files: Sequence[str], units: str) -> EditorTable:
    """Return the transmitters' table. ``pattern_files`` are offered beside the datasheet types."""
    return EditorTable(
        "transmitters",
        [
            columns.Owner("Antenna", "", width=75, editable=False),
            Column("Frequency", "frequency", "With its unit, such as 746-757 MHz.", 115, default="such as 1930 MHz"),
            columns.Power(
                "Power", "power", "Of one carrier, with its unit: 40 W or 46 dBm.", 70, default="such as 40 W"
            ),
            columns.Power("Power is", "kind", POWER_HELP, 80, list(POWER_KINDS.values())),
            Column("Count", "count", _meaning("transmitter", "count"), 55, default="1"),
            Column("Loss", "loss", _meaning("transmitter", "loss"), 60, default="0 dB"),
            columns.PatternChoice(
                "Pattern",
                "pattern",
                "An uploaded file, a folder or ZIP of beams, or a type with datasheet values.",
                130,
                [*pattern_files, *PATTERN_TYPES],
            ),
            PatternValue("Gain", "gain", "In dBi or dBd. Leave it empty to use a pattern file's own.", 75),
            PatternValue("H beamwidth", "h_beamwidth", _meaning("datasheet", "h_beamwidth"), 100),
            PatternValue("V beamwidth", "v_beamwidth", _meaning("datasheet", "v_beamwidth"), 100),
            PatternValue("Front to back", "front_to_back", _meaning("datasheet", "front_to_back"), 100),
            columns.Span("Electrical tilt", "electrical_tilt", "Degrees down, or a range such as 2 to 6.", 100),
            columns.DishDiameter(f"Dish diameter ({units})", "diameter", width=125, units=units),
            PatternValue("Steers sideways (±°)", "azimuth_range", _meaning("datasheet", "azimuth_range"), 135),
            PatternValue("Steers in tilt (°)", "tilt_range", "From up to down, such as -10 to 20.", 115),
            PatternValue("Beams", "beams", _meaning("datasheet", "beams"), 85, ("fixed", "envelope")),
            Column("Duty", "duty", _meaning("transmitter", "duty"), 60, default="100%"),
            Column("Time on", "time_on", _meaning("transmitter", "time_on"), 70, default="100%"),
            Column("TDD share", "tdd", _meaning("transmitter", "tdd"), 80, default="100%"),
            Column("Power reduction", "power_reduction", _meaning("transmitter", "power_reduction"), 115, default="1"),
            columns.Inherited("Operator", "operator", _meaning("transmitter", "operator")),
            columns.Inherited(
                "Status",
                "status",
                _meaning("transmitter", "status"),
                85,
                ("existing", "proposed", "off"),
                default="existing",
            ),
        ],
    )


def surface_table(units: str) -> EditorTable:
    """Return the table of open roofs, terraces and platforms."""
    return EditorTable(
        "surfaces",
        [
            columns.SurfaceName("Surface", "name", width=150),
            Length(f"Height ({units})", "height", _LEVEL_HELP, 85, units=units),
            Column("Access", "access", ACCESS_HELP, 90, ACCESS, default="public"),
            _material("Material", "material"),
            columns.Corners(f"Corners ({units})", "outline", _CORNERS_HELP, 240, units=units),
        ],
    )


def building_table(units: str) -> EditorTable:
    """Return the buildings' table."""
    access_help = f"{ACCESS_HELP} none: there is no way onto it."
    return EditorTable(
        "buildings",
        [
            columns.SurfaceName("Building", "name", width=150),
            Length(f"Roof height ({units})", "height", _LEVEL_HELP, 110, units=units),
            Length(f"Base ({units})", "base", _meaning("building", "base"), 75, units=units, default="the ground"),
            Column("Roof access", "access", access_help, 95, (*ACCESS, "none"), default="public"),
            columns.Floors(f"Floors ({units})", "floors", _FLOORS_HELP, 85, units=units, default="any"),
            Column("Roof loss", "roof_loss", _LOSS_HELP, 75, default="0 dB"),
            Column("Wall loss", "wall_loss", _LOSS_HELP, 75, default="0 dB"),
            _material("Wall material", "material"),
            Column("Roof material", "roof_material", "", 100, MATERIALS, default="as the walls"),
            columns.Corners(f"Corners ({units})", "outline", _CORNERS_HELP, 240, units=units),
        ],
    )


def wall_table(units: str) -> EditorTable:
    """Return the table of parapets and screens."""
    return EditorTable(
        "walls",
        [
            Column("Wall", "name", width=150),
            Length(f"Base ({units})", "base", _LEVEL_HELP, 75, units=units, default="the ground"),
            Length(f"Top ({units})", "top", _LEVEL_HELP, 75, units=units),
            _material("Material", "material"),
            columns.Corners(f"Corners ({units})", "line", _CORNERS_HELP, 240, units=units),
        ],
    )


def barrier_table(surfaces: Sequence[str], units: str) -> EditorTable:
    """Return the table of barriers that stand."""
    holds_help = "uncontrolled: the zone over the public limit. controlled: that over the occupational limit."
    return EditorTable(
        "barriers",
        [
            Column("Barrier", "name", width=150),
            Column("Surface", "surface", _meaning("barrier", "surface"), 140, surfaces, default="the highest there"),
            Column("Holds the zone", "tier", holds_help, 115, TIERS, default="by the access"),
            columns.Corners(f"Posts ({units})", "posts", _CORNERS_HELP, 240, units=units),
        ],
    )


def place_table(surfaces: Sequence[str], units: str) -> EditorTable:
    """Return the table of doors and other named places."""
    return EditorTable(
        "places",
        [
            Column("Place", "name", "A door, hatch, ladder, gate or stair gets a sign.", 150),
            Column("Surface", "surface", _meaning("place", "surface"), 140, surfaces, default="the highest there"),
            Length(f"Feet at ({units})", "height", _meaning("place", "height"), 85, units=units, default="its surface"),
            Column("Loss", "attenuation", _meaning("place", "attenuation"), 60, default="0 dB"),
            *_position(units),
        ],
    )


def item_tables(site: Site) -> dict[str, EditorTable]:
    """Return the table of each kind of item on the map, by its key."""
    units, surfaces = site.units, [each.name for each in (*site.surfaces, *site.insides)]
    plain_tables = [table(units) for table in (antenna_table, building_table, surface_table, wall_table)]
    return {each.key: each for each in (*plain_tables, barrier_table(surfaces, units), place_table(surfaces, units))}


def _material(title: str, key: str) -> Column:
    return Column(title, key, "What it reflects like.", 100, MATERIALS, default="not stated: metal")


def _position(units: str) -> list[Column]:
    return [
        columns.Offset(f"East ({units})", "east", "Of the site's coordinates.", 70, units=units),
        columns.Offset(f"North ({units})", "north", "Of the site's coordinates.", 75, units=units),
        columns.Degrees("Latitude", "lat", width=100),
        columns.Degrees("Longitude", "lon", width=105),
    ]


def _meaning(section: str, key: str) -> str:
    return SECTIONS[section][key].meaning

"""Which columns each of the editor's tables has, and which cell each fault belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mpezone.errors import Problem
from mpezone.readers.site_file.keys import SECTIONS
from mpezone.web.editing import columns
from mpezone.web.editing.columns import PATTERN_TYPES, POWER_KINDS, Column, Length, PatternValue
from mpezone.web.editing.document import Document, KeyPath, rows

ACCESS = ("public", "controlled")
ACCESS_HELP = "public: anyone may come. controlled: locked, for workers trained in RF safety."
HEIGHT_HELP = "Of the antenna's centre, above the ground. Not above the roof."
POWER_HELP = "TX power is at the transmitter, before loss. ERP and EIRP already hold gain and loss."

_MISSING = re.compile(r"(\w+) is missing[:,]|needs its (\w+):")


@dataclass(frozen=True)
class EditorTable:
    """An editable view of one list of the document, named by ``key``. The first column tells the rows apart."""

    key: str
    columns: Sequence[Column]

    def cells(self, document: Document) -> list[dict[str, str]]:
        """Each row's text, by column title."""
        return [{each.title: each.show(document, row) for each in self.columns} for row in rows(document, self.key)]

    def faults(self, document: Document, problems: Sequence[Problem]) -> list[tuple[int, str, Problem]]:
        """Each problem in this table: its row's index, and its column's title if it has one."""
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
    return EditorTable(
        "antennas",
        [
            Column("Antenna", "id", _meaning("antenna", "id"), 75),
            Column("Operator", "operator", _meaning("antenna", "operator")),
            Length(f"Height ({units})", "height", HEIGHT_HELP, 85, units=units),
            Column("Azimuth", "azimuth", _meaning("antenna", "azimuth"), 70),
            Column("Downtilt", "downtilt", _meaning("antenna", "downtilt"), 70),
            Length(f"Length ({units})", "length", _meaning("antenna", "length"), 85, units=units),
            *_position(units),
            Length(f"Depth ({units})", "depth", _meaning("antenna", "depth"), 85, units=units),
        ],
    )


def transmitter_table(pattern_files: Sequence[str], units: str) -> EditorTable:
    return EditorTable(
        "transmitters",
        [
            columns.Owner("Antenna", "", width=75, editable=False),
            Column("Frequency", "frequency", "With its unit, such as 746-757 MHz.", 115),
            columns.Power("Power", "power", "Of one carrier, with its unit: 40 W or 46 dBm.", 70),
            columns.Power("Power is", "kind", POWER_HELP, 80, list(POWER_KINDS.values())),
            Column("Count", "count", _meaning("transmitter", "count"), 55),
            Column("Loss", "loss", _meaning("transmitter", "loss"), 60),
            columns.PatternChoice(
                "Pattern",
                "pattern",
                "An uploaded file, or a type with datasheet values.",
                130,
                [*pattern_files, *PATTERN_TYPES],
            ),
            PatternValue("Gain", "gain", "In dBi or dBd. Leave it empty to use a pattern file's own.", 75),
            PatternValue("H beamwidth", "h_beamwidth", _meaning("datasheet", "h_beamwidth"), 100),
            PatternValue("V beamwidth", "v_beamwidth", _meaning("datasheet", "v_beamwidth"), 100),
            PatternValue("Front to back", "front_to_back", _meaning("datasheet", "front_to_back"), 100),
            columns.Span("Electrical tilt", "electrical_tilt", "Degrees down, or a range such as 2 to 6.", 100),
            columns.DishDiameter(f"Dish diameter ({units})", "diameter", width=125, units=units),
            Column("Duty", "duty", _meaning("transmitter", "duty"), 60),
            Column("Time on", "time_on", _meaning("transmitter", "time_on"), 70),
            columns.Inherited("Operator", "operator", _meaning("transmitter", "operator")),
            columns.Inherited(
                "Status", "status", _meaning("transmitter", "status"), 85, ("existing", "proposed", "off")
            ),
        ],
    )


def surface_table(units: str) -> EditorTable:
    return EditorTable(
        "surfaces",
        [
            columns.SurfaceName("Surface", "name", width=150),
            Length(f"Height ({units})", "height", _meaning("surface", "height"), 85, units=units),
            Column("Access", "access", ACCESS_HELP, 90, ACCESS),
            columns.Corners(f"Corners ({units})", "outline", "east, north; east, north; …", 240, units=units),
        ],
    )


def place_table(surfaces: Sequence[str], units: str) -> EditorTable:
    on = Column("Surface", "surface", _meaning("place", "surface"), 140, surfaces)
    return EditorTable("places", [Column("Place", "name", width=150), on, *_position(units)])


def _position(units: str) -> list[Column]:
    return [
        columns.Offset(f"East ({units})", "east", "Of the site's coordinates.", 70, units=units),
        columns.Offset(f"North ({units})", "north", "Of the site's coordinates.", 75, units=units),
        columns.Degrees("Latitude", "lat", width=100),
        columns.Degrees("Longitude", "lon", width=105),
    ]


def _meaning(section: str, key: str) -> str:
    return SECTIONS[section][key].meaning

"""A table of probe readings by height, at one spot or several."""

import re
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from mpezone.errors import InputError, Note, Problem
from mpezone.readers import limits
from mpezone.readers.bands import named_band
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.survey.bands import column_bands, with_totals
from mpezone.readers.survey.columns import READING_UNITS, Column, Quantity, find_columns, reading_unit
from mpezone.readers.tables.formats import read_tables
from mpezone.readers.tables.table import Cell, Row, Table, cell_text
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import Band
from mpezone.standards.table import density_from_e, density_from_h
from mpezone.units import parse_band, parse_length, quoted, split_quantity

MAX_READINGS = 100_000
MAX_PROBE_HEIGHT_M = 3.0

_MOST_TITLE_ROWS = 50
_SUMMARY = re.compile(
    r"(?i)((spatial|whole|lower|upper|body)[ -])*(average|avg|mean|total|sum|max|maximum|min|minimum|peak|body)\W*"
    r"|(notes?:|# ).*"
)
_ONE_AXIS = re.compile(r"(?i)([eh][ _]?)?[xyz](?![a-z])")
_TOO_LARGE = f"has over {MAX_READINGS:,} readings, the limit for a survey: split it"
_NO_HEADER = (
    "has no header row with a height and a reading: head the columns like "
    '"Height (cm)" and "Field (V/m)"; readings may be in V/m, A/m, W/m² or mW/cm²'
)


@dataclass
class _Readings:
    """What has been read of one spot so far."""

    label: str
    line: int
    part_of: str | None = None  # the spot of which these are one band
    facts: dict[str, Any] = field(default_factory=dict)
    levels: dict[float, tuple[Quantity, float]] = field(default_factory=dict)  # by height, before the correction
    sound: bool = True  # False once a cell could not be read, which is then not also reported as missing


def read_survey(
    data: bytes,
    name: str,
    *,
    correction: float | str = 1.0,
    band: tuple[float, float] | None = None,
    units: str | None = None,
    origin: tuple[float, float] | None = None,
    notes: list[Note] | None = None,
) -> tuple[SurveySpot, ...]:
    """Return the spots in a table. What was assumed or left unused is appended to ``notes``.

    A spot that was measured band by band gives its total first, and then each band.

    ``correction`` is the probe's factor, or text in dB. It and ``band`` hold for the spots that give none.
    ``units`` is the unit of a bare x or y, and ``origin`` the site's latitude and longitude.

    >>> read_survey(b"Height (cm),Field (mW/cm2)\\n10,0.5\\n", "door.csv")[0].densities_w_m2
    (5.0,)
    """
    reader = _Reader(name, correction, units)
    tables = read_tables(data, name)
    if sum(len(table.rows) for table in tables) > MAX_READINGS:
        raise InputError(Problem(_TOO_LARGE, file=name))
    stem = PurePath(name.replace("\\", "/")).stem
    headed = [reader.read(table, (table.sheet or stem) if len(tables) > 1 else stem) for table in tables]
    if not any(headed):
        raise InputError(Problem(_NO_HEADER, file=name))
    if len(reader.spots) > limits.MAX_PLACES:
        raise InputError(Problem(f"has over {limits.MAX_PLACES:,} spots, the limit for a survey: split it", file=name))
    read = [(found.part_of, reader.spot(found, band, origin)) for found in reader.spots.values()]
    spots = () if reader.problems else with_totals(read, name)
    if len({spot.band for part_of, spot in read if part_of is None}) > 1:
        reader.warn("each spot is judged at its own frequency alone; where several reach one place, add their percents")
    if reader.problems or not spots:
        empty = [Problem("has no readings below its header: add a row for each height", file=name)]
        raise InputError(*(list(reader.problems.values()) or empty)[: limits.MAX_PROBLEMS])
    if notes is not None:
        notes.extend(dict.fromkeys(reader.notes))
    return spots


def _correction(value: object, bare_unit: str | None = None, decimal: str | None = None) -> tuple[float, bool]:
    """The factor, and whether it is known to be one on field strength, as it is when given in dB."""
    number, unit = split_quantity(value, decimal, "correction")
    unit = (unit or bare_unit or "").lower()
    if unit == "db" and abs(number) <= 40:
        return 10 ** (number / 20), True
    if unit or not 0.01 <= number <= 10:
        remedy = 'write a factor from 0.01 to 10, such as 0.74, or decibels, such as "-2.6 dB"'
        raise InputError(f"correction {quoted(value)} is not a probe's factor: {remedy}")
    return number, False


def _label(row: Row, columns: list[Column]) -> str:
    return ", ".join(filter(None, (cell_text(row.cell(column.index)) for column in columns)))


def _naming_columns(columns: dict[str, Column], rows: tuple[Row, ...]) -> list[Column]:
    """What tells spots apart: their names, or else their positions if there are several."""
    if "spot" in columns:
        return [columns["spot"]]
    placing = [columns[role] for role in ("x", "y", "latitude", "longitude") if role in columns]
    return placing if len({_label(row, placing) for row in rows} - {""}) > 1 else []


def _named_with_several_bands(
    rows: tuple[Row, ...], naming: list[Column], frequency: Column | None, label: str
) -> set[str]:
    """Return the spots whose rows give more than one frequency."""
    bands: dict[str, set[Cell]] = {}
    for row in rows:
        label = _label(row, naming) or label
        if frequency and row.cell(frequency.index) not in ("", frequency.header):
            bands.setdefault(label, set()).add(row.cell(frequency.index))
    return {name for name, cells in bands.items() if len(cells) > 1}


def _band_text(row: Row, frequency: Column) -> str:
    text = cell_text(row.cell(frequency.index))
    unit = {"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz"}.get(frequency.unit or "", "")
    return f"{text} {unit}".strip() if text[-1:].isdigit() else text


class _Reader:
    def __init__(self, name: str, correction: float | str, units: str | None) -> None:
        self.name, self.units = name, units
        self.correction = _correction(correction)
        self.spots: dict[str, _Readings] = {}
        self.problems: dict[object, Problem] = {}
        self.notes: list[Note] = []
        self.decimal: str | None = None
        self.sheet = ""

    def read(self, table: Table, default_label: str) -> bool:
        """Read one sheet. False if it has no header."""
        rows = table.rows
        for at, header in enumerate(rows[:_MOST_TITLE_ROWS]):
            columns, has_unit_row = find_columns(header, rows[at + 1] if at + 1 < len(rows) else None)
            if columns:
                break
        else:
            self.warn(f"sheet {quoted(table.sheet)} has no height and reading columns, and is not used")
            return False
        self.decimal, self.sheet = table.decimal, f"sheet {quoted(table.sheet)}: " if table.sheet else ""
        titles = " ".join(cell_text(cell) for row in rows[:at] for cell in row.cells)
        if re.search(r"(?i)correction|factor", titles) and self.correction[0] == 1:
            self.warn("a title row mentions a correction factor, but none is applied: give it as the correction")
        if unused := [quoted(column.header) for column in columns if column.role is None and column.header]:
            self.warn(f"these columns are not used: {', '.join(unused[:10])}")
        readings = [column for column in columns if column.role == "reading"]
        others: dict[str, Column] = {}
        for column in columns:
            if column.role and column.role != "reading" and others.setdefault(column.role, column) is not column:
                both = f"{quoted(others[column.role].header)} and {quoted(column.header)}"
                self._problem(f"columns {both} both give the {column.role}: remove or rename one", header.number)
        if table.code_page:
            self.notes.append(Note("assumption", f"Survey {quoted(self.name)} is read in code page {table.code_page}."))
        bands = column_bands(readings)
        suffixes = self._suffixes(readings, header.number, len(rows), are_bands=bool(bands))
        body = rows[at + 1 + has_unit_row :]
        label, naming = default_label, _naming_columns(others, body)
        by_band = _named_with_several_bands(body, naming, others.get("frequency"), default_label)
        for row in body:
            if len(self.problems) >= limits.MAX_PROBLEMS or len(self.spots) > limits.MAX_PLACES:
                break
            height = cell_text(row.cell(others["height"].index))
            if row.cells == header.cells:
                continue
            if _SUMMARY.fullmatch(height or cell_text(row.cell(0))):
                self.warn(f"row {row.number} is taken for a summary or a remark, and is not used")
                continue
            # A blank name is that of the row above, as merged cells leave it.
            label = _label(row, naming) or label
            if len(row.cells) > len(columns):
                remedy = "add their headers, or quote values that hold a comma"
                self._problem(f"the row has more cells than the header: {remedy}", row.number)
                continue
            for column, suffix in suffixes.items():
                part_of = label if column in bands else None
                if label in by_band:
                    part_of, suffix = label + suffix, f"{suffix}: {_band_text(row, others['frequency'])}"
                self._read_row(row, column, others, label + suffix, part_of, bands.get(column))
        return True

    def _suffixes(self, readings: list[Column], line: int, row_count: int, *, are_bands: bool) -> dict[Column, str]:
        """Each column of readings makes its own spot. This is what tells their names apart."""
        if len(readings) == 1:
            return {readings[0]: ""}
        if len(readings) * row_count > MAX_READINGS:
            raise InputError(Problem(_TOO_LARGE, file=self.name))
        if all(_ONE_AXIS.match(column.header) for column in readings):
            self._problem("each reading is of one axis: add a column with the total field, √(x² + y² + z²)", line)
        if not are_bands:
            self.warn(
                "each column of readings is judged as a spot of its own. If they are bands at one spot, name each "
                'band in its header, such as "900 MHz (V/m)", so that they are added'
            )
        unique = len({column.header for column in readings}) == len(readings)
        return {each: f": {each.header}" + ("" if unique else f", column {each.index + 1}") for each in readings}

    def _read_row(
        self, row: Row, reading: Column, others: dict[str, Column], label: str, part_of: str | None, band: Band | None
    ) -> None:
        values: dict[str, Any] = {}
        faults, readable = len(self.problems), True
        for role, column in others.items():
            if row.cell(column.index) != "":
                try:
                    values[role] = self._value(row.cell(column.index), column)
                except InputError as error:
                    self._fault(error, row, column)
                    readable = False
        blank = row.cell(reading.index) == ""
        if blank and values.keys() <= {"spot"}:
            return
        spot = self.spots.setdefault(label.casefold(), _Readings(label, row.number, part_of))
        if band:
            values["frequency"] = band
        spot.sound &= readable
        for role in ("x", "y", "latitude", "longitude", "surface", "frequency", "correction", "unit"):
            if role in values and spot.facts.setdefault(role, values[role]) != values[role]:
                remedy = "give each spot its own name in a Spot column"
                self._problem(f"spot {quoted(label)} has more than one {role}: {remedy}", row.number, (label, role))
        if blank:  # named later, as a missing height
            return
        try:
            level = self._level(row.cell(reading.index), reading, spot.facts)
        except InputError as error:
            self._fault(error, row, reading)
            level = "s", 0.0
        if row.cell(others["height"].index) == "":
            self._problem("the reading has no height: add it", row.number)
        elif values.get("height") in spot.levels and len(self.problems) == faults:
            cause = f"spot {quoted(label)} has the height {values['height']:g} m twice"
            self._problem(f"{cause}: keep one reading, or name the spots in a Spot column", row.number)
        elif "height" in values:
            spot.levels[values["height"]] = level

    def _value(self, cell: Cell, column: Column) -> Any:
        decimal = self.decimal
        match column.role:
            case "height":
                height_m = parse_length(cell, bare_unit=column.unit, decimal=decimal, name="height")
                if not 0 <= height_m <= MAX_PROBE_HEIGHT_M:
                    cause = f"height {quoted(cell_text(cell))} is not within 0 to {MAX_PROBE_HEIGHT_M:g} m"
                    raise InputError(f"{cause}: measure it from the floor at the spot, and check its unit")
                return round(height_m, 6)
            case "x" | "y":
                return parse_length(cell, bare_unit=column.unit or self.units or "m", decimal=decimal, name=column.role)
            case "latitude":
                return parse_latitude(cell)
            case "longitude":
                return parse_longitude(cell)
            case "frequency":
                named = named_band(cell) if isinstance(cell, str) and cell[:1].isalpha() else None
                return Band(*(named or parse_band(cell, bare_unit=column.unit, decimal=decimal)))
            case "correction":
                return _correction(cell, column.unit, decimal)
        return cell_text(cell)

    def _level(self, cell: Cell, column: Column, facts: dict[str, Any]) -> tuple[Quantity, float]:
        at_most = cell.lstrip("<≤") if isinstance(cell, str) else cell  # below the probe's range: take that bound
        number, written = split_quantity(at_most, self.decimal, "reading")
        unit = reading_unit(written) if written else reading_unit(facts["unit"]) if "unit" in facts else column.unit
        if unit not in READING_UNITS or (written and not written[0].isalpha()):
            fault = "has an unknown unit" if written or "unit" in facts else "needs a unit"
            raise InputError(f"reading {quoted(cell_text(cell))} {fault}: use V/m, A/m, W/m² or mW/cm²")
        if number < 0:
            raise InputError(f"reading {quoted(cell_text(cell))} is negative: zero the probe and measure again")
        quantity, scale = READING_UNITS[unit]
        return quantity, number * scale

    def _density(self, quantity: Quantity, level: float, factor: float, on_field: bool) -> float:
        if quantity != "s":
            return (density_from_e if quantity == "e" else density_from_h)(level * factor)
        if on_field or factor == 1:
            return level * factor**2
        applied = max(factor, factor**2)
        text = (
            f"The probe's factor {factor:g} could be one on field strength or on power density. The power density "
            f"readings are multiplied by {applied:.4g}, the higher of the two; give the correction in dB to settle it."
        )
        self.notes.append(Note("assumption", text))
        return level * applied

    def spot(
        self, found: _Readings, band: tuple[float, float] | None, origin: tuple[float, float] | None
    ) -> SurveySpot:
        """The finished spot, with its readings from the floor upward."""
        label, facts, position = found.label, found.facts, None
        if not found.levels and not self.problems:
            self._problem(f"spot {quoted(label)} has no readings: add them, or remove the spot", found.line)
        if ("x" in facts) != ("y" in facts) or ("latitude" in facts) != ("longitude" in facts):
            if found.sound:
                self._problem(f"spot {quoted(label)} has half a position: give both coordinates", found.line)
        elif "x" in facts:
            position = facts["x"], facts["y"]
        elif "latitude" in facts and origin:
            from mpezone.site.frame import Frame

            east, north = Frame(*origin).xy_from_lonlat([(facts["longitude"], facts["latitude"])])[0].tolist()
            position = east, north
        if position and origin and max(map(abs, position)) > limits.MAX_EXTENT_M:
            remedy = "check its coordinates, and that latitude and longitude are not swapped"
            self._problem(f"spot {quoted(label)} is far from the site's origin: {remedy}", found.line)
        given = Band(*band) if band else None
        if given and facts.get("frequency", given) != given and found.part_of is None:
            self.warn("its own frequencies are used, in place of the one given")
        factor, on_field = facts.get("correction", self.correction)
        if self.correction[0] not in (1, factor):
            self.warn("its own correction factors are applied, in place of the one given")
        heights = tuple(sorted(found.levels))
        densities = tuple(self._density(*found.levels[height], factor, on_field) for height in heights)
        own_band = facts.get("frequency", given)
        return SurveySpot(label, heights, densities, position, facts.get("surface"), own_band, factor)

    def _fault(self, error: InputError, row: Row, column: Column) -> None:
        if "needs a unit" in str(error):  # said once for the whole column
            self._problem(f"{error}, in the header {quoted(column.header)} or in each cell", row.number, column)
        else:
            self._problem(str(error), row.number)

    def _problem(self, message: str, line: int, once_for: object = None) -> None:
        problem = Problem(self.sheet + message, file=self.name, line=line)
        self.problems.setdefault(once_for or problem, problem)

    def warn(self, text: str) -> None:
        self.notes.append(Note("warning", f"Survey {quoted(self.name)}: {text}."))

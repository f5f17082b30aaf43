"""Every row of an inventory as an entry: a transmitter on an antenna, or the reasons why it is not one."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.files import Files
from mpezone.readers.inventory.headers import UNITS, plain
from mpezone.readers.inventory.layout import NAMES, POWERS, Layout, check_layout, find_layout, listed
from mpezone.readers.inventory.left_out import check_nothing_is_lost, column_notes
from mpezone.readers.inventory.mapping import Mapping
from mpezone.readers.inventory.pointing import read_azimuth, read_downtilt, read_electrical_tilt
from mpezone.readers.inventory.position import Position, coordinate_system, read_position
from mpezone.readers.inventory.radiation import PatternFiles, Radiation, read_radiation
from mpezone.readers.inventory.record import Record
from mpezone.readers.tables.table import Row, Table, cell_text, read_tables
from mpezone.site.power import Power
from mpezone.units import FOOT_M, parse_band, parse_fraction, parse_loss, parse_number, parse_power, quoted

_STATUSES = {
    **dict.fromkeys(("existing", "on", "active", "live", "onair", "inservice", "operational"), "existing"),
    **dict.fromkeys(("proposed", "planned", "new", "future"), "proposed"),
    "off": "off",
}


@dataclass(frozen=True)
class Entry:
    """One row. ``antenna`` and ``transmitter`` hold site-file keys; they are of no use if there are ``faults``."""

    row: int
    sheet: str | None  # only where several sheets are read
    site: str | None
    antenna_id: str | None
    operator: str | None
    position: Position | None
    antenna: dict[str, Any]
    transmitter: dict[str, Any]
    assumptions: tuple[str, ...]
    faults: tuple[str, ...]

    @property
    def label(self) -> str:
        """How messages name the row."""
        return f"row {self.row}" if self.sheet is None else f"{self.sheet} row {self.row}"


@dataclass(frozen=True)
class Inventory:
    """A table's entries, and what was assumed about the table as a whole."""

    name: str
    entries: tuple[Entry, ...]
    assumptions: tuple[str, ...]
    mapping_name: str


def read_inventory(
    data: bytes,
    name: str,
    *,
    mapping: Mapping | None = None,
    units: str = "m",
    files: Files | None = None,
    check: Callable[[list[Layout]], None] | None = None,
) -> Inventory:
    """Every row of every sheet that has an inventory's header. Only a fault of the whole table raises InputError.

    ``check`` may refuse the table before any time goes into its rows.
    """
    mapping = mapping or Mapping()
    if mapping.crs:
        coordinate_system(mapping.crs)
    layouts, assumptions = _layouts(read_tables(data, name), mapping)
    if check:
        check(layouts)
    patterns = PatternFiles(files, name)
    entries = []
    for layout in layouts:
        rows, remarks = _transmitter_rows(layout)
        parsed: dict[Any, Any] = {}
        sheet = layout.table.sheet if len(layouts) > 1 else None
        entries += [_entry(Record(layout, row, units, parsed), sheet, patterns) for row in rows]
        assumptions += layout.mapping.assumptions
        assumptions += column_notes(layout)
        if remarks:
            where = ", ".join(str(row.number) for row in remarks[:40]) + " and more" * (len(remarks) > 40)
            assumptions.append(f"Inventory rows taken as remarks or totals, not transmitters: {where}.")
    if not entries:
        raise InputError(Problem("has a header but no rows: add one row for each transmitter", file=name))
    return Inventory(name, tuple(entries), tuple(dict.fromkeys(assumptions)), layouts[0].mapping.name)


def _layouts(tables: tuple[Table, ...], mapping: Mapping) -> tuple[list[Layout], list[str]]:
    name = tables[0].name
    if mapping.sheet and tables[0].sheet:
        sheets = listed(table.sheet or "" for table in tables)
        tables = tuple(table for table in tables if plain(table.sheet or "") == plain(mapping.sheet))
        if not tables:
            raise InputError(Problem(f"has no sheet {quoted(mapping.sheet)}: choose from {sheets}", file=name))
    found = [find_layout(table, mapping, recognise=not mapping.name) for table in tables]
    # A sheet that lists powers holds transmitters, and must be read. Any other may be a legend or a list of sites.
    layouts = [layout for layout in found if layout and any(map(layout.has, POWERS))] or [*filter(None, found)][:1]
    if not layouts:
        seen = listed(map(cell_text, max(tables[0].rows[:10], key=lambda row: len(row.cells)).cells), 12)
        usual = '"Latitude", "Longitude", "Height (m)", "Frequency (MHz)" and "Power (W)"'
        cause = f"has no header that is recognised: use names such as {usual}, or a mapping file. It has {seen}"
        raise InputError(Problem(cause, file=name))
    for layout in layouts:
        check_layout(layout)
        check_nothing_is_lost(layout)
        _check_units(layout)
    read = [layout.table.sheet or "" for layout in layouts]
    notes = [f"The sheets {listed(read)} are all read, and their transmitters summed."] if len(read) > 1 else []
    headed = (layout for layout in found if layout and (layout.has("frequency") or layout.has("frequency_low")))
    unpowered = [layout.table.sheet or "" for layout in headed if (layout.table.sheet or "") not in read]
    if unpowered:
        notes.append(
            f"Warning: These sheets list frequencies but have no power column, and are not read: {listed(unpowered)}. "
            "If they hold transmitters, the zones are too small."
        )
    passed = [table.sheet for table in tables if table.sheet and table.sheet not in read + unpowered]
    if passed:
        notes.append(f"These sheets have no inventory header and are not read: {listed(passed)}.")
    return layouts, notes


def _check_units(layout: Layout) -> None:
    """A column of bare numbers is one fault, not one for each row."""
    problems = []
    for field in ("frequency", "frequency_low", "frequency_high", "gain", *POWERS):
        for column in layout.columns.get(field, ()):
            texts = {cell_text(row.cell(column.index)) for row in layout.body}
            numbers = [text for text in texts if re.match(r"[-−+.,]?\d", text)]
            if (column.heading.unit or "db").lower() == "db" and numbers and all(t[-1].isdigit() for t in numbers):
                units = "W, kW, dBm or dBW" if field in POWERS else "dBi or dBd" if field == "gain" else "MHz or GHz"
                remedy = f"add {units} to the header, in brackets, or give the unit in a mapping file"
                message = f"column {quoted(column.header)} needs a unit: {remedy}"
                problems.append(Problem(message, layout.table.name, layout.header.number))
    if problems:
        raise InputError(*problems)


def _transmitter_rows(layout: Layout) -> tuple[list[Row], list[Row]]:
    """The rows that stand for transmitters, however little they hold, and those that are plainly remarks."""
    firsts = Counter(next(cell for cell in row.cells if cell != "") for row in layout.body)
    vital = [column.index for field in ("frequency", "height") for column in layout.columns.get(field, ())]
    numeric = {c.index for field, group in layout.columns.items() if field in UNITS for c in group}
    named = {c.index for field in NAMES for c in layout.columns.get(field, ())}
    rows, remarks = list[Row](), list[Row]()
    headings = layout.headings
    for row in layout.body:
        if row.cells in headings:
            continue
        filled = [index for index, cell in enumerate(row.cells) if cell != ""]
        first = row.cells[filled[0]]
        text = cell_text(first)
        prose = text.startswith("#") or (len(text.split()) > 2 and firsts[first] == 1)
        alone = len(filled) == 1 and (prose or filled[0] not in numeric | named)
        total = re.match(r"(?i)(grand |sub)?totals?\b|sum\b", text) and all(row.cell(at) == "" for at in vital)
        (remarks if alone or total else rows).append(row)
    return rows, remarks


def _entry(record: Record, sheet: str | None, patterns: PatternFiles) -> Entry:
    position = read_position(record)
    for field, others in (("height", ()), ("frequency", ("frequency_low",)), ("power", POWERS)):
        if not any(map(record.given, (field, *others))):
            record.faults.append(f"has no {field}: fill it in")
    radiation = read_radiation(record, patterns)
    antenna = {"height": _length(record, "height")}
    antenna |= read_azimuth(record, position.grid_north_deg if position else 0.0)
    antenna |= read_downtilt(record, directional=radiation.directional)
    antenna |= {field: _length(record, field) for field in ("length", "width", "depth")}
    transmitter = {"frequency": _frequency(record)} | _power(record, radiation) | {"pattern": radiation.pattern}
    if radiation.directional:
        transmitter |= read_electrical_tilt(record)
    for field in ("duty", "time_on"):
        share = record.value(field, parse_fraction)
        transmitter[field] = share and f"{share * 100:.10g}%"
    if status := record.text("status"):
        transmitter["status"] = _STATUSES.get(plain(status))
        if not transmitter["status"]:
            record.assumptions.append(f"status {quoted(status)} is taken as on the air")
    return Entry(
        record.row.number,
        sheet,
        record.text("site"),
        record.text("antenna"),
        record.text("operator"),
        position,
        {key: value for key, value in antenna.items() if value is not None},
        {key: value for key, value in transmitter.items() if value is not None},
        tuple(dict.fromkeys(record.assumptions)),
        tuple(dict.fromkeys(record.faults + _shifted(record))),
    )


def _shifted(record: Record) -> list[str]:
    """In a CSV file, a stray delimiter moves every later value into the wrong column."""
    table, extra = record.layout.table, len(record.row.cells) - len(record.layout.header.cells)
    if table.delimiter is None or extra <= 0:
        return []
    return [f'has more cells than the header: put quotes round any value that holds a "{table.delimiter}"']


def _length(record: Record, field: str) -> str | None:
    """In feet where the table has feet."""
    metres = record.length_m(field)
    if metres is None or (metres == 0 and field != "height"):
        return None
    in_feet = metres != round(metres, 3) and abs(metres / FOOT_M - round(metres / FOOT_M, 2)) < 1e-9
    in_feet |= (record.unit(field) or "").lower() in ("ft", "feet")
    return f"{metres / FOOT_M:.12g} ft" if in_feet else f"{metres:.12g} m"


def _frequency(record: Record) -> str | None:
    bands = [record.value(field, parse_band) for field in ("frequency", "frequency_low", "frequency_high")]
    ends = [end for band in bands if band for end in band]
    return "-".join(dict.fromkeys(f"{end:.12g}" for end in (min(ends), max(ends)))) + " MHz" if ends else None


def _count(cell: str | float, *, bare_unit: str | None, decimal: str | None, name: str) -> float:
    count = parse_number(cell, decimal=decimal, name=name)
    if count < 1 or count % 1:
        raise InputError(f"count {quoted(cell)} must be a whole number, 1 or more")
    return count


def _power(record: Record, radiation: Radiation) -> dict[str, Any]:
    """Of a power, an ERP and an EIRP on one row, the one that radiates most."""
    loss_db = record.value("loss", parse_loss)
    powers = [
        Power(watts, kind, loss_db=loss_db or 0.0) for kind in POWERS if (watts := record.value(kind, parse_power))
    ]
    count = record.value("count", _count)
    if not record.given("count") and record.layout.has("count"):
        record.assumptions.append("no count, so it is taken as one transmitter")
    gain_dbi = radiation.gain_dbi
    has_own_gain = isinstance(radiation.pattern, str) or radiation.pattern.get("type") != "isotropic"
    if len(powers) > 1 and gain_dbi is None:
        powers = [power for power in powers if power.kind != "power"]
        record.assumptions.append(
            "the power is given in several ways and no gain is known, so the radiated one is taken"
        )
    elif len(powers) > 1:
        record.assumptions.append("the power is given in several ways, so the one that radiates most is taken")
    if not powers:
        return {}
    power = max(powers, key=lambda power: power.peak_eirp_w(gain_dbi or 0.0))
    if power.kind == "power" and gain_dbi is None and not has_own_gain and not record.given("gain"):
        record.faults.append("has a power but no gain: give the gain, a pattern file, or the ERP or EIRP")
    if power.kind != "power" and loss_db:
        record.assumptions.append("an ERP or EIRP already holds the loss, so the loss is not taken off")
    keys = {power.kind: f"{power.watts:.12g} W", "count": int(count) if count and count > 1 else None}
    return keys | {"loss": f"{loss_db:.10g} dB" if loss_db and power.kind == "power" else None}

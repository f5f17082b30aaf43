"""The rows of an inventory as entries: each a transmitter on an antenna, or the reasons why it is not one."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar, overload

from mpezone.readers.inventory.cells.lists import Lists, settle_decimal
from mpezone.readers.inventory.cells.mounting import MOUNTING_FIELDS, read_mounting
from mpezone.readers.inventory.cells.pointing import AZIMUTH_FIELDS, TILT_FIELDS, read_azimuth, read_tilts
from mpezone.readers.inventory.cells.position import POSITION_FIELDS, Position, PositionReader
from mpezone.readers.inventory.cells.power import POWER_FIELDS, read_band, read_power
from mpezone.readers.inventory.cells.radiation import RADIATION_FIELDS, Radiation, read_radiation
from mpezone.readers.inventory.cells.record import Conventions, Record
from mpezone.readers.inventory.columns.layout import Layout
from mpezone.readers.inventory.columns.meanings import is_blank
from mpezone.readers.inventory.pattern_files import PatternFiles
from mpezone.readers.tables.table import Cell

T = TypeVar("T")

_MOST_REMEMBERED = 20_000  # readings of each part of a row


class Signal(NamedTuple):
    """The site-file keys of one transmitter, and of the antenna that it feeds."""

    antenna: dict[str, Any]
    transmitter: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Entry:
    """One row.

    Attributes
    ----------
    row, sheet
        Where it stands. The sheet is named only where several are read.
    signals
        One, unless a cell lists several azimuths or frequencies. They are of no use if there are ``faults``.
    assumptions
        Clauses about the row. Warnings and doubts are among them, each with its prefix.
    """

    row: int
    sheet: str | None
    site: str | None
    antenna_id: str | None
    operator: str | None
    position: Position | None
    signals: tuple[Signal, ...]
    assumptions: tuple[str, ...]
    faults: tuple[str, ...]

    @property
    def label(self) -> str:
        """How messages name the row."""
        return f"row {self.row}" if self.sheet is None else f"{self.sheet} row {self.row}"


class _Part(Generic[T]):
    """Reads some values of a row. Rows repeat most of their cells, so each combination is read only once."""

    def __init__(self, conventions: Conventions, fields: Sequence[str], read: Callable[..., T]) -> None:
        self._conventions, self._fields, self._read = conventions, fields, read
        columns = [column for field in fields for column in conventions.layout.columns.get(field, ())]
        indices = [index for column in columns for index in (column.index, column.unit_index) if index is not None]
        self._own_cells: Callable[[list[Cell]], Any] = itemgetter(*indices) if indices else len
        self._known: dict[Any, tuple[T, list[str], list[str]]] = {}

    def read(self, cells: list[Cell], remarks: list[str], faults: list[str], *context: Any) -> T:
        """Return the values, and add what is to be said of them to ``remarks`` and ``faults``."""
        key = (self._own_cells(cells), context)
        known = self._known.get(key)
        if known is None:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            record = Record(self._conventions, cells, self._fields)
            known = self._known[key] = self._read(record, *context), record.remarks, record.faults
        remarks += known[1]
        faults += known[2]
        return known[0]


class SheetReader:
    """Reads the rows of one sheet, by their index from 0. ``title`` names it in entries."""

    def __init__(
        self, layout: Layout, title: str | None, units: str, patterns: PatternFiles, origin: tuple[float, float] | None
    ) -> None:
        self.layout, self._title, self._patterns = layout, title, patterns
        conventions = Conventions(layout, units, *settle_decimal(layout))
        self._lists = Lists(layout, conventions.decimal)
        self._site, self._antenna, self._operator = (
            _Part(conventions, [field], lambda record, field=field: record.text(field))
            for field in ("site", "antenna", "operator")
        )
        self._position = _Part(conventions, POSITION_FIELDS, PositionReader(conventions, origin).read)
        self._mounting = _Part(conventions, MOUNTING_FIELDS, read_mounting)
        self._azimuth = _Part(conventions, AZIMUTH_FIELDS, read_azimuth)
        self._radiation = _Part(conventions, RADIATION_FIELDS, self._read_radiation)
        self._tilts = _Part(conventions, TILT_FIELDS, read_tilts)
        self._power = _Part(conventions, POWER_FIELDS, read_power)
        self._power_indices = [column.index for column in layout.columns.get("power", ())]

    def site_names(self) -> Iterator[str | None]:
        """Yield each row's site name, without reading the rest of the row."""
        layout = self.layout
        cells: list[Cell] = [""] * layout.body.width
        index = layout.columns["site"][0].index if "site" in layout.columns else 0
        for cell in layout.body.column(index):
            cells[index] = cell
            yield self._site_name(cells, [])

    def position(self, index: int) -> Position | None:
        """Return a row's position, without reading the rest of the row."""
        return self._position.read(self.layout.body.cells(index), [], [])

    def entry(self, index: int) -> Entry:
        """Read a whole row."""
        layout = self.layout
        cells, number = layout.body.cells(index), layout.body.numbers[index]
        variants, remarks, faults = self._lists.variants(cells)
        site = self._site_name(cells, remarks)
        antenna_id, operator = (part.read(cells, remarks, faults) for part in (self._antenna, self._operator))
        position = self._position.read(cells, remarks, faults)
        signals = tuple([self._signal(variant, position, remarks, faults) for variant in variants])
        if number in layout.continued:
            remarks.append("no antenna, height or azimuth, so those of the row above are taken")
        if number in layout.sorter.too_long:  # a stray delimiter moves every later value into the wrong column
            remedy = f'put quotes round any value that holds a "{layout.sheet.delimiter}"'
            faults.append(f"has more cells than the header: {remedy}")
        said = tuple(dict.fromkeys(remarks)), tuple(dict.fromkeys(faults))
        return Entry(number, self._title, site, antenna_id, operator, position, signals, *said)

    def _site_name(self, cells: list[Cell], remarks: list[str]) -> str | None:
        name = self._site.read(cells, remarks, [])
        return name if name or "site" in self.layout.columns else self.layout.title_block.site

    def _signal(self, cells: list[Cell], position: Position | None, remarks: list[str], faults: list[str]) -> Signal:
        is_on_map = position is not None and position.xy_m is None
        has_power = not all(is_blank(cells[index]) for index in self._power_indices)
        mounting = self._mounting.read(cells, remarks, faults, is_on_map)
        keys, radiation = self._radiation.read(cells, remarks, faults, has_power)
        power = self._power.read(cells, remarks, faults, radiation)
        azimuth = self._azimuth.read(cells, remarks, faults, position.grid_north_deg if position else 0.0)
        tilts = self._tilts.read(cells, remarks, faults, radiation.is_directional, radiation.own_tilt_deg)
        antenna = {"height": mounting.get("height")} | azimuth | tilts.antenna | mounting
        transmitter = {"frequency": None} | power | keys | tilts.transmitter
        return Signal(antenna, {key: value for key, value in transmitter.items() if value is not None})

    def _read_radiation(self, record: Record, has_power: bool) -> tuple[dict[str, Any], Radiation]:
        band_mhz = read_band(record)
        keys, radiation = read_radiation(record, band_mhz, self._patterns, has_power)
        frequency = band_mhz and "-".join(dict.fromkeys(f"{end:.12g}" for end in band_mhz)) + " MHz"
        return {"frequency": frequency} | keys, radiation


class Entries(Sequence[Entry]):
    """The rows of some sheets. Each is read when it is asked for, and is not kept."""

    def __init__(self, sheets: Sequence[SheetReader] = ()) -> None:
        self._sheets = sheets
        self._starts = [0, *accumulate(len(sheet.layout.body) for sheet in sheets)]

    def __len__(self) -> int:
        return self._starts[-1]

    @overload
    def __getitem__(self, index: int) -> Entry: ...

    @overload
    def __getitem__(self, index: slice) -> list[Entry]: ...

    def __getitem__(self, index: int | slice) -> Entry | list[Entry]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        sheet, own_index = self._find(range(len(self))[index])
        return sheet.entry(own_index)

    def site_names(self) -> Iterator[str | None]:
        """Yield each row's site name."""
        for sheet in self._sheets:
            yield from sheet.site_names()

    def lat_lon(self, index: int) -> tuple[float, float] | None:
        """Return a row's latitude and longitude, if it has them."""
        sheet, own_index = self._find(index)
        position = sheet.position(own_index)
        return position.lat_lon if position else None

    def _find(self, index: int) -> tuple[SheetReader, int]:
        at = bisect_right(self._starts, index) - 1
        return self._sheets[at], index - self._starts[at]

"""Reading an inventory: which sheets hold transmitters, and what is to be said of the table as a whole."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from mpezone.errors import InputError, Problem
from mpezone.readers.files import Files
from mpezone.readers.inventory.columns.fields import FREQUENCIES, POWERS
from mpezone.readers.inventory.columns.headers import plain
from mpezone.readers.inventory.columns.layout import Layout, Top, check_layout, read_layout, read_top
from mpezone.readers.inventory.columns.title_block import remark_that_matters
from mpezone.readers.inventory.entries import Entries, SheetReader
from mpezone.readers.inventory.map_systems import coordinate_system
from mpezone.readers.inventory.mapping import Mapping
from mpezone.readers.inventory.pattern_files import PatternFiles
from mpezone.readers.inventory.remarks import DOUBT, quoted_list, row_ranges
from mpezone.readers.tables.formats import EMPTY, open_sheets
from mpezone.readers.tables.table import NUMBER_CELL, Sheet
from mpezone.units import quoted

_FEWEST_NUMBERS = 5  # in a row that could be a transmitter: two coordinates, a height, a frequency and a power
_MOST_LISTED_ROWS = 40


@dataclass(frozen=True)
class Inventory:
    """A table's entries, and the sentences about it as a whole, warnings and doubts each with its prefix."""

    name: str
    entries: Entries
    assumptions: tuple[str, ...]
    mapping_name: str

    def without_rows(self) -> "Inventory":
        """Return a copy that is small enough to send to another process."""
        return replace(self, entries=Entries())


def read_inventory(
    source: bytes | Path,
    name: str,
    *,
    mapping: Mapping | None = None,
    units: str = "m",
    files: Files | None = None,
    nearby: Files | None = None,
    origin: tuple[float, float] | None = None,
    check: Callable[[list[Layout]], None] | None = None,
) -> Inventory:
    """Read every sheet that has an inventory's header. Only a fault of the whole table raises InputError.

    Parameters
    ----------
    source, name
        The file's content or its path, and what messages call it. A CSV file on disk is read a block at a time.
    mapping
        How to read it. With none, a shipped mapping is used if it recognises the header.
    units
        Of bare lengths: "m" or "ft".
    files, nearby
        Where its pattern files are. ``nearby`` holds the same, but keeps no record of those only looked at.
    origin
        The latitude and longitude of the site that names the table, if known.
    check
        May refuse the table before any time goes into its values.
    """
    mapping = mapping or Mapping()
    if mapping.crs:
        coordinate_system(mapping.crs)
    with open_sheets(source, name) as sheets:
        chosen, others = choose_sheets(sheets, mapping, name)
        layouts = [read_layout(top, units) for top in chosen]
    for layout in layouts:
        check_layout(layout)
    if check:
        check(layouts)
    patterns = PatternFiles(files, name, nearby)
    titles = [layout.sheet.title if len(layouts) > 1 else None for layout in layouts]
    entries = Entries([SheetReader(*each, units, patterns, origin) for each in zip(layouts, titles, strict=True)])
    if not entries:
        raise InputError(Problem("has a header but no rows: add one row for each transmitter", file=name))
    remarks = list(_sheet_remarks(chosen, others))
    for layout, title in zip(layouts, titles, strict=True):
        remarks += [*layout.mapping.assumptions, *_column_remarks(layout), *_row_remarks(layout, title)]
    return Inventory(name, entries, tuple(dict.fromkeys(remarks)), layouts[0].mapping.name)


def choose_sheets(sheets: list[Sheet], mapping: Mapping, name: str) -> tuple[list[Top], list[Top]]:
    """Return the sheets that hold transmitters, and the others that hold anything."""
    if mapping.sheet and sheets and sheets[0].title:
        titles = quoted_list(sheet.title or "" for sheet in sheets)
        sheets = [sheet for sheet in sheets if plain(sheet.title or "") == plain(mapping.sheet)]
        if not sheets:
            raise InputError(Problem(f"has no sheet {quoted(mapping.sheet)}: choose from {titles}", file=name))
    tops = [top for sheet in sheets if (top := read_top(sheet, mapping)).rows]
    if not tops:
        raise InputError(Problem(EMPTY, file=name))
    headed = [top for top in tops if top.header_at is not None]
    # A sheet that lists powers holds transmitters, and must be read. Any other may be a legend or a list of sites.
    has_default = any(field in POWERS and source.default is not None for field, source in mapping.columns.items())
    chosen = [top for top in headed if has_default or top.columns.keys() & set(POWERS)] or headed[:1]
    if not chosen:
        seen = quoted_list(max(tops[0].rows[:10], key=lambda row: len(row.cells)).texts, 12)
        usual = '"Latitude", "Longitude", "Height (m)", "Frequency (MHz)" and "Power (W)"'
        cause = f"has no header that is recognised: use names such as {usual}, or a mapping file. It has {seen}"
        raise InputError(Problem(cause, file=name))
    return chosen, [top for top in tops if not any(top is each for each in chosen)]


def _sheet_remarks(chosen: list[Top], others: list[Top]) -> Iterator[str]:
    if len(chosen) > 1:
        yield f"Inventory sheets {_titles(chosen)} are all read, and their transmitters summed."
    passed = [top for top in others if not chosen[0].mapping.ignores(top.sheet.title or "")]
    if doubtful := [top for top in passed if _may_hold_transmitters(top)]:
        yield (
            f"{DOUBT}Inventory sheets {_titles(doubtful)} have no power column and are not read, but may hold "
            'transmitters: give them one, or list them under "ignore" in a mapping file.'
        )
    if harmless := [top for top in passed if not _may_hold_transmitters(top)]:
        yield f"Inventory sheets that list no transmitters, and are not read: {_titles(harmless)}."
    if code_page := chosen[0].sheet.code_page:
        yield f"Inventory text is not UTF-8, and its code page is taken as {code_page}. Names may come out wrong."


def _titles(tops: list[Top]) -> str:
    return quoted_list(top.sheet.title or "" for top in tops)


def _may_hold_transmitters(top: Top) -> bool:
    if top.header_at is not None:
        return bool(top.columns.keys() & set(FREQUENCIES)) and top.header_at + 1 < len(top.rows)
    return any(sum(bool(NUMBER_CELL.fullmatch(text)) for text in row.texts) >= _FEWEST_NUMBERS for row in top.rows)


def _column_remarks(layout: Layout) -> Iterator[str]:
    unknown, harmless = (
        list(dict.fromkeys(layout.header_of(index) for index, why in layout.unread.items() if why == kind))
        for kind in ("unknown", "harmless")
    )
    if unknown:
        yield (
            f"{DOUBT}Inventory columns that are not understood, and could raise a level or move a zone: "
            f"{quoted_list(unknown)}. Say what each holds, or ignore it, in the app or in a mapping file."
        )
    if harmless:
        yield f"Inventory columns that have no bearing on exposure, and are not read: {quoted_list(harmless)}."


def _row_remarks(layout: Layout, title: str | None) -> Iterator[str]:
    remarks = layout.sorter.remarks
    if remarks:
        rows = row_ranges((title, row.number) for row in remarks[:_MOST_LISTED_ROWS])
        more = " and more" if len(remarks) > _MOST_LISTED_ROWS else ""
        yield f"Inventory {rows}{more}: taken as remarks or totals, not transmitters."
    if layout.sorter.skipped:
        yield f"Inventory rows that the mapping skips, as holding no transmitter: {layout.sorter.skipped:,}."
    if found := remark_that_matters([*layout.titles, *remarks]):
        yield (
            f"{DOUBT}Inventory {row_ranges([(title, found[0])])} says {quoted(found[1])}, which is not applied: "
            "correct the values or their headers, and delete the remark."
        )

"""The dialogs that add an antenna, a transmitter, a shape or a place. Each stays open until its values are sound."""

from collections.abc import Sequence
from typing import Any

import shapely
import streamlit as st

from mpezone.errors import InputError
from mpezone.site.model import Position, Site, Surface
from mpezone.units import parse_angle, parse_length
from mpezone.web.editing import items
from mpezone.web.editing.columns import PATTERN_FIELDS
from mpezone.web.editing.document import Document, KeyPath, as_list, rows, value_at, with_item, written_position
from mpezone.web.editing.draft import Draft
from mpezone.web.editing.tables import EditorTable, item_tables, place_table
from mpezone.web.state import session
from mpezone.web.widgets.fields import input_for, row_faults, show_faults, transmitter_columns, without_subject
from mpezone.web.widgets.markup import plain
from mpezone.writers.maps.scene import short_length
from mpezone.writers.text.phrases import unit_m

_SHAPES = {"buildings": "Building", "surfaces": "Open roof or platform"}
_FIRST_NAMES = {"buildings": "Building 1", "surfaces": "Roof 1", "walls": "Wall 1"}


class _Form:
    """Fields that fill a new row of a table, through that table's columns."""

    def __init__(self, table: EditorTable) -> None:
        self._table, self._texts, self._beside = table, dict[str, str](), dict[str, Any]()

    def line(self, *keys: str, starts: dict[str, str] | None = None, width: int = 4) -> None:
        """Draw some fields side by side. ``starts`` has the text that some of them begin with."""
        for holder, key in zip(st.columns(width), keys, strict=False):
            with holder:
                self.field(key, (starts or {}).get(key, ""))

    def field(self, key: str, start: str = "") -> str:
        """Draw one field, and return what is in it."""
        column, widget = self._table.column(key), f"new_{self._table.key}_{key}"

        def link(value: str) -> dict[str, Any]:
            st.session_state.setdefault(widget, value)
            return {"key": widget}

        self._texts[key] = input_for(column, "Name" if key in ("id", "name") else None, start, link)
        self._beside[column.title] = st.empty()
        return self._texts[key]

    def fill(self, document: Document, row: KeyPath) -> Document:
        """Return the document with what was entered written into a row."""
        for column in self._table.columns:
            if self._texts.get(column.key) or (column.key == "power" and "power" in self._texts):
                document = column.write(document, row, self._texts[column.key])
        return document

    def complain(self, draft: Draft, row: KeyPath) -> None:
        """Show the row's errors, each beside its field."""
        faults = row_faults(self._table, draft, row)
        for title in dict.fromkeys(title for title, _ in faults):
            with self._beside[title] if title in self._beside else st.container():
                show_faults(without_subject(problem) for each, problem in faults if each == title)


def _add(document: Document, *parts: tuple[_Form, KeyPath], three_sectors: bool = False) -> None:
    """Fill the new rows from their forms. If they are sound, commit them and close the dialog."""
    for form, row in parts:
        document = form.fill(document, row)
    draft, first = session.current().edited(document), parts[0][1]
    if not draft.problems_at(first):
        session.commit(draft.edited(items.with_three_sectors(draft.document, first)) if three_sectors else draft)
        session.select(first[:2])
        st.rerun()
    for form, row in parts:
        form.complain(draft, row)


def _surfaces_under(site: Site, shape: shapely.Geometry) -> list[Surface]:
    """Return the surfaces that a shape lies on, the highest first and the ground last."""
    under = [each for each in site.surfaces if each.outline is None or each.outline.buffer(0.05).covers(shape)]
    return sorted(under, key=lambda surface: (surface.outline is None, -surface.height_m))


def _say_what_it_stands_on(under: Surface, units: str) -> None:
    if under.outline is not None:
        height = short_length(under.height_m, units)
        st.caption(f"It stands on {plain(under.name)}, which is {height} high. Give heights above the ground.")


@st.dialog("Add an antenna", width="medium")
def add_antenna(site: Site, position_m: Position) -> None:
    """Ask for an antenna and its first transmitter."""
    document, form = session.current().document, _Form(item_tables(site)["antennas"])
    _say_what_it_stands_on(_surfaces_under(site, shapely.Point(position_m))[0], site.units)
    form.line("id", "operator", "height", "azimuth", starts={"id": items.free_name(document, "antennas", "A1")})
    form.line("length", "downtilt")
    transmitter = _transmitter_form(site.units, "sector")
    three_sectors = st.checkbox("Three sectors: two more like it, at 120° and 240° from it")
    if st.button("Add antenna", type="primary"):
        row: KeyPath = ("antennas", len(rows(document, "antennas")))
        antenna = {"id": "", "position": written_position(document, position_m), "transmitters": [{}]}
        parts = (form, row), (transmitter, (*row, "transmitters", 0))
        _add(with_item(document, ("antennas",), antenna), *parts, three_sectors=three_sectors)


@st.dialog("Add a transmitter", width="medium")
def add_transmitter(antenna: KeyPath, units: str) -> None:
    """Ask for one more transmitter on an antenna."""
    document, holder = session.current().document, (*antenna, "transmitters")
    inherits = value_at(document, (*antenna, "pattern")) is not None
    form = _transmitter_form(units, "" if inherits else "sector")
    if inherits:
        st.caption("With no pattern of its own, it has the antenna's.")
    if st.button("Add transmitter", type="primary"):
        _add(with_item(document, holder, {}), (form, (*holder, len(as_list(value_at(document, holder))))))


def _transmitter_form(units: str, pattern: str) -> _Form:
    form = _Form(transmitter_columns(units))
    form.line("frequency", "power", "kind", "count", starts={"kind": "TX power"})
    first, *others = st.columns(4)
    with first:
        pattern = form.field("pattern", pattern)
    for holder, key in zip(others, PATTERN_FIELDS.get(pattern, ()), strict=False):
        with holder:
            form.field(key)
    if pattern == "steered":
        form.line("tdd", "power_reduction")
    return form


@st.dialog("Add it to the site")
def add_shape(site: Site, key: str, corners_m: Sequence[Position]) -> None:
    """Ask for the rest of a building, a surface or a wall that was drawn. ``key`` names its list."""
    form = _shape_form(site, key, shapely.MultiPoint(corners_m))
    if st.button(f"Add {items.KINDS[key].noun}", type="primary"):
        _add_shape(form, key, corners_m)


@st.dialog("Add a rectangle")
def add_rectangle(site: Site, centre_m: Position) -> None:
    """Ask for a building or a surface by its dimensions."""
    key = st.radio("It is a", list(_SHAPES), format_func=_SHAPES.__getitem__, horizontal=True)
    first, second, third = st.columns(3)
    width = first.text_input(f"Width ({site.units})", help="From west to east, before it is turned.")
    depth = second.text_input(f"Depth ({site.units})", help="From south to north, before it is turned.")
    turn = third.text_input("Turned by (°)", placeholder="0", help="Clockwise.")
    beside = st.container()
    form = _shape_form(site, key, shapely.Point(centre_m))
    if st.button(f"Add {items.KINDS[key].noun}", type="primary"):
        try:
            width_m = parse_length(width, bare_unit=site.units, name="Width")
            depth_m = parse_length(depth, bare_unit=site.units, name="Depth")
            rectangle = items.Rectangle(centre_m, width_m, depth_m, parse_angle(turn or 0, name="The turn"))
        except InputError as error:
            with beside:
                show_faults(error.problems)
        else:
            _add_shape(form, key, rectangle.corners_m)


def _shape_form(site: Site, key: str, shape: shapely.Geometry) -> _Form:
    form, under = _Form(item_tables(site)[key]), _surfaces_under(site, shape)[0]
    starts = {"name": items.free_name(session.current().document, key, _FIRST_NAMES[key])}
    if under.outline is not None:
        starts["base"] = f"{round(under.height_m / unit_m(site.units), 3):g}"
    _say_what_it_stands_on(under, site.units)
    form.line("name", "top" if key == "walls" else "height", starts=starts, width=2)
    lines = {"buildings": ("access", "base"), "surfaces": ("access", "material"), "walls": ("base", "material")}
    form.line(*lines[key], starts=starts, width=2)
    if key == "buildings":
        form.line("floors", "roof_loss", width=2)
    return form


def _add_shape(form: _Form, key: str, corners_m: Sequence[Position]) -> None:
    document = session.current().document
    entry = {"name": "", items.KINDS[key].points: [written_position(document, corner) for corner in corners_m]}
    _add(with_item(document, (key,), entry), (form, (key, len(rows(document, key)))))


@st.dialog("Mark a door or other place")
def add_place(site: Site, position_m: Position) -> None:
    """Ask for a named place."""
    document = session.current().document
    surfaces = [each.name for each in _surfaces_under(site, shapely.Point(position_m))]
    form = _Form(place_table(surfaces, site.units))
    starts = {"name": items.free_name(document, "places", "Door 1"), "surface": surfaces[0]}
    form.line("name", "surface", starts=starts, width=2)
    if st.button("Add place", type="primary"):
        place = {"name": "", "position": written_position(document, position_m)}
        _add(with_item(document, ("places",), place), (form, ("places", len(rows(document, "places")))))

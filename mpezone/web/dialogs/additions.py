"""The dialogs that add an antenna, a transmitter, a roof or a place. Each stays open until its values are sound."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import shapely
import streamlit as st

from mpezone.errors import Problem
from mpezone.site.model import Position, Site, Surface
from mpezone.web.editing.columns import PATTERN_TYPES, POWER_KINDS
from mpezone.web.editing.document import (
    KeyPath,
    as_list,
    first_free,
    names,
    rows,
    value_at,
    with_item,
    written_position,
)
from mpezone.web.editing.draft import Draft
from mpezone.web.editing.tables import (
    ACCESS,
    ACCESS_HELP,
    HEIGHT_HELP,
    POWER_HELP,
    EditorTable,
    antenna_table,
    place_table,
    surface_table,
    transmitter_table,
)
from mpezone.web.editing.uploads import pattern_files
from mpezone.web.state import session
from mpezone.web.widgets.fields import show_faults
from mpezone.web.widgets.markup import plain
from mpezone.writers.maps.scene import short_length

_TYPES = {
    "sector": "Sector panel",
    "omni": "Omnidirectional",
    "dipole": "Half-wave dipole",
    "yagi": "Yagi",
    "dish": "Dish",
    "isotropic": "Unknown: full gain in every direction",
}


class _Form:
    """Fields that fill a new row of a table, through that table's columns."""

    def __init__(self, table: EditorTable) -> None:
        self._table, self._texts, self._beside = table, dict[str, str](), dict[str, Any]()

    def text(self, holder: Any, title: str, value: str = "", *, label: str | None = None, **options: Any) -> None:
        self._keep(holder, title, holder.text_input(label or title, value, **options))

    def choice(self, holder: Any, title: str, choices: Sequence[str], **options: Any) -> str:
        chosen: str = holder.selectbox(title, choices, **options)
        self._keep(holder, title, chosen)
        return chosen

    def _keep(self, holder: Any, title: str, text: str) -> None:
        self._texts[title], self._beside[title] = text, holder.empty()

    def fill(self, document: dict[str, Any], row: KeyPath) -> dict[str, Any]:
        for column in self._table.columns:
            if self._texts.get(column.title) or (column.title in self._texts and column.key == "power"):
                document = column.write(document, row, self._texts[column.title])
        return document

    def complain(self, draft: Draft, row: KeyPath) -> None:
        """Show the row's faults, each beside its field."""
        index = rows(draft.document, self._table.key).index(row)
        faults = [
            (title, problem) for at, title, problem in self._table.faults(draft.document, draft.problems) if at == index
        ]
        for title in dict.fromkeys(title for title, _ in faults):
            with self._beside[title] if title in self._beside else st.container():
                show_faults(_without_subject(problem) for each, problem in faults if each == title)


def _without_subject(problem: Problem) -> Problem:
    """Beside its field, a message need not say which antenna it is about, nor how a site file spells the key."""
    message = re.sub(r"^(antenna|transmitter|surface|place) [^:]*: ", "", problem.message)
    return replace(problem, message=re.sub(r'such as "\w+: ', 'such as "', message))


def _add(document: dict[str, Any], *parts: tuple[_Form, KeyPath]) -> None:
    for form, row in parts:
        document = form.fill(document, row)
    draft = session.current().edited(document)
    if not draft.problems_at(parts[0][1]):
        session.commit(draft)
        st.rerun()
    for form, row in parts:
        form.complain(draft, row)


def surfaces_at(site: Site, position_m: Position) -> list[Surface]:
    """The surfaces at a position, highest first. The ground is among them."""
    point = shapely.Point(position_m)
    under = [surface for surface in site.surfaces if surface.outline is None or surface.outline.intersects(point)]
    return sorted(under, key=lambda surface: (surface.outline is None, -surface.height_m))


@st.dialog("Add an antenna", width="medium")
def add_antenna(site: Site, position_m: Position) -> None:
    document, units = session.current().document, site.units
    form, (first, second, third, fourth) = _Form(antenna_table(units)), st.columns(4)
    name = first_free((f"A{number}" for number in itertools.count(1)), names(document, "antennas"))
    form.text(first, "Antenna", name, label="Name")
    form.text(second, "Operator")
    form.text(third, f"Height ({units})", label=f"Height above ground ({units})", help=HEIGHT_HELP)
    form.text(fourth, "Azimuth", label="Azimuth (° from north)", placeholder="any", help="Clockwise from true north.")
    if (under := surfaces_at(site, position_m)[0]).outline is not None:
        st.caption(
            f"It stands on {plain(under.name)}, which is {short_length(under.height_m, units)} above the ground."
        )
    first, second, *_ = st.columns(4)
    form.text(first, f"Length ({units})", placeholder="optional", help="From the top of its case to the bottom.")
    form.text(second, "Downtilt", label="Mechanical downtilt (°)", placeholder="0")
    transmitter = _transmitter_form(units)
    if st.button("Add antenna", type="primary"):
        row: KeyPath = ("antennas", len(rows(document, "antennas")))
        antenna = {"id": "", "position": written_position(document, position_m), "transmitters": [{}]}
        _add(with_item(document, ("antennas",), antenna), (form, row), (transmitter, (*row, "transmitters", 0)))


@st.dialog("Add a transmitter", width="medium")
def add_transmitter(units: str) -> None:
    document = session.current().document
    ids = names(document, "antennas")
    index = st.selectbox("On antenna", range(len(ids)), format_func=ids.__getitem__)
    holder: KeyPath = ("antennas", index, "transmitters")
    form = _transmitter_form(units, inherits=value_at(document, ("antennas", index, "pattern")) is not None)
    if st.button("Add transmitter", type="primary"):
        _add(with_item(document, holder, {}), (form, (*holder, len(as_list(value_at(document, holder))))))


def _transmitter_form(units: str, *, inherits: bool = False) -> _Form:
    draft = session.current()
    files = session.remember((draft, "patterns"), lambda: pattern_files(draft))
    form, (first, second, third, fourth) = _Form(transmitter_table(files, units)), st.columns(4)
    form.text(first, "Frequency", placeholder="e.g. 1930 MHz", help="With its unit. A band is written 746-757 MHz.")
    form.text(second, "Power", placeholder="e.g. 40 W", help="Of one carrier, with its unit: W, kW or dBm.")
    form.choice(third, "Power is", list(POWER_KINDS.values()), help=POWER_HELP)
    form.text(fourth, "Count", label="Carriers", placeholder="1")
    first, second, third, fourth = st.columns(4)
    titles = {"": "The antenna's"} | _TYPES
    choices = [*[""] * inherits, *files, *sorted(PATTERN_TYPES, key=list(_TYPES).index)]
    kind = form.choice(first, "Pattern", choices, format_func=lambda name: titles.get(name, name))
    if kind in PATTERN_TYPES and kind != "dipole":
        form.text(second, "Gain", placeholder="e.g. 17 dBi", help="From the datasheet, in dBi or dBd.")
    if kind in ("sector", "yagi"):
        form.text(third, "H beamwidth", label="Horizontal beamwidth (°)")
    if kind == "dish":
        form.text(third, f"Dish diameter ({units})")
    if kind in ("sector", "yagi", "omni"):
        form.text(fourth if kind != "omni" else third, "V beamwidth", label="Vertical beamwidth (°)")
    return form


@st.dialog("Add a roof")
def add_roof(site: Site, corners_m: list[Position]) -> None:
    document, form = session.current().document, _Form(surface_table(site.units))
    name = first_free((f"Roof {number}" for number in itertools.count(1)), [each.name for each in site.surfaces])
    form.text(st, "Surface", name, label="Name")
    form.text(st, f"Height ({site.units})", label=f"Height above ground ({site.units})")
    form.choice(st, "Access", ACCESS, help=ACCESS_HELP)
    if st.button("Add roof", type="primary"):
        surface = {"name": "", "outline": [written_position(document, corner) for corner in corners_m]}
        _add(with_item(document, ("surfaces",), surface), (form, ("surfaces", len(rows(document, "surfaces")))))


@st.dialog("Mark a door or other place")
def add_place(site: Site, position_m: Position) -> None:
    document, surfaces = session.current().document, [each.name for each in surfaces_at(site, position_m)]
    form = _Form(place_table(surfaces, site.units))
    name = first_free((f"Door {number}" for number in itertools.count(1)), names(document, "places"))
    form.text(st, "Place", name, label="Name", help="A door, hatch, ladder, gate or stair gets a sign.")
    form.choice(st, "Surface", surfaces)
    if st.button("Add place", type="primary"):
        place = {"name": "", "position": written_position(document, position_m)}
        _add(with_item(document, ("places",), place), (form, ("places", len(rows(document, "places")))))

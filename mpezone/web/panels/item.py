"""The tab that edits the antenna or shape that is selected on the map."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mpezone.assess.result import Result
from mpezone.errors import InputError
from mpezone.site.model import Site
from mpezone.units import parse_angle, parse_length
from mpezone.web.dialogs import additions
from mpezone.web.editing import items
from mpezone.web.editing.columns import PATTERN_FIELDS
from mpezone.web.editing.document import KeyPath, rows
from mpezone.web.editing.tables import EditorTable, item_tables
from mpezone.web.panels import changes
from mpezone.web.state import actions, session
from mpezone.web.widgets.fields import (
    cell_field,
    linked_widget,
    row_faults,
    show_faults,
    transmitter_columns,
    without_subject,
)
from mpezone.web.widgets.markup import plain
from mpezone.writers.text.phrases import unit_m

# The fields of each kind of item, line by line.
_LINES = {
    "antennas": (("id", "operator", "height"), ("azimuth", "downtilt", "length"), ("east", "north", "width")),
    "buildings": (
        ("name", "height"), ("access", "floors", "base"), ("roof_loss", "wall_loss"), ("material", "roof_material"),
    ),
    "surfaces": (("name", "height"), ("access", "material")),
    "walls": (("name", "material"), ("base", "top")),
    "barriers": (("name",), ("surface", "tier")),
    "places": (("name", "surface"), ("east", "north"), ("height", "attenuation")),
}  # fmt: skip
_TRANSMITTER_LINES = (("electrical_tilt", "loss", "status"), ("tdd", "power_reduction", "duty"))
_SIDES = {"width_m": "Width", "depth_m": "Depth"}


def render(site: Site, result: Result | None) -> None:
    """Draw the tab."""
    document, row = session.current().document, session.selected()
    titles = {each: items.title_of(document, each) for each in items.items_of(document)}
    link = linked_widget("selected_item", row if row in titles else None, session.select)
    st.selectbox(
        "Selected item", list(titles), None, titles.__getitem__,
        placeholder="Click an antenna or an outline, or choose one here", label_visibility="collapsed", **link,
    )  # fmt: skip
    if row is None or row not in titles:
        return
    kind = str(row[0])
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Duplicate", on_click=actions.duplicate, args=(row,), key="duplicate")
        st.button("Delete", on_click=actions.delete, args=(row,), key="delete")
        if kind == "antennas":
            tip = "Adds two copies on the same mount, at 120° and 240° from it."
            st.button("Make three sectors", on_click=actions.make_three_sectors, args=(row,), help=tip)
        elif kind == "surfaces":
            tip = "People inside it are then judged too."
            st.button("Make it a building", on_click=actions.make_building, args=(row,), help=tip)

    table = item_tables(site)[kind]
    corners = () if items.kind_of(row).least_points == 1 else ((items.kind_of(row).points,),)
    _fields(table, row, (*_LINES[kind], *corners))
    if items.kind_of(row).is_area:
        _rectangle(row, site.units)
    if kind == "antennas":
        _transmitters(row, site.units)
        if result:
            changes.headroom(result, items.name_of(document, row))


def _fields(table: EditorTable, row: KeyPath, lines: tuple[tuple[str, ...], ...]) -> None:
    """Draw a row's fields, and then the errors that belong to none of them."""
    for keys in filter(None, lines):
        for holder, key in zip(st.columns(len(keys), gap="xsmall"), keys, strict=True):
            with holder:
                cell_field(table, row, key)
    shown = {table.column(key).title for keys in lines for key in keys}
    show_faults(
        without_subject(each) for title, each in row_faults(table, session.current(), row) if title not in shown
    )


def _transmitters(antenna: KeyPath, units: str) -> None:
    draft, table = session.current(), transmitter_columns(units)
    own = [row for row in rows(draft.document, "transmitters") if row[:2] == antenna]
    for number, row in enumerate(own, 1):
        frequency, power = (table.column(key).show(draft.document, row) for key in ("frequency", "power"))
        pattern = table.column("pattern").show(draft.document, row)
        lines = (("frequency", "power"), ("kind", "count"), ("pattern",), PATTERN_FIELDS.get(pattern, ("gain",)))
        is_open = len(own) == 1 or bool(draft.problems_at(row))
        with st.expander(plain(f"Transmitter {number}: {frequency}, {power}"), is_open, key=f"fold_{row[1]}_{number}"):
            _fields(table, row, (*lines, *_TRANSMITTER_LINES))
            if len(own) > 1:
                st.button("Remove it", key=f"remove_transmitter_{number}", on_click=session.set_value, args=(row, None))
    if st.button("Add a transmitter", icon=":material/add:"):
        additions.add_transmitter(antenna, units)


def _rectangle(row: KeyPath, units: str) -> None:
    """Offer the sides of an outline that is a rectangle."""
    rectangle = items.rectangle_of(items.points_of(session.current().document, row))
    if rectangle is None:
        return
    values = {f"{title} ({units})": (key, getattr(rectangle, key) / unit_m(units)) for key, title in _SIDES.items()}
    values["Turned by (°)"] = "rotation_deg", rectangle.rotation_deg
    for holder, (label, (key, value)) in zip(st.columns(3, gap="xsmall"), values.items(), strict=True):
        change = partial(_reshape, row, key, units)
        holder.text_input(label, **linked_widget(f"rectangle_{key}", f"{round(value, 2):g}", change))


def _reshape(row: KeyPath, key: str, units: str, text: str) -> None:
    document = session.current().document
    try:
        value = parse_length(text, bare_unit=units, name=_SIDES[key]) if key in _SIDES else parse_angle(text)
    except InputError as error:
        session.tell([str(error)])
        return
    if rectangle := items.rectangle_of(items.points_of(document, row)):
        actions.commit_document(items.with_points(document, row, replace(rectangle, **{key: value}).corners_m))  # type: ignore[arg-type]

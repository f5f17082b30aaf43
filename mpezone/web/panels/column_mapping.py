"""A table's columns, each with a few values and what it is taken as, to be changed or ignored."""

from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from mpezone.errors import InputError
from mpezone.readers.inventory.columns.fields import FIELDS
from mpezone.readers.inventory.columns.listing import ListedColumn, with_meaning
from mpezone.readers.inventory.mapping import CHOICES, Mapping
from mpezone.web.editing.mapping_edits import mapping_file, mapping_name, table_columns, with_mapping
from mpezone.web.state import session
from mpezone.web.widgets.downloads import download_button
from mpezone.web.widgets.fields import linked_widget, show_faults
from mpezone.writers.text.phrases import shortened

_NOT_READ = {"unknown": "Not understood: choose", "harmless": "No bearing on exposure", "ignored": "Ignore"}
# The spelling that is offered for each unit. The readers know more.
_UNITS = ("m", "ft", "cm", "mm", "km", "in", "deg", "rad", "MHz", "GHz", "kHz", "Hz", "W", "kW", "mW", "dBm", "dBW")
_UNITS_BY_KEY = {unit.lower(): unit for unit in (*_UNITS, "dBi", "dBd", "dB", "%")}
_SETTINGS = {
    "power_per": "The power is that of one",
    "tilt_sign": "A positive tilt points",
    "azimuth_from": "Azimuths count from",
    "x_points": "The column X runs",
    "decimal": "The decimal mark is",
}


def render() -> None:
    """Draw the columns of the current site's table. The doubtful ones come first."""
    draft = session.current()
    try:
        columns, mapping = table_columns(draft)
    except InputError as error:
        show_faults(error.problems)
        return
    with st.container(key="columns", gap="xsmall"):
        for column in sorted(columns, key=lambda column: column.use != "unknown"):
            _column(column)
    with st.expander("How the table is meant"):
        for key, label in _SETTINGS.items():
            link = linked_widget(f"mapping_{key}", getattr(mapping, key) or "", partial(_set, key))
            st.selectbox(label, ["", *CHOICES[key]], format_func=lambda each: each or "Not stated", **link)
        link = linked_widget("mapping_crs", mapping.crs or "", partial(_set, "crs"))
        st.text_input("The coordinate system of x and y", placeholder="such as EPSG:27700", **link)
    label, name = "Download the mapping for the command line", mapping_name(draft)
    download_button(label, partial(mapping_file, mapping), name, "application/yaml", "download_mapping")


def _column(column: ListedColumn) -> None:
    about, meaning, unit = st.columns([4, 5, 2.4], vertical_alignment="center", gap="xsmall")
    samples = ", ".join(shortened(text, 22) for text in column.samples)
    about.html(f'<div class="column {column.use}"><b>{escape(column.header)}</b><small>{escape(samples)}</small></div>')

    shown = column.field if column.use == "read" else column.use
    titles = {"ignored": _NOT_READ["ignored"]} | {name: field.label for name, field in FIELDS.items()}
    if column.use == "units" and column.field:
        titles = {"units": f"Unit of: {FIELDS[column.field].label}"} | titles
    elif column.use in _NOT_READ:
        titles = {column.use: _NOT_READ[column.use]} | titles
    link = linked_widget(f"meaning_{column.header}", shown, partial(_set_meaning, column.header))
    label = f"Meaning of {column.header}"
    meaning.selectbox(label, list(titles), format_func=titles.__getitem__, label_visibility="collapsed", **link)

    if column.use == "read" and column.field and FIELDS[column.field].units:
        given = _UNITS_BY_KEY.get((column.unit or "").lower(), column.unit or "")
        offered = [_UNITS_BY_KEY[each] for each in FIELDS[column.field].units if each in _UNITS_BY_KEY]
        link = linked_widget(f"unit_{column.header}", given, partial(_set_meaning, column.header, column.field))
        options, label = list(dict.fromkeys([given, *offered])), f"Unit of {column.header}"
        bare = "degrees" if "deg" in FIELDS[column.field].units else "no unit"
        unit.selectbox(label, options, format_func=lambda each: each or bare, label_visibility="collapsed", **link)


def _set_meaning(header: str, field: str, unit: str | None = None) -> None:
    if field == "ignored" or field in FIELDS:
        _commit(with_meaning(_mapping(), header, field if field in FIELDS else None, unit or None))


def _set(key: str, value: str) -> None:
    _commit(replace(_mapping(), **{key: value.strip() or None}))  # type: ignore[arg-type]


def _mapping() -> Mapping:
    return table_columns(session.current())[1]


def _commit(mapping: Mapping) -> None:
    session.commit(with_mapping(session.current(), mapping))

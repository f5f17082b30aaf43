"""The tab that edits antennas and transmitters."""

import itertools

import streamlit as st

from mpezone.site.model import Site
from mpezone.web.dialogs import additions
from mpezone.web.editing.document import as_list, first_free, names, rows, value_at, with_item, with_value
from mpezone.web.editing.tables import antenna_table, transmitter_table
from mpezone.web.editing.uploads import pattern_files
from mpezone.web.state import session
from mpezone.web.widgets.markup import show_heading
from mpezone.web.widgets.table_editor import edit_table


def render(site: Site) -> None:
    draft = session.current()
    ids = names(draft.document, "antennas")
    if "inventory" in draft.document:
        st.info("The spreadsheet's rows appear here once all of them can be read. Its faults are under Result.")
    if ids:
        st.caption("Double-click a cell to change it. The map follows at once. More columns lie to the right.")
        show_heading("Transmitters")
        edit_table(transmitter_table(session.remember((draft, "patterns"), lambda: pattern_files(draft)), site.units))
        if st.button("Add a transmitter", icon=":material/add:"):
            additions.add_transmitter(site.units)
        show_heading("Antennas")
        edit_table(antenna_table(site.units))
    else:
        st.caption("There are no antennas yet. Use Place antenna on the map, or Add files for a spreadsheet.")
    with st.container(horizontal=True):
        if st.button("Add an antenna", icon=":material/add:"):
            additions.add_antenna(site, (0.0, 0.0))
        if ids:
            with st.popover("Copy an antenna", icon=":material/content_copy:"):
                index = st.selectbox("Antenna to copy", range(len(ids)), format_func=ids.__getitem__)
                st.button("Copy", on_click=_copy, args=(index,))


def _copy(index: int) -> None:
    document = session.current().document
    antenna, ids = value_at(document, rows(document, "antennas")[index]), names(document, "antennas")
    antenna = with_value(
        antenna, ("id",), first_free((f"{ids[index]} ({number})" for number in itertools.count(2)), ids)
    )
    antenna["transmitters"] = [with_value(each, ("id",), None) for each in as_list(antenna.get("transmitters"))]
    session.commit(session.current().edited(with_item(document, ("antennas",), antenna)))

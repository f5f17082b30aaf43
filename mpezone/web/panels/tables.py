"""The tab that edits everything on the site as tables."""

import streamlit as st

from mpezone.site.model import Site
from mpezone.web.dialogs import additions
from mpezone.web.editing.document import rows
from mpezone.web.editing.tables import item_tables
from mpezone.web.state import session
from mpezone.web.widgets.fields import transmitter_columns
from mpezone.web.widgets.markup import show_heading
from mpezone.web.widgets.table_editor import edit_table

_TITLES = {"surfaces": "Open roofs and platforms", "places": "Doors and other places"}


def render(site: Site) -> None:
    """Draw the tab."""
    document = session.current().document
    if "inventory" in document:
        st.info("The spreadsheet's rows appear here once all of them can be read. Its errors are under Result.")
    st.caption("Double-click a cell to change it. The map follows at once. More columns lie to the right.")
    if rows(document, "transmitters"):
        show_heading("Transmitters")
        edit_table(transmitter_columns(site.units))
    for key, table in item_tables(site).items():
        if rows(document, key):
            show_heading(_TITLES.get(key, key.capitalize()))
            edit_table(table)
    if st.button("Add an antenna", icon=":material/add:"):
        additions.add_antenna(site, (0.0, 0.0))

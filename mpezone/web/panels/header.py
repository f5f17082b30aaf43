"""The site's name, and the buttons that open, undo and download."""

import re
from collections.abc import Callable
from functools import partial
from html import escape

import streamlit as st

from mpezone.assess.result import Result
from mpezone.errors import InputError
from mpezone.web.dialogs import opening
from mpezone.web.editing.archive import saved_zip
from mpezone.web.editing.draft import Draft
from mpezone.web.state import session
from mpezone.web.widgets.downloads import download_button
from mpezone.writers.formats import FORMATS, Format

_WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_PAPERS = {
    "-report.pdf": Format("Compliance report (PDF)", "application/pdf", "report", "report_bytes", "report"),
    "-report.docx": Format("Editable report (Word)", _WORD, "report", "editable_report_bytes", "report"),
    "-signs.pdf": Format("Signs to print (PDF)", "application/pdf", "report", "signs_bytes", "report"),
}
_USES = {
    ".geojson": "GIS and web maps",
    ".html": "one file for an installer's phone",
    ".3d.html": "one file that opens offline",
    ".kml": "Google Earth",
    ".dxf": "CAD",
    ".gpkg": "QGIS and ArcGIS",
}


def header(draft: Draft, result: Result | None) -> None:
    """Draw the bar at the top of the site page."""
    history = session.history()
    with st.container(horizontal=True, vertical_alignment="center", key="header", gap="xsmall"):
        st.html(f'<h1 class="site-name">{escape(draft.name)}</h1>')
        with st.container(horizontal=True, width="content", gap="xsmall", key="actions"):
            if st.button("New", icon=":material/add:", key="new"):
                opening.new_site()
            if st.button("Open", icon=":material/folder_open:", key="open"):
                opening.open_site()
            if st.button("Add files", icon=":material/upload:", key="add_files"):
                opening.add_files()
            st.button("Undo", icon=":material/undo:", key="undo", on_click=session.undo, disabled=not history.previous)
            st.button("Redo", icon=":material/redo:", key="redo", on_click=session.redo, disabled=not history.can_redo)
            with st.popover("Download", icon=":material/download:", type="primary", key="download"):
                _downloads(draft, result, re.sub(r"[\W_]+", "-", draft.name).strip("-").lower()[:60] or "site")


def _downloads(draft: Draft, result: Result | None, stem: str) -> None:
    def offer(label: str, make: Callable[[], bytes] | None, ending: str, mime: str) -> None:
        download_button(label, make, stem + ending, mime, f"download{ending}", type="tertiary")

    with st.container(gap=None, key="downloads"):
        offer("**Save the site** with its patterns (ZIP)", partial(saved_zip, draft), "-site.zip", "application/zip")
        st.caption("Exports" if result else "Exports need a site with antennas and no errors.")
        for ending, kind in (_PAPERS | FORMATS).items():
            try:
                kind.require()
            except InputError as error:
                st.caption(str(error))
            else:
                label = f"{kind.label} :gray[· {_USES[ending]}]" if ending in _USES else kind.label
                ending = "-tables.zip" if ending == ".zip" else ending
                offer(label, partial(kind.render, result) if result else None, ending, kind.mime)

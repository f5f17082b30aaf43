"""The tab that edits the site's particulars, its method, its report's cover, and the site file itself."""

from dataclasses import replace

import streamlit as st

from mpezone.errors import InputError
from mpezone.readers.site_file.load import parse_document
from mpezone.web.dialogs.opening import REFLECTIONS
from mpezone.web.editing.draft import SITE_FILE, Draft
from mpezone.web.editing.file_kinds import PICTURES
from mpezone.web.editing.tables import ACCESS, ACCESS_HELP, MATERIALS
from mpezone.web.editing.uploads import with_report_picture
from mpezone.web.state import session, visitor
from mpezone.web.widgets.fields import choice_field, lines_field, linked_widget, show_faults, text_field
from mpezone.web.widgets.markup import show_heading
from mpezone.writers.site_file import site_yaml

_MODELS = {"near-field": "Near field (usual)", "far-field": "Far field", "oet65": "OET Bulletin 65"}
_AVERAGING = {"body": "Mean over a person's height (usual)", "peak": "Highest over a person's height"}
_LEVEL_UNITS = {"percent": "Percent of the limit", "v/m": "Percent and V/m", "w/m2": "Percent and W/m²"}
_COVER = {
    "client": "Client",
    "site_id": "Site id",
    "author": "Author",
    "issue_date": "Issue date",
    "revision": "Revision",
}


def render() -> None:
    """Draw the tab."""
    draft = session.current()
    text_field("Name", ("name",))
    for column, label, key in zip(st.columns(2), ("Latitude", "Longitude"), ("lat", "lon"), strict=True):
        with column:
            text_field(label, ("origin", key), number=True, help="East and north are measured from here.")
    show_faults(problem for problem in draft.problems if problem.key == ("origin",))
    text_field("Address", ("address",))
    text_field("Contact", ("contact",), help="Whom to call. It is printed on the signs and the field sheet.")
    text_field("Date of the site data", ("date",))
    choice_field("Access to the ground", ("ground_access",), {each: each for each in ACCESS}, help=ACCESS_HELP)
    lines_field("Assumptions (one per line)", ("assumptions",), help="Every export and the report show them.")
    if draft.document.get("incomplete"):
        lines_field("Missing data (one item per line)", ("incomplete",), help="Remove each line once the data is in.")
    _method(draft)
    with st.expander("The report's cover"):
        _cover(draft)
    with st.expander("Your own map tiles", bool(draft.problems_at(("tile_server",)))):
        _tile_server(draft)
    with st.expander("The site file, for every other setting"):
        _site_file(draft)
    with st.expander("Your stored work"):
        st.caption("The server keeps your sites and uploads for this browser, so that a reload loses nothing.")
        st.button("Delete all that is stored for me", on_click=visitor.forget_everything)


def _method(draft: Draft) -> None:
    def choose(way: str) -> None:
        session.set_value(("reflection",), way if way == "surfaces" else None)

    show_heading("Method")
    way = "surfaces" if str(draft.document.get("reflection")).lower() == "surfaces" else "factor"
    titles, captions = zip(*REFLECTIONS.values(), strict=True)
    title_of = dict(zip(REFLECTIONS, titles, strict=True)).__getitem__
    st.radio(
        "Reflections", list(REFLECTIONS), format_func=title_of, captions=captions, **linked_widget("way", way, choose)
    )
    if way == "factor":
        tip = "From 1, free space, to 4."
        text_field("Reflection factor", ("reflection",), number=True, placeholder="2.56", help=tip)
    else:
        choice_field("What the ground reflects like", ("ground_material",), {each: each for each in MATERIALS})
    text_field("Margin", ("margin",), placeholder="0 dB", help="Added to every level, for what is not described.")
    choice_field("Field model", ("model",), _MODELS)
    choice_field("Averaging", ("averaging",), _AVERAGING)
    choice_field("Show levels as", ("level_unit",), _LEVEL_UNITS)


def _cover(draft: Draft) -> None:
    def add(key: str, widget: str) -> None:
        if upload := st.session_state[widget]:
            session.commit(with_report_picture(session.current(), key, upload.name, upload.getvalue()))

    for key, label in _COVER.items():
        text_field(label, ("report", key))
    for key, label in {"logo": "Logo", "photographs": "Add a photograph"}.items():
        widget = f"cover_{key}_{id(draft)}"
        st.file_uploader(label, [each[1:] for each in PICTURES[:3]], key=widget, on_change=add, args=(key, widget))
        show_faults(draft.problems_at(("report", key)))
        if isinstance(report := draft.document.get("report"), dict) and report.get(key):
            st.button(f"Remove the {key}", on_click=session.set_value, args=(("report", key), None))


def _tile_server(draft: Draft) -> None:
    given = draft.document.get("tile_server")
    entry = given if isinstance(given, dict) else {}
    with st.form(f"tiles_{id(draft)}", border=False):
        url = st.text_input("Address", entry.get("url", ""), placeholder="https://tiles.example.org/{z}/{x}/{y}.png")
        credit = st.text_input("Whom the map credits", entry.get("credit", ""))
        if st.form_submit_button("Use these tiles"):
            session.set_value(("tile_server",), {"url": url, "credit": credit} if url else None)
            st.rerun()
    show_faults(draft.problems_at(("tile_server",)))


def _site_file(draft: Draft) -> None:
    with st.form(f"site_file_{id(draft)}", border=False):
        shown = site_yaml(draft.document, draft.text).decode()
        text = (st.text_area("Site file", shown, height=420, label_visibility="collapsed") or "").encode()
        if st.form_submit_button("Apply"):
            try:
                session.commit(replace(draft.edited(parse_document(text, SITE_FILE)), text=text))
            except InputError as error:
                show_faults(error.problems)
            else:
                st.rerun()

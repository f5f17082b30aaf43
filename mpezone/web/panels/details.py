"""The tab that edits the site's particulars, its method, and the site file itself."""

from dataclasses import replace

import streamlit as st

from mpezone.errors import InputError
from mpezone.readers.site_file.load import parse_document
from mpezone.web.editing.draft import SITE_FILE
from mpezone.web.state import session
from mpezone.web.widgets.fields import choice_field, lines_field, show_faults, text_field
from mpezone.web.widgets.markup import show_heading
from mpezone.writers.site_file import site_yaml

_MODELS = {"near-field": "Near field (usual)", "far-field": "Far field", "oet65": "OET Bulletin 65"}
_AVERAGING = {"body": "Mean over a person's height (usual)", "peak": "Highest over a person's height"}


def render() -> None:
    draft = session.current()
    text_field("Name", ("name",))
    for column, label, key in zip(st.columns(2), ("Latitude", "Longitude"), ("lat", "lon"), strict=True):
        with column:
            text_field(label, ("origin", key), number=True, help="East and north are measured from here.")
    show_faults(problem for problem in draft.problems if problem.key == ("origin",))
    text_field("Address", ("address",))
    text_field("Contact", ("contact",), help="Whom to call. It is printed on the signs and the field sheet.")
    text_field("Date of the site data", ("date",))
    lines_field("Assumptions (one per line)", ("assumptions",), help="Every export and the report show them.")
    if draft.document.get("incomplete"):
        lines_field("Missing data (one item per line)", ("incomplete",), help="Remove each line once the data is in.")
    show_heading("Method")
    choice_field("Field model", ("model",), _MODELS)
    choice_field("Averaging", ("averaging",), _AVERAGING)
    text_field("Reflection factor", ("reflection",), number=True, placeholder="2.56", help="From 1, free space, to 4.")
    with st.expander("The site file, for every other setting"), st.form(f"site_file_{id(draft)}", border=False):
        text = st.text_area("Site file", site_yaml(draft.document).decode(), height=420, label_visibility="collapsed")
        if st.form_submit_button("Apply"):
            try:
                session.commit(replace(draft, source=parse_document(text.encode(), SITE_FILE)))
            except InputError as error:
                show_faults(error.problems)
            else:
                st.rerun()

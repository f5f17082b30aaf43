"""The dialogs that start a site: from coordinates, from files or from an example."""

import time
from collections.abc import Callable
from functools import cache, partial

import streamlit as st

from mpezone.errors import InputError
from mpezone.examples import example_sites
from mpezone.readers.site_file.load import parse_document
from mpezone.web.editing import uploads
from mpezone.web.editing.draft import Draft
from mpezone.web.state import session
from mpezone.web.widgets.fields import show_faults
from mpezone.web.widgets.markup import plain
from mpezone.writers.template import template_bytes

COORDINATES_HELP = "Latitude, then longitude. In most web maps, right-click the building to copy them."
# Each way of counting reflections: its name, and a line that explains it.
REFLECTIONS = {
    "factor": (
        "One factor, 2.56",
        "What regulators ask for. Generous on an open roof, but too low beside a metal wall.",
    ),
    "surfaces": ("Echoes", "Follows each echo off the roofs and walls that you draw. Closer to the truth, and slower."),
}
_KINDS = "A spreadsheet of antennas, pattern files, building outlines in any GIS format, a GeoTIFF terrain, or one zip."
_MOST_RECENT = 5


def _dialog(title: str) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """A dialog that opens without the files that were left in it last time."""

    def decorate(draw: Callable[[], None]) -> Callable[[], None]:
        def show() -> None:
            st.session_state["dialog"] = st.session_state.get("dialog", 0) + 1
            st.dialog(title)(draw)()

        return show

    return decorate


@_dialog("New site")
def new_site() -> None:
    name = st.text_input("Site name", placeholder="e.g. 12 Harbour Street")
    coordinates = st.text_input(
        "Coordinates", placeholder="e.g. 40.7411, -73.9897, unless the spreadsheet has them", help=COORDINATES_HELP
    )
    beside_coordinates = st.container()
    files = _uploader("Spreadsheet and pattern files, if you have them")
    _template_button()
    captions = [line for _, line in REFLECTIONS.values()]
    way = st.radio("Reflections", list(REFLECTIONS), format_func=lambda each: REFLECTIONS[each][0], captions=captions)
    if st.button("Create site", type="primary"):
        given: dict[str, object] = {"name": name.strip()} if name.strip() else {}
        if way == "surfaces":
            given["reflection"] = way
        try:
            if coordinates.strip() or not files:
                given["origin"] = uploads.read_coordinates(coordinates)
        except InputError as error:
            with beside_coordinates:
                show_faults(error.problems)
        else:
            _go_on_with(lambda: uploads.opened(files, given))


@_dialog("Open a site")
def open_site() -> None:
    files = _uploader("A saved site (ZIP), a site file with its patterns, or a spreadsheet")
    if st.button("Open these files", type="primary", disabled=not files):
        _go_on_with(lambda: uploads.opened(files))
    _recent_sites()
    if path := session.started_on():
        st.caption("Or start again from the file")
        if st.button(plain(path.name), width="stretch", key="started_on"):
            _go_on_with(lambda: (uploads.draft_from_path(path), []))
    st.caption("Or open an example")
    for key, title in _example_titles().items():
        if st.button(plain(title), width="stretch", key=f"example_{key}"):
            _go_on_with(partial(_example, key))


@_dialog("Add files to this site")
def add_files() -> None:
    files = _uploader("Spreadsheet, patterns, building outlines, terrain, survey readings or a roof plan (PNG, JPEG)")
    _template_button()
    replace_antennas = st.checkbox("A spreadsheet replaces the antennas that are here")
    if st.button("Add these files", type="primary", disabled=not files):
        _go_on_with(lambda: uploads.added(session.current(), files, replace_antennas=replace_antennas))


def _recent_sites() -> None:
    saved = session.work().saved
    recent = [each for each in saved.recent() if each.id != saved.id_of(session.current())][:_MOST_RECENT]
    if recent:
        st.caption("Or go on with your earlier work")
    for each in recent:
        label = f"{plain(each.name)} :gray[· {plain(time.strftime('%Y-%m-%d %H:%M', time.localtime(each.saved_at)))}]"
        if st.button(label, width="stretch", key=f"recent_{each.id}"):
            if history := saved.load(each.id):
                session.resume(history)
                st.rerun()
            st.error("Its stored copy is damaged.")


def _uploader(label: str) -> list[tuple[str, bytes]]:
    files = st.file_uploader(label, accept_multiple_files=True, help=_KINDS, key=f"upload_{st.session_state['dialog']}")
    return [(file.name, file.getvalue()) for file in files]


def _template_button() -> None:
    st.download_button(
        "Get an empty spreadsheet to fill in",
        template_bytes,
        "antennas.xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        on_click="ignore",
        type="tertiary",
        icon=":material/table:",
    )


def _go_on_with(read: Callable[[], tuple[Draft, list[str]]]) -> None:
    """Close the dialog on a new draft. If the files cannot be read, say why and leave the work as it is."""
    try:
        with st.spinner("Reading the files…"):
            draft, remarks = read()
    except InputError as error:
        show_faults(error.problems)
        return
    session.commit(draft, remarks)
    session.show_tab("Result")
    st.rerun()


def _example(key: str) -> tuple[Draft, list[str]]:
    return uploads.draft_from_path(example_sites()[key]), []


@cache
def _example_titles() -> dict[str, str]:
    return {key: str(parse_document(path.read_bytes(), path.name)["name"]) for key, path in example_sites().items()}

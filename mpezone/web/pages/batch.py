"""The batch page: the result of ``mpezone batch``, as a ranked list beside a map."""

import math
from pathlib import Path

import streamlit as st

from mpezone.batch import overview, saved, tables
from mpezone.batch.ranking import Line
from mpezone.errors import InputError
from mpezone.web.widgets.blocks import show_error

_MAP_HEIGHT_PX = 640


def render() -> None:
    """Draw the page."""
    st.subheader("Batch", anchor=False)
    left, right = st.columns([2, 1], vertical_alignment="bottom")
    left.file_uploader(f"The {saved.NAME} that a batch wrote", key="batch_file", on_change=_forget)
    try:
        opened = _opened()
    except InputError as error:
        show_error(error)
        return
    if opened is None:
        st.info("Screen a register or a folder of site files in a terminal, then open its result here.")
        st.code("mpezone batch register.csv -o results", language="bash")
        return
    lines, page = opened
    # A rerun on the click would drop the file before the browser has fetched it.
    right.download_button(
        "Download the summary", lambda: tables.summary_csv(lines), tables.SUMMARY, "text/csv", on_click="ignore"
    )
    st.iframe(page, height=_MAP_HEIGHT_PX)  # the page is our own: the file's text goes into it as data


def _forget() -> None:
    st.session_state.pop("batch", None)


def _opened() -> tuple[list[Line], str] | None:
    """The upload, or else the folder that the app was started on. It is kept while the visitor is on other pages."""
    if "batch" not in st.session_state:
        upload, folder = st.session_state.get("batch_file"), st.session_state.get("opening")
        if upload is not None:
            lines = saved.read_batch(upload.getvalue(), upload.name)
        elif isinstance(folder, Path) and folder.is_dir():
            lines = saved.load_batch(folder)
        else:
            return None
        page = overview.overview_files(lines, most_inside_bytes=math.inf)[overview.NAME]
        st.session_state["batch"] = lines, page.decode()
    opened: tuple[list[Line], str] = st.session_state["batch"]
    return opened

"""The batch page: screen an uploaded table, or open an earlier result, as a ranked list beside a map."""

import math
from pathlib import Path

import streamlit as st

from mpezone.batch import overview, saved, tables
from mpezone.batch.ranking import Line
from mpezone.errors import InputError
from mpezone.web.batch.runs import Run
from mpezone.web.state import visitor
from mpezone.web.widgets.blocks import choose_standards, show_error
from mpezone.web.widgets.downloads import download_button
from mpezone.web.widgets.markup import plain
from mpezone.words import joined

_MAP_HEIGHT_PX = 640
_WHAT_IS_JUDGED = (
    "Screens every site in a table, and sums the sites that stand close together. The ground is always judged. Roofs "
    "and the insides of buildings are judged only if you add their outlines."
)


def render() -> None:
    """Draw the page."""
    st.subheader("Batch", anchor=False)
    run = Run(visitor.folder("batch"))
    is_running, folder = run.is_running, _result_folder(run)
    with st.expander("Screen a table, or open a result", expanded=folder is None):
        st.caption(_WHAT_IS_JUDGED)
        _inputs(run, is_running)
    if is_running:
        _progress(run)
    elif problems := run.status.get("problems"):
        show_error(InputError(*problems))
    elif "step" in run.status:
        st.info("The batch was stopped before its end. Run it again to go on from there.")
    elif folder:
        _result(folder)


def _result_folder(run: Run) -> Path | None:
    """Return the folder of the visitor's result, or else the one that the app was started on."""
    opening = st.session_state.get("opening")
    if run.status or run.files:
        return run.output if run.status.get("done") else None
    return opening if isinstance(opening, Path) and opening.is_dir() else None


def _inputs(run: Run, is_running: bool) -> None:
    def keep_files() -> None:
        run.replace_files((each.name, each.getvalue()) for each in st.session_state["batch_files"])

    def keep_result() -> None:
        if upload := st.session_state["batch_result"]:
            run.replace_result(upload.getvalue())

    left, right = st.columns([3, 2])
    with left:
        label = "A table of transmitters, with any pattern files, mapping and building outlines"
        uploads = st.file_uploader(label, accept_multiple_files=True, key="batch_files", on_change=keep_files)
        if run.files and not uploads:
            st.markdown(f":material/draft: {plain(joined([path.name for path in run.files]))}")
        standards = choose_standards("batch_standards")
        kept = visitor.kept_widget("batch_building_height", "")
        height = st.text_input("Height of the buildings that state none", placeholder="such as 12 m", **kept)
        options = {"standards": standards, "building_height": (height or "").strip()}
        is_ready = bool(run.files and standards) and not is_running
        st.button("Run the batch", type="primary", disabled=not is_ready, on_click=run.start, args=(options,))
    with right:
        st.file_uploader(f"Or the {saved.NAME} that a batch wrote", key="batch_result", on_change=keep_result)
        st.caption("A national register is better screened in a terminal:")
        st.code("mpezone batch register.csv -o results", language="bash")


@st.fragment(run_every=1.0)
def _progress(run: Run) -> None:
    if not run.is_running:
        st.rerun()
    step = run.step
    st.progress(step.share if step else 0.0, step.text if step else "Reading the table…")
    st.button("Cancel", on_click=run.cancel)


def _result(folder: Path) -> None:
    try:
        lines, page = _opened(folder)
    except InputError as error:
        show_error(InputError(*(str(each).replace(str(folder / saved.NAME), "The file") for each in error.problems)))
        return
    st.iframe(page, height=_MAP_HEIGHT_PX)  # the page is our own: the file's text goes into it as data
    with st.container(horizontal=True):
        download_button(
            "Download the summary", lambda: b"".join(tables.summary_csv(lines)), tables.SUMMARY, "text/csv", "summary"
        )
        download_button("Download the zones", (folder / saved.NAME).read_bytes, saved.NAME, "application/json", "zones")
        download_button("Download this map", lambda: page, overview.NAME, "text/html", "overview")
        if (folder / tables.ROWS).is_file():
            download_button(
                "Download what became of each row", (folder / tables.ROWS).read_bytes, tables.ROWS, "text/csv", "rows"
            )


def _opened(folder: Path) -> tuple[list[Line], str]:
    """Return a result's lines and its page. They are kept until its file changes."""
    path = folder / saved.NAME
    version = (path, path.stat().st_mtime_ns) if path.is_file() else None
    if "batch" not in st.session_state or st.session_state["batch"][0] != version:
        lines = saved.load_batch(folder)
        page = b"".join(dict(overview.overview_files(lines, most_inside_bytes=math.inf))[overview.NAME])
        st.session_state["batch"] = version, lines, page.decode()
    _, lines, text = st.session_state["batch"]
    return lines, text

"""The survey page: probe readings to body averages."""

import io
import json
import math

import streamlit as st

from mpezone.assess.survey.averages import SpotResult, judge_spot, notes_of
from mpezone.errors import InputError, Note
from mpezone.readers.survey.readings import read_survey
from mpezone.units import parse_band
from mpezone.web.state import visitor
from mpezone.web.widgets.blocks import add_block_style, choose_standards, show_blocks, show_error, show_notes
from mpezone.web.widgets.downloads import download_button
from mpezone.writers.plots.survey import survey_figure
from mpezone.writers.text.blocks import terminal_text
from mpezone.writers.text.survey import overview_block, spot_blocks, survey_blocks, survey_json

# Made-up readings: a beam 1.2 m above the floor.
_EXAMPLE = "Spot,Frequency (MHz),Height (cm),Field (V/m)\n" + "".join(
    f"Example,460,{cm},{3 + 30 * math.exp(-(((cm - 120) / 40) ** 2)):.1f}\n" for cm in range(10, 201, 10)
)


def render() -> None:
    """Draw the page."""
    add_block_style()
    st.subheader("Probe survey", anchor=False)
    st.caption(
        "Turns probe readings by height into body averages. To see them beside a prediction, use Add files on Site map."
    )
    left, right = st.columns([1, 2.1], gap="large")
    with left:
        tip = 'CSV or XLSX, with columns like "Height (cm)" and "Field (V/m)". A "Spot" column tells spots apart.'
        upload = visitor.kept_upload("Readings", "survey_file", help=tip)
        kept = visitor.kept_widget("survey_frequency", "")
        frequency = st.text_input("Frequency or band", placeholder="such as 416 MHz", **kept) or ""
        tip = "It multiplies each field reading. Such as 0.74, or -2.6 dB."
        kept = visitor.kept_widget("survey_correction", "")
        correction = st.text_input("Probe correction factor", placeholder="1", help=tip, **kept) or ""
        standards = choose_standards("survey_standards")
        download_button(
            "Download an example file", lambda: _EXAMPLE, "survey-example.csv", "text/csv", "survey_example"
        )
    with right:
        if upload is None:
            st.info("These are made-up readings. Upload your own, in V/m, A/m, W/m² or mW/cm².")
        name, data = upload or ("example.csv", _EXAMPLE.encode())
        notes: list[Note] = []
        try:
            band = parse_band(frequency) if frequency.strip() else None
            spots = read_survey(data, name, correction=correction.strip() or 1.0, band=band, notes=notes)
            results = [judge_spot(spot, standards) for spot in spots]
        except InputError as error:
            show_error(error)
        else:
            _results(results, notes_of(results, notes))


def _results(results: list[SpotResult], notes: list[Note]) -> None:
    show_notes(notes)
    chosen = results[0]
    if len(results) > 1:
        show_blocks([overview_block(results)])
        names = [result.spot.name for result in results]
        highest = max(range(len(results)), key=lambda index: results[index].averages.whole_body_w_m2)
        chosen = results[names.index(st.selectbox("Spot", names, highest))]
    show_blocks(spot_blocks(chosen))
    picture = io.BytesIO()
    survey_figure(chosen).savefig(picture, format="png", dpi=150)
    st.image(picture.getvalue(), width=600)
    with st.container(horizontal=True):
        text = terminal_text(survey_blocks(results), notes) + "\n"
        download_button("Download as text", lambda: text, "survey.txt", "text/plain", "survey_text")
        data = json.dumps(survey_json(results, notes), indent=2)
        download_button("Download as JSON", lambda: data, "survey.json", "application/json", "survey_json")

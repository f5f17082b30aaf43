"""The calculator page: free-space distances, as equipment filings give them."""

import json
from typing import Any

import streamlit as st

from mpezone.assess.filing.distance import Calculation, compute_distance
from mpezone.errors import InputError
from mpezone.standards.limit import Tier
from mpezone.standards.registry import STANDARDS
from mpezone.standards.side_by_side import compare_limits
from mpezone.units import format_length
from mpezone.web.state import visitor
from mpezone.web.widgets.blocks import add_block_style, choose_standards, show_blocks, show_error, show_notes
from mpezone.web.widgets.downloads import download_button
from mpezone.writers.filing.distance import distance_blocks, distance_json
from mpezone.writers.filing.statement import statement_block
from mpezone.writers.filing.working import working_blocks
from mpezone.writers.text.blocks import terminal_text
from mpezone.writers.text.limits import limits_block

_MOST_TRANSMITTERS = 12
_KINDS = {"Power": "power", "ERP": "erp", "EIRP": "eirp"}
_HEADLINES: dict[Tier, str] = {"uncontrolled": "Public", "controlled": "Trained workers"}


def render() -> None:
    """Draw the page."""
    add_block_style()
    st.subheader("Distance calculator", anchor=False)
    st.caption("The least distance on an antenna's main beam, as equipment filings give it. Write each value's unit.")
    left, right = st.columns([1, 2.1], gap="large")
    with left:
        inputs = _inputs()
    with right:
        try:
            calculation = compute_distance(**inputs)
        except InputError as error:
            show_error(error)
        else:
            _results(calculation)


def _text(label: str, key: str, value: str = "", *, example: str = "", tip: str | None = None) -> str | None:
    kept = visitor.kept_widget(f"calculator_{key}", value)
    return (st.text_input(label, placeholder=example, help=tip, **kept) or "").strip() or None


def _choice(label: str, key: str, options: list[str]) -> str:
    chosen: str = st.radio(
        label, options, horizontal=True, **visitor.kept_widget(f"calculator_{key}", options[0], options)
    )
    return chosen


def _parts(text: str | None) -> list[str]:
    return [part for part in map(str.strip, (text or "").split(";")) if part]


def _transmitter(number: int) -> dict[str, Any]:
    first = number == 1
    values: dict[str, Any] = {
        "frequency": _text(
            "Frequency or band", f"frequency_{number}", "406-470 MHz" if first else "", example="2.4 GHz"
        )
    }
    kind = _choice("Given as", f"kind_{number}", list(_KINDS))
    # Each kind keeps its own value, so that a transmitter's power is never taken for its ERP.
    start = "50 W" if first and kind == "Power" else ""
    values[_KINDS[kind]] = _text(kind, f"{kind}_{number}", start, example="such as 10 W or 40 dBm")
    if kind == "Power":
        table = " For a table, separate several with semicolons." if first else ""
        gain = _text("Gain", f"gain_{number}", "3.6 dBi" if first else "", example="6 dBi", tip=f"dBi or dBd.{table}")
        loss = _text("Loss", f"loss_{number}", example="0 dB", tip=f"Such as 1.5 dB, or 30 m x 6.8 dB/100 m.{table}")
        values |= {"gain": _parts(gain), "loss": _parts(loss)}
    left, right = st.columns(2)
    with left:
        values["duty"] = _text("Duty", f"duty_{number}", example="100%", tip="The mode's average over its peak power.")
    with right:
        values["count"] = _text("Carriers", f"count_{number}", example="1")
    if _choice("Time on as", f"timing_{number}", ["Share", "Cycle"]) == "Share":
        return values | {"time_on": _text("Time on", f"time_on_{number}", example="100%")}
    for column, key in zip(st.columns(2), ("transmit", "pause"), strict=True):
        with column:
            values[key] = _text(key.capitalize(), f"{key}_{number}", example="such as 15 min")
    return values


def _inputs() -> dict[str, Any]:
    standards = choose_standards("calculator_standards")
    first = _transmitter(1)
    at = _text("Exposure at a distance", "at", example="optional, such as 60 cm")
    tip = "On power density: 1 in free space, 2.56 over ground, 4 at worst."
    reflection = _text("Reflection factor", "reflection", example="1", tip=tip)
    kept = visitor.kept_widget("calculator_transmitters", 1, range(1, _MOST_TRANSMITTERS + 1))
    count = st.number_input("Transmitters operating at once", 1, _MOST_TRANSMITTERS, **kept)
    also = []
    for number in range(2, count + 1):
        with st.container(border=True, key=f"calculator_transmitter_{number}"):
            st.markdown(f"**Transmitter {number}**")
            also.append(_transmitter(number))
    return first | {"also": also, "standard": standards, "reflection": reflection or 1.0, "at": at}


def _results(calculation: Calculation) -> None:
    for column, (tier, label) in zip(st.columns(2), _HEADLINES.items(), strict=True):
        strictest = calculation.strictest(tier)
        distance = " · ".join(format_length(strictest.distance_m, units) for units in ("m", "ft-in"))
        column.metric(f"{label}, {STANDARDS[strictest.standard].title}", distance, border=True)
    show_notes(calculation.notes)
    blocks, working, statement = distance_blocks(calculation), working_blocks(calculation), statement_block(calculation)
    results_tab, working_tab, statement_tab, limits_tab = st.tabs(["Results", "Working", "Statement", "Limits"])
    with results_tab:
        show_blocks(blocks)
    with working_tab:
        show_blocks(working)
    with statement_tab:
        st.caption(statement.title)
        st.code("\n\n".join(statement.paragraphs), language=None, wrap_lines=True)
    with limits_tab:
        for band in dict.fromkeys(source.band for source in calculation.combinations[0].sources):
            found = compare_limits(band)
            show_blocks([limits_block(found)])
            show_notes(found.notes)
    with st.container(horizontal=True):
        text = terminal_text([*blocks, *working, statement], calculation.notes) + "\n"
        download_button("Download as text", lambda: text, "distance.txt", "text/plain", "distance_text")
        data = json.dumps(distance_json(calculation), indent=2)
        download_button("Download as JSON", lambda: data, "distance.json", "application/json", "distance_json")

"""What the map is to show, and the bar above it where that is chosen."""

from dataclasses import dataclass
from typing import Literal

import streamlit as st

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_HEIGHT_M
from mpezone.site.model import Site
from mpezone.standards.registry import STANDARDS
from mpezone.units import parse_length
from mpezone.web.editing.document import as_list, units_of
from mpezone.web.editing.draft import Draft
from mpezone.web.state import session
from mpezone.web.widgets.fields import keep_valid, linked_widget, show_faults
from mpezone.writers.text.phrases import length_text

Units = Literal["m", "ft"]

LAYERS = ("Zones", "Heat map", "Antennas", "Barriers", "Signs", "Survey spots", "Roof plan")
AS_OPENED, LAST_EDIT, NO_PROPOSAL = "The site as opened", "Before the last edit", "Without what is proposed"
_NOTHING = "Nothing"
_USUAL_LAYERS = ("Zones", "Antennas", "Survey spots", "Roof plan")
_WHOLE_SITE = {"surfaces": "All surfaces", "envelope": "Envelope (any height)", "height": "At one height…"}


@dataclass(frozen=True)
class Level:
    """Which zones: of all ``surfaces``, one ``surface``, the ``envelope``, or at one ``height``."""

    kind: str
    surface: str | None = None
    height_m: float | None = None  # None while what was typed cannot be read


@dataclass(frozen=True)
class View:
    level: Level
    layers: frozenset[str]
    before: str | None  # what to compare with


def chosen_units(draft: Draft) -> Units:
    """The units to show lengths in: the document's, until the user chooses."""
    return "ft" if st.session_state.setdefault("view_units", units_of(draft.document)) == "ft" else "m"


def view_bar(site: Site) -> View:
    """Draw the bar. ``site`` may be a sketch."""
    with st.container(horizontal=True, vertical_alignment="center", key="view_bar", gap="xsmall"):
        level, faults = _level(site)
        _standard()
        st.segmented_control(
            "Units", ("m", "ft"), key="view_units", required=True, label_visibility="collapsed", persist_state="session"
        )
        with st.popover("Layers", icon=":material/layers:", key="layers"):
            layers = frozenset(
                name
                for name in LAYERS
                if st.checkbox(name, name in _USUAL_LAYERS, f"layer_{name}", persist_state="session")
            )
        with st.popover("Compare", icon=":material/compare:", key="compare"):
            proposed = any(transmitter.status == "proposed" for transmitter in site.transmitters)
            options = [_NOTHING, AS_OPENED, LAST_EDIT, *[NO_PROPOSAL] * proposed]
            keep_valid("view_before", options, _NOTHING)
            before = st.radio(
                "Before and after: compare with",
                options,
                key="view_before",
                persist_state="session",
            )
    show_faults(faults)
    return View(level, layers, None if before == _NOTHING else before)


def _level(site: Site) -> tuple[Level, tuple[Problem, ...]]:
    titles = _WHOLE_SITE | {f"surface:{surface.name}": f"On {surface.name}" for surface in site.surfaces}
    keep_valid("view_level", list(titles), "surfaces")
    chosen = st.selectbox(
        "Zones to show",
        list(titles),
        format_func=titles.__getitem__,
        key="view_level",
        label_visibility="collapsed",
        width=190,
        persist_state="session",
    )
    kind, _, surface = chosen.partition(":")
    if kind != "height":
        return Level(kind, surface or None), ()
    usual = length_text(site.antennas[0].height_m if site.antennas else 2.0, site.units)
    text = st.text_input("Height above ground", usual, key="view_height", label_visibility="collapsed", width=90)
    try:
        height_m = parse_length(text, bare_unit=site.units, name="Height")
        if abs(height_m) > MAX_HEIGHT_M:
            raise InputError(f"Height must be within {MAX_HEIGHT_M:,.0f} m of the ground")
    except InputError as error:
        return Level(kind), error.problems
    return Level(kind, height_m=height_m), ()


def _standard() -> None:
    """The standard is part of the site, so that what is saved and exported follows it."""

    def change(chosen: str) -> None:
        names = chosen.split(" + ")
        session.set_value(("standard",), names if len(names) > 1 else chosen)

    given = " + ".join(str(name).lower() for name in as_list(session.current().document.get("standard"))) or "fcc"
    titles = {name: standard.title for name, standard in STANDARDS.items()} | {
        " + ".join(STANDARDS): "Strictest of all"
    }
    titles.setdefault(given, f"Strictest of {given}" if " + " in given else given)
    link = linked_widget("view_standard", given, change)
    st.selectbox(
        "Standard", list(titles), format_func=titles.__getitem__, label_visibility="collapsed", width=190, **link
    )

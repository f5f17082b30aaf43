"""What the map is to show, and the bar above it where that is chosen."""

from dataclasses import dataclass
from typing import Literal

import streamlit as st

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_HEIGHT_M
from mpezone.site.model import Site
from mpezone.standards.registry import STANDARDS
from mpezone.units import parse_length
from mpezone.web.editing.document import split_standards, units_of
from mpezone.web.editing.draft import Draft
from mpezone.web.state import session, visitor
from mpezone.web.widgets.fields import keep_valid, linked_widget, show_faults
from mpezone.writers.text.phrases import length_text

Units = Literal["m", "ft"]

LAYERS = ("Zones", "Heat map", "Antennas", "Barriers", "Signs", "Survey spots", "Roof plan")
AS_OPENED, LAST_EDIT, NO_PROPOSAL = "The site as opened", "Before the last edit", "Without what is proposed"
OTHER_REFLECTION = "The other way of counting reflections"
_NOTHING = "Nothing"
_UNITS = ("m", "ft")
_KINDS = ("Map", "3D")
_USUAL_LAYERS = ("Zones", "Antennas", "Barriers", "Survey spots", "Roof plan")
_WHOLE_SITE = {
    "surfaces": "Where people stand",
    "envelope": "Envelope (any height)",
    "clear": "Clear heights (cranes)",
    "height": "At one height…",
}


@dataclass(frozen=True)
class Level:
    """Which zones: of all ``surfaces``, one ``surface``, the ``envelope``, ``clear`` heights, or at one ``height``."""

    kind: str
    surface: str | None = None
    height_m: float | None = None  # None while what was typed cannot be read


@dataclass(frozen=True)
class View:
    """The choices on the bar above the map."""

    level: Level
    layers: frozenset[str]
    before: str | None  # what to compare with
    in_3d: bool


def chosen_units(draft: Draft) -> Units:
    """Return the units to show lengths in: the document's, until the user chooses."""
    visitor.kept_widget("view_units", units_of(draft.document), _UNITS)
    return "ft" if st.session_state["view_units"] == "ft" else "m"


def view_bar(site: Site) -> View:
    """Draw the bar, and return what is chosen on it. ``site`` may be a sketch."""
    with st.container(horizontal=True, vertical_alignment="center", key="view_bar", gap="xsmall"):
        kept = visitor.kept_widget("view_kind", _KINDS[0], _KINDS)
        kind = st.segmented_control("View", _KINDS, required=True, label_visibility="collapsed", **kept)
        level, faults = _level(site)
        _standard()
        kept = visitor.kept_widget("view_units", site.units, _UNITS)
        st.segmented_control("Units", _UNITS, required=True, label_visibility="collapsed", **kept)
        with st.popover("Layers", key="layers"):
            layers = frozenset(
                name
                for name in LAYERS
                if st.checkbox(name, **visitor.kept_widget(f"layer_{name.replace(' ', '_')}", name in _USUAL_LAYERS))
            )
        with st.popover("Compare", key="compare"):
            options = [_NOTHING, AS_OPENED, LAST_EDIT, OTHER_REFLECTION]
            if any(transmitter.status == "proposed" for transmitter in site.transmitters):
                options.append(NO_PROPOSAL)
            keep_valid("view_before", options, _NOTHING)
            before = st.radio("Compare with", options, key="view_before", persist_state="session")
    show_faults(faults)
    return View(level, layers, None if before == _NOTHING else before, kind == "3D")


def _level(site: Site) -> tuple[Level, tuple[Problem, ...]]:
    titles = _WHOLE_SITE | {f"surface:{surface.name}": f"On {surface.name}" for surface in site.surfaces}
    titles |= {f"surface:{each.name}": f"Inside {each.building.name}" for each in site.insides if each.building}
    kept = visitor.kept_widget("view_level", "surfaces", titles)
    keep_valid("view_level", list(titles), "surfaces")
    chosen = st.selectbox(
        "Zones to show", list(titles), format_func=titles.__getitem__, label_visibility="collapsed", width=190, **kept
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
    """The standard is part of the site, so that what is saved and exported follows it. Limits of one's own stay."""

    def change(chosen: str) -> None:
        entries = [*filter(None, chosen.split(" + ")), *split_standards(session.current().document)[1]]
        session.set_value(("standard",), entries if len(entries) > 1 else entries[0])

    built_in, own = split_standards(session.current().document)
    given = " + ".join(built_in)
    titles = {name: standard.title for name, standard in STANDARDS.items()}
    titles[" + ".join(STANDARDS)] = "Strictest of all"
    if given:
        titles.setdefault(given, f"Strictest of {given}")
    if own:
        titles = {"": "Your limits alone"} | {name: f"Your limits and {title}" for name, title in titles.items()}
    link = linked_widget("view_standard", given, change)
    st.selectbox(
        "Standard", list(titles), format_func=titles.__getitem__, label_visibility="collapsed", width=190, **link
    )

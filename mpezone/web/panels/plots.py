"""The tab that plots: a vertical section, the walls that a zone meets, and the antenna patterns."""

import io
import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from mpezone.assess.result import Result
from mpezone.site.model import Antenna, Position, Site
from mpezone.units import format_band
from mpezone.web.state import session
from mpezone.web.widgets.fields import keep_valid
from mpezone.web.widgets.markup import show_heading, show_list
from mpezone.writers.text.findings import wall_name
from mpezone.zones.walls import WallZone

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_WALLS = 4
_SECTION_MM = (125, 100)  # smaller than on paper, so that its lettering is larger on screen


def section_line(site: Site, reach_m: float) -> list[Position]:
    """The ends of the chosen section, for the map."""
    antenna, bearing_deg = _cut(site)
    (x_m, y_m), angle = antenna.position_m, math.radians(bearing_deg)
    return [(x_m + side * reach_m * math.sin(angle), y_m + side * reach_m * math.cos(angle)) for side in (-1, 1)]


def render(result: Result) -> None:
    """Draw the tab."""
    show_heading("Section")
    _section(result)
    for wall in result.wall_zones[:_MOST_WALLS]:
        show_heading(f"{wall.building.name}, {wall_name(wall)}")
        _elevation(result, wall)
    show_heading("Patterns")
    _patterns(result.site)


def _elevation(result: Result, wall: WallZone) -> None:
    from mpezone.writers.plots.elevation import elevation_plot

    key = result, wall.building.name, id(wall)
    _show(key, lambda: elevation_plot(result.site, wall, size_mm=_SECTION_MM).figure, "Elevation of the wall")


def _section(result: Result) -> None:
    from mpezone.writers.plots.section import section_figure

    site, (antenna, bearing_deg) = result.site, _cut(result.site)
    left, right = st.columns(2)
    left.selectbox("Through antenna", [each.id for each in site.antennas], key="section_antenna")
    right.number_input(
        "Along bearing (°)",
        0.0,
        360.0,
        None,
        5.0,
        "%g",
        "section_bearing",
        placeholder=f"{antenna.azimuth_deg or 0:g}, its azimuth",
    )
    draw = partial(section_figure, site, antenna.position_m, bearing_deg, size_mm=_SECTION_MM)
    _show((result, antenna.id, bearing_deg), draw, "Vertical section")
    st.caption("Every transmitter counts. The section shows the value at each point, with no averaging over the body.")


def _patterns(site: Site) -> None:
    from mpezone.writers.plots.pattern import pattern_figure

    transmitters = {transmitter.id: transmitter for transmitter in site.transmitters}
    keep_valid("pattern_of", list(transmitters), next(iter(transmitters)))
    chosen = st.selectbox(
        "Transmitter",
        list(transmitters),
        format_func=lambda name: f"{name} · {format_band(transmitters[name].band)}",
        key="pattern_of",
    )
    choices = transmitters[chosen].patterns
    index = 0
    if len(choices) > 1:
        label = f"The worst of these {len(choices)} patterns is used"
        index = st.selectbox(label, range(len(choices)), format_func=lambda each: f"{each + 1}: {choices[each].name}")
    pattern = choices[index]
    _show(pattern, lambda: pattern_figure(pattern), "Horizontal and vertical cuts of the pattern")
    show_list([*pattern.warnings, *pattern.assumptions])


def _cut(site: Site) -> tuple[Antenna, float]:
    antennas = {antenna.id: antenna for antenna in site.antennas}
    antenna = antennas.get(st.session_state.get("section_antenna", ""))
    if antenna is None:
        st.session_state["section_antenna"] = (antenna := site.antennas[0]).id
    bearing_deg = st.session_state.get("section_bearing")
    return antenna, (antenna.azimuth_deg or 0.0) if bearing_deg is None else bearing_deg


def _show(key: object, draw: Callable[[], "Figure"], description: str) -> None:
    def png() -> bytes:
        draw().savefig(picture := io.BytesIO(), format="png", dpi=200)
        return picture.getvalue()

    with st.spinner("Drawing…"):
        picture = session.remember((key, description), png)
    st.image(picture, width="stretch", alt=description)

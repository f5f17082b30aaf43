"""The site page: the verdict, the map, and the tabs beside it."""

from dataclasses import replace

import streamlit as st

from mpezone.assess.result import Result
from mpezone.compiling import has_run
from mpezone.errors import InputError
from mpezone.site.model import Position, Site
from mpezone.web.dialogs import additions
from mpezone.web.editing.document import frame_of
from mpezone.web.editing.draft import Draft
from mpezone.web.map.layers import build_scene
from mpezone.web.map.view import View, chosen_units, view_bar
from mpezone.web.map.widget import show_map
from mpezone.web.panels import antennas, details, outcome, plots, spot, surfaces
from mpezone.web.panels.header import header
from mpezone.web.state import session
from mpezone.web.widgets.fields import problem_text
from mpezone.web.widgets.markup import banner
from mpezone.writers.maps.scene import fitted_bounds
from mpezone.writers.text.phrases import counted

# app.css widens the tabs that hold tables and plots, by their places in this order.
_TABS = ("Result", "Spot", "Antennas", "Roofs", "Site", "Section", "Patterns")


def render() -> None:
    """Draw the page. The map is sent before the tabs are made, since it is what the user waits for."""
    draft = session.current()
    units = chosen_units(draft)
    result = session.result_of(draft, units)
    site = result.site if result else replace(draft.site or draft.sketch, units=units)
    tab = st.session_state.get("tab", _TABS[0])
    header(draft, result)
    verdict = st.empty()
    if result and not session.remembers((result, "drawn")):
        first = "" if has_run() else "The first run after installing is also compiling, which takes up to a minute."
        verdict.html(banner("working", "Computing the zones…", first))
    else:
        verdict.html(_verdict(draft, result))
    with st.container(horizontal=True, key="workspace"):
        left, right = st.container(key="map_side", gap="xsmall"), st.container(key="tabs_side")
    with left, st.container(gap="xsmall"):
        view = view_bar(site)
    _open_dialog(site)
    with left:
        progress = st.empty()
        progress.html('<div class="updating">Updating the map…</div>')
        try:
            clicked, scene = _scene(draft, site, result, view, tab)
            verdict.html(_verdict(draft, result))
        except InputError as error:  # a site that reads well, but is beyond the models
            result = None
            clicked, scene = _scene(draft, site, None, view, tab)
            verdict.html(banner("blocked", "No zones are shown.", str(error)))
        with st.container(key="map"):
            show_map(scene, _on_click)
        progress.empty()
    if result:
        session.remember((result, "drawn"), lambda: True)
    with right:
        _tabs(site, result, view, clicked)


def _verdict(draft: Draft, result: Result | None) -> str:
    if outcome.awaits_choice(draft):
        return banner("blocked", "Choose a site.", "The spreadsheet holds several. They are listed under Result.")
    if draft.problems:
        more = f" (and {counted(len(draft.problems) - 1, 'more error')}: see Result)" if draft.problems[1:] else ""
        return banner("blocked", "Fix this error to see the zones.", problem_text(draft.problems[0]) + more)
    if result is None:
        return banner("empty", "No transmitters yet.", "Place an antenna on the map, or add a spreadsheet.")
    off = sum(transmitter.status == "off" for transmitter in result.site.transmitters)
    warnings = sum(note.kind == "warning" for note in result.notes)
    cautions = f" With {counted(off, 'transmitter')} switched off." * bool(off)
    cautions += f" See {counted(warnings, 'warning')} under Result." * bool(warnings)
    if result.verdict.complies and _lacks_roofs(result.site):
        advice = "If anyone can stand on a roof or platform near the antennas, add it with Outline roof."
        return banner("partial", "The ground complies. No roof is checked yet.", advice + cautions)
    return banner("pass" if result.verdict.complies else "fail", result.verdict.headline, cautions)


def _lacks_roofs(site: Site) -> bool:
    return all(surface.outline is None for surface in site.surfaces)


def _scene(
    draft: Draft, site: Site, result: Result | None, view: View, tab: str
) -> tuple[spot.Spot | None, dict[str, object]]:
    scene, areas = build_scene(site, result, view)
    west, south, east, north = bounds_m = fitted_bounds(site, [*areas, *scene.aloft], view.level.surface)
    clicked = spot.chosen_spot(site, view.level) if result else None
    if clicked:
        scene.add_spot(clicked.position_m, clicked.label)
    if result and tab == "Section":
        scene.add_section_line(plots.section_line(site, max(east - west, north - south)))
    # The view is kept for as long as these are. So an uploaded file brings its contents into view.
    framing = [draft.opening, site.latitude_deg, site.longitude_deg, len(draft.files)]
    extras = {
        "notice": _notice(draft, result, view, bool(areas)),
        "framing": str(framing),
        "unsaved": session.history().has_unsaved_work,
        "stamp": result.site.digest if result else "",
    }
    return clicked, scene.data(bounds_m) | extras


def _notice(draft: Draft, result: Result | None, view: View, has_zones: bool) -> str:
    """A map without zones says why, so that it is never taken for a safe one."""
    if result is None:
        return "Zones are not computed" if draft.problems or (draft.site and draft.site.transmitters) else ""
    if view.level.kind == "height" and view.level.height_m is None:
        return "Zones are not computed"
    if has_zones:
        return "" if "Zones" in view.layers else "Zones are hidden: see Layers"
    if view.level.kind == "surfaces":
        return (
            "No zone on the ground. No roof is outlined." if _lacks_roofs(result.site) else "No zone where people stand"
        )
    if view.level.kind == "surface":
        return "No zone where people stand here. Envelope shows those in the air."
    return "No zone here"


def _on_click(tool: str, points: list[tuple[float, float]]) -> None:
    draft = session.current()
    if (frame := frame_of(draft.document)) is None:
        return
    points_m: list[Position] = [(x, y) for x, y in frame.xy_from_lonlat([point[::-1] for point in points]).tolist()]
    if tool == "spot":
        st.session_state.update(spot=points_m[0], tab="Spot")
    elif tool != "plan":
        st.session_state["drawn"] = (tool, points_m)
    elif draft.plan:
        try:
            session.commit(replace(draft, plan=draft.plan.aligned(*points_m)))
        except InputError as error:
            session.tell([str(error)])
            st.session_state["tab"] = "Result"


def _open_dialog(site: Site) -> None:
    with st.container(key="dialogs"):
        match st.session_state.pop("drawn", None):
            case ("antenna", [position_m]):
                additions.add_antenna(site, position_m)
            case ("place", [position_m]):
                additions.add_place(site, position_m)
            case ("roof", corners_m):
                additions.add_roof(site, corners_m)


def _tabs(site: Site, result: Result | None, view: View, clicked: spot.Spot | None) -> None:
    tabs = dict(zip(_TABS, st.tabs(_TABS, key="tab", on_change="rerun"), strict=True))
    name = next((name for name, tab in tabs.items() if tab.open), _TABS[0])
    with tabs[name]:
        if name == "Result":
            outcome.render(result, view)
        elif name == "Antennas":
            antennas.render(site)
        elif name == "Roofs":
            surfaces.render(site)
        elif name == "Site":
            details.render()
        elif result is None:
            st.caption("This needs a site with antennas and no errors.")
        elif name == "Spot":
            spot.render(result, clicked, view.level)
        elif name == "Section":
            plots.section(result)
        else:
            plots.patterns(site)

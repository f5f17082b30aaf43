"""The site page: the verdict, the map or the 3D view, and the tabs beside it."""

from dataclasses import replace

import streamlit as st

from mpezone.assess.result import Result
from mpezone.compiling import has_run
from mpezone.errors import InputError
from mpezone.site.model import Site
from mpezone.web.dialogs import additions
from mpezone.web.editing.draft import Draft
from mpezone.web.map.events import editable_items, take_events
from mpezone.web.map.layers import build_scene
from mpezone.web.map.view import View, chosen_units, view_bar
from mpezone.web.map.widget import show_map
from mpezone.web.panels import details, files, item, outcome, plots, spot, tables
from mpezone.web.panels.header import header
from mpezone.web.state import session
from mpezone.web.widgets.fields import problem_text
from mpezone.web.widgets.markup import banner, plain
from mpezone.words import counted
from mpezone.writers.maps.scene import fitted_bounds
from mpezone.writers.text.outcome import OUTCOMES, explanation

# app.css widens the tabs that hold tables and plots, by their places in this order.
_TABS = ("Result", "Edit", "Spot", "Tables", "Files", "Site", "Plots")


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
        first = "" if has_run() else "The first run after installing is also compiling, which takes a minute or two."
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
            show_map(scene, take_events, site.tile_server)
        if view.in_3d and result:
            _show_in_3d(result)
        progress.empty()
    if result:
        session.remember((result, "drawn"), lambda: True)
    with right:
        _tabs(site, result, view, clicked)


def _verdict(draft: Draft, result: Result | None) -> str:
    if files.awaits_choice(draft):
        return banner("blocked", "Choose a site.", "The spreadsheet holds several. They are listed under Result.")
    if draft.problems:
        more = f" (and {counted(len(draft.problems) - 1, 'more error')}: see Result)" if draft.problems[1:] else ""
        return banner("blocked", "Fix this error to see the zones.", problem_text(draft.problems[0]) + more)
    if result is None:
        return banner("empty", "No transmitters yet.", "Place an antenna on the map, or add a spreadsheet.")
    warnings = sum(note.kind == "warning" and not note.is_doubt for note in result.notes)
    text = explanation(result.verdict) + (f" See {counted(warnings, 'warning')} under Result." if warnings else "")
    if result.verdict.outcome == "complies" and _lacks_roofs(result.site):
        advice = "If anyone can be on a roof or in a building near the antennas, draw it with Rectangle or Building."
        return banner("partial", "Complies on the ground. No roof is checked yet.", f"{text} {advice}")
    return banner(result.verdict.outcome, f"{OUTCOMES[result.verdict.outcome].title}.", text)


def _lacks_roofs(site: Site) -> bool:
    return all(surface.outline is None for surface in site.surfaces)


def _scene(
    draft: Draft, site: Site, result: Result | None, view: View, tab: str
) -> tuple[spot.Spot | None, dict[str, object]]:
    scene, areas = build_scene(site, result, view)
    west, south, east, north = bounds_m = fitted_bounds(site, [*areas, *scene.aloft], view.level.surface)
    clicked = spot.chosen_spot(result, view.level) if result and tab == "Spot" else None
    if clicked:
        scene.add_spot(clicked.position_m, clicked.label)
    if result and tab == "Plots":
        scene.add_section_line(plots.section_line(site, max(east - west, north - south)))
    # The view is kept for as long as these are. So an uploaded file, or the first outline, is brought into view.
    framing = [draft.opening, site.latitude_deg, site.longitude_deg, len(draft.files), _lacks_roofs(site)]
    extras = {
        "notice": _notice(draft, result, view, bool(areas)),
        "framing": str(framing),
        "stamp": result.site.digest if result else "",
    }
    return clicked, scene.data(bounds_m) | editable_items(draft, scene) | extras


def _notice(draft: Draft, result: Result | None, view: View, has_zones: bool) -> str:
    """Return why a map has no zones, so that it is never taken for a safe one."""
    if result is None:
        return "Zones are not computed" if draft.problems or (draft.site and draft.site.transmitters) else ""
    if view.level.kind == "height" and view.level.height_m is None:
        return "Zones are not computed"
    if has_zones:
        return "" if "Zones" in view.layers else "Zones are hidden: see Layers"
    if view.level.kind == "surfaces":
        return "No zone on the ground. No roof is drawn." if _lacks_roofs(result.site) else "No zone where people stand"
    if view.level.kind == "surface":
        return "No zone where people stand here. Envelope shows those in the air."
    return "No zone here"


def _show_in_3d(result: Result) -> None:
    from mpezone.writers.view3d import PLOTLY_CONFIG, site_figure

    figure = session.remember((result, "3D"), lambda: site_figure(result))
    with st.container(key="view3d"):
        st.plotly_chart(figure, height="stretch", theme=None, config=PLOTLY_CONFIG, key="figure3d")


def _open_dialog(site: Site) -> None:
    with st.container(key="dialogs"):
        match st.session_state.pop("drawn", None):
            case ("antenna", [position_m]):
                additions.add_antenna(site, position_m)
            case ("place", [position_m]):
                additions.add_place(site, position_m)
            case ("rectangle", [centre_m]):
                additions.add_rectangle(site, centre_m)
            case ("building" | "surface" | "wall" as kind, corners_m):
                additions.add_shape(site, f"{kind}s", corners_m)


def _tabs(site: Site, result: Result | None, view: View, clicked: spot.Spot | None) -> None:
    tabs = dict(zip(_TABS, st.tabs(_TABS, key="tab", on_change="rerun"), strict=True))
    name = next((name for name, tab in tabs.items() if tab.open), _TABS[0])
    with tabs[name]:
        with st.container(key="remarks"):
            for remark in session.work().remarks:
                st.info(plain(remark))
        if name == "Result":
            outcome.render(result, view)
        elif name == "Edit":
            item.render(site, result)
        elif name == "Tables":
            tables.render(site)
        elif name == "Files":
            files.render(site)
        elif name == "Site":
            details.render()
        elif result is None:
            st.caption("This needs a site with antennas and no errors.")
        elif name == "Spot":
            spot.render(result, clicked)
        else:
            plots.render(result)

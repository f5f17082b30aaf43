"""The tab that edits roofs, places and the roof plan."""

from dataclasses import replace
from typing import Any

import shapely
import streamlit as st

from mpezone.errors import InputError
from mpezone.site.model import GROUND, Site
from mpezone.units import parse_length, parse_number
from mpezone.web.editing.document import names, rows, value_at, with_item
from mpezone.web.editing.roof_plan import RoofPlan
from mpezone.web.editing.tables import ACCESS, ACCESS_HELP, place_table, surface_table
from mpezone.web.state import session
from mpezone.web.widgets.fields import choice_field, show_faults, text_field
from mpezone.web.widgets.markup import plain, show_heading
from mpezone.web.widgets.table_editor import edit_table
from mpezone.writers.text.phrases import unit_m


def render(site: Site) -> None:
    draft = session.current()
    show_heading("Roofs and other surfaces")
    st.caption("Add one with Outline roof on the map, or upload building outlines with Add files.")
    edit_table(surface_table(site.units))
    choice_field(
        "Access to the ground", ("ground_access",), {each: each for each in ACCESS}, help=ACCESS_HELP, width=220
    )
    _outline_files(site)
    show_heading("Doors and other places")
    st.caption("Add one with Mark door on the map. Each gets its own line in the report.")
    edit_table(place_table([surface.name for surface in site.surfaces], site.units))
    show_heading("Roof plan")
    if draft.plan:
        _plan_points(draft.plan, site.units)
    else:
        st.caption("Upload a PNG or JPEG with Add files. It is laid under the map by two points that you know.")


def _outline_files(site: Site) -> None:
    draft = session.current()
    for row in rows(draft.document, "outlines"):
        entry = value_at(draft.document, row)
        with st.container(border=True):
            st.markdown(f"Outlines from **{plain(entry.get('file') if isinstance(entry, dict) else entry)}**")
            if isinstance(entry, dict):
                text_field(
                    "Height of the buildings that give none", (*row, "height"), number=True, placeholder="e.g. 12 m"
                )
            show_faults(problem for problem in draft.problems_at(row) if problem.key[2:] != ("height",))
            st.button(
                "Remove these outlines", key=f"remove_outlines_{row[1]}", on_click=session.set_value, args=(row, None)
            )
    own = {GROUND.name, *names(draft.document, "surfaces")}
    if imported := [
        each.name for each in site.surfaces if each.name not in own and isinstance(each.outline, shapely.Polygon)
    ]:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Uploaded building to change", imported)
            st.button("Put it in the table", on_click=_adopt, args=(site, name))


def _adopt(site: Site, name: str) -> None:
    """A surface of the document takes the place of the same one in an outline file."""
    surface, draft = site.surface(name), session.current()
    outer, *holes = (
        [[f"{x:.3f} m", f"{y:.3f} m"] for x, y in ring.coords[:-1]] for ring in shapely.get_rings(surface.outline)
    )
    entry: dict[str, Any] = {
        "name": name,
        "height": f"{surface.height_m:g} m",
        "access": surface.access,
        "outline": outer,
    }
    session.commit(draft.edited(with_item(draft.document, ("surfaces",), entry | ({"holes": holes} if holes else {}))))


def _plan_points(plan: RoofPlan, units: str) -> None:
    st.caption(
        "Use Align plan on the map, or type where two of the picture's pixels lie. Pixels count from its top left."
    )
    titles = ("Pixel across", "Pixel down", f"East ({units})", f"North ({units})")
    with st.form(f"plan_{hash((plan.pixels, plan.positions_m, units))}", border=False):
        texts = [
            [
                column.text_input(f"{title} {point}", f"{round(value, 2) + 0:g}")
                for column, title, value in zip(
                    st.columns(4), titles, (*pixel, *(m / unit_m(units) for m in xy_m)), strict=True
                )
            ]
            for point, pixel, xy_m in zip("AB", plan.pixels, plan.positions_m, strict=True)
        ]
        if st.form_submit_button("Lay the plan by these points"):
            try:
                a, b = ((parse_number(x), parse_number(y)) for x, y, _, _ in texts)
                c, d = ((parse_length(x, bare_unit=units), parse_length(y, bare_unit=units)) for _, _, x, y in texts)
                session.commit(replace(session.current(), plan=replace(plan, pixels=(a, b), positions_m=(c, d))))
            except InputError as error:
                show_faults(error.problems)
            else:
                st.rerun()
    st.button("Remove the plan", on_click=lambda: session.commit(replace(session.current(), plan=None)))

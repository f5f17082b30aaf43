"""The tab with the site's files: how its spreadsheet is read, its outlines, its terrain and its roof plan."""

from dataclasses import replace

import streamlit as st

from mpezone.errors import InputError
from mpezone.readers.files import MemoryFiles
from mpezone.site.model import Site
from mpezone.units import parse_length, parse_number
from mpezone.web.editing.document import KeyPath, value_at, with_value
from mpezone.web.editing.draft import Draft, new_opening
from mpezone.web.editing.inventory import inventory_link, inventory_sites
from mpezone.web.editing.items import outline_files
from mpezone.web.editing.roof_plan import Placement
from mpezone.web.editing.tables import ACCESS, ACCESS_HELP
from mpezone.web.editing.uploads import unused_files
from mpezone.web.panels import column_mapping
from mpezone.web.state import session
from mpezone.web.widgets.fields import choice_field, linked_widget, show_faults, text_field
from mpezone.web.widgets.markup import plain, show_heading
from mpezone.words import joined
from mpezone.writers.text.phrases import unit_m

_HEIGHT_UNITS = {"m": "Metres, or as the file says", "ft": "Feet", "storeys": "Storeys"}


def render(site: Site) -> None:
    """Draw the tab."""
    draft = session.current()
    if link := inventory_link(draft.source):
        show_heading(f"Columns of {link.get('file')}")
        column_mapping.render()
    for row in outline_files(draft.document):
        _outline_file(row)
    for key, title in {"terrain": "Terrain", "survey": "Survey"}.items():
        if entry := draft.document.get(key):
            show_heading(f"{title} from {_file_name(entry)}")
            show_faults(draft.problems_at((key,)))
            st.button(f"Remove the {key}", on_click=session.set_value, args=((key,), None))
    if "roof_plan" in draft.document:
        _roof_plan(site)
    if unused := session.remember((draft, "unused"), lambda: unused_files(draft)):
        st.caption(plain(f"Kept with the site, but not used: {joined(unused, most=20)}."))
    st.caption("Add files takes a spreadsheet, patterns, building outlines, a terrain, a survey or a roof plan.")


def sites_to_choose_from(draft: Draft) -> list[str]:
    """Return the sites of a register, of which the user must choose one. Any other table has none."""
    link = inventory_link(draft.source)
    if not link or not ("site" in link or "inventory" in draft.document):
        return []
    key = hash(tuple(draft.files.values())), str(link.get("file")), str(link.get("mapping"))
    sites = session.remember(key, lambda: inventory_sites(draft.source, MemoryFiles(draft.files)))
    return sites if len(sites) > 1 else []


def awaits_choice(draft: Draft) -> bool:
    """Return whether the draft is a register from which no site is chosen yet."""
    return "site" not in inventory_link(draft.source) and bool(sites_to_choose_from(draft))


def site_chooser(draft: Draft) -> None:
    """Draw the list of a register's sites, if the draft is one."""
    link = inventory_link(draft.source)

    def choose(name: str | None) -> None:
        source = draft.source | {"inventory": with_value(link, ("site",), name)}
        session.commit(replace(draft, source=source, opening=new_opening(), table_edits=None))

    if sites := sites_to_choose_from(draft):
        field = linked_widget("inventory_site", link.get("site") if link.get("site") in sites else None, choose)
        st.selectbox(f"The spreadsheet holds {len(sites):,} sites. Which one?", sites, None, **field)


def _file_name(entry: object) -> str:
    return str(entry.get("file") if isinstance(entry, dict) else entry)


def _outline_file(row: KeyPath) -> None:
    draft = session.current()
    entry = value_at(draft.document, row)
    show_heading(f"Outlines from {_file_name(entry)}")
    edited = ("height", "height_property", "height_unit", "access") if isinstance(entry, dict) else ()
    if edited:
        left, right = st.columns(2)
        with left:
            text_field("Height of those that give none", (*row, "height"), number=True, placeholder="such as 12 m")
            text_field("Property that holds the heights", (*row, "height_property"), placeholder="found by its name")
        with right:
            choice_field("Access to their roofs", (*row, "access"), {each: each for each in ACCESS}, help=ACCESS_HELP)
            choice_field("Unit of that property", (*row, "height_unit"), _HEIGHT_UNITS)
    show_faults(each for each in draft.problems_at(row) if each.key[2:3] not in [(key,) for key in edited])
    st.button("Remove these outlines", key=f"remove_{row[0]}_{row[1]}", on_click=session.set_value, args=(row, None))


def _roof_plan(site: Site) -> None:
    show_heading("Roof plan")
    show_faults(session.current().problems_at(("roof_plan",)))
    if site.roof_plan:
        st.caption("Use Align plan on the map, or type where two of its pixels lie. Pixels count from its top left.")
        _plan_points(Placement.of(site.roof_plan), site.units)
    st.button("Remove the plan", on_click=session.set_value, args=(("roof_plan",), None))


def _plan_points(placement: Placement, units: str) -> None:
    titles = ("Pixel across", "Pixel down", f"East ({units})", f"North ({units})")
    with st.form(f"plan_{hash((placement, units))}", border=False):
        texts = []
        for point, pixel in zip("AB", ((0, 0), placement.size), strict=True):
            values = (*pixel, *(part_m / unit_m(units) for part_m in placement.position_of(pixel)))
            fields = zip(st.columns(4), titles, values, strict=True)
            texts.append([at.text_input(f"{title} {point}", f"{round(value, 2) + 0:g}") for at, title, value in fields])
        if not st.form_submit_button("Lay the plan by these points"):
            return
        try:
            a, b = ((parse_number(x), parse_number(y)) for x, y, _, _ in texts)
            c, d = ((parse_length(x, bare_unit=units), parse_length(y, bare_unit=units)) for _, _, x, y in texts)
            placed = placement.with_pixels_at((a, b), (c, d))
        except InputError as error:
            show_faults(error.problems)
            return
    document = session.current().document
    session.set_value(("roof_plan",), placed.entry(document, value_at(document, ("roof_plan", "file"))))
    st.rerun()

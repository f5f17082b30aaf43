"""The tab with the result, surface by surface; or with what must be fixed before there is one."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mpezone.assess.compliance.governing import governing_standards
from mpezone.assess.result import Result
from mpezone.errors import Problem
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_percent
from mpezone.web.dialogs import opening
from mpezone.web.editing import items
from mpezone.web.editing.document import KeyPath, rows
from mpezone.web.editing.draft import Draft, operator_of
from mpezone.web.editing.inventory import inventory_link
from mpezone.web.map.layers import areas_of
from mpezone.web.map.view import Level, View
from mpezone.web.panels import changes, comparison, files
from mpezone.web.state import session
from mpezone.web.widgets.fields import linked_widget, problem_text
from mpezone.web.widgets.markup import card, plain, show_heading, show_list, show_table
from mpezone.words import counted, joined
from mpezone.writers.maps.scene import short_length
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.findings import place_summary, surface_summary, top_floor_text, wall_texts
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.outcome import condition_texts
from mpezone.writers.text.phrases import DISCLAIMER, access_text, area_text, inventory_text, method_text
from mpezone.writers.text.plan import action_texts, plan_summary

_FILE_KEYS = ("inventory", "outlines", "terrain", "survey", "roof_plan")
_MOST_CLEAR_SURFACES = 3


def render(result: Result | None, view: View) -> None:
    """Draw the tab."""
    draft = session.current()
    files.site_chooser(draft)
    if files.awaits_choice(draft):
        st.caption("To screen all of them at once, see the Batch page.")
    elif draft.problems:
        _problems(draft)
    elif result is None:
        _first_steps()
    else:
        comparison.with_earlier(result, view)
        _doubts(result, draft)
        if result.verdict.fails:
            changes.remedies(result)
        _surfaces(result)
        _standards(result.site)
        _operators(draft)
        _survey(result)
        _further(result)


def _first_steps() -> None:
    show_heading("Three steps to a map")
    st.markdown(
        "1. Draw the building with **Rectangle** or **Building** on the map.\n"
        "2. Place an **Antenna** on the map, or upload a spreadsheet of them.\n"
        "3. **Download** the zones, the field sheet or the report."
    )
    if st.button("Upload a spreadsheet", icon=":material/upload:"):
        opening.add_files()


def _problems(draft: Draft) -> None:
    """List the errors by where they are fixed, each group with a button that leads there."""
    drawn = set(items.items_of(draft.document))

    def where(problem: Problem) -> KeyPath | str:
        if problem.key[:2] in drawn:
            return problem.key[:2]
        return "Files" if problem.key and problem.key[0] in (*_FILE_KEYS, *items.KINDS) else "Site"

    groups: dict[KeyPath | str, list[str]] = {}
    for problem in draft.problems:
        groups.setdefault(where(problem), []).append(problem_text(problem))
    for number, (target, texts) in enumerate(groups.items()):
        title = target if isinstance(target, str) else items.title_of(draft.document, target)
        show_list(texts)
        st.button(f"Go to {plain(title)}", key=f"go_to_{number}", on_click=_go_to, args=(target,))
    st.caption("To supply a missing file, or a corrected one, use Add files. Undo takes back the last step.")


def _go_to(target: KeyPath | str) -> None:
    if not isinstance(target, str):
        session.select(target)
    session.show_tab(target if isinstance(target, str) else "Edit")


def _doubts(result: Result, draft: Draft) -> None:
    if doubts := [note.text for note in result.verdict.doubts]:
        show_heading("Doubts to settle")
        show_list(doubts)
        if inventory_link(draft.source) and any(text.startswith("Inventory") for text in doubts):
            st.button("Check the spreadsheet's columns", on_click=session.show_tab, args=("Files",))


def _surfaces(result: Result) -> None:
    verdict, units = result.verdict, result.site.units
    findings = sorted(verdict.surfaces, key=lambda each: (each.complies, -each.uncontrolled_area_m2))
    clear = [each for each in findings if each.complies and not each.uncontrolled_area_m2]
    left_out = clear if len(clear) > _MOST_CLEAR_SURFACES else []
    blocked = {each.surface for each in verdict.obstacles}
    held = {each.surface.name for each in verdict.closures if not each.needs_barriers} - blocked
    areas, cards = areas_of(result, Level("surfaces")), []
    for each in findings[: len(findings) - len(left_out)]:
        surface = each.surface
        word = "Complies" if each.complies else "Held by barriers" if surface.name in held else "Does not comply"
        sizes = [(area.category, area_text(area.geometry.area, units)) for area in areas if area.where == surface.name]
        detail = "" if surface.is_inside else f"{short_length(surface.height_m, units)}, {access_text(surface)}"
        lines = [surface_summary(each), *wall_texts(each)]
        is_faulty = not each.complies and surface.name not in held
        cards.append(card(surface.name, word, lines, areas=sizes, detail=detail, faulty=is_faulty))
    for place in (each for each in verdict.places if not each.complies):
        cards.append(card(place.place.name, "Over the limit", [place_summary(place)], faulty=True))
    if left_out:
        names = joined([each.surface.name for each in left_out], most=8)
        cards.append(card(counted(len(left_out), "more surface"), "Comply", [f"No zone: {names}."]))
    st.html("".join(cards))


def _standards(site: Site) -> None:
    if len(site.standards) > 1:
        show_heading("The strictest standard")
        lines = []
        for tier in TIERS:
            titles = [site.standard(name).title for name in governing_standards(site, tier)]
            ending = ", depending on the spot." if len(titles) > 1 else "."
            lines.append(f"For the {LIMIT_NAMES[tier]}: {' or '.join(titles)}{ending}")
        show_list(lines)


def _survey(result: Result) -> None:
    if result.survey:
        show_heading("Survey, in percent of the public limit")
        lines = []
        for each in result.survey:
            name = f"{each.name}: above the prediction" if each.above_prediction else each.name
            percents = each.measured_percent["uncontrolled"], each.predicted_percent["uncontrolled"]
            lines.append((name, *map(format_percent, percents)))
        show_table(("Spot", "Measured", "Predicted"), lines)


def _operators(draft: Draft) -> None:
    def switch(name: str, on: bool) -> None:
        now = session.current()
        session.commit(replace(now, operators_off=now.operators_off - {name} if on else now.operators_off | {name}))

    operators = dict.fromkeys(operator_of(draft.document, row) for row in rows(draft.document, "transmitters"))
    if len(operators) > 1 or draft.operators_off:
        show_heading("Operators on air")
        with st.container(horizontal=True, key="operators"):
            for index, name in enumerate(operators):
                link = linked_widget(f"operator_{index}", name not in draft.operators_off, partial(switch, name))
                st.toggle(plain(name or "No operator given"), **link)


def _further(result: Result) -> None:
    """Draw the rest. What is costly is computed only once its fold is opened."""
    with st.expander("Highest exposure, and who shares the duty", key="fold_peaks", on_change="rerun") as fold:
        if fold.open:
            with st.spinner("Searching every surface…"):
                _peaks(result)
    with st.expander("Barriers, signs and what to do", key="fold_plan", on_change="rerun") as fold:
        if fold.open:
            show_list(action_texts(result.plan) or [plan_summary(result.plan)])
            st.caption("Turn on Signs under Layers to see them on the map.")
    comparison.reflections(result)
    lists = {
        "Conditions of the verdict": condition_texts(result.verdict),
        "Warnings": [note.text for note in result.notes if note.kind == "warning" and not note.is_doubt],
        "Assumptions": [note.text for note in result.notes if note.kind == "assumption"],
    }
    for title, texts in lists.items():
        if texts:
            show_heading(title)
            show_list(texts)
    st.caption(plain(f"{inventory_text(result.site)}. {method_text(result.site)} {DISCLAIMER}"))


def _peaks(result: Result) -> None:
    site, verdict = result.site, result.verdict
    readings = [(each.surface.name, each.peak) for each in verdict.surfaces]
    readings += [(each.place.name, each.reading) for each in verdict.places]
    lines = [(name, *(reading_text(site, reading, tier) for tier in TIERS)) for name, reading in readings]
    show_table(("Percent of the limit", "Public", "Occupational"), lines)
    duties = [
        f"{each.surface.name}: over 5% of the limit comes from {', '.join(each.responsible)}."
        for each in verdict.surfaces
        if each.responsible
    ]
    show_list([*(top_floor_text(site, floor) for floor in verdict.top_floors), *duties])

"""The tab with the result, surface by surface; or with what must be fixed before there is one."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mpezone.assess.compliance.governing import governing_standards
from mpezone.assess.result import Result
from mpezone.errors import Problem
from mpezone.readers.files import MemoryFiles
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.standards.registry import STANDARDS
from mpezone.units import format_percent
from mpezone.web.dialogs import opening
from mpezone.web.editing.document import rows, with_value
from mpezone.web.editing.draft import Draft, operator_of
from mpezone.web.editing.inventory import inventory_link, inventory_sites
from mpezone.web.map.layers import areas_of, earlier_result, level_title
from mpezone.web.map.view import Level, View
from mpezone.web.state import session
from mpezone.web.widgets.fields import linked_widget, problem_text
from mpezone.web.widgets.markup import card, plain, show_heading, show_list, show_table
from mpezone.writers.maps.scene import short_length
from mpezone.writers.text.categories import LIMIT_NAMES, TIER_STYLES
from mpezone.writers.text.phrases import DISCLAIMER, area_text, counted, inventory_text, method_text

_TAB_OF_KEY = {"antennas": "Antennas", "inventory": None} | dict.fromkeys(("surfaces", "places", "outlines"), "Roofs")
_MOST_CLEAR_SURFACES = 6


def render(result: Result | None, view: View) -> None:
    draft = session.current()
    for remark in session.remarks():
        st.info(plain(remark))
    _site_of_inventory(draft)
    if awaits_choice(draft):
        st.caption("To screen all of them at once, see the Batch page.")
    elif draft.problems:
        _problems(draft.problems)
    elif result is None:
        _first_steps()
    else:
        if view.before:
            _comparison(result, view)
        _surfaces(result)
        _standards(result.site)
        _operators(draft)
        _survey(result)
        _further(result)


def _first_steps() -> None:
    show_heading("Three steps to a map")
    st.markdown(
        "1. **Outline roof** on the map, if people can stand near the antennas.\n"
        "2. **Place antenna** on the map, or upload a spreadsheet of them.\n"
        "3. **Download** the zones, the field sheet or the report."
    )
    if st.button("Upload a spreadsheet", icon=":material/upload:"):
        opening.add_files()


def sites_to_choose_from(draft: Draft) -> list[str]:
    """A register holds many sites, and the user must say which. Empty for any other table."""
    link = inventory_link(draft.source)
    if not link or not ("site" in link or "inventory" in draft.document):
        return []
    sites = session.remember(
        (hash(tuple(draft.files.values())), str(link.get("file")), str(link.get("mapping"))),
        lambda: inventory_sites(draft.source, MemoryFiles(draft.files)),
    )
    return sites if len(sites) > 1 else []


def awaits_choice(draft: Draft) -> bool:
    return "site" not in inventory_link(draft.source) and bool(sites_to_choose_from(draft))


def _site_of_inventory(draft: Draft) -> None:
    link = inventory_link(draft.source)

    def choose(name: str | None) -> None:
        chosen = with_value(link, ("site",), name)
        session.commit(replace(draft, source=draft.source | {"inventory": chosen}, opening=Draft({}).opening))

    if sites := sites_to_choose_from(draft):
        field = linked_widget("inventory_site", link.get("site") if link.get("site") in sites else None, choose)
        st.selectbox(f"The spreadsheet holds {len(sites):,} sites. Which one?", sites, None, **field)


def _problems(problems: tuple[Problem, ...]) -> None:
    by_tab: dict[str | None, list[str]] = {}
    for problem in problems:
        by_tab.setdefault(_TAB_OF_KEY.get(str(problem.key[0]), "Site") if problem.key else "Site", []).append(
            problem_text(problem)
        )
    for tab, texts in by_tab.items():
        show_heading(f"To fix under {tab}" if tab else "To fix in the spreadsheet")
        show_list(texts)
        if tab:
            st.button(f"Go to {tab}", on_click=st.session_state.update, kwargs={"tab": tab})
    st.caption(
        "To supply a missing file, or a corrected one of the same name, use Add files. Undo takes back the last step."
    )


def _surfaces(result: Result) -> None:
    verdicts = sorted(result.verdict.surfaces, key=lambda each: (each.complies, -each.uncontrolled_area_m2))
    clear = [each for each in verdicts if each.complies and not each.uncontrolled_area_m2]
    left_out = clear if len(clear) > _MOST_CLEAR_SURFACES else []
    areas = areas_of(result, Level("surfaces"))
    cards = [
        card(
            each.surface.name,
            "Complies" if each.complies else "Does not comply",
            [each.summary],
            areas=[
                (area.category, area_text(area.geometry.area, result.site.units))
                for area in areas
                if area.where == each.surface.name
            ],
            detail=f"{short_length(each.surface.height_m, result.site.units)}, {each.surface.access}",
            faulty=not each.complies,
        )
        for each in verdicts[: len(verdicts) - len(left_out)]
    ]
    if left_out:
        cards.append(card(counted(len(left_out), "more surface"), "Comply", ["No zone on any of them."]))
    st.html("".join(cards))


def _standards(site: Site) -> None:
    if len(site.standards) > 1:
        show_heading("The strictest standard")
        show_list(
            f"For the {LIMIT_NAMES[tier]}: {' or '.join(titles)}{', depending on the spot' * (len(titles) > 1)}."
            for tier in TIERS
            if (titles := [STANDARDS[name].title for name in governing_standards(site, tier)])
        )


def _survey(result: Result) -> None:
    if result.survey:
        show_heading("Survey, in percent of the public limit")
        lines = [
            (
                each.name + ": above the prediction" * each.above_prediction,
                *(
                    format_percent(percent["uncontrolled"])
                    for percent in (each.measured_percent, each.predicted_percent)
                ),
            )
            for each in result.survey
        ]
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


def _comparison(result: Result, view: View) -> None:
    title = level_title(view.level, result.site)
    show_heading(f"Before and after, {title[0].lower()}{title[1:]}")
    earlier = earlier_result(result, view)
    if earlier is None:
        st.caption("There was no result at that point to compare with.")
        return
    before, after = (
        {(area.where, area.category): area.geometry.area for area in areas_of(each, view.level, worst=False)}
        for each in (earlier, result)
    )
    labels = {TIER_STYLES[tier].category: TIER_STYLES[tier].label.lower() for tier in TIERS}
    lines = [
        (
            f"{where}, {labels[category]}",
            *(
                area_text(areas[where, category], result.site.units) if (where, category) in areas else "none"
                for areas in (before, after)
            ),
        )
        for where, category in after | before
    ]
    verdicts = ("yes" if each.verdict.complies else "no" for each in (earlier, result))
    show_table(("", "Before", "After"), [*lines, ("The site complies", *verdicts)])


def _further(result: Result) -> None:
    """What is costly is computed only once its fold is opened."""
    warnings = [note.text for note in result.notes if note.kind == "warning"]
    assumptions = [note.text for note in result.notes if note.kind == "assumption"]
    if warnings:
        show_heading("Warnings")
        show_list(warnings)
    with st.expander("Highest exposure, and who shares the duty", key="fold_peaks", on_change="rerun") as fold:
        if fold.open:
            with st.spinner("Searching every surface…"):
                _peaks(result)
    with st.expander("Barriers, signs and what to do", key="fold_plan", on_change="rerun") as fold:
        if fold.open:
            with st.spinner("Planning…"):
                show_list(result.plan.actions or [result.plan.summary])
            st.caption("Turn on Barriers and Signs under Layers to see them on the map.")
    if assumptions:
        show_heading("Assumptions")
        show_list(assumptions)
    st.caption(plain(f"{inventory_text(result.site)}. {method_text(result.site)} {DISCLAIMER}"))


def _peaks(result: Result) -> None:
    readings = [(each.surface.name, each.peak) for each in result.verdict.surfaces]
    readings += [(each.place.name, each.reading) for each in result.verdict.places]
    lines = [
        (name, format_percent(at.uncontrolled_percent), format_percent(at.controlled_percent)) for name, at in readings
    ]
    show_table(("Percent of the limit", "Public", "Occupational"), lines)
    show_list(
        f"{each.surface.name}: over 5% of the limit comes from {', '.join(each.responsible)}."
        for each in result.verdict.surfaces
        if each.responsible
    )

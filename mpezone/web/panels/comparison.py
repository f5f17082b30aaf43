"""Two results side by side: before and after a change, or under the two ways of counting reflections."""

import streamlit as st

from mpezone.assess.result import Result
from mpezone.standards.limit import TIERS
from mpezone.web.map.layers import areas_of, earlier_result, level_title, reflection_title, with_other_reflection
from mpezone.web.map.view import OTHER_REFLECTION, Level, View
from mpezone.web.state import session
from mpezone.web.widgets.markup import show_heading, show_table
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.outcome import OUTCOMES
from mpezone.writers.text.phrases import area_text


def with_earlier(result: Result, view: View) -> None:
    """Draw the comparison that is chosen under Compare, if one is."""
    if view.before is None:
        return
    earlier, title = earlier_result(result, view), level_title(view.level, result.site)
    if earlier is None:
        st.caption("There was no result at that point to compare with.")
    elif view.before == OTHER_REFLECTION:
        show_heading("The two ways of counting reflections")
        _side_by_side({reflection_title(each.site): each for each in (earlier, result)}, view.level)
    else:
        show_heading(f"Before and after, {title[0].lower()}{title[1:]}")
        _side_by_side({"Before": earlier, "After": result}, view.level)


def reflections(result: Result) -> None:
    """Offer the zones under a reflection factor beside those with echoes, once the fold is opened."""
    with st.expander("Reflections: one factor or echoes, side by side", key="fold_echoes", on_change="rerun") as fold:
        if not fold.open:
            return
        other = with_other_reflection(result)
        with st.spinner("Computing the other way…"):
            _side_by_side({reflection_title(each.site): each for each in (result, other)}, Level("surfaces"))
        st.caption("Compare, above the map, draws both.")
        label = f"Use {reflection_title(other.site).lower()}"
        st.button(label, on_click=session.set_value, args=(("reflection",), other.site.reflection))


def _side_by_side(results: dict[str, Result], level: Level) -> None:
    labels = {TIER_STYLES[tier].category: TIER_STYLES[tier].label.lower() for tier in TIERS}
    sizes = [
        {
            f"{area.where}, {labels[area.category]}": area_text(area.geometry.area, each.site.units)
            for area in areas_of(each, level, worst=False)
        }
        for each in results.values()
    ]
    lines = [(name, *(each.get(name, "none") for each in sizes)) for name in sizes[1] | sizes[0]]
    outcomes = (OUTCOMES[each.verdict.outcome].title for each in results.values())
    show_table(("", *results), [*lines, ("Outcome", *outcomes)])

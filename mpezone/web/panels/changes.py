"""What to change so that a site passes: its planned barriers, its remedies and an antenna's headroom."""

from functools import partial

import streamlit as st

from mpezone.assess.changes.headroom import compute_headroom
from mpezone.assess.result import Result
from mpezone.errors import InputError
from mpezone.web.state import actions, session
from mpezone.web.widgets.fields import show_faults
from mpezone.web.widgets.markup import plain, show_list
from mpezone.writers.text.headroom import height_summary, power_summary
from mpezone.writers.text.plan import plan_summary
from mpezone.writers.text.remedies import CAUTION, NONE_FOUND, remedy_result, remedy_text


def remedies(result: Result) -> None:
    """Offer the ways to make a failing site pass. The search runs only once its fold is opened."""
    apply = partial(actions.apply_changes, session.current())
    if result.verdict.outcome == "can-be-mitigated":
        st.caption(plain(plan_summary(result.plan)))
        remark = "The planned barriers are now listed as standing. The verdict holds once they are built."
        arguments = remark, (), result.plan.as_standing
        st.button("Accept the planned barriers", "accept_barriers", on_click=apply, args=arguments, type="primary")
    with st.expander("Remedies: the smallest changes that pass", key="fold_remedies", on_change="rerun") as fold:
        if not fold.open:
            return
        with st.spinner("Trying changes, and recomputing each…"):
            found = result.remedies
        for number, remedy in enumerate(found, 1):
            text = remedy_text(result.site, remedy)
            with st.container(horizontal=True, vertical_alignment="center", key=f"remedy_{number}"):
                st.markdown(f"{plain(text)} :gray[{plain(remedy_result(remedy))}.]", width="stretch")
                changes = f"Applied: {text}", remedy.changes, remedy.barriers
                st.button("Apply", key=f"apply_{number}", on_click=apply, args=changes)
        st.caption(CAUTION if found else NONE_FOUND)


def headroom(result: Result, antenna: str) -> None:
    """Offer an antenna's most power and lowest height, once the fold is opened."""
    with st.expander("Headroom: the most power, the lowest height", key="fold_headroom", on_change="rerun") as fold:
        if not fold.open:
            return
        reached = [each for each in result.verdict.surfaces if each.surface.access != "none"]
        worst_first = sorted(reached, key=lambda each: (each.complies, -each.uncontrolled_area_m2))
        surface = st.selectbox("To keep within the limit", [each.surface.name for each in worst_first])
        try:
            with st.spinner("Searching…"):
                search = partial(compute_headroom, result.site, antenna, surface)
                room = session.remember((result, antenna, surface), search)
        except InputError as error:
            show_faults(error.problems)
            return
        answers = {
            "power": (power_summary(room), room.power_change),
            "height": (height_summary(room), room.height_change),
        }
        for what, (text, change) in answers.items():
            st.markdown(plain(text))
            if change:
                arguments = session.current(), f"Applied: {text}", [change]
                st.button(f"Apply that {what}", key=f"apply_{what}", on_click=actions.apply_changes, args=arguments)
        if warnings := [note.text for note in room.notes if note not in result.notes]:
            show_list(warnings)

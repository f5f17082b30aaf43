"""The tab for the spot that was clicked: how much is there, from whom, and how to work there."""

from dataclasses import dataclass
from html import escape

import numpy as np
import shapely
import streamlit as st

from mpezone.assess.result import Result
from mpezone.assess.work.spot import SpotAnswer, judge_spot
from mpezone.assess.zoning import judged_surfaces
from mpezone.errors import InputError, Problem
from mpezone.field.exposure import compute_exposure, exposure_at
from mpezone.site.model import Position, Site, Surface
from mpezone.standards.limit import Tier
from mpezone.units import format_band, format_percent
from mpezone.web.map.view import Level
from mpezone.web.state import session, visitor
from mpezone.web.widgets.fields import show_faults
from mpezone.web.widgets.markup import chip, plain, show_heading, show_list, show_table
from mpezone.writers.text.categories import CATEGORIES, LIMIT_NAMES
from mpezone.writers.text.work import instruction, spot_level, spot_tier, stay_summary, where_text
from mpezone.zones.standing import feet_heights, standing_area

_WHO: dict[Tier, str] = {"controlled": "A worker trained in RF", "uncontrolled": "Anyone else"}
_LISTED = 6


@dataclass(frozen=True)
class Spot:
    """A position that was clicked, with its answer or the reason why it has none."""

    position_m: Position
    answer: SpotAnswer | None
    problems: tuple[Problem, ...] = ()

    @property
    def label(self) -> str:
        """What the map says beside it."""
        return CATEGORIES[self.answer.category].label if self.answer else ""


def chosen_spot(result: Result, level: Level) -> Spot | None:
    """Return the spot last clicked, on the level on show. Where surfaces overlap, the most exposed one answers."""
    site, position_m = result.site, session.work().spot_m
    if position_m is None:
        return None
    visitor.kept_widget("spot_who", "controlled", _WHO)
    tier = st.session_state["spot_who"]

    def judge() -> Spot:
        height_m = _worst_height_m(site, position_m) if level.kind in ("envelope", "clear") else level.height_m
        surface = _most_exposed(site, position_m, level.surface).name if height_m is None else None
        try:
            return Spot(position_m, judge_spot(site, position_m, surface=surface, height_m=height_m, tier=tier))
        except InputError as error:
            return Spot(position_m, None, error.problems)

    return session.remember((result, position_m, level, tier), judge)


def render(result: Result, spot: Spot | None) -> None:
    """Draw the tab."""
    if spot is None:
        st.caption("Click a spot on the map to see its exposure, whose it is, and what to power down to work there.")
        return
    if spot.answer is None:
        show_faults(spot.problems)
        return
    site, answer, plan = result.site, spot.answer, spot.answer.plan
    st.html(f'<p class="spot-answer">{chip(answer.category)} {escape(spot_level(site, answer))}</p>')
    st.caption(plain(f"That is the most {where_text(site, plan.area)}. {CATEGORIES[answer.category].meaning}"))

    show_heading("To work here")
    kept = visitor.kept_widget("spot_who", "controlled", _WHO)
    st.segmented_control(
        "Who", list(_WHO), format_func=_WHO.__getitem__, required=True, label_visibility="collapsed", **kept
    )
    if plan.power_downs:
        rows = [(down.operator, down.transmitter, instruction(down)) for down in plan.power_downs]
        show_table(("Operator", "Transmitter", "Power-down"), rows, figures_from=3)
        st.markdown(plain(stay_summary(plan)))
    else:
        st.markdown("Nothing needs to be powered down, and there is no limit on the time.")
    if notes := [str(note) for note in plan.notes if note not in result.notes]:
        show_list(notes)
    _shares(site, answer)


def _most_exposed(site: Site, position_m: Position, preferred: str | None) -> Surface:
    def percent(surface: Surface) -> float:
        feet = [[*position_m, feet_heights(site, surface, [position_m])[0]]]
        return float(exposure_at(site, feet, standing=True, inside=surface.inside_of).uncontrolled[0])

    areas = ((each, standing_area(site, each)) for each in judged_surfaces(site))
    here = [each for each, area in areas if area is None or shapely.intersects_xy(area, *position_m)]
    return max([each for each in here if each.name == preferred] or here or site.surfaces[-1:], key=percent)


def _worst_height_m(site: Site, position_m: Position) -> float:
    centres_m = [antenna.height_m for antenna in site.antennas]
    near_m = [np.arange(-3, 3, 0.02) + centre_m for centre_m in set(centres_m)]
    heights_m = np.concatenate([centres_m, np.linspace(0, max(centres_m) + 30, 2000), *near_m]).clip(0)
    percent = compute_exposure(site, [[*position_m, height_m] for height_m in heights_m]).uncontrolled
    return float(heights_m[percent.argmax()])


def _shares(site: Site, answer: SpotAnswer) -> None:
    tier, bands = spot_tier(answer), {each.id: format_band(each.band) for each in site.transmitters}
    show_heading("Where it comes from")
    shares = sorted(answer.reading.transmitters, key=lambda share: -share.percent(tier))
    rows = [(each.name, each.operator, bands[each.name], format_percent(each.percent(tier))) for each in shares]
    header = ("Source", "Operator", "Band", f"Of the {LIMIT_NAMES[tier]}")
    show_table(header, rows[:_LISTED], figures_from=3)
    if rest := rows[_LISTED:]:
        with st.expander(f"The other {len(rest)}"):
            show_table(header, rest, figures_from=3)

"""The tab for the spot that was clicked: how much is there, from whom, and how to work there."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
import streamlit as st

from mpezone.assess.compliance.categories import category_from_percents
from mpezone.assess.result import Result
from mpezone.assess.work.power_down import plan_work
from mpezone.errors import InputError
from mpezone.field.exposure import Exposure, compute_exposure
from mpezone.site.model import Position, Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import format_band, format_percent
from mpezone.web.dialogs.additions import surfaces_at
from mpezone.web.map.layers import areas_of
from mpezone.web.map.view import Level
from mpezone.web.state import session
from mpezone.web.widgets.fields import show_faults
from mpezone.web.widgets.markup import chip, plain, show_heading, show_list, show_table
from mpezone.writers.maps.scene import Area
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.phrases import length_text

_WHO: dict[Tier, str] = {"controlled": "A worker trained in RF", "uncontrolled": "Anyone else"}
_LISTED = 6


@dataclass(frozen=True)
class Spot:
    """Where a person stands on ``surface``; or, with none, one point in the air."""

    position_m: Position
    height_m: float
    surface: Surface | None
    exposure: Exposure

    @property
    def label(self) -> str:
        public, occupational = (format_percent(self.exposure.percent(tier)[0]) for tier in TIERS)
        return f"{self.surface.name + ': ' if self.surface else ''}{public} public, {occupational} occupational"


def chosen_spot(site: Site, level: Level) -> Spot | None:
    """The spot last clicked, on the level on show. Where surfaces overlap, the one with the most exposure."""
    if (position_m := st.session_state.get("spot")) is None:
        return None

    def at(height_m: float, surface: Surface | None) -> Spot:
        exposure = compute_exposure(site, [[*position_m, height_m]], standing=surface is not None)
        return Spot(position_m, height_m, surface, exposure)

    if level.height_m is not None:
        return at(level.height_m, None)
    if level.kind == "envelope":
        heights_m = _heights_to_search(site)
        percent = compute_exposure(site, [[*position_m, height_m] for height_m in heights_m]).uncontrolled
        return at(float(heights_m[percent.argmax()]), None)
    under = surfaces_at(site, position_m)
    under = [each for each in under if each.name == level.surface] or under
    return max((at(each.height_m, each) for each in under), key=lambda spot: spot.exposure.uncontrolled[0])


def _heights_to_search(site: Site) -> np.ndarray:
    centres = [antenna.height_m for antenna in site.antennas]
    near = [np.arange(-3, 3, 0.02) + centre for centre in set(centres)]
    heights_m = np.concatenate([centres, np.linspace(0, max(centres) + 30, 2000), *near])
    return heights_m[heights_m >= 0]


def render(result: Result, spot: Spot | None, level: Level) -> None:
    if spot is None:
        st.caption("Click a spot on the map to see its exposure, whose it is, and what to power down to work there.")
        return
    site, (public, occupational) = result.site, (float(spot.exposure.percent(tier)[0]) for tier in TIERS)
    x, y, z = (length_text(each, site.units) for each in (*map(abs, spot.position_m), spot.height_m))
    worst = ", the worst height here" if level.kind == "envelope" else ""
    show_heading(f"Standing on {spot.surface.name}" if spot.surface else f"At {z} above ground{worst}")
    category = category_from_percents(public, occupational)
    drawn = max((area.category for area in _areas_at(result, spot, level)), default=category)
    st.html(f"{chip(max(category, drawn))} {CATEGORIES[max(category, drawn)].meaning}")
    if drawn > category:
        st.caption("The figure here is lower, but the spot lies within the zone's margin. Treat it as inside.")
    with st.container(horizontal=True, key="spot_figures"):
        st.metric("Of the public limit", format_percent(public))
        st.metric("Of the occupational limit", format_percent(occupational))
    across, along = "west" if spot.position_m[0] < 0 else "east", "south" if spot.position_m[1] < 0 else "north"
    st.caption(f"{x} {across}, {y} {along} of the site's coordinates.")
    _work(result, spot)
    _shares(site, spot)


def _areas_at(result: Result, spot: Spot, level: Level) -> list[Area]:
    areas = areas_of(result, Level("surface", spot.surface.name) if spot.surface else level)
    return [area for area in areas if shapely.intersects_xy(area.geometry, *spot.position_m)]


def _work(result: Result, spot: Spot) -> None:
    show_heading("To work here")
    tier = st.segmented_control(
        "Who",
        list(_WHO),
        default="controlled",
        format_func=_WHO.__getitem__,
        required=True,
        label_visibility="collapsed",
        key="spot_who",
    )
    # In the air, the body may be anywhere that puts the point between its feet and its head.
    stance: dict[str, Any] = (
        {"surface": spot.surface.name}
        if spot.surface
        else {"height_m": max(spot.height_m - 2, 0), "top_m": spot.height_m}
    )
    try:
        with st.spinner("Finding what to power down…"):
            plan = session.remember(
                (result, spot.position_m, spot.height_m, spot.surface, tier),
                lambda: plan_work(result.site, spot.position_m, tier=tier, **stance),
            )
    except InputError as error:
        show_faults(error.problems)
        return
    st.caption(plain(f"The work area: {plan.where}."))
    st.markdown(plain(plan.summary))
    if plan.power_downs:
        rows = [(down.operator, down.transmitter, down.instruction) for down in plan.power_downs]
        show_table(("Operator", "Transmitter", "Power-down"), rows, figures_from=3)
        st.markdown(plain(plan.stay_summary))
    if notes := [str(note) for note in plan.notes if note not in result.notes]:
        show_list(notes)


def _shares(site: Site, spot: Spot) -> None:
    show_heading("Where it comes from")
    public, occupational = (spot.exposure.shares(tier)[:, 0] for tier in TIERS)
    rows = [
        (
            each.id,
            each.operator or "",
            format_band(each.band),
            format_percent(public[index]),
            format_percent(occupational[index]),
        )
        for index in np.argsort(-public, kind="stable")
        if (each := site.transmitters[index]).status != "off"
    ]
    header = ("Source", "Operator", "Band", "Public", "Occup.")
    show_table(header, rows[:_LISTED], figures_from=3)
    if rest := rows[_LISTED:]:
        with st.expander(f"The other {len(rest)}"):
            show_table(header, rest, figures_from=3)

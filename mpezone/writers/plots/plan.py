"""Plans to scale: the whole site with its envelope or a slice, and the barriers and signs on a surface."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.writers.plots.layers import (
    draw_antennas,
    draw_roof_plan,
    draw_structures,
    draw_zones,
    plan_of,
    with_neighbours,
)
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot, Size
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES, TIER_STYLES

if TYPE_CHECKING:
    from mpezone.assess.compliance.findings import SurfaceVerdict
    from mpezone.assess.mitigation.setting_out import PlannedBarrier
    from mpezone.assess.result import Result
    from mpezone.writers.plots.section_cut import Section

_CLOSED_FILL = "#f6dcec"


def overview_plot(
    site: Site,
    zones: Mapping[Tier, BaseGeometry],
    *,
    sections: Mapping[str, Section] | None = None,
    size_mm: Size = (174, 135),
) -> ScaledPlot:
    """Draw the antennas and what stands near them under the envelope or a slice, with the lines of any sections."""
    plot = plan_of(site, with_neighbours(site, list(zones.values())), size_mm)
    for tier in TIERS:
        plot.zone(zones[tier], TIER_STYLES[tier])
    for letter, section in (sections or {}).items():
        _draw_section_line(plot, letter, section)
    draw_antennas(plot, site)
    draw_structures(plot, site, None)
    plot.finish(north_arrow=True)
    return plot


def mitigation_plot(result: Result, finding: SurfaceVerdict, *, size_mm: Size = (174, 135)) -> ScaledPlot:
    """Draw one surface with its zones, the barriers that stand or are to be built, and the signs."""
    site, surface = result.site, finding.surface
    signs = [sign for sign in result.plan.signs if sign.surface == surface.name]
    barriers = [barrier for barrier in result.plan.barriers if barrier.surface == surface.name]
    subject = [surface.outline, finding.zone("uncontrolled"), *(barrier.line for barrier in barriers)]
    subject += [shapely.Point(sign.position_m) for sign in signs]
    subject += [shapely.LineString(old.posts_m) for old in site.barriers if old.surface == surface.name]
    plot = plan_of(site, subject, size_mm)
    _draw_closures(plot, result, finding, draw_roof_plan(plot, site, surface))
    draw_antennas(plot, site)
    for barrier in barriers:
        _draw_planned(plot, barrier)
        spot_m = barrier.line.interpolate(0.3, normalized=True).coords[0]
        plot.label(barrier.id, spot_m, colour=BARRIER_COLOUR, bold=True)
    for sign in signs:
        style = CATEGORIES[sign.category]
        plot.mark(sign.position_m, f"{style.signal_word} sign", "s", 4.2, color=style.colour, zorder=6.6)
        plot.label(f"{sign.id} {sign.fixing.door}" if sign.fixing.door else sign.id, sign.position_m, colour=GREY)
    draw_structures(plot, site, surface)
    plot.finish(north_arrow=True)
    return plot


def setting_out_plot(result: Result, barrier: PlannedBarrier, *, size_mm: Size) -> ScaledPlot:
    """Draw one barrier's posts, and the datum that they are measured from."""
    site, datum = result.site, barrier.datum
    finding = next(each for each in result.verdict.surfaces if each.surface.name == barrier.surface)
    plot = plan_of(site, [barrier.line, shapely.Point(datum.position_m)], size_mm)
    _draw_closures(plot, result, finding, draw_roof_plan(plot, site, finding.surface))
    draw_structures(plot, site, finding.surface, named=False)
    _draw_planned(plot, barrier)
    plot.mark(datum.position_m, None, "P", 6, color=INK, markeredgecolor="white")
    plot.arrow(datum.position_m, datum.bearing_deg, 24)
    for post in barrier.posts:
        plot.mark(post.position_m, None, "o", 3.4, color=BARRIER_COLOUR, markeredgecolor="white")
        plot.label(post.label, post.position_m, colour=BARRIER_COLOUR)
    plot.label("Datum", datum.position_m, bold=True)
    plot.finish(north_arrow=True, legend=False)
    return plot


def draw_standing_barriers(plot: ScaledPlot, site: Site, surface_name: str) -> None:
    """Draw the barriers that already stand on a surface."""
    for barrier in site.barriers:
        if barrier.surface == surface_name:
            plot.line(barrier.posts_m, "Existing barrier", color=BARRIER_COLOUR, linewidth=1.1, linestyle=(0, (1, 1)))


def _draw_closures(plot: ScaledPlot, result: Result, finding: SurfaceVerdict, opacity: float) -> None:
    name = finding.surface.name
    draw_zones(plot, finding, opacity=opacity)
    closed = shapely.union_all([each.geometry for each in result.plan.closed_areas if each.surface == name])
    margin = closed.difference(finding.zone("controlled"))
    plot.area(margin, "Closed off", facecolor=_CLOSED_FILL, alpha=opacity, linewidth=0, zorder=0.45)
    draw_standing_barriers(plot, result.site, name)


def _draw_planned(plot: ScaledPlot, barrier: PlannedBarrier) -> None:
    plot.line(barrier.line.coords, "Barrier to build", color=BARRIER_COLOUR, linewidth=1.3)
    plot.keep_clear(barrier.line.buffer(0.6 * plot.point_m, quad_segs=1))


def _draw_section_line(plot: ScaledPlot, letter: str, section: Section) -> None:
    edges_m = [edge for zone in section.zones.values() if not zone.is_empty for edge in zone.bounds[::2]] or [0.0]
    spare_m = 12 * plot.point_m
    along_m = (min(edges_m) - spare_m, max(edges_m) + spare_m)
    start_m, end_m = (section.through_m + each * section.direction for each in along_m)
    plot.line([start_m, end_m], "Section, with its letter", linewidth=0.5, linestyle="-.", zorder=3.5)
    plot.label(letter, (end_m[0], end_m[1]))

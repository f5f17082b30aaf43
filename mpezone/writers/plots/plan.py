"""Plans to scale: the whole site with its envelope, one surface, a slice, and the setting-out of one barrier."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Position, Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES, TIER_STYLES
from mpezone.writers.text.phrases import length_text, shortened

if TYPE_CHECKING:
    from mpezone.assess.compliance.verdict import SurfaceVerdict
    from mpezone.assess.mitigation.plan import PlannedBarrier
    from mpezone.assess.result import Result
    from mpezone.writers.plots.section_cut import Section

Size = tuple[float, float]

_MOST_SURFACE_LABELS = 8
_MOST_SURFACES_FRAMED = 10  # a whole district would shrink the zones to a dot
_LONGEST_GROUP = 28  # letters in a list of antennas


def overview_plot(
    site: Site,
    zones: Mapping[Tier, BaseGeometry],
    *,
    sections: Mapping[str, Section] | None = None,
    size_mm: Size = (174, 135),
) -> ScaledPlot:
    """The antennas and the surfaces nearest to them, under the envelope or a slice, with the lines of any sections."""
    heart = shapely.box(*shapely.total_bounds([*zones.values(), _antennas(site)]))
    outlines = sorted((each.outline for each in site.surfaces if each.outline), key=heart.distance)
    plot = _plot(site, [heart, *outlines[:_MOST_SURFACES_FRAMED]], size_mm)
    for tier in TIERS:
        plot.zone(zones[tier], TIER_STYLES[tier])
    for letter, section in (sections or {}).items():
        _draw_section_line(plot, letter, section)
    _draw_antennas(plot, site)
    _draw_surfaces(plot, site, None)
    plot.finish(north_arrow=True)
    return plot


def surface_plot(result: Result, verdict: SurfaceVerdict, *, size_mm: Size = (174, 135)) -> ScaledPlot:
    """One surface with its zones, places, barriers and signs, and its highest spot."""
    site, surface = result.site, verdict.surface
    zone = result.zone(surface.name, "uncontrolled")
    places = [place for place in site.places if place.surface == surface.name]
    signs = [sign for sign in result.plan.signs if sign.surface == surface.name]
    barriers = [barrier for barrier in result.plan.barriers if barrier.surface == surface.name]
    spots = [verdict.peak.position_m, *(place.position_m for place in places), *(sign.position_m for sign in signs)]
    surveyed = [spot for spot in result.survey if spot.surface == surface.name]
    spots += [spot.position_m for spot in surveyed]
    subject = [surface.outline or _antennas(site), zone, shapely.MultiPoint(spots), *(each.line for each in barriers)]
    subject += [shapely.LineString(old.posts_m) for old in site.barriers if old.surface == surface.name]
    plot = _plot(site, subject, size_mm)
    _draw_zones(plot, result, verdict)
    _draw_antennas(plot, site)
    for place in places:
        plot.mark(place.position_m, "Named place", "D", 5, color="white", zorder=5.5)
        plot.label(place.name, place.position_m)
    for spot in surveyed:
        plot.mark(spot.position_m, "Survey spot", "^", 4.5, color="white", zorder=5.4)
        if spot.position_m not in (place.position_m for place in places):
            plot.label(spot.name, spot.position_m, colour=GREY)
    if verdict.peak.uncontrolled_percent > 0:
        plot.mark(verdict.peak.position_m, "Highest exposure", "*", 11, color="#d40000", markeredgecolor="white")
    for barrier in barriers:
        _draw_barrier(plot, barrier)
        plot.label(
            barrier.id, barrier.line.interpolate(0.3, normalized=True).coords[0], colour=BARRIER_COLOUR, bold=True
        )
    for sign in signs:
        style = CATEGORIES[sign.face.category]
        plot.mark(sign.position_m, f"{style.signal_word} sign", "s", 3.6, color=style.colour)
        plot.label(sign.id, sign.position_m, colour=GREY)
    _draw_surfaces(plot, site, surface)
    plot.finish(north_arrow=True)
    return plot


def barrier_plot(result: Result, barrier: PlannedBarrier, *, size_mm: Size) -> ScaledPlot:
    """One barrier's posts, and the datum that they are measured from."""
    site, datum = result.site, barrier.datum
    verdict = next(each for each in result.verdict.surfaces if each.surface.name == barrier.surface)
    plot = _plot(site, [barrier.line, shapely.Point(datum.position_m)], size_mm)
    _draw_zones(plot, result, verdict)
    _draw_surfaces(plot, site, verdict.surface, named=False)
    _draw_barrier(plot, barrier)
    plot.mark(datum.position_m, None, "P", 6, color=INK, markeredgecolor="white")
    plot.arrow(datum.position_m, datum.bearing_deg, 24)
    for post in barrier.posts:
        plot.mark(post.position_m, None, "o", 3.4, color=BARRIER_COLOUR, markeredgecolor="white")
        plot.label(post.label, post.position_m, colour=BARRIER_COLOUR)
    plot.label("Datum", datum.position_m, bold=True)
    plot.finish(north_arrow=True, legend=False)
    return plot


def antenna_names(spots: Iterable[tuple[str, Position]], point_m: float) -> list[tuple[str, Position]]:
    """One label for each row or cluster of antennas that all but touch on paper, at its middle one.

    >>> antenna_names([("A1", (0, 0)), ("A2", (0, 0.5)), ("A3", (0, 1)), ("B", (9, 9))], 0.1)
    [('A1, A2, A3', (0, 0.5)), ('B', (9, 9))]
    """
    groups: list[dict[str, Position]] = []
    for name, position_m in spots:
        near = [each for each in groups if any(math.dist(spot, position_m) < 7 * point_m for spot in each.values())]
        merged = {key: spot for each in near for key, spot in each.items()} | {name: position_m}
        groups = [*(each for each in groups if each not in near), merged]
    labels = []
    for group in groups:
        names = ", ".join(group)
        if len(group) > 1 and len(names) > _LONGEST_GROUP:
            names = f"{shortened(next(iter(group)), 20)} and {len(group) - 1} more"
        labels.append((names, sorted(group.values())[len(group) // 2]))
    return labels


def _antennas(site: Site) -> BaseGeometry:
    return shapely.MultiPoint([antenna.position_m for antenna in site.antennas] or [(0, 0)]).buffer(1.0)


def _plot(site: Site, subject: Sequence[BaseGeometry | None], size_mm: Size) -> ScaledPlot:
    return ScaledPlot(tuple(shapely.total_bounds(subject)), site.units, ("East", "North"), size_mm)


def _draw_zones(plot: ScaledPlot, result: Result, verdict: SurfaceVerdict) -> None:
    name = verdict.surface.name
    for tier in TIERS:
        plot.zone(result.zone(name, tier), TIER_STYLES[tier])
    plot.zone(verdict.warning_zone, CATEGORIES[4])
    for closed in result.plan.closed_areas:
        if closed.surface == name:
            plot.area(closed.geometry, "Closed off", facecolor="#f6dcec", linewidth=0, zorder=0.45)
    for barrier in result.site.barriers:
        if barrier.surface == name:
            plot.line(barrier.posts_m, "Existing barrier", color=BARRIER_COLOUR, linewidth=1.1, linestyle=(0, (1, 1)))


def _draw_barrier(plot: ScaledPlot, barrier: PlannedBarrier) -> None:
    plot.line(barrier.line.coords, "Barrier to build", color=BARRIER_COLOUR, linewidth=1.3)
    plot.keep_clear(barrier.line.buffer(0.6 * plot.point_m, quad_segs=1))


def _draw_surfaces(plot: ScaledPlot, site: Site, chosen: Surface | None, *, named: bool = True) -> None:
    seen = [(each, each.outline) for each in site.surfaces if each.outline and plot.window.intersects(each.outline)]
    for surface, outline in seen:
        if chosen in (None, surface):
            plot.area(outline, facecolor="#f1f3f5", linewidth=0, zorder=0.4)
            plot.area(outline, fill=False, edgecolor=INK, linewidth=1.0 if chosen else 0.7, zorder=3)
        else:
            plot.area(outline, "Other level", fill=False, edgecolor=GREY, linewidth=0.5, linestyle="--", zorder=3)
    inner = plot.window.buffer(-10 * plot.point_m)
    others = [  # a name would mislead if its surface lay all round the drawing, or barely reached into it
        (surface, outline)
        for surface, outline in seen
        if named and surface != chosen and outline.intersects(inner) and not outline.convex_hull.contains(inner)
    ]
    others.sort(key=lambda each: each[1].distance(plot.window.centroid))
    for surface, outline in others[:_MOST_SURFACE_LABELS]:
        part = outline.intersection(plot.window)
        free = part.difference(shapely.union_all([other for _, other in seen if other.area < outline.area]))
        name = f"{shortened(surface.name, 26)}, {length_text(surface.height_m, site.units)}"
        plot.label(name, plot.roomiest(free if free.area else part), colour=GREY)


def _draw_antennas(plot: ScaledPlot, site: Site) -> None:
    for antenna in site.antennas:
        if antenna.azimuth_deg is not None and plot.window.intersects(shapely.Point(antenna.position_m)):
            plot.arrow(antenna.position_m, antenna.azimuth_deg, 13)
        is_off = all(transmitter.status == "off" for transmitter in antenna.transmitters)
        key = "Antenna, switched off" if is_off else "Antenna"
        plot.mark(antenna.position_m, key, "o", 3.8, color="white" if is_off else INK, zorder=6.5)
    for names, position_m in antenna_names(((each.id, each.position_m) for each in site.antennas), plot.point_m):
        plot.label(names, position_m, bold=True)


def _draw_section_line(plot: ScaledPlot, letter: str, section: Section) -> None:
    edges = [edge for zone in section.zones.values() if not zone.is_empty for edge in zone.bounds[::2]] or [0.0]
    spare_m = 12 * plot.point_m
    ends = [section.through_m + along * section.direction for along in (min(edges) - spare_m, max(edges) + spare_m)]
    plot.line(ends, "Section, with its letter", linewidth=0.5, linestyle="-.", zorder=3.5)
    plot.label(letter, (ends[1][0], ends[1][1]))

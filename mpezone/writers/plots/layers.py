"""What every plan of a site is built from: antennas, surfaces, buildings, walls, terrain and the roof plan."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Position, Site, Surface
from mpezone.writers.plots.pictures import opened
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot, Size, plain_number, round_step
from mpezone.writers.text.categories import CATEGORIES, TIER_STYLES
from mpezone.writers.text.phrases import length_text, shortened, unit_m

if TYPE_CHECKING:
    from mpezone.assess.compliance.findings import SurfaceVerdict

BUILDING_FILL, WALL_COLOUR, TERRAIN_COLOUR = "#dfe3e8", "#6b4f35", "#a58a5e"

_MOST_SURFACE_LABELS = 8
_MOST_SURFACES_FRAMED = 10  # a whole district would shrink the zones to a dot
_FRAMED_WITHIN_M = 25.0
_LONGEST_GROUP = 28  # letters in a list of antennas
_TOUCHING_PT = 7  # antennas closer than this on paper share a label
_ROOF_PLAN_PIXELS = (2000, 2000)
_OPACITY_OVER_ROOF_PLAN = 0.62
_CONTOUR_SAMPLES, _MOST_CONTOURS = 120, 12


def plan_of(site: Site, subject: Sequence[BaseGeometry | None], size_mm: Size) -> ScaledPlot:
    """Return an empty plan, with north up, at the largest round scale that shows all of the subject."""
    return ScaledPlot(site, tuple(shapely.total_bounds(subject)), ("East", "North"), size_mm)


def antennas_area(site: Site) -> BaseGeometry:
    """Return the least that a plan of the antennas must show."""
    return shapely.MultiPoint([antenna.position_m for antenna in site.antennas] or [(0, 0)]).buffer(1.0)


def with_neighbours(site: Site, subject: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """Return a subject with the antennas, and with the outlines nearest to them."""
    heart = shapely.box(*shapely.total_bounds([*subject, antennas_area(site)]))
    outlines = sorted((each.outline for each in site.surfaces if each.outline), key=heart.distance)
    return [heart, *(each for each in outlines[:_MOST_SURFACES_FRAMED] if heart.dwithin(each, _FRAMED_WITHIN_M))]


def antenna_names(spots: Iterable[tuple[str, Position]], point_m: float) -> list[tuple[str, Position]]:
    """Return one label for each row or cluster of antennas that all but touch on paper, at its middle one.

    >>> antenna_names([("A1", (0, 0)), ("A2", (0, 0.5)), ("A3", (0, 1)), ("B", (9, 9))], 0.1)
    [('A1, A2, A3', (0, 0.5)), ('B', (9, 9))]
    """
    groups: list[dict[str, Position]] = []
    for name, position_m in spots:
        near = [
            group
            for group in groups
            if any(math.dist(spot, position_m) < _TOUCHING_PT * point_m for spot in group.values())
        ]
        merged = {key: spot for group in near for key, spot in group.items()} | {name: position_m}
        groups = [*(group for group in groups if group not in near), merged]
    labels = []
    for group in groups:
        names = ", ".join(group)
        if len(group) > 1 and len(names) > _LONGEST_GROUP:
            names = f"{shortened(next(iter(group)), 20)} and {len(group) - 1} more"
        labels.append((names, sorted(group.values())[len(group) // 2]))
    return labels


def draw_antennas(plot: ScaledPlot, site: Site, *, named: bool = True) -> None:
    """Draw each antenna as a dot with an arrow along its beam. One that is switched off is hollow."""
    for antenna in site.antennas:
        if antenna.azimuth_deg is not None and plot.window.intersects(shapely.Point(antenna.position_m)):
            plot.arrow(antenna.position_m, antenna.azimuth_deg, 13)
        is_off = all(transmitter.status == "off" for transmitter in antenna.transmitters)
        key = "Antenna, switched off" if is_off else "Antenna"
        plot.mark(antenna.position_m, key, "o", 3.8, color="white" if is_off else INK, zorder=6.5)
    if named:
        for names, position_m in antenna_names(((each.id, each.position_m) for each in site.antennas), plot.point_m):
            plot.label(names, position_m, bold=True)


def draw_zones(plot: ScaledPlot, finding: SurfaceVerdict, *, opacity: float = 1.0) -> None:
    """Draw the zones on one surface, each with the next cut out of it."""
    outer, inner, innermost = finding.zone("uncontrolled"), finding.zone("controlled"), finding.warning_zone
    plot.zone(outer.difference(inner), TIER_STYLES["uncontrolled"], opacity=opacity)
    plot.zone(inner.difference(innermost), TIER_STYLES["controlled"], opacity=opacity)
    plot.zone(innermost, CATEGORIES[4], opacity=opacity)


def draw_structures(plot: ScaledPlot, site: Site, chosen: Surface | None, *, named: bool = True) -> None:
    """Draw the terrain, surfaces, buildings and walls in view. A ``chosen`` surface stands out from the others."""
    _draw_terrain(plot, site)
    seen = [(each, each.outline) for each in site.surfaces if each.outline and plot.window.intersects(each.outline)]
    is_pictured = _shows_roof_plan(plot, site, chosen)
    others = []
    for surface, outline in seen:
        if chosen and (surface == chosen or (chosen.is_inside and surface.building == chosen.building)):
            plot.area(outline, fill=False, edgecolor=INK, linewidth=1.0, zorder=3)
            continue
        others.append((surface, outline))
        if surface.building:
            if not is_pictured:
                plot.area(outline, "Building", facecolor=BUILDING_FILL, edgecolor=GREY, linewidth=0.6, zorder=0.4)
            plot.area(outline, fill=False, edgecolor=GREY if chosen else INK, linewidth=0.6, zorder=3)
        elif chosen:
            plot.area(outline, "Other level", fill=False, edgecolor=GREY, linewidth=0.5, linestyle="--", zorder=3)
        else:
            plot.area(outline, "Roof or platform", facecolor="#f1f3f5", edgecolor=INK, linewidth=0.7, zorder=0.41)
            plot.area(outline, fill=False, edgecolor=INK, linewidth=0.7, zorder=3)
    for wall in site.walls:
        plot.line(wall.line_m, "Wall or parapet", color=WALL_COLOUR, linewidth=1.8, solid_capstyle="butt", zorder=3.2)
    if named:
        _name_surfaces(plot, others, [outline for _, outline in seen])


def _shows_roof_plan(plot: ScaledPlot, site: Site, surface: Surface | None) -> bool:
    """Return whether the roof plan lies under a plan of this surface: one in the open that it covers a part of."""
    if site.roof_plan is None or surface is None or surface.is_inside:
        return False
    corners_m = _roof_plan_transform(site).transform([(0, 0), (1, 0), (1, 1), (0, 1)])
    return bool(shapely.Polygon(corners_m).intersects(surface.outline or plot.window))


def draw_roof_plan(plot: ScaledPlot, site: Site, surface: Surface) -> float:
    """Lay the roof plan under a surface's plan, if it belongs there. Return the opacity for colours on top."""
    if site.roof_plan is None or not _shows_roof_plan(plot, site, surface):
        return 1.0
    image = AxesImage(plot.axes, interpolation="none", origin="upper", extent=(0, 1, 0, 1), zorder=0.3)
    image.set_data(np.asarray(opened(site.roof_plan.picture, _ROOF_PLAN_PIXELS)))
    image.set_transform(_roof_plan_transform(site) + plot.axes.transData)
    plot.axes.add_image(image)
    plot.axes.set(xlim=plot.window.bounds[::2], ylim=plot.window.bounds[1::2])
    return _OPACITY_OVER_ROOF_PLAN


def _roof_plan_transform(site: Site) -> Affine2D:
    """Return the map to the site's frame from the unit square, whose (0, 0) is the picture's lower left corner."""
    assert site.roof_plan is not None
    plan = site.roof_plan
    across_m, up_m = np.subtract(plan.top_right_m, plan.top_left_m), np.subtract(plan.top_left_m, plan.bottom_left_m)
    return Affine2D.from_values(across_m[0], across_m[1], up_m[0], up_m[1], *plan.bottom_left_m)


def _name_surfaces(
    plot: ScaledPlot, surfaces: Sequence[tuple[Surface, BaseGeometry]], outlines: Sequence[BaseGeometry]
) -> None:
    """Name those nearest the middle. A name would mislead if its surface lay all round the view, or barely in it."""
    inner = plot.window.buffer(-10 * plot.point_m)
    named = [pair for pair in surfaces if pair[1].intersects(inner) and not pair[1].convex_hull.contains(inner)]
    named.sort(key=lambda pair: pair[1].distance(plot.window.centroid))
    for surface, outline in named[:_MOST_SURFACE_LABELS]:
        part = outline.intersection(plot.window)
        free = part.difference(shapely.union_all([other for other in outlines if other.area < outline.area]))
        name = f"{shortened(surface.name, 26)}, {length_text(surface.height_m, plot.units)}"
        plot.label(name, plot.roomiest(free if free.area else part), colour=GREY)


def _draw_terrain(plot: ScaledPlot, site: Site) -> None:
    """Draw the ground's contours, and give every second one its height."""
    if site.terrain is None:
        return
    west, south, east, north = plot.window.bounds
    x, y = np.meshgrid(np.linspace(west, east, _CONTOUR_SAMPLES), np.linspace(south, north, _CONTOUR_SAMPLES))
    heights = site.terrain.height_at(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape) / unit_m(site.units)
    known = heights[np.isfinite(heights)]
    if not known.size:
        return
    step = round_step(max(np.ptp(known) / _MOST_CONTOURS, 0.5))
    levels = step * np.arange(math.floor(known.min() / step) + 1, math.ceil(known.max() / step))
    if not levels.size:
        return
    contours = plot.axes.contour(
        x, y, heights, levels, colors=TERRAIN_COLOUR, linewidths=0.4, linestyles="-", zorder=1.5
    )
    plot.add_key(
        f"Ground contour, every {plain_number(step)} {site.units}", Line2D([], [], color=TERRAIN_COLOUR, lw=0.6)
    )
    for level, lines in list(zip(levels, contours.allsegs, strict=True))[::2]:
        if len(longest := max(lines, key=len, default=())):
            plot.label(f"{plain_number(level)} {site.units}", tuple(longest[len(longest) // 4]), colour=TERRAIN_COLOUR)

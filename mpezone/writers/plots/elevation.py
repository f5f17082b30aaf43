"""A building's wall as seen from outside, with the exposure on its face."""

from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_length
from mpezone.writers.plots.graded import draw_bands
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot, Size
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.phrases import length_text
from mpezone.zones.walls import WallZone, elevation

_SHOWN_ROUND_ZONE_M = 25.0  # of a longer or taller wall, no more is shown


def elevation_plot(site: Site, wall: WallZone, *, size_mm: Size = (174, 100)) -> ScaledPlot:
    """Draw one of ``Result.wall_zones`` to scale, with the heights between which it is over the public limit."""
    face, zone = shapely.box(0, wall.base_m, wall.length_m, wall.top_m), wall.zones["uncontrolled"]
    shown = face.intersection(zone.envelope.buffer(_SHOWN_ROUND_ZONE_M, join_style="mitre"))
    plot = ScaledPlot(site, shown.bounds, ("Distance from the wall's left end", "Height above ground"), size_mm)

    def area_over(percent: float, tolerance_m: float) -> BaseGeometry:
        return elevation(site, wall, "uncontrolled", percent=percent, tolerance_m=tolerance_m)

    draw_bands(plot, site, area_over, zone, indoors=bool(wall.building.feet_ranges_m))
    for tier in TIERS:
        plot.zone(wall.zones[tier], TIER_STYLES[tier])
    plot.area(face, fill=False, edgecolor=INK, linewidth=1.0, zorder=3)
    plot.keep_clear(face.exterior.buffer(0.6 * plot.point_m, quad_segs=1))
    _, low_m, right_m, high_m = zone.bounds
    end_m = shown.bounds[2] + 14 * plot.point_m
    edges: list[tuple[float, Literal["up", "down"]]] = [(high_m, "up"), (low_m, "down")]
    for height_m, rounding in edges:
        plot.line([(right_m, height_m), (end_m, height_m)], linewidth=0.4, linestyle="--")
        plot.label(format_length(height_m, site.units, rounding=rounding), (end_m, height_m), bold=True)
    for floor_m in wall.building.floors_m or ():
        plot.line([(0, floor_m), (wall.length_m, floor_m)], "Floor", color=GREY, linewidth=0.5, zorder=3)
    plot.label(f"Roof, {length_text(wall.top_m, site.units)}", (shown.bounds[0], wall.top_m), colour=GREY)
    plot.finish(north_arrow=False)
    return plot

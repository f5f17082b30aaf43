"""Exposure in bands of colour. Each band's edge is found as a zone's is, so no spot is shown too low."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import shapely
from matplotlib.colors import to_rgba
from shapely.geometry.base import BaseGeometry

from mpezone.compiling import in_threads
from mpezone.site.model import Site
from mpezone.writers.plots.layers import (
    draw_antennas,
    draw_roof_plan,
    draw_structures,
    draw_zones,
    plan_of,
    with_neighbours,
)
from mpezone.writers.plots.plan import draw_standing_barriers
from mpezone.writers.plots.scaled import GREY, Grade, ScaledPlot, Size
from mpezone.writers.text.levels import strength_text
from mpezone.zones.site_zones import LIMIT_PERCENT, surface_zone
from mpezone.zones.tolerance import TOLERANCE_M

if TYPE_CHECKING:
    from mpezone.assess.compliance.findings import SurfaceVerdict
    from mpezone.assess.result import Result

# The percent of the public limit at which each colour begins. Each is darker than the last, so it reads in grey.
BANDS = {0.1: "#f5faee", 1.0: "#e3f2d3", 5.0: "#c5e5b4", 10.0: "#a0d39a", 20.0: "#74bd80", 50.0: "#469f68"}

_BAND_TOLERANCE_PT = 0.6  # on paper
_LOWEST_PEAK_SHOWN = 0.01  # percent: below it, the highest spot means nothing


def graded_plot(result: Result, finding: SurfaceVerdict, *, size_mm: Size = (174, 135)) -> ScaledPlot:
    """Draw the exposure of a person on one surface, over the roof plan if the site has one.

    Inside a building, each spot shows its worst floor.

    Parameters
    ----------
    result
        The site and its zones.
    finding
        One of ``result.verdict.surfaces``.
    size_mm
        The figure's width, and the most that its frame may be high.
    """
    site, surface = result.site, finding.surface
    places = [place for place in site.places if place.surface == surface.name]
    surveyed = [spot for spot in result.survey if spot.surface == surface.name]
    spots = shapely.MultiPoint([finding.peak.position_m, *(each.position_m for each in places)])
    subject = [finding.zone("uncontrolled"), spots, *(shapely.Point(each.position_m) for each in surveyed)]
    plot = plan_of(site, [surface.outline, *subject] if surface.outline else with_neighbours(site, subject), size_mm)
    opacity = draw_roof_plan(plot, site, surface)

    def area_over(percent: float, tolerance_m: float) -> BaseGeometry:
        if percent > finding.peak.uncontrolled_percent and not finding.uncontrolled_area_m2:
            return shapely.MultiPolygon()
        return surface_zone(site, surface, "uncontrolled", percent=percent, within=plot.window, tolerance_m=tolerance_m)

    draw_bands(plot, site, area_over, finding.zone("uncontrolled"), indoors=surface.is_inside, opacity=opacity)
    draw_zones(plot, finding, opacity=opacity)
    draw_standing_barriers(plot, site, surface.name)
    draw_antennas(plot, site)
    for place in places:
        plot.mark(place.position_m, "Named place", "D", 5, color="white", zorder=5.5)
        plot.label(place.name, place.position_m)
    for spot in surveyed:
        plot.mark(spot.position_m, "Survey spot", "^", 4.5, color="white", zorder=5.4)
        if spot.position_m not in (place.position_m for place in places):
            plot.label(spot.name, spot.position_m, colour=GREY)
    if finding.peak.uncontrolled_percent > _LOWEST_PEAK_SHOWN:
        plot.mark(finding.peak.position_m, "Highest exposure", "*", 11, color="#d40000", markeredgecolor="white")
    draw_structures(plot, site, surface)
    plot.finish(north_arrow=True)
    return plot


def draw_bands(
    plot: ScaledPlot,
    site: Site,
    area_over: Callable[[float, float], BaseGeometry],
    zone: BaseGeometry,
    *,
    indoors: bool,
    opacity: float = 1.0,
) -> None:
    """Draw the bands below the public limit, and their key.

    ``area_over(percent, tolerance_m)`` gives an area that holds all that is over a percent. ``zone`` is that for 100%.
    ``indoors`` says whether the percents count the limits that hold only in buildings.
    """
    tolerance_m = max(_BAND_TOLERANCE_PT * plot.point_m, TOLERANCE_M)
    areas = in_threads(lambda percent: area_over(percent, tolerance_m), list(BANDS))
    higher = zone
    for area, colour in reversed(list(zip(areas, BANDS.values(), strict=True))):
        look: dict[str, Any] = {
            "facecolor": to_rgba(colour, opacity),
            "edgecolor": to_rgba("#2f6b45", 0.45),
            "linewidth": 0.2,
        }
        plot.area(area.difference(higher), zorder=1, **look)
        higher = higher.union(area)
    lowest = min(BANDS)
    grades = [Grade(to_rgba("white"), _band_words(site, f"under {lowest:g}%", lowest, indoors))]
    for (low, high), colour in zip(pairwise([*BANDS, LIMIT_PERCENT]), BANDS.values(), strict=True):
        grades.append(Grade(to_rgba(colour, opacity), _band_words(site, f"{low:g} to {high:g}%", high, indoors)))
    plot.set_grades("Percent of the public limit", grades)


def _band_words(site: Site, percents: str, highest_percent: float, indoors: bool) -> tuple[str, ...]:
    strength = strength_text(site, highest_percent, "uncontrolled", indoors=indoors).removeprefix("≤ ")
    return (percents, f"≤ {strength}") if strength else (percents,)

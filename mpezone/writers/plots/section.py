"""A vertical section to scale, with the ground, buildings and surfaces that it cuts, and a person 2 m tall."""

import math

import numpy as np
import shapely
from matplotlib.figure import Figure
from shapely.affinity import translate

from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.standards.limit import TIERS
from mpezone.writers.plots.layers import BUILDING_FILL, WALL_COLOUR, antenna_names
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot, Size
from mpezone.writers.plots.section_cut import Section
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.zones.cuts import compute_section

_HALF_BODY = [
    (0.04, 1.74), (0.05, 1.69), (0.24, 1.63), (0.33, 0.98), (0.26, 0.96), (0.18, 1.42), (0.17, 0.95), (0.17, 0.0),
    (0.05, 0.0), (0.02, 0.9),
]  # fmt: skip
_BODY = shapely.Polygon([*_HALF_BODY, *((-x, z) for x, z in reversed(_HALF_BODY))])
_PERSON = _BODY.union(shapely.Point(0, 1.86).buffer(0.14))
_MIDDLE_M = 2.0  # what lies this near the section's middle is its subject, and the person stands so far from it
_SOIL_FILL = "#e9e1d0"

Levels = list[tuple[Surface, shapely.LineString]]


def section_figure(site: Site, through_xy: Position, bearing_deg: float, *, size_mm: Size) -> Figure:
    """Compute and draw the section through a point [m], along a bearing clockwise from true north."""
    section = Section(site, through_xy, bearing_deg, compute_section(site, through_xy, bearing_deg))
    return section_plot(section, size_mm=size_mm).figure


def section_plot(section: Section, *, size_mm: Size = (174, 90)) -> ScaledPlot:
    """Draw a section, at one scale in both directions."""
    levels, antennas = section.levels(), section.antennas()
    central = [(antenna, along_m) for antenna, along_m in antennas if abs(along_m) < _MIDDLE_M]
    person = _person(levels, max((antenna.height_m for antenna, _ in central), default=math.inf))
    cases = [shapely.Point(along_m, each.height_m).buffer(each.length_m or 0.2) for each, along_m in central]
    names = (f"Distance along bearing {section.bearing_deg % 360:g}°", "Height above ground")
    if section.site.terrain:
        names = (names[0], "Height above the site's ground")
    plot = ScaledPlot(
        section.site, tuple(shapely.total_bounds([person, *section.zones.values(), *cases])), names, size_mm
    )
    for tier in TIERS:
        plot.zone(section.zones[tier], TIER_STYLES[tier])
    _draw_antennas(plot, antennas)
    _draw_ground(plot, section)
    _draw_buildings(plot, section)
    for surface, line in levels:
        if surface.outline is not None and surface.building is None:
            _draw_level(plot, surface, line)
    for _, line in section.walls():
        plot.line(line.coords, "Wall or parapet", color=WALL_COLOUR, linewidth=1.8, solid_capstyle="butt")
    plot.area(person, facecolor=INK, edgecolor="white", linewidth=0.2, zorder=6)
    plot.keep_clear(person.envelope)
    plot.label("Person, 2 m" if plot.units == "m" else "Person, 6.6 ft", (person.centroid.x, person.bounds[3]))
    plot.finish(north_arrow=False)
    return plot


def _person(levels: Levels, ceiling_m: float) -> shapely.Polygon:
    """Return a figure on the highest level under the section's antenna, a little behind it where there is room."""

    def height_m(line: shapely.LineString, along_m: float = 0.0) -> float:
        return float(np.interp(along_m, *line.xy))

    under = [line for _, line in levels if line.bounds[0] <= _MIDDLE_M and line.bounds[2] >= -_MIDDLE_M]
    floor = max(under, key=lambda line: (height_m(line) <= ceiling_m, height_m(line)))
    start_m, _, end_m, _ = floor.bounds
    inset_m = min(0.4, (end_m - start_m) / 2)
    spots_m = [min(max(wanted_m, start_m + inset_m), end_m - inset_m) for wanted_m in (-_MIDDLE_M, _MIDDLE_M)]
    covered = [line for _, line in levels if line.bounds[1] > floor.bounds[3]]

    def merit(along_m: float) -> tuple[bool, float]:
        is_covered = any(line.bounds[0] - inset_m < along_m < line.bounds[2] + inset_m for line in covered)
        return not is_covered, round(abs(along_m), 1)

    along_m = max(spots_m, key=merit)
    return translate(_PERSON, along_m, height_m(floor, along_m))


def _draw_ground(plot: ScaledPlot, section: Section) -> None:
    left_m, bottom_m, right_m, _ = plot.window.bounds
    profile = section.ground(left_m, right_m)
    below_m = min(bottom_m, profile.bounds[1]) - 1
    soil = shapely.Polygon([*profile.coords, (right_m, below_m), (left_m, below_m)])
    plot.area(soil, "Ground", facecolor=_SOIL_FILL, edgecolor=INK, linewidth=0.9, zorder=1.2)


def _draw_buildings(plot: ScaledPlot, section: Section) -> None:
    """Draw each building as a solid under the zones, so that a zone which enters one is seen to."""
    for building, cut in section.buildings():
        plot.area(cut, "Building", facecolor=BUILDING_FILL, edgecolor=INK, linewidth=1.0, zorder=1)
        plot.area(cut, fill=False, edgecolor=INK, linewidth=1.0, zorder=3)
        left_m, _, right_m, _ = cut.bounds
        for floor_m in building.floors_m or ():
            plot.line([(left_m, floor_m), (right_m, floor_m)], "Floor", color=GREY, linewidth=0.5, zorder=3)
        if (seen := cut.intersection(plot.window)).area:
            plot.keep_clear(cut.exterior.buffer(0.6 * plot.point_m, quad_segs=1))
            plot.label(building.name, plot.roomiest(seen), colour=GREY)


def _draw_level(plot: ScaledPlot, surface: Surface, line: shapely.LineString) -> None:
    start_m, height_m, end_m, _ = line.bounds
    slab = shapely.box(start_m, height_m - 3 * plot.point_m, end_m, height_m)
    plot.area(slab, facecolor="#9aa4ae", alpha=0.7, linewidth=0, zorder=3)
    plot.line(line.coords, "Roof or platform", linewidth=1.1, solid_capstyle="butt")
    if (seen := slab.intersection(plot.window)).area:
        plot.keep_clear(seen)
        left_m, _, right_m, _ = seen.bounds
        plot.label(surface.name, ((3 * left_m + right_m) / 4, height_m - 1.5 * plot.point_m), colour=GREY)


def _draw_antennas(plot: ScaledPlot, antennas: list[tuple[Antenna, float]]) -> None:
    for antenna, along_m in antennas:
        half_m = (antenna.length_m or 0.0) / 2
        case = [(along_m, antenna.height_m - half_m), (along_m, antenna.height_m + half_m)]
        plot.line(case, linewidth=2, solid_capstyle="butt", zorder=5)
        plot.mark((along_m, antenna.height_m), "Antenna", "o", 3.6, color="white")
    spots = [(antenna.id, (along_m, antenna.height_m)) for antenna, along_m in antennas]
    for names, position_m in antenna_names(spots, plot.point_m):
        plot.label(names, position_m, bold=True)

"""A vertical section to scale, with the surfaces that it cuts and a person 2 m tall."""

import math

import shapely
from matplotlib.figure import Figure
from shapely.affinity import translate

from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.standards.limit import TIERS
from mpezone.writers.plots.plan import antenna_names
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot
from mpezone.writers.plots.section_cut import Section
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.zones.cuts import compute_section

_HALF_BODY = [
    (0.04, 1.74), (0.05, 1.69), (0.24, 1.63), (0.33, 0.98), (0.26, 0.96), (0.18, 1.42), (0.17, 0.95), (0.17, 0.0),
    (0.05, 0.0), (0.02, 0.9),
]  # fmt: skip
_BODY = shapely.Polygon([*_HALF_BODY, *((-x, z) for x, z in reversed(_HALF_BODY))])
PERSON = _BODY.union(shapely.Point(0, 1.86).buffer(0.14))

Levels = list[tuple[Surface, shapely.LineString]]


def section_figure(site: Site, through_xy: Position, bearing_deg: float, *, size_mm: tuple[float, float]) -> Figure:
    """Compute and draw the section through a point, along a bearing."""
    section = Section(site, through_xy, bearing_deg, compute_section(site, through_xy, bearing_deg))
    return section_plot(section, size_mm=size_mm).figure


def section_plot(section: Section, *, units: str | None = None, size_mm: tuple[float, float] = (174, 90)) -> ScaledPlot:
    """Draw a section, at one scale in both directions."""
    levels, antennas = section.levels(), section.antennas()
    person = _person(levels, antennas)
    subject = [
        person,
        *section.zones.values(),
        *(
            shapely.Point(along, each.height_m).buffer(each.length_m or 0.2)
            for each, along in antennas
            if abs(along) < 2
        ),
    ]
    names = (f"Distance along bearing {section.bearing_deg % 360:g}°", "Height above ground")
    plot = ScaledPlot(tuple(shapely.total_bounds(subject)), units or section.site.units, names, size_mm)
    for tier in TIERS:
        plot.zone(section.zones[tier], TIER_STYLES[tier])
    _draw_antennas(plot, antennas)
    for surface, line in levels:
        _draw_level(plot, surface, line)
    plot.area(person, facecolor=INK, edgecolor="white", linewidth=0.2, zorder=6)
    plot.keep_clear(person.envelope)
    plot.label("Person, 2 m" if plot.units == "m" else "Person, 6.6 ft", (person.centroid.x, person.bounds[3]))
    plot.finish(north_arrow=False)
    return plot


def _person(levels: Levels, antennas: list[tuple[Antenna, float]]) -> shapely.Polygon:
    """On the highest level under the middle of the section, a little behind the antenna where there is room."""
    ceiling_m = max((antenna.height_m for antenna, along in antennas if abs(along) < 2), default=math.inf)
    under = [line for _, line in levels if line.bounds[0] <= 2 and line.bounds[2] >= -2]
    floor = max(under, key=lambda line: (line.bounds[1] <= ceiling_m, line.bounds[1]))
    start, height_m, end, _ = floor.bounds
    inset = min(0.4, (end - start) / 2)
    spots = [min(max(wanted, start + inset), end - inset) for wanted in (-2.0, 2.0)]
    return translate(PERSON, max(spots, key=lambda along: round(abs(along), 1)), height_m)


def _draw_level(plot: ScaledPlot, surface: Surface, line: shapely.LineString) -> None:
    start, height_m, end, _ = line.bounds
    if surface.outline is None:
        start, _, end, _ = plot.window.bounds
    slab = shapely.box(start, height_m - 3 * plot.point_m, end, height_m)
    plot.area(slab, facecolor="#9aa4ae", alpha=0.7, linewidth=0, zorder=3)
    plot.line([(start, height_m), (end, height_m)], "Surface", linewidth=1.1, solid_capstyle="butt")
    if (seen := slab.intersection(plot.window)).area:
        plot.keep_clear(seen)
        west, _, east, _ = seen.bounds
        plot.label(surface.name, ((3 * west + east) / 4, height_m - 1.5 * plot.point_m), colour=GREY)


def _draw_antennas(plot: ScaledPlot, antennas: list[tuple[Antenna, float]]) -> None:
    for antenna, along in antennas:
        half_m = (antenna.length_m or 0.0) / 2
        case = [(along, antenna.height_m - half_m), (along, antenna.height_m + half_m)]
        plot.line(case, linewidth=2, solid_capstyle="butt", zorder=5)
        plot.mark((along, antenna.height_m), "Antenna", "o", 3.6, color="white")
    spots = [(antenna.id, (along, antenna.height_m)) for antenna, along in antennas]
    for names, position_m in antenna_names(spots, plot.point_m):
        plot.label(names, position_m, bold=True)

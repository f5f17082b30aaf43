"""A location plan from the site's own data, so that it needs no map server: surroundings, ranges and a graticule."""

import math

import numpy as np
import shapely

from mpezone.site.frame import Frame
from mpezone.site.model import Site
from mpezone.writers.plots.layers import antennas_area, draw_antennas, draw_structures, plan_of
from mpezone.writers.plots.scaled import GREY, ScaledPlot, Size, plain_number, round_step
from mpezone.writers.text.phrases import unit_m

_LEAST_RADIUS_M, _MOST_RADIUS_M = 75.0, 400.0  # of what is shown round the antennas
_GRATICULE_COLOUR = "#4f7fa8"
_SITE_COLOUR = "#d40000"
_MOST_GRATICULE_LINES = 4  # each way


def location_plot(site: Site, *, size_mm: Size = (174, 110)) -> ScaledPlot:
    """Draw the site among everything that is described round it, with lines of latitude and longitude."""
    antennas = antennas_area(site)
    centre = antennas.envelope.centroid
    own_m = centre.hausdorff_distance(antennas)
    farthest_m = max((centre.hausdorff_distance(each.outline) for each in site.surfaces if each.outline), default=0.0)
    wanted_m = _MOST_RADIUS_M if site.terrain else float(np.clip(farthest_m, _LEAST_RADIUS_M, _MOST_RADIUS_M))
    radius_m = max(wanted_m, 1.5 * own_m)
    plot = plan_of(site, [centre.buffer(radius_m)], size_mm)
    ring = centre.buffer(own_m + 9 * plot.point_m)
    plot.area(ring, fill=False, edgecolor=_SITE_COLOUR, linewidth=1.0, zorder=4)
    plot.label("The site", (centre.x, ring.bounds[3]), colour=_SITE_COLOUR, bold=True)
    draw_antennas(plot, site, named=False)
    _draw_graticule(plot, site)
    step = round_step(radius_m / 3 / unit_m(site.units))
    for distance in step * np.arange(1, 4):
        distance_m = distance * unit_m(site.units)
        circle = centre.buffer(distance_m, quad_segs=32).exterior
        plot.line(circle.coords, "Distance from the site", color=GREY, linewidth=0.4, linestyle=(0, (4, 3)), zorder=3)
        south_west = (centre.x - distance_m * math.cos(0.4), centre.y - distance_m * math.sin(0.4))
        plot.label(f"{plain_number(distance)} {site.units}", south_west, colour=GREY)
    draw_structures(plot, site, None)
    plot.axes.grid(visible=False)
    plot.finish(north_arrow=True)
    return plot


def degrees_text(angle_deg: float, hemispheres: str, decimals: int = 6) -> str:
    """Return a latitude or longitude. ``hemispheres`` holds the letters for positive and for negative angles.

    >>> degrees_text(-73.9897, "EW"), degrees_text(180.5, "EW", 1)
    ('73.989700° W', '179.5° W')
    """
    angle_deg = (angle_deg + 180) % 360 - 180
    return f"{abs(angle_deg):.{decimals}f}° {hemispheres[1] if angle_deg < 0 else hemispheres[0]}"


def _draw_graticule(plot: ScaledPlot, site: Site) -> None:
    frame = Frame(site.latitude_deg, site.longitude_deg)
    corners_deg = frame.lonlat_from_xy(shapely.get_coordinates(plot.window))
    # Longitudes are counted on from the origin's, so that they do not jump at the antimeridian.
    corners_deg[:, 0] = site.longitude_deg + (corners_deg[:, 0] - site.longitude_deg + 180) % 360 - 180
    low_deg, high_deg = corners_deg.min(axis=0), corners_deg.max(axis=0)
    inner = plot.window.buffer(-4 * plot.point_m)
    for axis, hemispheres in enumerate(("EW", "NS")):
        step_deg = round_step((high_deg[axis] - low_deg[axis]) / _MOST_GRATICULE_LINES)
        decimals = max(0, -math.floor(math.log10(step_deg)))
        for count in range(math.ceil(low_deg[axis] / step_deg), math.floor(high_deg[axis] / step_deg) + 1):
            points_deg = np.linspace(low_deg, high_deg, 9)
            points_deg[:, axis] = count * step_deg
            line = shapely.LineString(frame.xy_from_lonlat(points_deg))
            plot.line(line.coords, "Latitude and longitude (WGS 84)", color=_GRATICULE_COLOUR, linewidth=0.3, zorder=1)
            if len(seen_m := shapely.get_coordinates(line.intersection(inner))):
                end_m = seen_m[seen_m[:, 1 - axis].argmax()]
                plot.label(
                    degrees_text(count * step_deg, hemispheres, decimals), tuple(end_m), colour=_GRATICULE_COLOUR
                )

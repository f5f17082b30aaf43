"""The site in three dimensions, seen from above at an angle: ground, buildings, antennas and both tiers' zones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import shapely
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from PIL import Image
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.writers.geometry import drawn_ground_m, polygons_in
from mpezone.writers.plots.layers import antenna_names, with_neighbours
from mpezone.writers.plots.painter import Camera, Facet, Prism, paint
from mpezone.writers.plots.scaled import GREY, INK, ScaledPlot, Size, zone_fill
from mpezone.writers.text.categories import TIER_STYLES

if TYPE_CHECKING:
    from mpezone.assess.result import Result

_DIP_DEG = 32.0
_BEARINGS_DEG = (335.0, 25.0, 65.0, 295.0, 115.0, 245.0, 155.0, 205.0)  # towards which to look, the best first
_WIDTH_PX, _OVERSAMPLING = 1500, 2
_PUBLIC_ZONE_OPACITY = 0.55
_PUBLIC_ZONE_COLOUR, _GROUND_COLOUR, _BUILDING_COLOUR, _WALL_COLOUR = "#5b9fe0", "#e8eddf", "#eceef1", "#b9a48f"
_TERRAIN_CELLS = 70  # along each side
_MOST_NAMES = 6


def overhead_camera(site: Site) -> Camera:
    """Return the view in which the least of the taller buildings stands before the antennas."""
    centre_m = np.mean([antenna.position_m for antenna in site.antennas] or [(0, 0)], axis=0)
    height_m = min((antenna.height_m for antenna in site.antennas), default=0.0)

    def hiding_m2(camera: Camera) -> float:
        total_m2 = 0.0
        for building in (each for each in site.buildings if each.height_m > height_m):
            shadow_m = (building.height_m - height_m) / np.tan(np.radians(_DIP_DEG))
            sight = shapely.LineString([centre_m, centre_m - shadow_m * camera.ahead]).buffer(10, cap_style="flat")
            total_m2 += sight.intersection(building.outline).area
        return round(total_m2, -2)

    return min((Camera(bearing_deg, _DIP_DEG) for bearing_deg in _BEARINGS_DEG), key=hiding_m2)


def overhead_plot(result: Result, *, size_mm: Size = (174, 115)) -> ScaledPlot:
    """Draw a site from ``overhead_camera``. The public zone is translucent, so that what lies in it shows."""
    site, camera = result.site, overhead_camera(result.site)
    heart, *outlines = with_neighbours(site, [result.zone(None, "uncontrolled")])
    framed = [each for each in site.surfaces if each.outline in outlines]
    points = [camera.project(antenna.position_m, antenna.height_m) for antenna in site.antennas]
    for shape, height_m in [
        *((slab.geometry, slab.z_max_m) for slab in result.solids["uncontrolled"]),
        *((each.outline, each.height_m) for each in framed),
    ]:
        points += list(camera.project(shapely.get_coordinates(shape), height_m))
    feet_m = shapely.get_coordinates([heart.centroid, *outlines])
    points += list(camera.project(feet_m, drawn_ground_m(site, feet_m)))
    plot = ScaledPlot(site, shapely.MultiPoint(points).envelope.buffer(1.0).bounds, None, size_mm)

    left_m, bottom_m, right_m, top_m = plot.window.bounds
    seen = heart.centroid.buffer(2 * max(right_m - left_m, top_m - bottom_m), cap_style="square")
    picture = _picture(result, camera, plot, seen)
    plot.axes.imshow(picture, extent=(left_m, right_m, bottom_m, top_m), interpolation="none", aspect="auto")
    for tier, colour in zip(TIERS, (_PUBLIC_ZONE_COLOUR, TIER_STYLES["controlled"].colour), strict=True):
        if result.solids[tier]:
            plot.add_key(TIER_STYLES[tier].label, Patch(facecolor=colour))
    spots = [(each.id, tuple(camera.project(each.position_m, each.height_m))) for each in site.antennas]
    for _, spot in spots:
        plot.mark(spot, "Antenna", "o", 3.2, color=INK, markeredgecolor="white")
    for names, spot in antenna_names(spots, plot.point_m):
        plot.label(names, spot, bold=True)
    for surface in framed[:_MOST_NAMES]:
        assert surface.outline is not None
        corners = camera.project(shapely.get_coordinates(surface.outline), surface.height_m)
        plot.label(surface.name, tuple(corners[corners[:, 1].argmin()]), colour=GREY)
    tail = (right_m - 26 * plot.point_m, bottom_m + 26 * plot.point_m)
    right, up = camera.project([0, 1], 0)
    plot.label("N", plot.arrow(tail, float(np.degrees(np.arctan2(right, up))), 16), bold=True)
    plot.finish(north_arrow=False)
    return plot


def _picture(result: Result, camera: Camera, plot: ScaledPlot, seen: BaseGeometry) -> Image.Image:
    """Paint the scene with the public zone and without, and blend the two."""
    site = result.site
    solid = [*_structures(site, seen, plot.point_m), *_zone_layers(result, "controlled", plot.point_m)]
    facets = list(_terrain(site, seen))
    scenes = solid, [*solid, *_zone_layers(result, "uncontrolled", plot.point_m)]
    bare, veiled = (paint(each, facets, camera, plot.window.bounds, _WIDTH_PX * _OVERSAMPLING) for each in scenes)
    return Image.blend(bare, veiled, _PUBLIC_ZONE_OPACITY).reduce(_OVERSAMPLING)


def _zone_layers(result: Result, tier: Tier, point_m: float) -> Iterator[Prism]:
    colour = _PUBLIC_ZONE_COLOUR if tier == "uncontrolled" else zone_fill(TIER_STYLES[tier])
    grown_m = (0.6 if tier == "uncontrolled" else 0.3) * point_m  # by more than simplifying can take away
    for slab in result.solids[tier]:
        shape = slab.geometry.buffer(grown_m, quad_segs=1).simplify(0.3 * point_m)
        yield Prism(shape, slab.z_min_m, slab.z_max_m, colour, relief=0.22)


def _structures(site: Site, seen: BaseGeometry, point_m: float) -> Iterator[Prism]:
    """Yield the level ground, buildings, walls and poles. A plain surface is a slab on thin legs."""
    if site.terrain is None:
        yield Prism(seen, 0.0, 0.0, _GROUND_COLOUR)
    for building in (each for each in site.buildings if seen.intersects(each.outline)):
        yield Prism(building.outline, building.base_m, building.height_m, _BUILDING_COLOUR, GREY)
    for surface in site.surfaces:
        if surface.outline is not None and surface.building is None and seen.intersects(surface.outline):
            yield Prism(surface.outline, surface.height_m - 2 * point_m, surface.height_m, _BUILDING_COLOUR, GREY)
            for polygon in polygons_in(surface.outline):
                for corner_m in polygon.exterior.simplify(10 * point_m).coords[1:]:
                    yield _pole(site, corner_m, surface.height_m - 2 * point_m, 0.25 * point_m, "#b8c0c8")
    for wall in site.walls:
        yield Prism(shapely.LineString(wall.line_m), wall.base_m, wall.top_m, _WALL_COLOUR)
    for antenna in site.antennas:
        yield _pole(site, antenna.position_m, antenna.height_m, 0.35 * point_m, GREY)


def _pole(site: Site, position_m: tuple[float, ...], top_m: float, radius_m: float, colour: str) -> Prism:
    """Return a pole from the surface or ground under a position up to a height."""
    spot = shapely.Point(position_m)
    under_m = [each.height_m for each in site.surfaces if each.outline and each.outline.dwithin(spot, 1.0)]
    foot_m = max([float(drawn_ground_m(site, position_m)[0]), *(each for each in under_m if each < top_m)])
    return Prism(spot.buffer(radius_m, quad_segs=1), min(foot_m, top_m), top_m, colour)


def _terrain(site: Site, seen: BaseGeometry) -> Iterator[Facet]:
    """Yield the cells of the terrain, lit from the north-west as on a map."""
    if site.terrain is None:
        return
    west, south, east, north = seen.intersection(shapely.box(*site.terrain.bounds_m)).bounds
    x, y = np.meshgrid(np.linspace(west, east, _TERRAIN_CELLS + 1), np.linspace(south, north, _TERRAIN_CELLS + 1))
    z = drawn_ground_m(site, np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    nodes = np.dstack([x, y, z])
    rise_north, rise_east = np.gradient(z, y[:, 0], x[0])
    brightness = np.clip(0.9 + 0.35 * (rise_east - rise_north), 0.55, 1.05)
    for row, column in np.ndindex(_TERRAIN_CELLS, _TERRAIN_CELLS):
        corners_m = nodes[[row, row, row + 1, row + 1], [column, column + 1, column + 1, column]]
        yield Facet(corners_m, np.array(to_rgb(_GROUND_COLOUR)) * brightness[row, column])

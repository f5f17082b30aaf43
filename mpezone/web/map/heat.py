"""The heat map of a view: the percent of the public limit on a grid."""

import numpy as np
import shapely

from mpezone.arrays import FloatArray
from mpezone.assess.result import Result
from mpezone.field.exposure import compute_exposure, exposure_at
from mpezone.site.model import Site, Surface
from mpezone.web.map.view import Level
from mpezone.web.state import session
from mpezone.writers.maps.heat import GRADES, HeatPicture
from mpezone.writers.maps.leaflet import data_url
from mpezone.writers.maps.scene import Area, Bounds, Scene, fitted_bounds
from mpezone.zones.standing import feet_heights, standing_area

_CELLS = 60_000
_CELLS_INSIDE = 6_000  # each is searched over all the heights inside
_ENVELOPE_HEIGHTS = 16


def add_heat(scene: Scene, result: Result, level: Level, areas: list[Area]) -> None:
    """Add the level's heat map to the scene."""
    if level.kind == "clear" or (level.kind == "height" and level.height_m is None):
        return
    bounds_m = fitted_bounds(result.site, areas, level.surface)
    if level.surface is None or result.site.surface(level.surface).outline is None:
        bounds_m = _widened(bounds_m, result.site, level)
        scene.add_heat_edge(bounds_m)
    corners = scene.latlon(np.reshape(bounds_m, (2, 2)))
    png = session.remember((result, level, "heat"), lambda: heat_png(scene, level, areas, corners))
    ramp = [(str(above), colour) for above, colour in GRADES]
    scene.add_heat(data_url(png, "image/png"), corners, "Percent of the public limit", ramp)


def heat_png(scene: Scene, level: Level, areas: list[Area], corners: list[list[float]]) -> bytes:
    """Return the picture between a south-west and a north-east corner, each a latitude and longitude."""
    site, ((south, west), (north, east)) = scene.site, corners
    width_m, height_m = np.ptp(scene.frame.xy_from_lonlat([[west, south], [east, north]]), axis=0)
    is_inside = level.surface is not None and site.surface(level.surface).is_inside
    cell_m = np.sqrt(width_m * height_m / (_CELLS_INSIDE if is_inside else _CELLS))
    across, down = (np.linspace(0, 1, 2 * int(np.ceil(side / cell_m)) + 1)[1::2] for side in (width_m, height_m))
    lon, lat = np.meshgrid(west + across * (east - west), north - down * (north - south))
    xy_m = scene.frame.xy_from_lonlat(np.column_stack([lon.ravel(), lat.ravel()]))

    def in_cells(area: shapely.Geometry) -> shapely.Geometry:
        scale = (len(across) / (east - west), len(down) / (south - north))
        return shapely.transform(area, lambda xy: (np.array(scene.latlon(xy))[:, ::-1] - (west, north)) * scale)

    def at(height_m: float) -> FloatArray:
        points = np.column_stack([xy_m, np.full(len(xy_m), height_m)])
        return compute_exposure(site, points).uncontrolled.reshape(lon.shape)

    def standing_on(surface: Surface) -> FloatArray:
        outline, percent = surface.outline, np.zeros(len(xy_m))
        wanted = (
            np.ones(len(xy_m), bool) if outline is None else shapely.contains_xy(outline.buffer(2 * cell_m), *xy_m.T)
        )
        feet = np.column_stack([xy_m[wanted], feet_heights(site, surface, xy_m[wanted])])
        percent[wanted] = exposure_at(site, feet, standing=True, inside=surface.inside_of).uncontrolled
        return percent.reshape(lon.shape)

    picture = HeatPicture(*lon.shape)
    if level.height_m is not None:
        picture.paint(at(level.height_m))
    elif level.kind == "envelope":
        centres = sorted({antenna.height_m for antenna in site.antennas})
        below = np.linspace(max(centres[0] - 4, 0), centres[-1], _ENVELOPE_HEIGHTS)
        picture.paint(np.max([at(height_m) for height_m in {*centres, *below}], axis=0))
    else:
        view = shapely.box(*xy_m.min(axis=0), *xy_m.max(axis=0))
        for surface in site.surfaces if level.surface is None else [site.surface(level.surface)]:
            on = standing_area(site, surface)
            if on is None or on.intersects(view):
                picture.paint(standing_on(surface), None if on is None else in_cells(on.intersection(view.buffer(1))))
    for area in areas:
        picture.paint_zone(in_cells(area.geometry))
    return picture.png()


def _widened(bounds_m: Bounds, site: Site, level: Level) -> Bounds:
    west, south, east, north = bounds_m
    margin_m = 0.3 * max(east - west, north - south)
    if level.surface:  # the ground, which a tall mast reaches only some way off
        margin_m = max(margin_m, 2 * max(antenna.height_m for antenna in site.antennas))
    return west - margin_m, south - margin_m, east + margin_m, north + margin_m

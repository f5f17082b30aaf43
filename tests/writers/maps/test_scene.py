import numpy as np
import pytest
import shapely

from mpezone.site.model import GROUND, Antenna, Site, Surface
from mpezone.writers.maps.scene import Area, Scene, fitted_bounds

ANTENNA = Antenna("A1", (0, 0), 10, (), azimuth_deg=30)


def test_a_zone_on_the_antimeridian_stays_in_one_piece():
    scene = Scene(Site("", 0, 180, (ANTENNA,)), "")
    scene.add_zones([Area(2, "Ground", shapely.MultiPolygon([shapely.box(-11.132, 0, 11.132, 1)]))], filled=True)
    ((ring,),) = (shape["points"] for shape in scene.data((0, 0, 1, 1))["shapes"])
    longitudes = np.array(ring)[:, 1]
    assert (longitudes.min(), longitudes.max()) == pytest.approx((179.9999, 180.0001), abs=1e-7)


def test_the_view_holds_the_neighbours_and_whatever_a_zone_reaches():
    near, far = Surface("Near", 5, shapely.box(10, 0, 30, 20)), Surface("Far", 5, shapely.box(900, 0, 920, 20))
    site = Site("", 0, 0, (ANTENNA,), (near, far, GROUND))
    assert fitted_bounds(site, []) == (0, 0, 30, 20)
    assert fitted_bounds(site, [Area(2, "Far", shapely.MultiPolygon([shapely.box(900, 0, 901, 1)]))]) == (0, 0, 920, 20)
    assert fitted_bounds(site, [], "Far") == (900, 0, 920, 20)


def test_in_a_district_only_the_host_and_buildings_with_a_zone_are_fitted_and_named():
    row = [Surface(f"No. {n}", 5, shapely.box(8 * n - 3, -3, 8 * n + 3, 3)) for n in range(-6, 7)]
    site, areas = Site("", 0, 0, (ANTENNA,), (*row, GROUND)), [Area(2, "No. 2", shapely.MultiPolygon([row[8].outline]))]
    assert fitted_bounds(site, areas) == (-3, -4, 19, 4)
    scene = Scene(site, "")
    scene.add_surfaces(None, areas, filled=True)
    data = scene.data((0, 0, 1, 1))
    assert len(data["shapes"]) == len(row)
    assert [mark["label"] for mark in data["marks"]] == ["No. 0 · 5 m", "No. 2 · 5 m"]


@pytest.mark.parametrize(("category", "east_m", "coloured"), [(3, 0.2, True), (3, 5, False), (2, 0.2, False)])
def test_an_antenna_beside_an_occupational_zone_takes_its_colour(category, east_m, coloured):
    scene = Scene(Site("", 0, 0, (ANTENNA,)), "")
    scene.add_antennas([Area(category, "Roof", shapely.MultiPolygon([shapely.box(east_m, 0, east_m + 0.1, 0.1)]))])
    (mark,) = scene.data((0, 0, 1, 1))["marks"]
    assert bool(mark["colour"]) == coloured

"""Zones whose shape is known, and the small, thin and detached ones that a grid would miss."""

import math

import numpy as np
import pytest
import shapely
from shapely import Point

import mpezone
from mpezone.zones.peaks import surface_peak
from tests.making import DIPOLE, DISH, HEIGHT_M, YAGI, antenna, lobe_db, msi, roof, site


def zones_of(*antennas, **keys):
    return {(zone.surface, zone.tier): zone for zone in mpezone.compute_zones(site(*antennas, **keys))}


def radius_m(eirp_w, limit_w_m2=10):
    return math.sqrt(eirp_w / (4 * math.pi * limit_w_m2))


def assert_disc(geometry, radius, centre=(0, 0), tolerance=0.05):
    assert geometry.is_valid
    assert geometry.contains(Point(centre))
    assert geometry.boundary.distance(Point(centre)) >= radius
    assert np.hypot(*(shapely.get_coordinates(geometry) - centre).T).max() <= radius + tolerance


@pytest.mark.parametrize("eirp_w", [0.001, 2, 500, 5e4, 1e6])
def test_the_envelope_of_a_point_source_is_its_sphere_at_any_power(eirp_w):
    zones = zones_of(antenna(power=f"{eirp_w} W", position=[3.3, -7.1]))
    for tier, limit in (("uncontrolled", 10), ("controlled", 50)):
        zone, radius = zones[None, tier], radius_m(eirp_w, limit)
        tolerance = max(0.05, 0.005 * radius)
        assert_disc(zone.geometry, radius, (3.3, -7.1), tolerance)
        assert 0 <= zone.z_max_m - (HEIGHT_M + radius) <= tolerance
        assert 0 <= (HEIGHT_M - radius) - zone.z_min_m <= tolerance


def test_the_ground_has_no_edge_and_the_envelope_ends_at_it():
    zones = zones_of(antenna(power="2e7 W", kind="eirp"), averaging="peak")
    assert_disc(zones["Ground", "uncontrolled"].geometry, math.sqrt(radius_m(2e7) ** 2 - 98**2), tolerance=1.94)
    assert zones[None, "uncontrolled"].z_min_m == 0


def test_a_zone_is_clipped_to_its_surface_and_an_empty_one_is_left_out():
    zones = zones_of(antenna(power="2000 W", position=[30, 0]), surfaces=[roof(HEIGHT_M - 1)], averaging="peak")
    assert zones["Roof", "uncontrolled"].geometry.bounds[2] == 30
    assert zones["Roof", "uncontrolled"].geometry.area == pytest.approx(math.pi * radius_m(2000) ** 2 / 2, rel=0.03)
    assert {surface for surface, _ in zones} == {"Roof", None}
    assert zones_of(antenna(status="off")) == {}


def test_a_20_cm_zone_round_a_2_w_whip_on_a_large_roof():
    whip = antenna(DIPOLE, 900, "2 W", position=[123.456, -78.9])
    zones = zones_of(whip, surfaces=[roof(HEIGHT_M - 1.5, 200)], averaging="peak")
    for surface in ("Roof", None):
        assert_disc(zones[surface, "uncontrolled"].geometry, radius_m(2 * 1.64, 6), (123.456, -78.9))


def test_a_pencil_beam_crossing_a_distant_roof():
    """At 14 GHz, 87.1 W into 43.2 dBi falls to 10 W/m² at 120.3 m."""
    far_roof = {"name": "Roof", "height": HEIGHT_M - 1, "outline": [[40, 40], [140, 40], [140, 140], [40, 140]]}
    zones = zones_of(antenna(DISH, 14250, "87.1 W", azimuth=45), surfaces=[far_roof], averaging="peak")
    beam = zones["Roof", "uncontrolled"].geometry
    assert beam.covers(shapely.LineString([(40, 40), (85, 85)]))
    assert shapely.LineString([(40, 40), (85.5, 85.5)]).buffer(1.5).covers(beam)


def test_a_side_lobe_makes_a_detached_island():
    def vertical(angles):
        return np.minimum(lobe_db(8, floor_db=40)(angles), 10 + lobe_db(4, 45, 30)(angles))

    files = {"lobe.msi": msi("17 dBi", lobe_db(65, floor_db=30), vertical)}
    keys = {"files": files, "model": "far-field", "averaging": "peak", "surfaces": [roof(HEIGHT_M - 10)]}
    island = zones_of(antenna("lobe.msi", power="3300 W"), **keys)["Roof", "uncontrolled"].geometry
    assert island.contains(Point(0, 8))  # 3300 W × 7 dBi at 8√2 m is 10.3 W/m²
    assert island.distance(Point(0, 0)) > 7
    assert island.area < 2


def test_a_zone_with_a_hole():
    """Under a half-wave dipole lies its null. 3 m down and 3 m out, its gain is 1.64 × 0.394."""
    keys = {"model": "far-field", "averaging": "peak", "surfaces": [roof(HEIGHT_M - 5)]}
    (ring,) = zones_of(antenna(DIPOLE, 150, "800 W"), **keys)["Roof", "uncontrolled"].geometry.geoms
    assert ring.contains(Point(3, 0))
    assert shapely.Polygon(*ring.interiors).contains(Point(0, 0).buffer(1.5))


def test_a_slice_and_a_section_of_a_sphere():
    one, radius = site(antenna(power="5000 W", position=[4, 0])), radius_m(5000)
    assert_disc(mpezone.compute_slice(one, HEIGHT_M + 3)["uncontrolled"], math.sqrt(radius**2 - 9), (4, 0))
    assert mpezone.compute_slice(one, HEIGHT_M + 3)["controlled"].is_empty
    assert_disc(mpezone.compute_section(one, (0, 2), 90)["uncontrolled"], math.sqrt(radius**2 - 4), (4, HEIGHT_M))
    with pytest.raises(mpezone.InputError):
        mpezone.compute_slice(one, math.nan)


def test_the_highest_percent_on_each_surface_and_where_it_is():
    one = site(antenna(position=[33, 5]), surfaces=[roof(HEIGHT_M - 6)], averaging="peak")
    peaks = {(peak.surface, peak.tier): peak for peak in mpezone.compute_peaks(one)}
    for surface, squared, spot in (("Roof", 3**2 + 4**2, (30, 5)), ("Ground", 98**2, (33, 5))):
        true, peak = 100 * 100 / (4 * math.pi * squared) / 10, peaks[surface, "uncontrolled"]
        assert true <= peak.percent <= true * 1.011 + 0.001
        assert math.dist(peak.position_m, spot) < 0.1 * math.sqrt(squared)


def test_a_peak_on_an_antennas_own_axis_is_not_inflated():
    one = site(antenna(YAGI, 450, length=0.33, depth=0.9), surfaces=[roof(HEIGHT_M - 1, 0.5)])
    x, y = np.meshgrid(*[np.linspace(-0.5, 0.5, 400)] * 2)
    feet = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, HEIGHT_M - 1)])
    sampled = mpezone.compute_exposure(one, feet, standing=True).uncontrolled.max()
    assert sampled <= surface_peak(one, one.surfaces[0], "uncontrolled", clear_of_cases=False).percent < 1.1 * sampled

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from mpezone.errors import InputError
from mpezone.site.frame import Frame
from mpezone.writers.gis.lonlat import lonlat_geometry
from tests.writers.gis.gdal_reading import WGS84, geodesic_area_m2

longitudes = st.one_of(st.floats(-180, 180), st.floats(179.9999, 180), st.floats(-180, -179.9999))


def blobs(seed):
    """Overlapping discs with bites out of them: islands, holes and slivers."""
    random = np.random.default_rng(seed)
    discs = shapely.buffer(shapely.points(random.uniform(-20, 20, (12, 2))), random.uniform(0.1, 12, 12), quad_segs=4)
    return shapely.union_all(discs[:8]).difference(shapely.union_all(discs[8:]).buffer(-2))


@given(st.floats(-89, 89), longitudes, st.integers(0, 1000))
def test_an_area_stays_valid_in_range_and_of_its_size(latitude, longitude, seed):
    local = blobs(seed)
    area = lonlat_geometry(Frame(latitude, longitude), local)
    assert area.geom_type == "MultiPolygon"
    assert area.is_valid
    assert all(-180 <= west <= east <= 180 and east - west < 1 for west, _, east, _ in shapely.bounds(area.geoms))
    assert geodesic_area_m2(area) == pytest.approx(local.area, abs=local.length * 2e-4)


@pytest.mark.parametrize("latitude", [0, 70, 89])
def test_a_long_edge_does_not_bow_into_the_zone(latitude):
    frame = Frame(latitude, 10)
    area = lonlat_geometry(frame, shapely.box(-3000, -3000, 3000, 3000))
    along = np.linspace(-2999, 2999, 4001)
    for inset_m, inside in ((2999.9997, True), (3000.0003, False)):
        for side in (-inset_m, inset_m):
            points = frame.lonlat_from_xy(np.column_stack([along, np.full_like(along, side)]))
            assert set(shapely.contains_xy(area, points)) == {inside}


def test_a_line_is_cut_at_the_antimeridian():
    line = lonlat_geometry(Frame(-17, 180), shapely.LineString([(-3, 0), (5, 0)]))
    assert sorted(WGS84.geometry_length(part) for part in line.geoms) == pytest.approx([3, 5], abs=1e-3)


def test_a_zone_over_a_pole_is_refused():
    with pytest.raises(InputError, match=r"reaches a pole.*\.dxf"):
        lonlat_geometry(Frame(89.99999, 0), shapely.box(-5, -5, 5, 5))

import io

import numpy as np
import pytest
import yaml
from PIL import Image, ImageColor

from mpezone.assess.result import Result
from mpezone.web.editing.draft import Draft
from mpezone.web.map.heat import heat_png
from mpezone.web.map.layers import areas_of
from mpezone.web.map.view import Level
from mpezone.writers.maps.heat import GRADES
from mpezone.writers.maps.scene import Scene
from tests.web.samples import SITE, radius_m


def grades_and_distances(level):
    """Each pixel's grade over a square of 30 m, and its distance from an antenna that stands off the middle."""
    site = Draft(yaml.safe_load(SITE.replace("[0, 0]", "[3, 2]"))).site
    scene = Scene(site, "")
    png = heat_png(scene, level, areas_of(Result(site), level), scene.latlon([(-15, -15), (15, 15)]))
    grades = np.asarray(Image.open(io.BytesIO(png)))
    x_m, y_m = np.meshgrid(*((np.arange(count) + 0.5) / count * 30 - 15 for count in grades.shape[::-1]))
    return grades, np.hypot(x_m - 3, -y_m - 2), np.maximum(abs(x_m), abs(y_m))


@pytest.mark.parametrize("level", [Level("surface", "Roof"), Level("surfaces"), Level("envelope")], ids=str)
def test_each_grade_is_the_ring_of_the_inverse_square_law(level):
    grades, distance_m, square_m = grades_and_distances(level)
    for number, (percent, _) in enumerate(GRADES, 1):
        edge_m = radius_m(2000) * (100 / percent) ** 0.5
        assert (grades[(distance_m < edge_m - 0.05) & (square_m < 9.95)] >= number).all()
        assert (grades[(distance_m > edge_m + 0.15) & (square_m < 9.95)] < number).all()


def test_one_surface_is_painted_only_within_its_outline():
    grades, _, square_m = grades_and_distances(Level("surface", "Roof"))
    assert not grades[square_m > 10.05].any()


def test_the_grades_darken_so_that_they_read_in_grey():
    greys = [ImageColor.getcolor(colour, "L") for _, colour in GRADES]
    assert max(np.diff(greys)) <= -12

"""Buildings, walls and terrain that cannot be as they are written."""

from pathlib import Path

import pytest

from mpezone import InputError
from tests.making import antenna, site

FLATS = {"name": "Flats", "height": 20, "outline": [[10, 0], [20, 0], [20, 10], [10, 10]]}
RASTER = (Path(__file__).parent / "format1_later" / "ground.tif").read_bytes()  # of ground round 45° N, 75° W


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"buildings": [FLATS | {"base": 25}]}, "Flats.*base"),
        ({"buildings": [FLATS | {"floors": [3, 24]}]}, "Flats.*floor"),
        ({"buildings": [FLATS | {"base": 6, "floors": [3]}]}, "Flats.*floor"),
        ({"buildings": [FLATS | {"material": "cheese"}]}, "material.*concrete"),
        ({"walls": [{"line": [[0, 0], [5, 0]], "base": 4, "top": 3}]}, "top"),
        ({"terrain": "ground.tif"}, "ground.tif.*origin"),
        ({"terrain": "words.tif"}, "words.tif.*GeoTIFF"),
    ],
)
def test_bad_geometry_is_refused_with_its_cause(keys, words):
    with pytest.raises(InputError, match=words):
        site(antenna(), files={"ground.tif": RASTER, "words.tif": b"Not a raster"}, **keys)

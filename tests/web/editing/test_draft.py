import yaml

from mpezone.web.editing.draft import Draft
from tests.web.samples import OUTLINES, SITE

DRAFT = Draft(yaml.safe_load(SITE) | {"outlines": [{"file": "town.geojson"}]}, {"town.geojson": OUTLINES.encode()})


def test_a_faulty_power_leaves_buildings_and_doors_to_draw_but_nothing_to_compute():
    faulty = DRAFT.with_value(("antennas", 0, "transmitters", 0, "power"), "4o W")
    assert faulty.site is None
    assert {surface.name for surface in faulty.sketch.surfaces} == {"Roof", "School", "Ground"}
    assert [place.name for place in faulty.sketch.places] == ["Roof door"]
    assert (len(faulty.sketch.antennas), len(faulty.sketch.transmitters)) == (1, 0)

import pytest
import yaml

from mpezone.assess.result import Result
from mpezone.web.editing.draft import Draft
from mpezone.web.state.shared_zones import physics_of
from mpezone.writers.gis.geojson import geojson_bytes
from tests.web.samples import SITE

DRAFT = Draft(yaml.safe_load(SITE))


@pytest.mark.parametrize(("path", "value"), [(("name",), "Other"), (("places", 0, "position"), [1, 1])])
def test_shared_zones_export_as_if_computed_afresh(path, value):
    site = DRAFT.with_value(path, value).site
    assert physics_of(site) == physics_of(DRAFT.site)
    assert geojson_bytes(Result(site, zones_from=Result(physics_of(DRAFT.site)))) == geojson_bytes(Result(site))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("standard",), "ised"),
        (("model",), "oet65"),
        (("reflection",), 2),
        (("averaging",), "body"),
        (("surfaces", 0, "height"), "9 m"),
        (("surfaces", 0, "outline", 0), [-11, -11]),
        (("antennas", 0, "position"), [0.01, 0]),
        (("antennas", 0, "pattern", "gain"), "0.1 dBi"),
        (("antennas", 0, "transmitters", 1, "status"), "off"),
        (("antennas", 0, "transmitters", 1, "time_on"), "50%"),
    ],
)
def test_an_edit_that_can_move_a_zone_shares_nothing(path, value):
    assert physics_of(DRAFT.with_value(path, value).site) != physics_of(DRAFT.site)

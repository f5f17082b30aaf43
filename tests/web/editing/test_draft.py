import pytest
import yaml

from mpezone.assess.result import Result
from mpezone.examples import example_sites
from mpezone.web.editing.draft import Draft, History
from mpezone.web.editing.uploads import draft_from_path
from tests.web.samples import OUTLINES, SITE

DRAFT = Draft(yaml.safe_load(SITE) | {"outlines": [{"file": "town.geojson"}]}, {"town.geojson": OUTLINES.encode()})


def test_a_faulty_power_leaves_buildings_and_doors_to_draw_but_nothing_to_compute():
    faulty = DRAFT.with_value(("antennas", 0, "transmitters", 0, "power"), "4o W")
    assert faulty.site is None
    assert {surface.name for surface in faulty.sketch.surfaces} == {"Roof", "School", "Ground"}
    assert [place.name for place in faulty.sketch.places] == ["Roof door"]
    assert (len(faulty.sketch.antennas), len(faulty.sketch.transmitters)) == (1, 0)


def test_work_is_unsaved_from_an_edit_until_it_is_saved_or_undone():
    history = History(DRAFT)
    assert not history.has_unsaved_work
    history.push(DRAFT.with_value(("name",), "Other"))
    assert history.has_unsaved_work
    history.mark_saved(history.current)
    assert not history.has_unsaved_work
    history.push(DRAFT.with_value(("name",), "Third"))
    assert history.has_unsaved_work
    history.undo()
    assert not history.has_unsaved_work


@pytest.mark.parametrize(
    ("name", "category", "raised"),
    [("rooftop", 3, {4: "28 m", 5: "28 m"}), ("dipole", 2, {0: "3.5 m"}), ("mast", 2, {})],
)
def test_the_examples_comply_once_mended_as_their_comments_say(name, category, raised):
    draft = draft_from_path(example_sites()[name])
    verdict = Result(draft.site).verdict
    assert (verdict.complies, verdict.category) == (not raised, category)
    for index, height in raised.items():
        draft = draft.with_value(("antennas", index, "height"), height)
    assert Result(draft.site).verdict.complies

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from mpezone.examples import example_sites
from mpezone.web.editing.archive import saved_zip
from mpezone.web.editing.document import rows
from mpezone.web.editing.draft import Draft, History
from mpezone.web.editing.sketch import sketch
from mpezone.web.editing.tables import antenna_table, place_table, surface_table, transmitter_table
from mpezone.web.editing.uploads import draft_from_path
from tests.web.samples import SITE


def tables(units="m"):
    return [antenna_table(units), transmitter_table([], units), surface_table(units), place_table(["Roof"], units)]


def edited(draft, key, index, title, text, units="m"):
    (table,) = (each for each in tables(units) if each.key == key)
    (column,) = (each for each in table.columns if each.title == title)
    return draft.edited(column.write(draft.document, rows(draft.document, key)[index], text))


@pytest.fixture
def draft():
    return Draft(yaml.safe_load(SITE))


def test_a_bare_length_is_in_the_units_on_show(draft):
    draft = edited(draft, "antennas", 0, "Height (ft)", "100", "ft")
    assert draft.site.antennas[0].height_m == pytest.approx(30.48)
    assert antenna_table("m").cells(draft.document)[0]["Height (m)"] == "30.48"
    assert edited(draft, "antennas", 0, "East (ft)", "3 m", "ft").site.antennas[0].position_m == (3, 0)


def test_a_latitude_moves_the_antenna_north(draft):
    position_m = edited(draft, "antennas", 0, "Latitude", "45.0001").site.antennas[0].position_m
    assert position_m == pytest.approx((0, 11.11), abs=0.01)


def test_a_power_keeps_its_kind_and_a_kind_keeps_its_power(draft):
    draft = edited(draft, "transmitters", 0, "Power is", "ERP")
    assert draft.document["antennas"][0]["transmitters"][0] == {"frequency": "1930 MHz", "erp": "1500 W"}
    draft = edited(edited(draft, "transmitters", 0, "Power", ""), "transmitters", 0, "Power", "9 W")
    assert draft.document["antennas"][0]["transmitters"][0] == {"frequency": "1930 MHz", "erp": "9 W"}


def test_a_gain_changes_one_transmitter_of_those_that_share_a_pattern(draft):
    site = edited(draft, "transmitters", 1, "Gain", "3 dBd").site
    assert [each.patterns[0].gain_dbi for each in site.transmitters] == pytest.approx([0, 5.15])


def test_an_edit_leaves_the_antennas_that_repeat_it_by_an_alias():
    draft = draft_from_path(example_sites()["rooftop"])
    before, after = (
        transmitter_table([], "m").cells(each.document)
        for each in (draft, edited(draft, "transmitters", 0, "Power", "7 W"))
    )
    assert after == [before[0] | {"Power": "7 W"}, *before[1:]]


def test_a_door_follows_its_renamed_roof(draft):
    assert edited(draft, "surfaces", 0, "Surface", "Deck").site.places[0].surface == "Deck"


@pytest.mark.parametrize(
    ("key", "index", "title", "text"),
    [
        ("antennas", 0, "Height (m)", "tall"),
        ("antennas", 0, "Height (m)", ""),
        ("antennas", 0, "Azimuth", "999"),
        ("transmitters", 0, "Frequency", ""),
        ("transmitters", 0, "Gain", ""),
        ("transmitters", 1, "Frequency", "1930"),
        ("transmitters", 1, "Power", "40"),
        ("transmitters", 0, "Gain", "15"),
        ("surfaces", 0, "Corners (m)", "0, 0; 1, 1"),
    ],
)
def test_a_fault_is_laid_at_its_cell_and_the_text_is_kept(draft, key, index, title, text):
    draft = edited(draft, key, index, title, text)
    assert draft.site is None
    faults = [(table.key, *fault[:2]) for table in tables() for fault in table.faults(draft.document, draft.problems)]
    assert faults == [(key, index, title)]
    assert next(table for table in tables() if table.key == key).cells(draft.document)[index][title] == text


@pytest.mark.parametrize("units", ["m", "ft"])
@pytest.mark.parametrize(
    "text", ["", " ", "nan", "inf", "1e400", "-1", "0", "1,5", "{}", "[1", "9" * 400, "2 to", "é;,"]
)
def test_no_text_in_any_cell_breaks_the_editor(draft, units, text):
    for table in tables(units):
        for column in (each for each in table.columns if each.editable):
            after = edited(draft, table.key, 0, column.title, text, units)
            assert after.problems or len(after.site.transmitters) == 2
            assert len(table.cells(after.document)) == len(table.cells(draft.document))
            assert sketch(after.document).latitude_deg == 45


_JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-5, 5) | st.sampled_from(["", "x", "3 m", "off"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["lat", "file", "type", "id"]), inner),
    max_leaves=5,
)
_ANTENNA = ("antennas", 0)
_PATHS = [
    *((key,) for key in ("origin", "units", "standard", "surfaces", "places", "antennas", "outlines", "inventory")),
    *((*_ANTENNA, key) for key in ("position", "height", "azimuth", "pattern", "transmitters")),
    *(_ANTENNA, (*_ANTENNA, "transmitters", 0), ("surfaces", 0), ("surfaces", 0, "outline"), ("places", 0)),
]


@pytest.mark.parametrize("path", _PATHS, ids=str)
@given(junk=_JUNK)
def test_a_site_file_of_any_shape_can_be_shown_and_saved(path, junk):
    draft = Draft(yaml.safe_load(SITE)).with_value(path, junk)
    for table in tables():
        assert len(table.cells(draft.document)) == len(rows(draft.document, table.key))
    assert sketch(draft.document).transmitters == ()
    assert saved_zip(draft).startswith(b"PK")


def test_undo_and_redo(draft):
    history, second, other = History(draft), draft.with_value(("name",), "Two"), Draft({"name": "Other"})
    history.push(second)
    history.push(other)
    assert history.as_opened is other
    history.undo()
    assert (history.current, history.previous, history.as_opened) == (second, draft, draft)
    history.redo()
    assert history.current is other
    history.undo()
    history.push(draft)
    assert not history.can_redo

"""A column that is not understood is a doubt, and a clean table raises none."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpezone
from mpezone.batch.members import Settings, read_members
from mpezone.readers.inventory.columns.listing import list_columns, with_meaning
from mpezone.readers.inventory.mapping import Mapping
from mpezone.writers.template import template_csv_bytes
from tests.readers.inventory.sample import CLEAN, site_of, table

# A beam that is tilted onto a roof to the south. Each value but the position's helps to take it over the limit.
FAILING = {
    "Latitude": 45,
    "Longitude": -75,
    "Height (m)": 30,
    "Azimuth": 180,
    "Downtilt": 5,
    "Electrical tilt": 7,
    "Gain (dBi)": 17.5,
    "H beamwidth": 65,
    "V beamwidth": 6,
    "Frequency (MHz)": 1960,
    "Power (W)": 60,
    "Count": 4,
    "Number of radios": 2,
    "Loss (dB)": 0.2,
}
ROOF = {"name": "Roof", "height": 25.5, "outline": [[-8, -16], [8, -16], [8, -30], [-8, -30]]}
KEYS = {"origin": {"lat": 45, "lon": -75}, "surfaces": [ROOF], "model": "far-field"}
UNKNOWN_WORDS = st.from_regex(r"[KQZ][aeiou][bfjkqvz]{2}[aeiou][jkqvz]{1,3}", fullmatch=True)


def doubts_of(site):
    return [note.text for note in site.notes if note.is_doubt]


def outcome_of(rows, **keys):
    return mpezone.check_site(site_of(rows, **KEYS, **keys)).outcome


def test_the_table_that_the_next_test_renames_fails_with_no_doubt():
    verdict = mpezone.check_site(site_of(table(base=FAILING), **KEYS))
    assert (verdict.complies, verdict.doubts) == (False, ())


@pytest.mark.parametrize("header", FAILING)
@given(word=UNKNOWN_WORDS, keeps_unit=st.booleans())
def test_renaming_a_column_never_turns_a_failure_into_a_plain_pass(header, word, keeps_unit):
    renamed = word + (header[header.index(" (") :] if keeps_unit and "(" in header else "")
    rows = table(base={renamed if name == header else name: value for name, value in FAILING.items()})
    try:
        site = site_of(rows, **KEYS)
    except mpezone.InputError:
        return
    assert any(word in doubt for doubt in doubts_of(site))


def test_a_doubt_turns_a_pass_into_unconfirmed_until_the_column_is_mapped_or_ignored():
    rows = table(base={"Zork" if name == "Count" else name: value for name, value in FAILING.items()})
    assert outcome_of(rows) == "unconfirmed"
    assert outcome_of(rows, mapping="ignore: [Zork]") == "complies"
    assert outcome_of(rows, mapping="columns: {count: Zork}") == "can-be-mitigated"


@pytest.mark.parametrize(
    ("header", "value"),
    [("Remarks", "north face"), ("Serial number", 448812), ("Install date", "2021-03-04"), ("Address", "1 Mill Lane")],
)
def test_a_harmless_column_is_no_doubt(header, value):
    assert not doubts_of(site_of(table({header: value}, base=FAILING), **KEYS))


@pytest.mark.parametrize("header", ["Additional Electrical Downtilt (°)", "Digital Tilt"])
def test_a_further_tilt_adds(header):
    (transmitter,) = site_of(table({header: 3}, base=FAILING), **KEYS).transmitters
    assert max(pattern.downtilt_deg for pattern in transmitter.patterns) == pytest.approx(10, abs=0.1)


def test_a_clean_table_and_the_filled_template_raise_none():
    header = template_csv_bytes().decode("utf-8-sig").strip()
    filled = f"{header}\nS,A1,Bay,40.7,-73.9,26.5,30,2,2 to 8,1.8,steered,24,,,3700,200,,,1,0,75,0.32"
    assert not doubts_of(site_of(CLEAN))
    assert not doubts_of(site := site_of(filled))
    assert (site.transmitters[0].power.tdd, site.transmitters[0].power.power_reduction) == (0.75, 0.32)


@pytest.mark.parametrize("name", ["anatel_natal_2024.csv", "ofcom_sitefinder_london_2012.csv"])
def test_no_column_of_a_public_register_is_a_doubt(shared, name):
    members = read_members([shared / "corpus" / "registers" / name], Settings())
    sites = [member.site for member in members if member.site]
    assert len(sites) > 100
    assert sum(bool(doubts_of(site)) for site in sites) < 0.05 * len(sites)
    assert not any("not understood" in doubt for site in sites for doubt in doubts_of(site))


def test_every_column_is_listed_with_its_meaning_which_can_be_changed():
    data = b"Lat,Lon,Height (ft),Zork,Remarks\n45,7,30,4,new\n45,7,40,2,old\n"
    columns, mapping = list_columns(data, "t.csv", Mapping(), "m")
    assert [(each.header, each.use, each.field) for each in columns][2:] == [
        ("Height (ft)", "read", "height"),
        ("Zork", "unknown", None),
        ("Remarks", "harmless", None),
    ]
    assert (columns[2].unit, columns[3].samples) == ("ft", ("4", "2"))
    changed, _ = list_columns(data, "t.csv", with_meaning(mapping, "Zork", "count"), "m")
    assert (changed[3].use, changed[3].field) == ("read", "count")

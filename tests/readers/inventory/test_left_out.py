"""No transmitter hides outside the rows and columns that are read."""

import pytest

from mpezone.errors import InputError
from tests.readers.inventory.sample import cells_of, site_of, workbook

HEAD = "Latitude,Longitude,Height (m),Frequency (MHz),EIRP (W)"
BARE = "Latitude,Longitude,Height,Frequency,EIRP"
UNITS = "deg,deg,m,MHz,W"
ROW = "40.7,-74.1,30,2000,500"


def warnings_of(data, **keys):
    return " ".join(note.text for note in site_of(data, **keys).notes if note.kind == "warning")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([HEAD, ROW, "", f"{HEAD},Azimuth", f"{ROW},90"], "t.csv:4: has a second header here, after that of row 1"),
        ([HEAD, ROW, HEAD.replace("(W)", "(kW)"), ROW], "t.csv:3: has a second header here, unlike that of row 1"),
        ([HEAD, *[ROW] * 60, f"{HEAD},Azimuth", ROW], "t.csv:62: has a second header"),
        ([BARE, UNITS, ROW, BARE, UNITS.replace("W", "kW"), ROW], "t.csv:5: has a second header"),
        ([ROW, HEAD, ROW], "t.csv:1: has a transmitter above the header in row 2"),
        ([f"{HEAD},Frequency 2 (MHz),EIRP 2 (W)", f"{ROW},2600,900"], r'further power column, "EIRP 2 \(W\)"'),
    ],
)
def test_transmitters_that_would_be_lost_or_misread_stop_the_reading(lines, cause):
    with pytest.raises(InputError, match=cause):
        site_of("\n".join(lines))


@pytest.mark.parametrize(
    "lines",
    [
        ["Site,Harbour Street,Latitude,40.7,Longitude,-74.1", HEAD, ROW, ROW],
        ["1,2,3,4,5", HEAD, ROW, ROW],
        ["Total,,,,1000", HEAD, ROW, ROW],
        [BARE, UNITS, ROW, BARE, UNITS, ROW],
    ],
)
def test_titles_and_repeated_headings_are_no_transmitters(lines):
    assert [each.power.watts for each in site_of("\n".join(lines)).transmitters] == [500, 500]


@pytest.mark.parametrize("header", ["MIMO", "TX ports", "Boost [dBm]"])
def test_an_unread_column_that_may_add_power_is_a_warning_until_it_is_ignored(header):
    data = f"{HEAD},{header},Owner's reference\n{ROW},4,X1"
    assert header in warnings_of(data)
    assert "reference" not in warnings_of(data)
    assert not warnings_of(data, mapping=f'ignore: ["{header}"]')


def test_a_total_power_above_the_radiated_one_is_a_warning():
    assert "the other is greater" in warnings_of(f"{HEAD},Total power (W)\n{ROW},4000")
    assert not warnings_of(f"{HEAD},Total power (W)\n{ROW},40")


def test_a_power_per_carrier_needs_a_count():
    head = HEAD.replace("EIRP", "EIRP per carrier")
    assert "taken as one carrier" in warnings_of(f"{head}\n{ROW}")
    assert not warnings_of(f"{head},Count\n{ROW},4")


def test_a_sheet_whose_power_is_not_recognised_is_a_warning():
    other = cells_of(f"{HEAD.replace('EIRP (W)', 'Level')}\n{ROW}")
    text = warnings_of(workbook(Blue=cells_of(f"{HEAD}\n{ROW}"), Green=other, Key=[["Made in June"]]))
    assert '"Green"' in text
    assert '"Key"' not in text

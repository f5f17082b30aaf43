import contextlib
import io
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpezone import InputError
from mpezone.assess.survey.averages import judge_spot
from mpezone.readers.survey.readings import MAX_READINGS, read_survey
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import Band
from mpezone.writers.text.blocks import terminal_text
from mpezone.writers.text.survey import survey_blocks

CLEAN = """\
Spot,x (m),y (m),Frequency (MHz),Height (m),S (W/m²)
Café door,-2.5,3,460.5,0.5,0.25
Café door,-2.5,3,460.5,1.5,1200.5
Hatch,4,-1.5,460.5,0.5,2
Hatch,4,-1.5,460.5,1.5,4.75
"""
SPOTS = (
    SurveySpot("Café door", (0.5, 1.5), (0.25, 1200.5), (-2.5, 3), band=Band(460.5, 460.5)),
    SurveySpot("Hatch", (0.5, 1.5), (2, 4.75), (4, -1.5), band=Band(460.5, 460.5)),
)
HEADER, BODY = CLEAN.split("\n", 1)
ONE = "Height (cm),Field (V/m)\n"


def read(text, **options):
    notes = []
    spots = read_survey(text.encode() if isinstance(text, str) else text, "roof.csv", notes=notes, **options)
    return spots, " ".join(note.text for note in notes)


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([float(cell) if cell[-1].isdigit() else cell for cell in line.split(",")])
    book.save(stream)
    return stream.getvalue()


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "thousands spaces": CLEAN.replace("1200", "1\u202f200"),
    "title rows": "Roof survey,,\nProbe 7, calibrated in May\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,,,\n\n"),
    "upper case": f"{HEADER.upper()}\n{BODY}",
    "lower case": f"{HEADER.lower()}\n{BODY}",
    "a name in two cases": CLEAN.replace("Hatch,4,-1.5,460.5,1.5", "HATCH,4,-1.5,460.5,1.5"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "full-width forms": CLEAN.replace("(", "（").replace(")", "）").replace("4.75", "４．７５"),
    "padding": CLEAN.replace(",", " , "),
    "snake case": "spot,x_m,y_m,frequency_mhz,height_m,density_w_m2\n" + BODY,
    "a row of units": "Spot,x,y,Frequency,Height,Power density\n,m,m,MHz,m,W/m2\n" + BODY,
    "units said twice": f"{HEADER}\n-,m,m,-,m,-\n{BODY}",
    "merged cells": CLEAN.replace("Hatch,4,-1.5,460.5,1.5", ",,,,1.5"),
    "header on every page": CLEAN.replace("Hatch", f"{HEADER}\nHatch", 1),
    "rows in another order": "\n".join(CLEAN.splitlines()[line] for line in (0, 2, 4, 1, 3)),
    "workbook": workbook(Survey=CLEAN),
}


@pytest.mark.parametrize("form", SAVED)
def test_as_people_save_them(form):
    spots, notes = read(SAVED[form])
    assert spots == SPOTS
    assert "code page Windows-1252" in notes if form == "Windows code page" else notes == ""


def test_a_windows_path_names_a_lone_spot_by_its_file():
    assert read_survey(f"{ONE}10,1".encode(), "C:\\surveys\\door.csv")[0].name == "door"


@pytest.mark.parametrize(
    ("text", "density_w_m2"),
    [
        ("Height (cm),E (V/m)\n100,37.7", 3.77),
        ("Height (cm),H (A/m)\n100,0.1", 3.77),
        ("Height (cm),H [mA/m]\n100,100", 3.77),
        ("Height (cm),S (mW/cm^2)\n100,0.377", 3.77),
        ("Height (cm),S (µW/cm²)\n100,377", 3.77),
        ("Height,Reading\n1 m,37.7 V/m", 3.77),
        ("Height (mm),Reading,Unit\n1000,0.1,A/m", 3.77),
        ("Height (cm),Field (V/m)\n100,<37.7", 3.77),
    ],
)
def test_units_of_a_reading(text, density_w_m2):
    (spot,), _ = read(text)
    assert (spot.heights_m, spot.densities_w_m2) == ((1,), pytest.approx((density_w_m2,)))


@pytest.mark.parametrize(("correction", "factor"), [(0.5, 0.25), ("2", 4), ("-10 dB", 0.1)])
def test_the_correction_multiplies_the_field(correction, factor):
    (spot,), notes = read(f"{ONE}100,37.7", correction=correction)
    assert (spot.densities_w_m2[0], notes) == (pytest.approx(3.77 * factor), "")


@pytest.mark.parametrize(("correction", "factor", "said"), [(0.5, 0.5, True), (2, 4, True), ("-10 dB", 0.1, False)])
def test_on_power_density_a_bare_factor_is_taken_the_higher_way(correction, factor, said):
    (spot,), notes = read("Height (cm),S (W/m2)\n100,1", correction=correction)
    assert (spot.densities_w_m2[0], "the higher of the two" in notes) == (pytest.approx(factor), said)


def test_a_spots_correction_holds_for_all_its_rows_wherever_it_is_written():
    (spot,), notes = read("Height (cm),Field (V/m),Correction\n50,37.7,\n100,37.7,2\n150,37.7,", correction=0.7)
    assert (spot.densities_w_m2, spot.correction) == (pytest.approx([4 * 3.77] * 3), 2)
    assert "in place of the one given" in notes


def test_positions_tell_unnamed_spots_apart():
    spots, _ = read("x,y,Height (m),S (W/m2)\n0,10,1,1\n,,2,2\n10,0,1,3", units="ft")
    found = [(spot.name, spot.position_m, spot.densities_w_m2) for spot in spots]
    assert found == [("0, 10", (0, 3.048), (1, 2)), ("10, 0", (3.048, 0), (3,))]


def test_latitude_and_longitude_become_metres_from_the_origin():
    (spot,), _ = read("Lat,Lon,Height (m),S (W/m2)\n0.001,10,1,1", origin=(0, 10))
    assert spot.position_m == pytest.approx((0, 110.574), abs=0.001)  # a degree of latitude at the equator: 110.574 km


def test_a_sheet_or_a_column_can_be_a_spot():
    spots, notes = read(workbook(Cover="Roof survey", Door=f"{ONE}10,1", Hatch=f"{ONE}10,2"))
    assert [spot.name for spot in spots] == ["Door", "Hatch"]
    assert 'sheet "Cover" has no height and reading columns' in notes
    spots, notes = read("Height (cm),Door (W/m2),Hatch (W/m2),Limit (W/m2)\n10,1,2,10")
    assert [spot.densities_w_m2 for spot in spots] == [(1,), (2,)]
    assert "judged as a spot of its own" in notes


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{ONE}10,1\nAverage,1", "row 3 is taken for a summary"),
        (f"Probe factor 1.3\n{ONE}10,1", "none is applied"),
        ("Height (cm),Field (V/m),Gain\n10,1,2", 'not used: "Gain"'),
        (CLEAN.replace("-1.5,460.5", "-1.5,1930"), "add their percents"),
    ],
)
def test_what_is_left_out_is_said(text, said):
    assert said in read(text)[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (ONE, "no readings below its header"),
        ("10,2.6\n20,2.5", "no header row"),
        ("Height (cm),Field (dBV/m)\n10,1", "no header row"),
        ("Height (cm),Field (V/m)\ncm,A/m\n10,1", "no header row"),
        ("Height,Field (V/m)\n10,1", 'roof.csv:2: height "10" needs a unit'),
        ("Height (cm),Field\n10,1", 'reading "1" needs a unit'),
        ("Height (m),Field (V/m)\n10,1", "not within 0 to 3 m"),
        (f"{ONE}10,NaN", "NaN"),
        (f"{ONE}10,-1", "negative"),
        (f"{ONE}10,>300", "not a number"),
        (f'{ONE}10,"1,200"', "ambiguous"),
        (f"{ONE}10,2,63\n20,2,5", "more cells than the header"),
        (f"{ONE}10,1\n,2", "roof.csv:3: the reading has no height"),
        (f"{ONE}10,1\n10,2", "the height 0.1 m twice"),
        ("Height (cm),Ex (V/m),Ey (V/m),Ez (V/m)\n10,1,1,1", "one axis"),
        ("x,Height (cm),Field (V/m)\n1,10,1", "half a position"),
        (CLEAN.replace("Hatch,4", "Hatch,5", 1), '"Hatch" has more than one x'),
        (ONE + "10,1\n" * MAX_READINGS, "the limit for a survey"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files_are_refused_with_the_cause(text, cause):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert cause in str(refusal.value)


def test_every_fault_is_reported_at_once_and_only_once():
    with pytest.raises(InputError) as refusal:
        read("x,y,Height (cm),Field (V/m)\nhere,0,10,1\n,,twenty,1\n,,30,-1")
    assert [problem.line for problem in refusal.value.problems] == [2, 3, 4]


def assert_read_or_refused(data):
    with contextlib.suppress(InputError):
        spots, _ = read(data, correction=0.74, origin=(45, 7))
        for spot in spots:
            assert len(spot.heights_m) == len(spot.densities_w_m2) > 0
            assert all(0 <= density < math.inf for density in spot.densities_w_m2)
        assert "Whole body" in terminal_text(survey_blocks([judge_spot(spot, ["icnirp-2020"]) for spot in spots]))


@settings(max_examples=300)
@given(st.sampled_from(list(SAVED)), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.binary(max_size=3))))
def test_damaged_bytes_are_read_or_refused(form, edits):
    data = bytearray(SAVED[form].encode() if isinstance(SAVED[form], str) else SAVED[form])
    for share, length, patch in edits[:3]:
        start = int(share * len(data))
        data[start : start + length] = patch
    assert_read_or_refused(bytes(data))


CELLS = [
    *["", "0", "-0", "-1", "1e15", "1e-320", "1e999", "NaN", "<", "<1", "1 A/m", "6 dB", "5 ft 6 in", "1-2 GHz", '"'],
    *["Total", "45°N", "Lat", "Lon", "Unit", "Correction", "CF (dB)", "Surface", "Height", "E (kV/m)", "Value", "m"],
]


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 5), st.sampled_from(CELLS)), max_size=4))
def test_changed_cells_are_read_or_refused(edits):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    for row, column, cell in edits:
        rows[row][column] = cell
    assert_read_or_refused("\n".join(map(",".join, rows)))

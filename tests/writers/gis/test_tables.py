import csv
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpezone.writers.gis.tables import csv_bytes, tables_zip_bytes, zones_csv_bytes
from tests.writers.gis.gdal_reading import read_back
from tests.writers.round_roof import (
    ASSUMPTION,
    AWKWARD,
    EUROPEAN,
    RADIUS_M,
    WARNING,
    assert_circle_area,
    quiet_roof,
    round_roof,
)


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def tables_of(result):
    archive = zipfile.ZipFile(io.BytesIO(tables_zip_bytes(result)))
    return {name.removesuffix(".csv"): rows_of(archive.read(name)) for name in archive.namelist()}


def test_gdal_reads_the_zone_table_with_its_areas(tmp_path):
    path = tmp_path / "zones.csv"
    path.write_bytes(zones_csv_bytes(round_roof("european")))
    rows = read_back(path)
    assert [row["surface"] for row in rows] == [EUROPEAN["roof"]] * 2 + [""] * 2
    for row, hole_m2 in zip(rows, (1, 0, 0, 0), strict=True):
        assert_circle_area(float(row["area_m2"]), RADIUS_M[row["tier"]], hole_m2=hole_m2)
        assert ASSUMPTION in row["notes"]


def test_with_no_zone_one_row_keeps_the_notes():
    (row,) = rows_of(zones_csv_bytes(quiet_roof()))
    assert (row["tier"], float(row["area_m2"])) == ("", 0)
    assert ASSUMPTION in row["notes"]


def test_the_tables_hold_the_closed_form_in_metres_whatever_the_units():
    tables = tables_of(round_roof(units="ft"))
    roof, ground = tables["surfaces"]
    assert (roof["complies"], roof["category"], roof["responsible"]) == ("false", "4", "Blue")
    assert_circle_area(float(roof["category_4_area_m2"]), RADIUS_M["category_4"])
    assert (ground["complies"], ground["category"]) == ("true", "1")
    assert 2500 / 9**2 <= float(ground["uncontrolled_percent"]) <= 1.02 * 2500 / 9**2  # a head 9 m under the antenna
    (door,) = tables["places"]
    assert [float(door[key]) for key in ("x_m", "y_m", "uncontrolled_percent")] == pytest.approx([-6, 2, 25], rel=1e-3)
    (share,) = (row for row in tables["shares"] if row["at"] == "place")
    assert (share["operator"], float(share["controlled_percent"])) == ("Blue", pytest.approx(5, rel=1e-3))
    assert float(tables["transmitters"][0]["peak_eirp_w"]) == pytest.approx(628.3185)
    assert {(row["operator"], row["responsible"]) for row in tables["responsibility"]} == {("Blue", "true")}
    notes = " ".join(row["text"] for row in tables["notes"])
    assert ASSUMPTION in notes
    assert WARNING in notes


def test_the_tables_list_every_post_and_sign():
    tables, plan = tables_of(round_roof()), round_roof().plan
    assert [row["post"] for row in tables["barriers"]] == [post.label for each in plan.barriers for post in each.posts]
    runs_m = [float(row["run_to_next_m"] or 0) for row in tables["barriers"]]
    assert sum(runs_m) == pytest.approx(sum(each.line.length for each in plan.barriers))
    assert [row["name"] for row in tables["signs"]] == [sign.id for sign in plan.signs]


def test_no_name_starts_a_formula_in_any_table():
    tables = tables_of(round_roof("awkward"))
    assert tables["zones"][0]["site"] == "'" + AWKWARD["site"]
    cells = {cell for rows in tables.values() for row in rows for cell in row.values()}
    assert "'" + AWKWARD["operator"] in cells
    for cell in cells:
        assert not cell.startswith(tuple("=+-@")) or float(cell) <= 0


@given(st.text('=+-@;," \t\r\na1', max_size=8), st.sampled_from(",;"))
def test_text_is_no_formula_with_either_list_separator(text, separator):
    content = csv_bytes(["a", "b"], [["x", text]]).decode("utf-8-sig")
    _, row = csv.reader(io.StringIO(content), delimiter=separator)
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)

import csv
import json
import math

import pytest
import shapely

from mpezone.batch import screening
from mpezone.batch.saved import load_batch, read_batch
from mpezone.cli.main import main
from mpezone.errors import InputError
from mpezone.writers.gis.features import FIELDS
from tests.batch import town

FAR = ("--model", "far-field")
FINE = (*FAR, "--tolerance", "5 cm")
ROOF = {"name": "Roof", "height": 27.5, "outline": [[-20, -20], [20, -20], [20, 20], [-20, 20]]}


def test_stations_on_one_mast_are_summed_under_every_name(batch, tmp_path):
    table = town.write_table(tmp_path / "t.csv", town.row("A", 0, 6), town.row("B", 0, 8, operator="Green"))
    out = batch(table, *FINE)
    (line,) = town.table_of(out / "summary.csv")
    assert (line["site"], line["status"], line["operators"], line["transmitters"]) == (
        "A + B",
        "ok",
        "Blue, Green",
        "2",
    )
    assert 10 <= float(line["envelope_reach_m"]) <= 10.1
    assert 19.9 <= float(line["envelope_low_m"]) <= 20
    assert 40 <= float(line["envelope_high_m"]) <= 40.1
    on_ground = 100 * sum(10**2 / (30 - step / 10) ** 2 for step in range(1, 21)) / 20
    assert on_ground <= float(line["peak_percent"]) <= on_ground * 1.02


def test_two_stations_that_pass_alone_exceed_together(batch, tmp_path):
    rows = [town.row(name, east_m, 8, height=11) for name, east_m in (("A", 0), ("B", 1), ("Alone", 9000))]
    summary = town.summary_of(batch(town.write_table(tmp_path / "t.csv", *rows), *FAR))
    assert {name: line["status"] for name, line in summary.items()} == {"A + B": "exceeds", "Alone": "ok"}


def test_a_neighbour_that_is_not_merged_still_widens_the_zone(batch, tmp_path):
    out = batch(town.write_table(tmp_path / "t.csv", town.row("A", 0, 10), town.row("B", 40, 10)), *FINE)
    edge_m = 10.62  # 100 / r² + 100 / (40 - r)² is just over 1 here
    assert 100 / edge_m**2 + 100 / (40 - edge_m) ** 2 > 1
    zones = town.zones_of(out)
    assert town.holds(zones["A", None], edge_m)
    assert town.holds(zones["B", None], 40 - edge_m)
    assert not town.holds(zones["A", None], 11)
    assert "Other sites of this batch may add" in town.summary_of(out)["A"]["notes"]


def test_a_coarse_envelope_still_holds_the_true_one(batch, tmp_path):
    zone = town.zones_of(batch(town.write_table(tmp_path / "t.csv", town.row("A", 0, 40, height=60)), *FAR))["A", None]
    for angle in range(0, 360, 7):
        east, north = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        assert town.holds(zone, 39.999 * east, 39.999 * north)
        assert not town.holds(zone, 41.03 * east, 41.03 * north)  # 0.25 m in every 10 m
    fine = town.zones_of(batch(tmp_path / "t.csv", *FINE))["A", None]
    assert fine.area < zone.area


def test_the_ranking_puts_known_excess_first_then_what_cannot_be_cleared(batch, tmp_path):
    rows = [
        town.row("Low", 0, 2),
        town.row("High", 9000, 20),
        town.row("No height", 18000, 2, height=""),
        town.row("Over", 27000, 6, height=5),
        town.row("Far over", 36000, 12, height=5),
        town.row("Far over", 36000, 1, height=""),
    ]
    lines = town.table_of(batch(town.write_table(tmp_path / "t.csv", *rows), *FAR) / "summary.csv")
    assert [(line["rank"], line["site"], line["status"], line["exceeds"]) for line in lines] == [
        ("1", "Far over", "incomplete", "true"),
        ("2", "Over", "exceeds", "true"),
        ("3", "No height", "incomplete", ""),
        ("4", "High", "ok", "false"),
        ("5", "Low", "ok", "false"),
    ]


def test_every_row_is_accounted_for(batch, tmp_path, capsys):
    rows = [town.row("A", 0, 3), town.row("B", 2, 3, height=""), "C,Blue,,,30,2000,100", town.row("D", 9000, 3)]
    out = batch(town.write_table(tmp_path / "t.csv", *rows), *FAR)
    assert [(row["row"], row["filed_as"], row["site"], row["status"]) for row in town.table_of(out / "rows.csv")] == [
        ("2", "A", "A + B", "summed"),
        ("3", "B", "A + B", "incomplete"),
        ("4", "C", "C", "incomplete"),
        ("5", "D", "D", "summed"),
    ]
    line = town.summary_of(out)["A + B"]
    assert (line["status"], line["rows"], line["rows_left_out"]) == ("incomplete", "2", "1")
    assert "row 3 has no height" in line["problems"]
    printed = capsys.readouterr()
    assert "Table rows: 4. 2 summed, 2 incomplete." in printed.out
    assert "2 of 2 sites computed" in printed.err
    features = json.loads((out / "zones.geojson").read_text())["features"]
    zones = [f["properties"] for f in features if f["properties"]["kind"] == "zone" and f["properties"]["site"] != "D"]
    assert zones
    assert all(zone["notes"].startswith("Warning: The input is incomplete") for zone in zones)


def test_a_bad_site_file_stops_nothing(batch, tmp_path):
    folder = tmp_path / "sites"
    town.write_site(folder / "good.yaml", "Good", 0, 3)
    town.write_site(folder / "typo.yaml", "Typo", 9000, 3, standrad="fcc")
    (folder / "broken.yaml").write_text("name: [")
    (folder / "binary.yml").write_bytes(b"\0\1\2")
    (folder / "mapping.yaml").write_text("columns: {height: H}")
    summary = town.summary_of(batch(folder))
    statuses = {"Good": "ok", "Typo": "incomplete", "broken": "incomplete", "binary": "incomplete"}
    assert {name: line["status"] for name, line in summary.items()} == statuses
    assert "standrad" in summary["Typo"]["problems"]


def test_a_failed_computation_is_one_sites_problem_and_is_tried_again(batch, tmp_path, monkeypatch):
    table = town.write_table(tmp_path / "t.csv", town.row("A", 0, 3), town.row("B", 9000, 3))
    sound = screening._screen
    with monkeypatch.context() as patch:
        patch.setattr(screening, "_screen", lambda job: sound(job) if job.site.name == "A" else 1 / 0)
        out = batch(table, *FAR)
    assert {name: line["status"] for name, line in town.summary_of(out).items()} == {"A": "ok", "B": "incomplete"}
    assert [row["status"] for row in town.table_of(out / "rows.csv")] == ["summed", "incomplete"]
    assert "ZeroDivisionError" in town.summary_of(out)["B"]["problems"]
    assert "1 / 0" in (out / "crashes.log").read_text()
    assert town.summary_of(batch(table, *FAR))["B"]["status"] == "ok"
    assert not (out / "crashes.log").exists()
    assert [job.site.name for job in batch.jobs] == ["B"]


@pytest.mark.parametrize(
    ("access", "reach_m", "status"), [("public", 2, 1), ("controlled", 2, 0), ("controlled", 6, 1)]
)
def test_a_lone_site_has_the_verdict_and_zones_of_its_own_commands(batch, tmp_path, access, reach_m, status):
    path = town.write_site(tmp_path / "sites/a.yaml", "A", 0, reach_m, surfaces=[ROOF | {"access": access}])
    out = batch(path.parent)
    assert main(["check", str(path)]) == status
    assert town.summary_of(out)["A"]["status"] == ("ok", "exceeds")[status]
    assert main(["zones", str(path), "-o", str(tmp_path / "zones.geojson")]) == 0
    assert town.zones_of(out) == town.zones_of(tmp_path)


def test_one_operators_roof_is_judged_with_the_other_operators_antenna(batch, tmp_path):
    town.write_site(tmp_path / "sites/a.yaml", "A", 0, 0.1, surfaces=[ROOF], averaging="peak")
    town.write_site(tmp_path / "sites/b.yaml", "B", 10, 4, reflection=1, model="oet65")
    out = batch(tmp_path / "sites")
    line = town.summary_of(out)["A + B"]
    assert (line["status"], line["roofs_reached"], line["model"]) == ("exceeds", "A: Roof", "far-field, oet65")
    assert "Their settings differ" in line["notes"]
    zone = town.zones_of(out)["A + B", "A: Roof"]
    assert town.holds(zone, 10 + math.sqrt(4**2 - 0.5**2))  # with A's reflection and averaging
    assert not town.holds(zone, 14.2)


def test_a_table_and_its_import_give_the_same_result(batch, tmp_path):
    rows = [town.row("A", 0, 6, height=5), town.row("B", 3, 4), town.row("B", 3, 4, height=""), town.row("C", 60, 4)]
    table = town.write_table(tmp_path / "t.csv", *rows)
    assert main(["import", str(table), *FAR, "-o", str(tmp_path / "sites")]) == 0
    direct, imported = batch(table, *FINE), batch(tmp_path / "sites", output="imported")
    assert town.zones_of(direct) == town.zones_of(imported)
    assert [line["status"] for line in town.summary_of(imported).values()] == ["incomplete", "ok"]
    assert "filed nearby" not in town.summary_of(imported)["A + B"]["notes"]
    assert "Warning: Other" in town.summary_of(batch(tmp_path / "sites/A.yaml"))["A"]["notes"]


def test_namesakes_are_kept_apart(batch, tmp_path):
    town.write_site(tmp_path / "sites/a.yaml", "Mast", 0, 2)
    town.write_site(tmp_path / "sites/b.yaml", "Mast", 9000, 2)
    assert set(town.summary_of(batch(tmp_path / "sites"))) == {"Mast (a.yaml)", "Mast (b.yaml)"}


def test_the_roofs_that_a_zone_reaches_are_found(batch, tmp_path):
    buildings = town.write_buildings(
        tmp_path / "b.geojson",
        ("Level", (5, -3, 20, 3), {"height": "29"}),
        ("Low", (-8, -3, -2, 3), {"building:levels": "2"}),
        ("Tower", (-3, 4, 3, 15), {"height": "80"}),
        ("Far", (15, 15, 20, 20), {"height": "29"}),
    )
    out = batch(town.write_table(tmp_path / "t.csv", town.row("A", 0, 10)), *FAR, "--buildings", buildings)
    line = town.summary_of(out)["A"]
    assert (line["outcome"], line["roofs_reached"]) == ("needs-redesign", "Level")
    # The tower's wall is 4 m from a source that reaches 10 m. A body's heights add 1/3 m² to the squared distance.
    expected = pytest.approx(100 * 10**2 / (4**2 + 1 / 3), rel=0.02)
    assert (line["peak_surface"], float(line["peak_percent"])) == ("Tower (inside)", expected)
    assert "Tower" in line["notes"]
    zone = town.zones_of(out)["A", "Level"]
    assert [town.holds(zone, east_m) for east_m in (4.9, 5.1, 9.95, 10.2)] == [False, True, True, False]


def test_a_building_with_no_height_is_reported_and_never_guessed(batch, tmp_path):
    buildings = town.write_buildings(tmp_path / "b.json", ("Hall", (5, -3, 20, 3), {}), ("Far", (30, 0, 35, 5), {}))
    words = (town.write_table(tmp_path / "t.csv", town.row("A", 0, 10)), *FAR, "--buildings", buildings)
    line = town.summary_of(batch(*words))["A"]
    assert (line["status"], line["roofs_without_height"], line["roofs_reached"]) == ("incomplete", "Hall", "")
    for height, status in (("6 m", "ok"), ("28 m", "exceeds")):
        line = town.summary_of(batch(*words, "--building-height", height))["A"]
        assert line["status"] == status
        assert "no height, taken as" in line["notes"]


def test_a_sites_own_roof_takes_the_place_of_its_building(batch, tmp_path):
    site = town.write_site(tmp_path / "sites/a.yaml", "A", 0, 2, surfaces=[ROOF | {"access": "controlled"}])
    buildings = town.write_buildings(tmp_path / "b.geojson", ("Block", (-20, -20, 20, 21), {"height": "28"}))
    assert town.summary_of(batch(site, "--buildings", buildings))["A"]["status"] == "ok"


def test_buildings_of_another_town_give_a_warning(batch, tmp_path):
    buildings = town.write_buildings(tmp_path / "b.geojson", ("Hall", (9000, 0, 9010, 10), {"height": "9"}))
    out = batch(town.write_table(tmp_path / "t.csv", town.row("A", 0, 3)), *FAR, "--buildings", buildings)
    assert "hold nothing near this site" in town.summary_of(out)["A"]["notes"]


def test_only_what_changed_is_computed_again(batch, tmp_path):
    table, rows = tmp_path / "t.csv", [town.row("A", 0, 3), town.row("B", 9000, 3)]
    first = town.outputs(batch(town.write_table(table, *rows), *FAR))
    assert town.outputs(batch(table, *FAR)) == first
    assert batch.jobs == []
    out = batch(town.write_table(table, town.row("New", 18000, 3), rows[0], town.row("B", 9000, 4)), *FAR)
    assert sorted(job.site.name for job in batch.jobs) == ["B", "New"]
    assert len(list((out / ".findings").iterdir())) == 3
    assert town.outputs(out) == town.outputs(batch(table, *FAR, output="afresh"))
    batch(table, *FAR, "--standard", "ised")
    assert len(batch.jobs) == 3


def test_a_changed_pattern_file_or_release_or_a_damaged_finding_is_computed_again(batch, tmp_path, monkeypatch):
    def write_pattern(back_db):
        cut = "\n".join(f"{angle} {back_db * (60 < angle < 300)}" for angle in range(360))
        text = f"NAME p\nFREQUENCY 2000\nGAIN 6 dBi\nHORIZONTAL 360\n{cut}\nVERTICAL 360\n{cut}\n"
        (tmp_path / "p.msi").write_text(text)

    table = tmp_path / "t.csv"
    table.write_text("Lat,Lon,Height (m),Azimuth,Frequency (MHz),Power (W),Pattern\n51,1,30,0,2000,10,p.msi\n")
    write_pattern(10)
    (finding,) = (batch(table, *FAR) / ".findings").iterdir()
    changes = [
        lambda: finding.write_text('{"figures": {"exceeds'),
        lambda: write_pattern(12),
        lambda: monkeypatch.setattr("mpezone.batch.store.code_digest", lambda: "newer"),
    ]
    for change in changes:
        change()
        batch(table, *FAR)
        assert len(batch.jobs) == 1


def test_the_geojson_keeps_the_interface_and_opens_again(batch, tmp_path):
    rows = [town.row("A", 0, 6, height=3, centre=(-17, 180)), town.row("B", 0, 3)]
    out = batch(town.write_table(tmp_path / "t.csv", *rows), *FAR)
    features = json.loads((out / "zones.geojson").read_text())["features"]
    for about in (feature["properties"] for feature in features):
        assert set(about) >= {"kind", "site", *FIELDS[about["kind"]]}
    ground = town.zones_of(out)["A", "Ground"]
    assert ground.is_valid
    assert (ground.bounds[0], ground.bounds[2]) == (-180, 180)
    assert all(shapely.is_ccw(part.exterior) for part in ground.geoms)
    lines = load_batch(out)
    assert [(line.site, line.status) for line in lines] == [("A", "exceeds"), ("B", "ok")]
    assert sum(len(line.features) for line in lines) == len(features)
    for data in (b"", b"[]", (out / "summary.csv").read_bytes(), (out / "zones.geojson").read_bytes()[:-9]):
        with pytest.raises(InputError, match="not the result of a batch"):
            read_batch(data, "zones.geojson")


def test_json_is_one_object_and_names_are_no_formulas(batch, tmp_path, capsys):
    out = batch(town.write_table(tmp_path / "t.csv", town.row("=1+1", 0, 3)), *FAR, "--json")
    assert [(site["site"], site["status"]) for site in json.loads(capsys.readouterr().out)["sites"]] == [("=1+1", "ok")]
    assert list(town.summary_of(out)) == ["'=1+1"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.csv"], "was not found"),
        (["empty"], "holds no site file"),
        (["t.csv", "--workers", "0"], "out of range"),
        (["t.csv", "--tolerance", "1 km"], "out of range"),
        (["t.csv", "--building-height", "9"], "--buildings"),
        (["t.csv", "--buildings", "t.csv"], "is not GeoJSON"),
        (["t.csv", "--standard", "fc"], "is unknown"),
        (["t.csv", "--mapping", "nothing"], "anatel"),
        (["t.csv", "-o", "t.csv/out"], "not a folder"),
        (["summary.csv", "-o", "."], "is an input"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    for name in ("t.csv", "summary.csv"):
        town.write_table(tmp_path / name, town.row("A", 0, 3))
    assert main(["batch", "-o", "out", *words]) == 2
    assert cause in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["empty", "summary.csv", "t.csv"]


def test_a_script_finds_site_and_status_in_plain_utf8(batch, tmp_path):
    out = batch(town.write_table(tmp_path / "t.csv", town.row("São João", 0, 2)), *FAR)
    (line,) = csv.DictReader((out / "summary.csv").read_text(encoding="utf-8").splitlines())
    assert (line["site"], line["status"]) == ("São João", "ok")


def test_exceeding_under_100_percent_is_explained_wherever_it_shows(batch, tmp_path, capsys):
    per_reach_squared = sum(1 / (11 - step / 10) ** 2 for step in range(1, 21)) / 20
    reach_m = math.sqrt(0.97 / per_reach_squared)
    rows = [town.row("A", 0, reach_m, height=11), town.row("B", 45, 10, height=60)]
    out = batch(town.write_table(tmp_path / "t.csv", *rows), *FAR)
    line = town.summary_of(out)["A"]
    assert line["status"] == "exceeds"
    assert 97 <= float(line["peak_percent"]) < 100
    assert line["notes"].startswith(f"Warning: It exceeds only with the {line['others_percent']}% that other sites")
    for page in (capsys.readouterr().out, (out / "index.html").read_text(encoding="utf-8")):
        assert f"% + {line['others_percent']}%" in page
        assert "After a + is" in page


def test_a_surface_far_from_its_own_antennas_gets_the_zone_of_the_mast_beside_it(batch, tmp_path):
    terrace = {"name": "Terrace", "height": 27, "outline": [[290, -9], [299, -9], [299, 9], [290, 9]]}
    town.write_site(tmp_path / "in/a.yaml", "A", 0, 2, surfaces=[terrace])
    town.write_site(tmp_path / "in/b.yaml", "B", 300, 6)
    town.write_site(tmp_path / "in/c.yaml", "C", -300, 6)
    out = batch(tmp_path / "in")
    assert {name: line["status"] for name, line in town.summary_of(out).items()} == {"A + B": "exceeds", "C": "ok"}
    assert town.holds(town.zones_of(out)["A + B", "A: Terrace"], 298)


def test_a_register_height_below_the_roof_is_a_warning(batch, tmp_path):
    table = town.write_table(tmp_path / "t.csv", town.row("A", 0, 2, height=5), town.row("B", 9000, 2, height=29))
    blocks = [(f"Block {east}", (east - 9, -9, east + 9, 9), {"height": 24}) for east in (0, 9000)]
    summary = town.summary_of(batch(table, *FAR, "--buildings", town.write_buildings(tmp_path / "b.json", *blocks)))
    assert "A1 would stand below Block 0" in summary["A"]["notes"]
    assert "stand below" not in summary["B"]["notes"]


def test_a_site_file_with_a_stray_key_of_another_kind_of_file_is_not_passed_over(batch, tmp_path):
    town.write_site(tmp_path / "in/a.yaml", "A", 0, 2)
    (tmp_path / "in/b.yaml").write_text("format: 1\nname: B\ncrs: EPSG:27700\nantenas: []\n")
    assert town.summary_of(batch(tmp_path / "in"))["B"]["status"] == "incomplete"


@pytest.mark.parametrize("command", ["import", "batch"])
def test_a_table_that_is_one_oversize_site_is_refused_unread(command, tmp_path, capsys):
    table = town.write_table(tmp_path / "t.csv", *[town.row("Brazil", 0, 2)] * 4001)
    assert main([command, str(table), "-o", str(tmp_path / "out")]) == 2
    assert "4,001 rows for one site, over the limit of 2,000" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_an_oversize_site_among_others_stops_nothing_and_each_row_is_accounted_for(batch, tmp_path):
    out = batch(town.write_table(tmp_path / "t.csv", *[town.row("Big", 0, 2)] * 2001, town.row("B", 9000, 2)), *FAR)
    summary = town.summary_of(out)
    assert (summary["Big"]["status"], summary["Big"]["rows_left_out"], summary["B"]["status"]) == (
        "incomplete",
        "2001",
        "ok",
    )
    assert sum("limit of 2,000" in row["problems"] for row in town.table_of(out / "rows.csv")) == 2001


@pytest.mark.parametrize(("reflection", "outcome"), [(1, "unconfirmed"), ("surfaces", "can-be-mitigated")])
def test_a_batch_sees_echoes(batch, tmp_path, reflection, outcome):
    """The heads are 0.5 m under a source whose free-space reach is 0.45 m, and a metal wall stands right behind it."""
    walls = [{"line": [[-9, -0.05], [9, -0.05]], "base": 27.5, "top": 36}]
    keys = {"surfaces": [ROOF], "walls": walls, "averaging": "peak", "reflection": reflection}
    path = town.write_site(tmp_path / "sites/a.yaml", "A", 0, 0.45 * math.sqrt(town.REFLECTION), **keys)
    assert town.summary_of(batch(path.parent))["A"]["outcome"] == outcome


def test_a_doubt_makes_a_sites_pass_unconfirmed(batch, tmp_path):
    (tmp_path / "t.csv").write_text(f"{town.HEADER},Zork\n{town.row('A', 0, 2)},4\n")
    (line,) = town.summary_of(batch(tmp_path / "t.csv", *FAR)).values()
    assert (line["status"], line["outcome"]) == ("ok", "unconfirmed")
    assert "Zork" in line["doubts"]

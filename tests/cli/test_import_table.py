import csv
import json

import pytest
from openpyxl import load_workbook

from mpezone import InputError, load_site
from mpezone.cli.main import main
from mpezone.readers.site_file.load import parse_document
from tests.batch.town import table_of
from tests.readers.inventory.sample import CLEAN, MSI, notes_of, site_of, table


def imported(folder, text, *words):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    assert main(["import", str(folder / "t.csv"), "-o", str(folder / "out"), *words]) == 0
    return sorted((folder / "out").glob("*.yaml"))


def test_an_imported_file_is_the_site_that_the_table_is(tmp_path):
    def physics(site):
        return [
            (a.id, a.position_m, a.height_m, a.azimuth_deg, a.downtilt_deg, t.operator, t.band, t.power, t.patterns)
            for a in site.antennas
            for t in a.transmitters
        ]

    (path,) = imported(tmp_path, CLEAN, "--standard", "ISED")
    site = load_site(path)
    assert physics(site) == physics(site_of(CLEAN))
    assert (path.name, site.standards, site.transmitters[2].id) == ("São-João.yaml", ("ised",), "A2 row 4")


def test_an_incomplete_site_is_written_but_does_not_open(tmp_path, capsys):
    rows = [{"Site": "A"}, {"Site": "A", "EIRP (W)": ""}, {"Site": "B", "Latitude": 41}]
    broken, sound = imported(tmp_path, table(*rows))
    assert "row 3 has no power" in capsys.readouterr().out
    assert [row["status"] for row in table_of(tmp_path / "out/rows.csv")] == ["imported", "incomplete", "imported"]
    assert len(load_site(sound).transmitters) == 1
    with pytest.raises(InputError, match="row 3 has no power"):
        load_site(broken)


def test_neighbours_are_named_or_merged(tmp_path):
    text = table({"Site": "A"}, {"Site": "B"})
    first, _ = imported(tmp_path, text)
    assert 'filed nearby, under "B"' in notes_of(load_site(first))
    (tmp_path / "again").mkdir()
    (both,) = imported(tmp_path / "again", text, "--merge")
    assert (load_site(both).name, len(load_site(both).transmitters)) == ("A + B", 2)


def test_any_site_name_gives_a_file_of_its_own_in_the_folder(tmp_path):
    names = ["../../up", "a/b", "A:B", "NUL", "???", "007", "x" * 300]
    paths = imported(tmp_path, table(*({"Site": name, "Latitude": 10 + at} for at, name in enumerate(names))))
    assert len({path.name.lower() for path in paths}) == len(names)
    assert sorted(load_site(path).name for path in paths) == sorted(names)


def test_pattern_files_are_found_from_the_new_folder(tmp_path):
    (tmp_path / "p900.msi").write_bytes(MSI)
    (path,) = imported(tmp_path, table({"Pattern": "p900", "Gain (dBi)": ""}, {"Pattern": "p900", "Gain (dBi)": 12}))
    assert [transmitter.patterns[0].gain_dbi for transmitter in load_site(path).transmitters] == [9, 12]


def test_offsets_need_an_origin(tmp_path):
    text = table({"Latitude": None, "Longitude": None, "x": 100, "y": 0})
    (path,) = imported(tmp_path, text)
    with pytest.raises(InputError, match="add an origin"):
        load_site(path)
    (path,) = imported(tmp_path, text, "--origin", "0,10", "--units", "ft", "--force")
    assert load_site(path).longitude_deg == pytest.approx(10 + 30.48 / 111_319.49, abs=1e-8)


def test_an_edited_site_file_is_not_replaced_unasked(tmp_path, capsys):
    (path,) = imported(tmp_path, CLEAN)
    imported(tmp_path, CLEAN)
    path.write_bytes(edited := path.read_bytes() + b"contact: Front desk\n")
    assert main(["import", str(tmp_path / "t.csv"), "-o", str(path.parent)]) == 2
    assert "--force" in capsys.readouterr().err
    assert path.read_bytes() == edited


def test_the_template_filled_in_from_its_guide_imports(tmp_path):
    path = tmp_path / "antennas.xlsx"
    assert main(["template", "-o", str(path)]) == 0
    book = load_workbook(path)
    examples = {row[0]: row[2] for row in book["Guide"].values} | {"Pattern": "sector"}
    book["Antennas"].append([examples[cell.value] for cell in book["Antennas"][1]])
    book.save(path)
    assert main(["template", "-o", str(path)]) == 2
    assert main(["import", str(path), "-o", str(tmp_path)]) == 0
    site = load_site(tmp_path / "Harbour-Street.yaml")
    (transmitter,) = site.transmitters
    assert (transmitter.band, transmitter.electrical_tilt_deg, site.antennas[0].length_m) == ((746, 757), (2, 8), 1.8)
    assert transmitter.power.peak_eirp_w(15.5) == pytest.approx(4 * 40 * 10**1.5)
    assert "columns of the inventory are not read" not in notes_of(site)


def test_every_row_of_natal_is_accounted_for(shared, tmp_path, capsys):
    register = shared / "corpus/registers/anatel_natal_2024.csv"
    with register.open(encoding="latin-1", newline="") as stream:
        filed = dict(enumerate(csv.DictReader(stream), 2))
    assert main(["import", str(register), "-o", str(tmp_path), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["rows"], report["rows_incomplete"], len(report["sites"])) == (10_951, 36, 512)
    seen = []
    for path in tmp_path.glob("*.yaml"):
        document = parse_document(path.read_bytes(), path.name)
        for text in document.get("incomplete", ()):
            seen.append(int(text.split("row ")[1].split()[0]))
            assert filed[seen[-1]]["AlturaAntena"] == ""
        for antenna in document.get("antennas", ()):
            for transmitter in antenna["transmitters"]:
                seen.append(int(transmitter["id"].split()[-1]))
                pattern = transmitter.get("pattern") or antenna["pattern"]
                texts = (transmitter["power"], transmitter["frequency"], antenna["height"], pattern["gain"])
                columns = ("PotenciaTransmissorWatts", "FreqTxMHz", "AlturaAntena", "GanhoAntena")
                assert [float(text.split()[0]) for text in texts] == [float(filed[seen[-1]][c]) for c in columns]
    assert sorted(seen) == list(filed)


def test_sitefinder_is_placed_by_its_grid_references(shared, tmp_path):
    assert main(["import", str(shared / "corpus/registers/ofcom_sitefinder_london_2012.csv"), "-o", str(tmp_path)]) == 0
    assert len(table_of(tmp_path / "rows.csv")) == 300
    site = load_site(tmp_path / "GLN0001.yaml")
    # In London, WGS 84 lies about 0.0005° north and 0.0016° west of the register's OSGB36 columns.
    assert (site.latitude_deg, site.longitude_deg) == pytest.approx((51.51689 + 0.0005, -0.121729 - 0.0016), abs=1e-4)
    assert (site.antennas[0].azimuth_deg, site.transmitters[0].power.watts) == (None, pytest.approx(10**3.14))

import io
import json
import zipfile
from dataclasses import replace

import pytest

from mpezone import InputError, load_site
from mpezone.examples import example_sites
from mpezone.web.editing import uploads
from mpezone.web.editing.archive import saved_zip
from mpezone.writers.archive import zip_bytes
from tests.web.samples import INVENTORY, OUTLINES, REGISTER, SITE, panel_msi, plan_png


def files(contents):
    return [(name, data.encode() if isinstance(data, str) else data) for name, data in contents.items()]


def opened(contents, given=None):
    return uploads.opened(files(contents), given)[0]


@pytest.mark.parametrize(
    "text",
    [
        "40.5, -73.25",
        "40.5,-73.25",
        "(40.5 -73.25)",
        "40,5; -73,25",
        "40,5, -73,25",
        "40°30'00.0\"N 73°15'00.0\"W",
        "40.5° N, 73.25° W",
        "N40.5 W73.25",
        "40.5\t−73.25",
    ],
)
def test_coordinates_as_maps_give_them(text):
    assert uploads.read_coordinates(text) == {"lat": 40.5, "lon": -73.25}


@pytest.mark.parametrize("text", ["", "40.5", "40,5", "95, 10", "73.25 W, 40.5 N", "12 Harbour Street"])
def test_what_is_not_a_latitude_and_longitude_is_refused(text):
    with pytest.raises(InputError):
        uploads.read_coordinates(text)


@pytest.mark.parametrize("packed", [False, True])
def test_each_file_finds_its_part(packed):
    contents = {"antennas.csv": INVENTORY, "panel.msi": panel_msi(), "town.geojson": OUTLINES}
    if packed:
        contents = {"all.zip": zip_bytes({f"job/{name}": data for name, data in files(contents)})}
    site = opened(contents).site
    assert (site.latitude_deg, site.longitude_deg) == pytest.approx((45, -75))
    assert [(each.name, each.height_m) for each in site.surfaces] == [("School", 12), ("Ground", 0)]
    assert site.transmitters[0].patterns[0].gain_dbi == 15


def test_typed_coordinates_stay_the_origin_of_a_spreadsheet():
    draft = opened(
        {"a.csv": INVENTORY, "panel.msi": panel_msi()}, {"name": "Mine", "origin": {"lat": 44.9999, "lon": -75}}
    )
    assert draft.site.name == "Mine"
    assert draft.site.antennas[0].position_m == pytest.approx((0, 11.11), abs=0.01)


def test_a_corrected_file_takes_the_place_of_its_namesake():
    draft = opened({"antennas.csv": INVENTORY, "panel.msi": panel_msi(15)})
    draft, _ = uploads.added(draft, files({"Panel.MSI": panel_msi(16)}))
    assert draft.site.transmitters[0].patterns[0].gain_dbi == 16


def test_a_corrected_spreadsheet_mends_a_faulty_one():
    draft = opened({"antennas.csv": INVENTORY.replace(",20", ",much"), "panel.msi": panel_msi()})
    assert draft.site is None
    assert len(uploads.added(draft, files({"antennas.csv": INVENTORY}))[0].site.transmitters) == 1


@pytest.mark.parametrize(("replacing", "count"), [(False, 3), (True, 1)])
def test_a_spreadsheet_adds_to_the_antennas_unless_told_to_replace_them(replacing, count):
    more = files({"antennas.csv": INVENTORY, "panel.msi": panel_msi()})
    draft, _ = uploads.added(opened({"site.yaml": SITE}), more, replace_antennas=replacing)
    assert len(draft.site.transmitters) == count


def test_a_spreadsheet_of_the_same_name_can_replace_every_antenna():
    more = files({"antennas.csv": INVENTORY, "panel.msi": panel_msi()})
    draft, _ = uploads.added(opened({"site.yaml": SITE}), more)
    assert len(uploads.added(draft, more, replace_antennas=True)[0].site.transmitters) == 1


def test_a_neighbour_left_out_of_a_register_stays_a_warning_after_an_edit():
    register = REGISTER.replace("44.0,-75.0", "45.0,-74.9995")
    draft = opened({"site.yaml": "inventory: {file: all.csv, site: North}", "all.csv": register})
    notes = draft.with_value(("antennas", 0, "azimuth"), 10).site.notes
    assert [note.kind for note in notes if "South" in note.text] == ["warning"]


def test_an_unused_pattern_is_remarked_on():
    _, remarks = uploads.opened(files({"site.yaml": SITE, "panel.msi": panel_msi()}))
    assert "No antenna uses panel.msi" in remarks[0]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ({"a.yaml": SITE, "b.yaml": SITE}, "2 site files"),
        ({"panel.msi": panel_msi()}, "where the site is"),
        ({"site.yaml": "antennas: [unclosed"}, "site.yaml"),
        ({"site.yaml": SITE, "notes.txt": "call Monday"}, "notes.txt"),
        ({"site.yaml": SITE, "plan.png": plan_png()[:200]}, "not a whole picture"),
        ({"empty.csv": ""}, "empty.csv"),
        ({"x.zip": zip_bytes({"../site.yaml": SITE.encode()})}, "outside the archive"),
    ],
)
def test_files_that_cannot_be_used_are_refused_by_name(contents, message):
    with pytest.raises(InputError, match=message):
        opened(contents)


@pytest.mark.parametrize("key", ["pattern", "inventory", "outlines", "survey"])
@pytest.mark.parametrize("form", ["{folder}/{name}", "{name}", "../{folder.name}/{name}", "file://{folder}/{name}"])
def test_an_upload_reaches_no_file_on_the_server(key, form, tmp_path, monkeypatch):
    name, content = {
        "pattern": ("p.msi", panel_msi().decode()),
        "inventory": ("i.csv", INVENTORY.replace("panel.msi", "dipole")),
        "outlines": ("o.geojson", OUTLINES),
        "survey": ("s.csv", "Height (cm),Reading (W/m2)\n50,2\n150,3\n"),
    }[key]
    (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    path = json.dumps(form.format(folder=tmp_path, name=name))
    text = SITE.replace("{type: isotropic, gain: 0 dBi}", path) if key == "pattern" else f"{SITE}{key}: {path}\n"
    draft = opened({"site.yaml": text})
    assert draft.site is None
    assert name in str(draft.problems[0])
    assert zipfile.ZipFile(io.BytesIO(saved_zip(draft))).namelist() == ["site.yaml"]


@pytest.mark.parametrize("name", example_sites())
def test_a_saved_example_is_the_same_site_on_the_command_line(name, tmp_path):
    draft = uploads.draft_from_path(example_sites()[name])
    zipfile.ZipFile(io.BytesIO(saved_zip(draft))).extractall(tmp_path)
    assert load_site(tmp_path / "site.yaml").digest == load_site(example_sites()[name]).digest


def test_a_saved_site_opens_again_with_its_plan_and_switches(tmp_path):
    draft = replace(opened({"site.yaml": SITE, "plan.png": plan_png()}), operators_off=frozenset({"Blue"}))
    (saved := tmp_path / "saved.zip").write_bytes(saved_zip(draft))
    again = uploads.draft_from_path(saved)
    assert [each.status for each in again.site.transmitters] == ["off", "existing"]
    assert again.site.roof_plan == draft.site.roof_plan

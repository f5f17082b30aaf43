"""What a new user does on the site page, from start to finish."""

import io
import json
import math
import re
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from tests.web.samples import INVENTORY, OUTLINES, REGISTER, SITE, panel_msi, radius_m

pytestmark = pytest.mark.browser


def public_zone(zones, surface):
    (zone,) = (
        each
        for each in zones
        if (each["properties"]["surface"], each["properties"]["tier"]) == (surface, "uncontrolled")
    )
    return zone["properties"]


def assert_circle(zone, radius_m):
    assert radius_m <= math.sqrt(zone["area_m2"] / math.pi) <= radius_m * 1.02 + 0.05


def exported_by_the_command(planner, folder):
    zipfile.ZipFile(io.BytesIO(planner.download("Save the site"))).extractall(folder)
    subprocess.run([sys.executable, "-m", "mpezone", "zones", "site.yaml", "-o", "z.geojson"], cwd=folder, check=True)
    return (folder / "z.geojson").read_bytes()


def width_px(planner):
    return planner.shapes("zone-2").first.bounding_box()["width"]


def test_build_a_site_from_nothing_and_export_it(planner, tmp_path):
    planner.press("new")
    planner.fill({"Site name": "Mill Lane", "Coordinates": "51.5"})
    planner.dialog.get_by_role("button", name="Create site").click()
    expect(planner.dialog).to_contain_text("Give the latitude, then the longitude")
    planner.fill({"Coordinates": "51.5, -0.12"})
    planner.confirm("Create site")
    expect(planner.verdict).to_contain_text("No transmitters yet")

    planner.tool("Open roof")
    for corner in ((-150, -100), (150, -100), (150, 100), (-150, 100)):
        planner.click_map(*corner)
    planner.tool("Finish")
    planner.fill({"Name": "Mill roof", "Height (m)": "12"})
    planner.confirm("Add surface")

    planner.tool("Antenna")
    planner.click_map(0, 0)
    planner.choose("Pattern", "Unknown: full gain in every direction", planner.dialog)
    planner.fill({"Height (m)": "14", "Frequency": "1930 MHz", "Power": "100", "Gain": "10 dBi"})
    planner.dialog.get_by_role("button", name="Add antenna").click()
    column = planner.dialog.get_by_test_id("stColumn").filter(
        has=planner.page.get_by_role("textbox", name="Power", exact=True)
    )
    expect(column).to_contain_text("needs a unit")
    planner.fill({"Power": "100 W"})
    planner.confirm("Add antenna")
    expect(planner.verdict).to_contain_text(re.compile("does not comply.*Mill roof"))

    planner.tool("Door")
    planner.click_map(-60, 40)
    planner.confirm("Add place")

    exported = planner.download("GeoJSON")
    features = json.loads(exported)["features"]
    zones = [each for each in features if each["properties"]["kind"] == "zone"]
    assert_circle(public_zone(zones, None), radius_m(2.56 * 1000))
    (antenna,) = (each for each in features if each["properties"]["kind"] == "antenna")
    assert antenna["geometry"]["coordinates"][:2] == pytest.approx([-0.12, 51.5], abs=1e-4)

    assert exported_by_the_command(planner, tmp_path) == exported


def test_upload_an_inventory_and_patterns_then_raise_a_power(planner, tmp_path):
    planner.open({"antennas.csv": INVENTORY, "panel.msi": panel_msi()})
    expect(planner.frame.locator(".mark-antenna .label")).to_have_text("A1 90°")
    planner.tab("Tables")
    planner.frame.get_by_role("button", name="Zoom out").click()
    planner.page.wait_for_timeout(600)
    view, before = planner.view(), width_px(planner)

    planner.edit("transmitters", 0, "Power", "80 W")
    assert width_px(planner) > 1.5 * before
    assert planner.view() == view

    planner.tick("compare", "The site as opened")
    assert planner.shapes("before-2").first.bounding_box()["width"] == pytest.approx(before, abs=2)

    exported = planner.download("GeoJSON")
    assert exported_by_the_command(planner, tmp_path) == exported

    planner.redrawn(planner.press, "undo")
    assert width_px(planner) == pytest.approx(before, abs=1)


def test_recover_from_a_bad_upload(planner):
    planner.press("open")
    planner.attach({"site.zip": b"PK\x03\x04 cut short"})
    planner.dialog.get_by_role("button", name="Open these files").click()
    expect(planner.dialog).to_contain_text("is not a whole zip archive")
    planner.dialog.get_by_role("button", name="Close").click()
    expect(planner.page.locator("h1.site-name")).to_have_text("Harbour Street rooftop")
    expect(planner.shapes("zone-2").first).to_be_visible()

    planner.open({"antennas.csv": INVENTORY})
    expect(planner.verdict).to_contain_text(re.compile("Fix this error.*panel.msi"))
    expect(planner.shapes("zone-2")).to_have_count(0)
    expect(planner.frame.locator(".notice")).to_have_text("Zones are not computed")

    planner.add({"panel.msi": panel_msi()})
    expect(planner.verdict).to_contain_text("does not comply")
    expect(planner.shapes("zone-2").first).to_be_visible()


def test_a_bad_value_takes_the_zones_away_and_keeps_the_work(planner):
    planner.open({"site.yaml": SITE})
    planner.tab("Tables")
    planner.edit("antennas", 0, "East (m)", "2")
    headers = planner.page.locator(".st-key-transmitters_table [role=columnheader]")
    titles = headers.all_text_contents()
    planner.edit("transmitters", 1, "Power", "lots")
    expect(headers).to_have_text(titles)
    expect(planner.page.locator(".st-key-transmitters_table")).to_contain_text(re.compile("Row 2, Power.*lots"))
    expect(planner.shapes("zone-2")).to_have_count(0)
    expect(planner.frame.locator(".mark-antenna .label")).to_have_text("A1")
    planner.press("download")
    expect(planner.page.get_by_role("button", name="GeoJSON").first).to_be_disabled()
    planner.close_menu()

    planner.edit("transmitters", 1, "Power", "2.5 kW")
    assert_circle(public_zone(planner.features("zone"), "Roof"), radius_m(4000))
    assert (
        "position: [2, 0]" in zipfile.ZipFile(io.BytesIO(planner.download("Save the site"))).read("site.yaml").decode()
    )


def test_switch_an_operator_off(planner):
    planner.open({"site.yaml": SITE})
    planner.redrawn(planner.page.locator(".st-key-operators").get_by_text("Blue").click)
    expect(planner.verdict).to_contain_text("does not comply")
    expect(planner.tabs).to_contain_text("Transmitter A1/1 of Blue stays switched off")
    assert_circle(public_zone(planner.features("zone"), "Roof"), radius_m(500))
    planner.tick("compare", "Before the last edit")
    assert planner.shapes("before-2").bounding_box()["width"] == pytest.approx(2 * width_px(planner), rel=0.08)
    expect(planner.tabs).to_contain_text("Before and after")


def test_work_outlives_another_page_a_reload_and_a_restart(new_planner, serve, tmp_path):
    words = "mpezone", "app", "--no-browser", "--port"
    with serve(*words, work=tmp_path) as url:
        planner = new_planner(url)
        planner.open({"site.yaml": f"# as on the lease\n{SITE}", "spare.msi": panel_msi()})
        planner.key("n")
        planner.enter("Height (m)", "14")
        planner.go_to("Calculator")
        planner.reload()
        planner.go_to("Site map")
        planner.await_map()
        assert planner.saved_site()["antennas"][0]["height"] == 14
    with serve(*words, port=int(url.rpartition(":")[2]), work=tmp_path):
        planner.reload()
        planner.await_map()
        saved = zipfile.ZipFile(io.BytesIO(planner.download("Save the site")))
        assert saved.read("site.yaml").decode() == f"# as on the lease\n{SITE}".replace("height: 11 m", "height: 14")
        assert saved.read("spare.msi") == panel_msi()
        planner.redrawn(planner.press, "undo")
        assert planner.saved_site()["antennas"][0]["height"] == "11 m"


def test_download_every_export(planner):
    planner.open({"site.yaml": SITE})
    starts = {
        "Field sheet": b"<!doctype html",
        "3D view": b"<!doctype html",
        "Editable report": b"pk",
        "Clear heights": b"{",
        "KML": b"<?xml",
        "KMZ": b"pk",
        "DXF": b"0",
        "GeoPackage": b"sqlite format 3",
        "Zone table": b"site,",
        "All tables": b"pk",
        "Compliance report": b"%pdf",
        "Signs to print": b"%pdf",
    }
    for label, start in starts.items():
        assert planner.download(label).lstrip(b"\xef\xbb\xbf \n").lower().startswith(start), label


def test_choose_a_mast_from_a_register_and_add_buildings(planner):
    planner.open({"register.csv": REGISTER})
    expect(planner.verdict).to_contain_text("Choose a site")
    planner.redrawn(planner.choose, "Which one?", "North")
    expect(planner.verdict).to_contain_text("No roof is checked yet")
    expect(planner.page.locator(".verdict.complies")).to_have_count(0)
    expect(planner.frame.locator(".notice")).to_have_text("No zone on the ground. No roof is drawn.")
    expect(planner.shapes("aloft-2")).to_be_attached()

    planner.add({"town.geojson": OUTLINES.replace('"height": "12"', '"use": "school"')})
    planner.tabs.get_by_role("button", name="Go to Files").click()
    height = planner.tabs.get_by_role("textbox", name="Height of those")
    height.fill("29")
    planner.redrawn(height.press, "Enter")
    expect(planner.verdict).to_contain_text(re.compile("does not comply.*School"))

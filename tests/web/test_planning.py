"""Planning by hand: dragging, drawing, remedies, a table's columns, and the whole job from a sheet to a report."""

import io
import math

import pytest
import yaml
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.web.planner import Planner
from tests.web.samples import MILL_LANE, SITE, carrier_sheet, radius_m

pytestmark = pytest.mark.browser

ORIGIN = (45, -75)
TURNED = SITE.replace("    height: 11 m", "    height: 11 m\n    azimuth: 0")
# Every click, drag, upload and choice counts as an action, and so does typing into a field, with its Enter or Tab.
_COUNT_ACTIONS = """
    const count = () => (top.actions = (top.actions ?? 0) + 1);
    addEventListener("pointerdown", (event) => event.isTrusted && count(), true);
    addEventListener("change", (event) => event.target.type === "file" && count(), true);
    let field = null;
    const typed = ({ target }) => target.type === "text" && target !== field && ((field = target), count());
    addEventListener("input", typed, true);
"""


def test_from_a_carriers_sheet_to_a_report_that_passes_in_under_30_actions(new_page, app_url):
    page = new_page()
    page.add_init_script(_COUNT_ACTIONS)
    planner = Planner(page, app_url)
    planner.press("new")
    planner.attach({"sheet.xlsx": carrier_sheet()})
    planner.confirm("Create site")
    expect(planner.frame.locator(".mark-antenna")).to_have_count(3)

    planner.tool("Rectangle")
    page.mouse.click(*planner.pixel(MILL_LANE, 0, 0))
    planner.fill({"Width (m)": "30", "Depth (m)": "24", "Roof height (m)": "18", "Roof loss": "15 dB"})
    planner.choose("Roof access", "controlled", planner.dialog)
    planner.confirm("Add building")
    for east_m, north_m in ((-6, 9), (-6, -9), (12, 0)):  # the last in the sheet lies on top
        planner.drag(planner.pixel(MILL_LANE, 0, 0), planner.pixel(MILL_LANE, east_m, north_m))
    planner.tool("Door")
    page.mouse.click(*planner.pixel(MILL_LANE, 1, 1))
    planner.confirm("Add place")
    expect(planner.verdict).to_contain_text("does not comply")

    planner.tabs.get_by_text("Remedies:").click()
    planner.redrawn(planner.tabs.get_by_role("button", name="Apply").first.click)
    expect(page.locator(".verdict.complies, .verdict.mitigated")).to_be_visible()
    report = PdfReader(io.BytesIO(planner.download("Compliance report")))
    assert 15 < page.evaluate("top.actions") < 30

    assert "The site complies" in " ".join(" ".join(each.extract_text() for each in report.pages[:3]).split())
    site = planner.saved_site()
    assert [each["count"] for antenna in site["antennas"] for each in antenna["transmitters"]] == [4] * 6
    for antenna, position_m in zip(site["antennas"], ((12, 0), (-6, -9), (-6, 9)), strict=True):
        assert math.dist(antenna["position"], position_m) < 3.5  # a remedy may have moved it


def test_drag_turn_copy_and_delete_an_antenna_and_undo_it_all(planner):
    planner.open({"site.yaml": TURNED})
    view = planner.view()
    planner.drag(planner.pixel(ORIGIN, 0, 0), planner.pixel(ORIGIN, 4, -3))
    assert planner.middle_of("path.zone-2") == pytest.approx(planner.pixel(ORIGIN, 4, -3), abs=4)
    planner.drag(planner.middle_of(".selected .knob"), planner.pixel(ORIGIN, 9, -3))
    assert planner.view() == view
    (antenna,) = planner.saved_site()["antennas"]
    assert (*antenna["position"], antenna["azimuth"] / 10) == pytest.approx((4, -3, 9), abs=0.15)

    planner.tab("Edit")
    planner.redrawn(planner.tabs.get_by_role("button", name="Make three sectors").click)
    turns = [(each["azimuth"] - antenna["azimuth"]) % 360 for each in planner.saved_site()["antennas"]]
    assert turns == [0, 120, 240]
    planner.redrawn(planner.press, "duplicate")
    expect(planner.frame.locator(".mark-antenna")).to_have_count(4)
    planner.redrawn(planner.press, "delete")
    expect(planner.frame.locator(".mark-antenna")).to_have_count(3)
    for _ in range(5):
        planner.key("Control+z")
    assert planner.saved_site() == yaml.safe_load(TURNED)


def test_the_keyboard_moves_turns_and_reshapes(planner):
    planner.open({"site.yaml": TURNED})
    for key in ("n", "Shift+ArrowRight", "r", "n"):
        planner.key(key)
    planner.page.keyboard.press("c")
    planner.key("Shift+ArrowLeft")
    site = planner.saved_site()
    assert (site["antennas"][0]["position"], site["antennas"][0]["azimuth"]) == ([1, 0], 5)
    assert site["surfaces"][0]["outline"][:2] == [[-11, -10], [10, -10]]


def test_draw_a_building_a_wall_and_a_barrier_and_drag_a_corner(planner):
    planner.open({"site.yaml": SITE})

    def draw(tool, *corners_m):
        planner.tool(tool)
        for corner_m in corners_m:
            planner.page.mouse.click(*planner.pixel(ORIGIN, *corner_m))
        planner.tool("Finish")

    draw("Building", (5, 5), (8, 5), (8, 8), (5, 8))
    planner.fill({"Roof height (m)": "13"})
    planner.confirm("Add building")
    planner.drag(planner.pixel(ORIGIN, 8, 8), planner.pixel(ORIGIN, 9, 9))
    draw("Wall", (-8, -8), (8, -8))
    planner.fill({"Top (m)": "11.1"})
    planner.confirm("Add wall")
    planner.redrawn(draw, "Barrier", (-3, -3), (3, -3), (3, 3), (-3, 3), (-3, -2))
    site = planner.saved_site()
    (building,), (wall,), (barrier,) = site["buildings"], site["walls"], site["barriers"]
    assert building["outline"][2] == pytest.approx([9, 9], abs=0.15)
    assert (building["base"], wall["base"], barrier["surface"]) == (10, 10, "Roof")


def test_accept_the_barriers_or_apply_the_headroom(planner):
    planner.open({"site.yaml": SITE})
    expect(planner.verdict).to_contain_text("Can be mitigated")
    planner.redrawn(planner.press, "accept_barriers")
    expect(planner.verdict).to_contain_text("Mitigated.")
    planner.redrawn(planner.press, "undo")
    planner.key("n")
    planner.tabs.get_by_text("Headroom:").click()
    planner.redrawn(planner.tabs.get_by_role("button", name="Apply that height").click)
    expect(planner.verdict).to_contain_text("Complies.")
    height_m = float(planner.saved_site()["antennas"][0]["height"].split()[0])
    assert height_m == pytest.approx(10 + 2 + radius_m(2000, 50) + 0.03, abs=0.03)


def test_a_doubtful_column_is_given_its_meaning_and_the_mapping_is_kept(planner):
    table = "Latitude,Longitude,Height (m),Frequency (MHz),EIRP (W),Flurbs\n45,-75,30,1930,500,4\n"
    planner.open({"table.csv": table})
    expect(planner.verdict).to_contain_text("Unconfirmed")
    planner.tabs.get_by_role("button", name="Check the spreadsheet's columns").click()
    planner.redrawn(planner.choose, "Meaning of Flurbs", "Number of carriers")
    expect(planner.verdict).to_contain_text("Complies")
    planner.redrawn(planner.choose, "Unit of Height (m)", "ft")
    (public, _) = (each["properties"] for each in planner.features("zone"))
    assert public["z_max_m"] == pytest.approx(30 * 0.3048 + radius_m(2.56 * 4 * 500), abs=0.2)
    mapping = yaml.safe_load(planner.downloaded(planner.tabs.get_by_role("button", name="Download the mapping")))
    assert mapping == {"columns": {"count": "Flurbs", "height": {"column": "Height (m)", "unit": "ft"}}}
    assert planner.saved_site()["inventory"] == {"file": "table.csv", "mapping": "table-mapping.yaml"}


def test_the_3d_view_and_the_two_ways_of_counting_reflections(planner):
    planner.open({"site.yaml": SITE})
    planner.tabs.get_by_text("Reflections:").click()
    expect(planner.tabs.get_by_role("row", name="Factor 1 Echoes")).to_be_visible()
    planner.redrawn(planner.tabs.get_by_role("button", name="Use echoes").click)
    assert planner.saved_site()["reflection"] == "surfaces"
    planner.page.get_by_role("radio", name="3D").click()
    expect(planner.page.locator(".st-key-view3d .legend")).to_contain_text("Over the public limit")
    assert all("tile" in url for url in planner.page.blocked)

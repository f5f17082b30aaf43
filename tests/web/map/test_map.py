"""What the map and the tabs beside it show."""

import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.web.planner import Planner
from tests.web.samples import SITE, plan_png, radius_m

pytestmark = pytest.mark.browser

SURVEY = "Spot,x,y,Surface,Height (cm),Reading (W/m2)\nLift,-6,0,Roof,50,2\nLift,-6,0,Roof,150,3\n"


def click_roof(planner, east_m, north_m):
    """Click on the test roof, which is 20 m square."""
    box = planner.shapes("surface").bounding_box()
    planner.page.mouse.click(
        box["x"] + box["width"] * (0.5 + east_m / 20), box["y"] + box["height"] * (0.5 - north_m / 20)
    )


def diameter_m(planner, style):
    return 20 * planner.shapes(style).bounding_box()["width"] / planner.shapes("surface").bounding_box()["width"]


def test_the_map_is_whole_with_no_network_and_panning_computes_nothing(new_page, app_url):
    page, sent = new_page(), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    planner = Planner(page, app_url)
    assert {urlsplit(url).hostname for url in page.blocked} == {"tile.openstreetmap.org"}
    expect(planner.frame.locator(".legend")).to_contain_text("Over the occupational limit")
    expect(planner.frame.locator(".leaflet-control-scale")).to_contain_text(" m")
    expect(planner.frame.locator(".mark-antenna")).to_have_count(7)
    frame = planner.map.bounding_box()
    assert planner.verdict.bounding_box()["y"] < frame["y"]
    assert frame["width"] * frame["height"] > 0.45 * 1400 * 900
    for shape in planner.frame.locator("path.zone-2, path.building").all():
        box = shape.bounding_box()
        assert frame["x"] < box["x"] < box["x"] + box["width"] < frame["x"] + frame["width"]

    assert sent
    sent.clear()
    view = planner.view()
    page.mouse.move(120, 700)
    page.mouse.down()
    page.mouse.move(220, 650, steps=4)
    page.mouse.up()
    page.mouse.wheel(0, -900)
    page.wait_for_timeout(1200)
    assert planner.view()[0] != view[0]
    assert planner.view()[2] > view[2] > 19
    assert sent == []
    assert max(int(urlsplit(url).path.split("/")[1]) for url in page.blocked) == 19


def test_choose_the_level_the_standard_and_the_units(planner):
    planner.open({"site.yaml": SITE})
    assert diameter_m(planner, "zone-2") == pytest.approx(2 * radius_m(2000), abs=0.4)
    assert diameter_m(planner, "zone-3") == pytest.approx(2 * radius_m(2000, 50), abs=0.4)

    planner.redrawn(planner.choose, "Zones to show", "At one height…")
    height = planner.page.get_by_role("textbox", name="Height above ground")
    height.fill("14")
    planner.redrawn(height.press, "Enter")
    assert diameter_m(planner, "zone-2") == pytest.approx(2 * (radius_m(2000) ** 2 - 3**2) ** 0.5, abs=0.4)
    height.fill("high")
    planner.redrawn(height.press, "Enter")
    expect(planner.frame.locator(".notice")).to_have_text("Zones are not computed")

    planner.redrawn(planner.choose, "Zones to show", "On Ground")
    expect(planner.frame.locator(".notice")).to_contain_text("No zone where people stand")

    planner.redrawn(planner.choose, "Zones to show", "Envelope (any height)")
    planner.redrawn(planner.choose, "Standard", "Strictest of all")
    ised_w_m2 = 0.02619 * 1930**0.6834  # RSS-102, the public limit
    assert diameter_m(planner, "zone-2") > 1.95 * radius_m(2000, ised_w_m2)
    expect(planner.tabs).to_contain_text(re.compile("For the public limit: [^.]*RSS-102"))

    planner.redrawn(planner.page.get_by_role("radio", name="ft").click)
    expect(planner.frame.locator(".leaflet-control-scale")).to_contain_text("ft")
    expect(planner.tabs).to_contain_text("32.8 ft")


def test_layers(planner):
    planner.open({"site.yaml": SITE, "survey.csv": SURVEY})
    expect(planner.frame.locator(".mark-survey")).to_contain_text("Lift")
    expect(planner.tabs.get_by_role("row", name="Lift")).to_contain_text("30")
    expect(planner.shapes("barrier").first).to_be_attached()
    for layer, drawn in (("Heat map", "img.heat"), ("Signs", ".mark-sign")):
        expect(planner.frame.locator(drawn)).to_have_count(0)
        planner.tick("layers", layer)
        expect(planner.frame.locator(drawn).first).to_be_attached()
    planner.tick("layers", "Zones")
    expect(planner.shapes("zone-2")).to_have_count(0)
    expect(planner.frame.locator(".notice")).to_contain_text("Zones are hidden")


def test_click_a_spot_then_see_the_section_and_the_patterns(planner):
    planner.open({"site.yaml": SITE})
    planner.redrawn(click_roof, planner, 1.5, 0)
    answer = planner.tabs.locator(".spot-answer").inner_text()
    (percent,) = re.findall(r"([\d.]+)% of the occupational limit", answer)  # a step nearer, 1 m from the antenna
    assert answer.startswith("Over the occupational limit")
    assert float(percent) == pytest.approx(100 * radius_m(2000, 50) ** 2, rel=0.12)
    expect(planner.tabs.get_by_role("row", name=re.compile("A1.2 Green 2130"))).to_be_visible()
    expect(planner.tabs.get_by_role("row", name=re.compile("Blue A1.1 (reduce|switch off)"))).to_be_visible()

    planner.redrawn(planner.tab, "Plots")
    expect(planner.shapes("section")).to_be_attached()
    expect(planner.tabs.get_by_role("img", name="Vertical section")).to_be_visible()
    expect(planner.tabs.get_by_role("img", name="cuts of the pattern")).to_be_visible()


def test_lay_a_roof_plan_by_two_points(planner):
    planner.open({"site.yaml": SITE})
    planner.add({"plan.png": plan_png()})
    picture = planner.frame.locator("svg.roof-plan image")
    assert planner.page.request.get(picture.get_attribute("href")).body().startswith(b"\x89PNG")
    planner.tool("Align plan")
    for point in ((-5, 0), (0, -2), (5, 0), (0, 3)):  # half the size, and a quarter turn
        drawn = planner.map.get_attribute("data-drawn")
        click_roof(planner, *point)
    expect(planner.map).not_to_have_attribute("data-drawn", drawn)
    box, roof = picture.bounding_box(), planner.shapes("surface").bounding_box()
    assert (box["width"], box["height"]) == pytest.approx((roof["width"] / 4, roof["width"] / 2), rel=0.05)


def test_on_a_phone_nothing_runs_off_the_screen(new_planner):
    planner = new_planner(width=390, height=800)
    assert planner.map.bounding_box()["width"] > 340
    for name in ("Tables", "Site", "Result"):
        planner.tab(name)
        assert planner.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= 390


def test_the_shared_roof_shows(new_planner, serve, shared):
    with serve("mpezone", "app", shared / "cases" / "shared-roof.yaml", "--no-browser", "--port") as url:
        planner = new_planner(url)
        expect(planner.page.locator("h1.site-name")).to_have_text("Shared roof")
        expect(planner.tabs).to_contain_text("12 antennas, 48 transmitters")
        expect(planner.frame.locator(".mark-antenna")).to_have_count(12)
        expect(planner.frame.locator(".mark-antenna .label:visible")).to_have_count(12)
        expect(planner.shapes("zone-3").first).to_be_visible()


def test_streamlit_run_starts_the_same_app(new_planner, serve):
    script = Path(__file__).resolve().parents[3] / "app.py"
    with serve("streamlit", "run", script, "--server.headless", "true", "--server.port") as url:
        planner = new_planner(url)
        expect(planner.shapes("zone-2").first).to_be_visible()
        assert {urlsplit(url).hostname for url in planner.page.blocked} == {"tile.openstreetmap.org"}

"""The sheet on a 390 px phone and on paper. The round roof's public percent is 2500 / r², r from (4, 2)."""

import datetime
import io
import re
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader
from shapely import box

from mpezone import compute_exposure, load_site
from mpezone.assess.result import Result
from mpezone.writers.sheet import sheet_bytes
from tests.writers.round_roof import ASSUMPTION, document, result_of
from tests.writers.sheet.sites import ball, free_space, mixed_roof, spots_on
from tests.writers.street import INSIDE, street

pytestmark = pytest.mark.browser

CONTACT = "Site desk, +1 212 555 0142"
HOSTILE = {
    "site": "</title><script>hit=1</script>", "roof": "<img src=x onerror=hit=1>{{7*7}}", "door": "${hit=1}`'\"<!--",
    "antenna": "</script>", "operator": "'><b>{%x%}", "chain": "</svg><p>",
}  # fmt: skip


@cache
def round_sheet(units="m"):
    data = document(units=units, contact=CONTACT, date="3 May 2031", address="1 Quay Lane")
    return sheet_bytes(result_of(data), today=datetime.date(2031, 5, 17))


@pytest.fixture
def phone(new_page, tmp_path):
    """Opens a sheet as a saved file. It must ask for nothing else, and raise no error."""
    requests, errors = [], []

    def open_sheet(sheet, width=390, height=664, **options):
        (tmp_path / "sheet.html").write_bytes(sheet)
        page = new_page(width, height, has_touch=True, is_mobile=True, **options)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.goto((tmp_path / "sheet.html").as_uri())
        return page

    yield open_sheet
    assert set(requests) == {(tmp_path / "sheet.html").as_uri()}
    assert not errors


def pixel(page, east_m, north_m):
    """Where the browser draws a spot, once the layout has settled."""
    script = """async ([x, y]) => {
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        const at = new DOMPoint(x, y).matrixTransform(document.querySelector('#map svg').getScreenCTM());
        return [at.x, at.y];
    }"""
    return page.evaluate(script, [100 * east_m, -100 * north_m])


def tap(page, east_m, north_m):
    page.touchscreen.tap(*pixel(page, east_m, north_m))
    return page.locator("#panel")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).tap()


def pages_of(page, paper):
    return [" ".join(each.extract_text().split()) for each in PdfReader(io.BytesIO(page.pdf(format=paper))).pages]


def assert_readings_hold(page, result):
    """Reads every level through the sheet's own script. Returns the median of reading over truth on the first."""
    script = """([level, spots]) => {
        const read = unpackReadings(data, data.levels[level]);
        return spots.map(([x, y]) => read(x, y).percents);
    }"""
    ratios = []
    for index, surface in enumerate([*result.site.surfaces, None]):
        spots = spots_on(result, surface, 3000)
        exposure = compute_exposure(result.site, spots, standing=surface is not None)
        readings = np.array(page.evaluate(script, [index, spots[:, :2].tolist()]))
        assert (readings >= np.column_stack([exposure.uncontrolled, exposure.controlled])).all()
        ratios.append(np.median(readings[:, 0] / exposure.uncontrolled))
    return ratios[0]


@pytest.mark.parametrize(("width", "height"), [(390, 664), (320, 568), (844, 390)])
def test_it_opens_on_the_level_with_zones_and_fits_one_screen(phone, width, height):
    page = phone(round_sheet(), width, height)
    expect(page.locator("#level option:checked")).to_contain_text("Roof")
    expect(page.locator("#finding")).to_contain_text("keep out")
    expect(page.locator("#map .zone")).to_have_count(3)
    expect(page.locator("#map .name.door")).to_contain_text("Door")
    for tab in ("Distances", "Measure", "Site", "Check"):
        press(page, tab)
        size = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
        assert size == [width, height]
        assert page.locator("#panel").evaluate("panel => panel.scrollWidth <= panel.clientWidth")
    for control in page.locator("button, select").all():
        box = control.bounding_box()
        assert min(box["width"], box["height"]) >= 44
        assert box["y"] > height * 0.3


@pytest.mark.parametrize(
    ("north_m", "meaning"),
    [(-6, "Anyone may stay"), (-1.5, "Trained workers only"), (0.5, "Keep out"), (1.6, "No entry")],
)
def test_a_tap_gives_the_level_its_meaning_and_whose_it_is(phone, north_m, meaning):
    page = phone(round_sheet())
    panel = tap(page, 4, north_m)
    expect(panel).to_contain_text(meaning)
    expect(panel).to_contain_text("Blue A1 100%")
    public, occupational = map(int, re.findall(r"up to (\d+)%", panel.inner_text()))
    true = 2500 / (2 - north_m) ** 2
    assert true <= public <= true * (1.3 if north_m < 1 else 2)
    assert true / 5 <= occupational


def test_a_tap_in_a_zone_says_what_to_turn_down_whom_to_call_and_how_long_to_stay(phone):
    page = phone(round_sheet())
    panel = tap(page, 4, 0.1)  # a step nearer is 1.4 m from A1: 255% of the occupational limit, or 4.1 dB
    decibels = int(re.search(r"trained in RF.*?A1 turned down (\d+) dB \(Blue\)", panel.inner_text(), re.DOTALL)[1])
    minutes, seconds = re.search(r"at most (\d+) min(?: (\d+) s)? in any 6 min", panel.inner_text()).groups(0)
    assert 5 <= decibels <= 7
    assert 0.6 <= (int(minutes) + int(seconds) / 60) / (6 / 2.55) <= 1
    expect(panel.get_by_role("link", name=CONTACT)).to_have_attribute("href", "tel:+12125550142")
    expect(tap(page, 4, 1.9)).to_contain_text("A1 switched off (Blue)At full power, do not enter")
    expect(tap(page, 4, -1.5)).to_contain_text("A worker trained in RF may work here at full power")
    expect(tap(page, -10, 0)).not_to_contain_text("Call")


def test_a_tap_gives_volts_per_metre_where_the_site_asks_for_them(phone):
    site = replace(free_space([ball("A", [0, 0], 11, 5)]).site, level_unit="V/m")
    volts = re.findall(r"([\d.]+) V/m", tap(phone(sheet_bytes(Result(site))), 4, 0).inner_text())
    assert [1 <= float(each) / (377 * 50 / 4**2) ** 0.5 <= 1.12 for each in volts] == [True, True]


def test_a_small_zone_shows_over_its_antennas_mark(phone):
    page = phone(sheet_bytes(free_space([ball("A", [0, 0], 11, 0.2)])))  # the occupational zone is under a pixel
    x, y = pixel(page, 0, 0)
    picture = Image.open(io.BytesIO(page.screenshot(clip={"x": x - 8, "y": y - 8, "width": 16, "height": 16})))
    pixels = np.array(picture.convert("RGB")).reshape(-1, 3)
    assert (pixels == [0xFF, 0xD1, 0x00]).all(axis=1).sum() >= 9


def test_a_tap_inside_a_building_gives_its_worst_floor_and_one_on_a_plant_room_none(phone):
    page = phone(sheet_bytes(street()))
    page.get_by_label("Level", exact=True).select_option(label="Offices · has zones")
    expect(tap(page, -9, -1)).to_contain_text("It is on Plant room")
    page.get_by_label("Level", exact=True).select_option(label=f"{INSIDE} · has zones")
    public = int(re.search(r"up to (\d+)%", tap(page, 4, 0).inner_text())[1])
    assert 2500 / 16 <= public <= 1.25 * 2500 / 16


def test_a_tap_off_the_level_gives_no_reading(phone):
    page = phone(round_sheet())
    for spot in ((16.5, 0), (7.5, 1.5)):  # past the edge, and on the skylight
        expect(tap(page, *spot)).to_contain_text("not on this level")


def test_picking_another_level_forgets_the_reading_and_warns_of_what_is_overhead(phone):
    page = phone(round_sheet())
    tap(page, 4, 0.5)
    page.get_by_label("Level", exact=True).select_option(label="Ground · no zone")
    expect(page.locator("#panel")).not_to_contain_text("up to")
    expect(page.locator("#map .zone")).to_have_count(0)
    expect(tap(page, 4, 0.5)).to_contain_text("Anyone may stay here. Before you climb")
    expect(tap(page, -10, 0)).not_to_contain_text("climb")


def test_no_reading_is_under_the_true_level(phone):
    assert assert_readings_hold(phone(sheet_bytes(mixed_roof())), mixed_roof()) < 1.2


def test_the_shared_roof_fits_reads_true_and_prints(phone, shared):
    result = Result(load_site(shared / "cases" / "shared-roof.yaml"))
    sheet = sheet_bytes(result)
    page = phone(sheet)
    assert len(sheet) < 2_000_000
    assert assert_readings_hold(page, result) < 1.25
    assert len(pages_of(page, "Letter")) == 5


def test_readings_stay_at_their_spot_after_zooming_and_dragging(phone):
    page = phone(round_sheet())
    tap(page, 4, -1.5)
    press(page, "Zoom in")
    before = np.array(pixel(page, 4, 0.5))
    page.mouse.move(100, 200)
    page.mouse.down()
    page.mouse.move(60, 230, steps=4)
    page.mouse.up()
    assert pixel(page, 4, 0.5) == pytest.approx(before + np.array([-40, 30]), abs=1)
    expect(page.locator("#panel")).to_contain_text("Trained workers only")  # a drag is no tap
    expect(tap(page, 4, 0.5)).to_contain_text("Keep out")
    metres = float(page.locator("#scale").inner_text().split()[0])
    bar = pixel(page, metres, 0)[0] - pixel(page, 0, 0)[0]
    assert page.locator("#scale").bounding_box()["width"] == pytest.approx(bar, abs=1)


def test_two_fingers_zoom(phone):
    page = phone(round_sheet())
    before = pixel(page, 1, 0)[0] - pixel(page, 0, 0)[0]
    touch = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90), ("touchEnd", 0)):
        fingers = [{"x": 195 + side * apart, "y": 200} for side in (-1, 1) if apart]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert pixel(page, 1, 0)[0] - pixel(page, 0, 0)[0] == pytest.approx(3 * before, rel=0.02)
    press(page, "Show the whole level")
    assert pixel(page, 1, 0)[0] - pixel(page, 0, 0)[0] == pytest.approx(before)


@pytest.mark.parametrize(("units", "snapped", "free"), [("m", "10.0 m", "14.2 m"), ("ft", "32.9 ft", "46.4 ft")])
def test_two_taps_measure_and_round_up(phone, units, snapped, free):
    page = phone(round_sheet(units))
    press(page, "Measure")
    tap(page, -6.3, 2.4)
    expect(tap(page, 4.4, 1.8)).to_contain_text(f"{snapped}From Door to A1")
    tap(page, 0, -5)
    expect(tap(page, 10, 5)).to_contain_text(free)  # 10√2 m


@pytest.mark.parametrize(("units", "public", "workers"), [("m", 5, 5**0.5), ("ft", 16.404, 7.336)])
def test_distances_are_listed_and_drawn_on_the_plan(phone, units, public, workers):
    page = phone(round_sheet(units))
    press(page, "Distances")
    figures = page.locator("#panel td").all_inner_texts()
    excess = np.array(figures, float) - np.repeat([public, workers], 3)
    assert ((excess >= 0) & (excess <= (0.16 if units == "m" else 0.3))).all()
    page.locator("#panel tbody tr").tap()
    labels = [f"{figure} {units} {way}" for figure, way in zip(figures, ("front", "side", "back"), strict=False)]
    expect(page.locator(".overlay text")).to_have_text(labels)
    antenna_x = pixel(page, 4, 2)[0]
    front, _, back = (label.bounding_box() for label in page.locator(".overlay text").all())
    assert 0 <= back["x"] < antenna_x < front["x"] <= 390 - front["width"]  # it points east


def test_the_site_tab_has_the_contact_dates_and_assumptions(phone):
    page = phone(round_sheet())
    page.get_by_role("link", name="2 warnings").tap()
    for text in (CONTACT, "1 Quay Lane", "2031-05-17", "3 May 2031", ASSUMPTION, "above its prediction", "fcc"):
        expect(page.locator("#panel")).to_contain_text(text)
    expect(page.get_by_role("link", name="Call")).to_have_attribute("href", "tel:+12125550142")


def test_markup_and_template_syntax_in_names_stay_text(phone):
    extra = "</li><style>*{display:none}</style>"
    page = phone(sheet_bytes(result_of(document(HOSTILE, contact=extra, address=extra, assumptions=[extra]))))
    assert page.title().startswith(HOSTILE["site"])
    expect(page.locator("#level option:checked")).to_contain_text(HOSTILE["roof"])
    expect(page.locator("#map .door text")).to_have_text(HOSTILE["door"])
    expect(tap(page, 4, -1.5)).to_contain_text(f"{HOSTILE['operator']} {HOSTILE['antenna']}")
    press(page, "Measure")
    tap(page, -6, 2)
    expect(tap(page, 4, 2)).to_contain_text(f"From {HOSTILE['door']} to {HOSTILE['antenna']}")
    press(page, "Distances")
    expect(page.locator("#panel tbody th")).to_have_text(f"{HOSTILE['antenna']} {HOSTILE['operator']}")
    press(page, "Site")
    assert page.locator("#panel").inner_text().count(extra) == 3
    assert [page.locator(tag).count() for tag in ("script", "style", "img")] == [2, 1, 0]
    assert page.evaluate("window.hit") is None


def test_a_preview_that_runs_no_script_shows_every_level(phone):
    page = phone(round_sheet(), java_script_enabled=False)
    expect(page.locator(".plan:visible")).to_have_count(3)
    expect(page.locator("table:visible")).to_have_count(2)
    expect(page.locator("#about")).to_contain_text(CONTACT)
    expect(page.locator("button:visible")).to_have_count(0)
    assert all(each.bounding_box()["width"] <= 390 for each in page.locator("section, table").all())


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_it_prints_one_page_a_level_whatever_is_on_the_screen(phone, paper):
    page = phone(round_sheet())
    press(page, "Zoom in")
    press(page, "Site")
    pages = pages_of(page, paper)
    assert [text.split()[0] for text in pages] == ["Roof", "Ground", "Any", "Round"]  # the survey's doubt is long
    for text in pages[:3]:
        assert all(part in text for part in ("Round roof", "Can be mitigated", CONTACT, "2031-05-17", "last page"))
    assert ASSUMPTION in pages[3]


def test_a_crowded_level_still_prints_on_one_page_and_long_notes_follow(phone, monkeypatch):
    monkeypatch.setattr("mpezone.writers.sheet.document._MOST_SQUARES", 1000)
    antennas = [
        ball(f"Antenna number {n}", [n % 8 / 2, n // 8 / 2], 11, 0.6, azimuth=n, operator="Operator " * 9)
        for n in range(60)
    ]
    places = [{"name": f"{n} {'far side ' * 9}", "position": [n, 19], "surface": "Roof"} for n in range(12)]
    notes = [f"Note {n} is long. " * 5 for n in range(12)]
    result = free_space(antennas, places=places, assumptions=notes, contact="Desk " * 60, averaging="body")
    roof, _, aloft, last = pages_of(phone(sheet_bytes(result)), "Letter")
    assert all("er 59" in text and "on the last page" in text for text in (roof, aloft))
    assert "Note 11 is long" in last


def test_no_name_covers_another_at_any_zoom(phone):
    page = phone(sheet_bytes(Result(load_site(Path(__file__).parents[3] / "sites" / "rooftop.yaml"))))
    shown = []
    for _ in range(5):
        pixel(page, 0, 0)
        boxes = page.locator("#map .name text:visible").evaluate_all("all => all.map(e => e.getBoundingClientRect())")
        letters = [box(each["left"] + 2, each["top"] + 4, each["right"] - 2, each["bottom"] - 4) for each in boxes]
        assert not any(first.intersects(second) for first, second in combinations(letters, 2))
        shown.append(len(boxes))
        page.get_by_label("Zoom out").tap()
    assert shown[0] > shown[-1] > 0

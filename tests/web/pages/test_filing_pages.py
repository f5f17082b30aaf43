"""The calculator and survey pages, in a browser. Expected figures are published, or follow from a closed form."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.web.visit import Visit

pytestmark = pytest.mark.browser

TWO_W_M2 = ("Height (cm),Reading (W/m2)\n" + "".join(f"{cm},2\n" for cm in range(10, 201, 10))).encode()


@pytest.fixture
def visit(app_url, new_page):
    pages = []

    def open_page(path, width=1400):
        page = new_page(width, 1000)
        pages.append(page)
        page.visit = Visit(page, f"{app_url}/{path}")
        page.get_by_role("button", name="Download as JSON").wait_for()
        return page

    yield open_page
    for page in pages:
        assert not page.blocked
        assert not page.get_by_test_id("stException").count()


def enter(within, label, text):
    box = within.get_by_role("textbox", name=label, exact=True)
    box.fill(text)
    box.press("Enter")


def sees(page, text):
    page.get_by_text(text).filter(visible=True).first.wait_for()


def row(page, *cells):
    page.get_by_role("row", name=" ".join(cells)).first.wait_for()


def downloaded(page, label):
    return page.visit.downloaded(page.get_by_role("button", name=label))


def upload(page, data):
    page.locator("input[type=file]").set_input_files({"name": "roof.csv", "mimeType": "text/csv", "buffer": data})


def test_the_calculator_reproduces_a_filing(visit):
    page = visit("calculator")
    sees(page, "1.84 m · 6 ft 1 in")
    for label, text in {"Frequency or band": "150-174 MHz", "Gain": "-2.15 dBd", "Loss": "1 dB"}.items():
        enter(page, label, text)
    enter(page, "Time on", "50%")
    sees(page, "0.89 m · 2 ft 11 in")
    enter(page, "Exposure at a distance", "60 cm")
    row(page, "uncontrolled", "fcc", "EXCEEDS", "220%")
    row(page, "controlled", "fcc", "complies", "43.9%")
    for tab, text in {
        "Working": "0.88889 m, rounded up",
        "Statement": "89 cm (35 in)",
        "Limits": "ised-issue4",
    }.items():
        page.get_by_role("tab", name=tab).click()
        sees(page, text)
    assert json.loads(downloaded(page, "Download as JSON"))["results"][0]["distance_m"] == pytest.approx(0.88889, 1e-4)
    assert "89 cm (35 in)" in downloaded(page, "Download as text").decode()


def test_the_calculator_takes_several_standards_antennas_and_transmitters(visit):
    page = visit("calculator")
    page.get_by_role("combobox").click()
    page.get_by_role("option", name="ISED RSS-102 Issue 5").click()
    page.keyboard.press("Escape")
    sees(page, "Public, ISED RSS-102 Issue 5")
    enter(page, "Gain", "3.6 dBi; 13.6 dBi")
    row(page, "13.6 dBi", "uncontrolled", "fcc", "5.81 m")  # √10 × 1.835 m
    page.get_by_test_id("stNumberInputStepUp").click()
    sees(page, "transmitter 2: frequency is missing")
    second = page.locator(".st-key-calculator_transmitter_2")
    enter(second, "Frequency or band", "406 MHz")
    enter(second, "Power", "150 W")
    enter(second, "Gain", "3.6 dBi")
    row(page, "3.6 dBi", "uncontrolled", "fcc", "3.68 m")  # four times the power, twice the distance


def test_the_calculator_takes_a_cycle_and_an_eirp(visit):
    page = visit("calculator")
    page.get_by_text("EIRP", exact=True).click()
    enter(page, "EIRP", "1145.4 W")
    page.get_by_text("Cycle", exact=True).click()
    enter(page, "Transmit", "3 min")
    enter(page, "Pause", "27 min")
    row(page, "uncontrolled", "fcc", "1.84 m")  # a tenth of 30 minutes
    row(page, "controlled", "fcc", "1.84 m", "6 ft 1 in", "13.53 W/m²")  # half of six, against five times the limit


def test_bad_input_replaces_the_results_with_its_cause(visit):
    page = visit("calculator")
    enter(page, "Gain", "**<b>3</b>**")
    sees(page, 'gain "**<b>3</b>**" is not a number')
    expect(page.get_by_test_id("stMetric")).to_have_count(0)
    enter(page, "Gain", "-20 dBi")
    sees(page, "SAR rules apply")


def test_the_survey_page_reads_an_upload(visit):
    page = visit("survey")
    sees(page, "made-up readings")
    name = "<b>Door</b> *1*"
    rows = [f"{spot};{cm};{v_m}" for spot, v_m in (("Hatch", "3,77"), (name, "37,7")) for cm in range(10, 201, 10)]
    upload(page, "\r\n".join(["Spot;Height (cm);Field (V/m)", *rows]).encode("utf-16"))
    sees(page, "No frequency is given")
    enter(page, "Frequency or band", "150 MHz")
    enter(page, "Probe correction factor", "2")
    sees(page, f"{name}: 20 readings at 150 MHz, probe factor 2")  # the highest spot comes first
    row(page, "uncontrolled", "fcc", "EXCEEDS", "2 W/m²", "754%")
    page.get_by_role("combobox", name="Spot").click()
    page.get_by_role("option", name="Hatch").click()
    row(page, "uncontrolled", "fcc", "complies", "2 W/m²", "7.54%")
    page.wait_for_function("document.querySelector('[data-testid=stImage] img')?.naturalWidth > 0")
    assert json.loads(downloaded(page, "Download as JSON"))["whole_body_w_m2"] == pytest.approx(15.08)


def test_the_survey_page_names_bad_rows_and_reads_its_own_example(visit):
    page = visit("survey")
    example = downloaded(page, "Download an example file")
    upload(page, b"Height (cm),Field (V/m)\n10,1\n20,-1\n")
    sees(page, re.compile(r'roof\.csv:\W?3: reading "-1" is negative'))
    upload(page, example)
    sees(page, "Example: 20 readings at 460 MHz")


def test_a_download_has_the_edit_that_its_own_click_confirms(visit):
    """The click takes the focus from the field, so the edit and the click reach the server together."""
    page = visit("survey")
    upload(page, TWO_W_M2)
    sees(page, "No frequency is given")
    for factor in (2, 3, 4):
        page.get_by_role("textbox", name="Probe correction factor").fill(str(factor))
        assert json.loads(downloaded(page, "Download as JSON"))["whole_body_w_m2"] == pytest.approx(2 * factor**2)


def test_both_pages_keep_their_work_over_another_page_and_a_reload(visit):
    page = visit("survey")
    upload(page, TWO_W_M2)
    sees(page, "No frequency is given")
    enter(page, "Frequency or band", "150 MHz")
    enter(page, "Probe correction factor", "2")
    page.visit.go_to("Calculator")
    enter(page, "Gain", "13.6 dBi")
    sees(page, "5.81 m")  # √10 × 1.835 m
    page.visit.reload()
    sees(page, "5.81 m")
    page.visit.go_to("Survey")
    sees(page, re.compile(r"roof\.csv"))
    row(page, "uncontrolled", "fcc", "EXCEEDS", "2 W/m²", "400%")
    page.get_by_role("button", name="Remove", exact=True).click()
    sees(page, "made-up readings")
    sees(visit("calculator"), "1.84 m · 6 ft 1 in")  # another visitor


@pytest.mark.parametrize("path", ["calculator", "survey"])
def test_a_phone_shows_the_result_without_scrolling_sideways(visit, path):
    page = visit(path, width=390)
    box = page.get_by_role("cell", name=re.compile("^(1.84 m|complies)$")).first.bounding_box()
    assert box["x"] + box["width"] <= 390
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")

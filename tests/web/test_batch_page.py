"""A batch's overview in a browser: as a saved page, and in the app."""

import io

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

from mpezone.batch.overview import overview_files
from mpezone.batch.saved import load_batch
from mpezone.cli.main import main
from mpezone.writers.text.outcome import OUTCOMES
from tests.batch import town
from tests.web.visit import Visit

pytestmark = pytest.mark.browser

MARKUP = "</script><img src=x onerror=alert(1)>{{7*7}}"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    rows = [town.row("Quiet", -900, 3), town.row(MARKUP, 0, 6, height=3), town.row("Gappy", 900, 3, height="")]
    table = town.write_table(folder / "t.csv", *rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mpezone.cli.batch.in_processes", town.in_this_process)
        assert main(["batch", str(table), "--model", "far-field", "-o", str(folder)]) == 0
    return folder


@pytest.fixture
def page(new_page):
    page, errors = new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("dialog", lambda dialog: errors.append(dialog.message))
    yield page
    assert not errors
    assert all("tile" in url for url in page.blocked)


def opens_the_worst_site(view):
    expect(view.locator(".site b")).to_have_text([MARKUP, "Gappy", "Quiet"])
    view.locator(".site").first.click()
    expect(view.locator("path.zone")).to_have_count(4)
    expect(view.locator(".details h1")).to_have_text(MARKUP)
    expect(view.locator(".details")).to_contain_text("no azimuth")
    assert view.locator("path.envelope").first.bounding_box()["width"] > 300


def test_the_saved_page_lists_filters_and_opens_sites_with_no_network(page, result):
    page.goto((result / "index.html").as_uri())
    opens_the_worst_site(page)
    page.get_by_role("button", name="All sites").click()
    expect(page.locator("path.zone")).to_have_count(0)
    picture = np.array(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    is_dot = (picture == ImageColor.getrgb(OUTCOMES["can-be-mitigated"].colour)).all(axis=2)
    ys, xs = np.nonzero(is_dot[:700, 400:])  # clear of the list and the legend
    page.mouse.click(400 + xs.mean(), ys.mean())
    expect(page.locator("path.zone")).to_have_count(4)
    page.get_by_role("button", name="All sites").click()
    page.get_by_role("button", name="1 incomplete", exact=True).click()
    page.locator(".site").click()
    expect(page.locator(".details")).to_contain_text("row 4 has no height")


def test_a_large_results_details_load_from_beside_the_page(page, result, tmp_path):
    files = {name: b"".join(parts) for name, parts in overview_files(load_batch(result), most_inside_bytes=0)}
    assert b"no azimuth" not in files["index.html"]
    (tmp_path / "index_files").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    page.goto((tmp_path / "index.html").as_uri())
    opens_the_worst_site(page)


def test_the_app_opens_an_uploaded_result(page, app_url, result):
    page.goto(f"{app_url}/batch")
    page.get_by_text("The ground is always judged").wait_for()
    page.locator(".st-key-batch_result input[type=file]").set_input_files(result / "summary.csv")
    page.get_by_text("is not the result of a batch").wait_for()
    page.get_by_text("Screen a table, or open").click()
    page.locator(".st-key-batch_result input[type=file]").set_input_files(result / "zones.geojson")
    opens_the_worst_site(page.frame_locator("iframe"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the summary").click()
    assert download.value.path().read_bytes() == (result / "summary.csv").read_bytes()


def test_the_app_runs_a_table_which_can_be_cancelled_and_outlives_a_reload(page, app_url, result):
    visit = Visit(page, f"{app_url}/batch")
    page.locator(".st-key-batch_files input[type=file]").set_input_files(result / "t.csv")
    page.get_by_role("button", name="Run the batch").click()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_text("was stopped before its end").wait_for()
    page.get_by_role("button", name="Run the batch").click()
    page.get_by_test_id("stProgress").wait_for()
    page.reload()
    view = page.frame_locator("iframe")
    view.get_by_text("only the ground was judged").wait_for()
    opens_the_worst_site(view)
    assert visit.downloaded(page.get_by_role("button", name="Download the summary")).count(b"Quiet") >= 1


def test_the_app_starts_on_a_results_folder(page, serve, result):
    with serve("mpezone", "app", result, "--no-browser", "--port") as url:
        page.goto(url)
        opens_the_worst_site(page.frame_locator("iframe"))

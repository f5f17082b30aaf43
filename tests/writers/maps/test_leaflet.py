"""Which tiles a map asks for, and whom it credits. Every request that would leave this machine is blocked."""

from urllib.parse import urlsplit

import folium
import pytest
from playwright.sync_api import expect

from mpezone.writers.maps.leaflet import offline_map

pytestmark = pytest.mark.browser


@pytest.fixture
def opened(new_page, tmp_path):
    def open_map(**options):
        leaflet_map = offline_map(45, 7, **options)
        folium.LayerControl(collapsed=False).add_to(leaflet_map)
        leaflet_map.save(tmp_path / "map.html")
        page = new_page(600, 400)
        page.goto((tmp_path / "map.html").as_uri())
        return page

    return open_map


def tile_hosts(page):
    sources = page.locator("img.leaflet-tile").evaluate_all("tiles => tiles.map(tile => tile.src)")
    return {urlsplit(source).hostname for source in sources}


def test_a_saved_page_asks_for_no_tile_until_one_is_chosen_and_then_credits_its_provider(opened):
    page = opened(saved=True, tile_server=("https://tiles.example/{z}/{x}/{y}.png", "Town survey"))
    expect(page.get_by_label("Plain")).to_be_checked()
    assert (page.blocked, tile_hosts(page)) == ([], set())
    credit = page.locator(".leaflet-control-attribution")
    page.get_by_label("Street").check()
    assert tile_hosts(page) == {"tile.openstreetmap.org"}
    expect(credit.get_by_text("OpenStreetMap")).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    page.get_by_label("Aerial").check()
    expect(credit).to_contain_text("Powered by Esri")


def test_the_users_own_server_comes_first_and_its_credit_stays_text(opened):
    credit = "<img src=x onerror=hit=1>{{7*7}}</script>"
    page = opened(tile_server=("https://tiles.example/a_b/{z}/{x}/{y}.png", credit))
    assert tile_hosts(page) == {"tiles.example"}
    expect(page.locator(".leaflet-control-attribution")).to_contain_text(credit)
    assert page.evaluate("window.hit") is None

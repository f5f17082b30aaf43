"""Several people share one server: their work stays apart, their names stay text, and its files stay its own."""

import json

import pytest
import yaml
from playwright.sync_api import expect

from tests.web.samples import INVENTORY, SITE, panel_msi

pytestmark = pytest.mark.browser

MARKUP = "</script><img src=x onerror=alert(1)> ${alert(2)} `a` {{7*7}} {% raw %} **b** [c](d) :red[e] $f$ map_1 \\'\""


def test_users_do_not_see_each_others_work(new_planner):
    first, second = new_planner(), new_planner()
    first.open({"antennas.csv": INVENTORY, "panel.msi": panel_msi()})
    expect(first.verdict).to_contain_text("does not comply")
    second.tab("Site")
    expect(second.page.locator("h1.site-name")).to_have_text("Harbour Street rooftop")
    expect(second.page.locator(".st-key-undo button")).to_be_disabled()
    second.open({"antennas.csv": INVENTORY})
    expect(second.verdict).to_contain_text("panel.msi")
    expect(second.shapes("zone-2")).to_have_count(0)


def test_an_uploaded_site_cannot_name_a_file_on_the_server(planner, tmp_path):
    (pattern := tmp_path / "panel.msi").write_bytes(panel_msi())
    planner.open({"site.yaml": SITE.replace("{type: isotropic, gain: 0 dBi}", json.dumps(str(pattern)))})
    expect(planner.verdict).to_contain_text("Fix this error")
    assert b"panel.msi" not in planner.download("Save the site").split(b"PK\x01\x02", 1)[1]


def test_markup_and_template_syntax_in_every_name_stay_text(planner):
    site = yaml.safe_load(SITE)
    (roof,), (door,), (antenna,) = site["surfaces"], site["places"], site["antennas"]
    site["name"], site["assumptions"] = f"S{MARKUP}", [f"N{MARKUP}"]
    roof["name"] = door["surface"] = f"R{MARKUP}"
    door["name"], antenna["id"], antenna["operator"] = f"D{MARKUP}", f"A{MARKUP}", f"O{MARKUP}"
    planner.open({"site.json": json.dumps(site)})

    def stays_text(holder, *initials):
        for initial in initials:
            expect(holder.filter(has_text="</script>").first).to_be_attached()
            assert initial + MARKUP in " ".join(holder.all_text_contents()).replace("\u2060", "")
        for frame in planner.page.frames:
            assert frame.locator("img[src=x], a[href=d], .katex").count() == 0

    stays_text(planner.page.locator("h1.site-name"), "S")
    stays_text(planner.verdict, "R")
    stays_text(planner.frame.locator(".label"), "R", "D", "A")
    stays_text(planner.tabs, "R", "O", "N")
    planner.frame.locator(".mark-antenna .move").last.hover()
    stays_text(planner.frame.locator(".leaflet-tooltip"), "A", "O")
    for fold in ("Highest exposure", "Barriers, signs"):
        planner.tabs.get_by_text(fold).click()
        planner.rest()
    expect(planner.tabs.get_by_role("row").first).to_be_visible()
    stays_text(planner.tabs, "D")

    planner.redrawn(planner.choose, "Zones to show", f"On R{MARKUP}")
    stays_text(planner.frame.locator(".legend"), "R")
    planner.redrawn(planner.click_map, 30, 0)
    stays_text(planner.tabs, "R", "A", "O")
    planner.key("n")
    stays_text(planner.frame.locator(".selection"), "A")
    for tab in ("Plots", "Files", "Site", "Tables"):
        planner.tab(tab)
        stays_text(planner.verdict, "R")
    planner.edit("transmitters", 0, "Power", f"P{MARKUP}"[:40])
    expect(planner.page.locator(".st-key-transmitters_table")).to_contain_text("P</script><img src=x")
    stays_text(planner.page.locator("h1.site-name"), "S")

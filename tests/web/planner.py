"""A person at the site page: what they click, type and see. The browser tests and benchmarks/redraw.py use it."""

import io
import json
import zipfile

import yaml
from playwright.sync_api import expect

from tests.web.visit import PATIENCE_MS, Visit

# Where a position in metres east and north of the origin lies in the map's frame. A hair off, on a sphere.
_PIXEL = """(_, [lat, lon, east, north]) => {
    const point = [lat + north / 111_130, lon + east / (111_500 * Math.cos(lat * Math.PI / 180))];
    const { x, y } = window.map.latLngToContainerPoint(point);
    return [x, y];
}"""


class Planner(Visit):
    def __init__(self, page, url):
        self.frame = page.frame_locator(".st-key-map iframe")
        self.map = self.frame.locator("#map_div")
        self.verdict = page.locator(".verdict")
        self.dialog = page.get_by_role("dialog")
        self.tabs = page.locator(".st-key-tabs_side")
        super().__init__(page, url)
        self.await_map()

    def await_map(self):
        self.frame.locator("#map_div[data-drawn]").wait_for(state="attached")
        self.rest()

    def redrawn(self, action, *arguments):
        """Do something that changes the map, and wait for the new one."""
        drawn = self.map.get_attribute("data-drawn")
        action(*arguments)
        self.frame.locator(f'#map_div:not([data-drawn="{drawn}"])').wait_for(state="attached", timeout=PATIENCE_MS / 2)
        self.rest()

    def press(self, key):
        self.page.locator(f".st-key-{key} button:visible").first.click()
        self.rest()

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()
        self.rest()

    def choose(self, label, option, within=None):
        box = (within or self.page).get_by_role("combobox", name=label)
        box.scroll_into_view_if_needed()  # scrolling closes the list, so it must be over first
        self.rest()
        box.click()
        if not self.page.get_by_role("option", name=option, exact=True).count():
            box.fill(option)  # a long list holds only the options in view
        self.page.get_by_role("option", name=option, exact=True).click()
        self.rest()

    def tick(self, popover, label):
        self.press(popover)
        self.redrawn(self.page.get_by_test_id("stPopoverBody").get_by_text(label, exact=True).click)
        self.close_menu()

    def close_menu(self):
        self.page.keyboard.press("Escape")
        expect(self.page.get_by_test_id("stPopoverBody")).to_have_count(0)
        self.rest()

    def fill(self, values):
        """Type into the open dialog's fields, by their labels."""
        for label, text in values.items():
            field = self.dialog.get_by_role("textbox", name=label, exact=True)
            field.fill(text)
            field.press("Tab")
        self.rest()

    def confirm(self, label):
        """Press the dialog's button, and wait for it to close on a new map."""
        self.redrawn(self.dialog.get_by_role("button", name=label, exact=True).click)
        expect(self.dialog).to_have_count(0)

    def attach(self, files):
        """Give the open dialog files: their contents by name."""
        payloads = [
            {"name": name, "mimeType": "", "buffer": data.encode() if isinstance(data, str) else data}
            for name, data in files.items()
        ]
        self.dialog.locator("input[type=file]").set_input_files(payloads)
        expect(self.dialog.get_by_test_id("stFileChip").first).to_be_visible()
        expect(self.dialog.get_by_test_id("stFileChipIconSpinner")).to_have_count(0)
        self.rest()

    def open(self, files):
        self.press("open")
        self.attach(files)
        self.confirm("Open these files")

    def add(self, files):
        self.press("add_files")
        self.attach(files)
        self.confirm("Add these files")

    def download(self, label):
        self.press("download")
        content = self.downloaded(self.page.get_by_test_id("stPopoverBody").get_by_role("button", name=label).first)
        self.close_menu()
        return content

    def features(self, kind):
        """The features of one kind in the exported GeoJSON."""
        return [each for each in json.loads(self.download("GeoJSON"))["features"] if each["properties"]["kind"] == kind]

    def cell(self, table, row, column):
        """Select a cell. The table is a canvas, so this goes by keyboard from its first cell."""
        holder = self.page.locator(f".st-key-{table}_table")
        holder.scroll_into_view_if_needed()
        first = holder.get_by_test_id("glide-cell-0-0")
        for _ in range(5):  # the grid can miss a click that arrives with the pointer
            holder.locator(".dvn-scroller").click(position={"x": 30, "y": 50}, delay=60)
            self.page.wait_for_timeout(400)
            if first.get_attribute("aria-selected") == "true":
                break
        holder.locator("[role=columnheader]", has_text=column).first.wait_for(state="attached")
        titles = holder.locator("[role=columnheader]").all_text_contents()
        for step in range(titles.index(column) + row):
            self.page.wait_for_timeout(60)
            self.page.keyboard.press("ArrowDown" if step < row else "ArrowRight")
        expect(holder.get_by_test_id(f"glide-cell-{titles.index(column)}-{row}")).to_have_attribute(
            "aria-selected", "true"
        )

    def type_in_cell(self, table, row, column, text):
        """Open a cell and type. Enter is left to press."""
        self.cell(table, row, column)
        self.page.keyboard.press("Enter")
        self.page.locator("#portal textarea").fill(text)

    def edit(self, table, row, column, text):
        self.type_in_cell(table, row, column, text)
        self.redrawn(self.page.keyboard.press, "Enter")

    def tool(self, label):
        self.frame.get_by_role("button", name=label, exact=True).click()

    def click_map(self, right_px, down_px):
        """Click so far from the middle of the map."""
        box = self.map.bounding_box()
        self.page.mouse.click(box["x"] + box["width"] / 2 + right_px, box["y"] + box["height"] / 2 + down_px)

    def pixel(self, origin, east_m, north_m):
        """Where on the page a position of the site lies."""
        box, (x, y) = self.map.bounding_box(), self.map.evaluate(_PIXEL, [*origin, east_m, north_m])
        return box["x"] + x, box["y"] + y

    def drag(self, start, end):
        """Drag from one pixel of the page to another, and wait for the new map."""

        def gesture():
            self.page.mouse.move(*start)
            self.page.mouse.down()
            self.page.mouse.move(*end, steps=4)
            self.page.mouse.up()

        self.redrawn(gesture)

    def middle_of(self, selector):
        """The pixel in the middle of something on the map."""
        box = self.frame.locator(selector).first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def enter(self, label, text):
        """Type into a field beside the map, and wait for the new map."""
        field = self.tabs.get_by_role("textbox", name=label, exact=True).first
        field.fill(text)
        self.redrawn(field.press, "Enter")

    def key(self, key):
        """Press a key on the map, and wait for the new one."""
        self.map.focus()
        self.redrawn(self.page.keyboard.press, key)

    def saved_site(self):
        """The site file in the saved ZIP, as plain data."""
        return yaml.safe_load(zipfile.ZipFile(io.BytesIO(self.download("Save the site"))).read("site.yaml"))

    def shapes(self, style):
        return self.frame.locator(f"path.{style}")

    def view(self):
        """The map's centre and zoom."""
        return self.map.evaluate("() => [window.map.getCenter().lat, window.map.getCenter().lng, window.map.getZoom()]")

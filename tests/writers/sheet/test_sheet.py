"""The sheet as a file. ``test_phone`` uses it in a browser."""

import datetime
import html
import re

import numpy as np
import pytest
import shapely

from mpezone import InputError
from mpezone.cli.main import main
from mpezone.examples import example_sites
from mpezone.writers.sheet import document, sheet_bytes
from mpezone.writers.sheet.shapes import covering_path
from tests.writers.round_roof import quiet_roof
from tests.writers.sheet.sites import ball, free_space
from tests.writers.street import DOUBT, INSIDE, doubtful, street

DAY = datetime.date(2031, 5, 17)


def options(sheet):
    return [html.unescape(name) for name in re.findall(r"<option[^>]*>(.*?) · ", sheet.decode())]


def drawn_area(path):
    """What a browser fills of an SVG path, in metres."""
    drawn = shapely.Polygon()
    for ring in path.split("M")[1:]:
        steps = np.array(re.findall(r"-?\d+", ring), float).reshape(-1, 2)
        drawn = drawn.symmetric_difference(shapely.make_valid(shapely.Polygon(steps.cumsum(axis=0) / [100, -100])))
    return drawn


def balconies(count, radius_m):
    """Surfaces of 40 corners in a row, each 0.5 m from the next."""
    turns = np.exp(2j * np.pi * np.arange(40) / 40) * 0.2
    outlines = [[[float(z.real + 0.5 * n), float(z.imag)] for z in turns] for n in range(count)]
    surfaces = [{"name": f"Balcony {n}", "height": 10, "outline": outline} for n, outline in enumerate(outlines)]
    return free_space([ball("A", [0, 1], 11, radius_m)], surfaces=surfaces)


def test_the_command_writes_the_sheet_with_todays_date(tmp_path, capsys):
    before = datetime.date.today()
    assert main(["zones", str(example_sites()["dipole"]), "-o", str(tmp_path / "sheet.html")]) == 0
    sheet = (tmp_path / "sheet.html").read_bytes()
    assert options(sheet) == ["Ground", "Any height (climbing)"]
    assert any(f"Made {day}".encode() in sheet for day in (before, datetime.date.today()))


def test_only_the_date_differs_between_two_sheets_of_one_site():
    first, second = (sheet_bytes(free_space([ball("A", [1, 2], 11, 2)]), today=day) for day in (DAY, DAY.replace(2032)))
    assert first != second
    assert first == second.replace(b"2032-05-17", b"2031-05-17")


def test_a_site_that_is_switched_off_has_a_sheet_with_no_zone():
    sheet = sheet_bytes(quiet_roof()).decode()
    assert "has zones" not in sheet
    assert "No point is over the public limit." in sheet


def test_a_ground_zone_two_kilometres_wide_from_60_transmitters_fits():
    antennas = [ball(f"A{n}", [9 * n, 0], 30 + n, 130) for n in range(2)]
    for antenna in antennas:
        antenna["transmitters"] *= 30
    sheet = sheet_bytes(free_space(antennas, surfaces=[], averaging="body"))
    assert len(sheet) < 2_000_000
    assert sheet.count(b"<tr data-shape") == 2 * 2


def test_of_many_levels_with_no_zone_the_nearest_are_drawn_and_the_rest_are_named():
    sheet = sheet_bytes(balconies(60, 1.4))  # the zone reaches the first three
    assert options(sheet) == [*(f"Balcony {n}" for n in range(12)), "Ground", "Any height (climbing)"]
    assert all(f"<li>Balcony {n}</li>".encode() in sheet for n in range(12, 60))
    assert b"Levels missing" not in sheet


def test_levels_with_a_zone_that_do_not_fit_are_named_under_a_warning(monkeypatch):
    monkeypatch.setattr(document, "MOST_BYTES", 150_000)
    monkeypatch.setattr(document, "_PAGES_BYTES", 90_000)
    sheet = sheet_bytes(balconies(20, 11))
    missing = re.search("but did not fit(.*?)</ul>", sheet.decode(), re.DOTALL)[1]
    drawn, named = options(sheet)[:-1], re.findall("<li>(.*?)</li>", missing)
    assert len(sheet) < 150_000
    assert b"Levels missing" in sheet
    assert drawn[0] == "Balcony 0"
    assert named
    assert sorted(drawn + named) == sorted(["Ground", *(f"Balcony {n}" for n in range(20))])


def test_megabytes_of_notes_are_cut_short_and_counted():
    notes = [f"{n} " + "<" * 900 for n in range(600)]
    sheet = sheet_bytes(free_space([ball("A", [0, 0], 11, 1)], assumptions=notes))
    assert len(sheet) < 2_000_000
    assert sheet.count(b"<li>Assumption") + int(re.search(rb"And (\d+) more", sheet)[1]) >= 600


def test_a_sheet_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(document, "MOST_BYTES", 20_000)
    with pytest.raises(InputError, match="2 MB"):
        sheet_bytes(quiet_roof())


@pytest.mark.parametrize("most_corners", [12, 120, 3000])
@pytest.mark.parametrize("seed", range(4))
def test_a_drawn_zone_holds_the_true_one_however_few_its_corners(seed, most_corners):
    random = np.random.default_rng(seed)
    discs = shapely.buffer(shapely.points(random.uniform(-9, 9, (40, 2))), 10 ** random.uniform(-2.5, 0.5, 40))
    zone = shapely.union_all(discs).difference(shapely.Point(0, 0).buffer(2))
    path = covering_path(zone, most_corners)
    drawn = drawn_area(path)
    assert len(re.findall(r"\d+", path)) <= 2 * most_corners
    assert drawn.covers(zone)
    assert most_corners < 3000 or zone.buffer(0.05).covers(drawn)


def test_where_no_surface_has_a_zone_it_opens_on_those_in_the_air():
    for height_m, first in ((11, b"Roof"), (30, b"Any height")):
        assert b"<option selected>" + first in sheet_bytes(free_space([ball("A", [0, 0], height_m, 2)]))


def test_every_page_says_what_must_be_switched_off_for_it_to_hold():
    live, off = ball("A", [0, 0], 11, 2), ball("B", [5, 0], 11, 2)
    off["transmitters"][0]["status"] = "off"
    assert b"Holds only" not in sheet_bytes(free_space([live]))
    live["transmitters"] += off["transmitters"]
    sheet = sheet_bytes(free_space([live, off]))
    assert sheet.count(b"Holds only with A/2 and B switched off.") == 1 + len(options(sheet))


def test_category_4_has_a_boundary_of_its_own_on_the_roof_and_at_any_height():
    sheet = sheet_bytes(free_space([ball("A", [2, 1], 11, 5)])).decode()
    areas_m2 = [drawn_area(path).area for path in re.findall(r'class="zone c4"[^>]* d="(.*?)"', sheet)]
    assert len(areas_m2) == 2
    assert all(np.pi * 0.5 <= each <= np.pi * (0.5**0.5 + 0.07) ** 2 for each in areas_m2)


def test_a_roof_shows_its_plant_room_its_wall_and_which_antennas_are_live():
    sheet = sheet_bytes(street()).decode()
    roof = sheet.split('<section class="level">')[1]
    assert options(sheet.encode()) == ["Offices", "Plant room", "Flats", "Ground", INSIDE, "Any height (climbing)"]
    assert set(re.findall(r'class="marker (\w+)"[^>]*data-name="(\w)"', roof)) == {("live", "A"), ("off", "B")}
    assert re.findall(r'class="neighbour solid"[^>]*data-name="(.*?)"', roof) == ["Plant room"]
    assert '<path class="wall" d="M-1200-700l1400 0"/>' in roof


def test_the_outcome_comes_first_even_where_no_script_runs():
    sheet = sheet_bytes(doubtful()).decode()
    lead = sheet[sheet.index("<header") : sheet.index('<section class="level">')]
    assert all(words in lead for words in ("Unconfirmed", DOUBT, "switched off"))

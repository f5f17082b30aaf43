"""The sheet as a whole: which levels it holds, and how its bytes are shared among them."""

import datetime
from base64 import b64encode
from collections.abc import Callable
from functools import cache, partial
from hashlib import sha256
from importlib.resources import files
from typing import Any

import shapely
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from mpezone import __version__
from mpezone.assess.compliance.verdict import SurfaceVerdict
from mpezone.assess.prose import joined
from mpezone.assess.result import Result
from mpezone.assess.work.level_grid import level_grid
from mpezone.errors import InputError
from mpezone.site.model import Site
from mpezone.writers.sheet.level import ANY_HEIGHT, LevelPage, describe_level
from mpezone.writers.sheet.readings import CHARACTERS_PER_SQUARE, key_data, readings_data
from mpezone.writers.sheet.shapes import UNITS_PER_M
from mpezone.writers.sheet.text import abridged, fitting, telephone_in
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES
from mpezone.writers.text.phrases import DISCLAIMER, inventory_text, method_text, printable, unit_m

MOST_BYTES = 2_000_000

_PAGES_BYTES = 1_100_000
_NOTES_BYTES = 150_000
_LIST_BYTES = 20_000  # of each list of names or actions
_LEVEL_DATA_BYTES = 200  # what stands round a level's squares
_USUAL_CLEAR_LEVELS = 10  # levels with no zone that get a page
_MOST_CLEAR_LEVELS = 30  # the same, where they hold named places
_ALL_CORNERS = 20_000  # of one shape from each level that has a zone, together
_FEWEST_CORNERS, _MOST_CORNERS = 120, 3000  # of one such shape
_CLEAR_CORNERS = 480  # of a shape on a level with no zone
_FEWEST_SQUARES = 64  # on a level
_MOST_SQUARES = 100_000  # on the sheet
_SQUARES_BY_TRANSMITTERS = 10_000_000  # the work of finding whose transmitters matter
_FOOTER_CHARACTERS = 600  # longer notes are printed on a page of their own
_SCRIPTS = ("readings.js", "viewer.js", "sheet.js")

_Page = tuple[SurfaceVerdict | None, LevelPage]


def sheet_bytes(result: Result, *, today: datetime.date | None = None) -> bytes:
    """Return the installer's sheet, as HTML of under 2 MB.

    ``today`` is the date printed on it. Apart from that, the same input gives the same bytes.
    """
    pages = _pages(result)
    render = _renderer(result, pages, today or datetime.date.today())
    room = (MOST_BYTES - len(render([])) - _LEVEL_DATA_BYTES * len(pages)) // CHARACTERS_PER_SQUARE
    if room < _FEWEST_SQUARES * len(pages):
        raise InputError("the site's antennas and their names do not fit on a 2 MB sheet: shorten the names")
    return render(_readings(result, pages, room))


def _pages(result: Result) -> list[_Page]:
    """Choose the levels that fit, in the site's order. Those with the highest zones are the last to be left out."""
    verdicts = result.verdict.surfaces
    antennas = shapely.MultiPoint([antenna.position_m for antenna in result.site.antennas])
    named = {place.surface for place in result.site.places}

    def rank(verdict: SurfaceVerdict) -> tuple[Any, ...]:
        outline = verdict.surface.outline
        distance_m = -1.0 if outline is None else outline.distance(antennas)
        return -verdict.category, outline is not None, verdict.surface.name not in named, distance_m

    zoned = sum(verdict.category > 1 for verdict in verdicts)
    clear = min(max(_USUAL_CLEAR_LEVELS, len(named) + 1), _MOST_CLEAR_LEVELS)
    wanted = [None, *sorted(verdicts, key=rank)[: zoned + clear]]
    corners = min(max(_FEWEST_CORNERS, _ALL_CORNERS // (zoned + 1)), _MOST_CORNERS)
    template, room = _templates().get_template("level.html"), _PAGES_BYTES
    extra = _LEVEL_DATA_BYTES + _FEWEST_SQUARES * CHARACTERS_PER_SQUARE + len(_footer(result, "").encode())
    levels: dict[str | None, LevelPage] = {}
    for verdict in wanted:
        most_corners = _MOST_CORNERS if verdict is None else corners if verdict.category > 1 else _CLEAR_CORNERS
        level = describe_level(result, verdict, most_corners)
        room -= extra + len(template.render(level=level, number=len(levels), units=result.site.units).encode())
        if room < 0 and levels:
            break
        levels[verdict.surface.name if verdict else None] = level
    return [
        *((each, levels[each.surface.name]) for each in verdicts if each.surface.name in levels),
        (None, levels[None]),
    ]


def _readings(result: Result, pages: list[_Page], room: int) -> list[dict[str, Any]]:
    """Compute every level's grid. Those that need fewest squares go first, and the others get what they leave."""
    site = result.site
    most = min(room, _MOST_SQUARES, _SQUARES_BY_TRANSMITTERS // max(len(site.transmitters), 1))
    spare = max(most - _FEWEST_SQUARES * len(pages), 0)
    weights = [1 if level.category == 1 else 3 if verdict is None else 6 for verdict, level in pages]
    areas_m2 = [verdict.uncontrolled_area_m2 if verdict else 0.0 for verdict, _ in pages]
    readings, waiting = {}, sum(weights)
    for index in sorted(range(len(pages)), key=lambda index: (weights[index], areas_m2[index])):
        verdict = pages[index][0]
        surface = verdict.surface if verdict else None
        grid = level_grid(result, surface, _FEWEST_SQUARES + spare * weights[index] // waiting)
        readings[index] = readings_data(site, grid, standing=verdict is not None)
        spare, waiting = spare + _FEWEST_SQUARES - len(grid.depths), waiting - weights[index]
    return [readings[index] for index in range(len(pages))]


def _renderer(result: Result, pages: list[_Page], today: datetime.date) -> Callable[[list[dict[str, Any]]], bytes]:
    """Return a function from the levels' readings to the file."""
    site, drawn = result.site, {verdict.surface.name for verdict, _ in pages if verdict}
    left_out = [each for each in result.verdict.surfaces if each.surface.name not in drawn]
    script = "".join(_asset(name) for name in _SCRIPTS)
    levels = [level for _, level in pages]
    data = key_data(site) | {
        "unit": [site.units, unit_m(site.units)],
        "anyHeight": ANY_HEIGHT,
        "unitsPerMetre": UNITS_PER_M,
        "meanings": {key: [style.label, style.meaning] for key, style in CATEGORIES.items()},
    }
    page = partial(
        _templates().get_template("sheet.html").render,
        **_about(result, today.isoformat()),
        levels=levels,
        first=_first(pages),
        footer=Markup(_footer(result, today.isoformat())),
        headline=abridged(result.verdict.headline, 1000),
        actions=_listing([printable(action) for action in result.plan.actions], _LIST_BYTES),
        undrawn=_listing([abridged(each.surface.name, 60) for each in left_out if each.category > 1], _LIST_BYTES),
        clear=_listing([abridged(each.surface.name, 60) for each in left_out if each.category == 1], _LIST_BYTES),
        style=Markup(_asset("sheet.css")),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return lambda readings: page(data=data | {"levels": readings}).encode()


def _first(pages: list[_Page]) -> int:
    """The page to open on: the worst surface. If none has a zone, the envelope, where the zones then are."""
    ranks = [(level.category > 1, level.standing, level.category) for _, level in pages]
    return ranks.index(max(ranks))


def _switched_off(site: Site) -> str:
    """What the zones leave out, and so what must really be off for the sheet to hold."""
    names = [
        name
        for antenna in site.antennas
        if (off := [each.id for each in antenna.transmitters if each.status == "off"])
        for name in ([antenna.id] if len(off) == len(antenna.transmitters) else off)
    ]
    return abridged(joined(names), 120)


def _about(result: Result, made: str) -> dict[str, Any]:
    site = result.site
    notes = _listing([printable(str(note)) for note in result.notes], _NOTES_BYTES)
    return {
        "name": abridged(site.name, 80),
        "units": site.units,
        "address": site.address and printable(site.address),
        "contact": site.contact and printable(site.contact),
        "short_contact": site.contact and abridged(site.contact, 160),
        "telephone": site.contact and telephone_in(site.contact),
        "data_date": site.date and abridged(site.date, 40),
        "made": made,
        "switched_off": _switched_off(site),
        "inventory": inventory_text(site),
        "method": method_text(site),
        "digest": site.digest,
        "notes": notes,
        "notes_in_footer": sum(map(len, notes[0])) <= _FOOTER_CHARACTERS,
        "warnings": sum(note.kind == "warning" for note in result.notes),
    }


def _footer(result: Result, made: str) -> str:
    """What every printed page ends with."""
    return _templates().get_template("footer.html").render(_about(result, made))


def _listing(texts: list[str], most_bytes: int) -> tuple[list[str], int]:
    """The texts that fit, and how many more there are."""
    kept = fitting(texts, most_bytes)
    return kept, len(texts) - len(kept)


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


@cache
def _templates() -> Environment:
    loader = PackageLoader(__package__, "assets")
    templates = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    templates.globals.update(
        categories=CATEGORIES,
        barrier_colour=BARRIER_COLOUR,
        any_height=ANY_HEIGHT,
        disclaimer=DISCLAIMER,
        version=__version__,
    )
    return templates

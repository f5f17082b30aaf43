"""The sheet as a whole: which levels it holds, and how its bytes are shared among them."""

import datetime
from base64 import b64encode
from collections.abc import Callable, Iterable
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any, NamedTuple

import shapely
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from mpezone import __version__
from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.compliance.verdict import Verdict
from mpezone.assess.result import Result
from mpezone.assess.work.level_grid import LevelGrid, level_grid
from mpezone.assess.work.patches import plan_patches
from mpezone.errors import InputError
from mpezone.site.model import Site, Transmitter
from mpezone.words import counted, joined
from mpezone.writers.sheet.level import ANY_HEIGHT, LevelPage, describe_level
from mpezone.writers.sheet.readings import (
    CHARACTERS_PER_SQUARE,
    characters_per_patch,
    key_data,
    patches_data,
    readings_data,
)
from mpezone.writers.sheet.shapes import UNITS_PER_M
from mpezone.writers.sheet.text import abridged, fitting, telephone_in
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES
from mpezone.writers.text.outcome import OUTCOMES, condition_texts, headline
from mpezone.writers.text.phrases import DISCLAIMER, inventory_text, method_text, printable, unit_m
from mpezone.writers.text.plan import action_texts

MOST_BYTES = 2_000_000

_PAGES_BYTES = 1_100_000
_NOTES_BYTES = 150_000
_LIST_BYTES = 20_000  # of each list of names, actions, conditions or doubts
_LEVEL_DATA_BYTES = 250  # what stands round a level's squares and patches
_USUAL_CLEAR_LEVELS = 10  # levels with no zone that get a page
_MOST_CLEAR_LEVELS = 30  # the same, where they hold named places
_ALL_CORNERS = 20_000  # of one shape from each level that has a zone, together
_FEWEST_CORNERS, _MOST_CORNERS = 120, 3000  # of one such shape
_CLEAR_CORNERS = 480  # of a shape on a level with no zone
_FEWEST_SQUARES = 64  # on a level
_MOST_SQUARES = 100_000  # on the sheet
_MOST_SQUARES_INSIDE = 3000  # of a building, where each is bounded on many floors
_SQUARES_BY_TRANSMITTERS = 10_000_000  # the work of finding whose transmitters matter
_PATCHES_BYTES = 200_000  # which also limits the work of planning them
_FOOTER_CHARACTERS = 700  # longer notes are printed on a page of their own
_SCRIPTS = ("readings.js", "viewer.js", "sheet.js")


class _Page(NamedTuple):
    verdict: SurfaceVerdict | None  # None: the envelope
    level: LevelPage

    @property
    def weight(self) -> int:
        """Its share of the sheet's squares and patches. People stand on surfaces, so those are read most closely."""
        if self.level.category == 1:
            return 1
        return 3 if self.verdict is None or self.verdict.surface.is_inside else 6


class _Listing(NamedTuple):
    """The texts that fit, and how many more there are."""

    texts: list[str]
    more: int

    @classmethod
    def of(cls, texts: Iterable[str], most_bytes: int = _LIST_BYTES) -> "_Listing":
        lines = [printable(text) for text in texts]
        kept = fitting(lines, most_bytes)
        return cls(kept, len(lines) - len(kept))


def sheet_bytes(result: Result, *, today: datetime.date | None = None) -> bytes:
    """Return the installer's sheet, as HTML of under 2 MB.

    ``today`` is the date printed on it. Apart from that, the same input gives the same bytes.
    """
    about = _about(result, today or datetime.date.today())
    pages = _pages(result, about)
    room = MOST_BYTES - len(_render(result, about, pages, [])) - _least_data_bytes(result.site) * len(pages)
    if room < 0:
        raise InputError("the site's antennas and their names do not fit on a 2 MB sheet: shorten the names")
    patches_bytes = min(_PATCHES_BYTES, room // 4)
    grids = _grids(result, pages, (room - patches_bytes) // CHARACTERS_PER_SQUARE)
    patches = _patches(result.site, pages, grids, patches_bytes // characters_per_patch(result.site))
    return _render(
        result, about, pages, [readings_data(grid) | each for grid, each in zip(grids, patches, strict=True)]
    )


def _least_data_bytes(site: Site) -> int:
    """Return what one level's data takes at its coarsest: a few squares, and a single patch."""
    return _LEVEL_DATA_BYTES + _FEWEST_SQUARES * CHARACTERS_PER_SQUARE + characters_per_patch(site)


def _pages(result: Result, about: dict[str, Any]) -> list[_Page]:
    """Choose the levels that fit, in the site's order. Those with the highest zones are the last to be left out."""
    antennas = shapely.MultiPoint([antenna.position_m for antenna in result.site.antennas])
    named = {place.surface for place in result.site.places}
    verdicts = [
        each
        for each in result.verdict.surfaces
        if _has_zone(each) or not each.surface.is_inside or each.surface.name in named
    ]

    def rank(verdict: SurfaceVerdict) -> tuple[Any, ...]:
        outline = verdict.surface.outline
        distance_m = -1.0 if outline is None else outline.distance(antennas)
        return (
            not _has_zone(verdict),
            -verdict.category,
            outline is not None,
            verdict.surface.name not in named,
            distance_m,
        )

    zoned = sum(map(_has_zone, verdicts))
    clear = min(max(_USUAL_CLEAR_LEVELS, len(named) + 1), _MOST_CLEAR_LEVELS)
    zoned_corners = min(max(_FEWEST_CORNERS, _ALL_CORNERS // (zoned + 1)), _MOST_CORNERS)
    template, room = _templates().get_template("level.html"), _PAGES_BYTES
    every_page_bytes = _least_data_bytes(result.site) + len(about["footer"].encode())
    levels: dict[str | None, LevelPage] = {}
    for verdict in [None, *sorted(verdicts, key=rank)[: zoned + clear]]:
        corners = _MOST_CORNERS if verdict is None else zoned_corners if _has_zone(verdict) else _CLEAR_CORNERS
        level = describe_level(result, verdict, corners)
        room -= every_page_bytes + len(template.render(level=level, number=len(levels), units=about["units"]).encode())
        if room < 0 and levels:
            break
        levels[verdict.surface.name if verdict else None] = level
    drawn = [_Page(each, levels[each.surface.name]) for each in verdicts if each.surface.name in levels]
    return [*drawn, _Page(None, levels[None])]


def _has_zone(verdict: SurfaceVerdict) -> bool:
    return verdict.uncontrolled_area_m2 > 0


def _smallest_first(pages: list[_Page]) -> list[int]:
    """Order the pages by how much they are likely to need, so that the later ones get what the earlier ones leave."""
    areas_m2 = [page.verdict.uncontrolled_area_m2 if page.verdict else 0.0 for page in pages]
    return sorted(range(len(pages)), key=lambda index: (pages[index].weight, areas_m2[index]))


def _grids(result: Result, pages: list[_Page], room: int) -> list[LevelGrid]:
    """Compute every level's grid, with ``room`` for so many squares beyond the fewest."""
    most = min(_MOST_SQUARES, _SQUARES_BY_TRANSMITTERS // max(len(result.site.transmitters), 1))
    spare = max(min(room, most - _FEWEST_SQUARES * len(pages)), 0)
    grids, waiting = {}, sum(page.weight for page in pages)
    for index in _smallest_first(pages):
        verdict, weight = pages[index].verdict, pages[index].weight
        squares = _FEWEST_SQUARES + spare * weight // waiting
        if verdict is not None and verdict.surface.is_inside:
            squares = min(squares, _MOST_SQUARES_INSIDE)
        grids[index] = level_grid(result, verdict.surface if verdict else None, squares)
        spare, waiting = spare + _FEWEST_SQUARES - len(grids[index].depths), waiting - weight
    return [grids[index] for index in range(len(pages))]


def _patches(site: Site, pages: list[_Page], grids: list[LevelGrid], spare: int) -> list[dict[str, Any]]:
    """Plan and pack every level's patches, with room for ``spare`` beyond one a level."""
    packed, waiting = {}, sum(page.weight for page in pages)
    for index in _smallest_first(pages):
        patches = plan_patches(grids[index], 1 + spare * pages[index].weight // waiting)
        packed[index] = patches_data(site, patches)
        spare, waiting = spare + 1 - len(patches.cells), waiting - pages[index].weight
    return [packed[index] for index in range(len(pages))]


def _render(result: Result, about: dict[str, Any], pages: list[_Page], level_data: list[dict[str, Any]]) -> bytes:
    site, drawn = result.site, {page.verdict.surface.name for page in pages if page.verdict}
    left_out = [each for each in result.verdict.surfaces if each.surface.name not in drawn]
    script = "".join(_asset(name) for name in _SCRIPTS)
    data = key_data(site) | {
        "unit": [site.units, unit_m(site.units)],
        "anyHeight": ANY_HEIGHT,
        "unitsPerMetre": UNITS_PER_M,
        "meanings": {key: [style.label, style.meaning] for key, style in CATEGORIES.items()},
        "contact": about["short_contact"],
        "telephone": about["telephone"],
        "levels": level_data,
    }
    sheet = _templates().get_template("sheet.html").render(
        **about,
        levels=[page.level for page in pages],
        first=_first(pages),
        headline=abridged(headline(result.verdict), 1000),
        actions=_Listing.of(action_texts(result.plan)),
        undrawn=_Listing.of(abridged(each.surface.name, 60) for each in left_out if _has_zone(each)),
        clear=_Listing.of(abridged(each.surface.name, 60) for each in left_out if not _has_zone(each)),
        data=data,
        style=Markup(_asset("sheet.css")),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )  # fmt: skip
    return sheet.encode()


def _first(pages: list[_Page]) -> int:
    """Choose the page to open on: the worst surface. If none has a zone, the envelope, where the zones then are."""
    ranks = [(level.category > 1, level.standing, level.category) for _, level in pages]
    return ranks.index(max(ranks))


def _cautions(verdict: Verdict) -> str:
    """Say what could make the true zones larger than those drawn. This stays in sight on every screen and page."""
    site, cautions = verdict.site, []
    if off := _names_of(site, lambda each: each.status == "off"):
        cautions.append(f"Holds only with {off} switched off.")
    if reduced := _names_of(site, lambda each: each.status != "off" and each.power.power_reduction < 1):
        cautions.append(f"Holds only with the power limit enforced on {reduced}.")
    if verdict.doubts:
        cautions.append(f"Zones may be larger: {counted(len(verdict.doubts), 'doubt')} about the input.")
    return " ".join(cautions)


def _names_of(site: Site, is_chosen: Callable[[Transmitter], bool]) -> str:
    """List some transmitters. Where they are all of an antenna's, name the antenna."""
    names = []
    for antenna in site.antennas:
        chosen = [each.id for each in antenna.transmitters if is_chosen(each)]
        names += [antenna.id] if chosen and len(chosen) == len(antenna.transmitters) else chosen
    return abridged(joined(names), 120)


def _about(result: Result, today: datetime.date) -> dict[str, Any]:
    """Gather what the sheet says of the site as a whole, with the footer that ends every printed page."""
    site, verdict = result.site, result.verdict
    conditions = condition_texts(verdict)
    footnotes = [printable(text) for text in (*conditions, *map(str, result.notes))]
    warnings = sum(note.kind == "warning" for note in result.notes)
    about = {
        "name": abridged(site.name, 80),
        "outcome": OUTCOMES[verdict.outcome],
        "units": site.units,
        "address": site.address and printable(site.address),
        "contact": site.contact and printable(site.contact),
        "short_contact": site.contact and abridged(site.contact, 160),
        "telephone": site.contact and telephone_in(site.contact),
        "data_date": site.date and abridged(site.date, 40),
        "made": today.isoformat(),
        "cautions": _cautions(verdict),
        "inventory": inventory_text(site),
        "method": method_text(site),
        "digest": site.digest,
        "conditions": _Listing.of(conditions),
        "doubts": _Listing.of(note.text for note in verdict.doubts),
        "notes": _Listing.of((str(note) for note in result.notes if note not in verdict.doubts), _NOTES_BYTES),
        "footnotes": footnotes,
        "notes_in_footer": sum(map(len, footnotes)) <= _FOOTER_CHARACTERS,
        "warnings": counted(warnings, "warning") if warnings else "",
    }
    return about | {"footer": Markup(_templates().get_template("footer.html").render(about))}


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

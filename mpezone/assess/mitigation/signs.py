"""Which sign goes where. A sign gives the category that begins at its barrier or door."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import shapely
from shapely import LineString, Point

from mpezone.assess.compliance.categories import Category
from mpezone.assess.mitigation.closures import Closure, SurfaceClosures
from mpezone.assess.mitigation.floor import doors_of
from mpezone.site.model import Position, Site

SPACING_M = 8.0  # tuned, by judgement: the most between two signs on one run
_SHORT_RUN_M = 1.5  # a shorter run is covered by the sign of the one beside it
_NEAR_M = 0.001

Mount = Literal["door", "barrier"]


@dataclass(frozen=True)
class SignFace:
    """One kind of sign, which is all that its wording depends on."""

    id: str  # such as "F1"
    category: Category
    mount: Mount  # "barrier" also serves a door that opens straight into a closed area
    trained_only: bool  # it is for the door of a surface with controlled access
    operators: tuple[str | None, ...]  # of the radiating transmitters; None stands for those that name none
    contact: str | None  # None: leave a line to fill in


@dataclass(frozen=True)
class Fixing:
    """What a sign is fixed to: a named door or a barrier. With neither, it goes at each way onto the surface."""

    door: str | None = None
    barrier: str | None = None
    between_posts: tuple[int, int] | None = None  # of a planned barrier, counted from 1


@dataclass(frozen=True)
class Sign:
    """One sign to put up."""

    id: str  # such as "S1"
    surface: str
    position_m: Position
    face: SignFace
    fixing: Fixing

    @property
    def category(self) -> Category:
        return self.face.category


@dataclass(frozen=True)
class SignOrder:
    """A line of the sign schedule: one face, and the signs that bear it."""

    face: SignFace
    sign_ids: tuple[str, ...]


class Posting(NamedTuple):
    """A sign before it has its number and its face."""

    surface: str
    position_m: Position
    fixing: Fixing
    mount: Mount
    category: Category
    trained_only: bool = False


def door_postings(site: Site, closed: SurfaceClosures) -> Iterator[Posting]:
    """Yield a sign for every way onto a surface: NOTICE if it has a zone, unless the door opens into a closed area."""
    surface, has_zone = closed.surface, closed.finding.zone_category > 1
    doors = [(place.position_m, Fixing(door=place.name)) for place in doors_of(site, surface)]
    if not doors and has_zone and surface.outline is not None:
        west, south, *_ = surface.outline.bounds
        x, y = shapely.shortest_line(surface.outline, Point(west, south)).coords[0]
        doors = [((x, y), Fixing())]
    for position_m, fixing in doors:
        spot = Point(position_m)
        if surface.outline is not None:
            spot = Point(shapely.shortest_line(surface.outline, spot).coords[0])
        if behind := [each.category for each in closed.with_category_4 if each.area.dwithin(spot, _NEAR_M)]:
            yield Posting(surface.name, position_m, fixing, "barrier", max(behind))
        elif has_zone:
            yield Posting(surface.name, position_m, fixing, "door", 2, trained_only=surface.access == "controlled")
        else:
            yield Posting(surface.name, position_m, fixing, "door", 1)


def planned_postings(closed: SurfaceClosures, barrier_id: str, line: LineString) -> Iterator[Posting]:
    """Yield the signs along a planned barrier."""
    posts = len(line.coords) - 1 if line.is_closed else len(line.coords)
    for run, position_m, category in _signs_along(line, closed.with_category_4):
        fixing = Fixing(barrier=barrier_id, between_posts=(run + 1, (run + 1) % posts + 1))
        yield Posting(closed.surface.name, position_m, fixing, "barrier", category)


def standing_postings(closed: SurfaceClosures) -> Iterator[Posting]:
    """Yield the signs along the barriers that already stand and still hold a zone."""
    for barrier in (barrier for check in closed.checks for barrier in check.barriers):
        for _, position_m, category in _signs_along(LineString(barrier.posts_m), closed.with_category_4):
            if any(each.kept.dwithin(Point(position_m), _NEAR_M) for each in closed.closures):
                yield Posting(closed.surface.name, position_m, Fixing(barrier=barrier.name), "barrier", category)


def number_signs(site: Site, postings: Sequence[Posting]) -> tuple[tuple[Sign, ...], tuple[SignOrder, ...]]:
    """Return the signs, and their schedule from the lowest category up."""
    operators = tuple(dict.fromkeys(each.operator for each in site.transmitters if each.status != "off"))
    kinds = sorted({(each.category, each.mount, each.trained_only) for each in postings})
    faces = {kind: SignFace(f"F{number}", *kind, operators, site.contact) for number, kind in enumerate(kinds, 1)}
    signs = []
    for number, each in enumerate(postings, 1):
        face = faces[each.category, each.mount, each.trained_only]
        signs.append(Sign(f"S{number}", each.surface, each.position_m, face, each.fixing))
    orders = (SignOrder(face, tuple(sign.id for sign in signs if sign.face is face)) for face in faces.values())
    return tuple(signs), tuple(orders)


def _signs_along(line: LineString, closures: Sequence[Closure]) -> Iterator[tuple[int, Position, Category]]:
    """Yield each sign's run, position and category: that of the innermost area which lies against the run."""
    categories: list[Category] = []
    for run in map(LineString, pairwise(line.coords)):
        # An inner barrier that only ends on the run touches it for less than this length.
        against = [each for each in closures if each.area.buffer(_NEAR_M).intersection(run).length > 10 * _NEAR_M]
        categories.append(max((each.category for each in against), default=2))
    stricter = {index for index, category in enumerate(categories) if category > min(categories)}
    for index, position_m in _spots_along(line, always=stricter):
        yield index, position_m, categories[index]


def _spots_along(line: LineString, *, always: Container[int]) -> Iterator[tuple[int, Position]]:
    """Yield where a barrier's signs go, so that one faces each approach: the run's index, and the position on it."""
    runs = [LineString(pair) for pair in pairwise(line.coords)]
    unsigned_m = 0.0
    longest = max(runs, key=lambda run: run.length)
    for index, run in enumerate(runs):
        unsigned_m += run.length
        if run.length >= _SHORT_RUN_M or run is longest or index in always or unsigned_m > SPACING_M / 2:
            count, unsigned_m = math.ceil(run.length / SPACING_M), 0.0
            for step in range(count):
                spot = run.interpolate((step + 0.5) / count, normalized=True)
                yield index, (spot.x, spot.y)

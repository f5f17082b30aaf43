"""The things that are drawn on the map, and the changes that a planner makes to them.

An item is one entry of a top-level list, named by its path, such as ``("antennas", 2)``. Each function returns a
changed copy of the document. Positions are in metres east and north of the origin.
"""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from mpezone.assess.changes.what_if import AntennaChange
from mpezone.errors import InputError
from mpezone.site.model import Barrier, Position, Site
from mpezone.units import parse_angle
from mpezone.web.editing.document import (
    Document,
    KeyPath,
    as_list,
    first_free,
    names,
    position_m,
    rows,
    value_at,
    with_item,
    with_value,
    written_position,
)
from mpezone.writers.site_changes import changed_document

_SAME_SPOT_M = 0.002  # a corner that comes back from the map within this was not moved
_COPY_GAP_M = 1.0  # between an item and its duplicate, so that both can be seen
_SQUARE_TOLERANCE_M = 0.03  # corners are written to a hundredth of the unit


@dataclass(frozen=True)
class Kind:
    """One kind of item. ``points`` is the key of its position or corners, of which it needs ``least_points``."""

    noun: str
    points: str = "position"
    least_points: int = 1

    @property
    def is_area(self) -> bool:
        """Whether its last corner joins its first."""
        return self.points == "outline"


KINDS = {
    "antennas": Kind("antenna"),
    "buildings": Kind("building", "outline", 3),
    "surfaces": Kind("surface", "outline", 3),
    "walls": Kind("wall", "line", 2),
    "barriers": Kind("barrier", "posts", 2),
    "places": Kind("place"),
}


def kind_of(row: KeyPath) -> Kind:
    """Return the kind of the item at a path."""
    return KINDS[str(row[0])]


def items_of(document: Document) -> list[KeyPath]:
    """Return the path of every item. An entry that names a file of buildings is not one."""
    entries = ((row, value_at(document, row)) for key in KINDS for row in rows(document, key))
    return [row for row, entry in entries if isinstance(entry, dict) and "file" not in entry]


def outline_files(document: Document) -> list[KeyPath]:
    """Return the path of every entry that names a file of buildings or surfaces."""
    drawn = set(items_of(document))
    return [row for key in ("buildings", "surfaces", "outlines") for row in rows(document, key) if row not in drawn]


def name_of(document: Document, row: KeyPath) -> str:
    """Return an item's id or name, or "" if it has none."""
    return str(value_at(document, (*row, _name_key(row))) or "")


def title_of(document: Document, row: KeyPath) -> str:
    """Return an item's kind and name, such as "Antenna A1"."""
    noun = kind_of(row).noun.capitalize()
    name = name_of(document, row) or str(int(row[1]) + 1)
    return name if noun.casefold() in name.casefold() else f"{noun} {name}"


def points_of(document: Document, row: KeyPath) -> list[Position]:
    """Return an item's position or its corners, or nothing if any of them cannot be read."""
    kind = kind_of(row)
    value = value_at(document, (*row, kind.points))
    written = [value] if kind.least_points == 1 else as_list(value)
    points = [point for each in written if (point := position_m(document, each))]
    return points if len(points) == len(written) else []


def with_points(document: Document, row: KeyPath, points_m: Sequence[Position]) -> Document:
    """Give an item a new position or new corners. A corner that stays where it was keeps its spelling."""
    kind = kind_of(row)
    path = (*row, kind.points)
    if kind.least_points == 1:
        return _put(document, path, written_position(document, points_m[0]))
    earlier = list(zip(points_of(document, row), as_list(value_at(document, path)), strict=False))

    def written(point_m: Position) -> Any:
        unmoved = (value for was_m, value in earlier if math.dist(was_m, point_m) < _SAME_SPOT_M)
        return next(unmoved, written_position(document, point_m))

    return _put(document, path, [written(point_m) for point_m in points_m])


def with_corner_shifted(document: Document, row: KeyPath, index: int, by_m: Position) -> Document:
    """Move one corner. The first and last posts of a closed barrier move together."""
    points_m = points_of(document, row)
    corner_m = points_m[index]
    moved_m = (corner_m[0] + by_m[0], corner_m[1] + by_m[1])
    return with_points(document, row, [moved_m if each == corner_m else each for each in points_m])


def with_corner_added(document: Document, row: KeyPath, after: int, by_m: Position) -> Document:
    """Add a corner, so far from the middle of the side that follows another."""
    points_m = points_of(document, row)
    (x1_m, y1_m), (x2_m, y2_m) = points_m[after], points_m[(after + 1) % len(points_m)]
    points_m.insert(after + 1, ((x1_m + x2_m) / 2 + by_m[0], (y1_m + y2_m) / 2 + by_m[1]))
    return with_points(document, row, points_m)


def without_corner(document: Document, row: KeyPath, index: int) -> Document:
    """Remove a corner, unless the shape needs it."""
    points_m = points_of(document, row)
    del points_m[index]
    return with_points(document, row, points_m) if len(points_m) >= kind_of(row).least_points else document


def shifted(document: Document, row: KeyPath, by_m: Position) -> Document:
    """Move a whole item, with any holes in it."""

    def moved(value: Any) -> Any:
        point_m = position_m(document, value)
        return written_position(document, (point_m[0] + by_m[0], point_m[1] + by_m[1])) if point_m else value

    kind, entry = kind_of(row), dict(value_at(document, row))
    if kind.points in entry:
        value = entry[kind.points]
        entry[kind.points] = moved(value) if kind.least_points == 1 else [moved(each) for each in as_list(value)]
    if entry.get("holes"):
        entry["holes"] = [[moved(each) for each in as_list(hole)] for hole in as_list(entry["holes"])]
    return _put(document, row, entry)


def turned(document: Document, row: KeyPath, azimuth_deg: float) -> Document:
    """Point an antenna at an azimuth, to a tenth of a degree."""
    rounded = round(azimuth_deg, 1) % 360
    return _put(document, (*row, "azimuth"), int(rounded) if rounded == int(rounded) else round(rounded, 1))


def duplicated(document: Document, row: KeyPath) -> tuple[Document, KeyPath]:
    """Add a copy of an item just east of it, and return the copy's path too."""
    easts_m = [x_m for x_m, _ in points_of(document, row)] or [0.0]
    document, copy = _copied(document, row)
    return shifted(document, copy, (max(easts_m) - min(easts_m) + _COPY_GAP_M, 0.0)), copy


def with_three_sectors(document: Document, row: KeyPath) -> Document:
    """Add two copies of an antenna on its mount, at 120° and 240° from it. One with no azimuth is pointed north."""
    try:
        azimuth_deg = parse_angle(value_at(document, (*row, "azimuth")))
    except InputError:
        azimuth_deg = 0.0
        document = turned(document, row, azimuth_deg)
    for step_deg in (120, 240):
        document, copy = _copied(document, row)
        document = turned(document, copy, azimuth_deg + step_deg)
    return document


def deleted(document: Document, row: KeyPath) -> tuple[Document, list[str]]:
    """Remove an item. A roof or building takes its places and barriers with it: their titles are returned too."""
    dependants = standing_on(document, name_of(document, row)) if kind_of(row).is_area else []
    titles = [title_of(document, each) for each in dependants]
    for each in (*reversed(dependants), row):
        document = _put(document, each, None)
        if not document[str(each[0])]:
            document = _put(document, each[:1], None)
    return document, titles


def as_building(document: Document, row: KeyPath) -> tuple[Document, KeyPath]:
    """Make a surface the roof of a building that stands on the ground, and return the building's path too."""
    entry = {"roof_material" if key == "material" else key: value for key, value in value_at(document, row).items()}
    document = _put(document, row, None)
    document = _put(document, ("surfaces",), document["surfaces"] or None)
    return with_item(document, ("buildings",), entry), ("buildings", len(rows(document, "buildings")))


def standing_on(document: Document, surface: str) -> list[KeyPath]:
    """Return the places and barriers that name a surface, or the inside of a building of that name."""
    wanted = (surface.casefold(), f"{surface} (inside)".casefold())
    candidates = (*rows(document, "places"), *rows(document, "barriers"))
    return [row for row in candidates if surface and str(value_at(document, (*row, "surface"))).casefold() in wanted]


def with_remedy(
    document: Document, site: Site, changes: Iterable[AntennaChange] = (), barriers: Iterable[Barrier] = ()
) -> Document:
    """Change antennas, and list barriers as standing. ``site`` is the document's, in the document's units."""
    listed = document | {key: as_list(document[key]) for key in ("antennas", "barriers") if key in document}
    for row in rows(listed, "antennas"):  # a lone transmitter need not be written as a list
        listed = _put(listed, (*row, "transmitters"), as_list(value_at(listed, (*row, "transmitters"))))
    return changed_document(listed, site, changes=changes, barriers=barriers)


def free_name(document: Document, key: str, like: str, also_taken: Iterable[str] = ()) -> str:
    """Return the first free name that counts on from ``like``.

    >>> document = {"antennas": [{"id": "A1"}, {"id": "A2"}, {"id": "Beta"}]}
    >>> free_name(document, "antennas", "A1"), free_name(document, "antennas", "Beta")
    ('A3', 'Beta 2')
    """
    lists = ("surfaces", "buildings") if KINDS[key].is_area else (key,)
    taken = {*also_taken, *(name for each in lists for name in names(document, each))}
    numbered = re.fullmatch(r"(.*?)(\d{1,9})", like)
    stem, start = (numbered[1], int(numbered[2])) if numbered else (f"{like} ", 2)
    return first_free((f"{stem}{number}" for number in itertools.count(start)), taken)


@dataclass(frozen=True)
class Rectangle:
    """Unturned, its width runs east and its depth north. ``rotation_deg`` turns it clockwise about its centre."""

    centre_m: Position
    width_m: float
    depth_m: float
    rotation_deg: float = 0.0

    @property
    def corners_m(self) -> list[Position]:
        """Anticlockwise, from the corner that is south-west when it is unturned.

        >>> Rectangle((10, 0), 4, 2).corners_m
        [(8.0, -1.0), (12.0, -1.0), (12.0, 1.0), (8.0, 1.0)]
        """
        angle = math.radians(self.rotation_deg)
        turn = complex(math.cos(angle), -math.sin(angle))
        signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        offsets = (turn * complex(x * self.width_m, y * self.depth_m) / 2 for x, y in signs)
        return [(self.centre_m[0] + offset.real, self.centre_m[1] + offset.imag) for offset in offsets]


def rectangle_of(corners_m: Sequence[Position]) -> Rectangle | None:
    """Return the rectangle that four corners make, or None if they make none. Its first side is its width."""
    if len(corners_m) != 4:
        return None
    a, b, c, d = (complex(*corner) for corner in corners_m)
    # A rectangle's diagonals share their middle and are equally long.
    if abs(a + c - b - d) > _SQUARE_TOLERANCE_M or abs(abs(c - a) - abs(d - b)) > _SQUARE_TOLERANCE_M:
        return None
    centre, width = (a + b + c + d) / 4, (b - a + c - d) / 2
    rotation_deg = -math.degrees(math.atan2(width.imag, width.real)) % 180
    return Rectangle((centre.real, centre.imag), abs(width), abs(d - a + c - b) / 2, rotation_deg)


def _copied(document: Document, row: KeyPath) -> tuple[Document, KeyPath]:
    key = str(row[0])
    name = free_name(document, key, name_of(document, row) or kind_of(row).noun.capitalize())
    entry = value_at(document, row) | {_name_key(row): name}
    if "transmitters" in entry:  # their ids must be unique too, so the copies take the default ones
        entry["transmitters"] = [with_value(each, ("id",), None) for each in as_list(entry["transmitters"])]
    return with_item(document, (key,), entry), (key, len(rows(document, key)))


def _name_key(row: KeyPath) -> str:
    return "id" if row[0] == "antennas" else "name"


def _put(document: Document, path: KeyPath, value: Any) -> Document:
    changed: Document = with_value(document, path, value)
    return changed

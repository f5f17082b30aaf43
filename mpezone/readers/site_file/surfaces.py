"""A site file's surfaces, and the places and barriers on them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import shapely
from shapely import LineString, MultiPolygon, Point, Polygon

from mpezone.errors import InputError
from mpezone.readers.limits import MAX_PLACES, MAX_SURFACES
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.values import shown, suggestion
from mpezone.site.model import GROUND, Barrier, Place, Position, Surface, inside_of
from mpezone.site.structures import PERSON_HEIGHT_M
from mpezone.units import FOOT_M

_ACCESS_POINT = re.compile(r"(door|hatch|ladder|\bgate|stair)(s|es|way|well|case)?(?![a-z])", re.I)
_EDGE_M = 0.5  # a door or a post may be drawn this far outside its surface
_LEAST_AREA_M2 = 1e-4
_SAME_LEVEL_M = 0.05


def read_surfaces(reading: Reading, site: Entry, positions: Positions, taken: dict[str, Where]) -> list[Surface]:
    """The listed surfaces. One that is refused keeps its name, so that what stands on it is not refused too."""
    surfaces = []
    for entry in reading.entries("surface", site, "surfaces", most=MAX_SURFACES, skip_files=True):
        outline = read_outline(reading, entry, positions)
        if (name := entry.get("name")) is None:
            continue
        claim_surface_name(reading, taken, name, entry.where.at("name"))
        access = entry.get("access", "public")
        surfaces.append(Surface(name, entry.get("height", 0.0), outline, access, entry.get("material")))
    return surfaces


def claim_surface_name(reading: Reading, taken: dict[str, Where], name: str, where: Where) -> None:
    """Refuse the name of the ground, of another surface or of a building."""
    if name.casefold() == GROUND.name.casefold():
        remedy = 'give this surface another name, or set "ground_access"'
        reading.refuse(where, f"the ground is always there, without an outline: {remedy}")
    reading.claim(taken, name, where, "surface name")


def ground_of(site: Entry) -> Surface:
    """The ground, with the site's access to it."""
    return replace(GROUND, access=site.get("ground_access", GROUND.access), material=site.get("ground_material"))


def read_places(reading: Reading, site: Entry, positions: Positions, surfaces: Sequence[Surface]) -> list[Place]:
    """Read the named spots. One may also name the inside of a building as its surface."""
    places, taken = [], dict[str, Where]()
    insides = [inside_of(each.building) for each in surfaces if each.building and each.building.feet_ranges_m]
    for entry in reading.entries("place", site, "places", most=MAX_PLACES):
        name, position = entry.get("name"), positions.of(entry)
        point = Point(position) if position else None
        if "surface" in entry.values:
            surface = _surface_under(reading, entry, point, [*surfaces, *insides])
        elif "height" in entry.values:
            surface = _surface_at_height(entry, point, surfaces, insides)
        else:
            surface = _surface_under(reading, entry, point, surfaces)
        if name and position:
            reading.claim(taken, name, entry.where.at("name"), "place name")
            is_access = entry.get("access_point", bool(_ACCESS_POINT.search(name)))
            places.append(Place(name, position, surface, is_access, entry.get("height"), entry.get("attenuation", 0.0)))
    return places


def _surface_at_height(
    place: Entry, point: Point | None, surfaces: Sequence[Surface], insides: Sequence[Surface]
) -> str:
    """Name the surface that a place with a height of its own is on or in, or else the ground.

    A place that states its own attenuation is not put inside a building, so that no loss counts twice.
    """
    feet_m = place.get("height")
    for surface in surfaces:
        is_level = abs(surface.height_m - feet_m) <= _SAME_LEVEL_M
        if is_level and surface.access != "none" and shapely.intersects(surface.outline, point):
            return surface.name
    if "attenuation" not in place.values:
        for inside in insides:
            building = inside.building
            assert building is not None
            if building.base_m <= feet_m <= building.height_m - PERSON_HEIGHT_M and building.outline.covers(point):
                return inside.name
    return GROUND.name


def read_barriers(reading: Reading, site: Entry, positions: Positions, surfaces: Sequence[Surface]) -> list[Barrier]:
    """The barriers that already stand."""
    barriers, taken = [], dict[str, Where]()
    for number, entry in enumerate(reading.entries("barrier", site, "barriers", most=MAX_PLACES), 1):
        name, given = entry.get("name", f"Barrier {number}"), entry.get("posts")
        posts = None if given is None else positions.line(given, entry.where.at("posts"), "posts", 2)
        surface = _surface_under(reading, entry, LineString(posts) if posts else None, surfaces)
        reading.claim(taken, name, entry.where.at("name"), "barrier name")
        barriers.append(Barrier(name, surface, tuple(posts or ()), entry.get("tier")))
    return barriers


def surface_named(name: str, surfaces: Sequence[Surface]) -> Surface:
    """The surface of that name, in any letter case."""
    exact = [surface for surface in surfaces if surface.name == name]
    if found := exact or [surface for surface in surfaces if surface.name.casefold() == name.casefold()]:
        return found[0]
    raise InputError(f"there is no surface {shown(name)}: {suggestion(name, [each.name for each in surfaces])}")


def _surface_under(
    reading: Reading, entry: Entry, shape: Point | LineString | None, surfaces: Sequence[Surface]
) -> str:
    owner = entry.where.owner[:1].upper() + entry.where.owner[1:]
    if (name := entry.get("surface")) is None:
        under = list(compress(surfaces, shapely.intersects([each.outline for each in surfaces], shape)))
        if not under:
            return GROUND.name
        highest = max(under, key=lambda each: each.height_m).name
        reading.note("assumption", f"{owner} names no surface, so it is taken to be on {highest}, the highest there.")
        return highest
    with reading.blaming(entry.where.at("surface")):
        surface = surface_named(name, surfaces)
        if shape and surface.outline and surface.outline.distance(shape) > _EDGE_M:
            reading.note("warning", f"{owner} lies outside the outline of {surface.name}: check its position.")
        name = surface.name
    return str(name)


def read_outline(reading: Reading, entry: Entry, positions: Positions) -> Polygon | MultiPolygon | None:
    """Return an entry's outline less its holes, or None if it is refused."""

    def ring(value: object, where: Where, subject: str) -> Polygon | None:
        corners = positions.line(value, where, subject, 3)
        return None if corners is None else _simple_polygon(reading, corners, where, subject)

    given = entry.get("outline")
    outer = None if given is None else ring(given, entry.where.at("outline"), "outline")
    shapely.prepare(outer)
    holes = []
    for number, (value, where) in enumerate(reading.items(entry, "holes", most=MAX_SURFACES), 1):
        if (hole := ring(value, where, f"hole {number}")) and outer:
            if not outer.covers(hole) and hole.intersection(outer).area < 0.99 * hole.area:
                reading.refuse(where, f"hole {number} is not inside the outline: move it, or reshape the outline")
            holes.append(hole)
    if outer is None or not holes:
        return outer
    outline = outer.difference(shapely.union_all(holes))
    if outline.area < _LEAST_AREA_M2:
        reading.refuse(entry.where.at("holes"), "the holes leave nothing of the surface: make them smaller")
        return None
    return outline


def _simple_polygon(reading: Reading, corners: list[Position], where: Where, subject: str) -> Polygon | None:
    polygon = Polygon(corners)
    if polygon.convex_hull.area < _LEAST_AREA_M2:
        reading.refuse(where, f"{subject} encloses no area: its corners lie on one line or at one point, so check them")
    elif (reason := shapely.is_valid_reason(polygon)) != "Valid Geometry":
        scale = FOOT_M if reading.style.units == "ft" else 1.0
        numbers = re.findall(r"-?\d[\d.]*(?:e[-+]?\d+)?", reason)
        spot = ", ".join(f"{round(float(number) / scale, 1) + 0:g}" for number in numbers)
        reading.refuse(where, f"{subject} crosses itself near [{spot}]: list the corners in order round the edge")
    else:
        return polygon
    return None

"""A site file's buildings and walls."""

from typing import Any

from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.readers.limits import MAX_SURFACES
from mpezone.readers.site_file.keys import LEVEL
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.surfaces import claim_surface_name, read_outline
from mpezone.site.structures import Building, Wall
from mpezone.site.terrain import Terrain


def read_buildings(
    reading: Reading, site: Entry, positions: Positions, taken: dict[str, Where], terrain: Terrain | None
) -> list[Building]:
    """Read the buildings that are drawn in the site file. ``taken`` holds the names of surfaces, and gains theirs."""
    buildings = []
    for entry in reading.entries("building", site, "buildings", most=MAX_SURFACES, skip_files=True):
        outline = read_outline(reading, entry, positions)
        if (name := entry.get("name")) is None:
            continue
        claim_surface_name(reading, taken, name, entry.where.at("name"))
        reading.claim(taken, f"{name} (inside)", entry.where.at("name"), "surface name")
        height_m, base_m = entry.get("height", 0.0), _base_m(entry, outline, terrain)
        floors_m = read_floors(reading, entry)
        if "height" in entry.values and entry.sound:
            _check_heights(reading, entry, base_m, height_m, floors_m)
        buildings.append(building_from(entry, name, outline or Polygon(), height_m, base_m, floors_m))
    return buildings


def _base_m(entry: Entry, footprint: BaseGeometry | None, terrain: Terrain | None) -> float:
    """Return an entry's base: as stated, or else the lowest ground under it."""
    if "base" in entry.values or terrain is None or footprint is None:
        return float(entry.get("base", 0.0))
    return terrain.range_in(footprint)[0]


def building_from(
    entry: Entry,
    name: str,
    outline: Polygon | MultiPolygon,
    height_m: float,
    base_m: float,
    floors_m: tuple[float, ...] | None,
) -> Building:
    """Return a building of that shape, with the entry's access, materials and losses."""
    return Building(
        name=name,
        outline=outline,
        height_m=height_m,
        base_m=base_m,
        access=entry.get("access", "public"),
        floors_m=floors_m,
        material=entry.get("material"),
        roof_material=entry.get("roof_material", entry.get("material")),
        wall_loss_db=entry.get("wall_loss", 0.0),
        roof_loss_db=entry.get("roof_loss", 0.0),
    )


def read_floors(reading: Reading, entry: Entry) -> tuple[float, ...] | None:
    """Return the heights [m] of a building's floors: None for ``any``, and empty for ``none``."""
    given: Any = entry.get("floors", "any")
    where = entry.where.at("floors")
    word = str(given).strip().lower()
    if word in ("any", "none"):
        return None if word == "any" else ()
    is_count = not isinstance(given, list | tuple) and word.isdecimal()
    if is_count or given in ([], ()):
        remedy = 'write "any", "none", or the height of each floor in brackets, such as [0, 3, 6]'
        reading.refuse(where, f"floors is not a count of storeys, and cannot be empty: {remedy}")
        return None
    heights_m = [reading.value(LEVEL, item, at, "floor") for item, at in reading.items(entry, "floors", most=500)]
    return tuple(sorted({height_m for height_m in heights_m if height_m is not None}))


def _check_heights(
    reading: Reading, entry: Entry, base_m: float, height_m: float, floors_m: tuple[float, ...] | None
) -> None:
    base, roof = reading.length(base_m), reading.length(height_m)
    if base_m >= height_m:
        where = entry.where.at("base" if "base" in entry.values else "height")
        remedy = "both count from the ground at the origin, so give the height of the roof, not that of the walls"
        reading.refuse(where, f"the base ({base}) is not below the roof ({roof}): {remedy}")
        return
    for floor_m in floors_m or ():
        if not base_m <= floor_m < height_m:
            remedy = f"give heights from its base ({base}) to below its roof ({roof}), counted like every other height"
            message = f"the floor at {reading.length(floor_m)} lies outside the building: {remedy}"
            reading.refuse(entry.where.at("floors"), message)


def read_walls(reading: Reading, site: Entry, positions: Positions, terrain: Terrain | None) -> list[Wall]:
    """Read the parapets and screens."""
    walls, taken = [], dict[str, Where]()
    for number, entry in enumerate(reading.entries("wall", site, "walls", most=MAX_SURFACES), 1):
        name, given = entry.get("name", f"Wall {number}"), entry.get("line")
        reading.claim(taken, name, entry.where.at("name"), "wall name")
        line_m = None if given is None else positions.line(given, entry.where.at("line"), "line", 2)
        if line_m is None or not entry.sound or "top" not in entry.values:
            continue
        base_m, top_m = _base_m(entry, LineString(line_m), terrain), entry.get("top")
        if base_m >= top_m:
            heights = f"the base ({reading.length(base_m)}) is not below the top ({reading.length(top_m)})"
            reading.refuse(entry.where.at("top"), f"{heights}: both count from the ground at the origin")
        corners_m = [corner for corner, before in zip(line_m, [None, *line_m], strict=False) if corner != before]
        walls.append(Wall(name, tuple(corners_m), base_m, top_m, entry.get("material")))
    return walls

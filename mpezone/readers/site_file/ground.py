"""A site file's terrain, and the antennas' heights above the ground."""

import math
from collections.abc import Sequence

from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources, file_entry
from mpezone.readers.site_file.surroundings import Surroundings
from mpezone.site.frame import Frame
from mpezone.site.model import Antenna
from mpezone.site.terrain import Terrain

_ROUNDING_M = 50.0  # the grid's edges are multiples of this, so that a small edit to the site reads the same grid
_SAME_GROUND_M = 0.5  # chosen: a smaller difference between two grounds is within a raster's accuracy


def read_site_terrain(
    reading: Reading, site: Entry, sources: Sources, frame: Frame, surroundings: Surroundings
) -> Terrain | None:
    """Read the site's raster of elevations, as far as its zones could reach."""
    from mpezone.readers.terrain import read_terrain

    entry = file_entry(reading, sources, "terrain", site.get("terrain"), site.where.at("terrain"))
    if not entry.sound:
        return None
    west, south, east, north = (edge_m / _ROUNDING_M for edge_m in surroundings.bounds_m())
    edges = math.floor(west) - 1, math.floor(south) - 1, math.ceil(east) + 1, math.ceil(north) + 1
    with reading.blaming(entry.where, "terrain"):
        terrain, notes = read_terrain(
            sources.read(entry.get("file")),
            entry.get("file"),
            (frame.latitude_deg, frame.longitude_deg),
            tuple(edge * _ROUNDING_M for edge in edges),
            crs=entry.get("crs"),
            height_unit=entry.get("height_unit"),
        )
        for note in notes:
            reading.keep(note)
        return terrain
    return None


def check_above_terrain(reading: Reading, terrain: Terrain, antennas: Sequence[tuple[Antenna, Where]]) -> None:
    """Refuse an antenna under the ground, and doubt a table's height where the ground is not level with the origin."""
    for antenna, where in antennas:
        (ground_m,) = terrain.height_at([antenna.position_m])
        ground = f"the ground there is at {reading.length(ground_m)}" if math.isfinite(ground_m) else ""
        if antenna.height_m < ground_m - _SAME_GROUND_M:
            remedy = "every height counts from the ground at the origin, so add the two"
            height = reading.length(antenna.height_m)
            reading.refuse(where.at("height"), f"a height of {height} is under the terrain, as {ground}: {remedy}")
        elif where.table and abs(ground_m) > _SAME_GROUND_M:
            cause = f"the table's height is taken from the ground at the origin, though {ground}"
            reading.doubt(f'{cause}. List the antenna under "antennas", with its height from the origin.', antenna.id)

"""Antennas that lie under a roof. Most often their height was measured from that roof, and its zones go missing."""

from collections.abc import Iterator, Sequence

from shapely import Point, STRtree

from mpezone.site.model import Antenna, Surface

_WALL_M = 1.0  # chosen: an antenna this near to an outline's edge may hang on the upper half of the wall


def covered_antennas(antennas: Sequence[Antenna], surfaces: Sequence[Surface]) -> Iterator[tuple[Antenna, Surface]]:
    """Yield each antenna that a surface covers, with the highest such surface."""
    outlines = STRtree([surface.outline for surface in surfaces])
    for antenna in antennas:
        point = Point(antenna.position_m)
        near = (surfaces[index] for index in sorted(outlines.query(point, "dwithin", _WALL_M).tolist()))
        above = [each for each in near if _covers(each, point, antenna.height_m)]
        if above:
            yield antenna, max(above, key=lambda each: each.height_m)


def _covers(surface: Surface, point: Point, height_m: float) -> bool:
    may_be_on_wall = surface.outline is not None and surface.outline.boundary.distance(point) <= _WALL_M
    return height_m < surface.height_m and not (may_be_on_wall and height_m >= surface.height_m / 2)

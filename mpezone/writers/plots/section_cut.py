"""A vertical section: its zones, and the ground, surfaces, buildings, walls and antennas that its plane meets."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.errors import Note
from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.site.structures import Building, Wall
from mpezone.standards.limit import Tier
from mpezone.writers.geometry import drawn_ground_m
from mpezone.writers.text.phrases import position_text

NEAR_PLANE_M = 1.0  # an antenna this close to the plane is drawn
POINT_VALUES = Note("assumption", "A section shows point values in its own plane only, with no body averaging.")

_LEAST_GROUND_M = 2.0  # on either side of the section's middle
_PROFILE_POINTS = 400
_WALL_THICKNESS_M = 0.2


@dataclass(frozen=True)
class Section:
    """A cut through a site. Its geometry is in metres: along the bearing from ``through_m``, and up."""

    site: Site
    through_m: Position
    bearing_deg: float
    zones: dict[Tier, MultiPolygon]
    site_notes: tuple[Note, ...] = ()

    @property
    def title(self) -> str:
        where = position_text(self.through_m, self.site.units)
        return f"Section through ({where}) {self.site.units} on bearing {self.bearing_deg % 360:g}°"

    @property
    def notes(self) -> tuple[Note, ...]:
        return (*self.site_notes, POINT_VALUES)

    @property
    def direction(self) -> FloatArray:
        """The unit vector along it, east and north."""
        angle = math.radians(self.bearing_deg)
        return np.array([math.sin(angle), math.cos(angle)])

    def antennas(self) -> list[tuple[Antenna, float]]:
        """Return the antennas in or near the plane, each with its distance along it."""
        east, north = self.direction
        offsets = [(antenna, np.subtract(antenna.position_m, self.through_m)) for antenna in self.site.antennas]
        return [(each, x * east + y * north) for each, (x, y) in offsets if abs(x * north - y * east) <= NEAR_PLANE_M]

    def levels(self) -> list[tuple[Surface, LineString]]:
        """Return each stretch of a surface that the plane cuts. The ground runs under all of them and the zones."""
        levels = [
            (surface, LineString([(start_m, surface.height_m), (end_m, surface.height_m)]))
            for surface in self.site.surfaces
            if surface.outline is not None
            for start_m, end_m in self._spans(surface.outline)
        ]
        shapes = [*self.zones.values(), *(line for _, line in levels), shapely.Point(0, 0).buffer(_LEAST_GROUND_M)]
        start_m, _, end_m, _ = shapely.total_bounds(shapes)
        return levels + [(each, self.ground(start_m, end_m)) for each in self.site.surfaces if each.outline is None]

    def ground(self, start_m: float, end_m: float) -> LineString:
        """Return the ground's profile between two distances along the plane."""
        along_m = np.linspace(start_m, end_m, 2 if self.site.terrain is None else _PROFILE_POINTS)
        heights_m = drawn_ground_m(self.site, self.through_m + along_m[:, None] * self.direction)
        return LineString(np.column_stack([along_m, heights_m]))

    def buildings(self) -> list[tuple[Building, Polygon]]:
        """Return each rectangle in which the plane cuts a building."""
        return [
            (building, shapely.box(start_m, building.base_m, end_m, building.height_m))
            for building in self.site.buildings
            for start_m, end_m in self._spans(building.outline)
        ]

    def walls(self) -> list[tuple[Wall, LineString]]:
        """Return an upright line wherever the plane crosses a wall."""
        return [
            (wall, LineString([(along_m, wall.base_m), (along_m, wall.top_m)]))
            for wall in self.site.walls
            for along_m in self._along(self._trace(LineString(wall.line_m)).intersection(LineString(wall.line_m)))
        ]

    def solids(self) -> list[tuple[str, Polygon]]:
        """Return the buildings and walls as named areas. A wall is given a nominal thickness."""
        walls = [(wall.name, line.buffer(_WALL_THICKNESS_M / 2, cap_style="flat")) for wall, line in self.walls()]
        return [(building.name, cut) for building, cut in self.buildings()] + walls

    def _trace(self, shape: BaseGeometry) -> LineString:
        """Return the plane as seen from above, long enough to pass a shape."""
        reach_m = 1 + np.hypot(*(shapely.get_coordinates(shape) - self.through_m).T).max()
        return LineString([self.through_m + sign * reach_m * self.direction for sign in (-1, 1)])

    def _along(self, shape: BaseGeometry) -> FloatArray:
        return np.asarray((shapely.get_coordinates(shape) - self.through_m) @ self.direction)

    def _spans(self, outline: BaseGeometry) -> list[tuple[float, float]]:
        # The buffer keeps a roof whose edge the plane runs along, as it does through an antenna on a parapet.
        parts = shapely.get_parts(self._trace(outline).intersection(outline.buffer(1e-6, join_style="mitre")))
        ends_m = [self._along(part) for part in parts if part.length > 1e-3]
        return [(float(each.min()), float(each.max())) for each in ends_m]

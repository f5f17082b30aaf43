"""A vertical section: its zones, and the surfaces and antennas that its plane meets."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, MultiPolygon

from mpezone.arrays import FloatArray
from mpezone.errors import Note
from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.standards.limit import Tier
from mpezone.writers.text.phrases import position_text

NEAR_PLANE_M = 1.0  # an antenna this close to the plane is drawn
POINT_VALUES = Note("assumption", "A section shows point values in its own plane only, with no body averaging.")


@dataclass(frozen=True)
class Section:
    """Geometry is in (metres along the bearing from ``through_m``, height)."""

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
        angle = math.radians(self.bearing_deg)
        return np.array([math.sin(angle), math.cos(angle)])

    def antennas(self) -> list[tuple[Antenna, float]]:
        """The antennas in or near the plane, each with its distance along it."""
        east, north = self.direction
        offsets = [(antenna, np.subtract(antenna.position_m, self.through_m)) for antenna in self.site.antennas]
        return [(each, x * east + y * north) for each, (x, y) in offsets if abs(x * north - y * east) <= NEAR_PLANE_M]

    def levels(self) -> list[tuple[Surface, LineString]]:
        """Each stretch of a surface that the plane cuts. The ground runs under all of them and under the zones."""
        cuts = [(surface, span) for surface in self.site.surfaces for span in self._spans(surface)]
        edges = [edge for zone in self.zones.values() if not zone.is_empty for edge in zone.bounds[::2]]
        edges += [-2.0, 2.0, *(edge for _, span in cuts for edge in span)]
        cuts += [(surface, (min(edges), max(edges))) for surface in self.site.surfaces if surface.outline is None]
        return [(surface, LineString([(along, surface.height_m) for along in span])) for surface, span in cuts]

    def _spans(self, surface: Surface) -> list[tuple[float, float]]:
        if surface.outline is None:
            return []
        reach_m = 1 + np.hypot(*(shapely.get_coordinates(surface.outline) - self.through_m).T).max()
        plane = LineString([self.through_m + sign * reach_m * self.direction for sign in (-1, 1)])
        # The buffer keeps a roof whose edge the plane runs along, as it does through an antenna on a parapet.
        parts = shapely.get_parts(plane.intersection(surface.outline.buffer(1e-6, join_style="mitre")))
        ends = [
            (shapely.get_coordinates(part) - self.through_m) @ self.direction for part in parts if part.length > 1e-3
        ]
        return [(float(along.min()), float(along.max())) for along in ends]

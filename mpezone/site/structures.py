"""What stands round the antennas: buildings and walls. Lengths are in metres, in the site's frame."""

from dataclasses import dataclass
from typing import Literal

from shapely import MultiPolygon, Polygon

Material = Literal["metal", "concrete", "brick", "glass", "wood", "soil"]
Access = Literal["public", "controlled", "none"]
Position = tuple[float, float]

PERSON_HEIGHT_M = 2.0  # cited: the top of the body average in IEEE C95.3 and OET Bulletin 65


@dataclass(frozen=True)
class Building:
    """An upright prism with a flat roof. People may stand on it and inside it.

    A material of None was not stated. It reflects as metal does, and the outputs say so.
    """

    name: str
    outline: Polygon | MultiPolygon
    height_m: float  # of its roof
    base_m: float = 0.0  # of its underside; on terrain, the lowest ground under it unless the user gives one
    access: Access = "public"  # to its roof
    floors_m: tuple[float, ...] | None = None  # where feet may be inside. None: at any level. Empty: nobody is inside.
    material: Material | None = None  # of its walls
    roof_material: Material | None = None
    wall_loss_db: float = 0.0
    roof_loss_db: float = 0.0

    @property
    def feet_ranges_m(self) -> tuple[tuple[float, float], ...]:
        """The lowest and highest place of the feet of a person inside, for each stretch of possible heights."""
        if self.floors_m is None:
            return ((self.base_m, max(self.base_m, self.height_m - PERSON_HEIGHT_M)),)
        return tuple((floor_m, floor_m) for floor_m in sorted(self.floors_m))


@dataclass(frozen=True)
class Wall:
    """A parapet or a screen. It reflects from both faces and is drawn, and it never shields."""

    name: str
    line_m: tuple[Position, ...]
    base_m: float
    top_m: float
    material: Material | None = None

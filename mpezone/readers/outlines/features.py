"""What every format of outlines is read into: features with tags and polygons."""

import math
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.errors import Note
from mpezone.readers.limits import MAX_NESTING

TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING} levels: export it again from a map program"


class Face(NamedTuple):
    """A polygon: its outer ring and then its holes, each (N, 3) x, y and z. A z that is not given is NaN."""

    rings: list[FloatArray]
    above_ground: bool = False  # z counts from the ground. Otherwise its datum is unknown, and is often the sea.
    extruded: bool = False  # it is the roof of a prism that reaches down to the ground


@dataclass
class Feature:
    """One record of a file. Tags have lower-case keys. Points and open lines give no face."""

    tags: dict[str, Any]
    faces: list[Face] = field(default_factory=list)
    number: int = 0  # its place in the file, from 1


@dataclass(frozen=True)
class FeatureSet:
    """A file's features. x and y are longitude and latitude, or for a drawing, metres from its own zero."""

    features: list[Feature]
    notes: tuple[Note, ...] = ()
    z_unit_m: float = 1.0  # the length of the unit of z, which is not 1 where the file's system is in feet
    drawing_unit_m: float | None = None  # of a drawing: the length of the unit in which it was drawn

    @property
    def is_drawing(self) -> bool:
        """Whether x and y are metres from a drawing's zero."""
        return self.drawing_unit_m is not None


def lower_keys(members: Any) -> dict[str, Any]:
    """Return a mapping with its keys stripped and in lower case."""
    return {key.strip().lower(): value for key, value in members.items()}


def plain_tag(key: str) -> str:
    """Return a tag's key in one spelling, since shapefiles and databases replace its punctuation.

    >>> plain_tag("Building:Levels"), plain_tag("height (ft)")
    ('building_levels', 'height_ft')
    """
    return re.sub(r"[\W_]+", "_", key.lower()).strip("_")


def ring_of(corners: Any) -> FloatArray:
    """Return (N, 3) coordinates from corners of two or more numbers each."""
    rows = []
    for x, y, *more in corners:
        has_z = more and more[0] not in (None, "")
        rows.append((float(x), float(y), float(more[0]) if has_z else math.nan))
    return np.array(rows).reshape(-1, 3)


def is_closed(ring: FloatArray) -> bool:
    """Return whether a line ends where it starts, in plan, and could enclose an area."""
    return len(ring) > 3 and bool((ring[0, :2] == ring[-1, :2]).all())

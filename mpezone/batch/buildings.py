"""A city's building outlines, and those that stand near one site."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from mpezone.batch.merging import Group
from mpezone.errors import Note
from mpezone.readers.files import read_file
from mpezone.readers.limits import MAX_FILE_BYTES
from mpezone.readers.outlines.roofs import Outline, outline_notes, read_outlines

MAX_CITY_CORNERS = 2_000_000  # in one file

_METRES_PER_DEGREE = 110_574.0  # of latitude, at its least
_RADII = 2.0  # a group's radius is a far-field bound, so the search goes well past it
_SPARE_M = 20.0


class Buildings:
    """The outlines of some files. With no file, there are none."""

    def __init__(self, paths: Sequence[Path] = ()) -> None:
        self.given = bool(paths)
        self.notes: list[Note] = []
        self._outlines: list[Outline] = []
        names = Counter[str]()
        for path in dict.fromkeys(paths):
            found = read_outlines(read_file(path), path.name, limit_bytes=MAX_FILE_BYTES, most_corners=MAX_CITY_CORNERS)
            self.notes += [*found.notes, *outline_notes(found.outlines, path.name, as_buildings=True)]
            for outline in found.outlines:
                names[outline.name] += 1
                repeat = names[outline.name]
                self._outlines.append(replace(outline, name=f"{outline.name} [{repeat}]") if repeat > 1 else outline)
        self._tree = shapely.STRtree([outline.geometry for outline in self._outlines])

    def near(self, group: Group) -> tuple[Outline, ...]:
        """Every outline that the group's zones could reach, in the order of the files."""
        boxes = []
        for source in group.sources if self._outlines else ():
            north = (source.spread_m + _RADII * group.radius_m + _SPARE_M) / _METRES_PER_DEGREE
            east = north / math.cos(math.radians(min(abs(source.latitude_deg) + north, 89.999)))
            for longitude in source.longitude_deg + np.array([-360, 0, 360]):  # outlines may run past ±180°
                west, south = longitude - east, source.latitude_deg - north
                boxes.append(shapely.box(west, south, west + 2 * east, south + 2 * north))
        return tuple(self._outlines[at] for at in np.unique(self._tree.query(boxes)[1])) if boxes else ()

"""A city's building outlines: those that stand near one site, and that site with them as its buildings."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from mpezone.batch.joining import valid_area
from mpezone.batch.reach import Source
from mpezone.errors import InputError, Note, Problem
from mpezone.readers.files import DiskFiles, read_file
from mpezone.readers.limits import MAX_FILE_BYTES
from mpezone.readers.outlines.roofs import Outline, outline_notes, read_outlines
from mpezone.readers.site_file.outline_files import is_same_roof
from mpezone.site.frame import Frame
from mpezone.site.model import Site, Surface, roof_of
from mpezone.site.structures import PERSON_HEIGHT_M, Building
from mpezone.units import format_length
from mpezone.words import joined
from mpezone.zones.site_zones import Zone

MAX_CITY_CORNERS = 2_000_000  # in one file

_METRES_PER_DEGREE = 110_574.0  # derived: of latitude on WGS 84, at its least
_HOW_JUDGED = Note(
    "assumption",
    "Each building from a file has a flat roof, which is public unless the file says not. People may be at any level "
    "inside it, and its walls and roof take nothing off the level.",
)


class FiledOutline(NamedTuple):
    """An outline in longitude and latitude, and the name of its file."""

    file: str
    outline: Outline


class Surrounded(NamedTuple):
    """A site with the buildings round it."""

    site: Site  # its notes say what was assumed about them
    without_height: list[str]  # the buildings that matter and state none


class Buildings:
    """The outlines of some files. With no file, there are none."""

    def __init__(self, paths: Sequence[Path] = ()) -> None:
        self.given = bool(paths)
        self.notes: list[Note] = []  # on each file as a whole
        self._filed: list[FiledOutline] = []
        names = Counter[str]()
        for path in dict.fromkeys(paths):
            data, beside = read_file(path), DiskFiles(path.parent)
            found = read_outlines(
                data, path.name, files=beside, limit_bytes=MAX_FILE_BYTES, most_corners=MAX_CITY_CORNERS
            )
            if found.is_drawing:
                cause = "is a drawing, which has no place on the map"
                raise InputError(Problem(f'{cause}: name it under "buildings" in its own site\'s file', path.name))
            self.notes += found.notes
            for outline in found.outlines:
                names[outline.name] += 1
                name = f"{outline.name} [{names[outline.name]}]" if names[outline.name] > 1 else outline.name
                self._filed.append(FiledOutline(path.name, replace(outline, name=name)))
        self._tree = shapely.STRtree([each.outline.geometry for each in self._filed])

    def near(self, sources: Sequence[Source], within_m: float) -> tuple[FiledOutline, ...]:
        """Return at least every outline within a distance of some sources, in the order of the files."""
        boxes = []
        for source in sources if self._filed else ():
            north = (source.spread_m + within_m) / _METRES_PER_DEGREE
            east = north / math.cos(math.radians(min(abs(source.latitude_deg) + north, 89.999)))
            for longitude in source.longitude_deg + np.array([-360, 0, 360]):  # outlines may run past ±180°
                west, south = longitude - east, source.latitude_deg - north
                boxes.append(shapely.box(west, south, west + 2 * east, south + 2 * north))
        return tuple(self._filed[at] for at in np.unique(self._tree.query(boxes)[1])) if boxes else ()


def with_buildings(
    site: Site, near: Sequence[FiledOutline], usual_height_m: float | None, envelope: Zone | None
) -> Surrounded:
    """Add buildings to a site, as a site file's ``buildings: [{file: ...}]`` does.

    Parameters
    ----------
    site, near
        The site, and the outlines near it. One that the site describes as a plain surface becomes a building under
        that surface, and one that it describes as a building stays as described.
    usual_height_m
        For the outlines that state no height. With None they are left out, and that is a doubt.
    envelope
        The public envelope. Only the buildings that it could meet are added. With None, all are.
    """
    surfaces, own_count = list(site.surfaces[:-1]), len(site.surfaces) - 1
    taken = {surface.name for surface in (*site.surfaces, *site.insides)}
    used, without_height = [], []
    for filed, shape in _in_frame(near, site):
        if shape.is_empty or (envelope and not shape.intersects(envelope.geometry)):
            continue
        outline = filed.outline
        lowest_m, highest_m = (0.0, 0.0) if site.terrain is None else site.terrain.range_in(shape)
        stated_m = None if outline.height_m is None else highest_m + outline.height_m
        same = next((at for at in range(own_count) if is_same_roof(shape, stated_m, surfaces[at])), None)
        if same is not None:
            surfaces[same] = _as_roof(surfaces[same], lowest_m)
            continue
        name = outline.name
        while name in taken or f"{name} (inside)" in taken:
            name += " (building)"
        if outline.height_m is None:
            without_height.append(name)
        height_m = usual_height_m if outline.height_m is None else outline.height_m
        if height_m is None or (envelope and highest_m + height_m + PERSON_HEIGHT_M < envelope.z_min_m):
            continue
        base_m = lowest_m + (outline.base_m if outline.base_m < height_m else 0.0)
        building = Building(name, shape, highest_m + height_m, base_m)
        surfaces.append(roof_of(replace(building, access="controlled") if outline.access == "controlled" else building))
        taken |= {name, f"{name} (inside)"}
        used.append(filed)

    notes = [_HOW_JUDGED] if used else []
    for file in dict.fromkeys(each.file for each in used):
        notes += outline_notes([each.outline for each in used if each.file == file], file, as_buildings=True)
    if without_height:
        notes.append(_height_note(without_height, usual_height_m))
    buildings = tuple(surface.building for surface in surfaces if surface.building)
    all_surfaces = (*surfaces, site.surfaces[-1])
    return Surrounded(
        replace(site, surfaces=all_surfaces, buildings=buildings, notes=(*site.notes, *notes)), without_height
    )


def _in_frame(near: Sequence[FiledOutline], site: Site) -> Iterator[tuple[FiledOutline, shapely.Geometry]]:
    frame = Frame(site.latitude_deg, site.longitude_deg)
    shapes = np.array([each.outline.geometry for each in near], object)
    return zip(near, valid_area(shapely.transform(shapes, frame.xy_from_lonlat)), strict=True)


def _as_roof(surface: Surface, ground_m: float) -> Surface:
    """Return a plain surface as the roof of a building that stands on the ground."""
    if surface.building is not None or surface.height_m <= ground_m:
        return surface
    assert surface.outline is not None
    building = Building(surface.name, surface.outline, surface.height_m, ground_m, surface.access)
    return roof_of(replace(building, roof_material=surface.material))


def _height_note(names: Sequence[str], usual_height_m: float | None) -> Note:
    if usual_height_m is None:
        remedy = "Give each a height, or all one with --building-height."
        text = f"These buildings have no height, and are not judged: {joined(names)}. {remedy}"
        return Note("warning", text, is_doubt=True)
    height = format_length(usual_height_m, rounding="nearest")
    return Note("assumption", f"These buildings have no height, taken as {height}: {joined(names)}.")

"""The surfaces and buildings that a site takes from files of outlines."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from mpezone import units
from mpezone.arrays import FloatArray
from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_CORNERS, MAX_EXTENT_M, MAX_OUTLINE_FILES, MAX_SURFACES
from mpezone.readers.outlines.features import Feature, FeatureSet
from mpezone.readers.outlines.formats import Request, read_features
from mpezone.readers.outlines.heights import HeightChoice
from mpezone.readers.outlines.roofs import (
    Outline,
    check_property,
    file_title,
    height_candidates,
    outline_notes,
    outlines_of,
)
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources, file_entry
from mpezone.readers.site_file.structures import building_from, read_floors
from mpezone.readers.site_file.surroundings import Surroundings
from mpezone.readers.site_file.values import listed, shown
from mpezone.site.frame import Frame
from mpezone.site.model import GROUND, Surface, inside_of, roof_of
from mpezone.site.terrain import Terrain

_SAME_BUILDING = 0.8  # chosen: the share of two outlines' joint area that both cover
_SAME_HEIGHT_M = 1.0  # chosen: how much higher a file may put the same roof
_DISTRICT_BUILDINGS = 200  # chosen: of a longer file of buildings, only those in reach are kept
_ON_ROOF_M = 3.0  # chosen: an antenna this near to a drawing's outline shows that the drawing is in its place

_ToFrame = Callable[[FloatArray], FloatArray]


def is_same_roof(shape: shapely.Geometry, height_m: float | None, surface: Surface) -> bool:
    """Return whether an outline is a roof that the site file already describes: in the same place, and no higher."""
    if height_m is not None and height_m > surface.height_m + _SAME_HEIGHT_M:
        return False
    return bool(shape.intersection(surface.outline).area >= _SAME_BUILDING * shape.union(surface.outline).area)


class OutlineReader:
    """Adds the outlines of files to the surfaces that a site file draws."""

    def __init__(
        self,
        reading: Reading,
        sources: Sources,
        positions: Positions,
        surroundings: Surroundings,
        terrain: Terrain | None,
    ) -> None:
        self._reading, self._sources, self._positions = reading, sources, positions
        self._surroundings, self._terrain = surroundings, terrain
        self._surfaces: list[Surface] = []
        self._taken = {GROUND.name.casefold()}

    def read(self, links: Sequence[tuple[Any, Where]], drawn: Sequence[Surface], frame: Frame) -> list[Surface]:
        """Return the drawn surfaces and then those of the files that some items name. A building gives its roof."""
        self._surfaces = list(drawn)
        self._taken |= {name.casefold() for each in drawn for name in (each.name, f"{each.name} (inside)")}
        if len(links) > MAX_OUTLINE_FILES:
            message = f"{len(links):,} files of outlines are more than the limit of {MAX_OUTLINE_FILES}: list fewer"
            self._reading.refuse(links[MAX_OUTLINE_FILES][1], message)
            return self._surfaces
        for value, where in links:
            as_buildings = where.key[0] == "buildings"
            section = "building_file" if as_buildings else "outlines"
            entry = file_entry(self._reading, self._sources, section, value, where)
            if entry.sound:
                with self._reading.blaming(where, str(where.key[0])):
                    self._add_file(entry, frame, len(drawn), as_buildings=as_buildings)
            if len(self._surfaces) > MAX_SURFACES:
                limit = f"the limit of {MAX_SURFACES:,} surfaces"
                self._reading.refuse(where, f"the site has more than {limit} within reach: export fewer")
                break
        return self._surfaces

    def _add_file(self, entry: Entry, frame: Frame, drawn: int, *, as_buildings: bool) -> None:
        """Add one file's outlines. The first ``drawn`` surfaces are the site file's own."""
        reading, name = self._reading, entry.get("file")
        unit_m = units.parse_length(1, bare_unit=entry.get("units")) if "units" in entry.values else None
        site_unit_m = units.parse_length(1, bare_unit=reading.style.units)
        request = Request(entry.get("layer"), entry.get("crs"), unit_m, site_unit_m)
        found = read_features(self._sources.read(name), name, self._sources, request)
        check_property(found, name, entry.get("height_property"))
        to_frame = _drawing_placement(entry, found.drawing_unit_m) if found.drawing_unit_m else frame.xy_from_lonlat
        found = self._in_reach(found, name, to_frame, as_buildings=as_buildings)
        choice = HeightChoice(entry.get("height_property"), entry.get("height_unit"))
        read = outlines_of(found, name, choice, unnamed=entry.get("name", "Building"))
        shapes = np.array([outline.geometry for outline in read.outlines], object)
        if not self._positions.count(int(shapely.get_num_coordinates(shapes).sum()), entry.where):
            return
        for note in read.notes:
            reading.keep(note)
        shapes = shapely.make_valid(shapely.transform(shapes, to_frame), method="structure", keep_collapsed=False)
        placed = [replace(outline, geometry=shape) for outline, shape in zip(read.outlines, shapes, strict=True)]
        outlines = self._within_site(placed, name, is_drawing=found.is_drawing)
        if found.is_drawing:
            self._note_placement(entry, outlines)
        outlines = self._without_drawn(outlines, entry, drawn, as_buildings=as_buildings)
        for note in outline_notes(outlines, name, as_buildings=as_buildings):
            reading.keep(note)
        self._check_heights(outlines, entry, found)
        if self._terrain is not None and outlines:
            reading.note("assumption", f"{file_title(name)}: heights count from the highest ground under each outline.")
        floors_m = read_floors(reading, entry)
        for outline in outlines:
            self._surfaces.append(self._surface(outline, entry, floors_m, as_buildings=as_buildings))

    def _in_reach(self, found: FeatureSet, name: str, to_frame: _ToFrame, *, as_buildings: bool) -> FeatureSet:
        """Of a district's features, keep those that a zone could reach or that lie under a marked spot."""
        features = [feature for feature in found.features if feature.faces]
        room = MAX_SURFACES - len(self._surfaces)
        corners = sum(len(ring) for each in features for face in each.faces for ring in face.rings)
        is_district = (
            len(features) > (min(room, _DISTRICT_BUILDINGS) if as_buildings else room) or corners > MAX_CORNERS
        )
        boxes = _boxes(features, to_frame) if is_district or self._terrain is not None else None
        if boxes is None:
            return found
        surroundings = self._surroundings
        distances_m = shapely.distance(boxes, surroundings.antennas)
        if not (distances_m <= MAX_EXTENT_M).any():
            raise _all_far(name, is_drawing=found.is_drawing)
        reach_m = surroundings.reach_m()
        if np.count_nonzero(distances_m <= reach_m) > room:
            reach_m = surroundings.reach_m(with_headroom=False)
        is_kept = ~(distances_m > reach_m)  # one with faulty corners is kept, to be refused
        is_kept[shapely.STRtree(boxes).query(shapely.points(surroundings.marked_m))[1]] = True
        if is_kept.all():
            return found
        beyond = f"{np.count_nonzero(~is_kept):,} of its {len(features):,} outlines are left out"
        distance = units.format_length(reach_m, self._reading.style.units, rounding="down")
        text = (
            f"{file_title(name)}: {beyond}. They lie over {distance} from every antenna, beyond the reach of any zone."
        )
        self._reading.note("assumption", text)
        return replace(found, features=[feature for feature, kept in zip(features, is_kept, strict=True) if kept])

    def _within_site(self, outlines: Sequence[Outline], name: str, *, is_drawing: bool) -> list[Outline]:
        far = {
            each.name
            for each in outlines
            if each.geometry.is_empty or max(map(abs, each.geometry.bounds)) > MAX_EXTENT_M
        }
        if far and len(far) == len(outlines):
            raise _all_far(name, is_drawing=is_drawing)
        if far:
            text = f"these outlines reach more than {MAX_EXTENT_M / 1000:g} km from the origin, and are left out"
            self._reading.note("warning", f"{file_title(name)}: {text}: {listed(sorted(far))}.")
        return [each for each in outlines if each.name not in far]

    def _note_placement(self, entry: Entry, outlines: Sequence[Outline]) -> None:
        if "origin" in entry.values:
            return
        up = "as stated" if "azimuth" in entry.values else "to the north"
        text = (
            f"{file_title(entry.get('file'))}: the drawing's zero is taken as the site's origin, with its y axis {up}."
        )
        if any(each.geometry.distance(self._surroundings.antennas) <= _ON_ROOF_M for each in outlines):
            self._reading.note("assumption", text)
        else:
            remedy = 'Give the drawing\'s coordinates of the site\'s origin beside "file", as in "origin: [0, 0]".'
            self._reading.doubt(f"{text} No antenna then stands on it. {remedy}")

    def _without_drawn(
        self, outlines: Sequence[Outline], entry: Entry, drawn: int, *, as_buildings: bool
    ) -> list[Outline]:
        """Leave out what the site file draws itself. A plain surface on a building becomes its roof."""
        tree = shapely.STRtree([surface.outline for surface in self._surfaces[:drawn]])
        kept, repeated, raised = [], [], []
        for outline in outlines:
            lowest_m, highest_m = self._ground_m(outline.geometry)
            height_m = None if outline.height_m is None else highest_m + outline.height_m
            near = sorted(tree.query(outline.geometry).tolist())
            index = next((at for at in near if is_same_roof(outline.geometry, height_m, self._surfaces[at])), None)
            if index is None:
                kept.append(outline)
                continue
            repeated.append(outline.name)
            own = self._surfaces[index]
            if (as_buildings or outline.is_building) and own.building is None and own.height_m > lowest_m:
                assert own.outline is not None
                floors_m = _floors_within(read_floors(self._reading, entry), highest_m, lowest_m, own.height_m)
                building = building_from(entry, own.name, own.outline, own.height_m, lowest_m, floors_m)
                self._surfaces[index] = roof_of(replace(building, access=own.access, roof_material=own.material))
                raised.append(own.name)
        if repeated:
            text = f"{file_title(entry.get('file'))}: the site's own surfaces take the place of {listed(repeated)}."
            more = f" As the file shows a building under {listed(raised)}, its inside is judged too." if raised else ""
            self._reading.note("assumption", text + more)
        return kept

    def _check_heights(self, outlines: Sequence[Outline], entry: Entry, found: FeatureSet) -> None:
        """Name the outlines that take the entry's height, or refuse them if it gives none."""
        without = [outline.name for outline in outlines if outline.height_m is None]
        if not without:
            return
        cause = f"{file_title(entry.get('file'))} has no height for {len(without):,} of {len(outlines):,} outlines"
        if "height" in entry.values:
            height = self._reading.length(entry.get("height"))
            self._reading.note("assumption", f"{cause}, taken as {height}: {listed(without)}.")
            return
        each = "draw each at its elevation" if found.is_drawing else 'give each a "height" or "building:levels" there'
        remedies = [
            f"{each}, or give all one with {{file: {entry.get('file')}, height: 12 m}}",
            height_candidates(found),
        ]
        self._reading.refuse(entry.where, f"{cause} ({listed(without, 5)}): {'; or '.join(filter(None, remedies))}")

    def _surface(
        self, outline: Outline, entry: Entry, floors_m: tuple[float, ...] | None, *, as_buildings: bool
    ) -> Surface:
        """Return an outline as a plain surface or as a building's roof, under a name that is still free."""
        name, number = outline.name, 1
        while name.casefold() in self._taken or f"{name} (inside)".casefold() in self._taken:
            number += 1
            name = f"{outline.name} ({number})"
        lowest_m, highest_m = self._ground_m(outline.geometry)
        roof_m = highest_m + (outline.height_m or entry.get("height", 0.0))
        self._taken.add(name.casefold())
        if not as_buildings and not (outline.is_building and roof_m > lowest_m):
            return Surface(name, roof_m, outline.geometry, entry.get("access", outline.access or "public"))
        base_m = lowest_m + (outline.base_m or entry.get("base", 0.0))
        if base_m >= roof_m and outline.base_m:  # the entry's height for all is too low for a raised part
            base_m = lowest_m
        if base_m >= roof_m and (outline.height_m or "height" in entry.values):
            heights = (
                f"the base ({self._reading.length(base_m)}) is not below the roof ({self._reading.length(roof_m)})"
            )
            self._reading.refuse(entry.where, f"building {shown(name)}: {heights}: check both")
        floors_m = _floors_within(floors_m, highest_m, base_m, roof_m)
        building = building_from(entry, name, outline.geometry, roof_m, base_m, floors_m)
        if outline.access and (as_buildings or "access" not in entry.values):
            building = replace(building, access="controlled" if outline.access == "controlled" else "public")
        if building.feet_ranges_m:
            self._taken.add(inside_of(building).name.casefold())
        return roof_of(building)

    def _ground_m(self, outline: Polygon | MultiPolygon) -> tuple[float, float]:
        return (0.0, 0.0) if self._terrain is None else self._terrain.range_in(outline)


def _floors_within(
    floors_m: tuple[float, ...] | None, ground_m: float, base_m: float, roof_m: float
) -> tuple[float, ...] | None:
    """Return those of a file's floors that one of its buildings has. With none of them, people are at any level."""
    if not floors_m:
        return floors_m
    return tuple(ground_m + each for each in floors_m if base_m <= ground_m + each < roof_m) or None


def _boxes(features: Sequence[Feature], to_frame: _ToFrame) -> Any:
    """Return a rectangle in the site's frame round each feature, or None if no corner can be placed."""
    corners = [np.concatenate([face.rings[0][:, :2] for face in feature.faces]) for feature in features]
    if not all(map(len, corners)):
        return None
    placed_m, starts = to_frame(np.concatenate(corners)), np.cumsum([0, *map(len, corners)])[:-1]
    if not np.isfinite(placed_m).any():
        return None
    return shapely.box(*np.minimum.reduceat(placed_m, starts).T, *np.maximum.reduceat(placed_m, starts).T)


def _drawing_placement(entry: Entry, unit_m: float) -> _ToFrame:
    """Return the shift and turn that take a drawing's metres to the site's frame."""
    origin_m = unit_m * np.array(entry.get("origin", (0.0, 0.0)))
    turn = math.radians(entry.get("azimuth", 0.0))
    axes = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])  # its x and y, as rows
    return lambda xy_m: (xy_m - origin_m) @ axes


def _all_far(name: str, *, is_drawing: bool) -> InputError:
    remedy = "check the origin, and that longitude is first"
    if is_drawing:
        remedy = 'give the drawing\'s "origin" and "units" beside "file", or its "crs" if it is on a map grid'
    return InputError(Problem(f"has every outline over {MAX_EXTENT_M / 1000:g} km from the origin: {remedy}", name))

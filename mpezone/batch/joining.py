"""Several sites as one, under the most cautious of their settings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from mpezone.arrays import FloatArray
from mpezone.batch.ground import common_ground
from mpezone.batch.members import Member
from mpezone.batch.merging import merged_name
from mpezone.errors import Note
from mpezone.readers.inventory.remarks import left_out_note
from mpezone.site.document import ReportDetails
from mpezone.site.frame import Frame
from mpezone.site.model import GROUND, Model, Position, Site, Surface, roof_of
from mpezone.site.structures import Building
from mpezone.standards.registry import STANDARDS
from mpezone.standards.table import Standard

_ONE_LEVEL = Note("assumption", "These sites are summed as one, and their ground is taken as one level.")
_ONE_TERRAIN = Note("assumption", "These sites are summed as one. Each stands on the terrain at its own origin.")
_SETTINGS_DIFFER = Note(
    "assumption",
    "Their settings differ, so every standard, model and kind of reflection holds, with the highest reflection "
    "factor, margin and averaging.",
)
_RISE_UNKNOWN = Note(
    "warning",
    "How high these sites stand above one another is a guess: their terrains differ, or do not reach them all. "
    'Give each the same "terrain" file.',
    is_doubt=True,
)


class Method(NamedTuple):
    """One way to compute a site. Where members ask for different ones, the zones hold those of each."""

    model: Model
    reflection: float | Literal["surfaces"]


def joined_site(members: Sequence[Member]) -> Site | None:
    """Return all that some members describe as one site, or None if none of them can be computed.

    Its notes are only those on the joining, so it does not change when a table's rows are numbered anew.
    """
    named = [(member.name, member.site) for member in members if member.site]
    if not named:
        return None
    ground = common_ground([site for _, site in named])
    sites, notes = [ground.host], []
    if len(named) > 1:
        frame = Frame(ground.host.latitude_deg, ground.host.longitude_deg)
        placed = zip(named, ground.rises_m, strict=True)
        sites = [_Move(site, name, frame, rise_m).site() for (name, site), rise_m in placed]
        notes.append(_ONE_TERRAIN if ground.terrain else _ONE_LEVEL)
    if len(set(map(_settings, sites))) > 1:
        notes.append(_SETTINGS_DIFFER)
    if not ground.is_known:
        notes.append(_RISE_UNKNOWN)
    standards = _named_standards(sites)

    def of_all(key: str) -> Any:
        return tuple(part for site in sites for part in getattr(site, key))

    return replace(
        ground.host,
        name=merged_name(members),
        antennas=of_all("antennas"),
        surfaces=(*(surface for site in sites for surface in site.surfaces[:-1]), _joined_ground(sites)),
        buildings=of_all("buildings"),
        walls=of_all("walls"),
        places=of_all("places"),
        barriers=of_all("barriers"),
        survey=of_all("survey"),
        terrain=ground.terrain,
        standards=tuple(standard.name for standard in standards),
        own_standards=tuple(standard for standard in standards if standard not in STANDARDS.values()),
        margin_db=max(site.margin_db for site in sites),
        averaging="peak" if any(site.averaging == "peak" for site in sites) else "body",
        notes=tuple(notes),
        digest="",
        report=ReportDetails(),
        roof_plan=None,
    )


def joined_methods(members: Sequence[Member]) -> tuple[Method, ...]:
    """Return each of the members' models, with their highest reflection factor, and with echoes if any asks for them.

    Neither a factor nor the echoes read higher everywhere, so both are computed.
    """
    sites = [member.site for member in members if member.site]
    factors = [site.reflection for site in sites if site.reflection != "surfaces"]
    reflections: list[float | Literal["surfaces"]] = [max(factors)] if factors else []
    if len(factors) < len(sites):
        reflections.append("surfaces")
    models = dict.fromkeys(site.model for site in sites)
    return tuple(Method(model, reflection) for model in models for reflection in reflections)


def member_notes(members: Sequence[Member]) -> list[Note]:
    """Return every member's notes, each under its member's name unless they all share it."""
    named = [(member.name, member.site) for member in members if member.site]
    counts = Counter(note for _, site in named for note in set(site.notes))
    notes = [
        note if counts[note] == len(named) else replace(note, text=f"{name}: {note.text}")
        for name, site in named
        for note in site.notes
        if not _is_met(note, name, members)
    ]
    return list(dict.fromkeys(notes))


def valid_area(shape: shapely.Geometry) -> shapely.Polygon | shapely.MultiPolygon:
    """Mend an area after a change of frame, in which a corner that touched an edge may cross it by a hair."""
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _is_met(note: Note, name: str, members: Sequence[Member]) -> bool:
    """Say whether this is an imported site's warning that it leaves out the very sites that it is now summed with."""
    others = (member.name for member in members if member.name != name)
    return note.kind == "warning" and note.text == left_out_note(others)


def _settings(site: Site) -> tuple[Any, ...]:
    return frozenset(map(site.standard, site.standards)), site.model, site.reflection, site.margin_db, site.averaging


def _named_standards(sites: Sequence[Site]) -> list[Standard]:
    """Return each standard of any site once. Users' own limits that share a name get a number."""
    by_name: dict[str, Standard] = {}
    for standard in dict.fromkeys(site.standard(name) for site in sites for name in site.standards):
        name, number = standard.name, 1
        while name in by_name:
            number += 1
            name = f"{standard.name} ({number})"
        by_name[name] = standard
        if name != standard.name:
            criteria = tuple(replace(criterion, standard=name) for criterion in standard.criteria)
            by_name[name] = replace(standard, name=name, title=name, criteria=criteria)
    return list(by_name.values())


def _joined_ground(sites: Sequence[Site]) -> Surface:
    """Return the ground that all sites agree on. Where they differ it is public, and reflects as metal does."""
    accesses, materials = ({getattr(site.surfaces[-1], key) for site in sites} for key in ("access", "material"))
    return replace(
        GROUND,
        access=accesses.pop() if len(accesses) == 1 else "public",
        material=materials.pop() if len(materials) == 1 else None,
    )


class _Move:
    """Puts a site into another frame, raised by ``rise_m``, with its name before the name of each part."""

    def __init__(self, site: Site, name: str, frame: Frame, rise_m: float) -> None:
        self._site, self._name, self._rise_m = site, name, rise_m
        self._own_frame, self._frame = Frame(site.latitude_deg, site.longitude_deg), frame

    def site(self) -> Site:
        """Return the moved site."""
        site, rise_m = self._site, self._rise_m
        buildings = {building.name: self._building(building) for building in site.buildings}
        antennas = [
            replace(
                antenna,
                id=self._called(antenna.id),
                position_m=position_m,
                height_m=antenna.height_m + rise_m,
                transmitters=tuple(replace(each, id=self._called(each.id)) for each in antenna.transmitters),
            )
            for antenna, position_m in zip(
                site.antennas, self._positions([antenna.position_m for antenna in site.antennas]), strict=True
            )
        ]
        surfaces = [
            roof_of(buildings[each.building.name])
            if each.building
            else replace(
                each, name=self._called(each.name), height_m=each.height_m + rise_m, outline=self._area(each.outline)
            )
            for each in site.surfaces[:-1]
        ]
        walls = [
            replace(
                wall,
                name=self._called(wall.name),
                line_m=self._positions(wall.line_m),
                base_m=wall.base_m + rise_m,
                top_m=wall.top_m + rise_m,
            )
            for wall in site.walls
        ]
        places = [
            replace(
                place,
                name=self._called(place.name),
                position_m=self._positions([place.position_m])[0],
                surface=self._surface_name(place.surface),
                height_m=None if place.height_m is None else place.height_m + rise_m,
            )
            for place in site.places
        ]
        barriers = [
            replace(
                barrier,
                name=self._called(barrier.name),
                surface=self._surface_name(barrier.surface),
                posts_m=self._positions(barrier.posts_m),
            )
            for barrier in site.barriers
        ]
        survey = [
            replace(
                spot,
                name=self._called(spot.name),
                position_m=spot.position_m and self._positions([spot.position_m])[0],
                surface=spot.surface and self._surface_name(spot.surface),
            )
            for spot in site.survey
        ]
        return replace(
            site,
            antennas=tuple(antennas),
            surfaces=(*surfaces, site.surfaces[-1]),
            buildings=tuple(buildings.values()),
            walls=tuple(walls),
            places=tuple(places),
            barriers=tuple(barriers),
            survey=tuple(survey),
        )

    def _building(self, building: Building) -> Building:
        floors_m = building.floors_m
        return replace(
            building,
            name=self._called(building.name),
            outline=self._area(building.outline),
            height_m=building.height_m + self._rise_m,
            base_m=building.base_m + self._rise_m,
            floors_m=floors_m and tuple(floor_m + self._rise_m for floor_m in floors_m),
        )

    def _called(self, own_name: str) -> str:
        return f"{self._name}: {own_name}"

    def _surface_name(self, own_name: str) -> str:
        return own_name if own_name == GROUND.name else self._called(own_name)

    def _moved_m(self, xy_m: FloatArray) -> FloatArray:
        return self._frame.xy_from_lonlat(self._own_frame.lonlat_from_xy(xy_m)).round(6)

    def _positions(self, positions_m: Sequence[Position]) -> tuple[Position, ...]:
        return tuple((x_m, y_m) for x_m, y_m in self._moved_m(np.array(positions_m)).tolist())

    def _area(self, outline: shapely.Geometry) -> shapely.Polygon | shapely.MultiPolygon:
        return valid_area(shapely.transform(outline, self._moved_m))

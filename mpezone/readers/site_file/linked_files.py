"""What a site file takes from other files: an inventory, outlines and a survey."""

import math
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import shapely

from mpezone import units
from mpezone.errors import InputError, Note
from mpezone.readers.files import plain_name
from mpezone.readers.limits import MAX_EXTENT_M, MAX_SURFACES
from mpezone.readers.site_file.antennas import check_band
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources, file_entry
from mpezone.readers.site_file.surfaces import surface_named
from mpezone.readers.site_file.values import listed, shown
from mpezone.site.frame import Frame
from mpezone.site.model import GROUND, Surface
from mpezone.site.survey import SurveySpot
from mpezone.standards.table import Standard

# The readers of these files are imported where they are used: most sites name none, and need not wait for them.

_MOST_OUTLINE_FILES = 100
_SAME_BUILDING = 0.8  # the share of two outlines' joint area that both cover


@dataclass(frozen=True)
class Inventory:
    """A table's antennas, written as in a site file, each with its row."""

    items: list[tuple[Any, Where]] = field(default_factory=list)
    origin: tuple[float, float] | None = None
    name: str | None = None
    refused: bool = False


def read_inventory(reading: Reading, site: Entry, sources: Sources) -> Inventory:
    """The antennas of the site's table, if it names one."""
    if "inventory" not in site.values:
        return Inventory()
    from mpezone.readers.inventory import inventory_antennas

    entry = file_entry(reading, sources, "inventory", site.get("inventory"), site.where.at("inventory"))
    if not entry.sound:
        return Inventory(refused=True)
    name, mapping = entry.get("file"), entry.get("mapping")
    if mapping:
        sources.refer(mapping, entry.where.at("mapping"))
    with reading.blaming(entry.where, "inventory"):
        table = inventory_antennas(
            sources.read(name),
            name,
            mapping=mapping,
            site=entry.get("site"),
            units=reading.style.units,
            files=sources,
        )
        for problem in table.problems:
            reading.add(replace(problem, file=problem.file or name, key=("inventory",)))
        for text in table.assumptions:
            reading.remark(text)
        places = [Where(table=name, rows=tuple(each.row for each in entries)) for entries in table.entries]
        items = list(zip(table.antennas, places, strict=True))
        return Inventory(items, table.origin, table.name, bool(table.problems))
    return Inventory(refused=True)


def imported_surfaces(
    reading: Reading, site: Entry, sources: Sources, positions: Positions, own: Sequence[Surface]
) -> list[Surface]:
    """The surfaces of the site's outline files, under names that ``own`` does not use."""
    surfaces: list[Surface] = []
    taken = {surface.name.casefold() for surface in (*own, GROUND)}
    for value, where in reading.items(site, "outlines", most=_MOST_OUTLINE_FILES):
        entry = file_entry(reading, sources, "outlines", value, where)
        if not entry.sound:
            continue
        with reading.blaming(where, "outlines"):
            for surface in _outline_surfaces(reading, entry, sources.read(entry.get("file")), positions, own):
                name, number = surface.name, 1
                while name.casefold() in taken:
                    name = f"{surface.name} ({(number := number + 1)})"
                taken.add(name.casefold())
                surfaces.append(replace(surface, name=name))
        if len(own) + len(surfaces) > MAX_SURFACES:
            reading.refuse(where, f"the site has more than the limit of {MAX_SURFACES:,} surfaces: export fewer")
            break
    return surfaces


def read_site_survey(
    reading: Reading,
    site: Entry,
    sources: Sources,
    frame: Frame | None,
    surfaces: Sequence[Surface],
    standards: tuple[Standard, ...],
) -> tuple[SurveySpot, ...]:
    """The spots of the site's survey, if it names one."""
    if "survey" not in site.values:
        return ()
    from mpezone.readers.survey.readings import read_survey

    entry = file_entry(reading, sources, "survey", site.get("survey"), site.where.at("survey"))
    if not entry.sound or frame is None:
        return ()
    spots, notes = [], list[Note]()
    with reading.blaming(entry.where, "survey"):
        for spot in read_survey(
            sources.read(entry.get("file")),
            entry.get("file"),
            correction=entry.get("correction", 1.0),
            band=entry.get("frequency"),
            units=reading.style.units,
            origin=(frame.latitude_deg, frame.longitude_deg),
            notes=notes,
        ):
            with reading.blaming(entry.where, f"survey spot {shown(spot.name)}"):
                spots.append(_checked_spot(spot, surfaces, standards))
    for note in notes:
        reading.keep(note)
    return tuple(spots)


def _checked_spot(spot: SurveySpot, surfaces: Sequence[Surface], standards: tuple[Standard, ...]) -> SurveySpot:
    if spot.band:
        check_band(standards, spot.band)
    if spot.position_m and math.hypot(*spot.position_m) > MAX_EXTENT_M:
        raise InputError(f"is far from the origin, over the limit of {MAX_EXTENT_M / 1000:g} km: check its position")
    return replace(spot, surface=surface_named(spot.surface, surfaces).name) if spot.surface else spot


def _outline_surfaces(
    reading: Reading, entry: Entry, data: bytes, positions: Positions, own: Sequence[Surface]
) -> list[Surface]:
    from mpezone.readers.outlines.roofs import read_outlines

    found, file = read_outlines(data, entry.get("file")), posixpath.basename(plain_name(entry.get("file")))
    shapes = [outline.geometry for outline in found.outlines]
    if not positions.frame or not positions.count(int(shapely.get_num_coordinates(shapes).sum()), entry.where):
        return []
    for note in found.notes:
        reading.keep(note)
    surfaces, far, repeated, without_height = [], [], [], []
    drawn = shapely.STRtree([surface.outline for surface in own])
    for outline, shape in zip(found.outlines, shapely.transform(shapes, positions.frame.xy_from_lonlat), strict=True):
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        if shape.is_empty or max(map(abs, shape.bounds)) > MAX_EXTENT_M:
            far.append(outline.name)
        elif any(is_same_roof(shape, outline.height_m, own[index]) for index in drawn.query(shape)):
            repeated.append(outline.name)
        else:
            without_height += [outline.name] * (outline.height_m is None)
            height_m = entry.get("height", 0.0) if outline.height_m is None else outline.height_m
            surfaces.append(Surface(outline.name, height_m, shape, entry.get("access", outline.access or "public")))
    beyond = f"more than {MAX_EXTENT_M / 1000:g} km from the origin"
    if len(far) == len(found.outlines):
        reading.refuse(
            entry.where, f"every outline in {file} lies {beyond}: check the origin, and that longitude is first"
        )
    elif far:
        reading.note("warning", f"{file}: these outlines reach {beyond}, and are left out: {listed(far)}.")
    if repeated:
        reading.note("assumption", f"{file}: the site's own surfaces take the place of {listed(repeated)}.")
    count = f"{len(without_height):,} of {len(found.outlines):,} outlines"
    if without_height and "height" not in entry.values:
        whole = f"{{file: {entry.get('file')}, height: 12 m}}"
        remedy = f'give each a "height" or "building:levels" there, or all one with {whole}'
        reading.refuse(entry.where, f"{file} has no height for {count} ({listed(without_height, 5)}): {remedy}")
    elif without_height:
        height = units.format_length(entry.get("height"), reading.style.units, rounding="nearest")
        reading.note("assumption", f"{file} has no height for {count}, taken as {height}: {listed(without_height)}.")
    return surfaces


def is_same_roof(shape: Any, height_m: float | None, surface: Surface) -> bool:
    """Whether an outline is a roof that the site file already describes: in the same place, and no higher."""
    if height_m is not None and height_m > surface.height_m + 1:
        return False
    return bool(shape.intersection(surface.outline).area >= _SAME_BUILDING * shape.union(surface.outline).area)

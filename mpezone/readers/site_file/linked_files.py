"""What a site file takes from other files: an inventory and a survey."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mpezone.errors import InputError, Note
from mpezone.readers.limits import MAX_EXTENT_M
from mpezone.readers.site_file.antennas import check_band
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.sources import Sources, file_entry
from mpezone.readers.site_file.surfaces import surface_named
from mpezone.readers.site_file.values import shown
from mpezone.site.frame import Frame
from mpezone.site.model import Surface
from mpezone.site.survey import SurveySpot
from mpezone.standards.table import Standard

# The readers of these files are imported where they are used: most sites name none, and need not wait for them.


@dataclass(frozen=True)
class Inventory:
    """A table's antennas, written as in a site file, each with its row."""

    items: list[tuple[Any, Where]] = field(default_factory=list)
    origin: tuple[float, float] | None = None
    name: str | None = None
    refused: bool = False


def read_inventory(reading: Reading, site: Entry, sources: Sources, origin: Frame | None) -> Inventory:
    """Return the antennas of the site's table, if it names one. ``origin`` is the site file's own."""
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
            nearby=sources.unrecorded,
            origin=(origin.latitude_deg, origin.longitude_deg) if origin else None,
        )
        for problem in table.problems:
            reading.add(replace(problem, file=problem.file or name, key=("inventory",)))
        for text in table.assumptions:
            reading.remark(text)
        places = [Where(table=name, rows=tuple(each.row for each in entries)) for entries in table.entries]
        items = list(zip(table.antennas, places, strict=True))
        return Inventory(items, table.origin, table.name, bool(table.problems))
    return Inventory(refused=True)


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
    for each in spot.parts or (spot,):
        if each.band:
            check_band(standards, each.band)
    if spot.position_m and math.hypot(*spot.position_m) > MAX_EXTENT_M:
        raise InputError(f"is far from the origin, over the limit of {MAX_EXTENT_M / 1000:g} km: check its position")
    return replace(spot, surface=surface_named(spot.surface, surfaces).name) if spot.surface else spot

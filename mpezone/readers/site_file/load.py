"""The site file: YAML or JSON to a Site."""

import os
from pathlib import Path
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.files import DiskFiles, Files, MemoryFiles, read_file
from mpezone.readers.limits import MAX_NESTING, MAX_SITE_FILE_BYTES, MAX_VALUES, check_size
from mpezone.readers.site_file.antennas import AntennaReader
from mpezone.readers.site_file.bundle import bundled
from mpezone.readers.site_file.ground import check_above_terrain, read_site_terrain
from mpezone.readers.site_file.keys import FORMAT, TEXT_KEYS, UNITS
from mpezone.readers.site_file.linked_files import Inventory, read_inventory, read_site_survey
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.presentation import read_report_details, read_roof_plan, read_tile_server
from mpezone.readers.site_file.reading import Entry, Reading, Where, names_file
from mpezone.readers.site_file.sources import Sources
from mpezone.readers.site_file.standards import note_scope, read_standards
from mpezone.readers.site_file.structures import read_buildings, read_walls
from mpezone.readers.site_file.surfaces import ground_of, read_barriers, read_places, read_surfaces
from mpezone.readers.site_file.surroundings import surroundings_of
from mpezone.readers.site_file.unlikely_values import note_unlikely_site
from mpezone.readers.site_file.values import TEXT, Style, decimal_marks, shown, texts_in
from mpezone.readers.site_file.yaml_document import Document, Lines, parse_yaml, plain_key
from mpezone.readers.text import decode
from mpezone.site.frame import Frame
from mpezone.site.model import Antenna, Site, Surface, roof_of
from mpezone.site.terrain import Terrain
from mpezone.standards.registry import STANDARDS
from mpezone.standards.table import Standard


def load_site(path: str | os.PathLike[str]) -> Site:
    """Read a site file and the files that it names. Raises InputError with every problem found."""
    data = read_file(path, limit_bytes=MAX_SITE_FILE_BYTES)
    return read_site(data, DiskFiles(Path(path).parent), name=os.fspath(path))


def read_site(data: bytes, files: Files, *, name: str = "site.yaml") -> Site:
    """Return the site in the bytes of a site file. Problems carry their lines. A site with no antenna is refused."""
    document = _parse(data, name)
    site = _build(document.data, Sources(files), name, document.lines, document.problems)
    if not site.transmitters:
        message = 'the site has no transmitter: list them under "antennas", or name an "inventory"'
        raise InputError(Problem(message, name, document.lines.of(("antennas",)), ("antennas",)))
    return site


def parse_document(data: bytes, name: str) -> dict[str, Any]:
    """Return a site file as plain data, with its keys in lower case. Only its syntax and its format are checked."""
    document = _parse(data, name)
    if document.problems:
        raise InputError(*document.problems)
    return dict(document.data)


def site_from_document(document: dict[str, Any], files: Files, *, name: str = "site.yaml") -> Site:
    """Return the site that plain data describes, which may have no antennas yet. Each Problem carries its ``key``."""
    _check_shape(document, name)
    _check_format(document, name, None)
    return _build(document, Sources(files), name)


def bundle_site(path: str | os.PathLike[str]) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Return a site file's document and every file that it names, with paths that stay inside the bundle."""
    name = os.fspath(path)
    document = parse_document(read_file(path, limit_bytes=MAX_SITE_FILE_BYTES), name)
    return bundle_document(document, DiskFiles(Path(path).parent), name=name)


def bundle_document(
    document: dict[str, Any], files: Files, *, name: str = "site.yaml"
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Bundle plain data as ``bundle_site`` does. A site with problems is bundled as it stands, to be mended later."""
    _check_shape(document, name)
    sources = Sources(files)
    try:
        digest = _build(document, sources, name).digest
    except InputError:
        return bundled(document, sources)
    document, contents = bundled(document, sources)
    if _build(document, Sources(MemoryFiles(contents)), name).digest != digest:  # a table's paths cannot be rewritten
        raise InputError(Problem("names different files of one name: move them beside it, under their own names", name))
    return document, contents


def _parse(data: bytes, name: str) -> Document:
    check_size(len(data), name, MAX_SITE_FILE_BYTES)
    document = parse_yaml(decode(data, name), name, text_keys=TEXT_KEYS)
    _check_format(document.data, name, document.lines)
    return document


def _check_shape(document: object, name: str) -> None:
    """Hold data made in code to the limits that the parser sets on files."""
    level, count = [document], 0
    for _ in range(MAX_NESTING + 2):
        holders = [each.values() if isinstance(each, dict) else each for each in level if _has_parts(each)]
        count += sum(map(len, holders))  # type: ignore[arg-type]
        if count > MAX_VALUES:
            raise InputError(Problem(f"holds more than the limit of {MAX_VALUES:,} values: split the site", name))
        level = [value for holder in holders for value in holder]  # type: ignore[attr-defined]
    if level:
        raise InputError(Problem(f"is nested deeper than the limit of {MAX_NESTING} levels: flatten it", name))


def _has_parts(value: object) -> bool:
    return isinstance(value, dict | list | tuple)


def _check_format(document: object, name: str, lines: Lines | None) -> None:
    """Refuse what is no site file. A newer one is refused for that alone: its other keys may mean something else."""
    if not isinstance(document, dict):
        cause = "is empty" if document is None else "is not a site file"
        raise InputError(Problem(f'{cause}: a site file has keys such as "origin:" and "antennas:"', name))
    given = document.get("format")
    if given is None or str(given).strip() in (f"{FORMAT}", f"{FORMAT}.0"):
        return
    message = f'format {shown(given)} is not known: write "format: {FORMAT}"'
    if str(given).replace(".", "", 1).isdecimal() and float(given) > FORMAT:
        message = f"format {given} is newer than this release reads (format {FORMAT}): upgrade mpezone"
    raise InputError(Problem(message, name, lines.of(("format",)) if lines else None, ("format",)))


def _build(
    document: dict[str, Any], sources: Sources, name: str, lines: Lines | None = None, known: tuple[Problem, ...] = ()
) -> Site:
    reading = _start(document, name, lines)
    for problem in known:
        reading.add(problem)
    site = reading.entry("site", document, Where())
    _read_remarks(reading, site)
    standards = read_standards(reading, site, sources)
    own_frame = _own_frame(reading, site)
    inventory = read_inventory(reading, site, sources, own_frame)
    frame = own_frame if "origin" in site.values else _frame_of_inventory(reading, site, inventory)
    positions = Positions(reading, frame)
    reader = AntennaReader(reading, sources, positions, standards, on_terrain="terrain" in site.given)
    antennas = reader.read(reading.items(site, "antennas") + inventory.items)
    terrain, surfaces = _terrain_and_surfaces(reading, site, sources, positions, antennas, standards)
    if terrain:
        check_above_terrain(reading, terrain, [(each, reader.antenna_ids[each.id]) for each in antennas])
    buildings = [surface.building for surface in surfaces if surface.building]
    walls = read_walls(reading, site, positions, terrain)
    places = read_places(reading, site, positions, surfaces)
    barriers = read_barriers(reading, site, positions, surfaces)
    survey = read_site_survey(reading, site, sources, frame, surfaces, standards)
    report = read_report_details(reading, site, sources)
    roof_plan = read_roof_plan(reading, site, sources, positions)
    tile_server = read_tile_server(reading, site)
    reading.stop_if_refused()
    assert frame is not None  # or the origin was refused
    note_unlikely_site(reading, site, antennas, surfaces)
    own_standards = tuple(standard for standard in standards if standard.name not in STANDARDS)
    note_scope(reading, own_standards, has_indoors=bool(places) or any(each.feet_ranges_m for each in buildings))
    settings = ("model", "reflection", "averaging", "units", "address", "contact", "date", "level_unit")
    return Site(
        name=site.get("name") or inventory.name or Path(name).stem,
        latitude_deg=frame.latitude_deg,
        longitude_deg=frame.longitude_deg,
        antennas=tuple(antennas),
        surfaces=tuple(surfaces),
        places=tuple(places),
        barriers=tuple(barriers),
        survey=survey,
        standards=tuple(standard.name for standard in standards),
        own_standards=own_standards,
        notes=reading.notes,
        digest=sources.digest(document),
        buildings=tuple(buildings),
        walls=tuple(walls),
        terrain=terrain,
        margin_db=site.get("margin", 0.0),
        report=report,
        roof_plan=roof_plan,
        tile_server=tile_server,
        **{key: site.values[key] for key in settings if key in site.values},
    )


def _terrain_and_surfaces(
    reading: Reading,
    site: Entry,
    sources: Sources,
    positions: Positions,
    antennas: list[Antenna],
    standards: tuple[Standard, ...],
) -> tuple[Terrain | None, list[Surface]]:
    """Read the terrain and the surfaces: the plain ones, the buildings' roofs, those of files, and last the ground.

    The antennas decide how much of a terrain and of a district's outlines is needed.
    """
    links = [item for key in ("buildings", "surfaces") for item in reading.items(site, key) if names_file(item[0])]
    links += reading.items(site, "outlines")
    frame, surroundings, terrain = positions.frame, None, None
    if frame and (links or "terrain" in site.values):
        surroundings = surroundings_of(reading, site, frame, antennas, standards)
        terrain = read_site_terrain(reading, site, sources, frame, surroundings) if "terrain" in site.values else None
    names: dict[str, Where] = {}
    surfaces = read_surfaces(reading, site, positions, names)
    surfaces += map(roof_of, read_buildings(reading, site, positions, names, terrain))
    if frame and surroundings and links:
        from mpezone.readers.site_file.outline_files import OutlineReader  # most sites need not wait for it to load

        surfaces = OutlineReader(reading, sources, positions, surroundings, terrain).read(links, surfaces, frame)
    return terrain, [*surfaces, ground_of(site)]


def _start(document: dict[str, Any], name: str, lines: Lines | None) -> Reading:
    """Start a pass. The file's style is read first, since every other value is read by it."""
    given = next((value for key, value in document.items() if plain_key(key) == "units"), None)
    units = Reading(name, lines, Style()).value(UNITS, given, Where(), "units") or "m"
    return Reading(name, lines, Style(units, decimal_marks(texts_in(document, TEXT_KEYS))))


def _read_remarks(reading: Reading, site: Entry) -> None:
    for key in ("assumptions", "incomplete"):
        for item, where in reading.items(site, key):
            text = reading.value(TEXT, item, where, key)
            if text and key == "assumptions":
                reading.remark(text)
            elif text:
                reading.refuse(where, f"the site is incomplete: {text.rstrip('.')}. Mend that, then remove this line")


def _own_frame(reading: Reading, site: Entry) -> Frame | None:
    if "origin" not in site.values:
        return None
    origin = reading.entry("lat_lon", site.get("origin"), Where(("origin",), "origin"))
    return Frame(origin.get("lat"), origin.get("lon")) if len(origin.values) == 2 else None


def _frame_of_inventory(reading: Reading, site: Entry, inventory: Inventory) -> Frame | None:
    if inventory.origin:
        if site.given & {"surfaces", "buildings", "walls", "places", "barriers", "antennas"}:
            lat, lon = inventory.origin
            reading.note("assumption", f"No origin is given, so x = y = 0 is the inventory's, {lat:.6f}, {lon:.6f}.")
        return Frame(*inventory.origin)
    if "origin" not in site.given and not inventory.refused:
        reading.refuse(site.where, 'origin is missing: add it, such as "origin: {lat: 40.7411, lon: -73.9897}"')
    return None

"""The sites of a batch as they are filed, read so that a bad one stops nothing."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.files import DiskFiles, read_file
from mpezone.readers.inventory.documents import ImportedSite, imported_site
from mpezone.readers.inventory.entries import Entry, Inventory, read_inventory
from mpezone.readers.inventory.mapping import Mapping
from mpezone.readers.inventory.sites import LatLon, check_lone_site, group_sites, middle
from mpezone.readers.limits import MAX_SITE_FILE_BYTES
from mpezone.readers.site_file.load import load_site, parse_document, site_from_document
from mpezone.site.model import Site
from mpezone.standards.registry import criteria

_SITE_FILES = (".yaml", ".yml", ".json")
_SITE_KEYS = {"format", "antennas", "inventory", "surfaces"}
_OTHER_KEYS = {"columns", "features", "crs", "$schema"}  # of mappings, outlines and the schema


@dataclass(frozen=True)
class Member:
    """One site file, or the rows under one site name. ``site`` holds as much of it as can be computed."""

    name: str
    source: str  # the file's name
    origin: LatLon | None
    site: Site | None
    problems: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()  # a table's rows


@dataclass(frozen=True)
class Settings:
    """What the command line says of every site. ``standards`` and ``model`` override a site file's."""

    mapping: Mapping | None = None
    standards: tuple[str, ...] = ()
    model: str | None = None
    units: str = "m"  # of a table's bare lengths

    @property
    def keys(self) -> dict[str, Any]:
        """The same as a site file's keys."""
        standard = self.standards[0] if len(self.standards) == 1 else list(self.standards)
        keys = {"units": self.units != "m" and self.units, "standard": standard, "model": self.model}
        return {key: value for key, value in keys.items() if value}


def read_members(inputs: Sequence[Path], settings: Settings, *, output: Path | None = None) -> list[Member]:
    """The sites in some folders, site files and tables. A table that cannot be read at all raises InputError."""
    members: list[Member] = []
    for path in {os.path.realpath(path): path for path in inputs}.values():
        if path.is_dir():
            found = [_from_site_file(file, path, settings) for file in _site_files(path, output)]
            if not any(found):
                remedy = "to screen tables, name them on the command line"
                raise InputError(Problem(f"holds no site file (.yaml, .yml or .json): {remedy}", str(path)))
            members += filter(None, found)
        elif path.suffix.lower() in _SITE_FILES:
            read_file(path)  # a name that is mistyped is no bad site
            member = _from_site_file(path, path.parent, settings)
            if member is None:
                raise InputError(Problem("is not a site file: name a site file, a folder or a table", str(path)))
            members.append(member)
        else:
            members += _from_table(path, settings)
    return list(_named_apart(members))


def read_table_file(path: Path, settings: Settings) -> Inventory:
    """An inventory on disk, whose pattern files lie beside it."""
    data, files = read_file(path), DiskFiles(path.parent)
    return read_inventory(
        data, path.name, mapping=settings.mapping, units=settings.units, files=files, check=check_lone_site
    )


def table_member(name: str, source: str, found: ImportedSite) -> Member:
    """The rows under one site name."""
    problems = tuple(found.document.get("incomplete", ()))
    return Member(name, source, middle(found.entries), found.site, problems, found.entries)


def _from_table(path: Path, settings: Settings) -> Iterator[Member]:
    inventory, files = read_table_file(path, settings), DiskFiles(path.parent)
    for name, entries in group_sites(inventory).items():
        yield table_member(name, path.name, imported_site(name, entries, inventory, files, settings=settings.keys))


def _named_apart(members: list[Member]) -> Iterator[Member]:
    """Namesakes get their file's name, and then a number."""
    names, taken = Counter(member.name for member in members), Counter[str]()
    for member in members:
        name = f"{member.name} ({member.source})" if names[member.name] > 1 else member.name
        taken[name] += 1
        yield replace(member, name=f"{name} ({taken[name]})" if taken[name] > 1 else name)


def _site_files(folder: Path, output: Path | None) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(Problem(f"cannot be listed ({error.strerror}): check its permissions", error.filename))

    for parent, folders, files in os.walk(folder, onerror=refuse):
        skipped = [name for name in folders if name.startswith((".", "__MACOSX"))]
        skipped += [name for name in folders if output and Path(parent, name).resolve() == output.resolve()]
        folders[:] = sorted(set(folders) - set(skipped))
        yield from (
            Path(parent, name) for name in sorted(files) if name.lower().endswith(_SITE_FILES) and name[0] != "."
        )


def _from_site_file(path: Path, folder: Path, settings: Settings) -> Member | None:
    """None for a mapping or an outline file that lies among the sites."""
    source = path.relative_to(folder).as_posix().encode(errors="replace").decode()
    try:
        site = _overridden(load_site(path), settings)
        return Member(site.name, source, (site.latitude_deg, site.longitude_deg), site)
    except InputError as error:
        problems = tuple(str(problem).replace(str(path), source) for problem in error.problems)
    try:
        document = parse_document(read_file(path, limit_bytes=MAX_SITE_FILE_BYTES), source)
    except InputError:
        return None if _is_geojson(path) else Member(Path(source).stem, source, None, None, problems)
    if not _SITE_KEYS & set(document) and _OTHER_KEYS & set(document):
        return None
    usable = _usable_part(document, path, source, settings)
    name = document.get("name")
    origin = (usable.latitude_deg, usable.longitude_deg) if usable else _origin(document)
    return Member(name if isinstance(name, str) and name else Path(source).stem, source, origin, usable, problems)


def _is_geojson(path: Path) -> bool:
    """Outlines may be past the limits of a site file."""
    try:
        return path.suffix.lower() == ".json" and b'"FeatureCollection"' in read_file(path)[:1000]
    except InputError:
        return False


def _usable_part(document: dict[str, Any], path: Path, source: str, settings: Settings) -> Site | None:
    """The site without its "incomplete" list, and without the antennas and transmitters that are refused."""
    document = {key: value for key, value in document.items() if key != "incomplete"}
    for _ in range(2):
        try:
            site = _overridden(site_from_document(document, DiskFiles(path.parent), name=source), settings)
            return site if site.transmitters else None
        except InputError as error:
            antennas = document.get("antennas")
            if not isinstance(antennas, list):
                break
            keys = [problem.key[1:] for problem in error.problems if problem.key[:1] == ("antennas",)]
            document["antennas"] = [kept for at, one in enumerate(antennas) if (kept := _without(one, at, keys))]
    return None


def _without(antenna: Any, index: int, faults: list[tuple[str | int, ...]]) -> Any:
    own = [key[1:] for key in faults if key[:1] == (index,)]
    if not own:
        return antenna
    if any(len(key) < 2 or key[0] != "transmitters" or not isinstance(key[1], int) for key in own):
        return None
    refused = {key[1] for key in own}
    return antenna | {"transmitters": [one for at, one in enumerate(antenna["transmitters"]) if at not in refused]}


def _origin(document: dict[str, Any]) -> LatLon | None:
    try:
        return parse_latitude(document["origin"]["lat"]), parse_longitude(document["origin"]["lon"])
    except (InputError, KeyError, TypeError):
        return None


def _overridden(site: Site, settings: Settings) -> Site:
    changes: dict[str, Any] = {"standards": settings.standards or site.standards, "model": settings.model or site.model}
    for standard in settings.standards:
        for transmitter in site.transmitters:
            criteria(standard, "uncontrolled")[0].limit(transmitter.band)  # raises outside the standard's table
    return replace(site, **changes)

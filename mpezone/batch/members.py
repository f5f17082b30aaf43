"""The sites of a batch as they are filed, read so that a bad one stops nothing."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from mpezone.batch.crashes import Crash
from mpezone.batch.scratch import ScratchList
from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.files import DiskFiles, Files, read_file
from mpezone.readers.inventory.cells.position import LatLon
from mpezone.readers.inventory.documents import ImportedSite, imported_site
from mpezone.readers.inventory.entries import Entry
from mpezone.readers.inventory.grouping import group_sites, middle
from mpezone.readers.inventory.mapping import Mapping
from mpezone.readers.inventory.reading import Inventory, read_inventory
from mpezone.readers.inventory.sites import check_lone_site
from mpezone.readers.limits import MAX_SITE_FILE_BYTES
from mpezone.readers.site_file.load import load_site, parse_document, site_from_document
from mpezone.site.model import Site
from mpezone.standards.registry import criteria

_SITE_FILES = (".yaml", ".yml", ".json")
_SITE_KEYS = {"format", "antennas", "inventory", "surfaces"}
# Of mappings, outlines, the schema and the user's own limits.
_OTHER_KEYS = {"columns", "features", "crs", "$schema", "uncontrolled", "controlled"}


class FiledRow(NamedTuple):
    """A row of a table, and why it cannot be summed, if it cannot."""

    sheet: str | None
    number: int
    faults: tuple[str, ...]


@dataclass(frozen=True)
class Member:
    """One site file, or the rows under one site name. ``site`` holds as much of it as can be computed."""

    name: str
    source: str  # the file's name
    origin: LatLon | None
    site: Site | None
    problems: tuple[str, ...] = ()
    rows: tuple[FiledRow, ...] = ()  # of a table
    operators: tuple[str, ...] = ()  # of those rows
    left_out_at: tuple[LatLon, ...] = ()  # where rows that cannot be summed say that something transmits
    crash: Crash | None = None  # while it was read


@dataclass(frozen=True)
class Settings:
    """What the command line says of every site. ``standards`` and ``model`` override a site file's."""

    mapping: Mapping | None = None
    standards: tuple[str, ...] = ()
    model: str | None = None
    units: str = "m"  # of a table's bare lengths
    pattern_files: Files | None = None  # all that a table may name. None: the files on disk, from the table's folder

    @property
    def keys(self) -> dict[str, Any]:
        """The settings, as the keys of a site file."""
        standard = self.standards[0] if len(self.standards) == 1 else list(self.standards)
        keys = {"units": self.units != "m" and self.units, "standard": standard, "model": self.model}
        return {key: value for key, value in keys.items() if value}


class Members:
    """Every member of a batch, kept on disk. Namesakes get their file's name, and then a number."""

    def __init__(self, members: Iterable[Member]) -> None:
        self._stored = ScratchList[Member]()
        filed = []
        for member in members:
            self._stored.append(member)
            filed.append((member.name, member.source))
        self._names = list(_distinct_names(filed))

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, index: int) -> Member:
        return replace(self._stored[index], name=self._names[index])

    def __iter__(self) -> Iterator[Member]:
        return map(self.__getitem__, range(len(self)))


def read_members(inputs: Sequence[Path], settings: Settings, *, output: Path | None = None) -> Members:
    """Read the sites in some folders, site files and tables, one at a time.

    Parameters
    ----------
    inputs, settings
        What to read, and how.
    output
        The folder of the results, which is not searched for sites.

    Raises
    ------
    InputError
        If an input as a whole cannot be read. A bad site among others becomes a member with ``problems``.
    """
    paths = {os.path.realpath(path): path for path in inputs}.values()
    return Members(member for path in paths for member in _from_input(path, settings, output))


def read_table_file(path: Path, settings: Settings) -> Inventory:
    """Read an inventory on disk."""
    files = _pattern_files(path, settings)
    return read_inventory(
        path, path.name, mapping=settings.mapping, units=settings.units, files=files, check=check_lone_site
    )


def table_member(name: str, source: str, found: ImportedSite) -> Member:
    """Return the rows under one site name as a member."""
    problems = tuple(found.document.get("incomplete", ()))
    return replace(_rows_only(name, source, found.entries), site=found.site, problems=problems)


def _rows_only(name: str, source: str, entries: Sequence[Entry]) -> Member:
    spots = (entry.position.lat_lon for entry in entries if entry.faults and entry.position)
    return Member(
        name,
        source,
        middle(entries),
        site=None,
        rows=tuple(FiledRow(entry.sheet, entry.row, entry.faults) for entry in entries),
        operators=tuple(dict.fromkeys(entry.operator for entry in entries if entry.operator)),
        left_out_at=tuple(dict.fromkeys(filter(None, spots))),
    )


def _crashed(member: Member, error: Exception) -> Member:
    crash = Crash.of(error)
    return replace(member, problems=(crash.message,), crash=crash)


def _pattern_files(table: Path, settings: Settings) -> Files:
    return settings.pattern_files or DiskFiles(table.parent)


def _from_input(path: Path, settings: Settings, output: Path | None) -> Iterator[Member]:
    if path.is_dir():
        yield from _from_folder(path, settings, output)
    elif path.suffix.lower() in _SITE_FILES:
        read_file(path)  # a mistyped name stops the batch: it is not one bad site
        member = _from_site_file(path, path.parent, settings)
        if member is None:
            raise InputError(Problem("is not a site file: name a site file, a folder or a table", str(path)))
        yield member
    else:
        yield from _from_table(path, settings)


def _from_folder(folder: Path, settings: Settings, output: Path | None) -> Iterator[Member]:
    members = filter(None, (_from_site_file(file, folder, settings) for file in _site_files(folder, output)))
    first = next(members, None)
    if first is None:
        remedy = "to screen tables, name them on the command line"
        raise InputError(Problem(f"holds no site file (.yaml, .yml or .json): {remedy}", str(folder)))
    yield first
    yield from members


def _from_table(path: Path, settings: Settings) -> Iterator[Member]:
    inventory, files = read_table_file(path, settings), _pattern_files(path, settings)
    for name, entries in group_sites(inventory).items():
        try:
            found = imported_site(name, entries, inventory, files, settings=settings.keys)
        except InputError:
            raise
        except Exception as error:
            yield _crashed(_rows_only(name, path.name, entries), error)
        else:
            yield table_member(name, path.name, found)


def _distinct_names(filed: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Yield a name of its own for each pair of a site's name and its file's."""
    counts, taken = Counter(name for name, _ in filed), set[str]()
    for name, source in filed:
        stem = f"{name} ({source})" if counts[name] > 1 else name
        distinct, number = stem, 1
        while distinct in taken:
            number += 1
            distinct = f"{stem} ({number})"
        taken.add(distinct)
        yield distinct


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
    """Read a site file. Return None for a mapping, limits or outlines that lie among the sites."""
    source = path.relative_to(folder).as_posix().encode(errors="replace").decode()
    try:
        site = _overridden(load_site(path), settings)
        return Member(site.name, source, (site.latitude_deg, site.longitude_deg), site)
    except InputError as error:
        problems = tuple(str(problem).replace(str(path), source) for problem in error.problems)
    except Exception as error:
        return _crashed(Member(Path(source).stem, source, None, None), error)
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
    """Tell outlines by their start, since they may be too large to parse as a site file."""
    try:
        return path.suffix.lower() == ".json" and b'"FeatureCollection"' in read_file(path)[:1000]
    except InputError:
        return False


def _usable_part(document: dict[str, Any], path: Path, source: str, settings: Settings) -> Site | None:
    """Return the site without its "incomplete" list, and without the antennas and transmitters that are refused."""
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
    """Return an antenna without its refused transmitters, or None if a fault is the antenna's own."""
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
    """Return a site under the command line's standards and model."""
    changes: dict[str, Any] = {"standards": settings.standards or site.standards, "model": settings.model or site.model}
    for standard in settings.standards:
        for transmitter in site.transmitters:
            criteria(standard, "uncontrolled")[0].limit(transmitter.band)  # raises outside the standard's table
    return replace(site, **changes)

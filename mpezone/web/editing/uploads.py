"""Uploaded files to a draft, and a draft to the zip that saves it."""

import contextlib
import posixpath
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.files import MemoryFiles, plain_name, read_file, unzip
from mpezone.readers.inventory import inventory_antennas
from mpezone.readers.inventory.entries import read_inventory
from mpezone.readers.inventory.mapping import read_mapping, shipped_mappings
from mpezone.readers.limits import MAX_UNPACKED_BYTES, check_size
from mpezone.readers.outlines.roofs import read_outlines
from mpezone.readers.patterns import read_patterns
from mpezone.readers.site_file.load import bundle_document, bundle_site, parse_document
from mpezone.readers.survey.readings import read_survey
from mpezone.web.editing import roof_plan
from mpezone.web.editing.document import Document, lat_lon, units_of, with_item
from mpezone.web.editing.draft import SITE_FILE, Draft
from mpezone.web.editing.inventory import inventory_link, without_antennas
from mpezone.writers.archive import zip_bytes
from mpezone.writers.maps.scene import site_bounds
from mpezone.writers.site_file import site_yaml

Uploads = Iterable[tuple[str, bytes]]

_DOCUMENTS = (".yaml", ".yml", ".json")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_OUTLINES = (".geojson", ".kml", ".kmz")
_PICTURES = (".png", ".jpg", ".jpeg", ".webp")


def draft_from_path(path: Path) -> Draft:
    """A site on this machine's disk. Only for paths that whoever started the app chose."""
    if _ends(path.name, (".zip",)):
        return opened([(path.name, read_file(path))])[0]
    document, files = bundle_site(path)
    return Draft(_named(document, path.name), files)


def read_coordinates(text: str) -> dict[str, float]:
    """An origin from a latitude and longitude on one line, as maps give them for an address.

    >>> read_coordinates("40.7411, -73.9897")
    {'lat': 40.7411, 'lon': -73.9897}
    """
    text = text.strip(" ()")
    for between in (r"\s*;\s*", r",\s+", r",", r"(?<=[NSns])\s+", r"\s+(?=[EWew])", r"\s+"):
        if len(parts := re.split(between, text)) == 2 and not (between == "," and "." not in text and "°" not in text):
            return {"lat": round(parse_latitude(parts[0]), 8), "lon": round(parse_longitude(parts[1]), 8)}
    raise InputError("Give the latitude, then the longitude, such as 40.7411, -73.9897")


def opened(uploads: Uploads, given: Document | None = None) -> tuple[Draft, list[str]]:
    """A new draft, and what to tell the user of its files. ``given`` holds the name and origin that were typed."""
    files, packed = _unpacked(uploads)
    found = [name for name, data in files.items() if _is_site_file(name, data)]
    if len(found) > 1:
        raise InputError(f"There are {len(found)} site files here ({', '.join(found[:5])}): open one at a time.")
    if not found:
        draft, remarks = _with_files(Draft({"format": 1, **(given or {})}), files, packed)
        if not draft.source.keys() & {"origin", "inventory"}:
            raise InputError("None of these files says where the site is: start with New, and give its coordinates.")
        return replace(draft, source=_named(draft.source, "New site")), remarks
    (name,) = found
    document = _named(parse_document(files.pop(name), name), name)
    if folder := posixpath.dirname(name):  # paths count from the site file
        packed = {each.removeprefix(f"{folder}/") for each in packed}
        files = {each.removeprefix(f"{folder}/"): data for each, data in files.items()}
    return _with_files(Draft(document), files, packed, spare=name in packed or bool(folder))


def added(draft: Draft, uploads: Uploads, *, replace_antennas: bool = False) -> tuple[Draft, list[str]]:
    """The draft with more files, and what to tell the user of them."""
    files, packed = _unpacked(uploads)
    for name, data in files.items():
        if _is_site_file(name, data):
            raise InputError(Problem("is a whole site: use Open for it", name))
    held = MemoryFiles(draft.files)
    files = {held.locate(name) or name: data for name, data in files.items()}  # a new version takes the old one's place
    if replace_antennas and held.locate(str(inventory_link(draft.source).get("file"))) in files:
        draft = replace(draft, source=without_antennas(draft.document))
    renewed = sorted(_named_files(draft, files))
    draft, remarks = _with_files(draft, files, packed, replace_antennas=replace_antennas)
    return draft, [f"Taken in place of the earlier version: {_some(renewed)}."] * bool(renewed) + remarks


def saved_zip(draft: Draft) -> bytes:
    """The site file and every file that it names, for the app or the command line."""
    document, files = bundle_document(draft.effective, MemoryFiles(draft.files))
    return zip_bytes({SITE_FILE: site_yaml(document), **files, **(draft.plan.saved() if draft.plan else {})})


def pattern_files(draft: Draft) -> list[str]:
    """The draft's files that hold antenna patterns."""
    return sorted(name for name, data in draft.files.items() if _is_pattern(name, data))


def _named(document: Document, file_name: str) -> Document:
    name = {} if "inventory" in document else {"name": posixpath.splitext(posixpath.basename(file_name))[0]}
    return {"format": 1, **name, **document}


def _unpacked(uploads: Uploads) -> tuple[dict[str, bytes], set[str]]:
    """Every file by its name, and the names of those that came in a zip."""
    files, packed = dict[str, bytes](), set[str]()
    for name, data in uploads:
        members = {posixpath.basename(plain_name(name)): data}
        if _ends(name, (".zip",)):
            packed.update(members := unzip(data, name))
        for member, content in members.items():
            if files.setdefault(member, content) != content:
                raise InputError(Problem("is given twice, with different contents: remove one", member))
        check_size(sum(map(len, files.values())), "The upload", MAX_UNPACKED_BYTES)
    return files, packed


def _with_files(
    draft: Draft, files: dict[str, bytes], packed: set[str], *, replace_antennas: bool = False, spare: bool = False
) -> tuple[Draft, list[str]]:
    """Give each file its part. With ``spare``, a packed file that the site does not name has none."""
    if roof_plan.POINTS_FILE in files and roof_plan.PICTURE_FILE in files:
        saved = (files.pop(name) for name in (roof_plan.PICTURE_FILE, roof_plan.POINTS_FILE))
        draft = replace(draft, plan=roof_plan.restored(*saved))
    draft = replace(draft, files={**draft.files, **files})
    check_size(sum(map(len, draft.files.values())), "The site with all its files", MAX_UNPACKED_BYTES)
    named = _named_files(draft, files)
    patterns = [name for name, data in files.items() if _is_pattern(name, data)]
    mappings = [name for name, data in files.items() if name not in named and _is_mapping(name, data)]
    remarks, problems, unused = list[str](), list[Problem](), list[str]()
    # Tables first: they may give the origin, which the others need.
    for name in sorted(files.keys() - {*named, *patterns, *mappings}, key=lambda n: (not _ends(n, _TABLES), n)):
        if name in packed and (spare or not _ends(name, _TABLES + _OUTLINES + _DOCUMENTS)):
            unused.append(name)
            continue
        try:
            draft, part = _with_file(draft, name, mappings, replace_antennas and not remarks)
            remarks.append(f"{name}: {part}.")
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    if patterns and (idle := sorted(set(patterns) - _named_files(draft, files))):
        remarks.append(f"No antenna uses {_some(idle)} yet: choose it in the Pattern column, under Antennas.")
    if unused:
        remarks.append(f"Not used, since the site does not name them: {_some(unused)}.")
    return draft, remarks


def _with_file(draft: Draft, name: str, mappings: list[str], replace_antennas: bool) -> tuple[Draft, str]:
    data = draft.files[name]
    if _ends(name, _PICTURES):
        west, south, east, north = site_bounds(draft.site or draft.sketch, ())
        plan = roof_plan.read_plan(data, name, ((west + east) / 2, (south + north) / 2), east - west)
        files = {each: content for each, content in draft.files.items() if each != name}
        return replace(draft, plan=plan, files=files), "laid under the map as a roof plan; now choose Align plan"
    if _ends(name, (*_OUTLINES, ".json")):
        outlines = read_outlines(data, name).outlines
        document = with_item(draft.document, ("outlines",), {"file": name})
        if not document.keys() & {"origin", "inventory"}:
            middle = outlines[len(outlines) // 2].geometry.centroid
            document["origin"] = {"lat": round(middle.y, 7), "lon": round((middle.x + 180) % 360 - 180, 7)}
        return draft.edited(document), f"{len(outlines):,} building outline{'s' * (len(outlines) != 1)}"
    if _ends(name, (".yaml", ".yml")):
        parse_document(data, name)
        raise InputError(Problem('is not a site file: it has none of "origin", "antennas" and "inventory"', name))
    try:
        link = _inventory(draft, name, mappings)
    except InputError as refusal:
        with contextlib.suppress(InputError):
            read_survey(data, name, units=units_of(draft.document), origin=lat_lon(draft.document.get("origin")))
            return draft.with_value(("survey",), name), "read as a survey"
        if not _ends(name, _TABLES):
            read_patterns(data, name)  # raises with the reason
        raise refusal from None
    if replace_antennas:
        source = without_antennas(draft.document) | {"inventory": link}
        return replace(draft, source=source), "its antennas replace the earlier ones"
    if "inventory" in draft.document:
        earlier = inventory_link(draft.document).get("file")
        raise InputError(
            Problem(f"cannot be added while {earlier} has faults: mend that, or replace the antennas", name)
        )
    return replace(draft, source=draft.document | {"inventory": link}), "read as a table of antennas"


def _inventory(draft: Draft, name: str, mappings: list[str]) -> dict[str, str]:
    """The link to a table, with the mapping that reads its columns if it needs one."""
    data, units, files = draft.files[name], units_of(draft.document), MemoryFiles(draft.files)
    if mappings:
        inventory_antennas(data, name, mapping=mappings[0], units=units, files=files)
        return {"file": name, "mapping": mappings[0]}
    try:
        read_inventory(data, name, units=units, files=files)
    except InputError:
        for title, mapping in shipped_mappings().items():
            with contextlib.suppress(InputError):
                read_inventory(data, name, mapping=mapping, units=units, files=files)
                return {"file": name, "mapping": title}
        raise
    return {"file": name}


def _named_files(draft: Draft, files: Mapping[str, bytes]) -> set[str]:
    return set(bundle_document(draft.source, MemoryFiles(draft.files))[1]) & files.keys()


def _ends(name: str, extensions: tuple[str, ...]) -> bool:
    return name.lower().endswith(extensions)


def _is_site_file(name: str, data: bytes) -> bool:
    if _ends(name, (".json",)):
        return bool(re.search(rb'"(origin|antennas|inventory)"\s*:', data)) and b'"coordinates"' not in data
    return _ends(name, _DOCUMENTS) and not _is_mapping(name, data)


def _is_mapping(name: str, data: bytes) -> bool:
    with contextlib.suppress(InputError):
        return _ends(name, (".yaml", ".yml")) and b"columns" in data and bool(read_mapping(data, name))
    return False


def _is_pattern(name: str, data: bytes) -> bool:
    with contextlib.suppress(InputError):
        return not _ends(name, (".xlsx", *_OUTLINES, *_PICTURES)) and bool(read_patterns(data, name))
    return False


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")

"""Uploaded files to a draft: each file is given its part in the site."""

import contextlib
import posixpath
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.files import MemoryFiles, plain_name, read_file, unzip
from mpezone.readers.inventory.mapping import shipped_mappings
from mpezone.readers.inventory.reading import read_inventory
from mpezone.readers.limits import MAX_UNPACKED_BYTES, check_size
from mpezone.readers.outlines.formats import SIDECARS
from mpezone.readers.outlines.roofs import read_outlines
from mpezone.readers.patterns import read_patterns
from mpezone.readers.site_file.load import bundle_document, bundle_site, parse_document
from mpezone.readers.survey.readings import read_survey
from mpezone.readers.tables.formats import read_table
from mpezone.web.editing import file_kinds, roof_plan
from mpezone.web.editing.archive import restored
from mpezone.web.editing.document import Document, as_list, lat_lon, units_of, value_at, with_item
from mpezone.web.editing.draft import Draft
from mpezone.web.editing.file_kinds import OUTLINES, PICTURES, TABLES, TERRAIN, YAML, ends
from mpezone.web.editing.inventory import inventory_link, without_antennas
from mpezone.words import counted, joined
from mpezone.writers.maps.scene import site_bounds

Uploads = Sequence[tuple[str, bytes]]


def draft_from_path(path: Path) -> Draft:
    """Return a site on this machine's disk. Only for paths that whoever started the app chose."""
    if ends(path.name, (".zip",)):
        return opened([(path.name, read_file(path))])[0]
    document, files = bundle_site(path)
    return Draft(_named(document, path.name), files, text=read_file(path))


def read_coordinates(text: str) -> dict[str, float]:
    """Return an origin from a latitude and longitude on one line, as maps give them for an address.

    >>> read_coordinates("40.7411, -73.9897")
    {'lat': 40.7411, 'lon': -73.9897}
    """
    text = text.strip(" ()")
    for between in (r"\s*;\s*", r",\s+", r",", r"(?<=[NSns])\s+", r"\s+(?=[EWew])", r"\s+"):
        if len(parts := re.split(between, text)) == 2 and not (between == "," and "." not in text and "°" not in text):
            return {"lat": round(parse_latitude(parts[0]), 8), "lon": round(parse_longitude(parts[1]), 8)}
    raise InputError("Give the latitude, then the longitude, such as 40.7411, -73.9897")


def opened(uploads: Uploads, given: Document | None = None) -> tuple[Draft, list[str]]:
    """Return a new draft, and what to tell the user of its files. ``given`` holds the values that were typed."""
    files, packed = _unpacked(uploads)
    found = [name for name, data in files.items() if file_kinds.is_site_file(name, data)]
    if len(found) > 1:
        raise InputError(f"There are {len(found)} site files here ({joined(found)}): open one at a time.")
    if not found:
        draft, remarks = _with_files(Draft({"format": 1, **(given or {})}), files, packed)
        if not draft.source.keys() & {"origin", "inventory"}:
            raise InputError("None of these files says where the site is: start with New, and give its coordinates.")
        return replace(draft, source=_named(draft.source, "New site")), remarks
    (name,) = found
    text = files.pop(name)
    for archive, data in uploads:  # a site may name a zip itself, as a library of beams or a Shapefile
        if ends(archive, (".zip",)) and archive.encode() in text and name not in packed:
            files[archive] = data
    if folder := posixpath.dirname(name):  # paths count from the site file
        packed = {each.removeprefix(f"{folder}/") for each in packed}
        files = {each.removeprefix(f"{folder}/"): data for each, data in files.items()}
    draft = restored(_named(parse_document(text, name), name), text, files)
    return _with_files(draft, files, packed, spare=name in packed or bool(folder))


def added(draft: Draft, uploads: Uploads, *, replace_antennas: bool = False) -> tuple[Draft, list[str]]:
    """Return the draft with more files, and what to tell the user of them."""
    files, packed = _unpacked(uploads)
    for name, data in files.items():
        if file_kinds.is_site_file(name, data):
            raise InputError(Problem("is a whole site: use Open for it", name))
    held = MemoryFiles(draft.files)
    files = {held.locate(name) or name: data for name, data in files.items()}  # a new version takes the old one's place
    if replace_antennas and held.locate(str(inventory_link(draft.source).get("file"))) in files:
        draft = replace(draft, source=without_antennas(draft.document), table_edits=None)
    renewed = sorted(_named_files(draft, files))
    draft, remarks = _with_files(draft, files, packed, replace_antennas=replace_antennas)
    if renewed:
        remarks.insert(0, f"Taken in place of the earlier version: {joined(renewed)}.")
    return draft, remarks


def with_report_picture(draft: Draft, key: str, name: str, content: bytes) -> Draft:
    """Return the draft with a picture as its report's ``logo``, or as one more of its ``photographs``."""
    name = f"report/{posixpath.basename(plain_name(name))}"
    earlier = as_list(value_at(draft.document, ("report", key)))
    return draft.with_file(name, content).with_value(("report", key), name if key == "logo" else [*earlier, name])


def unused_files(draft: Draft) -> list[str]:
    """Return the draft's files that its site does not name."""
    return sorted(draft.files.keys() - _named_files(draft, draft.files))


def _named(document: Document, file_name: str) -> Document:
    name = {} if "inventory" in document else {"name": posixpath.splitext(posixpath.basename(file_name))[0]}
    return {"format": 1, **name, **document}


def _unpacked(uploads: Uploads) -> tuple[dict[str, bytes], set[str]]:
    """Return every file by its name, and the names of those that came in a zip."""
    files, packed = dict[str, bytes](), set[str]()
    for name, data in uploads:
        members = {posixpath.basename(plain_name(name)): data}
        if ends(name, (".zip",)):
            members = _members(data, *members)
            packed.update(members)
        for member, content in members.items():
            if files.setdefault(member, content) != content:
                raise InputError(Problem("is given twice, with different contents: remove one", member))
        check_size(sum(map(len, files.values())), "The upload", MAX_UNPACKED_BYTES)
    return files, packed


def _members(data: bytes, name: str) -> dict[str, bytes]:
    """Unpack a zip. One of patterns alone becomes a folder, which can be chosen as a library of beams."""
    members = unzip(data, name)
    kinds = {file_kinds.is_pattern(*each) for each in members.items() if not ends(each[0], (".pdf", ".md"))}
    if kinds == {True} and len(members) > 1:
        return {f"{posixpath.splitext(name)[0]}/{member}": content for member, content in members.items()}
    return members


def _with_files(
    draft: Draft, files: dict[str, bytes], packed: set[str], *, replace_antennas: bool = False, spare: bool = False
) -> tuple[Draft, list[str]]:
    """Give each file its part. With ``spare``, a packed file that the site does not name has none."""
    draft = replace(draft, files={**draft.files, **files})
    check_size(sum(map(len, draft.files.values())), "The site with all its files", MAX_UNPACKED_BYTES)
    named = _named_files(draft, files)
    patterns = [name for name, data in files.items() if file_kinds.is_pattern(name, data)]
    mappings = [name for name, data in files.items() if name not in named and file_kinds.is_mapping(name, data)]
    shape_parts = [name for name in files if ends(name, SIDECARS)]
    remarks, problems, unused = list[str](), list[Problem](), list[str]()
    without_part = files.keys() - {*named, *patterns, *mappings, *shape_parts}
    for name in sorted(without_part, key=lambda name: (not ends(name, TABLES), name)):  # a table may give the origin
        if name in packed and (spare or not ends(name, TABLES + OUTLINES + TERRAIN + YAML)):
            unused.append(name)
            continue
        try:
            draft, part = _with_file(draft, name, mappings, replace_antennas and not remarks)
            remarks.append(f"{name}: {part}.")
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    link = inventory_link(draft.source)
    if mappings and link and not spare and link.get("mapping") not in mappings:
        draft = replace(draft, source=draft.source | {"inventory": link | {"mapping": mappings[0]}})
        remarks.append(f"{mappings[0]}: read as the column mapping of {link.get('file')}.")
    if patterns and (idle := sorted(set(patterns) - _named_files(draft, files))):
        remarks.append(f"No antenna uses {joined(idle)} yet: select an antenna, and choose it as its pattern.")
    if unused:
        remarks.append(f"Not used, since the site does not name them: {joined(unused)}.")
    return draft, remarks


def _with_file(draft: Draft, name: str, mappings: list[str], replace_antennas: bool) -> tuple[Draft, str]:
    """Return the draft with a file in use, and what it was taken as."""
    data = draft.files[name]
    if ends(name, PICTURES):
        return _with_roof_plan(draft, name), "laid under the map as a roof plan; now choose Align plan"
    if ends(name, TERRAIN):
        return draft.with_value(("terrain",), {"file": name}), "read as the terrain"
    if ends(name, OUTLINES):
        return _with_buildings(draft, name), "read as buildings"
    if ends(name, YAML):
        standards = as_list(draft.document.get("standard")) or ["fcc"]
        return draft.with_value(("standard",), [*standards, name]), "read as limits, which apply beside the standard"
    link: dict[str, str] = {"file": name, "mapping": mappings[0]} if mappings else {"file": name}
    if not mappings and (fitting := _fitting_link(draft, name)):
        link = fitting
    elif not mappings:
        with contextlib.suppress(InputError):
            spots = read_survey(
                data, name, units=units_of(draft.document), origin=lat_lon(draft.document.get("origin"))
            )
            return draft.with_value(("survey",), name), f"read as a survey of {counted(len(spots), 'spot')}"
        if not ends(name, TABLES):
            read_patterns(data, name)  # raises with the reason
        read_table(data, name)  # if it is a table at all, its columns can be mapped in the app
    if replace_antennas:
        source = without_antennas(draft.document) | {"inventory": link}
        return replace(draft, source=source, table_edits=None), "its antennas replace the earlier ones"
    if "inventory" in draft.document:
        earlier = inventory_link(draft.document).get("file")
        raise InputError(
            Problem(f"cannot be added while {earlier} has errors: fix them, or replace the antennas", name)
        )
    return replace(draft, source=draft.document | {"inventory": link}, table_edits=None), "read as a table of antennas"


def _with_roof_plan(draft: Draft, name: str) -> Draft:
    png, size = roof_plan.read_plan(draft.files[name], name)
    west, south, east, north = site_bounds(draft.site or draft.sketch, ())
    placement = roof_plan.Placement.centred(size, ((west + east) / 2, (south + north) / 2), east - west)
    files = {each: content for each, content in draft.files.items() if each != name} | {roof_plan.PICTURE_FILE: png}
    entry = placement.entry(draft.document, roof_plan.PICTURE_FILE)
    return replace(draft, files=files).with_value(("roof_plan",), entry)


def _with_buildings(draft: Draft, name: str) -> Draft:
    """Outlines are taken as buildings, the cautious reading: their insides are judged as well as their roofs."""
    document = with_item(draft.document, ("buildings",), {"file": name})
    if not document.keys() & {"origin", "inventory"}:
        found = read_outlines(draft.files[name], name, files=MemoryFiles(draft.files))
        if found.outlines and not found.is_drawing:
            middle = found.outlines[len(found.outlines) // 2].geometry.centroid
            document["origin"] = {"lat": round(middle.y, 7), "lon": round((middle.x + 180) % 360 - 180, 7)}
    return draft.edited(document)


def _fitting_link(draft: Draft, name: str) -> dict[str, str] | None:
    """Return the link to a table of antennas, with a shipped mapping if it needs one. None if nothing reads it."""
    units, files = units_of(draft.document), MemoryFiles(draft.files)
    for title, mapping in {"": None, **shipped_mappings()}.items():
        with contextlib.suppress(InputError):
            read_inventory(draft.files[name], name, mapping=mapping, units=units, files=files)
            return {"file": name, "mapping": title} if mapping else {"file": name}
    return None


def _named_files(draft: Draft, files: Mapping[str, bytes]) -> set[str]:
    held = MemoryFiles(draft.files)
    documents = [draft.source, draft.document] if draft.table_edits else [draft.source]
    return {name for document in documents for name in bundle_document(document, held)[1]} & files.keys()

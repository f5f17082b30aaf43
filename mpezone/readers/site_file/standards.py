"""The standards that a site is held to: built-in ones by name, and the user's own, in place or in a file."""

import os
from pathlib import Path
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.examples import example_limits
from mpezone.readers.files import read_file
from mpezone.readers.limits import MAX_LIMIT_ROWS, MAX_SITE_FILE_BYTES, MAX_STANDARDS, check_size
from mpezone.readers.site_file.keys import LIMIT, STANDARD, TEXT_KEYS
from mpezone.readers.site_file.reading import Entry, Reading, Where, names_file, owner
from mpezone.readers.site_file.sources import Sources, file_entry
from mpezone.readers.site_file.values import Style, decimal_marks, shown, texts_in
from mpezone.readers.site_file.yaml_document import parse_yaml
from mpezone.readers.text import decode
from mpezone.standards.limit import TIERS, Band, Tier
from mpezone.standards.own import EVERY_FREQUENCY, OwnTable, own_standard
from mpezone.standards.registry import STANDARDS, find_standard
from mpezone.standards.table import Standard


def read_standards(reading: Reading, site: Entry, sources: Sources) -> tuple[Standard, ...]:
    """Read a site's ``standard``. At least one of those returned holds everywhere."""
    at_key = site.where.at("standard")
    if site.get("standard") == []:
        reading.refuse(at_key, 'standard is an empty list: name one, such as "fcc"')
    items = reading.items(site, "standard", most=MAX_STANDARDS)
    if not items:
        return (STANDARDS["fcc"],)
    found = [_item(reading, sources, value, where, number) for number, (value, where) in enumerate(items, 1)]
    standards = tuple(dict.fromkeys(standard for each in found for standard in each))
    _check_names(reading, standards, at_key)
    if all(found) and all(standard.indoors_only for standard in standards):
        cause = f"{shown(standards[0].name)} holds only indoors and at named places"
        reading.refuse(at_key, f"standard {cause}: list it beside one that holds everywhere, such as icnirp-1998")
    return standards


def note_scope(reading: Reading, own: tuple[Standard, ...], *, has_indoors: bool) -> None:
    """Say where each limit that holds only indoors is judged. ``has_indoors``: the site has a place or a floor."""
    for standard in own:
        if standard.indoors_only and has_indoors:
            reading.note("assumption", f"{standard.title} is judged only inside buildings and at named places.")
        elif standard.indoors_only:
            cause = f"{standard.title} holds only inside buildings and at named places, and the site has neither"
            reading.doubt(f"{cause}, so it is judged nowhere: add those where people stay.")


def load_standards(name: str | os.PathLike[str]) -> tuple[Standard, ...]:
    """Return the standards in a file of limits, or those of a built-in standard or an example by that name."""
    name = os.fspath(name)
    if names_file(name):
        return _file_standards(read_file(name, limit_bytes=MAX_SITE_FILE_BYTES), name)
    reading = Reading("", None, Style())
    standards = _named(reading, name, Where())
    reading.stop_if_refused()
    return standards


def _item(reading: Reading, sources: Sources, value: Any, where: Where, number: int) -> tuple[Standard, ...]:
    """Read one item of a site's list. It gives nothing if it is refused."""
    if not names_file(value):
        return _own(reading, value, where, number) if isinstance(value, dict) else _named(reading, value, where)
    entry = file_entry(reading, sources, "limits_file", value, where)
    if entry.sound:
        with reading.blaming(where, "standard"):
            return _file_standards(sources.read(entry.get("file")), entry.get("file"))
    return ()


def _named(reading: Reading, value: Any, where: Where) -> tuple[Standard, ...]:
    name = reading.value(STANDARD, value, where, "standard")
    if name is None:
        return ()
    if name in STANDARDS:
        return (STANDARDS[name],)
    return _file_standards(example_limits()[name].read_bytes(), name)


def _file_standards(data: bytes, name: str) -> tuple[Standard, ...]:
    """Read a file that holds what a site's ``standard`` may hold, apart from further files."""
    check_size(len(data), name, MAX_SITE_FILE_BYTES)
    document = parse_yaml(decode(data, name), name, text_keys=TEXT_KEYS)
    reading = Reading(name, document.lines, Style(marks=decimal_marks(texts_in(document.data, TEXT_KEYS))))
    for problem in document.problems:
        reading.add(problem)
    given, where = document.data, Where()
    if isinstance(given, dict) and "standard" in given:
        given, where = given["standard"], where.at("standard")
    if not (given and isinstance(given, dict | list)):
        raise InputError(Problem('holds no limits: write lines such as "uncontrolled: 5 V/m"', name))
    if len(given) > MAX_STANDARDS:
        raise InputError(Problem(f"has more than the limit of {MAX_STANDARDS} standards: list fewer", name))
    standards: list[Standard] = []
    if isinstance(given, dict):
        standards += _own(reading, {"name": Path(name).stem} | given, where, 1)
    for index, value in enumerate(given if isinstance(given, list) else ()):
        if isinstance(value, dict):
            standards += _own(reading, value, where.at(index), index + 1)
        else:
            standards += _named(reading, value, where.at(index))
    _check_names(reading, tuple(dict.fromkeys(standards)), where)
    reading.stop_if_refused()
    return tuple(standards)


def _own(reading: Reading, value: dict[str, Any], where: Where, number: int) -> tuple[Standard, ...]:
    entry = reading.entry("own_standard", value, where.called(owner("standard", value, number)))
    tables = {tier: _table(reading, entry, tier) for tier in TIERS if tier in entry.values}
    if not entry.given & set(TIERS):
        reading.refuse(entry.where, 'no limit is given: add one, such as "uncontrolled: 5 V/m"')
    if not (entry.sound and tables and all(tables.values())):
        return ()
    stated = {"confirmation": entry.get("confirmation").rstrip(".")} if "confirmation" in entry.values else {}
    with reading.blaming(entry.where):
        standard = own_standard(
            entry.get("name", "Own limits"),
            tables,
            averaging_min=entry.get("averaging_time", 0.0) / 60 or None,
            on_peak=entry.get("averaging") == "peak",
            indoors_only=entry.get("applies") == "indoors",
            **stated,
        )
        return (standard,)
    return ()


def _table(reading: Reading, entry: Entry, tier: Tier) -> OwnTable:
    """Read one tier's limits: one for every frequency, or a list by frequency. It is empty if any is refused."""
    given, where = entry.get(tier), entry.where.at(tier)
    if not isinstance(given, dict | list | tuple):
        limit = reading.value(LIMIT, given, where, tier)
        return [] if limit is None else [(EVERY_FREQUENCY, limit)]
    if not given:
        reading.refuse(where, f"{tier} is empty: give a limit, such as 5 V/m")
    items = reading.items(entry, tier, most=MAX_LIMIT_ROWS) if given else []
    rows = [reading.entry("limit_row", item, at) for item, at in items]
    if not all(row.values.keys() == {"frequency", "limit"} for row in rows):
        return []
    return [(Band(*row.get("frequency")), row.get("limit")) for row in rows]


def _check_names(reading: Reading, standards: tuple[Standard, ...], where: Where) -> None:
    """Refuse a name that outputs could not tell from another's, or from a built-in standard's."""
    taken = set()
    for standard in standards:
        try:
            is_namesake = find_standard(standard.name) is not standard
        except InputError:
            is_namesake = False
        if is_namesake or standard.name in taken:
            reading.refuse(where, f"there is already a standard {shown(standard.name)}: give yours another name")
        taken.add(standard.name)

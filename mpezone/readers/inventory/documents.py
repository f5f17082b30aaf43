"""A site file's document from an inventory's rows, checked by the reader that will load it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.files import Files
from mpezone.readers.inventory.entries import Entry
from mpezone.readers.inventory.reading import Inventory
from mpezone.readers.inventory.remarks import DOUBT, left_out_note
from mpezone.readers.inventory.sites import InventoryAntennas, assemble
from mpezone.readers.limits import MAX_PROBLEMS
from mpezone.readers.site_file.load import site_from_document
from mpezone.site.model import Site

_NO_ORIGIN = (
    'the table gives no latitude and longitude. If x and y hold degrees, head them "Longitude" and "Latitude"; '
    "otherwise add an origin: the place where x = y = 0"
)
_LONGEST_TEXT = 2000


@dataclass(frozen=True)
class ImportedSite:
    """``site`` holds the usable rows alone. It is None if there are none, or no origin."""

    document: dict[str, Any]
    site: Site | None
    entries: tuple[Entry, ...]  # all of them; those with faults are named under "incomplete" in the document
    has_neighbours: bool = False

    def beside(self, names: Iterable[str]) -> "ImportedSite":
        """Return the same, with a document that says first which neighbours it leaves out."""
        rest = dict(self.document)
        antennas = rest.pop("antennas", None)
        rest["assumptions"] = [_short(DOUBT + left_out_note(names)), *rest.get("assumptions", ())]
        return replace(self, document=rest | ({"antennas": antennas} if antennas else {}), has_neighbours=True)


def imported_site(
    name: str,
    entries: Sequence[Entry],
    inventory: Inventory,
    files: Files,
    *,
    settings: Mapping[str, Any],
    row_ids: bool = False,
) -> ImportedSite:
    """Return the site that some rows make, with ``settings`` as further keys of its document.

    A row that the site reader refuses joins the incomplete ones. With ``row_ids``, a transmitter's id names its row.
    """
    table = PurePath(inventory.name).name
    while True:
        found = assemble(entries, table, site=name, assumptions=inventory.assumptions)
        for antenna, group in zip(found.antennas, found.entries, strict=True) if row_ids else ():
            pairs = zip(_transmitter_ids(antenna["id"], group), antenna["transmitters"], strict=True)
            antenna["transmitters"] = [{"id": own_id} | keys for own_id, keys in pairs]
        latitude, longitude = found.origin or (0.0, 0.0)
        document = {"format": 1, "name": _short(name), "origin": {"lat": latitude, "lon": longitude}, **settings}
        document |= {"assumptions": list(map(_short, found.assumptions)), "antennas": found.antennas}
        try:
            site = site_from_document(document, files, name=table) if found.antennas else None
            break
        except InputError as error:
            entries = _blamed(entries, found, error.problems)
    incomplete = [f"{table}, {problem.message}" for problem in found.problems[:MAX_PROBLEMS]]
    if more := len(found.problems) - len(incomplete):
        incomplete.append(f"{table} has {more:,} more faults at this site: rows.csv lists them")
    if found.origin is None:
        del document["origin"]
        if found.antennas:
            incomplete.append(_NO_ORIGIN)
    document = {key: value for key, value in document.items() if value != []}
    if incomplete:
        document = dict.fromkeys(["format", "name"]) | {"incomplete": list(map(_short, incomplete))} | document
    return ImportedSite(document, site if found.origin else None, tuple(entries))


def _transmitter_ids(antenna_id: str, rows: Sequence[Entry]) -> list[str]:
    """Return ids that end with the row. A row that lists several frequencies numbers them."""
    seen = Counter[str]()
    ids = []
    for entry in rows:
        seen[entry.label] += 1
        number = f"/{seen[entry.label]}" if seen[entry.label] > 1 else ""
        ids.append(f"{antenna_id}{number} {entry.label}")
    return ids


def _short(text: str) -> str:
    """Cut a text to fit a site file. A long one is a list, and its end holds the point."""
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 400]} … {text[-390:]}"


def _blamed(entries: Sequence[Entry], found: InventoryAntennas, problems: Sequence[Problem]) -> list[Entry]:
    """Return the entries, with each problem on the rows that caused it; on every row, if none can be singled out."""
    faults: dict[int, list[str]] = {}
    for problem in problems:
        match problem.key:
            case ("antennas", int(antenna), "transmitters", int(transmitter), *_):
                guilty = [found.entries[antenna][transmitter]]
            case ("antennas", int(antenna), _, *_):
                guilty = found.entries[antenna]
            case _:
                continue
        prefix = f"antenna {found.antennas[antenna]['id']}: "
        message = problem.message.removeprefix(prefix) if problem.line is None else str(problem)
        for entry in guilty:
            faults.setdefault(id(entry), []).append(message)
    faults = faults or {id(entry): [problems[0].message] for entry in entries if not entry.faults}
    return [replace(entry, faults=tuple(faults[id(entry)])) if id(entry) in faults else entry for entry in entries]

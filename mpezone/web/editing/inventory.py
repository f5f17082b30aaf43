"""A document's inventory, written out as antennas that can be edited."""

import contextlib
import itertools
import posixpath
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from mpezone.errors import InputError
from mpezone.readers.files import Files, MemoryFiles, plain_name
from mpezone.readers.inventory import inventory_antennas
from mpezone.readers.inventory.grouping import group_sites
from mpezone.readers.inventory.mapping import find_mapping
from mpezone.readers.inventory.reading import read_inventory
from mpezone.readers.inventory.remarks import is_table_remark
from mpezone.readers.inventory.sites import InventoryAntennas
from mpezone.web.editing.document import Document, as_list, first_free, lat_lon, names, units_of


def inventory_link(document: Document) -> dict[str, Any]:
    """Return the ``inventory`` key in its long form, or nothing."""
    link = document.get("inventory")
    return dict(link) if isinstance(link, dict) else {"file": link} if link else {}


def written_out(document: Document, files: Mapping[str, bytes]) -> Document:
    """Return the document with its inventory's antennas in its place, or as it is if any row has an error."""
    link = inventory_link(document)
    if "file" not in link or link.keys() - {"file", "mapping", "site"}:
        return document
    if not all(isinstance(value, str) for value in link.values()):
        return document
    setting = units_of(document), lat_lon(document.get("origin"))
    table = _table(link["file"], link.get("mapping"), link.get("site"), *setting, tuple(files.items()))
    if table is None or table.problems:
        return document
    antennas, remarks = as_list(document.get("antennas")), [*as_list(document.get("assumptions")), *table.assumptions]
    own = set(names(document, "antennas"))
    taken = own | {antenna["id"] for antenna in table.antennas}
    for antenna in table.antennas:
        if (name := antenna["id"]) in own:
            antenna = antenna | {"id": first_free((f"{name} ({number})" for number in itertools.count(2)), taken)}
            taken.add(antenna["id"])
            remarks.append(f"The inventory's antenna {name} has the id of another, and is added as {antenna['id']}.")
        antennas.append(antenna)
    whole = {key: value for key, value in document.items() if key != "inventory"} | {"antennas": antennas}
    if table.origin and whole.get("origin") is None:
        whole["origin"] = {"lat": table.origin[0], "lon": table.origin[1]}
        if document.keys() & {"surfaces", "places", "barriers", "antennas"}:
            remarks.append("No origin is given, so x = y = 0 is the inventory's, {:.6f}, {:.6f}.".format(*table.origin))
    whole.setdefault("name", table.name or posixpath.splitext(posixpath.basename(plain_name(link["file"])))[0])
    return whole | ({"assumptions": remarks} if remarks else {})


@lru_cache(maxsize=4)  # every edit makes a new draft, and a register takes seconds to read
def _table(
    name: str,
    mapping: str | None,
    site: str | None,
    units: str,
    origin: tuple[float, float] | None,
    contents: tuple[tuple[str, bytes], ...],
) -> InventoryAntennas | None:
    files = MemoryFiles(dict(contents))
    with contextlib.suppress(InputError):
        found = files.locate(name) or name
        return inventory_antennas(
            files.read(name), found, mapping=mapping, site=site, units=units, files=files, origin=origin
        )
    return None


def without_antennas(document: Document) -> Document:
    """Return the document without its antennas, its inventory, and what was assumed about that inventory's rows."""
    remarks = [text for text in as_list(document.get("assumptions")) if not is_table_remark(str(text))]
    kept = {key: value for key, value in document.items() if key not in ("antennas", "inventory", "assumptions")}
    return kept | ({"assumptions": remarks} if remarks else {})


def inventory_sites(document: Document, files: Files) -> list[str]:
    """Return the names of the sites in the document's inventory."""
    link = inventory_link(document)
    with contextlib.suppress(InputError):
        name, mapping = (
            str(link.get("file")),
            find_mapping(str(link["mapping"]), files) if link.get("mapping") else None,
        )
        return list(group_sites(read_inventory(files.read(name), name, mapping=mapping, units=units_of(document))))
    return []

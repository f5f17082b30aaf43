"""A document's inventory, written out as antennas that can be edited."""

import contextlib
import itertools
import posixpath
from typing import Any

from mpezone.errors import InputError
from mpezone.readers.files import Files, plain_name
from mpezone.readers.inventory import inventory_antennas
from mpezone.readers.inventory.entries import read_inventory
from mpezone.readers.inventory.mapping import find_mapping
from mpezone.readers.inventory.sites import group_sites
from mpezone.web.editing.document import Document, as_list, first_free, names, units_of


def inventory_link(document: Document) -> dict[str, Any]:
    """The ``inventory`` key in its long form, or nothing."""
    link = document.get("inventory")
    return dict(link) if isinstance(link, dict) else {"file": link} if link else {}


def written_out(document: Document, files: Files) -> Document:
    """The document with the inventory's antennas in its place. If any row has a fault, the document as it is."""
    link = inventory_link(document)
    if "file" not in link or link.keys() - {"file", "mapping", "site"}:
        return document
    if not all(isinstance(value, str) for value in link.values()):
        return document
    try:
        table = inventory_antennas(
            files.read(link["file"]),
            files.locate(link["file"]) or link["file"],
            mapping=link.get("mapping"),
            site=link.get("site"),
            units=units_of(document),
            files=files,
        )
    except InputError:
        return document
    if table.problems:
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


def without_antennas(document: Document) -> Document:
    """The document without its antennas, its inventory, and what was assumed about that inventory's rows."""
    remarks = [text for text in as_list(document.get("assumptions")) if not str(text).startswith("Inventory ")]
    kept = {key: value for key, value in document.items() if key not in ("antennas", "inventory", "assumptions")}
    return kept | ({"assumptions": remarks} if remarks else {})


def inventory_sites(document: Document, files: Files) -> list[str]:
    """The names of the sites in the document's inventory."""
    link = inventory_link(document)
    with contextlib.suppress(InputError):
        name, mapping = (
            str(link.get("file")),
            find_mapping(str(link["mapping"]), files) if link.get("mapping") else None,
        )
        return list(group_sites(read_inventory(files.read(name), name, mapping=mapping, units=units_of(document))))
    return []

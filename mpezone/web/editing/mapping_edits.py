"""The column mapping of a draft's table: what it is now, and the draft with another."""

import posixpath
from dataclasses import replace
from functools import lru_cache

from mpezone.readers.files import MemoryFiles
from mpezone.readers.inventory.columns.listing import ListedColumn, list_columns
from mpezone.readers.inventory.mapping import Mapping, find_mapping, mapping_document
from mpezone.web.editing.document import units_of
from mpezone.web.editing.draft import Draft
from mpezone.web.editing.inventory import inventory_link
from mpezone.writers.site_file.layout import laid_out


def table_columns(draft: Draft) -> tuple[list[ListedColumn], Mapping]:
    """Return the columns of the draft's table, and its mapping. Raise InputError if either file cannot be read."""
    link = inventory_link(draft.source)
    mapping = str(link["mapping"]) if link.get("mapping") else None
    return _columns(str(link.get("file")), mapping, units_of(draft.source), tuple(draft.files.items()))


def with_mapping(draft: Draft, mapping: Mapping) -> Draft:
    """Return the draft with its table read by a mapping, which becomes one of its files."""
    name, link = mapping_name(draft), inventory_link(draft.source)
    mapped = replace(draft, source=draft.source | {"inventory": link | {"mapping": name}})
    return mapped.with_file(name, mapping_file(mapping))


def mapping_name(draft: Draft) -> str:
    """Return the name of the draft's own mapping file, or one for it."""
    link = inventory_link(draft.source)
    stem = posixpath.splitext(posixpath.basename(str(link.get("file"))))[0]
    return str(link["mapping"]) if str(link.get("mapping")) in draft.files else f"{stem}-mapping.yaml"


def mapping_file(mapping: Mapping) -> bytes:
    """Return a mapping as the file that ``--mapping`` takes."""
    return f"{laid_out(mapping_document(mapping))}\n".encode(errors="replace")


@lru_cache(maxsize=4)  # asked again at every redraw, and a register takes seconds to read
def _columns(
    name: str, mapping: str | None, units: str, contents: tuple[tuple[str, bytes], ...]
) -> tuple[list[ListedColumn], Mapping]:
    files = MemoryFiles(dict(contents))
    return list_columns(files.read(name), name, find_mapping(mapping, files) if mapping else Mapping(), units)

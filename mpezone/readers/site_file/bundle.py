"""A site and the files it names, as one set that can be moved."""

import re
from typing import Any

from mpezone.readers.files import folded, plain_name
from mpezone.readers.site_file.sources import Sources


def bundled(document: dict[str, Any], sources: Sources) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The document and its files, renamed so that no path leads outside."""
    names = {plain_name(name) for name in (*sources.folders, *sources.contents, *sources.references.values())}
    inside = {name: name for name in names if not re.match(r"/|\.\.(/|$)|.:/", name)}
    roots = set(map(folded, inside))
    for name in sorted(names - set(inside)):  # a folder comes before its files
        folder = next((each for each in map(plain_name, sources.folders) if name.startswith(f"{each}/")), None)
        if folder in inside:
            inside[name] = inside[folder] + name.removeprefix(folder)
        else:
            inside[name] = _free_name(name, roots)
            roots.add(folded(inside[name]))
    contents = {inside[plain_name(name)]: data for name, data in sources.contents.items()}
    return sources.renamed(document, lambda name: inside[plain_name(name)]), contents


def _free_name(name: str, taken: set[str]) -> str:
    """Only the last folder is kept, since the rest describes someone's computer."""
    parts = [part for part in name.split("/") if part not in ("", "..") and not part.endswith(":")]
    free = short = "/".join(parts[-2:]) or "outside"
    number = 1
    while any(_holds(folded(free), other) or _holds(other, folded(free)) for other in taken):
        number += 1
        free = f"outside-{number}/{short}"
    return free


def _holds(folder: str, name: str) -> bool:
    return f"{name}/".startswith(f"{folder}/")

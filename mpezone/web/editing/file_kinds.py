"""What an uploaded file is, by its name and its content."""

import contextlib
import posixpath
import re
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

from mpezone.errors import InputError
from mpezone.readers.inventory.mapping import read_mapping
from mpezone.readers.outlines.formats import EXTENSIONS, SIDECARS
from mpezone.readers.patterns import read_patterns

YAML = (".yaml", ".yml")
TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
OUTLINES = EXTENSIONS
TERRAIN = (".tif", ".tiff")
PICTURES = (".png", ".jpg", ".jpeg", ".webp")

_NEVER_PATTERNS = tuple({".xlsx", ".ttf", *OUTLINES, *SIDECARS, *TERRAIN, *PICTURES} - {".json"})
_MOST_LISTED_IN_A_FOLDER = 30  # a folder of more is a library, whose single beams are not worth a choice each


def ends(name: str, extensions: tuple[str, ...]) -> bool:
    """Return whether a name has one of some extensions, in any letter case."""
    return name.lower().endswith(extensions)


def is_site_file(name: str, data: bytes) -> bool:
    """Return whether a file is meant as a site file. It may still have errors."""
    if ends(name, (".json",)):
        return bool(re.search(rb'"(origin|antennas|inventory)"\s*:', data)) and b'"coordinates"' not in data
    return ends(name, YAML) and not is_mapping(name, data) and not is_limits(name, data)


def is_mapping(name: str, data: bytes) -> bool:
    """Return whether a file says how to read a table's columns."""
    with contextlib.suppress(InputError):
        return ends(name, YAML) and b"columns" in data and bool(read_mapping(data, name))
    return False


def is_limits(name: str, data: bytes) -> bool:
    """Return whether a file holds limits of the user's own, and no site."""
    states_limits = re.search(rb"\b(un)?controlled\s*:", data)
    return ends(name, YAML) and bool(states_limits) and not re.search(rb"\b(origin|antennas|inventory)\s*:", data)


@lru_cache(maxsize=1024)  # asked again for every file after every edit
def is_pattern(name: str, data: bytes) -> bool:
    """Return whether a file holds antenna patterns."""
    with contextlib.suppress(InputError):
        return not ends(name, _NEVER_PATTERNS) and bool(read_patterns(data, name))
    return False


def pattern_choices(files: Mapping[str, bytes]) -> list[str]:
    """Return what a transmitter can name as its pattern: each pattern file, and each folder of several."""
    found = [name for name, data in files.items() if is_pattern(name, data)]
    counts = Counter(map(posixpath.dirname, found))
    libraries = {folder for folder, count in counts.items() if folder and count > _MOST_LISTED_IN_A_FOLDER}
    folders = [folder for folder, count in counts.items() if folder and count > 1]
    return sorted(folders) + sorted(name for name in found if posixpath.dirname(name) not in libraries)

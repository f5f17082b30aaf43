"""Finding the pattern files that a table names, by their paths or by an antenna's model."""

import posixpath
import re
from functools import cached_property

from mpezone.antennas.pattern import Pattern
from mpezone.errors import InputError
from mpezone.readers.files import Files, plain_name
from mpezone.readers.inventory.columns.headers import plain
from mpezone.readers.patterns import read_patterns

EXTENSIONS = (".msi", ".pln", ".ant", ".adf", ".nsma", ".pafx", ".txt", ".csv", ".prn")

_MOST_OPENED = 100  # files that are opened to see the name inside
_SHORTEST_MODEL = 5  # letters and digits
_SAME_BAND = 1.2  # chosen: a pattern measured within this ratio of a frequency is that of the same array


class PatternFiles:
    """The pattern files beside a table or the site file, or in a folder "patterns" there.

    ``nearby`` holds the same files as ``files``, but keeps no record of those that are only looked at.
    """

    def __init__(self, files: Files | None, table_name: str, nearby: Files | None = None) -> None:
        self._files, self._nearby = files, nearby or files
        beside = posixpath.dirname(plain_name(table_name))
        self._folders = tuple(dict.fromkeys([beside, "", posixpath.join(beside, "patterns"), "patterns"]))
        self._paths: dict[str, str | None] = {}
        self._namesakes: dict[str, list[str]] = {}
        self._patterns: dict[str, tuple[Pattern, ...]] = {}

    def find(self, name: str) -> str | None:
        """Return a file's path. Its extension, and the folder "patterns", may be left out."""
        if self._files is None:
            return plain_name(name) if name.lower().endswith(EXTENSIONS) else None
        if name not in self._paths:
            endings = ("",) if name.lower().endswith(EXTENSIONS) else ("", *EXTENSIONS[:6])
            tries = (posixpath.join(folder, name + ending) for folder in self._folders for ending in endings)
            self._paths[name] = next(filter(None, map(self._files.locate, tries)), None)
        return self._paths[name]

    def of_model(self, model: str, band_mhz: tuple[float, float]) -> list[str]:
        """Return the files for a band whose name, or the name of whose only model, holds this model's."""
        if model not in self._namesakes:
            self._namesakes[model] = self._named_like(model)
        return [path for path in self._namesakes[model] if any(_fits(each, band_mhz) for each in self.patterns(path))]

    def patterns(self, path: str) -> tuple[Pattern, ...]:
        """Return the patterns in a file. If it has faults, they are reported when the site is read."""
        if path not in self._patterns:
            try:
                self._patterns[path] = read_patterns(self._nearby.read(path), path) if self._nearby else ()
            except InputError:
                self._patterns[path] = ()
        return self._patterns[path]

    def _named_like(self, model: str) -> list[str]:
        without_maker = re.sub(r"^[A-Za-z]{4,} ", "", model)
        keys = {key for key in map(plain, (model, without_maker)) if len(key) >= _SHORTEST_MODEL and not key.isalpha()}
        if not keys:
            return []
        paths = [path for path in self._listed if _holds(posixpath.splitext(posixpath.basename(path))[0], keys)]
        if paths or len(self._listed) > _MOST_OPENED:
            return paths
        named = ((path, [pattern.name for pattern in self.patterns(path)]) for path in self._listed)
        return [path for path, names in named if names and all(_holds(name, keys) for name in names)]

    @cached_property
    def _listed(self) -> list[str]:
        """The files in those folders that may hold a pattern. A very large folder offers none."""
        found: dict[str, None] = {}
        for folder in self._folders if self._nearby else ():
            try:
                paths = self._nearby.folder(folder or ".") if self._nearby else None
            except InputError:
                continue
            for path in map(plain_name, paths or ()):
                if folder.endswith("patterns") or posixpath.dirname(path) == folder:
                    found[path] = None
        return [path for path in found if path.lower().endswith(EXTENSIONS) and not path.lower().endswith(".csv")]


def _holds(name: str, keys: set[str]) -> bool:
    """Return whether some neighbouring words of a name spell one of the keys.

    >>> _holds("ericsson_AIR 6488_3600", {"air6488"}), _holds("AIR64881", {"air6488"})
    (True, False)
    """
    words = [plain(word) for word in re.findall(r"[^\W_]+", name[:200])]
    return any("".join(words[start:end]) in keys for end in range(len(words) + 1) for start in range(end))


def _fits(pattern: Pattern, band_mhz: tuple[float, float]) -> bool:
    own = pattern.band_mhz or (pattern.frequency_mhz and (pattern.frequency_mhz, pattern.frequency_mhz))
    return not own or (own[0] / _SAME_BAND <= band_mhz[0] and band_mhz[1] <= own[1] * _SAME_BAND)

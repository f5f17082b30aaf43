"""Lists that are kept in a temporary file, so that the command's memory does not grow with the register."""

import io
import pickle
import tempfile
import weakref
import zlib
from array import array
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, Generic, Protocol, TypeVar

from mpezone.antennas.pattern import Pattern
from mpezone.batch.digests import pattern_digest
from mpezone.errors import InputError

Item = TypeVar("Item")
Item_co = TypeVar("Item_co", covariant=True)

_PATTERNS_IN_MEMORY = 512  # tuned: about 50 MB


class Rereadable(Protocol[Item_co]):
    """Items that can be read in any order and more than once, from memory or from disk."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Item_co: ...
    def __iter__(self) -> Iterator[Item_co]: ...


class ScratchList(Generic[Item]):
    """A list that only grows. Each reading of an item gives a new copy. The file goes when the list or process does.

    A pattern is stored once, however many items hold it.

    >>> names = ScratchList()
    >>> names.append(["A", 1]), names.append(["B", 2]), names[1], len(names)
    (0, 1, ['B', 2], 2)
    """

    def __init__(self) -> None:
        self._items, self._patterns = _Blocks(), _Blocks()
        self._pattern_numbers: dict[str, int] = {}
        read = self._patterns.read
        self._pattern = lru_cache(_PATTERNS_IN_MEMORY)(lambda number: pickle.loads(read(number)))

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: int) -> Item:
        item: Item = _Unpickler(self._items.read(index), self._pattern).load()
        return item

    def __iter__(self) -> Iterator[Item]:
        return map(self.__getitem__, range(len(self)))

    def append(self, item: Item) -> int:
        """Add an item, and return its index."""
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream)
        pickler.dispatch_table = {Pattern: lambda pattern: (_stored_pattern, (self._number_of(pattern),))}
        pickler.dump(item)
        return self._items.append(stream.getvalue())

    def _number_of(self, pattern: Pattern) -> int:
        digest = pattern_digest(pattern)
        if digest not in self._pattern_numbers:
            self._pattern_numbers[digest] = self._patterns.append(pickle.dumps(pattern))
        return self._pattern_numbers[digest]


def _stored_pattern(number: int) -> Pattern:
    """Stand for a pattern in a pickle. ``_Unpickler`` puts the list's own look-up in this function's place."""
    raise LookupError(f"pattern {number} can be read only by the list that stored it")


class _Unpickler(pickle.Unpickler):
    def __init__(self, content: bytes, pattern: Callable[[int], Pattern]) -> None:
        super().__init__(io.BytesIO(content))
        self._pattern = pattern

    def find_class(self, module: str, name: str) -> Any:
        is_pattern = (module, name) == (__name__, _stored_pattern.__name__)
        return self._pattern if is_pattern else super().find_class(module, name)


class _Blocks:
    """Numbered blocks of bytes, compressed, in a temporary file that has no name."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._starts = array("q", [0])

    def __len__(self) -> int:
        return len(self._starts) - 1

    def append(self, content: bytes) -> int:
        packed = zlib.compress(content, 1)
        try:
            self._file.seek(self._starts[-1])
            self._file.write(packed)
            self._file.flush()
        except OSError as error:
            cause = f"the temporary folder {tempfile.gettempdir()} cannot be written ({error.strerror})"
            raise InputError(f"{cause}: make room there, or name another in the variable TMPDIR") from error
        self._starts.append(self._starts[-1] + len(packed))
        return len(self) - 1

    def read(self, number: int) -> bytes:
        self._file.seek(self._starts[number])
        return zlib.decompress(self._file.read(self._starts[number + 1] - self._starts[number]))

"""SHA-256 digests that are the same in every process: of mpezone's source, and of a job's values."""

import dataclasses
import hashlib
from functools import cache, lru_cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
import shapely

import mpezone
from mpezone.antennas.pattern import Pattern

_PLAIN = (float, int, str)


@cache
def code_digest() -> str:
    """Return a SHA-256 of mpezone's source, so that a stored finding or a worker with other code is refused."""
    digest, root = hashlib.sha256(), Path(mpezone.__file__).parent
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        if not name.startswith(("cli/", "web/")):
            digest.update((root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def value_digest(value: Any) -> str:
    """Return a SHA-256 of a value made of dataclasses, tuples, arrays and geometries. Equal values have the same."""
    return hashlib.sha256(_as_text(value).encode()).hexdigest()


@lru_cache(maxsize=4096)
def pattern_digest(pattern: Pattern) -> str:
    """Return a pattern's digest. It is remembered, since a register repeats each pattern many times."""
    return value_digest(_field_values(pattern))


def _as_text(value: Any) -> str:
    """Write out every field of every part, those that ``repr`` leaves out included."""
    if value is None or isinstance(value, _PLAIN):
        return ascii(value)
    if isinstance(value, tuple | list):
        if len(value) > 16 and all(type(each) is float for each in value):  # a pattern's cut: bytes are far quicker
            return _as_text(np.array(value))
        return f"({','.join(map(_as_text, value))})"
    if isinstance(value, Pattern):
        return pattern_digest(value)
    if isinstance(value, shapely.Geometry):
        return str(value.wkb_hex)
    if isinstance(value, np.ndarray):
        return f"{value.shape}{value.dtype}{_as_text(value.tobytes())}"
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    if isinstance(value, FunctionType):  # a formula of a built-in standard, which ``code_digest`` covers
        return f"{value.__module__}.{value.__qualname__}"
    return _as_text(_field_values(value))


def _field_values(value: Any) -> list[Any]:
    return [getattr(value, name) for name in _field_names(type(value))]  # type: ignore[arg-type]


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))

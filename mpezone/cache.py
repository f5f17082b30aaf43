"""Results kept on disk between runs, such as compiled code. Losing or damaging the cache costs only time.

Each entry is one file that starts with a SHA-256 of its key and content. An entry that fails that check counts as
missing, so its value is computed and stored again.
"""

import contextlib
import hashlib
import os
import re
import tempfile
import time
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parent
_IMPORT = re.compile(r"^from (mpezone[\w.]*) import (?:\(([^)]*)\)|(.*))", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_MOST_BYTES = 1 << 30  # of one kind of entry; past it the entries used longest ago are deleted
_ENTRY = re.compile(r"[0-9a-f]{64}\.entry")


def cache_folder() -> Path:
    """Return ``MPEZONE_CACHE``, or a folder under ``NUMBA_CACHE_DIR``, or else one in the user's own cache."""
    if chosen := os.environ.get("MPEZONE_CACHE"):
        return Path(chosen)
    if numba_folder := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(numba_folder) / "mpezone"
    return user_cache_path("mpezone", appauthor=False)


def load(kind: str, key: str) -> bytes | None:
    """Return what was stored under a key, or None if it is missing or damaged."""
    path = _path(kind, key)
    try:
        entry = path.read_bytes()
    except OSError:
        return None
    checksum, content = entry[:_CHECKSUM_BYTES], entry[_CHECKSUM_BYTES:]
    if checksum != _checksum(key, content):
        return None
    with contextlib.suppress(OSError):
        path.touch()  # marks it as used
    return content


def store(kind: str, key: str, content: bytes) -> None:
    """Keep content under a key, which must cover everything that it depends on. A read-only disk keeps nothing."""
    path = _path(kind, key)
    with contextlib.suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".part", delete=False) as draft:
            try:
                draft.write(_checksum(key, content) + content)
                draft.close()
                os.replace(draft.name, path)
            finally:
                Path(draft.name).unlink(missing_ok=True)
        _trim(path.parent, int(time.monotonic() // 60))


@cache
def source_digest(module: str) -> str:
    """Return a SHA-256 of a module's source and of every mpezone module that it imports, directly or not."""
    digests: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in digests and (found := _read_module(name)):
            digests[name] = found[0]
            waiting += found[1]
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _read_module(name: str) -> tuple[str, list[str]] | None:
    """Return a SHA-256 of a module's source and the names that it imports. None if the name is no module's."""
    path = _PACKAGE.joinpath(*name.split(".")[1:]).with_suffix(".py")
    if not path.is_file():
        return None
    source, imported = path.read_text(encoding="utf-8"), []
    for origin, bracketed, plain in _IMPORT.findall(source):
        imported.append(origin)
        if _PACKAGE.joinpath(*origin.split(".")[1:]).is_dir():
            imported += [f"{origin}.{word}" for word in re.findall(r"\w+", bracketed or plain)]
    return hashlib.sha256(source.encode()).hexdigest(), imported


def _path(kind: str, key: str) -> Path:
    return cache_folder() / kind / f"{hashlib.sha256(key.encode()).hexdigest()}.entry"


def _checksum(key: str, content: bytes) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(content)
    return digest.digest()


@cache
def _trim(folder: Path, minute: int) -> None:
    """Delete the entries used longest ago until the rest fit. ``minute`` makes this run at most once a minute."""
    entries = [(path.stat(), path) for path in folder.iterdir() if _ENTRY.fullmatch(path.name)]
    kept_bytes = 0
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        kept_bytes += status.st_size
        if kept_bytes > _MOST_BYTES:
            path.unlink(missing_ok=True)

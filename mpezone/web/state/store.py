"""A visitor's folder on the server's disk, where their work outlives a reload and a restart.

A visitor is known by a random key that only their browser holds. The folder is named by the key's SHA-256, so a key
never names a path, and whoever can list the folders learns no key.
"""

import contextlib
import hashlib
import json
import os
import re
import secrets
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

KEPT_DAYS = 365  # since a visitor last came; browsers keep a cookie for 400 days at most

_HEX_256 = re.compile(r"[0-9a-f]{64}")
_NAME = re.compile(r"[\w-]+", re.ASCII)


def work_folder() -> Path:
    """Return ``MPEZONE_WORK``, or else a folder among the data of the user who runs the server."""
    chosen = os.environ.get("MPEZONE_WORK")
    return Path(chosen) if chosen else user_data_path("mpezone", appauthor=False) / "work"


def visitor_key(offered: object) -> str:
    """Return the key that a browser offers, or a new one of 256 random bits if it offers nothing of that form."""
    return offered if isinstance(offered, str) and _HEX_256.fullmatch(offered) else secrets.token_hex(32)


def digest_of(content: bytes) -> str:
    """Return the name under which content is stored."""
    return hashlib.sha256(content).hexdigest()


class Store:
    """Named files in one folder, which is made on the first write. A missing or damaged file reads as None.

    Writing raises OSError if the disk is full or read-only.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @classmethod
    def of_visitor(cls, key: str) -> "Store":
        """Return a visitor's store, and mark it as used today."""
        folder = work_folder() / digest_of(key.encode())
        with contextlib.suppress(OSError):
            os.utime(folder)
        return cls(folder)

    def part(self, name: str) -> "Store":
        """Return the store in a subfolder."""
        return Store(self._path(name))

    def names(self) -> list[str]:
        """Return the names of the files and subfolders."""
        try:
            return [path.name for path in self.folder.iterdir() if _NAME.fullmatch(path.name)]
        except OSError:
            return []

    def read_bytes(self, name: str) -> bytes | None:
        """Return a file's content."""
        try:
            return self._path(name).read_bytes()
        except OSError:
            return None

    def read(self, name: str) -> Any:
        """Return the JSON value in a file."""
        try:
            return json.loads(self.read_bytes(name) or b"null")
        except ValueError:
            return None

    def write_bytes(self, name: str, content: bytes) -> None:
        """Replace a file in one step, so that a crash leaves the old content or the new."""
        with tempfile.NamedTemporaryFile(dir=self.made(), suffix=".part", delete=False) as partial:
            try:
                partial.write(content)
                partial.close()
                os.replace(partial.name, self._path(name))
            finally:
                Path(partial.name).unlink(missing_ok=True)

    def write(self, name: str, value: Any) -> None:
        """Replace a file with a JSON value."""
        self.write_bytes(name, json.dumps(value).encode())

    def remove(self, name: str) -> None:
        """Delete a file or a subfolder, if it is there."""
        path = self._path(name)
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)

    def made(self) -> Path:
        """Return the folder, after making it and any missing parent readable by the server's user alone."""
        for folder in reversed([self.folder, *self.folder.parents]):
            if not folder.is_dir():
                folder.mkdir(mode=0o700, exist_ok=True)
        return self.folder

    def _path(self, name: str) -> Path:
        if not _NAME.fullmatch(name):
            raise ValueError(f"{name!r} cannot name a stored file")
        return self.folder / name


def remove_abandoned_work() -> None:
    """Delete the folders of visitors who have not come for ``KEPT_DAYS``."""
    everyone = Store(work_folder())
    for name in filter(_HEX_256.fullmatch, everyone.names()):
        with contextlib.suppress(OSError):
            if time.time() - (everyone.folder / name).stat().st_mtime > KEPT_DAYS * 86_400:
                everyone.remove(name)

"""Checks on the name of a file to write, made before any time goes into computing."""

import os
from collections.abc import Iterable
from pathlib import Path

from mpezone.errors import InputError, Problem
from mpezone.readers.files import DiskFiles, read_file
from mpezone.readers.limits import MAX_SITE_FILE_BYTES
from mpezone.readers.site_file.load import read_site
from mpezone.site.model import Site


def check_target(name: str, *, extension: str | None = None) -> None:
    """Raise InputError if the file could not be written, or lacks the extension that it must have."""
    folder = os.path.dirname(os.path.realpath(name))
    if extension and Path(name).suffix.lower() != extension:
        raise InputError(Problem(f"this command writes {extension} files: end the name with {extension}", file=name))
    if os.path.isdir(name):
        raise InputError(Problem("is a folder: name a file to write", file=name))
    if not os.path.isdir(folder):
        raise InputError(Problem("cannot be written, as its folder does not exist: create the folder first", file=name))
    if not os.access(folder, os.W_OK):
        raise InputError(Problem("cannot be written, as its folder is read-only: choose another folder", file=name))


def load_site_guarding_inputs(path: str, targets: Iterable[str]) -> Site:
    """Read a site. Raise InputError if a file to write is one that it reads, such as its inventory or its outlines."""
    files = _WatchedFiles(Path(path).parent)
    site = read_site(read_file(path, limit_bytes=MAX_SITE_FILE_BYTES), files, name=path)
    for name in filter(os.path.exists, targets):
        if any(os.path.samefile(name, source) for source in (Path(path), *files.paths)):
            raise InputError(Problem("is one of the site's own files, and would be lost: choose another name", name))
    return site


class _WatchedFiles(DiskFiles):
    """A folder on disk that remembers which of its files were read."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._folder = folder
        self.paths: list[Path] = []

    def read(self, name: str) -> bytes:
        content = super().read(name)
        self.paths.append(self._folder / (self.locate(name) or name))
        return content

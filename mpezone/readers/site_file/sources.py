"""The files that one site names: each is read once, and all are remembered for the digest and for bundling."""

import copy
import difflib
import hashlib
import json
import posixpath
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.files import Files, folded, plain_name
from mpezone.readers.limits import MAX_UNPACKED_BYTES, MEGABYTE
from mpezone.readers.site_file.reading import Entry, Reading, Where
from mpezone.readers.site_file.values import PATH
from mpezone.readers.site_file.yaml_document import KeyPath, plain_key

_MOST_NEARBY = 500


class Sources:
    """A ``Files`` that keeps what was read."""

    def __init__(self, files: Files) -> None:
        self.contents: dict[str, bytes] = {}  # by true name
        self.folders: set[str] = set()
        self.references: dict[KeyPath, str] = {}  # the true name that each path in the document stands for
        self._files = files
        self._found: dict[str, str | None] = {}
        self._asked_as: dict[str, str] = {}
        self._bytes = 0

    @property
    def unrecorded(self) -> Files:
        """The same files, for looking through: what is read from these is no part of the site."""
        return self._files

    def refer(self, name: str, where: Where) -> None:
        """Remember that the document has a path here."""
        if not where.table and (found := self.locate(name)):
            self.references[where.key] = found

    def locate(self, name: str) -> str | None:
        if name not in self._found:
            self._found[name] = self._files.locate(name)
        return self._found[name]

    def read(self, name: str) -> bytes:
        found = self.locate(name) or name
        if found not in self.contents:
            if self._bytes > MAX_UNPACKED_BYTES:
                limit = f"the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB for all of a site's files"
                raise InputError(Problem(f"lies past {limit}: name single files, not folders", name))
            if self.locate(name) is None and (advice := self._advice(name)):
                raise InputError(Problem(f"was not found: {advice}", name))
            self.contents[found] = self._files.read(name)
            self._bytes += len(self.contents[found])
        first = self._asked_as.setdefault(found, name)
        if first != name and not _end_alike(first, name):
            message = f'and "{first}" both lead to "{found}": keep their folders, in a zip if you upload them'
            raise InputError(Problem(message, name))
        return self.contents[found]

    def _advice(self, name: str) -> str | None:
        if re.match(r"https?://", name, re.I):
            return "nothing is downloaded, so save the file beside the site file and name it by its path"
        if re.search(r"\*|\.\w{3,4}[,;] ", name):
            return "name one file, a folder, or a list in brackets such as [a.msi, b.msi]"
        close = difflib.get_close_matches(_stem(name)[:200], self._nearby, 1, 0.8)
        if close and self._nearby[close[0]] not in self.contents:  # one already in use is another antenna's
            return f'did you mean "{self._nearby[close[0]]}"? If not, add the file'
        return None

    @cached_property
    def _nearby(self) -> dict[str, str]:
        """The files beside the site file and below it, by their bare names. A large folder offers none."""
        try:
            names = self._files.folder(".") or []
        except InputError:
            return {}
        return {_stem(name): name for name in names} if len(names) <= _MOST_NEARBY else {}

    def folder(self, name: str) -> list[str] | None:
        names = self._files.folder(name)
        if names is not None:
            self.folders.add(self.locate(name) or name)
        return names

    def renamed(self, document: dict[str, Any], rename: Callable[[str], str]) -> dict[str, Any]:
        """A copy of the document with a new name in place of each path."""
        result = copy.deepcopy(document)
        for key, found in self.references.items():
            holder: Any = result
            try:
                for step in key[:-1]:
                    holder = holder[step]
                holder[key[-1]] = rename(found)
            except (KeyError, TypeError):  # a document made in code may spell its keys otherwise, or hold tuples
                continue
        return result

    def digest(self, document: dict[str, Any]) -> str:
        """SHA-256 of the document's values and the files' contents. Comments, layout and file names do not count."""
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in self.contents.items()}
        values = _canonical(self.renamed(document, lambda found: hashes.get(found, "")) | {"format": None})
        return hashlib.sha256(json.dumps([values, sorted(set(hashes.values()))], sort_keys=True).encode()).hexdigest()


def file_entry(reading: Reading, sources: Sources, section: str, value: Any, where: Where) -> Entry:
    """Read a path, or a map of that section with the path under ``file``, and remember the path for bundling."""
    if isinstance(value, dict):
        entry, where = replace(reading.entry(section, value, where.called(section)), where=where), where.at("file")
    else:
        path = reading.value(PATH, value, where, section)
        entry = Entry(where, {"file": path} if path else {}, sound=bool(path))
    if "file" in entry.values:
        sources.refer(entry.get("file"), where)
    entry.sound &= "file" in entry.values
    return entry


def _stem(name: str) -> str:
    return folded(posixpath.splitext(posixpath.basename(plain_name(name)))[0])


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        return {plain_key(key): _canonical(inner) for key, inner in value.items() if inner is not None}
    return [_canonical(item) for item in value] if isinstance(value, list | tuple) else str(value)


def _end_alike(one: str, other: str) -> bool:
    short, long = sorted((folded(plain_name(name)).lstrip("./") for name in (one, other)), key=len)
    return f"/{long}".endswith(f"/{short}")

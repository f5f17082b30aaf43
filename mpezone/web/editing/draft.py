"""One state of a user's work, and the history of such states."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpezone.errors import InputError, Problem
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import site_from_document
from mpezone.site.model import Site
from mpezone.web.editing.document import Document, KeyPath, rows, value_at, with_value
from mpezone.web.editing.inventory import written_out
from mpezone.web.editing.roof_plan import RoofPlan
from mpezone.web.editing.sketch import sketch

SITE_FILE = "site.yaml"
_MOST_STEPS = 100
_GROUND_KEYS = ("format", "name", "origin", "units", "surfaces", "outlines", "places")


def _token() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True, eq=False)
class Draft:
    """A site document and its files. It may be faulty, and it can name no file but its own."""

    source: Document
    files: Mapping[str, bytes] = field(default_factory=dict)
    operators_off: frozenset[str] = frozenset()
    plan: RoofPlan | None = None
    opening: str = field(default_factory=_token)  # shared by all the drafts that come from one opening

    @cached_property
    def document(self) -> Document:
        """What the editor shows: the source, with its inventory written out as antennas where it can be.

        The source keeps naming the inventory until an antenna is edited, so that patterns uploaded later are found.
        """
        return written_out(self.source, MemoryFiles(self.files))

    @cached_property
    def effective(self) -> Document:
        """What is computed and saved: the document, with the operators switched off."""
        document = self.document
        for row in rows(document, "transmitters") if self.operators_off else ():
            if operator_of(document, row) in self.operators_off:
                document = with_value(document, (*row, "status"), "off")
        return document

    @property
    def site(self) -> Site | None:
        """None if there are problems."""
        return self._outcome[0]

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Every fault, each with the path of its value in ``document``."""
        return self._outcome[1]

    @cached_property
    def _outcome(self) -> tuple[Site | None, tuple[Problem, ...]]:
        try:
            return site_from_document(self.effective, MemoryFiles(self.files), name=SITE_FILE), ()
        except InputError as error:
            return None, error.problems

    @cached_property
    def sketch(self) -> Site:
        """What can be drawn of a faulty draft. A fault in an antenna leaves its buildings and doors on the map."""
        drawn = sketch(self.document)
        ground = {key: self.document[key] for key in _GROUND_KEYS if key in self.document}
        try:
            site = site_from_document(ground, MemoryFiles(self.files), name=SITE_FILE)
        except InputError:
            return drawn
        return replace(drawn, surfaces=site.surfaces, places=site.places)

    def problems_at(self, path: KeyPath) -> list[Problem]:
        """The faults of one value and its parts."""
        return [problem for problem in self.problems if problem.key[: len(path)] == path]

    def edited(self, document: Document) -> "Draft":
        """The draft with a changed copy of its ``document``."""
        if all(document.get(key) is self.document.get(key) for key in ("antennas", "assumptions", "inventory")):
            changed = {key for key in (*document, *self.document) if document.get(key) is not self.document.get(key)}
            source = self.source | {key: document.get(key) for key in sorted({*changed, "origin"})}
            document = {key: value for key, value in source.items() if value is not None}
        present = {operator_of(document, row) for row in rows(document, "transmitters")}
        off = self.operators_off if "inventory" in document else self.operators_off & present
        return replace(self, source=document, operators_off=off)

    def with_value(self, path: KeyPath, value: object) -> "Draft":
        """The draft with one value changed, or removed if it is None."""
        return self.edited(with_value(self.document, path, value))


def operator_of(document: Document, transmitter: KeyPath) -> str:
    """A transmitter's operator, or "" if it has none."""
    own, antennas = (value_at(document, (*path, "operator")) for path in (transmitter, transmitter[:2]))
    return str(own or antennas or "").strip()


class History:
    """The drafts that a user has been through. Opening another site is a step too, so it can be undone."""

    def __init__(self, first: Draft) -> None:
        self._done, self._undone = [first], list[Draft]()
        self._opened = {first.opening: first}
        self._saved = first

    @property
    def current(self) -> Draft:
        return self._done[-1]

    @property
    def previous(self) -> Draft | None:
        return self._done[-2] if len(self._done) > 1 else None

    @property
    def as_opened(self) -> Draft:
        """The current site before any edit."""
        return self._opened[self.current.opening]

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def has_unsaved_work(self) -> bool:
        """Whether leaving the page would lose an edit."""
        return self.current not in (self._saved, self.as_opened)

    def mark_saved(self, draft: Draft) -> None:
        self._saved = draft

    def push(self, draft: Draft) -> None:
        self._done, self._undone = [*self._done[-_MOST_STEPS:], draft], []
        self._opened = {each.opening: self._opened.get(each.opening, each) for each in self._done}

    def undo(self) -> None:
        if self.previous:
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())

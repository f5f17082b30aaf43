"""One state of a user's work, and the history of such states."""

import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpezone.errors import InputError, Problem
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import site_from_document
from mpezone.site.model import Site
from mpezone.web.editing.document import Document, KeyPath, rows, value_at, with_value
from mpezone.web.editing.inventory import written_out
from mpezone.web.editing.sketch import sketch
from mpezone.web.editing.table_edits import TABLE_KEYS, TableEdits

SITE_FILE = "site.yaml"
_MOST_STEPS = 100
_RADIO_KEYS = ("antennas", "inventory", "survey", "incomplete")  # a sketch is drawn without these


def new_opening() -> str:
    """Return a token for the drafts of a site that has just been opened."""
    return uuid.uuid4().hex


@dataclass(frozen=True, eq=False)
class Draft:
    """A site document and its files. It may have errors, and it can name no file but its own.

    Attributes
    ----------
    source : dict
        The site file as plain data.
    files : mapping of str to bytes
        Every file that came with it, used or not.
    operators_off : frozenset of str
        The operators whose transmitters are switched off in the app.
    text : bytes or None
        The site file as it was opened. Saving takes the comments and the layout from it.
    opening : str
        A token shared by all the drafts that come from one opening of one site.
    table_edits : TableEdits or None
        What was changed by hand in the antennas of a source that names a spreadsheet.
    """

    source: Document
    files: Mapping[str, bytes] = field(default_factory=dict)
    operators_off: frozenset[str] = frozenset()
    text: bytes | None = None
    opening: str = field(default_factory=new_opening)
    table_edits: TableEdits | None = None

    @cached_property
    def document(self) -> Document:
        """What is shown and edited: the source, with its spreadsheet's rows written out as antennas."""
        as_read = written_out(self.source, self.files)
        return self.table_edits.made_to(as_read) if self.table_edits and as_read is not self.source else as_read

    @property
    def name(self) -> str:
        """The site's name, for a heading."""
        return str(self.source.get("name") or self.document.get("name") or "Site")

    @property
    def effective(self) -> Document:
        """What is computed and saved: the document, with the operators switched off."""
        return self._reading.document

    @property
    def site(self) -> Site | None:
        """The site, or None if there are problems."""
        return self._reading.site

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Every error, each with the path of its value in ``document``."""
        return self._reading.problems

    @cached_property
    def _reading(self) -> "_Reading":
        document = self.document
        if document is not self.source and not self.operators_off and not self.table_edits:
            # While no antenna is edited, the site keeps its link to the spreadsheet and to its column mapping.
            linked = self._read(self.source | {key: document[key] for key in ("name", "origin") if key in document})
            if linked.site:
                return linked
        for row in rows(document, "transmitters") if self.operators_off else ():
            if operator_of(document, row) in self.operators_off:
                document = with_value(document, (*row, "status"), "off")
        return self._read(document)

    def _read(self, document: Document) -> "_Reading":
        try:
            return _Reading(document, site_from_document(document, MemoryFiles(self.files), name=SITE_FILE))
        except InputError as error:
            return _Reading(document, None, error.problems)

    @cached_property
    def sketch(self) -> Site:
        """What can be drawn of a draft with errors. An error in an antenna leaves the buildings on the map."""
        drawn = sketch(self.document)
        ground = self._read({key: value for key, value in self.document.items() if key not in _RADIO_KEYS}).site
        return replace(ground, antennas=drawn.antennas) if ground else drawn

    def problems_at(self, path: KeyPath) -> list[Problem]:
        """Return the errors in one value and its parts."""
        return [problem for problem in self.problems if problem.key[: len(path)] == path]

    def edited(self, document: Document) -> "Draft":
        """Return the draft with a changed copy of its ``document``.

        The source goes on naming its spreadsheet, so that this can be mapped or replaced later.
        """
        if self.document is self.source or "inventory" in document:
            source, edits = document, self.table_edits if "inventory" in self.document else None
        else:
            changed = [key for key in self.document | document if document.get(key) != self.document.get(key)]
            source = self.source | {key: document.get(key) for key in (*changed, "origin") if key not in TABLE_KEYS}
            source = {key: value for key, value in source.items() if value is not None}
            edits = self.table_edits
            if set(changed).intersection(TABLE_KEYS):
                edits = TableEdits.between(written_out(source, self.files), document)
        present = {operator_of(document, row) for row in rows(document, "transmitters")}
        off = self.operators_off if "inventory" in document else self.operators_off & present
        return replace(self, source=source, operators_off=off, table_edits=edits)

    def with_value(self, path: KeyPath, value: object) -> "Draft":
        """Return the draft with one value changed, or removed if it is None."""
        return self.edited(with_value(self.document, path, value))

    def with_file(self, name: str, content: bytes) -> "Draft":
        """Return the draft with one more file, or a new version of one."""
        return replace(self, files={**self.files, name: content})


@dataclass(frozen=True)
class _Reading:
    document: Document
    site: Site | None
    problems: tuple[Problem, ...] = ()


def operator_of(document: Document, transmitter: KeyPath) -> str:
    """Return a transmitter's operator, or else its antenna's, or else ""."""
    own = value_at(document, (*transmitter, "operator"))
    return str(own or value_at(document, (*transmitter[:2], "operator")) or "").strip()


class History:
    """The drafts that a user has been through, oldest first. Opening another site is a step too, and can be undone.

    ``undone`` and ``opened`` restore a saved history: the steps that can be redone, and the site before any edit.
    """

    def __init__(self, first: Draft, *later: Draft, undone: Iterable[Draft] = (), opened: Draft | None = None) -> None:
        self._done, self._undone = [first, *later], list(undone)
        self._opened = {first.opening: opened or first}

    @property
    def current(self) -> Draft:
        """The draft on screen."""
        return self._done[-1]

    @property
    def previous(self) -> Draft | None:
        """The draft that an undo would bring back."""
        return self._done[-2] if len(self._done) > 1 else None

    @property
    def as_opened(self) -> Draft:
        """The current site before any edit."""
        return self._opened[self.current.opening]

    @property
    def can_redo(self) -> bool:
        """Whether a step has been undone since the last edit."""
        return bool(self._undone)

    @property
    def steps(self) -> tuple[list[Draft], list[Draft]]:
        """The drafts up to the current one, and those that were undone. The nearest is last in each."""
        return list(self._done), list(self._undone)

    def push(self, draft: Draft) -> None:
        """Add a step. What was undone can no longer be redone."""
        self._done, self._undone = [*self._done[-_MOST_STEPS:], draft], []
        self._opened = {each.opening: self._opened.get(each.opening, each) for each in self._done}

    def continue_with(self, other: "History") -> None:
        """Add all the steps of another site."""
        self._opened |= other._opened
        for draft in other._done:
            self.push(draft)

    def undo(self) -> None:
        """Go back a step, if there is one."""
        if self.previous:
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        """Go forward a step, if one was undone."""
        if self._undone:
            self._done.append(self._undone.pop())

"""One pass over a site document: it checks each value against its key, and gathers every problem and note."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from mpezone import units
from mpezone.errors import InputError, Note, Problem
from mpezone.readers.limits import MAX_PROBLEMS
from mpezone.readers.site_file.hints import key_remedy, value_remedy
from mpezone.readers.site_file.keys import SECTIONS
from mpezone.readers.site_file.values import Kind, Style, listed, read_as, shown
from mpezone.readers.site_file.yaml_document import KeyPath, Lines, plain_key


@dataclass(frozen=True)
class Where:
    """A value's path in the document, and what to call its owner.

    An antenna from an inventory has that table's name, and a row for each of its transmitters.
    """

    key: KeyPath = ()
    owner: str = ""
    table: str | None = None
    rows: tuple[int, ...] = ()

    def at(self, *steps: str | int) -> "Where":
        return Where((*self.key, *steps), self.owner, self.table, self.rows)

    def called(self, owner: str) -> "Where":
        return Where(self.key, owner, self.table, self.rows)


@dataclass
class Entry:
    """A map of the document. ``values`` holds what was read; ``given`` also names the keys that were refused."""

    where: Where
    values: dict[str, Any] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    written: dict[str, Any] = field(default_factory=dict)
    sound: bool = True

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(key, default)


class Reading:
    """The state of one pass. It goes on past a problem, so that all of a file's problems come at once."""

    def __init__(self, name: str, lines: Lines | None, style: Style, *, most_problems: float = MAX_PROBLEMS) -> None:
        self.name, self.style = name, style
        self._lines, self._most_problems = lines, most_problems
        self._problems: dict[Problem, None] = {}
        self._notes: dict[Note, dict[str, None]] = {}

    def line(self, where: Where) -> int | None:
        if where.table:
            return where.rows[int(where.key[1]) if where.key[:1] == ("transmitters",) and where.key[1:] else 0]
        return self._lines.of(where.key) if self._lines else None

    def refuse(self, where: Where, message: str) -> None:
        file = where.table or self.name
        key = ("inventory",) if where.table else where.key
        self.add(Problem(f"{where.owner}: {message}" if where.owner else message, file, self.line(where), key))

    def add(self, problem: Problem) -> None:
        self._problems[problem] = None
        if len(self._problems) >= self._most_problems:
            last = Problem(f"reading stopped after {MAX_PROBLEMS} problems: mend these first", self.name)
            raise _TooManyError(*self._problems, last)

    def stop_if_refused(self) -> None:
        """Raise every problem so far, in the order of the files."""
        if self._problems:
            raise InputError(*sorted(self._problems, key=lambda p: (p.file != self.name, p.file or "", p.line or 0)))

    @contextmanager
    def blaming(self, where: Where, subject: str = "") -> Iterator[None]:
        """Put an InputError at this value. One that names a line of another file stays there."""
        try:
            yield
        except _TooManyError:
            raise
        except InputError as error:
            for problem in error.problems:
                if problem.file and problem.line:
                    self.add(replace(problem, key=("inventory",) if where.table else where.key))
                elif problem.file:
                    self.refuse(where, _about(f"{subject} {shown(problem.file)}", problem.message))
                else:
                    self.refuse(where, _about(subject, problem.message.strip()))

    def value(self, kind: Kind, value: Any, where: Where, subject: str) -> Any:
        """The value as its kind reads it, or None if it is refused."""
        style = Style(self.style.units, frozenset(".")) if where.table else self.style
        with self.blaming(where, subject):
            try:
                read = read_as(kind, value, style)
            except InputError:
                if remedy := value_remedy(subject, value):
                    raise InputError(f"{shown(value)} cannot be used: {remedy}") from None
                raise
            if kind.follows_style and (doubt := style.doubt(value)):
                self.note("warning", f"The {subject} {shown(value)} can be read in two ways; {doubt}.")
            return read
        return None

    def entry(self, section: str, value: Any, where: Where) -> Entry:
        """Read a map by the keys of a section. A key with no value counts as absent."""
        keys, entry, before = SECTIONS[section], Entry(where), len(self._problems)
        if not isinstance(value, dict):
            example = ", ".join(f"{name}: {key.example}" for name, key in keys.items() if key.example)
            cause = "the item is empty: delete it, or" if value is None else f"{shown(value)} must be a map of keys:"
            self.refuse(where, f"{cause} write it like {{{example}}}")
            return Entry(where, sound=False)
        meant = set()
        for written, raw in value.items():
            name = plain_key(written)
            if name not in keys:
                remedy = key_remedy(section, name, raw)
                meant.add(remedy.meant)
                self.refuse(where.at(name), f"unknown key {shown(written)}: {remedy.text}")
            elif name in entry.given:
                self.refuse(where.at(name), f'duplicate key "{name}": keep one of them')
            elif raw is not None or name == "count":  # a blank count must not pass for 1
                entry.given.add(name)
                if (read := self.value(keys[name].kind, "" if raw is None else raw, where.at(name), name)) is not None:
                    entry.values[name], entry.written[name] = read, raw
        entry.given |= meant  # a misspelt key is one fault, not two
        for name, key in keys.items():
            if key.example and name not in entry.given:
                self.refuse(where, f'{name} is missing: add it, such as "{name}: {key.example}"')
        entry.sound = len(self._problems) == before and not meant
        return entry

    def items(self, entry: Entry, key: str, *, most: int | None = None) -> list[tuple[Any, Where]]:
        """The items of a list. A single item may stand without its dash or brackets."""
        value, where = entry.get(key, []), entry.where.at(key)
        if _is_keyed_by_name(key, value):
            first = {"antennas": "id: A1", "transmitters": "frequency: ..."}.get(key, "name: ...")
            self.refuse(where, f'{key} must be a list: start each item with a dash, as in "- {first}"')
            return []
        if not isinstance(value, list | tuple):
            return [(value, where)]
        if most is not None and len(value) > most:
            self.refuse(where, f"{key} has {len(value):,} items, more than the limit of {most:,}: list fewer")
            return []
        return [(item, where.at(index)) for index, item in enumerate(value)]

    def entries(self, section: str, entry: Entry, key: str, *, most: int, skip_files: bool = False) -> list[Entry]:
        """Read the maps of a list, each called by its name or its number. ``skip_files`` passes over links to files."""
        return [
            self.entry(section, item, where.called(owner(section, item, number)))
            for number, (item, where) in enumerate(self.items(entry, key, most=most), 1)
            if not (skip_files and names_file(item))
        ]

    def claim(self, taken: dict[str, Where], name: str, where: Where, what: str) -> None:
        """Refuse a name that is already taken."""
        if (first := taken.setdefault(name, where)) is not where:
            line = self.line(first)
            place = f", first given on line {line}" + (f" of {first.table}" if first.table else "") if line else ""
            self.refuse(where, f"duplicate {what} {shown(name)}{place}: give each its own")

    def length(self, length_m: float) -> str:
        """Return a length as a message gives it, in the file's unit."""
        return units.format_length(length_m, self.style.units, rounding="nearest")

    def note(self, kind: Literal["assumption", "warning"], text: str, antenna: str | None = None) -> None:
        """Add an assumption or a warning that every output will show."""
        self.keep(Note(kind, text), antenna)

    def doubt(self, text: str, antenna: str | None = None) -> None:
        """Add a warning about a guess that could raise a level or move a zone. Its text says how to settle it."""
        self.keep(Note("warning", text, is_doubt=True), antenna)

    def keep(self, note: Note, antenna: str | None = None) -> None:
        """Add a note as it stands. The same sentence about several antennas becomes one note."""
        antennas = self._notes.setdefault(note, {})
        if antenna:
            antennas[antenna] = None

    def remark(self, text: str) -> None:
        """Add a sentence from a file: an assumption, unless it starts with "Warning: " or "Doubt: "."""
        if text.startswith("Doubt: "):
            self.doubt(text.removeprefix("Doubt: "))
        else:
            self.note("warning" if text.startswith("Warning: ") else "assumption", text.removeprefix("Warning: "))

    @property
    def notes(self) -> tuple[Note, ...]:
        """Every note so far, each led by the antennas that it is about."""
        notes = []
        for note, ids in self._notes.items():
            noun = "Antennas" if len(ids) > 1 else "Antenna"
            notes.append(replace(note, text=f"{noun} {listed(ids)}: {note.text}") if ids else note)
        return tuple(notes)


class _TooManyError(InputError):
    """Ends the pass."""


def names_file(item: Any) -> bool:
    """Return whether an item of a list links to a file: a map with the key ``file``, or a path with an extension."""
    if isinstance(item, dict):
        return "file" in map(plain_key, item)
    return isinstance(item, str) and re.search(r"\.[a-z]\w{1,7}\s*$", item, re.I) is not None


def owner(section: str, item: Any, number: int) -> str:
    """What messages call an item of a list."""
    name = item.get("id", item.get("name")) if isinstance(item, dict) else None
    return f"{section} {shown(name)[1:-1] if isinstance(name, str | int | float) and name != '' else number}"


def _about(subject: str, message: str) -> str:
    if message.startswith(f"{subject} ") or not subject:
        return message
    message = re.sub(r"^(latitude|longitude) ", "", message) if subject in ("lat", "lon") else message
    runs_on = message.startswith(('"', "(", "is ", "was ", "has ", "holds ", "must ", "cannot ", "lies ", "and "))
    return f"{subject} {message}" if runs_on else f"{subject}: {message}"


def _is_keyed_by_name(key: str, value: Any) -> bool:
    """Whether a list was written as a map from names to items."""
    keys = SECTIONS.get(key.removesuffix("s"))
    if not (keys and key.endswith("s") and isinstance(value, dict) and value):
        return False
    return all(plain_key(name) not in keys and isinstance(item, dict) for name, item in value.items())

"""YAML or JSON to plain data, with the line of every value.

The data is built from the parser's events, so that YAML 1.1's guesses never apply: ``off`` and ``no`` stay words,
``030`` is thirty, ``1:30`` is text, and a name such as ``1.10`` keeps its last digit.
"""

import json
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MAX_ALIASES, MAX_NESTING, MAX_TEXT_CHARACTERS, MAX_VALUES
from mpezone.readers.site_file.yaml_faults import TOO_DEEP, syntax_problem

KeyPath = tuple[str | int, ...]

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_FLOAT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "Null": None, "NULL": None, "true": True, "false": False}
_PATH_KEYS = "pattern|file|inventory|survey|outlines|buildings|mapping|standard|terrain|logo|font"
_QUOTED_PATH = re.compile(rf'(\b(?:{_PATH_KEYS}): +)"([^"\n]*)"', re.I)
_ESCAPE = re.compile(r"\\(\\|/|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4})")
_SURROGATES = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.I)
_WEB_SPACES = re.compile(r"(?m)^[ \xa0-]*\xa0|(?<=[:,])\xa0")
_LABELS = ("id", "name", "surface", "site", "address")
_NUMBERING = re.compile(r" #[0-9](?:(?! #).){0,200}")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")


@dataclass
class Lines:
    """The line of a value, and those of the values inside it."""

    line: int
    inside: dict[str | int, "Lines"] = field(default_factory=dict)

    def of(self, key: KeyPath) -> int:
        """The line of the value at a path, or of the nearest one that holds it."""
        return self.inside[key[0]].of(key[1:]) if key and key[0] in self.inside else self.line


@dataclass(frozen=True)
class Document:
    """``problems`` are the faults that left the rest readable, such as a key given twice."""

    data: Any
    lines: Lines
    problems: tuple[Problem, ...]


def plain_key(key: object) -> str:
    """A key in its usual spelling.

    >>> plain_key("Front-to-Back ")
    'front_to_back'
    """
    word = str(key).strip().lower()
    is_mistyped = ":" in word or "=" in word or word[:1].isdigit()  # messages must show it as it stands
    return word if is_mistyped else word.replace(" ", "_").replace("-", "_")


def parse_yaml(text: str, name: str, *, text_keys: Collection[str] = ()) -> Document:
    """Keys are put in their usual spelling. The values of ``text_keys`` are never taken for numbers."""
    if control := _CONTROL.search(text):
        message = f"holds the control character U+{ord(control[0]):04X}: delete it, or save the file again as UTF-8"
        raise InputError(Problem(message, name, text.count("\n", 0, control.start()) + 1))
    text = _mended(text)
    builder = _Builder(text, name, text_keys)
    try:
        data, lines = builder.document()
    except yaml.MarkedYAMLError as error:
        raise InputError(*builder.problems, syntax_problem(error, text, name)) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(Problem("is not YAML text: check that it is the right file", name)) from error
    return Document(data, lines, tuple(builder.problems))


def _mended(text: str) -> str:
    """Undo what Windows paths, web pages and JSON writers do to a file. No line moves."""
    if "\xa0" in text:
        text = _WEB_SPACES.sub(lambda spaces: spaces[0].replace("\xa0", " "), text)
    if "\\" in text:
        text = _SURROGATES.sub(lambda pair: str(json.loads(f'"{pair[0]}"')), text)
        text = _QUOTED_PATH.sub(lambda path: path[0] if _ESCAPE.search(path[2]) else path[0].replace("\\", "/"), text)
    return text


class _Builder:
    def __init__(self, text: str, name: str, text_keys: Collection[str]) -> None:
        self.problems: list[Problem] = []
        self._name, self._text_keys = name, text_keys
        self._rows = text.split("\n")
        self._events = self._without_aliases(yaml.parse(text, Loader=_LOADER))

    def document(self) -> tuple[Any, Lines]:
        found: tuple[Any, Lines] = (None, Lines(1))
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                data, lines = self._value(event, ())
                if data is not None and found[0] is not None:
                    raise self._refusal(event, 'holds a second document after "---": keep one site in each file')
                found = found if data is None else (data, lines)
        return found

    def _without_aliases(self, events: Iterator[Any]) -> Iterator[Any]:
        """The events, with each alias replaced by the events of its anchor."""
        seen: list[Any] = []
        anchors: dict[str, slice] = {}
        opened: list[tuple[str | None, int]] = []
        aliases = values = 0
        for event in events:
            run = [event]
            if isinstance(event, yaml.AliasEvent):
                aliases += 1
                if aliases > MAX_ALIASES:
                    raise self._refusal(event, f"has more than the limit of {MAX_ALIASES:,} aliases: write values out")
                if event.anchor not in anchors:
                    message = f'alias *{event.anchor} names no finished value above it: mark one "&{event.anchor}"'
                    raise self._refusal(event, message)
                run = seen[anchors[event.anchor]]
            elif isinstance(event, yaml.CollectionStartEvent):
                opened.append((event.anchor, len(seen)))
            elif isinstance(event, yaml.CollectionEndEvent | yaml.ScalarEvent):
                anchor, start = (event.anchor, len(seen)) if isinstance(event, yaml.ScalarEvent) else opened.pop()
                if anchor:
                    anchors[anchor] = slice(start, len(seen) + 1)
            for each in run:
                values += not isinstance(each, yaml.CollectionEndEvent)
                if values > MAX_VALUES:
                    message = f"holds more than the limit of {MAX_VALUES:,} values, with its aliases written out"
                    raise self._refusal(event, f"{message}: split the site")
                seen.append(each)
                yield each

    def _value(self, event: Any, path: KeyPath) -> tuple[Any, Lines]:
        lines = Lines(_line(event))
        if len(path) > MAX_NESTING:
            raise self._refusal(event, TOO_DEEP)
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:(str|int|float|bool|null|seq|map)", event.tag):
            raise self._refusal(event, f'has the YAML tag "{event.tag}", which is not read: write the value itself')
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(event, path, lines), lines
        if isinstance(event, yaml.ScalarEvent):
            return self._scalar(event, path), lines
        items: list[Any] = []
        while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
            value, lines.inside[len(items)] = self._value(item, (*path, len(items)))
            items.append(value)
        return items, lines

    def _scalar(self, event: Any, path: KeyPath) -> Any:
        text: str = event.value
        if len(text) > MAX_TEXT_CHARACTERS:
            message = f"has a value longer than the limit of {MAX_TEXT_CHARACTERS:,} characters"
            raise self._refusal(event, f"{message}: check that it is the right file, or shorten the value")
        if event.style or (event.tag or "").endswith(":str"):
            return text
        if text in _WORDS:
            return _WORDS[text]
        if path and path[-1] in self._text_keys:
            return text + self._numbering(event) if path[-1] in _LABELS else text
        if _INTEGER.fullmatch(text):
            return int(text)
        return float(text) if len(text) < 40 and _FLOAT.fullmatch(text) and math.isfinite(float(text)) else text

    def _numbering(self, event: Any) -> str:
        """What follows the text in ``name: Roof #2``, which YAML would drop as a comment."""
        mark: Any = event.end_mark
        match = mark.line < len(self._rows) and _NUMBERING.match(self._rows[mark.line], mark.column)
        return match[0].rstrip() if match else ""

    def _mapping(self, start: Any, path: KeyPath, lines: Lines) -> dict[str, Any]:
        result: dict[str, Any] = {}
        own: set[str] = set()
        key, written, last = "", "", None
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._refusal(event, 'has a list or a map where a key belongs: write "key: value"')
            first = next(self._events)
            if start.flow_style and _split_at_comma(last, event, first) and len(written) < MAX_TEXT_CHARACTERS:
                result[key] = written = f"{written},{event.value}"
                last = event
                continue
            key, line = plain_key(event.value), _line(event)
            value, inside = self._value(first, (*path, key))
            last, written = (first, first.value) if isinstance(first, yaml.ScalarEvent) else (None, "")
            if key == "<<":
                self._merge(event, value, inside, result, lines)
                continue
            if key in own:
                message = f'duplicate key "{key}", first given on line {lines.inside[key].line}: keep one of them'
                if path and isinstance(path[-1], int) and not start.flow_style and key == next(iter(result)):
                    message += ', or start the next item with "- "'
                self.problems.append(Problem(message, self._name, line, (*path, key)))
            own.add(key)
            result[key], lines.inside[key] = value, Lines(line, inside.inside)
        return result

    def _merge(self, event: Any, value: Any, inside: Lines, result: dict[str, Any], lines: Lines) -> None:
        sources = zip(value, inside.inside.values(), strict=True) if isinstance(value, list) else [(value, inside)]
        for source, source_lines in sources:
            if not isinstance(source, dict):
                raise self._refusal(event, '"<<" takes the keys of a map: write "<<: *name"')
            for key in source:
                if key not in result:
                    result[key], lines.inside[key] = source[key], source_lines.inside[key]

    def _refusal(self, event: Any, message: str) -> InputError:
        return InputError(Problem(message, self._name, _line(event)))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _split_at_comma(before: Any, key: Any, value: Any) -> bool:
    """In ``{loss: 0,5 dB}`` YAML sees the value ``0`` and then a key ``5 dB`` with no value."""
    return bool(
        before is not None
        and not (before.style or key.style)
        and before.value[-1:].isdigit()
        and key.value[:1].isdigit()
        and key.start_mark.index == before.end_mark.index + 1
        and isinstance(value, yaml.ScalarEvent)
        and not value.value
    )

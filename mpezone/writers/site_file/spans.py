"""Where each value of a YAML file lies in its text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import yaml

from mpezone.readers.site_file.yaml_document import plain_key

_BLANKS_AND_COMMENTS = re.compile(r"(?:\s|#.*)*")
_ANCHOR = re.compile(r"&\S+")


@dataclass
class Span:
    """A value, from index ``start`` to ``end`` of the text. ``anchor`` is the name that it defines or refers to."""

    kind: Literal["scalar", "alias", "list", "map"]
    start: int
    end: int
    anchor: str | None = None
    is_block: bool = False  # a list or map with a line for each entry, and no brackets
    entries: list["EntrySpan"] = field(default_factory=list)


@dataclass
class EntrySpan:
    """An entry of a list or map. It starts at its key or dash, and in a block it ends where its last line does."""

    key: str | None
    start: int
    end: int
    value: Span


def parse_spans(text: str) -> Span:
    """Return the span of a file's top value. Raises ``yaml.YAMLError`` if the text is not YAML."""
    events = yaml.parse(text, Loader=yaml.BaseLoader)  # the parser in C may count bytes, not characters
    first = next(event for event in events if isinstance(event, yaml.NodeEvent))
    return _span(first, events, text)


def _span(event: Any, events: Iterator[Any], text: str) -> Span:
    start = event.start_mark.index
    if not isinstance(event, yaml.CollectionStartEvent):
        end = start + len(text[start : event.end_mark.index].rstrip())
        return Span("alias" if isinstance(event, yaml.AliasEvent) else "scalar", start, end, event.anchor)
    is_map = isinstance(event, yaml.MappingStartEvent)
    span = Span("map" if is_map else "list", start, start, event.anchor, is_block=not event.flow_style)
    anchor = _ANCHOR.match(text, start) if event.anchor else None
    end = anchor.end() if anchor else start
    while not isinstance(inner := next(events), yaml.CollectionEndEvent):
        value = _span(next(events) if is_map else inner, events, text)
        if span.is_block and not is_map:
            entry_start = _BLANKS_AND_COMMENTS.match(text, end).end()  # type: ignore[union-attr]
        else:
            entry_start = inner.start_mark.index
        end = _end_of_line(text, value.end) if span.is_block else value.end
        key = plain_key(getattr(inner, "value", "")) if is_map else None
        span.entries.append(EntrySpan(key, entry_start, end, value))
    if span.is_block:
        span.start, span.end = span.entries[0].start, end
    else:
        span.end = inner.end_mark.index
    return span


def _end_of_line(text: str, index: int) -> int:
    found = text.find("\n", index)
    return len(text) if found < 0 else found

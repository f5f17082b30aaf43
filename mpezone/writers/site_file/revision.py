"""Write a changed site over the text that it came from, so that comments and layout stay.

Only the spans of values that differ are replaced; every other character is copied. The result is read back, and is
used only if it holds exactly the new values.
"""

import json
import re
from typing import Any

import yaml

from mpezone.errors import InputError
from mpezone.readers.site_file.load import parse_document
from mpezone.readers.text import decode
from mpezone.writers.site_file.layout import laid_out, on_one_line
from mpezone.writers.site_file.spans import EntrySpan, Span, parse_spans

_NAME = "site.yaml"
_MERGE_KEY = "<<"
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*", re.M)

# An entry of the result: its index among the original entries if it was there, its key, and its old and new values.
_Planned = tuple[int | None, str | None, Any, Any]


def revised(original: bytes, fresh: str) -> str:
    """Return the text of ``original`` with the values of the site file ``fresh``.

    JSON stays JSON. Where the old layout cannot hold the new values, the result is ``fresh`` under the old comments.
    """
    try:
        text = decode(original, _NAME).replace("\r\n", "\n")
        old, new = parse_document(original, _NAME), parse_document(fresh.encode(errors="replace"), _NAME)
    except InputError:
        return _under_comments(original.decode(errors="replace"), fresh)
    if "format" not in old:
        new.pop("format", None)
    if _is_json(text):
        return json.dumps(new, indent=2, ensure_ascii=False) + "\n"
    try:
        top = parse_spans(text)
        result = f"{text[: top.start]}{_Reviser(text).value(top, old, new) or ''}{text[top.end :]}"
        if _filled(parse_document(result.encode(errors="replace"), _NAME)) == _filled(new):
            return result.replace("\n", "\r\n") if b"\r\n" in original else result
    except (yaml.YAMLError, InputError):
        pass
    return _under_comments(text, fresh)


def _under_comments(text: str, fresh: str) -> str:
    comments = ("".join(filter(str.isprintable, comment)) for comment in _COMMENT.findall(text))
    return "".join(f"{comment}\n" for comment in comments) + fresh


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except ValueError:
        return False
    return True


def _filled(value: Any) -> Any:
    """Return the value without the keys that are left blank, which count as absent."""
    if isinstance(value, dict):
        return {key: _filled(inner) for key, inner in value.items() if inner is not None}
    return [_filled(item) for item in value] if isinstance(value, list) else value


class _Reviser:
    """Goes through the new values in their order, so that it knows what each anchor above stands for by now."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._anchored: dict[str, tuple[Any, Any]] = {}  # the old and the new value of each anchor written so far

    def value(self, span: Span, old: Any, new: Any, key: str = "") -> str | None:
        """Return the text that replaces a span, or None if the entry that holds it must be written afresh."""
        written = self._text[span.start : span.end]
        if span.kind == "alias":
            return written if span.anchor in self._anchored and self._anchored[span.anchor][1] == new else None
        if span.kind == "scalar":
            if old != new and (isinstance(new, dict | list) or not written):
                return None
            anchor = f"&{span.anchor} " if span.anchor else ""
            result = written if old == new else anchor + on_one_line(new)
        elif old == new and not re.search(r"[&*]", written):  # no anchor or alias inside needs following
            result = written
        elif not (new and span.entries and isinstance(new, dict if span.kind == "map" else list)):
            return None
        elif any(entry.key not in (None, _MERGE_KEY) and entry.key not in old for entry in span.entries):
            return None  # YAML takes the "5 dB" of {loss: 0,5 dB} for a key
        else:
            plan = self._plan_map(span, old, new) if isinstance(new, dict) else _plan_list(old, new)
            result = self._block(span, plan, key) if span.is_block else self._brackets(span, plan)
        if span.anchor:
            self._anchored[span.anchor] = old, new
        return result

    def _plan_map(self, span: Span, old: dict[str, Any], new: dict[str, Any]) -> list[_Planned]:
        """Old keys keep their order, and a new one follows the key before it."""
        written = [entry.key for entry in span.entries]
        inherited = {key: value for key, value in old.items() if key not in written}
        plan: list[_Planned] = []
        keeps_merge = False
        for index, entry in enumerate(span.entries):
            if entry.key == _MERGE_KEY and inherited.keys() <= new.keys() and self._is_unchanged(entry.value):
                keeps_merge = True
                plan.append((index, entry.key, None, None))
            elif entry.key in old and (entry.key in new or old[entry.key] is None):
                plan.append((index, entry.key, old[entry.key], new.get(entry.key)))
        position = int(keeps_merge)
        for key, value in new.items():
            if key in written:
                position = [planned[1] for planned in plan].index(key) + 1
            elif not (keeps_merge and inherited.get(key) == value):
                plan.insert(position, (None, key, None, value))
                position += 1
        return plan

    def _is_unchanged(self, alias: Span) -> bool:
        old, new = self._anchored.get(alias.anchor or "", (False, True))
        return bool(old == new)

    def _entry(self, entry: EntrySpan, old: Any, new: Any) -> str | None:
        span = entry.value
        if entry.key == _MERGE_KEY:
            return self._text[entry.start : entry.end]
        value = self.value(span, old, new, entry.key or "")
        if value is None:
            return None
        after = span.end
        if old != new and isinstance(old, str) and self._text.startswith(old, span.start):
            after = max(after, span.start + len(old))  # in "name: Roof #2", the number is part of the old name
        return self._text[entry.start : span.start] + value + self._text[after : entry.end]

    def _gap_before(self, span: Span, index: int) -> str:
        return self._text[span.entries[index - 1].end : span.entries[index].start]

    def _brackets(self, span: Span, plan: list[_Planned]) -> str:
        result = self._text[span.start : span.entries[0].start]
        for position, (index, key, old, new) in enumerate(plan):
            kept = None if index is None else self._entry(span.entries[index], old, new)
            if position:
                result += self._gap_before(span, index) if index else ", "
            result += kept or (on_one_line(new) if key is None else on_one_line({key: new})[1:-1])
        return result + self._text[span.entries[-1].end : span.end]

    def _block(self, span: Span, plan: list[_Planned], holder: str) -> str:
        """Comments on lines of their own always stay. One at the end of a line goes only if its entry is deleted."""
        new_line = "\n" + " " * (span.start - self._text.rfind("\n", 0, span.start) - 1)
        staying = {index for index, *_ in plan}
        leads, orphans = {}, ""
        for at in range(1, len(span.entries)):
            lead = self._gap_before(span, at).removesuffix(new_line)
            if at in staying:
                leads[at], orphans = orphans + lead, ""
            elif "#" in lead:
                orphans += lead
        result = ""
        for index, key, old, new in plan:
            entry = None if index is None else span.entries[index]
            text = self._entry(entry, old, new) if entry else None
            if text is None:
                text = laid_out([new] if key is None else {key: new}, holder).replace("\n", new_line)
                text += self._text[entry.value.end : entry.end] if entry else ""
            result += leads.get(index or 0, "") + new_line + text
        return result.lstrip() + orphans


def _plan_list(old: list[Any], new: list[Any]) -> list[_Planned]:
    """Pair each new item with an old one: the same item, else one of its name, else the one in its place."""
    free = dict(enumerate(old))
    paired: dict[int, int] = {}
    for describe in (repr, _label):
        by_description: dict[str | None, list[int]] = {}
        for index, item in free.items():
            by_description.setdefault(describe(item), []).append(index)
        by_description.pop(None, None)
        for position, item in enumerate(new):
            if position not in paired and (candidates := by_description.get(describe(item))):
                paired[position] = candidates.pop(0)
                del free[paired[position]]
    plan: list[_Planned] = []
    for position, item in enumerate(new):
        found = paired.get(position, position if position in free else None)
        plan.append((found, None, None if found is None else old[found], item))
    return plan


def _label(item: Any) -> str | None:
    label = item.get("id", item.get("name")) if isinstance(item, dict) else None
    return None if label is None else str(label)

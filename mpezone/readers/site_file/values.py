"""The kinds of value in a site file. Each has its JSON Schema beside the function that reads it."""

import datetime
import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any, Literal

from mpezone import units
from mpezone.errors import InputError

Schema = dict[str, Any]

_QUANTITY = re.compile(r"\s*[-+−]?\d[\d.,\s–-]*(?:[a-zA-Z]{1,4}|[%°])?\s*")
_TWO_WAY = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_RANGE = re.compile(r"(?<=[\d°]) ?(?:[-–]|to|\.\.) ?(?=\d)")
_SETTLES = {
    mark: re.compile(rf"\d\{mark}(\d{{1,2}}|\d{{4,}})(?![\d.,])|(?<![\d.,])(0|\d{{4,}})\{mark}\d") for mark in ".,"
}


@dataclass(frozen=True)
class Style:
    """How a file writes its values: the unit of a bare length, and the decimal marks that its quantities show."""

    units: str = "m"
    marks: frozenset[str] = frozenset()

    @property
    def decimal(self) -> Literal[".", ","] | None:
        """The decimal mark, or None where nothing settles "1,200"."""
        return None if len(self.marks) != 1 else "," if "," in self.marks else "."

    def doubt(self, value: object) -> str | None:
        """How a value such as "1,200 W" was read, unless it has a decimal point and the file no decimal comma."""
        mark = two_way_mark(value)
        if mark is None or (mark == "." and "," not in self.marks):
            return None
        role = "a decimal mark" if mark == (self.decimal or ".") else "a thousands separator"
        return f"its {'comma' if mark == ',' else 'point'} is taken as {role}, going by the file's other values"


@dataclass(frozen=True)
class Kind:
    """``read`` raises InputError. Without it, the value has parts of its own and is passed on as it is."""

    schema: Schema
    read: Callable[[Any, Style], Any] | None = None
    follows_style: bool = False


def two_way_mark(value: object) -> str | None:
    """The point or comma of a number that it could make a thousand times larger or smaller.

    >>> two_way_mark("1,200 W"), two_way_mark("0.125 W"), two_way_mark("1,200.5 W")
    (',', None, None)
    """
    match = _TWO_WAY.search(value) if isinstance(value, str) else None
    return match[1] if match else None


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """The marks that can only be decimal marks in these values.

    >>> sorted(decimal_marks(["26,5 m", "1.200 W", "a.msi"]))
    [',']
    """
    quantities = "\n".join(text for text in set(texts) if len(text) < 60 and _QUANTITY.fullmatch(text))
    return frozenset(mark for mark, pattern in _SETTLES.items() if pattern.search(quantities))


def shown(value: object) -> str:
    """A value as a message quotes it: short, and on one line."""
    if value is None:
        return "(nothing)"
    if isinstance(value, dict | list | tuple):
        return "(a map)" if isinstance(value, dict) else "(a list)"
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:81])
    return f'"{text[:80]}…"' if len(text) > 80 else f'"{text}"'


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that this one misspells or holds.

    >>> nearest("hieght", ["height"]), nearest("cable_loss", ["loss"]), nearest("notes", ["outlines"])
    ('height', 'loss', None)
    """
    by_lower = {name.lower(): name for name in known}
    word = word[:80].lower()
    close = difflib.get_close_matches(word, by_lower, 1, 0.7) or [
        name for name in by_lower if name in word.split("_") or word in name.split()
    ]
    return by_lower[close[0]] if close else None


def suggestion(word: str, known: Collection[str]) -> str:
    """The remedy for an unknown name. Comparing is slow, so only the first few hundred names are tried."""
    close = nearest(word, islice(known, 200))
    return f'did you mean "{close}"?' if close else f"use one of {listed(dict.fromkeys(known), 30)}"


def listed(names: Iterable[str], most: int = 12) -> str:
    """
    >>> listed("ABCD", 2)
    'A, B and 2 more'
    """
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def texts_in(value: Any, skip: frozenset[str]) -> Iterator[str]:
    """Every piece of text in a document, apart from the values of the keys to skip."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for part in [value[key] for key in value if key not in skip] if isinstance(value, dict) else value:
            yield from texts_in(part, skip)


def _text(value: Any, style: Style) -> str:
    if not isinstance(value, str | Real | datetime.date):
        raise InputError(f"{shown(value)} must be text: put it in quotes")
    text = " ".join(str(value).lower().split() if isinstance(value, bool) else str(value).split())
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
        raise InputError(f"{shown(value)} holds a control character: delete it")
    if not text:
        raise InputError("is blank: fill it in, or remove it")
    return text


def _path(value: Any, style: Style) -> str:
    _text(value, style)
    return str(value).strip()


def _flag(value: Any, style: Style) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "on", "false", "no", "off"):
        raise InputError(f"{shown(value)} must be true or false")
    return word in ("true", "yes", "on")


TEXT = Kind({"type": ["string", "number"]}, _text)
PATH = Kind({"type": "string", "minLength": 1}, _path)
FLAG = Kind({"type": "boolean"}, _flag)


def choice(*words: str, also: dict[str, str] | None = None) -> Kind:
    """One of a few words, in any letter case. ``also`` gives other spellings."""
    spellings = {re.sub(r"[-_ ]", "", word.lower()): word for word in words} | (also or {})

    def read(value: Any, style: Style) -> str:
        word = re.sub(r"[-_ −–]", "", unicodedata.normalize("NFKC", _text(value, style)).lower())
        if word not in spellings:
            raise InputError(f"{shown(value)} is not known: use one of {listed(words)}")
        return spellings[word]

    return Kind({"enum": list(words)}, read)


def quantity(
    parse: Callable[..., Any],
    low: float = -math.inf,
    high: float = math.inf,
    unit: str = "",
    *,
    above: bool = False,
    bare: bool = True,
) -> Kind:
    """A number from ``low`` (or ``above`` it) to ``high``. Unless it may be ``bare``, it needs its unit."""

    def read(value: Any, style: Style) -> Any:
        if isinstance(value, bool) or not isinstance(value, str | Real):
            raise InputError(f"{shown(value)} must be a single number{'' if bare else ' with its unit'}")
        bare_unit = {"bare_unit": style.units} if parse is units.parse_length else {}
        if not bare and len(style.marks) > 1 and two_way_mark(value) == ".":
            raise InputError(f"{shown(value)} is ambiguous among decimal commas: write every decimal with a point")
        number = parse(value, decimal=style.decimal, name="", **bare_unit)
        if isinstance(number, tuple) or ((number > low if above else number >= low) and number <= high):
            return number
        span = f"above {low:,.10g} and at most" if above else f"from {low:,.10g} to"
        raise InputError(f"{shown(value)} must be {span} {high:,.15g}{unit}: check the value and its unit")

    return Kind({"type": ["number", "string"]} if bare else {"type": "string", "pattern": "[A-Za-z]"}, read, True)


def whole_number(low: int, high: int) -> Kind:
    """A count."""
    number = quantity(units.parse_number, low, high)

    def read(value: Any, style: Style) -> int:
        count = read_as(number, value, style)
        if count != int(count):
            raise InputError(f"{shown(value)} must be a whole number")
        return int(count)

    return Kind({"type": "integer", "minimum": low, "maximum": high}, read)


def degrees(parse: Callable[[Any], float]) -> Kind:
    """A latitude or a longitude."""

    def read(value: Any, style: Style) -> float:
        return parse(value if isinstance(value, Real) else _text(value, style))

    return Kind({"type": ["number", "string"]}, read)


def or_word(kind: Kind, word: str) -> Kind:
    """A value of a kind, or one word in its place."""

    def read(value: Any, style: Style) -> Any:
        return word if isinstance(value, str) and value.strip().lower() == word else read_as(kind, value, style)

    return Kind(kind.schema, read, kind.follows_style)


def ignoring(kind: Kind, form: str) -> Kind:
    """A value of a kind, which may carry words or signs that say nothing new."""

    def read(value: Any, style: Style) -> Any:
        return read_as(kind, re.sub(form, "", value, flags=re.I) if isinstance(value, str) else value, style)

    return Kind(kind.schema, read, kind.follows_style)


def span(kind: Kind) -> Kind:
    """One value, ``[low, high]`` or "low-high". All read as (low, high)."""

    def read(value: Any, style: Style) -> tuple[float, float]:
        ends = _RANGE.split(value) if isinstance(value, str) else value if isinstance(value, list | tuple) else [value]
        ends = [*ends, *ends] if len(ends) == 1 else ends
        if len(ends) != 2:
            raise InputError("must be one number or [low, high]: inside brackets, write decimals with a point")
        low, high = sorted(read_as(kind, end, style) for end in ends)
        return low, high

    return Kind({"anyOf": [kind.schema, list_of(kind, 2, 2).schema]}, read)


def pair(kind: Kind) -> Kind:
    """Two values of a kind, in brackets."""

    def read(value: Any, style: Style) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError("must be two numbers in brackets, such as [0, 0]")
        return tuple(read_as(kind, each, style) for each in value)

    return Kind(list_of(kind, 2, 2).schema, read)


def list_of(kind: Kind, least: int = 0, most: int | None = None) -> Kind:
    """A list, whose items are read one by one so that each fault gets its own line."""
    sizes = {key: size for key, size in (("minItems", least), ("maxItems", most)) if size}
    return Kind({"type": "array", "items": kind.schema, **sizes})


def any_of(*kinds: Kind) -> Kind:
    """A value with several forms."""
    return Kind({"anyOf": [kind.schema for kind in kinds]})


def part(name: str) -> Kind:
    """A part of the file that is described under its own name."""
    return Kind({"$ref": f"#/$defs/{name}"})


def read_as(kind: Kind, value: Any, style: Style) -> Any:
    """The value, checked and in the units used inside."""
    return kind.read(value, style) if kind.read else value

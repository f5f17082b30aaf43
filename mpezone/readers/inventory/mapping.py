"""Mapping files: how to read a table whose headers, units or conventions are not the usual ones."""

import difflib
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.files import Files
from mpezone.readers.inventory.headers import FIELDS, UNITS, plain
from mpezone.readers.limits import MAX_SITE_FILE_BYTES, check_size
from mpezone.readers.site_file.yaml_document import parse_yaml
from mpezone.readers.text import decode
from mpezone.units import parse_angle, quoted

_CHOICES = {
    "tilt_sign": ("down", "up", "unknown"),
    "azimuth_from": ("true north", "grid north", "magnetic north"),
    "decimal": (".", ","),
}
_TEXTS = ("name", "crs", "sheet", "patterns")
_KEYS = ("columns", "ignore", "origin", "declination", "assumptions", *_TEXTS, *_CHOICES)
_SOURCE_KEYS = ("column", "unit", "default", "blank")


@dataclass(frozen=True)
class Source:
    """Where one value comes from. ``default`` fills blank cells, and cells in ``blank`` count as blank."""

    column: str | None = None
    unit: str | None = None
    default: str | float | None = None
    blank: tuple[str, ...] = ()


@dataclass(frozen=True)
class Mapping:
    """Columns that it does not name are still recognised by their headers."""

    name: str = ""
    columns: dict[str, Source] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    sheet: str | None = None
    decimal: str | None = None
    crs: str | None = None
    origin: tuple[float, float] | None = None  # latitude and longitude of x = y = 0
    tilt_sign: str | None = None  # which way a positive tilt points
    azimuth_from: str | None = None
    declination: float | None = None  # degrees, east positive
    patterns: str | None = None  # the file or folder in which the pattern column names one
    assumptions: tuple[str, ...] = ()

    def ignores(self, header: str) -> bool:
        """Whether a column that the mapping does not name is passed over."""
        return "*" in self.ignore or plain(header) in map(plain, self.ignore)


@cache
def shipped_mappings() -> dict[str, Mapping]:
    """The mappings of public registers, by name."""
    files = sorted(resources.files(__package__).joinpath("mappings").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".yaml"): read_mapping(file.read_bytes(), file.name) for file in files}


def find_mapping(name: str, files: Files | None) -> Mapping:
    """A mapping file, or else the shipped mapping of that name."""
    if files and files.locate(name) and files.folder(name) is None:
        return read_mapping(files.read(name), name)
    if name.lower() in shipped_mappings():
        return shipped_mappings()[name.lower()]
    raise InputError(f"mapping {quoted(name)} was not found: name a file, or one of {', '.join(shipped_mappings())}")


def read_mapping(data: bytes, name: str) -> Mapping:
    """A mapping file, with all its faults reported at once."""
    check_size(len(data), name, MAX_SITE_FILE_BYTES)
    document = parse_yaml(decode(data, name), name, text_keys=("name", "sheet", "column"))
    if not isinstance(document.data, dict):
        raise InputError(Problem('is not a mapping file: it needs keys such as "columns:"', name))
    problems = list(document.problems)
    values: dict[str, Any] = {"name": name}
    for key, value in document.data.items():
        faults = _unknown([key], _KEYS, "key")
        try:
            if not faults and value is not None:
                values[key] = _setting(key, value)
        except InputError as error:
            faults = [problem.message for problem in error.problems]
        problems += [Problem(fault, name, document.lines.of((key,))) for fault in faults]
    if "declination" in values:
        values.setdefault("azimuth_from", "magnetic north")
    if problems:
        raise InputError(*problems)
    return Mapping(**values)


def _unknown(given: Collection[Any], known: Collection[str], what: str) -> list[str]:
    faults = []
    for key in given:
        if key not in known:
            near = difflib.get_close_matches(str(key).lower(), known, n=1)
            remedy = f'did you mean "{near[0]}"?' if near else f"choose from {', '.join(known)}"
            faults.append(f"unknown {what} {quoted(key)}: {remedy}")
    return faults


def _text(value: Any, what: str) -> str:
    if isinstance(value, dict | list):
        raise InputError(f"{what} must be one value, not a list or a group of keys")
    return str(value).strip()


def _texts(value: Any, what: str) -> tuple[str, ...]:
    return tuple(_text(item, what) for item in (value if isinstance(value, list) else [value]))


def _setting(key: str, value: Any) -> Any:
    if key in _TEXTS:
        return _text(value, key)
    if key in _CHOICES:
        word = _text(value, key).lower()
        if match := next((choice for choice in _CHOICES[key] if word in (choice, choice.split()[0])), None):
            return match
        raise InputError(f"{key} {quoted(value)} is unknown: choose from {', '.join(map(quoted, _CHOICES[key]))}")
    if key == "declination":
        return parse_angle(value, name=key)
    if key == "origin":
        if not isinstance(value, dict) or set(value) != {"lat", "lon"}:
            raise InputError("origin needs a latitude and a longitude: write it like {lat: 40.7411, lon: -73.9897}")
        return parse_latitude(_text(value["lat"], "lat")), parse_longitude(_text(value["lon"], "lon"))
    return _columns(value) if key == "columns" else _texts(value, key)


def _columns(value: Any) -> dict[str, Source]:
    if not isinstance(value, dict):
        raise InputError('columns must pair each value with its header: write it like "height: Mast height"')
    faults, sources = _unknown(value, FIELDS, "value"), {}
    for name in filter(FIELDS.__contains__, value):
        given = value[name] if isinstance(value[name], dict) else {"column": value[name]}
        faults += _unknown(given, _SOURCE_KEYS, f"key under {name},")
        column, unit, default = (given.get(key) for key in _SOURCE_KEYS[:3])
        if unit is not None and str(unit).lower() not in UNITS.get(name, ()):
            choices = f"choose from {', '.join(UNITS[name])}" if name in UNITS else "it takes none"
            faults.append(f"{name} cannot have the unit {quoted(unit)}: {choices}")
        sources[name] = Source(
            None if column is None else _text(column, name),
            None if unit is None else str(unit),
            default if default is None or isinstance(default, float) else _text(default, name),
            _texts(given.get("blank", []), name),
        )
    if faults:
        raise InputError(*faults)
    return sources

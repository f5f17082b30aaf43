"""Mapping files: how to read a table whose headers, units or conventions are not the usual ones."""

import difflib
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import resources
from typing import Any

from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.files import Files
from mpezone.readers.inventory.columns.fields import FIELDS
from mpezone.readers.inventory.columns.headers import plain
from mpezone.readers.limits import MAX_SITE_FILE_BYTES, check_size
from mpezone.readers.site_file.yaml_document import parse_yaml
from mpezone.readers.text import decode
from mpezone.units import parse_angle, parse_number, quoted

CHOICES = {
    "tilt_sign": ("down", "up", "unknown"),
    "tilt_covers": ("stated", "level too"),
    "azimuth_from": ("true north", "grid north", "magnetic north"),
    "x_points": ("east", "north"),
    "power_per": ("port", "row"),
    "decimal": (".", ","),
}
_TEXTS = ("name", "crs", "sheet", "patterns")
_LISTS = ("ignore", "recognised_by", "assumptions")
_KEYS = ("columns", "skip", "origin", "declination", *_LISTS, *_TEXTS, *CHOICES)
_SOURCE_KEYS = ("column", "unit", "unit_column", "default", "blank", "values", "usual")


@dataclass(frozen=True)
class Source:
    """Where one value comes from.

    Attributes
    ----------
    column, unit_column
        The header of its column, and of one that gives each row's unit.
    unit
        The unit of its bare numbers.
    default, blank
        What fills a blank cell, and what counts as blank.
    values
        For some cells, the text to read in their place.
    usual
        The lowest and highest number that a cell may hold without a doubt.
    """

    column: str | None = None
    unit: str | None = None
    default: str | float | None = None
    blank: tuple[str, ...] = ()
    unit_column: str | None = None
    values: dict[str, str] = field(default_factory=dict)
    usual: tuple[float, float] | None = None


@dataclass(frozen=True)
class Mapping:
    """How to read a table. Columns that it does not name are still recognised by their headers."""

    name: str = ""
    columns: dict[str, Source] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    skip: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by header, the cells that mark no transmitter
    sheet: str | None = None
    decimal: str | None = None
    crs: str | None = None
    origin: tuple[float, float] | None = None  # latitude and longitude of x = y = 0
    x_points: str | None = None  # which way the column headed X runs
    tilt_sign: str | None = None  # which way a positive tilt points
    tilt_covers: str | None = None  # "level too": the tilt may be anything from none to the one stated
    azimuth_from: str | None = None
    declination: float | None = None  # degrees, east positive
    power_per: str | None = None  # whether the power is that of one port, or of all the row's ports
    patterns: str | None = None  # the file or folder in which the pattern column names one
    recognised_by: tuple[str, ...] = ()  # the headers that mark a register; its other columns may be missing
    assumptions: tuple[str, ...] = ()

    def ignores(self, header: str) -> bool:
        """Return whether a column that the mapping does not name is passed over."""
        return "*" in self.ignore or plain(header) in self._ignored

    @cached_property
    def _ignored(self) -> set[str]:
        return set(map(plain, (*self.ignore, *self.skip)))


@cache
def shipped_mappings() -> dict[str, Mapping]:
    """Return the mappings of public registers and planning tools, by name."""
    files = sorted(resources.files(__package__).joinpath("mappings").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".yaml"): read_mapping(file.read_bytes(), file.name) for file in files}


def find_mapping(name: str, files: Files | None) -> Mapping:
    """Return a mapping file, or else the shipped mapping of that name."""
    if files and files.locate(name) and files.folder(name) is None:
        return read_mapping(files.read(name), name)
    if name.lower() in shipped_mappings():
        return shipped_mappings()[name.lower()]
    raise InputError(f"mapping {quoted(name)} was not found: name a file, or one of {', '.join(shipped_mappings())}")


def is_mapping_file(data: bytes) -> bool:
    """Return whether a file is a sound mapping, with a key that no site file has."""
    try:
        document = parse_yaml(decode(data, ""), "").data
        return bool(read_mapping(data, "")) and not set(document) <= {"name", "origin", "assumptions"}
    except InputError:
        return False


def read_mapping(data: bytes, name: str) -> Mapping:
    """Return the mapping in a file. All its faults are reported at once."""
    check_size(len(data), name, MAX_SITE_FILE_BYTES)
    document = parse_yaml(decode(data, name), name, text_keys=("name", "sheet", "column", "unit_column"))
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


def mapping_document(mapping: Mapping) -> dict[str, Any]:
    """Return the keys of the mapping file that ``read_mapping`` reads as this mapping."""
    columns: dict[str, Any] = {}
    for name, source in mapping.columns.items():
        keys = _given({key: getattr(source, key) for key in _SOURCE_KEYS})
        columns[name] = source.column if list(keys) == ["column"] else keys
    settings = {key: getattr(mapping, key) for key in _KEYS if key not in ("name", "columns")}
    settings["skip"] = _given(mapping.skip)
    settings["origin"] = mapping.origin and {"lat": mapping.origin[0], "lon": mapping.origin[1]}
    return {"columns": columns} | _given(settings)


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in keys.items()
        if value not in (None, (), {})
    }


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


def _pairs(value: Any, what: str, example: str) -> dict[Any, Any]:
    if not isinstance(value, dict):
        raise InputError(f'{what}: write it like "{example}"')
    return value


def _setting(key: str, value: Any) -> Any:
    if key in _TEXTS:
        return _text(value, key)
    if key in _LISTS:
        return _texts(value, key)
    if key in CHOICES:
        word = _text(value, key).lower()
        if match := next((choice for choice in CHOICES[key] if word in (choice, choice.split()[0])), None):
            return match
        raise InputError(f"{key} {quoted(value)} is unknown: choose from {', '.join(map(quoted, CHOICES[key]))}")
    if key == "declination":
        return parse_angle(value, name=key)
    if key == "origin":
        if not isinstance(value, dict) or set(value) != {"lat", "lon"}:
            raise InputError("origin needs a latitude and a longitude: write it like {lat: 40.7411, lon: -73.9897}")
        return parse_latitude(_text(value["lat"], "lat")), parse_longitude(_text(value["lon"], "lon"))
    if key == "skip":
        pairs = _pairs(value, "skip must pair a header with the cells to pass over", "{Device type: [R]}")
        return {str(header): _texts(cells, key) for header, cells in pairs.items()}
    return _columns(_pairs(value, "columns must pair each value with its header", "height: Mast height"))


def _columns(value: dict[Any, Any]) -> dict[str, Source]:
    faults, sources = _unknown(value, FIELDS, "value"), {}
    for name in filter(FIELDS.__contains__, value):
        given = value[name] if isinstance(value[name], dict) else {"column": value[name]}
        faults += _unknown(given, _SOURCE_KEYS, f"key under {name},")
        texts = {key: _text(given[key], name) for key in _SOURCE_KEYS[:3] if given.get(key) is not None}
        units, default = FIELDS[name].units, given.get("default")
        if "unit" in texts and texts["unit"].lower() not in units:
            choices = f"choose from {', '.join(units)}" if units else "it takes none"
            faults.append(f"{name} cannot have the unit {quoted(texts['unit'])}: {choices}")
        values = _pairs(given.get("values", {}), "values must pair each cell with its meaning", "{Rundstrahl: any}")
        usual = sorted(parse_number(end, name="usual") for end in _texts(given.get("usual", []), "usual"))
        if len(usual) not in (0, 2):
            faults.append(f'usual under {name} needs two numbers: write it like "[30, 60]"')
        sources[name] = Source(
            column=texts.get("column"),
            unit=texts.get("unit"),
            unit_column=texts.get("unit_column"),
            default=default if default is None or isinstance(default, float) else _text(default, name),
            blank=_texts(given.get("blank", []), name),
            values={str(cell).casefold(): _text(meaning, name) for cell, meaning in values.items()},
            usual=(usual[0], usual[-1]) if usual else None,
        )
    if faults:
        raise InputError(*faults)
    return sources

"""Reading and changing a site document, which may be faulty anywhere. A change copies; it never alters."""

import contextlib
from collections.abc import Container, Iterator
from typing import Any

from mpezone.errors import InputError
from mpezone.readers.coordinates import parse_latitude, parse_longitude
from mpezone.readers.site_file.keys import UNITS
from mpezone.readers.site_file.values import Style, read_as
from mpezone.site.frame import Frame
from mpezone.site.model import Position
from mpezone.standards.registry import STANDARDS
from mpezone.units import parse_length

Document = dict[str, Any]
KeyPath = tuple[str | int, ...]


def as_list(value: Any) -> list[Any]:
    """Return a list's items. As in a site file, one item may stand alone."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def value_at(holder: Any, path: KeyPath) -> Any:
    """Return the value at a path of keys and indexes, or None if there is none."""
    for step in path:
        if isinstance(step, int):
            items = as_list(holder)
            holder = items[step] if step < len(items) else None
        else:
            holder = holder.get(step) if isinstance(holder, dict) else None
    return holder


def with_value(holder: Any, path: KeyPath, value: Any) -> Any:
    """Return a copy with one value changed, or removed if it is None.

    Only the lists and mappings along the path are copied, so an antenna that shared the value by a YAML alias keeps it.

    >>> with_value({"places": [{"name": "A", "kept": 1}, {"name": "B"}]}, ("places", 1), None)
    {'places': [{'name': 'A', 'kept': 1}]}
    """
    if not path:
        return value
    step, inner = path[0], with_value(value_at(holder, path[:1]), path[1:], value)
    if isinstance(step, int):
        items = as_list(holder)
        items[step : step + 1] = [] if inner is None else [inner]
        return items
    changed = {**(holder if isinstance(holder, dict) else {}), step: inner}
    return {key: each for key, each in changed.items() if each is not None or key != step}


def with_item(document: Document, path: KeyPath, item: Any) -> Document:
    """Return a copy with one more item in a list."""
    changed: Document = with_value(document, path, [*as_list(value_at(document, path)), item])
    return changed


def rows(document: Document, key: str) -> list[KeyPath]:
    """Return the path of each item in a top-level list, or of every antenna's ``transmitters``."""
    holders = [(*antenna, key) for antenna in rows(document, "antennas")] if key == "transmitters" else [(key,)]
    return [(*holder, index) for holder in holders for index, _ in enumerate(as_list(value_at(document, holder)))]


def names(document: Document, key: str) -> list[str]:
    """Return the ids of the antennas, or the names of the items in another top-level list."""
    label = "id" if key == "antennas" else "name"
    return [str(value_at(document, (*row, label)) or "") for row in rows(document, key)]


def first_free(candidates: Iterator[str], taken: Container[str]) -> str:
    """Return the first name that is not taken."""
    return next(name for name in candidates if name not in taken)


def value_from_text(text: str) -> str | float | None:
    """Return typed text as a site file would hold it: a number only if nothing is lost by that.

    >>> [value_from_text(text) for text in (" 30 ", "2.5", "40 W", "1.200", "")]
    [30, 2.5, '40 W', '1.200', None]
    """
    text = text.strip()
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            if str(kind(text)) == text and text[-1].isdigit():
                return kind(text)
    return text or None


def units_of(document: Document) -> str:
    """Return the unit of the document's bare lengths."""
    with contextlib.suppress(InputError):
        return str(read_as(UNITS, document.get("units") or "m", Style()))
    return "m"


def split_standards(document: Document) -> tuple[list[str], list[Any]]:
    """Return the names of a document's built-in standards, and its other entries under ``standard``."""
    entries = as_list(document.get("standard")) or ["fcc"]
    built_in = [str(each).lower() for each in entries if str(each).lower() in STANDARDS]
    return built_in, [each for each in entries if str(each).lower() not in STANDARDS]


def length_m(document: Document, value: Any) -> float | None:
    """Return a length of the document in metres, or None if it cannot be read."""
    with contextlib.suppress(InputError):
        return parse_length(value, bare_unit=units_of(document))
    return None


def lat_lon(value: Any) -> tuple[float, float] | None:
    """Return a ``{lat, lon}`` in degrees, or None if it cannot be read."""
    with contextlib.suppress(InputError):
        if isinstance(value, dict) and "lat" in value and "lon" in value:
            return parse_latitude(str(value["lat"])), parse_longitude(str(value["lon"]))
    return None


def frame_of(document: Document) -> Frame | None:
    """Return the document's frame, if its origin can be read."""
    origin = lat_lon(document.get("origin"))
    return Frame(*origin) if origin else None


def position_m(document: Document, value: Any) -> Position | None:
    """Return ``[east, north]`` or ``{lat, lon}`` in metres from the origin, or None if it cannot be read."""
    if (degrees := lat_lon(value)) and (frame := frame_of(document)):
        x_m, y_m = frame.xy_from_lonlat(degrees[::-1])[0].tolist()
        return x_m, y_m
    lengths = [length_m(document, each) for each in as_list(value)] if not isinstance(value, dict) else []
    match lengths:
        case [float(x_m), float(y_m)]:
            return x_m, y_m
    return None


def written_position(document: Document, xy_m: Position) -> list[float]:
    """Return a position in the document's unit, to a hundredth of it."""
    unit_m = length_m(document, 1) or 1.0
    return [round(each / unit_m, 2) + 0.0 for each in xy_m]

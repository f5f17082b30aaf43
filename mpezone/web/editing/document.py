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
from mpezone.units import parse_length

Document = dict[str, Any]
KeyPath = tuple[str | int, ...]


def listed(value: Any) -> list[Any]:
    """A list's items. As in a site file, one item may stand alone."""
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def value_at(holder: Any, path: KeyPath) -> Any:
    """The value at a path, or None."""
    for step in path:
        if isinstance(step, int):
            holder = items[step] if step < len(items := listed(holder)) else None
        else:
            holder = holder.get(step) if isinstance(holder, dict) else None
    return holder


def with_value(holder: Any, path: KeyPath, value: Any) -> Any:
    """A copy with one value changed, or removed if it is None. An antenna that shared it by an alias keeps its own.

    >>> with_value({"places": [{"name": "A", "kept": 1}, {"name": "B"}]}, ("places", 1), None)
    {'places': [{'name': 'A', 'kept': 1}]}
    """
    if not path:
        return value
    step, inner = path[0], with_value(value_at(holder, path[:1]), path[1:], value)
    if isinstance(step, int):
        items = listed(holder)
        items[step : step + 1] = [] if inner is None else [inner]
        return items
    changed = {**(holder if isinstance(holder, dict) else {}), step: inner}
    return {key: each for key, each in changed.items() if each is not None or key != step}


def with_item(document: Document, path: KeyPath, item: Any) -> Document:
    """A copy with one more item in a list."""
    changed: Document = with_value(document, path, [*listed(value_at(document, path)), item])
    return changed


def rows(document: Document, key: str) -> list[KeyPath]:
    """The paths of the antennas, transmitters, surfaces, places or outline files."""
    holders = [(*antenna, key) for antenna in rows(document, "antennas")] if key == "transmitters" else [(key,)]
    return [(*holder, index) for holder in holders for index, _ in enumerate(listed(value_at(document, holder)))]


def names(document: Document, key: str) -> list[str]:
    """The ids of the antennas, or the names of the surfaces or places."""
    label = "id" if key == "antennas" else "name"
    return [str(value_at(document, (*row, label)) or "") for row in rows(document, key)]


def unused(candidates: Iterator[str], taken: Container[str]) -> str:
    """The first name that is free."""
    return next(name for name in candidates if name not in taken)


def typed(text: str) -> str | float | None:
    """What was typed, as a site file would hold it.

    >>> typed(" 30 "), typed("2.5"), typed("40 W"), typed("1.200"), typed("")
    (30, 2.5, '40 W', '1.200', None)
    """
    text = text.strip()
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            if str(kind(text)) == text and text[-1].isdigit():
                return kind(text)
    return text or None


def units_of(document: Document) -> str:
    """The unit of the document's bare lengths."""
    with contextlib.suppress(InputError):
        return str(read_as(UNITS, document.get("units") or "m", Style()))
    return "m"


def length_m(document: Document, value: Any) -> float | None:
    """A length of the document, if it can be read."""
    with contextlib.suppress(InputError):
        return parse_length(value, bare_unit=units_of(document))
    return None


def lat_lon(value: Any) -> tuple[float, float] | None:
    """A ``{lat, lon}``, if it can be read."""
    with contextlib.suppress(InputError):
        if isinstance(value, dict) and "lat" in value and "lon" in value:
            return parse_latitude(str(value["lat"])), parse_longitude(str(value["lon"]))
    return None


def frame_of(document: Document) -> Frame | None:
    """The document's frame, if its origin can be read."""
    origin = lat_lon(document.get("origin"))
    return Frame(*origin) if origin else None


def position_m(document: Document, value: Any) -> Position | None:
    """A position of either form, if it can be read."""
    if (degrees := lat_lon(value)) and (frame := frame_of(document)):
        x_m, y_m = frame.xy_from_lonlat(degrees[::-1])[0].tolist()
        return x_m, y_m
    lengths = [length_m(document, each) for each in listed(value)] if not isinstance(value, dict) else []
    match lengths:
        case [float(x_m), float(y_m)]:
            return x_m, y_m
    return None


def written_position(document: Document, xy_m: Position) -> list[float]:
    """A clicked position as the document writes it, to a hundredth of its unit."""
    unit_m = length_m(document, 1) or 1.0
    return [round(each / unit_m, 2) + 0.0 for each in xy_m]

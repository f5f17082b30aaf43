"""The height of a row's antenna above the ground, and the size of its case."""

from typing import Any

from mpezone.readers.inventory.cells.record import Record
from mpezone.readers.inventory.columns.headers import header_words
from mpezone.units import FOOT_M

_SIZES = ("length", "width", "depth")
_SUMMANDS = ("height_offset", "height_above_roof", "roof_height", "height_amsl", "ground_elevation")
MOUNTING_FIELDS = ("height", *_SUMMANDS, *_SIZES)

_SAME_HEIGHT_M = 1.0  # chosen: elevations are often rounded to the metre


def read_mounting(record: Record, is_on_map: bool) -> dict[str, Any]:
    """Return the antenna's ``height``, ``length``, ``width`` and ``depth``.

    ``is_on_map`` says that the position is in degrees or on a national grid, where a "z" may count from the sea.
    """
    keys = {}
    if (height_m := _height_m(record, is_on_map)) is not None:
        keys["height"] = _written(height_m, record.unit("height"))
    for field in _SIZES:
        if size_m := record.length_m(field):
            keys[field] = _written(size_m, record.unit(field))
    return keys


def _height_m(record: Record, is_on_map: bool) -> float | None:
    height_m, derived_m = record.length_m("height"), None
    if record.given("height_above_roof") and record.given("roof_height"):
        derived_m = (record.length_m("height_above_roof") or 0.0) + (record.length_m("roof_height") or 0.0)
    elif record.given("height_amsl") and record.given("ground_elevation"):
        derived_m = (record.length_m("height_amsl") or 0.0) - (record.length_m("ground_elevation") or 0.0)
    if height_m is None:
        if derived_m is None and not record.faults:
            record.faults.append("has no height: fill it in")
        height_m = derived_m
    elif derived_m is not None and abs(derived_m - height_m) > _SAME_HEIGHT_M:
        cause = "the height disagrees with the one that follows from the roof's or the ground's level"
        record.doubt(f"{cause}: correct it, or ignore the columns that are wrong")
    elif derived_m is None:
        _doubt_datum(record, height_m, is_on_map)
    return None if height_m is None else height_m + (record.length_m("height_offset") or 0.0)


def _doubt_datum(record: Record, height_m: float, is_on_map: bool) -> None:
    """Doubt a height that may not count from the ground, unless its header or the mapping says that it does."""
    words = header_words(record.filled("height")[0].header)
    if "height" in record.layout.mapping.columns or {"agl", "ground"} & set(words):
        return
    remedy = 'if it counts from the ground, add "AGL" to its header'
    if height_m < (record.length_m("roof_height") or 0.0) / 2:
        record.doubt(f"the height is far below the roof's, so it may count from the roof: {remedy}")
    elif is_on_map and words[:1] == ["z"]:
        record.doubt(f'"z" beside map coordinates may count from sea level: {remedy}')


def _written(metres: float, unit: str | None) -> str:
    """Write a length in feet where the table has feet."""
    is_round_in_feet = metres != round(metres, 3) and abs(metres / FOOT_M - round(metres / FOOT_M, 2)) < 1e-9
    if is_round_in_feet or (unit or "").lower() in ("ft", "feet"):
        return f"{metres / FOOT_M:.12g} ft"
    return f"{metres:.12g} m"

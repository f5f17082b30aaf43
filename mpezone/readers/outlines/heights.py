"""What a feature's tags say: whether it is a building, and how high its roof and its underside are."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from mpezone import units
from mpezone.errors import InputError, Note
from mpezone.readers.limits import MAX_HEIGHT_M
from mpezone.readers.outlines.features import plain_tag

HeightUnit = Literal["m", "ft", "storeys"]

STOREY_M = 3.0  # cited: OpenStreetMap's convention for a building that gives only its levels

# Keys are in the spelling of plain_tag. Those of ten letters are what a Shapefile leaves of longer ones.
_HEIGHT_KEYS = (
    *("height_m", "height_ft", "height", "building_height", "roof_height_m"),
    *("building_h", "height_feet", "height_metres", "height_meters", "building_height_m", "building_height_ft"),
)
_STOREY_KEYS = ("building_levels", "levels", "num_floors", "building_l")
_BASE_KEYS = ("min_height", "building_min_height")
_BASE_STOREY_KEYS = ("building_min_level", "min_level", "min_floor")
_PITCH_KEYS = ("roof_height", "roof_heigh")  # OpenStreetMap's: from the eaves to the ridge
_PITCH_STOREY_KEYS = ("roof_levels", "roof_level")
_BUILDING_KEYS = ("building", "building_height", "building_h", *_STOREY_KEYS)
_PART_KEYS = ("building_part", "building_p")
_NO = ("no", "false", "0", "none")

_LIKE_HEIGHT = re.compile(
    r"heig?h|hgh?t|h(oe|ö|o)he|haut|altura|altezza|hoogte|h[öøo]jd|wysok|v[yý]ska|(^|_)ht?(_|$)|dght"
)
_LIKE_STOREYS = re.compile(r"store?ys|stories|floors|levels|etage|étage|geschoss|pisos|plantas|piani|kondygn")
_NOT_OF_THE_ROOF = re.compile(r"min|ground|grnd|base|sea|msl|asl|nap|abs|under|source|date|accura|error|^maxheight")
_LIKE_ELEVATION = re.compile(r"elev|altitud|(^|_)(z|alt|top)(_|$)")
_IN_FEET = re.compile(r"ft$|(^|_)(ft|feet)(_|$)|^height_?roof$")  # the last is New York's
_IN_METRES = re.compile(r"_(m|metres|meters)$")
_UNIT_NAMES = {"m": "metres", "ft": "feet", "storeys": f"storeys of {STOREY_M:g} m"}

_BY_STOREYS = Note("assumption", f"where only the levels are given, each is taken as {STOREY_M:g} m")
_LOWEST_STOREY_M = 2.0  # chosen: no room is lower
_TOO_LOW = Note(
    "warning", "a height is too low for the building's levels. Correct one of them in the file", is_doubt=True
)
_PITCHED = Note("assumption", "a pitched roof is judged at its ridge, and at every level below as the inside")


class HeightChoice(NamedTuple):
    """Which property holds heights and in what unit, where the user says so. ``key`` "none" takes no guess."""

    key: str | None = None
    unit: HeightUnit | None = None
    system_in_feet: bool = False


class Height(NamedTuple):
    """A height [m] above the ground, or None, with what was assumed. Each remark lacks the outline's name."""

    height_m: float | None
    remarks: tuple[Note, ...] = ()
    is_stated: bool = False  # a known property gives it as a length, so it goes before the geometry's


class Tags:
    """The tags of one feature, without the blank ones."""

    def __init__(self, written: Mapping[str, Any]) -> None:
        self._written = {plain_tag(key): key for key, value in written.items() if value not in (None, "")}
        self._values = {plain: written[key] for plain, key in self._written.items()}

    @property
    def is_part(self) -> bool:
        """Whether it is only a part of a building."""
        return self._says(_PART_KEYS) and not self._says(("building",))

    @property
    def is_whole(self) -> bool:
        """Whether it is the outline of a whole building, which parts may describe better."""
        return self.is_building and not self._says(_PART_KEYS)

    @property
    def is_building(self) -> bool:
        """Whether it is tagged as a building or a part of one, or has storeys."""
        return self._says(_PART_KEYS) or (self._word("building") not in _NO and self._says(_BUILDING_KEYS))

    @property
    def is_underground(self) -> bool:
        """Whether it lies wholly under the ground. A negative ``layer`` does not say so: it may be under a bridge."""
        has_only_cellars = self._word("building_levels") == "0" and self._says(("building_levels_underground",))
        return self._word("location") == "underground" or self._says(("is_underground",)) or has_only_cellars

    def numeric_keys(self) -> list[str]:
        """Return the keys, as written, whose values could be heights."""
        return [key for plain, key in self._written.items() if "id" not in plain.split("_") and self._guess(plain, "m")]

    def height(self, choice: HeightChoice) -> Height:
        """Return the height of the roof: from a stated length, a property that looks like one, or the storeys.

        A height that cannot be read is not replaced by the storeys. Exports write 0 or -1 for one that is unknown.
        """
        chosen = plain_tag(choice.key or "")
        try:
            for key in (chosen, *_HEIGHT_KEYS):
                unit, remarks = self._unit(key, choice, is_chosen=key == chosen)
                if height_m := self._length_m(key, unit):
                    remarks += (_TOO_LOW,) * (key != chosen and height_m < self._least_by_storeys_m())
                    return Height(height_m, remarks + (_PITCHED,) * bool(self._pitch_m(unit)), is_stated=True)
            if not chosen and (guessed := self._guessed(_LIKE_HEIGHT, choice)):
                return guessed
            if storeys_m := self._first_m(_STOREY_KEYS, "storeys"):
                return Height(storeys_m + self._pitch_m("m", or_storeys=True), (_BY_STOREYS,))
        except InputError:
            text = "a height cannot be read, and counts as missing. Correct it in the file"
            return Height(None, (Note("warning", text, is_doubt=True),))
        if chosen:
            return Height(None)
        return self._guessed(_LIKE_STOREYS, choice) or Height(None, self._unused_elevations())

    def base_m(self, choice: HeightChoice) -> float:
        """Return the height [m] of the underside. One that cannot be read is the ground, which leaves nobody out."""
        unit: HeightUnit = "ft" if choice.unit == "ft" or (choice.system_in_feet and not choice.unit) else "m"
        try:
            return self._first_m(_BASE_KEYS, unit) or self._first_m(_BASE_STOREY_KEYS, "storeys")
        except InputError:
            return 0.0

    def _least_by_storeys_m(self) -> float:
        try:
            return self._first_m(_STOREY_KEYS, "storeys") * _LOWEST_STOREY_M / STOREY_M
        except InputError:
            return 0.0

    def _word(self, key: str) -> str:
        return str(self._values.get(key, "")).strip().lower()

    def _says(self, keys: tuple[str, ...]) -> bool:
        return any(key in self._values and self._word(key) not in _NO for key in keys)

    def _length_m(self, key: str, unit: HeightUnit) -> float:
        """Return a value in metres, or 0 if it is absent or not above 0. Raises InputError if it is no height."""
        if key not in self._values:
            return 0.0
        value = self._values[key]
        is_count = unit == "storeys"
        length_m = STOREY_M * units.parse_number(value) if is_count else units.parse_length(value, bare_unit=unit)
        if length_m > MAX_HEIGHT_M:
            raise InputError("is too high")
        return max(length_m, 0.0)

    def _first_m(self, keys: tuple[str, ...], unit: HeightUnit) -> float:
        return next(filter(None, (self._length_m(key, unit) for key in keys)), 0.0)

    def _guess(self, key: str, unit: HeightUnit) -> float:
        try:
            return self._length_m(key, unit)
        except InputError:
            return 0.0

    def _pitch_m(self, unit: HeightUnit, *, or_storeys: bool = False) -> float:
        pitch_m = max(self._guess(key, "ft" if unit == "ft" else "m") for key in _PITCH_KEYS)
        return pitch_m or (self._first_m(_PITCH_STOREY_KEYS, "storeys") if or_storeys else 0.0)

    def _unit(self, key: str, choice: HeightChoice, *, is_chosen: bool) -> tuple[HeightUnit, tuple[Note, ...]]:
        """Return the unit of a property's bare numbers, with a doubt if only the coordinate system suggests it."""
        if choice.unit and is_chosen:
            return choice.unit, ()
        if _IN_FEET.search(key) or _IN_METRES.search(key):
            return "ft" if _IN_FEET.search(key) else "m", ()
        if _LIKE_STOREYS.search(key) or key in _STOREY_KEYS:
            return "storeys", (_BY_STOREYS,)
        if choice.unit in ("m", "ft"):
            return choice.unit, ()
        if choice.system_in_feet and not re.search(r"[a-z']", self._word(key)):
            text = (
                'its system is in feet, so bare heights are taken as feet. State "height_unit: ft" or "height_unit: m"'
            )
            return "ft", (Note("warning", text, is_doubt=True),)
        return "m", ()

    def _guessed(self, likeness: re.Pattern[str], choice: HeightChoice) -> Height | None:
        """Return the greatest height under a name that is not known but looks like one, with a doubt."""
        is_pitch = self._says(_STOREY_KEYS) or "roof:height" in self._written.values()
        known = (*_HEIGHT_KEYS, *_STOREY_KEYS, *_PITCH_STOREY_KEYS, *(_PITCH_KEYS if is_pitch else ()))
        guesses = []
        for key in self._values:
            if key not in known and likeness.search(key) and not _NOT_OF_THE_ROOF.search(key):
                unit, _ = self._unit(key, choice, is_chosen=False)
                guesses.append((self._guess(key, unit), self._written[key], unit))
        height_m, written, unit = max(guesses, default=(0.0, "", "m"))
        if not height_m:
            return None
        remedy = f'To confirm it, add "height_property: {written}" and "height_unit: {unit}" beside "file"'
        text = f"the property {units.quoted(written)} is taken as the height, in {_UNIT_NAMES[unit]}. {remedy}"
        return Height(height_m, (Note("warning", text, is_doubt=True),))

    def _unused_elevations(self) -> tuple[Note, ...]:
        for key, written in self._written.items():
            if _LIKE_ELEVATION.search(key) and not _NOT_OF_THE_ROOF.search(key) and self._guess(key, "m"):
                return (unused_height(f"the property {units.quoted(written)}", written),)
        return ()


def unused_height(what: str, key: str) -> Note:
    """Return the doubt about a value that may be a roof's height, or may count from the sea."""
    remedy = f'Add "height_property: {key}" beside "file" if it counts from the ground, or else "height_property: none"'
    return Note("warning", f"{what} may be the height, and is not used. {remedy}", is_doubt=True)

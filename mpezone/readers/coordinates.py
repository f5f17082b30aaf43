"""Latitude and longitude as people write them."""

import math
import re

from mpezone.errors import InputError
from mpezone.units import quoted

_LONGEST = 200  # characters
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"{_PART}(?:(?:\s*[°:D-]\s*|\s+){_PART}(?:(?:\s*[':M-]\s*|\s+){_PART}\s*\"?|\s*')?|\s*°)?", re.ASCII
)
_LOOKALIKES = str.maketrans("−–‐º˚′’‘´`″”“", "---°°'''''\"\"\"")
_POINT = re.compile(r"(?i)(?:srid=4326;)?(?:multi)?point ?z? ?\(+ ?(\S+) ([^\s)]+)[^)]*\)+")  # WKT: longitude first
_LABEL = re.compile(r"(?i)(lat|lon|lng)[a-z]*\.? ?[:=]? ?")
_SEPARATORS = (";", "/", r"\|", ", ", ",", "(?<=[NSEW]) (?=[-+\\d])", " (?=[NSEW] ?\\d)", r"(?<=\") ", " ")
_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "DEGREES": "°", "DEG": "°", "''": '"'}


def parse_latitude(value: str | float, *, hemisphere: str | None = None) -> float:
    """Return degrees north, from decimal degrees or degrees, minutes and seconds.

    ``hemisphere`` is "N" or "S", where a header or another cell states it.

    >>> parse_latitude("5°45'36\\"S"), parse_latitude("40,7411"), parse_latitude(5.76, hemisphere="S")
    (-5.76, 40.7411, -5.76)
    """
    return _in_hemisphere(_degrees(value, "latitude", "NS", 90), value, hemisphere, "NS")


def parse_longitude(value: str | float, *, hemisphere: str | None = None) -> float:
    """Return degrees east, from decimal degrees or degrees, minutes and seconds. ``hemisphere`` is "E" or "W".

    >>> parse_longitude("W 0 07 30"), parse_longitude("-0:07:30")
    (-0.125, -0.125)
    """
    return _in_hemisphere(_degrees(value, "longitude", "EW", 180), value, hemisphere, "EW")


def parse_lat_lon(text: str, *, label: str = "") -> tuple[float, float]:
    """Return the latitude and longitude in one text.

    The latitude comes first, unless hemisphere letters, labels in the text, or the ``label`` over it say otherwise.

    >>> parse_lat_lon("2.35, 48.85", label="Lon/Lat"), parse_lat_lon("2.35 E 48.85 N"), parse_lat_lon("POINT (2 48)")
    ((48.85, 2.35), (48.85, 2.35), (48.0, 2.0))
    """
    if point := _POINT.fullmatch(text.strip()):
        return parse_latitude(point[2]), parse_longitude(point[1])
    order = _LABEL.search(text) or _LABEL.search(label)
    bare = _LABEL.sub("", text).strip("()[] ").translate(_LOOKALIKES)
    splits = [parts for separator in _SEPARATORS if len(parts := re.split(separator, bare)) == 2]
    errors = []
    for first, second in splits:
        is_swapped = order is not None and order[1].lower() != "lat"
        if _has_letter(first, "EW") or _has_letter(second, "NS"):
            is_swapped = True
        elif _has_letter(first, "NS") or _has_letter(second, "EW"):
            is_swapped = False
        latitude, longitude = (second, first) if is_swapped else (first, second)
        try:
            return parse_latitude(latitude), parse_longitude(longitude)
        except InputError as error:
            errors.append(error)
    remedy = 'write the latitude first, like "40.7411, -73.9897"'
    raise errors[0] if errors else InputError(f"coordinates {quoted(text)} cannot be read: {remedy}")


def _has_letter(value: str | float, letters: str) -> bool:
    """Return whether a text names one of these hemispheres. The "s" of "12d30m45s" and the "E" of "5E-01" do not."""
    return any(letter in re.sub(r"E[-+]\d+$", "", _tidy(str(value))) for letter in letters)


def _in_hemisphere(degrees: float, value: str | float, hemisphere: str | None, letters: str) -> float:
    if hemisphere is None:
        return degrees
    if hemisphere not in letters or _has_letter(value, letters.replace(hemisphere, "")):
        raise InputError(f"coordinate {quoted(value)} does not fit its hemisphere, {hemisphere}: correct one of them")
    return degrees if hemisphere == letters[0] else -abs(degrees)  # under "N" or "E", a minus sign still counts


def _degrees(value: str | float, what: str, letters: str, most: int) -> float:
    try:
        degrees = _from_text(value, letters) if isinstance(value, str) else float(value)
    except (OverflowError, TypeError):
        degrees = math.nan
    if isinstance(value, bool) or not math.isfinite(degrees):
        example = f"""-12.5125 or 12°30'45"{letters[1]}"""
        raise InputError(f'{what} "{value}" cannot be read: write it as {example}, with a sign or a letter, not both')
    if abs(degrees) > most:
        remedy = "check that latitude and longitude are not swapped, and are in degrees"
        raise InputError(f'{what} "{value}" is outside -{most} to {most}: {remedy}')
    return degrees


def _tidy(value: str) -> str:
    text = " ".join(value[:_LONGEST].translate(_LOOKALIKES).upper().split())
    for word, short in _WORDS.items():
        text = text.replace(word, short)
    return re.sub(r"(D[\d ]+M[\d., ]+)S", r'\1"', text)  # in "12d30m45s" the s is seconds, not south


def _from_text(value: str, letters: str) -> float:
    """Return NaN for text that is no angle."""
    text = _tidy(value)
    if len(text) > 60 or len(value) > _LONGEST:
        return math.nan
    if re.fullmatch(r"[-+]?\d(\.\d+)?E[-+]\d+", text):
        return float(text)
    if packed := re.fullmatch(rf"(\d{{1,3}})([{letters}])(\d\d)(\d\d(?:[.,]\d+)?)", text):  # 05S4559
        text = f"{packed[1]} {packed[3]} {packed[4]}{packed[2]}"
    elif packed := re.fullmatch(rf"(\d{{2,3}})(\d\d)(\d\d(?:[.,]\d+)?) ?([{letters}])", text):  # 054559S
        text = f"{packed[1]} {packed[2]} {packed[3]}{packed[4]}"
    elif inner := re.fullmatch(rf"(\d{{1,3}}) ?°? ?([{letters}]) ?(\d.*)", text):  # 52N13'47"
        text = f"{inner[1]} {inner[3]}{inner[2]}"
    elif minus_last := re.fullmatch(r"(\d[^-]*?) ?-", text):  # 73.99-
        text = f"-{minus_last[1]}"
    text = re.sub(rf" ?\(([{letters}])\)$", r"\1", text)
    outer = re.fullmatch(rf"([{letters}]?) ?([-+]?) ?(.*?)[ -]?([{letters}]?)", text)
    if not outer or not (angle := _ANGLE.fullmatch(outer[3])):
        return math.nan
    letter, sign = outer[1] + outer[4], outer[2]
    parts = [float(part.replace(",", ".")) for part in angle.groups() if part]
    contradicts = len(letter) > 1 or (letter, sign) in ((letters[0], "-"), (letters[1], "+"))
    if contradicts or any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if sign == "-" or letter == letters[1] else size

"""Text with a unit to a plain float, and back.

Every parser takes text or a number. ``bare_unit`` is the unit of a value that carries none, ``decimal`` is the
decimal mark ("." or ",") where the file settles it, and ``name`` is what a message calls the value.
"""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.errors import InputError

Rounding = Literal["up", "down", "nearest"]

FOOT_M = 0.3048  # cited: the international foot of 1959, exact
INCH_M = 0.0254  # derived: a twelfth of it


def _spellings(*groups: tuple[float, str]) -> dict[str, float]:
    """Return the scale of each spelling, from pairs of a scale and its spellings with spaces between."""
    return {word: scale for scale, words in groups for word in words.split()}


_METRES = _spellings(
    (1.0, "m meter meters metre metres"),
    (0.01, "cm"),
    (0.001, "mm"),
    (1000.0, "km"),
    (FOOT_M, "ft feet foot '"),
    (INCH_M, "in inch inches \" ''"),
)
_MEGAHERTZ = _spellings((1e-6, "hz"), (1e-3, "khz"), (1.0, "mhz"), (1e3, "ghz"))
_WATTS = _spellings(
    (1e-6, "uw"),
    (1e-3, "milliwatt milliwatts"),
    (1.0, "w watt watts"),
    (1e3, "kw kilowatt kilowatts"),
    (1e6, "megawatt megawatts"),
)
_DBW = {"dbm": -30.0, "dbmw": -30.0, "dbw": 0.0, "dbk": 30.0, "dbkw": 30.0}
_DEGREES = _spellings((1.0, "° deg degree degrees"), (180 / math.pi, "rad"))
_SECONDS = _spellings(
    (1e-3, "ms"),
    (1.0, "s sec secs second seconds"),
    (60.0, "min mins minute minutes"),
    (3600.0, "h hr hrs hour hours"),
)
_MOST_MEGAWATTS = 10  # tuned by judgement: above the strongest broadcast ERP
_MOST_DECIBELS = 150  # a larger figure is a slip
_MOST_PERCENT = 100_000  # the largest that is printed in digits

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("’‘′´", "'")
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("µμ", "u")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)
_QUANTITY = re.compile(r"([+-]? ?[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*(?:[eE][+-]?[0-9]+)?) ?(.*)")
_FEET_INCHES = re.compile(
    r"(-?)(?:([0-9]+) ?(?:'|ft\.?|feet|foot)[ -]*)?"
    r"([0-9.,]+(?![0-9/]))?[ -]?(?:([0-9]+)/([1-9][0-9]*))? ?(\"|''|in\.?|inch|inches)?"
)


def quoted(value: object) -> str:
    """Return a user's value in quotes, short and safe to print."""
    text = "".join(char if char.isprintable() else " " for char in str(value)).strip()
    return f'"{text if len(text) <= 40 else text[:40] + "…"}"'


def _refusal(name: str, value: object, reason: str) -> InputError:
    return InputError(f"{name} {quoted(value)} {reason}")


def _tidy(value: object, name: str) -> str:
    """Return a value as text, with plain spaces, dashes and quotes in place of their lookalikes."""
    text = "" if value is None else " ".join(str(value).translate(_LOOKALIKES).split())
    if not text:
        raise InputError(f"{name} is empty: give a value")
    if len(text) > 100:
        raise _refusal(name, value, "is too long: give one value")
    return text


def split_quantity(value: object, decimal: str | None, name: str) -> tuple[float, str]:
    """Split a value into its number and the text that follows it.

    >>> split_quantity("2,5 V/m", None, "field")
    (2.5, 'V/m')
    """
    return _split_text(value, decimal, name) if isinstance(value, str) else _split(value, decimal, name)


def _split(value: object, decimal: str | None, name: str) -> tuple[float, str]:
    text = _tidy(value, name)
    if re.match(r"[+-]?\.?(nan|inf|infinity|∞)(\b|$)", text.lower()):
        raise _refusal(name, value, "is not a finite number (NaN or infinity): give the real value")
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise _refusal(name, value, "is not a number: write it in digits")
    digits, _, exponent = match[1].lower().partition("e")
    plain = _plain_digits(digits.lstrip("+- "), decimal if isinstance(value, str) else ".", name, value)
    number = float(f"{'-' if digits[0] == '-' else ''}{plain}e{exponent or 0}")
    if abs(number) > 1e15:
        raise _refusal(name, value, "is too large to be real: check it")
    return number + 0.0, match[2]


_split_text = lru_cache(maxsize=4096)(_split)  # a register repeats the same few values


def _plain_digits(digits: str, decimal: str | None, name: str, value: object) -> str:
    """Return digits as Python writes them: no thousands separators, and a decimal point."""
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?", digits)
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        if grouped and grouped[2] == "," and decimal is None:
            whole, small = digits.replace(",", ""), f"{float(digits.replace(',', '.')):g}"
            raise _refusal(name, value, f"is ambiguous: the comma could make it {whole} or {small}; write one of those")
        if not grouped or grouped[2] == (decimal or "."):
            return digits.replace(",", ".")
    if not grouped:
        raise _refusal(name, value, "is not one number: write it like 1200.5")
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def _unit_key(unit: str) -> str:
    return unit.lower().replace(" ", "").rstrip(".")


def _bad_unit(name: str, value: object, unit: str, choices: str) -> InputError:
    return _refusal(name, value, f"{f'has an unknown unit, {quoted(unit)}' if unit else 'needs a unit'}: {choices}")


def _scaled(
    value: object, scales: Mapping[str, float], choices: str, bare_unit: str | None, decimal: str | None, name: str
) -> float:
    """Return a number times the scale of its unit. ``choices`` is the advice for a missing or unknown unit."""
    number, unit = split_quantity(value, decimal, name)
    unit = unit or (bare_unit or "").translate(_LOOKALIKES)
    if _unit_key(unit) not in scales:
        raise _bad_unit(name, value, unit, choices)
    return float(f"{number * scales[_unit_key(unit)]:.15g}")  # so that 0.3 GHz lands exactly on a table's edge


def parse_number(text: object, *, decimal: str | None = None, name: str = "value") -> float:
    """Return a number that has no unit. A lone point is a decimal point unless ``decimal`` is a comma.

    >>> parse_number("−1,5"), parse_number("1.200,5"), parse_number("1,200", decimal=".")
    (-1.5, 1200.5, 1200.0)
    """
    number, rest = split_quantity(text, decimal, name)
    if rest:
        raise _refusal(name, text, "is not a plain number: write digits only")
    return number


def parse_length(
    value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "length"
) -> float:
    """Return a length [m] of either sign. Feet and inches may be mixed.

    >>> parse_length("60cm"), round(parse_length("5 ft 6 1/2 in"), 4)
    (0.6, 1.6891)
    """
    if match := _FEET_INCHES.fullmatch(_tidy(value, name).lower()):
        sign, feet, inches, above, below, inch_mark = match.groups()
        if (feet and (inches or above)) or (above and inch_mark):
            total = parse_number(inches or 0, decimal=decimal, name=name) + (int(above) / int(below) if above else 0)
            if feet and total >= 12:
                raise _refusal(name, value, "has 12 inches or more after its feet: write it like 5 ft 6 in")
            return (-1 if sign else 1) * (parse_number(feet or 0, name=name) * FOOT_M + total * INCH_M)
    return _scaled(value, _METRES, "use m, cm, mm, km, ft or in", bare_unit, decimal, name)


def parse_band(
    text: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "frequency"
) -> tuple[float, float]:
    """Return the low and high ends [MHz] of a band. One frequency gives equal ends.

    >>> parse_band("406–470 MHz"), parse_band("900 MHz to 2.1 GHz")
    ((406.0, 470.0), (900.0, 2100.0))
    """
    ends = re.split(r"(?i)(?<=[0-9z]) ?(?:-|to|\.\.\.?|…|~) ?(?=[0-9.])", _tidy(text, name))
    if len(ends) > 2:
        raise _refusal(name, text, 'is not one band: write it like "406-470 MHz"')
    if len(ends) == 1:
        decimal = decimal if isinstance(text, str) else "."
    unit = split_quantity(ends[-1], decimal, name)[1] or bare_unit
    choices = "use kHz, MHz or GHz"
    if not unit:
        raise _bad_unit(name, text, "", choices)
    high, low = (_scaled(end, _MEGAHERTZ, choices, unit, decimal, name) for end in (ends[-1], ends[0]))
    if low <= 0:
        raise _refusal(name, text, "must be above zero")
    if low > high:
        raise _refusal(name, text, "runs backward: write the low end first, in full")
    return low, high


def parse_power(
    value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "power"
) -> float:
    """Return a power [W] above zero.

    Only letter case tells mW from MW, so any spelling but "mW" is refused unless the size agrees with its first letter.

    >>> parse_power("40 dBm"), parse_power("500 mw"), parse_power("1 MW")
    (10.0, 0.5, 1000000.0)
    """
    number, unit = split_quantity(value, decimal, name)
    unit = (unit or (bare_unit or "").translate(_LOOKALIKES)).replace(" ", "").rstrip(".")
    if _unit_key(unit) in _DBW:
        if abs(number) > _MOST_DECIBELS:
            raise _refusal(name, value, "is not a real power: check the number and its unit")
        return 10 ** ((number + _DBW[_unit_key(unit)]) / 10)
    if _unit_key(unit) == "mw":
        could_be_mega = abs(number) <= _MOST_MEGAWATTS
        mega = unit[0] == "M"
        if unit != "mW" and mega != could_be_mega:
            raise _refusal(name, value, "could be milliwatts or megawatts: write mW for milliwatts, or use W or kW")
        watts = number * 1e6 if mega else number / 1e3
    else:
        watts = _scaled(value, _WATTS, "use W, mW, kW, dBm or dBW", bare_unit, decimal, name)
    if watts < 0:
        raise _refusal(name, value, "is negative: only a power in dBm or dBW can be; check the sign and the unit")
    if watts < 1e-18:
        raise _refusal(name, value, "is zero: give the power while it transmits")
    return watts


def parse_gain(value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "gain") -> float:
    """Return a gain [dBi] from one in dBi or dBd.

    >>> parse_gain("-2.15 dBd")
    0.0
    """
    number, unit = split_quantity(value, decimal, name)
    key = _unit_key(unit or bare_unit or "")
    if key not in ("dbi", "dbd"):
        choices = f'write "{number:g} dBi" or "{number:g} dBd" (they differ by {DIPOLE_GAIN_DBI} dB)'
        raise _bad_unit(name, value, "" if key == "db" else unit, choices)
    if abs(number) > 100:
        raise _refusal(name, value, "is beyond any real antenna: check the number")
    return number + (DIPOLE_GAIN_DBI if key == "dbd" else 0.0)


def parse_loss(value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "loss") -> float:
    """Return a loss [dB] of zero or more. A bare number is in dB."""
    loss_db = _scaled(value, {"db": 1.0}, "use dB", bare_unit or "dB", decimal, name)
    if loss_db < 0:
        raise _refusal(name, value, f'is negative: write "{-loss_db:g} dB" if that much is lost')
    if loss_db > _MOST_DECIBELS:
        raise _refusal(name, value, "is too large to be real: check the number")
    return loss_db


def parse_fraction(
    value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "share"
) -> float:
    """Return a share above 0 and up to 1.

    >>> parse_fraction("50%"), parse_fraction(0.5), parse_fraction("1/4")
    (0.5, 0.5, 0.25)
    """
    if match := re.fullmatch(r"([0-9]+) ?/ ?([1-9][0-9]*)", _tidy(value, name)):
        share = int(match[1]) / int(match[2])
    else:
        share = _scaled(value, {"": 1.0, "%": 0.01, "percent": 0.01}, "use %", bare_unit, decimal, name)
    if not 1e-12 < share <= 1:
        raise _refusal(name, value, 'must be above 0% and at most 100%: write it like "50%" or 0.5')
    return share


def parse_angle(
    value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "angle"
) -> float:
    """Return an angle [°] of either sign. A bare number is in degrees."""
    return _scaled(value, _DEGREES, "use degrees", bare_unit or "deg", decimal, name)


def parse_duration(
    value: object, *, bare_unit: str | None = None, decimal: str | None = None, name: str = "time"
) -> float:
    """Return a time [s] of zero or more."""
    seconds = _scaled(value, _SECONDS, "use ms, s, min or h", bare_unit, decimal, name)
    if seconds < 0:
        raise _refusal(name, value, "is negative: give how long it lasts")
    return seconds


def round_to(value: float, decimals: int, rounding: Rounding = "up") -> float:
    """Round in one direction. The last bits of a float do not count as an excess."""
    if not math.isfinite(value):
        return value
    steps = float(f"{value * 10.0**decimals:.13g}")
    whole = math.ceil(steps) if rounding == "up" else math.floor(steps) if rounding == "down" else round(steps)
    return whole / 10**decimals


def format_number(value: float, *, digits: int = 4, rounding: Rounding = "nearest") -> str:
    """Return a number as text, to so many significant digits, with no exponent and no trailing zeros.

    >>> format_number(114.543), format_number(0.0123401, rounding="up"), format_number(25000.4)
    ('114.5', '0.01235', '25000')
    """
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 20)
    text = f"{round_to(value, decimals, rounding):.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_length(m: float, units: str = "m", *, rounding: Rounding = "up") -> str:
    """Return a length as text in "m", "cm", "ft", "in" or "ft-in".

    >>> [format_length(0.88889, units) for units in ("m", "cm", "ft", "in", "ft-in")]
    ['0.89 m', '89 cm', '3.0 ft', '35 in', '2 ft 11 in']
    """
    if units == "ft-in":
        inches = int(round_to(m / INCH_M, 0, rounding))
        feet, rest = divmod(abs(inches), 12)
        return ("-" if inches < 0 else "") + (f"{feet} ft {rest} in" if feet else f"{rest} in")
    decimals = {"m": 2, "cm": 0, "ft": 1, "in": 0}[units]
    return f"{round_to(m / _METRES[units], decimals, rounding):.{decimals}f} {units}"


def format_percent(p: float) -> str:
    """Return a percent as text, rounded up so that nothing over the limit reads as 100%.

    >>> format_percent(1.2201), format_percent(45.61), format_percent(100.01), format_percent(8.8e13)
    ('1.23%', '45.7%', '101%', '>100000%')
    """
    if p > _MOST_PERCENT:
        return f">{_MOST_PERCENT}%"
    decimals = 0 if p == 0 or p > 99.9 else 2 if p <= 9.99 else 1
    return f"{round_to(p, decimals):.{decimals}f}%"


def format_band(band: tuple[float, float]) -> str:
    """Return a frequency or a band as text, in MHz.

    >>> format_band((406.0, 470.0)), format_band((429.9875, 429.9875))
    ('406–470 MHz', '429.9875 MHz')
    """
    return "–".join(dict.fromkeys(format_number(end, digits=10) for end in band)) + " MHz"


def format_power(w: float, *, rounding: Rounding = "nearest") -> str:
    """Return a power as text, in mW, W or kW.

    >>> format_power(0.039), format_power(114.543), format_power(25000)
    ('39 mW', '114.5 W', '25 kW')
    """
    scale, unit = (1e-3, "mW") if 0 < w < 1 else (1e3, "kW") if w >= 1e4 else (1.0, "W")
    return f"{format_number(w / scale, rounding=rounding)} {unit}"


def format_field(v_m: float, *, rounding: Rounding = "up") -> str:
    """Return an electric field strength as text, to three digits.

    >>> format_field(41.23)
    '41.3 V/m'
    """
    return f"{format_number(v_m, digits=3, rounding=rounding)} V/m"


def format_density(w_m2: float, *, rounding: Rounding = "up") -> str:
    """Return a power density as text, to three digits.

    >>> format_density(0.066313)
    '0.0664 W/m²'
    """
    return f"{format_number(w_m2, digits=3, rounding=rounding)} W/m²"

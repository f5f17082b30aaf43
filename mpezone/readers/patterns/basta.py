"""NGMN BASTA 3D JSON: attenuation over the whole sphere, evenly sampled or with each row's own angles.

The four coordinate systems are read as Ericsson's eas-3d-pattern library documents them.
"""

import json
import math
import re
from typing import Any, NamedTuple

import numpy as np

from mpezone.antennas.pattern import Beams
from mpezone.arrays import FloatArray
from mpezone.errors import InputError, Problem
from mpezone.readers.patterns.draft import Directions, Draft, check_count, shown

_FORMAT = "an NGMN BASTA 3D JSON file"
_REMEDY = "fetch the whole file from the vendor"
_SIGN = re.compile(r'"(?:BASTA_AA_WP_version|Data_Set_Row_Structure)"\s*:\s*["\[0-9]', re.IGNORECASE)
_ROUNDING_DEG = 1e-6
_MOST_DECIBELS = 1_000


class _System(NamedTuple):
    """How a coordinate system's theta and phi run."""

    zenith_deg: float
    nadir_deg: float
    is_clockwise: bool  # seen from above


_SYSTEMS = {
    "SPCS_Polar": _System(0, 180, is_clockwise=False),
    "SPCS_CW": _System(-90, 90, is_clockwise=True),
    "SPCS_CCW": _System(-90, 90, is_clockwise=False),
    "SPCS_Geo": _System(180, 0, is_clockwise=True),
}
_PATTERN_TYPES: dict[str, Beams] = {
    "broadcastbeam": "broadcast",
    "broadcastconfigurationenvelope": "broadcast",
    "trafficbeam": "traffic",
    "trafficenvelope": "envelope",
}
_DBW_OF_UNIT = {"w": 0.0, "mw": -30.0, "dbw": 0.0, "dbm": -30.0}


class _Fields:
    """A JSON object whose keys are found in any letter case. A null counts as absent."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._values = {_letters(key): value for key, value in document.items()}

    def get(self, key: str) -> Any:
        return self._values.get(_letters(key))

    def text(self, key: str) -> str:
        value = self.get(key)
        return value.strip() if isinstance(value, str) else ""

    def number(self, key: str) -> float | None:
        value = self.get(key)
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e15:
            raise InputError(f'{key} is "{shown(str(value))}", which is not a number: mend it')
        return float(value)

    def part(self, key: str) -> "_Fields":
        value = self.get(key)
        if value is not None and not isinstance(value, dict):
            raise InputError(f'{key} must have a value and a unit, as in {{"value": ..., "unit": ...}}: mend it')
        return _Fields(value or {})


def is_basta(text: str) -> bool:
    """Whether the text is JSON with the format's keys."""
    return text.lstrip().startswith(("{", "[")) and bool(_SIGN.search(text))


def read_basta(text: str) -> list[Draft]:
    """Read the file's pattern, or each of a list of them."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(Problem(f"is {_FORMAT}, but is cut short or spoilt: {_REMEDY}", line=error.lineno)) from None
    except (RecursionError, ValueError):
        raise InputError(f"is not {_FORMAT} that can be read: {_REMEDY}") from None
    documents = document if isinstance(document, list) else [document]
    check_count(len(documents))
    if not all(isinstance(each, dict) for each in documents):
        raise InputError(f"is not laid out as {_FORMAT} is, with one object a pattern: {_REMEDY}")
    return [_draft(_Fields(each)) for each in documents]


def _draft(fields: _Fields) -> Draft:
    names = (fields.text(key) for key in ("Antenna_Model", "Pattern_Name", "Beam_ID"))
    draft = Draft(
        name=" ".join(filter(None, names)),
        tilt_deg=fields.number("Theta_Electrical_Tilt"),
        comments=[fields.text("Optional_Comments"), fields.text("Configuration")],
        beams=_PATTERN_TYPES.get(_letters(fields.text("Pattern_Type"))),
        directions=_directions(fields),
    )
    if draft.beams is None and fields.text("Antenna_Type").lower() == "active":
        draft.comments.append("active antenna")
    frequency, band, gain = fields.part("Frequency"), fields.part("Frequency_Range"), fields.part("Gain")
    if (value := frequency.number("value")) is not None:
        draft.set_frequency(f"{value:f}", frequency.text("unit"))
    lower, upper = band.number("lower"), band.number("upper")
    if lower and upper:
        draft.set_frequency(f"{lower:f} to {upper:f}", band.text("unit"))
    if (value := gain.number("value")) is not None:
        draft.set_gain(f"{value:f}", gain.text("unit"), usual_unit="dBd")
        return draft
    eirp_dbw, power_dbw = _dbw(fields, "EIRP"), _dbw(fields, "Configured_Output_Power")
    if eirp_dbw is not None and power_dbw is not None:
        draft.gain_dbi = round(eirp_dbw - power_dbw, 6)
        draft.assumptions.append(f"the gain, {draft.gain_dbi:.2f} dBi, is the file's EIRP over its output power")
    return draft


def _dbw(fields: _Fields, key: str) -> float | None:
    """Return a power [dBW], if the file gives it."""
    power = fields.part(key)
    value, unit = power.number("value"), power.text("unit").lower()
    if value is None:
        return None
    is_decibels = unit.startswith("db")
    if unit not in _DBW_OF_UNIT or not (is_decibels or value > 0):
        raise InputError(f"{key} must be a power in mW, W, dBm or dBW: mend it")
    return (value if is_decibels else 10 * math.log10(value)) + _DBW_OF_UNIT[unit]


def _directions(fields: _Fields) -> Directions:
    name = fields.text("Coordinate_System")
    system = next((each for known, each in _SYSTEMS.items() if _letters(known) == _letters(name)), None)
    if system is None:
        found = f'the unknown Coordinate_System "{shown(name)}"' if name else "no Coordinate_System"
        raise InputError(f"is {_FORMAT} with {found}, so its directions are not known: use {', '.join(_SYSTEMS)}")
    columns = _columns(fields)
    theta_deg, phi_deg = _angles(fields, columns)
    if system.zenith_deg == 180 and theta_deg.min() < 0:  # as an elevation, which rises the same way
        theta_deg = theta_deg + 90
    downward_deg = (theta_deg - system.zenith_deg) / (system.nadir_deg - system.zenith_deg) * 180 - 90
    if np.abs(downward_deg).max() > 90 + _ROUNDING_DEG or np.abs(phi_deg).max() > 360 + _ROUNDING_DEG:
        ranges = f"theta from {theta_deg.min():g}° to {theta_deg.max():g}° and phi to {np.abs(phi_deg).max():g}°"
        raise InputError(f"has {ranges}, which do not fit {shown(name)}: ask the vendor which system it is in")
    return Directions(phi_deg if system.is_clockwise else -phi_deg, downward_deg, _attenuation_db(columns))


def _columns(fields: _Fields) -> dict[str, FloatArray]:
    """Return each column of ``Data_Set`` by the letters of its name."""
    names, rows = fields.get("Data_Set_Row_Structure"), fields.get("Data_Set")
    if not (isinstance(names, list) and isinstance(rows, list) and names and rows):
        raise InputError(f"is {_FORMAT} with no Data_Set or no Data_Set_Row_Structure: {_REMEDY}")
    try:
        values = np.array(rows, float).reshape(len(rows), len(names))
    except (ValueError, TypeError, OverflowError):
        values = np.array([np.nan])
    if not np.isfinite(values).all():
        raise InputError(f"every row of Data_Set must hold {len(names)} numbers, one for each column: {_REMEDY}")
    return {_letters(str(name)): column for name, column in zip(names, values.T, strict=True)}


def _angles(fields: _Fields, columns: dict[str, FloatArray]) -> tuple[FloatArray, FloatArray]:
    """Return each row's theta and phi [°], from its own columns or else from the sampling, where phi runs fastest."""
    rows = len(next(iter(columns.values())))
    theta, phi = columns.get("theta"), columns.get("phi")
    thetas = _sampling(fields, "Theta", rows) if theta is None else None
    phis = _sampling(fields, "Phi", rows) if phi is None else None
    counts = [len(each) for each in (thetas, phis) if each is not None]
    if rows % math.prod(counts) or (len(counts) == 2 and rows != math.prod(counts)):
        raise InputError(f"Data_Set has {rows:,} rows, but its sampling gives {math.prod(counts):,}: {_REMEDY}")
    return (
        columns["theta"] if thetas is None else np.repeat(thetas, rows // len(thetas)),
        columns["phi"] if phis is None else np.tile(phis, rows // len(phis)),
    )


def _sampling(fields: _Fields, angle: str, rows: int) -> FloatArray:
    try:
        start, step, stop = map(float, fields.get(f"{angle}_Sampling"))
        count = round((stop - start) / step) + 1 if stop != start else 1
    except (TypeError, ValueError, ZeroDivisionError, OverflowError):
        count = 0
    if not 0 < count <= rows:
        cause = f"Data_Set has no {angle} column, and {angle}_Sampling gives no start, step and stop that fit its rows"
        raise InputError(f"{cause}: {_REMEDY}")
    return start + step * np.arange(count)


def _attenuation_db(columns: dict[str, FloatArray]) -> FloatArray:
    """Return the attenuation of the total power. Co- and cross-polar powers add."""
    levels = {part: columns[key] for part in ("tp", "co", "cr") if (key := f"magattenuation{part}") in columns}
    if not {"tp", "co"} & levels.keys():
        raise InputError("Data_Set has neither MagAttenuationTP nor MagAttenuationCo: export one of them")
    everything = np.concatenate(list(levels.values()))
    if np.abs(everything).max() > _MOST_DECIBELS:
        raise InputError(f"Data_Set holds {np.abs(everything).max():g}, which is no level in dB: mend it")
    if np.median(everything) < 0:
        raise InputError("most of Data_Set is negative, but an attenuation is positive: reverse its sign")
    power = {part: 10 ** (-level / 10) for part, level in levels.items()}
    return -10 * np.log10(np.maximum(power.get("tp", 0.0), power.get("co", 0.0) + power.get("cr", 0.0)))


def _letters(text: str) -> str:
    return re.sub("[^a-z0-9]", "", text.lower())

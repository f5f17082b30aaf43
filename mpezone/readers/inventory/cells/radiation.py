"""A row's pattern: a file, datasheet values, or the full gain in every direction."""

from typing import Any, NamedTuple

from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.errors import InputError
from mpezone.readers.inventory.cells.pointing import Span, parse_degrees
from mpezone.readers.inventory.cells.record import Record
from mpezone.readers.inventory.columns.fields import FREQUENCIES
from mpezone.readers.inventory.columns.headers import plain
from mpezone.readers.inventory.pattern_files import EXTENSIONS, PatternFiles
from mpezone.readers.tables.table import cell_text
from mpezone.units import parse_gain, parse_loss, quoted

_DATASHEET = ("gain", "h_beamwidth", "v_beamwidth", "front_to_back", "diameter")
RADIATION_FIELDS = ("pattern", "model", "technology", "beams", *_DATASHEET, *FREQUENCIES)

_TYPES = {kind: kind for kind in ("isotropic", "dipole", "omni", "sector", "yagi", "dish", "steered")} | {
    "omnidirectional": "omni",
    "collinear": "omni",
    "panel": "sector",
    "parabolic": "dish",
}
_BEAMS = {"fixed": "fixed", "passive": "fixed", "envelope": "envelope"}
_SAME_GAIN_DB = 0.05


class Radiation(NamedTuple):
    """What the rest of a row needs to know of its pattern.

    Attributes
    ----------
    gain_dbi
        The peak gain, if it is known here.
    has_gain
        Whether the pattern has a gain of its own, so that a transmitter's power is of use with it.
    own_tilt_deg
        The tilts that its files have.
    """

    gain_dbi: float | None
    has_gain: bool = True
    is_directional: bool = True
    own_tilt_deg: Span = (0.0, 0.0)


def read_radiation(
    record: Record, band_mhz: tuple[float, float] | None, files: PatternFiles, has_power: bool
) -> tuple[dict[str, Any], Radiation]:
    """Return the transmitter's ``pattern``, ``model`` and ``technology``, and what follows from them.

    ``has_power`` says that the row gives the transmitter's power, and not only an ERP or EIRP.
    """
    name, library = record.text("pattern"), record.layout.mapping.patterns
    kind = _TYPES.get(plain(name or "").replace("antenna", ""))
    models = [cell_text(filled.cell) for filled in record.filled("model")]
    paths: list[str] = []
    if name and not kind:
        paths = list(filter(None, [files.find(library or name)]))
        if not paths and (library or name.lower().endswith(EXTENSIONS)):
            record.faults.append(f"pattern {quoted(library or name)} was not found: put it beside the table")
            return {"pattern": name}, Radiation(0.0)
        if not paths:
            models.insert(0, name)
    for model in models if band_mhz else ():
        if not paths and band_mhz and (paths := files.of_model(model, band_mhz)):
            record.assume(f"the model {quoted(model)} is taken to have the pattern in {', '.join(paths)}")
    if name and not kind and not paths:
        record.assume(f"no pattern file is named {quoted(name)}, so the row's own values are used")
    gain_dbi = record.value("gain", parse_gain)
    if paths:
        pattern, radiation = _from_files(record, paths, name if library and not kind else None, gain_dbi, files)
    else:
        pattern, radiation = _from_datasheet(record, kind, gain_dbi, has_power)
    return {"model": ", ".join(models) or None, "technology": record.text("technology"), "pattern": pattern}, radiation


def _from_files(
    record: Record, paths: list[str], name: str | None, gain_dbi: float | None, files: PatternFiles
) -> tuple[Any, Radiation]:
    entries: list[Any] = []
    gains_dbi = [] if gain_dbi is None else [gain_dbi]
    for path in paths:
        keys = {"file": path} | ({"name": name} if name else {}) | _beams(record)
        own_dbi = max((each.gain_dbi for each in files.patterns(path) if each.gain_dbi is not None), default=None)
        if own_dbi is not None:
            gains_dbi.append(own_dbi)
            if gain_dbi is not None and abs(gain_dbi - own_dbi) > _SAME_GAIN_DB:
                record.assume("the gain differs from the pattern file's, so the higher is taken")
        if gain_dbi is not None and (own_dbi is None or gain_dbi > own_dbi + 0.005):
            keys["gain"] = f"{gain_dbi:.10g} dBi"
        entries.append(keys if len(keys) > 1 else path)
    patterns = [each for path in paths for each in files.patterns(path)]
    named = [each for each in patterns if name and plain(each.name) == plain(name)]
    tilts_deg = [round(each.downtilt_deg, 1) for each in named or patterns] or [0.0]
    radiation = Radiation(max(gains_dbi, default=None), own_tilt_deg=(min(tilts_deg), max(tilts_deg)))
    return entries[0] if len(entries) == 1 else entries, radiation


def _from_datasheet(
    record: Record, kind: str | None, gain_dbi: float | None, has_power: bool
) -> tuple[dict[str, Any], Radiation]:
    # Registers write 0 for a beamwidth or a front-to-back ratio that they do not know.
    across, upward = (record.value(field, _beamwidth) or None for field in ("h_beamwidth", "v_beamwidth"))
    back_db = record.value("front_to_back", parse_loss) or None
    diameter_m = record.length_m("diameter") if kind == "dish" else None
    if kind == "dipole" and gain_dbi is None:
        gain_dbi = DIPOLE_GAIN_DBI
    if kind is None and across:
        kind = "omni" if across == 360 else "sector"
    # An ERP or EIRP needs only the shape, which two beamwidths give.
    has_shape = kind == "steered" or (upward and (kind == "omni" or (across and kind in ("sector", "yagi"))))
    if kind is None or (gain_dbi is None and not diameter_m and (has_power or not has_shape)):
        lacks = "pattern or horizontal beamwidth" if gain_dbi is not None else "pattern file or gain"
        record.assume(f"no {lacks}, so the full gain is taken in every direction")
        kind = "isotropic"
    keys: dict[str, Any] = {"type": kind}
    if gain_dbi is not None or kind == "isotropic":
        keys["gain"] = f"{gain_dbi or 0:.10g} dBi"
    if kind in ("sector", "yagi", "steered"):
        keys |= {"h_beamwidth": across, "v_beamwidth": upward, "front_to_back": back_db and f"{back_db:g} dB"}
        keys |= _beams(record) if kind == "sector" else {}
    elif kind == "omni":
        keys["v_beamwidth"] = upward
    elif diameter_m:
        keys["diameter"] = f"{diameter_m:.10g} m"
    has_gain = kind != "isotropic" or gain_dbi is not None or bool(record.faults and record.given("gain"))
    pattern = {key: value for key, value in keys.items() if value is not None}
    return pattern, Radiation(gain_dbi, has_gain, is_directional=kind != "isotropic")


def _beams(record: Record) -> dict[str, str]:
    beams = record.value("beams", _beam_kind)
    return {"beams": beams} if beams else {}


def _beam_kind(cell: str | float, **_: Any) -> str:
    if plain(cell_text(cell)) not in _BEAMS:
        raise InputError(f'beams {quoted(cell)} is unknown: write "fixed" or "envelope"')
    return _BEAMS[plain(cell_text(cell))]


def _beamwidth(cell: str | float, **options: Any) -> float:
    degrees = 360.0 if str(cell).lower() == "omni" else parse_degrees(cell, **options)
    if not 0 <= degrees <= 360:
        raise InputError(f"{options['name']} {quoted(cell)} is outside 0° to 360°: give the full half-power width")
    return degrees

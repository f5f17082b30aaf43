"""A row's pattern: a file, datasheet values, or the full gain in every direction."""

import posixpath
import re
from typing import Any, NamedTuple

from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.errors import InputError
from mpezone.readers.files import Files, plain_name
from mpezone.readers.inventory.record import Record
from mpezone.readers.patterns import read_patterns
from mpezone.units import parse_angle, parse_gain, parse_loss, quoted

_TYPES = {kind: kind for kind in ("isotropic", "dipole", "omni", "sector", "yagi", "dish")} | {
    "omnidirectional": "omni",
    "collinear": "omni",
    "panel": "sector",
    "parabolic": "dish",
}
_EXTENSIONS = (".msi", ".pln", ".ant", ".adf", ".nsma", ".pafx", ".txt", ".csv", ".prn")


class Radiation(NamedTuple):
    """``pattern`` as a site file holds it, and its gain where that is known."""

    pattern: str | dict[str, Any]
    gain_dbi: float | None
    directional: bool = True


class PatternFiles:
    """The pattern files that a table names, looked for beside the table and then beside the site file."""

    def __init__(self, files: Files | None, table_name: str) -> None:
        self._files, self._folder = files, posixpath.dirname(plain_name(table_name))
        self._paths: dict[str, str | None] = {}
        self._gains: dict[str, float | None] = {}

    def find(self, name: str) -> str | None:
        """The file's path. Its extension, and a folder called "patterns", may be left out."""
        if self._files is None:
            return plain_name(name) if name.lower().endswith(_EXTENSIONS) else None
        if name not in self._paths:
            folders = dict.fromkeys([self._folder, "", posixpath.join(self._folder, "patterns"), "patterns"])
            endings = ("",) if name.lower().endswith(_EXTENSIONS) else ("", *_EXTENSIONS[:6])
            tries = (posixpath.join(folder, name + ending) for folder in folders for ending in endings)
            self._paths[name] = next(filter(None, map(self._files.locate, tries)), None)
        return self._paths[name]

    def gain_dbi(self, path: str) -> float | None:
        """The highest gain in the file, if it states one. Its faults are reported when the site is read."""
        if path not in self._gains:
            try:
                patterns = read_patterns(self._files.read(path), path) if self._files else ()
            except InputError:
                patterns = ()
            self._gains[path] = max((p.gain_dbi for p in patterns if p.gain_dbi is not None), default=None)
        return self._gains[path]


def read_radiation(record: Record, files: PatternFiles) -> Radiation:
    """The row's pattern. A row with no gain gets 0 dBi, which is of use only with an ERP or EIRP."""
    name, library = record.text("pattern"), record.layout.mapping.patterns
    gain_dbi = record.value("gain", parse_gain)
    kind = _TYPES.get(re.sub(r"[- ]|antenna", "", (name or "").lower()))
    if name and not kind:
        if path := files.find(library or name):
            return _from_file(record, {"file": path} | ({"name": name} if library else {}), gain_dbi, files)
        if library or name.lower().endswith(_EXTENSIONS):
            record.faults.append(f"pattern {quoted(library or name)} was not found: put it beside the table")
            return Radiation(name, 0.0)
        record.assumptions.append(f"no pattern file is named {quoted(name)}, so the row's own values are used")
    return _from_datasheet(record, kind, gain_dbi)


def _from_file(record: Record, keys: dict[str, Any], gain_dbi: float | None, files: PatternFiles) -> Radiation:
    own_dbi = files.gain_dbi(keys["file"])
    if gain_dbi is not None and own_dbi is not None and abs(gain_dbi - own_dbi) > 0.05:
        record.assumptions.append("the gain differs from the pattern file's, so the higher is taken")
    if gain_dbi is not None and (own_dbi is None or gain_dbi > own_dbi + 0.005):
        return Radiation(keys | {"gain": f"{gain_dbi:.10g} dBi"}, gain_dbi)
    return Radiation(keys if len(keys) > 1 else keys["file"], own_dbi)


def _from_datasheet(record: Record, kind: str | None, gain_dbi: float | None) -> Radiation:
    # Registers write 0 for a beamwidth or a front-to-back ratio that they do not know.
    across, upward = (record.value(field, _beamwidth) or None for field in ("h_beamwidth", "v_beamwidth"))
    back_db = record.value("front_to_back", parse_loss) or None
    diameter_m = record.length_m("diameter") if kind == "dish" else None
    if kind == "dipole" and gain_dbi is None:
        gain_dbi = DIPOLE_GAIN_DBI
    if kind is None and across:
        kind = "omni" if across == 360 else "sector"
    # An ERP or EIRP needs only the shape, which two beamwidths give.
    shaped = upward and (kind == "omni" or (across and kind in ("sector", "yagi"))) and not record.given("power")
    if kind is None or (gain_dbi is None and not diameter_m and not shaped):
        lacks = "pattern or horizontal beamwidth" if gain_dbi is not None else "pattern file or gain"
        record.assumptions.append(f"no {lacks}, so the full gain is taken in every direction")
        kind = "isotropic"
    keys: dict[str, Any] = {"type": kind}
    if gain_dbi is not None or kind == "isotropic":
        keys["gain"] = f"{gain_dbi or 0:.10g} dBi"
    if kind in ("sector", "yagi"):
        keys |= {"h_beamwidth": across, "v_beamwidth": upward, "front_to_back": back_db and f"{back_db:g} dB"}
    elif kind == "omni":
        keys["v_beamwidth"] = upward
    elif diameter_m:
        keys["diameter"] = f"{diameter_m:.10g} m"
    return Radiation({key: value for key, value in keys.items() if value is not None}, gain_dbi, kind != "isotropic")


def _beamwidth(cell: str | float, **options: Any) -> float:
    degrees = 360.0 if str(cell).lower() == "omni" else parse_angle(cell, **options)
    if not 0 <= degrees <= 360:
        raise InputError(f"{options['name']} {quoted(cell)} is outside 0° to 360°: give the full half-power width")
    return degrees

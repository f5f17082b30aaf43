"""A limit as a user writes it: "5 V/m", "0.1 W/m²" or "10% of icnirp-1998"."""

import re
import unicodedata

from mpezone import units
from mpezone.errors import InputError
from mpezone.standards.own import Level, Share
from mpezone.standards.registry import find_standard

_V_M = {"v/m": 1.0, "mv/m": 1e-3, "kv/m": 1e3}
_W_M2 = {"w/m2": 1.0, "mw/m2": 1e-3, "uw/m2": 1e-6, "mw/cm2": 10.0, "uw/cm2": 1e-2}
_SHARE = re.compile(r"([\d.,/ ]+%?) *(?:of |[x×*]|(?<=%)) *([a-z].*)", re.I)
_LEAST_W_M2, _MOST_W_M2 = 1e-6, 1e4  # chosen: far under any national limit, and ten times the FCC's highest
_LEAST_V_M, _MOST_V_M = 0.02, 2000.0  # their plane-wave equivalents, rounded
_FORMS = 'write it like "5 V/m", "0.1 W/m2", "10 uW/cm2" or "10% of icnirp-1998"'


def parse_limit(value: object, *, decimal: str | None = None, name: str = "limit") -> Level | Share:
    """Return a field strength [V/m], a power density [W/m²], or a share of a built-in table's power density.

    >>> parse_limit("10 µW/cm²"), parse_limit("10% of ICNIRP 1998")
    (Level(density_w_m2=0.1, field_v_m=None), Share(fraction=0.1, standard='icnirp-1998'))
    """
    if share := _SHARE.fullmatch(" ".join(str(value).split())):
        fraction = units.parse_fraction(share[1].strip(), decimal=decimal, name=name)
        return Share(fraction, find_standard(share[2]).name)
    number, unit = units.split_quantity(value, decimal, name)
    unit = re.sub(r"[ ^]", "", unicodedata.normalize("NFKC", unit).lower()).replace("μ", "u")
    if unit in _V_M and _LEAST_V_M <= number * _V_M[unit] <= _MOST_V_M:
        return Level(field_v_m=number * _V_M[unit])
    if unit in _W_M2 and _LEAST_W_M2 <= number * _W_M2[unit] <= _MOST_W_M2:
        return Level(density_w_m2=number * _W_M2[unit])
    if unit in _V_M | _W_M2:
        raise InputError(f"{name} {units.quoted(value)} is not a real limit: check the number and its unit".strip())
    raise InputError(f"{name} {units.quoted(value)} needs a unit, or the table that it is a share of: {_FORMS}".strip())

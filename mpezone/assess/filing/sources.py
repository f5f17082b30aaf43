"""The transmitters of a free-space calculation, from values with units."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

from mpezone.errors import InputError
from mpezone.site.power import Cycle, Power
from mpezone.standards.limit import Band
from mpezone.units import (
    parse_band,
    parse_duration,
    parse_fraction,
    parse_gain,
    parse_length,
    parse_loss,
    parse_number,
    parse_power,
    quoted,
)

KEYS = ("frequency", "power", "erp", "eirp", "gain", "loss", "count", "duty", "time_on", "transmit", "pause")
MAX_COMBINATIONS = 400

_POWER_KINDS: tuple[Literal["power", "erp", "eirp"], ...] = ("power", "erp", "eirp")
_CABLE = re.compile(r"(?i)(.+?) ?(?:[x×*@]|\bat\b) ?([^x×*@]+?) ?db ?(?:/|per) ?(.+)")


@dataclass(frozen=True)
class Source:
    """A transmitter with one antenna and one cable. An ERP or EIRP has no gain of its own."""

    band: Band
    power: Power
    gain_dbi: float | None
    cable: str | None = None  # how the loss was given, where that was more than a number of dB

    @property
    def peak_eirp_w(self) -> float:
        """EIRP [W] while it transmits."""
        return self.power.peak_eirp_w(self.gain_dbi or 0.0)


def parse_cable_loss(value: object) -> float:
    """Return a loss [dB] from a sum of losses and of lengths times a loss per length.

    >>> round(parse_cable_loss("30 m x 6.8 dB/100 m + 0.5 dB"), 6)
    2.54
    """
    text = " ".join(str(value).split())
    if len(text) > 200:
        raise InputError(f"loss {quoted(value)} is too long: add it up")
    total_db = 0.0
    for term in re.split(r"(?<=[^eE])\+", text):
        if match := _CABLE.fullmatch(term.strip()):
            length_m = parse_length(match[1], name="cable length")
            per_m = parse_length(f"1 {match[3]}" if match[3][0].isalpha() else match[3], name="loss per length")
            if length_m < 0 or per_m <= 0:
                raise InputError(f"loss {quoted(value)} needs lengths above zero: check their signs")
            total_db += length_m / per_m * parse_loss(match[2])
        elif re.search(r"(?i)[/x×*@]|per", term):
            raise InputError(f'loss {quoted(value)} needs a length and a loss per length, like "30 m x 6.8 dB/100 m"')
        else:
            total_db += parse_loss(term)
    return parse_loss(total_db)


def as_list(value: object) -> list[Any]:
    """Return None, one value or many as a list."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        return list(value)
    return [] if value is None else [value]


def _parse_count(value: object) -> int:
    count = parse_number(value, name="count")
    if count % 1 or not 1 <= count <= 1000:
        raise InputError(f"count {quoted(value)} must be a whole number from 1 to 1000")
    return int(count)


def _conflicts(given: Mapping[str, object]) -> list[str]:
    """Return a message for each key that is unknown, missing, or at odds with another."""
    problems = []
    for key in given:
        if key not in KEYS:
            near = get_close_matches(str(key), KEYS, n=1)
            problems.append(f"{quoted(key)} is unknown: " + (f"did you mean {near[0]}?" if near else ", ".join(KEYS)))
    kinds = [kind for kind in _POWER_KINDS if kind in given]
    if "frequency" not in given:
        problems.append('frequency is missing: give it like "406-470 MHz"')
    if len(kinds) != 1:
        problems.append(f"give exactly one of power, erp and eirp, not {' and '.join(kinds) or 'none'}")
    elif kinds == ["power"] and "gain" not in given:
        problems.append('gain is missing: give the antenna\'s, like "3.6 dBi", or give erp or eirp in place of power')
    elif kinds != ["power"] and (held := [key for key in ("gain", "loss") if key in given]):
        problems.append(f"{kinds[0]} already holds gain and loss: leave out {' and '.join(held)}, or give power")
    if ("transmit" in given) != ("pause" in given):
        problems.append('a cycle needs both transmit and pause, each like "15 min"')
    if "time_on" in given and "transmit" in given:
        problems.append("time on and a transmit and pause cycle say the same thing: give one of them")
    return problems


def read_sources(values: Mapping[str, object]) -> tuple[Source, ...]:
    """Read one transmitter, and return a Source for each pairing of its losses and its gains.

    ``values`` has the keys of ``KEYS``, each as text with its unit. Raises InputError with every fault at once.
    """
    with_lists = {key: as_list(value) if key in ("gain", "loss") else value for key, value in values.items()}
    given = {key: value for key, value in with_lists.items() if value is not None and as_list(value)}
    problems = _conflicts(given)

    def read(parse: Callable[..., Any], value: object, **options: str) -> Any:
        try:
            return parse(value, **options)
        except InputError as error:
            problems.append(str(error))
            return None

    def optional(key: str, parse: Callable[..., Any], default: object, **options: str) -> Any:
        return read(parse, given[key], **options) if key in given else default

    kind = next((kind for kind in _POWER_KINDS if kind in given), _POWER_KINDS[0])
    band = optional("frequency", parse_band, None)
    watts = optional(kind, parse_power, None, name=kind)
    gains = [read(parse_gain, gain) for gain in as_list(given.get("gain"))] or [None]
    losses = [(read(parse_cable_loss, loss), str(loss)) for loss in as_list(given.get("loss"))] or [(0.0, "")]
    count = optional("count", _parse_count, 1)
    duty = optional("duty", parse_fraction, 1.0, name="duty")
    time_on = optional("time_on", parse_fraction, 1.0, name="time on")
    transmit_s, pause_s = (optional(key, parse_duration, None, name=key) for key in ("transmit", "pause"))
    if transmit_s is not None and transmit_s < 1e-9:
        problems.append("transmit must be longer than zero")
    if len(gains) * len(losses) > MAX_COMBINATIONS:
        problems.append(f"the gains and losses make over {MAX_COMBINATIONS} combinations: give fewer")
    if problems:
        raise InputError(*problems)
    cycle = Cycle(transmit_s, pause_s) if transmit_s else None
    return tuple(
        Source(
            Band(*band),
            Power(watts, kind, count, loss_db, duty, time_on, cycle),
            gain,
            " ".join(text.split()) if re.search(r"(?i)/|per|.\+", text) else None,
        )
        for loss_db, text in losses
        for gain in gains
    )

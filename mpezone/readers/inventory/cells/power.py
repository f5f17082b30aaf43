"""A row's frequency and power, with the counts that multiply the power and the shares that lower it."""

import re
from typing import Any, Literal

from mpezone.errors import InputError
from mpezone.readers.bands import named_band
from mpezone.readers.inventory.cells.radiation import Radiation
from mpezone.readers.inventory.cells.record import Filled, Record
from mpezone.readers.inventory.columns.fields import FREQUENCIES, POWERS
from mpezone.readers.inventory.columns.headers import plain
from mpezone.readers.tables.table import cell_text
from mpezone.site.power import Power
from mpezone.units import parse_band, parse_fraction, parse_loss, parse_number, parse_power, quoted, split_quantity

_SHARES = ("duty", "time_on", "tdd", "power_reduction")
POWER_FIELDS = (*POWERS, "power_kind", "count", "radios", "ports", "loss", "status", *_SHARES)

_STATUSES = {
    **dict.fromkeys(("existing", "on", "active", "live", "onair", "inservice", "operational"), "existing"),
    **dict.fromkeys(("proposed", "planned", "new", "future"), "proposed"),
    "off": "off",
}
_KINDS: dict[str, Literal["power", "erp", "eirp"]] = {
    **dict.fromkeys(("power", "conducted", "tpo", "tx", "txpower", "output", "transmitter"), "power"),
    **dict.fromkeys(("erp", "par"), "erp"),
    **dict.fromkeys(("eirp", "pire"), "eirp"),
}
_TIMES = re.compile(r"(?i)(?<=[\dwmk]) ?[x×*] ?(?=\d)")
_PORTS = re.compile(r"(?i)(?:mimo ?)?(\d+) ?(?:[x×*] ?\d+|tx?(?:[ /]?\d+ ?rx?)?|ports?)?(?: ?mimo)?")
_PER_PORT = re.compile(r"(?i)(per|each|/)[ _]?(antenna|ant|port|branch|path|chain)")
_PER_ONE = re.compile(r"(?i)(per|each|/)[ _]?(carrier|channel|trx|tx|radio|pa\b|antenna port|port|branch|path|chain)")
_TOTAL = re.compile(r"(?i)total|per[ _]?(sector|cell)")
# Chosen: a beam-forming radio has this many ports or more, and feeds none of them more than this power.
_FEWEST_ARRAY_PORTS, _MOST_ARRAY_PORT_W = 16, 20.0


def read_band(record: Record) -> tuple[float, float] | None:
    """Return the range [MHz] that holds every frequency of the row."""
    if not record.given("frequency") and not record.given("frequency_low"):
        record.faults.append("has no frequency: fill it in")
    ends = [end for field in FREQUENCIES for end in record.value(field, _band) or ()]
    return (min(ends), max(ends)) if ends else None


def read_power(record: Record, radiation: Radiation) -> dict[str, Any]:
    """Return the transmitter's keys. Of a power, an ERP and an EIRP on one row, the one that radiates most holds."""
    if not any(map(record.given, POWERS)):
        record.faults.append("has no power: fill it in")
    loss_db = record.value("loss", parse_loss) or 0.0
    counts = {field: record.value(field, _whole_number) for field in ("count", "radios")}
    stated: dict[Power, Filled] = {}
    for field in POWERS:
        if found := record.value(field, _watts_and_times):
            kind = _kind(record) if field == "power" else field
            stated[Power(found[0], kind, count=found[1], loss_db=loss_db)] = record.filled(field)[0]
    if not stated:
        return {}
    power = _strongest(record, list(stated), radiation)
    if power.kind == "power" and not radiation.has_gain:
        record.faults.append("has a power but no gain: give the gain, a pattern file, or the ERP or EIRP")
    if power.kind != "power" and loss_db:
        record.assume("an ERP or EIRP already holds the loss, so the loss is not taken off")
    count = _count(record, power, stated[power].header, counts["count"], counts["radios"])
    return {
        power.kind: f"{power.watts:.12g} W",
        "count": count if count > 1 else None,
        "loss": f"{loss_db:.10g} dB" if loss_db and power.kind == "power" else None,
        **{field: _share(record, field) for field in _SHARES},
        "status": _status(record),
    }


def _band(cell: str | float, **options: Any) -> tuple[float, float]:
    """Read a frequency, a range, or a band's name such as "LTE800" or "n78"."""
    try:
        return parse_band(cell, **options)
    except InputError:
        if isinstance(cell, str) and re.search(r"(?i)^[a-z]|^\dG\b", cell) and (band := named_band(cell)):
            return band
        raise


def _watts_and_times(cell: str | float, **options: Any) -> tuple[float, int]:
    """Return a power [W], and how many times the cell says that it is there.

    >>> [_watts_and_times(cell, bare_unit="W") for cell in ("4x40", "40 W × 2")]
    [(40.0, 4), (40.0, 2)]
    """
    parts: list[Any] = _TIMES.split(cell) if isinstance(cell, str) else [cell]
    if len(parts) == 1:
        return parse_power(cell, **options), 1
    with_unit = [part for part in parts if not part.isdecimal()]
    watts = with_unit[0] if with_unit else max(parts, key=float)
    parts.remove(watts)
    times = 1
    for part in parts:
        times *= _whole_number(part, **options)
    return parse_power(watts, **options), times


def _whole_number(
    cell: str | float, *, bare_unit: str | None = None, decimal: str | None = None, name: str = ""
) -> int:
    number = parse_number(cell, decimal=decimal, name=name or "count")
    if number < 1 or number % 1:
        raise InputError(f"count {quoted(cell)} must be a whole number, 1 or more")
    return int(number)


def _ports(cell: str | float, **_: Any) -> int:
    """Return the transmitting ports in a cell such as "4", "4x2" or "64T64R"."""
    text = cell_text(cell)
    if plain(text) in ("siso", "simo", "no", "n", "false", "0"):
        return 1
    if match := _PORTS.fullmatch(text):
        return _whole_number(match[1])
    raise InputError(f'{quoted(cell)} is no number of ports: write it like "4" or "4T4R"')


def _kind(record: Record) -> Literal["power", "erp", "eirp"]:
    """Return what a column beside the power says that it is."""
    text = record.text("power_kind")
    if text and plain(text) not in _KINDS:
        cause = f"the kind of power {quoted(text)} is not understood, so it is taken as the transmitter's"
        record.doubt(f'{cause}: write "ERP", "EIRP" or "conducted", or ignore the column')
    return _KINDS.get(plain(text or ""), "power")


def _strongest(record: Record, powers: list[Power], radiation: Radiation) -> Power:
    radiated = [power for power in powers if power.kind != "power"]
    if len(powers) > 1 and radiated and radiation.gain_dbi is None:
        clause = "the power is given in several ways and no gain is known, so the radiated one is taken"
        if max(powers, key=lambda power: power.peak_eirp_w(0.0)) in radiated:
            record.assume(clause)
        else:
            record.doubt(f"{clause}, though the other is greater: give the gain, or ignore one of the columns")
        powers = radiated
    elif len(powers) > 1:
        record.assume("the power is given in several ways, so the one that radiates most is taken")
    return max(powers, key=lambda power: power.peak_eirp_w(radiation.gain_dbi or 0.0))


def _count(record: Record, power: Power, header: str, carriers: int | None, radios: int | None) -> int:
    """Return how many times the power is there: the product of the row's carriers, radios and ports."""
    layout = record.layout
    ports = record.value("ports", _ports) or 1
    if carriers is None and layout.has("count") and not record.faults:
        record.assume("no count, so it is taken as one transmitter")
    if _PER_ONE.search(header) and power.count == 1 and not layout.mapping.power_per:
        needed = ("ports", "radios", "count") if _PER_PORT.search(header) else ("count", "radios")
        if not any(map(record.given, needed)):
            cause = f"{quoted(header)} is the power of one of several, and no count is given, so it is taken as one"
            record.doubt(f'{cause} carrier: add a "Count" column, or "power_per: row" in a mapping file')
    count = power.count * (carriers or 1)
    if _TOTAL.search(header) and layout.mapping.power_per != "port":
        return count
    if radios != power.count:  # or "4x40" has said it already
        count *= radios or 1
    if ports in (1, power.count) or layout.mapping.power_per == "row":
        return count
    if layout.mapping.power_per != "port" and not _PER_PORT.search(header):
        column = quoted(record.filled("ports")[0].header)
        if ports >= _FEWEST_ARRAY_PORTS and (power.kind != "power" or power.watts > _MOST_ARRAY_PORT_W):
            record.assume(f"the power is taken as that of all the ports in {column} together, as for any such radio")
            return count
        cause = f"the table does not say whether the power is per port, so it is multiplied by {column}"
        record.warn(f'{cause}. If it is that of all ports, ignore that column, or set "power_per: row" in a mapping')
    return count * ports


def _share(record: Record, field: str) -> str | None:
    """Return a share that lowers the power. Leaving one out is cautious, so an unreadable one is seldom a fault."""
    cells = record.filled(field)
    if not cells:
        return None
    filled = cells[0]
    if field in ("duty", "time_on"):
        share = record.value(field, parse_fraction)
    else:
        try:
            share = record.parse(field, filled, _reduction if field == "power_reduction" else parse_fraction)
        except InputError:
            record.assume(f'{quoted(filled.cell)} under {quoted(filled.header)} is no share like "75%", so it is 100%')
            return None
    is_bare = cell_text(filled.cell)[-1].isdigit()
    if share and share <= 0.01 and is_bare and filled.unit in ("%", "percent"):
        if record.layout.sheet.hides_formats or field in ("tdd", "power_reduction"):
            record.assume(f"a figure up to 1 under {quoted(filled.header)} is taken as a fraction, not a percentage")
            share *= 100
        else:
            cause = f"{quoted(filled.cell)} under {quoted(filled.header)} is taken as a percentage, not a fraction"
            record.doubt(f'{cause}: write "%" in the cell')
    is_percent = filled.unit in ("%", "percent") or cell_text(filled.cell).endswith("%")
    may_be_taken_off = (
        is_percent and "factor" not in plain(filled.header) and field not in record.layout.mapping.columns
    )
    if field == "power_reduction" and share and share < 0.5 and may_be_taken_off:
        cause = f"a percentage under {quoted(filled.header)} is taken as the power that is left, not that taken off"
        record.doubt(f'{cause}: write what is left as a factor, such as 0.32, under "Power reduction factor"')
    return f"{share * 100:.10g}%" if share else None


def _reduction(cell: str | float, *, bare_unit: str | None, decimal: str | None, name: str) -> float:
    """Return a share from a fraction, a percentage or decibels of either sign."""
    number, unit = split_quantity(cell, decimal, name)
    if (unit or bare_unit or "").lower() == "db":
        return float(10 ** (-min(abs(number), 100) / 10))
    return parse_fraction(cell, bare_unit=bare_unit, decimal=decimal, name=name)


def _status(record: Record) -> str | None:
    text = record.text("status")
    if text and plain(text) not in _STATUSES:
        record.assume(f"status {quoted(text)} is taken as on the air")
    return _STATUSES.get(plain(text or ""))

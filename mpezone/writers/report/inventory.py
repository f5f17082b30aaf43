"""The appendix that gives the antennas, their transmitters and their patterns as they were assessed."""

from mpezone.antennas.pattern import Pattern
from mpezone.site.model import Antenna, Site, Transmitter
from mpezone.site.power import Power
from mpezone.units import format_band, format_number, format_power
from mpezone.words import comma_list
from mpezone.writers.document.content import Block, Heading, Paragraph, Table, TableRow, centred, left, right
from mpezone.writers.text.phrases import length_text, operators_text, position_text

_TRANSMITTER_COLUMNS = [
    left("Transmitter", 27), right("Frequency", 28), right("Power", 25), right("Loss", 13), right("Time factors", 32),
    centred("Pattern", 14), right("Electrical downtilt", 18), right("Peak EIRP", 17),
]  # fmt: skip
_PATTERN_COLUMNS = [
    left("Pattern", 15), left("Name and source", 85), right("Gain", 20), right("Horizontal beamwidth", 22),
    right("Vertical beamwidth", 22), right("Downtilt", 17),
]  # fmt: skip
_HOW_TO_READ = (
    "Power is at the transmitter, before the loss, unless it is marked ERP or EIRP. Peak EIRP is for all carriers "
    "together. The time factors multiply it to give the average; TDD is the downlink's share of the frame. With "
    "several patterns or a range of tilt, the worst case holds."
)


def inventory_appendix(site: Site) -> list[Block]:
    """Return the tables of antennas, transmitters and patterns."""
    antenna_columns = [
        left("Antenna", 28), left("Operator", 38), right(f"East, north ({site.units})", 29), right("Centre height", 19),
        right("Length", 17), right("Azimuth", 21), right("Mechanical downtilt", 22),
    ]  # fmt: skip
    patterns = dict.fromkeys(pattern for each in site.transmitters for pattern in each.patterns)
    keys = {pattern: f"P{number}" for number, pattern in enumerate(patterns, 1)}
    transmitters = [
        _transmitter_row(antenna, each, comma_list(keys[pattern] for pattern in each.patterns))
        for antenna in site.antennas
        for each in antenna.transmitters
    ]
    return [
        Table(antenna_columns, [_antenna_row(antenna, site.units) for antenna in site.antennas]),
        Heading("Transmitters"),
        Table(_TRANSMITTER_COLUMNS, transmitters),
        Paragraph(_HOW_TO_READ, small=True),
        Heading("Patterns"),
        Table(_PATTERN_COLUMNS, [_pattern_row(key, pattern, site.units) for pattern, key in keys.items()]),
    ]


def _degrees(angle_deg: float, tolerance_deg: float = 0.0) -> str:
    angle = f"{round(angle_deg, 1) + 0.0:g}°"
    return f"{angle} ±{tolerance_deg:g}°" if tolerance_deg else angle


def _antenna_row(antenna: Antenna, units: str) -> TableRow:
    tilt = _degrees(antenna.downtilt_deg, antenna.tilt_tolerance_deg)
    return [
        antenna.id,
        operators_text(antenna) or "not given",
        position_text(antenna.position_m, units),
        length_text(antenna.height_m, units),
        length_text(antenna.length_m, units) if antenna.length_m else "not given",
        "any" if antenna.azimuth_deg is None else _degrees(antenna.azimuth_deg, antenna.azimuth_tolerance_deg),
        tilt if antenna.tilt_sign_known else f"{tilt} up or down",
    ]


def _transmitter_row(antenna: Antenna, transmitter: Transmitter, pattern_keys: str) -> TableRow:
    power, tilts_deg = transmitter.power, transmitter.electrical_tilt_deg
    remarks = comma_list([
        None if transmitter.id.startswith(antenna.id) else f"on {antenna.id}",
        None if transmitter.operator == antenna.operator else transmitter.operator,
        None if transmitter.status == "existing" else transmitter.status,
    ])  # fmt: skip
    rating = format_power(power.watts) if power.kind == "power" else f"{format_power(power.watts)} {power.kind.upper()}"
    gain_dbi = max(pattern.gain_dbi or 0.0 for pattern in transmitter.patterns)
    return [
        f"{transmitter.id} ({remarks})" if remarks else transmitter.id,
        format_band(transmitter.band),
        rating if power.count == 1 else f"{power.count} × {rating}",
        f"{format_number(power.loss_db)} dB" if power.kind == "power" else "–",
        _time_factors(power),
        pattern_keys,
        " to ".join(dict.fromkeys(map(_degrees, tilts_deg))) if tilts_deg else "as pattern",
        format_power(power.peak_eirp_w(gain_dbi), rounding="up"),
    ]


def _time_factors(power: Power) -> str:
    shares = {"duty": power.duty, "time on": 1.0 if power.cycle else power.time_on, "TDD": power.tdd}
    factors = [f"{name} {format_number(100 * share)}%" for name, share in shares.items() if share != 1]
    if power.cycle:
        transmit_min, period_min = power.cycle.transmit_s / 60, sum(power.cycle) / 60
        factors.append(f"on {format_number(transmit_min)} min in {format_number(period_min)}")
    if power.power_reduction != 1:
        factors.append(f"power reduction {format_number(power.power_reduction)}")
    return ", ".join(factors) or "none"


def _pattern_row(key: str, pattern: Pattern, units: str) -> TableRow:
    size = f"{length_text(pattern.diameter_m, units)} across" if pattern.diameter_m else None
    return [
        key,
        comma_list([pattern.name, size, pattern.source or "from datasheet values"]),
        f"{format_number(pattern.gain_dbi or 0.0)} dBi",
        *map(_degrees, (pattern.h_beamwidth_deg, pattern.v_beamwidth_deg, pattern.downtilt_deg)),
    ]

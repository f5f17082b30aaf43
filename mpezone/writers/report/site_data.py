"""The chapters that give the input: the site, and its antennas and transmitters."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, KeepTogether

from mpezone.antennas.pattern import Pattern
from mpezone.assess.result import Result
from mpezone.site.model import Antenna, Site, Transmitter
from mpezone.standards.limit import TIERS
from mpezone.units import format_band, format_number, format_power
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import figure, heading, pairs, table, text
from mpezone.writers.plots.plan import overview_plot
from mpezone.writers.plots.section_cut import Section
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.phrases import area_text, length_text, listed, operators_text, position_text, span_text

_MOST_ROWS_UNSPLIT = 8


def site_chapter(result: Result, sections: dict[str, Section]) -> list[Flowable]:
    site, units = result.site, result.site.units
    origin = (
        f"{abs(site.latitude_deg):.6f}° {'NS'[site.latitude_deg < 0]}, "
        f"{abs(site.longitude_deg):.6f}° {'EW'[site.longitude_deg < 0]} (WGS 84)"
    )
    facts = [
        ("Name", site.name),
        ("Address", site.address),
        ("Contact", site.contact or "not given"),
        ("Date of the data", site.date or "not given"),
        ("Operators", listed(each.operator for each in site.transmitters)),
        ("Origin", origin),
        ("Positions", f"East and north of the origin, in {units}. Heights are above ground; bearings from true north."),
    ]
    surfaces = [
        [
            each.name,
            each.access,
            length_text(each.height_m, units),
            area_text(each.outline.area, units) if each.outline else "unbounded",
        ]
        for each in site.surfaces
    ]
    size_mm = (174, 115 if len(site.antennas) < 10 else 165)
    plot = overview_plot(site, {tier: result.zone(None, tier) for tier in TIERS}, sections=sections, size_mm=size_mm)
    envelopes = [
        [
            TIER_STYLES[zone.tier].label,
            area_text(zone.geometry.area, units),
            span_text(zone.z_min_m, zone.z_max_m, units),
        ]
        for zone in result.zones
        if zone.surface is None
    ]
    about = (
        "The envelope is the outline, seen from above, of every point in the air that is over a limit. It matters to "
        "climbers, cranes and new buildings. A person on a surface under it may well be within the limits."
    )
    envelope = [
        figure(
            plot.figure,
            f"Site plan with the envelope at all heights. Scale 1:{plot.scale} when printed at full size.",
            after=[text("Site plan and envelope", blocks.HEADING), text(about)],
        ),
        table([("Envelope", "<90"), ("Area in plan", ">36"), ("Heights above ground", ">48")], envelopes)
        if envelopes
        else text("No point is over a limit, so there is no envelope."),
    ]
    listing = _headed("Surfaces", [("Surface", "<90"), ("Access", "<28"), ("Height", ">28"), ("Area", ">28")], surfaces)
    rest = [*listing, *envelope] if len(surfaces) <= _MOST_ROWS_UNSPLIT else [*envelope, *listing]
    return [KeepTogether([pairs(facts)]), *rest]


def inventory_chapter(site: Site) -> list[Flowable]:
    units = site.units
    antenna_columns = [
        ("Antenna", "<28"), ("Operator", "<38"), (f"East, north ({units})", ">29"), ("Centre height", ">19"),
        ("Length", ">17"), ("Azimuth", ">21"), ("Mechanical downtilt", ">22"),
    ]  # fmt: skip
    transmitter_columns = [
        ("Transmitter", "<31"), ("Frequency", ">28"), ("Power", ">29"), ("Loss", ">14"), ("Duty × time\u00a0on", ">19"),
        ("Pattern", "^15"), ("Electrical downtilt", ">19"), ("Peak EIRP", ">19"),
    ]  # fmt: skip
    pattern_columns = [
        ("Pattern", "<15"), ("Name and source", "<85"), ("Gain", ">20"), ("Horizontal beamwidth", ">22"),
        ("Vertical beamwidth", ">22"), ("Downtilt", ">17"),
    ]  # fmt: skip
    patterns = dict.fromkeys(pattern for each in site.transmitters for pattern in each.patterns)
    keys = {pattern: f"P{number}" for number, pattern in enumerate(patterns, 1)}
    pattern_rows = [
        [
            key, _pattern_name(each, units), f"{format_number(each.gain_dbi or 0.0)} dBi",
            *map(_degrees, (each.horizontal.beamwidth_deg, each.vertical.beamwidth_deg, each.downtilt_deg)),
        ]
        for each, key in keys.items()
    ]  # fmt: skip
    transmitters = [
        _transmitter_row(antenna, each, listed(keys[pattern] for pattern in each.patterns))
        for antenna in site.antennas
        for each in antenna.transmitters
    ]
    return [
        table(antenna_columns, [_antenna_row(antenna, units) for antenna in site.antennas]),
        *_headed("Transmitters", transmitter_columns, transmitters),
        text(
            "Power is at the transmitter, before the loss, unless it is marked ERP or EIRP. Peak EIRP is for all "
            "carriers together, before duty and time on. With several patterns or a range of tilt, the worst case "
            "holds.",
            blocks.SMALL,
        ),
        *_headed("Patterns", pattern_columns, pattern_rows),
    ]


def _headed(title: str, columns: list[tuple[str, str]], rows: Sequence[blocks.Row]) -> list[Flowable]:
    """A table under its heading. A short one stays on one page."""
    if len(rows) > _MOST_ROWS_UNSPLIT:
        return [*heading(title, room_mm=45), table(columns, rows)]
    return [KeepTogether([text(title, blocks.HEADING), table(columns, rows)])]


def _pattern_name(pattern: Pattern, units: str) -> str:
    size = f"{length_text(pattern.diameter_m, units)} across" if pattern.diameter_m else None
    return listed([pattern.name, size, pattern.source if pattern.kind == "file" else "from datasheet values"])


def _degrees(angle_deg: float) -> str:
    return f"{round(angle_deg, 1) + 0.0:g}°"


def _with_tolerance(angle: str, tolerance_deg: float) -> str:
    return f"{angle} ±{tolerance_deg:g}°" if tolerance_deg else angle


def _antenna_row(antenna: Antenna, units: str) -> blocks.Row:
    tilt = _degrees(antenna.downtilt_deg) + ("" if antenna.tilt_sign_known else " up or down")
    return [
        antenna.id,
        operators_text(antenna) or "not given",
        position_text(antenna.position_m, units),
        length_text(antenna.height_m, units),
        length_text(antenna.length_m, units) if antenna.length_m else "not given",
        "any"
        if antenna.azimuth_deg is None
        else _with_tolerance(_degrees(antenna.azimuth_deg), antenna.azimuth_tolerance_deg),
        _with_tolerance(tilt, antenna.tilt_tolerance_deg),
    ]


def _transmitter_row(antenna: Antenna, transmitter: Transmitter, pattern_keys: str) -> blocks.Row:
    power, tilt_deg = transmitter.power, transmitter.electrical_tilt_deg
    remarks = listed([
        None if transmitter.id.startswith(antenna.id) else f"on {antenna.id}",
        None if transmitter.operator == antenna.operator else transmitter.operator,
        None if transmitter.status == "existing" else transmitter.status,
    ])  # fmt: skip
    rating = format_power(power.watts) + ("" if power.kind == "power" else f" {power.kind.upper()}")
    time_on = f"{format_number(100 * power.time_on)}%"
    if power.cycle:
        time_on = f"{format_number(power.cycle.transmit_s / 60)} min in {format_number(sum(power.cycle) / 60)}"
    factors = f"{format_number(100 * power.duty)}%" + ("" if time_on == "100%" else f" × {time_on}")
    gain_dbi = max(pattern.gain_dbi or 0.0 for pattern in transmitter.patterns)
    return [
        f"{transmitter.id} ({remarks})" if remarks else transmitter.id,
        format_band(transmitter.band),
        rating if power.count == 1 else f"{power.count} × {rating}",
        f"{format_number(power.loss_db)} dB" if power.kind == "power" else "–",
        factors,
        pattern_keys,
        " to ".join(dict.fromkeys(map(_degrees, tilt_deg))) if tilt_deg else "as pattern",
        format_power(power.peak_eirp_w(gain_dbi), rounding="up"),
    ]

"""A row's azimuth and tilts, widened to cover whatever the table leaves open."""

import re
from typing import Any, NamedTuple

from mpezone.errors import InputError
from mpezone.readers.inventory.cells.record import Record
from mpezone.readers.inventory.columns.headers import Certainty, plain
from mpezone.units import parse_angle, quoted, round_to

AZIMUTH_FIELDS = ("azimuth", "omni")
TILT_FIELDS = ("downtilt", "elevation_angle", "electrical_tilt", "extra_tilt", "total_tilt")

Span = tuple[float, float]  # the least and the most downtilt [°]

_EVERY_WAY = {"any", "all", "omni", "omnidirectional", "nd", "nondirectional", "rundstrahl", "dookolna"}
_YES = _EVERY_WAY | {"y", "yes", "true", "1", "x", "o", "ja", "oui", "si", "sim"}
_NO = {"n", "no", "false", "0", "d", "directional", "sector", "nein", "non", "nao"}
_COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_DEGREE_WORD = re.compile(r"(?i)(?<=\d) ?(?:gr|graden?|grados?|graus?|gradi|degr[eé]s?|st|°? ?(?:t|tn|true))\.?$")
_RANGE = re.compile(r"(?<=[\d°]) ?(?:-|–|to|\.\.|~) ?(?=[-−+\d])")
_NAMES_ALTERNATIVE = re.compile(r"(?i)\d|lb|mb|hb|low|mid|high|min|max|lte|nr|gsm|umts")
_BOTH_WAYS = "the tilt's sign is unknown, so both up and down are covered"
_STEEPEST_SLIP_DEG = 20.0  # chosen: a steeper elevation angle is meant, as for an earth station
_SAME_TILT_DEG = 0.05
_SLIGHT_CONVERGENCE_DEG = 0.05


class Tilts(NamedTuple):
    """Site-file keys of the antenna and of its transmitter."""

    antenna: dict[str, Any]
    transmitter: dict[str, Any]


def read_azimuth(record: Record, grid_north_deg: float | None) -> dict[str, Any]:
    """Return the antenna's ``azimuth`` from true north, with a tolerance if it needs one.

    ``grid_north_deg`` is the bearing of the north of the table's grid, if its positions are on one.
    """
    text = (record.text("azimuth") or "").lower()
    if _covers_every_direction(record) or plain(text) in _EVERY_WAY:
        return {"azimuth": "any"}
    if not text:
        record.assume("no azimuth, so the antenna may point in every direction")
        return {"azimuth": "any"}
    if text in _COMPASS:
        azimuth, tolerance = 22.5 * _COMPASS.index(text), 45.0 if len(text) == 1 else 22.5
        record.assume("the azimuth is a compass point, so it is taken as anywhere within that point")
    elif arc := record.value("azimuth", _arc):
        azimuth, tolerance = arc
    else:
        return {"azimuth": "any"}
    mapping = record.layout.mapping
    in_header = next((column.heading.north for column in record.layout.columns.get("azimuth", ())), None)
    north = (mapping.azimuth_from or in_header or "").split(" ")[0]
    if north == "magnetic":
        if mapping.declination is None:
            record.faults.append('azimuth is from magnetic north: give the "declination" in a mapping file')
        azimuth += mapping.declination or 0.0
    elif north == "grid":
        if grid_north_deg is None:
            record.faults.append("azimuth is from grid north, but the position is on no grid: give x, y and their crs")
        azimuth += grid_north_deg or 0.0
    elif not north and grid_north_deg and abs(grid_north_deg) > _SLIGHT_CONVERGENCE_DEG:
        tolerance += round_to(abs(grid_north_deg), 1)
        record.assume(
            'azimuths may be from true north or grid north, so both are covered; "azimuth_from" in a mapping settles it'
        )
    if tolerance >= 179:
        return {"azimuth": "any"}
    return {"azimuth": round(azimuth, 4) % 360} | ({"azimuth_tolerance": tolerance} if tolerance else {})


def read_tilts(record: Record, is_directional: bool, own_deg: Span) -> Tilts:
    """Return the mechanical and the electrical tilt, from every column that holds a part of them.

    ``own_deg`` is the tilt that the row's pattern file has already, to which a further tilt is added.
    """
    mechanical, is_sign_known = _mechanical(record)
    electrical = _electrical(record)
    if extra := _sum(_spans(record, "extra_tilt")):
        electrical = _sum([electrical or own_deg, extra])
    if total := _hull(_spans(record, "total_tilt")):
        if electrical and not mechanical:
            mechanical = _less(total, electrical)
        else:
            rest = _less(total, mechanical or (0.0, 0.0))
            if not mechanical:
                record.assume("the total tilt is taken as electrical")
            elif electrical and not electrical[0] - _SAME_TILT_DEG <= rest[0] <= electrical[1] + _SAME_TILT_DEG:
                record.assume("the total tilt is not the sum of the others, so both are covered")
            electrical = _hull([rest, electrical or rest])
    if not mechanical and is_directional and not record.faults:
        record.assume("no mechanical tilt, so it is taken as 0°")
    antenna = _downtilt_keys(record, mechanical, is_sign_known) if mechanical else {}
    if not electrical or not is_directional:
        return Tilts(antenna, {})
    low, high = electrical
    if (low or high) and (record.layout.mapping.tilt_sign == "unknown" or _may_point_down(record, low)):
        record.assume(_BOTH_WAYS)
        low, high = min(low, -high), max(high, -low)
    return Tilts(antenna, {"electrical_tilt": low if low == high else [low, high]})


def _covers_every_direction(record: Record) -> bool:
    text = record.text("omni")
    if text and plain(text) not in _YES | _NO:
        header = record.filled("omni")[0].header
        record.assume(f"{quoted(text)} under {quoted(header)} is not understood, so every direction is covered")
    return text is not None and plain(text) not in _NO


def _mechanical(record: Record) -> tuple[Span | None, bool]:
    """Return the mechanical downtilt, and whether its sign is known."""
    stated_sign = record.layout.mapping.tilt_sign
    downtilt = record.value("downtilt", _span)
    if downtilt:
        _note_pair(record, "downtilt")
        downtilt = _flipped(downtilt) if stated_sign == "up" else downtilt
    elevation = record.value("elevation_angle", _span)
    if not elevation or (downtilt and not any(elevation)):
        return downtilt, stated_sign != "unknown"
    may_be_slip = not stated_sign and 0 < elevation[1] <= _STEEPEST_SLIP_DEG
    below = _flipped(elevation)
    if downtilt and any(downtilt):
        record.assume("a tilt and an elevation angle are both given, so either and their sum are covered")
        return _hull([downtilt, below, _sum([downtilt, below]) or below]), stated_sign != "unknown"
    return below, stated_sign != "unknown" and not may_be_slip


def _electrical(record: Record) -> Span | None:
    """Of several columns, those of bands or of a range's ends are alternatives. Others may add."""
    spans = _spans(record, "electrical_tilt")
    if len(set(spans)) < 2 and len(record.filled("electrical_tilt")) < 2:
        return _hull(spans)
    if all(_NAMES_ALTERNATIVE.search(filled.header) for filled in record.filled("electrical_tilt")):
        record.assume("several electrical tilts are given, so all of them are covered")
        return _hull(spans)
    record.assume("several electrical tilts are given, so each and their sum are covered")
    return _hull([*spans, *filter(None, [_sum(spans)])])


def _may_point_down(record: Record, low_deg: float) -> bool:
    """Many tables write a downward tilt as negative, unless the header says "down"."""
    if low_deg >= 0 or record.layout.mapping.tilt_sign:
        return False
    cells = [filled for field in TILT_FIELDS[2:] for filled in record.filled(field)]
    return any(not _RANGE.search(str(filled.cell)) and "down" not in filled.header.lower() for filled in cells)


def _downtilt_keys(record: Record, span: Span, is_sign_known: bool) -> dict[str, Any]:
    mapping, (low, high) = record.layout.mapping, span
    if mapping.tilt_covers == "level too":
        low, high = min(low, 0.0), max(high, 0.0)
        if not is_sign_known and high > low:
            record.assume(_BOTH_WAYS)
            low, high = min(low, -high), max(high, -low)
    keys: dict[str, Any] = {"downtilt": (low + high) / 2 + 0.0}
    if high > low:
        keys["tilt_tolerance"] = (high - low) / 2
    is_vague = any(column.heading.certainty == Certainty.VAGUE for column in record.layout.columns.get("downtilt", ()))
    if keys["downtilt"] and not is_sign_known:
        record.assume(_BOTH_WAYS)
        keys |= {"downtilt": abs(keys["downtilt"]), "tilt_sign": "unknown"}
    elif keys["downtilt"] and is_vague:
        record.assume(f"the tilt is taken as mechanical, positive {mapping.tilt_sign or 'down'}")
    if keys["downtilt"] < 0 and (mapping.tilt_sign or record.given("elevation_angle")):
        keys["tilt_sign"] = "known"
    return keys


def _spans(record: Record, field: str) -> list[Span]:
    spans = record.values(field, _span)
    if spans:
        _note_pair(record, field)
    return [_flipped(span) for span in spans] if record.layout.mapping.tilt_sign == "up" else spans


def _note_pair(record: Record, field: str) -> None:
    if (record.text(field) or "").count("/") == 1:
        record.assume('two tilts in one cell, like "2/6", are taken as anything from none to their sum')


def _flipped(span: Span) -> Span:
    return 0.0 - span[1], 0.0 - span[0]


def _less(total: Span, part: Span) -> Span:
    return total[0] - part[1], total[1] - part[0]


def _sum(spans: list[Span]) -> Span | None:
    return (sum(low for low, _ in spans), sum(high for _, high in spans)) if spans else None


def _hull(spans: list[Span]) -> Span | None:
    return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None


def parse_degrees(cell: str | float, **options: Any) -> float:
    """Return an angle [°], also where the word for degrees is another language's, as in "100 gr"."""
    return parse_angle(_DEGREE_WORD.sub("", cell) if isinstance(cell, str) else cell, **options)


def _arc(cell: str | float, **options: Any) -> tuple[float, float]:
    """Return the middle [°] of the azimuths that a cell allows, and how far they reach to either side.

    >>> _arc("100 gr"), _arc("350-30"), _arc("0-360"), _arc("90 ± 10")
    ((100.0, 0.0), (370.0, 20.0), (180.0, 180.0), (90.0, 10.0))
    """
    text, tolerance = str(cell), 0.0
    if len(either_way := re.split(r" ?(?:±|\+/?-) ?(?=\d)", text)) == 2 and either_way[0]:
        cell, tolerance = either_way[0], parse_degrees(either_way[1], **options)
    ends = [parse_degrees(end, **options) for end in (_RANGE.split(cell) if isinstance(cell, str) else [cell])]
    if len(ends) > 2:
        raise InputError(f"azimuth {quoted(text)} is a list: give the sectors one row each")
    if max(map(abs, ends)) > 360:
        raise InputError(f"azimuth {quoted(text)} is beyond 360°: give degrees clockwise from north")
    width = ends[-1] - ends[0] if ends[-1] >= ends[0] else ends[-1] - ends[0] + 360
    return ends[0] + width / 2, tolerance + width / 2


def _span(cell: str | float, **options: Any) -> Span:
    """Return the lowest and highest tilt that a cell allows. Two tilts may be a mechanical and an electrical one.

    >>> _span("-2 to 8"), _span("2-10"), _span("1/6"), _span("2/4/3")
    ((-2.0, 8.0), (2.0, 10.0), (0.0, 7.0), (2.0, 4.0))
    """
    items = cell.split("/") if isinstance(cell, str) else []
    parts: list[Any] = items if len(items) > 1 else _RANGE.split(cell) if isinstance(cell, str) else [cell]
    if len(parts) > 2 and len(items) < 2:
        raise InputError(f'{options["name"]} {quoted(cell)} is not one tilt: write it like "4" or "2 to 10"')
    angles = [parse_degrees(part, **options) for part in parts]
    if len(items) == 2:
        angles += [0.0, sum(angles)]
    if max(map(abs, angles)) > 90:
        raise InputError(f"{options['name']} {quoted(cell)} is beyond 90°: give degrees below the horizon")
    return min(angles), max(angles)

"""A result's tables as CSV. Lengths are in metres and values are unrounded, whatever the site's units."""

from __future__ import annotations

import codecs
import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING

import shapely

from mpezone.site.model import Site
from mpezone.words import comma_list
from mpezone.writers.archive import zip_bytes
from mpezone.writers.gis.features import FIELDS, Layout, Value, caveats, site_layout, surface_type, zones_of
from mpezone.writers.text.outcome import condition_texts, headline
from mpezone.writers.text.phrases import printable
from mpezone.writers.text.plan import datum_text

if TYPE_CHECKING:
    from mpezone.assess.compliance.shares import Reading
    from mpezone.assess.compliance.verdict import Verdict
    from mpezone.assess.result import Result
    from mpezone.writers.plots.section_cut import Section

CsvRow = Sequence[Value]

_WKT_DECIMALS = 5
_ROWS_A_CHUNK = 500


def csv_bytes(header: Sequence[str], rows: Iterable[CsvRow]) -> bytes:
    """Return a CSV file in UTF-8, with the byte-order mark that Excel needs.

    Text that a spreadsheet would run as a formula gets an apostrophe.

    >>> csv_bytes(["name", "x_m"], [["=1+1", -2.5]]).decode("utf-8-sig").split()
    ['name,x_m', "'=1+1,-2.5"]
    """
    return b"".join(csv_chunks(header, rows))


def csv_chunks(header: Sequence[str], rows: Iterable[CsvRow]) -> Iterator[bytes]:
    """Yield the file of ``csv_bytes`` in pieces."""
    yield codecs.BOM_UTF8
    lines = chain([header], ([_cell(value) for value in row] for row in rows))
    while some := list(islice(lines, _ROWS_A_CHUNK)):
        stream = io.StringIO()
        csv.writer(stream).writerows(some)
        yield stream.getvalue().encode()


def zones_csv_bytes(result: Result) -> bytes:
    """Return the zones, one a row. With none, one row of zero area still carries the notes."""
    site = result.site
    nothing: dict[str, Value] = {
        "standard": comma_list(site.standards), "area_m2": 0.0, "model": site.model,
        "notes": " | ".join(map(str, result.notes)), **caveats(result.verdict),
    }  # fmt: skip
    zones = [zone.properties for zone in zones_of(result)] or [nothing]
    rows = [[site.name, *map(zone.get, FIELDS["zone"]), result.verdict.outcome] for zone in zones]
    return csv_bytes(["site", *FIELDS["zone"], "outcome"], rows)


def tables_zip_bytes(result: Result) -> bytes:
    """Return a ZIP archive with a CSV file for each table."""
    layout = site_layout(result)
    tables = {
        "verdict": _verdict(result.verdict),
        "surfaces": _surfaces(result),
        "buildings": _shapes(layout, "building"),
        "walls": _shapes(layout, "wall"),
        "wall_zones": _shapes(layout, "wall_zone"),
        "clear_heights": _shapes(layout, "clear_height"),
        "places": _points(layout, "place"),
        "transmitters": _transmitters(result.site),
        "shares": _shares(result),
        "responsibility": _responsibility(result),
        "barriers": _barrier_posts(result),
        "signs": _points(layout, "sign"),
        "notes": iter([["text"], *([remark] for remark in layout.remarks)]),
    }
    files = {"zones.csv": zones_csv_bytes(result)}
    for name, (header, *rows) in tables.items():
        files[f"{name}.csv"] = csv_bytes(list(map(str, header)), rows)
    return zip_bytes(files)


def section_csv_bytes(section: Section, verdict: Verdict) -> bytes:
    """Return a section's zones, one a row, each as well-known text in (metres along the bearing, height)."""
    notes = " | ".join(map(str, section.notes))
    about = {"outcome": verdict.outcome, **caveats(verdict)}
    rows: list[CsvRow] = [
        [
            section.site.name, tier, *section.through_m, section.bearing_deg, zone.area, notes,
            shapely.to_wkt(zone, _WKT_DECIMALS), *about.values(),
        ]
        for tier, zone in section.zones.items()
    ]  # fmt: skip
    header = ["site", "tier", "through_x_m", "through_y_m", "bearing_deg", "area_m2", "notes", "WKT", *about]
    return csv_bytes(header, rows)


def _cell(value: Value) -> Value:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value if value is None or isinstance(value, int) else float(value)
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
    parts = printable(value).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(tuple("=+-@＝＋－＠")) else part for part in parts)


def _points(layout: Layout, kind: str) -> Iterator[CsvRow]:
    yield [*FIELDS[kind], "x_m", "y_m"]
    for feature in layout.of_kind(kind):
        yield [*feature.properties.values(), *feature.geometry.coords[0]]


def _shapes(layout: Layout, kind: str) -> Iterator[CsvRow]:
    yield [*FIELDS[kind], "WKT"]
    for feature in layout.of_kind(kind):
        yield [*feature.properties.values(), shapely.to_wkt(feature.geometry, _WKT_DECIMALS)]


def _verdict(verdict: Verdict) -> Iterator[CsvRow]:
    yield ["item", "text"]
    yield ["outcome", verdict.outcome]
    yield ["headline", headline(verdict)]
    yield from (["condition", text] for text in condition_texts(verdict))
    yield from (["doubt", note.text] for note in verdict.doubts)


def _surfaces(result: Result) -> Iterator[CsvRow]:
    yield [
        "name", "height_m", "access", "complies", "category", "uncontrolled_percent", "controlled_percent", "peak_x_m",
        "peak_y_m", "controlled_peak_x_m", "controlled_peak_y_m", "standard",
        "uncontrolled_area_m2", "controlled_area_m2", "category_4_area_m2", "responsible", "type", "peak_z_m",
        "field_v_m", "density_w_m2",
    ]  # fmt: skip
    for each in result.verdict.surfaces:
        yield [
            each.surface.name, each.surface.height_m, each.surface.access, bool(each.complies), each.category,
            each.peak.uncontrolled_percent, each.peak.controlled_percent, *each.peak.position_m,
            *each.peak.controlled_position_m, each.peak.standard,
            each.uncontrolled_area_m2, each.controlled_area_m2, each.warning_zone.area, comma_list(each.responsible),
            surface_type(each.surface), each.peak.height_m, each.peak.field_v_m, each.peak.density_w_m2,
        ]  # fmt: skip


def _transmitters(site: Site) -> Iterator[CsvRow]:
    yield [
        "antenna", "transmitter", "operator", "status", "x_m", "y_m", "height_m", "azimuth_deg", "downtilt_deg",
        "length_m", "low_mhz", "high_mhz", "power_kind", "power_w", "count", "loss_db", "duty", "time_on",
        "cycle_transmit_s", "cycle_pause_s", "pattern", "gain_dbi", "peak_eirp_w", "tdd", "power_reduction",
    ]  # fmt: skip
    for antenna in site.antennas:
        for each in antenna.transmitters:
            power, gain_dbi = each.power, max(pattern.gain_dbi or 0.0 for pattern in each.patterns)
            yield [
                antenna.id, each.id, each.operator, each.status, *antenna.position_m, antenna.height_m,
                antenna.azimuth_deg, antenna.downtilt_deg, antenna.length_m, *each.band, power.kind, power.watts,
                power.count, power.loss_db, power.duty, None if power.cycle else power.time_on,
                *(power.cycle or (None, None)), comma_list(pattern.name for pattern in each.patterns), gain_dbi,
                power.peak_eirp_w(gain_dbi), power.tdd, power.power_reduction,
            ]  # fmt: skip


def _shares(result: Result) -> Iterator[CsvRow]:
    yield ["at", "name", "x_m", "y_m", "transmitter", "operator", "uncontrolled_percent", "controlled_percent"]
    readings: list[tuple[str, str, Reading]] = [
        *(("surface peak", each.surface.name, each.peak) for each in result.verdict.surfaces),
        *(("place", each.place.name, each.reading) for each in result.verdict.places),
    ]
    for at, name, reading in readings:
        for share in reading.transmitters:
            percents = (share.uncontrolled_percent, share.controlled_percent)
            yield [at, name, *reading.position_m, share.name, share.operator, *percents]


def _responsibility(result: Result) -> Iterator[CsvRow]:
    yield ["surface", "tier", "operator", "percent", "x_m", "y_m", "responsible"]
    for each in result.verdict.surfaces:
        for duty in each.responsibility:
            yield [each.surface.name, duty.tier, duty.operator, duty.percent, *duty.position_m, bool(duty.responsible)]


def _barrier_posts(result: Result) -> Iterator[CsvRow]:
    yield [
        "barrier",
        "surface",
        "tier",
        "post",
        "x_m",
        "y_m",
        "along_m",
        "left_m",
        "run_to_next_m",
        "datum",
        "category",
    ]
    for barrier in result.plan.barriers:
        for post, run_m in zip(barrier.posts, (*barrier.run_lengths_m, None), strict=False):
            yield [
                barrier.id, barrier.surface, barrier.tier, post.label, *post.position_m, post.along_m, post.left_m,
                run_m, datum_text(barrier.datum, result.site.units), barrier.category,
            ]  # fmt: skip

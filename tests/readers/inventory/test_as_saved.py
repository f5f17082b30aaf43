"""Tables as people save them, past their limits, and damaged."""

import contextlib
import datetime
import io
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpezone.errors import InputError
from mpezone.readers import limits
from mpezone.readers.files import MemoryFiles
from mpezone.readers.inventory.documents import imported_site
from mpezone.readers.inventory.grouping import group_sites
from mpezone.readers.inventory.mapping import read_mapping
from mpezone.readers.inventory.reading import read_inventory
from mpezone.readers.tables.formats import read_table
from tests.readers.inventory.sample import CLEAN, cells_of, notes_of, site_of, table, workbook

HEAD, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
BOOK = workbook(Antennas=cells_of(CLEAN))
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": EUROPEAN,
    "points for thousands": EUROPEAN.replace("1200", "1.200").replace("1930,5", "1.930,5"),
    "spaces for thousands": EUROPEAN.replace("1200", "1\u202f200"),
    "commas for thousands": CLEAN.replace("1200", '"1,200"'),
    "declared separator": "sep=;\n" + EUROPEAN,
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "padded": CLEAN.replace(",", " , "),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "titles and blank rows": "Antenna schedule\nRevision 2,,\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "header repeated": CLEAN + HEAD,
    "capitals": f"{HEAD.upper()}\n{BODY}",
    "small letters": f"{HEAD.lower()}\n{BODY}",
    "Unicode minus": CLEAN.replace("-", "−"),
    "row of units": f"{re.sub(r' [(].*?[)]', '', HEAD)}\n,,,,,m,deg,deg,dBi,deg,MHz,W,\n{BODY}",
    "units given twice": f"{HEAD}\n,,,-,-,m,-,-,-,-,-,W,-\n{BODY}",
    "total": CLEAN + "Total,,,,,,,,,,,1300,7\n",
    "workbook": BOOK,
    "workbook of text": workbook(Antennas=[line.split(",") for line in CLEAN.splitlines()]),
    "workbook with a cover": workbook(Cover=[["Survey of 2024"]], Antennas=[["Title"], [], *cells_of(CLEAN)]),
    "merged cells": workbook(lambda sheet: sheet.merge_cells("F2:F3"), Antennas=cells_of(CLEAN)),
}


def test_the_clean_table():
    site = site_of(CLEAN)
    first, second = site.antennas
    assert (site.name, site.latitude_deg, site.longitude_deg) == ("São João", 40.7411, -73.9897)
    assert (first.id, first.operator, first.height_m, first.azimuth_deg, first.downtilt_deg) == (
        "A1",
        "Télé",
        26.5,
        30,
        2,
    )
    assert second.position_m == pytest.approx((-8.446, 11.105), abs=0.002)  # a ten-thousandth of a degree each way
    assert [(t.band[0], t.power.watts, t.power.count, t.patterns[0].gain_dbi) for t in site.transmitters] == [
        (746, 40, 4, 15.5),
        (1930.5, 1200, 2, 17.2),
        (2110, 60, 1, 14),
    ]


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved_it_reads_as_the_clean_one(how):
    assert site_of(SAVED[how]).antennas == site_of(CLEAN).antennas


@pytest.mark.parametrize("power", ["1,200", "1.200"])
def test_a_thousand_that_nothing_settles_is_ambiguous(power):
    text = f"x;y;Height (m);Frequency (MHz);EIRP (W)\n0;0;20;900;{power}"
    origin = {"lat": 1, "lon": 1}
    with pytest.raises(InputError, match="ambiguous"):
        site_of(text, origin=origin)
    thousands, decimal = (".", ",") if "," in power else (",", ".")
    assert site_of(text, mapping=f'decimal: "{thousands}"', origin=origin).transmitters[0].power.watts == 1200
    assert site_of(text, mapping=f'decimal: "{decimal}"', origin=origin).transmitters[0].power.watts == 1.2


def test_a_workbook_is_read_as_it_is_shown():
    def dress(sheet):
        sheet["F2"].number_format, sheet["E2"].number_format = "0%", '0 "dBm"'

    rows = [["Lat", "Lon", "Height (m)", "Frequency (MHz)", "EIRP", "Duty"], [1, 1, 20, 900, 60, 0.5]]
    power = site_of(workbook(dress, Antennas=rows)).transmitters[0].power
    assert (power.watts, power.duty) == (pytest.approx(1000), 0.5)


def test_what_a_spreadsheet_makes_of_typed_text():
    typed = [datetime.timedelta(hours=40, minutes=44, seconds=28), datetime.time(5, 45, 36), datetime.date(2024, 2, 8)]
    (row,) = read_table(workbook(Antennas=[[*typed, None, True, "#N/A"]]), "t.xlsx").rows
    assert row.cells == ("40:44:28.000", "5:45:36.000", "08 Feb 2024", "", "TRUE", "#N/A")


def test_sheets_as_other_programs_write_them():
    def rewrite(name, part):
        if "sheet1" not in name:
            return part
        part = re.sub(rb' r="\w+"', b"", part).replace(b"<v>1200</v>", b"<f>2*600</f><v>1200</v>")
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", part).replace(b"xmlns=", b"xmlns:x=")

    assert site_of(repacked(rewrite)).antennas == site_of(CLEAN).antennas


def test_every_sheet_of_transmitters_is_summed():
    head, *rows = cells_of(CLEAN)
    site = site_of(workbook(Blue=[head, *rows[:2]], Green=[head, rows[2]]))
    assert len(site.transmitters) == 3
    assert "are all read" in notes_of(site)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (HEAD, "no rows"),
        ("a,b,c\n1,2,3", "no header that is recognised"),
        (b"\xd0\xcf\x11\xe0rest", "old .xls"),
        (BOOK[:-40], "not a whole zip"),
        (CLEAN.replace("A1", '"A1', 1), "quotation mark"),
        (CLEAN.replace("26.5", "26,5", 1), "more cells than the header"),
        (CLEAN.replace("Power (W)", "Power"), 'column "Power" needs a unit'),
        (f"{HEAD}\n,,,,,ft,,,,,,dBm,\n{BODY}", "no power column"),
        (workbook(Antennas=cells_of(CLEAN.replace("1200", "=2*600"))), "formula with no result"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 35 else "",
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        site_of(data)


def repacked(change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return stream.getvalue()


def test_rows_past_a_sheets_stated_size_are_read():
    data = repacked(lambda _, part: re.sub(rb'<dimension ref="[^"]+"', b'<dimension ref="A1:M2"', part))
    assert len(site_of(data).transmitters) == 3


def test_past_the_stated_limits(monkeypatch):
    with pytest.raises(InputError, match="500,000 rows"):
        read_table(b"1,2\n" * (limits.MAX_TABLE_ROWS + 1), "t.csv")
    with pytest.raises(InputError, match="1,000 columns"):
        read_table(b"1," * 1001, "t.csv")
    for site in (None, "mast"):
        with pytest.raises(InputError, match="5,000 rows for one site, over the limit of 2,000"):
            site_of(table(*[{"Site": "Mast"}] * 5000), site=site)
    monkeypatch.setattr("mpezone.readers.inventory.sites.MAX_ONE_SITE_CELLS", 50)
    with pytest.raises(InputError, match="limit for one site's workbook"):
        site_of(BOOK)
    monkeypatch.setattr("mpezone.readers.tables.grid.MAX_WORKBOOK_CELLS", 1000)
    with pytest.raises(InputError, match="limit for a workbook"):
        read_table(workbook(lambda sheet: sheet.cell(2, 16_000, 1), Antennas=cells_of(CLEAN)), "t.xlsx")
    monkeypatch.setattr("mpezone.readers.files.MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(repacked(lambda _, part: part + b" " * 200_000), "t.xlsx")


WORDS = [
    "", " ", "-", "0", "-1", "1e400", "1e-400", "nan", "inf", "9" * 40, "1,200", "1.200", "1-2-3", "2/6", "40 dBm",
    "400 dBW", "90", "-90", "180", "360", "dish", "yagi", "omni", "../x.msi", "\0", '"', "\n", ",", ";", "°", "²", "٣",
    "=A1", "#REF!", "EPSG:3857", "x", "y", "EPSG", "Pattern", "Status", "Length", "Duty", "Diameter", "ERP (W)", "Loss",
    "Coordinates", "NGR", "Electrical tilt", "V beamwidth", "[", "{", ":", "*a", "~",
]  # fmt: skip
EDITS = st.lists(st.tuples(st.integers(0, 10**6), st.sampled_from(WORDS)), min_size=1, max_size=5)
MAPPING = (
    "columns: {height: {column: Height (m), unit: m, default: 9, blank: [0]}, site: Site}\ncrs: 4326\ntilt_sign: up\n"
    "origin: {lat: 1, lon: 2}\ndeclination: 3\nignore: [Count]\nassumptions: [None]\n"
)


def mutated(text, edits, between):
    parts = re.split(f"({between})", text)
    for at, word in edits:
        parts[at % len(parts)] = word
    return "".join(parts)


def read_or_refuse(data, mapping=None):
    """Every row that is read becomes a transmitter or has a fault. Anything but InputError fails the test."""
    with contextlib.suppress(InputError):
        site_of(data, mapping=mapping)
    try:
        inventory = read_inventory(data, "t.csv", mapping=mapping and read_mapping(mapping.encode(), "m.yaml"))
    except InputError:
        return
    sites = [imported_site(*each, inventory, MemoryFiles({}), settings={}) for each in group_sites(inventory).items()]
    assert sum(len(each.entries) for each in sites) == len(inventory.entries)
    for each in sites:
        sound = sum(not entry.faults for entry in each.entries)
        assert len(each.site.transmitters) == sound if each.site else "incomplete" in each.document
        assert sound == len(each.entries) or "incomplete" in each.document


@settings(max_examples=250)
@given(EDITS)
def test_mutated_cells(edits):
    read_or_refuse(mutated(CLEAN, edits, "[,\n]").encode())


@settings(max_examples=100)
@given(st.sampled_from(sorted(SAVED)), st.integers(0, 10**6), st.integers(0, 9), st.binary(max_size=4))
def test_mutated_bytes(how, at, length, new):
    data = SAVED[how] if isinstance(SAVED[how], bytes) else SAVED[how].encode()
    read_or_refuse(data[: at % len(data)] + new + data[at % len(data) + length :])


@settings(max_examples=60)
@given(st.sampled_from(["sheet1.xml", "sharedStrings.xml", "workbook.xml", "styles.xml"]), EDITS)
def test_mutated_workbooks(member, edits):
    def change(name, part):
        return (
            mutated(part.decode(), edits[:2], r'(?<=["<>])[\w.]+(?=["<])').encode() if name.endswith(member) else part
        )

    read_or_refuse(repacked(change))


@settings(max_examples=100)
@given(EDITS)
def test_mutated_mappings(edits):
    read_or_refuse(CLEAN.encode(), mutated(MAPPING, edits[:2], r"(?<=: )[\w ()]+"))

"""A small inventory, and ways to read one."""

import io

from openpyxl import Workbook

from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import site_from_document

CLEAN = """\
Site,Antenna,Operator,Latitude,Longitude,Height (m),Azimuth,Downtilt,Gain (dBi),HBW,Frequency (MHz),Power (W),Count
São João,A1,Télé,40.7411,-73.9897,26.5,30,2,15.5,65,746,40,4
São João,A1,Télé,40.7411,-73.9897,26.5,30,2,17.2,65,1930.5,1200,2
São João,A2,Green,40.7412,-73.9898,27,150,4,14,90,2110,60,1
"""
ROW = {"Latitude": 40.7411, "Longitude": -73.9897, "Height (m)": 20, "Frequency (MHz)": 900, "EIRP (W)": 100}
CUT = "\n".join(f"{angle} {min(12 * (min(angle, 360 - angle) / 60) ** 2, 25):.2f}" for angle in range(360))
MSI = f"NAME panel\nFREQUENCY 900\nGAIN 9 dBi\nHORIZONTAL 360\n{CUT}\nVERTICAL 360\n{CUT}\n".encode()


def cells_of(text):
    def cell(word):
        return float(word) if word.lstrip("-").replace(".", "").isdigit() else word

    return [list(map(cell, line.split(","))) for line in text.splitlines()]


def workbook(change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def table(*rows, base=ROW):
    """Tab-separated. Each row changes the base; a column whose first value is None is left out."""
    rows = [base | row for row in rows or [{}]]
    header = [name for name, value in rows[0].items() if value is not None]
    return "\n".join(
        "\t".join(map(str, cells)) for cells in [header, *([row[name] for name in header] for row in rows)]
    )


def site_of(data, *, mapping=None, files=None, site=None, **keys):
    """The site whose file names this table."""
    contents = {"t.csv": data.encode() if isinstance(data, str) else data, **(files or {})}
    link = {"file": "t.csv"} | ({"site": site} if site else {})
    if mapping:
        contents["m.yaml"], link["mapping"] = mapping.encode(), "m.yaml"
    return site_from_document({"inventory": link, **keys}, MemoryFiles(contents))


def notes_of(site):
    return " ".join(note.text for note in site.notes)

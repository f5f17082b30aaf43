"""An empty inventory for a planner to fill in."""

import io

from mpezone.writers.gis.tables import csv_bytes

# Header, whether a row needs it, an example, and what it means.
_COLUMNS = (
    ("Site", "", "Harbour Street", "Rows with one name make one site."),
    ("Antenna", "", "A1", "Rows with one id are the bands of one antenna."),
    ("Operator", "", "Bayline", "Who transmits."),
    ("Latitude", "Yes", "40.7411", "WGS 84, in decimal degrees or like 40°44'28\"N."),
    ("Longitude", "Yes", "-73.9897", "West is negative."),
    ("Height (m)", "Yes", "26.5", "Of the antenna's centre above the ground, not above the roof."),
    ("Azimuth (deg)", "", "30", "Clockwise from true north. Blank: every direction."),
    ("Downtilt (deg)", "", "2", "Mechanical, positive downward."),
    ("Electrical tilt (deg)", "", "2 to 8", "One angle, or the range that it may be set to."),
    ("Length (m)", "", "1.8", "The vertical size of the case."),
    ("Pattern", "", "panel-750.msi", "A pattern file beside this one, or dipole, omni, sector, steered, yagi, dish."),
    ("Gain (dBi)", "With a power", "15.5", "A pattern file may give it. Alone, it holds in every direction."),
    ("H beamwidth (deg)", "", "65", "Horizontal, between the half-power points."),
    ("V beamwidth (deg)", "", "10", "Vertical, between the half-power points."),
    ("Frequency (MHz)", "Yes", "746-757", "One frequency, or a band."),
    ("Power (W)", "One of three", "40", "At the transmitter, before the loss."),
    ("ERP (W)", "One of three", "", "It already holds gain and loss."),
    ("EIRP (W)", "One of three", "", "It already holds gain and loss."),
    ("Count", "", "4", "The number of carriers, each of that power."),
    ("Loss (dB)", "", "0.5", "Between the transmitter and the antenna."),
    ("TDD (%)", "", "75", "The share of the time that a TDD radio sends. Blank: all of it."),
    ("Power reduction", "", "0.32", "A factor on the mean power that a beam-forming radio enforces. Blank: none."),
)
_ADVICE = (
    "Fill in the Antennas sheet, with one row for each transmitter.",
    "For other units, change the header, as in Height (ft), or write the unit in the cell, as in 46 dBm.",
    "Columns that you do not need may stay blank, or be deleted.",
)


def template_csv_bytes() -> bytes:
    """The header alone."""
    return csv_bytes([header for header, *_ in _COLUMNS], [])


def template_bytes() -> bytes:
    """A workbook with the header and a guide. It has no example row, since that would be read as a transmitter."""
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font, PatternFill

    book = Workbook()
    sheet, guide = book.worksheets[0], book.create_sheet("Guide")
    sheet.title, sheet.freeze_panes = "Antennas", "C2"
    guide.append(["Column", "Needed", "Example", "Meaning"])
    for number, (header, needed, example, meaning) in enumerate(_COLUMNS, 1):
        guide.append([header, needed, example, meaning])
        cell = sheet.cell(1, number, header)
        cell.font = Font(bold=True, color="FFFFFF" if needed else "1C262C")
        cell.fill = PatternFill("solid", fgColor="17556E" if needed else "DDE3E6")
        cell.comment = Comment(meaning + f" For example: {example}" * bool(example), "mpezone", height=90, width=260)
        column = sheet.column_dimensions[cell.column_letter]
        column.width = max(len(header), len(example), 8) + 3
        if header.startswith("Electrical"):
            column.number_format = "@"  # or a spreadsheet turns 2-8 into a date
    for line in ("", *_ADVICE):
        guide.append([line])
    for cell, width in zip(guide[1], (22, 14, 16, 80), strict=True):
        cell.font, guide.column_dimensions[cell.column_letter].width = Font(bold=True), width
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()

"""Files that a planner might upload. Their zones have closed forms."""

import io
import json
import math

from openpyxl import Workbook
from PIL import Image, ImageDraw

PUBLIC_W_M2 = 10.0  # 47 CFR 1.1310, above 1500 MHz
MILL_LANE = (41.883194, -87.632389)

SITE = """\
format: 1
name: Test roof
origin: {lat: 45, lon: -75}
model: far-field
reflection: 1
averaging: peak
surfaces:
  - {name: Roof, height: 10 m, access: controlled, outline: [[-10, -10], [10, -10], [10, 10], [-10, 10]]}
places:
  - {name: Roof door, position: [-8, 8], surface: Roof}
antennas:
  - id: A1
    operator: Blue
    position: [0, 0]
    height: 11 m
    pattern: {type: isotropic, gain: 0 dBi}
    transmitters:
      - {frequency: 1930 MHz, power: 1500 W}
      - {frequency: 2130 MHz, power: 500 W, operator: Green}
"""

INVENTORY = """\
Antenna,Operator,Latitude,Longitude,Height (m),Azimuth,Pattern,Frequency (MHz),Power (W)
A1,Blue,45.0,-75.0,1.5,90,panel.msi,1930,20
"""

REGISTER = """\
Site,Latitude,Longitude,Height (m),Pattern,Gain (dBi),Frequency (MHz),EIRP (W)
North,45.0,-74.99952,30,isotropic,0,1930,2000
South,44.0,-75.0,30,isotropic,0,1930,2000
"""

SCHOOL = {
    "type": "Feature",
    "properties": {"name": "School", "height": "12"},
    "geometry": {
        "type": "Polygon",
        "coordinates": [[[-74.9995, 45.0], [-74.9993, 45.0], [-74.9993, 45.0002], [-74.9995, 45.0]]],
    },
}
OUTLINES = json.dumps({"type": "FeatureCollection", "features": [SCHOOL]})


def radius_m(eirp_w, limit_w_m2=PUBLIC_W_M2):
    """Where an isotropic source falls to a limit (OET Bulletin 65, eq. 4)."""
    return math.sqrt(eirp_w / (4 * math.pi * limit_w_m2))


def panel_msi(gain_dbi=15):
    """A panel 65° wide and 14° high, by the parabolic cuts of 3GPP TR 36.814."""
    lines = ["NAME Panel", "FREQUENCY 1930", f"GAIN {gain_dbi} dBi"]
    for cut, beamwidth in (("HORIZONTAL", 65), ("VERTICAL", 14)):
        lines += [f"{cut} 360"] + [f"{a} {min(12 * (min(a, 360 - a) / beamwidth) ** 2, 25):.2f}" for a in range(360)]
    return "\n".join(lines).encode()


def plan_png():
    picture = Image.new("RGB", (400, 200), "ivory")
    ImageDraw.Draw(picture).rectangle((20, 20, 380, 180), outline="brown", width=4)
    picture.save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def carrier_sheet():
    """A likeness of a carrier's data sheet: coordinates in a title block, merged cells, two heights and a count."""
    book = Workbook()
    sheet = book.active
    sheet.append(["RF DATA SHEET"])
    sheet.append(["Site ID", "CH0412", "Rev", "3"])
    sheet.append(["Latitude", MILL_LANE[0], "Longitude", MILL_LANE[1]])
    sheet.append([])
    sheet.append(
        [
            *("Sector", "Carrier", "Antenna Model", "Rad Center (ft)", "Azimuth", "M-Tilt", "E-Tilt", "Technology"),
            *("Band (MHz)", "TX Power (W)", "# of TX", "Line Loss (dB)", "Gain (dBd)", "HBW", "Ant Height (in)"),
        ]
    )
    for sector, azimuth in {"Alpha": 90, "Beta": 210, "Gamma": 330}.items():
        sheet.append([sector, "Carrier A", "HX-6516", 67, azimuth, 0, 4, "LTE", 700, 40, 4, 0.5, 12.8, 65, 72])
        sheet.append([None, "Carrier A", None, None, None, 0, 2, "LTE", 1900, 40, 4, 0.5, 15.6, 65, None])
        for column in "ACDEO":
            sheet.merge_cells(f"{column}{sheet.max_row - 1}:{column}{sheet.max_row}")
    book.save(content := io.BytesIO())
    return content.getvalue()

"""A site whose zones are known in closed form, for the tests of every export.

200π W EIRP at 100 MHz in free space gives S = 50 / r². The FCC's limits there are 2 and 10 W/m², so the zones are
spheres of 5 m and √5 m, and category 4 is one of √0.5 m. The antenna stands 1 m above the roof and the averaging is
``peak``, so the roof's zones are circles of the same radii. A skylight of 1 m² is a hole in the outer one.
"""

import math
from functools import cache

from mpezone.assess.result import Result
from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import site_from_document

ORIGIN = (-70.65, -33.45)  # longitude, latitude
CENTRE_M = (4.0, 2.0)
RADIUS_M = {"uncontrolled": 5.0, "controlled": math.sqrt(5), "category_4": math.sqrt(0.5)}
SLACK_M = 0.05  # the most that a zone may overshoot
ASSUMPTION = "Powers are the licensed maxima."
WARNING = "above its prediction"  # from the survey
SURVEY = b"Spot,x,y,Height (cm),Reading (W/m2)\nFar corner,-14,-9,50,30\nFar corner,-14,-9,150,40\n"

PLAIN = {"site": "Round roof", "roof": "Roof", "door": "Door", "antenna": "A1", "operator": "Blue", "chain": "Chain"}
EUROPEAN = {
    "site": "Łódź, Żółta wieża", "roof": "Στέγη ψηλά", "door": "Двері даху", "antenna": "Ж1", "operator": "Ağ Şirketi",
    "chain": "Řetěz",
}  # fmt: skip
AWKWARD = {
    "site": '=HYPERLINK("x","y")', "roof": "<b>R&D</b> ]]>", "door": "+1;-2 $[name]", "antenna": r"$\frac$ %%d",
    "operator": "@<font size=90>", "chain": r"-\P{x}^J\U+0041",
}  # fmt: skip
NAMES = {"plain": PLAIN, "european": EUROPEAN, "awkward": AWKWARD}


def document(names=PLAIN, **changes):
    roof = {
        "name": names["roof"], "height": "10 m", "access": "controlled",
        "outline": _metres((-15, -10), (15, -10), (15, 10), (-15, 10)),
        "holes": [_metres((7, 1), (8, 1), (8, 2), (7, 2))],
    }  # fmt: skip
    antenna = {
        "id": names["antenna"], "operator": names["operator"], "position": _metres(CENTRE_M)[0], "height": "11 m",
        "azimuth": 90, "pattern": {"type": "isotropic", "gain": "0 dBi"},
        "transmitters": [{"frequency": "100 MHz", "eirp": f"{200 * math.pi:.9f} W"}],
    }  # fmt: skip
    return {
        "format": 1,
        "name": names["site"],
        "origin": {"lon": ORIGIN[0], "lat": ORIGIN[1]},
        "reflection": 1,
        "averaging": "peak",
        "assumptions": [ASSUMPTION],
        "surfaces": [roof],
        "places": [
            {"name": names["door"], "position": _metres((-6, 2))[0], "surface": names["roof"], "access_point": True}
        ],
        "barriers": [{"name": names["chain"], "surface": names["roof"], "posts": _metres((-12, -4), (-12, 4))}],
        "antennas": [antenna],
        "survey": {"file": "survey.csv", "correction": 1, "frequency": "100 MHz"},
        **changes,
    }


def result_of(data):
    return Result(site_from_document(data, MemoryFiles({"survey.csv": SURVEY})))


@cache
def round_roof(names="plain", units="m"):
    return result_of(document(NAMES[names], units=units))


@cache
def quiet_roof():
    """Its one transmitter is off, so it has no zone, barrier or sign."""
    data = document(barriers=None, survey=None, places=None)
    data["antennas"][0]["transmitters"][0]["status"] = "off"
    return result_of(data)


def assert_circle_area(area_m2, radius_m, *, hole_m2=0.0):
    assert math.pi * radius_m**2 - hole_m2 <= area_m2 <= math.pi * (radius_m + SLACK_M) ** 2 - hole_m2


def _metres(*points):
    return [[f"{x} m", f"{y} m"] for x, y in points]

import json
import math
from types import SimpleNamespace

import numpy as np
import pytest

import mpezone

ISOTROPIC = {"type": "isotropic", "gain": "0 dBi"}
BODY_M = np.arange(1, 21) / 10


def source(name, position, height_m, eirp_w, operator=None, **transmitter):
    """An isotropic antenna. At 2 GHz the FCC's limits are 10 and 50 W/m²."""
    antenna = {"id": name, "position": list(position), "height": height_m, "pattern": ISOTROPIC}
    antenna["transmitters"] = [{"frequency": "2000 MHz", "eirp": f"{eirp_w:.6f} W", **transmitter}]
    return antenna | ({"operator": operator} if operator else {})


def roof(access="controlled", name="Roof", height_m=100, bounds=(-15, -10, 15, 10)):
    west, south, east, north = bounds
    outline = [[west, south], [east, south], [east, north], [west, north]]
    return {"name": name, "height": height_m, "access": access, "outline": outline}


def building(name="Flats", height_m=30, bounds=(10, -10, 30, 10), **keys):
    return {"name": name, "height": height_m, "outline": roof(bounds=bounds)["outline"], **keys}


def body_percent(eirp_w, across_m, above_m, limit_w_m2):
    """OET Bulletin 65, eq. 4, as the mean over a body whose feet are ``above_m`` below the source."""
    return float(np.mean(100 * eirp_w / (4 * math.pi * (across_m**2 + (above_m - BODY_M) ** 2)) / limit_w_m2))


def eirp_for(percent, across_m, above_m, limit_w_m2):
    return percent / body_percent(1, across_m, above_m, limit_w_m2)


@pytest.fixture
def closed_form(tmp_path):
    """Builds free-space sites of isotropic sources, and gives their exposure in closed form."""

    def site(*antennas, **keys):
        head = {"format": 1, "name": "Test", "origin": {"lat": 45, "lon": 7}, "reflection": 1, "model": "far-field"}
        path = tmp_path / "site.json"
        path.write_text(json.dumps({**head, "antennas": antennas, **keys}), encoding="utf-8")
        return mpezone.load_site(path)

    return SimpleNamespace(
        site=site, source=source, roof=roof, building=building, percent=body_percent, eirp_for=eirp_for
    )

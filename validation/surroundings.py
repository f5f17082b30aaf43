"""An antenna over a floor or among metal walls, and the field on people who stand there.

A floor is one of NEC-2's infinite ground planes. A wall is a grid of wires, so it has edges. Lengths are in metres.
"""

import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from validation import nec
from validation.builders import SCREEN_RADIUS, moved
from validation.design import LONGEST_SEGMENT, Design, Wire, rod
from validation.free_space import RADIATED_W, polar_places, solve

BEARINGS_DEG = tuple(range(0, 360, 15))
RANGES_M = np.geomspace(0.4, 30, 20)
BODY_HEIGHTS_M = np.arange(1, 21, dtype=np.float64) * nec.HEIGHT_STEP_M

Place = tuple[float, float]


class Wall(NamedTuple):
    """A metal wall along a line of places east and north of the antenna, between two heights above the floor."""

    line_m: tuple[Place, ...]
    base_m: float
    top_m: float


@dataclass(frozen=True)
class Setting:
    """An antenna that points north, with its centre ``height_m`` above the floor on which people stand."""

    name: str
    design: Design
    height_m: float
    floor: str | None  # its material; None is an open grating that reflects nothing
    walls: tuple[Wall, ...] = ()


class Standing(NamedTuple):
    """The field at ``BODY_HEIGHTS_M`` in each column, of shape (columns, heights)."""

    xy_m: FloatArray
    from_e_w_m2: FloatArray
    from_h_w_m2: FloatArray


def solve_setting(setting: Setting, *, cache: Path | None = None) -> Standing:
    """Solve a setting, with the same power into the antenna as radiates 200 W in free space."""
    design, wavelength_m = setting.design, setting.design.wavelength_m
    wires = [*moved(design.wires, (0, 0, setting.height_m / wavelength_m))]
    for wall in setting.walls:
        wires += wire_grid(wall, wavelength_m, is_grounded=setting.floor == "metal" and wall.base_m == 0)
    xy = polar_places(BEARINGS_DEG, RANGES_M)
    cards = [
        *nec.wire_cards(wires, wavelength_m),
        *_floor_cards(setting.floor, design.frequency_mhz),
        f"FR 0 1 0 0 {design.frequency_mhz} 0",
        *nec.source_cards(wires),
        *nec.near_field_cards(xy, BODY_HEIGHTS_M),
    ]
    output = nec.run(setting.name, cards, cache=cache)
    scale = RADIATED_W / (output.input_w[0] * solve(design, cache=cache).average_gain)
    return Standing(xy, *(scale * each.reshape(len(xy), -1) for each in (output.from_e_w_m2, output.from_h_w_m2)))


def wire_grid(wall: Wall, wavelength_m: float, *, is_grounded: bool) -> list[Wire]:
    """Return a wall as a mesh of at most a tenth of a wavelength. A ground plane serves as its lowest wire."""

    def steps(length: float) -> int:
        return math.ceil(length / LONGEST_SEGMENT - 1e-9)

    corners = np.array(wall.line_m) / wavelength_m
    base, top = wall.base_m / wavelength_m, wall.top_m / wavelength_m
    sides = list(itertools.pairwise(corners.tolist()))
    posts = [post for start, end in sides for post in np.linspace(start, end, steps(math.dist(start, end)) + 1)[:-1]]
    wires = [rod((x, y, base), (x, y, top), SCREEN_RADIUS) for x, y in [*posts, corners[-1]]]
    for z in np.linspace(base, top, steps(top - base) + 1)[1 if is_grounded else 0 :]:
        wires += [rod((start[0], start[1], z), (end[0], end[1], z), SCREEN_RADIUS) for start, end in sides]
    return wires


def _floor_cards(material: str | None, frequency_mhz: float) -> list[str]:
    """Return the cards that end the geometry and lay the ground plane.

    Concrete and wet soil are those of ITU-R P.2040 (second-hand), held at their 1 GHz values below 1 GHz. They are
    written out here so that the check is independent.
    """
    if material is None:
        return ["GE 0"]
    if material == "metal":
        return ["GE 1", "GN 1"]
    ghz = max(frequency_mhz / 1000, 1.0)
    permittivity, siemens_per_m = {
        "concrete": (5.24, 0.0462 * ghz**0.7822),
        "soil": (30 * ghz**-0.4, 0.15 * ghz**1.3),
    }[material]
    return ["GE 1", f"GN 0 0 0 0 {permittivity:.4f} {siemens_per_m:.5f}"]

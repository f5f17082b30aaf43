"""Dishes, by the aperture formulas of OET Bulletin 65 (eq. 11 to 18). The antenna's position is the reflector's centre.

On the axis: 4P/A at the reflector, 16ηP/πD² out to D²/4λ, then falling as 1/R to 0.6 D²/λ, and the far field beyond.
The level may step up at that last boundary. It holds across the whole aperture, and is 20 dB down one diameter off
the axis. Between reflector and feed the power passes through a cone.
"""

import numpy as np

from mpezone.antennas import gain
from mpezone.antennas.pattern import Cut, Pattern
from mpezone.arrays import FloatArray
from mpezone.field.models.aperture import Dish, far_field_starts_m
from mpezone.field.models.table import AZIMUTHS_DEG, Grid, Table, sample_above

# With 224 spans and a scale of a sixth of the far-field distance, nodes fall on both of the bulletin's boundaries.
_SPANS = 224
_EARLY = 1 - 1e-4  # the far field starts a hair early, so that a point on the boundary gets the higher side
_FOCUS = (0.3, 0.6)  # the feed lies between these distances from the reflector, in diameters
_BEHIND = 1 / 8  # in diameters: the reflector's own depth


def dish_table(pattern: Pattern, dish: Dish) -> Table:
    """Gain over distance and direction."""
    boundary = far_field_starts_m(dish) * _EARLY
    grid = Grid(boundary / 6, dish.size_m / 4, _SPANS + 2, warp=_warp(pattern), step_m=boundary, axial=True)
    distance, off_axis = grid.distances_m()[:, None], np.radians(grid.downward_deg() + 90)
    far, around = _sides(pattern, grid)
    point_source = far / (4 * np.pi * np.maximum(distance, dish.size_m / 2)[..., None] ** 2)

    # Each node takes the beam's outline from its neighbours nearer the axis, so that interpolation never narrows it.
    inner, closer = np.vstack([distance[:1], distance[:-1]]), np.append(0, off_axis[:-1])
    ahead, aside = inner * np.cos(closer), inner * np.minimum(np.sin(closer), np.sin(off_axis))
    power = 10 ** (-gain.peak_gain_dbi(pattern) / 10)  # into the antenna, for each watt of EIRP
    on_axis = power * axis_density(dish, distance)
    beam = on_axis * _across_beam(aside / dish.size_m) * (ahead >= -_BEHIND * dish.size_m)
    near = np.maximum(beam, power * _feed_cone(dish, ahead, aside))[..., None]
    near = np.maximum(near, np.minimum(point_source, on_axis[..., None]))
    density = np.where((distance < boundary)[..., None], near, point_source)
    return Table.of(grid, density * 4 * np.pi * (distance**2 + grid.core_m**2)[..., None], around)


def far_dish_table(pattern: Pattern) -> Table:
    """A point source whose pattern turns about its beam."""
    grid = Grid(warp=_warp(pattern), axial=True)
    return Table.of(grid, *_sides(pattern, grid))


def axis_density(dish: Dish, distance_m: FloatArray) -> FloatArray:
    """Power density [W/m² per watt into the antenna] on the axis, short of the far field (eq. 13 and 17)."""
    near_field_m = dish.size_m**2 / (4 * dish.wavelength_m)
    return 16 * dish.efficiency / (np.pi * dish.size_m**2) * near_field_m / np.maximum(distance_m, near_field_m)


def _across_beam(aside: FloatArray) -> FloatArray:
    """1 over the aperture, −20 dB at one diameter, and falling with the square of distance from there."""
    return 10 ** (-4 * np.clip(aside - 0.5, 0, 0.5)) / np.maximum(aside, 1) ** 2


def _feed_cone(dish: Dish, ahead_m: FloatArray, aside_m: FloatArray) -> FloatArray:
    """4P/A (eq. 11) over the narrowest cone from rim to feed that holds each point, down to a feed one wave wide."""
    narrow, wide = (
        np.maximum(dish.size_m / 2 * (1 - ahead_m.clip(0) / (focus * dish.size_m)), dish.wavelength_m / 2)
        for focus in _FOCUS
    )
    inside = (aside_m <= wide) & (ahead_m >= -_BEHIND * dish.size_m) & (ahead_m <= _FOCUS[1] * dish.size_m)
    return inside * 4 / (np.pi * np.maximum(narrow, aside_m) ** 2)


def _warp(pattern: Pattern) -> float:
    """About twenty nodes across the beam."""
    return float(np.clip(10 / min(pattern.horizontal.beamwidth_deg, pattern.vertical.beamwidth_deg), 1, 50))


def _sides(pattern: Pattern, grid: Grid) -> tuple[FloatArray, FloatArray]:
    """Gain against the angle off the axis below, right of, above and left of it; and each side's share round it."""

    def side(cut: Cut, sign: int) -> FloatArray:
        knots = (sign * np.array(cut.angles_deg)) % 360
        return sample_above(lambda off: gain.relative_gain(cut, sign * off, least), grid.downward_deg() + 90, knots)

    least = gain.floor(pattern)
    far = np.stack([side(cut, sign) for sign in (1, -1) for cut in (pattern.vertical, pattern.horizontal)], axis=-1)
    return far, np.cos(np.radians(AZIMUTHS_DEG[:, None] - np.array([0, 90, 180, 270]))).clip(0) ** 2

"""The worst case over what is not known exactly: tables widened to cover every direction the antenna may have."""

import numpy as np

from mpezone.arrays import Float32Array, FloatArray
from mpezone.field.models.table import AZIMUTHS_DEG, Table, running_maximum

# Chosen. The poles' term takes over gradually: bounds over a step, where some terms fall as another rises, count both.
_STEEP_DEG, _TO_POLES_DEG = 30.0, (63.0, 65.0)
_RING_WARP = 0.25


def swept(table: Table, up_deg: float, down_deg: float) -> Table:
    """The greatest value as the whole pattern moves up and down by any angle to these."""
    if up_deg == down_deg == 0:
        return table
    nodes = table.grid.downward_deg()
    polar = _greatest_between(table.polar, nodes, nodes - down_deg, nodes + up_deg)
    return Table(table.grid, polar, table.around)


def steered_over(table: Table, up_deg: float, down_deg: float) -> Table:
    """The greatest value as the beam is steered by up to these angles. Lobes move evenly in the sine of elevation."""
    if up_deg == down_deg == 0:
        return table
    nodes = table.grid.downward_deg()
    sines = np.sin(np.radians(nodes))
    start, end = (np.degrees(np.arcsin((sines + np.radians(by)).clip(-1, 1))) for by in (-down_deg, up_deg))
    return Table(table.grid, _greatest_between(table.polar, nodes, start, end), table.around)


def wobbled(table: Table, *, turn_deg: float, tilt_deg: float, stray_deg: float) -> Table:
    """The greatest value as the antenna turns about its own axis, tilts, and strays about any axis."""
    if turn_deg >= 180:
        table = table.in_every_direction()
    table = swept(table, tilt_deg + stray_deg, tilt_deg + stray_deg)
    if np.ptp(table.around, axis=0).max() == 0:
        return table
    if tilt_deg == stray_deg == 0:
        return Table(table.grid, table.polar, _turned(table.around, turn_deg))

    def shifted_up_to(edge_deg: float) -> Float32Array:
        reach = np.radians(min(edge_deg + 1 + tilt_deg + stray_deg, 89.9))
        return _turned(table.around, turn_deg + tilt_deg * np.tan(reach) + stray_deg / np.cos(reach))

    # Tilting shifts a direction's azimuth, and the more the steeper it is. So steep directions get further terms for
    # what their wider shift adds, and toward the poles one term that covers every azimuth takes over.
    steepness, terms = np.abs(table.grid.downward_deg()), table.around.shape[1]
    pole_share = np.interp(steepness, _TO_POLES_DEG, (0, 1)).astype(np.float32)[:, None]
    poles = table.in_every_direction(only=steepness > _TO_POLES_DEG[0])
    fading = table.polar * np.repeat(1 - pole_share, terms, axis=1)
    steep = fading * np.repeat(steepness[:, None] > _STEEP_DEG, terms, axis=1)
    level = shifted_up_to(_STEEP_DEG)
    around = np.hstack([level, poles.around, shifted_up_to(_TO_POLES_DEG[1]) - level])
    return Table(table.grid, np.dstack([fading, poles.polar * pole_share, steep]), around)


def coned(table: Table, angle_deg: float) -> Table:
    """The greatest value of an axial table as its axis strays by up to an angle."""
    return swept(table.in_every_direction(), angle_deg, angle_deg)


def ringed(table: Table, downtilt_deg: float, tolerance_deg: float) -> Table:
    """An axial table as an upright one, for a beam at a known tilt that may have any bearing."""
    grid = table.grid._replace(axial=False, warp=_RING_WARP)
    nodes, off_axis = grid.downward_deg(), table.grid.downward_deg() + 90
    beyond = np.maximum.accumulate(table.in_every_direction().polar[:, ::-1], axis=1)[:, ::-1]
    before, after = np.append(-90, nodes[:-1]), np.append(nodes[1:], 90)
    closest = np.maximum(np.abs(np.clip(downtilt_deg, before, after) - downtilt_deg) - tolerance_deg, 0)
    polar = beyond[:, np.maximum(np.searchsorted(off_axis, closest, side="right") - 1, 0)]
    return Table(grid, polar, np.ones((len(AZIMUTHS_DEG), 1), np.float32))


def _greatest_between(polar: Float32Array, nodes: FloatArray, start: FloatArray, end: FloatArray) -> Float32Array:
    """For each node, the greatest over the nodes that enclose its range."""
    first = np.maximum(np.searchsorted(nodes, start + 1e-9, side="right") - 1, 0)
    last = np.minimum(np.searchsorted(nodes, end - 1e-9), len(nodes) - 1)
    runs, length = polar.swapaxes(0, 1).copy(), 1  # by elevation: the greatest of ``length`` nodes from each
    greatest = np.empty_like(runs)
    while length <= (last - first).max() + 1:
        rows = np.flatnonzero((last - first + 1) // length == 1)  # two such runs cover these ranges
        greatest[rows] = np.maximum(runs[first[rows]], runs[last[rows] + 1 - length])
        runs, length = np.maximum(runs[:-length], runs[length:]), 2 * length
    return greatest.swapaxes(0, 1).copy()


def _turned(around: Float32Array, angle_deg: float) -> Float32Array:
    reach = int(np.ceil(min(angle_deg, 180) / (AZIMUTHS_DEG[1] - AZIMUTHS_DEG[0]) - 1e-9))
    return running_maximum(around, reach, is_ring=True)

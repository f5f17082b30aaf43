"""Raising a table that was made from two cuts until it is nowhere under a pattern's whole sphere.

A 3D file or a beam library has lobes that its cuts do not pass through. What the table lacks is shared among a few
overlapping sectors of azimuth, and each sector becomes one more term. So a library of any size costs one look-up.
"""

import numpy as np

from mpezone.antennas.pattern import Pattern
from mpezone.antennas.sphere import DOWNWARD_DEG
from mpezone.arrays import FloatArray
from mpezone.field.models.aperture import Aperture, Line, SteeredArray, standoff_m
from mpezone.field.models.line_estimates import Nodes, at_elevations, formed_share, ray_levels
from mpezone.field.models.steered_array import formed_across
from mpezone.field.models.table import AZIMUTH_STEP_DEG, AZIMUTHS_DEG, Table, polar_from_levels, running_maximum

# Chosen: the middles of the sectors. Nine, so that with a model's own terms they fit the kernel's 16 in one pack.
_SECTORS_DEG = np.array([-180.0, -100, -60, -35, -12, 12, 35, 60, 100])
_FILLED_TO = (0.0, 0.01, 0.1, 0.3, 1.0)  # chosen: the shares of a sector's peak to which its outline may be filled
_TINY = 1e-12
_FROM_NODE_DEG = AZIMUTH_STEP_DEG / np.sqrt(2)  # derived: no direction is further from a node of the sphere
_RING_DEG = 0.1  # chosen: the step of the rings round a dish's axis


def raised_to_sphere(table: Table, gains: FloatArray, pattern: Pattern, aperture: Aperture | None) -> Table:
    """Return the table with as much added as makes its far field reach the given gains in every direction.

    Parameters
    ----------
    table
        Any model's. One that is not axial must have evenly spaced elevations that include the sphere's.
    gains
        Over the peak gain, at a ``Sphere``'s nodes, of shape (elevations, azimuths).
    pattern, aperture
        What the table was made from. They decide how the addition fades close by. With no aperture, it does not.
    """
    if table.grid.axial:
        return _raised_round_axis(table, gains, aperture)
    wanted = at_elevations(gains.T, table.grid.downward_deg()).T
    held = np.einsum("ek,ak->ea", table.polar[-1], table.around)
    shares = [np.interp(AZIMUTHS_DEG, _SECTORS_DEG, one, period=360) for one in np.eye(len(_SECTORS_DEG))]
    added, around = map(np.array, zip(*(_sector_term(wanted, held, share) for share in shares), strict=True))
    polar = _at_every_distance(added, table, pattern, aperture)
    return Table.of(table.grid, np.dstack([table.polar, polar]), np.hstack([table.around, around.T]))


def _sector_term(wanted: FloatArray, held: FloatArray, share: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return factors by elevation and by azimuth whose product covers a sector's ``share`` of what is lacking.

    The azimuth factor is the sphere's outline, with its dips filled as far as pads the sector least. Any outline is
    safe, since the elevation factor is the most that is lacking, measured against it.
    """
    within = share > 0
    wanted, held = wanted[:, within], held[:, within]
    lacking, peaks = np.maximum(wanted - held, 0), np.maximum(wanted.max(axis=0), _TINY)
    outlines = [np.maximum(peaks, level * peaks.max()) for level in _FILLED_TO]
    terms = [((lacking / outline).max(axis=1), outline) for outline in outlines]
    added, outline = min(terms, key=lambda term: np.log(held + np.outer(*term) + _TINY).sum())
    around = np.zeros_like(share)
    around[within] = share[within] * outline
    return added, around


def _at_every_distance(gains: FloatArray, table: Table, pattern: Pattern, aperture: Aperture | None) -> FloatArray:
    """Return the polar factor of (terms, elevations) far-field gains, which have not formed close to the aperture."""
    if aperture is None:
        return np.broadcast_to(gains.T, (table.grid.distances, *gains.T.shape))
    nodes = Nodes.of(table.grid, standoff_m(aperture))
    if isinstance(aperture, Line | SteeredArray):
        length_m = aperture.length_m
        gap_m = nodes.gap_m(length_m)
        formed = formed_share(length_m, aperture.wavelength_m, gap_m)
        rays, point = ray_levels(gains, nodes, length_m), gains[:, None] / np.maximum(nodes.distance_m, gap_m) ** 2
        if isinstance(aperture, Line):
            levels = np.maximum(rays, point * formed)
        else:
            levels = np.maximum(rays, point) * formed * formed_across(pattern, aperture, gap_m)
    else:
        levels = gains[:, None] / (nodes.distance_m**2 + (aperture.size_m / 2) ** 2)
    return polar_from_levels(table.grid, levels, gains)


def _raised_round_axis(table: Table, gains: FloatArray, aperture: Aperture | None) -> Table:
    """Do the same for a dish, whose table turns about its beam: each ring is raised to the highest gain on it."""
    cosines = np.cos(np.radians(DOWNWARD_DEG))[:, None] * np.cos(np.radians(AZIMUTHS_DEG))
    rings = np.zeros(round(180 / _RING_DEG) + 1)
    np.maximum.at(rings, np.rint(np.degrees(np.arccos(cosines)) / _RING_DEG).astype(int), gains)
    rings = running_maximum(rings, int(np.ceil(_FROM_NODE_DEG / _RING_DEG)))

    # A node takes every ring out to its neighbours, so that interpolation passes under none.
    at = (table.grid.downward_deg() + 90) / _RING_DEG
    firsts, lasts = np.floor(np.append(0, at[:-1])).astype(int), np.ceil(np.append(at[1:], at[-1])).astype(int)
    wanted = np.array([rings[first : last + 1].max() for first, last in zip(firsts, lasts, strict=True)])
    lacking = np.maximum(wanted[:, None] - table.polar[-1], 0)

    formed = np.ones(table.grid.distances)
    if aperture is not None:
        formed[:-1] = formed_share(aperture.size_m, aperture.wavelength_m, table.grid.finite_distances_m()) ** 2
    return Table.of(table.grid, table.polar + formed[:, None, None] * lacking, table.around)

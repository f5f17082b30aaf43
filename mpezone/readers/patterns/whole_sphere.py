"""A 3D file's samples on the grid of a sphere, which then lies under none of them."""

import numpy as np

from mpezone.antennas.levels import ROUNDING_DB, SLACK_DB, offset_gain
from mpezone.antennas.pattern import signed_deg
from mpezone.antennas.sphere import AZIMUTHS_DEG, DOWNWARD_DEG
from mpezone.arrays import FloatArray
from mpezone.readers.patterns.draft import Directions, Draft

_WIDEST_STEP_DEG = 30.0  # samples further apart than this leave a gap
_NEIGHBOURS = 4  # of a node, among scattered samples
_DECIMALS = 6


def whole_sphere(draft: Draft, directions: Directions) -> FloatArray:
    """Return the relative gain at a sphere's nodes. Samples that peak away from 0 dB mend the draft's gain.

    Power is linear between the samples of a full grid. Other samples are weighted by their nearness to each node.
    """
    least_db = float(directions.attenuation_db.min())
    if not -ROUNDING_DB <= least_db <= SLACK_DB:
        draft.gain_dbi, warning = offset_gain(draft.gain_dbi, least_db)
        draft.warnings.append(warning)
    elif least_db < 0:
        least_db = 0.0  # the gain stays as stated, and the sphere passes it by a rounding error
    power = 10 ** ((least_db - directions.attenuation_db) / 10)
    azimuth = signed_deg(np.round(directions.azimuth_deg, _DECIMALS))
    down: FloatArray = np.clip(directions.downward_deg, -90, 90).round(_DECIMALS)

    nodes = _from_full_grid(azimuth, down, power)
    if nodes is None:
        nodes, gap_deg = _from_scattered(azimuth, down, power)
        if gap_deg > _WIDEST_STEP_DEG:
            draft.warnings.append(f"some directions lie {gap_deg:.0f}° from any sample: the nearest are held there")

    rows = np.interp(down, DOWNWARD_DEG, np.arange(len(DOWNWARD_DEG)))
    columns = np.interp(azimuth, AZIMUTHS_DEG, np.arange(len(AZIMUTHS_DEG)))
    for row in (np.floor(rows), np.ceil(rows)):  # a sample between nodes raises those round it
        for column in (np.floor(columns), np.ceil(columns)):
            np.maximum.at(nodes, (row.astype(int), column.astype(int)), power)
    nodes[:, 0] = nodes[:, -1] = np.maximum(nodes[:, 0], nodes[:, -1])
    return nodes


def _from_full_grid(azimuth_deg: FloatArray, downward_deg: FloatArray, power: FloatArray) -> FloatArray | None:
    """Interpolate samples that have every azimuth at every elevation and leave no gap. None if they do not."""
    azimuths, columns = np.unique(azimuth_deg, return_inverse=True)
    downs, rows = np.unique(downward_deg, return_inverse=True)
    steps = np.concatenate([np.diff(azimuths, append=azimuths[0] + 360), np.diff(downs, prepend=-90, append=90)])
    if steps.max() > _WIDEST_STEP_DEG or len(azimuths) * len(downs) > len(power):
        return None
    grid = np.zeros((len(downs), len(azimuths)))
    np.maximum.at(grid, (rows, columns), power)
    if not grid.all():
        return None
    rings = np.array([np.interp(AZIMUTHS_DEG, azimuths, ring, period=360) for ring in grid])
    return np.column_stack([np.interp(DOWNWARD_DEG, downs, meridian) for meridian in rings.T])


def _from_scattered(azimuth_deg: FloatArray, downward_deg: FloatArray, power: FloatArray) -> tuple[FloatArray, float]:
    """Return each node's mean of its nearest samples by inverse squared distance, and the longest way to one [°]."""
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    tree = KDTree(_unit_vectors(azimuth_deg, downward_deg), compact_nodes=False)
    nodes = _unit_vectors(*np.meshgrid(AZIMUTHS_DEG, DOWNWARD_DEG))
    chords, nearest = tree.query(nodes, k=list(range(1, min(_NEIGHBOURS, len(power)) + 1)))
    weights = 1 / np.maximum(chords, 1e-9) ** 2
    gap_deg = float(np.degrees(2 * np.arcsin(min(chords[..., 0].max() / 2, 1))))
    return (weights * power[nearest]).sum(axis=-1) / weights.sum(axis=-1), gap_deg


def _unit_vectors(azimuth_deg: FloatArray, downward_deg: FloatArray) -> FloatArray:
    azimuth, down = np.radians(azimuth_deg), np.radians(downward_deg)
    return np.stack([np.cos(down) * np.cos(azimuth), np.cos(down) * np.sin(azimuth), np.sin(down)], axis=-1)

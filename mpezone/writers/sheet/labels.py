"""Where to write each name on a plan, so that none covers another or a marker. All in screen pixels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray

_HALF_HEIGHT = 8.0  # of a label
_HALF_LETTER = 4.3  # the mean width of a bold letter, halved
_HALF_MARKER = 7.0
_GAPS = (11.0, 27.0, 43.0)  # from the marker's centre to its label, in the order tried
_TURNS_DEG = (0, 45, -45, 90, -90, 135, -135, 180)  # from the preferred bearing, in the order tried


class Label(NamedTuple):
    """Offsets from a marker, to the right and down: of its name's centre, and of the end of the line to it."""

    x: int
    y: int
    leader_x: int
    leader_y: int


def place_labels(
    spots: FloatArray, texts: Sequence[str], bearings_deg: Sequence[float], size: tuple[float, float]
) -> list[Label | None]:
    """Place a label beside each marker, taking the markers in order.

    Each label lies as near to its bearing as it can, and if possible nearer to its own marker than to another.

    Parameters
    ----------
    spots
        (N, 2) positions of the markers, from the view's top left corner.
    texts, bearings_deg
        Each marker's name, and the direction in which it is best written.
    size
        The view's width and height. The label of a marker in the view stays in the view.

    Returns
    -------
    A label for each marker, or None where there is no room.

    >>> [tuple(label) for label in place_labels(np.full((2, 2), 50.0), ["A1", "A2"], [180, 180], (100, 100))]
    [(0, 19, 0, 11), (-20, 0, -11, 0)]
    """
    taken_centres, taken_halves = spots, np.full((len(spots), 2), _HALF_MARKER)
    placed: list[Label | None] = []
    for spot, text, bearing_deg in zip(spots, texts, bearings_deg, strict=True):
        half = np.array([_HALF_LETTER * len(text), _HALF_HEIGHT])
        angles = np.radians(bearing_deg + np.array(_TURNS_DEG))
        directions = np.column_stack([np.sin(angles), -np.cos(angles)])
        edge_to_centre = directions / np.abs(directions).max(axis=1)[:, None] * half
        offsets = np.vstack([directions * gap + edge_to_centre for gap in _GAPS])
        centres = spot + offsets
        free = (np.abs(centres[:, None] - taken_centres) >= half + taken_halves).any(axis=2).all(axis=1)
        if ((spot >= 0) & (spot <= size)).all():
            free &= ((centres >= half) & (centres + half <= size)).all(axis=1)
        if not free.any():
            placed.append(None)
            continue
        to_nearest_marker = np.linalg.norm(centres[:, None] - spots, axis=2).min(axis=1)
        unambiguous = free & (np.linalg.norm(offsets, axis=1) <= to_nearest_marker + 1)
        best = int((unambiguous if unambiguous.any() else free).argmax())
        taken_centres, taken_halves = np.vstack([taken_centres, centres[best]]), np.vstack([taken_halves, half])
        leader_end = np.clip(0, offsets[best] - half, offsets[best] + half)
        placed.append(Label(*(round(part) for part in (*offsets[best], *leader_end))))
    return placed

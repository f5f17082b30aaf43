"""A field in other coordinates, such as height above a hillside, so that one search serves every kind of surface."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.bounds import Bounds, Field
from mpezone.zones.search.boxes import CENTRE, HIGH, LOW, SLOPE_X, SLOPE_Z


class Placed(NamedTuple):
    """Where N boxes of a search lie on the site. Each lies within both a box and a slanted box."""

    boxes: FloatArray  # (N, 6). A part of a search's box must be placed within its parent's place.
    centres_m: FloatArray | None = None  # (N, 3), of the slanted boxes, if there are any
    half_edges_m: FloatArray | None = None  # (N, 3, 3): from each centre to the middles of three faces


class MappedField(ABC):
    """Bounds a field over the boxes of a search by bounding it over their places on the site.

    It answers as a ``Field`` does. The bands in its bounds stay in the site's coordinates.
    """

    def __init__(self, field: Field) -> None:
        self.field = field
        self.sources_m, self.averaged_m, self.levels_m = field.sources_m, field.averaged_m, field.levels_m

    @abstractmethod
    def place(self, boxes: FloatArray) -> Placed:
        """Return where (N, 6) boxes of the search lie on the site."""

    def reach_m(self, percent: float) -> float:
        """Return the distance from every source beyond which the field is under ``percent``."""
        return self.field.reach_m(percent)

    def at(self, points_m: FloatArray) -> FloatArray:
        """Return the percent at (N, 3) points of the search."""
        placed = self.place(np.hstack([points_m, np.zeros_like(points_m)]))
        return self.field.at(np.ascontiguousarray(placed.boxes[:, CENTRE]))

    def bound(
        self,
        boxes: FloatArray,
        within: tuple[Bounds, IntArray] | None = None,
        slack: FloatArray | None = None,
        **options: Any,
    ) -> Bounds:
        """Return the bounds over (N, 6) boxes of the search, as ``Field.bound`` does."""
        placed = self.place(boxes)
        bounds = self.field.bound(placed.boxes, within, slack, **options)
        if placed.centres_m is not None:
            # A bracket holds in all of its box, and a plane's extremes over a slanted box are at that box's corners.
            slopes = bounds.bracket[:, SLOPE_X : SLOPE_Z + 1]
            assert placed.half_edges_m is not None
            shift = np.einsum("ij,ij->i", slopes, placed.centres_m)
            swing = np.abs(np.einsum("ij,ikj->ik", slopes, placed.half_edges_m)).sum(axis=1)
            bounds.range[:, LOW] = np.maximum(bounds.range[:, LOW], bounds.bracket[:, LOW] + shift - swing)
            bounds.range[:, HIGH] = np.minimum(bounds.range[:, HIGH], bounds.bracket[:, HIGH] + shift + swing)
        return bounds


Searchable = Field | MappedField


def site_boxes(field: Searchable, boxes: FloatArray) -> FloatArray:
    """Return boxes on the site that hold the (N, 6) boxes of a search."""
    return field.place(boxes).boxes if isinstance(field, MappedField) else boxes


def extent(field: Searchable, percent: float) -> tuple[FloatArray, FloatArray]:
    """Return the lowest and highest corner [m] of a box outside which the field at a point is under ``percent``."""
    reach_m, sources_m = field.reach_m(percent), field.sources_m
    return sources_m.min(axis=0) - reach_m, sources_m.max(axis=0) + reach_m

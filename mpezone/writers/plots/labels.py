"""Labels on a drawing, each placed where it covers least."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.site.model import Position
from mpezone.writers.plots.fonts import CAPITAL_EM, Typeface
from mpezone.writers.plots.lettering import write_line
from mpezone.writers.text.phrases import shortened

LABEL_PT = 6.5

_LONGEST_LABEL = 36  # letters
_GAPS_PT = (4.5, 11, 19, 29, 42)  # between a label and its point. All but the first get a leader line.
_DIRECTIONS_DEG = (0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248)  # the best first
# What a position costs, tuned by eye.
_COST_A_POINT_OF_GAP = 1 / 150
_COST_OUTSIDE_WINDOW = 20.0  # for all of the label
_COST_OVER_ZONE = 0.2  # for all of the label. Zones are nested, so the worst are the dearest to hide.
_COST_OVER_MARK = 3.0  # for each square of the label's height


class Label(NamedTuple):
    text: str
    position_m: Position
    colour: str
    bold: bool


class LabelPlacer:
    """Collects labels and what they must avoid, and then places them in the order in which they came.

    ``window`` is the area in view, and ``point_m`` the length that one printer's point stands for.
    """

    def __init__(self, axes: Axes, window: shapely.Polygon, point_m: float, typeface: Typeface) -> None:
        self._axes, self._window, self._point_m, self._typeface = axes, window, point_m, typeface
        self.labels: list[Label] = []
        self.marks: list[BaseGeometry] = []
        self.zones: list[BaseGeometry] = []

    def place_all(self) -> None:
        """Draw every label whose point is in view."""
        for label in self.labels:
            if self._window.intersects(shapely.Point(label.position_m)):
                self._place(label._replace(text=shortened(label.text, _LONGEST_LABEL)))

    def _place(self, label: Label) -> None:
        width_pt = LABEL_PT * self._typeface.width_em(label.text, bold=label.bold)
        half_m = np.array([width_pt / 2 + 1.2, LABEL_PT / 2 + 1.0]) * self._point_m
        centres_m, gaps_pt = map(np.array, zip(*self._candidates(label.position_m, half_m), strict=True))
        boxes = shapely.box(*(centres_m - half_m).T, *(centres_m + half_m).T)
        best = int(np.argmin(gaps_pt * _COST_A_POINT_OF_GAP + self._covering_costs(boxes, 2 * half_m[1])))
        if gaps_pt[best] > _GAPS_PT[0]:
            self._draw_leader(shapely.shortest_line(shapely.Point(label.position_m), boxes[best]), label.colour)
        x, y = centres_m[best]
        backing = Rectangle((x - half_m[0], y - half_m[1]), *(2 * half_m), facecolor="white", alpha=0.85, linewidth=0)
        self._axes.add_artist(backing).set_zorder(7.9)
        baseline = (x, y - CAPITAL_EM * LABEL_PT / 2 * self._point_m)
        write_line(
            self._axes, self._typeface, label.text, baseline, size_pt=LABEL_PT, colour=label.colour, bold=label.bold,
            align="center",
        )  # fmt: skip
        self.marks.append(boxes[best])

    def _candidates(self, position_m: Position, half_m: FloatArray) -> Iterator[tuple[FloatArray, float]]:
        """Yield each centre that a label may have, with its gap."""
        for gap_pt in _GAPS_PT:
            for angle in map(math.radians, _DIRECTIONS_DEG):
                way = np.array([math.cos(angle), math.sin(angle)])
                yield position_m + way * gap_pt * self._point_m + half_m * np.clip(2 * way, -1, 1), gap_pt

    def _covering_costs(self, boxes: np.ndarray, height_m: float) -> FloatArray:
        def share_within(area: BaseGeometry) -> FloatArray:
            return np.asarray(shapely.area(shapely.intersection(boxes, area)) / boxes[0].area)

        costs = _COST_OUTSIDE_WINDOW * (1 - share_within(self._window))
        for zone in self.zones:
            costs += _COST_OVER_ZONE * share_within(zone)
        if self.marks:
            box_indices, mark_indices = shapely.STRtree(self.marks).query(boxes)
            covered_m2 = shapely.area(shapely.intersection(boxes[box_indices], np.array(self.marks)[mark_indices]))
            np.add.at(costs, box_indices, _COST_OVER_MARK * covered_m2 / height_m**2)
        return costs

    def _draw_leader(self, leader: shapely.LineString, colour: str) -> None:
        self._axes.plot(*leader.xy, color="white", linewidth=1.3, zorder=4.9)  # or it would pass for a hatch line
        self._axes.plot(*leader.xy, color=colour, linewidth=0.4, zorder=5)
        self.marks.append(leader.buffer(0.4 * self._point_m, quad_segs=1))

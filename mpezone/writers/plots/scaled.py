"""A matplotlib drawing at a round scale, with zones, labels that avoid each other, a legend and a scale bar."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, MultipleLocator
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Position
from mpezone.writers.plots.fonts import FAMILY, lettered
from mpezone.writers.text.categories import CategoryStyle
from mpezone.writers.text.phrases import printable, shortened, unit_m

INK, GREY = "#1c2733", "#66717d"
MM_PER_PT = 25.4 / 72
TEXT_PT = 7.0

Bounds = tuple[float, float, float, float]

_SCALES = {"m": (10, 12.5, 15, 20, 25, 30, 40, 50, 60, 75), "ft": (12, 16, 19.2, 24, 36, 48, 60, 72, 96)}
_LEFT_MM, _RIGHT_MM, _TOP_MM, _AXIS_MM = 12.0, 1.0, 1.5, 9.5
_PADDING_MM = 5.0  # round the subject, for its labels
_BAR_MM, _LEGEND_ROW_MM = 9.0, 4.0
_LONGEST_LABEL = 36


def round_scale(least: float, units: str) -> int:
    """The first customary scale 1:N with N at or above ``least``.

    >>> round_scale(180, "m"), round_scale(41, "ft"), round_scale(0.5, "m")
    (200, 48, 10)
    """
    scales = (round(step * 10**power, 6) for power in range(12) for step in _SCALES[units])
    return next(int(scale) for scale in scales if scale >= least and scale == int(scale))


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def _number(value: float) -> str:
    return f"{round(value, 6) + 0.0:g}".replace("-", "−")


class ScaledPlot:
    """Axes in metres that are 1:``scale`` when the figure is printed at its own size. Call ``finish`` last."""

    def __init__(self, bounds_m: Bounds, units: str, names: tuple[str, str], size_mm: tuple[float, float]) -> None:
        west, south, east, north = bounds_m
        self.units, self.width_mm = units, size_mm[0]
        room_mm = (size_mm[0] - _LEFT_MM - _RIGHT_MM, size_mm[1])
        spans_m = (east - west, north - south)
        fits = [1000 * span / (room - 2 * _PADDING_MM) for span, room in zip(spans_m, room_mm, strict=True)]
        self.scale = round_scale(max(fits), units)
        self._frame_mm = (room_mm[0], min(room_mm[1], max(1000 * spans_m[1] / self.scale + 4 * _PADDING_MM, 45)))
        self.point_m = MM_PER_PT * self.scale / 1000  # what one printer's point stands for
        half_x, half_y = (side * self.scale / 2000 for side in self._frame_mm)
        x, y = (west + east) / 2, (south + north) / 2
        self.window = shapely.box(x - half_x, y - half_y, x + half_x, y + half_y)
        self.figure = Figure(dpi=200, facecolor="white")
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(x - half_x, x + half_x), ylim=(y - half_y, y + half_y))
        self._keys: dict[str, Artist] = {}
        self._taken: list[BaseGeometry] = []
        self._zones: list[BaseGeometry] = []
        self._labels: list[tuple[str, Position, str, bool]] = []
        self._style_axes(names)

    def zone(self, geometry: BaseGeometry, style: CategoryStyle) -> None:
        """An area in its category's colour and hatch. It hides the milder zone beneath it."""
        tint = 1 - 0.38 * (1 - np.array(to_rgba(style.colour))) if style.category == 2 else style.colour
        look = {"facecolor": tint, "edgecolor": style.line_colour, "linewidth": 0.7, "hatch_linewidth": 0.3}
        self.area(geometry, style.label, hatch=style.hatch * 2, zorder=2 + style.category / 10, **look)
        self._zones.append(geometry.simplify(self.point_m))

    def area(self, geometry: BaseGeometry, key: str | None = None, **look: Any) -> None:
        """Polygons with their holes. ``key`` is their line in the legend."""
        if self.window.intersects(geometry):
            rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(geometry)))
            path = Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
            self._key(key, self.axes.add_artist(PathPatch(path, joinstyle="round", **look)))

    def line(self, points_m: Any, key: str | None = None, **look: Any) -> None:
        """A line through points."""
        points = np.asarray(points_m, float).reshape(-1, 2)
        if self.window.intersects(shapely.MultiPoint(points).envelope):
            self._key(key, self.axes.plot(*points.T, **{"zorder": 4, "color": INK, **look})[0])

    def mark(self, position_m: Position, key: str | None, marker: str, size_pt: float, **look: Any) -> None:
        """A symbol that labels keep clear of."""
        plain = {"linestyle": "none", "markeredgecolor": INK, "markeredgewidth": 0.6, "zorder": 6}
        self.line(position_m, key, marker=marker, markersize=size_pt, **{**plain, **look})
        self.keep_clear(shapely.Point(position_m).buffer(size_pt / 2 * self.point_m, quad_segs=2))

    def arrow(self, start_m: Position, bearing_deg: float, length_pt: float, colour: str = INK) -> Position:
        """An arrow of a fixed size on paper. Returns its tip."""
        angle = math.radians(bearing_deg)
        ahead = np.array([math.sin(angle), math.cos(angle)]) * self.point_m
        tip, aside = start_m + length_pt * ahead, 1.6 * np.array([ahead[1], -ahead[0]])
        self.line([start_m, tip - 3 * ahead], color=colour, linewidth=0.9, zorder=5)
        head = shapely.Polygon([tip, tip - 4.5 * ahead + aside, tip - 4.5 * ahead - aside])
        self.area(head, facecolor=colour, linewidth=0, zorder=5)
        self.keep_clear(shapely.LineString([start_m, tip]).buffer(1.5 * self.point_m, quad_segs=1))
        return tip[0], tip[1]

    def keep_clear(self, geometry: BaseGeometry) -> None:
        self._taken.append(geometry)

    def roomiest(self, area: BaseGeometry) -> Position:
        """The point of an area that lies farthest from its edges and from the zones."""
        clear = area.difference(shapely.union_all(self._zones))
        x, y = shapely.maximum_inscribed_circle((clear if clear.area else area).buffer(self.point_m)).coords[0]
        return x, y

    def label(self, text: str, position_m: Position, *, colour: str = INK, bold: bool = False) -> None:
        """Text near a point. Labels are placed at the end, in this order, each where it covers least."""
        if self.window.intersects(shapely.Point(position_m)):
            self._labels.append((lettered(shortened(text, _LONGEST_LABEL)), position_m, colour, bold))

    def finish(self, *, north_arrow: bool, legend: bool = True) -> None:
        """Place the labels, and size the figure to hold the legend and the scale bar below the axes."""
        for label in self._labels:
            self._place(*label)
        rows = math.ceil(len(self._keys) / 2) if legend else 0
        strip_mm = max(rows * _LEGEND_ROW_MM + 1, _BAR_MM)
        height_mm = _TOP_MM + self._frame_mm[1] + _AXIS_MM + strip_mm
        self.figure.set_size_inches(self.width_mm / 25.4, height_mm / 25.4)
        box_mm = np.array([_LEFT_MM, _AXIS_MM + strip_mm, *self._frame_mm])
        self.axes.set_position(tuple(box_mm / [self.width_mm, height_mm, self.width_mm, height_mm]))
        if rows:
            self.figure.legend(
                self._keys.values(), self._keys, loc="upper left", ncols=2, frameon=False, borderpad=0,
                borderaxespad=0, columnspacing=1.4, prop={"family": FAMILY, "size": TEXT_PT}, handleheight=1.0,
                labelspacing=0.45, bbox_to_anchor=(_LEFT_MM / self.width_mm, strip_mm / height_mm),
            )  # fmt: skip
        self._scale_bar(strip_mm, north_arrow)

    def _key(self, key: str | None, artist: Artist) -> None:
        if key:
            self._keys.setdefault(key, artist)

    def _style_axes(self, names: tuple[str, str]) -> None:
        unit = unit_m(self.units)
        step = _round_step(11 * self.scale / 1000 / unit)
        for axis, name in zip((self.axes.xaxis, self.axes.yaxis), names, strict=True):
            axis.set_major_locator(MultipleLocator(step * unit))
            axis.set_major_formatter(FuncFormatter(lambda metres, _: _number(metres / unit)))
            axis.set_label_text(f"{name} ({self.units})", size=TEXT_PT, color=GREY, family=FAMILY)
            axis.labelpad = 2
        self.axes.tick_params(labelsize=TEXT_PT - 0.5, colors=GREY, length=2, width=0.4, pad=2, labelfontfamily=FAMILY)
        self.axes.grid(color="#e3e7eb", linewidth=0.3)
        self.axes.set_axisbelow(True)
        for spine in self.axes.spines.values():
            spine.set(color=GREY, linewidth=0.5)

    def _place(self, text: str, position_m: Position, colour: str, bold: bool) -> None:
        font = FontProperties(family=FAMILY, size=TEXT_PT - 0.5, weight="bold" if bold else "normal")
        width_pt = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        half = np.array([width_pt / 2 + 1.2, TEXT_PT / 2 + 0.8]) * self.point_m
        centres, gaps_pt = map(np.array, zip(*self._candidates(position_m, half), strict=True))
        boxes = shapely.box(*(centres - half).T, *(centres + half).T)
        cost = gaps_pt / 150 + 20 * (1 - shapely.area(shapely.intersection(boxes, self.window)) / boxes[0].area)
        for zone in self._zones:  # the zones are nested, so the worst are the dearest to hide
            cost += 0.2 * shapely.area(shapely.intersection(boxes, zone)) / boxes[0].area
        if self._taken:
            own, other = shapely.STRtree(self._taken).query(boxes)
            covered = shapely.area(shapely.intersection(boxes[own], np.array(self._taken)[other]))
            np.add.at(cost, own, covered / (4 * half[1] ** 2) * 3)
        best = int(np.argmin(cost))
        if gaps_pt[best] > 6:
            leader = shapely.shortest_line(shapely.Point(position_m), boxes[best])
            self.line(leader.coords, color="white", linewidth=1.3, zorder=4.9)  # or it would pass for a hatch line
            self.line(leader.coords, color=colour, linewidth=0.4, zorder=5)
            self.keep_clear(leader.buffer(0.4 * self.point_m, quad_segs=1))
        backing = {"boxstyle": "square,pad=0.1", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
        x, y = centres[best]
        self.axes.text(
            x, y, text, font=font, color=colour, ha="center", va="center", bbox=backing, zorder=8,
            parse_math=False,
        )  # fmt: skip
        self.keep_clear(boxes[best])

    def _candidates(self, position_m: Position, half_m: np.ndarray) -> Iterator[tuple[np.ndarray, float]]:
        for gap_pt in (4.5, 11, 19, 29, 42):
            for angle in np.radians([0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248]):
                way = np.array([math.cos(angle), math.sin(angle)])
                yield position_m + way * gap_pt * self.point_m + half_m * np.clip(2 * way, -1, 1), gap_pt

    def _scale_bar(self, strip_mm: float, north_arrow: bool) -> None:
        width_mm, height_mm = self.figure.get_size_inches() * 25.4
        strip = self.figure.add_axes((0, 0, 1, strip_mm / height_mm), xlim=(0, width_mm), ylim=(-strip_mm, 0))
        strip.set_axis_off()
        words: dict[str, Any] = {"size": TEXT_PT - 0.5, "color": INK, "ha": "center", "family": FAMILY}
        mm_per_unit = 1000 * unit_m(self.units) / self.scale
        length = _round_step(14 / mm_per_unit)
        bar_mm = length * mm_per_unit
        start = width_mm - (14 if north_arrow else 6) - bar_mm
        for part in range(4):
            fill = "white" if part % 2 else INK
            strip.add_patch(Rectangle((start + part * bar_mm / 4, -3.5), bar_mm / 4, 1.2, fc=fill, ec=INK, lw=0.5))
        strip.text(start, -6.6, "0", **words)
        strip.text(start + bar_mm, -6.6, f"{_number(length)} {self.units}", **words)
        if north_arrow:
            x = width_mm - 4
            for side, fill in ((-1.8, INK), (1.8, "white")):
                strip.fill([x, x + side, x], [-1.0, -8.2, -6.4], facecolor=fill, edgecolor=INK, linewidth=0.5)
            strip.text(x, -0.4, "N", **words, weight="bold")


def picture_bytes(figure: Figure, extension: str, title: str, remarks: Sequence[str]) -> bytes:
    """A figure as .png or .svg, with a title above it and the remarks below."""
    words: dict[str, Any] = {"family": FAMILY, "parse_math": False, "color": INK}
    lines = [line for remark in remarks for line in textwrap.wrap(lettered(remark), 130, subsequent_indent="   ")]
    left = _LEFT_MM / 25.4 / figure.get_figwidth()
    figure.text(left, 1.01, textwrap.fill(lettered(title), 85), size=9, weight="bold", va="bottom", **words)
    figure.text(left, -0.02, "\n".join(lines), size=6, va="top", linespacing=1.4, **words)
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "mpezone"}):  # no random ids: the same input gives the same bytes
        # Letters are drawn as shapes, so the words go in the metadata too, where they can be searched.
        metadata = {"Title": printable(title), "Description": "\n".join(map(printable, remarks)), "Date": None}
        figure.savefig(buffer, format=extension[1:], bbox_inches="tight", metadata=metadata)
    return buffer.getvalue()

"""A matplotlib drawing at a round scale, with zones, labels that avoid each other, a legend and a scale bar."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MultipleLocator
from shapely.geometry.base import BaseGeometry

from mpezone.site.model import Position, Site
from mpezone.writers.geometry import polygons_in
from mpezone.writers.plots.fonts import FAMILY, Typeface
from mpezone.writers.plots.labels import Label, LabelPlacer
from mpezone.writers.plots.lettering import write_line
from mpezone.writers.text.categories import CategoryStyle
from mpezone.writers.text.phrases import printable, unit_m

INK, GREY = "#1c2733", "#66717d"
MM_PER_INCH = 25.4

Bounds = tuple[float, float, float, float]  # left, bottom, right, top [m]
Size = tuple[float, float]  # a figure's width, and the most height of its frame [mm]

_TEXT_PT = 7.0
_SMALL_WORDS: dict[str, Any] = {"size": 6.5, "color": INK, "ha": "center", "family": FAMILY}
_SCALES = {"m": (10, 12.5, 15, 20, 25, 30, 40, 50, 60, 75), "ft": (12, 16, 19.2, 24, 36, 48, 60, 72, 96)}
_LEFT_MM, _RIGHT_MM, _TOP_MM, _AXIS_MM = 12.0, 1.0, 1.5, 9.5  # round the frame
_PADDING_MM = 5.0  # round the subject, for its labels
_LEAST_FRAME_MM = 45.0
_LEAST_TICK_GAP_MM, _LEAST_SCALE_BAR_MM = 11.0, 14.0
_SCALE_BAR_ROOM_MM, _LEGEND_ROW_MM, _GRADES_ROOM_MM, _GRADES_LINE_MM = 9.0, 3.9, 8.0, 2.8
_WIDEST_GRADE_MM = 24.0


class Grade(NamedTuple):
    """One box in the key to a graded drawing, with the lines of text under it."""

    colour: tuple[float, float, float, float]
    lines: tuple[str, ...]


def round_scale(least: float, units: str) -> int:
    """Return N of the first customary scale 1:N with N at or above ``least``.

    >>> round_scale(180, "m"), round_scale(41, "ft"), round_scale(0.5, "m")
    (200, 48, 10)
    """
    scales = (round(step * 10**power, 6) for power in range(12) for step in _SCALES[units])
    return next(int(scale) for scale in scales if scale >= least and scale == int(scale))


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10 and so on, at any power of ten, that is at or above ``least``.

    >>> round_step(3.2), round_step(0.11)
    (5.0, 0.2)
    """
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def plain_number(value: float) -> str:
    """Return a round number as an axis shows it."""
    return f"{round(value, 6) + 0.0:g}".replace("-", "−")


class ScaledPlot:
    """Axes in metres that are 1:``scale`` when ``figure`` is printed at its own size. Call ``finish`` last.

    Parameters
    ----------
    site
        It gives the unit of the axes and the font of the labels.
    bounds_m
        What must be in view. ``window`` is all that is.
    axis_names
        Of the horizontal and the vertical axis. None leaves out the axes and the scale bar, as for a picture.
    size_mm
        The figure's width, and the most that its frame may be high.
    """

    def __init__(self, site: Site, bounds_m: Bounds, axis_names: tuple[str, str] | None, size_mm: Size) -> None:
        left, bottom, right, top = bounds_m
        self.units, self._width_mm, self._has_axes = site.units, size_mm[0], axis_names is not None
        self._left_mm = _LEFT_MM if self._has_axes else _RIGHT_MM
        room_mm = np.array([self._width_mm - self._left_mm - _RIGHT_MM, size_mm[1]])
        spans_mm = 1000 * np.array([right - left, top - bottom])
        self.scale = round_scale(max(spans_mm / (room_mm - 2 * _PADDING_MM)), self.units)
        wanted_mm = max(spans_mm[1] / self.scale + 4 * _PADDING_MM, _LEAST_FRAME_MM)
        self._frame_mm = (room_mm[0], min(room_mm[1], wanted_mm))
        self.point_m = MM_PER_INCH / 72 * self.scale / 1000  # what one printer's point stands for
        half_x, half_y = (side_mm * self.scale / 2000 for side_mm in self._frame_mm)
        x, y = (left + right) / 2, (bottom + top) / 2
        self.window = shapely.box(x - half_x, y - half_y, x + half_x, y + half_y)
        self.figure = Figure(dpi=200, facecolor="white")
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(x - half_x, x + half_x), ylim=(y - half_y, y + half_y))
        self._placer = LabelPlacer(self.axes, self.window, self.point_m, Typeface(site.report.font))
        self._keys: dict[str, Artist] = {}
        self._grades: tuple[str, Sequence[Grade]] | None = None
        self._style_axes(axis_names)

    def zone(self, geometry: BaseGeometry, style: CategoryStyle, *, opacity: float = 1.0) -> None:
        """Draw an area in its category's colour and hatch, over any milder zone."""
        look = {"edgecolor": style.line_colour, "linewidth": 0.7, "hatch_linewidth": 0.3, "hatch": style.hatch * 2}
        fill = to_rgba(zone_fill(style), opacity)
        self.area(geometry, style.label, facecolor=fill, zorder=2 + style.category / 10, **look)
        self._placer.zones.append(geometry.simplify(self.point_m))

    def area(self, geometry: BaseGeometry, key: str | None = None, **look: Any) -> None:
        """Draw polygons with their holes. ``key`` is their line in the legend, and ``look`` goes to matplotlib."""
        if polygons := [each for each in polygons_in(geometry) if self.window.intersects(each)]:
            rings = shapely.get_rings(shapely.orient_polygons(polygons))
            path = Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
            self.add_key(key, self.axes.add_artist(PathPatch(path, joinstyle="round", **look)))

    def line(self, points_m: Any, key: str | None = None, **look: Any) -> None:
        """Draw a line through (N, 2) points."""
        points = np.asarray(points_m, float).reshape(-1, 2)
        if self.window.intersects(shapely.MultiPoint(points).envelope):
            self.add_key(key, self.axes.plot(*points.T, **{"zorder": 4, "color": INK, **look})[0])

    def mark(self, position_m: Position, key: str | None, marker: str, size_pt: float, **look: Any) -> None:
        """Draw a symbol that labels keep clear of."""
        plain = {"linestyle": "none", "markeredgecolor": INK, "markeredgewidth": 0.6, "zorder": 6}
        self.line(position_m, key, marker=marker, markersize=size_pt, **{**plain, **look})
        self.keep_clear(shapely.Point(position_m).buffer(size_pt / 2 * self.point_m, quad_segs=2))

    def arrow(self, start_m: Position, bearing_deg: float, length_pt: float) -> Position:
        """Draw an arrow of a fixed size on paper, and return its tip."""
        angle = math.radians(bearing_deg)
        ahead = np.array([math.sin(angle), math.cos(angle)]) * self.point_m
        tip, aside = start_m + length_pt * ahead, 1.6 * np.array([ahead[1], -ahead[0]])
        self.line([start_m, tip - 3 * ahead], linewidth=0.9, zorder=5)
        head = shapely.Polygon([tip, tip - 4.5 * ahead + aside, tip - 4.5 * ahead - aside])
        self.area(head, facecolor=INK, linewidth=0, zorder=5)
        self.keep_clear(shapely.LineString([start_m, tip]).buffer(1.5 * self.point_m, quad_segs=1))
        return tip[0], tip[1]

    def keep_clear(self, geometry: BaseGeometry) -> None:
        """Keep labels off an area."""
        self._placer.marks.append(geometry)

    def roomiest(self, area: BaseGeometry) -> Position:
        """Return the point of an area that lies farthest from its edges and from the zones."""
        clear = area.difference(shapely.union_all(self._placer.zones))
        x, y = shapely.maximum_inscribed_circle((clear if clear.area else area).buffer(self.point_m)).coords[0]
        return x, y

    def label(self, text: str, position_m: Position, *, colour: str = INK, bold: bool = False) -> None:
        """Ask for text near a point. Labels are placed at the end, and the first get the best positions."""
        self._placer.labels.append(Label(text, position_m, colour, bold))

    def add_key(self, key: str | None, artist: Artist) -> None:
        """Give the legend a line, unless it has that one."""
        if key:
            self._keys.setdefault(key, artist)

    def set_grades(self, title: str, grades: Sequence[Grade]) -> None:
        """Give the drawing a key of colours in a row, above its legend."""
        self._grades = title, grades

    def finish(self, *, north_arrow: bool, legend: bool = True) -> None:
        """Place the labels, and size the figure to hold the keys and the scale bar below the frame."""
        self._placer.place_all()
        columns = 2 if self._has_axes else 3
        rows = math.ceil(len(self._keys) / columns) if legend else 0
        legend_mm = max(rows * _LEGEND_ROW_MM + 1, _SCALE_BAR_ROOM_MM if self._has_axes else 0)
        grades_mm = _GRADES_ROOM_MM + _GRADES_LINE_MM * len(self._grades[1][0].lines) if self._grades else 0.0
        below_mm = legend_mm + grades_mm + (_AXIS_MM if self._has_axes else 2.0)
        size_mm = np.array([self._width_mm, _TOP_MM + self._frame_mm[1] + below_mm])
        self.figure.set_size_inches(*(size_mm / MM_PER_INCH))
        self.axes.set_position(tuple(np.array([self._left_mm, below_mm, *self._frame_mm]) / np.tile(size_mm, 2)))
        if rows:
            self.figure.legend(
                self._keys.values(), self._keys, loc="upper left", ncols=columns, frameon=False, borderpad=0,
                borderaxespad=0, columnspacing=1.4, prop={"family": FAMILY, "size": _TEXT_PT}, handleheight=1.0,
                labelspacing=0.45, bbox_to_anchor=(self._left_mm / size_mm[0], legend_mm / size_mm[1]),
            )  # fmt: skip
        paper = _paper_axes(self.figure)
        if self._grades:
            self._draw_grades(paper, legend_mm + grades_mm, *self._grades)
        if self._has_axes:
            self._draw_scale_bar(paper, self._width_mm - (14 if north_arrow else 6), legend_mm)
        if north_arrow:
            _draw_north_arrow(paper, self._width_mm - 4, legend_mm)

    def _style_axes(self, names: tuple[str, str] | None) -> None:
        for spine in self.axes.spines.values():
            spine.set(color=GREY, linewidth=0.5)
        if names is None:
            self.axes.set(xticks=[], yticks=[])
            return
        unit = unit_m(self.units)
        step = round_step(_LEAST_TICK_GAP_MM * self.scale / 1000 / unit)
        for axis, name in zip((self.axes.xaxis, self.axes.yaxis), names, strict=True):
            axis.set_major_locator(MultipleLocator(step * unit))
            axis.set_major_formatter(FuncFormatter(lambda metres, _: plain_number(metres / unit)))
            axis.set_label_text(f"{name} ({self.units})", size=_TEXT_PT, color=GREY, family=FAMILY)
            axis.labelpad = 2
        self.axes.tick_params(labelsize=6.5, colors=GREY, length=2, width=0.4, pad=2, labelfontfamily=FAMILY)
        self.axes.grid(color="#e3e7eb", linewidth=0.3)
        self.axes.set_axisbelow(True)

    def _draw_grades(self, paper: Axes, top_mm: float, title: str, grades: Sequence[Grade]) -> None:
        look: dict[str, Any] = _SMALL_WORDS | {"ha": "left", "size": _TEXT_PT}
        paper.text(self._left_mm, top_mm - 2.2, title, **look)
        box_mm = min(self._frame_mm[0] / len(grades), _WIDEST_GRADE_MM)
        for index, grade in enumerate(grades):
            x = self._left_mm + index * box_mm
            paper.add_patch(Rectangle((x, top_mm - 6), box_mm, 2.6, fc=grade.colour, ec=GREY, lw=0.4))
            for row, line in enumerate(grade.lines, 1):
                paper.text(x + box_mm / 2, top_mm - 6 - row * _GRADES_LINE_MM, line, **_SMALL_WORDS)

    def _draw_scale_bar(self, paper: Axes, right_mm: float, top_mm: float) -> None:
        mm_per_unit = 1000 * unit_m(self.units) / self.scale
        length = round_step(_LEAST_SCALE_BAR_MM / mm_per_unit)
        quarter_mm = length * mm_per_unit / 4
        left_mm = right_mm - 4 * quarter_mm
        for index, fill in enumerate((INK, "white", INK, "white")):
            paper.add_patch(
                Rectangle((left_mm + index * quarter_mm, top_mm - 3.5), quarter_mm, 1.2, fc=fill, ec=INK, lw=0.5)
            )
        paper.text(left_mm, top_mm - 6.6, "0", **_SMALL_WORDS)
        paper.text(right_mm, top_mm - 6.6, f"{plain_number(length)} {self.units}", **_SMALL_WORDS)


def zone_fill(style: CategoryStyle) -> str | tuple[float, float, float]:
    """Return the colour inside a zone. The blue of the signs is too dark for its hatch to show, so it is tinted."""
    if style.category != 2:
        return style.colour
    red, green, blue = (1 - 0.38 * (1 - part) for part in to_rgba(style.colour)[:3])
    return red, green, blue


def picture_bytes(figure: Figure, extension: str, title: str, remarks: Sequence[str]) -> bytes:
    """Return a figure as a .png or .svg file, with a title above it and the remarks below."""
    paper, typeface = _paper_axes(figure), Typeface()
    width_mm, height_mm = figure.get_size_inches() * MM_PER_INCH
    room_pt = (width_mm - _LEFT_MM) * 72 / MM_PER_INCH
    for row, line in enumerate(reversed(typeface.wrap(title, room_pt / 9, bold=True))):
        write_line(paper, typeface, line, (_LEFT_MM, height_mm + 2 + 4 * row), size_pt=9, colour=INK, bold=True)
    for row, line in enumerate(line for remark in remarks for line in typeface.wrap(remark, room_pt / 6)):
        write_line(paper, typeface, line, (_LEFT_MM, -4 - 3 * row), size_pt=6, colour=INK)
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "mpezone"}):  # no random ids: the same input gives the same bytes
        # Letters are drawn as shapes, so the words go in the metadata too, where they can be searched.
        metadata = {"Title": printable(title), "Description": "\n".join(map(printable, remarks)), "Date": None}
        figure.savefig(buffer, format=extension[1:], bbox_inches="tight", metadata=metadata)
    return buffer.getvalue()


def _paper_axes(figure: Figure) -> Axes:
    """Return unseen axes over a whole figure, in millimetres from its lower left corner."""
    width_mm, height_mm = figure.get_size_inches() * MM_PER_INCH
    paper = figure.add_axes((0, 0, 1, 1), xlim=(0, width_mm), ylim=(0, height_mm))
    paper.set_axis_off()
    return paper


def _draw_north_arrow(paper: Axes, x_mm: float, top_mm: float) -> None:
    for side_mm, fill in ((-1.8, INK), (1.8, "white")):
        corners_mm = [x_mm, x_mm + side_mm, x_mm], top_mm - np.array([1.0, 8.2, 6.4])
        paper.fill(*corners_mm, facecolor=fill, edgecolor=INK, linewidth=0.5)
    paper.text(x_mm, top_mm - 0.4, "N", **_SMALL_WORDS, weight="bold")

"""A pattern's two cuts as polar plots."""

import io
import textwrap
from collections.abc import Sequence
from typing import cast

import matplotlib
import numpy as np
from matplotlib.figure import Figure, FigureBase
from matplotlib.projections.polar import PolarAxes

from mpezone.antennas.pattern import Cut, Pattern
from mpezone.writers.plots.fonts import lettered
from mpezone.writers.text.pattern import pattern_notes

_RANGE_DB = 40
_WIDTH_IN, _HEIGHT_IN, _LINE_IN = 8.0, 4.4, 0.16
_COLOUR, _OTHER_COLOUR = "#1f5f9e", "#c2570c"
_HORIZONTAL_LABELS = ("0° front", "45°", "90°\nright", "135°", "180° back", "225°", "270°\nleft", "315°")
_VERTICAL_LABELS = ("0°\nfront", "45°", "90° down", "135°", "180°\nback", "225°", "270° up", "315°")


def pattern_figure(pattern: Pattern) -> Figure:
    """Both cuts, each in dB below its own peak, as the field models use them."""
    figure = Figure(figsize=(_WIDTH_IN, _HEIGHT_IN), layout="constrained")
    _draw_pattern(figure, pattern)
    return figure


def patterns_picture(patterns: Sequence[Pattern], extension: str) -> bytes:
    """The patterns one above another, each over its warnings and assumptions, as .png, .svg or .pdf."""
    remarks = [_remarks(pattern) for pattern in patterns]
    heights = [height for lines in remarks for height in (_HEIGHT_IN, _LINE_IN * (len(lines) + 1))]
    figure = Figure(figsize=(_WIDTH_IN, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    for row, (pattern, lines) in enumerate(zip(patterns, remarks, strict=True)):
        _draw_pattern(figure.add_subfigure(grid[2 * row]), pattern)
        below = figure.add_subfigure(grid[2 * row + 1])
        below.text(0.03, 1, "\n".join(lines), size=8, va="top", linespacing=1.4, parse_math=False)
    undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}.get(extension)
    with matplotlib.rc_context({"svg.hashsalt": "mpezone"}):
        figure.savefig(picture := io.BytesIO(), format=extension[1:], dpi=130, metadata=undated)
    return picture.getvalue()


def _remarks(pattern: Pattern) -> list[str]:
    notes = [lettered(str(note)) for note in pattern_notes([pattern])]
    if pattern.other_readings:
        notes.append("Dashed: the other readings of the file. A site takes the worst case of all.")
    return [line for note in notes for line in textwrap.wrap(note, 125, subsequent_indent="    ")]


def _draw_pattern(figure: FigureBase, pattern: Pattern) -> None:
    above, beside = (cast(PolarAxes, figure.add_subplot(1, 2, i, projection="polar")) for i in (1, 2))
    above.set_theta_zero_location("N")
    horizontal = f"Horizontal cut, from above\nbeamwidth {pattern.horizontal.beamwidth_deg:.1f}°"
    vertical = (
        f"Vertical cut, from the side\nbeamwidth {pattern.vertical.beamwidth_deg:.1f}°, "
        f"downtilt {pattern.downtilt_deg:z.1f}°"
    )
    _draw_cuts(above, [reading.horizontal for reading in pattern.readings], horizontal, _HORIZONTAL_LABELS)
    _draw_cuts(beside, [reading.vertical for reading in pattern.readings], vertical, _VERTICAL_LABELS)
    facts = [pattern.name[:60], "no gain stated" if pattern.gain_dbi is None else f"{pattern.gain_dbi:.2f} dBi"]
    if pattern.frequency_mhz is not None:
        facts.append(f"{pattern.frequency_mhz:g} MHz")
    figure.suptitle(lettered(", ".join(dict.fromkeys(facts))), fontsize=11, parse_math=False)


def _draw_cuts(axes: PolarAxes, cuts: list[Cut], title: str, labels: tuple[str, ...]) -> None:
    """The first cut is drawn solid, and those that differ from it dashed."""
    axes.set_theta_direction(-1)
    for count, cut in enumerate(dict.fromkeys(cuts)):
        angles = np.union1d(np.arange(361.0), cut.angles_deg)
        curve = np.radians(angles), np.maximum(-cut.below_peak_db(angles), -_RANGE_DB)
        if count:
            axes.plot(*curve, "--", color=_OTHER_COLOUR, linewidth=0.9, clip_on=False)
        else:
            axes.fill_between(*curve, -_RANGE_DB, color=_COLOUR, alpha=0.15, linewidth=0)
            axes.plot(*curve, color=_COLOUR, linewidth=1.4, clip_on=False, zorder=3)
    axes.set_ylim(-_RANGE_DB, 0)
    axes.set_yticks([-30, -20, -10, -3], ["−30", "−20", "−10", "−3 dB"], fontsize=7, color="0.35")
    axes.set_rlabel_position(203)
    axes.set_xticks(np.radians(np.arange(0, 360, 45)), labels, fontsize=8)
    axes.grid(color="0.85")
    axes.spines["polar"].set_color("0.6")
    axes.set_title(title, fontsize=9)

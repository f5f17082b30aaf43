"""A survey spot's power density against height."""

import math
import textwrap
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mpezone.assess.survey.averages import SpotResult
from mpezone.errors import InputError, Note
from mpezone.standards.limit import TIERS
from mpezone.units import format_number
from mpezone.writers.text.categories import LIMIT_NAMES, TIER_STYLES

MAX_PANELS = 60

_WIDTH_IN, _HEIGHT_IN = 5.6, 5.4
_MEASURED = "#1f2933"
_PREDICTED = "#b0006d"


def survey_figure(result: SpotResult) -> Figure:
    """The readings, their averages, and each tier's strictest whole-body limit."""
    figure = Figure(figsize=(_WIDTH_IN, _HEIGHT_IN), layout="constrained")
    _draw(figure.add_subplot(), result, None)
    return figure


def spots_figure(
    results: Sequence[SpotResult], notes: Sequence[Note], predicted_w_m2: Mapping[str, Sequence[float]]
) -> Figure:
    """A panel for each spot, with the notes below them. Predictions go by the spot's name, at its heights."""
    if len(results) > MAX_PANELS:
        raise InputError(f"a plot holds at most {MAX_PANELS} spots, not {len(results)}: split the survey")
    columns = min(math.ceil(math.sqrt(len(results))), 4)
    rows = math.ceil(len(results) / columns)
    lines = [line for note in notes for line in textwrap.wrap(str(note), 85 * columns)]
    figure = Figure(figsize=(_WIDTH_IN * columns, _HEIGHT_IN * rows + 0.14 * len(lines)), layout="constrained")
    for number, result in enumerate(results, 1):
        _draw(figure.add_subplot(rows, columns, number), result, predicted_w_m2.get(result.spot.name))
    figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=8, parse_math=False)
    return figure


def _draw(axes: Axes, result: SpotResult, predicted_w_m2: Sequence[float] | None) -> None:
    spot, averages = result.spot, result.averages
    axes.plot(spot.densities_w_m2, spot.heights_m, "o-", color=_MEASURED, markersize=4, label="Measured", clip_on=False)
    if predicted_w_m2 is not None:
        axes.plot(predicted_w_m2, spot.heights_m, "-.", color=_PREDICTED, label="Predicted")
    for part, level, low_m, high_m, colour, style in (
        ("Whole body", averages.whole_body_w_m2, 0.1, 2.0, "#00794d", "-"),
        ("Upper body", averages.upper_body_w_m2, 1.0, 2.0, "0.4", "--"),
        ("Lower body", averages.lower_body_w_m2, 0.1, 0.9, "0.4", ":"),
    ):
        label = f"{part}: {format_number(level, rounding='up')} W/m²"
        axes.plot([level, level], [low_m, high_m], style, color=colour, label=label)
    highest = max([averages.peak_w_m2, *(predicted_w_m2 or ())]) or 1.0
    right = highest
    for tier in TIERS:
        limits = [each for each in result.limits if each.tier == tier and each.part == "whole-body"]
        if strictest := min(limits, key=lambda each: each.limit.density_w_m2, default=None):
            level = strictest.limit.density_w_m2
            label = (
                f"{LIMIT_NAMES[tier].capitalize()}, {strictest.standard}\n{format_number(level, rounding='down')} W/m²"
            )
            if level <= 4 * highest:  # a limit far to the right would flatten the readings
                axes.axvline(level, color=TIER_STYLES[tier].line_colour, linewidth=2.5, label=label)
                right = max(right, level)
            else:
                axes.plot([], [], " ", label=f"{label} (off the scale)")
    axes.set_xlim(0, right * 1.06)
    axes.set_ylim(0, max(2.1, max(spot.heights_m) + 0.1))
    axes.set_xlabel("Power density (W/m²)")
    axes.set_ylabel("Height above the floor (m)")
    axes.set_title(spot.name[:50], loc="left", fontsize=11, parse_math=False)
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.45, -0.15), ncols=2, frameon=False, fontsize=9)

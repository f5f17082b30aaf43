"""A plan of the height up to which each spot is within the public limit, for planners and crane operators."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps

from mpezone.writers.plots.layers import draw_antennas, draw_structures, plan_of, with_neighbours
from mpezone.writers.plots.scaled import Grade, ScaledPlot, Size, plain_number
from mpezone.writers.text.phrases import unit_m

if TYPE_CHECKING:
    from mpezone.assess.result import Result


def clear_height_plot(result: Result, *, size_mm: Size = (174, 135)) -> ScaledPlot:
    """Draw the areas of ``result.clear_heights``. The darker an area, the lower the height up to which it is clear."""
    site = result.site
    areas = [each for each in result.clear_heights if each.tier == "uncontrolled"]
    plot = plan_of(site, with_neighbours(site, [each.geometry for each in areas]), size_mm)
    grades = []
    for area, darkness in zip(areas, np.linspace(0.85, 0.15, len(areas)), strict=True):
        colour = colormaps["BuPu"](darkness)
        plot.area(area.geometry, facecolor=colour, edgecolor="#4d2a66", linewidth=0.25, zorder=2)
        grades.append(Grade(colour, (f"{plain_number(area.height_m / unit_m(site.units))} {site.units}",)))
    plot.set_grades("Within the public limit up to this height", [*grades, Grade((1, 1, 1, 1), ("any height",))])
    draw_antennas(plot, site)
    draw_structures(plot, site, None)
    plot.finish(north_arrow=True)
    return plot

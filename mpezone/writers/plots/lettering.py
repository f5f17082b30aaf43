"""One line of a user's text on a drawing, in any script."""

from typing import Literal, cast

from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D, ScaledTranslation

from mpezone.writers.plots.fonts import FAMILY, Typeface


def write_line(
    axes: Axes,
    typeface: Typeface,
    line: str,
    position: tuple[float, float],
    *,
    size_pt: float,
    colour: str = "black",
    bold: bool = False,
    align: Literal["left", "center"] = "left",
    zorder: float = 8,
) -> None:
    """Write plain text with its baseline at a position in the axes' data. Nothing in it is read as markup."""
    runs = typeface.runs(line, bold=bold)
    if all(run.outline is None for run in runs):
        axes.text(
            *position, "".join(run.text for run in runs), family=FAMILY, size=size_pt, color=colour, ha=align,
            va="baseline", weight="bold" if bold else "normal", zorder=zorder, parse_math=False,
        )  # fmt: skip
        return
    start_em = -sum(run.width_em for run in runs) / 2 if align == "center" else 0.0
    inches = Affine2D().translate(start_em, 0).scale(size_pt / 72)
    transform = inches + axes.figure.dpi_scale_trans + ScaledTranslation(*position, cast(Affine2D, axes.transData))
    outline = typeface.outline(line, bold=bold)
    axes.add_artist(PathPatch(outline, transform=transform, color=colour, linewidth=0, zorder=zorder, clip_on=False))

"""A matplotlib figure in a PDF, as lines and text rather than pixels, at exactly its own size."""

import math
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas
from reportlab.platypus import Flowable

from mpezone.writers.plots.fonts import BOLD, REGULAR

_HATCH_TILE_PT = 72  # matplotlib's hatches repeat every inch
_LINE_EM, _DESCENT_EM = 0.97, 0.21  # DejaVu Sans: from the foot of a p to the top of an l, and below the baseline
_CAPS = {"butt": 0, "round": 1, "projecting": 2}
_JOINS = {"miter": 0, "round": 1, "bevel": 2}


class PdfFigure(Flowable):
    """A figure as a block of a document. It is never resized, so its scale holds on paper."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        figure.set_dpi(72)
        self._figure = figure
        self.width, self.height = map(float, figure.get_size_inches() * 72)

    def draw(self) -> None:
        self._figure.draw(_Renderer(self.canv, self.width, self.height))


class _Renderer(RendererBase):
    """Passes matplotlib's paths, pictures and plain text to a reportlab canvas."""

    def __init__(self, canvas: Canvas, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self._size = canvas, (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        name, size = _font(prop)
        return stringWidth(s, name, size), _LINE_EM * size, _DESCENT_EM * size

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        canvas = self._canvas
        canvas.saveState()
        canvas.setFillColorRGB(*gc.get_rgb())
        canvas.setFont(*_font(prop))
        canvas.translate(x, y)
        canvas.rotate(angle)
        canvas.drawString(0, 0, s)
        canvas.restoreState()

    def draw_path(self, gc: Any, path: Path, transform: Any, rgbFace: Any = None) -> None:
        if not len(path):
            return
        canvas, outline = self._canvas, canvas_path(self._canvas, path, transform)
        canvas.saveState()
        self._clip(gc)
        if rgbFace is not None:
            alpha = gc.get_alpha() if gc.get_forced_alpha() or len(rgbFace) == 3 else rgbFace[3]
            canvas.setFillColorRGB(*rgbFace[:3], alpha)
            canvas.drawPath(outline, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
        if gc.get_hatch():
            self._hatch(gc, outline, transform.transform(path.vertices))
        if gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0:
            offset, dashes = gc.get_dashes()
            canvas.setStrokeColorRGB(*gc.get_rgb())
            canvas.setLineWidth(gc.get_linewidth())
            canvas.setLineCap(_CAPS[gc.get_capstyle()])
            canvas.setLineJoin(_JOINS[gc.get_joinstyle()])
            canvas.setDash([] if dashes is None else list(dashes), offset)
            canvas.drawPath(outline, stroke=1, fill=0)
        canvas.restoreState()

    def option_scale_image(self) -> bool:
        return True  # pictures keep their own pixels, and come with the transform that places them

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        canvas = self._canvas
        canvas.saveState()
        self._clip(gc)
        canvas.translate(x, y)
        canvas.transform(*transform.frozen().to_values())
        picture = Image.fromarray(np.ascontiguousarray(im[::-1]))  # matplotlib's first row is the lowest
        canvas.drawImage(ImageReader(picture), 0, 0, 1, 1, mask="auto")
        canvas.restoreState()

    def _clip(self, gc: Any) -> None:
        if box := gc.get_clip_rectangle():
            placed = Affine2D().scale(*box.size).translate(*box.min)
            self._canvas.clipPath(canvas_path(self._canvas, Path.unit_rectangle(), placed), stroke=0)

    def _hatch(self, gc: Any, outline: Any, corners: np.ndarray) -> None:
        """Fill an outline with tiles of its hatch, as far as its corners reach on the figure."""
        canvas = self._canvas
        canvas.saveState()
        canvas.clipPath(outline, stroke=0, fillMode=FILL_NON_ZERO)
        canvas.setStrokeColorRGB(*gc.get_hatch_color())
        canvas.setLineWidth(gc.get_hatch_linewidth())
        tile = canvas_path(canvas, gc.get_hatch_path(), Affine2D().scale(_HATCH_TILE_PT))
        frame = canvas_path(canvas, Path.unit_rectangle(), Affine2D().scale(_HATCH_TILE_PT))
        west, south, east, north = np.clip([corners.min(axis=0), corners.max(axis=0)], 0, self._size).ravel()
        for x in range(int(west), math.ceil(east), _HATCH_TILE_PT):
            for y in range(int(south), math.ceil(north), _HATCH_TILE_PT):
                canvas.saveState()
                canvas.translate(x, y)
                canvas.clipPath(frame, stroke=0)
                canvas.drawPath(tile, stroke=1, fill=0)
                canvas.restoreState()
        canvas.restoreState()


def canvas_path(canvas: Canvas, path: Path, transform: Any) -> Any:
    """Return a matplotlib path as reportlab's. A PDF has only cubic curves, so quadratic ones are raised to that."""
    drawn = canvas.beginPath()
    steps = {Path.MOVETO: drawn.moveTo, Path.LINETO: drawn.lineTo, Path.CURVE4: drawn.curveTo}
    last = np.zeros(2)
    for points, code in path.iter_segments(transform, simplify=False):
        if code == Path.CLOSEPOLY:
            drawn.close()
        elif code == Path.CURVE3:
            control, end = points[:2], points[2:]
            drawn.curveTo(*np.concatenate([(last + 2 * control) / 3, (end + 2 * control) / 3, end]).round(2).tolist())
        else:
            steps[code](*points.round(2).tolist())
        last = points[-2:]
    return drawn


def _font(properties: Any) -> tuple[str, float]:
    return BOLD if properties.get_weight() == "bold" else REGULAR, properties.get_size_in_points()

"""A matplotlib figure in a PDF, as lines and text rather than pixels, at exactly its own size."""

import math
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas
from reportlab.platypus import Flowable

from mpezone.writers.plots.fonts import BOLD, REGULAR

_HATCH_TILE_PT = 72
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


def _font(properties: Any) -> tuple[str, float]:
    return BOLD if properties.get_weight() == "bold" else REGULAR, properties.get_size_in_points()


class _Renderer(RendererBase):
    """Passes matplotlib's paths and plain text to a reportlab canvas."""

    def __init__(self, canvas: Canvas, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self._size = canvas, (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        name, size = _font(prop)
        return stringWidth(s, name, size), 0.97 * size, 0.21 * size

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
        canvas, outline = self._canvas, self._path(path, transform)
        canvas.saveState()
        if box := gc.get_clip_rectangle():
            canvas.clipPath(
                self._path(Path.unit_rectangle(), Affine2D().scale(*box.size).translate(*box.min)), stroke=0
            )
        if rgbFace is not None:
            alpha = gc.get_alpha() if gc.get_forced_alpha() or len(rgbFace) == 3 else rgbFace[3]
            canvas.setFillColorRGB(*rgbFace[:3], alpha)
            canvas.drawPath(outline, stroke=0, fill=1, fillMode=FILL_EVEN_ODD)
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

    def _hatch(self, gc: Any, outline: Any, corners: np.ndarray) -> None:
        canvas = self._canvas
        canvas.saveState()
        canvas.clipPath(outline, stroke=0, fillMode=FILL_EVEN_ODD)
        canvas.setStrokeColorRGB(*gc.get_hatch_color())
        canvas.setLineWidth(gc.get_hatch_linewidth())
        tile = self._path(gc.get_hatch_path(), Affine2D().scale(_HATCH_TILE_PT))
        frame = self._path(Path.unit_rectangle(), Affine2D().scale(_HATCH_TILE_PT))
        west, south, east, north = np.clip([corners.min(axis=0), corners.max(axis=0)], 0, self._size).ravel()
        for x in range(int(west), math.ceil(east), _HATCH_TILE_PT):
            for y in range(int(south), math.ceil(north), _HATCH_TILE_PT):
                canvas.saveState()
                canvas.translate(x, y)
                canvas.clipPath(frame, stroke=0)
                canvas.drawPath(tile, stroke=1, fill=0)
                canvas.restoreState()
        canvas.restoreState()

    def _path(self, path: Path, transform: Any) -> Any:
        drawn = self._canvas.beginPath()
        steps = {Path.MOVETO: drawn.moveTo, Path.LINETO: drawn.lineTo, Path.CURVE4: drawn.curveTo}
        last = np.zeros(2)
        for points, code in path.iter_segments(transform, simplify=False):
            if code == Path.CLOSEPOLY:
                drawn.close()
            elif code == Path.CURVE3:
                drawn.curveTo(*(last + 2 * points[:2]) / 3, *(points[2:] + 2 * points[:2]) / 3, *points[2:])
            else:
                steps[code](*points.round(2).tolist())
            last = points[-2:]
        return drawn

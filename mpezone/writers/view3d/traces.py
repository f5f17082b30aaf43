"""Meshes and lines as plotly traces. Plotly reads a little HTML in every label, so users' text is escaped here."""

import html
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.writers.text.phrases import printable

Trace = dict[str, Any]

_HOVER_WIDTH = 56  # letters
_MATT = {"ambient": 0.72, "diffuse": 0.42, "specular": 0.0, "roughness": 1.0, "fresnel": 0.0}
UNLIT = {"ambient": 1.0, "diffuse": 0.0, "specular": 0.0, "fresnel": 0.0}
# Plotly takes a face under 1e-6 of the scene's area for one with no direction, and leaves it dark.
_KEEP_SMALL_FACES = {"facenormalsepsilon": 0.0, "vertexnormalsepsilon": 0.0}


class Part(NamedTuple):
    """A mesh, and what the pointer shows over it."""

    mesh: FloatArray
    hover: str


def label(text: str) -> str:
    """Escape text for plotly.

    >>> label("<a href=x>R&D</a>")
    '&lt;a href=x&gt;R&amp;D&lt;/a&gt;'
    """
    return html.escape(printable(text), quote=False)


def hover_text(title: str, *lines: str) -> str:
    """Return a bold title over wrapped lines. Empty lines are left out."""
    rows = [label(row) for line in lines for row in textwrap.wrap(printable(line), _HOVER_WIDTH)]
    return "<br>".join([f"<b>{label(title)}</b>", *rows])


def mesh_traces(
    parts: Iterable[Part], colour: str, group: str, *, opacity: float = 1.0, lighting: dict[str, float] = _MATT
) -> list[Trace]:
    """Return one trace for all the parts, or none if they are empty. The legend shows or hides a ``group`` whole."""
    vertices, faces, hovers = list[Any](), list[Any](), list[str]()
    for mesh, hover in parts:
        if len(mesh):
            corners, numbers = np.unique(mesh.reshape(-1, 3), axis=0, return_inverse=True)
            faces.append(numbers.reshape(-1, 3) + len(hovers))
            vertices.append(corners)
            hovers += [hover] * len(corners)
    if not hovers:
        return []
    trace = {
        "type": "mesh3d",
        **_columns("xyz", np.vstack(vertices).astype(np.float32)),
        **_columns("ijk", np.vstack(faces).astype(np.uint32)),
        "color": colour,
        "opacity": opacity,
        "flatshading": True,
        "lighting": lighting | _KEEP_SMALL_FACES,
        "hovertext": hovers if len(set(hovers)) > 1 else hovers[0],
        "hoverinfo": "text",
        "name": group,
        "legendgroup": group,
    }
    return [trace]


def line_traces(lines: Sequence[FloatArray], colour: str, width: float, group: str) -> list[Trace]:
    """Return one trace for some (N, 3) lines, or none if there are none."""
    if not lines:
        return []
    gap = np.full((1, 3), np.nan)
    points = np.vstack([part for line in lines for part in (line, gap)]).astype(np.float32)
    look = {"mode": "lines", "line": {"color": colour, "width": width}, "hoverinfo": "skip"}
    return [_scatter(points, group) | look]


def marker_traces(points: FloatArray, hovers: Sequence[str], colour: str, symbol: str, group: str) -> list[Trace]:
    """Return one trace for marks at (N, 3) points, which keep their size on the screen."""
    if not hovers:
        return []
    marker = {"color": colour, "size": 4, "symbol": symbol, "line": {"color": "#ffffff", "width": 1}}
    return [_scatter(points, group) | {"mode": "markers", "marker": marker, "hovertext": hovers, "hoverinfo": "text"}]


def legend_entry(group: str, colour: str, symbol: str = "square") -> Trace:
    """Return a trace that draws nothing but a group's entry in the legend."""
    look = {"mode": "markers", "marker": {"color": colour, "size": 12, "symbol": symbol}, "hoverinfo": "skip"}
    return _scatter(np.full((1, 3), np.nan), group) | look | {"showlegend": True}


def _scatter(points: np.ndarray, group: str) -> Trace:
    return {"type": "scatter3d", **_columns("xyz", points), "name": group, "legendgroup": group, "showlegend": False}


def _columns(names: str, array: np.ndarray) -> dict[str, np.ndarray]:
    return dict(zip(names, np.ascontiguousarray(array.T), strict=True))

"""DXF in the site's own units, x east and y north of its origin, on named layers."""

from __future__ import annotations

import io
import math
import re
import textwrap
import threading
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.units import format_length
from mpezone.writers.geometry import drawn_ground_m
from mpezone.writers.gis.features import Feature, Layout, site_layout
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES, TIER_STYLES
from mpezone.writers.text.phrases import printable, span_text, unit_m

if TYPE_CHECKING:
    from mpezone.assess.result import Result
    from mpezone.writers.plots.section_cut import Section

_EZDXF_OPTIONS = threading.Lock()  # they belong to the whole process
_UNIT_CODES = {"m": 6, "ft": 2}  # of the header variable $INSUNITS
_BY_LAYER = 256  # the colour number that stands for the layer's colour
_OUTER_RING, _HOLE = 1, 16  # a hatch's boundary flags


def dxf_bytes(result: Result) -> bytes:
    """Return the site as DXF."""
    return dxf_from_layout(site_layout(result))


def dxf_from_layout(layout: Layout) -> bytes:
    """Return an AutoCAD 2010 drawing. Each zone is a hatch with its outlines, at its surface's height."""
    site = layout.site

    def draw(drawing: _Drawing) -> None:
        for feature in layout.features:
            _DRAWERS.get(feature.kind, _draw_named)(drawing, feature, site)
        datum = "the ground" if site.terrain is None else "the ground at the origin"
        frame = (
            f"Units: {site.units}. x is east and y is true north of latitude {site.latitude_deg:.7f}, "
            f"longitude {site.longitude_deg:.7f} (WGS 84); z is height above {datum}."
        )
        extents = [
            f"{each.label}, {span_text(each.height_m, each.number('z_max_m'), site.units)} above {datum}."
            for each in layout.features
            if each.is_prism or each.kind == "wall_zone"
        ]
        if layout.of_kind("clear_height") and layout.of_kind("zone"):
            drawing.switch_off("CLEAR-HEIGHT")
            extents.append("Switch on the CLEAR-HEIGHT layers for the height up to which each spot is clear.")
        headline, *remarks = layout.remarks
        drawing.notes([site.name, headline, frame, *extents, *remarks])

    return _written(site.units, [feature.geometry for feature in layout.features], draw)


def dxf_from_section(section: Section, remarks: Iterable[str]) -> bytes:
    """Return a drawing of a section, with x along its bearing and y the height."""
    zones = {tier: zone for tier, zone in section.zones.items() if not zone.is_empty}
    levels = section.levels()
    antennas = [(antenna.id, shapely.Point(along, antenna.height_m)) for antenna, along in section.antennas()]

    def draw(drawing: _Drawing) -> None:
        for tier, zone in zones.items():
            layer = drawing.layer(f"SECTION-{tier.upper()}", colour=TIER_STYLES[tier].colour)
            drawing.hatch(layer, zone, 0.0)
            drawing.lines(layer, zone, 0.0)
        for surface, line in levels:
            drawing.lines(drawing.layer("SURFACES"), line, 0.0)
            drawing.text(drawing.layer("LABELS"), surface.name, (*line.coords[0], 0.0))
        for name, point in antennas:
            drawing.mark(drawing.layer("ANTENNAS"), (point.x, point.y, 0.0))
            drawing.text(drawing.layer("LABELS"), name, (point.x, point.y, 0.0))
        frame = f"Units: {section.site.units}. x runs along the bearing; y is height above the ground."
        drawing.notes([section.site.name, section.title, frame, *remarks])

    shapes = [*zones.values(), *(line for _, line in levels), *(point for _, point in antennas)]
    return _written(section.site.units, shapes, draw)


def _tier_layer(drawing: _Drawing, prefix: str, feature: Feature, name: object = None, *, suffix: str = "") -> str:
    """Return a layer in the colour of a feature's tier."""
    tier: Tier = "controlled" if feature.properties["tier"] == "controlled" else "uncontrolled"
    return drawing.layer(f"{prefix}-{tier.upper()}{suffix}", name, colour=TIER_STYLES[tier].colour)


def _draw_zone(drawing: _Drawing, feature: Feature, site: Site) -> None:
    surface = feature.properties["surface"]
    prefix = "ZONE" if surface else "ENVELOPE"
    _draw_area(drawing, _tier_layer(drawing, prefix, feature, surface), feature, site)
    if feature.is_prism:
        sides = _tier_layer(drawing, prefix, feature, surface, suffix="-WALLS")
        drawing.lines(sides, feature.geometry, feature.height_m, feature.number("z_max_m") - feature.height_m)


def _draw_category_4(drawing: _Drawing, feature: Feature, site: Site) -> None:
    layer = drawing.layer("CATEGORY-4", feature.properties["surface"], colour=CATEGORIES[4].colour)
    _draw_area(drawing, layer, feature, site)


def _draw_area(drawing: _Drawing, layer: str, feature: Feature, site: Site) -> None:
    drawing.hatch(
        layer, feature.geometry, feature.height_m, faint=feature.is_prism and not feature.properties["inside"]
    )
    _draw_lines(drawing, layer, feature, site)


def _draw_lines(drawing: _Drawing, layer: str, feature: Feature, site: Site) -> None:
    """Draw a line or an outline at its height or, if it lies on terrain, along the ground."""
    if not feature.on_ground or site.terrain is None:
        drawing.lines(layer, feature.geometry, feature.height_m)
        return
    for line in _lines_of(feature.geometry.segmentize(site.terrain.step_m)):
        xy_m = shapely.get_coordinates(line)
        drawing.line_3d(layer, np.column_stack([xy_m, drawn_ground_m(site, xy_m)]))


def _draw_wall_zone(drawing: _Drawing, feature: Feature, site: Site) -> None:
    layer = _tier_layer(drawing, "WALL-ZONE", feature, feature.properties["building"])
    for rings in feature.faces:
        for ring in rings:
            drawing.line_3d(layer, ring)


def _draw_clear_height(drawing: _Drawing, feature: Feature, site: Site) -> None:
    layer = _tier_layer(drawing, "CLEAR-HEIGHT", feature)
    drawing.lines(layer, feature.geometry, feature.height_m)
    x, y = max(shapely.get_parts(feature.geometry), key=shapely.area).point_on_surface().coords[0]
    drawing.text(layer, format_length(feature.height_m, site.units, rounding="down"), (x, y, feature.height_m))


def _draw_structure(drawing: _Drawing, feature: Feature, site: Site) -> None:
    """Raise a building or a wall from its base. A building's name stands on its roof, which is a surface."""
    base_m = feature.number("base_m")
    drawing.lines(drawing.layer(f"{feature.kind.upper()}S"), feature.geometry, base_m, feature.height_m - base_m)
    if feature.kind == "wall":
        drawing.text(drawing.layer("LABELS"), feature.label, (*feature.geometry.coords[0], feature.height_m))


def _draw_named(drawing: _Drawing, feature: Feature, site: Site) -> None:
    """Draw a surface, a barrier, a sign, a place or an antenna, with its name."""
    values = feature.properties
    if values.get("type") == "inside":  # its building shows it
        return
    name = f"BARRIERS-{values['status']}" if feature.kind == "barrier" else f"{feature.kind}s"
    layer = drawing.layer(name.upper(), colour=BARRIER_COLOUR if feature.kind in ("barrier", "sign") else None)
    start = (*shapely.get_coordinates(feature.geometry)[0], feature.height_m)
    if isinstance(feature.geometry, shapely.Point):
        drawing.mark(layer, start, None if values.get("azimuth_deg") is None else feature.number("azimuth_deg"))
    else:
        _draw_lines(drawing, layer, feature, site)
    drawing.text(drawing.layer("LABELS"), feature.label, start, below=feature.kind in ("sign", "surface"))


_DRAWERS: dict[str, Callable[[_Drawing, Feature, Site], None]] = {
    "zone": _draw_zone,
    "category_4": _draw_category_4,
    "wall_zone": _draw_wall_zone,
    "clear_height": _draw_clear_height,
    "building": _draw_structure,
    "wall": _draw_structure,
}


def _lines_of(geometry: BaseGeometry) -> np.ndarray:
    return shapely.get_parts(geometry.boundary if geometry.area else geometry)


def _written(units: str, shapes: list[BaseGeometry], draw: Callable[[_Drawing], None]) -> bytes:
    """Let ``draw`` fill a new drawing, whose lettering is sized to ``shapes``, and return its bytes."""
    import ezdxf

    with _EZDXF_OPTIONS:
        earlier = ezdxf.options.write_fixed_meta_data_for_testing
        ezdxf.options.write_fixed_meta_data_for_testing = True  # no dates or random ids: same input, same bytes
        try:
            drawing = _Drawing(units, tuple(shapely.total_bounds(shapes or [shapely.Point(0, 0)])))
            draw(drawing)
            return drawing.content()
        finally:
            ezdxf.options.write_fixed_meta_data_for_testing = earlier


def _literal(text: str) -> str:
    r"""Break each CAD control code in a text with a space. Escapes would not do: programs disagree on them.

    >>> print(_literal(r"50%%d \U+0041"))
    50% %d \ U+0041
    """
    return re.sub(r"%(?=[%<])|\\(?=[UuMm]\+)|\^", r"\g<0> ", printable(text))


class _Drawing:
    """A DXF document that takes metres."""

    def __init__(self, units: str, bounds_m: tuple[float, ...]) -> None:
        from ezdxf.filemanagement import new

        self._document = new("R2010", units=_UNIT_CODES[units])
        self._document.styles.get("Standard").dxf.font = "arial.ttf"  # the default font lacks Greek and Cyrillic
        self._space = self._document.modelspace()
        self._scale = 1 / unit_m(units)
        self._layers: dict[tuple[str, object], str] = {}
        west, south, east, north = (edge * self._scale for edge in bounds_m)
        span = max(east - west, north - south, 4 * self._scale)
        self._letter_height = span / 220
        self._notes_at = (west, south - 4 * self._letter_height)
        self._document.set_modelspace_vport(1.5 * span, ((west + east) / 2, (south + north) / 2))

    def layer(self, prefix: str, surface: object = None, *, colour: str | None = None) -> str:
        """Return a layer's name, and make it on first use. Two surfaces never share one, however alike their names."""
        if (prefix, surface) not in self._layers:
            stem = name = prefix + ("-" + re.sub(r"[^\w-]+", "_", str(surface))[:80] if surface else "")
            number = 1
            while name in self._document.layers:
                number += 1
                name = f"{stem}-{number}"
            self._document.layers.add(name, true_color=int(colour[1:], 16) if colour else None)
            self._layers[prefix, surface] = name
        return self._layers[prefix, surface]

    def switch_off(self, prefix: str) -> None:
        """Hide the layers whose names start so, until the reader switches them on."""
        for name in self._layers.values():
            if name.startswith(prefix):
                self._document.layers.get(name).off()

    def lines(self, layer: str, geometry: BaseGeometry, height_m: float, thickness_m: float = 0.0) -> None:
        """Draw a line, or every ring of an area. A thickness raises them into walls."""
        style = {"layer": layer, "elevation": height_m * self._scale, "thickness": thickness_m * self._scale}
        for line in _lines_of(geometry):
            self._space.add_lwpolyline(self._corners(line), close=line.is_closed, dxfattribs=style)

    def line_3d(self, layer: str, points_m: FloatArray) -> None:
        """Draw a line through (N, 3) points."""
        self._space.add_polyline3d((points_m * self._scale).round(6).tolist(), dxfattribs={"layer": layer})

    def hatch(self, layer: str, geometry: BaseGeometry, height_m: float, *, faint: bool = False) -> None:
        """Draw a see-through hatch for each part of an area."""
        for polygon in shapely.get_parts(geometry):
            style = {"layer": layer, "elevation": (0, 0, height_m * self._scale)}
            hatch = self._space.add_hatch(color=_BY_LAYER, dxfattribs=style)
            hatch.transparency = 0.85 if faint else 0.5
            for index, ring in enumerate(shapely.get_rings(polygon)):
                hatch.paths.add_polyline_path(self._corners(ring), flags=_HOLE if index else _OUTER_RING)

    def mark(self, layer: str, position_m: tuple[float, ...], azimuth_deg: float | None = None) -> None:
        """Draw a small circle, with a line along the azimuth if there is one."""
        x, y, z = (part * self._scale for part in position_m)
        self._space.add_circle((x, y, z), self._letter_height / 3, dxfattribs={"layer": layer})
        if azimuth_deg is not None:
            angle, length = math.radians(azimuth_deg), 3 * self._letter_height
            tip = (x + length * math.sin(angle), y + length * math.cos(angle), z)
            self._space.add_line((x, y, z), tip, dxfattribs={"layer": layer})

    def text(self, layer: str, text: str, position_m: tuple[float, ...], *, below: bool = False) -> None:
        """Write a label beside a point. Two things on one spot, such as a door and its sign, take a side each."""
        x, y, z = (part * self._scale for part in position_m)
        self._lettering(
            layer, text, (x + self._letter_height / 2, y + self._letter_height * (-1.5 if below else 0.5), z)
        )

    def notes(self, paragraphs: list[str]) -> None:
        """Write a block of text below the drawing."""
        x, y = self._notes_at
        lines = [line for text in paragraphs for line in textwrap.wrap(text, 160, break_on_hyphens=False)]
        for row, line in enumerate(lines):
            self._lettering(self.layer("NOTES"), line, (x, y - 1.7 * self._letter_height * row, 0.0))

    def content(self) -> bytes:
        classes = self._document.classes
        for name in sorted(self._document.entitydb.dxf_types_in_use()):  # ezdxf would add them in a random order
            classes.add_class(name)
        stream = io.StringIO()
        self._document.write(stream)
        return stream.getvalue().encode()

    def _lettering(self, layer: str, text: str, position: tuple[float, float, float]) -> None:
        self._space.add_text(
            _literal(text), height=self._letter_height, dxfattribs={"layer": layer, "insert": position}
        )

    def _corners(self, line: shapely.LineString) -> list[tuple[float, float]]:
        corners = [(x, y) for x, y in (shapely.get_coordinates(line) * self._scale).round(6).tolist()]
        return corners[:-1] if line.is_closed else corners

"""DXF in the site's own units, x east and y north of its origin, on named layers."""

from __future__ import annotations

import io
import math
import re
import textwrap
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

import shapely
from shapely.geometry.base import BaseGeometry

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
        extents = [_draw_feature(drawing, feature, site.units) for feature in layout.features]
        frame = (
            f"Units: {site.units}. x is east and y is true north of latitude {site.latitude_deg:.7f}, "
            f"longitude {site.longitude_deg:.7f} (WGS 84); z is height above the ground."
        )
        drawing.notes([site.name, frame, *filter(None, extents), *layout.remarks])

    return _written(site.units, [feature.geometry for feature in layout.features], draw)


def dxf_from_section(section: Section) -> bytes:
    """Return a drawing of a section, with x along its bearing and y the height."""
    zones = {tier: zone for tier, zone in section.zones.items() if not zone.is_empty}
    levels = section.levels()
    antennas = [(antenna.id, shapely.Point(along, antenna.height_m)) for antenna, along in section.antennas()]

    def draw(drawing: _Drawing) -> None:
        for tier, zone in zones.items():
            drawing.area(drawing.layer(f"SECTION-{tier.upper()}", colour=TIER_STYLES[tier].colour), zone, 0.0)
        for surface, line in levels:
            drawing.lines(drawing.layer("SURFACES"), line, 0.0)
            drawing.text(drawing.layer("LABELS"), surface.name, (*line.coords[0], 0.0))
        for name, point in antennas:
            drawing.mark(drawing.layer("ANTENNAS"), (point.x, point.y, 0.0))
            drawing.text(drawing.layer("LABELS"), name, (point.x, point.y, 0.0))
        frame = f"Units: {section.site.units}. x runs along the bearing; y is height above the ground."
        drawing.notes([section.site.name, section.title, frame, *Layout(section.site, (), section.notes).remarks])

    shapes = [*zones.values(), *(line for _, line in levels), *(point for _, point in antennas)]
    return _written(section.site.units, shapes, draw)


def _draw_feature(drawing: _Drawing, feature: Feature, units: str) -> str | None:
    """Draw one feature. For the envelope, return a line that gives its heights."""
    values, height_m = feature.properties, feature.height_m
    surface = values.get("surface")
    if feature.kind == "zone":
        tier = str(values["tier"])
        name = f"{'ZONE' if surface else 'ENVELOPE'}-{tier.upper()}"
        colour = TIER_STYLES["controlled" if tier == "controlled" else "uncontrolled"].colour
        drawing.area(drawing.layer(name, surface, colour=colour), feature.geometry, height_m, faint=not surface)
        if not surface:
            top_m = float(values["z_max_m"] or 0.0)
            drawing.lines(drawing.layer(f"{name}-WALLS", colour=colour), feature.geometry, height_m, top_m - height_m)
            return f"{feature.label}, {span_text(height_m, top_m, units)} above the ground."
    elif feature.kind == "category_4":
        drawing.area(drawing.layer("CATEGORY-4", surface, colour=CATEGORIES[4].colour), feature.geometry, height_m)
    else:
        name = f"BARRIERS-{values['status']}" if feature.kind == "barrier" else f"{feature.kind}s"
        layer = drawing.layer(name.upper(), colour=BARRIER_COLOUR if feature.kind in ("barrier", "sign") else None)
        x, y = shapely.get_coordinates(feature.geometry)[0]
        if isinstance(feature.geometry, shapely.Point):
            azimuth = values.get("azimuth_deg")
            drawing.mark(layer, (x, y, height_m), None if azimuth is None else float(azimuth))
        else:
            drawing.lines(layer, feature.geometry, height_m)
        drawing.text(
            drawing.layer("LABELS"), feature.label, (x, y, height_m), below=feature.kind in ("sign", "surface")
        )
    return None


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

    def lines(self, layer: str, geometry: BaseGeometry, height_m: float, thickness_m: float = 0.0) -> None:
        """Draw a line, or every ring of an area. A thickness raises them into walls."""
        style = {"layer": layer, "elevation": height_m * self._scale, "thickness": thickness_m * self._scale}
        for line in shapely.get_parts(geometry.boundary if geometry.area else geometry):
            self._space.add_lwpolyline(self._corners(line), close=line.is_closed, dxfattribs=style)

    def area(self, layer: str, geometry: BaseGeometry, height_m: float, *, faint: bool = False) -> None:
        """Draw a see-through hatch for each part, and the outlines."""
        for polygon in shapely.get_parts(geometry):
            style = {"layer": layer, "elevation": (0, 0, height_m * self._scale)}
            hatch = self._space.add_hatch(color=_BY_LAYER, dxfattribs=style)
            hatch.transparency = 0.85 if faint else 0.5
            for index, ring in enumerate(shapely.get_rings(polygon)):
                hatch.paths.add_polyline_path(self._corners(ring), flags=_HOLE if index else _OUTER_RING)
        self.lines(layer, geometry, height_m)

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

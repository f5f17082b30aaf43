"""The 3D figure: the ground, what stands on it, the antennas, and the zones round and on them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.site.model import Antenna, Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.writers.geometry import covering_shape, flat_pieces, on_wall, round_length
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES, LIMIT_NAMES, TIER_STYLES
from mpezone.writers.text.findings import surface_summary, wall_texts
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.phrases import (
    access_text,
    area_text,
    bands_text,
    length_text,
    operators_text,
    shortened,
    span_text,
)
from mpezone.writers.view3d import meshes
from mpezone.writers.view3d.meshes import Bounds, Ground
from mpezone.writers.view3d.traces import (
    UNLIT,
    Part,
    Trace,
    hover_text,
    label,
    legend_entry,
    line_traces,
    marker_traces,
    mesh_traces,
)

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from mpezone.assess.compliance.categories import Category
    from mpezone.assess.compliance.findings import SurfaceVerdict
    from mpezone.assess.compliance.shares import Reading
    from mpezone.assess.result import Result

PLOTLY_CONFIG = {
    "displaylogo": False,
    "responsive": True,
    "modeBarButtons": [["toImage", "pan3d", "tableRotation", "resetCameraLastSave3d"]],
    "toImageButtonOptions": {"filename": "zones-3d", "scale": 2},
}

_INK, _PAPER = "#1c262c", "#f6f8f9"
_VEIL = "rgba(255,255,255,0.85)"  # behind text
_SOLID_OPACITY: dict[Tier, float] = {"uncontrolled": 0.2, "controlled": 0.55}
_SOLID_LIGHTING = {"ambient": 0.85, "diffuse": 0.4, "specular": 0.0, "fresnel": 0.0}
_SOLID_CORNERS = 700  # of one layer of a solid
_PATCH_CORNERS = 1500  # of a zone on a roof, a wall or the ground
_NEIGHBOURHOOD_M = 45.0  # buildings this close to an antenna or a zone are drawn
_MOST_NEIGHBOURS = 120  # of those with no zone
_MOST_LABELS = 18
_MARGIN = 0.08  # of ground round what is drawn, as a share of its longer side
_LIFT = 4e-4  # of the view's size: how far a patch floats above what it colours, so that the two do not flicker
_LEAST_CASE = 3e-3  # of the view's size


def site_figure(result: Result) -> Figure:
    """Draw a site and its zones in 3D.

    Each tier is a translucent solid that holds every point over its limit, with no body averaging. Where a zone lies on
    a roof, a wall or the ground, that part is coloured. Coordinates are the site's own, in metres.
    """
    from plotly.graph_objects import Figure

    view = _View(result)
    traces = [
        *view.ground_traces(),
        *view.structure_traces(),
        *view.patch_traces(),
        *view.barrier_traces(),
        *view.antenna_traces(),
        *view.place_traces(),
        *view.solid_traces(),
    ]
    return Figure(traces, view.layout(traces))


class _View:
    """The part of a site that is drawn, and the traces of each kind of thing in it."""

    def __init__(self, result: Result) -> None:
        self.result, self.site = result, result.site
        self.surfaces, self.bounds_m = _in_view(result)
        west, south, east, north = self.bounds_m
        self.size_m = max(east - west, north - south)
        self.lift_m = _LIFT * self.size_m
        self.ground = Ground.of(self.site, self.bounds_m)
        self.grid_m, self.grid_text = round_length(self.size_m / 8, self.site.units)
        self.verdicts = {each.surface.name: each for each in result.verdict.surfaces}

    def ground_traces(self) -> list[Trace]:
        """The ground, with a square grid that gives the scale and shows its slopes."""
        west, south, east, north = self.bounds_m
        eastings, northings = (
            np.arange(np.ceil(low / self.grid_m), high / self.grid_m) * self.grid_m
            for low, high in ((west, east), (south, north))
        )
        grid = [[(x, south), (x, north)] for x in eastings] + [[(west, y), (east, y)] for y in northings]
        lines = [self._along(self.site.surfaces[-1], shapely.LineString(ends), 1) for ends in grid]
        ground = Part(self.ground.mesh, self._about(self.verdicts[self.site.surfaces[-1].name]))
        if self.site.terrain is None:
            traces = mesh_traces([ground], "#e4e9e4", "Ground", lighting=UNLIT)
        else:
            traces = [each | {"flatshading": False} for each in mesh_traces([ground], "#cfdcc4", "Ground")]
        return traces + line_traces(lines, "#c0c9c0", 1, "Ground")

    def structure_traces(self) -> list[Trace]:
        """Buildings as solids, plain surfaces as plates, and walls as upright faces, each with its edges."""
        roofs, facades, screens, edges = [], [], [], []
        insides = {each.surface.inside_of.name: each for each in self.verdicts.values() if each.surface.inside_of}
        for surface in self.surfaces:
            outline, building = surface.building.outline if surface.building else surface.outline, surface.building
            roofs.append(Part(meshes.plate(outline, surface.height_m), self._about(self.verdicts[surface.name])))
            edges += [_at_height(ring, surface.height_m) for ring in meshes.lines_of(outline)]
            if building is not None:
                inside = insides.get(building.name)
                hover = self._about(inside) if inside else hover_text(building.name, "Nobody is taken to be inside.")
                facades.append(Part(meshes.sides(outline, building.base_m, building.height_m), hover))
                edges += _upright_edges(outline, building.base_m, building.height_m)
        for wall in self.site.walls:
            line, heights = shapely.LineString(wall.line_m), span_text(wall.base_m, wall.top_m, self.site.units)
            hover = hover_text(wall.name, f"Wall, {heights} high. It does not shield.")
            screens.append(Part(meshes.sides(line, wall.base_m, wall.top_m), hover))
            edges.append(_at_height(np.array(wall.line_m), wall.top_m))
        return [
            *mesh_traces(roofs, "#fbfaf7", "Roofs", lighting=UNLIT),
            *mesh_traces(facades, "#e2ddd3", "Buildings"),
            *mesh_traces(screens, "#cbc3b4", "Walls"),
            *line_traces(edges, "#7d878c", 1.5, "Edges"),
        ]

    def patch_traces(self) -> list[Trace]:
        """The zones on roofs, walls and the ground. A higher category lies over a lower one."""
        traces = []
        for category in (2, 3, 4):
            look = CATEGORIES[category]
            group = f"{look.label}, on a surface"
            parts = [*self._surface_patches(category), *self._wall_patches(category)]
            if found := mesh_traces(parts, look.colour, group, lighting=UNLIT):
                traces += [*found, legend_entry(group, look.colour)]
        return traces

    def solid_traces(self) -> list[Trace]:
        """Each tier's zone in the air."""
        traces = []
        for tier in TIERS:
            if slabs := self.result.solids[tier]:
                look, heights = TIER_STYLES[tier], span_text(slabs[0].z_min_m, slabs[-1].z_max_m, self.site.units)
                layers = [(self._covering(slab.geometry, _SOLID_CORNERS), slab.z_min_m, slab.z_max_m) for slab in slabs]
                hover = hover_text(look.label, f"In the air, from {heights} high.", look.meaning)
                group, opacity = f"{look.label}, in the air", _SOLID_OPACITY[tier]
                solid = Part(meshes.skin(layers), hover)
                traces += mesh_traces([solid], look.colour, group, opacity=opacity, lighting=_SOLID_LIGHTING)
                traces.append(legend_entry(group, _translucent(look.colour, opacity + 0.2), "circle"))
        return traces

    def antenna_traces(self) -> list[Trace]:
        """Each antenna's case, dark if it is live, on a pole down to whatever lies below it."""
        traces = []
        for group, colour, live in (("Antenna", _INK, True), ("Antenna, switched off", "#b4bcc0", False)):
            cases = [
                Part(meshes.antenna_case(antenna, _LEAST_CASE * self.size_m), self._about_antenna(antenna))
                for antenna in self.site.antennas
                if _is_live(antenna) == live
            ]
            traces += mesh_traces(cases, colour, group)
        poles = [
            np.array([[*antenna.position_m, self._height_below(antenna)], [*antenna.position_m, antenna.height_m]])
            for antenna in self.site.antennas
        ]
        return traces + line_traces(poles, "#56636b", 3, "Poles")

    def barrier_traces(self) -> list[Trace]:
        """The barriers that stand, and those that the plan calls for."""
        standing = [(old.surface, shapely.LineString(old.posts_m)) for old in self.site.barriers]
        planned = [(new.surface, new.line) for new in self.result.plan.barriers]
        traces = []
        for group, colour, barriers in (("Barrier", _INK, standing), ("Barrier to build", BARRIER_COLOUR, planned)):
            lines = [self._along(self.site.surface(name), line, 5) for name, line in barriers]
            traces += [each | {"showlegend": True} for each in line_traces(lines, colour, 4, group)]
        return traces

    def place_traces(self) -> list[Trace]:
        """The named places, each with its level."""
        places = self.result.verdict.places
        points = np.array([[*each.place.position_m, each.reading.height_m + 5 * self.lift_m] for each in places])
        hovers = [hover_text(each.place.name, *self._levels(each.reading)) for each in places]
        traces = marker_traces(points, hovers, CATEGORIES[1].colour, "diamond", "Named place")
        return [each | {"showlegend": True} for each in traces]

    def layout(self, traces: list[Trace]) -> dict[str, Any]:
        """A true-to-scale box round the traces, seen from the south-east and above, with the labels."""
        west, south, east, north = self.bounds_m
        heights_m = np.concatenate([each["z"] for each in traces])
        ranges = np.array([[west, east], [south, north], [np.nanmin(heights_m), np.nanmax(heights_m)]])
        ranges[2] += np.array([-0.01, 0.01]) * self.size_m
        extents = np.ptp(ranges, axis=1)
        scale = 2 / np.linalg.norm(extents)
        axes = {
            f"{name}axis": {"range": ends.tolist(), "visible": False, "showspikes": False}
            for name, ends in zip("xyz", ranges, strict=True)
        }
        scene = {
            **axes,
            "aspectmode": "manual",
            "aspectratio": dict(zip("xyz", (extents * scale).tolist(), strict=True)),
            "camera": {"eye": {"x": 0.62, "y": -1.45, "z": 1.0}, "center": {"x": 0, "y": 0, "z": -0.08}},
            "dragmode": "turntable",
            "annotations": self._labels(),
        }
        return {
            "template": "none",
            "scene": scene,
            "uirevision": self.site.name,  # the camera stays where it is when the figure is redrawn
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
            "paper_bgcolor": _PAPER,
            "font": {"family": "system-ui, sans-serif", "size": 13, "color": _INK},
            "hoverlabel": {"bgcolor": "#ffffff", "bordercolor": _INK, "font": {"color": _INK}, "align": "left"},
            "legend": {"x": 0.01, "y": 0.01, "yanchor": "bottom", "bgcolor": _VEIL, "tracegroupgap": 0},
        }

    def _labels(self) -> list[dict[str, Any]]:
        """South and the scale, and the antennas' names. These lie over the solids, so they can always be hovered."""
        west, south, east, _ = self.bounds_m  # the south edge is the near one, which no building hides
        x, y, z = self.ground.points(np.array([[(west + east) / 2, south]]))[0]
        compass = {"text": f"South · {self.grid_text} grid", "showarrow": False, "yshift": -10, "opacity": 0.7}
        labels = [{"x": x, "y": y, "z": z, **compass}]
        masts: dict[tuple[int, int], list[Antenna]] = {}
        for antenna in self.site.antennas:
            east_steps, north_steps = np.rint(np.divide(antenna.position_m, 0.02 * self.size_m)).astype(int)
            masts.setdefault((east_steps, north_steps), []).append(antenna)
        for antennas in masts.values() if len(masts) <= _MOST_LABELS else []:
            top = max(antennas, key=lambda antenna: antenna.height_m)
            names = ", ".join(each.id if _is_live(each) else f"{each.id} (off)" for each in antennas)
            look = {"ax": 0, "ay": -34, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": _INK, "bgcolor": _VEIL}
            labels.append(
                {"x": top.position_m[0], "y": top.position_m[1], "z": top.height_m, **look}
                | {
                    "text": label(shortened(names, 24)),
                    "hovertext": "<br>".join(map(self._about_antenna, antennas[:6])),
                }
            )
        return labels

    def _surface_patches(self, category: Category) -> Iterator[Part]:
        for each in self.verdicts.values():
            surface = each.surface
            zone = each.warning_zone if category == 4 else self.result.zone(surface.name, TIERS[category - 2])
            if surface.is_inside or zone.is_empty:
                continue
            size = f"{surface.name}, {area_text(zone.area, self.site.units)}"
            hover = hover_text(CATEGORIES[category].label, size, CATEGORIES[category].meaning, *self._highest(each))
            drawn, lift_m = self._covering(zone, _PATCH_CORNERS), category * self.lift_m
            if surface.outline is None:
                yield Part(self.ground.draped(drawn, lift_m), hover)
            else:
                yield Part(meshes.plate(drawn, surface.height_m + lift_m), hover)

    def _wall_patches(self, category: Category) -> Iterator[Part]:
        for wall in self.result.wall_zones if category < 4 else []:
            zone = wall.zones[TIERS[category - 2]]
            if not zone.is_empty:
                heights = span_text(zone.bounds[1], zone.bounds[3], self.site.units)
                hover = hover_text(CATEGORIES[category].label, f"On a wall of {wall.building.name}, {heights} high.")
                mesh = meshes.mapped(flat_pieces(wall, self._covering(zone, _PATCH_CORNERS)), partial(on_wall, wall))
                facing = np.radians(wall.facing_deg)
                yield Part(mesh + category * self.lift_m * np.array([np.sin(facing), np.cos(facing), 0]), hover)

    def _covering(self, zone: BaseGeometry, most_corners: int) -> BaseGeometry:
        return covering_shape(zone, most_corners, tolerance_m=self.lift_m / 2)

    def _along(self, surface: Surface, line: shapely.LineString, lifts: int) -> FloatArray:
        """Return (N, 3) points of a line that runs just above a surface."""
        if surface.outline is not None:
            return _at_height(shapely.get_coordinates(line), surface.height_m + lifts * self.lift_m)
        step_m = self.ground.east_m[1] - self.ground.east_m[0]
        return self.ground.points(shapely.get_coordinates(line.segmentize(step_m / 2)), lifts * self.lift_m)

    def _height_below(self, antenna: Antenna) -> float:
        spot = shapely.Point(antenna.position_m)
        roofs_m = [each.height_m for each in self.surfaces if shapely.dwithin(each.outline, spot, 1.0)]
        ground_m = self.ground.points(np.array([antenna.position_m]))[0, 2]
        return float(max((each for each in (*roofs_m, ground_m) if each <= antenna.height_m), default=antenna.height_m))

    def _about(self, verdict: SurfaceVerdict) -> str:
        surface = verdict.surface
        where = ""
        if surface.outline is not None and not surface.is_inside:
            where = f"{length_text(surface.height_m, self.site.units)} high, {access_text(surface)}"
        walls = wall_texts(verdict) if surface.is_inside else []
        return hover_text(surface.name, where, surface_summary(verdict), *self._highest(verdict), *walls[:2])

    def _highest(self, verdict: SurfaceVerdict) -> list[str]:
        return [f"At most {text}" for text in self._levels(verdict.peak)]

    def _levels(self, reading: Reading) -> list[str]:
        return [f"{reading_text(self.site, reading, tier)} of the {LIMIT_NAMES[tier]}" for tier in TIERS]

    def _about_antenna(self, antenna: Antenna) -> str:
        bearing = "" if antenna.azimuth_deg is None else f", bearing {antenna.azimuth_deg:g}°"
        return hover_text(
            antenna.id if _is_live(antenna) else f"{antenna.id}, switched off",
            operators_text(antenna),
            f"Centre {length_text(antenna.height_m, self.site.units)} high{bearing}",
            bands_text(antenna),
        )


def _in_view(result: Result) -> tuple[list[Surface], Bounds]:
    """Choose the roofs to draw: those with a zone, and the nearest others. Return them, and the ground to show."""
    site = result.site
    heart = shapely.GeometryCollection(
        [
            *(shapely.Point(antenna.position_m) for antenna in site.antennas),
            *(shapely.Point(place.position_m) for place in site.places),
            *(zone.geometry.envelope for zone in result.zones),
            *(slab.geometry.envelope for slab in result.solids["uncontrolled"]),
        ]
    )
    roofs = [surface for surface in site.surfaces if surface.outline is not None]
    distances_m = shapely.distance([surface.outline for surface in roofs], heart) if roofs else np.empty(0)
    nearest = np.argsort(distances_m, kind="stable")[: np.count_nonzero(distances_m == 0) + _MOST_NEIGHBOURS]
    shown = [roofs[index] for index in sorted(nearest) if not distances_m[index] > _NEIGHBOURHOOD_M]
    shapes = [shapely.Point(0, 0) if heart.is_empty else heart, *(surface.outline for surface in shown), *_walls(site)]
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    highest_m = max((antenna.height_m for antenna in site.antennas), default=0.0)
    margin_m = max(_MARGIN * max(east - west, north - south), 0.15 * highest_m, 2.0)
    return shown, (west - margin_m, south - margin_m, east + margin_m, north + margin_m)


def _walls(site: Site) -> list[shapely.LineString]:
    return [shapely.LineString(wall.line_m) for wall in site.walls]


def _is_live(antenna: Antenna) -> bool:
    return any(each.status != "off" for each in antenna.transmitters)


def _at_height(xy_m: FloatArray, height_m: float) -> FloatArray:
    return np.column_stack([xy_m, np.full(len(xy_m), height_m)])


def _upright_edges(outline: BaseGeometry, low_m: float, high_m: float) -> list[FloatArray]:
    """Return a line up each corner of a building. The small bends of a curved wall get none."""
    edges = []
    for ring in meshes.lines_of(outline):
        runs = np.diff(ring, axis=0) @ [1, 1j]
        turns_deg = np.abs(np.angle(runs * np.roll(runs, 1).conj(), deg=True))
        edges += [np.array([[*corner, low_m], [*corner, high_m]]) for corner in ring[:-1][turns_deg > 25]]
    return edges


def _translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity:.2f})"

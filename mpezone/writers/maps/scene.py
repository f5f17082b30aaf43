"""A site's map as plain data, a scene: shapes, marks, images and their legend. ``web/assets/map.js`` draws it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import MultiPolygon

from mpezone.assess.compliance.categories import Category
from mpezone.assess.mitigation.plan import Plan
from mpezone.site.frame import Frame
from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.units import format_band, format_length
from mpezone.writers.text.categories import BARRIER_COLOUR, CATEGORIES
from mpezone.writers.text.phrases import access_text, area_text
from mpezone.writers.text.plan import sign_location
from mpezone.zones.solids import ClearHeight

Bounds = tuple[float, float, float, float]  # west, south, east, north [m]

_DECIMALS = 9  # of a degree: 0.1 mm
_NEIGHBOURHOOD_M = 50.0  # outlines this near to an antenna are in the opening view
_MOST_NEIGHBOURS = 8  # more make a district, where only the host building is labelled and fitted
_HOST_M = 3.0  # an antenna this close to an outline may hang on its wall
_BESIDE_M = 1.0  # a zone this near to an antenna can hide under its mark
_INK = "#1c262c"
_WALL_COLOUR = "#7a4a21"
_LOW_TO_HIGH = ("#4a1486", "#6a51a3", "#807dba", "#9e9ac8", "#bcbddc", "#dadaeb")  # of clear heights


@dataclass(frozen=True)
class Area:
    """Where exposure is in a category or above it. ``where`` names the surface or height."""

    category: Category
    where: str
    geometry: MultiPolygon


class Scene:
    """What one map shows. Later shapes lie on top of earlier ones."""

    def __init__(self, site: Site, title: str) -> None:
        self.site, self.title = site, title
        self.frame = Frame(site.latitude_deg, site.longitude_deg)
        self.images: list[dict[str, Any]] = []
        self.aloft: Sequence[Area] = ()
        self._shapes: list[dict[str, Any]] = []
        self._marks: list[dict[str, Any]] = []
        self._styles: dict[str, dict[str, Any]] = {}
        self._legend: dict[str, dict[str, Any]] = {}

    def data(self, bounds_m: Bounds) -> dict[str, Any]:
        """Everything as JSON values, with the bounds that the map is fitted to."""
        return {
            "title": self.title,
            "units": self.site.units,
            "origin": self.latlon((0, 0))[0],
            "bounds": self.latlon(bounds_m),
            "styles": self._styles,
            "shapes": self._shapes,
            "marks": self._marks,
            "images": self.images,
            "legend": sorted(self._legend.values(), key=lambda entry: not entry.get("style", "").startswith("zone")),
        }

    def latlon(self, xy_m: ArrayLike) -> list[list[float]]:
        """Latitudes and longitudes. These run on past ±180°, so that a site on the antimeridian stays whole."""
        lon, lat = self.frame.lonlat_from_xy(xy_m).T
        lon = lon - 360 * np.round((lon - self.site.longitude_deg) / 360)
        points: list[list[float]] = np.column_stack([lat, lon]).round(_DECIMALS).tolist()
        return points

    def add_surfaces(self, chosen: str | None, areas: Sequence[Area], *, filled: bool) -> None:
        """The outlines, lowest first, with the chosen one in bold. Those that matter to ``areas`` are labelled."""
        labelled = {chosen, *(surface.name for surface in _surfaces_that_matter(self.site, areas))}
        if chosen is not None and (building := self.site.surface(chosen).inside_of):
            chosen = building.name
        district = len(self.site.surfaces) > _MOST_NEIGHBOURS + 1
        for surface in sorted(self.site.surfaces, key=lambda surface: surface.height_m):
            if surface.outline is None:
                continue
            faint, bold = chosen not in (None, surface.name), chosen == surface.name
            is_building = surface.building is not None
            style = self._style(
                "surface-faint" if faint else "building" if is_building else "surface",
                "Other surface: its zones are not shown" if faint else None,
                line="#8c989f" if faint else "#46545c",
                weight=1 if faint else 2.5 if bold else 1.5,
                fill=("#fbf6ea" if is_building and not faint else "#ffffff") if filled else None,
                tint=0.2 if faint else 0.6,
            )
            height = self._length(surface.height_m)
            kind = "Building" if is_building else "Open surface"
            self._add_area(surface.outline, style, f"{surface.name}\n{kind}, {height} high, {access_text(surface)}")
            label = f"{surface.name} · {height}"
            if not district:
                corners = shapely.get_coordinates(surface.outline)
                self._add_mark("surface", corners[np.argmax(corners[:, 1] - 0.2 * corners[:, 0])], label=label)
            elif surface.name in labelled:  # outside its outline, a name would lie on the building next door
                middle = shapely.maximum_inscribed_circle(surface.outline, 0.5).coords[0]
                self._add_mark("surface", middle, label=label, centred=True)

    def add_walls(self) -> None:
        """Parapets and screens."""
        for wall in self.site.walls:
            style = self._style("wall", "Wall or parapet", line=_WALL_COLOUR, weight=3.5)
            heights = f"from {self._length(wall.base_m)} to {self._length(wall.top_m)}"
            self._add_line(wall.line_m, style, f"{wall.name}\n{heights}, {wall.material or 'taken as metal'}")

    def add_clear_heights(self, contours: Sequence[ClearHeight]) -> None:
        """The height up to which each spot is clear of a zone: the lower, the darker. Give the lowest first."""
        for index, contour in enumerate(contours):
            colour = _LOW_TO_HIGH[index * len(_LOW_TO_HIGH) // len(contours)]
            height = format_length(contour.height_m, self.site.units, rounding="down")
            style = self._style(
                f"clear-{index}", f"Clear up to {height}", line="#2d0a57", weight=1, fill=colour, tint=0.7
            )
            self._add_area(contour.geometry, style, f"Within the public limit up to {height} above the ground")
            largest = max(contour.geometry.geoms, key=lambda part: part.area)
            middle = shapely.maximum_inscribed_circle(largest, 0.1).coords[0]
            self._add_mark("surface", middle, label=height, centred=True)

    def add_zones(self, areas: Iterable[Area], *, filled: bool) -> None:
        """The zones. The public and occupational ones are in the legend even where they are empty.

        Unless ``filled``, what lies under the public zone shows through it.
        """
        for category in (2, 3):
            self._zone_style(category, filled)
        insides = {surface.name for surface in self.site.insides}
        for area in sorted(areas, key=lambda area: (area.category, area.where not in insides)):
            look = CATEGORIES[area.category]
            tip = f"{look.label}\n{area.where}, {area_text(area.geometry.area, self.site.units)}\n{look.meaning}"
            self._add_area(area.geometry, self._zone_style(area.category, filled, area.where in insides), tip)

    def add_zones_aloft(self, areas: Sequence[Area]) -> None:
        """The edges of zones that reach no surface."""
        self.aloft = areas
        for area in areas:
            look = CATEGORIES[area.category]
            text, dash = f"{look.label}, in the air", "8 5" if area.category == 2 else "2 3"
            style = self._style(f"aloft-{area.category}", text, line=look.line_colour, weight=2, dash=dash)
            self._add_area(area.geometry, style, text)

    def add_earlier_zones(self, areas: Iterable[Area], name: str) -> None:
        """The edges of zones to compare with, such as those before a change. ``name`` leads their legend."""
        for area in areas:
            if area.category < 4:
                text = f"{name}: {CATEGORIES[area.category].label.lower()}"
                dash = "7 4" if area.category == 2 else "2 3"
                style = self._style(f"before-{area.category}", text, line=_INK, weight=2, dash=dash)
                self._add_area(area.geometry, style, f"{text}\n{area.where}")

    def add_heat(self, url: str, bounds: list[list[float]], title: str, ramp: Sequence[tuple[str, str]]) -> None:
        """A heat map, under everything but a roof plan."""
        self.images.append({"name": "heat", "url": url, "bounds": bounds, "opacity": 0.8})
        self._legend["heat"] = {"text": title, "ramp": list(ramp)}

    def add_heat_edge(self, bounds_m: Bounds) -> None:
        """Where a heat map stops, so that blank ground beyond it is not read as a low level."""
        style = self._style("heat-edge", "Edge of the heat map", line="#46545c", weight=1, dash="2 4")
        self._add_line(shapely.get_coordinates(shapely.box(*bounds_m)), style, "The heat map ends here")

    def add_antennas(self, areas: Sequence[Area] = ()) -> None:
        """An arrow for each antenna's bearing, or a ring if it has none.

        A small occupational zone can hide under the mark, so a mark beside one takes its colour.
        """
        strong = [area.geometry for area in areas if area.category == 3]
        for antenna in self.site.antennas:
            off = bool(antenna.transmitters) and all(each.status == "off" for each in antenna.transmitters)
            all_round = all(
                pattern.horizontal.beamwidth_deg == 360 for each in antenna.transmitters for pattern in each.patterns
            )
            bearing = None if all_round and antenna.transmitters and not antenna.azimuth_deg else antenna.azimuth_deg
            label = antenna.id
            if off:
                label += " off"
            elif bearing is not None:
                label += f" {bearing:g}°"
            beside = not off and shapely.dwithin(strong, shapely.Point(antenna.position_m), _BESIDE_M).any()
            look = {"label": label, "bearing": bearing, "off": off, "colour": CATEGORIES[3].colour if beside else None}
            self._add_mark("antenna", antenna.position_m, self._about(antenna), name=antenna.id, **look)
            text = "Antenna, all round" if bearing is None else "Antenna and its bearing"
            self._legend[text] = {"text": text, "kind": "antenna", "bearing": None if bearing is None else 90}

    def add_origin(self) -> None:
        """The point that positions count from."""
        self._add_mark("origin", (0, 0), label="The site's coordinates")

    def add_places(self, chosen: str | None) -> None:
        """Doors and other named places."""
        for place in self.site.places:
            if chosen in (None, place.surface):
                tip = f"{place.name}\non {place.surface}"
                self._add_mark("place", place.position_m, tip, label=place.name, name=place.name)

    def add_barriers(self, plan: Plan | None, chosen: str | None) -> None:
        """The barriers that stand, and those that a plan calls for."""
        for standing in self.site.barriers:
            if chosen in (None, standing.surface):
                style = self._style("barrier-standing", "Barrier that stands", line=_INK, weight=4)
                self._add_line(standing.posts_m, style, f"{standing.name}\non {standing.surface}")
        for barrier in plan.barriers if plan else ():
            if chosen in (None, barrier.surface):
                style = self._style("barrier", "Barrier to build", line=BARRIER_COLOUR, weight=3, dash="9 3")
                tip = f"Barrier {barrier.id} on {barrier.surface}\n{format_length(barrier.length_m, self.site.units)}"
                self._add_line(shapely.get_coordinates(barrier.line), style, tip)

    def add_signs(self, plan: Plan, chosen: str | None) -> None:
        """The signs that the plan calls for."""
        for sign in plan.signs:
            if chosen in (None, sign.surface):
                word, colour = CATEGORIES[sign.face.category].signal_word, CATEGORIES[sign.face.category].colour
                self._add_mark("sign", sign.position_m, f"{sign.id}: {word}\n{sign_location(sign)}", colour=colour)
                self._legend[word] = {"text": f"{word} sign", "kind": "sign", "colour": colour}

    def add_survey_spot(self, position_m: Position, label: str, tip: str) -> None:
        """A spot where readings were taken."""
        self._add_mark("survey", position_m, tip, label=label)
        self._legend["survey"] = {"text": "Survey spot", "kind": "survey"}

    def add_spot(self, position_m: Position, label: str) -> None:
        """The spot that the user asked about."""
        self._add_mark("spot", position_m, label=label)

    def add_section_line(self, ends_m: ArrayLike) -> None:
        """Where a vertical section cuts."""
        style = self._style("section", "Line of the section", line=_INK, weight=1.5, dash="12 4 2 4")
        self._add_line(ends_m, style, "Line of the section")

    def _zone_style(self, category: Category, filled: bool, is_inside: bool = False) -> str:
        look = CATEGORIES[category]
        return self._style(
            f"zone-inside-{category}" if is_inside else f"zone-{category}",
            f"{look.label}, inside a building" if is_inside else look.label,
            dash="5 4" if is_inside else None,
            line=look.line_colour,
            weight=2,
            fill=look.colour if filled or category > 2 else None,
            tint=0.3 if category == 2 else 0.85,
            hatch=look.hatch_angles_deg,
        )

    def _style(self, name: str, legend: str | None = None, **look: Any) -> str:
        self._styles[name] = {"name": name, **look}
        if legend:
            self._legend[name] = {"text": legend, "style": name}
        return name

    def _add_area(self, geometry: shapely.Geometry, style: str, tip: str) -> None:
        # One shape a part: within one shape, Leaflet leaves overlaps unfilled.
        for part in shapely.get_parts(geometry):
            rings = [self.latlon(shapely.get_coordinates(ring)) for ring in shapely.get_rings(part)]
            self._shapes.append({"area": True, "points": rings, "style": style, "tip": tip})

    def _add_line(self, xy_m: ArrayLike, style: str, tip: str) -> None:
        self._shapes.append({"area": False, "points": self.latlon(xy_m), "style": style, "tip": tip})

    def _add_mark(self, kind: str, xy_m: ArrayLike, tip: str | None = None, **look: Any) -> None:
        self._marks.append({"kind": kind, "at": self.latlon(xy_m)[0], "tip": tip, **look})

    def _about(self, antenna: Antenna) -> str:
        name = f"{antenna.id}, {antenna.operator}" if antenna.operator else antenna.id
        bands = ", ".join(dict.fromkeys(format_band(each.band) for each in antenna.transmitters))
        return f"{name}\nCentre {self._length(antenna.height_m)} above ground\n{bands}"

    def _length(self, length_m: float) -> str:
        return short_length(length_m, self.site.units)


def short_length(length_m: float, units: str) -> str:
    """A given length, with no trailing zeros.

    >>> short_length(24.0, "m"), short_length(27.5, "m")
    ('24 m', '27.5 m')
    """
    number, unit = format_length(length_m, units, rounding="nearest").split()
    return f"{float(number):g} {unit}"


def site_bounds(site: Site, areas: Iterable[Area], *, least_m: float = 8.0) -> Bounds:
    """The box round a site and its zones. An empty site gets room for a building."""
    shapes = [area.geometry for area in areas] + [each.outline for each in site.surfaces if each.outline is not None]
    shapes += [shapely.Point(antenna.position_m) for antenna in site.antennas]
    shapes += [shapely.Point(place.position_m) for place in site.places]
    west, south, east, north = shapely.total_bounds(shapes).tolist() if shapes else (-30.0, -30.0, 30.0, 30.0)
    wider, taller = max(least_m - (east - west), 0) / 2, max(least_m - (north - south), 0) / 2
    return west - wider, south - taller, east + wider, north + taller


def fitted_bounds(site: Site, areas: Sequence[Area], surface: str | None = None) -> Bounds:
    """What the map opens on: one surface, or the site. Of a district's outlines, only those near the antennas count."""
    if surface is not None and site.surface(surface).outline is not None:
        return site_bounds(replace(site, surfaces=(site.surface(surface),), antennas=(), places=()), areas)
    if not site.antennas:
        return site_bounds(site, areas)
    return site_bounds(replace(site, surfaces=_surfaces_that_matter(site, areas)), areas)


def _surfaces_that_matter(site: Site, areas: Sequence[Area]) -> tuple[Surface, ...]:
    """Those with a zone and those near the antennas; or, if many are near, those that the antennas stand on."""
    heart, reached = shapely.MultiPoint([each.position_m for each in site.antennas]), {area.where for area in areas}
    reached |= {each.building.name for each in site.insides if each.building and each.name in reached}
    distances_m = shapely.distance([each.outline for each in site.surfaces], heart)
    most_m = _NEIGHBOURHOOD_M if np.sum(distances_m < _NEIGHBOURHOOD_M) <= _MOST_NEIGHBOURS else _HOST_M
    pairs = zip(site.surfaces, distances_m, strict=True)
    return tuple(each for each, distance_m in pairs if each.name in reached or distance_m < most_m)

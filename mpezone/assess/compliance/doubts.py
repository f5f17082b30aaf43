"""What the zones show to be missing from a site's description. Each could overturn a pass."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely
from shapely import MultiPolygon, Point, Polygon

from mpezone.assess.zoning import Zoning
from mpezone.errors import Note
from mpezone.site.cover import covered_antennas
from mpezone.site.model import Antenna, Site, Surface, inside_of
from mpezone.site.structures import PERSON_HEIGHT_M, Building
from mpezone.units import format_length
from mpezone.words import capitalised, coordinates_text, joined, named
from mpezone.zones.ground import terrain_gaps
from mpezone.zones.site_zones import zones_on

_WALL_MOUNT_M = 1.0  # tuned: a bracket holds an antenna no further from its wall
_SAME_STRUCTURE_M = 5.0  # tuned: side arms and frames reach no further from the roof or platform of their mast


@dataclass(frozen=True)
class Doubts:
    """The doubts that the verdict itself raises, beside those of the readers."""

    covered: tuple[tuple[Antenna, Surface], ...]  # antennas that lie below a surface, whose height may be from it
    undercut: tuple[Surface, ...]  # plain surfaces that would not comply if they were the roofs of buildings
    terrain_gaps: MultiPolygon  # ground of unknown height under a zone


def find_doubts(zoning: Zoning) -> Doubts:
    """Return the doubts that a site's zones raise."""
    site = zoning.site
    gaps = MultiPolygon() if site.terrain is None else terrain_gaps(site, zoning.zones)
    return Doubts(antennas_under_roofs(site), tuple(_undercut_surfaces(site)), gaps)


def antennas_under_roofs(site: Site) -> tuple[tuple[Antenna, Surface], ...]:
    """Return each radiating antenna that lies under a surface or within a building, with the highest such surface."""
    return tuple(
        (antenna, surface)
        for antenna, surface in covered_antennas(radiating_antennas(site), site.surfaces)
        if surface.building is None or antenna.height_m >= surface.building.base_m
    )


def doubt_notes(site: Site, doubts: Doubts) -> Iterator[Note]:
    """Yield a note for each kind of doubt, which says how to settle it."""
    if doubts.covered:
        antennas = named("antenna", (antenna.id for antenna, _ in doubts.covered))
        roofs = joined(dict.fromkeys(surface.name for _, surface in doubts.covered))
        text = (
            f"{capitalised(antennas)} would stand below {roofs}. Give each height above the ground. "
            'If one does hang below, describe what is over it as a building whose "base" is above the antenna.'
        )
        yield Note("warning", text, is_doubt=True)
    for surface in doubts.undercut:
        text = (
            f"A zone passes under {surface.name}, and only its top is judged. If it is a building, list it under "
            '"buildings". If nobody can be below it, list it there with "floors: none".'
        )
        yield Note("warning", text, is_doubt=True)
    if site.terrain is not None and not doubts.terrain_gaps.is_empty:
        west, south, east, north = doubts.terrain_gaps.bounds
        corners = f"{coordinates_text((west, south), site.units)} and {coordinates_text((east, north), site.units)}"
        size = format_length(max(east - west, north - south), site.units)
        text = (
            f"The terrain file {site.terrain.source} has a gap under a zone, {size} across, between {corners}. The "
            "ground there is taken at any height that the file's steepest slope allows. Supply a file that covers it."
        )
        yield Note("warning", text, is_doubt=True)


def radiating_antennas(site: Site) -> list[Antenna]:
    """Return the antennas that have a transmitter switched on."""
    return [antenna for antenna in site.antennas if any(each.status != "off" for each in antenna.transmitters)]


def carries(surface: Surface, antenna: Antenna) -> bool:
    """Return whether an antenna stands on a surface, at its edge, or on the wall below it and facing away."""
    if surface.outline is None:
        return False
    (x, y), (west, south, east, north) = antenna.position_m, surface.outline.bounds
    if max(west - x, x - east, south - y, y - north) > _WALL_MOUNT_M:  # most are far off, and this test is cheap
        return False
    footprint, spot = _footprint(surface), Point(x, y)
    if not footprint.dwithin(spot, _WALL_MOUNT_M):
        return False
    if footprint.intersects(spot) or antenna.height_m >= surface.height_m:
        return True
    if antenna.azimuth_deg is None:
        return False
    azimuth_rad = math.radians(antenna.azimuth_deg)
    ahead = Point(spot.x + _WALL_MOUNT_M * math.sin(azimuth_rad), spot.y + _WALL_MOUNT_M * math.cos(azimuth_rad))
    return bool(footprint.distance(ahead) > footprint.distance(spot))


def _footprint(surface: Surface) -> shapely.Geometry:
    """Return an outline with its holes filled, since a plant room or a mast stands in them."""
    return shapely.union_all([Polygon(part.exterior) for part in shapely.get_parts(surface.outline)])


def _undercut_surfaces(site: Site) -> Iterator[Surface]:
    """Judge the space under each plain surface as a building's inside, against the antennas that it does not carry."""
    antennas = radiating_antennas(site)
    trials: dict[tuple[str, ...], dict[str, tuple[Surface, Building]]] = {}
    for surface in site.surfaces:
        if surface.outline is None or surface.building is not None:
            continue
        base_m = _level_below_m(site, surface)
        if surface.height_m - base_m < PERSON_HEIGHT_M:
            continue
        foreign = antennas
        if any(carries(surface, antenna) for antenna in antennas):
            footprint = _footprint(surface)
            foreign = [each for each in antennas if not footprint.dwithin(Point(each.position_m), _SAME_STRUCTURE_M)]
        if foreign:
            building = Building(surface.name, surface.outline, surface.height_m, base_m)
            trials.setdefault(tuple(each.id for each in foreign), {})[inside_of(building).name] = surface, building
    undercut = set()
    for ids, buildings in trials.items():
        trial = replace(site, antennas=tuple(each for each in antennas if each.id in ids))
        zones = zones_on(trial, [inside_of(building) for _, building in buildings.values()])
        undercut |= {buildings[str(zone.surface)][0].name for zone in zones}
    return (surface for surface in site.surfaces if surface.name in undercut)


def _level_below_m(site: Site, surface: Surface) -> float:
    """Return the lowest level [m] of the space under a surface: the roof that it stands on, or else the ground."""
    assert surface.outline is not None
    ground_m = 0.0 if site.terrain is None else site.terrain.range_in(surface.outline)[0]
    roofs_m = [
        other.height_m
        for other in site.surfaces
        if other.outline is not None and other.height_m < surface.height_m and other.outline.covers(surface.outline)
    ]
    return max([ground_m if math.isfinite(ground_m) else 0.0, *roofs_m])

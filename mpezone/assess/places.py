"""How a named place is judged: where its feet are, which limits hold there, and with what loss."""

from dataclasses import replace

from shapely import Point

from mpezone.assess.mitigation.floor import STEP_M, level_range_m
from mpezone.site.model import Place, Site
from mpezone.site.structures import PERSON_HEIGHT_M, Access, Building
from mpezone.zones.standing import feet_heights


def place_feet_m(site: Site, place: Place) -> float:
    """Return the height [m] of the feet of a person at a place: its own, or else that of its surface there."""
    if place.height_m is not None:
        return place.height_m
    return float(feet_heights(site, site.surface(place.surface), [place.position_m])[0])


def place_access(site: Site, place: Place) -> Access:
    """Return who can be at a place.

    A place is controlled only if it stands on a controlled surface. One at another height may be a flat or a balcony,
    and one on a roof without access shows that somebody gets there after all.
    """
    is_controlled = site.surface(place.surface).access == "controlled" and is_on_its_surface(site, place)
    return "controlled" if is_controlled else "public"


def is_on_its_surface(site: Site, place: Place) -> bool:
    """Return whether a place's feet are within a step of the level of its surface."""
    if place.height_m is None:
        return True
    low_m, high_m = level_range_m(site, site.surface(place.surface), Point(place.position_m))
    return low_m - STEP_M <= place.height_m <= high_m + STEP_M


def lossless(building: Building) -> Building:
    """Return a building whose walls and roof take nothing off the level inside."""
    return replace(building, wall_loss_db=0.0, roof_loss_db=0.0)


def place_enclosure(site: Site, place: Place) -> Building | None:
    """Return the building inside which a place is judged, if it is in one.

    A place's own attenuation takes the place of the building's losses, since both describe the same roof or wall.
    A place at a height of its own gets a room with no loss, so that the echo off its undescribed floor is allowed for.
    """
    building = site.surface(place.surface).inside_of
    if building is None and not is_on_its_surface(site, place):
        feet_m = place_feet_m(site, place)
        return Building(place.name, Point(place.position_m).buffer(1.0), feet_m + PERSON_HEIGHT_M, feet_m)
    return lossless(building) if building is not None and place.attenuation_db else building


def as_at_place(site: Site, place: Place) -> Site:
    """Return a site whose level at any point is the one that would be judged if the place were there.

    The place's attenuation is taken off the margin, and the limits for indoors and named places hold everywhere.
    """
    standards = [site.standard(name) for name in site.standards]
    everywhere = tuple(
        replace(standard, criteria=tuple(replace(each, indoors_only=False) for each in standard.criteria))
        for standard in standards
    )
    return replace(site, own_standards=everywhere, margin_db=site.margin_db - place.attenuation_db)

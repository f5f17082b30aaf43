"""The scene for a view. Only the layers on show are computed."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from mpezone.assess.result import Result
from mpezone.site.document import RoofPlan
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_percent
from mpezone.web.editing.document import frame_of
from mpezone.web.editing.roof_plan import Placement
from mpezone.web.map.heat import add_heat
from mpezone.web.map.view import AS_OPENED, LAST_EDIT, NO_PROPOSAL, OTHER_REFLECTION, Level, View
from mpezone.web.map.widget import served_url
from mpezone.web.state import session
from mpezone.writers.maps.scene import Area, Scene
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.phrases import ENVELOPE, length_text
from mpezone.zones.cuts import compute_slice

_LEVEL_TITLES = {
    "surfaces": "Wherever people stand",
    "envelope": "At any height",
    "clear": "Within the public limit below",
    "height": "At one height",
}


def level_title(level: Level, site: Site) -> str:
    """Return the legend's heading."""
    if level.surface is not None:
        building = site.surface(level.surface).inside_of
        return f"Inside {building.name}" if building else f"Standing on {level.surface}"
    if level.height_m is not None:
        return f"At {length_text(level.height_m, site.units)} above ground"
    return _LEVEL_TITLES[level.kind]


def areas_of(result: Result, level: Level, *, worst: bool = True) -> list[Area]:
    """Return the zones of a level that are not empty. ``worst`` adds those over ten times the occupational limit."""
    if level.kind in ("envelope", "clear"):
        areas = [Area(TIER_STYLES[tier].category, ENVELOPE, result.zone(None, tier)) for tier in TIERS]
    elif level.kind == "height":
        height_m, title = level.height_m, level_title(level, result.site)
        zones = (
            {} if height_m is None else session.remember((result, level), lambda: compute_slice(result.site, height_m))
        )
        areas = [Area(TIER_STYLES[tier].category, title, zone) for tier, zone in zones.items()]
    else:
        areas = []
        for each in result.verdict.surfaces:
            if level.surface in (None, name := each.surface.name):
                areas += [Area(TIER_STYLES[tier].category, name, result.zone(name, tier)) for tier in TIERS]
                if worst and each.controlled_area_m2:
                    areas.append(Area(4, name, each.warning_zone))
    return [area for area in areas if not area.geometry.is_empty]


def reflection_title(site: Site) -> str:
    """Return a short name for how a site counts reflections."""
    return "Echoes" if site.reflection == "surfaces" else f"Factor {site.reflection:g}"


def with_other_reflection(result: Result) -> Result:
    """Return the result with echoes in place of a reflection factor, or with the usual factor in place of echoes."""
    site = result.site
    other = replace(site, reflection=Site.reflection if site.reflection == "surfaces" else "surfaces")
    return session.remember((result, OTHER_REFLECTION), lambda: session.result_for(other))


def earlier_result(result: Result, view: View) -> Result | None:
    """Return the result that the view compares with, if it has one."""
    history = session.history()
    if view.before == NO_PROPOSAL:
        from mpezone.assess.changes.proposal import compare_proposal

        return session.remember((result, NO_PROPOSAL), lambda: compare_proposal(result.site).before)
    if view.before == OTHER_REFLECTION:
        return with_other_reflection(result)
    draft = {AS_OPENED: history.as_opened, LAST_EDIT: history.previous}.get(view.before or "")
    if draft is None or draft.opening != history.current.opening:
        return None
    return session.result_of(draft, result.site.units)


def build_scene(site: Site, result: Result | None, view: View) -> tuple[Scene, list[Area]]:
    """Return the layers of a view, and its zones. With no result, only outlines and antennas are drawn."""
    level, layers, plan = view.level, view.layers, site.roof_plan
    scene, areas = Scene(site, level_title(level, site)), areas_of(result, level) if result else []
    heat, under = result is not None and "Heat map" in layers, plan is not None and "Roof plan" in layers
    if plan and under:
        scene.images.append(_plan_image(scene, plan))
    scene.add_surfaces(level.surface, areas, filled=not (heat or under))
    scene.add_walls()
    if result:
        if heat:
            add_heat(scene, result, level, areas)
        if "Zones" in layers and level.kind == "clear":
            scene.add_clear_heights([each for each in result.clear_heights if each.tier == "uncontrolled"])
        elif "Zones" in layers:
            scene.add_zones(areas, filled=not heat)
        if "Zones" in layers and not areas and level.kind == "surfaces":  # a mast's map would else be empty
            scene.add_zones_aloft(areas_of(result, Level("envelope")))
        if earlier := earlier_result(result, view):
            theirs = [_moved(area, earlier.site, scene) for area in areas_of(earlier, level, worst=False)]
            name = reflection_title(earlier.site) if view.before == OTHER_REFLECTION else "Before"
            scene.add_earlier_zones(theirs, name)
        if "Signs" in layers:
            scene.add_signs(result.plan, level.surface)
        for spot in result.survey if "Survey spots" in layers else ():
            if level.surface in (None, spot.surface):
                measured, predicted = (
                    format_percent(p["uncontrolled"]) for p in (spot.measured_percent, spot.predicted_percent)
                )
                tip = f"{spot.name}\nMeasured {measured} of the public limit, predicted {predicted}"
                scene.add_survey_spot(spot.position_m, ("⚠ " if spot.above_prediction else "") + spot.name, tip)
    if "Barriers" in layers:
        scene.add_barriers(result.plan if result and level.kind.startswith("surface") else None, level.surface)
    scene.add_places(level.surface)
    if not site.antennas and frame_of(session.current().document):
        scene.add_origin()
    if "Antennas" in layers:
        scene.add_antennas(areas if "Zones" in layers else ())
    return scene, areas


def _moved(area: Area, site: Site, scene: Scene) -> Area:
    """Return an area of another draft, whose origin may have been elsewhere."""
    if (site.latitude_deg, site.longitude_deg) == (scene.site.latitude_deg, scene.site.longitude_deg):
        return area
    theirs = Scene(site, "").frame
    moved = shapely.transform(area.geometry, lambda xy: scene.frame.xy_from_lonlat(theirs.lonlat_from_xy(xy)))
    return replace(area, geometry=moved)


def _plan_image(scene: Scene, plan: RoofPlan) -> dict[str, Any]:
    """Return the picture, and the matrix that takes its pixels into a box of 1000 by 1000 over its bounds."""
    placement, content = Placement.of(plan), plan.picture.content
    corners = np.array(scene.latlon(placement.corners_m))
    (south, west), (north, east) = corners.min(axis=0), corners.max(axis=0)
    boxed = 1000 * np.column_stack([(corners[:, 1] - west) / (east - west), (north - corners[:, 0]) / (north - south)])
    matrix = [*(boxed[1] - boxed[0]) / placement.size[0], *(boxed[2] - boxed[0]) / placement.size[1], *boxed[0]]
    return {
        "name": "roof-plan",
        "url": served_url(content, "image/png" if content.startswith(b"\x89PNG") else "image/jpeg", "roof-plan"),
        "bounds": [[south, west], [north, east]],
        "size": placement.size,
        "matrix": matrix,
        "opacity": 0.85,
    }

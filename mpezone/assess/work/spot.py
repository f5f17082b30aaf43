"""One answer for a spot: its level, its category, whose it is, and how to work there."""

from dataclasses import dataclass

from mpezone.assess.compliance.categories import Category, category_from_percents
from mpezone.assess.compliance.shares import Reading
from mpezone.assess.work.area import find_work_area
from mpezone.assess.work.power_down import WorkPlan, plan_work
from mpezone.site.model import Position, Site
from mpezone.site.structures import PERSON_HEIGHT_M
from mpezone.standards.limit import TIERS, Tier


@dataclass(frozen=True)
class SpotAnswer:
    """The highest exposure within a step of a spot. The category, shares and power-downs all belong to it."""

    category: Category
    reading: Reading
    plan: WorkPlan


def judge_spot(
    site: Site,
    position_m: Position,
    *,
    surface: str | None = None,
    height_m: float | None = None,
    tier: Tier = "controlled",
) -> SpotAnswer:
    """Answer for a person at a spot, who may move by ``SPOT_RADIUS_M``.

    Parameters
    ----------
    position_m : east and north of the origin.
    surface : what the person stands on, or a building's inside. Default: the one surface there, or else the ground.
    height_m : in place of a surface, a point in the air, which may be anywhere between the person's feet and head.
    tier : "controlled" for a trained worker, "uncontrolled" for anyone else. It bears on the plan only.
    """
    if surface is None and height_m is not None:
        area = find_work_area(site, position_m, height_m=height_m - PERSON_HEIGHT_M, top_m=height_m)
    else:
        area = find_work_area(site, position_m, surface=surface)
    plan = plan_work(site, area, tier=tier)
    peaks = {each: area.peak(site, each, 100.0) for each in TIERS if each != plan.before.tier}
    reading = Reading(site, {plan.before.tier: plan.before, **peaks}, area.inside)
    return SpotAnswer(category_from_percents(reading.uncontrolled_percent, reading.controlled_percent), reading, plan)

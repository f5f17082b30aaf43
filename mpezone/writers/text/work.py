"""How to work at a spot, in sentences, as tables for the terminal, and as JSON data."""

import math
from collections.abc import Iterator
from typing import Any

from shapely import Point

from mpezone.assess.work.area import WorkArea
from mpezone.assess.work.power_down import PowerDown, WorkPlan
from mpezone.assess.work.spot import SpotAnswer
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.units import format_band, format_power
from mpezone.words import coordinates_text, counted, joined
from mpezone.writers.text.blocks import Block
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.levels import peak_text, reading_text
from mpezone.writers.text.phrases import length_text, power_text


def minutes_text(minutes: float) -> str:
    """Return a time, rounded down to the second.

    >>> minutes_text(2.51), minutes_text(6), minutes_text(0.2)
    ('2 min 30 s', '6 min', '12 s')
    """
    whole, seconds = divmod(math.floor(minutes * 60 + 1e-9), 60)
    if not whole:
        return f"{seconds} s"
    return f"{whole} min {seconds} s" if seconds else f"{whole} min"


def where_text(site: Site, area: WorkArea) -> str:
    """Return a work area in words, such as "at Roof door on Main roof, and 0.50 m around"."""
    units = site.units
    if area.mast_of is not None:
        text = f"on the mast of {area.mast_of}"
    elif area.place is not None:
        text = f"at {area.place.name}"
    elif area.shape is None:
        text = "anywhere"
    elif isinstance(area.shape, Point):
        text = f"at {coordinates_text((area.shape.x, area.shape.y), units)}"
    else:
        west, south, east, north = area.shape.bounds
        corners = f"{coordinates_text((west, south), units)} and {coordinates_text((east, north), units)}"
        text = f"{'in the area' if area.shape.area else 'on the route'} between {corners}"
    if area.surface is not None and area.inside is not None:
        text += f" inside {area.inside.name}"
    elif area.surface is not None:
        text += f" {'on' if area.mast_of is None else 'from'} {area.surface.name}"
    elif area.low_m is not None:
        height = length_text(area.low_m, units)
        text += f", {height} up" if area.top_m is None else f", from {height}"
    if area.top_m is not None:
        text += f" up to {length_text(area.top_m, units)}"
    if area.radius_m and area.region is not None:
        text += f", and {length_text(area.radius_m, units)} around"
    return text


def instruction(down: PowerDown) -> str:
    """Return one power-down in words, such as "reduce by 6 dB, from 40 W to 10.04 W" or "switch off"."""
    if down.reduction_db is None:
        return "switch off"
    powers = f"from {format_power(down.power_w)} to {power_text(down.power, down.allowed_w)}"
    return f"reduce by {down.reduction_db} dB, {powers}"


def work_summary(plan: WorkPlan) -> str:
    """Return the level in the work area, before and after the power-downs."""
    site, indoors = plan.site_after, plan.area.is_indoors
    now = f"The exposure there reaches {peak_text(plan.site, plan.before, indoors=indoors)}"
    if not plan.power_downs:
        return f"{now}, so nothing needs to be powered down."
    off = sum(down.reduction_db is None for down in plan.power_downs)
    counts = {"switched off": off, "reduced": len(plan.power_downs) - off}
    changes = joined(f"{counted(number, 'transmitter')} {done}" for done, number in counts.items() if number)
    target = "" if plan.target_percent == 100 else f", within the target of {plan.target_percent:g}%"
    return f"{now}. With {changes}, it is at most {peak_text(site, plan.after, indoors=indoors)}{target}."


def stay_summary(plan: WorkPlan) -> str:
    """Return how long a person may stay if nothing is powered down."""
    if plan.stay_min is None:
        return "There is no limit on the time spent there."
    if plan.is_category_4:
        return "At full power nobody may enter, however briefly: it is over ten times the occupational limit."
    if plan.stay_min == 0:
        return "At full power the time allowed is too short for any work: do not enter."
    return (
        f"At full power, stay at most {minutes_text(plan.stay_min)} in any {minutes_text(plan.averaging_min)}, "
        "and spend the rest well away from all antennas."
    )


def spot_tier(answer: SpotAnswer) -> Tier:
    """Return the limit that decides a spot's category."""
    return "controlled" if answer.category > 2 else "uncontrolled"


def spot_level(site: Site, answer: SpotAnswer) -> str:
    """Return the one level that decides a spot's category, such as "219% of the public limit"."""
    return f"{reading_text(site, answer.reading, spot_tier(answer))} of the {LIMIT_NAMES[spot_tier(answer)]}"


def work_blocks(site: Site, plan: WorkPlan) -> Iterator[Block]:
    """Yield what each operator must do, or else how long to stay."""
    who = "a worker trained" if plan.tier == "controlled" else "a person not trained"
    spot = f"{coordinates_text(plan.position_m, site.units)}, with the feet at {length_text(plan.height_m, site.units)}"
    facts = [f"Where: {where_text(site, plan.area)}.", f"Who: {who} in radio-frequency safety."]
    yield Block("Work", paragraphs=[*facts, work_summary(plan), f"At full power the worst spot is {spot}."])
    bands = {each.id: format_band(each.band) for each in site.transmitters}
    for operator, downs in plan.by_operator.items():
        rows = [[down.transmitter, bands[down.transmitter], instruction(down)] for down in downs]
        yield Block(f"Ask {operator}", ["Transmitter", "Band", "Power-down"], rows)
    yield Block("Without the power-downs" if plan.power_downs else "Time", paragraphs=[stay_summary(plan)])


def work_data(plan: WorkPlan) -> dict[str, Any]:
    """Return the plan's figures and sentences."""
    downs = [
        {
            "transmitter": down.transmitter,
            "antenna": down.antenna,
            "operator": down.operator,
            "reduction_db": down.reduction_db,
            "power_w": down.power_w,
            "allowed_w": down.allowed_w,
            "instruction": instruction(down),
        }
        for down in plan.power_downs
    ]
    return {
        "where": where_text(plan.site, plan.area),
        "tier": plan.tier,
        "target_percent": plan.target_percent,
        "percent_before": plan.percent_before,
        "position_m": plan.position_m,
        "height_m": plan.height_m,
        "percent_after": plan.percent_after,
        "power_downs": downs,
        "by_operator": {name: [down.transmitter for down in own] for name, own in plan.by_operator.items()},
        "stay_min": plan.stay_min,
        "averaging_min": plan.averaging_min,
        "summary": work_summary(plan),
        "stay_summary": stay_summary(plan),
    }

"""The answers to the three questions, as tables for the terminal and as JSON data."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from mpezone.assess.changes.headroom import Headroom
from mpezone.assess.changes.proposal import Proposal
from mpezone.assess.compliance.categories import LIMIT_NAMES
from mpezone.assess.compliance.verdict import PlaceVerdict, Reading, SurfaceVerdict
from mpezone.assess.prose import coordinates, joined, power_text
from mpezone.assess.work.power_down import WorkPlan
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.units import format_band, format_percent, format_power
from mpezone.writers.text.blocks import EXCEEDS, Block, table_block
from mpezone.writers.text.phrases import area_text, length_text
from mpezone.writers.text.verdict import category_text, place_data, surface_data


def work_blocks(site: Site, plan: WorkPlan) -> Iterator[Block]:
    """What each operator must do, or else how long to stay."""
    who = "a worker trained" if plan.tier == "controlled" else "a person not trained"
    height = length_text(plan.height_m, site.units)
    worst = f"At full power the worst spot is {coordinates(plan.position_m, site.units)}, with the feet at {height}."
    yield Block(
        "Work", paragraphs=[f"Where: {plan.where}.", f"Who: {who} in radio-frequency safety.", plan.summary, worst]
    )
    if not plan.power_downs:
        yield Block("Time", paragraphs=[plan.stay_summary])
        return
    bands = {each.id: format_band(each.band) for each in site.transmitters}
    for operator, downs in plan.by_operator.items():
        rows = [[down.transmitter, bands[down.transmitter], down.instruction] for down in downs]
        yield Block(f"Ask {operator}", ["Transmitter", "Band", "Power-down"], rows)
    yield Block("Without the power-downs", paragraphs=[plan.stay_summary])


def work_data(plan: WorkPlan) -> dict[str, Any]:
    """The plan's figures and sentences."""
    data = {key: value for key, value in vars(plan).items() if key not in ("site_after", "notes")}
    by_operator = {name: [down.transmitter for down in downs] for name, downs in plan.by_operator.items()}
    return data | {"power_downs": [asdict(down) for down in plan.power_downs], "by_operator": by_operator}


def headroom_blocks(site: Site, room: Headroom) -> Iterator[Block]:
    """The most power, and the lowest height."""
    today = (
        f"Today it reaches {format_percent(room.percent_now)} of the {LIMIT_NAMES[room.tier]}, "
        f"and {format_percent(room.percent_others)} without {room.antenna}."
    )
    yield Block(f"Room for antenna {room.antenna} on {room.surface}", paragraphs=[today])
    transmitters = {each.id: each for each in site.transmitters}
    rows = [
        {
            "Transmitter": each.transmitter,
            "Band": format_band(transmitters[each.transmitter].band),
            "Today": format_power(each.power_w),
            "At most": power_text(transmitters[each.transmitter].power, each.most_w) if each.most_w else "off",
        }
        for each in room.powers
    ]
    title = f"The most power, at today's height of {length_text(room.height_m, site.units)}"
    yield table_block(title, rows, room.power_summary)
    yield Block("Or the lowest height, at today's power", paragraphs=[room.height_summary])


def headroom_data(room: Headroom) -> dict[str, Any]:
    """Both answers."""
    return {key: value for key, value in asdict(room).items() if key != "notes"}


def proposal_blocks(site: Site, proposal: Proposal) -> Iterator[Block]:
    """Before and after, for each surface and named place."""
    groups = {"Proposed": proposal.proposed, "Off, before and after": proposal.off}
    lines = [f"{label}: {joined(ids, most=24)}." for label, ids in groups.items() if ids]
    if names := proposal.after.verdict.responsible:
        lines.append(f"Afterwards, the duty to put it right falls on {joined(names, most=20)}.")
    yield Block("Proposal", paragraphs=[proposal.headline, *lines])
    surfaces = [
        {"Surface": "" if when == "after" else each.surface.name, **_state(when, each, each.peak)}
        | {"Over public": _area(each.uncontrolled_area_m2, site), "Over occup.": _area(each.controlled_area_m2, site)}
        for change in proposal.surfaces
        for when, each in (("before", change.before), ("after", change.after))
    ]
    changes = [f"{each.after.surface.name}: {each.summary}" for each in proposal.surfaces if proposal.proposed]
    yield table_block("Highest exposure on each surface, and the area over each limit", surfaces, *changes)
    places = [
        {"Place": "" if when == "after" else each.place.name, **_state(when, each, each.reading)}
        for change in proposal.places
        for when, each in (("before", change.before), ("after", change.after))
    ]
    if places:
        yield table_block("Named places", places)


def proposal_data(proposal: Proposal) -> dict[str, Any]:
    """Before and after, with the area that each zone gains."""
    surfaces = [
        {"name": each.after.surface.name, "summary": each.summary}
        | {f"added_{tier}_m2": each.added[tier].area for tier in TIERS}
        | {"before": surface_data(each.before), "after": surface_data(each.after)}
        for each in proposal.surfaces
    ]
    places = [
        {"name": each.after.place.name, "before": place_data(each.before), "after": place_data(each.after)}
        for each in proposal.places
    ]
    return {
        "headline": proposal.headline,
        "proposed": proposal.proposed,
        "off": proposal.off,
        "complies_before": proposal.before.verdict.complies,
        "complies_after": proposal.after.verdict.complies,
        "responsible_after": proposal.after.verdict.responsible,
        "surfaces": surfaces,
        "places": places,
    }


def _state(when: str, verdict: SurfaceVerdict | PlaceVerdict, reading: Reading) -> dict[str, str]:
    return {
        "": when,
        "Public": format_percent(reading.uncontrolled_percent),
        "Occupational": format_percent(reading.controlled_percent),
        "Category": category_text(verdict.category),
        "Verdict": "complies" if verdict.complies else EXCEEDS,
    }


def _area(area_m2: float, site: Site) -> str:
    return area_text(area_m2, site.units) if area_m2 else "none"

"""The mitigation plan in sentences, as tables for the terminal, and as JSON data."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from mpezone.assess.mitigation.actions import Action, ActionKind
from mpezone.assess.mitigation.existing_barriers import BarrierCheck
from mpezone.assess.mitigation.plan import Plan, PlannedBarrier
from mpezone.assess.mitigation.setting_out import Datum
from mpezone.assess.mitigation.signs import Sign
from mpezone.units import format_length
from mpezone.words import capitalised, coordinates_text, counted, joined, named
from mpezone.writers.text.blocks import Block, table_block
from mpezone.writers.text.categories import CATEGORIES, LIMIT_NAMES, THRESHOLD_NAMES
from mpezone.writers.text.phrases import compass_point, length_text
from mpezone.writers.text.signs import sign_wording

# "build" and "barrier-fails" quote the plan's barriers, so ``_action_text`` words those two.
_ACTIONS: dict[ActionKind, str] = {
    "clear-inside": (
        "Move the beam off {names}, lower the power, or establish the loss in its roof and walls: no barrier can close "
        "the inside of a building."
    ),
    "clear-place": "Move the beam off {names}, or lower the power: no barrier can close that place.",
    "no-entry": (
        "Part of {surface} is over ten times the occupational limit: let nobody in there until the power is reduced "
        "or locked out."
    ),
    "door-into-zone": "{names} opens into {area}, inside the barrier: keep it locked, or remove the zone.",
    "door-beside-zone": "{names} opens beside {area}, inside the barrier: keep it locked, or remove the zone.",
    "keep-public-out": "Keep the public out of the zone on {surface}, or remove it by a change to the antennas.",
    "close-surface": "Close {surface} at its ways in: too little is clear for a barrier. {rule} for work there.",
    "set-out-in-zone": "Have the power reduced while setting out {names}: the crew has to measure across the zone.",
    "work-inside": "{rule} for work at {names}, inside the barriers on {surface}.",
    "cut-off": "The only way to {names} leads through a closed area on {surface}.",
    "check-doors": "Make sure that no door of {names} opens into the closed area on {surface}.",
    "lock": "Lock the ways onto {surface}, and give keys only to workers trained in radio-frequency safety.",
    "join-surfaces": (
        "The zone reaches the edge of {surface} where another surface joins it: continue the barrier round the zone "
        "on both."
    ),
    "name-doors": "Check the plan against the doors, hatches and ladders of {surface}: none of them is named.",
}


def plan_summary(plan: Plan) -> str:
    """Return in one sentence how many barriers and signs are needed."""
    needed = sum(sign.category > 1 for sign in plan.signs)
    if not needed:
        optional = " An INFORMATION sign at each way in is optional." if plan.signs else ""
        if any(step.kind in ("clear-inside", "clear-place") for step in plan.steps):
            return f"No barrier or sign can make the site comply.{optional}"
        return f"No barrier or sign is needed.{optional}"
    steps = []
    if whole := dict.fromkeys(each.surface for each in plan.closed_areas if each.whole_surface):
        steps.append(f"close {joined(whole)}")
    if plan.barriers:
        length = format_length(sum(each.length_m for each in plan.barriers), plan.units)
        total = length if len(plan.barriers) == 1 else f"{length} in all"
        steps.append(f"build {counted(len(plan.barriers), 'barrier')} ({total})")
    sentence = f"{capitalised(joined([*steps, 'put up ' + counted(needed, 'sign')]))}."
    return sentence if plan.barriers else f"{sentence} No new barrier is needed."


def action_texts(plan: Plan) -> list[str]:
    """Return what to do, as whole sentences, the most urgent first and the signs last."""
    sentences = [_action_text(plan, step) for step in plan.steps]
    counts = Counter(sign.category for sign in plan.signs if sign.category > 1)
    if counts:
        kinds = joined(f"{counts[each]} {CATEGORIES[each].signal_word}" for each in sorted(counts, reverse=True))
        sentences.append(f"Put up {counted(counts.total(), 'sign')}: {kinds}.")
    return sentences


def barrier_check_text(check: BarrierCheck, units: str) -> str:
    """Return how some standing barriers fare against their zone."""
    area = f"area over the {LIMIT_NAMES[check.tier]}"
    if check.finding == "no-zone":
        return f"There is no {area} here today."
    if check.way_in_m is None:
        text = f"The {area} is enclosed, with {format_length(check.spare_m or 0.0, units, rounding='down')} to spare."
    else:
        fault = {
            "outgrown": "reaches past the barrier",
            "partly-enclosed": "is enclosed there, but has another part that is not",
            "open": "is not closed off",
        }[check.finding]
        text = f"The {area} {fault}: a person can walk into it at {coordinates_text(check.way_in_m, units)}."
    if check.way_in_assumed:
        text += " No door is named, so people are taken to come from the largest part of the surface."
    return text


def datum_text(datum: Datum, units: str) -> str:
    """Return where the tape starts and which way it runs, to follow the word "Measure"."""
    if datum.corner_bearing_deg is None:
        return f"from the spot straight below antenna {datum.antenna}, toward true north (0°)"
    corner = "inside corner" if datum.corner == "inside" else f"{compass_point(datum.corner_bearing_deg)} corner"
    if datum.corner == "opening":
        corner += " of the opening"
    way = f"along the edge that runs {compass_point(datum.bearing_deg)} ({round(datum.bearing_deg) % 360}°)"
    return f"from the {corner} at {coordinates_text(datum.position_m, units)}, {way}"


def sign_location(sign: Sign) -> str:
    """Return what a sign is fixed to, such as "At Roof door"."""
    fixing = sign.fixing
    if fixing.between_posts is not None:
        first, second = (f"{fixing.barrier}.{number}" for number in fixing.between_posts)
        return f"On barrier {fixing.barrier}, between posts {first} and {second}"
    if fixing.barrier is not None:
        return f"On {fixing.barrier}"
    if fixing.door is not None:
        return f"At {fixing.door}"
    return "At each way in (none is named, so the plan shows it at a corner)"


def offset_text(length_m: float, units: str, positive: str, negative: str) -> str:
    """Return a tape measurement, with a word for its direction.

    >>> offset_text(-2.0, "m", " left", " right"), offset_text(-0.001, "m", " left", " right")
    ('2.00 m right', '0.00 m')
    """
    size = length_text(abs(length_m), units)
    return size if size == length_text(0.0, units) else size + (positive if length_m > 0 else negative)


def action_blocks(plan: Plan) -> Iterator[Block]:
    """Yield what to do, and how the standing barriers fare."""
    steps = [f"{number}. {action}" for number, action in enumerate(action_texts(plan), 1)]
    yield Block("What to do", paragraphs=steps or [plan_summary(plan)])
    findings = [
        f"{joined(each.name for each in check.barriers)}, on {check.surface}: "
        f"{'holds' if check.holds else 'DOES NOT HOLD'}. {barrier_check_text(check, plan.units)}"
        for check in plan.existing
    ]
    if findings:
        yield Block("Existing barriers", paragraphs=findings)


def crew_blocks(plan: Plan) -> Iterator[Block]:
    """Yield each barrier's setting-out, the signs, and their wording."""
    yield from (_setting_out(barrier, plan.units) for barrier in plan.barriers)
    signs = [
        {
            "Sign": sign.id,
            "Face": f"{sign.face.id} {CATEGORIES[sign.category].signal_word}",
            "Surface": sign.surface,
            "Position": coordinates_text(sign.position_m, plan.units),
            "Where": sign_location(sign),
        }
        for sign in plan.signs
    ]
    if signs:
        yield table_block("Signs", signs)
    for order in plan.schedule:
        wording, optional = sign_wording(order.face), ", optional" if order.face.category == 1 else ""
        lines = [wording.hazard, wording.source, *wording.instructions, f"Contact: {wording.contact or '_' * 20}"]
        title = f"Face {order.face.id}, {wording.signal_word}: print {len(order.sign_ids)}{optional}"
        yield Block(title, paragraphs=lines)


def plan_data(plan: Plan) -> dict[str, Any]:
    """Return all of the plan but its polygons."""
    closed_areas = [
        {
            "surface": each.surface,
            "tier": each.tier,
            "category": each.category,
            "area_m2": each.geometry.area,
            "whole_surface": each.whole_surface,
        }
        for each in plan.closed_areas
    ]
    signs = [
        {
            "id": sign.id,
            "surface": sign.surface,
            "position_m": sign.position_m,
            "face": sign.face.id,
            "location": sign_location(sign),
            "category": sign.category,
        }
        for sign in plan.signs
    ]
    schedule = [
        {
            "face": {"id": order.face.id, "category": order.face.category, **asdict(sign_wording(order.face))},
            "sign_ids": order.sign_ids,
        }
        for order in plan.schedule
    ]
    existing = [
        {
            "barriers": [each.name for each in check.barriers],
            "surface": check.surface,
            "tier": check.tier,
            "holds": check.holds,
            "outside_m2": check.outside.area,
            "summary": barrier_check_text(check, plan.units),
        }
        for check in plan.existing
    ]
    return {
        "summary": plan_summary(plan),
        "actions": action_texts(plan),
        "margin_m": plan.margin_m,
        "barriers": [_barrier_data(each, plan.units) for each in plan.barriers],
        "closed_areas": closed_areas,
        "signs": signs,
        "schedule": schedule,
        "existing": existing,
    }


def _action_text(plan: Plan, action: Action) -> str:
    names = joined(action.names)
    area = f"the area over {THRESHOLD_NAMES[action.category or 2]}"
    if action.kind == "barrier-fails":
        check = next(each for each in plan.existing if each.barriers[0].name == action.names[0])
        return f"Do not rely on {names} alone, on {action.surface}. {barrier_check_text(check, plan.units)}"
    if action.kind == "build":
        own = [each for each in plan.barriers if each.id in action.names]
        length = format_length(sum(each.length_m for each in own), plan.units)
        runs = counted(sum(len(each.run_lengths_m) for each in own), "run")
        ids = f"barriers {own[0].id} to {own[-1].id}" if len(own) > 2 else named("barrier", action.names)
        return f"Build {ids} on {action.surface} ({length} in {runs}), round {area}."
    rule = "Admit only trained workers" if action.category == 2 else "Limit the time or reduce the power"
    return _ACTIONS[action.kind].format(surface=action.surface, names=names, area=area, rule=rule)


def _barrier_data(barrier: PlannedBarrier, units: str) -> dict[str, Any]:
    datum = {
        "position_m": barrier.datum.position_m,
        "bearing_deg": barrier.datum.bearing_deg,
        "description": datum_text(barrier.datum, units),
        "through_zone": barrier.datum.through_zone,
    }
    return asdict(barrier) | {"datum": datum, "run_lengths_m": barrier.run_lengths_m, "length_m": barrier.length_m}


def _setting_out(barrier: PlannedBarrier, units: str) -> Block:
    rows = [
        {
            "Post": post.label,
            "Along": offset_text(post.along_m, units, "", " back"),
            "Then square": offset_text(post.left_m, units, " left", " right"),
            "To the next": "" if run_m is None else format_length(run_m, units),
            "Stands": "at the edge" if post.at_edge else "",
        }
        for post, run_m in zip_longest(barrier.posts, barrier.run_lengths_m)
    ]
    size = format_length(barrier.length_m, units) + (", closed on itself" if barrier.closed else "")
    title = f"Barrier {barrier.id} on {barrier.surface}, for {THRESHOLD_NAMES[barrier.category]}: {size}"
    return table_block(title, rows, f"Measure {datum_text(barrier.datum, units)}.")

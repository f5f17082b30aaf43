"""The mitigation plan as tables for the terminal, and as JSON data."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from mpezone.assess.compliance.categories import LIMIT_NAMES
from mpezone.assess.mitigation.plan import Plan, PlannedBarrier
from mpezone.assess.prose import coordinates, joined
from mpezone.units import format_length
from mpezone.writers.text.blocks import Block, table_block
from mpezone.writers.text.phrases import length_text


def action_blocks(plan: Plan) -> Iterator[Block]:
    """What to do, and how the existing barriers fare."""
    steps = [f"{number}. {action}" for number, action in enumerate(plan.actions, 1)]
    yield Block("What to do", paragraphs=steps or [plan.summary])
    findings = [
        f"{joined(each.name for each in check.barriers)}, on {check.surface}: "
        f"{'holds' if check.holds else 'DOES NOT HOLD'}. {check.summary}"
        for check in plan.existing
    ]
    if findings:
        yield Block("Existing barriers", paragraphs=findings)


def crew_blocks(plan: Plan, units: str) -> Iterator[Block]:
    """Each barrier's setting-out, the signs, and their wording."""
    yield from (_setting_out(barrier, units) for barrier in plan.barriers)
    signs = [
        {
            "Sign": sign.id,
            "Face": f"{sign.face.id} {sign.face.signal_word}",
            "Surface": sign.surface,
            "Position": coordinates(sign.position_m, units),
            "Where": sign.location,
        }
        for sign in plan.signs
    ]
    if signs:
        yield table_block("Signs", signs)
    for order in plan.schedule:
        face, optional = order.face, ", optional" if order.face.category == 1 else ""
        wording = [face.hazard, face.source, *face.instructions, f"Contact: {face.contact or '_' * 20}"]
        yield Block(f"Face {face.id}, {face.signal_word}: print {len(order.sign_ids)}{optional}", paragraphs=wording)


def plan_data(plan: Plan) -> dict[str, Any]:
    """All of the plan but its polygons."""
    return {
        "summary": plan.summary,
        "actions": plan.actions,
        "margin_m": plan.margin_m,
        "barriers": [
            asdict(each) | {"run_lengths_m": each.run_lengths_m, "length_m": each.length_m} for each in plan.barriers
        ],
        "closed_areas": [
            {"surface": each.surface, "tier": each.tier, "area_m2": each.geometry.area}
            | {"whole_surface": each.whole_surface}
            for each in plan.closed_areas
        ],
        "signs": [vars(sign) | {"face": sign.face.id, "category": sign.face.category} for sign in plan.signs],
        "schedule": [asdict(order) for order in plan.schedule],
        "existing": [
            {"barriers": [each.name for each in check.barriers], "surface": check.surface, "tier": check.tier}
            | {"holds": check.holds, "outside_m2": check.outside.area, "summary": check.summary}
            for check in plan.existing
        ],
    }


def offset_text(length_m: float, units: str, positive: str, negative: str) -> str:
    """A tape measurement, with a word for its direction.

    >>> offset_text(-2.0, "m", " left", " right"), offset_text(-0.001, "m", " left", " right")
    ('2.00 m right', '0.00 m')
    """
    size = length_text(abs(length_m), units)
    return size if size == length_text(0.0, units) else size + (positive if length_m > 0 else negative)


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
    title = f"Barrier {barrier.id} on {barrier.surface}, for the {LIMIT_NAMES[barrier.tier]}: {size}"
    return table_block(title, rows, f"Measure {barrier.datum.description}.")

"""The outcome of a verdict, its reasons and its conditions, in the words that every output shares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mpezone.assess.compliance.conditions import Condition, ConditionKind
from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.compliance.shares import operator_of
from mpezone.assess.compliance.verdict import Outcome, Verdict
from mpezone.site.model import Antenna, Site, Surface
from mpezone.standards.limit import TIERS
from mpezone.units import format_number
from mpezone.words import capitalised, counted, joined, named
from mpezone.writers.text.categories import LIMIT_NAMES

_MOST_NAMES = 12  # in a condition


@dataclass(frozen=True)
class OutcomeStyle:
    """How one outcome is named and drawn."""

    title: str
    colour: str
    text_colour: str  # reads well on ``colour``


OUTCOMES: dict[Outcome, OutcomeStyle] = {
    "complies": OutcomeStyle("Complies", "#00794d", "#ffffff"),
    "mitigated": OutcomeStyle("Mitigated", "#00707a", "#ffffff"),
    "can-be-mitigated": OutcomeStyle("Can be mitigated", "#b45309", "#ffffff"),
    "needs-redesign": OutcomeStyle("Needs redesign", "#b3261e", "#ffffff"),
    "unconfirmed": OutcomeStyle("Unconfirmed", "#5b5f6b", "#ffffff"),
}

# "switched-off", "power-reduction" and "locked" have more than one form, so ``condition_text`` words those three.
_CONDITIONS: dict[ConditionKind, str] = {
    "no-access": "Nobody goes onto the roof of {subject} at full power: it has a zone, and is taken to have no access.",
    "barriers": "The barriers on {subject} ({names}) stay in place, with their signs.",
    "unmarked": (
        "Not even trained workers cross {names} on {subject} at full power, until the area over the occupational "
        "limit behind has a boundary of its own."
    ),
    "way-in-assumed": "People reach {subject} only from its largest part: no door onto it is named.",
    "no-door": "No door of {names} opens into the area behind the barriers on {subject}.",
    "place-closed": "Nobody stays at {names} at full power, behind the barriers on {subject}.",
    "no-way-in": "Nobody can come onto {subject} behind its barriers, at {names}.",
    "wall-loss": "The walls and windows of {names} take at least {value} dB off the level inside.",
    "roof-loss": "The roof of {names} takes at least {value} dB off the level inside.",
    "place-loss": "A loss of at least {value} dB holds at {names}.",
    "unoccupied": "Nobody stays inside {names}, where nothing was judged.",
    "listed-floors": "Inside {names}, people stand only on the floors listed. No other height was judged.",
    "tops-only": "Rooms or floors below {names} were not judged.",
    "ground-only": "Only the ground was judged: no roof, platform or building is described.",
    "described-only": "Masts, ladders, cranes and any building that is not described were not judged.",
}


def headline(verdict: Verdict) -> str:
    """Return the outcome, followed by its explanation."""
    return f"{OUTCOMES[verdict.outcome].title}. {explanation(verdict)}"


def explanation(verdict: Verdict) -> str:
    """Return in a few sentences what is over a limit, whether barriers hold it, and what is in doubt."""
    outcome, sentences = verdict.outcome, []
    if outcome == "complies":
        sentences.append(_compliance_text(verdict))
    elif outcome == "unconfirmed":
        found = "no limit is exceeded where access forbids it" if verdict.complies else "barriers hold every zone"
        doubts = counted(len(verdict.doubts), "doubt")
        sentences.append(f"On the data given {found}, but {doubts} about the input could overturn that.")
    elif outcome == "mitigated":
        sentences.append(f"{capitalised(_excess_text(verdict))}, but only behind barriers that already stand.")
    else:
        sentences.append(f"The site does not comply: {_excess_text(verdict)}.")
        if outcome == "can-be-mitigated":
            sentences.append("The planned barriers and signs would keep people out.")
        else:
            sentences.append(f"No barrier can put that right: {'; '.join(_obstacle_clauses(verdict))}.")
    if not verdict.fails and (provisos := list(_provisos(verdict))):
        sentences.append(f"This holds only while {joined(provisos)}.")
    return " ".join([*sentences, *_questions(verdict)])


def conclusion(verdict: Verdict) -> str:
    """Return the verdict for a reader who is no engineer, such as a town planner."""
    limits = "the limits on exposure to radio-frequency fields"
    text = {
        "complies": f"The site complies with {limits} everywhere that was assessed, on the conditions listed.",
        "mitigated": (
            f"The site complies with {limits} as long as its barriers and signs stay in place, on the conditions "
            "listed. They keep people out of every area where a limit that applies to them is exceeded."
        ),
        "can-be-mitigated": (
            f"The site will comply with {limits} once the barriers and signs in this report are in place, on the "
            "conditions listed. Until then it does not comply."
        ),
        "needs-redesign": (
            f"The site does not comply with {limits}, and barriers cannot make it comply. The antennas' power, "
            "height, position or direction has to change."
        ),
        "unconfirmed": (
            f"Whether the site complies with {limits} cannot be confirmed yet. On the data given it would, but some "
            "of those data are in doubt."
        ),
    }[verdict.outcome]
    if verdict.outcome == "can-be-mitigated" and verdict.doubts:
        return f"{text} Some of the data are in doubt, and must be settled first."
    return text


def duty_text(verdict: Verdict) -> str | None:
    """Return which operators must act, by the 5% rule. None if nobody must."""
    if not verdict.responsible:
        return None
    duty = "put it right" if verdict.fails else "keep the barriers up"
    return f"The duty to {duty} falls on {joined(verdict.responsible, most=20)}."


def condition_texts(verdict: Verdict) -> list[str]:
    """Return each condition of a verdict as a sentence."""
    return [condition_text(verdict.site, each) for each in verdict.conditions]


def condition_text(site: Site, condition: Condition) -> str:
    """Return one condition as a sentence."""
    subject, names = condition.subject, joined(condition.names, most=_MOST_NAMES)
    if condition.kind == "switched-off":
        stay = "stays" if len(condition.names) == 1 else "stay"
        transmitters = named("transmitter", condition.names, most=_MOST_NAMES)
        return f"{capitalised(transmitters)} of {subject} {stay} switched off."
    if condition.kind == "power-reduction":
        share = f"{format_number(100 * (condition.value or 0))}% of full power"
        transmitters = named("transmitter", condition.names, most=_MOST_NAMES)
        return f"{subject} enforces a power reduction on {transmitters}: on average at most {share} in any direction."
    if condition.kind == "locked":
        doors = f" ({names})" if names else ""
        who = "workers trained in radio-frequency safety"
        return f"Every way onto {subject}{doors} stays locked to all but {who}."
    return _CONDITIONS[condition.kind].format(subject=subject, names=names, value=format_number(condition.value or 0))


def height_question(covered: Sequence[tuple[Antenna, Surface]]) -> str:
    """Return the warning for antennas that lie below surfaces: the one slip that can clear a whole roof."""
    antennas = named("antenna", (antenna.id for antenna, _ in covered))
    roofs = joined(dict.fromkeys(surface.name for _, surface in covered), most=3)
    return (
        f"Check the heights first: {antennas} {'lies' if len(covered) == 1 else 'lie'} below {roofs}. "
        "Heights count from the ground; one measured from the roof makes this verdict wrong."
    )


def outcome_data(verdict: Verdict) -> dict[str, Any]:
    """Return the outcome with its headline, conditions and doubts, as JSON data."""
    return {
        "complies": verdict.complies,
        "outcome": verdict.outcome,
        "headline": headline(verdict),
        "conditions": condition_texts(verdict),
        "doubts": [note.text for note in verdict.doubts],
    }


def _compliance_text(verdict: Verdict) -> str:
    site = verdict.site
    with_zones = [each for each in verdict.surfaces if each.zone_category > 1]
    if with_zones:
        is_controlled = any(each.surface.access == "controlled" for each in with_zones)
        proviso = "access stays controlled" if is_controlled else "nobody has access"
        return f"The site complies as long as {proviso}: {'; '.join(_exceeded_clauses(with_zones))}."
    if all(each.status == "off" for each in site.transmitters):
        return "No transmitter is switched on."
    if len(verdict.surfaces) == 1:
        return "The ground is within the public limit, and no roof or platform is described."
    if site.insides:
        return "Every surface, and the inside of every occupied building, is within the public limit."
    return "Every surface is within the public limit."


def _excess_text(verdict: Verdict) -> str:
    """Return which limit is exceeded where access forbids it. A place is named if its surface does not explain it."""
    clauses = list(_exceeded_clauses([each for each in verdict.surfaces if not each.complies]))
    failing = {each.surface.name for each in verdict.surfaces if not each.complies}
    places = [each.place for each in verdict.places if not each.complies]
    if names := [each.name for each in places if each.surface not in failing or each.height_m is not None]:
        clauses.append(f"a limit is exceeded at {joined(names)}")
    return "; ".join(clauses)


def _exceeded_clauses(findings: list[SurfaceVerdict]) -> Iterator[str]:
    for tier in reversed(TIERS):
        surfaces = [each.surface for each in findings if (each.zone_category == 3) == (tier == "controlled")]
        on = [each.name for each in surfaces if each.inside_of is None]
        inside = [each.inside_of.name for each in surfaces if each.inside_of is not None]
        where = [f"{word} {joined(names)}" for word, names in {"on": on, "inside": inside}.items() if names]
        if where:
            yield f"the {LIMIT_NAMES[tier]} is exceeded {', and '.join(where)}"


def _obstacle_clauses(verdict: Verdict) -> Iterator[str]:
    clauses = {
        "inside": "a zone lies inside a building",
        "place": "no barrier can close {}",
        "door": "{} would open behind the barrier",
        "whole-surface": "too little of {} is clear for one",
    }
    for kind, clause in clauses.items():
        if names := [each.name for each in verdict.obstacles if each.kind == kind]:
            yield clause.format(joined(names))


def _provisos(verdict: Verdict) -> Iterator[str]:
    """Yield the conditions that lower a level, in short. Without them a pass would mislead."""
    live = {operator_of(each) for each in verdict.site.transmitters if each.status != "off"}
    off = [each for each in verdict.conditions if each.kind == "switched-off"]
    if live and off:
        who = [named("transmitter", each.names) if each.subject in live else str(each.subject) for each in off]
        is_one = len(off) == 1 and (off[0].subject not in live or len(off[0].names) == 1)
        yield f"{joined(who)} {'stays' if is_one else 'stay'} switched off"
    kinds = {each.kind for each in verdict.conditions}
    if "power-reduction" in kinds:
        yield "the radios enforce their power reduction"
    if kinds & {"wall-loss", "roof-loss", "place-loss"}:
        yield "the stated losses are real"


def _questions(verdict: Verdict) -> Iterator[str]:
    """Yield the doubts that the zones themselves raise."""
    doubts = verdict.site_doubts
    if names := [surface.name for surface in doubts.undercut]:
        if len(names) == 1:
            yield f"Is {names[0]} a building? A zone passes under it, where nobody was judged."
        else:
            yield f"Is any of {joined(names)} a building? Zones pass under them, where nobody was judged."
    if doubts.covered:
        yield height_question(doubts.covered)
    if not doubts.terrain_gaps.is_empty:
        yield "The terrain has a gap under a zone."

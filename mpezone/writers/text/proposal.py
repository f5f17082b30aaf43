"""A site before and after its proposed transmitters, in sentences, as tables for the terminal, and as JSON data."""

from collections.abc import Iterator
from typing import Any

from mpezone.assess.changes.proposal import Proposal, SurfaceChange
from mpezone.assess.compliance.findings import PlaceVerdict, SurfaceVerdict
from mpezone.assess.compliance.shares import Reading
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.words import joined
from mpezone.writers.text.blocks import EXCEEDS, Block, table_block
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.findings import category_text
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.outcome import OUTCOMES, condition_texts, headline
from mpezone.writers.text.phrases import area_text
from mpezone.writers.text.verdict import place_data, surface_data

_SAME_AREA = 0.01  # a zone that grows by a smaller share is within the tolerance of its drawing


def proposal_headline(proposal: Proposal) -> str:
    """Return what the proposal does to the verdict."""
    if not proposal.proposed:
        return 'No transmitter has "status: proposed", so before and after are the same.'
    before, after = proposal.before.verdict, proposal.after.verdict
    broken = [each.after.surface.name for each in proposal.surfaces if each.before.complies and not each.after.complies]
    broken += [
        each.after.place.name
        for each in proposal.places
        if each.before.complies and not each.after.complies and each.after.place.surface not in broken
    ]
    if broken:
        already = "" if before.complies else " The site already fails without it."
        return f"The proposal takes {joined(broken)} over the limit.{already}"
    if after.outcome == "unconfirmed":
        return "The proposal takes no further surface over the limit, but the outcome is unconfirmed."
    if after.outcome == "mitigated":
        return "The proposal takes no further surface over the limit, and the barriers that stand still hold."
    if not after.complies:
        return "The site fails with or without the proposal, which takes no further surface over the limit."
    return "The site complies with and without the proposal."


def change_summary(change: SurfaceChange) -> str:
    """Return what the proposal does to one surface, as one sentence without its name."""
    if change.after.complies:
        status = "It still complies"
    else:
        status = "It no longer complies" if change.before.complies else "It already fails"
    growth = [words for tier in TIERS if (words := _growth(change, tier))]
    unchanged = "its zones barely change" if change.after.uncontrolled_area_m2 else "no zone appears"
    return f"{status}; {joined(growth) or unchanged}."


def proposal_blocks(proposal: Proposal) -> Iterator[Block]:
    """Yield before and after, for the outcome and for each surface and named place."""
    site, before, after = proposal.after.site, proposal.before.verdict, proposal.after.verdict
    groups = {"Proposed": proposal.proposed, "Off, before and after": proposal.off}
    lines = [f"{label}: {joined(ids, most=24)}." for label, ids in groups.items() if ids]
    lines += [f"Before: {OUTCOMES[before.outcome].title}.", f"After: {headline(after)}"]
    if after.responsible and after.fails:
        lines.append(f"Afterwards, the duty to put it right falls on {joined(after.responsible, most=20)}.")
    yield Block("Proposal", paragraphs=[proposal_headline(proposal), *lines])
    yield Block("Conditions afterwards", paragraphs=condition_texts(after))
    surfaces = [
        {"Surface": "" if when == "after" else each.surface.name, **_state(site, when, each, each.peak)}
        | {"Over public": _area(each.uncontrolled_area_m2, site), "Over occup.": _area(each.controlled_area_m2, site)}
        for change in proposal.surfaces
        for when, each in (("before", change.before), ("after", change.after))
    ]
    changes = [f"{each.after.surface.name}: {change_summary(each)}" for each in proposal.surfaces if proposal.proposed]
    yield table_block("Highest exposure on each surface, and the area over each limit", surfaces, *changes)
    places = [
        {"Place": "" if when == "after" else each.place.name, **_state(site, when, each, each.reading)}
        for change in proposal.places
        for when, each in (("before", change.before), ("after", change.after))
    ]
    if places:
        yield table_block("Named places", places)


def proposal_data(proposal: Proposal) -> dict[str, Any]:
    """Return before and after, with the area that each zone gains."""
    before, after = proposal.before.verdict, proposal.after.verdict
    surfaces = [
        {
            "name": each.after.surface.name,
            "summary": change_summary(each),
            **{f"added_{tier}_m2": each.added[tier].area for tier in TIERS},
            "before": surface_data(each.before),
            "after": surface_data(each.after),
        }
        for each in proposal.surfaces
    ]
    places = [
        {"name": each.after.place.name, "before": place_data(each.before), "after": place_data(each.after)}
        for each in proposal.places
    ]
    return {
        "headline": proposal_headline(proposal),
        "proposed": proposal.proposed,
        "off": proposal.off,
        "complies_before": before.complies,
        "complies_after": after.complies,
        "outcome_before": before.outcome,
        "outcome_after": after.outcome,
        "conditions_after": condition_texts(after),
        "responsible_after": after.responsible,
        "surfaces": surfaces,
        "places": places,
    }


def _growth(change: SurfaceChange, tier: Tier) -> str | None:
    before_m2, after_m2 = change.before.zone(tier).area, change.after.zone(tier).area
    if after_m2 <= before_m2 * (1 + _SAME_AREA):
        return None
    if not before_m2:
        return f"an area over the {LIMIT_NAMES[tier]} appears"
    ratio = after_m2 / before_m2
    amount = f"by {ratio - 1:.0%}" if ratio < 3 else f"{ratio:.0f}-fold"
    return f"the area over the {LIMIT_NAMES[tier]} grows {amount}"


def _state(site: Site, when: str, finding: SurfaceVerdict | PlaceVerdict, reading: Reading) -> dict[str, str]:
    return {
        "": when,
        "Public": reading_text(site, reading, "uncontrolled"),
        "Occupational": reading_text(site, reading, "controlled"),
        "Category": category_text(finding.category),
        "Verdict": "complies" if finding.complies else EXCEEDS,
    }


def _area(area_m2: float, site: Site) -> str:
    return area_text(area_m2, site.units) if area_m2 else "none"

"""Remedies in sentences, as a table, and as JSON data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from shapely import LineString

from mpezone.assess.changes.remedies import Remedy
from mpezone.assess.changes.what_if import AntennaChange
from mpezone.site.model import Site
from mpezone.units import format_length, format_number, format_percent
from mpezone.words import capitalised, coordinates_text, counted, joined
from mpezone.writers.text.blocks import Block
from mpezone.writers.text.outcome import OUTCOMES
from mpezone.writers.text.phrases import compass_point, length_text

NONE_FOUND = "No change of one kind was found that makes the site pass."
CAUTION = "Each was recomputed in full. Coverage and the strength of the mounts were not considered."


def remedy_text(site: Site, remedy: Remedy) -> str:
    """Return what a remedy changes in a site, as one sentence."""
    alike: dict[tuple[str, str], list[str]] = {}
    for change in remedy.changes:
        for step in _steps(site, change):
            alike.setdefault(step, []).append(change.antenna)
    steps = [f"{verb} {joined(ids, most=len(ids))}{amount}" for (verb, amount), ids in alike.items()]
    if remedy.barriers:
        length = format_length(sum(round(LineString(each.posts_m).length, 5) for each in remedy.barriers), site.units)
        surfaces = joined(dict.fromkeys(each.surface for each in remedy.barriers))
        steps.append(f"build {counted(len(remedy.barriers), 'barrier')} ({length}) on {surfaces}, and put up the signs")
    return f"{capitalised('; '.join(steps))}."


def remedy_result(remedy: Remedy) -> str:
    """Return the outcome with a remedy applied, and how near its limit the site then comes."""
    title, percent = OUTCOMES[remedy.outcome].title, remedy.percent_after
    return title if percent is None else f"{title}, at {format_percent(percent)} of the limit"


def remedy_block(site: Site, remedies: Sequence[Remedy]) -> Block:
    """Return the remedies of a site that fails, as a numbered list."""
    lines = [
        f"{number}. {remedy_text(site, remedy)} Then: {remedy_result(remedy)}."
        for number, remedy in enumerate(remedies, 1)
    ]
    return Block("Remedies, the least effort first", paragraphs=[*lines, CAUTION] if lines else [NONE_FOUND])


def remedy_data(site: Site, remedy: Remedy) -> dict[str, Any]:
    """Return one remedy. A change holds only the new values."""
    return {
        "kind": remedy.kind,
        "summary": remedy_text(site, remedy),
        "changes": [{key: value for key, value in vars(each).items() if value is not None} for each in remedy.changes],
        "barriers": [asdict(each) for each in remedy.barriers],
        "effort": remedy.effort,
        "outcome": remedy.outcome,
        "percent_after": remedy.percent_after,
    }


def _steps(site: Site, change: AntennaChange) -> Iterator[tuple[str, str]]:
    """Yield each part of a change as the words before the antenna's name and those after it."""
    antenna, units = next(each for each in site.antennas if each.id == change.antenna), site.units
    if change.height_m is not None:
        rise = length_text(change.height_m - antenna.height_m, units)
        yield "raise", f" by {rise}, to {length_text(change.height_m, units)}"
    if change.azimuth_deg is not None:
        yield "turn", f" from {format_number(antenna.azimuth_deg or 0)}° to {format_number(change.azimuth_deg)}°"
    if change.downtilt_deg is not None:
        tilts = f" from {format_number(antenna.downtilt_deg)}° to {format_number(change.downtilt_deg)}°"
        yield "change the mechanical downtilt of", tilts
    if change.position_m is not None:
        east_m, north_m = (new - old for new, old in zip(change.position_m, antenna.position_m, strict=True))
        distance = length_text(math.hypot(east_m, north_m), units)
        way = compass_point(math.degrees(math.atan2(east_m, north_m)))
        yield "move", f" {distance} {way}, to {coordinates_text(change.position_m, units)}"
    if change.power_factor == 0:
        yield "switch off", ""
    elif change.power_factor is not None:
        decibels = format_number(-10 * math.log10(change.power_factor))
        share = format_number(100 * change.power_factor, digits=3, rounding="down")
        yield "lower the power of", f" by {decibels} dB, to {share}% of today's"

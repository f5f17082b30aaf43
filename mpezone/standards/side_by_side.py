"""Every standard's limits at one frequency or band."""

from collections.abc import Sequence
from dataclasses import dataclass

from mpezone.errors import InputError, Note
from mpezone.standards.limit import TIERS, Band, Limit
from mpezone.standards.registry import STANDARDS, criteria, find_standard
from mpezone.standards.table import Criterion, Standard


@dataclass(frozen=True)
class SideBySide:
    """The limits, tier by tier. ``notes`` names each standard whose table does not cover the band."""

    band: Band
    limits: tuple[tuple[Criterion, Limit], ...]
    notes: tuple[Note, ...]
    standards: tuple[Standard, ...]  # those that have limits here


def compare_limits(band: Band, standards: Sequence[str | Standard] = ()) -> SideBySide:
    """Return the limits of the given standards, which must cover the band, or else of every built-in one that does."""
    chosen = dict.fromkeys(map(find_standard, standards or list(STANDARDS)))
    limits, refusals = [], {}
    for criterion in (criterion for tier in TIERS for standard in chosen for criterion in criteria(standard, tier)):
        try:
            limits.append((criterion, criterion.limit(band)))
        except InputError as error:
            refusals[criterion.standard] = criterion.outside(band), str(error)
    if refusals and (standards or not limits):
        raise InputError(*(message for _, message in refusals.values()))
    notes = tuple(Note("warning", f"{cause}.") for cause, _ in refusals.values())
    return SideBySide(band, tuple(limits), notes, tuple(each for each in chosen if each.name not in refusals))

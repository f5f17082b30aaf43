"""Probe readings by height to body averages and percent of the limits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from mpezone.errors import InputError, Note
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import TIERS, Band, Limit, Tier
from mpezone.standards.nerve_stimulation import nerve_stimulation_notes
from mpezone.standards.registry import criteria, find_standard
from mpezone.standards.table import Part
from mpezone.units import quoted

# Each of the standard heights 0.1, 0.2 ... 2.0 m stands for the 10 cm around it.
_STEP_M = 0.1
_FEET_M, _WAIST_M, _HEAD_M = 0.05, 0.95, 2.05
_MOST_UNMEASURED_M = 0.5
_SLACK_M = 0.012  # readings every 4 inches count as complete


@dataclass(frozen=True)
class BodyAverages:
    """Power densities [W/m²] over 0.1–2.0 m, 0.1–0.9 m and 1.0–2.0 m, and the highest reading."""

    whole_body_w_m2: float
    lower_body_w_m2: float
    upper_body_w_m2: float
    peak_w_m2: float
    peak_height_m: float


@dataclass(frozen=True)
class SurveyLimit:
    """One limit, and each average as a percent of it."""

    standard: str
    tier: Tier
    part: Part
    limit: Limit
    whole_body_percent: float
    lower_body_percent: float
    upper_body_percent: float
    peak_percent: float

    @property
    def percent(self) -> float:
        """What the standard judges: the peak against a local limit, otherwise the whole-body average."""
        return self.peak_percent if self.part == "local" else self.whole_body_percent


@dataclass(frozen=True)
class SpotResult:
    """One spot's averages. ``limits`` is empty if its frequency is unknown."""

    spot: SurveySpot
    averages: BodyAverages
    limits: tuple[SurveyLimit, ...]
    notes: tuple[Note, ...]


def body_averages(heights_m: Sequence[float], densities_w_m2: Sequence[float]) -> BodyAverages:
    """Average power density, weighting each reading by the stretch of the body that is nearest to it.

    At the 20 standard heights this is the plain mean. Where the readings do not cover a body, the peak stands in.

    >>> round(body_averages([0.3, 0.8, 1.3, 1.8], [1.0, 1.0, 1.0, 5.0]).whole_body_w_m2, 6)
    2.0
    """
    heights, densities = zip(*sorted(zip(heights_m, densities_w_m2, strict=True)), strict=True)
    peak = max(densities)
    edges = [-math.inf, *((below + above) / 2 for below, above in pairwise(heights)), math.inf]

    def mean(low_m: float, high_m: float) -> float:
        if not _covers_body(heights):
            return peak
        weights = (max(min(top, high_m) - max(bottom, low_m), 0.0) for bottom, top in pairwise(edges))
        return sum(weight * density for weight, density in zip(weights, densities, strict=True)) / (high_m - low_m)

    parts = mean(_FEET_M, _HEAD_M), mean(_FEET_M, _WAIST_M), mean(_WAIST_M, _HEAD_M)
    return BodyAverages(*parts, peak, heights[densities.index(peak)])


def judge_spot(spot: SurveySpot, standards: Sequence[str], *, bands: Sequence[Band] = ()) -> SpotResult:
    """Judge a spot at its own frequency, or else at the strictest of ``bands``."""
    if not standards:
        raise InputError("standard is missing: choose one, such as fcc")
    averages = body_averages(spot.heights_m, spot.densities_w_m2)
    levels = averages.whole_body_w_m2, averages.lower_body_w_m2, averages.upper_body_w_m2, averages.peak_w_m2
    bands = (spot.band,) if spot.band else bands
    notes = _height_notes(spot) + nerve_stimulation_notes(bands)
    names = dict.fromkeys(find_standard(name).name for name in standards)
    limits = []
    for criterion in (each for name in names for tier in TIERS for each in criteria(name, tier)):
        try:
            limit = min(map(criterion.limit, bands), key=lambda limit: limit.density_w_m2, default=None)
        except InputError as error:
            raise InputError(f"survey spot {quoted(spot.name)}: {error}") from error
        if limit:
            percents = (100 * level / limit.density_w_m2 for level in levels)
            limits.append(SurveyLimit(criterion.standard, criterion.tier, criterion.part, limit, *percents))
    if not bands:
        notes.append(Note("warning", "No frequency is given, so the readings are not compared with any limit."))
    return SpotResult(spot, averages, tuple(limits), tuple(notes))


def notes_of(results: Iterable[SpotResult], reading_notes: Iterable[Note]) -> list[Note]:
    """The notes from reading a survey and from judging its spots, each once."""
    return list(dict.fromkeys([*reading_notes, *(note for result in results for note in result.notes)]))


def _gaps(heights_m: Sequence[float]) -> list[tuple[float, float]]:
    """The stretches between readings, and from the floor and from just above the head to the nearest reading."""
    top_m = _HEAD_M + _STEP_M / 2
    return list(pairwise([0.0, *sorted(height for height in heights_m if height < top_m), top_m]))


def _covers_body(heights_m: Sequence[float]) -> bool:
    return all(high - low <= _MOST_UNMEASURED_M + _SLACK_M for low, high in _gaps(heights_m))


def _height_notes(spot: SurveySpot) -> list[Note]:
    where = f"Survey spot {quoted(spot.name)}"
    gaps = [(low, min(high, 2.0)) for low, high in _gaps(spot.heights_m) if high - low > _STEP_M + _SLACK_M]
    texts = []
    if gaps:
        named = gaps if len(gaps) <= 3 else [max(gaps, key=lambda gap: round(gap[1] - gap[0], 3))]
        listed = ", ".join(f"{low:.2f}–{high:.2f} m" for low, high in named)
        missing = f"{where} has missing heights: no reading within {listed}"
        if len(named) < len(gaps):
            missing += f", the widest of {len(gaps)} gaps"
        if _covers_body(spot.heights_m):
            outcome = "Each reading is weighted by the stretch of the body nearest to it"
        else:
            outcome = "That is too little of a body to average, so the highest reading stands in for every average"
        texts.append(f"{missing}. {outcome}; a peak in a gap would be missed.")
    if max(spot.heights_m) > _HEAD_M + _STEP_M / 2:
        texts.append(f"{where} has readings above a 2 m body. They count for the peak, but not as part of the body.")
    return [Note("warning", text) for text in texts]

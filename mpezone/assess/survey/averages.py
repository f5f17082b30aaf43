"""Probe readings by height to body averages and percent of the limits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mpezone.errors import InputError, Note
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import TIERS, Band, Limit, Tier
from mpezone.standards.nerve_stimulation import nerve_stimulation_notes
from mpezone.standards.registry import criteria, find_standard
from mpezone.standards.table import Criterion, Part, Standard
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
    """One limit, and each average as a percent of it.

    ``percent`` is what the standard judges: the whole-body average, or with ``on_peak`` the peak in some or all bands.
    Where bands are summed, ``limit`` is the one that would give their total the same whole-body percent.
    """

    standard: str
    tier: Tier
    part: Part
    limit: Limit
    whole_body_percent: float
    lower_body_percent: float
    upper_body_percent: float
    peak_percent: float
    percent: float
    on_peak: bool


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


def judge_spot(
    spot: SurveySpot, standards: Sequence[str | Standard], *, bands: Sequence[Band] = (), indoors: bool = True
) -> SpotResult:
    """Judge a spot at its own frequencies, or else at the strictest of ``bands``.

    Unless ``indoors``, the limits that hold only in buildings and at named places are left out.
    """
    if not standards:
        raise InputError("standard is missing: choose one, such as fcc")
    averages = body_averages(spot.heights_m, spot.densities_w_m2)
    bands = (spot.band,) if spot.band else bands
    notes = _height_notes(spot) + nerve_stimulation_notes(bands)
    chosen = dict.fromkeys(map(find_standard, standards))
    limits = []
    for criterion in (each for standard in chosen for tier in TIERS for each in criteria(standard, tier)):
        if bands and (indoors or not criterion.indoors_only):
            try:
                judged = [_judged(criterion, spot, band) for band in bands]
            except InputError as error:
                raise InputError(f"survey spot {quoted(spot.name)}: {error}") from error
            limits.append(max(judged, key=lambda each: (each.percent, -each.limit.density_w_m2)))
    if not bands:
        notes.append(Note("warning", "No frequency is given, so the readings are not compared with any limit."))
    return SpotResult(spot, averages, tuple(limits), tuple(notes))


def notes_of(results: Iterable[SpotResult], reading_notes: Iterable[Note]) -> list[Note]:
    """The notes from reading a survey and from judging its spots, each once."""
    return list(dict.fromkeys([*reading_notes, *(note for result in results for note in result.notes)]))


def _judged(criterion: Criterion, spot: SurveySpot, band: Band) -> SurveyLimit:
    """Sum a spot's bands, each against its own limit. ``band`` is that of the readings which have none."""
    percents = np.zeros((2, len(spot.heights_m)))  # by height: of the bands judged on their average, and on their peak
    limits, on_peak = [], False
    for part in spot.parts or (spot,):
        limits.append(criterion.limit(part.band or band))
        is_peak = criterion.judges_peak(part.band or band)
        percents[int(is_peak)] += 100 * np.array(part.densities_w_m2) / limits[-1].density_w_m2
        on_peak |= is_peak
    averaged, peaked, total = (body_averages(spot.heights_m, each.tolist()) for each in (*percents, percents.sum(0)))
    limit = min(limits, key=lambda each: each.density_w_m2)
    if spot.parts and total.whole_body_w_m2:
        density_w_m2 = body_averages(spot.heights_m, spot.densities_w_m2).whole_body_w_m2
        limit = Limit(limit.frequency_mhz, 100 * density_w_m2 / total.whole_body_w_m2, limit.averaging_min, None, None)
    figures = total.whole_body_w_m2, total.lower_body_w_m2, total.upper_body_w_m2, total.peak_w_m2
    percent = averaged.whole_body_w_m2 + peaked.peak_w_m2
    return SurveyLimit(criterion.standard, criterion.tier, criterion.part, limit, *figures, percent, on_peak)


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

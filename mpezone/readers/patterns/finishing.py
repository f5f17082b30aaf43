"""Drafts to patterns: each is mended alone, then checked among the others, since a library's beams point every way."""

import posixpath
import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from mpezone.antennas.beam_kinds import beams_shown, with_libraries_marked
from mpezone.antennas.levels import mend_levels
from mpezone.antennas.library import cuts_through_peak
from mpezone.antennas.pattern import Cut, Pattern
from mpezone.antennas.plausibility import Claims, checked, checked_in_library
from mpezone.antennas.sphere import Sphere
from mpezone.errors import InputError
from mpezone.readers import limits
from mpezone.readers.files import plain_name
from mpezone.readers.patterns.circle import sampled_cut, whole_horizontal, whole_vertical
from mpezone.readers.patterns.draft import MAX_FILE_SAMPLES, MAX_SPHERES, Draft, check_count, shown
from mpezone.readers.patterns.whole_sphere import whole_sphere

_STEEPEST_STATED_TILT_DEG = 45.0  # a larger figure in a header is something else


class Unchecked(NamedTuple):
    """A mended pattern, and what its file claims of it."""

    pattern: Pattern
    claims: Claims


def unchecked_patterns(drafts: list[Draft], source: str) -> tuple[Unchecked, ...]:
    """Turn one file's drafts into patterns with whole cuts. The faults of all are raised together."""
    check_count(len(drafts))
    samples = sum(len(cut.angles_deg) for each in drafts for cut in (each.horizontal, each.vertical) if cut)
    remedy = "keep only the patterns that the site needs"
    if samples > MAX_FILE_SAMPLES:
        raise InputError(f"holds over {MAX_FILE_SAMPLES:,} samples, the limit: {remedy}")
    if sum(each.directions is not None for each in drafts) > MAX_SPHERES:
        raise InputError(f"holds over {MAX_SPHERES:,} 3D patterns, the limit: {remedy}")
    found, problems = [], []
    for draft in drafts:
        try:
            found.append(_unchecked(draft, source))
        except InputError as error:
            problems += [replace(problem, line=problem.line or draft.line) for problem in error.problems]
    if problems:
        raise InputError(*problems[: limits.MAX_PROBLEMS])
    return tuple(found)


@lru_cache(maxsize=256)
def checked_together(found: tuple[Unchecked, ...]) -> tuple[Pattern, ...]:
    """Check the patterns of one file or folder. Several traffic beams at one frequency are a library."""
    patterns = with_libraries_marked([each.pattern for each in found])
    traffic_beams = Counter(pattern.frequency_mhz for pattern in patterns if pattern.beams == "traffic")
    done = []
    for pattern, (_, claims) in zip(patterns, found, strict=True):
        is_in_library = pattern.beams in ("traffic", "broadcast") and traffic_beams[pattern.frequency_mhz] > 1
        done.append(checked_in_library(pattern, claims) if is_in_library else checked(pattern, claims))
    return tuple(done)


def _unchecked(draft: Draft, source: str) -> Unchecked:
    sphere, both_cuts = None, True
    if draft.directions:
        relative_gain = whole_sphere(draft, draft.directions)
        sphere, (horizontal, vertical) = Sphere.of(relative_gain), cuts_through_peak(relative_gain)
    else:
        horizontal, vertical, both_cuts = _whole_cuts(draft)
    if draft.gain_dbi is not None and not limits.MIN_GAIN_DBI <= draft.gain_dbi <= limits.MAX_GAIN_DBI:
        raise InputError(f"gives a gain of {draft.gain_dbi:g} dBi, which no antenna has: mend the gain or the samples")
    stem = re.sub(r"\.\w{1,4}$", "", posixpath.basename(plain_name(source)))
    pattern = Pattern(
        shown(draft.name.strip() or stem),
        "file",
        draft.gain_dbi,
        horizontal,
        vertical,
        frequency_mhz=draft.frequency_mhz or (sum(draft.band_mhz) / 2 if draft.band_mhz else None),
        source=source,
        assumptions=tuple(draft.assumptions),
        warnings=tuple(draft.warnings),
        band_mhz=draft.band_mhz,
        stated_tilt_deg=draft.tilt_deg if abs(draft.tilt_deg or 0) <= _STEEPEST_STATED_TILT_DEG else None,
        sphere=sphere,
    )
    beams = draft.beams or beams_shown(pattern, [draft.name, *draft.comments, stem])
    claims = Claims(draft.h_beamwidth_deg, draft.v_beamwidth_deg, draft.vertical_sign, both_cuts)
    return Unchecked(replace(pattern, beams=beams), claims)


def _whole_cuts(draft: Draft) -> tuple[Cut, Cut, bool]:
    """Return both cuts, mended and filled, and whether the file had both. The draft gets the gain and the warnings."""
    horizontal, vertical = sampled_cut(draft, "horizontal"), sampled_cut(draft, "vertical")
    if horizontal is None and vertical is None:
        raise InputError("has a header but no samples, in a horizontal or a vertical cut: fetch the whole file")
    draft.gain_dbi, horizontal, vertical, mended = mend_levels(draft.gain_dbi, horizontal, vertical)
    draft.warnings[:0] = mended
    both_cuts = horizontal is not None and vertical is not None
    horizontal = whole_horizontal(draft, horizontal)
    return horizontal, whole_vertical(draft, vertical, horizontal), both_cuts

"""A beam library as one pattern: the highest gain that any of its beams gives in each direction."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile

import numpy as np

from mpezone.antennas.gain import sphere_from_cuts
from mpezone.antennas.pattern import Cut, Pattern
from mpezone.antennas.sphere import AZIMUTHS_DEG, DOWNWARD_DEG, Sphere
from mpezone.arrays import FloatArray

_DEEPEST_NULL = 1e-10  # keeps a logarithm finite
_SHORTEST_MODEL_NAME = 4  # characters


@lru_cache(maxsize=32)
def library_envelope(beams: tuple[Pattern, ...]) -> Pattern:
    """Merge beams into one pattern.

    Each beam's horizontal cut is placed at the beam's own elevation, and its vertical cut at the beam's own azimuth,
    since that is where they were taken.

    Parameters
    ----------
    beams
        The beams of one radio. One with no gain counts as strong as the strongest.

    Returns
    -------
    Pattern
        With the highest gain, the whole ``sphere``, the two cuts through its peak, and one assumption that says what
        was merged. A warning that every beam has is kept.
    """
    gain_dbi = max((beam.gain_dbi for beam in beams if beam.gain_dbi is not None), default=None)
    highest = np.zeros((len(DOWNWARD_DEG), len(AZIMUTHS_DEG)))
    for beam in beams:
        strength = 1.0 if gain_dbi is None or beam.gain_dbi is None else 10 ** ((beam.gain_dbi - gain_dbi) / 10)
        for reading in beam.readings:
            np.maximum(highest, strength * _placed(reading), out=highest)

    horizontal, vertical = cuts_through_peak(highest)
    frequencies_mhz = [each for beam in beams for each in beam.band_mhz or [beam.frequency_mhz] if each]
    band_mhz = (min(frequencies_mhz), max(frequencies_mhz)) if frequencies_mhz else None
    shared_warnings = tuple(text for text in beams[0].warnings if all(text in beam.warnings for beam in beams))
    envelope = Pattern(
        _name(beams),
        "file",
        gain_dbi,
        horizontal,
        vertical,
        frequency_mhz=sum(band_mhz) / 2 if band_mhz else None,
        source=_source(beams),
        assumptions=(_summary(beams, shared_warnings),),
        warnings=shared_warnings,
        doubts=tuple(text for text in beams[0].doubts if text in shared_warnings),
        band_mhz=band_mhz,
        beams="envelope",
        sphere=Sphere.of(highest),
    )
    return replace(envelope, beams="broadcast") if all(beam.beams == "broadcast" for beam in beams) else envelope


def cuts_through_peak(relative_gain: FloatArray) -> tuple[Cut, Cut]:
    """Return the horizontal and the vertical cut through a sphere's peak. Of equal peaks, the nearest to boresight."""
    attenuation_db = np.round(-10 * np.log10(np.maximum(relative_gain / relative_gain.max(), _DEEPEST_NULL)), 6) + 0.0
    rows, columns = np.nonzero(attenuation_db == 0)
    nearest = np.argmin(np.hypot(DOWNWARD_DEG[rows], AZIMUTHS_DEG[columns]))
    row, column = rows[nearest], columns[nearest]
    turn = len(AZIMUTHS_DEG) - 1
    front, back = column, (column + turn // 2) % turn
    if abs(AZIMUTHS_DEG[column]) > 90:
        front, back = back, front
    vertical_deg = np.concatenate([DOWNWARD_DEG, 180 - DOWNWARD_DEG])
    vertical = Cut.from_samples(vertical_deg, np.concatenate([attenuation_db[:, front], attenuation_db[:, back]]))
    return Cut.from_samples(AZIMUTHS_DEG, attenuation_db[row]), vertical


def _placed(beam: Pattern) -> FloatArray:
    """Return one beam's relative gain over the sphere."""
    if beam.sphere:
        return beam.sphere.relative_gain.astype(float)
    return sphere_from_cuts(beam, cut_azimuth_deg=beam.horizontal.peak_deg)


def _name(beams: tuple[Pattern, ...]) -> str:
    """Name the envelope by the whole words with which every beam's name starts."""
    model = "".join(_shared_start(re.split(r"(?=[ _-])", beam.name) for beam in beams))
    envelope = f"envelope of {len(beams):,} beams"
    return f"{model}, {envelope}" if len(model) >= _SHORTEST_MODEL_NAME else envelope


def _source(beams: tuple[Pattern, ...]) -> str | None:
    """Return the file that holds every beam, or else the folder."""
    return "/".join(_shared_start((beam.source or "").split("/") for beam in beams)) or None


def _shared_start(lists: Iterable[list[str]]) -> list[str]:
    return [parts[0] for parts in takewhile(lambda parts: len(set(parts)) == 1, zip(*lists, strict=False))]


def _summary(beams: tuple[Pattern, ...], shared_warnings: tuple[str, ...]) -> str:
    summary = f"{len(beams):,} beams are read as one envelope, the strongest of them in each direction"
    own = [(beam.name, text) for beam in beams for text in beam.warnings if text not in shared_warnings]
    if not own:
        return summary
    name, text = own[0]
    more = f"; {len(own) - 1:,} more such remarks are listed by mpezone pattern --beams" if len(own) > 1 else ""
    return f'{summary} (in "{name}", {text}{more})'

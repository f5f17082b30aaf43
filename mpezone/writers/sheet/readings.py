"""A level's grid packed for the sheet's script. ``readings.js`` unpacks it."""

from base64 import b64encode
from typing import Any

import numpy as np

from mpezone.arrays import IntArray
from mpezone.assess.compliance.categories import category_from_percents
from mpezone.assess.compliance.shares import operator_of
from mpezone.assess.work.level_grid import DEPTH, LevelGrid, largest_sources
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.writers.sheet.text import abridged

_NAMED = 3  # sources at each spot
_PARTS = 20  # a source's fraction is given in so many parts; with its number it fills 16 bits
CHARACTERS_PER_SQUARE = (3 + 2 * _NAMED) * 4 // 3

# A percent is stored as the first of these that is not under it, or as the code after the last if it is over them all.
_RUNS = ((1, 100, 1), (100, 200, 2), (200, 500, 10), (500, 1000, 20), (1000, 3000, 100), (3000, 10_000, 500))
STEPS = (*(step for run in _RUNS for step in range(*run)), *range(10_000, 100_001, 10_000))


def key_data(site: Site) -> dict[str, Any]:
    """Return what the codes in every level's readings stand for."""
    percents = [*STEPS, np.inf]
    return {
        "depth": DEPTH,
        "named": _NAMED,
        "parts": _PARTS,
        "steps": STEPS,
        "categories": [
            [category_from_percents(percent, 0) for percent in percents],
            [category_from_percents(0, percent) for percent in percents],
        ],
        "sources": [[abridged(name, 24) for name in source] for source in _sources(site)[0]],
    }


def readings_data(site: Site, grid: LevelGrid, *, standing: bool) -> dict[str, Any]:
    """Pack a level's grid: every square's depth, then each tier's codes, then the largest sources."""
    which, fractions = largest_sources(site, grid.spots_m, _sources(site)[1], _NAMED, standing=standing)
    named = (which * (_PARTS + 1) + np.rint(fractions * _PARTS)).astype("<u2")
    codes = np.array([grid.depths, *(np.searchsorted(STEPS, grid.percents[tier]) for tier in TIERS)], np.uint8)
    squares = b64encode(codes.tobytes() + named.tobytes()).decode()
    return {"corner": grid.corner_m, "side": grid.side_m, "squares": squares}


def _sources(site: Site) -> tuple[list[tuple[str, str]], IntArray]:
    """Each operator's part of each antenna, and the number of the one that each transmitter belongs to."""
    each = [(operator_of(one), antenna.id) for antenna in site.antennas for one in antenna.transmitters]
    numbers = {source: number for number, source in enumerate(dict.fromkeys(each))}
    return list(numbers), np.array([numbers[source] for source in each], np.int64)

"""A level's readings and its advice for workers, packed for the sheet's script. ``readings.js`` unpacks them."""

from base64 import b64encode
from typing import Any

import numpy as np

from mpezone.assess.compliance.categories import category_from_percents
from mpezone.assess.work.area import SPOT_RADIUS_M
from mpezone.assess.work.least_disruption import OFF
from mpezone.assess.work.level_grid import DEPTH, LevelGrid, largest_sources
from mpezone.assess.work.patches import Patches, site_sources
from mpezone.assess.work.stay import stay_period_min
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import round_to
from mpezone.writers.sheet.text import abridged
from mpezone.writers.text.levels import strength_text
from mpezone.writers.text.phrases import unit_m
from mpezone.writers.text.work import minutes_text

_NAMED = 3  # sources at each spot
_PARTS = 20  # a source's fraction is given in so many parts; with its number it fills 16 bits
_LONGEST_STAY_S = 0xFFFF  # what 16 bits hold
CHARACTERS_PER_SQUARE = (3 + 2 * _NAMED) * 4 // 3

# A percent is stored as the first of these that is not under it, or as the code after the last if it is over them all.
_RUNS = ((1, 100, 1), (100, 200, 2), (200, 500, 10), (500, 1000, 20), (1000, 3000, 100), (3000, 10_000, 500))
STEPS = (*(step for run in _RUNS for step in range(*run)), *range(10_000, 100_001, 10_000))


def key_data(site: Site) -> dict[str, Any]:
    """Return what the codes in every level's data stand for. Pairs give the public tier first."""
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
        "strengths": {
            "open": [_strengths(site, tier, indoors=False) for tier in TIERS],
            "indoors": [_strengths(site, tier, indoors=True) for tier in TIERS],
        },
        "sources": [[abridged(source.operator, 24), abridged(source.antenna, 24)] for source in site_sources(site)],
        "off": OFF,
        "periods": [minutes_text(stay_period_min(site, tier)) if site.transmitters else "" for tier in TIERS],
        "step": f"{round_to(SPOT_RADIUS_M / unit_m(site.units), 1, 'down'):g} {site.units}",
    }


def readings_data(grid: LevelGrid) -> dict[str, Any]:
    """Pack a level's grid: every square's depth, then each tier's codes, then the largest sources."""
    site = grid.level.site
    numbers = {name: number for number, source in enumerate(site_sources(site)) for name in source.transmitters}
    sources = np.array([numbers[each.id] for each in site.transmitters], np.int64)
    which, fractions = largest_sources(grid.level, grid.spots_m, sources, _NAMED)
    named = (which * (_PARTS + 1) + np.rint(fractions * _PARTS)).astype("<u2")
    codes = np.array([grid.depths, *(np.searchsorted(STEPS, grid.percents[tier]) for tier in TIERS)], np.uint8)
    squares = b64encode(codes.tobytes() + named.tobytes()).decode()
    limits = "open" if grid.level.building is None else "indoors"
    return {"corner": grid.corner_m, "side": grid.side_m, "squares": squares, "limits": limits}


def patches_data(site: Site, patches: Patches) -> dict[str, Any]:
    """Pack a level's patches, a record each. Stays are rounded down to the second."""
    records = np.zeros(len(patches.cells), _patch_record(site))
    records["cell"] = patches.cells
    for tier in TIERS:
        records[tier]["stay_s"] = np.minimum(np.floor(60 * patches.stays_min[tier]), _LONGEST_STAY_S)
        records[tier]["steps"] = patches.steps[tier]
    return {"patchSide": patches.side_m, "patches": b64encode(records.tobytes()).decode()}


def characters_per_patch(site: Site) -> int:
    """Return the room that one patch takes on the sheet."""
    return _patch_record(site).itemsize * 4 // 3 + 1


def _patch_record(site: Site) -> np.dtype:
    advice = [("stay_s", "<u2"), ("steps", "u1", (len(site_sources(site)),))]
    return np.dtype([("cell", "<u4", (2,)), *((tier, advice) for tier in TIERS)])


def _strengths(site: Site, tier: Tier, *, indoors: bool) -> list[str]:
    """Return each step in V/m or W/m², where the site asks for one of them."""
    if site.level_unit == "percent":
        return []
    return [strength_text(site, percent, tier, indoors=indoors) for percent in STEPS]

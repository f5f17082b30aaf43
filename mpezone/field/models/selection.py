"""Which table stands for an antenna under each model, over all that its size and tilt may be."""

from functools import lru_cache, reduce

import numpy as np

from mpezone.antennas.gain import retilted
from mpezone.antennas.pattern import Pattern
from mpezone.field.models.aperture import Aperture, Case, Dish, Line, apertures
from mpezone.field.models.cylinder import cylinder_table
from mpezone.field.models.dish import dish_table, far_dish_table
from mpezone.field.models.end_fire import end_fire_table
from mpezone.field.models.far_field import elevation_count, far_field_table
from mpezone.field.models.line_source import line_table
from mpezone.field.models.table import Grid, Table
from mpezone.field.models.widening import steered_over, swept
from mpezone.site.model import Model
from mpezone.standards.limit import Band

CACHED_TABLES = 384
_TILT_STEPS = 4  # in each vertical beamwidth
_MOST_TILT_STEPS = 24


@lru_cache(maxsize=CACHED_TABLES)
def model_tables(
    model: Model, pattern: Pattern, band: Band, case: Case, tilts_deg: tuple[float, float] | None
) -> tuple[Table, ...]:
    """Tables of which the highest holds at each point. Most antennas need one."""
    cases = [
        (tilted, aperture, up_deg, down_deg)
        for tilted, up_deg, down_deg in _tilts(pattern, tilts_deg)
        for aperture in (apertures(tilted, band, case) if model != "far-field" else ()) or [None]
    ]
    grid = _grid(model, pattern, max((one.size_m for _, one, _, _ in cases if one), default=1.0))
    families: dict[object, list[Table]] = {}
    for tilted, aperture, up_deg, down_deg in cases:
        table = _table(model, tilted, aperture, grid)
        if table.grid.axial:  # its axis stays put, so its beam is widened to reach every tilt
            stray_deg = max(up_deg, down_deg) + (_squint_deg(tilted) if aperture else 0.0)
            table = swept(table, stray_deg, stray_deg)
        else:
            table = steered_over(table, up_deg, down_deg)
        families.setdefault((type(aperture), table.grid, table.around.shape), []).append(table)
    return tuple(reduce(_higher, family) for family in families.values())


def _table(model: Model, pattern: Pattern, aperture: Aperture | None, grid: Grid) -> Table:
    if isinstance(aperture, Dish):
        return dish_table(pattern, aperture)
    if isinstance(aperture, Line):
        return line_table(pattern, aperture, grid) if model == "near-field" else cylinder_table(pattern, aperture, grid)
    if aperture is not None and model == "near-field":
        return end_fire_table(pattern, aperture, grid)
    return far_dish_table(pattern) if pattern.kind == "dish" else far_field_table(pattern)


def _grid(model: Model, pattern: Pattern, size_m: float) -> Grid:
    """Scales come in few sizes, because the bands of an antenna cost one look-up where they share a grid."""
    scale = float(4 ** np.ceil(np.log(size_m) / np.log(4) - 1e-9))
    return Grid(scale, scale / 16, 65 if model == "near-field" else 193, elevation_count(pattern))


def _tilts(pattern: Pattern, tilts_deg: tuple[float, float] | None) -> list[tuple[Pattern, float, float]]:
    """The pattern at steps over a range of tilts, each with how far up and down it must reach to meet the next."""
    if tilts_deg is None or pattern.kind == "isotropic":
        return [(pattern, 0.0, 0.0)]
    low, high = sorted(tilts_deg)
    steps = min(int(np.ceil((high - low) / pattern.vertical.beamwidth_deg * _TILT_STEPS)), _MOST_TILT_STEPS)
    half = (high - low) / max(steps, 1) / 2
    tilts = np.linspace(low, high, steps + 1).tolist()
    return [(retilted(pattern, tilt), half * (tilt > low), half * (tilt < high)) for tilt in tilts]


def _squint_deg(pattern: Pattern) -> float:
    return float(np.hypot(pattern.horizontal.peak_deg, pattern.vertical.peak_deg))


def _higher(first: Table, second: Table) -> Table:
    return Table(first.grid, np.maximum(first.polar, second.polar), np.maximum(first.around, second.around))

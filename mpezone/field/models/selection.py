"""Which tables stand for an antenna under each model, over all that its size and tilt may be."""

from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from mpezone.antennas.gain import retilted
from mpezone.antennas.pattern import Pattern
from mpezone.antennas.sphere import Sphere
from mpezone.arrays import FloatArray
from mpezone.field.models.aperture import Aperture, Boom, Case, Dish, Line, SteeredArray, apertures
from mpezone.field.models.cylinder import cylinder_table
from mpezone.field.models.dish import dish_table, far_dish_table
from mpezone.field.models.end_fire import end_fire_table
from mpezone.field.models.far_field import elevation_count, far_field_table
from mpezone.field.models.line_source import line_table
from mpezone.field.models.sphere_cover import raised_to_sphere
from mpezone.field.models.steered_array import steered_table
from mpezone.field.models.stored import stored_tables
from mpezone.field.models.table import AZIMUTH_STEP_DEG, Grid, Table
from mpezone.field.models.widening import steered_over, swept
from mpezone.site.model import Model
from mpezone.standards.limit import Band

CACHED_TABLES = 384  # kept in memory, at about 0.4 MB each

_TILT_STEPS = 4  # chosen: in each vertical beamwidth. The widening between steps then adds under 1 dB in the beam.
_MOST_TILT_STEPS = 24  # bounds the work for a pencil beam
_SCALE_RATIO = 4  # chosen: from one size of grid to the next
_CORES_IN_SCALE = 16
_DISTANCES = {"near-field": 65, "oet65": 193, "far-field": 2}  # the cylinder has an edge, which needs finer steps

Tilts = tuple[float, float]


class _TiltStep(NamedTuple):
    """The pattern at one tilt of a range, and how far up and down it must reach to meet the next [°]."""

    pattern: Pattern
    up_deg: float = 0.0
    down_deg: float = 0.0


@lru_cache(maxsize=4096)
def _shape_of(pattern: Pattern) -> Pattern:
    """Return the pattern without its name, source and remarks, so that equal antennas share their tables."""
    unnamed = replace(pattern, name="", source=None, assumptions=(), warnings=(), doubts=(), other_readings=())
    return replace(unnamed, frequency_mhz=None, band_mhz=None, stated_tilt_deg=None)


def model_tables(model: Model, pattern: Pattern, band: Band, case: Case, tilts_deg: Tilts | None) -> tuple[Table, ...]:
    """Return an antenna's tables, from memory or the disk if they have been built before.

    Parameters
    ----------
    model
        "near-field", "far-field" or "oet65".
    pattern
        One reading of a pattern, with its gain.
    band
        The transmitter's lowest and highest frequency [MHz].
    case
        The antenna's stated sizes [m].
    tilts_deg
        The least and the most electrical downtilt [°] to which the beam may be moved. None leaves it where it is.

    Returns
    -------
    tuple of Table
        The highest of them holds at each point. Most antennas need one.
    """
    return _remembered(model, _shape_of(pattern), band, case, tilts_deg)


@lru_cache(maxsize=CACHED_TABLES)
def _remembered(model: Model, pattern: Pattern, band: Band, case: Case, tilts_deg: Tilts | None) -> tuple[Table, ...]:
    is_quick = (model == "far-field" or pattern.kind == "isotropic") and not pattern.sphere  # quicker than a file
    arguments = (model, pattern, band, case, tilts_deg)
    return build_tables(*arguments) if is_quick else stored_tables(build_tables, *arguments)


def build_tables(model: Model, pattern: Pattern, band: Band, case: Case, tilts_deg: Tilts | None) -> tuple[Table, ...]:
    """Compute what ``model_tables`` returns: a table for each tilt and aperture, merged where they are of one kind."""
    variants: list[tuple[_TiltStep, Aperture | None]] = []
    for step in _tilt_steps(replace(pattern, sphere=None), tilts_deg):
        found = apertures(step.pattern, band, case) if model != "far-field" else ()
        variants += [(step, aperture) for aperture in found] or [(step, None)]
    grid = _grid(model, pattern, max((aperture.size_m for _, aperture in variants if aperture), default=1.0))

    families: dict[object, list[tuple[Table, Aperture | None]]] = {}
    for step, aperture in variants:
        table = _table(model, step.pattern, aperture, grid)
        if table.grid.axial:  # its axis stays put, so its beam is widened to reach every tilt
            stray_deg = max(step.up_deg, step.down_deg) + (_squint_deg(step.pattern) if aperture else 0.0)
            table = swept(table, stray_deg, stray_deg)
        else:
            table = steered_over(table, step.up_deg, step.down_deg)
        families.setdefault((type(aperture), table.grid, table.around.shape), []).append((table, aperture))

    merged = []
    for family in families.values():
        table = reduce(_higher, (table for table, _ in family))
        if pattern.sphere:
            # The first has the longest wavelength. A table that is the same at every distance has no near field.
            aperture = family[0][1] if table.grid.distances > 2 else None
            table = raised_to_sphere(table, _over_tilts(pattern.sphere, pattern, tilts_deg), pattern, aperture)
        merged.append(table)
    return tuple(merged)


def _table(model: Model, pattern: Pattern, aperture: Aperture | None, grid: Grid) -> Table:
    """Choose the model. OET Bulletin 65 has no formula for a Yagi or a steered array, so they get its far field."""
    match model, aperture:
        case _, Dish() as dish:
            return dish_table(pattern, dish)
        case "near-field", Line() as line:
            return line_table(pattern, line, grid)
        case "near-field", SteeredArray() as array:
            return steered_table(pattern, array, grid)
        case "near-field", Boom() as boom:
            return end_fire_table(pattern, boom, grid)
        case "oet65", Line() as line:
            return cylinder_table(pattern, line, grid)
    return far_dish_table(pattern) if pattern.kind == "dish" else far_field_table(pattern)


def _grid(model: Model, pattern: Pattern, size_m: float) -> Grid:
    """Return nodes for an antenna's size. There are few sizes, as bands that share a grid cost one look-up."""
    scale_m = float(_SCALE_RATIO ** np.ceil(np.log(size_m) / np.log(_SCALE_RATIO) - 1e-9))
    return Grid(scale_m, scale_m / _CORES_IN_SCALE, _DISTANCES[model], elevation_count(pattern))


def _tilt_steps(pattern: Pattern, tilts_deg: Tilts | None) -> list[_TiltStep]:
    if tilts_deg is None or pattern.kind == "isotropic":
        return [_TiltStep(pattern)]
    low_deg, high_deg = sorted(tilts_deg)
    steps = min(int(np.ceil((high_deg - low_deg) / pattern.v_beamwidth_deg * _TILT_STEPS)), _MOST_TILT_STEPS)
    half_deg = (high_deg - low_deg) / max(steps, 1) / 2
    return [
        _TiltStep(retilted(pattern, tilt), half_deg if tilt > low_deg else 0.0, half_deg if tilt < high_deg else 0.0)
        for tilt in np.linspace(low_deg, high_deg, steps + 1).tolist()
    ]


def _over_tilts(sphere: Sphere, pattern: Pattern, tilts_deg: Tilts | None) -> FloatArray:
    """Return the highest gain at each of a sphere's nodes, as the pattern's beam is moved over a range of tilts."""
    if tilts_deg is None:
        return sphere.relative_gain.astype(float)
    tilts = np.append(np.arange(min(tilts_deg), max(tilts_deg), AZIMUTH_STEP_DEG), max(tilts_deg))
    moved = (sphere.lowered(tilt - pattern.downtilt_deg).relative_gain for tilt in tilts)
    return reduce(np.maximum, moved).astype(float)


def _squint_deg(pattern: Pattern) -> float:
    """Return how far a pencil beam points from boresight [°]."""
    return float(np.hypot(pattern.horizontal.peak_deg, pattern.vertical.peak_deg))


def _higher(first: Table, second: Table) -> Table:
    """Return a table that is nowhere under either of two with the same grid and terms."""
    return Table(first.grid, np.maximum(first.polar, second.polar), np.maximum(first.around, second.around))

"""Limits of the user's own: a field strength, a power density or a share of a built-in table, by frequency."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from mpezone.errors import InputError
from mpezone.standards.limit import TIERS, Band, Tier
from mpezone.standards.registry import criteria
from mpezone.standards.table import Criterion, LimitRow, Part, Standard
from mpezone.units import format_band

EVERY_FREQUENCY = Band(0.003, 300_000.0)  # derived: the widest range of any built-in table
_AVERAGING_MIN = 6.0  # cited: the averaging time of ICNIRP 1998 and Safety Code 6


class Level(NamedTuple):
    """A limit as a power density or as an electric field. One of the two is given."""

    density_w_m2: float | None = None
    field_v_m: float | None = None


class Share(NamedTuple):
    """A limit as a fraction of the power density of a built-in standard."""

    fraction: float
    standard: str


OwnTable = Sequence[tuple[Band, Level | Share]]


@dataclass(frozen=True)
class _ScaledRow:
    """A formula: a share of one row of a built-in table. It names the row, so that it can be sent to a worker."""

    share: Share
    tier: Tier
    part: Part
    row: int

    def __call__(self, frequency_mhz: float) -> float:
        (base,) = (each for each in criteria(self.share.standard, self.tier) if each.part == self.part)
        return self.share.fraction * base.rows[self.row].limit_at(frequency_mhz, _AVERAGING_MIN).density_w_m2


def own_standard(
    name: str,
    tables: Mapping[Tier, OwnTable],
    *,
    confirmation: str = "as stated by the user, and not checked",
    averaging_min: float | None = None,
    on_peak: bool = False,
    indoors_only: bool = False,
) -> Standard:
    """Build a standard from the user's own limits.

    Parameters
    ----------
    name
        What every output calls it.
    tables
        For one tier or both: each band [MHz] with its limit. Where bands overlap, the lowest limit holds. A lone
        tier's limits serve for both.
    confirmation
        How well the figures were checked against the rule.
    averaging_min
        The averaging time [min]. By default it is that of the table of which shares are taken, or else 6.
    on_peak
        Judge the highest level over a standing body, and not its average. Shares also keep their table's own rule.
    indoors_only
        The limits hold only inside buildings and at named places.

    Raises
    ------
    InputError
        If shares are taken of several tables, or workers are held to a lower limit than the public.

    Examples
    --------
    >>> tenth = own_standard("Tenth", {"uncontrolled": [(EVERY_FREQUENCY, Share(0.1, "fcc"))]})
    >>> [round(criterion.limit((900, 900)).density_w_m2, 6) for criterion in tenth.criteria]
    [0.6, 0.6]
    """
    found: list[Criterion] = []
    for tier in TIERS:
        given = tier if tier in tables else next(iter(tables))
        for criterion in _criteria(name, given, tables[given]):
            found.append(
                replace(
                    criterion,
                    tier=tier,
                    averaging_min=averaging_min or criterion.averaging_min,
                    peak_from_mhz=0.0 if on_peak else criterion.peak_from_mhz,
                    indoors_only=indoors_only,
                )
            )
    standard = Standard(name, name, confirmation, tuple(found))
    _check_order(*(criteria(standard, tier)[0] for tier in TIERS))
    return standard


def _criteria(name: str, tier: Tier, table: OwnTable) -> list[Criterion]:
    """Return one tier's sums: those of the built-in table of which shares are taken, or else a whole-body one."""
    shared = {value.standard for _, value in table if isinstance(value, Share)}
    if len(shared) > 1:
        raise InputError(f"{tier} takes shares of {' and '.join(sorted(shared))}: write a limit for each table")
    bases = criteria(shared.pop(), tier) if shared else (Criterion(name, tier, (), _AVERAGING_MIN),)
    if len(bases) > 1 and any(isinstance(value, Level) for _, value in table):
        cause = f"{bases[0].standard} has two sums, so its shares cannot stand in one list with V/m or W/m²"
        raise InputError(f"{cause}: write a limit for each kind")
    found = []
    for base in bases:
        rows = [row for band, value in table for row in _rows(band, value, base)]
        found.append(replace(base, standard=name, rows=tuple(sorted(rows, key=lambda row: row.low_mhz))))
    return found


def _rows(band: Band, value: Level | Share, base: Criterion) -> Iterator[LimitRow]:
    if isinstance(value, Level):
        yield LimitRow(*band, s=value.density_w_m2, e=value.field_v_m)
        return
    if band != EVERY_FREQUENCY and (cause := base.outside(band)):
        raise InputError(f"frequency {cause}: narrow it")
    for index, row in enumerate(base.rows):
        low_mhz, high_mhz = max(band.low_mhz, row.low_mhz), min(band.high_mhz, row.high_mhz)
        if low_mhz <= high_mhz:
            yield LimitRow(low_mhz, high_mhz, _ScaledRow(value, base.tier, base.part, index))


def _check_order(public: Criterion, workers: Criterion) -> None:
    """Refuse tiers that look swapped. The controlled zone must lie inside the uncontrolled one."""
    edges_mhz = sorted({edge for row in (*public.rows, *workers.rows) for edge in (row.low_mhz, row.high_mhz)})
    middles_mhz = [math.sqrt(low * high) for low, high in pairwise(edges_mhz)]
    for frequency_mhz in sorted(edges_mhz + middles_mhz):
        band = frequency_mhz, frequency_mhz
        if public.outside(band) or workers.outside(band):
            continue
        if workers.limit(band).density_w_m2 < public.limit(band).density_w_m2:
            cause = f"at {format_band(band)} the controlled limit is lower than the uncontrolled one"
            raise InputError(f"{cause}: uncontrolled is for the public and controlled for workers, so check both")

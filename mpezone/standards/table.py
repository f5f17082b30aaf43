"""A table of limits by frequency, and the strictest of them in a band."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from mpezone.constants import IMPEDANCE_OHM
from mpezone.errors import InputError
from mpezone.standards.limit import Limit, Tier
from mpezone.units import format_band

Part = Literal["whole-body", "local"]
Formula = float | Callable[[float], float]  # a constant, or a power of the frequency [MHz]


def density_from_e(e_v_m: float) -> float:
    """Power density [W/m²] of a plane wave with that electric field [V/m]."""
    return e_v_m**2 / IMPEDANCE_OHM


def density_from_h(h_a_m: float) -> float:
    """Power density [W/m²] of a plane wave with that magnetic field [A/m]."""
    return IMPEDANCE_OHM * h_a_m**2


def fields_from_density(density_w_m2: float) -> tuple[float, float]:
    """E [V/m] and H [A/m] of a plane wave with that power density."""
    return math.sqrt(density_w_m2 * IMPEDANCE_OHM), math.sqrt(density_w_m2 / IMPEDANCE_OHM)


def evaluate(formula: Formula, frequency_mhz: float) -> float:
    """A table's entry at one frequency."""
    return float(formula(frequency_mhz) if callable(formula) else formula)


class Cycle(Protocol):
    """A transmission and a pause, repeated."""

    @property
    def transmit_s(self) -> float: ...
    @property
    def pause_s(self) -> float: ...
    def share(self, averaging_min: float) -> float: ...


class Row(NamedTuple):
    """Power density [W/m²], E [V/m] and H [A/m] over a range that includes both its ends."""

    low_mhz: float
    high_mhz: float
    s: Formula | None = None
    e: Formula | None = None
    h: Formula | None = None

    def levels(self, frequency_mhz: float) -> tuple[float, float | None, float | None]:
        """S, E and H. Where the row gives no S, it is the lower of the equivalents of E and H."""
        s, e, h = (None if entry is None else evaluate(entry, frequency_mhz) for entry in (self.s, self.e, self.h))
        if s is None:
            s = min(density_from_e(e or math.inf), density_from_h(h or math.inf))
        return s, e, h


@dataclass(frozen=True)
class Criterion:
    """One sum that must stay within 100%: a standard's table for one tier and one part of the body."""

    standard: str
    tier: Tier
    rows: tuple[Row, ...] = field(repr=False, compare=False)
    averaging_min: Formula = field(repr=False, compare=False)  # never rises with frequency
    part: Part = "whole-body"
    below_table: str = field(default="", repr=False, compare=False)  # why lower frequencies are refused
    peak_from_mhz: float = math.inf  # from here up, a body's peak is judged in place of its average
    indoors_only: bool = False  # it holds only inside buildings and at named places

    def judges_peak(self, band: tuple[float, float]) -> bool:
        """Return whether a band counts at its peak over a standing body, and not by its average."""
        return self.part == "local" or band[1] >= self.peak_from_mhz

    def limit(self, band: tuple[float, float], *, cycle: Cycle | None = None) -> Limit:
        """The lowest limit anywhere in the band, with its shortest averaging time, or the worst one for ``cycle``.

        Within a row a limit only rises or only falls, so the lowest lies at an end of the band or of a row.
        Of equal limits, the lowest frequency is named.
        """
        low, high = band
        if cause := self.outside(band):
            raise InputError(f"frequency {cause}: check the frequency and its unit, or choose another standard")
        candidates = [
            (frequency, *row.levels(frequency))
            for row in self.rows
            if row.low_mhz <= high and low <= row.high_mhz
            for frequency in (max(low, row.low_mhz), min(high, row.high_mhz))
        ]
        frequency, density, _, _ = min(candidates, key=lambda candidate: candidate[1])
        here = [candidate for candidate in candidates if candidate[0] == frequency]
        e_v_m = min((e for _, _, e, _ in here if e is not None), default=None)
        h_a_m = min((h for _, _, _, h in here if h is not None), default=None)
        return Limit(float(frequency), density, self._window_min(band, cycle), e_v_m, h_a_m)

    def outside(self, band: tuple[float, float]) -> str | None:
        """Why the table does not cover the band, if it does not."""
        first, last = self.rows[0].low_mhz, self.rows[-1].high_mhz
        if first <= band[0] <= band[1] <= last:
            return None
        reason = f" ({self.below_table})" if self.below_table and band[0] < first else ""
        covered = format_band((first, last))
        return f"{format_band(band)} is outside the {self.standard} limits, which cover {covered}{reason}"

    def _window_min(self, band: tuple[float, float], cycle: Cycle | None) -> float:
        """A longer window can be worse than the shortest: it may just take in one more transmission."""
        longest, shortest = (evaluate(self.averaging_min, end) for end in band)
        if cycle is None or longest == shortest:
            return shortest
        period_s = cycle.transmit_s + cycle.pause_s
        next_end_s = math.ceil((shortest * 60 - cycle.transmit_s) / period_s) * period_s + cycle.transmit_s
        return max(shortest, min(next_end_s / 60, longest), key=cycle.share)


@dataclass(frozen=True)
class Standard:
    """A named set of criteria. ``confirmation`` says how well its tables were checked against the rule."""

    name: str
    title: str
    confirmation: str
    criteria: tuple[Criterion, ...] = field(repr=False)


def whole_body(
    standard: str, tables: Mapping[Tier, tuple[Row, ...]], averaging_min: Formula, below_table: str = ""
) -> tuple[Criterion, ...]:
    """The criteria of a standard whose tiers share one averaging time."""
    return tuple(
        Criterion(standard, tier, rows, averaging_min, below_table=below_table) for tier, rows in tables.items()
    )


NERVE_STIMULATION = "below that, nerve-stimulation limits apply, which a power-density model cannot judge"

"""Tables of limits by frequency, and how the strictest limit in a band is found.

A ``Standard`` holds one ``Criterion`` for each sum that must stay within 100%. A criterion's table is a sequence of
``LimitRow``. Frequencies are in MHz throughout.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from mpezone.constants import IMPEDANCE_OHM
from mpezone.errors import InputError
from mpezone.standards.limit import Limit, Tier
from mpezone.units import format_band

Part = Literal["whole-body", "local"]
Formula = float | Callable[[float], float]  # a constant, or a function of frequency [MHz] that only rises or only falls

# Derived: tables print E to three digits, so an E that is meant to equal S can give up to 1% less (2 × 0.5 / 100).
_ROUNDING_OF_E = 0.99


def density_from_e(e_v_m: float) -> float:
    """Return the power density [W/m²] of a plane wave with that electric field [V/m] (OET Bulletin 65, eq. 1)."""
    return e_v_m**2 / IMPEDANCE_OHM


def density_from_h(h_a_m: float) -> float:
    """Return the power density [W/m²] of a plane wave with that magnetic field [A/m] (OET Bulletin 65, eq. 1)."""
    return IMPEDANCE_OHM * h_a_m**2


def fields_from_density(density_w_m2: float) -> tuple[float, float]:
    """Return E [V/m] and H [A/m] of a plane wave with that power density [W/m²]."""
    return math.sqrt(density_w_m2 * IMPEDANCE_OHM), math.sqrt(density_w_m2 / IMPEDANCE_OHM)


def evaluate(formula: Formula, frequency_mhz: float) -> float:
    """Return the value of a table's entry at one frequency."""
    return float(formula(frequency_mhz) if callable(formula) else formula)


class TransmitCycle(Protocol):
    """A transmission and a pause, repeated. ``share`` is the part of the worst averaging window spent transmitting."""

    @property
    def transmit_s(self) -> float: ...
    @property
    def pause_s(self) -> float: ...
    def share(self, averaging_min: float) -> float: ...


class LimitRow(NamedTuple):
    """One row of a table: the limits over a range of frequencies that includes both its ends.

    ``s`` is power density [W/m²], ``e`` electric field [V/m] and ``h`` magnetic field [A/m]. At least one is given.
    """

    low_mhz: float
    high_mhz: float
    s: Formula | None = None
    e: Formula | None = None
    h: Formula | None = None

    def limit_at(self, frequency_mhz: float, averaging_min: float) -> Limit:
        """Return the row's limit at one frequency.

        It is the stricter of S and the plane-wave equivalent of E, where they differ by more than rounding. With no S,
        it is the lower of the equivalents of E and H.
        """
        s, e, h = (None if entry is None else evaluate(entry, frequency_mhz) for entry in (self.s, self.e, self.h))
        if s is None:
            s = min(density_from_e(e or math.inf), density_from_h(h or math.inf))
        elif e is not None and density_from_e(e) < _ROUNDING_OF_E * s:
            s = density_from_e(e)
        return Limit(float(frequency_mhz), s, averaging_min, e, h)


@dataclass(frozen=True)
class Criterion:
    """One sum that must stay within 100%: a standard's table for one tier and one part of the body.

    Attributes
    ----------
    standard
        The name of the standard that it belongs to.
    tier
        Whom it protects.
    rows
        The table, from its lowest frequency up.
    averaging_min
        The averaging time [min]. It never rises with frequency.
    part
        A whole-body sum is taken on the average over a standing body, and a local sum on its peak.
    below_table
        Why frequencies below the table are refused, for the message.
    peak_from_mhz
        From this frequency up, a whole-body sum too takes a transmitter at its peak over the body.
    indoors_only
        The sum holds only inside buildings and at named places.
    """

    standard: str
    tier: Tier
    rows: tuple[LimitRow, ...] = field(repr=False)
    averaging_min: Formula = field(repr=False)
    part: Part = "whole-body"
    below_table: str = field(default="", repr=False, compare=False)
    peak_from_mhz: float = math.inf
    indoors_only: bool = False

    def judges_peak(self, band: tuple[float, float]) -> bool:
        """Return whether a band counts at its peak over a standing body, and not by its average."""
        return self.part == "local" or band[1] >= self.peak_from_mhz

    def limit(self, band: tuple[float, float], *, cycle: TransmitCycle | None = None) -> Limit:
        """Return the lowest limit anywhere in a band.

        Within a row a limit only rises or only falls, so the lowest lies at an end of the band or of a row.

        Parameters
        ----------
        band
            Its lowest and highest frequency [MHz].
        cycle
            How the transmitter is switched. It chooses the worst of the band's averaging times; without it, the
            shortest is given.

        Returns
        -------
        Limit
            At the lowest frequency where the limit is least.

        Raises
        ------
        InputError
            If the table does not cover the whole band.
        """
        if cause := self.outside(band):
            raise InputError(f"frequency {cause}: check the frequency and its unit, or choose another standard")
        (low_mhz, high_mhz), window_min = band, self._window_min(band, cycle)
        candidates = [
            row.limit_at(frequency_mhz, window_min)
            for row in self.rows
            if row.low_mhz <= high_mhz and low_mhz <= row.high_mhz
            for frequency_mhz in (max(low_mhz, row.low_mhz), min(high_mhz, row.high_mhz))
        ]
        lowest = min(candidates, key=lambda candidate: candidate.density_w_m2)
        rows_there = [candidate for candidate in candidates if candidate.frequency_mhz == lowest.frequency_mhz]
        e_v_m = min((each.e_v_m for each in rows_there if each.e_v_m is not None), default=None)
        h_a_m = min((each.h_a_m for each in rows_there if each.h_a_m is not None), default=None)
        return Limit(lowest.frequency_mhz, lowest.density_w_m2, window_min, e_v_m, h_a_m)

    @property
    def ranges_mhz(self) -> list[tuple[float, float]]:
        """The unbroken ranges of frequency that the table covers."""
        ranges: list[tuple[float, float]] = []
        for row in self.rows:
            if ranges and row.low_mhz <= ranges[-1][1]:
                ranges[-1] = ranges[-1][0], max(ranges[-1][1], row.high_mhz)
            else:
                ranges.append((row.low_mhz, row.high_mhz))
        return ranges

    def outside(self, band: tuple[float, float]) -> str | None:
        """Return why the table does not cover a band, or None if it does."""
        ranges = self.ranges_mhz
        if any(low_mhz <= band[0] <= band[1] <= high_mhz for low_mhz, high_mhz in ranges):
            return None
        reason = f" ({self.below_table})" if self.below_table and band[0] < ranges[0][0] else ""
        covered = ", ".join(map(format_band, ranges))
        return f"{format_band(band)} is outside the {self.standard} limits, which cover {covered}{reason}"

    def _window_min(self, band: tuple[float, float], cycle: TransmitCycle | None) -> float:
        """Return the worst averaging time in a band.

        That is the shortest, unless a longer window just takes in one more transmission of the cycle.
        """
        longest_min, shortest_min = (evaluate(self.averaging_min, end_mhz) for end_mhz in band)
        if cycle is None or longest_min == shortest_min:
            return shortest_min
        period_s = cycle.transmit_s + cycle.pause_s
        next_end_s = math.ceil((shortest_min * 60 - cycle.transmit_s) / period_s) * period_s + cycle.transmit_s
        return max(shortest_min, min(next_end_s / 60, longest_min), key=cycle.share)


@dataclass(frozen=True)
class Standard:
    """A named set of criteria, with at least one for each tier.

    ``name`` is what a user writes, ``title`` what a report prints, and ``confirmation`` says how well the tables were
    checked against the rule.
    """

    name: str
    title: str
    confirmation: str
    criteria: tuple[Criterion, ...] = field(repr=False)

    @property
    def indoors_only(self) -> bool:
        """Whether it sets no limit in the open."""
        return all(criterion.indoors_only for criterion in self.criteria)


def whole_body_criteria(
    standard: str,
    tables: Mapping[Tier, tuple[LimitRow, ...]],
    averaging_min: Formula,
    below_table: str = "",
    *,
    peak_from_mhz: float = math.inf,
) -> tuple[Criterion, ...]:
    """Return a criterion for each tier's table, where the tiers share everything else. See ``Criterion``."""
    return tuple(
        Criterion(standard, tier, rows, averaging_min, below_table=below_table, peak_from_mhz=peak_from_mhz)
        for tier, rows in tables.items()
    )

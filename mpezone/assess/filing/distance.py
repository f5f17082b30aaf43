"""Distances and power densities on an antenna's main beam, as equipment filings give them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mpezone.assess.filing.exemption import Exemption, judge_exemptions
from mpezone.assess.filing.sources import Source, as_list, read_sources
from mpezone.errors import InputError, Note, Problem
from mpezone.standards.exemptions import MOBILE_DISTANCE_M, reactive_near_field_m
from mpezone.standards.limit import TIERS, Tier
from mpezone.standards.nerve_stimulation import nerve_stimulation_notes
from mpezone.standards.registry import criteria, find_standard
from mpezone.standards.table import Criterion, Part, Standard, fields_from_density
from mpezone.units import format_band, format_length, parse_length, parse_number, quoted

MAX_OTHER_TRANSMITTERS = 100

_DISTANCE_NAMES = {"uncontrolled": "an uncontrolled distance", "controlled": "a controlled distance"}


@dataclass(frozen=True)
class Term:
    """One transmitter in a sum: its own limit, its time-averaged EIRP, and the distance it would need alone."""

    frequency_mhz: float
    limit_w_m2: float
    limit_e_v_m: float | None
    limit_h_a_m: float | None
    averaging_min: float
    peak_eirp_w: float
    time_factor: float
    eirp_w: float
    distance_m: float
    density_w_m2: float | None
    percent: float | None


@dataclass(frozen=True)
class DistanceResult:
    """One standard and tier, for one antenna and cable. The fields from ``density_w_m2`` on need ``at``.

    With several transmitters, ``eirp_w`` is their sum, ``limit_w_m2`` the power density at which that mix reaches
    100%, and ``frequency_mhz`` that of the greatest share. The greatest power and gain are the first transmitter's.
    """

    standard: str
    tier: Tier
    part: Part  # of the standard's sums, the one that needs the greater distance
    combination: int  # its place in Calculation.combinations
    gain_dbi: float | None
    loss_db: float
    frequency_mhz: float
    limit_w_m2: float
    eirp_w: float  # time-averaged
    distance_m: float
    transmitters: tuple[Term, ...]
    governs: bool = False  # no other standard needs more, for this tier and combination
    density_w_m2: float | None = None
    e_v_m: float | None = None
    h_a_m: float | None = None
    percent: float | None = None
    margin_db: float | None = None
    max_power_w: float | None = None  # of each carrier, as power, ERP or EIRP, whichever was given
    max_gain_dbi: float | None = None


@dataclass(frozen=True)
class Combination:
    """The transmitters that operate at once, the first with one of its antennas and cables."""

    sources: tuple[Source, ...]
    exemptions: tuple[Exemption, ...]


@dataclass(frozen=True)
class Calculation:
    """What ``compute_distance`` found."""

    results: tuple[DistanceResult, ...]
    combinations: tuple[Combination, ...]
    reflection: float
    at_m: float | None
    exemption_distance_m: float
    notes: tuple[Note, ...]
    standards: tuple[Standard, ...] = ()

    def standard(self, name: str) -> Standard:
        """Return the standard that a result names."""
        return next((each for each in self.standards if each.name == name), None) or find_standard(name)

    def strictest(self, tier: Tier) -> DistanceResult:
        """Return the result with the greatest distance, over every standard, antenna and cable."""
        return max((result for result in self.results if result.tier == tier), key=lambda result: result.distance_m)

    def separation_m(self, tier: Tier) -> float:
        """Return the distance for a user manual: the greatest, never under 20 cm, and never less than a worker's.

        At low frequencies a cycle can put the controlled distance beyond the uncontrolled, as its window is shorter.
        """
        return max(self.strictest(tier).distance_m, self.strictest("controlled").distance_m, MOBILE_DISTANCE_M)


def compute_distance(
    frequency: str,
    *,
    power: str | None = None,
    erp: str | None = None,
    eirp: str | None = None,
    gain: str | Iterable[str] | None = None,
    loss: str | float | Iterable[str | float] | None = None,
    count: int | str | None = None,
    duty: str | float | None = None,
    time_on: str | float | None = None,
    transmit: str | None = None,
    pause: str | None = None,
    also: Iterable[Mapping[str, object]] = (),
    standard: str | Standard | Iterable[str | Standard] = "fcc",
    reflection: float | str = 1.0,
    at: str | None = None,
) -> Calculation:
    """Find the least distance on the main beam at which each tier's limit is met.

    R = √(k Σ EIRPᵢ / (4π limitᵢ)), from OET Bulletin 65, eq. 4. Values are text with a unit, as in a site file.

    Parameters
    ----------
    frequency
        A frequency or a band, such as "406-470 MHz". A band is judged at its strictest frequency.
    power, erp, eirp
        Exactly one. ``power`` is at the transmitter and needs ``gain``; the others already hold gain and loss.
    gain, loss
        In dBi or dBd, and in dB or as "30 m x 6.8 dB/100 m". Several of each give every combination.
    count
        The number of carriers of that power.
    duty, time_on
        The mode's average power over its peak, and the share of the averaging time spent transmitting.
    transmit, pause
        The longest transmission and the shortest pause, in place of ``time_on``.
    also
        Further transmitters that operate at once, each a mapping with the keys from ``frequency`` to ``pause``.
    standard
        One or several. Each gets its own results.
    reflection
        The factor k on power density, from 1 for free space to 4.
    at
        A distance at which to give the exposure too, and to judge the exemptions.

    Returns
    -------
    Calculation
        With a result for each standard, tier and combination, in metres, watts and W/m².

    Examples
    --------
    >>> calculation = compute_distance("406-470 MHz", power="50 W", gain="3.6 dBi")
    >>> [(result.tier, round(result.distance_m, 3)) for result in calculation.results]
    [('uncontrolled', 1.835), ('controlled', 0.821)]
    """
    chain = {"frequency": frequency, "power": power, "erp": erp, "eirp": eirp, "gain": gain, "loss": loss}
    timing = {"count": count, "duty": duty, "time_on": time_on, "transmit": transmit, "pause": pause}
    firsts, others = _read_transmitters([chain | timing, *as_list(also)])
    standards = tuple(dict.fromkeys(map(find_standard, as_list(standard))))
    if not standards:
        raise InputError("standard is missing: choose one, such as fcc")
    if len({each.name for each in standards}) < len(standards):
        raise InputError("two different standards have one name: rename one")
    factor = parse_number(reflection, name="reflection")
    if not 1 <= factor <= 4:
        raise InputError(f"reflection {quoted(reflection)} must be from 1 (free space) to 4; 2.56 is usual over ground")
    at_m = None if at is None else parse_length(at, name="distance")
    if at_m is not None and at_m < 0.001:
        raise InputError(f"distance {quoted(at)} must be at least 1 mm")

    exemption_m = at_m or MOBILE_DISTANCE_M
    combinations: list[Combination] = []
    results: list[DistanceResult] = []
    for index, first in enumerate(firsts):
        sources = (first, *others)
        found = [_judge(index, sources, each, tier, factor, at_m) for each in standards for tier in TIERS]
        combinations.append(Combination(sources, judge_exemptions(sources, exemption_m)))
        greatest = {tier: max(each.distance_m for each in found if each.tier == tier) for tier in TIERS}
        results += (replace(each, governs=each.distance_m == greatest[each.tier]) for each in found)
    notes = list(_notes(results, combinations[0].sources, at_m))
    for each in standards:
        if each.indoors_only:
            notes.append(Note("assumption", f"{each.title} holds only where people stay. No wall is allowed for."))
    return Calculation(tuple(results), tuple(combinations), factor, at_m, exemption_m, tuple(notes), standards)


def _read_transmitters(transmitters: Sequence[object]) -> tuple[tuple[Source, ...], list[Source]]:
    """Return the first transmitter once for each of its antennas and cables, and then the other transmitters."""
    if len(transmitters) > MAX_OTHER_TRANSMITTERS + 1:
        raise InputError(f"there are over {MAX_OTHER_TRANSMITTERS} further transmitters: use a site file")
    found: list[tuple[Source, ...]] = []
    problems: list[Problem] = []
    for number, values in enumerate(transmitters, 1):
        try:
            if not isinstance(values, Mapping):
                raise InputError('give it as a mapping, like {"frequency": "2.4 GHz", "eirp": "1 W"}')
            found.append(read_sources(values))
            if number > 1 and len(found[-1]) > 1:
                raise InputError("only the first transmitter takes several gains or losses: give one of each")
        except InputError as error:
            prefix = f"transmitter {number}: " if len(transmitters) > 1 else ""
            problems += (Problem(prefix + problem.message) for problem in error.problems)
    if problems:
        raise InputError(*problems)
    return found[0], [sources[0] for sources in found[1:]]


def _term(source: Source, criterion: Criterion, reflection: float, at_m: float | None) -> Term:
    limit = criterion.limit(source.band, cycle=source.power.cycle)
    time_factor = source.power.time_factor(limit.averaging_min)
    eirp_w = source.peak_eirp_w * time_factor
    density = None if at_m is None else reflection * eirp_w / (4 * math.pi * at_m**2)
    return Term(
        frequency_mhz=limit.frequency_mhz,
        limit_w_m2=limit.density_w_m2,
        limit_e_v_m=limit.e_v_m,
        limit_h_a_m=limit.h_a_m,
        averaging_min=limit.averaging_min,
        peak_eirp_w=source.peak_eirp_w,
        time_factor=time_factor,
        eirp_w=eirp_w,
        distance_m=math.sqrt(reflection * eirp_w / (4 * math.pi * limit.density_w_m2)),
        density_w_m2=density,
        percent=None if density is None else 100 * density / limit.density_w_m2,
    )


def _distance_m(terms: Iterable[Term]) -> float:
    """Return the distance that transmitters need together. Their shares of the limit add, and each falls as 1/R²."""
    return math.hypot(*(term.distance_m for term in terms))


def _judge(
    combination: int, sources: Sequence[Source], standard: Standard, tier: Tier, reflection: float, at_m: float | None
) -> DistanceResult:
    """Return the result of whichever of the tier's sums needs the greater distance."""
    sums = {
        criterion.part: tuple(_term(source, criterion, reflection, at_m) for source in sources)
        for criterion in criteria(standard, tier)
    }
    part = max(sums, key=lambda part: _distance_m(sums[part]))
    terms, first = sums[part], sources[0]
    eirp_w = sum(term.eirp_w for term in terms)
    mixed_limit = eirp_w / sum(term.eirp_w / term.limit_w_m2 for term in terms)
    result = DistanceResult(
        standard=standard.name,
        tier=tier,
        part=part,
        combination=combination,
        gain_dbi=first.gain_dbi,
        loss_db=first.power.loss_db,
        frequency_mhz=max(terms, key=lambda term: term.distance_m).frequency_mhz,
        limit_w_m2=terms[0].limit_w_m2 if len(terms) == 1 else mixed_limit,
        eirp_w=eirp_w,
        distance_m=_distance_m(terms),
        transmitters=terms,
    )
    if at_m is None:
        return result
    density = sum(term.density_w_m2 or 0.0 for term in terms)
    percent = sum(term.percent or 0.0 for term in terms)
    # How many times stronger the first transmitter may be, in whichever sum leaves it the least room.
    room = min((at_m**2 - _distance_m(each[1:]) ** 2) / each[0].distance_m ** 2 for each in sums.values())
    e_v_m, h_a_m = fields_from_density(density)
    return replace(
        result,
        density_w_m2=density,
        e_v_m=e_v_m,
        h_a_m=h_a_m,
        percent=percent,
        margin_db=10 * math.log10(100 / percent),
        max_power_w=first.power.watts * max(room, 0.0),
        max_gain_dbi=first.gain_dbi + 10 * math.log10(room) if room > 0 and first.gain_dbi is not None else None,
    )


def _notes(results: Sequence[DistanceResult], sources: Sequence[Source], at_m: float | None) -> Iterable[Note]:
    def nearer_than(reach_m: float) -> str | None:
        """Return the start of a sentence about the distances under ``reach_m``, or None if there are none."""
        tiers = {result.tier for result in results if result.distance_m < reach_m}
        which = [_DISTANCE_NAMES[tier] for tier in TIERS if tier in tiers]
        if at_m is not None and at_m < reach_m:
            which.append("the stated distance")
        if len(which) > 1:
            return f"{', '.join(which[:-1])} and {which[-1]} lie".capitalize()
        return f"{which[0]} lies".capitalize() if which else None

    lowest = min(source.band for source in sources)
    reach_m = reactive_near_field_m(lowest)
    if subject := nearer_than(reach_m):
        yield Note(
            "warning",
            f"{subject} in the reactive near field, which reaches {format_length(reach_m)} (λ/2π at "
            f"{format_band((lowest.low_mhz, lowest.low_mhz))}). The far-field formula can understate exposure there: "
            "measure or simulate it.",
        )
    if subject := nearer_than(MOBILE_DISTANCE_M):
        yield Note(
            "warning",
            f"{subject} under 20 cm, where SAR rules apply. This does not show compliance nearer than that.",
        )
    yield from nerve_stimulation_notes([lowest])
    if any(source.power.time_on < 1 for source in sources):
        yield Note(
            "assumption",
            "The share of time on holds in every averaging window, however short. If one transmission can last "
            "minutes, give a transmit and pause cycle instead.",
        )

"""A free-space calculation step by step, for a reviewer with a pocket calculator."""

from collections.abc import Iterator
from functools import partial

from mpezone.assess.filing.distance import Calculation, DistanceResult, Term
from mpezone.assess.filing.sources import Source
from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.standards.registry import criteria
from mpezone.units import format_band, format_length, format_number
from mpezone.writers.filing.statement import POWER_NAMES, describe_source, format_duration
from mpezone.writers.text.blocks import Block

_figure = partial(format_number, digits=5)


def working_blocks(calculation: Calculation) -> list[Block]:
    """Return one block of numbered steps for each result."""
    blocks = []
    for result in calculation.results:
        sources = calculation.combinations[result.combination].sources
        standard = calculation.standard(result.standard)
        title = f"Working: {standard.title}, {result.tier}"
        if len(criteria(standard, result.tier)) > 1:
            title += f", {result.part} (the stricter of its two sums)"
        if len(calculation.combinations) > 1:
            title += f", {describe_source(sources[0])}"
        steps = enumerate(_steps(calculation, result, sources), 1)
        blocks.append(Block(title, paragraphs=[f"{number}. {step}" for number, step in steps]))
    return blocks


def _steps(calculation: Calculation, result: DistanceResult, sources: tuple[Source, ...]) -> Iterator[str]:
    k, terms = _figure(calculation.reflection), result.transmitters
    for number, (source, term) in enumerate(zip(sources, terms, strict=True), 1):
        prefix = f"Transmitter {number}. " if len(sources) > 1 else ""
        yield from (prefix + step for step in _source_steps(source, term))
    fractions = " + ".join(f"{_figure(term.eirp_w)} / {_figure(term.limit_w_m2)}" for term in terms)
    formula = "√(k × Σ(EIRP / limit) / (4π))" if len(terms) > 1 else "√(k × (EIRP / limit) / (4π))"
    yield (
        f"Distance, with reflection factor k: R = {formula} = √({k} × ({fractions}) / (4π)) = "
        f"{_figure(result.distance_m)} m, rounded up to {format_length(result.distance_m)} or "
        f"{format_length(result.distance_m, 'ft-in')}."
    )
    if calculation.at_m is None:
        return
    at, density = _figure(calculation.at_m), _figure(result.density_w_m2 or 0.0)
    yield f"At {at} m: S = k × EIRP / (4π R²) = {k} × {_figure(result.eirp_w)} / (4π × {at}²) = {density} W/m²."
    electric, magnetic = _figure(result.e_v_m or 0.0), _figure(result.h_a_m or 0.0)
    yield f"Fields: E = √(377 S) = {electric} V/m and H = √(S / 377) = {magnetic} A/m."
    shares = " + ".join(f"{_figure(term.density_w_m2 or 0.0)} / {_figure(term.limit_w_m2)}" for term in terms)
    yield (
        f"Share of the limit: 100 × ({shares}) = {_figure(result.percent or 0.0)}%. "
        f"Margin: 10 log10(100 / percent) = {_figure(result.margin_db or 0.0)} dB."
    )
    if len(sources) == 1:
        power = sources[0].power
        most = f"{_figure(power.watts)} W × 100 / {_figure(result.percent or 0.0)}"
        most += f" = {_figure(result.max_power_w or 0.0)} W"
        gain = "" if result.max_gain_dbi is None else f", or a gain + margin of {_figure(result.max_gain_dbi)} dBi"
        yield f"The most that complies: {POWER_NAMES[power.kind]} × 100 / percent = {most}{gain}."


def _source_steps(source: Source, term: Term) -> Iterator[str]:
    power = source.power
    where = format_band((term.frequency_mhz,) * 2)
    if source.band.low_mhz < source.band.high_mhz:
        where += f", the strictest frequency of {format_band(source.band)}"
    yield (
        f"Limit at {where}: {_figure(term.limit_w_m2)} W/m² ({_figure(term.limit_w_m2 / 10)} mW/cm²), "
        f"averaged over {_figure(term.averaging_min)} min."
    )
    if source.cable:
        yield f"Loss: {source.cable} = {_figure(power.loss_db)} dB."
    watts = (f"{power.count} × " if power.count > 1 else "") + f"{_figure(power.watts)} W"
    if power.kind == "power":
        net_gain = f"{_figure(source.gain_dbi or 0)} − {_figure(power.loss_db)}"
        chain = f"power × 10^((gain − loss) / 10) = {watts} × 10^(({net_gain}) / 10)"
    else:
        chain = f"ERP × 10^({DIPOLE_GAIN_DBI} / 10), for an ERP of {watts}" if power.kind == "erp" else f"{watts} given"
    yield f"EIRP while transmitting: {chain} = {_figure(term.peak_eirp_w)} W."
    on = term.time_factor / power.duty
    if power.cycle:
        transmit, pause = map(format_duration, power.cycle)
        yield (
            f"Time on: with {transmit} on and {pause} off, the worst {_figure(term.averaging_min)} min hold "
            f"{_figure(on * term.averaging_min)} min of transmission, a share of {_figure(on)}."
        )
    product = f"{_figure(term.peak_eirp_w)} W × {_figure(power.duty)} × {_figure(on)}"
    yield f"Time-averaged EIRP: EIRP × duty × time on = {product} = {_figure(term.eirp_w)} W."

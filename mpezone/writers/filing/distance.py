"""A free-space calculation as tables and as JSON."""

from dataclasses import asdict
from typing import Any

from mpezone.assess.filing.distance import Calculation, DistanceResult
from mpezone.assess.filing.exemption import Exemption
from mpezone.assess.filing.sources import Source
from mpezone.standards.exemptions import reactive_near_field_m
from mpezone.units import format_band, format_length, format_number, format_percent, format_power, round_to
from mpezone.writers.filing.statement import POWER_NAMES, describe_source, statement_block
from mpezone.writers.filing.working import working_blocks
from mpezone.writers.text.blocks import Block, table_block, verdict_word
from mpezone.writers.text.limits import standard_label

_ROUTE_NAMES = {"former": "FCC former exclusion", "eirp": "ISED"}


def distance_blocks(calculation: Calculation) -> list[Block]:
    """Return tables of the distances, the exposure at the stated distance, the shares and the exemptions."""
    blocks = [_distances(calculation)]
    if calculation.at_m is not None:
        blocks += [_exposure(calculation, calculation.at_m), _allowances(calculation, calculation.at_m)]
    if len(calculation.combinations[0].sources) > 1:
        blocks.append(_shares(calculation))
    return [*blocks, _exemptions(calculation)]


def distance_json(calculation: Calculation) -> dict[str, Any]:
    """Return the calculation as plain data, unrounded, with the working and the statement as text."""
    return {
        "results": [asdict(result) for result in calculation.results],
        "exemptions": [
            {"combination": index, **asdict(exemption)}
            for index, combination in enumerate(calculation.combinations)
            for exemption in combination.exemptions
        ],
        "exemption_distance_m": calculation.exemption_distance_m,
        "reflection": calculation.reflection,
        "at_m": calculation.at_m,
        "working": [{"title": block.title, "steps": block.paragraphs} for block in working_blocks(calculation)],
        "statement": " ".join(statement_block(calculation).paragraphs),
        "notes": [asdict(note) for note in calculation.notes],
    }


def _antenna(calculation: Calculation, combination: int) -> dict[str, str]:
    """Return the cells that tell one antenna and cable from the others, if there are others."""
    if len(calculation.combinations) == 1:
        return {}
    first = calculation.combinations[combination].sources[0]
    lossy = any(each.sources[0].power.loss_db for each in calculation.combinations)
    loss = f"{format_number(first.power.loss_db)} dB" if lossy else ""
    return {"Gain": f"{format_number(first.gain_dbi or 0.0)} dBi", "Loss": loss}


def _names(calculation: Calculation, result: DistanceResult) -> dict[str, str]:
    standard = standard_label(result.standard, result.part)
    return _antenna(calculation, result.combination) | {"Tier": result.tier, "Standard": standard}


def _in_order(calculation: Calculation) -> list[DistanceResult]:
    """Sort the results so that standards stand side by side within each tier."""
    return sorted(calculation.results, key=lambda result: (result.tier == "controlled", result.combination))


def _stated(distance_m: float) -> str:
    return f"{format_number(distance_m * 100, digits=6)} cm" if distance_m < 1 else f"{distance_m:g} m"


def _decibels(value: float) -> str:
    """Round down to 0.1 dB, ignoring the last bits of a float so that zero does not read as −0.1."""
    return f"{round_to(round(value, 9), 1, 'down'):.1f}"


def _distances(calculation: Calculation) -> Block:
    sources = calculation.combinations[0].sources
    several_standards = len({result.standard for result in calculation.results}) > 1
    records = [
        _names(calculation, result)
        | {
            "Distance": format_length(result.distance_m),
            "In feet": format_length(result.distance_m, "ft-in"),
            "Limit": f"{format_number(result.limit_w_m2, rounding='down')} W/m²" if len(sources) == 1 else "",
            "At": format_band((result.frequency_mhz,) * 2) if len(sources) == 1 else "",
            "Average EIRP": format_power(result.eirp_w),
            "Strictest": "governs" if several_standards and result.governs else "",
        }
        for result in _in_order(calculation)
    ]
    lines = [
        (f"Transmitter {number}: " if len(sources) > 1 else "For ")
        + describe_source(source, antenna=number > 1 or len(calculation.combinations) == 1)
        + "."
        for number, source in enumerate(sources, 1)
    ]
    setting = "in free space" if calculation.reflection == 1 else f"with reflection factor {calculation.reflection:g}"
    tiers = "Uncontrolled is the general public; controlled is trained workers. Distances are rounded up."
    return table_block(f"Least distance on the main beam, {setting}", records, *lines, tiers)


def _exposure(calculation: Calculation, at_m: float) -> Block:
    def up(value: float | None, scale: float = 1.0) -> str:
        return format_number((value or 0.0) * scale, rounding="up")

    alone = len(calculation.combinations[0].sources) == 1
    records = [
        _names(calculation, result)
        | {
            "Result": verdict_word(result.percent or 0.0),
            "Of limit": format_percent(result.percent or 0.0),
            "Margin": f"{_decibels(result.margin_db or 0.0)} dB",
            "S (W/m²)": up(result.density_w_m2),
            "S (mW/cm²)": up(result.density_w_m2, 0.1),
            "Limit (mW/cm²)": format_number(result.limit_w_m2 / 10, rounding="down") if alone else "",
            "E (V/m)": up(result.e_v_m),
            "H (A/m)": up(result.h_a_m),
        }
        for result in _in_order(calculation)
    ]
    return table_block(f"Exposure at {_stated(at_m)}", records)


def _allowances(calculation: Calculation, at_m: float) -> Block:
    first, *others = calculation.combinations[0].sources
    power = f"Most {POWER_NAMES[first.power.kind]}" + (" a carrier" if first.power.count > 1 else "")
    records = [
        _names(calculation, result)
        | {
            power: format_power(result.max_power_w, rounding="down") if result.max_power_w else "none",
            "Or most gain": "" if result.max_gain_dbi is None else f"{_decibels(result.max_gain_dbi)} dBi",
        }
        for result in _in_order(calculation)
    ]
    whose = ["For transmitter 1, with the others as they are."] if others else []
    return table_block(f"The most that complies at {_stated(at_m)}", records, *whose)


def _shares(calculation: Calculation) -> Block:
    records = [
        _names(calculation, result)
        | {
            "Transmitter": str(number),
            "At": format_band((term.frequency_mhz,) * 2),
            "Limit": f"{format_number(term.limit_w_m2, rounding='down')} W/m²",
            "Average EIRP": format_power(term.eirp_w),
            "Alone": format_length(term.distance_m),
            "S (W/m²)": "" if term.density_w_m2 is None else format_number(term.density_w_m2, rounding="up"),
            "Of limit": "" if term.percent is None else format_percent(term.percent),
        }
        for result in _in_order(calculation)
        for number, term in enumerate(result.transmitters, 1)
    ]
    return table_block("Each transmitter against its own limit", records)


def _grounds(exemption: Exemption, sources: tuple[Source, ...]) -> str:
    if exemption.percent is None:
        reach = format_length(max(reactive_near_field_m(source.band) for source in sources))
        return (exemption.reason or "").replace("λ/2π", f"λ/2π, {reach}")
    scope = f"; {exemption.reason}" if exemption.reason else ""
    if exemption.value_w is None or exemption.threshold_w is None:
        return f"{exemption.quantity}: {format_percent(exemption.percent)} of the thresholds, summed{scope}"
    value, threshold = (
        format_power(exemption.value_w, rounding="up"),
        format_power(exemption.threshold_w, rounding="down"),
    )
    return f"{exemption.quantity} {value}, threshold {threshold}{scope}"


def _exemptions(calculation: Calculation) -> Block:
    """Return the table of exemptions. A route takes one row where the antenna and cable make no difference."""
    sources, records = calculation.combinations[0].sources, []
    for route in zip(*(combination.exemptions for combination in calculation.combinations), strict=True):
        shown = route[:1] if len(set(route)) == 1 else route
        for index, exemption in enumerate(shown):
            antenna = _antenna(calculation, index)
            if len(shown) == 1:
                antenna = {column: "any" if text else "" for column, text in antenna.items()}
            exempt_word = "was" if exemption.route == "former" else "yes"
            records.append(
                {"Route": _ROUTE_NAMES.get(exemption.route, f"FCC {exemption.route}")}
                | antenna
                | {"Exempt": exempt_word if exemption.exempt else "no"}
                | {"Time-averaged": _grounds(exemption, sources)}
            )
    rules = (
        "FCC routes are those of 47 CFR 1.1307(b)(3), and any one is enough; ISED is RSS-102. The former exclusion "
        "(47 CFR 2.1091) ended in May 2021 and is shown only for checking older filings."
    )
    return table_block(f"Exemption from evaluation at {_stated(calculation.exemption_distance_m)}", records, rules)

"""A probe survey as tables and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from mpezone.assess.survey.averages import SpotResult
from mpezone.errors import Note
from mpezone.standards.table import fields_from_density
from mpezone.units import format_band, format_number, format_percent
from mpezone.words import counted, joined
from mpezone.writers.text.blocks import Block, table_block, verdict_word
from mpezone.writers.text.limits import standard_label

if TYPE_CHECKING:
    from mpezone.assess.survey.comparison import SpotComparison


def _up(value: float) -> str:
    return format_number(value, rounding="up")


def spot_blocks(result: SpotResult) -> list[Block]:
    """One spot's averages, and their percent of each limit."""
    averages, spot = result.averages, result.spot
    levels = {
        "Whole body, 0.1–2.0 m": averages.whole_body_w_m2,
        "Lower body, 0.1–0.9 m": averages.lower_body_w_m2,
        "Upper body, 1.0–2.0 m": averages.upper_body_w_m2,
        f"Peak, at {averages.peak_height_m:.2f} m": averages.peak_w_m2,
    }
    records = [
        {"Part": part, "S (W/m²)": _up(s), "S (mW/cm²)": _up(s / 10), "E (V/m)": _up(fields_from_density(s)[0])}
        for part, s in levels.items()
    ]
    count = counted(len(spot.heights_m), "reading")
    band = f" at {format_band(spot.band)}" if spot.band else ""
    if spot.parts:
        band = f", each the sum of {len(spot.parts)} bands"
    correction = "no probe correction" if spot.correction == 1 else f"probe factor {format_number(spot.correction)}"
    blocks = [table_block(f"{spot.name}: {count}{band}, {correction}", records)]
    percents = [
        {
            "Tier": limit.tier,
            "Standard": standard_label(limit.standard, limit.part),
            "Result": verdict_word(limit.percent),
            **({"Judged at": format_percent(limit.percent)} if any(each.on_peak for each in result.limits) else {}),
            "Limit": f"{format_number(limit.limit.density_w_m2, rounding='down')} W/m²",
            "Whole body": format_percent(limit.whole_body_percent),
            "Lower body": format_percent(limit.lower_body_percent),
            "Upper body": format_percent(limit.upper_body_percent),
            "Peak": format_percent(limit.peak_percent),
        }
        for limit in sorted(result.limits, key=lambda limit: limit.tier == "controlled")
    ]
    if percents:
        rule = "The result is that of the whole-body average."
        if on_peak := dict.fromkeys(standard_label(each.standard, each.part) for each in result.limits if each.on_peak):
            rule += f" Under {joined(on_peak)}, the peak counts instead, in the bands where the standard asks for it."
        if spot.parts:
            rule += " Each band counts against its own limit, and the limit shown is their weighted mean."
        blocks.append(table_block("Percent of each limit", percents, rule))
    return blocks


def overview_block(results: Sequence[SpotResult]) -> Block:
    """A row a spot, against the strictest standard."""
    records = []
    for result in results:
        record = {
            "Spot": result.spot.name,
            "Whole body (W/m²)": _up(result.averages.whole_body_w_m2),
            "Peak (W/m²)": _up(result.averages.peak_w_m2),
        }
        for limit in sorted(result.limits, key=lambda limit: (limit.tier == "controlled", limit.percent)):
            record[f"Of {limit.tier} limit"] = format_percent(limit.percent)
        records.append(record)
    return table_block("All spots", records)


def survey_blocks(results: Sequence[SpotResult]) -> list[Block]:
    """Every spot, and the overview if there are several."""
    blocks = [block for result in results for block in spot_blocks(result)]
    return [*blocks, overview_block(results)] if len(results) > 1 else blocks


def survey_json(results: Sequence[SpotResult], notes: Sequence[Note]) -> dict[str, Any]:
    """Unrounded. Each power density at the top is the highest of any spot."""
    spots = [
        {
            "name": result.spot.name,
            "band_mhz": result.spot.band,
            "correction": result.spot.correction,
            **asdict(result.averages),
            "heights_m": result.spot.heights_m,
            "densities_w_m2": result.spot.densities_w_m2,
            "limits": [
                {key: value for key, value in asdict(limit).items() if key != "limit"}
                | {
                    "frequency_mhz": limit.limit.frequency_mhz,
                    "limit_w_m2": limit.limit.density_w_m2,
                    "percent": limit.percent,
                }
                for limit in result.limits
            ],
        }
        for result in results
    ]
    keys = ("whole_body_w_m2", "lower_body_w_m2", "upper_body_w_m2", "peak_w_m2")
    highest = {key: max(getattr(result.averages, key) for result in results) for key in keys}
    return highest | {"spots": spots, "notes": [asdict(note) for note in notes]}


def comparison_table(comparisons: "Sequence[SpotComparison]") -> tuple[list[str], list[list[str]]]:
    """The header and rows that show measured beside predicted. Percents are of the public limit."""
    header = ["Spot", "Surface", "Measured", "Predicted", "Measured (W/m²)", "Predicted (W/m²)", "Finding"]
    rows = [
        [
            each.name,
            each.surface,
            format_percent(each.measured_percent["uncontrolled"]),
            format_percent(each.predicted_percent["uncontrolled"]),
            _up(each.measured_w_m2),
            _up(each.predicted_w_m2),
            "ABOVE PREDICTION" if each.above_prediction else "within prediction",
        ]
        for each in comparisons
    ]
    return header, rows


def comparison_block(comparisons: "Sequence[SpotComparison]") -> Block:
    """``comparison_table`` with its title and legend."""
    legend = "Percents are of the public limit. A survey never makes a zone smaller."
    return Block("Measured beside predicted", *comparison_table(comparisons), [legend])


def comparison_json(comparisons: "Sequence[SpotComparison]") -> list[dict[str, Any]]:
    """Measured beside predicted, unrounded."""
    keys = (
        *("name", "surface", "position_m", "measured_w_m2", "predicted_w_m2"),
        *("measured_percent", "predicted_percent", "above_prediction"),
    )
    return [{key: getattr(each, key) for key in keys} for each in comparisons]

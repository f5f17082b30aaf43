"""Limits side by side, as a table and as JSON."""

from dataclasses import asdict
from typing import Any

from mpezone.standards.side_by_side import SideBySide
from mpezone.standards.table import Part, fields_from_density
from mpezone.units import format_band, format_number
from mpezone.writers.text.blocks import Block, table_block


def standard_label(standard: str, part: Part) -> str:
    """Return a standard's name, with the sum that is meant where it is not the whole-body one."""
    return f"{standard} local" if part == "local" else standard


def limits_block(found: SideBySide) -> Block:
    """Return a table with a row for each standard and tier. Limits are rounded down."""
    records = []
    for criterion, limit in found.limits:
        e_v_m, h_a_m = fields_from_density(limit.density_w_m2)
        records.append(
            {
                "Tier": criterion.tier,
                "Standard": standard_label(criterion.standard, criterion.part),
                "Strictest at": format_band((limit.frequency_mhz,) * 2) if len(set(found.band)) > 1 else "",
                "S (W/m²)": _down(limit.density_w_m2),
                "S (mW/cm²)": _down(limit.density_w_m2 / 10),
                "E (V/m)": _down(limit.e_v_m) if limit.e_v_m else f"({_down(e_v_m)})",
                "H (A/m)": _down(limit.h_a_m) if limit.h_a_m else f"({_down(h_a_m)})",
                "Averaged over": f"{_down(limit.averaging_min)} min",
                "Judged on": "peak" if criterion.judges_peak(found.band) else "body average",
                "Holds": "indoors and at places" if criterion.indoors_only else "",
            }
        )
    legend = "E and H in brackets are not tabulated here; they are the plane-wave equivalents of S."
    sources = (f"{each.name}: {each.title}, {each.confirmation}." for each in found.standards)
    return table_block(f"Limits at {format_band(found.band)}", records, legend, *sources)


def limits_json(found: SideBySide) -> dict[str, Any]:
    """Return the limits as plain data, unrounded. E and H are null where the table gives none."""
    limits = [
        {
            "standard": criterion.standard,
            "tier": criterion.tier,
            "part": criterion.part,
            "frequency_mhz": limit.frequency_mhz,
            "limit_w_m2": limit.density_w_m2,
            "e_v_m": limit.e_v_m,
            "h_a_m": limit.h_a_m,
            "averaging_min": limit.averaging_min,
            "on_peak": criterion.judges_peak(found.band),
            "indoors_only": criterion.indoors_only,
        }
        for criterion, limit in found.limits
    ]
    return {"band_mhz": list(found.band), "limits": limits, "notes": [asdict(note) for note in found.notes]}


def _down(value: float) -> str:
    return format_number(value, rounding="down")

"""Writes what a user would have of an antenna (a pattern file and a site file), and the field they cannot see."""

from pathlib import Path

import numpy as np

from validation.design import Design
from validation.free_space import RADIATED_W, Solution

CENTRE_M = 50.0
DEEPEST_NULL_DB = 60.0


def export(design: Design, solution: Solution, folder: Path) -> Path:
    """Write NAME.msi, NAME.yaml and NAME.npz, and return the site file."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{design.name}.msi").write_text(msi_text(design, solution))
    site_file = folder / f"{design.name}.yaml"
    site_file.write_text(site_text(design))
    np.savez_compressed(
        folder / f"{design.name}.npz",
        xy=solution.xy_m,
        z=CENTRE_M + solution.z_m,
        from_e=solution.from_e_w_m2.astype(np.float32),
        from_h=solution.from_h_w_m2.astype(np.float32),
        mhz=design.frequency_mhz,
        size=design.case_m,
        centre=CENTRE_M,
        tight=design.fills_case,
    )
    return site_file


def msi_text(design: Design, solution: Solution) -> str:
    """The two cuts as a vendor publishes them: every degree, to 0.01 dB, below the peak gain."""
    cuts = {"HORIZONTAL": solution.horizontal_dbi, "VERTICAL": solution.vertical_dbi}
    gain_dbi = max(cut.max() for cut in cuts.values())
    lines = [f"NAME {design.name}", f"FREQUENCY {design.frequency_mhz}", f"GAIN {gain_dbi:.2f} dBi", "TILT ELECTRICAL"]
    if design.beams:
        lines.append("COMMENT envelope of the traffic beams")
    for title, cut in cuts.items():
        lines.append(f"{title} 360")
        lines += [f"{angle} {min(gain_dbi - value, DEEPEST_NULL_DB):.2f}" for angle, value in enumerate(cut)]
    return "\n".join([*lines, ""])


def site_text(design: Design) -> str:
    """The antenna alone in free space, pointing north."""
    width_m, depth_m, length_m = design.case_m
    sizes = {"length": length_m, "width": width_m, "depth": depth_m}
    lines = [
        "format: 1",
        f"name: {design.name}",
        "origin: {lat: 45.0, lon: -75.0}",
        "standard: fcc",
        "reflection: 1",
        "antennas:",
        "  - id: A1",
        "    position: [0, 0]",
        f"    height: {CENTRE_M:g} m",
        "    azimuth: 0",
        *(f"    {key}: {size:.3f} m" for key, size in sizes.items() if size),
        f"    pattern: {design.name}.msi",
        "    transmitters:",
        f"      - {{frequency: {design.frequency_mhz} MHz, power: {RADIATED_W:g} W}}",
    ]
    return "\n".join([*lines, ""])

"""How far the model lies from the full-wave reference for people who stand on a floor or among walls."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

import mpezone
from mpezone.arrays import FloatArray
from validation.export import CENTRE_M, export, site_text
from validation.free_space import solve
from validation.score import BODY_WORST_DB, CLEARANCE_M, public_limit_w_m2
from validation.surroundings import BEARINGS_DEG, BODY_HEIGHTS_M, RANGES_M, Setting, solve_setting

REFLECTIONS = ("surfaces", "2.56")
BODY_MEDIAN_DB, AREA_RATIO = 3.5, 3.0
_FLOOR_REACH_M = 200.0  # far past every zone, so the floor is as good as NEC-2's infinite one


@dataclass(frozen=True)
class StandingScore:
    """Model over reference: of each body that counts [dB], and of the public zone's area."""

    name: str
    body_db: FloatArray
    area_ratio: float

    @property
    def figures(self) -> tuple[float, float, float]:
        """The worst body [dB], the median body [dB], and the ratio of the areas."""
        return float(self.body_db.min()), float(np.median(self.body_db)), self.area_ratio

    @property
    def met(self) -> tuple[bool, bool, bool]:
        """Whether each figure is on target."""
        worst_db, median_db, area_ratio = self.figures
        return worst_db >= BODY_WORST_DB, median_db <= BODY_MEDIAN_DB, area_ratio <= AREA_RATIO


def score_setting(setting: Setting, folder: Path, cache: Path | None) -> dict[str, StandingScore]:
    """Score a setting under each of ``REFLECTIONS``. Its site file and pattern are written to ``folder``."""
    design, reference = setting.design, solve_setting(setting, cache=cache)
    export(design, solve(design, cache=cache), folder)
    site_file = folder / f"{setting.name}.yaml"
    site_file.write_text(setting_text(setting))
    truth = np.maximum(reference.from_e_w_m2.mean(1), reference.from_h_w_m2.mean(1))
    truth /= public_limit_w_m2(design.frequency_mhz)

    clearance_m = max(CLEARANCE_M, design.wavelength_m / 4)
    x, y = reference.xy_m.T[..., None]
    points = np.stack(np.broadcast_arrays(x, y, BODY_HEIGHTS_M - setting.height_m), axis=-1)
    is_clear = np.linalg.norm(np.maximum(np.abs(points) - design.case_m / 2, 0), axis=-1).min(axis=1) >= clearance_m
    for wall in setting.walls:  # close to a mesh, the field is that of its single wires
        is_clear &= ~shapely.dwithin(shapely.LineString(wall.line_m), shapely.points(reference.xy_m), CLEARANCE_M)
    counts = is_clear & (truth > 0.5)

    feet = np.column_stack([reference.xy_m, np.full(len(truth), CENTRE_M - setting.height_m)])
    site, scores = mpezone.load_site(site_file), {}
    for name, variant in zip(REFLECTIONS, (site, replace(site, reflection=float(REFLECTIONS[1]))), strict=True):
        model = mpezone.compute_exposure(variant, feet, standing=True).uncontrolled / 100
        body_db = 10 * np.log10(model[counts] / truth[counts])
        scores[name] = StandingScore(setting.name, body_db, _area_m2(model) / _area_m2(truth))
    return scores


def setting_text(setting: Setting) -> str:
    """Return the site file of a setting. The real ground is far below, and takes no part."""
    floor_m, reach_m = CENTRE_M - setting.height_m, _FLOOR_REACH_M
    lines = [site_text(setting.design).replace("reflection: 1", "reflection: surfaces"), "ground_material: wood"]
    if setting.floor:
        corners = [[-reach_m, -reach_m], [reach_m, -reach_m], [reach_m, reach_m], [-reach_m, reach_m]]
        lines.append(f"surfaces: [{{name: Floor, height: {floor_m:g}, material: {setting.floor}, outline: {corners}}}]")
    if setting.walls:
        lines.append("walls:")
    for wall in setting.walls:
        heights = f"base: {floor_m + wall.base_m:g}, top: {floor_m + wall.top_m:g}"
        lines.append(f"  - {{line: {[list(corner) for corner in wall.line_m]}, {heights}, material: metal}}")
    return "\n".join([*lines, ""])


def _area_m2(ratio: FloatArray) -> float:
    """Return the area where a ratio on the polar grid is over 1, with its logarithm interpolated along each bearing."""
    radii_m = np.geomspace(RANGES_M[0], RANGES_M[-1], 600)
    rays = np.log(ratio).reshape(len(BEARINGS_DEG), -1)
    is_over = np.array([np.interp(np.log(radii_m), np.log(RANGES_M), ray) > 0 for ray in rays])
    return float(2 * np.pi * is_over.mean(axis=0) @ (radii_m * np.gradient(radii_m)))

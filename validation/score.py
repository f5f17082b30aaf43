"""How far a field model lies above or below the full-wave reference."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import mpezone
from mpezone.arrays import FloatArray
from mpezone.site.model import BODY_HEIGHTS_M, Model
from validation.design import Design
from validation.export import CENTRE_M
from validation.free_space import Solution

MODELS: tuple[Model, ...] = ("near-field", "far-field", "oet65")
BODY_WORST_DB, BODY_MEDIAN_DB, BODY_P95_DB, POINT_WORST_DB = -0.5, 2.0, 8.0, -2.0
CLEARANCE_M = 0.25


@dataclass(frozen=True)
class Score:
    """Model over reference [dB] at every body and point that counts. Below zero the model reads too low."""

    design: Design
    body_db: FloatArray
    point_db: FloatArray

    @property
    def figures_db(self) -> tuple[float, float, float, float]:
        """The worst, median and 95th-percentile body, and the worst point."""
        median, high = np.percentile(self.body_db, [50, 95])
        return float(self.body_db.min()), float(median), float(high), float(self.point_db.min())

    @property
    def met(self) -> tuple[bool, bool, bool, bool]:
        """Whether each figure is on target."""
        worst, median, high, point = self.figures_db
        exempt = not self.design.fills_case
        return (
            worst >= BODY_WORST_DB,
            exempt or median <= BODY_MEDIAN_DB,
            exempt or high <= BODY_P95_DB,
            point >= POINT_WORST_DB,
        )


def public_limit_w_m2(frequency_mhz: float) -> float:
    """The FCC's general-population limit from 30 MHz up, written out here so that the check is independent."""
    return min(max(frequency_mhz / 150, 2.0), 10.0)


def predict(site_file: Path, model: Model, design: Design, solution: Solution) -> FloatArray:
    """mpezone's density [W/m²] on the reference's grid, from the site file and its pattern alone."""
    site = replace(mpezone.load_site(site_file), model=model)
    points = grid_points(solution) + np.array([0, 0, CENTRE_M])
    percent = mpezone.compute_exposure(site, points.reshape(-1, 3)).uncontrolled
    return percent.reshape(points.shape[:2]) / 100 * public_limit_w_m2(design.frequency_mhz)


def score(density_w_m2: FloatArray, design: Design, solution: Solution) -> Score:
    """Compare wherever the reference is above half the public limit and clear of the case."""
    beyond_case_m = np.maximum(np.abs(grid_points(solution)) - design.case_m / 2, 0)
    clear = np.linalg.norm(beyond_case_m, axis=-1) >= max(CLEARANCE_M, design.wavelength_m / 4)
    floor = public_limit_w_m2(design.frequency_mhz) / 2
    fields = np.stack([solution.from_e_w_m2, solution.from_h_w_m2])
    point, body = fields.max(0), _bodies(fields).mean(-1).max(0)
    points, bodies = clear & (point > floor), _bodies(clear).all(-1) & (body > floor)
    with np.errstate(divide="ignore"):
        body_db = 10 * np.log10(_bodies(density_w_m2).mean(-1)[bodies] / body[bodies])
        return Score(design, body_db, 10 * np.log10(density_w_m2[points] / point[points]))


def grid_points(solution: Solution) -> FloatArray:
    """(columns, heights, 3) metres from the centre of the case."""
    x, y = solution.xy_m.T[..., None]
    return np.stack(np.broadcast_arrays(x, y, solution.z_m), axis=-1)


def _bodies(values: NDArray) -> NDArray:
    return np.lib.stride_tricks.sliding_window_view(values, len(BODY_HEIGHTS_M), axis=-1)

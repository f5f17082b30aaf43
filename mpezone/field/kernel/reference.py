"""The whole sum in plain NumPy. The compiled kernel gives the same result faster, and a test holds it to this."""

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.field.emitters import site_emitters
from mpezone.field.sums import site_sums
from mpezone.site.model import BODY_HEIGHTS_M, Site
from mpezone.standards.limit import Tier


def reference_percent(site: Site, tier: Tier, points_m: FloatArray, *, standing: bool = False) -> FloatArray:
    """100 × Σ Sᵢ / limit(fᵢ) at (N, 3) points, by the strictest of the site's standards."""
    heights = np.array(BODY_HEIGHTS_M if standing else [0.0])
    probes = (points_m[:, None] + heights[:, None] * [0, 0, 1]).reshape(-1, 3)
    densities = np.zeros((len(site.transmitters), len(probes)))
    for density, emitters in zip(densities, site_emitters(site), strict=True):
        for emitter in emitters:
            np.maximum(density, emitter.density(probes), out=density)

    percent = np.zeros(len(points_m))
    for one in site_sums(site, tier):
        by_height = (one.factors @ densities).reshape(len(points_m), len(heights))
        percent = np.maximum(percent, by_height.max(axis=1) if one.on_peak else by_height.mean(axis=1))
    return percent

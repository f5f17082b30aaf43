"""The readable twin of ``kernel.point_kernel``: a site's percent at points."""

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.field.emitters import Emitter, site_emitters
from mpezone.field.reference.echoes import with_echoes
from mpezone.field.scene import site_scene
from mpezone.field.sums import site_sums
from mpezone.site.model import BODY_HEIGHTS_M, Site
from mpezone.site.structures import Building
from mpezone.standards.limit import Tier


def reference_percent(
    site: Site, tier: Tier, points_m: FloatArray, *, standing: bool = False, inside: Building | None = None
) -> FloatArray:
    """Return 100 × Σ Sᵢ / limit(fᵢ) at (N, 3) points, by the strictest of the site's standards."""
    heights_m = np.array(BODY_HEIGHTS_M if standing else [0.0])
    probes_m = (points_m[:, None] + heights_m[:, None] * [0, 0, 1]).reshape(-1, 3)
    percent = np.zeros(len(points_m))
    for one in site_sums(site, tier, indoors=inside is not None):
        averaged, _ = _levels(site, one.factors * ~one.on_peak, probes_m, inside, is_body=standing)
        _, peaked = _levels(site, one.factors * one.on_peak, probes_m, inside, is_body=standing)
        by_height = len(points_m), len(heights_m)
        percent = np.maximum(percent, averaged.reshape(by_height).mean(axis=1) + peaked.reshape(by_height).max(axis=1))
    return percent


def _levels(
    site: Site, factors: FloatArray, points_m: FloatArray, inside: Building | None, *, is_body: bool
) -> FloatArray:
    """Return (2, N): the sum at points as it counts in a body's mean, and as it counts in a peak."""
    emitters, scene, in_the_open = site_emitters(site), site_scene(site, inside=inside), site_scene(site)
    total = np.zeros((2, len(points_m)))
    for source, members in enumerate(scene.layout.members):
        feed = scene.layout.first_feeds[source]
        after_loss = scene.layout.eirp_w[feed] / in_the_open.layout.eirp_w[feed]
        own = [(after_loss * factors[member], emitters[member]) for member in members if factors[member]]

        def free_space(at_m: FloatArray, own: list[tuple[float, tuple[Emitter, ...]]] = own) -> FloatArray:
            worst = (factor * np.max([one.density(at_m) for one in ways], axis=0) for factor, ways in own)
            return sum(worst, np.zeros(len(at_m)))

        total += (
            free_space(points_m) if scene.echoes is None else with_echoes(scene.echoes, source, free_space, points_m)
        )
    return total if is_body else total[[1, 1]]

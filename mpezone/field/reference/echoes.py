"""The readable twin of ``kernel.echoes``: one source's level with its echoes. See docs/method/echoes.md."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.field.echoes.echoes import Echoes
from mpezone.field.kernel.echoes.paths import (
    FLOORS,
    FRESNEL_WIDTH,
    FULL_BEHIND_M,
    NONE_BEHIND_M,
    SECOND_FRINGE,
    SMEARED,
)


def with_echoes(
    echoes: Echoes, source: int, free_space: Callable[[FloatArray], FloatArray], points_m: FloatArray
) -> FloatArray:
    """Return (2, N): a source's level at points as it counts in a body's mean, and as it counts in a peak.

    ``free_space`` gives the source's level at (N, 3) points with nothing round it.
    """
    origin_m = echoes.origins_m[source]
    strongest, kept = np.zeros((2, 2 * FLOORS, len(points_m)))  # amplitudes, by group
    for path in echoes.paths[echoes.paths["source"] == source]:
        from_image_m = points_m - origin_m - path["image"]
        amplitude = path["amplitude"] * np.sqrt(free_space(origin_m + from_image_m @ path["mirror"].T))
        for window in echoes.windows[path["first_window"] : path["end_window"]]:
            amplitude = amplitude * window_share(window, path["wavelength"], from_image_m)
        per_slip = path["fringe_per_m"] * np.linalg.norm(from_image_m, axis=1)
        fringes = np.minimum(np.maximum(SMEARED * per_slip, 2 * per_slip - SECOND_FRINGE), np.minimum(per_slip, 1))
        strongest[path["group"]] = np.maximum(strongest[path["group"]], amplitude)
        kept[path["group"]] = np.maximum(kept[path["group"]], amplitude * fringes)

    direct = np.sqrt(free_space(points_m))
    upper, floors = direct + strongest[:FLOORS].sum(axis=0), strongest[FLOORS:].sum(axis=0)
    in_mean, in_peak = upper**2 + floors**2 + 2 * upper * kept.sum(axis=0), (upper + floors) ** 2
    least = echoes.blanket * (direct + strongest[: echoes.last_blanketed + 1].sum(axis=0)) ** 2
    return np.maximum([in_mean, in_peak], least)


def window_share(window: Any, wavelength_m: float, from_image_m: FloatArray) -> FloatArray:
    """Return the share of an image's field that one window passes to points at (N, 3) offsets from that image."""
    first_m, second_m, ahead_m = (from_image_m @ window["axes"].T).T
    length_m, distance_m = np.linalg.norm(from_image_m, axis=1), float(window["distance"])

    share = np.clip((ahead_m - window["face"] + NONE_BEHIND_M) / (NONE_BEHIND_M - FULL_BEHIND_M), 0, 1)
    cosine = np.clip(ahead_m / length_m, 0, 1)
    root = np.sqrt(float(window["permittivity"]) - 1 + cosine**2)
    share *= (root - cosine) / (root + cosine)

    outward_m = first_m, -first_m, second_m, -second_m
    for along_m, edge_m, blur_m in zip(outward_m, window["edges"].tolist(), window["blurs"].tolist(), strict=True):
        to_edge_m = np.hypot(edge_m, distance_m)
        past_m = (along_m * distance_m - ahead_m * edge_m) / to_edge_m
        if edge_m < 0:  # the image's foot lies beside the window
            past_m += np.maximum((edge_m - along_m) * edge_m + (distance_m - ahead_m) * distance_m, 0) / to_edge_m
        lever = np.hypot(along_m - edge_m, ahead_m - distance_m) / to_edge_m
        width_m = np.sqrt(FRESNEL_WIDTH * wavelength_m * length_m * lever + (blur_m * lever) ** 2 + wavelength_m**2 / 4)
        share *= (1 - np.clip(past_m / width_m, 0, 1)) ** 2
    return share

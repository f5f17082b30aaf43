"""A site's indirect paths, ready for the kernels."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.kernel.echoes.paths import FLOORS, NONE_BEHIND_M, OPENINGS, open_paths

# Cited: OET Bulletin 65's allowance for the ground, an echo of 0.6 of the field, in phase. It serves wherever people
# stand on a floor that is no flat mirror in the site file: inside buildings, and on terrain.
UNKNOWN_FLOOR_FACTOR = 1.6**2
# A face echoes a little way behind itself, so an image can be nearer than its source by this much. [m]
IMAGE_SPARE_M = 3 * 2 * NONE_BEHIND_M
_LEAST_REGION_STEP_M = 16.0  # tuned for speed
_MOST_REGIONS = 256


@dataclass(frozen=True, eq=False)
class Echoes:
    """The paths of a layout's sources, other than the direct ones.

    With a ``blanket`` factor, each source's level is at least that times its level by the direct path and the groups
    up to ``last_blanketed``.
    """

    origins_m: FloatArray  # (sources, 3)
    paths: Any  # of ``PATH``, by source and then by group
    windows: Any  # of ``WINDOW``
    blanket: float = 0.0
    last_blanketed: int = OPENINGS
    _by_region: dict[bytes, IntArray] = field(default_factory=dict, repr=False)

    def on_unknown_floor(self) -> "Echoes":
        """Return the echoes for people on a floor that is not described, such as one inside a building."""
        return replace(self, blanket=UNKNOWN_FLOOR_FACTOR)

    def on_terrain(self) -> "Echoes":
        """Return the echoes over uneven ground, which may double the walls' echoes as it does the direct field."""
        return replace(self, blanket=UNKNOWN_FLOOR_FACTOR, last_blanketed=FLOORS - 1)

    def seen_from(self, origin_m: FloatArray, axes: FloatArray) -> "Echoes":
        """Return the echoes in another frame, whose axes are the rows of an orthogonal matrix."""
        paths, windows = self.paths.copy(), self.windows.copy()
        paths["image"], paths["mirror"] = paths["image"] @ axes.T, axes @ paths["mirror"] @ axes.T
        windows["axes"] = windows["axes"] @ axes.T
        origins_m = (self.origins_m - origin_m) @ axes.T
        return replace(self, origins_m=origins_m, paths=paths, windows=windows, _by_region={})

    @cached_property
    def most_gains(self) -> FloatArray:
        """(sources,): the most by which its paths together can multiply each source's free-space ceiling."""
        strongest = np.zeros((len(self.origins_m), 2 * FLOORS))
        np.maximum.at(strongest, (self.paths["source"], self.paths["group"]), self.paths["amplitude"])
        return (1 + strongest.sum(axis=1)) ** 2 * max(self.blanket, 1.0)

    def for_kernel(self, lowest_m: FloatArray, highest_m: FloatArray) -> tuple[Any, ...]:
        """Return what the kernels need for probes between two corners. Paths that bring nothing there are left out."""
        chosen, starts = self._open_between(self._open_around(lowest_m, highest_m), lowest_m, highest_m)
        return self.paths, self.windows, chosen, starts, np.float32(self.blanket), self.last_blanketed

    def _open_around(self, lowest_m: FloatArray, highest_m: FloatArray) -> IntArray:
        """Return the paths that reach a larger region on a coarse grid. Many calls share one, so it is remembered."""
        step_m = 2.0 ** np.ceil(np.log2(np.maximum((highest_m - lowest_m) / 2, _LEAST_REGION_STEP_M)))
        corners_m = np.array([np.floor(lowest_m / step_m), np.ceil(highest_m / step_m)]) * step_m
        found = self._by_region.get(corners_m.tobytes())
        if found is None:
            if len(self._by_region) >= _MOST_REGIONS:
                self._by_region.clear()
            found = self._open_between(np.arange(len(self.paths)), *corners_m)[0].copy()
            self._by_region[corners_m.tobytes()] = found
        return found

    def _open_between(self, candidates: IntArray, lowest_m: FloatArray, highest_m: FloatArray) -> Any:
        box = np.concatenate([lowest_m + highest_m, highest_m - lowest_m]) / 2
        return open_paths(self.paths, self.windows, self.origins_m, candidates, box)

"""Guaranteed bounds on a site's percent over boxes: all that the zones need to know of a field."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import Float32Array, FloatArray, IntArray
from mpezone.compiling import in_threads, thread_count
from mpezone.field.emitters import site_emitters
from mpezone.field.kernel.box_kernel import BAND, sum_over_boxes
from mpezone.field.kernel.packing import Layout, lay_out
from mpezone.field.kernel.point_kernel import sum_at_points
from mpezone.field.sums import governing_sums, site_sums
from mpezone.site.model import BODY_HEIGHTS_M, Site
from mpezone.site.structures import Building
from mpezone.standards.limit import Tier

_UNBOUNDED = 1e300
_PROBES_PER_TASK = 10_000


class Bounds(NamedTuple):
    """The least and most percent in each box, with what the box's parts can take over from it."""

    range: FloatArray  # (boxes, 2)
    band: FloatArray  # (boxes, 5): low and high at the site's origin, and the slopes east, north and up
    pending: Any  # a bit for each choice that must still be looked up
    settled: FloatArray  # the band of all the others


@dataclass(frozen=True, eq=False)
class Field:
    """One sum of a site. Its percent at a spot is the highest of its values at ``levels_m`` above the spot."""

    layout: Layout
    weights: Float32Array
    averaged_m: Float32Array  # each value is the mean over these heights
    levels_m: tuple[float, ...]

    @cached_property
    def sources_m(self) -> FloatArray:
        """Where the antennas that radiate are, (N, 3)."""
        return np.unique(self.layout.packs["origin"], axis=0)

    def reach_m(self, percent: float) -> float:
        """Further than this from every source, the field is under ``percent``."""
        return float(np.sqrt((self.weights[:, 0] * self.layout.ceilings).sum() / percent)) * 1.001

    def seen_from(self, origin_m: FloatArray, axes: FloatArray) -> "Field":
        """The same field in another frame, whose axes are the rows of an orthogonal matrix."""
        packs = self.layout.packs.copy()
        packs["origin"], packs["axes"] = (packs["origin"] - origin_m) @ axes.T, packs["axes"] @ axes.T
        return replace(self, layout=replace(self.layout, packs=packs))

    def at(self, points_m: FloatArray) -> FloatArray:
        """The percent at rows that begin with x, y and z."""
        out = np.empty((len(points_m), 1, 2))
        sum_at_points(self.layout.packs, self.layout.choices, self.weights, points_m, self.averaged_m, out)
        return out[:, 0, 0]

    def bound(
        self,
        boxes: FloatArray,
        within: tuple[Bounds, IntArray] | None = None,
        slack: FloatArray | None = None,
        *,
        afresh: Any = None,
        under: float = -1.0,
        over: float = _UNBOUNDED,
    ) -> Bounds:
        """Bounds over (N, 6) boxes, each a centre and three half sizes.

        ``within`` names the earlier boxes that these lie in. ``slack`` is the width, in percent, that each box's
        parts may inherit in return for not looking distant antennas up again. A box marked ``afresh``
        first drops what it inherited. A box already known to be at or ``under`` one percent, or ``over``
        another, is bounded no closer.
        """
        layout, count, words = self.layout, len(boxes), len(self.layout.choices) // 64 + 1
        new = Bounds(
            np.empty((count, 2)), np.empty((count, BAND)), np.empty((count, words), np.uint64), np.empty((count, BAND))
        )
        if within is None:
            anything, everything = np.array([[0, _UNBOUNDED, 0, 0, 0]]), np.full((1, words), ~np.uint64(0))
            within = Bounds(new.range, anything, everything, np.zeros((1, BAND))), np.zeros(count, np.int64)
        (earlier, parents), given = within, np.zeros(count) if slack is None else slack
        afresh = np.zeros(count, bool) if afresh is None else afresh
        tasks = count * len(self.averaged_m) // _PROBES_PER_TASK
        tasks = min(tasks, thread_count()) if tasks > 1 else min(count, 1)

        def run(task: int) -> None:
            part = slice(count * task // tasks, count * (task + 1) // tasks)
            state = (parents[part], tuple(earlier), tuple(array[part] for array in new))
            sums, enough = (layout.packs, layout.choices, self.weights), (float(under), float(over))
            sum_over_boxes(*sums, boxes[part], self.averaged_m, given[part], afresh[part], enough, *state)

        in_threads(run, range(tasks))
        return new


def site_fields(
    site: Site, tier: Tier, *, standing: bool, layout: Layout | None = None, inside: Building | None = None
) -> list[Field]:
    """The fields whose highest is a tier's percent: at a point, or for a person standing on it."""
    layout = layout or lay_out(site_emitters(site))
    if not len(layout.packs):
        return []
    fields = []
    for one in governing_sums(site_sums(site, tier, indoors=inside is not None), standing=standing):
        averaged = BODY_HEIGHTS_M if standing and not one.on_peak else (0.0,)
        levels = BODY_HEIGHTS_M if standing and one.on_peak else (0.0,)
        fields.append(Field(layout, layout.weights(one.factors[None]), np.array(averaged, np.float32), levels))
    return fields

"""Guaranteed bounds on a site's percent over boxes: all that the zones need to know of a field."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import BoolArray, Float32Array, FloatArray, IntArray
from mpezone.compiling import in_threads, thread_count
from mpezone.field.echoes.echoes import IMAGE_SPARE_M, UNKNOWN_FLOOR_FACTOR
from mpezone.field.kernel.box_kernel import (
    AVERAGED,
    BITS,
    BOX_SCRATCH,
    BRACKET_SIZE,
    EVERY_BIT,
    HALF_SIZES,
    HIGH,
    PEAKED,
    sum_over_boxes,
)
from mpezone.field.kernel.point_kernel import MEAN, PEAK
from mpezone.field.scene import Scene, site_scene
from mpezone.field.sums import governing_sums, site_sums
from mpezone.site.model import BODY_HEIGHTS_M, Site
from mpezone.site.structures import Building
from mpezone.standards.limit import Tier

_UNBOUNDED = 1e300
_PROBES_PER_TASK = 10_000  # tuned: fewer are not worth a thread
_THICKEST_LAYER = 0.7  # tuned for speed: as a share of the longest side of a box
_HEIGHT_ROUNDING_M = 1e-6  # derived: a few float32 roundings of a height under 2 m
_REACH_ROUNDING = 1.001
_REACH_PRECISION = 0.1  # tuned for speed: the share of itself to which a reach with echoes is found
_OCTANTS = np.array(list(itertools.product((-1, 1), repeat=3)))
_ONE_HEIGHT = np.zeros(1, np.float32)


class Bounds(NamedTuple):
    """The least and most percent in each of N boxes, with what the box's parts can take over from it."""

    range: FloatArray  # (N, 2)
    bracket: FloatArray  # (N, 5): its two planes' values at the site's origin, and their slopes east, north and up
    pending: Any  # (N, words): a bit for each source that must still be looked up
    settled: FloatArray  # (N, 5): the bracket of all the others


@dataclass(frozen=True, eq=False)
class Field:
    """One sum of a site. Its percent at a spot is the highest of its values at ``levels_m`` above the spot.

    A value is the mean over the heights ``averaged_m``. Where only some bands are judged by their peak, the factors
    have a second row for those, and their peak over the same heights is added. Only then can a standing person's
    percent be higher than the percent at every point of the body.
    """

    scene: Scene
    factors: FloatArray  # (1 or 2, transmitters): percent for each W/m² in free space
    averaged_m: Float32Array
    levels_m: tuple[float, ...]
    _unturned: "Field | None" = None  # the field of which this is another view

    @cached_property
    def sources_m(self) -> FloatArray:
        """Where the antennas that radiate are, (N, 3)."""
        return np.unique(self.scene.layout.origins_m, axis=0)

    @cached_property
    def _weights(self) -> tuple[Float32Array, BoolArray]:
        weights = self.scene.layout.weights(self.factors)
        return weights, self.scene.layout.are_live(weights)

    def reach_m(self, percent: float) -> float:
        """Return a distance [m] such that the field is under ``percent`` wherever every source is further away."""
        if self._unturned is not None:
            return self._unturned.reach_m(percent)
        if self.scene.echoes is None:
            at_one_metre = self.scene.layout.at_one_metre(self._weights[0]).sum()
            return float(np.sqrt(at_one_metre / percent)) * _REACH_ROUNDING
        if self.scene.without_losses is not None:
            return replace(self, scene=self.scene.without_losses).reach_m(percent)
        # The reach of the limit serves for higher levels too, which spares a search for each.
        share = min(percent, 100.0) / len(self.factors)
        return max(_reach_with_echoes_m(self.scene, tuple(part), share) for part in self.factors)

    def only(self, is_counted: BoolArray) -> "Field":
        """Return the field of some of the site's transmitters."""
        return replace(self, factors=self.factors * is_counted)

    def seen_from(self, origin_m: FloatArray, axes: FloatArray) -> "Field":
        """Return the same field in another frame, whose axes are the rows of an orthogonal matrix."""
        return replace(self, scene=self.scene.seen_from(origin_m, axes), _unturned=self)

    def at(self, points_m: FloatArray) -> FloatArray:
        """Return the value [percent] at N rows that begin with x, y and z."""
        levels = self.scene.levels(*self._weights, points_m, self.averaged_m)
        averaged = levels[:, AVERAGED, MEAN]
        return averaged if len(self.factors) == 1 else averaged + levels[:, PEAKED, PEAK]

    def bound(
        self,
        boxes: FloatArray,
        within: tuple[Bounds, IntArray] | None = None,
        slack: FloatArray | None = None,
        *,
        afresh: BoolArray | None = None,
        under: float = -1.0,
        over: float = _UNBOUNDED,
    ) -> Bounds:
        """Return bounds on the value anywhere in each box. They are true whatever the optional arguments are.

        Parameters
        ----------
        boxes
            (N, 6): each box's centre and half sizes [m].
        within
            The bounds of earlier boxes, and the one of those that each box lies in.
        slack
            (N,): the width [percent] that a box may add to its bracket, in return for less work on weak sources.
        afresh
            (N,): whether a box drops the settled sources that it would inherit.
        under, over
            A box that is already known to be at or under the one, or over the other, is bounded no closer.
        """
        layout, count = self.scene.layout, len(boxes)
        words = len(layout.first_packs) // BITS + 1
        brackets, settled = np.empty((2, count, BRACKET_SIZE))
        found = Bounds(np.empty((count, 2)), brackets, np.empty((count, words), np.uint64), settled)
        earlier, parents = within or (_nothing_known(words), np.zeros(count, np.int64))
        slacks = np.zeros(count) if slack is None else slack
        are_afresh = np.zeros(count, bool) if afresh is None else afresh
        heights_m, layer_half_m = self._layers(boxes)
        # Echoes are bracketed run by run, so there the division into tasks must not depend on the number of threads.
        tasks = max(count * len(heights_m) // _PROBES_PER_TASK, min(count, 1))
        if tasks > 1 and self.scene.echoes is None:
            tasks = min(tasks, thread_count())

        def run(task: int) -> None:
            part = slice(count * task // tasks, count * (task + 1) // tasks)
            echoes = self.scene.echoes_for(boxes[part, :3], boxes[part, 3:], self.averaged_m)
            inheritance = tuple(earlier), parents[part], slacks[part], are_afresh[part], float(under), float(over)
            sources = layout.packs, layout.first_packs, *self._weights, echoes
            out = tuple(array[part] for array in found)
            sum_over_boxes(*sources, boxes[part], heights_m, layer_half_m, inheritance, np.zeros(1, BOX_SCRATCH), out)

        in_threads(run, range(tasks))
        return found

    def _layers(self, boxes: FloatArray) -> tuple[Float32Array, float]:
        """Group a body's heights into layers as thick as the boxes allow. Return their middles and half thickness [m].

        A plane's mean over a layer's heights is its value at their middle, so one bracket serves for them all.
        """
        heights_m = self.averaged_m
        if len(heights_m) > 1 and len(self.factors) == 1 and len(boxes):
            thickest_m = _THICKEST_LAYER * boxes[0, HALF_SIZES:].max()  # a search's boxes are all of one size
            for count in (count for count in range(1, len(heights_m)) if len(heights_m) % count == 0):
                layers_m = heights_m.reshape(count, -1)
                middles_m = layers_m.mean(axis=1)
                half_m = float(np.abs(layers_m - middles_m[:, None]).max()) + _HEIGHT_ROUNDING_M
                if half_m <= thickest_m:
                    return middles_m, half_m
        return heights_m, 0.0


def site_fields(site: Site, tier: Tier, *, standing: bool, inside: Building | None = None) -> list[Field]:
    """Return the fields whose highest is a tier's percent: at a point, or for a person standing on it.

    With ``inside``, they hold for points in that building: its losses and any indoor limit apply.
    """
    scene = site_scene(site, inside=inside)
    if not len(scene.layout.packs):
        return []
    fields = []
    for one in governing_sums(site_sums(site, tier, indoors=inside is not None), standing=standing):
        if not standing:
            fields.append(Field(scene, one.factors[None], _ONE_HEIGHT, (0.0,)))
        elif one.on_peak.all():
            fields.append(Field(scene, one.factors[None], _ONE_HEIGHT, BODY_HEIGHTS_M))
        else:
            fields.append(Field(scene, one.parts(), np.array(BODY_HEIGHTS_M, np.float32), (0.0,)))
    return fields


def _nothing_known(words: int) -> Bounds:
    """Return the bounds of one box that holds everything."""
    bracket = np.zeros((1, BRACKET_SIZE))
    bracket[0, HIGH] = _UNBOUNDED
    return Bounds(bracket[:, :2].copy(), bracket, np.full((1, words), EVERY_BIT), np.zeros((1, BRACKET_SIZE)))


@lru_cache(maxsize=8)
def _reach_with_echoes_m(scene: Scene, factors: tuple[float, ...], percent: float) -> float:
    """Return a reach for the level at a point.

    With every echo at full gain and in phase, the reach would be many times too long. So the space between that and
    the reach under a blanket factor is split into boxes until each is proven clear, or is small.
    """
    assert scene.echoes is not None
    field = Field(scene, np.array([factors]), _ONE_HEIGHT, (0.0,))
    at_one_metre, sources_m = scene.layout.at_one_metre(field._weights[0])[:, 0], field.sources_m
    longest_m = np.sqrt(at_one_metre @ scene.echoes.most_gains / percent) * _REACH_ROUNDING + IMAGE_SPARE_M
    reach_m = max(np.sqrt(UNKNOWN_FLOOR_FACTOR * at_one_metre.sum() / percent), IMAGE_SPARE_M)
    lowest_m, highest_m = sources_m.min(axis=0) - longest_m, sources_m.max(axis=0) + longest_m
    boxes = np.concatenate([lowest_m + highest_m, highest_m - lowest_m])[None] / 2
    while len(boxes):
        boxes = np.repeat(boxes, len(_OCTANTS), axis=0)
        boxes[:, 3:] /= 2
        boxes[:, :3] += np.tile(_OCTANTS, (len(boxes) // len(_OCTANTS), 1)) * boxes[:, 3:]
        radius_m = np.linalg.norm(boxes[0, 3:])
        distances_m = np.linalg.norm(boxes[:, None, :3] - sources_m, axis=2).min(axis=1)
        is_open = (distances_m + radius_m > reach_m) & (distances_m - radius_m < longest_m)
        is_open[is_open] = field.bound(boxes[is_open]).range[:, HIGH] > percent
        is_small = radius_m <= _REACH_PRECISION * distances_m
        reach_m = max(reach_m, distances_m[is_open & is_small].max(initial=-np.inf) + radius_m)
        boxes = boxes[is_open & (distances_m + radius_m > reach_m)]
    return float(reach_m)

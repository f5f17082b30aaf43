"""Emitters laid out for the kernels: those that share a frame and a grid go side by side in packs of 16 terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import BoolArray, Float32Array, FloatArray, IntArray
from mpezone.field.emitters import Emitter
from mpezone.field.kernel.lanes import WIDTH
from mpezone.field.kernel.lookup import AZIMUTH_NODES, BLOCK, PACK, TURN
from mpezone.field.models.table import Table

_CACHED_PACKS = 96
_NO_STEP_M = 1e30  # stands for infinity, which the compiled code assumes never to meet
_CACHE_LINE_BYTES = 64


class _Terms(NamedTuple):
    """Up to ``WIDTH`` neighbouring terms of one emitter's table."""

    transmitter: int
    emitter: Emitter
    start: int
    stop: int


_Alternative = list[_Terms]
_Source = list[_Alternative]


@dataclass(frozen=True, eq=False)
class Layout:
    """A site's tables, as the kernels read them."""

    packs: Any  # of ``PACK``, source by source
    first_packs: IntArray  # (sources + 1,): where each source's packs start, and then their number
    transmitters: IntArray  # (packs, WIDTH): the transmitter of each term, as an index of ``site.transmitters``
    eirp_w: FloatArray  # (packs, WIDTH): 0 where a pack has no term
    ceilings: FloatArray  # (packs, WIDTH): the most that each term reaches
    tables: tuple[Any, ...]  # keeps alive the arrays whose addresses the packs hold

    @cached_property
    def origins_m(self) -> FloatArray:
        """(sources, 3): where each source is."""
        return np.ascontiguousarray(self.packs["origin"][self.first_packs[:-1]])

    @cached_property
    def members(self) -> list[IntArray]:
        """The transmitters of each source."""
        parts = [slice(first, end) for first, end in zip(self.first_packs, self.first_packs[1:], strict=False)]
        return [np.unique(self.transmitters[part][self.eirp_w[part] > 0]) for part in parts]

    def weights(self, factors: FloatArray) -> Float32Array:
        """Return the (packs, sums, WIDTH) weights of the terms, from (sums, transmitters) factors on power density."""
        weights = factors[:, self.transmitters] * self.eirp_w / (4 * np.pi)
        return np.ascontiguousarray(weights.transpose(1, 0, 2), np.float32)

    def at_one_metre(self, weights: Float32Array) -> FloatArray:
        """Return (sources, sums): over the squared distance [m²], these bound each source's free-space level."""
        return np.add.reduceat((weights * self.ceilings[:, None]).sum(axis=2), self.first_packs[:-1])

    def are_live(self, weights: Float32Array) -> BoolArray:
        """Return (sources, sums): whether each source has any weight in each sum."""
        return np.logical_or.reduceat(weights.any(axis=2), self.first_packs[:-1])

    def attenuated(self, factors: FloatArray) -> "Layout":
        """Return the layout with each source's power times its factor."""
        return replace(self, eirp_w=self.eirp_w * np.repeat(factors, np.diff(self.first_packs))[:, None])

    def seen_from(self, origin_m: FloatArray, axes: FloatArray) -> "Layout":
        """Return the layout in another frame, whose axes are the rows of an orthogonal matrix."""
        packs = self.packs.copy()
        packs["origin"], packs["axes"] = (packs["origin"] - origin_m) @ axes.T, packs["axes"] @ axes.T
        return replace(self, packs=packs)


def lay_out(emitters: Sequence[tuple[Emitter, ...]]) -> Layout:
    """Pack the emitters of every transmitter."""
    filled: list[tuple[list[_Terms], bool]] = []  # the terms of each pack, and whether it ends its alternative
    first_packs = [0]
    for source in _sources(emitters):
        for alternative in source:
            groups = _in_packs(alternative)
            filled += [(group, group is groups[-1]) for group in groups]
        first_packs.append(len(filled))

    packs, tables = np.zeros(len(filled), PACK), []
    transmitters = np.zeros((len(filled), WIDTH), np.int64)
    eirp_w, ceilings = np.zeros((2, len(filled), WIDTH))
    for index, (group, ends_alternative) in enumerate(filled):
        polar, around, ceilings[index] = _interleaved(tuple((one.emitter.table, one.start, one.stop) for one in group))
        tables.append((polar, around))
        emitter, grid = group[0].emitter, group[0].emitter.table.grid
        placing = (emitter.origin_m, emitter.axes, polar.ctypes.data, around.ctypes.data)
        spacing = (grid.spans, grid.scale_m, grid.core_m, grid.warp, min(grid.step_m, _NO_STEP_M))
        packs[index] = (*placing, grid.distances, grid.elevations, *spacing, ends_alternative)
        by_lane = [terms for terms in group for _ in range(terms.start, terms.stop)]
        transmitters[index, : len(by_lane)] = [terms.transmitter for terms in by_lane]
        eirp_w[index, : len(by_lane)] = [terms.emitter.peak_eirp_w for terms in by_lane]
    return Layout(packs, np.array(first_packs, np.int64), transmitters, eirp_w, ceilings, tuple(tables))


def _sources(emitters: Sequence[tuple[Emitter, ...]]) -> list[_Source]:
    """Group terms into sources. Transmitters that can radiate in only one way share one, if frame and grid agree."""
    shared: dict[Any, _Alternative] = {}
    sources: list[_Source] = []
    for transmitter, alternatives in enumerate(emitters):
        if len(alternatives) == 1:
            shared.setdefault(_placing(alternatives[0]), []).extend(_terms(transmitter, alternatives[0]))
        elif alternatives:
            sources.append([_terms(transmitter, emitter) for emitter in alternatives])
    sources += [[alternative] for alternative in shared.values()]
    # Sorted, so that the order of a site's antennas does not change the rounding.
    return sorted(sources, key=lambda source: (*_placing(source[0][0].emitter), source[0][0].emitter.peak_eirp_w))


def _placing(emitter: Emitter) -> tuple[Any, ...]:
    return emitter.origin_m, emitter.azimuth_deg, emitter.downtilt_deg, emitter.table.grid


def _terms(transmitter: int, emitter: Emitter) -> list[_Terms]:
    count = emitter.table.around.shape[1]
    return [_Terms(transmitter, emitter, start, min(start + WIDTH, count)) for start in range(0, count, WIDTH)]


def _in_packs(alternative: _Alternative) -> list[list[_Terms]]:
    groups: list[list[_Terms]] = []
    room = 0
    for terms in alternative:
        if terms.stop - terms.start > room:
            groups.append([])
            room = WIDTH
        groups[-1].append(terms)
        room -= terms.stop - terms.start
    return groups


@lru_cache(maxsize=_CACHED_PACKS)
def _interleaved(parts: tuple[tuple[Table, int, int], ...]) -> tuple[Float32Array, Float32Array, Float32Array]:
    """Return a pack's two tables and its terms' ceilings, from tables that each give a run of its terms."""
    two_turns = (np.arange(AZIMUTH_NODES) + TURN // 2) % TURN
    polar = _rows([table.polar[..., start:stop] for table, start, stop in parts])
    around = _rows([table.around[None, two_turns, start:stop] for table, start, stop in parts])
    return polar, around, polar.max(axis=0).max(axis=0) * around[0].max(axis=0)


def _rows(tables: list[Float32Array]) -> Float32Array:
    """Return terms side by side, each row followed by its blocks' extremes, and each node on its own cache line."""
    rows, nodes, _ = tables[0].shape
    blocks = nodes // BLOCK
    size = rows * (nodes + 2 * blocks) * WIDTH
    buffer = np.zeros(size + WIDTH, np.float32)
    first_aligned = -buffer.ctypes.data % _CACHE_LINE_BYTES // buffer.itemsize
    out = buffer[first_aligned : first_aligned + size].reshape(rows, -1, WIDTH)
    joined = np.concatenate(tables, axis=2)
    out[:, :nodes, : joined.shape[2]] = joined
    members = [out[:, offset : blocks * BLOCK : BLOCK] for offset in range(BLOCK)]
    out[:, nodes : nodes + blocks], out[:, nodes + blocks :] = reduce(np.maximum, members), reduce(np.minimum, members)
    return out

"""Emitters laid out for the kernels: those that share a frame and a grid go side by side in packs of 16 terms."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import BoolArray, Float32Array, FloatArray, IntArray
from mpezone.compiling import compiled
from mpezone.field.emitters import Emitter
from mpezone.field.kernel.lanes import WIDTH
from mpezone.field.kernel.lookup import AZIMUTH_NODES, BLOCK, PACK, TURN
from mpezone.field.models.table import Table

_CACHED_PACKS = 96
_NO_STEP_M = 1e30  # stands for infinity, which the compiled code assumes never to meet
_CACHE_LINE_BYTES = 64


class _Term(NamedTuple):
    """One term of a table."""

    table: Table
    column: int


class _Member(NamedTuple):
    """One way in which a transmitter, an index of ``site.transmitters``, may radiate."""

    transmitter: int
    emitter: Emitter


_Alternative = list[_Member]  # they share a frame and a grid, and add up
_Source = list[_Alternative]


@dataclass(frozen=True, eq=False)
class Layout:
    """A site's tables, as the kernels read them."""

    packs: Any  # of ``PACK``, source by source
    first_packs: IntArray  # (sources + 1,): where each source's packs start, and then their number
    # Each transmitter feeds every term of its tables. Those on one antenna that have the same table share its terms.
    lanes: IntArray  # (feeds,), rising: the term that is fed, as its pack × WIDTH + its place in that
    transmitters: IntArray  # (feeds,): an index of ``site.transmitters``
    eirp_w: FloatArray  # (feeds,)
    ceilings: FloatArray  # (packs, WIDTH): the most that each term reaches
    tables: tuple[Any, ...]  # keeps alive the arrays whose addresses the packs hold

    @cached_property
    def origins_m(self) -> FloatArray:
        """(sources, 3): where each source is."""
        return np.ascontiguousarray(self.packs["origin"][self.first_packs[:-1]])

    @cached_property
    def members(self) -> list[IntArray]:
        """The transmitters of each source."""
        parts = [slice(first, end) for first, end in itertools.pairwise(self.first_feeds)]
        return [np.unique(self.transmitters[part][self.eirp_w[part] > 0]) for part in parts]

    @cached_property
    def first_feeds(self) -> IntArray:
        """(sources + 1,): where each source's feeds start, and then their number."""
        return np.searchsorted(self.lanes, self.first_packs * WIDTH)

    def weights(self, factors: FloatArray) -> Float32Array:
        """Return the (packs, sums, WIDTH) weights of the terms, from (sums, transmitters) factors on power density."""
        fed = factors[:, self.transmitters] * self.eirp_w / (4 * np.pi)
        by_lane = [np.bincount(self.lanes, row, self.ceilings.size) for row in fed]
        weights = np.reshape(by_lane, (len(fed), *self.ceilings.shape))
        return np.ascontiguousarray(weights.transpose(1, 0, 2), np.float32)

    def at_one_metre(self, weights: Float32Array) -> FloatArray:
        """Return (sources, sums): over the squared distance [m²], these bound each source's free-space level."""
        return np.add.reduceat((weights * self.ceilings[:, None]).sum(axis=2), self.first_packs[:-1])

    def are_live(self, weights: Float32Array) -> BoolArray:
        """Return (sources, sums): whether each source has any weight in each sum."""
        return np.logical_or.reduceat(weights.any(axis=2), self.first_packs[:-1])

    def attenuated(self, factors: FloatArray) -> "Layout":
        """Return the layout with each source's power times its factor."""
        return replace(self, eirp_w=self.eirp_w * np.repeat(factors, np.diff(self.first_feeds)))

    def seen_from(self, origin_m: FloatArray, axes: FloatArray) -> "Layout":
        """Return the layout in another frame, whose axes are the rows of an orthogonal matrix."""
        packs = self.packs.copy()
        packs["origin"], packs["axes"] = (packs["origin"] - origin_m) @ axes.T, packs["axes"] @ axes.T
        return replace(self, packs=packs)


def lay_out(emitters: Sequence[tuple[Emitter, ...]]) -> Layout:
    """Pack the emitters of every transmitter."""
    packs, first_packs, ceilings, tables = list[tuple[Any, ...]](), [0], [], []
    feeds: list[tuple[int, int, float]] = []
    for source in _sources(emitters):
        for alternative in source:
            by_table: dict[Table, list[_Member]] = {}
            for member in alternative:
                by_table.setdefault(member.emitter.table, []).append(member)
            groups = _in_packs(by_table)
            for terms in groups:
                for lane, term in enumerate(terms, len(packs) * WIDTH):
                    feeds += [(lane, each.transmitter, each.emitter.peak_eirp_w) for each in by_table[term.table]]
                tables.append(_interleaved(terms))
                ceilings.append([term.table.ceilings[term.column] for term in terms] + [0] * (WIDTH - len(terms)))
                packs.append(_pack(alternative[0].emitter, terms, *tables[-1], ends_alternative=terms is groups[-1]))
        first_packs.append(len(packs))

    lanes, transmitters, eirp_w = np.reshape(feeds, (-1, 3)).T
    return Layout(
        np.array(packs, PACK),
        np.array(first_packs, np.int64),
        lanes.astype(np.int64),
        transmitters.astype(np.int64),
        eirp_w,
        np.reshape(ceilings, (-1, WIDTH)).astype(float),
        tuple(tables),
    )


def _pack(
    emitter: Emitter, terms: tuple[_Term, ...], polar: Float32Array, around: Float32Array, *, ends_alternative: bool
) -> tuple[Any, ...]:
    """Return the fields of a ``PACK``."""
    grid = emitter.table.grid
    flattest, steepest = zip(*(term.table.steepness[term.column] for term in terms), strict=True)
    placing = (emitter.origin_m, emitter.axes, polar.ctypes.data, around.ctypes.data)
    spacing = (grid.spans, grid.scale_m, grid.core_m, grid.warp, min(grid.step_m, _NO_STEP_M))
    return *placing, grid.distances, grid.elevations, *spacing, min(flattest), max(steepest), ends_alternative


def _sources(emitters: Sequence[tuple[Emitter, ...]]) -> list[_Source]:
    """Group emitters into sources. Transmitters that can radiate in only one way share one, if frame and grid agree."""
    shared: dict[Any, _Alternative] = {}
    sources: list[_Source] = []
    for transmitter, alternatives in enumerate(emitters):
        if len(alternatives) == 1:
            shared.setdefault(_placing(alternatives[0]), []).append(_Member(transmitter, alternatives[0]))
        elif alternatives:
            sources.append([[_Member(transmitter, emitter)] for emitter in alternatives])
    sources += [[alternative] for alternative in shared.values()]
    # Sorted, so that the order of a site's antennas does not change the rounding.
    return sorted(sources, key=lambda source: (*_placing(source[0][0].emitter), source[0][0].emitter.peak_eirp_w))


def _placing(emitter: Emitter) -> tuple[Any, ...]:
    return emitter.origin_m, emitter.azimuth_deg, emitter.downtilt_deg, emitter.table.grid


def _in_packs(tables: Iterable[Table]) -> list[tuple[_Term, ...]]:
    """Divide the tables' terms among packs.

    If they need several, the terms that are zero both at the horizon and at the poles are kept apart, so that most
    look-ups can skip them.
    """
    terms = [_Term(table, column) for table in tables for column in range(table.around.shape[1])]
    kinds: tuple[list[_Term], list[_Term]] = [], []
    for term in terms:
        flattest, steepest = term.table.steepness[term.column]
        is_slanting = flattest > 0 and steepest < term.table.grid.elevations // 2
        kinds[is_slanting and len(terms) > WIDTH].append(term)
    return [tuple(kind[start : start + WIDTH]) for kind in kinds for start in range(0, len(kind), WIDTH)]


@lru_cache(maxsize=_CACHED_PACKS)
def _interleaved(terms: tuple[_Term, ...]) -> tuple[Float32Array, Float32Array]:
    """Return a pack's table over distance and elevation, and that over azimuth."""
    two_turns = (np.arange(AZIMUTH_NODES) + TURN // 2) % TURN
    runs = []  # of neighbouring terms in one table, which are copied together
    for (table, _), run in itertools.groupby(enumerate(terms), lambda each: (each[1].table, each[1].column - each[0])):
        columns = [term.column for _, term in run]
        runs.append((table, slice(columns[0], columns[-1] + 1)))
    polar = _rows([table.polar[..., run] for table, run in runs])
    return polar, _rows([table.around[None, two_turns, run] for table, run in runs])


def _rows(tables: list[Float32Array]) -> Float32Array:
    """Return terms side by side, each row followed by its blocks' extremes, and each node on its own cache line."""
    rows, nodes, _ = tables[0].shape
    size = rows * (nodes + 2 * (nodes // BLOCK)) * WIDTH
    buffer = np.zeros(size + WIDTH, np.float32)
    first_aligned = -buffer.ctypes.data % _CACHE_LINE_BYTES // buffer.itemsize
    out = buffer[first_aligned : first_aligned + size].reshape(rows, -1, WIDTH)
    lane = 0
    for table in tables:
        out[:, :nodes, lane : lane + table.shape[2]] = table
        lane += table.shape[2]
    _fill_blocks(out, nodes)
    return out


@compiled
def _fill_blocks(table: Float32Array, nodes: int) -> None:
    blocks = nodes // BLOCK
    for row in range(len(table)):
        for block in range(blocks):
            for lane in range(WIDTH):
                least = most = table[row, block * BLOCK, lane]
                for node in range(block * BLOCK + 1, (block + 1) * BLOCK):
                    least, most = min(least, table[row, node, lane]), max(most, table[row, node, lane])
                table[row, nodes + block, lane], table[row, nodes + blocks + block, lane] = most, least

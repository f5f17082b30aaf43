"""Emitters laid out for the kernel: those that share a frame and a grid go side by side in packs of 16 terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import Float32Array, FloatArray, IntArray
from mpezone.field.emitters import Emitter
from mpezone.field.kernel.lanes import WIDTH
from mpezone.field.kernel.lookup import BLOCK, PACK, TURN
from mpezone.field.models.table import Table

_CACHED_PACKS = 96
_NO_STEP_M = 1e30


class _Part(NamedTuple):
    """A run of one emitter's terms."""

    transmitter: int
    emitter: Emitter
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Layout:
    """What the kernel reads. ``packs`` holds addresses, and ``memory`` keeps the arrays behind them alive."""

    packs: Any
    choices: IntArray
    transmitters: IntArray  # (packs, WIDTH): whose term each lane holds
    eirp_w: FloatArray  # (packs, WIDTH): 0 in an unused lane
    ceilings: FloatArray  # (packs, WIDTH): the most that each term reaches
    memory: tuple[Any, ...]

    def weights(self, factors: FloatArray) -> Float32Array:
        """(packs, sums, WIDTH) for the kernel, from (sums, transmitters) factors on power density."""
        weights = factors[:, self.transmitters] * self.eirp_w / (4 * np.pi)
        return np.ascontiguousarray(weights.transpose(1, 0, 2), np.float32)

    def only(self, transmitter: int) -> "Layout":
        """One transmitter's part. All of its terms lie in one choice."""
        eirp_w = np.where(self.transmitters == transmitter, self.eirp_w, 0)
        used = eirp_w.any(axis=1)
        packs = self.packs[used]
        cases = (np.cumsum(self.packs["ends_case"]) - self.packs["ends_case"])[used]
        packs["ends_case"] = np.diff(cases, append=-1) != 0
        choices = np.array([0, len(packs)])
        return Layout(packs, choices, self.transmitters[used], eirp_w[used], self.ceilings[used], self.memory)


def lay_out(emitters: Sequence[tuple[Emitter, ...]]) -> Layout:
    """Pack the emitters of every transmitter."""
    certain: dict[Any, list[_Part]] = {}
    choices: list[list[list[_Part]]] = []
    for index, cases in enumerate(emitters):
        if len(cases) == 1:
            one = cases[0]
            key = (one.origin_m, one.azimuth_deg, one.downtilt_deg, one.table.grid)
            certain.setdefault(key, []).extend(_parts(index, one))
        elif cases:
            choices.append([_parts(index, case) for case in cases])
    choices += [[parts] for parts in certain.values()]
    choices.sort(key=_place)  # so that the order of a site's antennas does not change the rounding

    filled: list[tuple[list[_Part], bool]] = []
    starts = [0]
    for choice in choices:
        for parts in choice:
            groups = _fill(parts)
            filled += [(group, group is groups[-1]) for group in groups]
        starts.append(len(filled))

    packs, memory = np.zeros(len(filled), PACK), []
    transmitters = np.zeros((len(filled), WIDTH), np.int64)
    eirp_w, ceilings = np.zeros((2, len(filled), WIDTH))
    for index, (group, ends_case) in enumerate(filled):
        polar, around, ceilings[index] = _interleaved(tuple((p.emitter.table, p.start, p.stop) for p in group))
        memory.append((polar, around))
        emitter, grid = group[0].emitter, group[0].emitter.table.grid
        placing = (emitter.origin_m, emitter.axes, polar.ctypes.data, around.ctypes.data)
        spacing = (grid.spans, grid.scale_m, grid.core_m, grid.warp, min(grid.step_m, _NO_STEP_M))
        packs[index] = (*placing, grid.distances, grid.elevations, *spacing, ends_case)
        lanes = [part for part in group for _ in range(part.start, part.stop)]
        transmitters[index, : len(lanes)] = [part.transmitter for part in lanes]
        eirp_w[index, : len(lanes)] = [part.emitter.peak_eirp_w for part in lanes]
    return Layout(packs, np.array(starts, np.int64), transmitters, eirp_w, ceilings, tuple(memory))


def _place(choice: list[list[_Part]]) -> tuple[Any, ...]:
    emitter = choice[0][0].emitter
    return emitter.origin_m, emitter.azimuth_deg, emitter.downtilt_deg, emitter.table.grid, emitter.peak_eirp_w


def _parts(transmitter: int, emitter: Emitter) -> list[_Part]:
    terms = emitter.table.around.shape[1]
    return [_Part(transmitter, emitter, start, min(start + WIDTH, terms)) for start in range(0, terms, WIDTH)]


def _fill(parts: list[_Part]) -> list[list[_Part]]:
    groups: list[list[_Part]] = []
    room = 0
    for part in parts:
        if part.stop - part.start > room:
            groups.append([])
            room = WIDTH
        groups[-1].append(part)
        room -= part.stop - part.start
    return groups


@lru_cache(maxsize=_CACHED_PACKS)
def _interleaved(parts: tuple[tuple[Table, int, int], ...]) -> tuple[Float32Array, Float32Array, Float32Array]:
    two_turns = (np.arange(2 * TURN + 1) + TURN // 2) % TURN
    polar = _rows([table.polar[..., start:stop] for table, start, stop in parts])
    around = _rows([table.around[None, two_turns, start:stop] for table, start, stop in parts])
    return polar, around, polar.max(axis=0).max(axis=0) * around[0].max(axis=0)


def _rows(tables: list[Float32Array]) -> Float32Array:
    """Terms side by side, each row followed by its blocks' extremes, and each node on a cache line of its own."""
    rows, nodes, _ = tables[0].shape
    blocks = nodes // BLOCK
    size = rows * (nodes + 2 * blocks) * WIDTH
    buffer = np.zeros(size + WIDTH, np.float32)
    out = buffer[-buffer.ctypes.data % 64 // 4 :][:size].reshape(rows, -1, WIDTH)
    joined = np.concatenate(tables, axis=2)
    out[:, :nodes, : joined.shape[2]] = joined
    runs = out[:, : blocks * BLOCK].reshape(rows, blocks, BLOCK, WIDTH)
    out[:, nodes : nodes + blocks], out[:, nodes + blocks :] = runs.max(axis=2), runs.min(axis=2)
    return out

"""Tables kept on disk, so that later runs and the other workers of a batch need not build them again.

A stored table has the very bytes of a built one, and its key covers all that could change them. So no result depends on
what was stored.
"""

import dataclasses
import hashlib
import json
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import llvmlite.binding
import numba
import numpy as np

from mpezone import cache as disk
from mpezone.antennas.pattern import Cut
from mpezone.antennas.sphere import Sphere
from mpezone.field.models.table import AZIMUTHS_DEG, Grid, Table

_KIND = "tables"
_HEADER_ENDS = b"\n"


def stored_tables(build: Callable[..., tuple[Table, ...]], *arguments: Any) -> tuple[Table, ...]:
    """Return ``build(*arguments)``, from the disk if it is there and sound, and else computed and stored."""
    key = repr((_code_version(build.__module__), [_described(argument) for argument in arguments]))
    if (content := disk.load(_KIND, key)) is not None:
        return _from_bytes(content)
    tables = build(*arguments)
    disk.store(_KIND, key, _to_bytes(tables))
    return tables


@cache
def _code_version(module: str) -> str:
    """Name the source of the models, the libraries and the processor, whose instructions decide the last digit."""
    config: Any = numba.config
    libraries = sys.version, np.__version__, numba.__version__, llvmlite.__version__
    compiler = config.DISABLE_JIT, str(config.OPT), config.LOOP_VECTORIZE, config.SLP_VECTORIZE, config.CPU_NAME
    return repr((disk.source_digest(module), libraries, compiler, llvmlite.binding.get_host_cpu_name()))


def _described(value: Any) -> Any:
    """Return a value whose ``repr`` is complete. That of a cut or a sphere leaves out its samples."""
    if isinstance(value, Cut):
        return hashlib.sha256(np.array(value.samples).tobytes()).hexdigest()
    if isinstance(value, Sphere):
        return hashlib.sha256(value.content).hexdigest()
    if dataclasses.is_dataclass(value):
        return [_described(getattr(value, field.name)) for field in dataclasses.fields(value)]
    return [_described(each) for each in value] if isinstance(value, tuple) else value


def _to_bytes(tables: Sequence[Table]) -> bytes:
    """Return a line of JSON with each table's grid and number of terms, and then all the factors."""
    header = json.dumps([[table.grid, table.around.shape[1]] for table in tables]).encode()
    return b"".join([header, _HEADER_ENDS, *(each.tobytes() for one in tables for each in (one.polar, one.around))])


def _from_bytes(content: bytes) -> tuple[Table, ...]:
    end = content.index(_HEADER_ENDS)
    values = np.frombuffer(content[end + 1 :], np.float32)
    tables = []
    for grid_fields, terms in json.loads(content[:end]):
        grid = Grid(*grid_fields)
        polar_size = grid.distances * grid.elevations * terms
        polar, around, values = np.split(values, [polar_size, polar_size + len(AZIMUTHS_DEG) * terms])
        tables.append(Table(grid, polar.reshape(grid.distances, -1, terms), around.reshape(-1, terms)))
    return tuple(tables)

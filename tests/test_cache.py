"""The caches heal themselves, and no result depends on them."""

import os
import subprocess
import sys

import numpy as np

from mpezone import cache
from mpezone.antennas.datasheet import datasheet_pattern
from mpezone.field.models.aperture import Case
from mpezone.field.models.selection import build_tables
from mpezone.field.models.stored import stored_tables
from mpezone.standards.limit import Band

_COMPILE = "from mpezone.zones.outline import _cycles; import numpy; print(_cycles(numpy.array([1, 0, 2]))[1])"


def damage(folder):
    entries = list(folder.rglob("*.entry"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:-9] + b"damaged..")


def test_damaged_machine_code_is_compiled_again_and_other_options_get_their_own(tmp_path):
    def compiles(**more):
        environment = os.environ | {"MPEZONE_CACHE": str(tmp_path), **more}
        done = subprocess.run([sys.executable, "-c", _COMPILE], env=environment, capture_output=True, text=True)
        assert done.stdout == "[2 3]\n", done.stderr
        return "Compiling" in done.stderr

    assert (compiles(), compiles()) == (True, False)
    damage(tmp_path)
    assert (compiles(), compiles(), compiles(NUMBA_BOUNDSCHECK="1")) == (True, False, True)


def test_a_gain_table_is_the_same_built_stored_or_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("MPEZONE_CACHE", str(tmp_path))
    arguments = "near-field", datasheet_pattern("omni", gain_dbi=8.0), Band(450, 450), Case(None, None, None), None
    (built,), found = build_tables(*arguments), [stored_tables(build_tables, *arguments) for _ in range(2)]
    damage(tmp_path / "tables")
    for (table,) in [*found, stored_tables(build_tables, *arguments)]:
        assert table.grid == built.grid
        assert np.array_equal(table.polar, built.polar)


def test_a_cache_that_cannot_be_written_keeps_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MPEZONE_CACHE", str(tmp_path / "file"))
    cache.store("kind", "key", b"value")
    assert cache.load("kind", "key") is None

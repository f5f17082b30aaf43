"""Times ``mpezone batch`` on a register in Anatel's layout, and prints the table of docs/method/speed.md.

Run it in a Git checkout, on a quiet machine with two cores or more. It takes about a quarter of an hour.
It exits with 1 if a target is missed.
"""

import argparse
import contextlib
import csv
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parents[1]
NATAL = ROOT.parent / "shared/corpus/registers/anatel_natal_2024.csv"
FIRST_RELEASE = "91903fb"
MILLION = 1_000_000
READ_AND_MERGE = """
import sys, pathlib
from mpezone.batch.members import Settings, read_members
from mpezone.batch.merging import merge_members
merge_members(read_members([pathlib.Path(sys.argv[1])], Settings()))
"""

Rows = list[dict[str, str]]


class Run(NamedTuple):
    seconds: float
    worker_mb: float  # the most that any worker held
    parent_mb: float


def timed(words: list[object], folder: Path, source: Path = ROOT) -> Run:
    """A whole Python process that imports mpezone from ``source``, and has no gain table stored beforehand."""
    print(*words[-5:], file=sys.stderr)
    shutil.rmtree(folder / "cache/tables", ignore_errors=True)
    settings = {"PYTHONPATH": source, "MPEZONE_CACHE": folder / "cache", "PYTHONPYCACHEPREFIX": folder / "bytecode"}
    env = os.environ | {name: str(value) for name, value in settings.items()} | {"PYTHONDONTWRITEBYTECODE": ""}
    start, worker, parent = time.perf_counter(), 0, 0
    process = psutil.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL, cwd=folder, env=env)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            parent = max(parent, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"mpezone ended with status {process.returncode}")
    return Run(time.perf_counter() - start, worker / 1e6, parent / 1e6)


def batch(table: Path, output: Path, source: Path = ROOT) -> Run:
    """The whole command on two workers, from its start to its last file."""
    return timed(["-m", "mpezone", "batch", table, "-o", output, "--workers", 2], output.parent, source)


def first_release(folder: Path) -> Path:
    """Unpack the first release from this checkout's history."""
    subprocess.run(["git", "archive", "-o", folder / "release.tar", FIRST_RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", folder / "release")
    return folder / "release"


def read(path: Path, encoding: str = "utf-8-sig") -> Rows:
    with path.open(encoding=encoding, newline="") as stream:
        return list(csv.DictReader(stream))


def write_copies(path: Path, rows: Rows, copies: int) -> Path:
    """Each copy lies half a degree further east, under its own names."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        for copy in range(copies):
            for row in rows:
                longitude = f"{float(row['Longitude']) + copy / 2:.6f}"
                writer.writerow(row | {"NumEstacao": f"{row['NumEstacao']}-{copy}", "Longitude": longitude})
    return path


def measure(register: Path, folder: Path) -> list[tuple[str, str, str, bool]]:
    """Each figure's name, its value, its target and whether that is met."""
    filed, release = read(register, "latin-1"), first_release(folder)
    for name, source in (("warm-up", ROOT), ("release-warm-up", release)):  # these compile the kernels
        batch(write_copies(folder / "warm-up.csv", filed[:: len(filed) // 300], 1), folder / name, source)
    before, now = batch(register, folder / "before", release), batch(register, folder / "now")
    summary, accounts = read(folder / "now/summary.csv"), read(folder / "now/rows.csv")
    has_every_row = [int(row["row"]) for row in accounts] == list(range(2, len(filed) + 2))
    ten = batch(write_copies(folder / "ten.csv", filed, 10), folder / "ten")
    copies = math.ceil(MILLION / len(filed))
    million = timed(["-c", READ_AND_MERGE, write_copies(folder / "million.csv", filed, copies)], folder)

    def tally(rows: Rows, column: str) -> str:
        return ", ".join(f"{count:,} {name}" for name, count in Counter(row[column] for row in rows).most_common())

    faster, longer, larger = before.seconds / now.seconds, ten.seconds / now.seconds, ten.parent_mb / now.parent_mb
    return [
        (f"The register, against commit {FIRST_RELEASE}",
         f"{faster:.1f} × as fast ({now.seconds:.0f} s, {before.seconds:.0f} s)", "at least 3 ×", faster >= 3),
        (f"Its {len(filed):,} rows", tally(accounts, "status"), "each accounted for", has_every_row),
        (f"Its {len(summary):,} sites, once merged", tally(summary, "outcome"), "", True),
        ("Ten copies side by side: time", f"{longer:.1f} × ({ten.seconds:.0f} s)", "at most 11 ×", longer <= 11),
        ("Ten copies: the command's memory", f"{larger:.2f} × ({ten.parent_mb:.0f} MB, {now.parent_mb:.0f} MB)",
         "at most 2 ×", larger <= 2),
        ("Ten copies: a worker's memory", f"{ten.worker_mb:.0f} MB, against {now.worker_mb:.0f} MB", "", True),
        (f"Reading and merging {copies * len(filed):,} rows", f"{million.parent_mb:.0f} MB, {million.seconds:.0f} s",
         "within 4 GB", million.parent_mb <= 4000),
    ]  # fmt: skip


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("register", nargs="?", type=Path, default=NATAL, help="default: Natal's, in ../shared")
    register = parser.parse_args().register.resolve()
    if not register.is_file():
        parser.error(f"{register} was not found: name a CSV file exported from Anatel's register")
    with tempfile.TemporaryDirectory() as scratch:
        figures = measure(register, Path(scratch))
    print("| Figure | Measured | Target |\n| --- | --- | --- |")
    for name, value, target, met in figures:
        print(f"| {name} | {value} | {target}{'' if met else ': **missed**'} |")
    sys.exit(not all(met for *_, met in figures))

"""Times ``mpezone batch`` on a register in Anatel's layout, and prints the table of docs/tasks/batch.md.

Run it on a quiet machine with two cores or more. It exits with 1 if a target is missed.
"""

import argparse
import contextlib
import csv
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import psutil

NATAL = Path(__file__).resolve().parents[2] / "shared/corpus/registers/anatel_natal_2024.csv"
MOST_MINUTES = 5.0
LEAST_SPEEDUP = 1.6
MOST_TIME_RATIO = 11.0
MOST_MEMORY_RATIO = 1.15

Rows = list[dict[str, str]]


class Run(NamedTuple):
    seconds: float
    worker_mb: float  # the most that any worker held
    parent_mb: float


def batch(table: Path, output: Path, workers: int) -> Run:
    """The whole command, from its start to its last file."""
    print(f"{table.name}, workers: {workers}", file=sys.stderr)
    words = ["-m", "mpezone", "batch", table, "-o", output, "--workers", workers]
    start, worker, parent = time.perf_counter(), 0, 0
    process = psutil.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            parent = max(parent, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"mpezone batch ended with status {process.returncode}")
    return Run(time.perf_counter() - start, worker / 1e6, parent / 1e6)


def read(path: Path, encoding: str = "utf-8-sig") -> Rows:
    with path.open(encoding=encoding, newline="") as stream:
        return list(csv.DictReader(stream))


def write_copies(path: Path, rows: Rows, copies: int) -> Path:
    """Each copy lies a degree further east, under its own names."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        for copy in range(copies):
            for row in rows:
                longitude = f"{float(row['Longitude']) + copy:.6f}"
                writer.writerow(row | {"NumEstacao": f"{row['NumEstacao']}-{copy}", "Longitude": longitude})
    return path


def measure(register: Path, folder: Path) -> list[tuple[str, str, str, bool]]:
    """Each figure's name, its value, its target and whether that is met."""
    filed = read(register, "latin-1")
    batch(write_copies(folder / "warm-up.csv", filed[:30], 1), folder / "warm-up", 1)  # compiles the kernel
    two = batch(register, folder / "two", 2)
    again = batch(register, folder / "two", 2)
    one = batch(register, folder / "one", 1)
    summary, accounts = read(folder / "two/summary.csv"), read(folder / "two/rows.csv")
    same = len({(folder / run / "zones.geojson").read_bytes() for run in ("one", "two")}) == 1
    every_row = [int(row["row"]) for row in accounts] == list(range(2, len(filed) + 2))

    chosen = {line["site"] for line in summary[5::10]}
    tenth = [filed[int(row["row"]) - 2] for row in accounts if row["site"] in chosen]
    small, large = (batch(write_copies(folder / f"x{n}.csv", tenth, n), folder / f"x{n}", 2) for n in (1, 10))

    def tally(rows: Rows) -> str:
        return ", ".join(f"{count:,} {name}" for name, count in Counter(row["status"] for row in rows).most_common())

    speedup, longer, larger = (
        one.seconds / two.seconds,
        large.seconds / small.seconds,
        large.worker_mb / small.worker_mb,
    )
    return [
        ("The whole register, two workers", f"{two.seconds:.0f} s", "a few minutes", two.seconds <= 60 * MOST_MINUTES),
        (f"Its {len(filed):,} rows", tally(accounts), "each accounted for", every_row),
        (f"Its {len(summary):,} sites, once merged", tally(summary), "the same on one worker and two", same),
        ("Two workers against one", f"{speedup:.2f} × ({one.seconds:.0f} s on one)", f"at least {LEAST_SPEEDUP:g} ×",
         speedup >= LEAST_SPEEDUP),
        (f"Time, {10 * len(chosen):,} sites against {len(chosen):,}",
         f"{longer:.1f} × ({large.seconds:.0f} s, {small.seconds:.0f} s)", f"at most {MOST_TIME_RATIO:g} ×",
         longer <= MOST_TIME_RATIO),
        ("A worker's peak memory, the same two runs", f"{large.worker_mb:.0f} MB, {small.worker_mb:.0f} MB", "flat",
         larger <= MOST_MEMORY_RATIO),
        ("Peak memory on the whole register", f"{two.worker_mb:.0f} MB a worker, {two.parent_mb:.0f} MB the command",
         "", True),
        ("The whole register again, unchanged", f"{again.seconds:.0f} s", "", True),
    ]  # fmt: skip


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("register", nargs="?", type=Path, default=NATAL, help="default: Natal's, in ../shared")
    register = parser.parse_args().register
    if not register.is_file():
        parser.error(f"{register} was not found: name a CSV file exported from Anatel's register")
    with tempfile.TemporaryDirectory() as scratch:
        figures = measure(register, Path(scratch))
    print("| Figure | Measured | Target |\n| --- | --- | --- |")
    for name, value, target, met in figures:
        print(f"| {name} | {value} | {target}{'' if met else ': MISSED'} |")
    sys.exit(not all(met for *_, met in figures))

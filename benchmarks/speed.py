"""Times the field and the zones beside the baseline, and prints the table of docs/method/speed.md.

Run it as ``python -m benchmarks.speed [SITE]`` on a quiet machine. It exits with 1 if a target is missed.
"""

import argparse
import itertools
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from shapely import affinity

import mpezone
from benchmarks.baseline import baseline_percent
from mpezone.arrays import FloatArray
from mpezone.site.model import Site

SHARED_ROOF = Path(__file__).resolve().parents[2] / "shared/cases/shared-roof.yaml"
STEP_M = 0.1
ROUNDS = 5
BLOCKS_APART_M = 60


def seconds(job: Callable[[int], object], rounds: int = ROUNDS) -> float:
    """The median time of a job, which is given the number of its round."""
    times = []
    for number in range(rounds):
        start = time.perf_counter()
        job(number)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def bounds_m(site: Site) -> tuple[float, float, float, float]:
    """The box round the site's first surface."""
    outline = site.surfaces[0].outline
    if outline is None:
        raise SystemExit("the site needs a roof")
    return outline.bounds


def grid(site: Site) -> FloatArray:
    west, south, east, north = bounds_m(site)
    x, y = np.meshgrid(np.arange(west, east + STEP_M / 2, STEP_M), np.arange(south, north + STEP_M / 2, STEP_M))
    return np.column_stack([x.ravel(), y.ravel(), np.full(x.size, site.surfaces[0].height_m)])


def turned(site: Site, number: int) -> Site:
    """The site with one azimuth changed, in another way each round."""
    antennas, index = list(site.antennas), 5 * number % len(site.antennas)
    antennas[index] = replace(antennas[index], azimuth_deg=((antennas[index].azimuth_deg or 0) + 25 + number) % 360)
    return replace(site, antennas=tuple(antennas))


def crowded(site: Site) -> Site:
    """Nine more copies of every antenna at full power, each at a random place and bearing on the same roof."""
    random, (west, south, east, north) = np.random.default_rng(1), bounds_m(site)
    copies = [
        replace(
            antenna,
            id=f"{antenna.id}.{copy}",
            position_m=(random.uniform(west, east), random.uniform(south, north)),
            azimuth_deg=random.uniform(0, 360),
        )
        for copy in range(9)
        for antenna in site.antennas
    ]
    return replace(site, antennas=(*site.antennas, *copies))


def widened(site: Site) -> Site:
    roof, *others = site.surfaces
    return replace(site, surfaces=(replace(roof, outline=affinity.scale(roof.outline, 10**0.5, 10**0.5)), *others))


def in_a_town(path: Path, folder: Path, buildings: int) -> Path:
    """Write the site with echoes, among concrete blocks 12 to 33 m tall on a 60 m grid, the nearest first."""
    document = yaml.safe_load(path.read_text(encoding="utf-8"))
    for transmitter in (each for antenna in document["antennas"] for each in antenna["transmitters"]):
        if isinstance(transmitter.get("pattern"), str):
            transmitter["pattern"] = str(path.parent / transmitter["pattern"])
    steps = range(-12, 13)
    spots = sorted(itertools.product(steps, steps), key=lambda spot: (max(map(abs, spot)), spot))
    spots = [spot for spot in spots if spot not in ((0, 0), (1, 0))]  # the shared roof and its neighbour stand there
    corners = np.array([[-15, -12], [15, -12], [15, 12], [-15, 12]])
    document["reflection"] = "surfaces"
    document["buildings"] = [
        {
            "name": f"Block {number}",
            "outline": (corners + BLOCKS_APART_M * np.array(spot)).tolist(),
            "height": 12 + 3 * (5 * number % 8),
            "material": "concrete",
        }
        for number, spot in enumerate(spots[:buildings])
    ]
    town = folder / f"town-{buildings}.yaml"
    town.write_text(yaml.safe_dump(document), encoding="utf-8")
    return town


def edit_seconds(paths: list[Path], rounds: int = ROUNDS) -> list[float]:
    """The median time to load each site, turn one antenna and find every zone, in a process that has drawn it once.

    The sites take turns, so that a slow spell of the machine falls on all of them.
    """

    def edit(path: Path, number: int) -> float:
        return seconds(lambda _: mpezone.compute_zones(turned(mpezone.load_site(path), number)), 1)

    for path in paths:
        mpezone.compute_zones(mpezone.load_site(path))
    return list(np.median([[edit(path, number) for path in paths] for number in range(rounds)], axis=0))


def command_seconds(path: Path, folder: Path) -> float:
    """The time of ``mpezone zones`` as a whole process, after a first run."""
    words = [sys.executable, "-m", "mpezone", "zones", str(path), "-o", str(folder / "zones.geojson")]
    with_bytecode = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}  # as if installed
    run = partial(subprocess.run, words, check=True, capture_output=True, env=with_bytecode)
    run()
    return seconds(lambda _: run(), 3)


def grid_seconds(site: Site, rounds: int = ROUNDS) -> float:
    feet = grid(site)
    return seconds(lambda _: mpezone.compute_exposure(site, feet, standing=True), rounds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, default=SHARED_ROOF)
    path = parser.parse_args().site.resolve()
    site = mpezone.load_site(path)
    (zones,) = edit_seconds([path])
    baseline, field = seconds(lambda _: baseline_percent(site, grid(site)), 1), grid_seconds(site)
    with tempfile.TemporaryDirectory() as scratch:
        town, city = edit_seconds([in_a_town(path, Path(scratch), count) for count in (47, 470)], 3)
        command = command_seconds(path, Path(scratch))
    rows = [
        ("Baseline", baseline, "", "", True),
        ("`compute_exposure(standing=True)` on the same grid", field, *faster(baseline / field, 15)),
        ("Load, turn one antenna, every zone with the envelopes", zones, *faster(baseline / zones, 40)),
        ("The same with `reflection: surfaces` and 47 buildings", town, *faster(baseline / town, 12)),
        ("The same with 470 buildings", city, *slower(city / town, 1.5)),
        ("`mpezone zones` as a whole process, second run", command, *faster(baseline / command, 8)),
    ]
    for name, larger in (("10 × the transmitters", crowded(site)), ("10 × the roof area", widened(site))):
        large_field = grid_seconds(larger, 3)
        large_zones = seconds(lambda number, one=larger: mpezone.compute_zones(turned(one, number)), 3)  # type: ignore[misc]
        rows.append((f"{name}: the grid", large_field, *slower(large_field / field)))
        rows.append((f"{name}: every zone", large_zones, *slower(large_zones / zones)))

    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print("| Job | Time | Ratio | Target |\n| --- | ---: | --- | --- |")
    for name, took, ratio, target, is_met in rows:
        print(f"| {name} | {took:.2f} s | {ratio} | {target}{'' if is_met else ': **missed**'} |")
    print(f"| Peak memory of all the above | | {peak_mb:.0f} MB | under 1 GB |")
    return int(peak_mb >= 1000 or not all(row[-1] for row in rows))


def faster(ratio: float, least: float) -> tuple[str, str, bool]:
    return f"{ratio:.{int(ratio < 10)}f} × as fast as the baseline", f"at least {least:g} ×", ratio >= least


def slower(ratio: float, most: float = 12) -> tuple[str, str, bool]:
    return f"{ratio:.1f} × the time", f"at most {most:g} ×", ratio <= most


if __name__ == "__main__":
    sys.exit(main())

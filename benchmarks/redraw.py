"""Time from an edit in the browser to the redrawn map, beside the time that the zones alone take.

python -m benchmarks.redraw [SITE] [--edits N]
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

from mpezone.assess.result import Result
from mpezone.examples import example_sites
from mpezone.web.editing.uploads import draft_from_path
from tests.web.planner import Planner

# From the key or click to the frame that shows the new map, on the browser's clock.
_STOPWATCH = """() => {
    const map = document.querySelector(".st-key-map iframe").contentDocument.querySelector("#map_div");
    let start;
    for (const kind of ["keydown", "pointerup"]) addEventListener(kind, (event) => (start = event.timeStamp), true);
    const stop = () => (window.redrawMs = performance.now() - start);
    new MutationObserver(() => requestAnimationFrame(() => setTimeout(stop)))
        .observe(map, { attributeFilter: ["data-drawn"] });
}"""


def zones_s(site: Path, azimuths: list[int]) -> float:
    """Reading the edited site and finding the zones on its surfaces, in this process."""
    draft, times_s = draft_from_path(site), []
    for azimuth in azimuths:
        start = time.perf_counter()
        edited = draft.with_value(("antennas", 0, "azimuth"), azimuth).site
        assert edited is not None
        Result(edited).verdict.outcome  # noqa: B018
        times_s.append(time.perf_counter() - start)
    return statistics.median(times_s[1:])


def redraws_s(url: str, azimuths: list[int]) -> tuple[float, float]:
    """An edit of the first antenna's azimuth; and an undo, which has no zones to compute."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.route("https://**", lambda route: route.abort())
        planner = Planner(page, url)
        planner.tab("Tables")
        page.evaluate(_STOPWATCH)

        def timed(action: Callable[[int], None]) -> float:
            times_s = []
            for azimuth in azimuths:
                action(azimuth)
                times_s.append(page.evaluate("window.redrawMs") / 1000)
            return statistics.median(times_s[1:])

        edit_s = timed(lambda azimuth: planner.edit("antennas", 0, "Azimuth", str(azimuth)))
        return edit_s, timed(lambda _: planner.redrawn(planner.press, "undo"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("site", nargs="?", type=Path, default=example_sites()["rooftop"])
    parser.add_argument("--edits", type=int, default=7)
    args = parser.parse_args()
    azimuths = [41 + 7 * step for step in range(args.edits + 1)]  # the first warms up
    command = [sys.executable, "-m", "mpezone", "app", str(args.site), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            url = next(line.split()[3] for line in server.stdout if line.startswith("mpezone is at"))
            edit_s, undo_s = redraws_s(url, azimuths)
        finally:
            server.kill()
    alone_s = zones_s(args.site, azimuths)
    print(f"{args.site.name}, median of {args.edits}")
    for job, time_s in (
        ("Zones alone, no browser", alone_s),
        ("Edit to redrawn map", edit_s),
        ("Undo to redrawn map", undo_s),
    ):
        print(f"{job:26}{1000 * time_s:7.0f} ms{time_s / alone_s:7.2f} × the zones")


if __name__ == "__main__":
    main()

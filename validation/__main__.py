"""Solve the antennas, score the three field models, and exit 1 if the default model misses a target."""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from mpezone.site.model import Model
from validation.catalogue import SETS, SETTINGS
from validation.design import Design
from validation.export import export
from validation.free_space import solve
from validation.nec import SolverError
from validation.plot import scores_figure
from validation.score import MODELS, Score, predict, score
from validation.standing import REFLECTIONS, score_setting
from validation.table import Scores, markdown, settings_markdown, update_page

CHECKOUT = Path(__file__).resolve().parents[1]
CACHE = CHECKOUT / "build" / "validation"
SURROUNDINGS = "surroundings"  # no set of antennas, but the settings with floors and walls
FULL = ("development", "held-out", "steered", SURROUNDINGS)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"quick, or by default all of {', '.join(FULL)}")
    parser.add_argument("--export", type=Path, metavar="DIR", help="keep the site files, patterns and fields here")
    parser.add_argument("--cache", type=Path, default=CACHE, metavar="DIR", help="for solutions (build/validation)")
    parser.add_argument("--docs", action="store_true", help="rewrite the table and plot of docs/method/validation.md")
    args = parser.parse_args(argv)
    if unknown := [name for name in args.sets if name not in (*SETS, SURROUNDINGS)]:
        parser.error(f"there is no set {unknown[0]!r}: choose from {', '.join([*SETS, SURROUNDINGS])}")
    if args.docs and args.sets:
        parser.error("--docs shows every antenna: name no set with it")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            folder = args.export or Path(scratch)
            chosen = args.sets or FULL
            results = {name: _score_set(SETS[name], folder, args.cache) for name in chosen if name in SETS}
            settings = [score_setting(each, folder, args.cache) for each in SETTINGS if SURROUNDINGS in chosen]
    except SolverError as error:
        print(error, file=sys.stderr)
        return 2
    tables = "\n".join(markdown(name, scores) for name, scores in results.items())
    if settings:
        tables += f"\n{settings_markdown(settings)}"
    print("Model over NEC-2 in dB. **Bold** misses a target; † has lower bounds only.", tables, sep="\n\n")
    if args.docs:
        update_page(CHECKOUT / "docs" / "method" / "validation.md", tables)
        (CHECKOUT / "docs" / "images").mkdir(exist_ok=True)
        scores_figure(results).savefig(CHECKOUT / "docs" / "images" / "validation.png", dpi=110)
    met = [each.met for scores in results.values() for each in scores[MODELS[0]]]
    return 0 if all(map(all, [*met, *(each[REFLECTIONS[0]].met for each in settings)])) else 1


def _score_set(designs: Sequence[Design], folder: Path, cache: Path) -> Scores:
    scores: dict[Model, list[Score]] = {model: [] for model in MODELS}
    for design in designs:
        solution = solve(design, cache=cache)
        print(f"{design.name}: average gain {solution.average_gain:.3f}", file=sys.stderr)
        site_file = export(design, solution, folder)
        for model in MODELS:
            scores[model].append(score(predict(site_file, model, design, solution), design, solution))
    return scores


if __name__ == "__main__":
    sys.exit(main())

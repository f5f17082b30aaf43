"""The scores as Markdown."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from mpezone.site.model import Model
from mpezone.writers.atomic import write_atomically
from validation.score import MODELS, Score
from validation.standing import REFLECTIONS, StandingScore

Scores = Mapping[Model, Sequence[Score]]  # each model's, in one order of antennas

_FIGURES = ("Worst body", "Median body", "95th percentile", "Worst point")


def markdown(title: str, scores: Scores) -> str:
    """A row for each antenna: the default model's four figures, then the classic models' worst and median body."""
    default, *classics = MODELS
    rows = [["Antenna", "Bodies", *_FIGURES, *(f"`{model}` worst / median" for model in classics)]]
    rows.append(["---", *["---:"] * (len(rows[0]) - 1)])
    for own, *others in zip(*(scores[model] for model in MODELS), strict=True):
        name = own.design.name + ("" if own.design.fills_case else " †")
        rows.append([name, str(own.body_db.size), *_cells(own), *(" / ".join(_cells(other)[:2]) for other in others)])
    tally = ", ".join(f"`{model}` {sum(all(score.met) for score in scores[model])}" for model in MODELS)
    table = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"### {title.capitalize()} set\n\n{table}\n\nOn all targets, of {len(scores[default])} antennas: {tally}.\n"


def settings_markdown(settings: Sequence[Mapping[str, StandingScore]]) -> str:
    """A row for each setting: the three figures with echoes, and then with the usual factor."""
    echoes, factor = REFLECTIONS
    rows = [["Setting", "Bodies", "Worst body", "Median body", "Zone area", f"`{factor}` worst / median / area"]]
    rows.append(["---", *["---:"] * (len(rows[0]) - 1)])
    for scores in settings:
        own, other = _standing_cells(scores[echoes]), _standing_cells(scores[factor])
        rows.append([scores[echoes].name, str(scores[echoes].body_db.size), *own, " / ".join(other)])
    tally = ", ".join(f"`{name}` {sum(all(scores[name].met) for scores in settings)}" for name in REFLECTIONS)
    table = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"### Floors and walls\n\n{table}\n\nOn all targets, of {len(settings)} settings: {tally}.\n"


def _standing_cells(score: StandingScore) -> list[str]:
    worst_db, median_db, area_ratio = score.figures
    figures = [f"{worst_db:+.1f}".replace("-", "−"), f"{median_db:+.1f}".replace("-", "−"), f"{area_ratio:.1f} ×"]
    return [figure if met else f"**{figure}**" for figure, met in zip(figures, score.met, strict=True)]


def update_page(page: Path, tables: str) -> None:
    """Replace what lies between the page's two result markers."""
    text, found = re.subn(
        r"(?s)(<!-- results -->\n).*(<!-- end of results -->)",
        lambda match: f"{match[1]}\n{tables}\n{match[2]}",
        page.read_text(encoding="utf-8"),
    )
    if not found:
        raise ValueError(f"{page} has lost its <!-- results --> markers")
    write_atomically(page, text.encode())


def _cells(score: Score) -> list[str]:
    figures = (f"{figure:+.1f}".replace("-", "−") for figure in score.figures_db)
    return [figure if met else f"**{figure}**" for figure, met in zip(figures, score.met, strict=True)]

"""The summary: the outcome, what it rests on and what to do, for a reader who is not an engineer."""

from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.result import Result
from mpezone.words import counted, joined
from mpezone.writers.document.content import Banner, Block, Heading, Items, Paragraph
from mpezone.writers.report import titles
from mpezone.writers.report.parts import surfaces_table, worst_first
from mpezone.writers.text.findings import top_floor_text
from mpezone.writers.text.outcome import OUTCOMES, conclusion, condition_texts, duty_text, explanation
from mpezone.writers.text.phrases import DISCLAIMER
from mpezone.writers.text.plan import action_texts

_MOST_WARNINGS = 3  # besides the doubts, which are all given
_MOST_SURFACES = 7  # unless more have a zone
_HOW_TO_READ = (
    "Exposure is given in percent of a limit, and up to 100% is allowed. The public limit protects everyone, at all "
    "hours. The higher occupational limit is for trained workers, where nobody else can go."
)


def summary_chapter(result: Result) -> list[Block]:
    """Return the outcome, then every doubt, the highest exposures, the actions and every condition."""
    verdict, style = result.verdict, OUTCOMES[result.verdict.outcome]
    paragraphs = [text for text in (conclusion(verdict), explanation(verdict), duty_text(verdict)) if text]
    blocks: list[Block] = [Banner(style.title, paragraphs, style.colour, style.text_colour)]
    if verdict.doubts:
        blocks += [Heading("To be confirmed"), Items([note.text for note in verdict.doubts])]
    blocks += [Heading("What was found"), Paragraph(f"{_scope(result)} {_HOW_TO_READ}"), *_highest_exposures(result)]
    if actions := action_texts(result.plan):
        blocks += [Heading("What must be done"), Items(actions, numbered=True)]
    blocks += [Heading("Conditions of this verdict"), Items(condition_texts(verdict)), *_warnings(result)]
    return [*blocks, Paragraph(DISCLAIMER + _pointer_to_notes(result), small=True)]


def all_surfaces_appendix(result: Result) -> list[Block]:
    """Return the result for every surface, if the summary could not hold them all."""
    ranked = worst_first(result.verdict.surfaces)
    return [surfaces_table(result.verdict, ranked)] if len(_shown(ranked)) < len(ranked) else []


def _scope(result: Result) -> str:
    site = result.site
    live = [antenna for antenna in site.antennas if any(each.status != "off" for each in antenna.transmitters)]
    operators = dict.fromkeys(each.operator for each in site.transmitters if each.operator and each.status != "off")
    whose = f" of {joined(operators)}" if operators else ""
    return f"The radio waves from {counted(len(live), 'antenna')}{whose} were calculated, with all on at once."


def _shown(ranked: list[SurfaceVerdict]) -> list[SurfaceVerdict]:
    shown = [each for index, each in enumerate(ranked) if each.uncontrolled_area_m2 or index < _MOST_SURFACES]
    return ranked if len(ranked) - len(shown) == 1 else shown


def _highest_exposures(result: Result) -> list[Block]:
    verdict = result.verdict
    ranked = worst_first(verdict.surfaces)
    shown = _shown(ranked)
    blocks: list[Block] = [surfaces_table(verdict, shown)]
    if others := len(ranked) - len(shown):
        where = titles.appendix(titles.ALL_SURFACES)
        blocks.append(Paragraph(f"The other {others} surfaces are within the public limit. They are in {where}."))
    if floors := [top_floor_text(result.site, floor) for floor in verdict.top_floors]:
        blocks.append(Paragraph(" ".join(floors)))
    return blocks


def _warnings(result: Result) -> list[Block]:
    warnings = [note.text for note in result.notes if note.kind == "warning" and not note.is_doubt]
    if not warnings:
        return []
    is_cut = len(warnings) > _MOST_WARNINGS
    title = f"Warnings: the first {_MOST_WARNINGS} of {len(warnings)}" if is_cut else "Warnings"
    return [Heading(title), Items(warnings[:_MOST_WARNINGS])]


def _pointer_to_notes(result: Result) -> str:
    kinds = [note.kind for note in result.notes]
    counts = [counted(kinds.count(kind), kind) for kind in ("warning", "assumption") if kind in kinds]
    return f" It comes with {joined(counts)}, listed in {titles.appendix(titles.NOTES)}." if counts else ""

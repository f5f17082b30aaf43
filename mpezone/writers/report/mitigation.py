"""What to put up: the chapter on barriers and signs, and the appendix from which a crew sets them out."""

from mpezone.assess.mitigation.plan import Plan
from mpezone.assess.mitigation.setting_out import PlannedBarrier
from mpezone.assess.result import Result
from mpezone.units import format_length
from mpezone.words import comma_list, counted
from mpezone.writers.document.content import (
    WIDTH_MM,
    Block,
    Cell,
    Drawing,
    Heading,
    Paragraph,
    SideBySide,
    Table,
    TableRow,
    centred,
    left,
    right,
)
from mpezone.writers.plots.plan import mitigation_plot, setting_out_plot
from mpezone.writers.report import titles
from mpezone.writers.report.parts import BAD, GOOD, category_cell, scaled_drawing, worst_first
from mpezone.writers.report.signs import face_previews, positions_table, schedule_table
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.phrases import length_text
from mpezone.writers.text.plan import barrier_check_text, datum_text, offset_text, plan_summary

_MOST_POSTS_BESIDE = 24  # a longer table goes under its drawing, where it can run over the page
_DRAWING_MM = (96.0, 68.0)


def mitigation_chapter(result: Result) -> list[Block]:
    """Return a plan of each surface's barriers and signs, the check of those that stand, and the sign faces."""
    plan = result.plan
    if not (plan.barriers or plan.signs or plan.existing):
        return []
    about = (
        f"{plan_summary(plan)} Each sign gives the category that begins at its barrier or door. Measurements are in "
        f"{titles.appendix(titles.SETTING_OUT)}."
    )
    blocks: list[Block] = [Paragraph(about)]
    marked = {barrier.surface for barrier in plan.barriers} | {check.surface for check in plan.existing}
    marked |= {sign.surface for sign in plan.signs if sign.category > 1}
    for finding in worst_first([each for each in result.verdict.surfaces if each.surface.name in marked]):
        plot = mitigation_plot(result, finding, size_mm=(WIDTH_MM, 120))
        blocks.append(scaled_drawing(plot, f"Barriers and signs on {finding.surface.name}."))
    if plan.existing:
        blocks += [Heading("Existing barriers"), _existing_table(plan)]
    if plan.barriers:
        blocks += [Heading("Barriers to build"), _planned_table(plan)]
    if plan.signs:
        blocks += [Heading("Signs"), schedule_table(plan), *face_previews(result)]
    return blocks


def setting_out_appendix(result: Result) -> list[Block]:
    """Return each planned barrier's drawing and tape measurements, and where each sign goes."""
    plan = result.plan
    blocks: list[Block] = []
    if plan.barriers:
        about = (
            f"The barriers keep a margin of {length_text(plan.margin_m, plan.units)} round their zones. To set out a "
            "post, run a tape from the datum (the cross) in the direction of the arrow, and then measure square to the "
            "left or right. A distance marked “back” runs the other way from the datum."
        )
        blocks += [Paragraph(about), *(block for barrier in plan.barriers for block in _setting_out(result, barrier))]
    return [*blocks, Heading("Sign positions"), positions_table(plan)] if plan.signs else blocks


def _existing_table(plan: Plan) -> Table:
    rows: list[TableRow] = [
        [
            comma_list(barrier.name for barrier in check.barriers),
            check.surface,
            barrier_check_text(check, plan.units),
            Cell("Yes", colour=GOOD) if check.holds else Cell("No", colour=BAD),
        ]
        for check in plan.existing
    ]
    return Table([left("Barrier", 32), left("Surface", 32), left("Finding", 92), centred("Holds the zone", 18)], rows)


def _planned_table(plan: Plan) -> Table:
    columns = [
        left("Barrier", 16), left("Surface", 46), centred("Category", 18), left("Encloses the area", 60),
        right("Length", 20), right("Posts", 14),
    ]  # fmt: skip
    rows: list[TableRow] = [
        [
            each.id, each.surface, category_cell(each.category), CATEGORIES[each.category].label,
            format_length(each.length_m, plan.units), str(len(each.posts)),
        ]
        for each in plan.barriers
    ]  # fmt: skip
    return Table(columns, rows)


def _setting_out(result: Result, barrier: PlannedBarrier) -> list[Block]:
    units = result.site.units
    runs = [format_length(run_m, units) for run_m in barrier.run_lengths_m]
    rows: list[TableRow] = [
        [
            f"{post.label} (edge)" if post.at_edge else post.label,
            offset_text(post.along_m, units, "", " back"),
            offset_text(post.left_m, units, " left", " right"),
            run,
        ]
        for post, run in zip(barrier.posts, [*runs, "–"], strict=False)
    ]
    table = Table([left("Post", 21), right("Along", 21), right("Across", 21), right("To next", 14)], rows)
    plot = setting_out_plot(result, barrier, size_mm=_DRAWING_MM)
    shape = f"{format_length(barrier.length_m, units)} in {counted(len(runs), 'run')}"
    if barrier.closed:
        shape += ", closed on itself"
    head: list[Block] = [
        Heading(f"Barrier {barrier.id} on {barrier.surface}", 3),
        Paragraph(f"{shape}. Measure {datum_text(barrier.datum, units)}. Scale 1:{plot.scale}."),
    ]
    if len(rows) > _MOST_POSTS_BESIDE:
        return [*head, Drawing(plot.figure), table]
    return [*head, SideBySide([[Drawing(plot.figure)], [table]], [_DRAWING_MM[0] + 3, WIDTH_MM - _DRAWING_MM[0] - 3])]

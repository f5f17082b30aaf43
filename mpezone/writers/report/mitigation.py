"""The chapter on what to put up: existing barriers, barriers to build with their setting-out, and signs."""

from reportlab.platypus import Flowable, KeepTogether

from mpezone.assess.mitigation.plan import PlannedBarrier
from mpezone.assess.result import Result
from mpezone.units import format_length
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import Cell, heading, side_by_side, table, text
from mpezone.writers.pdf.figure import PdfFigure
from mpezone.writers.plots.plan import barrier_plot
from mpezone.writers.report.signs import face_previews, sign_tables
from mpezone.writers.text.categories import LIMIT_NAMES
from mpezone.writers.text.mitigation import offset_text
from mpezone.writers.text.phrases import counted, length_text, listed

_MOST_POSTS_BESIDE = 24  # a longer table goes under its drawing, where it can run over the page


def mitigation_chapter(result: Result) -> list[Flowable]:
    plan, units = result.plan, result.site.units
    story: list[Flowable] = [text(plan.summary)]
    if plan.existing:
        checks = [
            [
                listed(barrier.name for barrier in check.barriers), check.surface, check.summary,
                Cell("Yes", colour=blocks.GOOD) if check.holds else Cell("No", colour=blocks.BAD),
            ]
            for check in plan.existing
        ]  # fmt: skip
        columns = [("Barrier", "<32"), ("Surface", "<32"), ("Finding", "<92"), ("Holds the zone", "^18")]
        story += [*heading("Existing barriers"), table(columns, checks)]
    if plan.barriers:
        about = (
            f"The barriers keep a margin of {length_text(plan.margin_m, units)} round their zones. To set out a post, "
            "run a tape from the datum (the cross) in the direction of the arrow, and then measure square to the left "
            "or right. A distance marked “back” runs the other way from the datum."
        )
        intro = [text("Barriers to build", blocks.HEADING), text(about)]
        if not plan.existing:  # the summary alone would be stranded at the foot of a page
            story, intro = [], [*story, *intro]
        story += [_barrier(result, barrier, [] if index else intro) for index, barrier in enumerate(plan.barriers)]
    if plan.signs:
        story += [*heading("Signs", room_mm=45), *sign_tables(result), *face_previews(result)]
    return story


def _barrier(result: Result, barrier: PlannedBarrier, intro: list[Flowable]) -> Flowable:
    units = result.site.units
    runs = [format_length(run_m, units) for run_m in barrier.run_lengths_m]
    rows = [
        [
            post.label + (" (edge)" if post.at_edge else ""),
            offset_text(post.along_m, units, "", " back"), offset_text(post.left_m, units, " left", " right"), run,
        ]
        for post, run in zip(barrier.posts, [*runs, "–"], strict=False)
    ]  # fmt: skip
    columns = [("Post", "<21"), ("Along", ">20"), ("Across", ">21"), ("To next", ">14")]
    plot = barrier_plot(result, barrier, size_mm=(96, 68))
    drawing = PdfFigure(plot.figure)
    shape = f"{format_length(barrier.length_m, units)} in {counted(len(runs), 'run')}"
    head = [
        *intro,
        text(f"Barrier {barrier.id} on {barrier.surface}", blocks.HEADING.clone("barrier", fontSize=8.8)),
        text(
            f"{shape}{', closed on itself' if barrier.closed else ''}, round the area over the "
            f"{LIMIT_NAMES[barrier.tier]}. Measure {barrier.datum.description}. Scale 1:{plot.scale}."
        ),
    ]
    if len(rows) > _MOST_POSTS_BESIDE:
        return KeepTogether([*head, drawing, table(columns, rows)])
    return KeepTogether([*head, side_by_side([drawing, "", table(columns, rows, width_mm=75)], [96, 3, 75])])

"""The first page: the verdict and what to do about it, for a reader who is not an engineer."""

from reportlab.lib.colors import HexColor, white
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, HRFlowable, KeepTogether, Table

from mpezone.assess.compliance.verdict import SurfaceVerdict, Verdict
from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.registry import STANDARDS
from mpezone.units import format_percent
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import Cell, category_cell, heading, items, table, text
from mpezone.writers.pdf.document import GREY, NAVY, SHADE, WIDTH_MM
from mpezone.writers.plots.fonts import REGULAR
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.phrases import DISCLAIMER, area_text, counted, inventory_text, listed

_MOST_WARNINGS = 3  # on the first page; the chapter on the method has them all
_MOST_SURFACES = 8  # on the first page, unless more have a zone
_COLUMNS = [
    ("Access", "<17"), ("% of public limit", ">17"), ("% of occupational limit", ">23"),
    ("Area over public limit", ">21"), ("Category", "^18"), ("Complies", "^18"),
]  # fmt: skip


def title_block(site: Site, title: str) -> list[Flowable]:
    standards = listed(STANDARDS[name].title for name in site.standards)
    facts = [site.address, inventory_text(site), standards, site.date and f"Site data of {site.date}"]
    return [
        text(title.upper(), blocks.HEADING.clone("kicker", textColor=GREY, fontSize=8.5, spaceAfter=2)),
        text(site.name, blocks.CHAPTER.clone("title", fontSize=20, leading=24, spaceBefore=0, spaceAfter=4)),
        text("\u00a0· ".join(filter(None, facts)), blocks.BODY.clone("facts", textColor=GREY)),
        HRFlowable(width="100%", thickness=1.2, color=NAVY, spaceAfter=10),
    ]


def verdict_page(result: Result) -> list[Flowable]:
    verdict, units = result.verdict, result.site.units
    ranked = worst_first(verdict)
    shown = [each for index, each in enumerate(ranked) if each.uncontrolled_area_m2 or index < _MOST_SURFACES]
    if len(shown) == len(ranked) - 1:
        shown = ranked
    unbounded = any(format_percent(each.peak.uncontrolled_percent).startswith(">") for each in ranked)
    warnings = [note.text for note in result.notes if note.kind == "warning"]
    title = (
        "Warnings" if len(warnings) <= _MOST_WARNINGS else f"Warnings: the first {_MOST_WARNINGS} of {len(warnings)}"
    )
    story = [
        _banner(verdict, len(warnings)),
        *([*heading(title), *items(warnings[:_MOST_WARNINGS])] if warnings else []),
        *heading("The highest exposure on each surface"),
        surfaces_table(shown, units),
        *([text(f"The other {len(ranked) - len(shown)} surfaces have no zone.")] if len(shown) < len(ranked) else []),
        text(
            "100% is the limit. A surface with public access must stay within the public limit. One with controlled "
            "access, which only trained workers can reach, must stay within the occupational limit."
            + (" A figure marked “>” is too high to state: such values arise at an antenna." if unbounded else ""),
            blocks.SMALL,
        ),
        _category_key(),
        *heading("What to do"),
        *(items(result.plan.actions, numbered=True) or [text(result.plan.summary)]),
    ]
    counts = {"warning": len(warnings), "assumption": len(result.notes) - len(warnings)}
    count = " and ".join(counted(number, kind) for kind, number in counts.items() if number)
    pointer = f" It comes with {count}, listed under “Method, warnings and assumptions”." if result.notes else ""
    return [*story, text(DISCLAIMER + pointer, blocks.SMALL)]


def worst_first(verdict: Verdict) -> list[SurfaceVerdict]:
    """The surfaces that fail, then the others, each from the highest exposure down."""
    return sorted(verdict.surfaces, key=lambda each: (each.complies, -each.peak.uncontrolled_percent))


def surfaces_table(verdicts: list[SurfaceVerdict], units: str) -> Flowable:
    return table([("Surface", "<50"), *_COLUMNS], [_surface_row(each, units) for each in verdicts])


def complies_cell(complies: bool) -> Cell:
    return Cell("Yes", colour=blocks.GOOD) if complies else Cell("No", colour=blocks.BAD)


def _banner(verdict: Verdict, warnings: int) -> Flowable:
    word = "Verdict: complies" if verdict.complies else "Verdict: does not comply"
    if verdict.complies and warnings:
        word += f", subject to {counted(warnings, 'warning')}"
    lines = [text(verdict.headline, blocks.BODY.clone("headline", fontSize=10, leading=14))]
    if verdict.responsible:
        duty = "is shared by" if len(verdict.responsible) > 1 else "lies with"
        lines.append(text(f"The duty to put this right {duty}: {listed(verdict.responsible).removesuffix('.')}."))
    style = [
        ("FONT", (0, 0), (-1, -1), REGULAR),
        ("BACKGROUND", (0, 0), (0, 0), HexColor(blocks.GOOD if verdict.complies else blocks.BAD)),
        ("BACKGROUND", (0, 1), (0, 1), SHADE),
        *((f"{side}PADDING", (0, 0), (-1, -1), 9) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 6) for side in ("TOP", "BOTTOM")),
    ]
    head = text(word, blocks.CHAPTER.clone("verdict", textColor=white))
    return Table([[head], [lines]], [WIDTH_MM * mm], style=style, splitInRow=50)


def _surface_row(verdict: SurfaceVerdict, units: str) -> blocks.Row:
    return [
        verdict.surface.name,
        verdict.surface.access,
        format_percent(verdict.peak.uncontrolled_percent),
        format_percent(verdict.peak.controlled_percent),
        area_text(verdict.uncontrolled_area_m2, units) if verdict.uncontrolled_area_m2 else "none",
        category_cell(verdict.category),
        complies_cell(verdict.complies),
    ]


def _category_key() -> Flowable:
    rows = [[category_cell(number), style.label, style.meaning] for number, style in CATEGORIES.items()]
    return KeepTogether([table([("Category", "^19"), ("Exposure", "<58"), ("What it means", "<97")], rows)])

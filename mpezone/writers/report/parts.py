"""The pieces that several chapters share: the document's frame, coloured cells, and tables of levels."""

from collections.abc import Sequence

from mpezone import __version__
from mpezone.assess.compliance.categories import Category
from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.compliance.shares import Reading
from mpezone.assess.compliance.verdict import Verdict
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS
from mpezone.words import comma_list
from mpezone.writers.document.content import (
    Block,
    Cell,
    Cover,
    Document,
    Drawing,
    Table,
    TableRow,
    centred,
    left,
    right,
)
from mpezone.writers.plots.scaled import ScaledPlot
from mpezone.writers.text.categories import CATEGORIES
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.phrases import area_text, shortened

GOOD, BAD, AMBER = "#00693f", "#b3261e", "#8a5a00"
WHO_HAS_ACCESS = {"public": "Anyone", "controlled": "Trained workers", "none": "Nobody"}
LEVEL_COLUMNS = (right("Of the public limit", 21), right("Of the occupational limit", 24))

_DIGEST_LETTERS = 12  # at the foot of every page


def site_document(
    site: Site, title: str, blocks: Sequence[Block], *, cover: Cover | None = None, bare_pages: int
) -> Document:
    """Return a document about a site, on the paper that goes with its units."""
    details = site.report
    footer = [
        details.site_id and shortened(details.site_id, 24),
        details.revision and f"revision {shortened(details.revision, 12)}",
        f"mpezone {__version__}",
        site.digest and f"inputs {site.digest[:_DIGEST_LETTERS]}",
    ]
    return Document(
        title, site.name, blocks, f"{comma_list(footer)}. A prediction, not a certification.",
        "Letter" if site.units == "ft" else "A4", details.author, details.font, cover, bare_pages,
    )  # fmt: skip


def scaled_drawing(plot: ScaledPlot, caption: str) -> Drawing:
    """Return a plot whose caption ends with its scale."""
    return Drawing(plot.figure, f"{caption} Scale 1:{plot.scale}.")


def category_cell(category: Category) -> Cell:
    """Return a category's number on its colour."""
    style = CATEGORIES[category]
    return Cell(str(category), colour=style.text_colour, fill=style.colour)


def level_cells(site: Site, reading: Reading) -> list[str]:
    """Return a reading under ``LEVEL_COLUMNS``."""
    return [reading_text(site, reading, tier) for tier in TIERS]


def worst_first(findings: Sequence[SurfaceVerdict]) -> list[SurfaceVerdict]:
    """Return the surfaces that do not comply and then the others, each from the highest exposure down."""
    return sorted(findings, key=lambda each: (each.complies, -each.peak.uncontrolled_percent))


def surfaces_table(verdict: Verdict, findings: Sequence[SurfaceVerdict]) -> Table:
    """Return a row for each surface: who is there, its highest exposure, its zone, and what that means."""
    site = verdict.site
    columns = [
        left("Where", 40), left("Who can be there", 24), *LEVEL_COLUMNS, right("Area over the public limit", 22),
        centred("Category", 17), left("Finding", 26),
    ]  # fmt: skip
    rows: list[TableRow] = [
        [
            each.surface.name,
            WHO_HAS_ACCESS[each.surface.access],
            *level_cells(site, each.peak),
            area_text(each.uncontrolled_area_m2, site.units) if each.uncontrolled_area_m2 else "none",
            category_cell(each.category),
            _finding_cell(verdict, each),
        ]
        for each in findings
    ]
    return Table(columns, rows)


def _finding_cell(verdict: Verdict, finding: SurfaceVerdict) -> Cell:
    name = finding.surface.name
    if finding.complies:
        return Cell("Complies", colour=GOOD)
    if any(obstacle.surface == name and obstacle.kind != "place" for obstacle in verdict.obstacles):
        return Cell("Does not comply", colour=BAD)
    if any(each.surface.name == name and each.needs_barriers for each in verdict.closures):
        return Cell("Needs barriers", colour=AMBER)
    return Cell("Held by barriers", colour=GOOD)

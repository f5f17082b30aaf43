"""The findings inside buildings, and an elevation of each wall that a zone meets."""

from mpezone.assess.result import Result
from mpezone.writers.document.content import WIDTH_MM, Block, Heading, Items, Paragraph
from mpezone.writers.plots.elevation import elevation_plot
from mpezone.writers.report import titles
from mpezone.writers.report.parts import scaled_drawing
from mpezone.writers.report.surfaces import drawn_surfaces, surface_findings
from mpezone.writers.text.findings import top_floor_text, wall_name, wall_texts
from mpezone.writers.text.phrases import span_text
from mpezone.zones.walls import WallZone

_MOST_CLEAR_PLANS = 3  # of buildings with no zone and no place


def buildings_chapter(result: Result) -> list[Block]:
    """Return the top floors, a plan of each building that matters, and the walls' elevations."""
    site, verdict = result.site, result.verdict
    if not site.buildings:
        return []
    insides = [each for each in verdict.surfaces if each.surface.is_inside]
    drawn = drawn_surfaces(site, insides, _MOST_CLEAR_PLANS)
    about = (
        "The public limit holds inside every occupied building and at its windows. A roof or a wall is credited with a "
        f"loss only where {titles.appendix(titles.STRUCTURES)} states one, and only on paths that surely cross it."
    )
    if len(drawn) < len(insides):
        about += " The buildings that have no plan here are within the public limit throughout."
    blocks: list[Block] = [Paragraph(about if insides else "No building is occupied, so none is assessed inside.")]
    if verdict.top_floors:
        floors = [top_floor_text(site, floor) for floor in verdict.top_floors]
        blocks += [Heading("The top floor under the antennas"), Items(floors)]
    for finding in drawn:
        assert finding.surface.building is not None
        blocks += [Heading(f"Inside {finding.surface.building.name}"), *surface_findings(result, finding)]
        if walls := wall_texts(finding):
            blocks.append(Items(walls))
    if not result.wall_zones:
        return [*blocks, Heading("Walls"), Paragraph("No zone meets the wall of any building.")]
    seen = (
        "Each wall that a zone meets is shown as seen from outside. The values are at single points on its outer face, "
        "with no loss and no body average. They matter to window cleaners and to anyone on a ladder or a balcony."
    )
    return [
        *blocks,
        Heading("Wall elevations"),
        Paragraph(seen),
        *(_elevation(result, wall) for wall in result.wall_zones),
    ]


def _elevation(result: Result, wall: WallZone) -> Block:
    _, low_m, _, high_m = wall.zones["uncontrolled"].bounds
    heights = span_text(low_m, high_m, result.site.units)
    caption = f"Elevation of the {wall_name(wall)} of {wall.building.name}. It is over the public limit from {heights}."
    return scaled_drawing(elevation_plot(result.site, wall, size_mm=(WIDTH_MM, 70)), caption)

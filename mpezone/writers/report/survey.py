"""The chapter that sets probe readings beside the prediction."""

from mpezone.assess.result import Result
from mpezone.assess.survey.comparison import SpotComparison
from mpezone.site.model import Site
from mpezone.standards.table import fields_from_density
from mpezone.units import format_number, format_percent
from mpezone.words import counted
from mpezone.writers.document.content import Block, Cell, Paragraph, Table, TableRow, centred, left, right
from mpezone.writers.report.parts import BAD
from mpezone.writers.text.phrases import position_text


def survey_chapter(result: Result) -> list[Block]:
    """Return each spot's measured and predicted level, if the site has a survey."""
    site, spots = result.site, result.survey
    blocks: list[Block] = []
    if spots:
        finding = "No spot was measured above its prediction."
        if above := sum(spot.above_prediction for spot in spots):
            where = f"{above} of {counted(len(spots), 'spot')}"
            finding = f"The reading is above the prediction at {where}: zones may be too small."
        kind = "peaks" if site.averaging == "peak" else "averages"
        unit = "V/m" if site.level_unit == "V/m" else "W/m²"
        columns = [
            left("Spot", 32), left("Surface", 28), right(f"East, north ({site.units})", 23),
            right(f"Measured ({unit})", 19), right(f"Predicted ({unit})", 19), right("Measured, of public limit", 21),
            right("Predicted, of public limit", 21), centred("Above prediction", 21),
        ]  # fmt: skip
        blocks += [
            Paragraph(
                f"{finding} The values are {kind} over the height of a body. A survey never makes a zone smaller."
            ),
            Table(columns, [_spot_row(site, spot) for spot in spots]),
        ]
    if unplaced := len(site.survey) - len(spots):
        blocks.append(Paragraph(f"{counted(unplaced, 'spot')} without a position could not be compared."))
    return blocks


def _spot_row(site: Site, spot: SpotComparison) -> TableRow:
    levels = [spot.measured_w_m2, spot.predicted_w_m2]
    if site.level_unit == "V/m":
        levels = [fields_from_density(density_w_m2)[0] for density_w_m2 in levels]
    return [
        spot.name,
        spot.surface,
        position_text(spot.position_m, site.units),
        *(format_number(level, digits=3, rounding="up") for level in levels),
        *(format_percent(each["uncontrolled"]) for each in (spot.measured_percent, spot.predicted_percent)),
        Cell("Yes", colour=BAD) if spot.above_prediction else "No",
    ]

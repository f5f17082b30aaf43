"""The chapter that sets probe readings beside the prediction."""

from reportlab.platypus import Flowable

from mpezone.assess.result import Result
from mpezone.units import format_number, format_percent
from mpezone.writers.pdf import blocks
from mpezone.writers.pdf.blocks import Cell, table, text
from mpezone.writers.text.phrases import counted, position_text


def survey_chapter(result: Result) -> list[Flowable]:
    site = result.site
    if not site.survey:
        return []
    story: list[Flowable] = []
    if spots := result.survey:
        above = sum(spot.above_prediction for spot in spots)
        finding = (
            f"The reading is above the prediction at {above} of {counted(len(spots), 'spot')}: zones may be too small."
            if above
            else "No spot was measured above its prediction."
        )
        kind = "peaks over the height of a body" if site.averaging == "peak" else "averages over the height of a body"
        columns = [
            ("Spot", "<32"), ("Surface", "<28"), (f"East, north ({site.units})", ">23"), ("Measured (W/m²)", ">19"),
            ("Predicted (W/m²)", ">19"), ("Measured, % of public limit", ">21"),
            ("Predicted, % of public limit", ">21"), ("Above prediction", "^21"),
        ]  # fmt: skip
        rows = [
            [
                spot.name, spot.surface, position_text(spot.position_m, site.units),
                *(format_number(each, digits=3, rounding="up") for each in (spot.measured_w_m2, spot.predicted_w_m2)),
                *(format_percent(each["uncontrolled"]) for each in (spot.measured_percent, spot.predicted_percent)),
                Cell("Yes", colour=blocks.BAD) if spot.above_prediction else "No",
            ]
            for spot in spots
        ]  # fmt: skip
        story += [text(f"{finding} The values are {kind}. A survey never makes a zone smaller."), table(columns, rows)]
    if unplaced := len(site.survey) - len(spots):
        story.append(text(f"{counted(unplaced, 'spot')} without a position could not be compared: see the warnings."))
    return story

"""The separation statement for a user manual."""

from mpezone.assess.filing.distance import Calculation
from mpezone.assess.filing.sources import Source
from mpezone.standards.exemptions import reactive_near_field_m
from mpezone.standards.limit import Tier
from mpezone.units import format_band, format_length, format_number, format_power
from mpezone.writers.text.blocks import Block

POWER_NAMES = {"power": "power", "erp": "ERP", "eirp": "EIRP"}


def format_duration(seconds: float) -> str:
    """Return a time in minutes if it is a whole number of them, or else in seconds."""
    return f"{seconds / 60:g} min" if seconds and seconds % 60 == 0 else f"{seconds:g} s"


def format_share(share: float) -> str:
    """Return a duty or a share of time, as a percent."""
    return f"{format_number(100 * share, rounding='down')}%"


def describe_source(source: Source, *, antenna: bool = True) -> str:
    """Describe a transmitter in one phrase. With ``antenna`` false, its gain and loss are left out."""
    power = source.power
    carriers = f"{power.count} × " if power.count > 1 else ""
    kind = "" if power.kind == "power" else f" {POWER_NAMES[power.kind]}"
    parts = [format_band(source.band), f"{carriers}{format_power(power.watts)}{kind}"]
    if antenna and source.gain_dbi is not None:
        parts.append(f"{format_number(source.gain_dbi)} dBi")
    if antenna and power.loss_db:
        parts.append(f"{format_number(power.loss_db)} dB loss")
    if power.duty < 1:
        parts.append(f"{format_share(power.duty)} duty")
    if power.cycle:
        parts.append(f"{format_duration(power.cycle.transmit_s)} on and {format_duration(power.cycle.pause_s)} off")
    elif power.time_on < 1:
        parts.append(f"on {format_share(power.time_on)} of the time")
    return ", ".join(parts)


def statement_block(calculation: Calculation) -> Block:
    """Return one statement that holds for every standard, antenna and cable of the calculation."""

    def separation(tier: Tier) -> str:
        distance_m = calculation.separation_m(tier)
        metric, imperial = ("cm", "in") if distance_m < 1 else ("m", "ft-in")
        return f"{format_length(distance_m, metric)} ({format_length(distance_m, imperial)})"

    sources = calculation.combinations[calculation.strictest("uncontrolled").combination].sources
    first, *others = sources
    titles = " and ".join(standard.title for standard in calculation.standards)
    paragraphs = [
        f"To meet the RF exposure limits of {titles}, keep the antenna at least {separation('uncontrolled')} from all "
        f"persons while it transmits. Workers trained in RF safety must keep at least {separation('controlled')} away.",
        " ".join(_conditions(first)),
    ]
    if others:
        described = "; ".join(map(describe_source, others))
        paragraphs.append(f"The distances allow for operation together with: {described}.")
    paragraphs.append(
        f"The antenna must not be co-located or operated with any {'further' if others else 'other'} "
        "antenna or transmitter."
    )
    reach_m = max(reactive_near_field_m(source.band) for source in sources)
    if min(calculation.separation_m("uncontrolled"), calculation.separation_m("controlled")) < reach_m:
        paragraphs.append(
            f"[Confirm by measurement or simulation any distance under {format_length(reach_m)}: it lies in the "
            "reactive near field.]"
        )
    return Block("Separation statement for a user manual", paragraphs=paragraphs)


def _conditions(source: Source) -> list[str]:
    power = source.power
    each = f" on each of {power.count} carriers" if power.count > 1 else ""
    most = format_power(power.watts, rounding="down")
    sentences = [f"At {format_band(source.band)}, the {POWER_NAMES[power.kind]} must not exceed {most}{each}."]
    if source.gain_dbi is not None:
        gain = f"The antenna's gain must not exceed {format_number(source.gain_dbi, rounding='down')} dBi"
        loss = f", and the cable's loss must be at least {format_number(power.loss_db, rounding='up')} dB."
        sentences.append(gain + (loss if power.loss_db else "; no cable loss is required."))
    if power.duty < 1:
        sentences.append(f"The mode's duty factor must not exceed {format_share(power.duty)}.")
    if power.cycle:
        transmit, pause = map(format_duration, power.cycle)
        sentences.append(f"Transmit for at most {transmit} at a time, then pause for at least {pause}.")
    elif power.time_on < 1:
        sentences.append(f"Transmit for at most {format_share(power.time_on)} of the time.")
    elif power.duty == 1:
        sentences.append("Transmission may be continuous (100% duty).")
    return sentences

"""Notes on a TDD share and a power reduction, either of which is easily counted twice."""

from mpezone.readers.site_file.reading import Reading
from mpezone.site.power import Power

# Unconfirmed (IEC 62232, from memory): a reduction is about 0.25 to 0.32, and a TDD share about 0.75. Some documents
# give their product, 0.25 or less, as the reduction.
_MAY_HOLD_TDD = 0.25


def note_power_factors(reading: Reading, power: Power, antenna_id: str) -> None:
    """Warn where the TDD share or the power reduction may already be inside another of a transmitter's values."""
    reduction = f"the power_reduction of {power.power_reduction:g}"
    given = {"duty": power.duty < 1, "time_on": power.time_on < 1, "cycle": power.cycle is not None}
    others = " and ".join(key for key, is_given in given.items() if is_given)
    warnings = []
    if power.tdd < 1 and others:
        warnings.append(f"tdd is applied on top of {others}. If that already holds the TDD share")
    if power.power_reduction < 1 and others:
        warnings.append(f"{reduction} is applied on top of {others}. If that already holds the reduction")
    if power.power_reduction < 1 and power.kind != "power":
        rating = power.kind.upper()
        warnings.append(f"{reduction} is applied to an {rating}. If that is the actual maximum, not the rated one")
    if power.power_reduction <= _MAY_HOLD_TDD and power.tdd < 1:
        warnings.append(f"{reduction} is applied on top of tdd. If it already holds the TDD share, as some do")
    for opening in warnings:
        text = f"{opening}, the same factor is counted twice and the zones are too small: remove one of them."
        reading.note("warning", text, antenna_id)

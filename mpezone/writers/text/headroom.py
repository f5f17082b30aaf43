"""An antenna's headroom in sentences, as tables for the terminal, and as JSON data."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from mpezone.assess.changes.headroom import Headroom
from mpezone.units import format_band, format_length, format_number, format_power, round_to
from mpezone.writers.text.blocks import Block, table_block
from mpezone.writers.text.levels import peak_text
from mpezone.writers.text.phrases import length_text, power_text
from mpezone.zones.peaks import Peak

_JSON_FIELDS = (
    *("antenna", "surface", "tier", "percent_now", "percent_others", "power_factor", "percent_at_power"),
    *("height_m", "lowest_height_m", "percent_at_height", "covers_every_height"),
)


def power_summary(room: Headroom) -> str:
    """Return how far the antenna's power may rise, or must fall."""
    name, factor = room.antenna, room.power_factor
    if factor is None or room.peak_at_power is None:
        return _no_answer(room, "power")
    if factor == 0:
        return f"At this height {name} must be off: no useful power keeps {room.surface} within the limit."
    level = _level(room, room.peak_at_power)
    if factor == 1:
        return f"{name} has no power to spare. {room.surface} reaches {level}."
    decibels = abs(round_to(10 * math.log10(factor), 1, "down"))
    change = f"may rise by {decibels:g} dB" if factor > 1 else f"must fall by {decibels:g} dB"
    times = format_number(factor, rounding="down")
    return f"The power of {name} {change}, to {times} times today's. {room.surface} then reaches {level}."


def height_summary(room: Headroom) -> str:
    """Return how far the antenna may come down, or must go up."""
    name, height_m, units = room.antenna, room.lowest_height_m, room.site.units
    if height_m is None or room.peak_at_height is None:
        return _no_answer(room, "height")
    height, then = format_length(height_m, units), f"{room.surface} then reaches {_level(room, room.peak_at_height)}."
    if not room.covers_every_height:
        then += " Greater heights were tested in steps."
    if height_m <= room.resting_height_m:
        return f"Any height will do, down to {height}, where {name} rests on the surface below it. {then}"
    if height_m <= room.height_m:
        spare = format_length(room.height_m - height_m, units, rounding="down")
        return f"The centre of {name} may come down by {spare}, to {height} above the ground. {then}"
    rise = f"{format_length(height_m - room.height_m, units)}, to {height} above the ground"
    if room.complies_now:
        return (
            f"Today's height complies, but a greater one may take {room.surface} over the limit. "
            f"Every height complies once the centre of {name} has gone up by {rise}."
        )
    return f"The centre of {name} must go up by {rise}. {then}"


def headroom_blocks(room: Headroom) -> Iterator[Block]:
    """Yield the most power, and the lowest height."""
    site = room.site
    others = f"{_level(room, room.peak_others)} without {room.antenna}"
    today = f"Today it reaches {_level(room, room.peak_now)}, and {others}."
    yield Block(f"Room for antenna {room.antenna} on {room.surface}", paragraphs=[today])
    transmitters = {each.id: each for each in site.transmitters}
    rows = [
        {
            "Transmitter": each.transmitter,
            "Band": format_band(transmitters[each.transmitter].band),
            "Today": format_power(each.power_w),
            "At most": power_text(transmitters[each.transmitter].power, each.most_w) if each.most_w else "off",
        }
        for each in room.powers
    ]
    title = f"The most power, at today's height of {length_text(room.height_m, site.units)}"
    yield table_block(title, rows, power_summary(room))
    yield Block("Or the lowest height, at today's power", paragraphs=[height_summary(room)])


def headroom_data(room: Headroom) -> dict[str, Any]:
    """Return both answers."""
    return {
        **{key: getattr(room, key) for key in _JSON_FIELDS},
        "powers": [asdict(each) for each in room.powers],
        "power_summary": power_summary(room),
        "height_summary": height_summary(room),
    }


def _level(room: Headroom, peak: Peak) -> str:
    return peak_text(room.site, peak, indoors=room.site.surface(room.surface).is_inside)


def _no_answer(room: Headroom, what: str) -> str:
    cause = f"the other antennas alone give {_level(room, room.peak_others)} on {room.surface}"
    return f"No {what} of {room.antenna} will do: {cause}."

"""Names, distances and telephone numbers as the sheet shows them."""

import re
from collections.abc import Sequence

from markupsafe import escape

from mpezone.units import round_to
from mpezone.writers.text.phrases import printable, unit_m

_TELEPHONE = re.compile(r"\+?\(?[0-9](?:[ ().-]{0,2}[0-9]){6,14}")


def abridged(text: str, most: int) -> str:
    """Cut a text to ``most`` letters on one line. It keeps both ends, since names often differ only at the last.

    >>> abridged("North stair tower, upper landing 2", 16)
    'North stai…ing 2'
    """
    text, tail = printable(text), most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def distance_text(distance_m: float, units: str) -> str:
    """Write a distance to keep, rounded up to what a tape is read to, without its unit.

    >>> distance_text(2.401, "m"), distance_text(2.4, "m"), distance_text(1.0, "ft")
    ('2.5', '2.4', '3.3')
    """
    return f"{round_to(distance_m / unit_m(units), 1):.1f}"


def telephone_in(contact: str) -> str | None:
    """Return the number to dial, if a contact holds just one.

    >>> telephone_in("Site desk, +1 (212) 555-0142"), telephone_in("555-0142 or 555-0143"), telephone_in("Room 12")
    ('+12125550142', None, None)
    >>> telephone_in("+44 (0)20 7946 0958")
    '+442079460958'
    """
    numbers = _TELEPHONE.findall(contact)
    if len(numbers) != 1:
        return None
    return re.sub(r"\(0\)|[^+0-9]" if numbers[0].startswith("+") else r"[^0-9]", "", numbers[0])


def fitting(texts: Sequence[str], most_bytes: int) -> list[str]:
    """Return the first texts that fit in so many bytes of a page, each with the tags round it.

    >>> fitting(["a&b", "c", "d"], 26)
    ['a&b', 'c']
    """
    kept = []
    for text in texts:
        most_bytes -= len(escape(text).encode()) + len("<li></li>")
        if most_bytes < 0:
            break
        kept.append(text)
    return kept

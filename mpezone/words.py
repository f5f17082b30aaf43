"""Lists, counts and positions as a sentence gives them. Every layer's messages may use these."""

from collections.abc import Iterable

from mpezone.units import format_length


def joined(names: Iterable[str], *, most: int = 6) -> str:
    """Return names as a sentence lists them, shortened to ``most`` items.

    >>> joined("A"), joined("ABC"), joined("ABCDE", most=3)
    ('A', 'A, B and C', 'A, B and 3 more')
    """
    words = list(names)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def comma_list(names: Iterable[str | None]) -> str:
    """Return each name once, in order, with commas between. Blank names are left out.

    >>> comma_list(["A", None, "B", "A"])
    'A, B'
    """
    return ", ".join(dict.fromkeys(name for name in names if name))


def counted(count: int, noun: str) -> str:
    """Return a count and its noun.

    >>> counted(1, "antenna"), counted(48, "transmitter")
    ('1 antenna', '48 transmitters')
    """
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def named(noun: str, names: Iterable[str], *, most: int = 6) -> str:
    """Return names after their noun.

    >>> named("antenna", ["A1"]), named("antenna", ["A1", "A2"])
    ('antenna A1', 'antennas A1 and A2')
    """
    words = list(names)
    return f"{noun} {words[0]}" if len(words) == 1 else f"{noun}s {joined(words, most=most)}"


def capitalised(text: str) -> str:
    """Return text with a capital first letter. Unlike ``str.capitalize``, this leaves the names in it alone."""
    return text[:1].upper() + text[1:]


def coordinates_text(position_m: tuple[float, float], units: str) -> str:
    """Return a position east and north of the origin, in a site's units.

    >>> coordinates_text((3.048, -6.096), "ft")
    '(10.0, -20.0) ft'
    """
    east, north = (format_length(part, units, rounding="nearest").split()[0] for part in position_m)
    return f"({east}, {north}) {units}"

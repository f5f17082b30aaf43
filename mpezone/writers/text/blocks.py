"""A titled table with paragraphs below it: what the commands print and the app draws."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mpezone.errors import Note
from mpezone.units import round_to

EXCEEDS = "EXCEEDS"

_WIDTH = 110


@dataclass(frozen=True)
class Block:
    """A title, an optional table, and paragraphs below it. All of it is plain text."""

    title: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    paragraphs: Sequence[str] = ()


def table_block(title: str, records: Sequence[dict[str, str]], *paragraphs: str) -> Block:
    """Return a block from rows keyed by heading. A column that is blank in every row is left out."""
    header = [key for key in dict.fromkeys(key for row in records for key in row) if any(r.get(key) for r in records)]
    return Block(title, header, [[record.get(key, "") for key in header] for record in records], paragraphs)


def verdict_word(percent: float) -> str:
    """Return the word for a percent of a limit. Exactly 100% complies."""
    return "complies" if round_to(percent, 9) <= 100 else EXCEEDS


def terminal_text(blocks: Iterable[Block], notes: Iterable[Note] = ()) -> str:
    """Return aligned columns and wrapped paragraphs, then the notes."""
    parts = []
    for block in blocks:
        lines = [_printable(block.title)]
        if block.rows:
            table = [[_printable(cell) for cell in row] for row in (block.header, *block.rows)]
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            lines += ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
        lines += (
            _wrapped(paragraph, "  ", "    " if paragraph[:1].isdigit() else "  ") for paragraph in block.paragraphs
        )
        parts.append("\n".join(lines))
    parts.append("\n".join(_wrapped(str(note), "", "  ") for note in notes))
    return "\n\n".join(filter(None, parts))


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)


def _wrapped(text: str, first: str, later: str) -> str:
    """Wrap a paragraph, with the given indents, so that a number stays on the line of its unit."""
    joined = re.sub(r"(?<=\d) (?=(?:c?m|ft|in|m?W|dBi?|MHz|min|V/m)\b)|(?<=\d ft) (?=\d)", "\0", _printable(text))
    lines = textwrap.fill(joined, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)
    return lines.replace("\0", " ")

"""The sentences that a table adds to a site: what was assumed about it, and what is in doubt.

They are plain text, since a site file keeps them under ``assumptions``. Each begins with "Inventory", after the
"Warning: " or "Doubt: " that tells the site reader its kind, so that they can be dropped with their table.
"""

import re
from collections.abc import Iterable

from mpezone.units import quoted

DOUBT = "Doubt: "
WARNING = "Warning: "

# Besides that word: how the shipped mappings begin their sentences, and how those in sites of release 0.1.0 begin.
_ABOUT_A_TABLE = re.compile(
    r"(Warning: |Doubt: )?(Inventory\b|These columns of the inventory|The inventory('s sites| has )|"
    r"The sheets .* are all read|These sheets (list|have no)|Other transmitters are filed nearby|"
    r"The inventory's antenna |(The |Each |An |Every )?(Anatel|Sitefinder|ACMA|ISED|Atoll)('s)? "
    r"(register gives|row is|heights are|Powerdbw|positions|gain|tilt|device|tx_power|elevation|power|transmitters))"
)


def is_table_remark(text: str) -> bool:
    """Return whether a site's assumption came from its table, and so goes when the table is replaced.

    >>> is_table_remark("Doubt: Inventory row 2: no count."), is_table_remark("The mast was measured in May.")
    (True, False)
    """
    return bool(_ABOUT_A_TABLE.match(text))


def split_kind(text: str) -> tuple[str, str]:
    """Return the "Doubt: " or "Warning: " that a sentence begins with, if any, and the rest."""
    kind = next((kind for kind in (DOUBT, WARNING) if text.startswith(kind)), "")
    return kind, text.removeprefix(kind)


def left_out_note(names: Iterable[str]) -> str:
    """Return the doubt of a site whose neighbours are not summed with it."""
    return (
        f"Other transmitters are filed nearby, under {quoted_list(sorted(names))}. "
        "Unless they are summed with these, as mpezone batch does, the zones are too small."
    )


def quoted_list(names: Iterable[str], most: int = 40) -> str:
    """Return names in quotes, with a count in place of a long tail."""
    names = list(names)
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")


def row_ranges(rows: Iterable[tuple[str | None, int]]) -> str:
    """Return rows, each a sheet's title and a number, as a person lists them.

    >>> row_ranges((None, number) for number in (2, 3, 4, 9))
    'rows 2-4, 9'
    """
    sheets: dict[str, list[list[int]]] = {}
    for sheet, row in sorted({(sheet or "", row) for sheet, row in rows}):
        runs = sheets.setdefault(sheet, [])
        if runs and runs[-1][-1] == row - 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    parts = []
    for sheet, runs in sheets.items():
        noun = "rows" if len(runs) > 1 or len(runs[0]) > 1 else "row"
        numbers = ", ".join("-".join(map(str, run)) for run in runs)
        parts.append(f"{sheet} {noun} {numbers}".lstrip())
    return "; ".join(parts)

"""What a script asks of a typesetter: which way it runs, whether its letters join, and which free font has it."""

import re
import unicodedata
from collections.abc import Iterator

_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
# Words with the spaces, digits and hyphens between them, and a whole number after them that is no measurement.
_RIGHT_TO_LEFT_NAME = re.compile(
    rf"([{_RIGHT_TO_LEFT}](?:[ \d\u200c\u200d'\"./-]*[{_RIGHT_TO_LEFT}])*(?: \d+(?![\w%]|\.\d| (?:m|ft)\b))?)"
)
# From Hebrew to Myanmar, and the characters that make or break a join.
_SHAPED = re.compile(f"[{_RIGHT_TO_LEFT}\u0900-\u109f\u200c\u200d]")

# By the first word of a letter's Unicode name, where the Noto family is not simply named after that word.
_NOTO_FAMILIES = {
    **dict.fromkeys(("CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL", "BOPOMOFO"), "Noto Sans CJK"),
    **dict.fromkeys(("IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH"), "Noto Sans CJK"),
    **dict.fromkeys(("LATIN", "GREEK", "CYRILLIC", "COMBINING", "MODIFIER"), "Noto Sans"),
    "TIBETAN": "Noto Serif Tibetan",
}


def direction_stretches(line: str) -> Iterator[tuple[str, bool]]:
    """Split a line of English into stretches, each with whether it is a name that runs from right to left.

    >>> list(direction_stretches("On בניין 12, 24 m"))
    [('On ', False), ('בניין 12', True), (', 24 m', False)]
    """
    for index, stretch in enumerate(_RIGHT_TO_LEFT_NAME.split(line)):
        if stretch:
            yield stretch, index % 2 == 1


def needs_shaping(letter: str) -> bool:
    """Return whether a letter's form or place depends on its neighbours."""
    return bool(_SHAPED.match(letter))


def font_family_for(letter: str) -> str | None:
    """Return the Noto family that has a letter. Symbols and emoji have none to recommend.

    >>> font_family_for("東"), font_family_for("छ"), font_family_for("📡")
    ('Noto Sans CJK', 'Noto Sans Devanagari', None)
    """
    script = unicodedata.name(letter, "").partition(" ")[0]
    if script in _NOTO_FAMILIES:
        return _NOTO_FAMILIES[script]
    return f"Noto Sans {script.title()}" if script and unicodedata.category(letter)[0] in "LM" else None

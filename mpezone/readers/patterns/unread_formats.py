"""Pattern formats that are not read, so that a message can name them and none is taken for one that is."""

import re

_HEAD = 20_000  # characters
_NUMBER = r"[-+]?[0-9]{1,9}(?:[.,][0-9]{1,20})?"
_LONE_NUMBERS = rf"(?:[ \t]*{_NUMBER}[ \t;]*\n){{10}}"
_PLANE = r"(?:az[iy]mut|[eé]l[eé]va|hori[zs]ont|verti[ck])[a-zé ]{0,20}:?"

# What each is called, and a sign of it near the start of a file. The first that fits is named.
_SIGNS = {
    "a JSON file without the keys of NGMN BASTA": r'\A\s*(?:\{|\[\s*[{\[])\s*["{\[0-9-]',
    "an XML file": r"\A\s*<[?!a-z]",
    "the output of a NEC solver": r"NUMERICAL ELECTROMAGNETICS? CODE|- RADIATION PATTERNS -",
    "a NEC input deck": r"\A\s*C[ME]\b(?s:.*)^GW[ \t,]+[0-9]",
    "a CST far-field export": r"CST Farfield Source|^[ \t]*Theta \[deg\.?\][ \t]+Phi",
    "a FEKO far-field file": r"^##File Type: *Far ?field",
    "a Wireless InSite UAN file": r"^begin_<parameters>",
    "an EDX PAT file": rf"\A\s*'[^'\n]*'[ ,]+{_NUMBER}[ ,]+[12][ \t]*\n",
    "a SPLAT! azimuth or elevation file": (
        rf"\A\s*{_NUMBER}(?:[ \t]+{_NUMBER})?[ \t]*\n(?:[ \t]*{_NUMBER}[ \t]+[01]\.[0-9]+[ \t]*\n){{20}}"
    ),
    "a list of levels under a heading for each cut, with no angles": (
        rf"^{_LONE_NUMBERS}\s*{_PLANE}[ \t]*\n{_LONE_NUMBERS}"
    ),
}
_COMPILED = {name: re.compile(sign, re.IGNORECASE | re.MULTILINE) for name, sign in _SIGNS.items()}


def unread_format(text: str) -> str | None:
    """Name the format of a text that is in a known one which is not read.

    >>> unread_format('<?xml version="1.0"?><antenna/>'), unread_format("NAME panel")
    ('an XML file', None)
    """
    head = text[:_HEAD]
    return next((name for name, sign in _COMPILED.items() if sign.search(head)), None)

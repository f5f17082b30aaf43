"""A YAML parser's complaint, in words that say what to change."""

import re

import yaml

from mpezone.errors import Problem
from mpezone.readers.limits import MAX_NESTING

TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING} levels: check its brackets"

_QUOTE = "put the text in quotes"
_LONGEST_ROW = 300  # characters looked at

# What the faulty line looks like, and the remedy. The first that fits is used.
_ROW_SLIPS = (
    (r"^ *\t", "indent with spaces, not tabs"),
    (r"^\s*```", "delete this line, which is Markdown"),
    (r"^\s*;", "start a comment with #"),
    (r"^\s*-[^\s\d-]", "put a space after the dash"),
    (r"^[\s-]*\w+: +\[[^\[\]]*\] *, *\[", "put one more pair of brackets round the whole list"),
    (r"^[\s-]*\w+: [^#{\[]*, *\w+: ", "put braces round keys that share a line: {key: value, key: value}"),
    (r"^[\s-]*\w+: +[^\s#{\[\"'][^#]*: ", f"start each key on its own line; if the second colon is text, {_QUOTE}"),
    (r": +[<>≥≤~] ?\d", "give the number alone, with no sign such as > before it"),
    (r"^[\s-]*\w+: +([@%`*]|(\[[^\]]*\]|\"[^\"]*\") *\w)", f"{_QUOTE}, since it starts with a symbol"),
)


def syntax_problem(error: yaml.MarkedYAMLError, text: str, name: str) -> Problem:
    """The line at fault, and how to mend it."""
    rows = text.rstrip("\n").split("\n")
    index, start = (min(mark.line if mark else 0, len(rows) - 1) for mark in (error.problem_mark, error.context_mark))
    cause, context = error.problem or "", error.context or ""
    if "nesting depth" in cause:
        return Problem(TOO_DEEP, name, index + 1)
    if "simple key" in context or ("quoted scalar" in context and "escape" not in cause):
        index = start
    row = rows[index][:_LONGEST_ROW]
    if "escape" in cause:
        remedy = "write a path with forward slashes, or in single quotes"
    elif "quoted" in context:
        remedy = "close the quote that opens here"
    elif slashes := [number for number in range(max(index - 1, 0), index + 1) if rows[number].lstrip()[:2] == "//"]:
        index, remedy = slashes[0], "start a comment with #"
    elif "flow" in context and re.search(r"[{\[][^}\]]* #\S", rows[start][:_LONGEST_ROW]):
        index, remedy = start, f"a # after a space starts a comment, so {_QUOTE}"
    elif "flow" in context:
        remedy = f"close each bracket and quote opened from line {start + 1}, and put commas between the values"
    elif slip := next((remedy for form, remedy in _ROW_SLIPS if re.search(form, row)), None):
        remedy = slip
    elif "simple key" in context:
        remedy = 'write "key: value", with a space after the colon'
    else:
        remedy = "line this key or dash up with the others of its kind, and check the line above for a missing key"
        if (unclosed := _unclosed_quote(rows[:index])) is not None:
            index, remedy = unclosed, "close the quote that opens here, or put the text in double quotes"
    return Problem(f"is not valid YAML ({cause}): {remedy}", name, index + 1)


def _unclosed_quote(rows: list[str]) -> int | None:
    """A quote left open runs on to the next one, so the parser stops far below it."""
    return next(
        (index for index, row in enumerate(rows) if re.search(r": ('[^']*|\"[^\"]*)$", row[:_LONGEST_ROW])), None
    )

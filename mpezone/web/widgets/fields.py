"""Fields that show one value of the document, change it, and show its faults beneath."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from mpezone.errors import Problem
from mpezone.web.editing.document import KeyPath, as_list, value_at, value_from_text
from mpezone.web.editing.draft import SITE_FILE
from mpezone.web.state import session
from mpezone.web.widgets.markup import plain

# The readers' remedies are for someone with a folder and a text editor. These are the same steps in the app.
_REMEDIES = {
    r"put it beside the table$": "upload it with Add files",
    r"add it, or check its name$": "upload it with Add files, or check its name",
    r'give each a "height" or "building:levels" there, or all one with \{.*\}$': "type one for them under Roofs",
    r"give it beside the file, as in \{.*\}$": "type it in the Gain column",
    r",? or (give the unit in |name it in )?a mapping file": "",
}


def problem_text(problem: Problem) -> str:
    """The message, with its file and line unless it is about the document on screen."""
    message = problem.message
    for remedy, in_the_app in _REMEDIES.items():
        message = re.sub(remedy, in_the_app, message)
    if problem.file == SITE_FILE and problem.line is None:
        return re.sub(r"^[a-z](?=[a-z]*[ :])", lambda first: first[0].upper(), message)  # but no file's name
    if message.startswith(f"row {problem.line}:"):
        return f"{problem.file}, {message}"
    return str(replace(problem, message=message))


def show_faults(problems: Iterable[Problem], most: int = 8) -> None:
    """Messages, where the last field ended."""
    texts = [plain(problem_text(problem)) for problem in problems]
    if texts:
        st.error("\n\n".join(texts[:most]) + (f"\n\n… and {len(texts) - most} more." if len(texts) > most else ""))


def linked_widget(key: str, value: Any, change: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments that make a widget show ``value``, after an undo too, and report what the user enters."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}


def text_field(label: str, path: KeyPath, *, number: bool = False, **options: Any) -> None:
    def change(text: str) -> None:
        session.set_value(path, value_from_text(text) if number else text.strip() or None)

    value = value_at(session.current().document, path)
    st.text_input(label, **linked_widget(_key(path), "" if value is None else str(value), change), **options)
    show_faults(session.current().problems_at(path))


def choice_field(label: str, path: KeyPath, choices: dict[str, str], **options: Any) -> None:
    """``choices`` has a title for each value. The first is the default."""
    value = str(value_at(session.current().document, path) or next(iter(choices))).lower()
    titles = {**choices, value: choices.get(value, value)}
    link = linked_widget(_key(path), value, lambda chosen: session.set_value(path, chosen))
    st.selectbox(label, list(titles), format_func=titles.__getitem__, **link, **options)
    show_faults(session.current().problems_at(path))


def lines_field(label: str, path: KeyPath, **options: Any) -> None:
    """A list of sentences, one a line."""

    def change(text: str) -> None:
        session.set_value(path, [line.strip() for line in text.splitlines() if line.strip()] or None)

    lines = as_list(value_at(session.current().document, path))
    st.text_area(label, **linked_widget(_key(path), "\n".join(map(str, lines)), change), **options)
    show_faults(session.current().problems_at(path))


def keep_valid(key: str, options: Sequence[Any], default: Any) -> None:
    """Put a widget's choice back to its default when the thing chosen is gone."""
    if key not in st.session_state or st.session_state[key] not in options:
        st.session_state[key] = default


def _key(path: KeyPath) -> str:
    return "field_" + "_".join(map(str, path))

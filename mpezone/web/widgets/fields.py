"""Fields that show one value of the document, change it, and show its faults beneath."""

import re
import uuid
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mpezone.errors import Problem
from mpezone.web.editing.columns import PATTERN_TITLES, Column
from mpezone.web.editing.document import KeyPath, as_list, rows, value_at, value_from_text
from mpezone.web.editing.draft import SITE_FILE, Draft
from mpezone.web.editing.file_kinds import pattern_choices
from mpezone.web.editing.tables import EditorTable, transmitter_table
from mpezone.web.state import session
from mpezone.web.widgets.markup import plain

# The readers' remedies are for someone with a folder and a text editor. These are the same steps in the app.
_REMEDIES = {
    r"put it beside the table$": "upload it with Add files",
    r"add it, or check its name$": "upload it with Add files, or check its name",
    r'give each a "height" or "building:levels" there, or give all one with \{.*$': "type one for them under Files",
    r"give it beside the file, as in \{.*\}$": "type it in the Gain column",
    r",? or (give the unit in |name it in )?a mapping file": ", or choose it under Files",
}


def problem_text(problem: Problem) -> str:
    """Return the message, with its file and line unless it is about the document on screen."""
    message = problem.message
    for remedy, in_the_app in _REMEDIES.items():
        message = re.sub(remedy, in_the_app, message)
    if problem.file == SITE_FILE and problem.line is None:
        return re.sub(r"^[a-z](?=[a-z]*[ :])", lambda first: first[0].upper(), message)  # but no file's name
    if message.startswith(f"row {problem.line}:"):
        return f"{problem.file}, {message}"
    return str(replace(problem, message=message))


def show_faults(problems: Iterable[Problem], most: int = 8) -> None:
    """Show messages where the last field ended."""
    texts = [plain(problem_text(problem)) for problem in problems]
    if texts:
        st.error("\n\n".join(texts[:most]) + (f"\n\n… and {len(texts) - most} more." if len(texts) > most else ""))


def linked_widget(name: str, value: Any, change: Callable[[Any], None]) -> dict[str, Any]:
    """Return the arguments that make a widget show ``value``, after an undo too, and report what the user enters.

    When the value changes by other means, the widget gets a new key. Under its old key, an event that the browser sent
    before it learned of the change would still hold the old value, and would be taken for the user's typing.
    """
    keys = session.work().widget_keys
    if keys.get(name) not in st.session_state or st.session_state[keys[name]] != value:
        keys[name] = f"{name}-{uuid.uuid4().hex[:8]}"
        st.session_state[keys[name]] = value
    key = keys[name]
    return {"key": key, "on_change": lambda: change(st.session_state[key])}


def input_for(column: Column, label: str | None, shown: str, link: Callable[[str], dict[str, Any]]) -> str:
    """Draw a text box or a list for one cell, and return what is in it.

    ``link`` is given the value to start on, and returns the widget's arguments that set it.
    """
    label, tip = label or column.title, column.help or None
    if column.options is None:
        return st.text_input(label, placeholder=column.default, help=tip, **link(shown)) or ""
    shown = shown or (column.default if column.default in column.options else "")
    can_be_empty = not shown or (column.default not in (*column.options, "") or column.key == "beams")
    options = list(dict.fromkeys([*([""] if can_be_empty else []), *column.options, shown]))
    titles = {"": column.default or "not stated"} | (PATTERN_TITLES if column.key == "pattern" else {})
    return str(st.selectbox(label, options, format_func=lambda each: titles.get(each, each), help=tip, **link(shown)))


def transmitter_columns(units: str) -> EditorTable:
    """Return the transmitters' table, which offers the current site's pattern files."""
    return transmitter_table(pattern_choices(session.current().files), units)


def cell_field(table: EditorTable, row: KeyPath, key: str, label: str | None = None) -> None:
    """Draw a field for one cell of a table, with its errors beneath. An entry applies at once."""
    column, draft = table.column(key), session.current()

    def change(text: str) -> None:
        now = session.current()
        if value_at(now.document, row) is not None:
            session.commit(now.edited(column.write(now.document, row, text)))

    input_for(column, label, column.show(draft.document, row), partial(linked_widget, _key((*row, key)), change=change))
    show_faults(without_subject(each) for title, each in row_faults(table, draft, row) if title == column.title)


def row_faults(table: EditorTable, draft: Draft, row: KeyPath) -> list[tuple[str, Problem]]:
    """Return the errors in one row of a table, each with the title of its column if it has one."""
    index = rows(draft.document, table.key).index(row)
    return [(title, problem) for at, title, problem in table.faults(draft.document, draft.problems) if at == index]


def without_subject(problem: Problem) -> Problem:
    """Return a message for beside its field, where it need not name its item nor the key in a site file."""
    message = re.sub(r"^(antenna|transmitter|surface|place|building|wall|barrier) [^:]*: ", "", problem.message)
    return replace(problem, message=re.sub(r'such as "\w+: ', 'such as "', message))


def text_field(label: str, path: KeyPath, *, number: bool = False, **options: Any) -> None:
    """Draw a box for the value at a path. With ``number``, digits are stored as a number."""

    def change(text: str) -> None:
        session.set_value(path, value_from_text(text) if number else text.strip() or None)

    value = value_at(session.current().document, path)
    st.text_input(label, **linked_widget(_key(path), "" if value is None else str(value), change), **options)
    show_faults(session.current().problems_at(path))


def choice_field(label: str, path: KeyPath, choices: dict[str, str], **options: Any) -> None:
    """Draw a list for the value at a path. ``choices`` has a title for each value. The first is the default."""
    value = str(value_at(session.current().document, path) or next(iter(choices))).lower()
    titles = {**choices, value: choices.get(value, value)}
    link = linked_widget(_key(path), value, lambda chosen: session.set_value(path, chosen))
    st.selectbox(label, list(titles), format_func=titles.__getitem__, **link, **options)
    show_faults(session.current().problems_at(path))


def lines_field(label: str, path: KeyPath, **options: Any) -> None:
    """Draw a box for a list of sentences, one per line."""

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

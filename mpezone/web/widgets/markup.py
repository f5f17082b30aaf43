"""Small pieces of HTML and Markdown. Every text that goes in is escaped."""

import re
from collections.abc import Iterable, Sequence
from html import escape

import streamlit as st

from mpezone.assess.compliance.categories import Category
from mpezone.writers.text.categories import CATEGORIES


def plain(text: object) -> str:
    r"""Return Markdown that shows ``text`` as it is, on one line.

    >>> print(plain("*a* <b>"))
    \*a\* \<b\>
    """
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    # Links, emoji and icons are found after escapes are undone. An invisible word joiner hides them.
    return re.sub(r"(\\[:@](?=\S)|www(?=\\\.)|\\-(?=\\[->]))", "\\1\u2060", escaped)


def banner(kind: str, title: str, text: str = "") -> str:
    """Return the box above the map. ``kind`` is an outcome, or partial, blocked, empty or working."""
    return f'<div class="verdict {kind}" role="status"><b>{escape(title)}</b> <span>{escape(text)}</span></div>'


def chip(category: Category) -> str:
    """Return a category's name, in its sign's colour."""
    look = CATEGORIES[category]
    return f'<span class="chip" style="background:{look.colour};color:{look.text_colour}">{escape(look.label)}</span>'


def show_heading(text: str) -> None:
    st.html(f'<h3 class="part">{escape(text)}</h3>')


def card(
    title: str,
    aside: str,
    lines: Iterable[str],
    *,
    areas: Iterable[tuple[Category, str]] = (),
    detail: str = "",
    faulty: bool = False,
) -> str:
    """Return one surface: its name, a word at the right, sentences below, and the size of each zone."""
    body = "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    for category, size in areas:
        look = CATEGORIES[category]
        body += f'<p class="area"><i style="background:{look.colour}"></i>{escape(size)} {look.label.lower()}</p>'
    head = f"<b>{escape(title)}</b><small>{escape(detail)}</small>"
    head += f'<span class="{"bad" if faulty else "good"}">{escape(aside)}</span>'
    return f'<div class="card"><div>{head}</div>{body}</div>'


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, figures_from: int = 1) -> None:
    """Show a table to read. Columns from ``figures_from`` on are set to the right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ("right" if index >= figures_from else "left" for index in range(len(cells)))
        return "".join(f'<{tag} class="{side}">{escape(cell)}</{tag}>' for side, cell in zip(sides, cells, strict=True))

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    st.html(f'<table class="figures"><tr>{line("th", header)}</tr>{body}</table>')


def show_list(lines: Iterable[str]) -> None:
    st.html(f'<ul class="sentences">{"".join(f"<li>{escape(line)}</li>" for line in lines)}</ul>')

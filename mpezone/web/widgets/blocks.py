"""The tables, notes and errors of the calculator and survey pages."""

from collections.abc import Iterable
from html import escape

import streamlit as st

from mpezone.errors import InputError, Note
from mpezone.standards.registry import STANDARDS
from mpezone.web.state import visitor
from mpezone.web.widgets.markup import plain
from mpezone.writers.text.blocks import EXCEEDS, Block

_MOST_SHOWN = 20
_STYLE = """<style>
.mpe-block h3 { font-size: 1.15rem; margin: 0; padding: 0 0 .4rem; }
.mpe-block > div { overflow-x: auto; margin-bottom: .4rem; }
.mpe-block table { border-collapse: collapse; width: 100%; font-size: .93rem; font-variant-numeric: tabular-nums; }
.mpe-block th, .mpe-block td { text-align: left; padding: .3rem .8rem .3rem 0; border-bottom: 1px solid #dde3e7; }
.mpe-block td { white-space: nowrap; }
.mpe-block td.over { color: #b3261e; font-weight: 700; }
.mpe-block p { font-size: .9rem; color: #46545c; margin: 0 0 .25rem; }
</style>"""


def add_block_style() -> None:
    """Call once on a page that shows blocks."""
    st.html(_STYLE)


def choose_standards(key: str) -> list[str]:
    """Draw a choice of standards, and return the names of those that the visitor picks."""
    kept = visitor.kept_widget(key, ["fcc"], STANDARDS)
    return st.multiselect("Standards", list(STANDARDS), format_func=lambda name: STANDARDS[name].title, **kept)


def show_blocks(blocks: Iterable[Block]) -> None:
    """Show each block as a heading, a table and paragraphs, with all its text escaped."""
    for block in blocks:
        head = "".join(f"<th>{escape(cell)}</th>" for cell in block.header)
        body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in block.rows)
        table = f"<div><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>" if body else ""
        paragraphs = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in block.paragraphs)
        st.html(f'<section class="mpe-block"><h3>{escape(block.title)}</h3>{table}{paragraphs}</section>')


def show_notes(notes: Iterable[Note]) -> None:
    """Show the warnings, then the assumptions."""
    listed = list(notes)
    for kind, show in (("warning", st.warning), ("assumption", st.info)):
        if texts := [plain(str(note)) for note in listed if note.kind == kind]:
            show("\n\n".join(texts))


def show_error(error: InputError) -> None:
    """Show each error in the input on its own line."""
    lines = [plain(problem) for problem in error.problems[:_MOST_SHOWN]]
    if len(error.problems) > _MOST_SHOWN:
        lines.append(f"… and {len(error.problems) - _MOST_SHOWN} more")
    st.error("\n\n".join(lines))


def _cell(text: str) -> str:
    return f'<td class="over">{text}</td>' if text == EXCEEDS else f"<td>{escape(text)}</td>"

"""An editable table over one list of the document. Each edit applies at once."""

from typing import Any

import pandas as pd
import streamlit as st

from mpezone.web.editing.document import rows, with_value
from mpezone.web.editing.tables import EditorTable
from mpezone.web.state import session
from mpezone.web.widgets.fields import problem_text
from mpezone.web.widgets.markup import plain

_REMOVE, _ROW = "Remove", "Row"
_FAULTY = "color: #a4161a; background-color: #ffe3e3"
_ROW_PX = 30
_ICON_PX = 14  # of a heading, beside its title
_MOST_ROWS_SHOWN = 8


def edit_table(table: EditorTable) -> None:
    """Draw the table, and under it the message for each faulty cell."""
    draft = session.current()
    cells, faults = table.cells(draft.document), table.faults(draft.document, draft.problems)
    if not cells:
        return
    frame = pd.DataFrame(cells, dtype=object).assign(**{_REMOVE: False})
    config = {_REMOVE: st.column_config.CheckboxColumn(width=85, help="Tick to remove the row. Undo brings it back.")}
    for column in table.columns:
        options: dict[str, Any] = {
            "width": column.width + _ICON_PX,
            "help": column.help or None,
            "disabled": not column.editable,
        }
        if column.options:
            choices = list(dict.fromkeys([*column.options, *filter(None, frame[column.title])]))
            config[column.title] = st.column_config.SelectboxColumn(options=choices, **options)
        else:
            config[column.title] = st.column_config.TextColumn(pinned=column is table.columns[0], **options)
    # The column that marks faults is always there: a fault must not move the cell that is to be fixed.
    faulty = {index for index, _, _ in faults}
    frame.insert(0, _ROW, [f"{index + 1} ⚠" if index in faulty else f"{index + 1}" for index in range(len(cells))])
    config[_ROW] = st.column_config.TextColumn(disabled=True, pinned=True, width=48)
    view: pd.DataFrame | pd.io.formats.style.Styler = frame
    if faults:
        view = frame.style.map(lambda text: _FAULTY if "⚠" in str(text) else "", subset=[_ROW])
    key = session.table_key(table.key)
    with st.container(key=f"{table.key}_table"):
        st.data_editor(
            view,
            key=key,
            on_change=_apply,
            args=(table, key),
            column_config=config,
            hide_index=True,
            placeholder="",
            row_height=_ROW_PX,
            height="content" if len(cells) <= _MOST_ROWS_SHOWN else 35 + int(_ROW_PX * (_MOST_ROWS_SHOWN + 0.5)),
        )
        lines = [
            f"**Row {index + 1}{f', {title}' if title else ''}.** {plain(problem_text(problem))}"
            for index, title, problem in faults[:_MOST_ROWS_SHOWN]
        ]
        if lines:
            st.error("\n\n".join(lines))


def _apply(table: EditorTable, key: str) -> None:
    """The widget reports every edit since it was made. Those that the document already has are passed over."""
    if key != session.table_key(table.key):  # its rows may have moved since
        return
    draft = session.current()
    document, paths = draft.document, rows(draft.document, table.key)
    edits = {int(index): cells for index, cells in st.session_state[key]["edited_rows"].items()}
    wanted = [
        (column, paths[index], str(cells[column.title] or ""))
        for index, cells in edits.items()
        for column in table.columns
        if column.editable and column.title in cells
    ]
    for column, row, text in [each for each in wanted if each[0].show(document, each[1]) != each[2]]:
        document = column.write(document, row, text)
    as_typed = all(column.show(document, row) == text for column, row, text in wanted)
    for index in sorted((index for index, cells in edits.items() if cells.get(_REMOVE)), reverse=True):
        document, as_typed = with_value(document, paths[index], None), False
    if document is not draft.document:
        session.commit(draft.edited(document), from_table=table.key if as_typed else None)

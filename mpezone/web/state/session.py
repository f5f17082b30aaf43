"""What the app keeps for one visitor. All of it is in their session: nothing is shared, and nothing goes to disk."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, Literal, TypeVar

import streamlit as st

from mpezone.assess.result import Result
from mpezone.errors import InputError
from mpezone.examples import example_sites
from mpezone.web.editing.document import KeyPath
from mpezone.web.editing.draft import Draft, History
from mpezone.web.editing.uploads import draft_from_path
from mpezone.web.state.shared_zones import ResultSharingZones, physics_of

Value = TypeVar("Value")

_MOST_REMEMBERED = 60


def history() -> History:
    """The visitor's drafts. The first is the site that the app was started on, or an example."""
    if "history" not in st.session_state:
        example, opening = next(iter(example_sites().values())), st.session_state.get("opening")
        try:
            first = draft_from_path(opening if opening and not opening.is_dir() else example)
        except InputError as error:
            first = Draft({"format": 1, "name": "New site"})
            tell([f"The site could not be opened. {error}"])
        st.session_state["history"] = History(first)
    found: History = st.session_state["history"]
    return found


def current() -> Draft:
    return history().current


def commit(draft: Draft, *, from_table: str | None = None) -> None:
    """Make a draft the current one. Every table starts afresh, but for the one that the edit came from."""
    earlier = current()
    history().push(draft)
    _changed(earlier, from_table)


def set_value(path: KeyPath, value: object) -> None:
    """Change one value of the document, or remove it with None."""
    commit(current().with_value(path, value))


def undo() -> None:
    earlier = current()
    history().undo()
    _changed(earlier)


def redo() -> None:
    earlier = current()
    history().redo()
    _changed(earlier)


def _changed(earlier: Draft, from_table: str | None = None) -> None:
    versions = st.session_state.setdefault("table_versions", {})
    versions.update({table: version + 1 for table, version in versions.items() if table != from_table})
    st.session_state.pop("remarks", None)
    if current().opening != earlier.opening:
        for key in ("spot", "view_level", "view_units", "view_before"):
            st.session_state.pop(key, None)


def table_key(table: str) -> str:
    """A table's widget key. It changes when the edits that the widget holds no longer apply."""
    return f"table_{table}_{st.session_state.setdefault('table_versions', {}).setdefault(table, 0)}"


def tell(remarks: list[str]) -> None:
    """Say something about the last step, until the next."""
    st.session_state["remarks"] = remarks


def remarks() -> list[str]:
    return list(st.session_state.get("remarks", ()))


def result_of(draft: Draft, units: Literal["m", "ft"]) -> Result | None:
    """The one result that the map, the tabs and the downloads all use. None if there is nothing to compute."""
    site = draft.site
    if site is None or not site.transmitters:
        return None
    physics = physics_of(site)
    shared = remember(physics, lambda: Result(physics))
    return remember((draft, units), lambda: ResultSharingZones(replace(site, units=units), shared))


def remember(key: Hashable, compute: Callable[[], Value]) -> Value:
    """What ``compute`` gave for this key a short while ago, or else what it gives now."""
    memory: dict[Hashable, Any] = st.session_state.setdefault("memory", {})
    value: Value = memory.pop(key) if key in memory else compute()
    memory[key] = value
    for oldest in list(memory)[:-_MOST_REMEMBERED]:
        memory.pop(oldest, None)
    return value


def remembers(key: Hashable) -> bool:
    return key in st.session_state.get("memory", {})

"""The site that one browser tab is working on. Every change is stored for the visitor at once."""

import uuid
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

import streamlit as st

from mpezone.assess.result import Result
from mpezone.errors import InputError
from mpezone.examples import example_sites
from mpezone.site.model import Position, Site
from mpezone.web.editing.document import KeyPath, value_at
from mpezone.web.editing.draft import Draft, History
from mpezone.web.editing.uploads import draft_from_path
from mpezone.web.state import visitor
from mpezone.web.state.saved_sites import SavedSites
from mpezone.web.state.shared_zones import physics_of
from mpezone.web.state.store import digest_of

Value = TypeVar("Value")

_MOST_REMEMBERED = 60


@dataclass
class Work:
    """Everything that the site page knows, apart from its widgets' own values."""

    history: History
    saved: SavedSites
    bookmark: str  # the name under which the visitor's store notes which site is open
    token: str = field(default_factory=lambda: uuid.uuid4().hex)  # tells this session from one before a restart
    remarks: list[str] = field(default_factory=list)  # about the last step
    selected: KeyPath | None = None
    spot_m: Position | None = None
    last_map_event: float = 0  # the number of the last one that was taken
    refits: int = 0  # the map is fitted to the site whenever this changes
    table_versions: dict[str, int] = field(default_factory=dict)
    widget_keys: dict[str, str] = field(default_factory=dict)  # see ``linked_widget``
    memory: dict[Hashable, Any] = field(default_factory=dict)


def work() -> Work:
    """Return this tab's work. It starts where the visitor left off, or else on the app's first site."""
    if "work" not in st.session_state:
        st.session_state["work"] = _resumed()
    found: Work = st.session_state["work"]
    return found


def started_on() -> Path | None:
    """Return the site file that the app was started on, if any."""
    path: Path | None = st.session_state.get("opening")
    return path if path and not path.is_dir() else None


def _resumed() -> Work:
    """Each file that the app is started on has a bookmark of its own, and gets a new one when it changes on disk."""
    saved, path = SavedSites(visitor.store().part("sites")), started_on()
    bookmark, first, remarks = "open_site", None, []
    if path:
        try:
            first = draft_from_path(path)
        except InputError as error:
            first, remarks = Draft({"format": 1, "name": "New site"}), [f"The site could not be opened. {error}"]
        contents = [str(path), first.source, {name: digest_of(data) for name, data in first.files.items()}]
        bookmark += "_" + digest_of(ascii(contents).encode())
    site_id = visitor.kept(bookmark)
    history = saved.load(str(site_id)) if site_id else None
    if history and path:
        remarks = [f"This is your work as you left it. To start again from {path.name}, choose it under Open."]
    elif site_id and not history:
        remarks.append("Your last site could not be restored, because its stored copy is damaged.")
    history = history or History(first or draft_from_path(next(iter(example_sites().values()))))
    return Work(history, saved, bookmark, remarks=remarks)


def history() -> History:
    """Return the drafts that this tab has been through."""
    return work().history


def current() -> Draft:
    """Return the draft on screen."""
    return history().current


def commit(draft: Draft, remarks: Iterable[str] = (), *, from_table: str | None = None) -> None:
    """Make a draft the current one, as a step that can be undone.

    ``remarks`` are shown until the next step. Every table is drawn afresh but the one that the edit came from.
    """
    _step(lambda history: history.push(draft), from_table)
    tell(remarks)


def set_value(path: KeyPath, value: object) -> None:
    """Change one value of the document, or remove it with None."""
    commit(current().with_value(path, value))


def resume(earlier: History) -> None:
    """Go on with a site that was saved, with its steps."""
    _step(lambda history: history.continue_with(earlier))


def undo() -> None:
    """Take back the last step."""
    _step(History.undo)


def redo() -> None:
    """Repeat the step that was last taken back."""
    _step(History.redo)


def _step(move: Callable[[History], None], from_table: str | None = None) -> None:
    state = work()
    earlier = state.history.current
    move(state.history)
    state.remarks = []
    for table in state.table_versions.keys() - {from_table}:
        state.table_versions[table] += 1
    with visitor.storing():
        site_id = state.saved.save(state.history)
        visitor.store().part("values").write(state.bookmark, site_id)
    if state.history.current.opening != earlier.opening:
        state.selected = state.spot_m = None
        for key in ("view_level", "view_units", "view_before"):
            visitor.reset_widget(key)


def selected() -> KeyPath | None:
    """Return the path of the antenna or shape that is selected, if it is still there."""
    row = work().selected
    return row if row and isinstance(value_at(current().document, row), dict) else None


def select(row: KeyPath | None) -> None:
    """Select an antenna or a shape, or nothing."""
    work().selected = row


def tell(remarks: Iterable[str]) -> None:
    """Show some sentences beside the map, until the next step."""
    work().remarks = list(remarks)


def show_tab(name: str) -> None:
    """Bring a tab beside the map to the front. Call it from a callback, or before the tabs are drawn."""
    st.session_state["tab"] = name


def table_key(table: str) -> str:
    """Return a table's widget key. It changes whenever the edits that the widget holds no longer apply."""
    state = work()
    return f"table_{table}_{state.token}_{state.table_versions.setdefault(table, 0)}"


def result_of(draft: Draft, units: Literal["m", "ft"]) -> Result | None:
    """Return the one result that the map, the tabs and the downloads all use, or None if nothing can be computed."""
    site = draft.site
    if site is None or not site.transmitters:
        return None
    return remember((draft, units), lambda: result_for(replace(site, units=units)))


def result_for(site: Site) -> Result:
    """Return a result that reuses the zones of a recent site with the same physics."""
    physics = physics_of(site)
    return Result(site, zones_from=remember(physics, lambda: Result(physics)))


def remember(key: Hashable, compute: Callable[[], Value]) -> Value:
    """Return what ``compute`` gave for this key a short while ago, or else what it gives now."""
    memory = work().memory
    value: Value = memory.pop(key) if key in memory else compute()
    memory[key] = value
    for oldest in list(memory)[:-_MOST_REMEMBERED]:
        del memory[oldest]
    return value


def remembers(key: Hashable) -> bool:
    """Return whether ``remember`` would answer at once."""
    return key in work().memory

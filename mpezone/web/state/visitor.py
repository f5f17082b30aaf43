"""Who is at the page, and the values and files that any page keeps for them.

The visitor's key is in a cookie, so all tabs of one browser are one visitor, and another browser is another.
"""

import contextlib
from collections.abc import Container, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mpezone.web.state.store import KEPT_DAYS, Store, remove_abandoned_work, visitor_key
from mpezone.web.widgets.markup import plain

_COOKIE = "mpezone_visitor"
_SET_COOKIE = """export default ({ data }) => {
    document.cookie = data.cookie + (location.protocol === "https:" ? "; Secure" : "");
};"""


@dataclass
class _Visitor:
    key: str
    store: Store
    failure: str | None = None  # why the last write failed


def _visitor() -> _Visitor:
    if "visitor" not in st.session_state:
        key = visitor_key(st.context.cookies.get(_COOKIE))
        st.session_state["visitor"] = _Visitor(key, Store.of_visitor(key))
        remove_abandoned_work()
    visitor: _Visitor = st.session_state["visitor"]
    return visitor


def greet() -> None:
    """Hand the browser its key, and warn if work is not being kept. Call once at the top of every page."""
    cookie = f"{_COOKIE}={_visitor().key}; Path=/; Max-Age={KEPT_DAYS * 86_400}; SameSite=Strict"
    st.components.v2.component("mpezone_visitor", js=_SET_COOKIE)(key="hidden_cookie", data={"cookie": cookie})
    if failure():
        st.warning(f"The server cannot store your work ({plain(failure())}). Download it before you leave this page.")


def store() -> Store:
    """Return the visitor's store. Write to it inside ``storing()``."""
    return _visitor().store


def failure() -> str | None:
    """Return why the last write to the store failed, or None if it did not."""
    return _visitor().failure


@contextlib.contextmanager
def storing() -> Iterator[None]:
    """Turn a full or read-only disk into a warning on the page. The work goes on in memory."""
    visitor = _visitor()
    try:
        yield
    except OSError as error:
        visitor.failure = error.strerror or "the disk refuses it"
    else:
        visitor.failure = None


def folder(name: str) -> Path:
    """Return a folder that belongs to this visitor alone, for a page's own files."""
    return store().part("folders").part(name).made()


def keep(name: str, value: Any) -> None:
    """Keep a JSON value. ``name`` has only letters, digits, underscores and hyphens."""
    with storing():
        store().part("values").write(name, value)


def kept(name: str, default: Any = None) -> Any:
    """Return what was kept under a name, or else the default."""
    value = store().part("values").read(name)
    return default if value is None else value


def reset_widget(key: str) -> None:
    """Put a widget that keeps its value back to its default. Call it before the widget is drawn."""
    st.session_state.pop(key, None)
    with storing():
        store().part("values").remove(key)


def keep_file(name: str, file_name: str, content: bytes) -> None:
    """Keep an uploaded file in place of the last one kept under ``name``."""
    st.session_state[f"kept_file_{name}"] = file_name, content
    with storing():
        store().part("files").write_bytes(name, file_name.encode(errors="replace") + b"\0" + content)


def forget_file(name: str) -> None:
    """Delete the file kept under a name."""
    st.session_state[f"kept_file_{name}"] = None
    with storing():
        store().part("files").remove(name)


def kept_file(name: str) -> tuple[str, bytes] | None:
    """Return the file name and content kept under a name."""
    key = f"kept_file_{name}"
    if key not in st.session_state:
        file_name, separator, content = (store().part("files").read_bytes(name) or b"").partition(b"\0")
        st.session_state[key] = (file_name.decode(errors="replace"), content) if separator else None
    found: tuple[str, bytes] | None = st.session_state[key]
    return found


def kept_widget(key: str, default: Any, options: Container[Any] | None = None) -> dict[str, Any]:
    """Return the arguments that make a widget keep its value over a reload, another page and a restart.

    Parameters
    ----------
    key : str
        The widget's key, and the name under which its value is kept.
    default : str, number, bool or list
        Its value on a first visit. Give the widget no default of its own.
    options : container, optional
        What the widget accepts. A kept value outside it gives way to the default.
    """
    if key not in st.session_state:
        value = kept(key, default)
        chosen = value if isinstance(value, list) else [value]
        fits = type(value) is type(default) and (options is None or all(each in options for each in chosen))
        st.session_state[key] = value if fits else default
    return {"key": key, "persist_state": "session", "on_change": lambda: keep(key, st.session_state[key])}


def kept_upload(label: str, key: str, **options: Any) -> tuple[str, bytes] | None:
    """Draw an uploader of one file that keeps it, and return the file's name and content."""

    def changed() -> None:
        upload = st.session_state[key]
        if isinstance(upload, UploadedFile):
            keep_file(key, upload.name, upload.getvalue())
        else:
            forget_file(key)

    in_the_widget = isinstance(st.file_uploader(label, key=key, on_change=changed, **options), UploadedFile)
    file = kept_file(key)
    if file and not in_the_widget:  # a browser cannot put a file back into an uploader
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/draft: {plain(file[0])}", width="stretch")
            st.button("Remove", key=f"{key}_remove", on_click=forget_file, args=(key,), type="tertiary")
    return file


def forget_everything() -> None:
    """Delete all that is stored for this visitor, and start their session afresh."""
    with storing():
        for name in store().names():
            store().remove(name)
    for key in list(st.session_state):
        if key != "visitor":
            del st.session_state[key]

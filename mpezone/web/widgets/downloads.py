"""Downloads that always match the screen.

Streamlit's own download button holds the data of the run that drew it. A click that comes between an edit and the
end of the next run gets the result from before the edit, or nothing. Here a click is an ordinary event, which the
server takes after every edit that came before it. The file is made by the run that draws the page for those edits,
and travels with that page until the browser says that it has arrived.
"""

import base64
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

from mpezone.errors import InputError
from mpezone.web.widgets.markup import plain

_COURIER = "hidden_downloads"


@dataclass(frozen=True)
class _Offer:
    make: Callable[[], bytes | str]
    file_name: str
    mime: str


@dataclass
class _Downloads:
    wanted: list[str] = field(default_factory=list)  # the keys of the buttons that were pressed
    offers: dict[str, _Offer] = field(default_factory=dict)  # by key, from the run in progress alone
    parcels: list[dict[str, str]] = field(default_factory=list)  # made, and not yet known to have arrived


def _downloads() -> _Downloads:
    state: _Downloads = st.session_state.setdefault("downloads", _Downloads())
    return state


def download_button(
    label: str, make: Callable[[], bytes | str] | None, file_name: str, mime: str, key: str, **options: Any
) -> None:
    """Draw a button that downloads what ``make`` returns. It is disabled if ``make`` is None.

    Nothing is made until the button is pressed. ``options`` go to ``st.button``. It does not work inside a dialog or
    another fragment, since the file is made at the end of the page.
    """
    state = _downloads()
    if make:
        state.offers[key] = _Offer(make, file_name, mime)
    st.button(label, key=key, on_click=lambda: state.wanted.append(key), disabled=make is None, **options)


def start_page() -> None:
    """Forget the offers of the last run. Call before a page is drawn."""
    _downloads().offers.clear()


def deliver() -> None:
    """Make the files that were asked for, and send them. Call after a page is drawn."""
    state = _downloads()

    def arrived() -> None:
        ids = st.session_state[_COURIER].get("arrived") or []
        state.parcels = [parcel for parcel in state.parcels if parcel["id"] not in ids]

    with st.container(key="preparing"):
        while state.wanted:
            offer = state.offers.get(state.wanted[0])
            if offer is None:
                state.wanted.pop(0)
                st.toast("Nothing was downloaded: the page changed, and no longer offers that file.", duration="long")
                continue
            with st.spinner(f"Preparing {plain(offer.file_name)}…"):
                state.wanted.pop(0)  # nothing from here to the parcel draws, so no newer event can cut in
                try:
                    state.parcels.append(_parcel(offer))
                except InputError as error:
                    st.toast(f"Nothing was downloaded. {plain(error)}", duration="infinite")
        courier = st.components.v2.component("mpezone_downloads", js=_courier_script())
        courier(key=_COURIER, data={"parcels": state.parcels}, on_arrived_change=arrived)


def _parcel(offer: _Offer) -> dict[str, str]:
    content = offer.make()
    encoded = base64.b64encode(content.encode() if isinstance(content, str) else content).decode()
    return {"id": uuid.uuid4().hex, "name": offer.file_name, "mime": offer.mime, "content": encoded}


@cache
def _courier_script() -> str:
    return (files("mpezone.web") / "assets" / "downloads.js").read_text(encoding="utf-8")

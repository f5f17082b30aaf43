"""The app's frame: its pages and the bar that leads to them."""

from collections.abc import Callable
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import streamlit as st

from mpezone.web.settings import adapt_streamlit
from mpezone.web.state import visitor
from mpezone.web.widgets import downloads

_PAGES = {"site": "Site map", "calculator": "Calculator", "survey": "Survey", "batch": "Batch"}
_ASSETS = files("mpezone.web") / "assets"


def main(opening: Path | None = None) -> None:
    """Draw the app. Each new visitor starts on ``opening``, a site or a batch's folder, or else on an example."""
    adapt_streamlit()
    first_visit = "opening" not in st.session_state
    st.session_state.setdefault("opening", opening)
    st.set_page_config(page_title="mpezone", page_icon=_asset("icon.svg"), layout="wide")
    st.logo(_asset("logo.svg"))
    st.html(f"<style>{_asset('app.css')}</style>")
    pages = {
        name: st.Page(_renderer(name), title=title, url_path=name, default=name == "site")
        for name, title in _PAGES.items()
    }
    page = st.navigation(list(pages.values()), position="top")
    if first_visit and opening and opening.is_dir() and page.title == _PAGES["site"]:
        st.switch_page(pages["batch"])
    visitor.greet()
    downloads.start_page()
    page.run()
    downloads.deliver()


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _renderer(name: str) -> Callable[[], None]:
    return lambda: import_module(f"mpezone.web.pages.{name}").render()

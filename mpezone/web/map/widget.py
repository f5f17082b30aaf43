"""The folium map in the page. It is built once; each redraw only hands it a new scene, so it keeps its view."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import folium
import streamlit as st
from branca.element import MacroElement
from folium.template import Template
from streamlit_folium import st_folium

from mpezone.writers.maps.leaflet import leaflet_css, leaflet_js, offline_map, script_json

OnEvents = Callable[[list[dict[str, Any]]], None]  # what the user did on the map, oldest first


class _Bridge(MacroElement):
    """Joins the map to Streamlit. streamlit-folium's own events wait 250 ms, and lose all but the last click."""

    # Saying "ready" again fetches the latest scene: one that arrives while the scripts load is otherwise dropped.
    _template = Template("""{% macro script(this, kwargs) %}
        window.showScene = mpezoneMap({{ this._parent.get_name() }}, (events) =>
            window.Streamlit.setComponentValue({events}));
        window.Streamlit.setComponentReady();
    {% endmacro %}""")


class _SceneLayer(folium.FeatureGroup):
    _template = Template("""{% macro script(this, kwargs) %}
        var {{ this.get_name() }} = L.featureGroup();
        window.feature_group = [];
        window.showScene({{ this.scene }});
    {% endmacro %}""")

    def __init__(self, scene: dict[str, Any]) -> None:
        super().__init__(control=False)
        self.scene = script_json(scene)

    def render(self, **kwargs: Any) -> str:
        """streamlit-folium takes the script from the template. folium's rendering would only compile the scene."""
        return ""


def show_map(scene: dict[str, Any], on_events: OnEvents, tile_server: tuple[str, str] | None) -> None:
    """Draw a scene. Panning and zooming send nothing back."""
    base = offline_map(zoom_start=0, control_scale=False, zoom_snap=0.05, keyboardPanDelta=20, tile_server=tile_server)
    base.default_js = [("map.js", served_url(_script(), "text/javascript", "map.js"))]
    base.default_css = [("map.css", served_url(_style_sheet(), "text/css", "map.css"))]
    folium.LayerControl().add_to(base)
    _Bridge().add_to(base)
    st_folium(
        base,
        key="site_map",
        feature_group_to_add=_SceneLayer(scene),
        returned_objects=[],
        use_container_width=True,
        render=False,
        on_change=lambda: on_events(st.session_state["site_map"].get("events", [])),
    )


def served_url(data: bytes, mime: str, name: str) -> str:
    """Return where the map can fetch ``data`` once, instead of getting it with every scene."""
    return "../.." + st.runtime.get_instance().media_file_mgr.add(data, mime, name)  # its frame is two folders down


@cache
def _script() -> bytes:
    return b"\n".join([leaflet_js(), *map(_asset, ("map_tools.js", "map_edit.js", "map_paper.js", "map.js"))])


@cache
def _style_sheet() -> bytes:
    return b'@charset "utf-8";' + leaflet_css() + _asset("map.css")


def _asset(name: str) -> bytes:
    return (files("mpezone.web") / "assets" / name).read_bytes()

"""A folium map that draws with no network, and data that is safe to put in one."""

import base64
import json
from functools import cache
from importlib.resources import files
from typing import Any

import folium

MAX_ZOOM = 25  # about 4 mm a pixel
_NATIVE_ZOOM = 19  # where the tile servers end; beyond it their last tiles are enlarged
_SCRIPT = "text/javascript"
_TILES = {
    "Street": ("https://tile.openstreetmap.org/{z}/{x}/{y}.png", "© OpenStreetMap contributors"),
    "Aerial": (
        "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}",
        "Imagery © Esri, Maxar, Earthstar Geographics",
    ),
}


def offline_map(
    latitude_deg: float = 0.0, longitude_deg: float = 0.0, *, tiles: bool = True, **options: Any
) -> folium.Map:
    """A map with Leaflet and jQuery inside it, and a scale bar. ``options`` go to ``folium.Map``.

    With ``tiles``, it gets street, aerial and plain backgrounds; add a ``folium.LayerControl`` to choose among them.
    Nothing depends on them. Use no ``folium.Icon`` or plugin: they load from the network.
    """
    options = {"zoom_start": 19, "control_scale": True, "maxZoom": MAX_ZOOM, "zoom_snap": 0.25, **options}
    leaflet_map = folium.Map((latitude_deg, longitude_deg), tiles=None, **options)
    leaflet_map.glyphicons_css = ""
    leaflet_map.default_js = [("leaflet", data_url(leaflet_js(), _SCRIPT)), ("jquery", data_url(_jquery_js(), _SCRIPT))]
    leaflet_map.default_css = [("leaflet_css", data_url(leaflet_css(), "text/css"))]
    if tiles:
        for name, (url, credit) in _TILES.items():
            folium.TileLayer(
                url, name=name, attr=credit, max_zoom=MAX_ZOOM, max_native_zoom=_NATIVE_ZOOM, show=name == "Street"
            ).add_to(leaflet_map)
        folium.FeatureGroup("Plain", overlay=False, show=False).add_to(leaflet_map)
    return leaflet_map


def script_json(value: Any) -> str:
    r"""A JavaScript expression for ``value`` that no text in it can break out of.

    folium runs what it has rendered through Jinja again, and streamlit-folium rewrites names with underscores. So
    braces, percent signs and underscores are escaped as well as markup.

    >>> print(script_json(["</b>{{7}}"]))
    JSON.parse("[\"\u003c/b\u003e\u007b\u007b7}}\"]")
    """
    text = json.dumps(json.dumps(value, separators=(",", ":"), allow_nan=False))
    for character in "<>&'{%_`":
        text = text.replace(character, f"\\u{ord(character):04x}")
    return f"JSON.parse({text})"


def data_url(data: bytes, mime: str) -> str:
    """A URL that holds its own content."""
    return f"data:{mime};base64,{base64.b64encode(data).decode()}"


def _leaflet_file(name: str) -> bytes:
    return files("js_lib_leaflet").joinpath(f"static/js_lib_leaflet/{name}").read_bytes()


@cache
def leaflet_js() -> bytes:
    """Leaflet's script, from its installed package."""
    return _leaflet_file("leaflet.js")


@cache
def _jquery_js() -> bytes:
    return files("xstatic.pkg.jquery").joinpath("data/jquery.slim.min.js").read_bytes()


@cache
def leaflet_css() -> bytes:
    """Leaflet's style sheet, with its pictures inside it."""
    css = _leaflet_file("leaflet.css").decode()
    for image in ("images/layers.png", "images/layers-2x.png"):
        css = css.replace(image, data_url(_leaflet_file(image), "image/png"))
    return css.encode()

"""A folium map that draws with no network, and data that is safe to put in one."""

import base64
import html
import json
from functools import cache
from importlib.resources import files
from typing import Any

import folium
from folium.template import Template

MAX_ZOOM = 25  # about 4 mm a pixel
_NATIVE_ZOOM = 19  # where the tile servers end; beyond it their last tiles are enlarged
_SCRIPT = "text/javascript"
_OWN_TILES = "Your tile server"
_NO_TILES = "Plain"


def _link(url: str, text: str) -> str:
    return f'<a href="{url}" target="_blank" rel="noopener">{text}</a>'


# Each provider's URL template, and its credit as HTML. OpenStreetMap asks for a link to its copyright page. Esri asks
# for "Powered by Esri", linked to its site, and for the sources of the imagery.
_PROVIDERS = {
    "Street": (
        "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
        f"© {_link('https://www.openstreetmap.org/copyright', 'OpenStreetMap')} contributors",
    ),
    "Aerial": (
        "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}",
        f"Powered by {_link('https://www.esri.com', 'Esri')} | "
        "Source: Esri, Vantor, Earthstar Geographics, and the GIS User Community",
    ),
}


class _Tiles(folium.TileLayer):
    """A background whose URL and credit may hold any text."""

    _template = Template("""{% macro script(this, kwargs) %}
        var {{ this.get_name() }} = L.tileLayer(...{{ this.arguments }});
    {% endmacro %}""")

    def __init__(self, name: str, url: str, credit_html: str, *, show: bool) -> None:
        super().__init__(url, name=name, attr=name, show=show)
        options = {"attribution": credit_html, "maxZoom": MAX_ZOOM, "maxNativeZoom": _NATIVE_ZOOM}
        self.arguments = script_json([url, options])


def offline_map(
    latitude_deg: float = 0.0,
    longitude_deg: float = 0.0,
    *,
    saved: bool = False,
    tile_server: tuple[str, str] | None = None,
    **options: Any,
) -> folium.Map:
    """Return a map that holds Leaflet and jQuery, with a scale bar and a choice of backgrounds.

    Add a ``folium.LayerControl`` to offer the backgrounds. Nothing depends on their tiles. Use no ``folium.Icon`` or
    plugin: they load from the network.

    Parameters
    ----------
    latitude_deg, longitude_deg
        The centre of the first view.
    saved
        Whether the page will be opened from a file. It then starts on the plain background, and asks for no tile
        until the reader picks another: OpenStreetMap refuses requests from files.
    tile_server
        The user's own server, as a URL template and whom to credit, in plain text. It is listed first.
    options
        Passed on to ``folium.Map``.
    """
    options = {"zoom_start": 19, "control_scale": True, "maxZoom": MAX_ZOOM, "zoom_snap": 0.25, **options}
    leaflet_map = folium.Map((latitude_deg, longitude_deg), tiles=None, **options)
    leaflet_map.glyphicons_css = ""
    leaflet_map.default_js = [("leaflet", data_url(leaflet_js(), _SCRIPT)), ("jquery", data_url(_jquery_js(), _SCRIPT))]
    leaflet_map.default_css = [("leaflet_css", data_url(leaflet_css(), "text/css"))]
    providers = _PROVIDERS
    if tile_server is not None:
        url, credit = tile_server
        providers = {_OWN_TILES: (url, html.escape(credit)), **_PROVIDERS}
    first = _NO_TILES if saved else next(iter(providers))
    for name, (url, credit_html) in providers.items():
        _Tiles(name, url, credit_html, show=name == first).add_to(leaflet_map)
    folium.FeatureGroup(_NO_TILES, overlay=False, show=saved).add_to(leaflet_map)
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

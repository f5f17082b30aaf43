"""The export formats, by the ending of the file's name. A new format is one module and one line here."""

import os
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from mpezone.errors import InputError, Problem

if TYPE_CHECKING:
    from mpezone.assess.result import Result
    from mpezone.writers.gis.features import Layout

_LIBRARIES = {"report": "reportlab", "cad": "ezdxf", "gis": "pyogrio"}


def require_extra(extra: str, purpose: str, library: str | None = None) -> None:
    """Raise InputError, saying which extra to install, if an optional library is missing.

    ``library`` is the module to look for. The default is the extra's main one.
    """
    library = library or _LIBRARIES[extra]
    if find_spec(library) is None:
        raise InputError(
            f'{purpose} needs {library}, which is not installed: run pip install ".[{extra}]" in the mpezone checkout'
        )


@dataclass(frozen=True)
class Format:
    """One kind of file. Its writer, and the libraries behind it, are imported on first use."""

    label: str
    mime: str
    module: str  # under mpezone.writers
    function: str  # in that module, from a Result to the file's bytes
    extra: str | None = None  # the install option that brings its library
    layout_function: str | None = None  # a map format's writer of any layout, such as a slice

    def require(self) -> None:
        """Raise InputError if the format's library is not installed."""
        if self.extra:
            require_extra(self.extra, self.label)

    def render(self, result: "Result") -> bytes:
        """The file's content."""
        return self._write(self.function, result)

    def render_layout(self, layout: "Layout") -> bytes:
        """The content of a file that holds just these features."""
        return self._write(str(self.layout_function), layout)

    def _write(self, function: str, subject: "Result | Layout") -> bytes:
        self.require()
        content: bytes = getattr(import_module(f"mpezone.writers.{self.module}"), function)(subject)
        return content


FORMATS = {
    ".geojson": Format("GeoJSON", "application/geo+json", "gis.geojson", "geojson_bytes", None, "geojson_from_layout"),
    ".html": Format("Field sheet", "text/html", "sheet", "sheet_bytes"),
    ".3d.html": Format("3D view", "text/html", "view3d", "view3d_bytes"),
    ".kml": Format("KML", "application/vnd.google-earth.kml+xml", "gis.kml", "kml_bytes", None, "kml_from_layout"),
    ".kmz": Format("KMZ", "application/vnd.google-earth.kmz", "gis.kml", "kmz_bytes", None, "kmz_from_layout"),
    ".dxf": Format("DXF", "image/vnd.dxf", "gis.dxf", "dxf_bytes", "cad", "dxf_from_layout"),
    ".gpkg": Format(
        "GeoPackage",
        "application/geopackage+sqlite3",
        "gis.geopackage",
        "geopackage_bytes",
        "gis",
        "geopackage_from_layout",
    ),
    ".clear.geojson": Format("Clear heights (GeoJSON)", "application/geo+json", "gis.geojson", "clear_heights_bytes"),
    ".csv": Format("Zone table (CSV)", "text/csv", "gis.tables", "zones_csv_bytes"),
    ".zip": Format("All tables (CSV in a ZIP)", "application/zip", "gis.tables", "tables_zip_bytes"),
}


def ending_of(path: str | os.PathLike[str]) -> str:
    """Return the part of a file's name that chooses its format, in lower case.

    >>> ending_of("Roof.KMZ"), ending_of("roof.3d.html"), ending_of("roof.v2.html")
    ('.kmz', '.3d.html', '.html')
    """
    name = Path(path).name.lower()
    return max((ending for ending in FORMATS if name.endswith(ending)), key=len, default=Path(name).suffix)


def format_for(path: str | os.PathLike[str]) -> Format:
    """Return the format that a file's name asks for. Raise InputError if there is none, or its library is missing."""
    ending = ending_of(path)
    if ending not in FORMATS:
        hint = " (mpezone report writes the PDF and Word files)" if ending in (".pdf", ".docx") else ""
        message = f"the extension chooses the format: end the name with one of {', '.join(FORMATS)}{hint}"
        raise InputError(Problem(message, file=str(path)))
    FORMATS[ending].require()
    return FORMATS[ending]

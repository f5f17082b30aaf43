"""GeoJSON after RFC 7946."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from shapely.geometry import mapping

from mpezone import __version__
from mpezone.site.frame import Frame
from mpezone.site.model import Site
from mpezone.writers.gis.features import Feature, Layout, site_layout
from mpezone.writers.gis.lonlat import lonlat_geometry
from mpezone.writers.text.phrases import DISCLAIMER

if TYPE_CHECKING:
    from mpezone.assess.result import Result


def geojson_bytes(result: Result) -> bytes:
    """Return a FeatureCollection of the zones, surfaces, antennas, places, barriers and signs."""
    return geojson_from_layout(site_layout(result, category_4=False))


def geojson_from_layout(layout: Layout) -> bytes:
    """Return a FeatureCollection with one feature a line. Its ``mpezone`` member holds the settings and notes."""
    site = layout.site
    about = {
        "version": __version__,
        "site": site.name,
        "digest": site.digest,
        "standards": site.standards,
        "model": site.model,
        "reflection": site.reflection,
        "averaging": site.averaging,
        "notes": [{"kind": note.kind, "text": note.text} for note in layout.notes],
        "disclaimer": DISCLAIMER,
    }
    lines = ",\n".join(map(_compact, geojson_features(site, layout.features)))
    return f'{{"type":"FeatureCollection","mpezone":{_compact(about)},"features":[\n{lines}\n]}}\n'.encode()


def geojson_features(site: Site, features: Iterable[Feature]) -> list[dict[str, Any]]:
    """Turn features in local metres into GeoJSON features in degrees."""
    frame = Frame(site.latitude_deg, site.longitude_deg)
    return [
        {
            "type": "Feature",
            "properties": {"kind": feature.kind, "site": site.name, **feature.properties},
            "geometry": mapping(lonlat_geometry(frame, feature.geometry)),
        }
        for feature in features
    ]


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)  # ASCII, so that no reader can misjudge it

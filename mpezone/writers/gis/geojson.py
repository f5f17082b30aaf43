"""GeoJSON after RFC 7946.

Scripts rely on its six kinds of feature. So a building is its roof and its inside, which are surfaces; a wall is a thin
surface with no access; and the clear heights, which would pass for zones, have a file of their own.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from shapely.geometry import mapping

from mpezone import __version__
from mpezone.site.frame import Frame
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.writers.gis.features import Feature, Layout, Value, caveats, clear_heights_layout, new_feature, site_layout
from mpezone.writers.gis.lonlat import lonlat_geometry
from mpezone.writers.text.outcome import outcome_data
from mpezone.writers.text.phrases import DISCLAIMER, governing_text

if TYPE_CHECKING:
    from mpezone.assess.result import Result

_WALL_THICKNESS_M = 0.1  # as drawn; the model gives a wall none


def geojson_bytes(result: Result) -> bytes:
    """Return a FeatureCollection of the zones, surfaces, antennas, places, barriers and signs."""
    return geojson_from_layout(site_layout(result, extra_layers=False))


def clear_heights_bytes(result: Result) -> bytes:
    """Return a FeatureCollection in which the clear-height contours take the zones' place."""
    return geojson_from_layout(clear_heights_layout(result))


def geojson_from_layout(layout: Layout) -> bytes:
    """Return a FeatureCollection with one feature a line. Its ``mpezone`` member holds the settings and notes."""
    site = layout.site
    about = {
        "version": __version__,
        "site": site.name,
        **outcome_data(layout.verdict),
        "digest": site.digest,
        "standards": site.standards,
        "model": site.model,
        "reflection": site.reflection,
        "averaging": site.averaging,
        "notes": [{"kind": note.kind, "text": note.text} for note in layout.notes],
        "disclaimer": DISCLAIMER,
    }
    lines = ",\n".join(map(_compact, geojson_features(site, _in_six_kinds(layout), layout.common)))
    return f'{{"type":"FeatureCollection","mpezone":{_compact(about)},"features":[\n{lines}\n]}}\n'.encode()


def geojson_features(
    site: Site, features: Iterable[Feature], common: Mapping[str, Value] | None = None
) -> list[dict[str, Any]]:
    """Turn features in local metres into GeoJSON features in degrees, each with the ``common`` properties."""
    frame = Frame(site.latitude_deg, site.longitude_deg)
    return [
        {
            "type": "Feature",
            "properties": {"kind": feature.kind, "site": site.name, **(common or {}), **feature.properties},
            "geometry": mapping(lonlat_geometry(frame, feature.geometry)),
        }
        for feature in features
    ]


def _in_six_kinds(layout: Layout) -> Iterator[Feature]:
    """Turn each wall into a surface and each clear height into a zone, and leave buildings to their surfaces."""
    for feature in layout.features:
        values = feature.properties
        if feature.kind == "wall":
            yield new_feature(
                "surface", feature.geometry.buffer(_WALL_THICKNESS_M / 2, cap_style="flat", join_style="mitre"),
                name=values["name"], height_m=values["height_m"], access="none", complies=True, type="wall",
                base_m=values["base_m"], material=values["material"],
            )  # fmt: skip
        elif feature.kind == "clear_height":
            tier: Tier = "controlled" if values["tier"] == "controlled" else "uncontrolled"
            zone = new_feature(
                "zone", feature.geometry, tier=tier, surface=feature.label, standard=governing_text(layout.site, tier),
                area_m2=values["area_m2"], z_min_m=feature.height_m, z_max_m=values["z_max_m"], model=layout.site.model,
                notes=" | ".join(map(str, layout.notes)), inside=False, on_ground=False, **caveats(layout.verdict),
            )  # fmt: skip
            yield Feature("zone", zone.geometry, zone.properties | {"clear_height_m": feature.height_m})
        elif feature.kind != "building":
            yield feature


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)  # ASCII, so that no reader can misjudge it

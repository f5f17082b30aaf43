"""The overview page: every site on one map, beside the ranked list. ``assets/overview.js`` draws it."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import folium

from mpezone import __version__
from mpezone.batch.ranking import Line
from mpezone.units import format_length
from mpezone.writers.maps.leaflet import offline_map
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.phrases import DISCLAIMER, area_text, span_text

NAME = "index.html"
PARTS = "index_files"

_SITES_A_PART = 100
_MOST_INSIDE_BYTES = 50_000_000


def overview_files(lines: Sequence[Line], *, most_inside_bytes: float = _MOST_INSIDE_BYTES) -> dict[str, bytes]:
    """The page, which needs no network. Past a size, the sites' details lie beside it, and load as they are opened."""
    parts = [
        f"mpezoneDetails({start},{_literal([_details(line) for line in lines[start : start + _SITES_A_PART]])});\n"
        for start in range(0, len(lines), _SITES_A_PART)
    ]
    inside = sum(map(len, parts)) <= most_inside_bytes
    overview = {
        "sites": [
            [line.site, line.status, line.latitude, line.longitude, line.peak_text, line.operators] for line in lines
        ],
        "tiers": {tier: [look.label, look.colour, look.line_colour] for tier, look in TIER_STYLES.items()},
        "parts": [PARTS, _SITES_A_PART],
        "footer": f"{DISCLAIMER} mpezone {__version__}.",
    }
    base = offline_map(saved=True, zoom_start=2, zoom_snap=0.5, prefer_canvas=True)
    folium.LayerControl().add_to(base)
    base.get_root().title = "mpezone batch"  # type: ignore[attr-defined]
    base.get_root()._id = "page"
    for number, part in enumerate([base, *base._children.values()]):  # random names would change the bytes
        part._id = str(number)
    # The data goes in after folium has rendered, since folium would take users' text for a template.
    assets = files(__package__) / "assets"
    style, script = ((assets / f"overview.{kind}").read_text(encoding="utf-8") for kind in ("css", "js"))
    script += f"mpezoneOverview({base.get_name()},{_literal(overview)});\n" + "".join(parts) * inside
    head, _, _ = base.get_root().render().rpartition("</html>")
    page = f"{head.replace('</head>', f'<style>{style}</style></head>', 1)}<script>{script}</script>\n</html>\n"
    beside = {} if inside else {f"{PARTS}/{number}.js": part.encode() for number, part in enumerate(parts)}
    return beside | {NAME: page.encode()}


def _literal(value: Any) -> str:
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _details(line: Line) -> dict[str, Any]:
    figures = line.figures
    envelope = None
    if figures.envelope_reach_m and figures.envelope_low_m is not None and figures.envelope_high_m is not None:
        heights = span_text(figures.envelope_low_m, figures.envelope_high_m, "m")
        envelope = f"out to {format_length(figures.envelope_reach_m)}, from {heights} above the ground"
    facts = {
        "Highest exposure": figures.peak_surface
        and f"{line.peak_text} of the limit that holds on {figures.peak_surface}",
        "Other sites": line.others_percent and f"may add up to {line.others_percent}%",
        "Ground zone": figures.ground_zone_m2 and area_text(figures.ground_zone_m2, "m"),
        "Roofs reached": ", ".join(figures.roofs_reached),
        "Envelope": envelope,
        "Operators": line.operators,
        "Transmitters": f"{line.transmitters:,} summed"
        + f", {line.rows_left_out:,} left out" * bool(line.rows_left_out),
        "Method": line.standard and f"{line.standard}, {line.model} model",
        "From": line.source,
    }
    return {
        "facts": [[name, text] for name, text in facts.items() if text],
        "problems": line.problems,
        "warnings": [note.text for note in line.notes if note.kind == "warning"],
        "assumptions": [note.text for note in line.notes if note.kind == "assumption"],
        "features": [
            feature | {"properties": {key: value for key, value in feature["properties"].items() if key != "notes"}}
            for feature in line.features
        ],
    }

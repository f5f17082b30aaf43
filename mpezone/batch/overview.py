"""The overview page: every site on one map, beside the ranked list. ``assets/overview.js`` draws it."""

import json
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import chain, islice
from typing import Any

import folium

from mpezone import __version__
from mpezone.batch.ranking import Line
from mpezone.batch.scratch import ScratchList
from mpezone.batch.screening import WORST_FIRST
from mpezone.batch.totals import Totals
from mpezone.units import format_length
from mpezone.writers.maps.leaflet import offline_map
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.outcome import OUTCOMES
from mpezone.writers.text.phrases import DISCLAIMER, area_text, span_text

NAME = "index.html"
PARTS = "index_files"

_SITES_A_PART = 100
_MOST_INSIDE_BYTES = 50_000_000
_LISTED = ("notes", "conditions", "doubts", "walls")  # properties of features that the page shows once for the site
_PAGE_END = b"</script>\n</html>\n"


def overview_files(
    lines: Iterable[Line], *, most_inside_bytes: float = _MOST_INSIDE_BYTES
) -> Iterator[tuple[str, Iterable[bytes]]]:
    """Yield the name and the pieces of each file of the overview, the page last. It needs no network.

    Past ``most_inside_bytes``, the sites' details lie in files beside the page, and load as they are opened.
    """
    totals, sites, parts, size = Totals(), list[str](), ScratchList[bytes](), 0
    waiting = iter(lines)
    while some := list(islice(waiting, _SITES_A_PART)):
        part = f"mpezoneDetails({len(sites)},{_literal([_details(line) for line in some])});\n".encode()
        parts.append(part)
        size += len(part)
        for line in some:
            totals.add(line)
            brief = line.site, line.status, line.outcome, line.latitude, line.longitude, line.peak_text, line.operators
            sites.append(_literal(brief))
    if size > most_inside_bytes:
        yield from ((f"{PARTS}/{number}.js", [part]) for number, part in enumerate(parts))
    yield NAME, chain([_page_start(totals, sites).encode()], parts if size <= most_inside_bytes else (), [_PAGE_END])


def _page_start(totals: Totals, sites: list[str]) -> str:
    """Return the page up to where the sites' details go."""
    overview = {
        "headline": totals.headline,
        "scope": totals.scope,
        "outcomes": {outcome: [OUTCOMES[outcome].title, OUTCOMES[outcome].colour] for outcome in WORST_FIRST},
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
    script += f"mpezoneOverview({base.get_name()},{_literal(overview)},[{','.join(sites)}]);\n"
    head, _, _ = base.get_root().render().rpartition("</html>")
    return f"{head.replace('</head>', f'<style>{style}</style></head>', 1)}<script>{script}"


def _literal(value: Any) -> str:
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _details(line: Line) -> dict[str, Any]:
    """Return what the page shows when a site is opened."""
    figures, judgement = line.figures, line.judgement
    left_out = f", {line.rows_left_out:,} left out" if line.rows_left_out else ""
    envelope = None
    if figures.envelope_reach_m and figures.envelope_low_m is not None and figures.envelope_high_m is not None:
        heights = span_text(figures.envelope_low_m, figures.envelope_high_m, "m")
        envelope = f"out to {format_length(figures.envelope_reach_m)}, from {heights} above the ground"
    facts = {
        "Highest exposure": figures.peak_surface
        and f"{line.peak_text} of the limit that holds there: {figures.peak_surface}",
        "Other sites": line.others_percent and f"may add up to {line.others_percent}%",
        "Ground zone": figures.ground_zone_m2 and area_text(figures.ground_zone_m2, "m"),
        "Roofs reached": ", ".join(figures.roofs_reached),
        "Zones inside": ", ".join(figures.buildings_entered),
        "Envelope": envelope,
        "Operators": line.operators,
        "Transmitters": f"{line.transmitters:,} summed{left_out}",
        "Method": line.standard and f"{line.standard}, {line.model} model",
        "From": line.source,
    }
    return {
        "facts": [[name, text] for name, text in facts.items() if text],
        "headline": judgement and judgement.headline,
        "lists": {
            "To mend": line.problems,
            "Doubts": line.doubts,
            "In buildings": judgement.entries if judgement else [],
            "Conditions": judgement.conditions if judgement else [],
            "Warnings": [note.text for note in line.notes if note.kind == "warning" and not note.is_doubt],
            "Assumptions": [note.text for note in line.notes if note.kind == "assumption"],
        },
        "features": [
            feature | {"properties": {key: value for key, value in feature["properties"].items() if key not in _LISTED}}
            for feature in line.features
        ],
    }

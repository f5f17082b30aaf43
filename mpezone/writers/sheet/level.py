"""What the sheet says of one level."""

from dataclasses import dataclass
from math import ceil
from typing import Any

from shapely import MultiPolygon

from mpezone.assess.compliance.categories import WARNING_PERCENT, Category
from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.result import Result
from mpezone.assess.work.keep_out import KeepOut, Reach, keep_outs
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS
from mpezone.writers.sheet.plan import PlanDrawing, draw_plan
from mpezone.writers.sheet.shapes import point
from mpezone.writers.sheet.text import abridged, distance_text
from mpezone.writers.text.categories import TIER_STYLES
from mpezone.writers.text.findings import wall_texts
from mpezone.writers.text.levels import reading_text
from mpezone.writers.text.phrases import access_text, length_text, operators_text, span_text
from mpezone.zones.site_zones import envelope

ANY_HEIGHT = "Any height"
_MOST_PLACES = 8
_MOST_WALLS = 4
_FINDINGS: dict[Category, str] = {
    1: "No keep-out zone on this level.",
    2: "Blue: trained workers only.",
    3: "Yellow: keep out. Blue: trained workers only.",
    4: "Yellow and orange: keep out. Blue: trained workers only.",
}

# A printed page, in CSS pixels: what A4 and Letter both hold, less the text round the plan and the tables.
_PAPER_PX = (700, 640)
_ROW_PX = 17
_PLAN_PX = (260, 560)


@dataclass(frozen=True)
class DistanceRow:
    """One antenna's distances as text: in front, beside and behind, or one figure for all round."""

    name: str
    operator: str
    height: str
    distances: dict[Category, list[str]]
    shape: dict[str, Any]  # for the script to draw


@dataclass(frozen=True)
class LevelPage:
    """One page of the sheet."""

    name: str
    where: str
    category: Category  # the highest on it
    finding: str
    standing: bool
    plan: PlanDrawing
    rows: list[DistanceRow]
    places: list[tuple[str, Category, str]]  # the highest first
    more_places: int
    walls: list[str]  # inside a building: where its zones come in

    @property
    def tables(self) -> list[list[DistanceRow]]:
        """The rows, in as many tables as stand side by side on paper."""
        length = ceil(len(self.rows) / (1 if len(self.rows) <= 8 else 2))
        return [self.rows[start : start + length] for start in range(0, len(self.rows), length or 1)]

    @property
    def paper(self) -> dict[str, float]:
        """The plan's height and scale on paper, and the share of their size at which the tables fit beneath it."""
        table_px = _ROW_PX * (len(self.tables[0]) + 2) if self.rows else 0
        height_px = min(max(_PAPER_PX[1] - table_px, _PLAN_PX[0]), _PLAN_PX[1])
        fit = min(max((_PAPER_PX[1] - height_px) / (table_px or 1), 0.7), 1)
        return {"height": height_px, "scale": self.plan.units_per_px(_PAPER_PX[0], height_px), "fit": fit}


def describe_level(result: Result, verdict: SurfaceVerdict | None, most_corners: int) -> LevelPage:
    """Lay out the page of a surface or, with None, of the envelope."""
    units, surface = result.site.units, verdict.surface if verdict else None
    zones: dict[Category, MultiPolygon] = {
        TIER_STYLES[tier].category: result.zone(surface.name if surface else None, tier) for tier in TIERS
    }
    zones[4] = verdict.warning_zone if verdict else envelope(result.site, "controlled", percent=WARNING_PERCENT)
    zones = {category: zone for category, zone in zones.items() if not zone.is_empty}
    category: Category = max(zones, default=1)
    is_inside = surface is not None and surface.is_inside
    distances = [] if is_inside else keep_outs(result, surface)  # nobody can pace them out through a wall
    if verdict is None:
        name, where, finding = ANY_HEIGHT, "For climbing, ladders and lifts", _envelope_finding(result)
    else:
        name, finding = abridged(verdict.surface.name, 60), _FINDINGS[category]
        where = _where(result.site, verdict.surface)
        if is_inside and zones:
            finding = "Over the limit inside this building, on at least one floor."
    places = [each for each in result.verdict.places if surface and each.place.surface == surface.name]
    places.sort(key=lambda each: -each.reading.uncontrolled_percent)
    return LevelPage(
        name,
        where,
        category,
        finding,
        surface is not None,
        draw_plan(result, surface, zones, distances, most_corners),
        [_distance_row(keep_out, units) for keep_out in distances],
        [
            (abridged(each.place.name, 30), each.category, reading_text(result.site, each.reading, "uncontrolled"))
            for each in places[:_MOST_PLACES]
        ],
        len(places[_MOST_PLACES:]),
        [abridged(text, 300) for text in wall_texts(verdict)[:_MOST_WALLS]] if verdict and is_inside else [],
    )


def _where(site: Site, surface: Surface) -> str:
    if surface.is_inside:
        return "Each spot at its worst floor"
    access = access_text(surface)
    if surface.outline is None and site.terrain is not None:
        return f"Follows the terrain, {access}"
    return f"{length_text(surface.height_m, site.units)} high, {access}"


def _envelope_finding(result: Result) -> str:
    for zone in result.zones:
        if zone.surface is None and zone.tier == "uncontrolled":
            datum = "the ground" if result.site.terrain is None else "the ground at the origin"
            return f"Zones from {span_text(zone.z_min_m, zone.z_max_m, result.site.units)} above {datum}."
    return "No point is over the public limit."


def _distance_row(keep_out: KeepOut, units: str) -> DistanceRow:
    antenna = keep_out.antenna
    reaches: dict[Category, Reach] = {TIER_STYLES[tier].category: reach for tier, reach in keep_out.reaches.items()}
    count = 1 if antenna.azimuth_deg is None else 3
    distances = {key: [distance_text(each, units) for each in reach[:count]] for key, reach in reaches.items()}
    return DistanceRow(
        abridged(antenna.id, 16),
        abridged(operators_text(antenna), 20),
        length_text(antenna.height_m, units),
        distances,
        {"at": point(antenna.position_m), "azimuth": antenna.azimuth_deg, "distances": distances},
    )

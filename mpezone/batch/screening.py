"""One job: a site with all that it needs, to what is found there. A worker reads and writes no file."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely
from pydantic import BaseModel

from mpezone.assess.compliance.categories import access_tier
from mpezone.assess.compliance.doubts import antennas_under_roofs
from mpezone.assess.result import Result
from mpezone.batch.joining import valid_area
from mpezone.errors import InputError, Note
from mpezone.readers.outlines.roofs import Outline
from mpezone.readers.site_file.outline_files import is_same_roof
from mpezone.readers.site_file.values import listed
from mpezone.site.frame import Frame
from mpezone.site.model import BODY_HEIGHTS_M, GROUND, Model, Site, Surface
from mpezone.standards.limit import TIERS
from mpezone.units import format_length, round_to
from mpezone.writers.gis.features import Feature, antenna_features, zone_feature
from mpezone.writers.gis.geojson import geojson_features
from mpezone.writers.text.outcome import height_question
from mpezone.zones.outline import polygons_of
from mpezone.zones.peaks import highest
from mpezone.zones.site_zones import Zone, zones_on


@dataclass(frozen=True)
class Job:
    """All that a finding depends on."""

    site: Site
    models: tuple[Model, ...]  # the zones hold those of each
    others_percent: int  # taken off the limits, for the sites that are not summed in full
    tolerance_m: float  # of the envelope
    buildings: tuple[Outline, ...] = ()
    building_height_m: float | None = None  # for those that state none


class Figures(BaseModel):
    """What the summary says of a site. A figure is None where it is unknown, or there is no such zone."""

    exceeds: bool | None = None
    peak_percent: float | None = None
    peak_surface: str | None = None
    ground_zone_m2: float | None = None
    roofs_reached: list[str] = []
    roofs_without_height: list[str] = []
    envelope_reach_m: float | None = None
    envelope_low_m: float | None = None
    envelope_high_m: float | None = None


class Finding(BaseModel):
    """The result of a job. With a ``failure``, nothing else is known."""

    figures: Figures = Figures()
    notes: list[Note] = []
    features: list[dict[str, Any]] = []
    failure: str | None = None


Findings = Generator[tuple[str, Finding], None, None]  # each with the key of its job, as they end


def screen(job: Job) -> Finding:
    """Do a job. Whatever goes wrong becomes this site's failure, so that it stops no other."""
    try:
        return _screen(job)
    except InputError as error:
        return Finding(failure=str(error))
    except Exception as error:
        return Finding(failure=f"the computation failed ({error!r}): please report this, with the site's data")


def _screen(job: Job) -> Finding:
    # Raising the field by 100 / (100 - others) is the same as taking the others off the limit.
    own_share = 1 - job.others_percent / 100
    raised = [
        replace(job.site, model=model, margin_db=job.site.margin_db - 10 * math.log10(own_share))
        for model in job.models
    ]
    envelopes = _united([zone for site in raised for zone in zones_on(site, [None], tolerance_m=job.tolerance_m)])
    roofs, without_height, notes = _roofs_under(envelopes[0], job) if envelopes else ([], [], [])
    surfaces = (*job.site.surfaces[:-1], *roofs, job.site.surfaces[-1])
    results = [Result(replace(site, surfaces=surfaces)) for site in raised]
    zones = _united(
        [
            Zone(tier, surface.name, result.zone(surface.name, tier), surface.height_m, surface.height_m)
            for result in results
            for surface in surfaces
            for tier in TIERS
        ]
    )
    areas_m2 = {zone.surface: zone.geometry.area for zone in zones if zone.tier == "uncontrolled"}
    failing = {each.surface.name for result in results for each in result.verdict.surfaces if not each.complies}
    peaks = [
        highest(site, access_tier(surface), surface.outline, surface.height_m, name=surface.name)
        for site in raised
        for surface in surfaces
        if surface.name in failing or not failing
    ]
    peak = max(peaks, key=lambda each: each.percent)
    figures = Figures(
        exceeds=bool(failing),
        peak_percent=round_to(peak.percent * own_share, 2),
        peak_surface=peak.surface,
        ground_zone_m2=round_to(areas_m2.get(GROUND.name, 0.0), 2),
        roofs_reached=[surface.name for surface in surfaces[:-1] if surface.name in areas_m2],
        roofs_without_height=without_height,
    )
    if envelopes:
        figures.envelope_reach_m = round_to(_reach_m(envelopes[0], job.site), 2)
        figures.envelope_low_m = round_to(envelopes[0].z_min_m, 2, "down")
        figures.envelope_high_m = round_to(envelopes[0].z_max_m, 2)
    features = [
        *(_surface_feature(surface, surface.name not in failing) for surface in surfaces[:-1]),
        *(zone_feature(job.site, (), z.tier, z.surface, z.geometry, z.z_min_m, z.z_max_m) for z in zones + envelopes),
        *antenna_features(job.site),
    ]
    notes += [note for model in job.models for note in Result(replace(job.site, model=model)).notes]
    if covered := antennas_under_roofs(replace(job.site, surfaces=surfaces)):
        notes.insert(0, Note("warning", height_question(covered)))
    return Finding(figures=figures, notes=notes, features=geojson_features(job.site, features))


def _united(zones: Sequence[Zone]) -> list[Zone]:
    """One zone for each surface and tier, and none that is empty."""
    united: dict[tuple[str | None, str], Zone] = {}
    for zone in zones:
        if zone.geometry.is_empty:
            continue
        if other := united.get((zone.surface, zone.tier)):
            low_m, high_m = min(zone.z_min_m, other.z_min_m), max(zone.z_max_m, other.z_max_m)
            zone = replace(
                zone, geometry=polygons_of(zone.geometry.union(other.geometry)), z_min_m=low_m, z_max_m=high_m
            )
        united[zone.surface, zone.tier] = zone
    return list(united.values())


def _roofs_under(envelope: Zone, job: Job) -> tuple[list[Surface], list[str], list[Note]]:
    """The roofs that the public envelope could reach, the buildings under it that have no height, and notes."""
    frame, own = Frame(job.site.latitude_deg, job.site.longitude_deg), job.site.surfaces[:-1]
    taken = {surface.name for surface in job.site.surfaces}
    roofs, without_height, walls = [], [], []
    for building in job.buildings:
        shape = valid_area(shapely.transform(building.geometry, frame.xy_from_lonlat))
        if not shape.intersects(envelope.geometry) or any(is_same_roof(shape, building.height_m, one) for one in own):
            continue
        name = building.name + " (building)" * (building.name in taken)
        without_height += [name] * (building.height_m is None)
        height_m = building.height_m or job.building_height_m
        if height_m is not None and height_m + BODY_HEIGHTS_M[-1] >= envelope.z_min_m:
            roofs.append(Surface(name, height_m, shape, "controlled" if building.access == "controlled" else "public"))
            walls += [name] * (height_m > envelope.z_min_m)
    notes = []
    if roofs:
        notes.append(
            Note("assumption", "Buildings' roofs are taken as flat, and as public unless their file says not.")
        )
    if without_height and job.building_height_m is not None:
        height = format_length(job.building_height_m, rounding="nearest")
        notes.append(
            Note("assumption", f"These buildings have no height, taken as {height}: {listed(without_height)}.")
        )
    if walls:
        text = f"The envelope may meet the walls of {listed(walls)}. Their floors and balconies are not judged."
        notes.append(Note("warning", text))
    return roofs, without_height, notes


def _surface_feature(surface: Surface, complies: bool) -> Feature:
    assert surface.outline is not None
    about: dict[str, Any] = {
        "name": surface.name,
        "height_m": surface.height_m,
        "access": surface.access,
        "complies": complies,
    }
    return Feature("surface", surface.outline, about)


def _reach_m(envelope: Zone, site: Site) -> float:
    """The furthest that the envelope's edge lies from the nearest antenna."""
    antennas = shapely.multipoints([antenna.position_m for antenna in site.antennas])
    step_m = math.sqrt(envelope.geometry.area) / 200
    edge = shapely.get_coordinates(shapely.segmentize(envelope.geometry, step_m))
    return float(shapely.distance(shapely.points(edge), antennas).max())

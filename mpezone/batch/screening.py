"""One job: from a site with all that it needs, to what is found there. A worker reads no input and writes no output."""

import math
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import shapely
from pydantic import BaseModel

from mpezone.assess.compliance.categories import access_tier
from mpezone.assess.compliance.verdict import Outcome, Verdict
from mpezone.assess.notes import in_order, input_notes
from mpezone.assess.zoning import Zoning, judged_surfaces
from mpezone.batch.buildings import FiledOutline, with_buildings
from mpezone.batch.crashes import Crash
from mpezone.batch.joining import Method
from mpezone.errors import InputError, Note
from mpezone.field.sums import body_over_point
from mpezone.site.model import GROUND, Site
from mpezone.standards.limit import TIERS
from mpezone.units import round_to
from mpezone.writers.gis.features import antenna_features, surface_feature, zone_feature
from mpezone.writers.gis.geojson import geojson_features
from mpezone.writers.text.findings import wall_texts
from mpezone.writers.text.outcome import condition_texts, headline
from mpezone.zones.outline import polygons_of
from mpezone.zones.peaks import surface_peak
from mpezone.zones.site_zones import Zone, zones_on

WORST_FIRST: tuple[Outcome, ...] = ("needs-redesign", "can-be-mitigated", "unconfirmed", "mitigated", "complies")

Judged = Literal[
    "ground", "surfaces", "buildings"
]  # the ground alone; plain surfaces too; the insides of buildings too


@dataclass(frozen=True)
class Job:
    """All that a finding depends on. The site's notes are the doubts about its input, and those on joining it."""

    site: Site
    methods: tuple[Method, ...]  # the zones hold those of each
    others_percent: int  # taken off the limits, for the sites that are not summed in full
    tolerance_m: float  # of the envelope
    buildings: tuple[FiledOutline, ...] = ()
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
    buildings_entered: list[str] = []


class Judgement(BaseModel):
    """A site's verdict in words. A result of release 0.1.0 has none."""

    outcome: Outcome
    headline: str
    conditions: list[str] = []
    judged: Judged | None = None  # None: nothing could be computed
    entries: list[str] = []  # where zones enter buildings: which wall, how high, and from which antennas


class Finding(BaseModel):
    """The result of a job. With a ``failure``, nothing else is known but the ``traceback`` of a crash."""

    figures: Figures = Figures()
    judgement: Judgement | None = None
    notes: list[Note] = []
    features: list[dict[str, Any]] = []
    failure: str | None = None
    traceback: str | None = None


Jobs = Iterable[tuple[str, Job]]  # each after its key; read once, as workers become free
Findings = Generator[tuple[str, Finding], None, None]  # each after the key of its job, as they end


def screen(job: Job) -> Finding:
    """Do a job. Whatever goes wrong becomes this site's failure, so that it stops no other."""
    try:
        return _screen(job)
    except InputError as error:
        return Finding(failure=str(error))
    except Exception as error:
        crash = Crash.of(error)
        return Finding(failure=crash.message, traceback=crash.traceback)


def _screen(job: Job) -> Finding:
    site, envelopes, without_height = _surrounded(job)
    zonings = [Zoning(each) for each in _by_each_method(site, job)]
    verdicts = [Verdict(zoning) for zoning in zonings]
    surfaces = judged_surfaces(site)
    zones = _united(zone for zoning in zonings for each in surfaces for zone in zoning.zones_of(each.name))
    areas_m2 = {zone.surface: zone.geometry.area for zone in zones if zone.tier == "uncontrolled"}
    failing = {each.surface.name for verdict in verdicts for each in verdict.surfaces if not each.complies}

    peak_percent, peak_surface = _highest_exposure(verdicts)
    figures = Figures(
        exceeds=not all(verdict.complies for verdict in verdicts),
        peak_percent=round_to(peak_percent * _own_share(job), 2),
        peak_surface=peak_surface,
        ground_zone_m2=round_to(areas_m2.get(GROUND.name, 0.0), 2),
        roofs_reached=[surface.name for surface in site.surfaces[:-1] if surface.name in areas_m2],
        roofs_without_height=without_height,
        buildings_entered=[each.inside_of.name for each in surfaces if each.inside_of and each.name in areas_m2],
    )
    if envelopes:
        figures.envelope_reach_m = round_to(_reach_m(envelopes[0], site), 2)
        figures.envelope_low_m = round_to(envelopes[0].z_min_m, 2, "down")
        figures.envelope_high_m = round_to(envelopes[0].z_max_m, 2)
    features = [
        *(surface_feature(each, each.name not in failing) for each in surfaces if each.outline is not None),
        *(zone_feature(site, (), z.tier, z.surface, z.geometry, z.z_min_m, z.z_max_m) for z in zones + envelopes),
        *antenna_features(site),
    ]
    return Finding(
        figures=figures,
        judgement=_judgement(verdicts),
        notes=_notes(site, job, verdicts),
        features=geojson_features(site, features),
    )


def _own_share(job: Job) -> float:
    """Return the share of each limit that the other sites leave."""
    return 1 - job.others_percent / 100


def _by_each_method(site: Site, job: Job) -> list[Site]:
    """Return a site under each method, with its levels raised as much as the other sites lower its limits."""
    margin_db = site.margin_db - 10 * math.log10(_own_share(job))
    return [replace(site, model=each.model, reflection=each.reflection, margin_db=margin_db) for each in job.methods]


def _surrounded(job: Job) -> tuple[Site, list[Zone], list[str]]:
    """Return the site with the buildings that matter, its envelopes (public first), and the buildings with no height.

    Most often a building matters only if the envelope meets it. But any can echo, be over an indoor limit, or hold a
    person who is over by a mean in some bands and a peak in others.
    """

    def envelopes_of(site: Site) -> list[Zone]:
        sites = _by_each_method(site, job)
        return _united(zone for each in sites for zone in zones_on(each, [None], tolerance_m=job.tolerance_m))

    has_echoes = any(method.reflection == "surfaces" for method in job.methods)
    has_indoor_limit = any(each.indoors_only for tier in TIERS for each in job.site.criteria(tier))
    is_mixed = any(body_over_point(job.site, tier) > 1 for tier in TIERS)
    if job.buildings and (has_echoes or has_indoor_limit or is_mixed):
        site, without_height = with_buildings(job.site, job.buildings, job.building_height_m, None)
        return site, envelopes_of(site), without_height
    envelopes = envelopes_of(job.site)
    if not (job.buildings and envelopes):
        return job.site, envelopes, []
    site, without_height = with_buildings(job.site, job.buildings, job.building_height_m, envelopes[0])
    return site, envelopes, without_height


def _united(zones: Iterable[Zone]) -> list[Zone]:
    """Return one zone for each surface and tier, which holds all that are given for it."""
    united: dict[tuple[str | None, str], Zone] = {}
    for zone in zones:
        if other := united.get((zone.surface, zone.tier)):
            low_m, high_m = min(zone.z_min_m, other.z_min_m), max(zone.z_max_m, other.z_max_m)
            zone = replace(
                zone, geometry=polygons_of(zone.geometry.union(other.geometry)), z_min_m=low_m, z_max_m=high_m
            )
        united[zone.surface, zone.tier] = zone
    return list(united.values())


def _highest_exposure(verdicts: Sequence[Verdict]) -> tuple[float, str]:
    """Return the highest percent of the limit that holds where people stand, and the surface or place that has it.

    Where anything fails, only what fails is searched.
    """
    all_comply = all(verdict.complies for verdict in verdicts)
    peaks = []
    for verdict in verdicts:
        for surface in (each.surface for each in verdict.surfaces if all_comply or not each.complies):
            if surface.access != "none":
                peaks.append((surface_peak(verdict.site, surface, access_tier(surface)).percent, surface.name))
        for each in verdict.places:
            if all_comply or not each.complies:
                percent = each.reading.percent("controlled" if each.access == "controlled" else "uncontrolled")
                peaks.append((percent, each.place.name))
    return max(peaks, key=lambda peak: peak[0])


def _judgement(verdicts: Sequence[Verdict]) -> Judgement:
    """Return the worst of the methods' verdicts, with the conditions of them all."""
    worst = min(verdicts, key=lambda verdict: WORST_FIRST.index(verdict.outcome))
    site = worst.site
    judged: Judged = "surfaces" if len(site.surfaces) > 1 else "ground"
    return Judgement(
        outcome=worst.outcome,
        headline=headline(worst),
        conditions=list(dict.fromkeys(text for verdict in verdicts for text in condition_texts(verdict))),
        judged="buildings" if site.insides else judged,
        entries=[f"{each.surface.name}: {text}" for each in worst.surfaces for text in wall_texts(each)],
    )


def _notes(site: Site, job: Job, verdicts: Sequence[Verdict]) -> list[Note]:
    """Return the verdicts' notes. Those that quote a level come from the site without the other sites' allowance."""
    if not job.others_percent:
        return list(in_order(note for verdict in verdicts for note in verdict.notes))
    doubts = [note for verdict in verdicts for note in verdict.doubts]
    alone = _by_each_method(site, replace(job, others_percent=0))
    return list(in_order([*doubts, *(note for each in alone for note in input_notes(each))]))


def _reach_m(envelope: Zone, site: Site) -> float:
    """Return the furthest that the envelope's edge lies from the nearest antenna."""
    antennas = shapely.multipoints(list({antenna.position_m for antenna in site.antennas}))
    step_m = math.sqrt(envelope.geometry.area) / 200
    edge = shapely.get_coordinates(shapely.segmentize(envelope.geometry, step_m))
    return float(shapely.distance(shapely.points(edge), antennas).max())

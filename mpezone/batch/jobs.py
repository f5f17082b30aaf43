"""From a group of members to the job that a worker is sent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mpezone.batch.buildings import Buildings
from mpezone.batch.joining import Method, joined_methods, joined_site, member_notes
from mpezone.batch.members import Member
from mpezone.batch.merging import Group
from mpezone.batch.reach import most_gain
from mpezone.batch.screening import Job
from mpezone.errors import Note
from mpezone.site.model import Site
from mpezone.zones.tolerance import TOLERANCE_M

TABLE_TOLERANCE_M = 0.25  # chosen: a register's positions are rarely good to 10 m

# Chosen. A group's radius is a far-field bound, so the search for buildings goes well past it. With echoes it already
# allows for a corner of metal.
_RADII = 2.0
_RADII_WITH_ECHOES = 1.0
_SPARE_M = 20.0

_INCOMPLETE = Note(
    "warning", "The input is incomplete, so zones may be missing or too small. Mend its problems.", is_doubt=True
)
_NO_BUILDINGS = Note("assumption", "No buildings are given, so only the ground and the site's own surfaces are judged.")
_NONE_NEAR = Note("warning", "The building files hold nothing near this site: check that they cover it.")


@dataclass(frozen=True)
class Options:
    """What holds for every job."""

    buildings: Buildings = field(default_factory=Buildings)
    building_height_m: float | None = None
    tolerance_m: float | None = None


def job_for(group: Group, members: Sequence[Member], options: Options) -> Job | None:
    """Return the job of a group, whose members are given, or None if none of them can be computed."""
    site = joined_site(members)
    if site is None:
        return None
    methods = joined_methods(members)
    near = options.buildings.near(group.sources, _search_radius_m(group, members, site, methods))
    notes = [*member_notes(members), *(options.buildings.notes if near else ())]
    doubts = [note for note in notes if note.is_doubt]
    if group.crowded or any(member.problems for member in members):
        doubts.insert(0, _INCOMPLETE)
    usual_m = TABLE_TOLERANCE_M if all(member.rows for member in members) else TOLERANCE_M
    site = replace(site, notes=(*doubts, *site.notes))
    return Job(site, methods, group.others_percent, options.tolerance_m or usual_m, near, options.building_height_m)


def building_notes(job: Job, buildings: Buildings) -> list[Note]:
    """Return what a site's result says about the batch's files of buildings."""
    if not buildings.given:
        return [] if job.site.buildings else [_NO_BUILDINGS]
    return buildings.notes if job.buildings else [_NONE_NEAR]


def _search_radius_m(group: Group, members: Sequence[Member], site: Site, methods: Sequence[Method]) -> float:
    """Return how far from a group's sources a building may matter, under the joined site's settings."""
    own_gain = min(most_gain(member.site, among_buildings=True) for member in members if member.site)
    radii_m = [
        (_RADII_WITH_ECHOES if method.reflection == "surfaces" else _RADII)
        * group.radius_m
        * math.sqrt(most_gain(replace(site, reflection=method.reflection), among_buildings=True) / own_gain)
        for method in methods
    ]
    return max(radii_m) + _SPARE_M

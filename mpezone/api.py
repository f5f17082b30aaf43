"""The public functions that judge a site.

``assess`` gives findings, and ``writers.text`` gives their words. The results here hold both: each is a finding with
its sentences added as properties.
"""

from collections.abc import Iterable
from dataclasses import fields
from functools import cached_property
from typing import Any, TypeVar

from shapely.geometry.base import BaseGeometry

from mpezone.assess.changes import headroom, proposal, remedies
from mpezone.assess.compliance import findings, verdict
from mpezone.assess.result import Result
from mpezone.assess.work import power_down
from mpezone.assess.work.area import find_work_area
from mpezone.assess.zoning import Zoning
from mpezone.site.model import Position, Site
from mpezone.standards.limit import Tier
from mpezone.writers.text.findings import place_summary, surface_summary
from mpezone.writers.text.headroom import height_summary, power_summary
from mpezone.writers.text.outcome import condition_texts, headline
from mpezone.writers.text.proposal import change_summary, proposal_headline
from mpezone.writers.text.remedies import remedy_text
from mpezone.writers.text.work import instruction, stay_summary, where_text, work_summary

Worded = TypeVar("Worded")


class WordedSurface(findings.SurfaceVerdict):
    summary = property(surface_summary)


class WordedPlace(findings.PlaceVerdict):
    summary = property(place_summary)


class WordedVerdict(verdict.Verdict):
    headline = property(headline)
    condition_texts = property(condition_texts)

    @cached_property
    def surfaces(self) -> tuple[WordedSurface, ...]:
        return tuple(_worded(WordedSurface, each) for each in super().surfaces)

    @cached_property
    def places(self) -> tuple[WordedPlace, ...]:
        return tuple(_worded(WordedPlace, each) for each in super().places)


class WordedResult(Result):
    @cached_property
    def verdict(self) -> WordedVerdict:
        return WordedVerdict(self)


class WordedPowerDown(power_down.PowerDown):
    instruction = property(instruction)


class WordedWorkPlan(power_down.WorkPlan):
    summary = property(work_summary)
    stay_summary = property(stay_summary)

    @property
    def where(self) -> str:
        return where_text(self.site, self.area)


class WordedHeadroom(headroom.Headroom):
    power_summary = property(power_summary)
    height_summary = property(height_summary)


class WordedSurfaceChange(proposal.SurfaceChange):
    summary = property(change_summary)


class WordedProposal(proposal.Proposal):
    headline = property(proposal_headline)

    @cached_property
    def surfaces(self) -> tuple[WordedSurfaceChange, ...]:
        return tuple(_worded(WordedSurfaceChange, each) for each in super().surfaces)


class WordedRemedy(remedies.Remedy):
    @property
    def summary(self) -> str:
        return remedy_text(self.site, self)


def check_site(site: Site) -> WordedVerdict:
    """Judge every surface, building and named place of a site.

    Parameters
    ----------
    site : as ``load_site`` gives it.

    Returns
    -------
    The verdict. ``complies`` says whether any zone lies where its access forbids it. ``outcome`` also takes barriers
    and doubts into account, and ``headline`` explains it. Each part is computed when it is first asked for.
    docs/tasks/verdict.md lists the fields.
    """
    return WordedVerdict(Zoning(site))


def find_remedies(site: Site) -> tuple[WordedRemedy, ...]:
    """Search for the smallest changes that make a failing site pass.

    Antennas are raised, turned, tilted, moved or turned down, or the planned barriers are built. Each remedy is
    verified by judging the changed site in full.

    Parameters
    ----------
    site : as ``load_site`` gives it.

    Returns
    -------
    Up to six remedies, the least effort first. Each has a ``summary``, its ``changes`` and ``barriers``, the
    ``site_after`` and that site's ``outcome``. There are none if the site does not fail, or if none is found.
    """
    return tuple(_worded(WordedRemedy, each) for each in remedies.search_remedies(verdict.Verdict(Zoning(site))))


def plan_work(
    site: Site,
    where: str | Position | BaseGeometry | None = None,
    *,
    surface: str | None = None,
    climb: str | None = None,
    radius_m: float | None = None,
    height_m: float | None = None,
    top_m: float | None = None,
    tier: Tier = "controlled",
    target_percent: float = 100.0,
    keep: Iterable[str] = (),
) -> WordedWorkPlan:
    """Find what to power down, or how long to stay, to work somewhere.

    Parameters
    ----------
    site : as ``load_site`` gives it.
    where : a place's name, an (x, y) spot, or a shapely line or area, in metres east and north of the origin.
    surface : what the worker stands on, or a building's inside. Without ``where``, the work is anywhere on it.
    climb : an antenna whose mast is climbed, in place of ``where``.
    radius_m : how far the worker strays. Default: 0.5 from a spot or a line, 1 on a mast, and 0 from an area.
    height_m, top_m : the lowest and highest level of the feet above the ground, in place of a surface.
    tier : "controlled" for workers trained in radio-frequency safety, and "uncontrolled" for anyone else.
    target_percent : of the limit, to stay within, from 1 to 100.
    keep : transmitters, antennas or operators that must stay at full power.

    Returns
    -------
    The plan: ``power_downs``, verified over the whole area, or else ``stay_min`` minutes in every ``averaging_min``.

    Raises
    ------
    InputError
        If a name is unknown, the area is unclear, or the transmitters kept are over the target by themselves.
    """
    area = find_work_area(site, where, surface=surface, climb=climb, radius_m=radius_m, height_m=height_m, top_m=top_m)
    plan = power_down.plan_work(site, area, tier=tier, target_percent=target_percent, keep=keep)
    return _worded(WordedWorkPlan, plan, power_downs=tuple(_worded(WordedPowerDown, each) for each in plan.power_downs))


def compute_headroom(site: Site, antenna: str, surface: str, *, tier: Tier | None = None) -> WordedHeadroom:
    """Find the most power, and the lowest height, at which one antenna keeps one surface compliant.

    Parameters
    ----------
    site : as ``load_site`` gives it.
    antenna : its id.
    surface : the name of a surface, a roof or a building's inside.
    tier : whose limit to keep. Default: that of the people who have access to the surface.

    Returns
    -------
    Two separate answers, ``power_factor`` and ``lowest_height_m``, each recomputed. Both are None if the other
    antennas are over the limit by themselves.
    """
    return _worded(WordedHeadroom, headroom.compute_headroom(site, antenna, surface, tier=tier))


def compare_proposal(site: Site) -> WordedProposal:
    """Compare a site without and with the transmitters whose status is "proposed".

    Parameters
    ----------
    site : as ``load_site`` gives it.

    Returns
    -------
    The ``headline``, and for each of its ``surfaces`` and ``places`` the finding ``before`` and ``after``.
    """
    found = proposal.compare_proposal(site)
    before, after = (WordedResult(each.site, zones_from=each) for each in (found.before, found.after))
    return _worded(WordedProposal, found, before=before, after=after)


def _worded(kind: type[Worded], finding: Any, **changes: Any) -> Worded:
    """Return a copy of a dataclass as its subclass that has the sentences."""
    return kind(**{each.name: getattr(finding, each.name) for each in fields(finding)} | changes)

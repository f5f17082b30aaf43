"""The mitigation plan: barriers, signs and what else has to be done."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from math import dist
from typing import TYPE_CHECKING

from shapely import LineString, MultiPolygon

from mpezone.assess.mitigation.actions import surface_actions
from mpezone.assess.mitigation.barriers import MARGIN_M
from mpezone.assess.mitigation.closures import Closure, check_existing, close_zones
from mpezone.assess.mitigation.existing_barriers import BarrierCheck
from mpezone.assess.mitigation.floor import without
from mpezone.assess.mitigation.postings import barrier_postings, door_postings, existing_postings
from mpezone.assess.mitigation.setting_out import Datum, Post, choose_datum, set_out
from mpezone.assess.mitigation.signs import Posting, Sign, SignOrder, number_signs
from mpezone.assess.prose import counted, joined
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import format_length

if TYPE_CHECKING:
    from mpezone.assess.result import Result


@dataclass(frozen=True)
class PlannedBarrier:
    """A barrier to build: straight runs from post to post. A closed one also runs from its last post to its first."""

    id: str  # such as "B1"
    surface: str
    tier: Tier  # of the zone that it holds
    posts: tuple[Post, ...]
    closed: bool
    datum: Datum

    @property
    def line(self) -> LineString:
        """The barrier in plan. The closed area lies on its left."""
        posts = self.posts + self.posts[:1] if self.closed else self.posts
        return LineString([post.position_m for post in posts])

    @property
    def run_lengths_m(self) -> tuple[float, ...]:
        """The length from each post to the next."""
        return tuple(round(dist(start, end), 6) for start, end in pairwise(self.line.coords))

    @property
    def length_m(self) -> float:
        return sum(self.run_lengths_m)


@dataclass(frozen=True)
class ClosedArea:
    """The part of a surface that the planned barriers close for one tier."""

    surface: str
    tier: Tier
    geometry: MultiPolygon
    whole_surface: bool  # closed at its doors, with no barrier on it


@dataclass(frozen=True)
class Plan:
    """What to put up and what to do. ``actions`` are whole sentences, the most urgent first."""

    summary: str
    actions: tuple[str, ...]
    barriers: tuple[PlannedBarrier, ...]
    closed_areas: tuple[ClosedArea, ...]
    signs: tuple[Sign, ...]
    schedule: tuple[SignOrder, ...]
    existing: tuple[BarrierCheck, ...]
    margin_m: float


def plan_mitigation(result: Result) -> Plan:
    """The plan for a result's zones."""
    site, ids = result.site, _barrier_ids(result.site)
    barriers: list[PlannedBarrier] = []
    areas: list[ClosedArea] = []
    postings: list[Posting] = []
    existing: list[BarrierCheck] = []
    actions: list[tuple[int, str]] = []
    for verdict in result.verdict.surfaces:
        surface = verdict.surface
        zones = {tier: result.zone(surface.name, tier) for tier in TIERS}
        checks = list(check_existing(site, surface, zones))
        closures = list(close_zones(site, surface, zones, checks))
        new = [barrier for closure in closures for barrier in _planned(site, surface, closure, ids)]
        postings += door_postings(site, verdict, closures)
        postings += existing_postings(verdict, closures, checks)
        for barrier in new:
            postings += barrier_postings(verdict, closures, barrier.tier, barrier.id, barrier.line)
        actions += surface_actions(site, verdict, closures, checks, new)
        areas += [ClosedArea(surface.name, each.tier, each.area, _is_all(each.area, surface)) for each in closures]
        barriers += new
        existing += checks
    signs, schedule = number_signs(site, postings)
    sentences = [sentence for _, sentence in sorted(actions, key=lambda action: action[0])]
    if needed := [order for order in schedule if order.face.category > 1]:
        words = [order.face.signal_word for order in reversed(needed) for _ in order.sign_ids]
        kinds = joined(f"{words.count(word)} {word}" for word in dict.fromkeys(words))
        sentences.append(f"Put up {counted(len(words), 'sign')}: {kinds}.")
    summary = _summary(site, barriers, areas, signs)
    return Plan(summary, tuple(sentences), tuple(barriers), tuple(areas), signs, schedule, tuple(existing), MARGIN_M)


def _barrier_ids(site: Site) -> Iterator[str]:
    """B1, B2 and so on, or BR1, BR2 where those would read as the site's own antennas or barriers."""
    names = [each.id for each in site.antennas] + [each.name for each in site.barriers]
    prefix = "BR" if any(re.fullmatch(r"B\d+", name) for name in names) else "B"
    return (name for number in count(1) if (name := f"{prefix}{number}") not in names)


def _planned(site: Site, surface: Surface, closure: Closure, ids: Iterator[str]) -> Iterator[PlannedBarrier]:
    for line in closure.lines:
        barrier_id, datum = next(ids), choose_datum(site, surface, line, closure.zone)
        posts = set_out(barrier_id, line, datum, closure.floor)
        yield PlannedBarrier(barrier_id, surface.name, closure.tier, posts, line.is_closed, datum)


def _is_all(area: MultiPolygon, surface: Surface) -> bool:
    return surface.outline is not None and without(surface.outline, area).is_empty


def _summary(site: Site, barriers: list[PlannedBarrier], areas: list[ClosedArea], signs: tuple[Sign, ...]) -> str:
    needed = sum(sign.face.category > 1 for sign in signs)
    if not needed:
        return f"No barrier or sign is needed.{' An INFORMATION sign at each way in is optional.' if signs else ''}"
    steps = [f"put up {counted(needed, 'sign')}"]
    if barriers:
        length = format_length(sum(each.length_m for each in barriers), site.units)
        steps.insert(0, f"build {counted(len(barriers), 'barrier')} ({length}{' in all' if barriers[1:] else ''})")
    if whole := dict.fromkeys(each.surface for each in areas if each.whole_surface):
        steps.insert(0, f"close {joined(whole)}")
    text = joined(steps)
    return f"{text[0].upper()}{text[1:]}.{'' if barriers else ' No new barrier is needed.'}"

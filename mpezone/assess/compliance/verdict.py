"""The verdict on a site: its outcome, what stands in the way of a better one, and on what it depends."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from mpezone.assess.compliance.categories import Category
from mpezone.assess.compliance.conditions import Condition, find_conditions
from mpezone.assess.compliance.doubts import Doubts, carries, doubt_notes, find_doubts, radiating_antennas
from mpezone.assess.compliance.findings import (
    PlaceVerdict,
    SurfaceVerdict,
    TopFloor,
    judge_place,
    judge_surface,
    judge_top_floor,
)
from mpezone.assess.mitigation.actions import Action, ActionKind
from mpezone.assess.mitigation.closures import SurfaceClosures
from mpezone.assess.mitigation.plan import Plan, plan_mitigation
from mpezone.assess.notes import in_order, input_notes
from mpezone.assess.zoning import ForbiddenZoning, Zoning, judged_surfaces
from mpezone.errors import InputError, Note
from mpezone.field.echoes.notes import walls_that_may_matter
from mpezone.site.model import roof_of
from mpezone.words import joined

Outcome = Literal["complies", "mitigated", "can-be-mitigated", "needs-redesign", "unconfirmed"]

_MOST_NAMES = 8


@dataclass(frozen=True)
class Obstacle:
    """A reason why no barrier can keep people out of a zone.

    ``name`` is that of the building, the place, the door, or the surface that has no clear floor left.
    """

    kind: Literal["inside", "place", "door", "whole-surface"]
    name: str
    surface: str


class Verdict:
    """The judgement of a site's zones. Each part is computed when it is first asked for."""

    def __init__(self, zoning: Zoning) -> None:
        self.site = zoning.site
        self._zoning = zoning

    @cached_property
    def surfaces(self) -> tuple[SurfaceVerdict, ...]:
        """The surfaces and roofs, the ground, and then each building's inside."""
        return tuple(judge_surface(self._zoning, surface) for surface in judged_surfaces(self.site))

    @cached_property
    def places(self) -> tuple[PlaceVerdict, ...]:
        """The named places."""
        return tuple(judge_place(self.site, place) for place in self.site.places)

    @cached_property
    def top_floors(self) -> tuple[TopFloor, ...]:
        """The top floor of each occupied building that carries a radiating antenna."""
        antennas = radiating_antennas(self.site)
        hosts = [each for each in self.site.buildings if any(carries(roof_of(each), one) for one in antennas)]
        return tuple(floor for building in hosts if (floor := judge_top_floor(self.site, building)) is not None)

    @property
    def complies(self) -> bool:
        """Whether no zone lies where its access forbids it. Barriers and doubts play no part in this."""
        return all(each.complies for each in self.surfaces) and all(each.complies for each in self.places)

    @cached_property
    def outcome(self) -> Outcome:
        """The verdict in one word, which takes barriers and doubts into account."""
        if self.fails:
            return "needs-redesign" if self.obstacles else "can-be-mitigated"
        if self.doubts:
            return "unconfirmed"
        return "complies" if self.complies else "mitigated"

    @property
    def passes(self) -> bool:
        """Whether the outcome is ``complies`` or ``mitigated``."""
        return self.outcome in ("complies", "mitigated")

    @property
    def fails(self) -> bool:
        """Whether the outcome is ``can-be-mitigated`` or ``needs-redesign``. ``unconfirmed`` is no pass either."""
        return bool(self.obstacles) or any(each.needs_barriers for each in self.closures)

    @cached_property
    def obstacles(self) -> tuple[Obstacle, ...]:
        """Everything over a limit that neither a standing nor a planned barrier can hold."""
        return tuple(self._find_obstacles())

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """What must stay true for the verdict to hold, and what was not judged."""
        return find_conditions(self.site, self.surfaces, self.places, self.closures)

    @cached_property
    def site_doubts(self) -> Doubts:
        """What the zones show to be missing from the site's description."""
        return find_doubts(self._zoning)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Every doubt, then every other warning, then every assumption."""
        return in_order([*doubt_notes(self.site, self.site_doubts), *self.echo_doubts, *input_notes(self.site)])

    @property
    def doubts(self) -> tuple[Note, ...]:
        """The notes that rest on a guess which could overturn a pass. Each says how to settle it."""
        return tuple(note for note in self.notes if note.is_doubt)

    @property
    def category(self) -> Category:
        """The highest of any place, and of any surface that people can reach."""
        reached = [each.category for each in self.surfaces if each.surface.access != "none"]
        return max([*reached, *(each.category for each in self.places if not each.complies)])

    @property
    def responsible(self) -> tuple[str, ...]:
        """The operators that share the duty wherever the site does not comply."""
        names = [name for each in self.surfaces for name in each.must_act]
        return tuple(dict.fromkeys(names + [name for each in self.places for name in each.must_act]))

    @cached_property
    def closures(self) -> tuple[SurfaceClosures, ...]:
        """What is closed, or must be, on each surface in the open that people can reach."""
        in_the_open = [each for each in self.surfaces if not each.surface.is_inside and each.surface.access != "none"]
        return tuple(SurfaceClosures(each) for each in in_the_open)

    @cached_property
    def plan(self) -> Plan:
        """The barriers and signs to put up, and what else to do."""
        kinds: dict[str, ActionKind] = {"inside": "clear-inside", "place": "clear-place"}
        actions = [
            Action(kinds[each.kind], each.surface, (each.name,)) for each in self.obstacles if each.kind in kinds
        ]
        return plan_mitigation(self.site, self.closures, actions)

    def with_planned_barriers(self) -> "Verdict":
        """Return the verdict on the site once the plan's barriers stand. They move no zone, so the zones are shared."""
        site = replace(self.site, barriers=(*self.site.barriers, *self.plan.as_standing))
        return Verdict(Zoning(site, zones_from=self._zoning))

    @cached_property
    def echo_doubts(self) -> tuple[Note, ...]:
        """The doubt, if a beam strikes a wall under a reflection factor and the echoes would overturn a pass.

        The inside of a building that is itself struck stays with the factor, since its echo travels away from it.
        """
        if self.fails or not (struck := walls_that_may_matter(self.site)):
            return ()
        with contextlib.suppress(InputError):  # too many echoes to follow, so the doubt stands
            echoing = Verdict(ForbiddenZoning(replace(self.site, reflection="surfaces")))
            obstacles = [each for each in echoing.obstacles if each.kind != "inside" or each.name not in struck]
            if not obstacles and not any(each.needs_barriers for each in echoing.closures):
                return ()
        text = (
            f"A main beam strikes {joined(struck, most=_MOST_NAMES)}. With its echoes followed, the site is not shown "
            'to comply. Use "reflection: surfaces" to see where.'
        )
        return (Note("warning", text, is_doubt=True),)

    def _find_obstacles(self) -> Iterator[Obstacle]:
        for surface in (each.surface for each in self.surfaces if not each.complies):
            if surface.inside_of is not None:
                yield Obstacle("inside", surface.inside_of.name, surface.name)
        for place in (each.place for each in self.places if not each.complies):
            if not any(each.encloses(place) for each in self.closures):
                yield Obstacle("place", place.name, place.surface)
        for each in self.closures:
            if each.has_no_clear_floor:
                yield Obstacle("whole-surface", each.surface.name, each.surface.name)
            else:
                yield from (Obstacle("door", door.name, each.surface.name) for door in each.doors_shut_in)

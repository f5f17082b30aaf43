"""What a verdict takes for granted. If one of its conditions stops holding, the site must be judged again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from mpezone.assess.compliance.findings import PlaceVerdict, SurfaceVerdict
from mpezone.assess.compliance.shares import operator_of
from mpezone.assess.mitigation.closures import SurfaceClosures
from mpezone.assess.mitigation.floor import doors_of
from mpezone.site.model import Site

# What ``subject``, ``names`` and ``value`` hold for each kind.
ConditionKind = Literal[
    "switched-off",  # an operator; its transmitters
    "power-reduction",  # an operator; its transmitters; the factor
    "locked",  # a controlled surface with a zone; its doors
    "no-access",  # a roof without access that has a zone
    "barriers",  # a surface; the barriers that hold a zone on it
    "unmarked",  # a surface; standing barriers behind which the occupational zone has no boundary of its own
    "way-in-assumed",  # a surface whose barriers hold only if people come from its largest part
    "no-door",  # a surface; the buildings whose walls serve as part of its barriers
    "place-closed",  # a surface; its places that are over the limit behind those barriers
    "no-way-in",  # a surface; all its places behind those barriers that are not marked as ways in
    "wall-loss",  # the buildings; the loss in dB
    "roof-loss",  # the buildings; the loss in dB
    "place-loss",  # the places; the loss in dB
    "unoccupied",  # the buildings that have no floors
    "listed-floors",  # the buildings that are judged on their listed floors only
    "tops-only",  # the plain surfaces, under which nothing is judged
    "ground-only",  # no roof, platform or building is described
    "described-only",  # anywhere else is not judged
]


@dataclass(frozen=True)
class Condition:
    """One thing that must stay true, or that was not judged."""

    kind: ConditionKind
    subject: str | None = None
    names: tuple[str, ...] = ()
    value: float | None = None


def find_conditions(
    site: Site,
    surfaces: Sequence[SurfaceVerdict],
    places: Sequence[PlaceVerdict],
    closures: Sequence[SurfaceClosures],
) -> tuple[Condition, ...]:
    """Return a verdict's conditions: on the transmitters, on access, on losses, and then what was not judged."""
    on_access = (*_on_access(site, surfaces), *_on_barriers(places, closures))
    return (*_on_transmitters(site), *on_access, *_on_losses(site), *_not_judged(site))


def _on_transmitters(site: Site) -> Iterator[Condition]:
    off: dict[str, list[str]] = {}
    reduced: dict[tuple[str, float], list[str]] = {}
    for each in site.transmitters:
        if each.status == "off":
            off.setdefault(operator_of(each), []).append(each.id)
        elif each.power.power_reduction < 1:
            reduced.setdefault((operator_of(each), each.power.power_reduction), []).append(each.id)
    for operator, ids in off.items():
        yield Condition("switched-off", operator, tuple(ids))
    for (operator, factor), ids in reduced.items():
        yield Condition("power-reduction", operator, tuple(ids), factor)


def _on_access(site: Site, surfaces: Sequence[SurfaceVerdict]) -> Iterator[Condition]:
    for surface in (each.surface for each in surfaces if each.zone_category > 1):
        if surface.access == "controlled":
            yield Condition("locked", surface.name, tuple(door.name for door in doors_of(site, surface)))
        elif surface.access == "none":
            yield Condition("no-access", surface.name)


def _on_barriers(places: Sequence[PlaceVerdict], closures: Sequence[SurfaceClosures]) -> Iterator[Condition]:
    for each in (each for each in closures if each.checks):
        name = each.surface.name
        holding = {closure.tier for closure in each.closures if not closure.kept.is_empty}
        checks = [check for check in each.checks if check.tier in holding]
        if not checks:
            continue
        barriers = tuple(barrier.name for check in checks for barrier in check.barriers)
        yield Condition("barriers", name, barriers)
        if not each.needs_barriers and any(closure.lines for closure in each.closures):
            yield Condition("unmarked", name, barriers)
        if any(check.way_in_assumed for check in checks):
            yield Condition("way-in-assumed", name)
        if each.bounding_buildings:
            yield Condition("no-door", name, each.bounding_buildings)
        if closed := [one.place.name for one in places if not one.complies and each.encloses(one.place)]:
            yield Condition("place-closed", name, tuple(closed))
        if behind := [one.place.name for one in places if not one.place.access_point and each.encloses(one.place)]:
            yield Condition("no-way-in", name, tuple(behind))


def _on_losses(site: Site) -> Iterator[Condition]:
    occupied = [building for building in site.buildings if building.feet_ranges_m]
    losses: dict[ConditionKind, list[tuple[str, float]]] = {
        "wall-loss": [(each.name, each.wall_loss_db) for each in occupied],
        "roof-loss": [(each.name, each.roof_loss_db) for each in occupied],
        "place-loss": [(each.name, each.attenuation_db) for each in site.places],
    }
    for kind, stated in losses.items():
        for loss_db in sorted({loss_db for _, loss_db in stated if loss_db > 0}):
            yield Condition(kind, names=tuple(name for name, own_db in stated if own_db == loss_db), value=loss_db)


def _not_judged(site: Site) -> Iterator[Condition]:
    groups: dict[ConditionKind, list[str]] = {
        "unoccupied": [each.name for each in site.buildings if each.floors_m == ()],
        "listed-floors": [each.name for each in site.buildings if each.floors_m],
        "tops-only": [each.name for each in site.surfaces if each.outline is not None and each.building is None],
    }
    yield from (Condition(kind, names=tuple(names)) for kind, names in groups.items() if names)
    yield Condition("ground-only" if len(site.surfaces) == 1 else "described-only")

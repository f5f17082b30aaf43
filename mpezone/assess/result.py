"""Everything that is known of a site. One result feeds the app, the commands and every writer."""

from functools import cached_property

from shapely import MultiPolygon

from mpezone.assess.compliance import verdict
from mpezone.assess.mitigation import plan as mitigation
from mpezone.assess.survey import comparison as survey_check
from mpezone.errors import Note
from mpezone.field.notes import model_notes
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import Tier
from mpezone.standards.nerve_stimulation import nerve_stimulation_notes
from mpezone.zones.peaks import Peak, compute_peaks
from mpezone.zones.site_zones import Zone, zones_on


class Result:
    """Each part is computed when it is first asked for."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._zones: dict[str | None, list[Zone]] = {}

    @property
    def zones(self) -> list[Zone]:
        """Every zone that is not empty, as ``compute_zones`` gives them."""
        return self._zones_on([*self.site.surfaces, None])

    def zone(self, surface: str | None, tier: Tier) -> MultiPolygon:
        """One zone, which may be empty. None names the envelope."""
        if surface not in self._zones:  # all surfaces in one call, which keeps every core busy
            self._zones_on([None] if surface is None else [self.site.surface(surface), *self.site.surfaces])
        return next((zone.geometry for zone in self._zones[surface] if zone.tier == tier), MultiPolygon())

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Every warning, then every assumption."""
        site = self.site
        nerves = nerve_stimulation_notes(each.band for each in site.transmitters if each.status != "off")
        notes = dict.fromkeys([*site.notes, *nerves, *model_notes(site), *survey_check.survey_notes(site)])
        return tuple(sorted(notes, key=lambda note: note.kind != "warning"))

    @cached_property
    def peaks(self) -> list[Peak]:
        """The highest percent of each limit on each surface."""
        return compute_peaks(self.site)

    @cached_property
    def verdict(self) -> "verdict.Verdict":
        """Whether the site complies, surface by surface."""
        return verdict.judge(self)

    @cached_property
    def plan(self) -> "mitigation.Plan":
        """The barriers and signs to put up."""
        return mitigation.plan_mitigation(self)

    @cached_property
    def survey(self) -> "tuple[survey_check.SpotComparison, ...]":
        """Measured beside predicted."""
        return survey_check.compare_survey(self.site)

    def _zones_on(self, levels: list[Surface | None]) -> list[Zone]:
        by_name = {None if level is None else level.name: level for level in levels}
        if missing := [name for name in by_name if name not in self._zones]:
            found = zones_on(self.site, [by_name[name] for name in missing])
            self._zones.update({name: [zone for zone in found if zone.surface == name] for name in missing})
        return [zone for name in by_name for zone in self._zones[name]]

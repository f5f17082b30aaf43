"""Everything that is known of a site. One result feeds the app, the commands and every writer."""

from functools import cached_property

from mpezone.assess.changes.remedies import Remedy, search_remedies
from mpezone.assess.changes.what_if import has_power_reduction, without_power_reductions
from mpezone.assess.compliance.verdict import Verdict
from mpezone.assess.mitigation.plan import Plan
from mpezone.assess.survey.comparison import SpotComparison, compare_survey
from mpezone.assess.zoning import Zoning
from mpezone.errors import Note


class Result(Zoning):
    """A site's zones, and all that follows from them. Each part is computed when it is first asked for."""

    @cached_property
    def verdict(self) -> Verdict:
        """The outcome, its conditions, and the finding on each surface, building and place."""
        return Verdict(self)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Every doubt, then every other warning, then every assumption."""
        return self.verdict.notes

    @property
    def plan(self) -> Plan:
        """The barriers and signs to put up."""
        return self.verdict.plan

    @cached_property
    def remedies(self) -> tuple[Remedy, ...]:
        """The smallest changes found that make a failing site pass, the least first. The search takes seconds."""
        return search_remedies(self.verdict)

    @cached_property
    def without_power_reduction(self) -> "Result | None":
        """The result if no radio enforced its power reduction. None if the site assumes none."""
        return Result(without_power_reductions(self.site)) if has_power_reduction(self.site) else None

    @cached_property
    def survey(self) -> tuple[SpotComparison, ...]:
        """Measured beside predicted."""
        return compare_survey(self.site)

"""A batch's result as a whole, in the words that the command, the overview and the app share."""

from collections import Counter
from collections.abc import Iterable

from mpezone.assess.compliance.verdict import Outcome
from mpezone.batch.ranking import Line, Status
from mpezone.batch.screening import WORST_FIRST, Judged
from mpezone.errors import Note
from mpezone.words import joined

_OF_ONE_AND_MANY: dict[Outcome, tuple[str, str]] = {
    "needs-redesign": ("needs redesign", "need redesign"),
    "can-be-mitigated": ("can be mitigated", "can be mitigated"),
    "unconfirmed": ("is unconfirmed", "are unconfirmed"),
    "mitigated": ("is mitigated", "are mitigated"),
    "complies": ("complies", "comply"),
}
_JUDGED: dict[Judged | None, str] = {
    "ground": "At {}, only the ground was judged: a roof or a flat there may still be over a limit.",
    "surfaces": "At {}, the ground and the described surfaces were judged, but no building's inside.",
    "buildings": "At {}, the ground, the roofs and the insides of buildings were judged.",
    None: "At {}, nothing could be computed.",
}
_OLD_RELEASE = "This result is from release 0.1.0, which judged no building's inside. Run the batch again."


class Totals:
    """Counts over the lines of a batch."""

    def __init__(self, lines: Iterable[Line] = ()) -> None:
        self.sites = self.rows = self.rows_left_out = self.with_warnings = self.with_doubts = 0
        self.statuses, self.outcomes, self._judged = Counter[Status](), Counter[Outcome](), Counter[Judged | None]()
        self._standards, self._models = dict[str, None](), dict[str, None]()
        self._shared_notes: list[Note] | None = None
        for line in lines:
            self.add(line)

    def add(self, line: Line) -> None:
        """Count one more line."""
        self.sites += 1
        self.rows += line.rows
        self.rows_left_out += line.rows_left_out
        self.with_doubts += bool(line.doubts)
        self.with_warnings += any(note.kind == "warning" for note in line.notes)
        self.statuses[line.status] += 1
        if line.judgement:
            self.outcomes[line.judgement.outcome] += 1
            self._judged[line.judgement.judged] += 1
        if line.standard:
            self._standards |= dict.fromkeys(line.standard.split(", "))
            self._models |= dict.fromkeys(line.model.split(", "))
        if line.notes:
            so_far = line.notes if self._shared_notes is None else self._shared_notes
            self._shared_notes = [note for note in so_far if note in line.notes]

    @property
    def shared_notes(self) -> list[Note]:
        """The notes that every site has, if it has any."""
        return self._shared_notes or []

    @property
    def headline(self) -> str:
        """How many sites have each outcome, the worst first."""
        counts = [
            f"{count:,} {_OF_ONE_AND_MANY[outcome][count > 1]}"
            for outcome in WORST_FIRST
            if (count := self.outcomes[outcome])
        ]
        return f"Of {_sites(self.sites)}, {joined(counts)}." if counts else f"{_sites(self.sites)}: {self.status_text}."

    @property
    def status_text(self) -> str:
        """How many sites have each status."""
        statuses: tuple[Status, ...] = ("exceeds", "incomplete", "ok")
        return ", ".join(f"{self.statuses[status]:,} {status}" for status in statuses)

    @property
    def scope(self) -> list[str]:
        """What was judged, and by which standards and models."""
        sentences = [
            text.format("every site" if count == self.sites else _sites(count))
            for judged, text in _JUDGED.items()
            if (count := self._judged[judged])
        ]
        method = [f"Limits: {joined(self._standards)}. Model: {joined(self._models)}."] if self._standards else []
        return (sentences or [_OLD_RELEASE]) + method


def _sites(count: int) -> str:
    return "1 site" if count == 1 else f"{count:,} sites"

"""What was found at each site, joined to what was read there, and ranked by risk."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from mpezone.assess.compliance.verdict import Outcome
from mpezone.assess.notes import in_order
from mpezone.batch.joining import member_notes
from mpezone.batch.members import Member
from mpezone.batch.merging import Group, merged_name
from mpezone.batch.scratch import ScratchList
from mpezone.batch.screening import Figures, Finding, Job, Judgement
from mpezone.errors import Note
from mpezone.units import format_percent
from mpezone.words import comma_list, joined
from mpezone.writers.text.outcome import OUTCOMES

Status = Literal["exceeds", "incomplete", "ok"]

_CROWDED = "the neighbours are too many to sum as one site, so the zones may be too small: screen fewer at a time"
_NOT_COMPUTED = Judgement(
    outcome="unconfirmed", headline=f"{OUTCOMES['unconfirmed'].title}. The site could not be computed at all."
)


class Line(BaseModel):
    """One row of the summary, with the GeoJSON features of its site."""

    model_config = ConfigDict(allow_inf_nan=False)

    site: str
    status: Status
    judgement: Judgement | None = None  # None in a result of release 0.1.0
    figures: Figures
    others_percent: int
    latitude: float | None
    longitude: float | None
    operators: str
    transmitters: int  # that are summed
    rows: int  # of tables
    rows_left_out: int
    standard: str
    model: str
    source: str
    problems: list[str]
    notes: list[Note]
    features: list[dict[str, Any]] = Field(default=[], exclude=True)

    @property
    def outcome(self) -> Outcome | None:
        """The verdict in one word, which takes barriers and doubts into account."""
        return self.judgement.outcome if self.judgement else None

    @property
    def doubts(self) -> list[str]:
        """The notes that rest on a guess which could overturn a pass."""
        return [note.text for note in self.notes if note.is_doubt]

    @property
    def peak_text(self) -> str:
        """The highest percent. Where the site exceeds only with what others may add, that stands beside it."""
        if self.figures.peak_percent is None:
            return ""
        others = f" + {self.others_percent}%" if _exceeds_with_others(self.figures, self.others_percent) else ""
        return format_percent(self.figures.peak_percent) + others


class Ranking:
    """Lines kept on disk, which are read in the order of their risk, however they were added.

    First come the sites known to exceed, then the other incomplete ones, then the unconfirmed ones, then the rest.
    Within each, the highest percent leads.
    """

    def __init__(self) -> None:
        self._lines, self._features = ScratchList[Line](), ScratchList[list[dict[str, Any]]]()
        self._risks: list[tuple[Any, ...]] = []

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[Line]:
        """Yield the lines without their features, which are most of their size."""
        return (self._lines[index] for index in self._order())

    def add(self, line: Line) -> None:
        """Store a line."""
        self._lines.append(line.model_copy(update={"features": []}))
        self._features.append(line.features)
        safer = not line.figures.exceeds, line.status == "ok", line.status == "ok" and line.outcome != "unconfirmed"
        self._risks.append((*safer, -(line.figures.peak_percent or 0), line.site))

    def with_features(self) -> Iterator[Line]:
        """Yield the whole lines."""
        for index in self._order():
            yield self._lines[index].model_copy(update={"features": self._features[index]})

    def _order(self) -> list[int]:
        return sorted(range(len(self)), key=self._risks.__getitem__)


def line_of(
    group: Group, members: Sequence[Member], job: Job | None, finding: Finding, shared_notes: Sequence[Note] = ()
) -> Line:
    """Return a group's line. It has no job, and an empty finding, if none of its members can be computed."""
    figures, judgement = finding.figures, finding.judgement or _NOT_COMPUTED
    summed = job.site.transmitters if job and finding.judgement else ()
    problems = [problem for member in members for problem in member.problems]
    if finding.failure or group.crowded:
        problems.append(finding.failure or _CROWDED)
    status: Status = "exceeds" if figures.exceeds else "ok"
    if problems or not finding.judgement:
        status = "incomplete"
    if job and figures.roofs_without_height and job.building_height_m is None:
        remedy = "give each a height, or all one with --building-height"
        problems.append(f"buildings within reach have no height ({joined(figures.roofs_without_height)}): {remedy}")
        status = "incomplete" if status == "ok" else status

    others = _notes_on_others(figures, group.others_percent) if job else []
    notes = in_order([*others, *finding.notes, *member_notes(members), *shared_notes])
    operators = [operator for member in members for operator in member.operators]
    operators += [each.operator for each in (job.site.transmitters if job else ()) if each.operator]
    latitude, longitude = next((member.origin for member in members if member.origin), (None, None))
    line = Line(
        site=merged_name(members),
        status=status,
        judgement=judgement,
        figures=figures,
        others_percent=group.others_percent,
        latitude=latitude,
        longitude=longitude,
        operators=comma_list(operators),
        transmitters=len(summed),
        rows=sum(len(member.rows) for member in members),
        rows_left_out=sum(bool(row.faults or not (each.site and summed)) for each in members for row in each.rows),
        standard=comma_list(job.site.standards if job else ()),
        model=comma_list(method.model for method in (job.methods if job else ())),
        source=comma_list(member.source for member in members),
        problems=problems,
        notes=list(notes),
    )
    line.features = _with_verdict(finding.features, line, judgement)
    return line


def _exceeds_with_others(figures: Figures, others_percent: int) -> bool:
    return bool(figures.exceeds and others_percent and 100 - others_percent < (figures.peak_percent or 0) <= 100)


def _notes_on_others(figures: Figures, others_percent: int) -> list[Note]:
    if not others_percent:
        return []
    text = f"Other sites of this batch may add up to {others_percent}% of the limit, which the zones allow for."
    notes = [Note("assumption", text)]
    if _exceeds_with_others(figures, others_percent):
        text = (
            f"It exceeds only with the {others_percent}% that other sites of this batch may add, "
            f"on top of its own {format_percent(figures.peak_percent or 0)}. Sum them in one site file to settle it."
        )
        notes.append(Note("warning", text))
    return notes


def _with_verdict(features: Sequence[dict[str, Any]], line: Line, judgement: Judgement) -> list[dict[str, Any]]:
    """Give each feature the outcome, and each zone all that qualifies it: a GIS drops whatever stands outside them."""
    common = {"site": line.site, "outcome": judgement.outcome}
    caveats = {
        "model": line.model,
        "notes": " | ".join(map(str, line.notes)),
        "conditions": " | ".join(judgement.conditions),
        "doubts": " | ".join(line.doubts),
    }
    labelled = []
    for feature in features:
        own = feature["properties"]
        properties = {"kind": own["kind"], **common, **own}
        if own["kind"] == "zone":
            properties |= caveats
        if own.get("inside"):
            start = f"{own['surface']}: "
            properties["walls"] = " | ".join(t.removeprefix(start) for t in judgement.entries if t.startswith(start))
        labelled.append(feature | {"properties": properties})
    return labelled

"""What was found at each site, joined to what was read there, and ranked by risk."""

from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from mpezone.batch.joining import joined_notes
from mpezone.batch.merging import Group
from mpezone.batch.screening import Figures, Finding, Job
from mpezone.errors import Note
from mpezone.readers.site_file.values import listed as some_of
from mpezone.units import format_percent
from mpezone.words import comma_list

Status = Literal["exceeds", "incomplete", "ok"]

_CROWDED = "the neighbours are too many to sum as one site, so the zones may be too small: screen fewer at a time"


class Line(BaseModel):
    """One row of the summary, with the GeoJSON features of its site."""

    model_config = ConfigDict(allow_inf_nan=False)

    site: str
    status: Status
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
    def peak_text(self) -> str:
        """The highest percent. Where the site exceeds only with what others may add, that stands beside it."""
        if self.figures.peak_percent is None:
            return ""
        others = f" + {self.others_percent}%" if _exceeds_with_others(self.figures, self.others_percent) else ""
        return format_percent(self.figures.peak_percent) + others


def _exceeds_with_others(figures: Figures, others_percent: int) -> bool:
    return bool(figures.exceeds and others_percent and (figures.peak_percent or 0) <= 100)


def line_of(group: Group, job: Job | None, finding: Finding | None, shared_notes: Sequence[Note] = ()) -> Line:
    """A group's line. It has no job and no finding if none of its members can be computed."""
    figures = finding.figures if finding else Figures()
    site = job.site if job and finding and not finding.failure else None
    problems = [problem for member in group.members for problem in member.problems]
    problems += [finding.failure] if finding and finding.failure else [_CROWDED] * group.crowded
    notes = [*joined_notes(group.members), *(finding.notes if finding else ()), *shared_notes]
    if job and job.others_percent:
        text = f"Other sites of this batch may add up to {job.others_percent}% of the limit, which the zones allow for."
        notes.append(Note("assumption", text))
    if _exceeds_with_others(figures, group.others_percent):
        text = (
            f"It exceeds only with the {group.others_percent}% that other sites of this batch may add, "
            f"on top of its own {format_percent(figures.peak_percent or 0)}. Sum them in one site file to settle it."
        )
        notes.insert(0, Note("warning", text))
    status: Status = "incomplete" if problems or not site else "exceeds" if figures.exceeds else "ok"
    if job and figures.roofs_without_height and job.building_height_m is None:
        remedy = "give each a height, or all one with --building-height"
        problems.append(
            f"the envelope lies over buildings with no height ({some_of(figures.roofs_without_height)}): {remedy}"
        )
        status = "incomplete" if status == "ok" else status
    if problems and site:
        notes.insert(
            0, Note("warning", f"The input is incomplete, so zones may be missing or too small: {problems[0]}")
        )
    notes = sorted(dict.fromkeys(notes), key=lambda note: note.kind != "warning")
    entries = [(member, entry) for member in group.members for entry in member.entries]
    operators = [entry.operator for _, entry in entries]
    operators += [transmitter.operator for transmitter in (job.site.transmitters if job else ())]
    latitude, longitude = next((member.origin for member in group.members if member.origin), (None, None))
    models = comma_list(job.models if job else ())
    about = {"model": models, "notes": " | ".join(map(str, notes))}
    return Line(
        site=group.name,
        status=status,
        figures=figures,
        others_percent=group.others_percent,
        latitude=latitude,
        longitude=longitude,
        operators=comma_list(operators),
        transmitters=len(site.transmitters) if site else 0,
        rows=len(entries),
        rows_left_out=sum(bool(entry.faults or not member.site or not site) for member, entry in entries),
        standard=comma_list(job.site.standards if job else ()),
        model=models,
        source=comma_list(member.source for member in group.members),
        problems=problems,
        notes=notes,
        features=[
            feature | {"properties": feature["properties"] | about}
            if feature["properties"]["kind"] == "zone"
            else feature
            for feature in (finding.features if finding else ())
        ],
    )


def ranked(lines: Sequence[Line]) -> list[Line]:
    """Sites known to exceed, then the other incomplete ones, then the rest; each by its highest percent."""

    def risk(line: Line) -> tuple[Any, ...]:
        return not line.figures.exceeds, line.status == "ok", -(line.figures.peak_percent or 0), line.site

    return sorted(lines, key=risk)

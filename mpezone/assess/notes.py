"""The warnings and assumptions that follow from a site's description, before any zone is drawn."""

from collections.abc import Iterable

from mpezone.assess.survey.comparison import survey_notes
from mpezone.errors import Note
from mpezone.field.echoes.notes import echo_notes
from mpezone.field.notes import model_notes
from mpezone.site.model import Site
from mpezone.standards.nerve_stimulation import nerve_stimulation_notes


def input_notes(site: Site) -> tuple[Note, ...]:
    """Return the notes of the readers, the standards, the field models and the survey."""
    nerves = nerve_stimulation_notes(each.band for each in site.transmitters if each.status != "off")
    return in_order([*site.notes, *nerves, *model_notes(site), *echo_notes(site), *survey_notes(site)])


def in_order(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Return each note once: the doubts, then the other warnings, then the assumptions."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: (not note.is_doubt, note.kind != "warning")))

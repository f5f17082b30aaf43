"""The limits below 10 MHz that no power density can be judged against."""

from collections.abc import Iterable

from mpezone.errors import Note
from mpezone.standards.limit import Band

NERVE_STIMULATION = "below that, nerve-stimulation limits apply, which a power-density model cannot judge"

_HIGHEST_MHZ = 10.0  # cited: where the nerve-stimulation limits of ICNIRP and Safety Code 6 end
_TEXT = "Below 10 MHz, ICNIRP and Canada's present rules also set nerve-stimulation limits, which are not judged here."


def nerve_stimulation_notes(bands: Iterable[Band]) -> list[Note]:
    """Return one warning if any band reaches that low, whichever standard it is held to."""
    return [Note("warning", _TEXT)] if any(low_mhz < _HIGHEST_MHZ for low_mhz, _ in bands) else []

"""What each sign says. The wording is the project's own, and is unconfirmed against any country's rules."""

from dataclasses import dataclass

from mpezone.assess.compliance.categories import Category
from mpezone.assess.mitigation.signs import Mount, SignFace
from mpezone.words import joined
from mpezone.writers.text.categories import CATEGORIES

_TRAINED = "Only workers trained in radio-frequency safety may enter."
_HAZARDS_AND_INSTRUCTIONS: dict[tuple[Mount, Category], tuple[str, tuple[str, ...]]] = {
    ("door", 1): (
        "Radio transmitters operate at this site.",
        ("Keep away from the antennas.", "Call the contact before you climb or work near them."),
    ),
    ("door", 2): (
        "In places beyond this point, radio-frequency fields may exceed the limit for the public.",
        ("Obey all signs and stay outside the barriers.", "Call the contact before you work near the antennas."),
    ),
    ("barrier", 2): (
        "Beyond this point, radio-frequency fields may exceed the limit for the public.",
        (_TRAINED, "Call the contact before any work here."),
    ),
    ("barrier", 3): (
        "Beyond this point, radio-frequency fields may exceed the limit for workers.",
        ("Keep out unless the power is reduced or your time here is limited.", "Call the contact before you enter."),
    ),
    ("barrier", 4): (
        "Beyond this point, radio-frequency fields may exceed ten times the limit for workers.",
        ("Do not enter until the power is reduced or locked out.", "Call the contact to arrange it."),
    ),
}


@dataclass(frozen=True)
class SignWording:
    """The words on one kind of sign, which also bears the radio-frequency symbol."""

    signal_word: str
    hazard: str  # the main line
    source: str
    instructions: tuple[str, ...]
    contact: str | None  # None: leave a line to fill in


def sign_wording(face: SignFace) -> SignWording:
    """Return the words of a sign face."""
    hazard, instructions = _HAZARDS_AND_INSTRUCTIONS[face.mount, face.category]
    if face.trained_only:
        instructions = (_TRAINED, *instructions)
    source = "Source: transmitting antennas."
    if names := [name for name in face.operators if name]:
        source = f"Source: transmitting antennas of {joined([*names, 'others'] if None in face.operators else names)}."
    return SignWording(CATEGORIES[face.category].signal_word, hazard, source, instructions, face.contact)

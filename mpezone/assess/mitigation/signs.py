"""Which sign goes where, and what it says."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from shapely import LineString

from mpezone.assess.compliance.categories import SIGNAL_WORDS, Category
from mpezone.assess.prose import joined
from mpezone.site.model import Position, Site

SPACING_M = 8.0  # the most between two signs on one run
_SHORT_RUN_M = 1.5  # a shorter run is covered by the sign of the one beside it

Mount = Literal["door", "barrier"]

_OBEY = "Obey all signs and stay outside the barriers."
_TRAINED = "Only workers trained in radio-frequency safety may enter."
_WORDING: dict[tuple[Mount, Category], tuple[str, tuple[str, ...]]] = {
    ("door", 1): (
        "Radio transmitters operate at this site.",
        ("Keep away from the antennas.", "Call the contact before you climb or work near them."),
    ),
    ("door", 2): (
        "In places beyond this point, radio-frequency fields may exceed the limit for the public.",
        (_OBEY, "Call the contact before you work near the antennas."),
    ),
    ("door", 3): (
        "In places beyond this point, radio-frequency fields may exceed the limit for workers.",
        (_OBEY, "Call the contact before you cross a barrier."),
    ),
    ("door", 4): (
        "In places beyond this point, radio-frequency fields may exceed ten times the limit for workers.",
        (_OBEY, "Have the power reduced or locked out before you cross a barrier."),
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
class SignFace:
    """The wording of one kind of sign. It also bears the radio-frequency symbol."""

    id: str  # such as "F1"
    category: Category
    signal_word: str
    hazard: str  # the main line
    source: str
    instructions: tuple[str, ...]
    contact: str | None  # None: leave a line to fill in


@dataclass(frozen=True)
class Sign:
    """One sign to put up."""

    id: str  # such as "S1"
    surface: str
    position_m: Position
    face: SignFace
    location: str  # in words, such as "At Roof door" or "On barrier B1, between posts B1.1 and B1.2"


@dataclass(frozen=True)
class SignOrder:
    """A line of the sign schedule: one face, and the signs that bear it."""

    face: SignFace
    sign_ids: tuple[str, ...]


class Posting(NamedTuple):
    """A sign before it has its number and its wording."""

    surface: str
    position_m: Position
    location: str
    mount: Mount  # "barrier" also serves a door that opens straight into a closed area
    category: Category
    trained_only: bool = False  # the door of a surface with controlled access


def spots_along(line: LineString, *, always: Container[int] = ()) -> Iterator[tuple[int, Position]]:
    """Where a barrier's signs go, so that one faces each approach: the run's index, and the position on it."""
    runs = [LineString(pair) for pair in pairwise(line.coords)]
    unsigned_m = 0.0
    longest = max(runs, key=lambda run: run.length)
    for index, run in enumerate(runs):
        unsigned_m += run.length
        if run.length >= _SHORT_RUN_M or run is longest or index in always or unsigned_m > SPACING_M / 2:
            count, unsigned_m = math.ceil(run.length / SPACING_M), 0.0
            for step in range(count):
                spot = run.interpolate((step + 0.5) / count, normalized=True)
                yield index, (spot.x, spot.y)


def number_signs(site: Site, postings: Sequence[Posting]) -> tuple[tuple[Sign, ...], tuple[SignOrder, ...]]:
    """The signs, and their schedule from the lowest category up."""
    kinds = sorted({(each.category, each.mount, each.trained_only) for each in postings})
    faces = {kind: _face(site, f"F{number}", *kind) for number, kind in enumerate(kinds, 1)}
    signs = tuple(
        Sign(
            f"S{number}",
            each.surface,
            each.position_m,
            faces[each.category, each.mount, each.trained_only],
            each.location,
        )
        for number, each in enumerate(postings, 1)
    )
    orders = (SignOrder(face, tuple(sign.id for sign in signs if sign.face is face)) for face in faces.values())
    return signs, tuple(orders)


def _face(site: Site, face_id: str, category: Category, mount: Mount, trained_only: bool) -> SignFace:
    hazard, instructions = _WORDING[mount, category]
    operators = dict.fromkeys(each.operator for each in site.transmitters if each.status != "off")
    names = [name for name in operators if name] + (["others"] if None in operators else [])
    source = f"Source: transmitting antennas{f' of {joined(names)}' if any(operators) else ''}."
    instructions = (_TRAINED, *instructions) if trained_only else instructions
    return SignFace(face_id, category, SIGNAL_WORDS[category], hazard, source, instructions, site.contact)

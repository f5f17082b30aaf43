"""What mpezone says about its input: problems that stop it, and notes that travel with a result."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Problem:
    """One fault in the input. The message gives the cause and the remedy.

    ``key`` is the path to the value in the site file, such as ``("antennas", 0, "height")``.

    >>> print(Problem("height is missing: add it", file="roof.yaml", line=31))
    roof.yaml:31: height is missing: add it
    """

    message: str
    file: str | None = None
    line: int | None = None
    key: tuple[str | int, ...] = ()

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{where}: {self.message}" if where else self.message


class InputError(ValueError):
    """Bad input. ``problems`` holds every fault found; the text has one a line."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass(frozen=True)
class Note:
    """An assumption made, or a warning about the input. Every output shows every note.

    A warning ``is_doubt`` if it rests on a guess that could raise a level or move a zone. A doubt turns a pass into
    the outcome ``unconfirmed``, so its text says how to settle it in one step.
    """

    kind: Literal["assumption", "warning"]
    text: str
    is_doubt: bool = False

    def __str__(self) -> str:
        return f"{self.kind.capitalize()}: {self.text}"

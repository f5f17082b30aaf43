"""How far a run has come."""

import sys
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

_BAR = 24  # characters
_LINE_EVERY_S = 10.0  # in a log
_FEWEST_TIMED = 5  # sites, before the time left is estimated


class Step(NamedTuple):
    """How many sites are done, what share of the work they are, and how long the rest may take."""

    done: int
    total: int
    share: float
    left_s: float | None = None

    @property
    def text(self) -> str:
        """The step in words."""
        text = f"{self.done:,} of {self.total:,} sites computed"
        if self.left_s is None:
            return text
        left = f"{self.left_s / 60:.0f} min" if self.left_s > 90 else f"{self.left_s:.0f} s"
        return f"{text}, about {left} left"


class Progress:
    """Counts sites and their transmitters. The largest sites go first, so their number alone would mislead."""

    def __init__(self, sizes: Sequence[int], show: Callable[[Step], None]) -> None:
        self._total, self._size, self._show = len(sizes), sum(sizes), show
        self._done = self._size_done = self._timed = self._size_timed = 0
        self._started_s = time.monotonic()
        show(Step(0, self._total, 0.0))

    def advance(self, size: int, *, was_stored: bool = False) -> None:
        """Count one more site, with that many transmitters. One from the store says nothing of the speed."""
        if not size:
            return
        self._done, self._size_done = self._done + 1, self._size_done + size
        if not was_stored:
            self._timed, self._size_timed = self._timed + 1, self._size_timed + size
        left_s = None
        if self._timed >= _FEWEST_TIMED and self._done < self._total:
            left_s = (time.monotonic() - self._started_s) * (self._size - self._size_done) / self._size_timed
        self._show(Step(self._done, self._total, self._size_done / self._size, left_s))


class ProgressLine:
    """Shows steps on standard error: a bar in a terminal; in a log, a line at each tenth or every ten seconds."""

    def __init__(self) -> None:
        self._said_s, self._tenth = 0.0, -1

    def __call__(self, step: Step) -> None:
        tenth = 10 * step.done // max(step.total, 1)
        if sys.stderr.isatty():
            bar, end = "#" * round(_BAR * step.share), "\n" if step.done == step.total else ""
            print(f"\r[{bar:{_BAR}}] {step.text:50}", end=end, file=sys.stderr, flush=True)
        elif tenth > self._tenth or time.monotonic() - self._said_s > _LINE_EVERY_S:
            self._said_s, self._tenth = time.monotonic(), tenth
            print(step.text, file=sys.stderr, flush=True)
